//! Refines whatever the request leaves free until the tolerance is met.

use std::cell::Cell;

use super::measure::{Errors, Trial};
use super::meshing::{counts_for_shape, stable_counts, starting_counts};
use super::{AccuracyError, Answer, Request, Timeline, warning};
use crate::exact::{ACCURACY, Exact};
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Scheme, SolveError, check_rows};
use crate::text::significant;

const MAX_ROUNDS: usize = 24;
/// The share of the tolerance at which the search stops.
const GOAL: f64 = 0.9;
/// Up to this many nodes and rounds, the search also aims at accurate fluxes and content.
const BALANCE_BUDGET: usize = 50_000;
const BALANCE_ROUNDS: usize = 6;
/// How often a nonlinear run that breaks down is tried again with shorter steps.
const MAX_RETRIES: usize = 5;

pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub request: &'a Request,
    pub probes: &'a [Place],
    pub scheme: Scheme,
    pub exact: Option<Exact<'a>>,
    pub timeline: Timeline,
    /// The last output time.
    pub end: f64,
    /// The work of all runs so far.
    pub spent: Cell<f64>,
}

/// What the search varies.
#[derive(Clone, Debug, PartialEq)]
struct Settings {
    mesh: Mesh,
    /// Steps for each doubling of time.
    pace: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        request: &'a Request,
        probes: &'a [Place],
        scheme: Scheme,
    ) -> Result<Self, SolveError> {
        let exact = Exact::confirmed_at(problem, &request.times)?;
        let (timeline, end) =
            (Timeline::new(problem, &request.times)?, request.times.iter().copied().fold(0.0, f64::max));
        Ok(Self { problem, request, probes, scheme, exact, timeline, end, spent: Cell::new(0.0) })
    }

    pub(super) fn run(&self) -> Result<Answer, AccuracyError> {
        let mut settings = self.starting_settings()?;
        let mut trial = self.patient_trial(&mut settings)?;
        let mut obstacle = None;
        for round in 0..MAX_ROUNDS {
            let next = self.improved(&settings, &trial, round).and_then(|next| match next {
                Some(mut next) => self.patient_trial(&mut next).map(|trial| Some((next, trial))),
                None => Ok(None),
            });
            match next {
                Ok(Some(next)) => (settings, trial) = next,
                Ok(None) => break,
                Err(limit @ (SolveError::Invalid(_) | SolveError::TooMuchWork { .. })) => {
                    obstacle = Some(limit);
                    break;
                }
                Err(error) => return Err(error.into()),
            }
        }
        trial.answer.warnings = warning::warnings(self, &trial);
        self.judge(trial.answer, obstacle)
    }

    fn starting_settings(&self) -> Result<Settings, SolveError> {
        let mesh = match &self.request.mesh {
            Some(mesh) => mesh.clone(),
            None => self.mesh_from(starting_counts(self.problem, self.end))?,
        };
        let pace = libm::pow(0.1 / self.planning_tolerance(), f64::from(self.scheme.order()).recip());
        Ok(Settings { mesh, pace: pace.clamp(8.0, 256.0) })
    }

    /// A tight tolerance is approached from this one, so that a hopeless one is found out cheaply.
    fn planning_tolerance(&self) -> f64 {
        self.request.tolerance.clamp(1e-5, 1e-2)
    }

    fn mesh_from(&self, mut counts: Vec<f64>) -> Result<Mesh, SolveError> {
        if let (Scheme::ForwardEuler, Some(dt)) = (self.scheme, self.request.dt) {
            counts = stable_counts(self.problem, counts, dt)?;
        }
        let mesh = Mesh::from_counts(self.problem, counts)?;
        check_rows(mesh.node_count(), self.request.times.len())?;
        Ok(mesh)
    }

    /// A trial that shortens its steps while a source in `u` breaks it. If the time of the
    /// breakdown stays put as they shorten, the solution itself blows up.
    fn patient_trial(&self, settings: &mut Settings) -> Result<Trial, SolveError> {
        let (mut last_breakdown, mut retries) = (0.0, 0);
        loop {
            let error = match self.trial(&settings.mesh, settings.pace) {
                Err(error) if self.request.dt.is_none() && retries < MAX_RETRIES => error,
                outcome => return outcome,
            };
            let (SolveError::BlowUp { time }
            | SolveError::NoConvergence { time }
            | SolveError::SourceUndefined { time, .. }) = error
            else {
                return Err(error);
            };
            if retries >= 2 && (time - last_breakdown).abs() < 0.01 * time {
                return Err(if let SolveError::NoConvergence { time } = error {
                    SolveError::BlowUp { time }
                } else {
                    error
                });
            }
            (last_breakdown, retries) = (time, retries + 1);
            settings.pace *= 4.0;
            if self.request.mesh.is_none() && settings.mesh.node_count() < 64 {
                settings.mesh = self.mesh_from(scaled(&settings.mesh, 2.0))?;
            }
        }
    }

    /// The settings to try next, or `None` if the trial is good enough or nothing would help.
    fn improved(
        &self,
        settings: &Settings,
        trial: &Trial,
        round: usize,
    ) -> Result<Option<Settings>, SolveError> {
        let (mesh_is_free, step_is_free) = (self.request.mesh.is_none(), self.request.dt.is_none());
        let shapely = counts_for_shape(self.problem, trial, self.planning_tolerance())
            .filter(|_| mesh_is_free && round < MAX_ROUNDS / 2);
        if let Some(mesh) =
            shapely.and_then(|counts| self.mesh_from(counts).ok()).filter(|mesh| *mesh != settings.mesh)
        {
            return Ok(Some(Settings { mesh, ..*settings }));
        }

        let minds_balance = mesh_is_free
            && step_is_free
            && settings.mesh.node_count() < BALANCE_BUDGET
            && round < BALANCE_ROUNDS;
        let misfit = |errors: Errors| {
            let balance = (errors.flux / 10.0).max(errors.content / 4.0) / self.request.tolerance.max(1e-7);
            (errors.values / self.request.tolerance).max(if minds_balance { balance.min(9.0) } else { 0.0 })
        };
        if misfit(trial.errors()) <= GOAL
            || !(mesh_is_free || step_is_free)
            || self.request.tolerance < ACCURACY
        {
            return Ok(None);
        }

        // Whichever of the two is given keeps its error, and the other gets most of what is left.
        let [in_time, in_space] = self.split_errors(trial)?.map(misfit);
        let time_budget = if mesh_is_free { 0.25 } else { ((1.0 - in_space) / 2.0).clamp(0.02, 0.25) };
        let space_budget = if step_is_free {
            0.6
        } else {
            ((1.0 - in_time) * 0.7).max(0.05 * in_time).min(0.6_f64.max(0.05 * in_time))
        };
        let mut next = settings.clone();
        if step_is_free && in_time > time_budget {
            next.pace *=
                libm::pow(1.2 * in_time / time_budget, f64::from(self.scheme.order()).recip()).max(1.4);
        }
        // A large time error hides the error in space, so it is dealt with first.
        if mesh_is_free && in_space > space_budget && (!step_is_free || in_space > in_time / 2.0) {
            next.mesh =
                self.mesh_from(scaled(&settings.mesh, (1.2 * in_space / space_budget).sqrt().max(1.25)))?;
        }
        Ok((next != *settings).then_some(next))
    }

    fn judge(&self, answer: Answer, obstacle: Option<SolveError>) -> Result<Answer, AccuracyError> {
        let Request { tolerance, mesh, dt, .. } = self.request;
        if answer.error <= *tolerance && *tolerance >= ACCURACY {
            return Ok(answer);
        }
        let remedy = match (obstacle, mesh, dt) {
            _ if *tolerance < ACCURACY => {
                "No error below the limit of 1e-9 can be confirmed; loosen `tolerance`".to_owned()
            }
            (Some(limit), ..) => {
                format!("To do better, {limit}. Loosen `tolerance`, or drop the earliest time")
            }
            (None, Some(_), Some(_)) => {
                "Refine the mesh and `dt`, or leave them out to have them chosen".to_owned()
            }
            (None, Some(_), None) => {
                "The given mesh is too coarse; refine it, or leave it out to have it chosen".to_owned()
            }
            (None, None, Some(_)) => {
                "The given `dt` is too long; shorten it, or leave it out to have it chosen".to_owned()
            }
            (None, None, None) => "Refinement no longer helps; loosen `tolerance`".to_owned(),
        };
        let [tolerance, error] = [*tolerance, answer.error].map(|value| significant(value, 2));
        let reason = format!(
            "the tolerance {tolerance} cannot be met: the error reached is {error} of the range of u. {remedy}"
        );
        Err(AccuracyError::Unmet { reason, best: Box::new(answer) })
    }
}

fn scaled(mesh: &Mesh, factor: f64) -> Vec<f64> {
    mesh.intervals().into_iter().map(|count| (count as f64 * factor).ceil()).collect()
}
