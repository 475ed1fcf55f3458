//! Gauss-Legendre quadrature on the unit interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Derived: exact for degree 23, which is a formula's piece, of degree 11, times a shape of about the same.
pub(crate) const POINTS: usize = 12;
/// Derived: the first guess has two digits, and each of Newton's steps doubles them.
const NEWTON_STEPS: usize = 6;

/// Pairs of position and weight.
pub(crate) static GAUSS: LazyLock<[(f64, f64); POINTS]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        // The roots of the Legendre polynomial lie close to those of a cosine.
        let mut root = libm::cos(PI * (index as f64 + 0.75) / (POINTS as f64 + 0.5));
        let mut slope = 0.0;
        for _ in 0..NEWTON_STEPS {
            let (value, derivative) = legendre(root);
            root -= value / derivative;
            slope = derivative;
        }
        let position = (1.0 - root) / 2.0;
        let weight = 1.0 / ((1.0 - root * root) * slope * slope);
        (position, weight)
    })
});

/// `P_n(x)` and its derivative for `n = POINTS`, by Bonnet's recurrence
/// `n P_n = (2n − 1) x P_(n−1) − (n − 1) P_(n−2)`.
fn legendre(x: f64) -> (f64, f64) {
    let mut previous = 0.0;
    let mut value = 1.0;
    for degree in 1..=POINTS {
        let n = degree as f64;
        let next = ((2.0 * n - 1.0) * x * value - (n - 1.0) * previous) / n;
        previous = value;
        value = next;
    }
    let derivative = POINTS as f64 * (x * value - previous) / (x * x - 1.0);
    (value, derivative)
}

/// Positions and weights for `panels` equal panels on `from..from + width`.
pub(crate) fn composite(from: f64, width: f64, panels: usize) -> impl Iterator<Item = (f64, f64)> {
    let width = width / panels as f64;
    (0..panels)
        .flat_map(move |panel| GAUSS.map(|(at, weight)| (from + (panel as f64 + at) * width, weight * width)))
}

/// The three-point rule on `from..from + width`, which is exact for degree 5.
pub(crate) fn three_points(from: f64, width: f64) -> [(f64, f64); 3] {
    let reach = (3.0_f64 / 5.0).sqrt() / 2.0;
    [(0.5 - reach, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.5 + reach, 5.0 / 18.0)]
        .map(|(at, weight)| (from + at * width, weight * width))
}
