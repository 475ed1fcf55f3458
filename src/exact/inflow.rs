//! What an end that is not fixed lets in, at one frequency.

use crate::numeric::{Complex, reciprocal};
use crate::problem::{Bath, Coupling, Problem, Side};

/// `supply − admittance × v`, for the value `v` at the end, less its layer's level.
pub(super) struct Inflow {
    pub supply: Complex,
    pub admittance: Complex,
    /// Those met in eliminating a bath.
    pub negative_pivots: usize,
}

impl Inflow {
    pub(super) fn at(problem: &Problem, side: Side, level: f64, s: Complex) -> Self {
        let end = &problem.ends[side];
        let area = problem.end_area(side);
        let gap = end.drive(0.0) - level;
        let supply = match end.coupling {
            Coupling::Bath(bath) => return Self::from_bath(bath, area, gap, level, s),
            Coupling::Exchange(transfer) => gap * (area * transfer),
            Coupling::Flux | Coupling::Fixed => area * end.drive(0.0),
        };
        Self { supply: supply.into(), admittance: (area * end.uptake()).into(), negative_pivots: 0 }
    }

    /// A bath is a mass with a load, like any other. A transfer puts a conductance in series with it.
    fn from_bath(bath: Bath, area: f64, gap: f64, level: f64, s: Complex) -> Self {
        let mass = area * bath.capacity;
        let supply = (s * gap - bath.decay * level) * mass;
        let admittance = (s + bath.decay) * mass;
        let Some(transfer) = bath.transfer else { return Self { supply, admittance, negative_pivots: 0 } };
        let conductance = area * transfer;
        let pivot = admittance + conductance;
        let passed = if pivot == Complex::ZERO {
            f64::EPSILON.recip().into()
        } else {
            reciprocal(pivot) * conductance
        };
        Self {
            supply: supply * passed,
            admittance: admittance * passed,
            negative_pivots: usize::from(pivot.re < 0.0),
        }
    }
}
