//! Descents from many starts: the given one, and the best of some points spread across the bounds.
//!
//! The points are those of Kronecker's sequence with Roberts' generalised golden ratio. It is the same in every
//! run, and each beginning of it is evenly spread, so it can be cut short where the model is slow to solve.

use super::descent::{Aim, Descent, descend};
use super::difference::Order;
use super::domain::Domain;
use super::objective::Objective;
use super::point::{Obstacle, Point};
use crate::parallel;

/// Empirical: the points that are tried for each parameter, and the descents from the best of them.
const POINTS_FOR_A_PARAMETER: usize = 32;
const DESCENTS_FOR_A_PARAMETER: usize = 4;
/// Empirical: all that is done again with other points, up to so often, while no minimum is convincing and
/// less than this share of the limit on work is spent.
const MOST_ROUNDS: usize = 6;
const WORK_SHARE_FOR_ROUNDS: f64 = 0.03;
/// Empirical: residuals with a greater autocorrelation than this follow a curve.
const CURVED_RESIDUALS: f64 = 0.5;
/// Empirical: the node-steps, part of a second, after which no more points are tried, and no more descents begun.
const WORK_FOR_POINTS: f64 = 3e8;
const WORK_FOR_DESCENTS: f64 = 5e8;
/// Empirical: a point may take this many times the work of the start, and in any case so many node-steps.
const WORK_GROWTH: f64 = 10.0;
const WORK_FOR_A_POINT: f64 = 5e7;
/// The work is counted after each batch, and never within one, so that the threads have no say in what is tried.
const POINTS_IN_A_BATCH: usize = 8;
const DESCENTS_IN_A_BATCH: usize = 4;
/// Empirical: without a bound, the points reach this factor from the start.
const REACH: f64 = 1e4;
/// Derived: the iteration for the golden ratio gains at least a bit each time.
const RATIO_ITERATIONS: usize = 60;

/// Empirical: close enough to tell one minimum from another.
pub(super) const ROUGHLY: Aim = Aim { closeness: 0.03, order: Order::First, most_steps: 50, held: None };

/// The end of each descent. That from `start`, if there is one, comes first.
pub(super) fn explore(objective: &Objective, start: Result<Point, Obstacle>, tolerance: f64) -> Vec<Descent> {
    let work_limit =
        start.as_ref().map_or(WORK_FOR_POINTS, |start| WORK_FOR_A_POINT.max(WORK_GROWTH * start.anchor.work));
    let count = objective.parameters.len();
    let solve =
        |number: usize| objective.solve(&spread_values(objective, number), tolerance, work_limit).ok();
    let descend = |start: Point| descend(objective, start, ROUGHLY).ok();

    let mut start = start.ok();
    let mut ends: Vec<Descent> = Vec::new();
    for round in 0..MOST_ROUNDS {
        let size = POINTS_FOR_A_PARAMETER * count;
        let numbers = (round * size + 1..=(round + 1) * size).collect();
        let mut points = in_batches(objective, numbers, POINTS_IN_A_BATCH, WORK_FOR_POINTS, solve);
        points.sort_by(|a, b| a.rss.total_cmp(&b.rss));
        let starts = start.take().into_iter().chain(points).take(DESCENTS_FOR_A_PARAMETER * count).collect();
        ends.extend(in_batches(objective, starts, DESCENTS_IN_A_BATCH, WORK_FOR_DESCENTS, descend));

        let best = ends.iter().min_by(|a, b| a.point.rss.total_cmp(&b.point.rss));
        let is_dear = objective.spent() > WORK_SHARE_FOR_ROUNDS * objective.options.max_work;
        if is_dear || best.is_some_and(|best| is_convincing(objective, best)) {
            break;
        }
    }
    ends
}

/// A false minimum mostly lies on a plateau, or leaves residuals that follow a curve.
fn is_convincing(objective: &Objective, Descent { point, linear, .. }: &Descent) -> bool {
    let is_within_solver = point.rss.sqrt() <= point.anchor.error;
    let follows_curve = objective.autocorrelation(point) > CURVED_RESIDUALS;
    (0..point.values.len()).all(|index| linear.is_determined(index)) && (is_within_solver || !follows_curve)
}

/// What `run` gives for each item, in order, until `work` is spent.
fn in_batches<T: Send, U: Send>(
    objective: &Objective,
    mut items: Vec<T>,
    size: usize,
    work: f64,
    run: impl Fn(T) -> Option<U> + Sync,
) -> Vec<U> {
    let limit = objective.spent() + work;
    let mut found = Vec::new();
    while !items.is_empty() && objective.spent() < limit {
        let batch = items.drain(..size.min(items.len()));
        found.extend(parallel::map(batch, &run).into_iter().flatten());
    }
    found
}

/// The point of the sequence that has this number.
fn spread_values(objective: &Objective, number: usize) -> Vec<f64> {
    let power = (objective.parameters.len() as f64 + 1.0).recip();
    // The root of φ^(d + 1) = φ + 1.
    let ratio = (0..RATIO_ITERATIONS).fold(2.0, |ratio: f64, _| libm::pow(1.0 + ratio, power));
    let value = |(index, domain): (usize, &Domain)| {
        let share = (0.5 + number as f64 / ratio.powi(index as i32 + 1)).fract();
        placed(*domain, objective.parameters[index].start, share)
    };
    objective.domains.iter().enumerate().map(value).collect()
}

/// The value at a share of the way through a domain.
///
/// One that moves by amounts may still be of any magnitude. Half its points are spread over the decades around
/// its start; the others evenly between its bounds, or over the decades of the other sign.
fn placed(domain: Domain, start: f64, share: f64) -> f64 {
    let Domain { from, to, typical, .. } = domain;
    let among_decades =
        |low: f64, high: f64, share: f64| libm::pow(low, 1.0 - share) * libm::pow(high, share);
    let of_sign = |sign: f64, share: f64| {
        let [least, most] = if sign > 0.0 { [from, to] } else { [-to, -from] };
        let high = most.min(typical * REACH);
        sign * among_decades(least.max(typical.min(high) / REACH), high, share)
    };
    let own_sign = if start < 0.0 || to <= 0.0 { -1.0 } else { 1.0 };
    let value = if domain.is_logarithmic {
        let low = if from > 0.0 { from } else { typical / REACH };
        among_decades(low, if to.is_finite() { to } else { typical * REACH }, share)
    } else if share < 0.5 {
        of_sign(own_sign, 2.0 * share)
    } else if (to - from).is_finite() {
        from + (2.0 * share - 1.0) * (to - from)
    } else {
        of_sign(if from < 0.0 && to > 0.0 { -own_sign } else { own_sign }, 2.0 * share - 1.0)
    };
    value.clamp(from, to)
}
