//! The validated physics: layers, the interfaces between them, and the two ends.
//!
//! In each layer `∂u/∂t = D ∇²u − k u + s`. The flux is `q = −γ ∂u/∂x` and the capacity `C = γ/D`.

mod builder;
mod end;
mod geometry;
mod layer;
mod signal;

pub(crate) use builder::Part;
pub use builder::ProblemBuilder;
pub use end::End;
pub(crate) use end::{Boundary, Coupling};
pub use geometry::Geometry;
pub use layer::{Interface, Layer};
pub use signal::{Series, Signal};

use crate::formula::Variable;
use crate::text::significant;

/// Why a problem, or a request made of it, is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ProblemError(pub(crate) String);

/// A diffusion problem that has passed validation.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) geometry: Geometry,
    pub(crate) layers: Vec<Layer>,
    pub(crate) interfaces: Vec<Interface>,
    /// Where each layer starts, and last where the stack ends.
    pub(crate) edges: Vec<f64>,
    /// The left end, then the right. The centre of a solid body counts as a sealed end.
    pub(crate) ends: [Boundary; 2],
}

/// A place in one layer. An interface is two places, one on each side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub(crate) layer: usize,
    /// Measured from the layer's own left edge, which keeps thin layers far from the origin exact.
    pub(crate) offset: f64,
    pub(crate) x: f64,
}

impl Place {
    /// The index of the layer, from 0.
    pub fn layer(&self) -> usize {
        self.layer
    }

    /// The position, or the radius.
    pub fn x(&self) -> f64 {
        self.x
    }
}

/// What crosses the ends of the stack, and what it holds, at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// Flux for unit area at the left end, positive to the right.
    pub flux_left: f64,
    /// Flux for unit area at the right end, positive to the right.
    pub flux_right: f64,
    /// `∫ C u dV` over the stack.
    pub content: f64,
}

impl Problem {
    /// Starts describing a problem; see the [crate example](crate).
    pub fn builder() -> ProblemBuilder {
        ProblemBuilder::default()
    }

    /// The places at position `x`: two on an interface, to within rounding, and otherwise one.
    ///
    /// # Errors
    /// If `x` lies outside the stack.
    pub fn locate(&self, x: f64) -> Result<Vec<Place>, ProblemError> {
        let (start, end) = (self.edges[0], self.edges[self.layers.len()]);
        let rounding = 64.0 * f64::EPSILON * start.abs().max(end.abs());
        let after = self.edges.partition_point(|&edge| edge < x).min(self.layers.len());
        let before = after.saturating_sub(1);
        let edge = if x - self.edges[before] < self.edges[after] - x { before } else { after };
        let place = |layer, offset| Place { layer, offset, x };

        if (x - self.edges[edge]).abs() <= rounding {
            let left = edge.checked_sub(1).map(|layer| place(layer, self.layers[layer].thickness));
            Ok(left.into_iter().chain((edge < self.layers.len()).then(|| place(edge, 0.0))).collect())
        } else if start < x && x < end {
            Ok(vec![place(before, (x - self.edges[before]).min(self.layers[before].thickness))])
        } else {
            let [x, start, end] = [x, start, end].map(|value| significant(value, 12));
            Err(ProblemError(format!("{x} is outside the stack; choose a position from {start} to {end}")))
        }
    }

    /// Whether ends and sources are the same at all times and for any `u`.
    pub(crate) fn has_constant_data(&self) -> bool {
        self.ends.iter().all(|end| end.signal.constant().is_some())
            && !self.source_uses(Variable::T)
            && !self.source_uses(Variable::U)
    }

    pub(crate) fn source_uses(&self, variable: Variable) -> bool {
        self.layers.iter().any(|layer| layer.source.uses(variable))
    }

    /// Whether nothing pulls `u` towards any level: both ends carry a flux, and nothing decays.
    pub(crate) fn floats(&self) -> bool {
        self.ends.iter().all(|end| end.coupling == Coupling::Flux)
            && self.layers.iter().all(|layer| layer.decay == 0.0)
    }

