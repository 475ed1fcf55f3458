//! What kind of problem it is, and so which methods apply.

use super::boundary::Boundary;
use super::geometry::Geometry;
use super::layer::Layer;
use super::stack::Problem;
use crate::formula::{Formula, Polyline, Variable};

/// Derived: up to this spread of the partitions, a contour good to 2e-12 in every mode is good to 2e-11 in `u`.
const HARMLESS_SPREAD: f64 = 10.0;
/// Empirical: the transform takes a stretch for every two units of the Peclet number, so beyond this it is too slow.
const GREATEST_EXACT_PECLET: f64 = 2e4;

impl Problem {
    /// Whether the equations are linear in `u`, with a matrix that does not change. Any property, source or
    /// end that uses `u` counts as nonlinear, and so does a transfer coefficient that changes.
    pub fn is_linear(&self) -> bool {
        !self.source_uses(Variable::U) && self.end_laws().next().is_none() && !self.has_nonlinear_transport()
    }

    /// Whether neither an end nor a source depends on `t`.
    pub fn is_autonomous(&self) -> bool {
        self.has_constant_ends()
            && !self.source_uses(Variable::T)
            && !self.end_laws().any(|law| law.uses(Variable::T))
    }

    /// Whether the Laplace transform can be solved layer by layer, as [`Exact`](crate::exact::Exact) does.
    pub fn has_exact_solution(&self) -> bool {
        self.is_sum_of_modes()
            && self.layers.iter().all(|layer| layer.varying.is_none())
            && self.peclet_number() <= GREATEST_EXACT_PECLET
            && !self.starts_steady()
    }

    /// Whether its initial data are a computed steady state.
    pub(crate) fn starts_steady(&self) -> bool {
        self.start_error > 0.0
    }

    /// Whether its solution is made of modes that do not grow, which a contour can add up.
    pub(crate) fn is_sum_of_modes(&self) -> bool {
        self.is_linear() && self.is_autonomous() && !self.has_open_inlet()
    }

    /// Whether a flow enters with whatever value the end has, which lets modes grow.
    pub(crate) fn has_open_inlet(&self) -> bool {
        self.ends.iter().any(|end| end.uptake() < 0.0)
    }

    pub(crate) fn has_properties_in_u(&self) -> bool {
        self.layers.iter().any(Layer::has_properties_in_u)
    }

    /// Whether what the cells store, or pass to one another, is not a constant matrix times their values.
    pub(crate) fn has_nonlinear_transport(&self) -> bool {
        self.has_properties_in_u()
            || self.ends.iter().any(|end| end.bath().is_some() && end.changing_transfer.is_some())
    }

    /// Whether the drives are constant. The laws may still change.
    pub(crate) fn has_constant_ends(&self) -> bool {
        self.ends.iter().all(|end| end.signal.constant().is_some())
    }

    /// The formulas at the ends that may use `u`.
    pub(crate) fn end_laws(&self) -> impl Iterator<Item = &Formula> {
        self.ends.iter().flat_map(Boundary::laws)
    }

    /// Whether a source or an end's law may jump as `u` passes a threshold.
    pub(crate) fn has_gain_jumping_with_u(&self) -> bool {
        let sources = self.layers.iter().map(|layer| &layer.source);
        sources.chain(self.end_laws()).any(Formula::jumps_with_u)
    }

    /// Whether its content and its time scales mean anything.
    pub(crate) fn has_capacities(&self) -> bool {
        self.layers.iter().all(|layer| !layer.lacks_capacity)
    }

    pub(crate) fn has_reservoir(&self) -> bool {
        self.ends.iter().any(|end| end.bath().is_some())
    }

    /// The measured values against time that the ends and the sources use, each once.
    pub(crate) fn series(&self) -> Vec<&Polyline> {
        let at_ends = self.ends.iter().flat_map(|end| end.signal.series());
        let formulas = self.layers.iter().map(|layer| &layer.source).chain(self.end_laws());
        let mut distinct = Vec::new();
        for series in at_ends.chain(formulas.flat_map(Formula::series)) {
            if !distinct.contains(&series) {
                distinct.push(series);
            }
        }
        distinct
    }

    fn source_uses(&self, variable: Variable) -> bool {
        self.layers.iter().any(|layer| layer.source.uses(variable))
    }

    /// Whether the assembled rows keep what they hold: no end takes any of it away, and nothing decays.
    pub(crate) fn has_zero_eigenvalue(&self) -> bool {
        self.ends.iter().all(Boundary::is_neutral) && self.layers.iter().all(|layer| layer.decay == 0.0)
    }

    pub(crate) fn is_solid(&self) -> bool {
        self.geometry != Geometry::Slab && self.edges[0] == 0.0
    }

    /// `|w| L / γ`, summed over the layers.
    pub(crate) fn peclet_number(&self) -> f64 {
        if self.flow == 0.0 { 0.0 } else { self.flow.abs() * self.resistance() }
    }

    /// The greatest product of the partitions up to a layer, over the least; and `exp(Pe / 2)` for a flow.
    ///
    /// Scaled by such factors, `u` obeys a symmetric problem. So an error that is small in every mode
    /// can be larger in `u` by this much.
    pub(crate) fn mode_spread(&self) -> f64 {
        let mut product = 1.0_f64;
        let mut least = product;
        let mut greatest = product;
        for interface in &self.interfaces {
            product *= interface.partition;
            least = least.min(product);
            greatest = greatest.max(product);
        }
        greatest / least * libm::exp(self.peclet_number() / 2.0)
    }

    /// Whether the modes are so far from orthogonal that a contour must be checked on `u` itself.
    pub(crate) fn is_far_from_normal(&self) -> bool {
        // Where a conductivity is graded, its typical value says too little of the Peclet number.
        let is_unknown = self.flow != 0.0 && self.layers.iter().any(|layer| layer.varying.is_some());
        is_unknown || self.mode_spread() > HARMLESS_SPREAD
    }
}
