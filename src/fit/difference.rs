//! The slope of the model in one parameter, by a finite difference on one mesh with one set of steps.

use std::sync::Arc;

use super::objective::Objective;
use super::point::{Anchor, Obstacle, Point};
use crate::numeric::euclidean_norm;

/// Empirical: the relative step of a central difference, where the model is smooth to rounding, where it is
/// smooth to about 1e-9, and where it moves in jerks that the step should span.
const FINE_STEP: f64 = 1e-4;
const USUAL_STEP: f64 = 1e-3;
const WIDE_STEP: f64 = 1e-2;
/// Empirical: a forward difference, whose error is of first order, takes this share of that.
const FORWARD_SHARE: f64 = 0.1;
/// Empirical: a step is of a good length if it changes the model by between these multiples of the relative step,
/// as a share of the data's variation. A longer one may span a feature, and a shorter one drown in rounding.
const LEAST_RESPONSE: f64 = 1e-3;
const GREATEST_RESPONSE: f64 = 30.0;
/// Empirical: a step is changed at most so often, and by at most this factor at a time.
const MOST_ADJUSTMENTS: usize = 5;
const GREATEST_ADJUSTMENT: f64 = 1e3;
/// Empirical: a change in the model below this share of its size is rounding.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    First,
    Second,
    /// The same with twice the step, which shows what error the step leaves.
    SecondAgain,
}

/// A slope as a weighted sum of the model at some values of one parameter.
#[derive(Clone, Debug)]
pub(super) struct Stencil {
    pub anchor: Arc<Anchor>,
    /// Each value with its weight.
    pub terms: Vec<(f64, f64)>,
}

pub(super) struct Slope {
    /// Of the weighted model at each point. All are zero if the parameter has no influence beyond rounding.
    pub column: Vec<f64>,
    pub stencil: Stencil,
}

/// The relative step of a central difference. Its square is about the relative error of a slope.
pub(super) fn relative_step(anchor: &Anchor) -> f64 {
    if anchor.is_smooth_to_rounding {
        FINE_STEP
    } else if anchor.is_jerky {
        WIDE_STEP
    } else {
        USUAL_STEP
    }
}

pub(super) fn slope(
    objective: &Objective,
    point: &Point,
    index: usize,
    order: Order,
) -> Result<Slope, Obstacle> {
    let own = Line { objective, point, index, anchor: Arc::clone(&point.anchor), base: &point.model };
    own.slope(order).or_else(|obstacle| {
        // At a special value, such as zero, the problem can be of a simpler kind than all around it.
        let Anchor { tolerance, .. } = *point.anchor;
        let beside = own.either_way(USUAL_STEP * own.size(), |value| {
            objective.solve(&own.values_with(value), tolerance, point.anchor.work_limit())
        });
        let (_, Point { anchor, .. }) = beside.map_err(|_| obstacle)?;
        let base = &objective.repeat(&anchor, &point.values)?;
        Line { anchor, base, ..own }.slope(order)
    })
}

/// The model along one parameter, by one anchor's method.
struct Line<'a> {
    objective: &'a Objective<'a>,
    point: &'a Point,
    index: usize,
    anchor: Arc<Anchor>,
    /// The model at the point itself.
    base: &'a [f64],
}

/// A step along a line, and what it does to the weighted model.
struct Nudge {
    step: f64,
    change: Vec<f64>,
}

