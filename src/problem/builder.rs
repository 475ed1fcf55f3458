//! Assembles and validates a problem.

use super::boundary::{Boundary, Inside};
use super::end::{End, Form};
use super::error::{Part, ProblemError, ProblemErrorKind, Sign};
use super::geometry::Geometry;
use super::interface::Interface;
use super::layer::Layer;
use super::side::{Ends, Side};
use super::stack::Problem;
use crate::formula::{Formula, Interval, Variable};
use crate::limits::MAX_LAYERS;
use crate::quadrature::composite;

/// Collects the parts of a [`Problem`], from left to right.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ProblemBuilder {
    geometry: Geometry,
    start: f64,
    flow: f64,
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

    /// The same problem from another start: a formula for each layer, and a value for each reservoir.
    pub(crate) fn restarted(
        &self,
        initial: Vec<Formula>,
        reservoirs: Ends<Option<f64>>,
    ) -> Result<Self, ProblemError> {
        let restarted = |side: Side| {
            let mut end = self.ends[side].given.clone();
            if let Form::Reservoir(reservoir) = &mut end.form {
                reservoir.initial = reservoirs[side].unwrap_or(reservoir.initial);
            }
            Some(end)
        };
        let mut ends = Ends::from_fn(restarted);
        if self.is_solid() {
            ends.left = None;
        }
        let builder = ProblemBuilder {
            geometry: self.geometry,
            start: self.edges[0],
            flow: self.flow,
            layers: self
                .layers
                .iter()
                .zip(initial)
                .map(|(layer, initial)| layer.clone().initial(initial))
                .collect(),
            interfaces: (1..).zip(self.interfaces.iter().copied()).collect(),
            ends,
        };
        builder.build()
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

    /// Sets the flow `w` through a slab, positive to the right; the default is 0. For a solute it is the Darcy flux.
    pub fn flow(self, flow: f64) -> Self {
        Self { flow, ..self }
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
        Sign::Any.check("flow", self.flow).map_err(|error| (Part::Whole, error))?;
        if is_curved && self.flow != 0.0 {
            return Err(misplaced(Part::Whole, "`flow` is for slabs only; remove it"));
        }
        let edges = self.place_layers()?;
        self.resolve_layers(&edges)?;
        let interfaces = self.place_interfaces()?;

        if is_curved && self.start == 0.0 {
            if self.ends.left.is_some() {
                let message = "a solid cylinder or sphere has no left end; remove it, or set `start` to the inner radius";
                return Err(misplaced(Part::End(Side::Left), message));
            }
            self.ends.left = Some(End::flux(0.0));
        }
        let ends = Ends {
            left: self.boundary(Side::Left, &self.layers[0], edges[0])?,
            right: self.boundary(Side::Right, &self.layers[count - 1], edges[count])?,
        };
        let Self { geometry, flow, layers, .. } = self;
        Ok(Problem { geometry, flow, layers, interfaces, edges, ends, start_error: 0.0 })
    }

    /// `layer` is the one at that end, which lies at `x`.
    fn boundary(&self, side: Side, layer: &Layer, x: f64) -> Result<Boundary, Fault> {
        let end =
            self.ends[side].clone().ok_or_else(|| misplaced(Part::End(side), "no condition is given"))?;
        let conductivity = match layer.conductivity_formula() {
            Some(formula) => formula.at(Variable::X, x),
            None => layer.conductivity.into(),
        };
        Boundary::new(end, &Inside { side, conductivity, flow: self.flow })
            .map_err(|error| (Part::End(side), error))
    }

    fn resolve_layers(&mut self, edges: &[f64]) -> Result<(), Fault> {
        let spans = || edges.windows(2).map(|pair| Interval::new(pair[0], pair[1]));
        let mut values: Vec<f64> = self.ends.iter().flatten().filter_map(|end| end.target(0.0)).collect();
        if self.layers.iter().any(Layer::has_properties_in_u) {
            for (layer, span) in self.layers.iter().zip(spans()) {
                values
                    .extend(composite(span.low, span.width(), 1).map(|(x, _)| layer.initial.at_position(x)));
            }
        }
        values.retain(|value| value.is_finite());
        let values = if values.is_empty() { Interval::point(0.0) } else { Interval::around(values) };
        for (index, (layer, span)) in self.layers.iter_mut().zip(spans()).enumerate() {
            layer.resolve(span, values).map_err(|error| (Part::Layer(index), error))?;
        }
        Ok(())
    }

    /// Checks each layer where it lies, and returns the edges.
    fn place_layers(&self) -> Result<Vec<f64>, Fault> {
        let mut edges = vec![self.start];
        // Kahan's compensated sum keeps an edge within rounding of where a user would put a probe.
        let mut lost = 0.0;
        for (index, layer) in self.layers.iter().enumerate() {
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
