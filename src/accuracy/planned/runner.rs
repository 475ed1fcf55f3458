//! Makes the runs of one request: each with the exact solution, or the finer run, that it is measured against.

use super::reference::REFERENCE_STEPS_PER_DOUBLING;
use super::steps::{graded_steps, reaction_rate};
use super::trial::{REFINEMENT_GAIN, Trial};
use crate::accuracy::answer::{Answer, Reading, Snapshot};
use crate::accuracy::observable::Sizes;
use crate::accuracy::request::Request;
use crate::accuracy::timeline::{TIME_ROUNDING, Timeline};
use crate::exact::{Exact, initial_content};
use crate::formula::Interval;
use crate::numeric::max_abs;
use crate::problem::{Balance, Ends, Place, Problem, Side};
use crate::solver::{
    Mesh, Operator, Profile, Route, Run, Sampling, Schedule, Scheme, SolveError, sharp_limit,
};

/// Derived: a run and the one with half its spacing and step cost 1 + 4 times the first.
const COST_WITH_REFERENCE: f64 = 5.0;
/// Empirical: a fixed end within this share of the size of `u` agrees with the initial data.
const AGREEMENT: f64 = 1e-12;
/// Empirical: a share of the time that is long against its rounding, and short against any real change.
const MOMENT: f64 = 1e-9;

pub(super) struct Runner<'a> {
    pub problem: &'a Problem,
    pub request: &'a Request,
    pub scheme: Scheme,
    probes: &'a [Place],
    exact: Option<Exact<'a>>,
    timeline: Timeline,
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
    pub(super) fn new(
        problem: &'a Problem,
        request: &'a Request,
        probes: &'a [Place],
        scheme: Scheme,
    ) -> Result<Self, SolveError> {
        let exact = Exact::confirmed_at(problem, &request.times)?;
        let timeline = Timeline::new(problem, &request.times)?;
        Ok(Self { problem, request, scheme, probes, exact, timeline, spent: 0.0 })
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
        let mut snapshots = Vec::new();
        for (&time, computed) in request.times.iter().zip(outcome.readings) {
            snapshots.push(self.snapshot(time, computed, &places)?);
        }
        let mut refined = Vec::new();
        if self.exact.is_none() {
            let fine = Operator::new(self.problem, &mesh.bisected()?)?;
            let finer_steps = self.finer_steps(&fine, &schedule);
            refined =
                self.run(&fine, Scheme::CrankNicolson, &finer_steps, Sampling::Averages, mesh)?.readings;
        }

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
            switching: 0.0,
            jump_times: request.times.iter().copied().filter(jumps_at).collect(),
            end_time: request.end_time(),
            schedule,
            sampling,
            route: outcome.route,
        };
        Ok(Trial::measure(self.problem, answer, &places, refined, is_settled, outcome.seen))
    }

    /// Tells a trial's errors in time from those in space, by a run with finer steps on its mesh.
    pub(super) fn split_errors(&mut self, trial: &Trial) -> Result<SplitErrors, SolveError> {
        let Answer { mesh, schedule, sampling, switching, .. } = &trial.answer;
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
            (2.0 / limit + reaction_rate(self.problem)).recip()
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

    /// Sets the exact solution, if there is one, beside a reading on the nodes at `places`.
    fn snapshot(&self, time: f64, mut computed: Reading, places: &[Place]) -> Result<Snapshot, SolveError> {
        if time == 0.0 {
            let initial = initial_reading(self.problem, places, self.probes, computed.balance);
            let exact = self.exact.as_ref().map(|_| initial.clone());
            // With a mesh of its own choosing, the answer at time 0 is the data themselves.
            if self.request.mesh.is_none() {
                computed = initial;
            }
            return Ok(Snapshot { time, computed, exact });
        }
        if self.timeline.jumps_at(time) {
            computed.balance = with_infinite_fluxes(self.problem, time, computed.balance);
        }
        let Some(exact) = &self.exact else { return Ok(Snapshot { time, computed, exact: None }) };
        let (probes, balance) = exact.sample(time, self.probes)?;
        let (nodes, _) = exact.sample(time, places)?;
        Ok(Snapshot { time, computed, exact: Some(Reading { nodes, probes, balance }) })
    }
}

/// The initial data. A fixed end that disagrees with them draws an infinite flux.
fn initial_reading(problem: &Problem, places: &[Place], probes: &[Place], discrete: Balance) -> Reading {
    let nodes = problem.initial_values(places);
    let size = max_abs(nodes.iter().copied());
    let end_nodes = Ends { left: 0, right: places.len() - 1 };
    let mut fluxes = discrete.fluxes();
    for side in Side::BOTH {
        let place = places[end_nodes[side]];
        let jump = nodes[end_nodes[side]] - problem.layers[place.layer].initial.at_position(place.x);
        if jump.abs() > AGREEMENT * size {
            fluxes[side] = side.inward() * jump * f64::INFINITY;
        }
    }
    Reading {
        nodes,
        probes: problem.initial_values(probes),
        balance: Balance::new(fluxes, initial_content(problem)),
    }
}

/// A fixed end draws an infinite flux at the instant it jumps.
fn with_infinite_fluxes(problem: &Problem, time: f64, balance: Balance) -> Balance {
    let mut fluxes = balance.fluxes();
    for side in Side::BOTH {
        let end = &problem.ends[side];
        // A continuous end changes far less over the shorter of these two spans.
        let change_over = |share: f64| end.drive(time) - end.drive(time * (1.0 - share));
        let sudden = change_over(TIME_ROUNDING);
        let gradual = change_over(MOMENT);
        if end.is_fixed() && sudden != 0.0 && sudden.abs() > gradual.abs() / 2.0 {
            fluxes[side] = side.inward() * sudden * f64::INFINITY;
        }
    }
    Balance::new(fluxes, balance.content)
}
