//! The eigenvalues `−β²` and eigenfunctions of a layered slab.
//!
//! In each layer, at a distance `y` from its left edge,
//!
//! ```text
//! X = a cos(ω y) + b sin(ω y),    ω = β / √D.
//! ```
//!
//! The Prüfer angle `ψ` has `tan ψ = ω X / X′`, so it grows by `ω × thickness` across a layer. Its half
//! turns through the stack count the eigenvalues below any `β`; unlike a search for sign changes, this
//! cannot miss one. The eigenfunctions come from shooting, which fails in long stacks of high
//! contrast, so each is tested before it is used.

use std::f64::consts::PI;

use super::common::unavailable;
use crate::problem::{Coupling, Layer, Problem, Side};
use crate::solver::SolveError;

/// Empirical: how far an eigenvalue from bisection may be off, as a fraction of it.
const EIGENVALUE_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Derived from the promised 1e-9: how far a mode may move, against its own size, within that rounding.
const MAX_DRIFT: f64 = 1e-10;

#[derive(Clone, Debug)]
pub(super) struct Mode {
    pub beta: f64,
    layers: Vec<Harmonic>,
}

/// The `a` and `b` of one layer.
#[derive(Clone, Copy, Debug)]
struct Harmonic {
    cosine: f64,
    sine: f64,
}

impl Harmonic {
    fn size(self) -> f64 {
        libm::hypot(self.cosine, self.sine)
    }
}

impl Mode {
    /// The mode of the eigenvalue `beta`, if it does not hang on the rounding of that.
    pub(super) fn new(problem: &Problem, beta: f64) -> Result<Self, SolveError> {
        let mode = Self::shot(problem, beta);
        let nearby = Self::shot(problem, beta * (1.0 + EIGENVALUE_ROUNDING));
        let holds_still = |(own, other): (&Harmonic, &Harmonic)| {
            let drift = Harmonic { cosine: own.cosine - other.cosine, sine: own.sine - other.sine };
            drift.size() <= MAX_DRIFT * own.size()
        };
        if mode.layers.iter().zip(&nearby.layers).all(holds_still) {
            Ok(mode)
        } else {
            Err(unavailable(
                "has eigenfunctions too sensitive for the expansion; the Laplace inversion serves instead",
            ))
        }
    }

    /// Starts as the left end demands. At each interface `γ X′` is continuous, and `θ X_right = X + γ X′ / H`.
    fn shot(problem: &Problem, beta: f64) -> Self {
        let (sin, cos) = libm::sincos(end_angle(problem, Side::Left, beta));
        let mut layers = vec![Harmonic { cosine: sin, sine: cos }];
        for (index, interface) in problem.interfaces.iter().enumerate() {
            let layer = &problem.layers[index];
            let Harmonic { cosine, sine } = layers[index];
            let (sin, cos) = libm::sincos(phase(layer, beta));
            let value = cosine * cos + sine * sin;
            let flux = (sine * cos - cosine * sin) * admittance(layer, beta);
            layers.push(Harmonic {
                cosine: (value + flux / interface.transfer) / interface.partition,
                sine: flux / admittance(&problem.layers[index + 1], beta),
            });
        }
        Self { beta, layers }
    }

    pub(super) fn at(&self, problem: &Problem, layer: usize, offset: f64) -> f64 {
        let Harmonic { cosine, sine } = self.layers[layer];
        let (sin, cos) = libm::sincos(self.beta / problem.layers[layer].diffusivity.sqrt() * offset);
        cosine * cos + sine * sin
    }

    /// The height of its crests in a layer.
    pub(super) fn size_in(&self, layer: usize) -> f64 {
        self.layers[layer].size()
    }
}

/// The number of eigenvalues below `beta`.
pub(super) fn count_below(problem: &Problem, beta: f64) -> usize {
    let mut half_turns = 0.0;
    let mut angle = end_angle(problem, Side::Left, beta);
    for (index, interface) in problem.interfaces.iter().enumerate() {
        let layer = &problem.layers[index];
        angle += phase(layer, beta);
        let whole = (angle / PI).round();
        half_turns += whole;
        angle -= whole * PI;
        // The flux is continuous, so the angle stays within the same half turn.
        let value_over_flux =
            (libm::tan(angle) / admittance(layer, beta) + interface.transfer.recip()) / interface.partition;
        angle = libm::atan(value_over_flux * admittance(&problem.layers[index + 1], beta));
    }
    let last = &problem.layers[problem.end_layer(Side::Right)];
    angle += phase(last, beta) + end_angle(problem, Side::Right, beta);
    (half_turns + (angle / PI).floor()) as usize
}

/// `ω` times the thickness.
fn phase(layer: &Layer, beta: f64) -> f64 {
    beta * layer.thickness / layer.diffusivity.sqrt()
}

/// `γ ω`, the ratio of `γ X′` to `X` in a plain wave.
fn admittance(layer: &Layer, beta: f64) -> f64 {
    beta * layer.conductivity / layer.diffusivity.sqrt()
}

/// An end's transfer coefficient: infinite where `u` is fixed, and 0 where the flux is. The expansion takes no baths.
pub(super) fn end_transfer(problem: &Problem, side: Side) -> f64 {
    match problem.ends[side].coupling {
        Coupling::Fixed => f64::INFINITY,
        Coupling::Exchange(transfer) => transfer,
        Coupling::Flux | Coupling::Bath(_) => 0.0,
    }
}

/// The Prüfer angle that an end demands: 0 where it is fixed, and a right angle where it is sealed.
fn end_angle(problem: &Problem, side: Side, beta: f64) -> f64 {
    let layer = &problem.layers[problem.end_layer(side)];
    libm::atan2(admittance(layer, beta), end_transfer(problem, side))
}
