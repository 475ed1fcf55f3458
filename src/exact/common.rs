//! What the reference solutions have in common: their accuracy, their refusals, and integrals over the stack.

use crate::problem::{Place, Problem, ProblemError, ProblemErrorKind};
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
    offsets.sort_by(f64::total_cmp);
    offsets.dedup();
    offsets
}

/// `∫ C f dV` over the stack, for a function `f` of the layer's index and the position.
pub(crate) fn integrate(problem: &Problem, f: impl Fn(usize, f64) -> f64) -> f64 {
    let mut total = 0.0;
    for (index, layer) in problem.layers.iter().enumerate() {
        for pair in piece_offsets(problem, index).windows(2) {
            for (offset, weight) in composite(pair[0], pair[1] - pair[0], 1) {
                let x = problem.position(index, offset);
                total += weight * layer.capacity() * problem.geometry.area(x) * f(index, x);
            }
        }
    }
    total
}

/// `∫ C u dV` at time 0.
pub(crate) fn initial_content(problem: &Problem) -> f64 {
    integrate(problem, |layer, x| problem.layers[layer].initial.at_position(x))
}
