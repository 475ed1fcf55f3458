//! The model's linear form at a point: which directions the data determine, and how well.
//!
//! The Jacobian's columns are scaled to a norm of 1 and decomposed. A direction whose singular value is within the
//! error of the slopes changes nothing that was measured, and is left out of every step and variance.

use super::difference::{Order, Slope, Stencil, relative_step, slope};
use super::objective::Objective;
use super::point::{Obstacle, Point};
use super::svd::{Term, decompose, dot};
use crate::numeric::euclidean_norm;
use crate::parallel;

/// Empirical: the relative error of a slope is at most this many times the square of its relative step.
const SLOPE_ERROR_GAIN: f64 = 10.0;
/// Empirical: no singular value below this counts, whatever the slopes. It is a correlation within 1e-12 of 1.
const LEAST_SINGULAR_VALUE: f64 = 1e-6;
/// Empirical: a parameter takes part in the directions that are left out if it has more than this share of them.
const LEAST_PART: f64 = 1e-4;

pub(super) struct Linear {
    /// The change in each parameter that counts as a distance of 1.
    pub sizes: Vec<f64>,
    /// `None` for a parameter that is held.
    pub stencils: Vec<Option<Stencil>>,
    /// The norm of each column, for a unit change in its parameter.
    norms: Vec<f64>,
    kept: Vec<Determined>,
    left_out: Vec<Vec<f64>>,
}

/// A direction that the data determine.
struct Determined {
    sigma: f64,
    direction: Vec<f64>,
    /// The part of the residuals that a move along it can remove.
    target: f64,
}

impl Linear {
    /// The parameter with the index `held` does not move.
    pub(super) fn at(
        objective: &Objective,
        point: &Point,
        order: Order,
        held: Option<usize>,
    ) -> Result<Self, Obstacle> {
        let slope_of =
            |index: usize| (Some(index) != held).then(|| slope(objective, point, index, order)).transpose();
        let slopes: Vec<Result<Option<Slope>, Obstacle>> = parallel::map(0..point.values.len(), slope_of);

        let scatter = objective.variance(point.rss).sqrt();
        let mut linear = Self {
            sizes: Vec::new(),
            stencils: Vec::new(),
            norms: Vec::new(),
            kept: Vec::new(),
            left_out: Vec::new(),
        };
        let mut columns = Vec::new();
        for ((slope, domain), value) in slopes.into_iter().zip(&objective.domains).zip(&point.values) {
            let (column, stencil) = slope?.map(|slope| (slope.column, slope.stencil)).unzip();
            let column = column.unwrap_or_else(|| vec![0.0; objective.point_count()]);
            let norm = euclidean_norm(&column);
            // Near zero, a parameter's own size says nothing of how far it may go.
            let least_size = if domain.is_logarithmic { 0.0 } else { (scatter / norm).min(domain.typical) };
            linear.sizes.push(value.abs().max(least_size).max(f64::MIN_POSITIVE));
            linear.stencils.push(stencil);
            linear.norms.push(norm);
            columns.push(column.iter().map(|slope| if norm > 0.0 { slope / norm } else { 0.0 }).collect());
        }

        let slope_error = SLOPE_ERROR_GAIN * relative_step(&point.anchor).powi(2);
        let residuals = objective.residuals(&point.model);
        for Term { sigma, image, direction } in decompose(columns) {
            if sigma > slope_error.max(LEAST_SINGULAR_VALUE) {
                linear.kept.push(Determined { sigma, direction, target: dot(&image, &residuals) / sigma });
            } else {
                linear.left_out.push(direction);
            }
        }
        Ok(linear)
    }

    /// What a distance of 1 in one parameter does along each determined direction.
    pub(super) fn column(&self, index: usize) -> Vec<f64> {
        let scale = self.norms[index] * self.sizes[index];
        self.kept.iter().map(|kept| kept.sigma * kept.direction[index] * scale).collect()
    }

    /// The residuals along those directions.
    pub(super) fn targets(&self) -> Vec<f64> {
        self.kept.iter().map(|kept| kept.target).collect()
    }

    /// A row of a square root of `(JᵀJ)⁻¹`. The product of two is the covariance for residuals of unit variance.
    pub(super) fn spread_of(&self, index: usize) -> Vec<f64> {
        let norm = self.norms[index];
        self.kept
            .iter()
            .map(|kept| if norm > 0.0 { kept.direction[index] / kept.sigma / norm } else { 0.0 })
            .collect()
    }

    /// The standard error of one parameter, for residuals of unit variance.
    pub(super) fn deviation(&self, index: usize) -> f64 {
        euclidean_norm(&self.spread_of(index))
    }

    pub(super) fn correlation(&self, first: usize, second: usize) -> f64 {
        let [first, second] = [first, second].map(|index| -> Vec<f64> {
            let deviation = self.deviation(index);
            self.spread_of(index).iter().map(|spread| spread / deviation).collect()
        });
        dot(&first, &second).clamp(-1.0, 1.0)
    }

    pub(super) fn has_influence(&self, index: usize) -> bool {
        self.norms[index] > 0.0
    }

    /// Whether two parameters can move together without changing the model.
    pub(super) fn are_entangled(&self, first: usize, second: usize) -> bool {
        self.left_out.iter().map(|direction| direction[first] * direction[second]).sum::<f64>().abs()
            > LEAST_PART
    }

    pub(super) fn is_determined(&self, index: usize) -> bool {
        !self.are_entangled(index, index)
    }
}
