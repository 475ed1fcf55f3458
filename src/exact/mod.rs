//! Reference solutions, which share no discretisation with the solver.
//!
//! [`Exact`] inverts the layered Laplace transform, and serves every problem whose ends are
//! constant and whose sources depend on `x` at most. [`Expansion`] is the paper's eigenfunction
//! series, an independent check on it.
//!
//! ```
//! use mlfv_report::exact::Exact;
//! use mlfv_report::problem::{End, Layer, Problem};
//!
//! let membrane = Problem::builder()
//!     .layer(Layer::new(3.0, 0.5))
//!     .left(End::value(1.0))
//!     .right(End::value(0.0))
//!     .build()?;
//! let steady = Exact::new(&membrane)?.steady()?;
//! assert!((steady.lag_time.unwrap() - 3.0).abs() < 1e-12); // L² / 6D
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod element;
mod expansion;
mod grid;
mod laplace;
mod series;
mod steady;
mod stretch;
mod transform;
mod waves;

pub use expansion::Expansion;
pub use laplace::Exact;
pub use steady::Steady;

use crate::problem::{Place, Problem, ProblemError, ProblemErrorKind};
use crate::solver::SolveError;

/// The accuracy of the reference solutions, as a fraction of the range of `u`.
pub(crate) const ACCURACY: f64 = 1e-9;

fn unavailable(reason: &str) -> SolveError {
    SolveError::NoExactSolution(reason.to_owned())
}

fn check_places(problem: &Problem, places: &[Place]) -> Result<(), ProblemError> {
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
fn piece_offsets(problem: &Problem, index: usize) -> Vec<f64> {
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
            for (offset, weight) in crate::quadrature::composite(pair[0], pair[1] - pair[0], 1) {
                let x = problem.position(index, offset);
                total += weight * layer.capacity() * problem.geometry.area(x) * f(index, x);
            }
        }
    }
    total
}

/// `∫ C u dV` at time 0.
pub(crate) fn initial_content(problem: &Problem) -> f64 {
    integrate(problem, |layer, x| problem.layers[layer].initial.eval(x, 0.0, 0.0))
}
