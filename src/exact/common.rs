//! What the reference solutions have in common: their accuracy, their refusals, and integrals over the stack.

use std::ops::Range;

use crate::numeric::sort_distinct;
use crate::problem::{Gauge, Place, Problem, ProblemError, ProblemErrorKind};
use crate::quadrature::composite;
use crate::solver::SolveError;

/// The accuracy that the reference solutions promise, as a fraction of the range of `u`.
pub(crate) const ACCURACY: f64 = 1e-9;

/// `reason` continues the words "the exact solution".
pub(super) fn unavailable(reason: &str) -> SolveError {
    SolveError::NoExactSolution(reason.to_owned())
}

pub(super) fn check_places(problem: &Problem, places: &[Place]) -> Result<(), ProblemError> {
    let fits =
        |place: &Place| problem.layers.get(place.layer).is_some_and(|layer| place.offset <= layer.thickness);
    if places.iter().all(fits) {
        Ok(())
    } else {
        Err(ProblemError::new(
            ProblemErrorKind::OutsideStack,
            "a place belongs to a different stack of layers",
        ))
    }
}

/// The offsets that part a layer's smooth pieces, with its two ends.
pub(super) fn piece_offsets(problem: &Problem, index: usize) -> Vec<f64> {
    let layer = &problem.layers[index];
    let starts = layer.pieces.iter().map(|piece| (piece.from - problem.edges[index]).min(layer.thickness));
    let mut offsets: Vec<f64> = starts.chain([0.0, layer.thickness]).collect();
    sort_distinct(&mut offsets);
    offsets
}

/// `∫ C f dV` over the stack, with each layer's typical capacity, for a function `f` of the layer's index and the position.
pub(crate) fn integrate(problem: &Problem, f: impl Fn(usize, f64) -> f64) -> f64 {
    integrate_over(problem, 0..problem.layers.len(), f)
}

/// The same over some of the layers.
pub(super) fn integrate_over(problem: &Problem, layers: Range<usize>, f: impl Fn(usize, f64) -> f64) -> f64 {
    let mut total = 0.0;
    for index in layers {
        let capacity = problem.layers[index].capacity();
        for pair in piece_offsets(problem, index).windows(2) {
            for (offset, weight) in composite(pair[0], pair[1] - pair[0], 1) {
                let x = problem.position(index, offset);
                total += weight * capacity * problem.geometry.area(x) * f(index, x);
            }
        }
    }
    total
}

/// What each gauge reads at time 0, and just after.
pub(crate) fn opening_readings(problem: &Problem, gauges: &[Gauge]) -> [Vec<f64>; 2] {
    let initial: Vec<f64> = gauges.iter().map(|&gauge| initial_reading(problem, gauge)).collect();
    let just_after = |(gauge, &initial): (&Gauge, &f64)| match *gauge {
        Gauge::Value(place) => problem.first_value(place),
        _ => initial,
    };
    let first = gauges.iter().zip(&initial).map(just_after).collect();
    [initial, first]
}

fn initial_reading(problem: &Problem, gauge: Gauge) -> f64 {
    match gauge {
        Gauge::Value(place) => problem.initial_value(place.layer, place.offset),
        Gauge::Flux(place) => problem.initial_flux(place),
        Gauge::EndFlux(side) => problem.initial_end_flux(side),
        Gauge::Total(_) => 0.0,
        Gauge::Content => initial_content(problem),
        Gauge::LayerContent(index) => initial_content_of(problem, index..index + 1),
        Gauge::Reservoir(side) => problem.initial_reservoirs()[side].unwrap_or(f64::NAN),
    }
}

/// `∫ C u dV` at time 0.
pub(crate) fn initial_content(problem: &Problem) -> f64 {
    initial_content_of(problem, 0..problem.layers.len())
}

/// The same in some of the layers.
pub(crate) fn initial_content_of(problem: &Problem, layers: Range<usize>) -> f64 {
    integrate_over(problem, layers, |index, x| {
        let layer = &problem.layers[index];
        let u = layer.initial.at_position(x);
        // A capacity may be infinite at zero, as with Freundlich's isotherm.
        if u == 0.0 { u } else { u * (layer.capacity_at(x, u) / layer.capacity()) }
    })
}
