//! One run on one mesh, with the exact solution or the finer run that it is measured against.

use super::measure::{Errors, REFINEMENT_GAIN, Trial};
use super::search::Search;
use super::steps::{graded_steps, reaction_rate};
use super::{Answer, Reading, Sizes, Snapshot, Timeline};
use crate::exact::initial_content;
use crate::numeric::max_abs;
use crate::problem::{Balance, Place, Problem};
use crate::solver::{
    Mesh, Operator, Options, Profile, Route, Run, Sampling, Schedule, Scheme, SolveError, sharp_limit,
};

/// The pace of the steps that a given step is compared with.
const REFERENCE_PACE: f64 = 64.0;

struct Outcome {
    readings: Vec<Reading>,
    route: Route,
    seen: (f64, f64),
}

impl Search<'_> {
    pub(super) fn trial(&self, mesh: &Mesh, pace: f64) -> Result<Trial, SolveError> {
        let (problem, request) = (self.problem, self.request);
        let operator = Operator::new(problem, mesh)?;
        let schedule = match request.dt {
            Some(dt) => Schedule::uniform(dt, self.end)?,
            // At half the limit, with the reaction counted in, no mode of forward Euler even changes sign.
            None => {
                let limit = (self.scheme == Scheme::ForwardEuler).then(|| sharp_limit(&operator)).flatten();
                graded_steps(
                    &self.timeline,
                    &operator,
                    pace,
                    limit.map_or(f64::INFINITY, |limit| (2.0 / limit + reaction_rate(problem)).recip()),
                )
            }
        };
        let sampling = if request.mesh.is_some() { Sampling::Nodes } else { Sampling::Averages };
        let Outcome { readings, route, seen } =
            self.outcome(&operator, self.scheme, &schedule, sampling, mesh)?;

        let places: Vec<Place> = mesh.places(problem).collect();
        let mut snapshots = Vec::new();
        for (&time, mut computed) in request.times.iter().zip(readings) {
            let initial = (time == 0.0).then(|| self.initial_reading(&places, computed.balance));
            let exact = match (&self.exact, &initial) {
                (None, _) => None,
                (Some(_), Some(initial)) => Some(initial.clone()),
                (Some(exact), None) => {
                    let (probes, balance) = exact.sample(time, self.probes)?;
                    Some(Reading { nodes: exact.sample(time, &places)?.0, probes, balance })
                }
            };
            // With a mesh of its own choosing, the answer at time 0 is the data themselves.
            computed = initial.filter(|_| request.mesh.is_none()).unwrap_or(computed);
            if time > 0.0 && self.timeline.jumps_at(time) {
                mark_infinite_fluxes(problem, time, &mut computed.balance);
            }
            snapshots.push(Snapshot { time, computed, exact });
        }
        let refined = if self.exact.is_some() {
            Vec::new()
        } else {
            let fine = Operator::new(problem, &mesh.bisected()?)?;
            self.outcome(
                &fine,
                Scheme::CrankNicolson,
                &self.finer_steps(&fine, &schedule),
                Sampling::Averages,
                mesh,
            )?
            .readings
        };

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
            jump_times: request.times.iter().copied().filter(|&time| self.timeline.jumps_at(time)).collect(),
            schedule,
            sampling,
            route,
        };
        Ok(Trial::of(self, answer, refined, &places, seen))
    }

    /// A trial's errors in time and in space, told apart by a run with finer steps on its mesh.
    pub(super) fn split_errors(&self, trial: &Trial) -> Result<[Errors; 2], SolveError> {
        let Answer { mesh, schedule, sampling, .. } = &trial.answer;
        let operator = Operator::new(self.problem, mesh)?;
        let finer = self
            .outcome(
                &operator,
                Scheme::CrankNicolson,
                &self.finer_steps(&operator, schedule),
                *sampling,
                mesh,
            )?
            .readings;
        let computed = |index: usize| &trial.answer.snapshots[index].computed;
        let in_time = trial.compare(computed, |index| &finer[index], REFINEMENT_GAIN);
        Ok([
            Errors { values: in_time.values + trial.answer.switching, ..in_time },
            trial.compare(|index| &finer[index], |index| trial.reference(index), trial.gain()),
        ])
    }

    /// A given step may ring, or pass over a pulse, and so might its half; graded steps do neither.
    fn finer_steps(&self, operator: &Operator, schedule: &Schedule) -> Schedule {
        match self.request.dt {
            Some(dt) => graded_steps(&self.timeline, operator, REFERENCE_PACE, dt / 2.0),
            None => schedule.halved(),
        }
    }

    /// Runs `operator`, and reads it at the nodes of `mesh`, which is its own or half as fine.
    fn outcome(
        &self,
        operator: &Operator,
        scheme: Scheme,
        schedule: &Schedule,
        sampling: Sampling,
        mesh: &Mesh,
    ) -> Result<Outcome, SolveError> {
        let run = Run::plan(operator, scheme, schedule, sampling, &self.request.times, self.request.options)?;
        // A run whose error must be estimated is not worth starting without room for the finer one.
        let is_followed = self.exact.is_none() && *operator.mesh() == *mesh;
        self.request.options.check_work(self.spent.get() + run.work * if is_followed { 5.0 } else { 1.0 })?;
        self.spent.set(self.spent.get() + run.work);
        let mut readings = vec![None; self.request.times.len()];
        let seen = run.visit(|index, Profile { values, balance }| {
            let probes =
                self.probes.iter().map(|&place| operator.mesh().interpolate(&values, place)).collect();
            let nodes = if *operator.mesh() == *mesh { values } else { operator.mesh().coarsen(&values) };
            readings[index] = Some(Reading { nodes, probes, balance });
        })?;
        Ok(Outcome {
            readings: readings.into_iter().flatten().collect(),
            route: run.route(),
            seen: (seen.low, seen.high),
        })
    }

    /// The initial data. A fixed end that disagrees with them draws an infinite flux.
    fn initial_reading(&self, places: &[Place], discrete: Balance) -> Reading {
        let problem = self.problem;
        let read = |places: &[Place]| {
            places.iter().map(|place| problem.initial_value(place.layer, place.offset)).collect()
        };
        let nodes: Vec<f64> = read(places);
        let scale = max_abs(nodes.iter().copied());
        let [flux_left, flux_right] =
            [(0, 1.0, discrete.flux_left), (places.len() - 1, -1.0, discrete.flux_right)].map(
                |(node, inward, flux)| {
                    let jump = nodes[node]
                        - problem.layers[places[node].layer].initial.eval(places[node].x, 0.0, 0.0);
                    if jump.abs() > 1e-12 * scale { inward * jump * f64::INFINITY } else { flux }
                },
            );
        Reading {
            nodes,
            probes: read(self.probes),
            balance: Balance { flux_left, flux_right, content: initial_content(problem) },
        }
    }
}

