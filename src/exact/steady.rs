//! Where the solution ends up, and how long it takes to get there.

use super::grid::Grid;
use super::transform::{Transform, transform};
use super::{Exact, initial_content, integrate};
use crate::numeric::{Complex, bisect};
use crate::problem::{Balance, Coupling, Ends, Side};
use crate::solver::SolveError;

/// A sum this small against its terms is zero but for rounding.
const CANCELLED: f64 = 64.0 * f64::EPSILON;

/// The long-time behaviour, free of mesh error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Steady {
    /// The final fluxes and content; `None` if the content grows or falls for ever.
    pub balance: Option<Balance>,
    /// The time in which the slowest decaying mode falls by a factor of `e`.
    pub decay_time: f64,
    /// The total outflow on the right tends to `flux_right × (t − lag_time)`; `None` without one.
    pub lag_time: Option<f64>,
}

impl Exact<'_> {
    /// The steady values.
    ///
    /// # Errors
    /// If they leave the range of floating point.
    pub fn steady(&self) -> Result<Steady, SolveError> {
        let rate = self.slowest_rate()?;
        let balance = if self.problem.has_zero_eigenvalue() {
            self.floating_balance()
        } else {
            Some(self.anchored_balance()?)
        };
        let lag_time = match balance.filter(|balance| balance.flux_right != 0.0) {
            None => None,
            Some(_) if self.problem.ends.right.coupling == Coupling::Flux => Some(0.0),
            Some(_) => {
                // The lag is a derivative at s = 0, which a tiny imaginary step gives to full precision.
                let step = 1e-10 * rate;
                let outflow = self.transform_at(Complex::new(0.0, step))?.flows[1];
                Some(-outflow.im / step / outflow.re + 0.0)
            }
        };
        let numbers = balance.iter().flat_map(|b| [b.flux_left, b.flux_right, b.content]).chain(lag_time);
        if numbers.chain([rate.recip()]).all(f64::is_finite) {
            Ok(Steady { balance, decay_time: rate.recip(), lag_time })
        } else {
            Err(SolveError::OutOfRange)
        }
    }

    /// The level of the right end, or else of the left: a stack at rest there then has no flux at all.
    fn resting_level(&self) -> f64 {
        self.problem.ends.iter().rfind(|end| end.coupling != Coupling::Flux).map_or(0.0, |end| end.drive(0.0))
    }

    fn transform_at(&self, s: Complex) -> Result<Transform, SolveError> {
        let levels = vec![self.resting_level(); self.problem.layers.len()];
        Ok(transform(self.problem, &Grid::new(self.problem, &[s], &[])?, &levels, s))
    }

    fn anchored_balance(&self) -> Result<Balance, SolveError> {
        let Transform { flows, content, flow_scale, .. } = self.transform_at(Complex::ZERO)?;
        let flows = flows.map(|flow| if flow.re.abs() <= CANCELLED * flow_scale { 0.0 } else { flow.re });
        let fluxes = self.problem.end_fluxes(Ends { left: flows[0], right: flows[1] }, 0.0);
        let level = self.resting_level();
        Ok(Balance::new(fluxes, content.re + integrate(self.problem, |_, _| level)))
    }

    /// With a flux at both ends and no decay, a steady state needs the gains to add up to nothing.
    fn floating_balance(&self) -> Option<Balance> {
        let problem = self.problem;
        let source = |layer: usize, x: f64| problem.layers[layer].source.eval(x, 0.0, 0.0);
        let inflows = Side::BOTH.map(|side| problem.end_area(side) * problem.ends[side].drive(0.0));
        let net = inflows[0] + inflows[1] + integrate(problem, source);
        let gross =
            inflows[0].abs() + inflows[1].abs() + integrate(problem, |layer, x| source(layer, x).abs());
        let fluxes = problem.end_fluxes(Ends::default(), 0.0);
        (net.abs() <= CANCELLED * gross).then(|| Balance::new(fluxes, initial_content(problem)))
    }

    /// The least positive decay rate. Counting the modes below a rate cannot miss one of a close pair.
    fn slowest_rate(&self) -> Result<f64, SolveError> {
        // Any one layer alone, held at its ends, has two modes slower than this.
        let layers = self.problem.layers.iter();
        let bound = layers
            .map(|layer| layer.decay + layer.diffusivity * (7.0 / layer.thickness).powi(2))
            .fold(f64::MAX, f64::min);
        let resting_modes = usize::from(self.problem.has_zero_eigenvalue());
        self.transform_at((-bound).into())?;
        let is_past =
            |rate: f64| self.transform_at((-rate).into()).is_ok_and(|at| at.slower_modes > resting_modes);
        Ok(bisect(bound, is_past))
    }
}
