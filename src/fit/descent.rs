//! From one point down to the nearest minimum, by Levenberg and Marquardt's method with a trust region.

use super::difference::Order;
use super::linear::Linear;
use super::objective::Objective;
use super::point::{ANCHOR_REACH, Obstacle, Point};
use super::trust::{Step, Subproblem};
use crate::formula::Interval;
use crate::numeric::max_abs;

/// Empirical: the first radius, which is a factor of e, and the greatest.
const FIRST_RADIUS: f64 = 1.0;
const GREATEST_RADIUS: f64 = 8.0;
/// Moré's rules: the shares of its predicted gain above which a step is taken, keeps the radius, and doubles it.
const TAKEN: f64 = 1e-4;
const POOR: f64 = 0.25;
const GOOD: f64 = 0.75;
/// Empirical: what is left of a step's length after one that was poor, and after one that was not taken.
const AFTER_POOR: f64 = 0.5;
const AFTER_REFUSAL: f64 = 0.25;
/// Empirical: a gain below this share of the variance may be lost in the rounding of the sum of squares.
/// So short a step is safe, and is taken on the slopes' word.
const UNSEEN_GAIN: f64 = 1e-8;
/// Empirical: the rounding of the residuals, and the shortest step worth trying.
const ROUNDING: f64 = 1e-14;
const LEAST_RADIUS: f64 = 1e-10;

/// How closely to find the minimum.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The distance from it, in standard errors, at which to stop.
    pub closeness: f64,
    pub order: Order,
    pub most_steps: usize,
    /// The index of a parameter that does not move.
    pub held: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) enum Ending {
    Converged,
    /// No step lowers the sum of squares, although the slopes say that one should. Some met this obstacle.
    Stalled(Option<Obstacle>),
    OutOfSteps,
}

pub(super) struct Descent {
    pub point: Point,
    pub linear: Linear,
    /// What the next step should lower the sum of squares by. Over the variance, it is the square of the
    /// distance left, in standard errors.
    pub gain: f64,
    pub ending: Ending,
}

impl Descent {
    /// Whether some parameter that is determined here lies farther off than residuals of this size could take it.
    pub(super) fn is_apart_from(&self, values: &[f64], scatter: f64) -> bool {
        let is_apart = |index: usize| {
            let difference = (values[index] - self.point.values[index]).abs();
            self.linear.is_determined(index) && difference > scatter * self.linear.deviation(index)
        };
        (0..values.len()).any(is_apart)
    }
}

/// Fails where there are no slopes.
pub(super) fn descend(objective: &Objective, mut point: Point, aim: Aim) -> Result<Descent, Obstacle> {
    let mut radius = FIRST_RADIUS;
    let mut last_gain = f64::INFINITY;
    let mut steps = 0;
    loop {
        let linear = Linear::at(objective, &point, aim.order, aim.held)?;
        let stage = Stage::new(objective, &point, &linear, aim);
        let gain = stage.subproblem.step(FIRST_RADIUS).gain.max(0.0);
        let is_at_rounding = stage.is_unseen(gain) && gain >= last_gain;
        let outcome = if gain <= stage.least_gain || is_at_rounding {
            Err(Ending::Converged)
        } else if steps == aim.most_steps {
            Err(Ending::OutOfSteps)
        } else {
            stage.advance(&mut radius)
        };
        match outcome {
            Ok(next) => point = anchored_afresh(objective, next, &linear.sizes),
            Err(ending) => return Ok(Descent { point, linear, gain, ending }),
        }
        last_gain = gain;
        steps += 1;
    }
}

/// Two anchors differ by the solver's error, so a point gets its own before its next short step would need one.
fn anchored_afresh(objective: &Objective, point: Point, sizes: &[f64]) -> Point {
    let anchor = &point.anchor;
    if objective.distance(&anchor.values, &point.values, sizes) <= ANCHOR_REACH / 2.0 {
        return point;
    }
    objective.solve(&point.values, anchor.tolerance, anchor.work_limit()).unwrap_or(point)
}

/// The attempts to leave one point.
struct Stage<'a> {
    objective: &'a Objective<'a>,
    point: &'a Point,
    sizes: &'a [f64],
    subproblem: Subproblem,
    /// That of one residual, with the solver's error.
    variance: f64,
    /// No step is worth taking for less.
    least_gain: f64,
}

impl<'a> Stage<'a> {
    fn new(objective: &'a Objective, point: &'a Point, linear: &'a Linear, aim: Aim) -> Self {
        let room = |index: usize| {
            let domain = objective.domains[index];
            let distance_to = |bound| domain.distance(point.values[index], bound, linear.sizes[index]);
            Interval::new(distance_to(domain.from), distance_to(domain.to))
        };
        let indices = 0..point.values.len();
        let subproblem = Subproblem {
            columns: indices.clone().map(|index| linear.column(index)).collect(),
            targets: linear.targets(),
            rooms: indices.map(room).collect(),
        };
        let variance = objective.variance(point.rss) + point.anchor.error.powi(2);
        let least_gain = aim.closeness.powi(2) * variance + ROUNDING.powi(2);
        Self { objective, point, sizes: &linear.sizes, subproblem, variance, least_gain }
    }

    fn is_unseen(&self, gain: f64) -> bool {
        gain <= UNSEEN_GAIN * self.variance
    }

    /// Shortens the step until it lowers the sum of squares.
    fn advance(&self, radius: &mut f64) -> Result<Point, Ending> {
        let mut obstacle = None;
        loop {
            let step = self.subproblem.step(*radius);
            let length = max_abs(step.distances.iter().copied());
            match self.attempt(&step) {
                Ok(next) if step.gain > 0.0 => {
                    let slack = if self.is_unseen(step.gain) { UNSEEN_GAIN * self.variance } else { 0.0 };
                    let share = (self.point.rss - next.rss + slack) / step.gain;
                    if share > TAKEN {
                        *radius = next_radius(*radius, length, share);
                        return Ok(next);
                    }
                }
                Ok(_) => {}
                Err(met) => obstacle = Some(met),
            }
            *radius = AFTER_REFUSAL * length.min(*radius);
            if *radius < LEAST_RADIUS || (0.0..self.least_gain).contains(&step.gain) {
                return Err(Ending::Stalled(obstacle));
            }
        }
    }

    fn attempt(&self, step: &Step) -> Result<Point, Obstacle> {
        let moved = |index: usize| {
            self.objective.domains[index].moved(
                self.point.values[index],
                step.distances[index],
                self.sizes[index],
            )
        };
        let values: Vec<f64> = (0..step.distances.len()).map(moved).collect();
        self.objective.near(self.point, &values, self.sizes)
    }
}

/// After a step of this length that gave this share of its predicted gain.
fn next_radius(radius: f64, length: f64, share: f64) -> f64 {
    if share < POOR {
        AFTER_POOR * length
    } else if share > GOOD {
        radius.max(2.0 * length).min(GREATEST_RADIUS)
    } else {
        radius
    }
}
