//! The elimination of `tridiagonal` for a real matrix, on the eight stretches of a [`Field`] side by side.
//!
//! The last cell of each stretch is a joint. Given the joints, the stretches have nothing to do with each
//! other, so their inner cells are eliminated all at once. That leaves a chain of eight joints with links
//! and diagonals of their own. A joint's diagonal gains what the inner cells absorb of its value, so here
//! too nothing is subtracted.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::bands::{BandRow, Bands};
use super::field::{Field, row_count};
use super::lanes::{LANES, Lanes, NEGLIGIBLE_REACH};

/// The factors of one matrix, and one right side on its way through them.
pub(super) struct Sweeps {
    inner: Vec<InnerRow>,
    joints: Joints,
    /// The solution at the joints.
    at_joints: Lanes,
}

#[derive(Clone, Copy, Default)]
struct InnerRow {
    /// One over the pivot.
    inverse: Lanes,
    /// The share of the joint before that the forward sweep brings here.
    from_joint: Lanes,
    /// The share of this cell's value that the back substitution takes to the stretch's first cell.
    to_first: Lanes,
    /// The right side after the forward sweep.
    swept: Lanes,
}

/// The factors of the chain of joints: one over each pivot, and the multipliers of the two sweeps.
#[derive(Default)]
struct Joints {
    inverse: Lanes,
    forward: Lanes,
    backward: Lanes,
}

impl Sweeps {
    pub(super) fn new(cells: usize) -> Self {
        let inner = vec![InnerRow::default(); row_count(cells) - 1];
        Self { inner, joints: Joints::default(), at_joints: Lanes::default() }
    }

    /// Factorises `storage · M + L + K − diag(slopes)`. Returns whether every pivot is positive.
    #[inline(always)]
    pub(super) fn factorise<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        storage: f64,
        slopes: &Field,
    ) -> bool {
        let last = self.inner.len();
        let zero = f64x8::splat(simd, 0.0);
        let one = f64x8::splat(simd, 1.0);
        let first_right = bands.rows[last].right.on(simd).shift_elements_right::<1>(0.0);

        // The link that leads to the row, and the share of a flow along it that can be supplied.
        let mut left = bands.rows[last].left.on(simd).shift_elements_right::<1>(0.0);
        let mut right = first_right;
        let mut supplied = one;
        let mut from_joint = one;
        let mut to_first = one;
        // What the cells so far absorb for a unit value of the joint before them, and of the cell after them.
        let mut absorbed_from_joint = zero;
        let mut absorbed_from_next = zero;
        let mut are_positive = true;
        for ((factors, band), slopes) in self.inner.iter_mut().zip(&bands.rows).zip(slopes.iter()) {
            let diagonal = band.diagonal(simd, storage, slopes);
            let excess = diagonal + right * supplied;
            let pivot = excess + band.left.on(simd);
            let inverse = one / pivot;
            are_positive &= pivot.simd_gt(0.0).all_true();
            from_joint = unless_negligible(from_joint * (inverse * left));
            factors.inverse.set(inverse);
            factors.from_joint.set(from_joint);
            factors.to_first.set(to_first);

            left = band.left.on(simd);
            right = band.right.on(simd);
            supplied = excess * inverse;
            let backward = inverse * right;
            let absorbed = absorbed_from_next + diagonal;
            absorbed_from_joint += absorbed * from_joint;
            absorbed_from_next = absorbed * backward;
            to_first = unless_negligible(to_first * backward);
        }

        let absorbed = absorbed_from_next + absorbed_from_joint.shift_elements_left::<1>(0.0);
        let diagonal = bands.rows[last].diagonal(simd, storage, &slopes[last]) + absorbed;
        are_positive & self.joints.factorise(diagonal, left * from_joint, first_right * to_first)
    }

    /// The first half of a solve. `net_gain` is asked for each row of the right side, from the first.
    #[inline(always)]
    pub(super) fn eliminate<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        mut net_gain: impl FnMut(usize, &BandRow) -> f64x8<S>,
    ) {
        let last = self.inner.len();
        let zero = f64x8::splat(simd, 0.0);
        // With the joints at zero: the link that leads to the row, the cell before it, and the first cell.
        let mut left = zero;
        let mut swept = zero;
        let mut first = zero;
        for (row, (factors, band)) in self.inner.iter_mut().zip(&bands.rows).enumerate() {
            let inverse = factors.inverse.on(simd);
            swept = inverse * net_gain(row, band) + (inverse * left) * swept;
            factors.swept.set(swept);
            first += factors.to_first.on(simd) * swept;
            left = band.left.on(simd);
        }
        let from_inner = left * swept + bands.rows[last].right.on(simd) * first.shift_elements_left::<1>(0.0);
        self.at_joints.set(self.joints.solve(net_gain(last, &bands.rows[last]) + from_inner));
    }

    /// The second half. `take` is given each row of the solution, from the last.
    #[inline(always)]
    pub(super) fn substitute<S: Simd>(&self, simd: S, bands: &Bands, mut take: impl FnMut(usize, f64x8<S>)) {
        let mut value = self.at_joints.on(simd);
        let joint_before = value.shift_elements_right::<1>(0.0);
        take(self.inner.len(), value);
        for (row, (factors, band)) in self.inner.iter().zip(&bands.rows).enumerate().rev() {
            let own = factors.swept.on(simd) + factors.from_joint.on(simd) * joint_before;
            value = own + (factors.inverse.on(simd) * band.right.on(simd)) * value;
            take(row, value);
        }
    }

    /// Whether the right side held a NaN, which the sweeps carry to every joint.
    pub(super) fn has_met_nan(&self) -> bool {
        self.at_joints.0[0].is_nan()
    }
}

