//! The solution in time, by inverting its transform on the Talbot contour:
//!
//! ```text
//! u(t) = level + (1 / 2πi) ∮ exp(s t) v(s) / s ds ≈ level + Re Σ w exp(s t) v(s) / s.
//! ```

use super::common::{ACCURACY, check_places, integrate, unavailable};
use super::grid::Grid;
use super::steady::{Steady, steady, steady_sample};
use super::transform::transform;
use crate::formula::Interval;
use crate::numeric::{Complex, complex_exp, max_difference, reciprocal};
use crate::problem::{Balance, Ends, Place, Problem, Side, Sign};
use crate::solver::SolveError;
use crate::talbot::{CHECK_POINTS, ContourPoint, POINTS, contour};

/// The golden section of a layer, where two contours are compared: no simple mode vanishes there.
const CHECKED_FRACTION: f64 = 0.382;
/// Empirical: what rounding alone leaves between two contours, as a fraction of the size of `u`.
const ROUNDING: f64 = 1e-13;

/// The exact solution of a problem with constant data, good to 1e-9 of the range of `u`.
#[derive(Clone, Debug)]
pub struct Exact<'a> {
    pub(super) problem: &'a Problem,
    /// A typical initial value in each layer.
    pub(super) levels: Vec<f64>,
}

/// The solution at one time, at every cut of a grid.
struct Inverse {
    values: Vec<f64>,
    flows: Ends<f64>,
    /// Less the content of the levels.
    content: f64,
    baths: Ends<f64>,
}

impl<'a> Exact<'a> {
    /// Prepares the exact solution.
    ///
    /// # Errors
    /// If the problem [has none](Problem::has_exact_solution).
    pub fn new(problem: &'a Problem) -> Result<Self, SolveError> {
        if !problem.has_exact_solution() {
            return Err(unavailable(
                "is known only for constant ends and properties, and sources that depend on x at most",
            ));
        }
        let level = |index: usize| {
            if problem.flow == 0.0 {
                problem.initial_value(index, problem.layers[index].thickness / 2.0)
            } else {
                0.0
            }
        };
        Ok(Self { problem, levels: (0..problem.layers.len()).map(level).collect() })
    }

    /// The exact solution, if there is one and a second contour confirms it at all of `times`.
    pub(crate) fn confirmed_at(problem: &'a Problem, times: &[f64]) -> Result<Option<Self>, SolveError> {
        let Ok(exact) = Self::new(problem) else { return Ok(None) };
        for &time in times.iter().filter(|&&time| time > 0.0) {
            match exact.check_accuracy(time) {
                Ok(()) => {}
                Err(SolveError::NoExactSolution(_)) => return Ok(None),
                // The transform can overflow on the contour while the solution stays modest.
                Err(SolveError::OutOfRange) if problem.is_far_from_normal() => return Ok(None),
                Err(error) => return Err(error),
            }
        }
        Ok(Some(exact))
    }

    /// `u` at `places`. At time 0 that is the initial data, with fixed ends holding their values.
    /// An infinite time gives the steady state.
    ///
    /// # Errors
    /// If the time is negative, or the stated accuracy cannot be had.
    pub fn values(&self, time: f64, places: &[Place]) -> Result<Vec<f64>, SolveError> {
        check_places(self.problem, places)?;
        Sign::NotNegative.check("time", finite_or_latest(time))?;
        if time == 0.0 {
            return Ok(self.problem.initial_values(places));
        }
        self.check_accuracy(time)?;
        let (values, _) = self.sample(time, places)?;
        Ok(values)
    }

    /// The end fluxes and the content at a positive time.
    ///
    /// # Errors
    /// If the time is not positive, or the stated accuracy cannot be had.
    pub fn balance(&self, time: f64) -> Result<Balance, SolveError> {
        Sign::Positive.check("time", finite_or_latest(time))?;
        self.check_accuracy(time)?;
        let (_, balance) = self.sample(time, &[])?;
        Ok(balance)
    }

