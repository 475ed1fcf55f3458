//! One end of a profile interval: how far a parameter can go, with the others fitted again, before the fit is
//! significantly worse.
//!
//! That is where `τ = √((RSS − least RSS) / variance)` reaches Student's t (Bates and Watts, 1988).
//! For a linear model `τ` is the distance in standard errors, so it is nearly straight, and the secant finds it fast.

use std::ops::ControlFlow::{self, Break, Continue};

use super::descent::{Aim, Descent, descend};
use super::difference::Order;
use super::doubt::Direction;
use super::objective::Objective;
use super::point::Point;

/// Empirical: the most that one step multiplies the distance by, and the longest first step.
const GREATEST_GROWTH: f64 = 3.0;
const LONGEST_FIRST_STEP: f64 = 1.0;
/// Empirical: a longer step in a logarithm could pass over a better fit.
const LONGEST_STEP: f64 = 1.5;
/// Empirical: an interval is open if it reaches farther than these distances: eight decades, and a million sizes.
const FARTHEST_LOGARITHM: f64 = 18.5;
const FARTHEST_AMOUNT: f64 = 1e6;
/// Empirical: the most values that are tried, and the most of them that cannot be solved.
const MOST_TRIALS: usize = 100;
const MOST_FAILURES: usize = 6;
/// Empirical: the steps that the other parameters may take at each.
const MOST_STEPS: usize = 40;
/// Empirical: a sum of squares this share of the variance below the least shows that to be no minimum.
const REAL_GAIN: f64 = 0.01;

pub(super) enum Reach {
    End(f64),
    /// It runs on to the bound, for ever, or to where the model cannot be solved.
    Open,
    /// On the way there is a better fit.
    Better(Point),
}

pub(super) struct Profile<'a> {
    pub objective: &'a Objective<'a>,
    pub best: &'a Descent,
    pub index: usize,
    pub side: Direction,
    pub student_t: f64,
    /// How closely to find the end, in standard errors.
    pub closeness: f64,
}

/// The best fit with the parameter at some distance from its estimate.
#[derive(Clone)]
struct Station {
    distance: f64,
    /// `τ` less Student's t.
    excess: f64,
    point: Point,
}