/// Products of multipliers are set to zero before they can become slow subnormals.
#[inline(always)]
fn unless_negligible<S: Simd>(share: f64x8<S>) -> f64x8<S> {
    share.simd_gt(NEGLIGIBLE_REACH).select(share, f64x8::splat(share.simd, 0.0))
}

impl Joints {
    /// `left` and `right` are those of the link that leads to each joint.
    #[inline(always)]
    fn factorise<S: Simd>(&mut self, diagonal: f64x8<S>, left: f64x8<S>, right: f64x8<S>) -> bool {
        let onward = left.shift_elements_left::<1>(0.0);
        let mut supplied = 1.0;
        for joint in 0..LANES {
            let excess = diagonal[joint] + right[joint] * supplied;
            self.inverse.0[joint] = (excess + onward[joint]).recip();
            supplied = excess * self.inverse.0[joint];
        }
        let inverse = self.inverse.on(diagonal.simd);
        self.forward.set(unless_negligible(inverse * left));
        self.backward.set(unless_negligible(inverse * right.shift_elements_left::<1>(0.0)));
        inverse.simd_gt(0.0).all_true()
    }

    #[inline(always)]
    fn solve<S: Simd>(&self, net_gains: f64x8<S>) -> f64x8<S> {
        let simd = net_gains.simd;
        let forward = Affine { own: self.inverse.on(simd) * net_gains, share: self.forward.on(simd) };
        let swept = forward.rightward::<1>().rightward::<2>().rightward::<4>().own;
        let backward = Affine { own: swept, share: self.backward.on(simd) };
        backward.leftward::<1>().leftward::<2>().leftward::<4>().own
    }
}

/// What a sweep does at each joint: `y ↦ own + share · y`. Two such maps in a row are one more of the
/// kind, so three doublings cross all eight.
#[derive(Clone, Copy)]
struct Affine<S: Simd> {
    own: f64x8<S>,
    share: f64x8<S>,
}

