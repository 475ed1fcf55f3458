//! Takes a descent to the very minimum, solving ever more accurately until the solver's error does not matter.

use super::descent::{Aim, Descent, Ending, descend};
use super::difference::Order;
use super::doubt::in_words;
use super::error::FitError;
use super::objective::Objective;
use super::point::{Obstacle, Point};
use crate::exact::ACCURACY;

/// Empirical: the solver's error is brought below this many standard errors, by aiming at the second number.
const SOLVER_SHARE: f64 = 0.01;
const AIMED_SHARE: f64 = 0.003;
/// Empirical: the most that one round tightens the tolerance by, and the least that is worth a round.
const GREATEST_TIGHTENING: f64 = 300.0;
const LEAST_TIGHTENING: f64 = 1.5;
/// Empirical: a solution's work grows with the tightening to at most about this power. It should stay within
/// this share of the limit for the whole fit, which needs some hundreds of them.
const WORK_POWER: f64 = 0.5;
const WORK_SHARE: f64 = 3e-3;
/// Empirical: an anchor this near the minimum stands for it.
const NEAR_ANCHOR: f64 = 0.03;
/// Empirical: the most rounds, and steps in each.
const MOST_ROUNDS: usize = 8;
const MOST_STEPS: usize = 300;

/// How closely things are found, in standard errors.
pub(super) struct Closeness {
    of_minimum: f64,
    pub of_ends: f64,
}

impl Closeness {
    /// Empirical: as closely as the slopes allow.
    pub(super) fn at(point: &Point) -> Self {
        if point.anchor.is_smooth_to_rounding {
            Self { of_minimum: 1e-9, of_ends: 1e-6 }
        } else {
            Self { of_minimum: 1e-4, of_ends: 1e-3 }
        }
    }
}

/// `tolerance` is the loosest to end with, if it can be afforded.
pub(super) fn refine(objective: &Objective, point: Point, tolerance: f64) -> Result<Descent, FitError> {
    let mut found =
        descend_fully(objective, point.clone()).map_err(|met| no_slopes(objective, &point, met))?;
    for _ in 0..MOST_ROUNDS {
        let Point { values, anchor, .. } = &found.point;
        let tightening = tightening(objective, &found.point, tolerance);
        let is_near = objective.distance(&anchor.values, values, &found.linear.sizes) <= NEAR_ANCHOR;
        if anchor.is_exact() || (is_near && tightening == 1.0) {
            break;
        }
        let solved = objective.solve(values, anchor.tolerance / tightening, anchor.work_limit());
        let Ok(next) = solved.and_then(|point| descend_fully(objective, point)) else { break };
        found = next;
    }
    Ok(found)
}

pub(super) fn descend_fully(objective: &Objective, point: Point) -> Result<Descent, Obstacle> {
    let closeness = Closeness::at(&point).of_minimum;
    descend(objective, point, Aim { closeness, order: Order::Second, most_steps: MOST_STEPS, held: None })
}

/// How many times tighter the tolerance should be, as far as that can be afforded.
fn tightening(objective: &Objective, point: &Point, loosest: f64) -> f64 {
    let anchor = &point.anchor;
    let share = anchor.error / objective.variance(point.rss).sqrt();
    let for_scatter = if share > SOLVER_SHARE { share / AIMED_SHARE } else { 1.0 };
    let wanted = for_scatter.max(anchor.tolerance / loosest);
    let affordable = libm::pow(WORK_SHARE * objective.options.max_work / anchor.work, WORK_POWER.recip());
    let factor = wanted.min(affordable).min(GREATEST_TIGHTENING).min(anchor.tolerance / ACCURACY);
    if factor < LEAST_TIGHTENING || anchor.shortfall.is_some() { 1.0 } else { factor }
}

/// A search that stops within a standard error of the minimum has that counted in its error.
pub(super) fn check_converged(objective: &Objective, found: &Descent) -> Result<(), FitError> {
    let is_close = found.gain <= objective.variance(found.point.rss) + found.point.anchor.error.powi(2);
    let reason = match &found.ending {
        Ending::Converged => return Ok(()),
        Ending::Stalled(None) if is_close => return Ok(()),
        Ending::Stalled(None) => {
            "no step improves the fit, although the slopes say that one should; the model may jump with a parameter"
                .to_owned()
        }
        Ending::Stalled(Some(Obstacle { reason, .. })) => {
            format!("a better fit lies where the problem cannot be solved, so set a bound. There, {reason}")
        }
        Ending::OutOfSteps => {
            format!("it is still moving after {MOST_STEPS} steps; narrow the bounds, or fit fewer parameters")
        }
    };
    Err(not_converged(objective, &found.point, &reason))
}

pub(super) fn no_slopes(objective: &Objective, point: &Point, met: Obstacle) -> FitError {
    not_converged(objective, point, &format!("the model has no slopes, because {}", met.reason))
}

pub(super) fn not_converged(objective: &Objective, point: &Point, reason: &str) -> FitError {
    let names = objective.parameters.iter().map(|parameter| parameter.name.as_str());
    let place = in_words(names.zip(point.values.iter().copied()));
    FitError::NotConverged { reason: format!("at {place}, {reason}"), values: point.values.clone() }
}
