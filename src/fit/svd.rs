//! The singular value decomposition of a matrix with few columns, by Hestenes' one-sided Jacobi method.
//!
//! Pairs of columns are rotated until all are orthogonal. Small singular values keep their relative accuracy.

/// Empirical: the rotations converge quadratically, and take about six sweeps.
const MOST_SWEEPS: usize = 40;

/// One term `σ u vᵀ` of a matrix.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub sigma: f64,
    /// `σ u`.
    pub image: Vec<f64>,
    /// `v`.
    pub direction: Vec<f64>,
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

/// One term for each of the columns, in no order.
pub(super) fn decompose(columns: Vec<Vec<f64>>) -> Vec<Term> {
    let count = columns.len();
    let unit = |index: usize| (0..count).map(|other| f64::from(other == index)).collect();
    let term = |(index, image)| Term { sigma: 0.0, image, direction: unit(index) };
    let mut terms: Vec<Term> = columns.into_iter().enumerate().map(term).collect();
    for _ in 0..MOST_SWEEPS {
        let mut has_rotated = false;
        for split in 1..count {
            let (earlier, later) = terms.split_at_mut(split);
            for first in earlier {
                has_rotated |= orthogonalise(first, &mut later[0]);
            }
        }
        if !has_rotated {
            break;
        }
    }
    for term in &mut terms {
        term.sigma = dot(&term.image, &term.image).sqrt();
    }
    terms
}

/// Returns whether the two were not orthogonal already.
fn orthogonalise(first: &mut Term, second: &mut Term) -> bool {
    let alpha = dot(&first.image, &first.image);
    let beta = dot(&second.image, &second.image);
    let gamma = dot(&first.image, &second.image);
    let rounding = f64::EPSILON * (first.image.len() as f64).sqrt();
    if gamma.abs() <= rounding * alpha.sqrt() * beta.sqrt() {
        return false;
    }
    let zeta = (beta - alpha) / (2.0 * gamma);
    let tangent = zeta.signum() / (zeta.abs() + libm::hypot(1.0, zeta));
    let cosine = libm::hypot(1.0, tangent).recip();
    let sine = cosine * tangent;
    let rotate = |first: &mut [f64], second: &mut [f64]| {
        for (a, b) in first.iter_mut().zip(second) {
            let rotated = cosine * *a - sine * *b;
            *b = sine * *a + cosine * *b;
            *a = rotated;
        }
    };
    rotate(&mut first.image, &mut second.image);
    rotate(&mut first.direction, &mut second.direction);
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_singular_values_are_nalgebras_and_the_terms_add_up() {
        let mut random = fastrand::Rng::with_seed(1);
        for (rows, count) in [(7, 3), (2, 4), (30, 8)] {
            let matrix = nalgebra::DMatrix::from_fn(rows, count, |_, _| random.f64() - 0.5);
            let terms =
                decompose(matrix.column_iter().map(|column| column.iter().copied().collect()).collect());
            let mut sigmas: Vec<f64> = terms.iter().map(|term| term.sigma).collect();
            sigmas.sort_by(|a, b| b.total_cmp(a));
            for (own, expected) in sigmas.iter().zip(matrix.singular_values().iter().chain([&0.0; 2])) {
                assert!((own - expected).abs() < 1e-14, "{own} for {expected}");
            }
            let sum = nalgebra::DMatrix::from_fn(rows, count, |row, column| {
                terms.iter().map(|term| term.image[row] * term.direction[column]).sum::<f64>()
            });
            assert!((sum - matrix).amax() < 1e-14);
        }
    }
}
