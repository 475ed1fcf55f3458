//! One pass: the problem on nested meshes, through time, with its errors.

use super::budget::Budget;
use super::extrapolation::{Differences, Ladder};
use super::job::Job;
use super::march::{March, StepControl};
use super::monitor::Monitor;
use crate::accuracy::answer::{Answer, Glance, Snapshot, Tally};
use crate::accuracy::instants::Camera;
use crate::accuracy::misfit::TimeAndSpace;
use crate::accuracy::observable::Sizes;
use crate::accuracy::request::MAX_HISTORY_PROBES;
use crate::accuracy::scales::{all_values, scales};
use crate::formula::Interval;
use crate::numeric::max_difference;
use crate::problem::{Balance, Place};
use crate::solver::{Care, Convoy, Mesh, Operator, Profile, Profiles, Route, Sampling, Scheme, SolveError};

/// Empirical: the solution's shape is looked at after every so many steps, and ever more rarely in a long run.
const LOOK_STRIDE: u64 = 3;
const GREATEST_LOOK_STRIDE: u64 = 31;
const STEPS_PER_STRIDE: u64 = 200;
/// Empirical: a rehearsal ends after this many steps, if that share of the time is not yet covered.
const REHEARSAL_STEPS: u64 = 400;
const REHEARSAL_SHARE: f64 = 1.0 / 8.0;
/// Empirical: its errors are measured over this many more steps, which cover a period or two of any wave.
const MEASURED_STEPS: u64 = 32;
/// Empirical: at time 0, the ends' rates of change are taken within this share of the time to the first landmark.
const INITIAL_MOMENT: f64 = 1e-5;

/// What the search varies.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    /// The finest mesh.
    pub mesh: Mesh,
    pub steps: StepControl,
    pub extent: Extent,
}

/// How far a pass goes. A long run is first rehearsed on its beginning, so that poor settings are found out cheaply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Extent {
    /// To the end, unless it proves long.
    Open,
    /// To a little past this time.
    Rehearsal(f64),
    Whole,
}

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
    /// The end of every step, if the job keeps them.
    pub step_times: Vec<f64>,
}

/// `number` counts the passes from 1.
pub(super) fn run<'a>(
    job: &Job,
    settings: &'a Settings,
    number: usize,
    budget: &mut Budget,
) -> Result<Pass<'a>, SolveError> {
    let problem = job.problem;
    let ladder = Ladder::new(job, &settings.mesh);
    let care = Care::new(
        problem,
        job.tolerance * settings.steps.least_range,
        &job.features.is_source_narrow,
        job.end,
    );
    let operators: Vec<Operator> = ladder
        .meshes
        .iter()
        .map(|mesh| Operator::with_care(problem, mesh, &care))
        .collect::<Result<_, _>>()?;
    let nodes: Vec<Place> = settings.mesh.places(problem).collect();
    let record = || Record::new(job, settings, &ladder, &nodes);

    budget.begin_pass();
    if problem.is_linear() && problem.is_autonomous() && job.exact.is_some() {
        let mut record = record();
        if let Some(tally) = evolve(job, &operators, &mut record)? {
            return Ok(record.finish(Scheme::Exponential, tally, Interval::around([])));
        }
    }
    let mut record = record();
    let mut march = March::new(job, Convoy::new(&operators)?, settings.steps);
    step_through(job, settings, number, &mut march, &mut record, budget)?;
    Ok(record.finish(Scheme::Esdirk, march.tally, march.seen))
}

/// Reaches each time by the contour, in one exact step from time 0. `None` if that cannot be confirmed.
fn evolve(job: &Job, operators: &[Operator], record: &mut Record) -> Result<Option<Tally>, SolveError> {
    let initial: Vec<Vec<f64>> = operators
        .iter()
        .map(|operator| operator.initial_state(Sampling::Averages))
        .collect::<Result<_, _>>()?;
    let levels_at = |time: f64| -> Result<Option<Vec<Profile>>, SolveError> {
        let evolved =
            |(operator, initial): (&Operator, &Vec<f64>)| Profile::evolved(operator, initial, time, job.end);
        operators.iter().zip(&initial).map(evolved).collect()
    };
    let mut tally = Tally::NONE;
    for &index in &job.order {
        let time = job.request.times[index];
        let Some(levels) = levels_at(time)? else { return Ok(None) };
        record.output(index, &Profiles { levels, shadow: None })?;
        if time > 0.0 {
            tally.add(time);
        }
    }
    // The exact solution serves the curves, unless it cannot be confirmed between the output times.
    if job.problem.is_far_from_normal() {
        for &time in &job.request.history {
            let Some(levels) = levels_at(time)? else { return Ok(None) };
            record.glance(&levels);
        }
    }
    Ok(Some(tally))
}

