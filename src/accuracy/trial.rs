//! One run on one mesh, measured against the best reference there is.

use super::search::Search;
use super::{Answer, Reading, Snapshot, Timeline};
use crate::exact::{initial_content, integrate};
use crate::numeric::{extent, max_abs};
use crate::problem::{Balance, Place, Problem};
use crate::solver::{Mesh, Options, Profile, Route, Run, Sampling, Schedule, Scheme, SolveError, System};

/// Halving both spacing and step leaves a quarter of the error, so the change is three quarters of it.
pub(crate) const REFINEMENT_GAIN: f64 = 4.0 / 3.0;
/// Allows for a mesh on which the error does not yet fall quite fourfold.
const SAFETY: f64 = 1.125;
/// The pace of the steps that a given step is compared with.
const REFERENCE_PACE: f64 = 64.0;

pub(super) struct Trial {
    pub answer: Answer,
    /// The finer run's readings, where there is no exact solution.
    refined: Vec<Reading>,
    /// For each time, whether the data are continuous at it.
    is_settled: Vec<bool>,
    /// What counts as a large flux, and a large content.
    flux_scale: f64,
    content_scale: f64,
}

/// The largest differences between two sets of readings, each as a fraction of its scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errors {
    pub values: f64,
    pub flux: f64,
    pub content: f64,
}

struct Outcome {
    readings: Vec<Reading>,
    route: Route,
    seen: (f64, f64),
}

