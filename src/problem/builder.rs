//! Assembles and validates a problem.

use super::end::{Boundary, End};
use super::error::{Part, ProblemError, ProblemErrorKind, Sign};
use super::geometry::Geometry;
use super::layer::{Interface, Layer};
use super::side::{Ends, Side};
use super::stack::Problem;
use crate::formula::Interval;
use crate::limits::MAX_LAYERS;

/// Collects the parts of a [`Problem`], from left to right.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ProblemBuilder {
    geometry: Geometry,
    start: f64,
    layers: Vec<Layer>,
    /// Each with the number of layers added before it.
    interfaces: Vec<(usize, Interface)>,
    ends: Ends<Option<End>>,
}

/// A fault, and the part that it lies in.
type Fault = (Part, ProblemError);

impl Problem {
    /// Starts describing a problem; see the [crate example](crate).
    pub fn builder() -> ProblemBuilder {
        ProblemBuilder::default()
    }
}

impl ProblemBuilder {
    /// Sets the shape of the layers; the default is a slab.
    pub fn geometry(self, geometry: Geometry) -> Self {
        Self { geometry, ..self }
    }

    /// Sets the position, or the radius, of the left end; the default is 0.
    pub fn start(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// Adds a layer on the right.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Sets the contact between the last layer added and the next; the default is perfect.
    pub fn interface(mut self, interface: Interface) -> Self {
        self.interfaces.push((self.layers.len(), interface));
        self
    }

    /// Sets the left end. A solid cylinder or sphere has none.
    pub fn left(mut self, end: End) -> Self {
        self.ends.left = Some(end);
        self
    }

    /// Sets the right end.
    pub fn right(mut self, end: End) -> Self {
        self.ends.right = Some(end);
        self
    }

    /// Validates the parts.
    ///
    /// # Errors
    /// If a part is missing or unphysical. The message names it.
    pub fn build(self) -> Result<Problem, ProblemError> {
        self.build_by_part().map_err(|(part, fault)| fault.within(part))
    }

    /// As [`Self::build`], with a message that leaves out the part, for a caller who can point at it.
    pub(crate) fn build_by_part(mut self) -> Result<Problem, Fault> {
        let count = self.layers.len();
        if !(1..=MAX_LAYERS).contains(&count) {
            let kind = if count == 0 { ProblemErrorKind::Structure } else { ProblemErrorKind::BeyondLimit };
            let message = format!("a stack has from 1 to {MAX_LAYERS} layers, not {count}");
            return Err((Part::Whole, ProblemError::new(kind, message)));
        }
        let is_curved = self.geometry != Geometry::Slab;
        let sign = if is_curved { Sign::NotNegative } else { Sign::Any };
        sign.check("start", self.start).map_err(|error| (Part::Whole, error))?;
        let edges = self.place_layers()?;
        let interfaces = self.place_interfaces()?;

        if is_curved && self.start == 0.0 {
            if self.ends.left.is_some() {
                let message = "a solid cylinder or sphere has no left end; remove it, or set `start` to the inner radius";
                return Err(misplaced(Part::End(Side::Left), message));
            }
            self.ends.left = Some(End::flux(0.0));
        }
        let ends = Ends {
            left: boundary(Side::Left, self.ends.left, &self.layers[0])?,
            right: boundary(Side::Right, self.ends.right, &self.layers[count - 1])?,
        };
        Ok(Problem { geometry: self.geometry, layers: self.layers, interfaces, edges, ends })
    }

    /// Checks each layer where it lies, and returns the edges.
    fn place_layers(&mut self) -> Result<Vec<f64>, Fault> {
        let mut edges = vec![self.start];
        // Kahan's compensated sum keeps an edge within rounding of where a user would put a probe.
        let mut lost = 0.0;
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let here = |error| (Part::Layer(index), error);
            layer.check_properties().map_err(here)?;
            let from = edges[index];
            let step = layer.thickness + lost;
            let to = from + step;
            lost = step - (to - from);
            if !(to > from && to.is_finite()) {
                let message =
                    "`thickness` is lost in rounding at this position; model so thin a film as an interface";
                return Err(here(ProblemError::new(ProblemErrorKind::InvalidValue, message)));
            }
            layer.resolve(Interval::new(from, to)).map_err(here)?;
            edges.push(to);
        }
        Ok(edges)
    }

    /// One interface for each two layers, perfect where none is given.
    fn place_interfaces(&self) -> Result<Vec<Interface>, Fault> {
        let mut interfaces = vec![Interface::PERFECT; self.layers.len() - 1];
        let mut last_given = 0;
        for &(layers_before, interface) in &self.interfaces {
            if layers_before == last_given || layers_before == self.layers.len() {
                return Err(misplaced(Part::Whole, "each interface must come between two layers"));
            }
            let index = layers_before - 1;
            interface.check().map_err(|error| (Part::Interface(index), error))?;
            interfaces[index] = interface;
            last_given = layers_before;
        }
        Ok(interfaces)
    }
}

fn misplaced(part: Part, message: &str) -> Fault {
    (part, ProblemError::new(ProblemErrorKind::Structure, message))
}

fn boundary(side: Side, end: Option<End>, layer: &Layer) -> Result<Boundary, Fault> {
    let end = end.ok_or_else(|| misplaced(Part::End(side), "no condition is given"))?;
    end.boundary(layer.conductivity).map_err(|error| (Part::End(side), error))
}
