//! Eigenvalues of the assembled matrix, by Sturm counts: O(N) each, and accurate however small.

use std::array::from_fn;

use super::System;

/// Shifts counted in one pass. Their divisions overlap, so several cost little more than one.
const SHIFTS: usize = 8;

impl System<'_> {
    /// The eigenvalue of `A` with `index` others nearer to zero, if there are that many.
    pub fn eigenvalue(&self, index: usize) -> Option<f64> {
        if index >= self.unknowns() {
            return None;
        } else if index == 0 && self.problem.has_zero_eigenvalue() {
            return Some(0.0);
        }
        // Positive floats sort like their bits, so this keeps full precision at any magnitude.
        let (mut low, mut high) = (0, self.rate_bound().to_bits());
        while high - low > 1 {
            let stride = (high - low).div_ceil(SHIFTS as u64 + 1);
            let shifts: [u64; SHIFTS] = from_fn(|i| (low + stride * (i as u64 + 1)).min(high - 1));
            let counts = self.count_slower_than(shifts.map(f64::from_bits));
            let passed = counts.iter().take_while(|&&count| count <= index).count();
            low = shifts[..passed].last().copied().unwrap_or(low);
            high = shifts.get(passed).copied().unwrap_or(high);
        }
        Some(-f64::from_bits(high))
    }

    /// Gershgorin's bound on how fast any mode decays.
    pub(crate) fn rate_bound(&self) -> f64 {
        self.rows().map(|row| row.lower + row.upper - row.diagonal).fold(0.0, f64::max)
    }

    /// The largest step at which forward Euler is stable, `2 / |λ_min|`.
    pub(crate) fn sharp_limit(&self) -> Option<f64> {
        Some(-2.0 / self.eigenvalue(self.unknowns().checked_sub(1)?)?)
    }

    /// How many modes decay more slowly than each rate: the negative pivots of `K − rate · M`.
    fn count_slower_than(&self, rates: [f64; SHIFTS]) -> [usize; SHIFTS] {
        let (mut supplied, mut counts) = ([1.0; SHIFTS], [0; SHIFTS]);
        for cell in self.unknown_cells() {
            let (mass, loss) = (self.mass[cell], self.loss[cell]);
            let (before, after) = (self.links[cell - 1].right, self.links[cell].left);
            for lane in 0..SHIFTS {
                let excess = loss - rates[lane] * mass + supplied[lane] * before;
                let pivot = if excess == -after { -f64::EPSILON * after } else { excess + after };
                counts[lane] += usize::from(pivot <= 0.0);
                supplied[lane] = excess / pivot;
            }
        }
        counts
    }
}

/// Whether `dt` is within a stability limit, allowing for the rounding of both.
pub(crate) fn within_limit(dt: f64, limit: f64) -> bool {
    dt <= limit * (1.0 + 1e-13)
}
