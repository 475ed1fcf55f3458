//! Gathers what a pass shows on its way: the readings, their errors, and how well the mesh follows.

use super::extrapolation::{Differences, Ladder, bounded};
use super::job::Job;
use super::march::March;
use super::monitor::Monitor;
use crate::accuracy::answer::{Answer, Glance, Reading, Snapshot, Tally};
use crate::accuracy::instants::Camera;
use crate::accuracy::misfit::TimeAndSpace;
use crate::accuracy::observable::Sizes;
use crate::accuracy::request::MAX_HISTORY_PROBES;
use crate::accuracy::scales::{all_values, scales, shown_at_start};
use crate::accuracy::warning::Warning;
use crate::formula::Interval;
use crate::numeric::{Bounded, max_difference};
use crate::problem::{Balance, Place};
use crate::solver::{
    Front, Mesh, Operator, Profile, Profiles, Route, Scheme, SolveError, Stride, fronts, steady_readings,
};

/// What a finished pass has found.
pub(super) struct Pass<'a> {
    /// It has no snapshots after a rehearsal.
    pub answer: Answer,
    /// Where it stopped, if it was a rehearsal.
    pub rehearsed_to: Option<f64>,
    /// Each as a fraction of its scale. The answer's error also has that between the nodes.
    pub errors: TimeAndSpace<Sizes>,
    pub monitor: Monitor<'a>,
    /// The range of the values at all times.
    pub seen: Interval,
    /// Every step, if the job keeps them.
    pub strides: Vec<Stride>,
}

/// All that a pass has seen so far.
pub(super) struct Record<'a, 'b> {
    job: &'b Job<'b>,
    ladder: &'b Ladder,
    pub camera: Camera<'b>,
    monitor: Monitor<'a>,
    snapshots: Vec<Option<Snapshot>>,
    history: Vec<Glance>,
    pub strides: Vec<Stride>,
    pub rehearsed_to: Option<f64>,
    /// `u` at the nodes, for the monitor.
    values: Vec<f64>,
    differences: Differences,
    /// The largest differences from the exact solution.
    misses: Sizes,
    /// The values and the balances that set the scales.
    shown: Interval,
    balances: Vec<Balance>,
    at_rest: Vec<Bounded>,
    fronts: Vec<Passed>,
}

/// A front whose nodes have no part in the errors.
struct Passed {
    time: f64,
    front: Front,
    /// How much `u` changes across it, which bounds their errors.
    change: f64,
}

impl Passed {
    fn warning(&self) -> Warning {
        let Front { layer, span, .. } = self.front;
        Warning::SharpFront { time: self.time, layer, from: span.low, to: span.high, change: self.change }
    }
}

impl<'a, 'b> Record<'a, 'b> {
    pub(super) fn new(job: &'b Job, mesh: &'a Mesh, ladder: &'b Ladder, nodes: &'b [Place]) -> Self {
        let problem = job.problem;
        let exact = job.exact.as_ref();
        Self {
            job,
            ladder,
            camera: Camera {
                problem,
                exact,
                timeline: &job.timeline,
                nodes,
                probes: job.probes,
                is_mesh_chosen: true,
            },
            monitor: Monitor::new(mesh),
            snapshots: vec![None; job.request.times.len()],
            history: Vec::new(),
            strides: Vec::new(),
            rehearsed_to: None,
            values: Vec::new(),
            differences: Differences::default(),
            misses: Sizes::default(),
            shown: shown_at_start(problem, nodes, &job.request.times),
            balances: Vec::new(),
            at_rest: Vec::new(),
            fronts: Vec::new(),
        }
    }

    /// Takes the snapshot for the requested time of this index.
    pub(super) fn output(&mut self, index: usize, profiles: &Profiles) -> Result<(), SolveError> {
        let time = self.job.request.times[index];
        let snapshot = self.camera.snapshot(time, self.reading(&profiles.levels)?)?;
        self.keep(index, snapshot, profiles);
        Ok(())
    }

    /// Takes the snapshots for the infinite times, on these nested meshes.
    pub(super) fn settle(&mut self, operators: &[Operator]) -> Result<(), SolveError> {
        let request = self.job.request;
        if !request.wants_steady_state() {
            return Ok(());
        }
        let steady = |operator| steady_readings(operator, &request.steady_gauges, request.options);
        let (levels, readings): (Vec<Profile>, Vec<Vec<f64>>) =
            operators.iter().map(steady).collect::<Result<_, _>>()?;
        if let [fine, middle, coarse] = &readings[..] {
            self.at_rest =
                (0..fine.len()).map(|gauge| bounded([fine[gauge], middle[gauge], coarse[gauge]])).collect();
        }
        let profiles = Profiles { levels, shadow: None };
        let mut indices = (0..request.times.len()).filter(|&index| request.times[index].is_infinite());
        indices.try_for_each(|index| self.output(index, &profiles))
    }

    pub(super) fn reading(&self, levels: &[Profile]) -> Result<Reading, SolveError> {
        let reading = self.ladder.reading(levels);
        if reading.nodes.iter().all(|value| value.is_finite()) {
            Ok(reading)
        } else {
            Err(SolveError::OutOfRange)
        }
    }

