//! The numbers that can be read off a solution as time goes by.

use std::f64::consts::PI;

use super::boundary::{Bath, Coupling};
use super::side::Side;
use super::stack::{Place, Problem};
use crate::numeric::max_abs;

/// Empirical: two values within this share of their size agree.
const AGREEMENT: f64 = 1e-12;
/// Derived: a slope of second order is best over about the cube root of rounding, as a share of the layer.
const SLOPE_SPAN: f64 = 1e-5;
/// Empirical: a film has less than this share of the mean resistance of the layers.
const FILM_RESISTANCE: f64 = 1e-4;

/// Fluxes are for unit area, and positive to the right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gauge {
    Value(Place),
    /// Between the ends.
    Flux(Place),
    EndFlux(Side),
    /// The integral of an end's flux over time.
    Total(Side),
    Content,
    LayerContent(usize),
    /// The value of the reservoir at an end that has one.
    Reservoir(Side),
}

impl Gauge {
    /// Where it reads `u`, if that is what it does.
    pub(crate) fn place(self) -> Option<Place> {
        if let Self::Value(place) = self { Some(place) } else { None }
    }

    /// Its index in `gauges`, which it joins if it is new.
    pub(crate) fn enrol(self, gauges: &mut Vec<Self>) -> usize {
        gauges.iter().position(|&known| known == self).unwrap_or_else(|| {
            gauges.push(self);
            gauges.len() - 1
        })
    }
}

impl Problem {
    /// The gauge of the flux at any place.
    pub(crate) fn flux_gauge(&self, place: Place) -> Gauge {
        self.end_at(place.layer, place.offset).map_or(Gauge::Flux(place), Gauge::EndFlux)
    }

    /// The place nearest to an end that is not in a film: a layer so thin and conductive that the drop in
    /// `u` across it may be lost in rounding.
    pub(crate) fn beneath_films(&self, side: Side) -> Place {
        let least = FILM_RESISTANCE * self.resistance() / self.layers.len() as f64;
        let mut others = (0..self.layers.len())
            .filter(|&index| self.layers[index].thickness / self.layers[index].conductivity >= least);
        let found = if side == Side::Left { others.next() } else { others.next_back() };
        self.edge_place(found.unwrap_or(self.end_layer(side)), side)
    }

    fn edge_place(&self, layer: usize, side: Side) -> Place {
        self.place(layer, if side == Side::Left { 0.0 } else { self.layers[layer].thickness })
    }

    /// The flux at an end at time 0. It is infinite where a fixed end disagrees with the initial data.
    pub(crate) fn initial_end_flux(&self, side: Side) -> f64 {
        let end = &self.ends[side];
        let place = self.edge_place(self.end_layer(side), side);
        let inside = self.initial_inside(place);
        let drive = end.drive(0.0);
        let inflow = match end.coupling {
            Coupling::Flux => drive,
            Coupling::Exchange(transfer) => transfer * (drive - inside),
            Coupling::Bath(Bath { transfer: Some(transfer), .. }) => {
                let changing =
                    end.changing_transfer.as_ref().map(|formula| formula.eval(place.x, 0.0, inside));
                changing.unwrap_or(transfer) * (drive - inside)
            }
            Coupling::Fixed | Coupling::Bath(_) if self.agree_near(place, drive, inside) => {
                return self.initial_conduction(place);
            }
            Coupling::Fixed | Coupling::Bath(_) => (drive - inside) * f64::INFINITY,
        };
        let by_law = end.law.as_ref().map_or(0.0, |law| law.eval(place.x, 0.0, inside));
        side.inward() * (inflow + end.carried * inside + by_law)
    }

    /// The flux between the ends at time 0.
    pub(crate) fn initial_flux(&self, place: Place) -> f64 {
        let Ok(&[before, after]) = self.locate(place.x).as_deref() else {
            return self.initial_conduction(place);
        };
        let interface = self.interfaces[before.layer];
        let left = self.initial_inside(before);
        let right = interface.partition * self.initial_inside(after);
        if !interface.is_perfect() {
            return interface.transfer * (left - right);
        }
        if !self.agree_near(before, left, right) {
            return (left - right) * f64::INFINITY;
        }
        // Each side yields to a mismatch of the fluxes in inverse proportion to its effusivity.
        let share = self.share_of_contact(before, after);
        (1.0 - share) * self.initial_conduction(before) + share * self.initial_conduction(after)
    }

    /// `u` just after time 0. At a perfect contact, the two sides meet at once.
    pub(crate) fn first_value(&self, place: Place) -> f64 {
        match self.locate(place.x).as_deref() {
            Ok(&[before, after]) if self.interfaces[before.layer].is_perfect() => {
                let partition = self.interfaces[before.layer].partition;
                let right = partition * self.initial_inside(after);
                let left =
                    right + self.share_of_contact(before, after) * (self.initial_inside(before) - right);
                if place.layer == before.layer { left } else { left / partition }
            }
            _ => self.initial_value(place.layer, place.offset),
        }
    }

    /// The left side's share of the effusivity at a contact, the right side's being divided by the partition.
    fn share_of_contact(&self, before: Place, after: Place) -> f64 {
        let [left, right] = [before, after].map(|place| {
            let layer = &self.layers[place.layer];
            match layer.varying {
                Some(_) => {
                    let u = self.initial_inside(place);
                    (layer.conductivity_at(place.x, u) * layer.capacity_at(place.x, u))
                        .sqrt()
                        .max(f64::MIN_POSITIVE)
                }
                None => layer.conductivity / layer.diffusivity.sqrt(),
            }
        });
        left / (left + right / self.interfaces[before.layer].partition)
    }

    /// The initial formula, whatever an end says.
    fn initial_inside(&self, place: Place) -> f64 {
        self.layers[place.layer].initial.at_position(place.x)
    }

    /// `−γ ∂u/∂x + w u` of the initial formula, by the one-sided difference towards the middle of the layer.
    fn initial_conduction(&self, place: Place) -> f64 {
        let layer = &self.layers[place.layer];
        let step = (SLOPE_SPAN * layer.thickness).copysign(layer.thickness / 2.0 - place.offset);
        let change =
            |steps: f64| layer.initial.at_position(place.x + steps * step) - self.initial_inside(place);
        let u = self.initial_inside(place);
        -layer.conductivity_at(place.x, u) * (4.0 * change(1.0) - change(2.0)) / (2.0 * step) + self.flow * u
    }

    /// Whether two values differ by no more than the rounding of the initial data in a place's layer.
    fn agree_near(&self, place: Place, first: f64, second: f64) -> bool {
        let layer = &self.layers[place.layer];
        let typical =
            layer.pieces.iter().map(|piece| layer.initial.at_position(piece.from + piece.width() / PI));
        (first - second).abs() <= AGREEMENT * max_abs(typical.chain([first, second]))
    }
}