fn step_through(
    job: &Job,
    settings: &Settings,
    number: usize,
    march: &mut March,
    record: &mut Record,
    budget: &mut Budget,
) -> Result<(), SolveError> {
    let request = job.request;
    let mut outputs = job.order.iter().copied().peekable();
    let mut history = request.history.iter().copied().peekable();
    while let Some(index) = outputs.next_if(|&index| request.times[index] == 0.0) {
        let levels = march.convoy.initial_profiles(INITIAL_MOMENT * job.timeline.landmarks[1].time)?;
        record.output(index, &Profiles { levels, shadow: None })?;
    }
    let mut next_shape = 0;
    let mut measured_steps = 0;
    while march.time < job.end {
        march.next_look = match settings.extent {
            Extent::Open => 0.0,
            Extent::Rehearsal(until) => until,
            Extent::Whole => history.peek().copied().unwrap_or(job.end),
        };
        march.advance(budget)?;
        let March { convoy, time, is_start_smooth, .. } = &*march;
        while let Some(index) = outputs.next_if(|&index| request.times[index] <= *time) {
            record.output(index, &convoy.profiles(request.times[index], *is_start_smooth)?)?;
        }
        while let Some(moment) = history.next_if(|moment| moment <= time) {
            record.glance(&convoy.first_levels(2, moment, *is_start_smooth)?);
        }
        if job.keeps_steps {
            record.step_times.push(*time);
        }

        let steps = march.tally.count;
        if steps >= next_shape && !job.timeline.jumps_at(*time) {
            next_shape = steps + (steps / STEPS_PER_STRIDE).clamp(LOOK_STRIDE, GREATEST_LOOK_STRIDE);
            record.look(march);
            if let Some(progress) = &request.progress {
                progress.report(number, time / job.end);
            }
        }
        let is_long = steps == REHEARSAL_STEPS && *time < REHEARSAL_SHARE * job.end;
        match settings.extent {
            Extent::Open if is_long => record.rehearsed_to = Some(*time),
            Extent::Rehearsal(until) if *time >= until => record.rehearsed_to = Some(until),
            _ => {}
        }
        if record.rehearsed_to.is_some() {
            // Just after a jump, no mesh is expected to follow.
            if march.has_settled() {
                record.rehearse(&convoy.profiles(*time, *is_start_smooth)?);
            }
            measured_steps += 1;
            if measured_steps == MEASURED_STEPS {
                break;
            }
        }
    }
    Ok(())
}

/// All that a pass has seen so far.
struct Record<'a, 'b> {
    job: &'b Job<'b>,
    ladder: &'b Ladder,
    camera: Camera<'b>,
    monitor: Monitor<'a>,
    snapshots: Vec<Option<Snapshot>>,
    history: Vec<Glance>,
    step_times: Vec<f64>,
    rehearsed_to: Option<f64>,
    /// `u` at the nodes, for the monitor.
    values: Vec<f64>,
    differences: Differences,
    /// The largest differences from the exact solution.
    misses: Sizes,
    /// The values and the balances that set the scales.
    shown: Interval,
    balances: Vec<Balance>,
}