impl Search<'_> {
    pub(super) fn trial(&self, mesh: &Mesh, pace: f64) -> Result<Trial, SolveError> {
        let (problem, request) = (self.problem, self.request);
        let system = System::new(problem, mesh)?;
        let schedule = match request.dt {
            Some(dt) => Schedule::uniform(dt, self.end)?,
            // At half the limit, no mode of forward Euler even changes sign.
            None => {
                let limit = (self.scheme == Scheme::ForwardEuler).then(|| system.sharp_limit()).flatten();
                self.timeline.schedule(&system, pace, limit.map_or(f64::INFINITY, |limit| limit / 2.0))
            }
        };
        let sampling = if request.mesh.is_some() { Sampling::Nodes } else { Sampling::Averages };
        let Outcome { readings, route, seen } =
            self.outcome(&system, self.scheme, &schedule, sampling, mesh)?;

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
            snapshots.push(Snapshot { time, computed, exact });
        }
        let refined = if self.exact.is_some() {
            Vec::new()
        } else {
            let fine = System::new(problem, &doubled(problem, mesh)?)?;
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
            range: 0.0,
            schedule,
            sampling,
            route,
        };
        let is_settled = request.times.iter().map(|&time| !self.timeline.jumps_at(time)).collect();
        let mut trial = Trial { answer, refined, is_settled, flux_scale: 0.0, content_scale: 0.0 };
        trial.set_scales(problem, &places, seen);
        Errors { values: trial.answer.error, flux: trial.answer.flux_error, .. } = trial.errors();
        Ok(trial)
    }

    /// A trial's errors in time and in space, told apart by a run with finer steps on its mesh.
    pub(super) fn split_errors(&self, trial: &Trial) -> Result<[Errors; 2], SolveError> {
        let Answer { mesh, schedule, sampling, .. } = &trial.answer;
        let system = System::new(self.problem, mesh)?;
        let finer = self
            .outcome(&system, Scheme::CrankNicolson, &self.finer_steps(&system, schedule), *sampling, mesh)?
            .readings;
        let computed = |index: usize| &trial.answer.snapshots[index].computed;
        Ok([
            trial.compare(computed, |index| &finer[index], REFINEMENT_GAIN),
            trial.compare(|index| &finer[index], |index| trial.reference(index), trial.gain()),
        ])
    }

    /// A given step may ring, or pass over a pulse, and so might its half; graded steps do neither.
    fn finer_steps(&self, system: &System, schedule: &Schedule) -> Schedule {
        match self.request.dt {
            Some(dt) => self.timeline.schedule(system, REFERENCE_PACE, dt / 2.0),
            None => schedule.halved(),
        }
    }

    /// Runs `system`, and reads it at the nodes of `mesh`, which is its own or half as fine.
    fn outcome(
        &self,
        system: &System,
        scheme: Scheme,
        schedule: &Schedule,
        sampling: Sampling,
        mesh: &Mesh,
    ) -> Result<Outcome, SolveError> {
        let run = Run::plan(system, scheme, schedule, &self.request.times, self.request.options)?;
        // A run whose error must be estimated is not worth starting without room for the finer one.
        let is_followed = self.exact.is_none() && system.mesh == *mesh;
        self.request.options.check_work(self.spent.get() + run.work * if is_followed { 5.0 } else { 1.0 })?;
        self.spent.set(self.spent.get() + run.work);
        let mut readings = vec![None; self.request.times.len()];
        let seen = run.visit(&system.initial_cells(sampling)?, |index, Profile { values, balance }| {
            let probes = self.probes.iter().map(|&place| system.mesh.interpolate(&values, place)).collect();
            let nodes = if system.mesh == *mesh { values } else { coarsened(&system.mesh, &values) };
            readings[index] = Some(Reading { nodes, probes, balance });
        })?;
        Ok(Outcome { readings: readings.into_iter().flatten().collect(), route: run.route(), seen })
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

impl Trial {
    fn reference(&self, index: usize) -> &Reading {
        self.answer.snapshots[index].exact.as_ref().unwrap_or_else(|| &self.refined[index])
    }

    /// What a difference from the reference must be multiplied by to give the error.
    fn gain(&self) -> f64 {
        if self.answer.is_estimate { REFINEMENT_GAIN * SAFETY } else { 1.0 }
    }

    /// The time, the computed reading and the reference, for each time at which no data jump.
    pub(super) fn settled(&self) -> impl Iterator<Item = (f64, &Reading, &Reading)> {
        let settled = self.answer.snapshots.iter().enumerate().filter(|(index, _)| self.is_settled[*index]);
        settled.map(|(index, snapshot)| (snapshot.time, &snapshot.computed, self.reference(index)))
    }

    pub(super) fn errors(&self) -> Errors {
        self.compare(
            |index| &self.answer.snapshots[index].computed,
            |index| self.reference(index),
            self.gain(),
        )
    }

    fn compare<'a>(
        &self,
        first: impl Fn(usize) -> &'a Reading,
        second: impl Fn(usize) -> &'a Reading,
        gain: f64,
    ) -> Errors {
        let (mut values, mut flux, mut content) = (0.0_f64, 0.0_f64, 0.0_f64);
        for index in (0..self.is_settled.len()).filter(|&index| self.answer.snapshots[index].time > 0.0) {
            let (a, b) = (first(index), second(index));
            values = values.max(max_abs(
                a.nodes.iter().zip(&b.nodes).chain(a.probes.iter().zip(&b.probes)).map(|(a, b)| a - b),
            ));
            if self.is_settled[index] {
                let (a, b) = (a.balance, b.balance);
                flux = max_abs([flux, a.flux_left - b.flux_left, a.flux_right - b.flux_right]);
                content = max_abs([content, a.content - b.content]);
            }
        }
        let relative =
            |difference: f64, scale: f64| if difference == 0.0 { 0.0 } else { gain * difference / scale };
        Errors {
            values: relative(values, self.answer.range),
            flux: relative(flux, self.flux_scale),
            content: relative(content, self.content_scale),
        }
    }

    /// `seen` bounds the values between the output times.
    fn set_scales(&mut self, problem: &Problem, places: &[Place], seen: (f64, f64)) {
        let later = (0..self.is_settled.len()).filter(|&index| self.answer.snapshots[index].time > 0.0);
        let later = later
            .map(|index| self.reference(index))
            .flat_map(|reading| reading.nodes.iter().chain(&reading.probes));
        let initial = places.iter().map(|place| problem.initial_value(place.layer, place.offset));
        let (low, high) = extent(later.copied().chain(initial));
        // A pulse in time or between the nodes belongs to the range too, even once it has faded.
        // Counting only a little of it keeps the tolerance on the strict side, yet within reach.
        let between = problem.layers.iter().flat_map(|layer| {
            layer.pieces.iter().map(|piece| layer.initial.eval(piece.from.midpoint(piece.to), 0.0, 0.0))
        });
        let seen =
            [seen.0, seen.1].into_iter().filter(|value| value.is_finite() && !problem.has_constant_data());
        let (least, most) = extent(between.chain(seen).chain([low, high]));
        let passing = 1e-3 * (most - least);
        let (range, size) = ((high - low).max(passing), max_abs([low, high]));
        // A constant solution has no range, and its errors are rounding of its size.
        let range = if range > 1e-13 * size { range } else { size.max(f64::MIN_POSITIVE) };

        // Fluxes and contents that have all but vanished are not worth chasing to the last digit.
        let resistance: f64 = problem.layers.iter().map(|layer| layer.thickness / layer.conductivity).sum();
        let balances = || self.settled().map(|(_, _, reference)| reference.balance);
        let flux = max_abs(balances().flat_map(|balance| [balance.flux_left, balance.flux_right]));
        let content = max_abs(balances().map(|balance| balance.content));
        self.flux_scale = flux.max(1e-6 * range / resistance);
        self.content_scale = content.max(1e-3 * range * integrate(problem, |_, _| 1.0));
        self.answer.range = range;
    }
}

fn doubled(problem: &Problem, mesh: &Mesh) -> Result<Mesh, SolveError> {
    Ok(Mesh::from_counts(problem, mesh.intervals().into_iter().map(|count| 2.0 * count as f64).collect())?)
}

/// Every second node of each layer.
fn coarsened(mesh: &Mesh, values: &[f64]) -> Vec<f64> {
    mesh.nodes().zip(values).filter(|((_, node), _)| node % 2 == 0).map(|(_, &value)| value).collect()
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
    let system = System::new(problem, &if refine_mesh { doubled(problem, mesh)? } else { mesh.clone() })?;
    let schedule = Timeline::new(problem, &[time])?.schedule(&system, REFERENCE_PACE, longest);
    let run = Run::plan(&system, Scheme::CrankNicolson, &schedule, &[time], options)?;
    let values = run.profiles(&system.initial_cells(Sampling::Nodes)?)?.swap_remove(0).values;
    Ok(if refine_mesh { coarsened(&system.mesh, &values) } else { values })
}
