//! What is known of a gauge just after a jump, while diffusion has not yet crossed one interval.
//!
//! Comparing meshes says little then. They may all start from much the same wrong value, and
//! they differ wildly on a flux that is infinite, although its sign is beyond doubt.

use crate::problem::{Gauge, Place, Problem};
use crate::solver::Mesh;
use crate::trace::Stretch;

/// Derived: the finest of three nested meshes is crossed in this share of the coarsest one's time.
const FINEST_SHARE: f64 = 1.0 / 16.0;
/// Empirical: a flux that falls from infinity is no less than the meshes say, but for this share.
const MOST_OF_SPIKE: f64 = 0.5;
/// Empirical: a jump in the initial state within this many intervals sends a pulse past a gauge during the blur.
const PULSE_REACH: f64 = 4.0;

pub(super) struct Blur {
    /// How long diffusion takes to cross an interval of the coarsest mesh.
    duration: f64,
    start: f64,
    /// What the gauge truly reads just after the jump.
    first: f64,
    /// How far the meshes start from that, once that is known.
    miss: Option<f64>,
    /// For how long after time 0 a flux, which a mesh starts badly even on a smooth slope, has no pulse.
    pub calm: f64,
}

impl Blur {
    pub(super) fn new(problem: &Problem, coarsest: &Mesh, gauge: Gauge, first: f64) -> Self {
        let place = match gauge {
            Gauge::Value(place) | Gauge::Flux(place) => place,
            Gauge::EndFlux(side) => problem.beneath_films(side),
            Gauge::Reservoir(side) if problem.ends[side].sets_first_value() => problem.beneath_films(side),
            Gauge::Reservoir(_) | Gauge::Total(_) | Gauge::Content | Gauge::LayerContent(_) => {
                return Self { duration: 0.0, start: 0.0, first, miss: None, calm: 0.0 };
            }
        };
        let width = coarsest.width_at(place);
        let duration = width * width / problem.layers[place.layer].diffusivity;
        let is_flux = !matches!(gauge, Gauge::Value(_) | Gauge::Reservoir(_));
        let is_calm = is_flux && first.is_finite() && !has_jump_beside(problem, place, PULSE_REACH * width);
        Self { duration, start: 0.0, first, miss: None, calm: if is_calm { duration } else { 0.0 } }
    }

    pub(super) fn restart(&mut self, time: f64, first: f64) {
        self.start = time;
        self.first = first;
    }

    /// A stretch that starts at `time`, with the errors that the blur gives it.
    pub(super) fn applied(&mut self, time: f64, mut stretch: Stretch) -> Stretch {
        let share = if self.first.is_finite() { FINEST_SHARE } else { 1.0 };
        if time - self.start >= share * self.duration {
            return stretch;
        }
        let miss = *self.miss.get_or_insert((stretch.curve.at(0.0) - self.first).abs());
        for (error, s) in stretch.errors.iter_mut().zip([0.0, 1.0]) {
            let value = stretch.curve.at(s);
            if self.first.is_finite() {
                *error += miss;
            } else if value * self.first > 0.0 {
                *error = error.min(MOST_OF_SPIKE * value.abs());
            } else {
                *error += value.abs();
            }
        }
        stretch
    }
}

/// Whether the initial state jumps within `reach` of a place, and not at it.
fn has_jump_beside(problem: &Problem, place: Place, reach: f64) -> bool {
    let layer = &problem.layers[place.layer];
    let is_sudden = |edge: &Place| match problem.flux_gauge(*edge) {
        Gauge::EndFlux(side) => problem.initial_end_flux(side).is_infinite(),
        _ => problem.initial_flux(*edge).is_infinite(),
    };
    let edges = [0.0, layer.thickness].map(|offset| problem.place(place.layer, offset));
    let at_edges = edges.into_iter().filter(is_sudden).map(|edge| edge.offset - place.offset);
    let within = layer.pieces.iter().filter(|piece| piece.jumps).map(|piece| piece.to - place.x);
    at_edges.filter(|&distance| distance != 0.0).chain(within).any(|distance| distance.abs() < reach)
}
