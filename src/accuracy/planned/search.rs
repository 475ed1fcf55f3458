//! Refines whatever the request leaves free until the tolerance is met.

use super::control::{GOAL, first_steps_per_doubling, planning_tolerance, refinement};
use super::diagnosis::warnings;
use super::guide;
use super::meshing::{counts_for_shape, scaled_counts, stable_counts, starting_counts};
use super::runner::Runner;
use super::trial::Trial;
use crate::accuracy::answer::{Answer, Found};
use crate::accuracy::misfit::{TimeAndSpace, misfit};
use crate::accuracy::request::Request;
use crate::exact::ACCURACY;
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Scheme, SolveError, check_rows};

/// Empirical: a search that converges takes two to four rounds.
const MAX_ROUNDS: usize = 24;
/// Empirical: the rounds in which the mesh may be refined for the solution's shape.
const SHAPE_ROUNDS: usize = 12;
/// Empirical: up to this many nodes and rounds, the search also aims at accurate fluxes and content.
const BALANCE_NODES: usize = 50_000;
const BALANCE_ROUNDS: usize = 6;

/// Empirical: how often a nonlinear run that breaks down is tried again, and with how many times more steps.
const MAX_RETRIES: usize = 5;
const RETRY_FACTOR: f64 = 4.0;
/// Empirical: a mesh with fewer nodes is also doubled for each retry.
const RETRY_NODES: usize = 64;
/// Empirical: after this many retries, a breakdown that moves by less than that share of its time stays put.
const RETRIES_TO_CONFIRM: usize = 2;
const BREAKDOWN_DRIFT: f64 = 0.01;

/// The solution at `probes` and the request's times, to its tolerance; or the best that could be had.
pub(in crate::accuracy) fn search(
    problem: &Problem,
    request: &Request,
    probes: &[Place],
) -> Result<Found, SolveError> {
    let outcome = search_schemes(problem, request, probes, &[]);
    let time = match outcome {
        Err(SolveError::BlowUp { time }) if !problem.is_linear() => time,
        Err(SolveError::NoConvergence { time }) if request.dt.is_none() => time,
        other => return other,
    };

    // Planned steps can lose a solution that only rises suddenly. Steps that follow it tell which it is.
    let course = match guide::course(problem, request) {
        Ok(course) => course,
        Err(SolveError::BlowUp { .. }) => return outcome,
        Err(_) => return Err(SolveError::NoConvergence { time }),
    };
    if request.dt.is_some() {
        return Err(SolveError::Diverged { time });
    }
    search_schemes(problem, request, probes, &course.step_times).map_err(|error| match error {
        SolveError::BlowUp { time } | SolveError::NoConvergence { time } => SolveError::Diverged { time },
        other => other,
    })
}

/// Chosen steps land on `stops`.
fn search_schemes(
    problem: &Problem,
    request: &Request,
    probes: &[Place],
    stops: &[f64],
) -> Result<Found, SolveError> {
    let attempt = |scheme| Search { runner: Runner::new(problem, request, probes, scheme, stops)? }.run();
    let mut outcome = attempt(request.scheme.unwrap_or(Scheme::CrankNicolson));

    // With the step given, Crank-Nicolson may ring where a first-order scheme does better.
    if request.scheme.is_none() && request.dt.is_some() {
        for scheme in [Scheme::BackwardEuler, Scheme::ForwardEuler] {
            if error_reached(&outcome) <= request.tolerance {
                break;
            }
            let other = attempt(scheme);
            if error_reached(&other) < error_reached(&outcome) {
                outcome = other;
            }
        }
    }
    outcome
}

fn error_reached(outcome: &Result<Found, SolveError>) -> f64 {
    match outcome {
        Ok(found) => found.answer.error,
        Err(_) => f64::INFINITY,
    }
}

/// The search with one scheme.
struct Search<'a> {
    runner: Runner<'a>,
}

/// What the search varies.
#[derive(Clone, Debug, PartialEq)]
struct Settings {
    mesh: Mesh,
    steps_per_doubling: f64,
}

