//! A problem that has passed validation: its parts, and places in it.

use std::sync::Arc;

use super::boundary::Boundary;
use super::error::{DIGITS_IN_MESSAGES, ProblemError, ProblemErrorKind};
use super::geometry::Geometry;
use super::interface::Interface;
use super::layer::Layer;
use super::property::Properties;
use super::side::{Ends, Side};
use crate::formula::Interval;
use crate::numeric::{max_abs, without_negative_zero};
use crate::text::significant;

/// Empirical: a position this close to an edge, as a fraction of the largest, is on it.
const EDGE_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// A diffusion problem that has passed validation.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) geometry: Geometry,
    pub(crate) flow: f64,
    pub(crate) layers: Vec<Layer>,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) edges: Vec<f64>,
    /// The centre of a solid body counts as a sealed end.
    pub(crate) ends: Ends<Boundary>,
    /// The most that the initial data are off by, if they were computed.
    pub(crate) start_error: f64,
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
    /// `∫ C u dV` over the stack, without its reservoirs. Where `C` depends on `u`, it changes by `∫ C du`.
    pub content: f64,
    /// The value of the reservoir at the left end, if there is one.
    pub reservoir_left: Option<f64>,
    /// The same at the right end.
    pub reservoir_right: Option<f64>,
}

impl Balance {
    pub(crate) fn new(fluxes: Ends<f64>, content: f64, reservoirs: Ends<Option<f64>>) -> Self {
        Self {
            flux_left: fluxes.left,
            flux_right: fluxes.right,
            content,
            reservoir_left: reservoirs.left,
            reservoir_right: reservoirs.right,
        }
    }

    pub(crate) fn reservoirs(self) -> Ends<Option<f64>> {
        Ends { left: self.reservoir_left, right: self.reservoir_right }
    }

    /// Each of its numbers combined with the same of `other`.
    pub(crate) fn combined(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self::new(
            Ends::from_fn(|side| combine(self.fluxes()[side], other.fluxes()[side])),
            combine(self.content, other.content),
            Ends::from_fn(|side| Some(combine(self.reservoirs()[side]?, other.reservoirs()[side]?))),
        )
    }

    pub(crate) fn fluxes(self) -> Ends<f64> {
        Ends { left: self.flux_left, right: self.flux_right }
    }
}

/// Its parts.
impl Problem {
    /// The shape of the layers.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The flow `w`, positive to the right.
    pub fn flow(&self) -> f64 {
        self.flow
    }

    /// The layers, from left to right. There is at least one.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The interface after each layer but the last.
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// Where each layer starts, and last where the stack ends.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The position of an end.
    pub(crate) fn end_position(&self, side: Side) -> f64 {
        match side {
            Side::Left => self.edges[0],
            Side::Right => self.edges[self.layers.len()],
        }
    }

    pub(crate) fn end_area(&self, side: Side) -> f64 {
        self.geometry.area(self.end_position(side))
    }

    /// The index of the layer at an end.
    pub(crate) fn end_layer(&self, side: Side) -> usize {
        match side {
            Side::Left => 0,
            Side::Right => self.layers.len() - 1,
        }
    }

    /// That of the layers one after another, as if they were flat.
    pub(crate) fn resistance(&self) -> f64 {
        self.layers.iter().map(|layer| layer.thickness / layer.conductivity).sum()
    }

    /// The fixed value, ambient value or inflow of each end.
    pub(crate) fn drives(&self, time: f64) -> Ends<f64> {
        Ends::from_fn(|side| self.ends[side].drive(time))
    }

    /// Fluxes for unit area from the flows through the ends. A given flux is repeated as given.
    pub(crate) fn end_fluxes(&self, flows: Ends<f64>, time: f64) -> Ends<f64> {
        let flux = |side: Side| match &self.ends[side] {
            end if end.gives_flux() => side.inward() * end.drive(time),
            _ => flows[side] / self.end_area(side),
        };
        Ends::from_fn(flux).map(without_negative_zero)
    }

    /// `α = w / 2γ` in a layer.
    pub(crate) fn drift(&self, layer: &Layer) -> f64 {
        self.flow / (2.0 * layer.conductivity)
    }

    /// The reservoirs' values, from the level of each.
    pub(crate) fn reservoirs(&self, level: impl Fn(Side) -> f64) -> Ends<Option<f64>> {
        Ends::from_fn(|side| self.ends[side].bath().map(|bath| level(side) / bath.partition))
    }

