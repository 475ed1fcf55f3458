//! Gauss-Legendre quadrature on the unit interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Exact for degree 23: a formula's piece, of degree 11, times a shape of about the same.
pub(crate) const POINTS: usize = 12;

/// Pairs of position and weight.
pub(crate) static GAUSS: LazyLock<[(f64, f64); POINTS]> = LazyLock::new(|| {
    let order = POINTS as f64;
    std::array::from_fn(|index| {
        let (mut root, mut slope) = (libm::cos(PI * (index as f64 + 0.75) / (order + 0.5)), 0.0);
        for _ in 0..6 {
            let next = |(before, last): (f64, f64), n: f64| {
                (last, ((2.0 * n - 1.0) * root * last - (n - 1.0) * before) / n)
            };
            let (before, value) = (1..=POINTS).map(|n| n as f64).fold((0.0, 1.0), next);
            slope = order * (root * value - before) / (root * root - 1.0);
            root -= value / slope;
        }
        ((1.0 - root) / 2.0, 1.0 / ((1.0 - root * root) * slope * slope))
    })
});

/// Positions and weights for `panels` equal panels on `from..from + width`.
pub(crate) fn composite(from: f64, width: f64, panels: usize) -> impl Iterator<Item = (f64, f64)> {
    let width = width / panels as f64;
    (0..panels)
        .flat_map(move |panel| GAUSS.map(|(at, weight)| (from + (panel as f64 + at) * width, weight * width)))
}