impl Search<'_> {
    fn run(mut self) -> Result<Found, SolveError> {
        let mut settings = self.starting_settings()?;
        let mut trial = self.trial_with_retries(&mut settings)?;
        let mut obstacle = None;
        for round in 0..MAX_ROUNDS {
            match self.improve(&mut settings, &trial, round) {
                Ok(Some(better)) => trial = better,
                Ok(None) => break,
                Err(
                    limit @ (SolveError::Invalid(_)
                    | SolveError::TooMuchWork { .. }
                    | SolveError::Hopeless { .. }),
                ) => {
                    obstacle = Some(limit);
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        let warnings = warnings(self.runner.problem, self.runner.request, &self.runner.features, &trial);
        Ok(Found { answer: Answer { warnings, plan: Some(trial.plan), ..trial.answer }, obstacle })
    }

    fn starting_settings(&self) -> Result<Settings, SolveError> {
        let Runner { problem, request, scheme, .. } = self.runner;
        let mesh = match &request.mesh {
            Some(mesh) => mesh.clone(),
            None => self.mesh_from(starting_counts(problem, request.end_time()))?,
        };
        Ok(Settings { mesh, steps_per_doubling: first_steps_per_doubling(request.tolerance, scheme.order()) })
    }

    /// The mesh with these counts, or with fewer if a given step would be unstable on it.
    fn mesh_from(&self, mut counts: Vec<f64>) -> Result<Mesh, SolveError> {
        let Runner { problem, request, scheme, .. } = self.runner;
        if scheme == Scheme::ForwardEuler
            && let Some(dt) = request.dt
        {
            counts = stable_counts(problem, counts, dt)?;
        }
        let mesh = Mesh::from_counts(problem, counts)?;
        check_rows(mesh.node_count(), request.times.len())?;
        Ok(mesh)
    }

    /// Refines `settings`, and makes their trial. `None` if `trial` is good enough or nothing would help.
    fn improve(
        &mut self,
        settings: &mut Settings,
        trial: &Trial,
        round: usize,
    ) -> Result<Option<Trial>, SolveError> {
        let next = self.next_settings(settings, trial, round)?;
        if next == *settings {
            return Ok(None);
        }
        *settings = next;
        self.trial_with_retries(settings).map(Some)
    }

    fn next_settings(
        &mut self,
        settings: &Settings,
        trial: &Trial,
        round: usize,
    ) -> Result<Settings, SolveError> {
        let Runner { problem, request, scheme, .. } = self.runner;
        let tolerance = request.tolerance;
        let is_free = TimeAndSpace { time: request.dt.is_none(), space: request.mesh.is_none() };
        let mut next = settings.clone();

        // First the mesh must show the solution's shape, as far as the limits allow.
        if is_free.space
            && round < SHAPE_ROUNDS
            && let Some(counts) = counts_for_shape(problem, trial, planning_tolerance(tolerance))
            && let Ok(mesh) = self.mesh_from(counts)
            && mesh != settings.mesh
        {
            next.mesh = mesh;
            return Ok(next);
        }

        let minds_balance = is_free.time
            && is_free.space
            && settings.mesh.node_count() < BALANCE_NODES
            && round < BALANCE_ROUNDS;
        let is_good_enough = misfit(trial.errors(), tolerance, minds_balance) <= GOAL;
        let can_improve = (is_free.time || is_free.space) && tolerance >= ACCURACY;
        if is_good_enough || !can_improve {
            return Ok(next);
        }

        let errors = self.runner.split_errors(trial)?;
        let misfits = TimeAndSpace {
            time: misfit(errors.in_time, tolerance, minds_balance),
            space: misfit(errors.in_space, tolerance, minds_balance),
        };
        let factors = refinement(misfits, is_free, scheme.order());
        if let Some(factor) = factors.time {
            next.steps_per_doubling *= factor;
        }
        if let Some(factor) = factors.space {
            next.mesh = self.mesh_from(scaled_counts(&settings.mesh, factor))?;
        }
        Ok(next)
    }

    /// A trial that shortens its steps while a source in `u` breaks it. If the time of the
    /// breakdown stays put as they shorten, the solution itself blows up.
    fn trial_with_retries(&mut self, settings: &mut Settings) -> Result<Trial, SolveError> {
        let request = self.runner.request;
        let mut last_breakdown = 0.0;
        let mut retries = 0;
        loop {
            let error = match self.runner.trial(&settings.mesh, settings.steps_per_doubling) {
                Ok(trial) => return Ok(trial),
                Err(error) => error,
            };
            let Some(time) = error.breakdown_time() else { return Err(error) };
            if request.dt.is_some() || retries == MAX_RETRIES {
                return Err(error);
            }
            if retries >= RETRIES_TO_CONFIRM && (time - last_breakdown).abs() < BREAKDOWN_DRIFT * time {
                return Err(match error {
                    SolveError::NoConvergence { time } => SolveError::BlowUp { time },
                    other => other,
                });
            }
            last_breakdown = time;
            retries += 1;
            settings.steps_per_doubling *= RETRY_FACTOR;
            if request.mesh.is_none() && settings.mesh.node_count() < RETRY_NODES {
                settings.mesh = self.mesh_from(scaled_counts(&settings.mesh, 2.0))?;
            }
        }
    }
}