impl<S: Simd> Affine<S> {
    /// From maps across `REACH` joints, those across twice as many, in a sweep to the right.
    #[inline(always)]
    fn rightward<const REACH: usize>(self) -> Self {
        Self {
            own: self.own + self.share * self.own.shift_elements_right::<REACH>(0.0),
            share: unless_negligible(self.share * self.share.shift_elements_right::<REACH>(0.0)),
        }
    }

    #[inline(always)]
    fn leftward<const REACH: usize>(self) -> Self {
        Self {
            own: self.own + self.share * self.own.shift_elements_left::<REACH>(0.0),
            share: unless_negligible(self.share * self.share.shift_elements_left::<REACH>(0.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::solver::matrices::{Link, Matrices};
    use crate::solver::tridiagonal::{Factors, Rates};

    /// The solution for `gains`, unless a pivot is not positive.
    fn solution(level: Level, matrices: &Matrices, slopes: &[f64], gains: &[f64]) -> Option<Vec<f64>> {
        let cells = gains.len();
        let bands = Bands::new(matrices, &vec![0.0; cells]);
        let of_unknowns = |values: &[f64]| Field::of(&[&[0.0], &values[1..cells - 1], &[0.0]].concat());
        let slopes = of_unknowns(slopes);
        let mut field = of_unknowns(gains);
        let mut sweeps = Sweeps::new(cells);
        let is_positive = dispatch!(level, simd => {
            let is_positive = sweeps.factorise(simd, &bands, 1.0, &slopes);
            sweeps.eliminate(simd, &bands, |row, _| field[row].on(simd));
            sweeps.substitute(simd, &bands, |row, values| field[row].set(values));
            is_positive
        });
        let mut values = vec![0.0; cells];
        field.write(&mut values);
        is_positive.then_some(values)
    }

    /// Entries of about `size`, spread over some `decades`.
    fn random_matrices(rng: &mut fastrand::Rng, cells: usize, size: f64, decades: f64) -> Matrices {
        let mut entry = || size * libm::pow(10.0, decades * (rng.f64() - 0.5));
        Matrices {
            mass: (0..cells).map(|_| entry()).collect(),
            loss: vec![0.0; cells],
            links: (1..cells).map(|_| entry()).map(|left| Link { left, right: 1.5 * left }).collect(),
        }
    }

    #[test]
    fn any_cells_of_any_size_give_what_plain_elimination_does_with_any_vectors() {
        let mut rng = fastrand::Rng::with_seed(5);
        for cells in 2..40 {
            for (size, decades) in [(1.0, 1.0), (1e-100, 30.0), (1e100, 30.0)] {
                let matrices = random_matrices(&mut rng, cells, size, decades);
                let rates = Rates { gains: (0..cells).map(|_| rng.f64()).collect(), ..Rates::zero(cells) };
                let mut expected = vec![0.0; cells];
                Factors::new(&matrices.links, |cell| matrices.mass[cell]).solve(
                    &matrices.links,
                    &rates,
                    &mut expected,
                );

                let with = |level| solution(level, &matrices, &vec![0.0; cells], &rates.gains).unwrap();
                let values = with(Level::new());
                assert_eq!(values, with(Level::baseline()));
                for (value, expected) in values.iter().zip(expected) {
                    assert!((value - expected).abs() <= 1e-14 * expected, "{value} {expected}");
                }
            }
        }
    }

    #[test]
    fn a_growing_mode_shows_in_the_pivots_as_it_does_in_plain_elimination() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut verdicts = Vec::new();
        for cells in 3..60 {
            let matrices = random_matrices(&mut rng, cells, 1.0, 1.0);
            let slopes: Vec<f64> = (0..cells).map(|_| 1.5 * rng.f64()).collect();
            let expected =
                Factors::new(&matrices.links, |cell| matrices.mass[cell] - slopes[cell]).are_positive();
            assert_eq!(solution(Level::new(), &matrices, &slopes, &slopes).is_some(), expected);
            verdicts.push(expected);
        }
        assert!(verdicts.contains(&true) && verdicts.contains(&false));
    }
}
