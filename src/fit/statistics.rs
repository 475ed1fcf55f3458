//! Student's t, and the correlation of neighbouring residuals.

use std::f64::consts::FRAC_2_PI;

use crate::numeric::bisect;

/// That of the intervals and the bands.
const CONFIDENCE: f64 = 0.95;
/// Derived: above Student's t for one degree of freedom.
const GREATEST_T: f64 = 13.0;
/// Derived: beyond so many degrees of freedom, t is linear in their reciprocal to 1e-8.
const MANY_DEGREES: usize = 10_000;
/// The 97.5% point of the normal distribution, which t tends to.
const NORMAL_POINT: f64 = 1.959_963_984_540_054;

/// The number of standard errors that holds an estimate with the confidence, for at least one degree of freedom.
pub(super) fn student_t(freedom: usize) -> f64 {
    if freedom > MANY_DEGREES {
        return NORMAL_POINT
            + (student_t(MANY_DEGREES) - NORMAL_POINT) * MANY_DEGREES as f64 / freedom as f64;
    }
    bisect(GREATEST_T, |t| probability_within(t, freedom) >= CONFIDENCE)
}

/// That `|T| ≤ t`. For a whole number of degrees it is a finite series in the cosine of `atan(t / √ν)`.
fn probability_within(t: f64, freedom: usize) -> f64 {
    let angle = libm::atan(t / (freedom as f64).sqrt());
    let (sin, cos) = libm::sincos(angle);
    let is_odd = freedom % 2 == 1;
    let mut term = if is_odd { cos } else { 1.0 };
    let mut sum = 0.0;
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { FRAC_2_PI * (angle + sin * sum) } else { sin * sum }
}

/// The sum of the products of neighbours, when `residuals` are put in the order of `along`.
pub(super) fn lagged_products(along: &[f64], residuals: &[f64]) -> f64 {
    let mut order: Vec<usize> = (0..along.len()).collect();
    order.sort_by(|&a, &b| along[a].total_cmp(&along[b]));
    order.windows(2).map(|pair| residuals[pair[0]] * residuals[pair[1]]).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are SciPy's.
    #[test]
    fn students_t_is_that_of_the_tables() {
        let known = [
            (1, 12.7062047362),
            (2, 4.3026527297),
            (3, 3.1824463053),
            (4, 2.7764451052),
            (13, 2.1603686565),
            (1000, 1.9623390808),
            (50000, 1.9600114311),
        ];
        for (freedom, t) in known {
            assert!((student_t(freedom) - t).abs() < 1e-8, "{freedom}: {}", student_t(freedom));
        }
    }

    #[test]
    fn neighbours_are_those_in_time_whatever_the_order_of_the_rows() {
        assert_eq!(lagged_products(&[3.0, 1.0, 2.0], &[5.0, 2.0, 3.0]), 2.0 * 3.0 + 3.0 * 5.0);
    }
}
