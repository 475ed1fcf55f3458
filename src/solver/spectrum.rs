//! Eigenvalues of the paper's matrix `A`, by Sturm counts: O(N) each, and accurate however small.
//!
//! By Sylvester's law of inertia, the number of modes that decay more slowly than a rate `σ` is the
//! number of negative pivots of `K + L − σ M`. Narrowing `σ` down on that count finds any one of them.

use std::array::from_fn;

use super::matrices::Matrices;
use super::operator::Operator;

/// Empirical: shifts counted in one pass. Their divisions overlap, so several cost little more than one.
const SHIFTS: usize = 8;
/// Empirical: the rounding of a step and of its limit together, as a fraction of them.
const LIMIT_ROUNDING: f64 = 1e-13;

/// The eigenvalue with `index` others nearer to zero, if there are that many.
pub(super) fn eigenvalue(operator: &Operator, index: usize) -> Option<f64> {
    if index >= operator.unknown_count() {
        return None;
    }
    if index == 0 && operator.problem().has_zero_eigenvalue() {
        return Some(0.0);
    }
    // Positive floats sort like their bits, so this keeps full precision at any magnitude.
    let mut low = 0;
    let mut high = rate_bound(operator).to_bits();
    while high - low > 1 {
        let stride = (high - low).div_ceil(SHIFTS as u64 + 1);
        let shifts: [u64; SHIFTS] = from_fn(|i| (low + stride * (i as u64 + 1)).min(high - 1));
        let counts = count_slower_than(&operator.matrices, shifts.map(f64::from_bits));
        for (shift, count) in shifts.into_iter().zip(counts) {
            if count > index {
                high = shift;
                break;
            }
            low = shift;
        }
    }
    Some(-f64::from_bits(high))
}

/// Gershgorin's bound on how fast any mode decays.
pub(crate) fn rate_bound(operator: &Operator) -> f64 {
    operator.rows().map(|row| row.lower + row.upper + row.diagonal.abs()).fold(0.0, f64::max)
}

/// The largest step at which forward Euler is stable, `2 / |λ_min|`, if there is an unknown.
pub(crate) fn sharp_limit(operator: &Operator) -> Option<f64> {
    let fastest = operator.unknown_count().checked_sub(1)?;
    Some(-2.0 / eigenvalue(operator, fastest)?)
}

/// Whether `dt` is within a stability limit, allowing for the rounding of both.
pub(crate) fn within_limit(dt: f64, limit: f64) -> bool {
    dt <= limit * (1.0 + LIMIT_ROUNDING)
}

/// The count for each rate, by the recurrence of the tridiagonal factorisation.
fn count_slower_than(matrices: &Matrices, rates: [f64; SHIFTS]) -> [usize; SHIFTS] {
    let links = &matrices.links;
    let mut supplied = [1.0; SHIFTS];
    let mut counts = [0; SHIFTS];
    for cell in 1..links.len() {
        let mass = matrices.mass[cell];
        let loss = matrices.loss[cell];
        let before = links[cell - 1].right;
        let after = links[cell].left;
        for shift in 0..SHIFTS {
            let excess = loss - rates[shift] * mass + supplied[shift] * before;
            // A pivot of exactly zero is moved just below it.
            let pivot = if excess == -after { -f64::EPSILON * after } else { excess + after };
            counts[shift] += usize::from(pivot <= 0.0);
            supplied[shift] = excess / pivot;
        }
    }
    counts
}
