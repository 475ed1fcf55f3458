//! Makes the runs of one request: each with the exact solution, or the finer run, that it is measured against.

use super::guide;
use super::reference::REFERENCE_STEPS_PER_DOUBLING;
use super::steps::{graded_steps, reaction_rate};
use super::trial::{REFINEMENT_GAIN, Trial};
use crate::accuracy::answer::{Answer, Plan, Reading, Tally};
use crate::accuracy::features::Features;
use crate::accuracy::instants::Camera;
use crate::accuracy::observable::Sizes;
use crate::accuracy::request::Request;
use crate::accuracy::timeline::Timeline;
use crate::exact::Exact;
use crate::formula::Interval;
use crate::problem::{Place, Problem};
use crate::solver::{
    Mesh, Operator, Profile, Route, Run, Sampling, Schedule, Scheme, SolveError, sharp_limit,
};

/// Derived: a run and the one with half its spacing and step cost 1 + 4 times the first.
const COST_WITH_REFERENCE: f64 = 5.0;

pub(super) struct Runner<'a> {
    pub problem: &'a Problem,
    pub request: &'a Request,
    pub scheme: Scheme,
    probes: &'a [Place],
    exact: Option<Exact<'a>>,
    pub features: Features,
    timeline: Timeline,
    /// The values that `u` takes, where an explicit step must be chosen for a nonlinear problem.
    values: Option<Interval>,
    /// How fast sources in `u` act at most among them.
    stiffness: f64,
    /// The work of all runs so far.
    spent: f64,
}

/// What one run gives.
struct Outcome {
    /// One for each requested time.
    readings: Vec<Reading>,
    route: Route,
    seen: Interval,
}

/// The errors of a trial by their cause, each as a fraction of its scale.
pub(super) struct SplitErrors {
    pub in_time: Sizes,
    pub in_space: Sizes,
}

impl<'a> Runner<'a> {
    /// Chosen steps land on `stops` too.
    pub(super) fn new(
        problem: &'a Problem,
        request: &'a Request,
        probes: &'a [Place],
        scheme: Scheme,
        stops: &[f64],
    ) -> Result<Self, SolveError> {
        let exact = Exact::confirmed_at(problem, &request.times)?;
        let timeline = Timeline::new(problem, &request.times)?;
        let features = Features::of(problem, request.end_time())?;
        let timeline = timeline.with_stops(&features.times).with_stops(stops);
        let mut stiffness = 0.0;
        let mut values = None;
        if scheme == Scheme::ForwardEuler && request.dt.is_none() && !problem.is_linear() {
            stiffness = reaction_rate(problem);
            if let Ok(course) = guide::course(problem, request) {
                stiffness = stiffness.max(guide::stiffness(problem, &features, &timeline, course.values));
                values = Some(course.values);
            }
        }
        Ok(Self {
            problem,
            request,
            scheme,
            probes,
            exact,
            features,
            timeline,
            values,
            stiffness,
            spent: 0.0,
        })
    }

    /// `steps_per_doubling` counts only where the request gives no step.
    pub(super) fn trial(&mut self, mesh: &Mesh, steps_per_doubling: f64) -> Result<Trial, SolveError> {
        let request = self.request;
        let operator = Operator::new(self.problem, mesh)?;
        let schedule = match request.dt {
            Some(dt) => Schedule::uniform(dt, request.end_time())?,
            None => graded_steps(&self.timeline, &operator, steps_per_doubling, self.longest_step(&operator)),
        };
        let sampling = if request.mesh.is_some() { Sampling::Nodes } else { Sampling::Averages };
        let outcome = self.run(&operator, self.scheme, &schedule, sampling, mesh)?;

        let places: Vec<Place> = mesh.places(self.problem).collect();
        let camera = Camera {
            problem: self.problem,
            exact: self.exact.as_ref(),
            timeline: &self.timeline,
            nodes: &places,
            probes: self.probes,
            is_mesh_chosen: request.mesh.is_none(),
        };
        let mut snapshots = Vec::new();
        for (&time, computed) in request.times.iter().zip(outcome.readings) {
            snapshots.push(camera.snapshot(time, computed)?);
        }
        let refined = if self.exact.is_some() {
            Vec::new()
        } else if guide::blind_layer(self.problem, &self.features, mesh).is_some() {
            guide::reference_readings(self.problem, request, &places, self.probes)?
        } else {
            let fine = Operator::new(self.problem, &mesh.bisected()?)?;
            let finer_steps = self.finer_steps(&fine, &schedule);
            self.run(&fine, Scheme::CrankNicolson, &finer_steps, Sampling::Averages, mesh)?.readings
        };

        let (shortest, longest) = schedule.step_range();
        let tally = Tally { count: schedule.steps_to(request.end_time()) as u64, shortest, longest };
        let jumps_at = |&time: &f64| self.timeline.jumps_at(time);
        let is_settled = request.times.iter().map(|time| !jumps_at(time)).collect();
        let answer = Answer {
            snapshots,
            probes: self.probes.to_vec(),
            error: 0.0,
            flux_error: 0.0,
            is_estimate: self.exact.is_none(),
            scheme: self.scheme,
            mesh: mesh.clone(),
            warnings: Vec::new(),
            scales: Sizes::default(),
            content_error: 0.0,
            reservoir_error: 0.0,
            at_rest: Vec::new(),
            jump_times: request.times.iter().copied().filter(jumps_at).collect(),
            tally,
            route: outcome.route,
            history: Vec::new(),
            track: None,
            script: None,
            plan: None,
        };
        let plan = Plan { schedule, sampling, switching: 0.0 };
        Ok(Trial::measure(self.problem, answer, plan, &places, refined, is_settled, outcome.seen))
    }