    /// Keeps a snapshot of `profiles` for the requested time of this index, and notes its errors.
    pub(super) fn keep(&mut self, index: usize, mut snapshot: Snapshot, profiles: &Profiles) {
        if snapshot.time > 0.0 {
            self.measure(&snapshot, profiles, !self.job.timeline.jumps_at(snapshot.time));
        }
        if !self.job.request.has_profile_at(snapshot.time) {
            snapshot.forget_nodes();
        }
        self.snapshots[index] = Some(snapshot);
    }

    /// Measures a time that nobody asked for, as if it were an output.
    pub(super) fn rehearse(&mut self, profiles: &Profiles) {
        let snapshot =
            Snapshot { time: f64::NAN, computed: self.ladder.reading(&profiles.levels), exact: None };
        self.measure(&snapshot, profiles, true);
    }

    fn measure(&mut self, snapshot: &Snapshot, profiles: &Profiles, is_settled: bool) {
        let computed = &snapshot.computed;
        let fronts =
            fronts(self.job.problem, &self.ladder.meshes[0], &profiles.levels[0].values, self.job.probes);
        for front in fronts.iter().filter(|front| !front.nodes.is_empty()) {
            let change = Interval::of_slice(&computed.nodes[front.nodes.clone()]).width();
            self.fronts.push(Passed { time: snapshot.time, front: front.clone(), change });
        }
        self.ladder.compare_in_time(profiles, &fronts, is_settled, &mut self.differences);
        match &snapshot.exact {
            Some(exact) => {
                let miss = max_difference(&computed.nodes, &exact.nodes)
                    .max(max_difference(&computed.probes, &exact.probes));
                self.misses.value = self.misses.value.max(miss);
                self.misses.include(computed.balance, exact.balance);
            }
            None => self.ladder.compare_in_space(
                &profiles.levels,
                computed,
                &fronts,
                is_settled,
                &mut self.differences,
                &mut self.monitor,
            ),
        }
        let reference = snapshot.exact.as_ref().unwrap_or(computed);
        let values = reference.nodes.iter().chain(&reference.probes).copied();
        self.shown = self.shown.joined(Interval::around(values));
        if is_settled {
            self.monitor.see_output(&reference.nodes, &fronts);
            self.balances.push(reference.balance);
        }
    }

    /// Adds a point to the curves.
    pub(super) fn glance(&mut self, levels: &[Profile]) {
        let mut reading = self.ladder.reading(levels);
        reading.probes.truncate(MAX_HISTORY_PROBES);
        self.history.push(Glance { probes: reading.probes, balance: reading.balance });
    }

    /// Shows the monitor the solution between the output times. Early ages count for less, since their
    /// fronts are gone before anyone looks.
    pub(super) fn look(&mut self, march: &March) {
        march.convoy.finest().cells.set_node_values(march.convoy.end(), &mut self.values);
        let range = Interval::of_slice(&self.values).width().max(march.control.scale(march.seen));
        if range > 0.0 {
            let fronts = fronts(self.job.problem, &self.ladder.meshes[0], &self.values, &[]);
            self.monitor.see_in_passing(&self.values, &fronts, march.maturity() / range);
        }
    }

    pub(super) fn finish(self, scheme: Scheme, tally: Tally, seen: Interval) -> Pass<'a> {
        let Job { problem, request, timeline, .. } = self.job;
        let is_estimate = self.job.exact.is_none();
        let scales = scales(problem, self.shown, all_values(problem, self.shown, seen), &self.balances);
        let in_time = self.ladder.errors_in_time(&self.differences).over(scales);
        let (in_space, total) = if is_estimate {
            let in_space = self.ladder.errors_in_space(&self.differences).over(scales);
            let besides =
                Sizes { value: self.differences.interpolation + problem.start_error, ..Sizes::default() };
            (in_space, in_space + in_time + besides.over(scales))
        } else {
            let total = self.misses.over(scales);
            (total, total)
        };
        let is_notable = |passed: &&Passed| passed.change > total.value * scales.value;
        let answer = Answer {
            snapshots: self.snapshots.into_iter().flatten().collect(),
            probes: self.job.probes.to_vec(),
            error: total.value,
            flux_error: total.flux,
            is_estimate,
            scheme,
            mesh: self.ladder.meshes[0].clone(),
            warnings: self.fronts.iter().filter(is_notable).map(Passed::warning).collect(),
            scales,
            content_error: total.content,
            reservoir_error: total.reservoir,
            at_rest: self.at_rest,
            jump_times: request.times.iter().copied().filter(|&time| timeline.jumps_at(time)).collect(),
            tally,
            route: if scheme == Scheme::Exponential { Route::Contour } else { Route::Step },
            history: self.history,
            track: None,
            script: None,
            plan: None,
        };
        let errors = TimeAndSpace { time: in_time, space: in_space };
        Pass {
            answer,
            rehearsed_to: self.rehearsed_to,
            errors,
            monitor: self.monitor,
            seen,
            strides: self.strides,
        }
    }
}