impl Line<'_> {
    fn value(&self) -> f64 {
        self.point.values[self.index]
    }

    fn size(&self) -> f64 {
        if self.value() == 0.0 { self.objective.domains[self.index].typical } else { self.value().abs() }
    }

    fn values_with(&self, value: f64) -> Vec<f64> {
        let mut values = self.point.values.clone();
        values[self.index] = value;
        values
    }

    fn change_at(&self, value: f64) -> Result<Vec<f64>, Obstacle> {
        let model = self.objective.repeat(&self.anchor, &self.values_with(value))?;
        Ok(self.objective.weighted(model.iter().zip(self.base).map(|(model, base)| model - base)))
    }

    /// The first of these steps that stays within the bounds and succeeds, with what `attempt` gives there.
    fn first_of<T>(
        &self,
        steps: [f64; 2],
        attempt: impl Fn(f64) -> Result<T, Obstacle>,
    ) -> Result<(f64, T), Obstacle> {
        let domain = self.objective.domains[self.index];
        let mut obstacle = Obstacle::from("the bounds leave no room for a slope".to_owned());
        for value in steps.map(|step| self.value() + step) {
            if domain.contains(value) && value != self.value() {
                match attempt(value) {
                    Ok(found) => return Ok((value - self.value(), found)),
                    Err(met) => obstacle = met,
                }
            }
        }
        Err(obstacle)
    }

    /// A step up, or else down. There is room for two within the bounds.
    fn either_way<T>(
        &self,
        step: f64,
        attempt: impl Fn(f64) -> Result<T, Obstacle>,
    ) -> Result<(f64, T), Obstacle> {
        let domain = self.objective.domains[self.index];
        let step = step.min((domain.to - domain.from) / 4.0);
        self.first_of([step, -step], attempt)
    }

    fn nudge(&self, step: f64) -> Result<Nudge, Obstacle> {
        let (step, change) = self.either_way(step, |value| self.change_at(value))?;
        Ok(Nudge { step, change })
    }

    /// A step of about the share `relative` of the value, or of whatever size the model shows to matter.
    fn fitting_nudge(&self, relative: f64) -> Result<Nudge, Obstacle> {
        let domain = self.objective.domains[self.index];
        let usual = relative * self.objective.spread.max(self.point.rss.sqrt()).max(LEAST_RESPONSE);
        let mut step = relative * self.size();
        let mut nudge = self.nudge(step)?;
        let mut has_shortened = false;
        for _ in 0..MOST_ADJUSTMENTS {
            let response = euclidean_norm(&nudge.change) / usual;
            if response > GREATEST_RESPONSE {
                has_shortened = true;
            } else if response >= LEAST_RESPONSE || domain.is_logarithmic || has_shortened {
                break;
            }
            let aim = if has_shortened { 1.0 } else { 10.0 * LEAST_RESPONSE };
            step *= (aim / response).clamp(GREATEST_ADJUSTMENT.recip(), GREATEST_ADJUSTMENT);
            let Ok(adjusted) = self.nudge(step) else { break };
            nudge = adjusted;
        }
        Ok(nudge)
    }

    fn slope(&self, order: Order) -> Result<Slope, Obstacle> {
        let is_forward = order == Order::First && !self.anchor.is_jerky;
        let share = match order {
            Order::SecondAgain => 2.0,
            _ if is_forward => FORWARD_SHARE,
            _ => 1.0,
        };
        let relative = share * relative_step(&self.anchor);
        let first = self.fitting_nudge(relative)?;
        let size = euclidean_norm(&self.objective.weighted(self.base.iter().copied())).max(1.0);
        if euclidean_norm(&first.change) <= ROUNDING * size {
            return Ok(self.combined(&[]));
        }
        if is_forward {
            return Ok(self.combined(&[(first.step.recip(), &first)]));
        }

        // A long step back could change the parameter's sign, and with it the model's whole nature.
        let back = if first.step.abs() < self.value().abs() / 2.0 { -first.step } else { 2.0 * first.step };
        let (step, change) = self.first_of([back, first.step / 2.0], |value| self.change_at(value))?;
        let second = Nudge { step, change };
        // The slope at 0 of the parabola through the three points.
        let weight = |own: &Nudge, other: &Nudge| other.step / (other.step - own.step) / own.step;
        Ok(self.combined(&[(weight(&first, &second), &first), (weight(&second, &first), &second)]))
    }

    fn combined(&self, nudges: &[(f64, &Nudge)]) -> Slope {
        let mut column = vec![0.0; self.base.len()];
        let mut terms = Vec::new();
        for &(weight, nudge) in nudges {
            for (sum, change) in column.iter_mut().zip(&nudge.change) {
                *sum += weight * change;
            }
            terms.push((self.value() + nudge.step, weight));
        }
        terms.push((self.value(), -nudges.iter().map(|(weight, _)| weight).sum::<f64>()));
        Slope { column, stencil: Stencil { anchor: Arc::clone(&self.anchor), terms } }
    }
}