    /// Tells a trial's errors in time from those in space, by a run with finer steps on its mesh.
    pub(super) fn split_errors(&mut self, trial: &Trial) -> Result<SplitErrors, SolveError> {
        let mesh = &trial.answer.mesh;
        let Plan { schedule, sampling, switching } = &trial.plan;
        let operator = Operator::new(self.problem, mesh)?;
        let finer_steps = self.finer_steps(&operator, schedule);
        let finer = self.run(&operator, Scheme::CrankNicolson, &finer_steps, *sampling, mesh)?.readings;
        let mut in_time =
            trial.compare(|index| trial.computed(index), |index| &finer[index], REFINEMENT_GAIN);
        in_time.value += switching;
        let in_space = trial.compare(|index| &finer[index], |index| trial.reference(index), trial.gain());
        Ok(SplitErrors { in_time, in_space })
    }

    /// At half its limit, with the reaction counted in, no mode of forward Euler even changes sign.
    fn longest_step(&self, operator: &Operator) -> f64 {
        if self.scheme == Scheme::ForwardEuler
            && let Some(limit) = sharp_limit(operator)
        {
            let fastest = match self.values {
                Some(values) => guide::fastest_rate(operator, &self.timeline, values, 2.0 / limit),
                None => 2.0 / limit,
            };
            (fastest + self.stiffness).recip()
        } else {
            f64::INFINITY
        }
    }

    /// A given step may ring, or pass over a pulse, and so might its half; graded steps do neither.
    fn finer_steps(&self, operator: &Operator, schedule: &Schedule) -> Schedule {
        match self.request.dt {
            Some(dt) => graded_steps(&self.timeline, operator, REFERENCE_STEPS_PER_DOUBLING, dt / 2.0),
            None => schedule.halved(),
        }
    }

    /// Runs `operator`, and reads it at the nodes of `mesh`, which is its own or half as fine.
    fn run(
        &mut self,
        operator: &Operator,
        scheme: Scheme,
        schedule: &Schedule,
        sampling: Sampling,
        mesh: &Mesh,
    ) -> Result<Outcome, SolveError> {
        let Request { times, options, .. } = self.request;
        let run = Run::plan(operator, scheme, schedule, sampling, times, *options)?;
        let own_mesh = operator.mesh();
        let is_on_mesh = own_mesh == mesh;
        // A run whose error must be estimated is not worth starting without room for the finer one.
        let cost = if self.exact.is_none() && is_on_mesh { COST_WITH_REFERENCE } else { 1.0 };
        options.check_work(self.spent + run.work * cost)?;
        self.spent += run.work;

        let mut readings = vec![None; times.len()];
        let seen = run.visit(|index, Profile { values, balance }| {
            let probes = self.probes.iter().map(|&place| own_mesh.interpolate(&values, place)).collect();
            let nodes = if is_on_mesh { values } else { own_mesh.coarsen(&values) };
            readings[index] = Some(Reading { nodes, probes, balance });
        })?;
        Ok(Outcome { readings: readings.into_iter().flatten().collect(), route: run.route(), seen })
    }
}
