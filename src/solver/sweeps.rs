//! The two sweeps of a real tridiagonal solve, four cells at a time.
//!
//! A sweep is the recurrence `y[p] = b[p] + m[p] y[p−1]`, in which each cell waits for the one before.
//! Four cells together are one such step, whose `b` and `m` can be worked out while waiting.

use super::matrices::Link;
use super::tridiagonal::Factors;

const GROUP: usize = 4;

/// The factors of one matrix, with an entry for every cell. Those of the two drives are zero.
pub(super) struct Sweeps {
    inverse: Vec<f64>,
    forward: Vec<f64>,
    backward: Vec<f64>,
}

impl Sweeps {
    pub(super) fn new(cells: usize) -> Self {
        Self { inverse: vec![0.0; cells], forward: vec![0.0; cells], backward: vec![0.0; cells] }
    }

    pub(super) fn load(&mut self, factors: &Factors<f64>, links: &[Link]) {
        let entries = self.inverse[1..].iter_mut().zip(&mut self.forward[1..]).zip(&mut self.backward[1..]);
        for (((inverse, forward), backward), (pivot, links)) in
            entries.zip(factors.pivots.iter().zip(links.windows(2)))
        {
            *inverse = pivot.inverse;
            *forward = pivot.inverse * links[0].left;
            *backward = pivot.inverse * links[1].right;
        }
    }

    /// Turns each cell's net gain into its change. The drives' become zero.
    #[inline(always)]
    pub(super) fn solve(&self, values: &mut [f64]) {
        for (value, inverse) in values.iter_mut().zip(&self.inverse) {
            *value *= inverse;
        }

        let (groups, rest) = values.as_chunks_mut::<GROUP>();
        let (multipliers, other_multipliers) = self.forward.as_chunks::<GROUP>();
        let mut last = 0.0;
        for (group, &multipliers) in groups.iter_mut().zip(multipliers) {
            *group = sweep_group(*group, multipliers, last);
            last = group[GROUP - 1];
        }
        for (value, multiplier) in rest.iter_mut().zip(other_multipliers) {
            *value += multiplier * last;
            last = *value;
        }

        let reversed = |[a, b, c, d]: [f64; GROUP]| [d, c, b, a];
        let (multipliers, other_multipliers) = self.backward.as_chunks::<GROUP>();
        last = 0.0;
        for (value, multiplier) in rest.iter_mut().zip(other_multipliers).rev() {
            *value += multiplier * last;
            last = *value;
        }
        for (group, &multipliers) in groups.iter_mut().zip(multipliers).rev() {
            *group = reversed(sweep_group(reversed(*group), reversed(multipliers), last));
            last = group[0];
        }
    }
}

/// Only the last value is needed by the next group, and only one product and one sum lie between `before` and it.
#[inline(always)]
fn sweep_group([b0, b1, b2, b3]: [f64; GROUP], [m0, m1, m2, m3]: [f64; GROUP], before: f64) -> [f64; GROUP] {
    let (first_b, first_m) = (b1 + m1 * b0, m1 * m0);
    let (second_b, second_m) = (b3 + m3 * b2, m3 * m2);
    let y1 = first_b + first_m * before;
    [b0 + m0 * before, y1, b2 + m2 * y1, (second_b + second_m * first_b) + (second_m * first_m) * before]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tridiagonal::Rates;

    #[test]
    fn any_number_of_cells_gives_what_plain_elimination_does() {
        let mut rng = fastrand::Rng::with_seed(5);
        for cells in 2..20 {
            let links: Vec<Link> =
                (1..cells).map(|_| Link { left: 9.0 * rng.f64(), right: 9.0 * rng.f64() }).collect();
            let factors = Factors::new(&links, |cell| 0.1 * cell as f64);
            let rates = Rates { gains: (0..cells).map(|_| rng.f64()).collect(), ..Rates::zero(cells) };
            let mut expected = vec![0.0; cells];
            factors.solve(&links, &rates, &mut expected);

            let mut sweeps = Sweeps::new(cells);
            sweeps.load(&factors, &links);
            let mut values = rates.gains;
            sweeps.solve(&mut values);
            assert!(
                values
                    .iter()
                    .zip(expected)
                    .all(|(value, expected)| (value - expected).abs() <= 1e-14 * expected)
            );
        }
    }
}