    pub(crate) fn initial_reservoirs(&self) -> Ends<Option<f64>> {
        self.reservoirs(|side| self.ends[side].drive(0.0))
    }

    /// The same problem with its data held as they are at time 0.
    pub(crate) fn frozen(&self) -> Self {
        let mut frozen = self.clone();
        for (layer, edges) in frozen.layers.iter_mut().zip(self.edges.windows(2)) {
            layer.freeze(Interval::new(edges[0], edges[1]));
        }
        frozen.ends = Ends::from_fn(|side| self.ends[side].frozen());
        frozen
    }

    /// The same problem without sources, drives or laws: the one that the assembled rows describe.
    pub(crate) fn undriven(&self) -> Self {
        let mut free = self.clone();
        for layer in &mut free.layers {
            layer.source = 0.0.into();
            // The assembled rows have the typical values in place of such properties.
            if let Some(properties) = layer.varying.as_deref().filter(|_| layer.has_properties_in_u()) {
                layer.varying = Some(Arc::new(Properties {
                    conductivity: layer.graded_conductivity().cloned().unwrap_or(layer.conductivity.into()),
                    capacity: layer.graded_capacity().cloned().unwrap_or(layer.capacity().into()),
                    conduction: properties.conduction,
                }));
            }
        }
        for side in Side::BOTH {
            free.ends[side].signal = 0.0.into();
            free.ends[side].law = None;
            free.ends[side].changing_transfer = None;
        }
        free
    }
}

/// Places in it.
impl Problem {
    /// The places at position `x`: two on an interface, to within rounding, and otherwise one.
    ///
    /// # Errors
    /// If `x` lies outside the stack.
    pub fn locate(&self, x: f64) -> Result<Vec<Place>, ProblemError> {
        let start = self.end_position(Side::Left);
        let end = self.end_position(Side::Right);
        let after = self.edges.partition_point(|&edge| edge < x).min(self.layers.len());
        let before = after.saturating_sub(1);
        let nearest = if x - self.edges[before] < self.edges[after] - x { before } else { after };

        if (x - self.edges[nearest]).abs() <= EDGE_ROUNDING * max_abs([start, end]) {
            let mut places = Vec::new();
            if let Some(layer) = nearest.checked_sub(1) {
                places.push(Place { layer, offset: self.layers[layer].thickness, x });
            }
            if nearest < self.layers.len() {
                places.push(Place { layer: nearest, offset: 0.0, x });
            }
            Ok(places)
        } else if start < x && x < end {
            let offset = (x - self.edges[before]).min(self.layers[before].thickness);
            Ok(vec![Place { layer: before, offset, x }])
        } else {
            let shown = |value: f64| significant(value, DIGITS_IN_MESSAGES);
            let message = format!(
                "{} is outside the stack; choose a position from {} to {}",
                shown(x),
                shown(start),
                shown(end)
            );
            Err(ProblemError::new(ProblemErrorKind::OutsideStack, message))
        }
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
        let offset = (x - self.edges[layer]).clamp(0.0, self.layers[layer].thickness);
        located.unwrap_or_else(|| self.place(layer, offset))
    }

    /// The end at this place, if there is one.
    pub(super) fn end_at(&self, layer: usize, offset: f64) -> Option<Side> {
        if layer == self.end_layer(Side::Left) && offset == 0.0 {
            Some(Side::Left)
        } else if layer == self.end_layer(Side::Right) && offset == self.layers[layer].thickness {
            Some(Side::Right)
        } else {
            None
        }
    }

    /// The value at time 0 of the fixed end at this place, if there is one.
    pub(crate) fn fixed_value(&self, layer: usize, offset: f64) -> Option<f64> {
        let end = &self.ends[self.end_at(layer, offset)?];
        if end.is_fixed() { Some(end.drive(0.0)) } else { None }
    }

    /// `u` at time 0: the initial formula, except that an end already has its fixed value, or its bath's level.
    pub(crate) fn initial_value(&self, layer: usize, offset: f64) -> f64 {
        match self.end_at(layer, offset).map(|side| &self.ends[side]) {
            Some(end) if end.sets_first_value() => end.drive(0.0),
            _ => self.layers[layer].initial.at_position(self.position(layer, offset)),
        }
    }

    pub(crate) fn initial_values(&self, places: &[Place]) -> Vec<f64> {
        places.iter().map(|place| self.initial_value(place.layer, place.offset)).collect()
    }
}
