//! The steady state of a mesh's equations.
//!
//! A linear problem with just one takes a single solve. Any other is stepped until it rests, with steps that
//! soon grow without bound and so become Newton's method. It then keeps what it conserves, and of several
//! steady states it finds the one that its start leads to.

use super::error::SolveError;
use super::esdirk::{Esdirk, Step};
use super::operator::Operator;
use super::options::Options;
use super::run::esdirk_cost;
use super::spectrum::rate_bound;
use super::stepper::OVERFLOW;
use crate::formula::{Interval, Variable};
use crate::numeric::max_difference;
use crate::problem::{Problem, Side};

/// Empirical: a step's error, as a fraction of the range of `u`, where the path may decide the outcome;
/// and where it cannot.
const FAITHFUL_TOLERANCE: f64 = 1e-3;
const LOOSE_TOLERANCE: f64 = 3e-2;
/// Empirical: the share of that which each stage's iteration may take.
const STAGE_SHARE: f64 = 0.03;
/// Empirical: the margin on a predicted step, and the bounds on its change.
const SAFETY: f64 = 0.9;
const GREATEST_GROWTH: f64 = 10.0;
const GREATEST_CUT: f64 = 0.2;
/// Empirical: a growing mode may gain at most `exp` of this in a step.
const GREATEST_GAIN: f64 = 0.5;
/// Empirical: it rests once a step of this many times the stack's own time scale changes it by that share.
const LONG_STEP: f64 = 1e3;
const AT_REST: f64 = 1e-12;
/// Empirical: the rounding of a step, as a fraction of the size of `u`.
const ROUNDING: f64 = 1e3 * f64::EPSILON;
/// Empirical: one that still changes after this many times that scale, or so many attempts, never rests.
const LATEST: f64 = 1e60;
const MAX_ATTEMPTS: usize = 20_000;
const ATTEMPTS_PER_CELL: usize = 20;

/// The state that `initial` comes to. The problem must be autonomous.
pub(super) fn settle(operator: &Operator, initial: &[f64], options: Options) -> Result<Vec<f64>, SolveError> {
    if operator.unknown_count() == 0 {
        return Ok(initial.to_vec());
    }
    if let Some(state) = operator.steady_state() {
        return if state.iter().all(|value| value.is_finite()) {
            Ok(state)
        } else {
            Err(SolveError::OutOfRange)
        };
    }
    let mut settling = Settling::new(operator, initial)?;
    let time_scale = time_scale(operator);
    let step_work = esdirk_cost(operator) * initial.len() as f64;
    let mut failure = SolveError::NoSteadyState;
    let mut dt = rate_bound(operator).recip().min(time_scale);
    for attempt in 1..=MAX_ATTEMPTS + ATTEMPTS_PER_CELL * initial.len() {
        options.check_work(attempt as f64 * step_work)?;
        let misfit = settling.attempt(dt).unwrap_or_else(|error| {
            failure = error;
            f64::INFINITY
        });
        if misfit <= 1.0 {
            let is_at_rest = settling.accept(dt);
            if is_at_rest && dt >= LONG_STEP * time_scale {
                return Ok(settling.state);
            }
        }
        dt *= (SAFETY / misfit.sqrt().sqrt()).clamp(GREATEST_CUT, GREATEST_GROWTH);
        if dt > LATEST * time_scale || settling.seen.magnitude() >= OVERFLOW {
            return Err(SolveError::NoSteadyState);
        }
        if dt <= f64::EPSILON * settling.time || dt == 0.0 {
            break;
        }
    }
    Err(match failure {
        SolveError::Unphysical { part, property, x, u, .. } => {
            SolveError::Unphysical { part, property, x, time: f64::INFINITY, u }
        }
        SolveError::SourceUndefined { x, u, .. } => SolveError::SourceUndefined { x, time: f64::INFINITY, u },
        SolveError::Undefined { part, key, x, u, .. } => {
            SolveError::Undefined { part, key, x, time: f64::INFINITY, u }
        }
        _ => SolveError::NoSteadyState,
    })
}

/// All the mass, behind all the resistance of the layers.
fn time_scale(operator: &Operator) -> f64 {
    let problem = operator.problem();
    let mass: f64 = operator.matrices.mass.iter().sum();
    mass * problem.resistance() / problem.end_area(Side::Right)
}

/// Whether a source or an end may feed a rise of `u`, so that there can be several steady states.
fn may_have_several(problem: &Problem) -> bool {
    problem.layers.iter().any(|layer| layer.source.uses(Variable::U)) || problem.end_laws().next().is_some()
}

struct Settling<'a> {
    integrator: Esdirk<'a>,
    tolerance: f64,
    time: f64,
    /// At the end of the last attempt.
    state: Vec<f64>,
    /// The cells' values at its start and at its end.
    before: Vec<f64>,
    after: Vec<f64>,
    /// The range of the values so far.
    seen: Interval,
    /// The most that the last step has changed one by.
    change: f64,
}

impl<'a> Settling<'a> {
    fn new(operator: &'a Operator, initial: &[f64]) -> Result<Self, SolveError> {
        let mut integrator = Esdirk::new(operator, initial);
        integrator.restart(0.0)?;
        let before = operator.values(initial).into_owned();
        Ok(Self {
            integrator,
            tolerance: if may_have_several(operator.problem()) {
                FAITHFUL_TOLERANCE
            } else {
                LOOSE_TOLERANCE
            },
            time: 0.0,
            state: initial.to_vec(),
            seen: operator.range_of(&before),
            after: Vec::new(),
            change: f64::INFINITY,
            before,
        })
    }

    /// The error of a step over what is allowed.
    fn attempt(&mut self, dt: f64) -> Result<f64, SolveError> {
        let operator = self.integrator.operator;
        let allowed =
            |seen: Interval| self.tolerance * seen.width().max(operator.slack) + ROUNDING * seen.magnitude();
        // What the iterations leave must fall with the changes, or it would keep them alive.
        let stage_tolerance = STAGE_SHARE
            * allowed(self.seen).min(STAGE_SHARE * self.change + ROUNDING * self.seen.magnitude());
        self.integrator.attempt(&Step::over(0.0..dt, operator)?, stage_tolerance)?;
        let error = self.integrator.error(GREATEST_GAIN);
        self.integrator.end.write(&mut self.state);
        self.after = operator.values(&self.state).into_owned();
        operator.check_properties(&self.after, self.time + dt)?;
        let allowed = allowed(self.seen.joined(operator.range_of(&self.after)));
        Ok(if error == 0.0 { 0.0 } else { (error / allowed).min(f64::INFINITY) })
    }

    /// Returns whether the step has changed nothing.
    fn accept(&mut self, dt: f64) -> bool {
        let range = self.integrator.operator.range_of(&self.after);
        self.change = max_difference(&self.before, &self.after);
        self.integrator.accept();
        self.time += dt;
        self.seen = self.seen.joined(range);
        std::mem::swap(&mut self.before, &mut self.after);
        self.change <= AT_REST * self.seen.width() + ROUNDING * range.magnitude()
    }
}
