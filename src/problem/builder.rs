//! Assembles and validates a problem.

use super::{End, Geometry, Interface, Layer, Problem, ProblemError, Sign};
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
    ends: [Option<End>; 2],
}

/// The part of a problem that a fault lies in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Whole,
    Layer(usize),
    Interface(usize),
    End(usize),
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
        self.ends[0] = Some(end);
        self
    }

    /// Sets the right end.
    pub fn right(mut self, end: End) -> Self {
        self.ends[1] = Some(end);
        self
    }

    /// Validates the parts.
    ///
    /// # Errors
    /// If a part is missing or unphysical. The message names it.
    pub fn build(self) -> Result<Problem, ProblemError> {
        self.build_by_part().map_err(|(part, fault)| match part {
            Part::Whole => fault,
            Part::Layer(index) => ProblemError(format!("layer {}: {fault}", index + 1)),
            Part::Interface(index) => ProblemError(format!("interface {}: {fault}", index + 1)),
            Part::End(side) => ProblemError(format!("{} end: {fault}", ["left", "right"][side])),
        })
    }

    pub(crate) fn build_by_part(mut self) -> Result<Problem, (Part, ProblemError)> {
        let fault = |part, message: &str| (part, ProblemError(message.into()));
        let count = self.layers.len();
        if !(1..=MAX_LAYERS).contains(&count) {
            return Err(fault(
                Part::Whole,
                &format!("a stack has from 1 to {MAX_LAYERS} layers, not {count}"),
            ));
        }
        let curved = self.geometry != Geometry::Slab;
        let sign = if curved { Sign::NotNegative } else { Sign::Any };
        sign.check("start", self.start).map_err(|error| (Part::Whole, error))?;
        let edges = self.place_layers()?;

        let mut interfaces = vec![None; count - 1];
        for (before, interface) in self.interfaces {
            let slot = before.checked_sub(1).and_then(|index| interfaces.get_mut(index));
            if slot.is_none_or(|slot| slot.replace(interface).is_some()) {
                return Err(fault(Part::Whole, "each interface must come between two layers"));
            }
            interface.check().map_err(|error| (Part::Interface(before - 1), error))?;
        }
        let interfaces = interfaces.into_iter().map(|given| given.unwrap_or(Interface::PERFECT)).collect();

        let [mut left, right] = self.ends;
        if curved && self.start == 0.0 && left.replace(End::flux(0.0)).is_some() {
            let message =
                "a solid cylinder or sphere has no left end; remove it, or set `start` to the inner radius";
            return Err(fault(Part::End(0), message));
        }
        let boundary = |side, end: Option<End>, layer: &Layer| {
            let end = end.ok_or_else(|| fault(Part::End(side), "no condition is given"))?;
            end.boundary(layer.conductivity).map_err(|error| (Part::End(side), error))
        };
        let ends = [boundary(0, left, &self.layers[0])?, boundary(1, right, &self.layers[count - 1])?];
        Ok(Problem { geometry: self.geometry, layers: self.layers, interfaces, edges, ends })
    }

    /// Checks each layer where it lies, and returns the edges.
    fn place_layers(&mut self) -> Result<Vec<f64>, (Part, ProblemError)> {
        let mut edges = vec![self.start];
        // Compensated summation keeps an edge within rounding of where a user would put a probe.
        let mut lost = 0.0;
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let here = |error| (Part::Layer(index), error);
            layer.check_properties().map_err(here)?;
            let (from, step) = (edges[index], layer.thickness + lost);
            let to = from + step;
            lost = step - (to - from);
            if !(to > from && to.is_finite()) {
                let message =
                    "`thickness` is lost in rounding at this position; model so thin a film as an interface";
                return Err(here(ProblemError(message.into())));
            }
            layer.resolve(Interval::new(from, to)).map_err(here)?;
            edges.push(to);
        }
        Ok(edges)
    }
}