    /// The steady values.
    ///
    /// # Errors
    /// If they leave the range of floating point.
    pub fn steady(&self) -> Result<Steady, SolveError> {
        steady(self)
    }

    /// Values and balance at a positive time, without the second contour's check.
    pub(crate) fn sample(&self, time: f64, places: &[Place]) -> Result<(Vec<f64>, Balance), SolveError> {
        if time == f64::INFINITY {
            return steady_sample(self, places);
        }
        let problem = self.problem;
        let grid = self.grid(time, &[POINTS], places)?;
        let inverse = self.invert(&grid, time, POINTS)?;
        let mut values = Vec::with_capacity(places.len());
        for (place, cut) in places.iter().zip(grid.indices(places)) {
            values.push(problem.fixed_value(place.layer, place.offset).unwrap_or(inverse.values[cut]));
        }
        let content = inverse.content + integrate(problem, |layer, _| self.levels[layer]);
        let reservoirs =
            problem.reservoirs(|side| inverse.baths[side] + self.levels[problem.end_layer(side)]);
        Ok((values, Balance::new(problem.end_fluxes(inverse.flows, time), content, reservoirs)))
    }

    /// Compares two contours at the ends of every layer and at one point inside it.
    pub(super) fn check_accuracy(&self, time: f64) -> Result<(), SolveError> {
        if time == f64::INFINITY {
            return steady_sample(self, &[]).map(drop);
        }
        let problem = self.problem;
        let place_inside =
            |index: usize| problem.place(index, CHECKED_FRACTION * problem.layers[index].thickness);
        let inside: Vec<Place> = (0..problem.layers.len()).map(place_inside).collect();
        let grid = self.grid(time, &[POINTS, CHECK_POINTS], &inside)?;
        let first = self.invert(&grid, time, POINTS)?.values;
        let second = self.invert(&grid, time, CHECK_POINTS)?.values;

        let initial = grid.cuts().map(|(layer, offset)| problem.initial_value(layer, offset));
        let range = Interval::around(first.iter().copied().chain(initial));
        if max_difference(&first, &second) <= ACCURACY * range.width() + ROUNDING * range.magnitude() {
            Ok(())
        } else {
            Err(unavailable("cannot be computed to 1e-9 of its range for this problem"))
        }
    }

    /// A grid for contours with each of these numbers of points.
    fn grid(&self, time: f64, contours: &[usize], places: &[Place]) -> Result<Grid, SolveError> {
        let points = contours.iter().flat_map(|&points| contour(time, points));
        let frequencies: Vec<Complex> = points.map(|point| point.z).collect();
        Grid::new(self.problem, &frequencies, places)
    }

    fn invert(&self, grid: &Grid, time: f64, points: usize) -> Result<Inverse, SolveError> {
        let mut sum = Inverse {
            values: vec![0.0; grid.cut_count()],
            flows: Ends::default(),
            content: 0.0,
            baths: Ends::default(),
        };
        for ContourPoint { z: s, weight } in contour(time, points) {
            let term = transform(self.problem, grid, &self.levels, s);
            let weight = weight * complex_exp(s * time) * reciprocal(s);
            for (total, value) in sum.values.iter_mut().zip(term.values) {
                *total += (weight * value).re;
            }
            for side in Side::BOTH {
                sum.flows[side] += (weight * term.flows[side]).re;
                sum.baths[side] += (weight * term.baths[side]).re;
            }
            sum.content += (weight * term.content).re;
        }
        for (value, (layer, _)) in sum.values.iter_mut().zip(grid.cuts()) {
            *value += self.levels[layer];
        }
        let is_finite =
            sum.values.iter().chain(sum.flows.iter()).chain([&sum.content]).all(|value| value.is_finite());
        if is_finite { Ok(sum) } else { Err(SolveError::OutOfRange) }
    }
}

/// A time as its sign is checked: infinity is allowed.
fn finite_or_latest(time: f64) -> f64 {
    if time == f64::INFINITY { f64::MAX } else { time }
}