impl<'a, 'b> Record<'a, 'b> {
    fn new(job: &'b Job, settings: &'a Settings, ladder: &'b Ladder, nodes: &'b [Place]) -> Self {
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
            monitor: Monitor::new(&settings.mesh),
            snapshots: vec![None; job.request.times.len()],
            history: Vec::new(),
            step_times: Vec::new(),
            rehearsed_to: None,
            values: Vec::new(),
            differences: Differences::default(),
            misses: Sizes::default(),
            shown: Interval::around(problem.initial_values(nodes)),
            balances: Vec::new(),
        }
    }

    /// Takes the snapshot for the requested time of this index.
    fn output(&mut self, index: usize, profiles: &Profiles) -> Result<(), SolveError> {
        let time = self.job.request.times[index];
        let reading = self.ladder.reading(&profiles.levels);
        if !reading.nodes.iter().all(|value| value.is_finite()) {
            return Err(SolveError::OutOfRange);
        }
        let snapshot = self.camera.snapshot(time, reading)?;
        if time > 0.0 {
            self.measure(&snapshot, profiles, !self.job.timeline.jumps_at(time));
        }
        self.snapshots[index] = Some(snapshot);
        Ok(())
    }

    /// Measures a time that nobody asked for, as if it were an output.
    fn rehearse(&mut self, profiles: &Profiles) {
        let snapshot =
            Snapshot { time: f64::NAN, computed: self.ladder.reading(&profiles.levels), exact: None };
        self.measure(&snapshot, profiles, true);
    }

    fn measure(&mut self, snapshot: &Snapshot, profiles: &Profiles, is_settled: bool) {
        let computed = &snapshot.computed;
        self.ladder.compare_in_time(profiles, is_settled, &mut self.differences);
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
                is_settled,
                &mut self.differences,
                &mut self.monitor,
            ),
        }
        let reference = snapshot.exact.as_ref().unwrap_or(computed);
        let values = reference.nodes.iter().chain(&reference.probes).copied();
        self.shown = Interval::around(values.chain([self.shown.low, self.shown.high]));
        if is_settled {
            self.monitor.see_output(&reference.nodes);
            self.balances.push(reference.balance);
        }
    }

    /// Adds a point to the curves.
    fn glance(&mut self, levels: &[Profile]) {
        let mut reading = self.ladder.reading(levels);
        reading.probes.truncate(MAX_HISTORY_PROBES);
        self.history.push(Glance { probes: reading.probes, balance: reading.balance });
    }

    /// Shows the monitor the solution between the output times. Early ages count for less, since their
    /// fronts are gone before anyone looks.
    fn look(&mut self, march: &March) {
        march.convoy.finest().cells.set_node_values(march.convoy.end(), &mut self.values);
        let range = Interval::of_slice(&self.values).width().max(march.control.scale(march.seen));
        if range > 0.0 {
            self.monitor.see_in_passing(&self.values, march.maturity() / range);
        }
    }

    fn finish(self, scheme: Scheme, tally: Tally, seen: Interval) -> Pass<'a> {
        let Job { problem, request, timeline, .. } = self.job;
        let is_estimate = self.job.exact.is_none();
        let scales = scales(problem, self.shown, all_values(problem, self.shown, seen), &self.balances);
        let in_time = self.ladder.errors_in_time(&self.differences).over(scales);
        let (in_space, total) = if is_estimate {
            let in_space = self.ladder.errors_in_space(&self.differences).over(scales);
            let between_nodes = Sizes { value: self.differences.interpolation, ..Sizes::default() };
            (in_space, in_space + in_time + between_nodes.over(scales))
        } else {
            let total = self.misses.over(scales);
            (total, total)
        };
        let answer = Answer {
            snapshots: self.snapshots.into_iter().flatten().collect(),
            probes: self.job.probes.to_vec(),
            error: total.value,
            flux_error: total.flux,
            is_estimate,
            scheme,
            mesh: self.ladder.meshes[0].clone(),
            warnings: Vec::new(),
            scales,
            content_error: total.content,
            jump_times: request.times.iter().copied().filter(|&time| timeline.jumps_at(time)).collect(),
            tally,
            route: if scheme == Scheme::Exponential { Route::Contour } else { Route::Step },
            history: self.history,
            plan: None,
        };
        let errors = TimeAndSpace { time: in_time, space: in_space };
        Pass {
            answer,
            rehearsed_to: self.rehearsed_to,
            errors,
            monitor: self.monitor,
            seen,
            step_times: self.step_times,
        }
    }
}