impl Profile<'_> {
    pub(super) fn reach(&self) -> Reach {
        match self.bracket() {
            Continue((inner, outer)) => match self.narrow(inner, outer) {
                Continue((inner, outer)) => Reach::End(self.value_at(crossing(&inner, &outer))),
                Break(reach) => reach,
            },
            Break(reach) => reach,
        }
    }

    /// Goes outwards until two stations have the end between them.
    fn bracket(&self) -> ControlFlow<Reach, (Station, Station)> {
        let farthest = self.farthest();
        let mut inner = Station { distance: 0.0, excess: -self.student_t, point: self.best.point.clone() };
        let mut before = inner.clone();
        let mut unsolvable = f64::INFINITY;
        let mut failures = 0;
        let mut distance = (self.student_t * self.deviation()).min(LONGEST_FIRST_STEP).min(farthest);
        let longest_step =
            if self.objective.domains[self.index].is_logarithmic { LONGEST_STEP } else { f64::INFINITY };
        for _ in 0..MOST_TRIALS {
            let Some(station) = self.station(distance, &inner, &before) else {
                failures += 1;
                if failures == MOST_FAILURES {
                    break;
                }
                unsolvable = distance;
                distance = inner.distance.midpoint(distance);
                continue;
            };
            self.review(&station, &inner)?;
            if station.excess > 0.0 {
                return Continue((inner, station));
            }
            if distance >= farthest {
                break;
            }
            let secant = crossing(&inner, &station);
            let longest = (GREATEST_GROWTH * distance)
                .min(distance + longest_step)
                .min(distance.midpoint(unsolvable))
                .min(farthest);
            distance = if secant > distance { secant.min(longest) } else { longest };
            before = std::mem::replace(&mut inner, station);
        }
        Break(Reach::Open)
    }

    /// Brings the two together: by the secant through the last two stations while that gains, and else by halves.
    fn narrow(&self, mut inner: Station, mut outer: Station) -> ControlFlow<Reach, (Station, Station)> {
        let mut last = outer.clone();
        let mut secant = crossing(&inner, &outer);
        for _ in 0..MOST_TRIALS {
            let own_size = self.value_at(inner.distance).abs() / self.size();
            if outer.distance - inner.distance <= self.closeness * self.deviation().min(own_size).min(1.0) {
                break;
            }
            let is_inside = secant > inner.distance && secant < outer.distance;
            let distance = if is_inside { secant } else { inner.distance.midpoint(outer.distance) };
            let Some(station) = self.station(distance, &inner, &outer) else { return Break(Reach::Open) };
            self.review(&station, &last)?;
            let has_gained = station.excess.abs() < inner.excess.abs().min(outer.excess) / 2.0;
            secant = if has_gained { crossing(&last, &station) } else { f64::NAN };
            last = station.clone();
            if station.excess < 0.0 { inner = station } else { outer = station }
        }
        Continue((inner, outer))
    }

    /// Stops at a station that is a better fit, or as good as at the end.
    fn review(&self, station: &Station, before: &Station) -> ControlFlow<Reach> {
        let best = &self.best.point;
        let solver_error = station.point.anchor.error + best.anchor.error;
        if station.point.rss.sqrt() + solver_error < (best.rss - REAL_GAIN * self.variance()).sqrt() {
            return Break(Reach::Better(station.point.clone()));
        }
        if station.excess.abs() > self.closeness {
            return Continue(());
        }
        let has_gained = station.excess.abs() < before.excess.abs() / 2.0;
        Break(Reach::End(self.value_at(if has_gained {
            crossing(before, station)
        } else {
            station.distance
        })))
    }

    /// The standard error, as a distance.
    fn deviation(&self) -> f64 {
        if !self.best.linear.is_determined(self.index) {
            return f64::INFINITY;
        }
        self.best.linear.deviation(self.index) * self.variance().sqrt() / self.size()
    }

    fn variance(&self) -> f64 {
        self.objective.variance(self.best.point.rss)
    }

    fn size(&self) -> f64 {
        self.best.linear.sizes[self.index]
    }

    fn value_at(&self, distance: f64) -> f64 {
        let estimate = self.best.point.values[self.index];
        self.objective.domains[self.index].moved(estimate, self.side.sign() * distance, self.size())
    }

    fn farthest(&self) -> f64 {
        let domain = self.objective.domains[self.index];
        let estimate = self.best.point.values[self.index];
        let to_bound = domain.distance(estimate, domain.bound(self.side), self.size()).abs();
        if !domain.is_logarithmic {
            return to_bound.min(FARTHEST_AMOUNT);
        }
        // An estimate that has drifted out along a plateau has all that way to come back.
        let way_back = self.side.sign() * domain.distance(estimate, domain.typical, self.size());
        to_bound.min(FARTHEST_LOGARITHM + way_back.max(0.0))
    }

    /// The others start on the line through two earlier stations, or else where they were at the first of them.
    fn station(&self, distance: f64, near: &Station, other: &Station) -> Option<Station> {
        let sizes = &self.best.linear.sizes;
        let value = self.value_at(distance);
        let start_at = |mut values: Vec<f64>| {
            values[self.index] = value;
            self.objective.near(&near.point, &values, sizes).ok()
        };
        let start = start_at(self.along_path(distance, near, other))
            .or_else(|| start_at(near.point.values.clone()))?;
        let aim = Aim {
            closeness: self.closeness.sqrt(),
            order: Order::First,
            most_steps: MOST_STEPS,
            held: Some(self.index),
        };
        let Descent { point, .. } = descend(self.objective, start, aim).ok()?;
        let tau = ((point.rss - self.best.point.rss).max(0.0) / self.variance()).sqrt();
        Some(Station { distance, excess: tau - self.student_t, point })
    }

    /// At the estimate itself, the path sets out as the covariance says.
    fn along_path(&self, distance: f64, near: &Station, other: &Station) -> Vec<f64> {
        let linear = &self.best.linear;
        let in_sizes = |index: usize| linear.deviation(index) / linear.sizes[index];
        let value = |index: usize| {
            let domain = self.objective.domains[index];
            let from = near.point.values[index];
            let size = linear.sizes[index];
            let slope = if other.distance == near.distance && !linear.is_determined(self.index) {
                0.0
            } else if other.distance == near.distance {
                self.side.sign() * linear.correlation(self.index, index) * in_sizes(index)
                    / in_sizes(self.index)
            } else {
                domain.distance(from, other.point.values[index], size) / (other.distance - near.distance)
            };
            let change = slope * (distance - near.distance);
            if change.is_finite() { domain.moved(from, change, size) } else { from }
        };
        (0..near.point.values.len()).map(value).collect()
    }
}

/// The distance at which the line through two stations has no excess.
fn crossing(first: &Station, second: &Station) -> f64 {
    second.distance - second.excess * (second.distance - first.distance) / (second.excess - first.excess)
}