/// A fixed end draws an infinite flux at the instant it jumps.
fn mark_infinite_fluxes(problem: &Problem, time: f64, balance: &mut Balance) {
    let fluxes = [(1.0, &mut balance.flux_left), (-1.0, &mut balance.flux_right)];
    for (end, (inward, flux)) in problem.ends.iter().zip(fluxes).filter(|(end, _)| end.is_fixed()) {
        // A continuous end changes far less over the shorter of these two spans.
        let [sudden, gradual] = [1e-13, 1e-9].map(|span| end.drive(time) - end.drive(time * (1.0 - span)));
        if sudden != 0.0 && sudden.abs() > gradual.abs() / 2.0 {
            *flux = inward * sudden * f64::INFINITY;
        }
    }
}

/// The profile at `time` on the nodes of `mesh`, from Crank-Nicolson with graded steps of at most
/// `longest`, on that mesh or on one twice as fine.
pub(crate) fn refined_profile(
    problem: &Problem,
    mesh: &Mesh,
    refine_mesh: bool,
    (time, longest): (f64, f64),
    options: Options,
) -> Result<Vec<f64>, SolveError> {
    let operator = Operator::new(problem, &if refine_mesh { mesh.bisected()? } else { mesh.clone() })?;
    let schedule = graded_steps(&Timeline::new(problem, &[time])?, &operator, REFERENCE_PACE, longest);
    let run = Run::plan(&operator, Scheme::CrankNicolson, &schedule, Sampling::Nodes, &[time], options)?;
    let values = run.profiles()?.swap_remove(0).values;
    Ok(if refine_mesh { operator.mesh().coarsen(&values) } else { values })
}
