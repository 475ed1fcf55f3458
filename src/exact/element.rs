//! The exact response of one [`Stretch`] at one frequency.
//!
//! A short stretch uses power series, which stay accurate as `μ` goes to zero. A long one uses the
//! waves that decay from its two ends, which cannot overflow.

use super::series::PowerSeries;
use super::shell::Shell;
use super::stretch::{Shares, Stretch};
use super::waves::Waves;
use crate::numeric::Complex;
use crate::problem::Geometry;
use crate::quadrature::{GAUSS, POINTS};

/// Empirical: the power series is used up to this `|μ| × width`, where its terms do not yet cancel.
pub(super) const SERIES_REACH: f64 = 2.0;
/// A stretch that was cut to the reach still counts as within it after rounding.
const REACH_SLACK: f64 = 1.01;

#[derive(Clone, Debug)]
pub(super) struct Element {
    /// The flow between the ends for a unit value at the left one, and unit conductivity.
    pub conductance: Complex,
    /// The shares of a unit load.
    pub volumes: Shares,
    shapes: Shapes,
}

/// What it takes to integrate a load that is not uniform.
#[derive(Clone, Debug)]
enum Shapes {
    /// The load is uniform.
    Unneeded,
    /// Their values at the Gauss points, times the weights.
    Sampled(Box<[Shares; POINTS]>),
    Waves(Waves),
}

impl Shapes {
    fn sampled(are_needed: bool, samples: impl FnOnce() -> [Shares; POINTS]) -> Self {
        if are_needed { Self::Sampled(Box::new(samples())) } else { Self::Unneeded }
    }
}

impl Element {
    /// `has_formula` says whether the load may vary along the stretch.
    pub(super) fn new(stretch: Stretch, mu_squared: Complex, has_formula: bool) -> Self {
        let q = mu_squared * (stretch.width * stretch.width);
        if q.norm_sqr() > (REACH_SLACK * SERIES_REACH).powi(4) {
            let waves = Waves::new(stretch, mu_squared);
            Self { conductance: waves.conductance, volumes: waves.volumes, shapes: Shapes::Waves(waves) }
        } else if stretch.geometry == Geometry::Sphere {
            let shell = Shell::new(stretch, q);
            let shapes = Shapes::sampled(has_formula, || shell.samples());
            Self { conductance: shell.conductance(), volumes: shell.volumes(), shapes }
        } else {
            let series = PowerSeries::new(stretch, q);
            let shapes = Shapes::sampled(has_formula, || series.samples());
            Self { conductance: series.conductance(), volumes: series.volumes(), shapes }
        }
    }

    /// The shares of `load`, a function of the distance from the left end that is smooth here.
    pub(super) fn shares(&self, width: f64, load: impl Fn(f64) -> Complex) -> Shares {
        match &self.shapes {
            Shapes::Unneeded => self.volumes.times(load(width / 2.0)),
            Shapes::Sampled(samples) => {
                let mut sum = Shares::default();
                for (&(position, _), sample) in GAUSS.iter().zip(samples.iter()) {
                    sum = sum + sample.times(load(position * width));
                }
                sum
            }
            Shapes::Waves(waves) => waves.shares(load),
        }
    }
}