    /// The greatest product of the partitions up to a layer, over the least.
    ///
    /// Scaled by that product, `u` obeys a problem without partitions. So an error that is small
    /// in every mode can be larger in `u` by this factor.
    pub(crate) fn partition_spread(&self) -> f64 {
        let mut product = 1.0_f64;
        let mut least = product;
        let mut greatest = product;
        for interface in &self.interfaces {
            product *= interface.partition;
            least = least.min(product);
            greatest = greatest.max(product);
        }
        greatest / least
    }

    /// Whether the modes are so far from orthogonal that a contour must be checked on `u` itself.
    pub(crate) fn is_far_from_normal(&self) -> bool {
        /// Derived: a contour good to 2e-12 in every mode is then good to 2e-11 in `u`.
        const HARMLESS_SPREAD: f64 = 10.0;
        self.partition_spread() > HARMLESS_SPREAD
    }

    /// The same problem without sources or drives: the one that errors obey.
    pub(crate) fn undriven(&self) -> Self {
        let mut free = self.clone();
        free.layers.iter_mut().for_each(|layer| layer.source = 0.0.into());
        free.ends.iter_mut().for_each(|end| end.signal = 0.0.into());
        free
    }

    pub(crate) fn is_solid(&self) -> bool {
        self.geometry != Geometry::Slab && self.edges[0] == 0.0
    }

    /// The areas of the two ends.
    pub(crate) fn end_areas(&self) -> [f64; 2] {
        [0, self.layers.len()].map(|edge| self.geometry.area(self.edges[edge]))
    }

    /// Fluxes for unit area from the flows through the ends. A given flux is repeated as given.
    pub(crate) fn end_fluxes(&self, flows: [f64; 2], time: f64) -> [f64; 2] {
        let areas = self.end_areas();
        // Adding zero turns −0 into 0.
        [0, 1].map(|side| match self.ends[side].coupling {
            Coupling::Flux => [1.0, -1.0][side] * self.ends[side].drive(time) + 0.0,
            _ => flows[side] / areas[side] + 0.0,
        })
    }

    /// The position at `offset` into a layer, kept inside it in spite of rounding.
    pub(crate) fn position(&self, layer: usize, offset: f64) -> f64 {
        if offset >= self.layers[layer].thickness {
            self.edges[layer + 1]
        } else {
            (self.edges[layer] + offset).min(self.edges[layer + 1])
        }
    }

    pub(crate) fn place(&self, layer: usize, offset: f64) -> Place {
        Place { layer, offset, x: self.position(layer, offset) }
    }

    /// The place at position `x` in one layer, as a row of a result table gives the two.
    pub(crate) fn place_in(&self, layer: usize, x: f64) -> Place {
        let located = self.locate(x).unwrap_or_default().into_iter().find(|place| place.layer == layer);
        located.unwrap_or_else(|| {
            self.place(layer, (x - self.edges[layer]).clamp(0.0, self.layers[layer].thickness))
        })
    }

    /// The value at time 0 of the fixed end at this place, if there is one.
    pub(crate) fn fixed_value(&self, layer: usize, offset: f64) -> Option<f64> {
        let at_left = layer == 0 && offset == 0.0;
        let at_right = layer + 1 == self.layers.len() && offset == self.layers[layer].thickness;
        let mut ends = self.ends.iter().zip([at_left, at_right]);
        ends.find(|(end, here)| *here && end.is_fixed()).map(|(end, _)| end.drive(0.0))
    }

    /// `u` at time 0: the initial formula, except that a fixed end already holds its value.
    pub(crate) fn initial_value(&self, layer: usize, offset: f64) -> f64 {
        let initial = || self.layers[layer].initial.eval(self.position(layer, offset), 0.0, 0.0);
        self.fixed_value(layer, offset).unwrap_or_else(initial)
    }
}

/// The least value that a property may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sign {
    Any,
    NotNegative,
    Positive,
}

impl Sign {
    /// Passes a finite value of this sign through.
    pub(crate) fn check(self, name: &str, value: f64) -> Result<f64, ProblemError> {
        let (holds, wanted) = match self {
            Self::Any => (true, "a finite number"),
            Self::NotNegative => (value >= 0.0, "zero or a positive finite number"),
            Self::Positive => (value > 0.0, "a positive finite number"),
        };
        if holds && value.is_finite() {
            Ok(value)
        } else {
            Err(ProblemError(format!("`{name}` must be {wanted}, not {}", significant(value, 12))))
        }
    }
}
