//! The solution in time, by inverting its transform on a Talbot contour.

use super::grid::Grid;
use super::transform::transform;
use super::{ACCURACY, check_places, integrate, unavailable};
use crate::numeric::{Complex, complex_exp, extent, max_abs, reciprocal};
use crate::problem::{Balance, Ends, Place, Problem, Sign};
use crate::solver::SolveError;
use crate::talbot::{ContourPoint, contour};

const NODES: usize = 14;
/// A second contour, whose errors are unrelated to those of the first.
const CHECK_NODES: usize = 16;

/// The exact solution of a problem with constant data, good to 1e-9 of the range of `u`.
#[derive(Clone, Debug)]
pub struct Exact<'a> {
    pub(super) problem: &'a Problem,
    /// A typical initial value in each layer.
    levels: Vec<f64>,
}

/// The solution at one time, at every cut of a grid.
struct Inverse {
    values: Vec<f64>,
    flows: [f64; 2],
    content: f64,
}

impl<'a> Exact<'a> {
    /// Prepares the exact solution.
    ///
    /// # Errors
    /// If an end depends on `t`, or a source on `t` or `u`.
    pub fn new(problem: &'a Problem) -> Result<Self, SolveError> {
        if !problem.has_exact_solution() {
            return Err(unavailable("is known only for constant ends, and sources that depend on x at most"));
        }
        let middle = |(index, layer): (usize, &crate::problem::Layer)| {
            problem.initial_value(index, layer.thickness / 2.0)
        };
        Ok(Self { problem, levels: problem.layers.iter().enumerate().map(middle).collect() })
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
    ///
    /// # Errors
    /// If the time is negative, or the stated accuracy cannot be had.
    pub fn values(&self, time: f64, places: &[Place]) -> Result<Vec<f64>, SolveError> {
        check_places(self.problem, places)?;
        if Sign::NotNegative.check("time", time)? == 0.0 {
            return Ok(places
                .iter()
                .map(|place| self.problem.initial_value(place.layer, place.offset))
                .collect());
        }
        self.check_accuracy(time)?;
        Ok(self.sample(time, places)?.0)
    }

    /// The end fluxes and the content at a positive time.
    ///
    /// # Errors
    /// If the time is not positive, or the stated accuracy cannot be had.
    pub fn balance(&self, time: f64) -> Result<Balance, SolveError> {
        self.check_accuracy(Sign::Positive.check("time", time)?)?;
        Ok(self.sample(time, &[])?.1)
    }

    /// Values and balance at a positive time, without the second contour's check.
    pub(crate) fn sample(&self, time: f64, places: &[Place]) -> Result<(Vec<f64>, Balance), SolveError> {
        let problem = self.problem;
        let grid = self.grid(time, &[NODES], places)?;
        let Inverse { values, flows, content } = self.invert(&grid, time, NODES)?;
        let mut values: Vec<f64> = grid.indices(places).into_iter().map(|index| values[index]).collect();
        for (value, place) in values.iter_mut().zip(places) {
            *value = problem.fixed_value(place.layer, place.offset).unwrap_or(*value);
        }
        let fluxes = problem.end_fluxes(Ends { left: flows[0], right: flows[1] }, time);
        let content = content + integrate(problem, |layer, _| self.levels[layer]);
        Ok((values, Balance::new(fluxes, content)))
    }

    /// Compares two contours at the ends of every layer and at one point inside it.
    fn check_accuracy(&self, time: f64) -> Result<(), SolveError> {
        let layers = self.problem.layers.iter().enumerate();
        let inside: Vec<Place> =
            layers.map(|(index, layer)| self.problem.place(index, 0.382 * layer.thickness)).collect();
        let grid = self.grid(time, &[NODES, CHECK_NODES], &inside)?;
        let (first, second) =
            (self.invert(&grid, time, NODES)?.values, self.invert(&grid, time, CHECK_NODES)?.values);
        let cuts =
            grid.0.iter().enumerate().flat_map(|(layer, cuts)| cuts.iter().map(move |&cut| (layer, cut)));
        let initial = cuts.map(|(layer, offset)| self.problem.initial_value(layer, offset));
        let (low, high) = extent(first.iter().copied().chain(initial));
        let allowed = ACCURACY * (high - low) + 1e-13 * max_abs([low, high]);
        if max_abs(first.iter().zip(&second).map(|(a, b)| a - b)) <= allowed {
            Ok(())
        } else {
            Err(unavailable("cannot be computed to 1e-9 of its range for this problem"))
        }
    }

    fn grid(&self, time: f64, contours: &[usize], places: &[Place]) -> Result<Grid, SolveError> {
        let frequencies: Vec<Complex> =
            contours.iter().flat_map(|&nodes| contour(time, nodes)).map(|point| point.z).collect();
        Grid::new(self.problem, &frequencies, places)
    }

    fn invert(&self, grid: &Grid, time: f64, nodes: usize) -> Result<Inverse, SolveError> {
        let mut sum =
            Inverse { values: vec![0.0; grid.0.iter().map(Vec::len).sum()], flows: [0.0; 2], content: 0.0 };
        for ContourPoint { z: s, weight } in contour(time, nodes) {
            let (term, weight) = (
                transform(self.problem, grid, &self.levels, s),
                weight * complex_exp(s * time) * reciprocal(s),
            );
            let totals = sum.values.iter_mut().chain(&mut sum.flows).chain([&mut sum.content]);
            let terms = term.values.into_iter().chain(term.flows).chain([term.content]);
            totals.zip(terms).for_each(|(total, term)| *total += (weight * term).re);
        }
        let levels =
            grid.0.iter().zip(&self.levels).flat_map(|(cuts, level)| std::iter::repeat_n(level, cuts.len()));
        sum.values.iter_mut().zip(levels).for_each(|(value, level)| *value += level);
        let is_finite =
            sum.values.iter().chain(&sum.flows).chain([&sum.content]).all(|value| value.is_finite());
        if is_finite { Ok(sum) } else { Err(SolveError::OutOfRange) }
    }
}
