//! Fits a property with polynomials in `u`, each on a segment that is short enough for it.
//!
//! A property may vanish, have a pole, or span many decades, so each fit is held to the size of its own values.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::bounds::Interval;
use crate::numeric::max_abs;

/// Empirical: a higher degree would save segments, and cost more at every reading.
const DEGREE: usize = 10;
const TERMS: usize = DEGREE + 1;
/// Derived from the tightest tolerance, with a margin: a fit's error, as a fraction of its largest value.
const TOLERANCE: f64 = 1e-12;
/// Empirical: the largest value on a segment over the least, beyond which the least would lose its digits.
const GREATEST_CONTRAST: f64 = 1e3;
/// Empirical: beside a root the contrast has no bound, and a segment of this share of its position will do.
const NARROW: f64 = 1e-3;
/// Empirical: on a segment of this share of its position, a misfit of that share of the values around is
/// the formula's own rounding, as in `1 − exp(−u)` near zero.
const SHORT: f64 = 1.0 / 16.0;
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// Empirical: a segment this narrow, as a fraction of its position, or this near zero, is taken as constant.
const NARROWEST: f64 = 8.0 * f64::EPSILON;
const NEAREST_TO_ZERO: f64 = 1e-39;
/// Empirical: a segment that starts at zero is cut at this share, to reach any magnitude in a few cuts.
const CUT_NEAR_ZERO: f64 = 1.0 / 16.0;
/// Empirical: a formula that needs more segments than this in one call cannot be followed beyond them.
const MAX_SEGMENTS: usize = 8192;
/// Derived: once Newton's step is this share of the distance, the next would be rounding.
const LAST_STEP: f64 = 1e-8;
/// Derived: bisection alone would reach rounding in this many steps.
const MAX_ITERATIONS: usize = 64;

/// `cos(π j / DEGREE)`, over a whole turn.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| from_fn(|j| libm::cos(PI * j as f64 / DEGREE as f64)));

#[derive(Clone, Debug)]
pub(super) struct Segment {
    pub span: Interval,
    /// The end nearer to zero. Integrals start there, so their rounding is no more than that of `u`.
    origin: f64,
    /// One over the way from there to the other end. `z` is the share of that way.
    scale: f64,
    /// The first `count` are the coefficients, in `z`, of the mean from the origin on.
    mean: [f64; TERMS],
    count: usize,
    /// The integrals from the origin to its two ends.
    pub to_low: f64,
    pub to_high: f64,
    /// Whether the property is a number here, and not negative.
    pub is_valid: bool,
}

impl Segment {
    pub(super) fn constant(span: Interval, value: f64, is_valid: bool) -> Self {
        let mut coefficients = [0.0; TERMS];
        coefficients[0] = value;
        Self { is_valid, ..Self::polynomial(span, coefficients, 1) }
    }

    fn polynomial(span: Interval, coefficients: [f64; TERMS], count: usize) -> Self {
        let (origin, way) = outward(span);
        let mean = from_fn(|power| coefficients[power] / (power + 1) as f64);
        let mut segment =
            Self { span, origin, scale: way.recip(), mean, count, to_low: 0.0, to_high: 0.0, is_valid: true };
        (segment.to_low, _) = segment.at(span.low);
        (segment.to_high, _) = segment.at(span.high);
        segment
    }

    /// The integral from the origin to `u`, and the value there.
    #[inline]
    pub(super) fn at(&self, u: f64) -> (f64, f64) {
        let distance = u - self.origin;
        let z = distance * self.scale;
        let mut mean = self.mean[self.count - 1];
        let mut slope = 0.0;
        for coefficient in self.mean[..self.count - 1].iter().rev() {
            slope = slope * z + mean;
            mean = mean * z + coefficient;
        }
        (distance * mean, mean + z * slope)
    }

    /// Where the integral from the origin is `integral`, and the value there.
    #[inline]
    pub(super) fn invert(&self, integral: f64) -> (f64, f64) {
        if self.count == 1 {
            let u = self.origin + integral / self.mean[0];
            let above = if u < self.span.low { self.span.low } else { u };
            return (if above > self.span.high { self.span.high } else { above }, self.mean[0]);
        }
        self.iterate(integral)
    }

    /// Newton's method, kept in a bracket.
    fn iterate(&self, integral: f64) -> (f64, f64) {
        let mut bracket = self.span;
        let chord = bracket.width() / (self.to_high - self.to_low);
        let mut u = (self.origin + integral * chord).clamp(bracket.low, bracket.high);
        for _ in 0..MAX_ITERATIONS {
            let (reached, value) = self.at(u);
            let step = (integral - reached) / value;
            if step.abs() <= LAST_STEP * (u - self.origin).abs() + f64::EPSILON * u.abs() {
                return (u + step, value);
            }
            if reached < integral {
                bracket.low = u;
            } else {
                bracket.high = u;
            }
            let is_inside = bracket.low < u + step && u + step < bracket.high;
            u = if is_inside { u + step } else { bracket.low.midpoint(bracket.high) };
        }
        (u, self.at(u).1)
    }
}

/// The end of a span that is nearer to zero, and the way from there to the other.
fn outward(span: Interval) -> (f64, f64) {
    if span.high <= 0.0 { (span.high, -span.width()) } else { (span.low, span.width()) }
}

fn is_valid(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

/// Ascending segments that cover the spans between `cuts`, which lie on one side of zero.
/// The constant on an invalid one means nothing yet.
pub(super) fn fit(property: impl Fn(f64) -> f64, cuts: &[f64]) -> Vec<Segment> {
    let noise = ROUNDING * max_abs(cuts.iter().map(|&u| property(u)).filter(|value| value.is_finite()));
    // A stack, with the part nearest to zero on top.
    let mut pending: Vec<Interval> = cuts.windows(2).map(|pair| Interval::new(pair[0], pair[1])).collect();
    pending.sort_by(|a, b| b.magnitude().total_cmp(&a.magnitude()));
    let mut segments = Vec::new();
    while let Some(span) = pending.pop() {
        let (origin, way) = outward(span);
        if segments.len() >= MAX_SEGMENTS {
            segments.push(Segment::constant(span, 0.0, false));
        } else if span.width() <= NARROWEST * span.magnitude() || span.magnitude() <= NEAREST_TO_ZERO {
            let value = property(span.low.midpoint(span.high));
            segments.push(Segment::constant(span, value, is_valid(value)));
        } else if let Some(segment) = fit_whole(&property, span, noise) {
            segments.push(segment);
        } else {
            let cut = origin + way * if origin == 0.0 { CUT_NEAR_ZERO } else { 0.5 };
            pending.extend([Interval::around([cut, origin + way]), Interval::around([origin, cut])]);
        }
    }
    segments.sort_by(|a, b| a.span.low.total_cmp(&b.span.low));
    segments
}

/// One segment for all of `span`, if one will do.
fn fit_whole(property: impl Fn(f64) -> f64, span: Interval, noise: f64) -> Option<Segment> {
    let (origin, way) = outward(span);
    let position = |j: usize| (origin + way * (1.0 + COSINES[j]) / 2.0).clamp(span.low, span.high);
    let samples: [f64; TERMS] = from_fn(|j| property(position(j)));
    match samples.iter().filter(|&&value| is_valid(value)).count() {
        0 => return Some(Segment::constant(span, 0.0, false)),
        TERMS => {}
        _ => return None,
    }
    let values = Interval::around(samples);
    let share = span.width() / span.magnitude();
    if values.high > GREATEST_CONTRAST * values.low && share > NARROW {
        return None;
    }
    let series = chebyshev_series(&samples);
    // Rounding the argument alone moves a steep formula by the second term.
    let negligible = TOLERANCE * values.high + values.width() * f64::EPSILON / share;
    let allowed = if share <= SHORT { negligible.max(noise) } else { negligible };
    if max_abs([series[DEGREE - 1], series[DEGREE]]) > allowed {
        return None;
    }
    let count = 1 + series.iter().rposition(|term| term.abs() > negligible / TERMS as f64).unwrap_or(0);
    Some(Segment::polynomial(span, in_powers(&series[..count]), count))
}

/// `c_k = (2/n) Σ″ f_j cos(π j k / n)`, with the first and the last halved. Taking `f_0` from every sample
/// keeps a constant exact.
fn chebyshev_series(samples: &[f64; TERMS]) -> [f64; TERMS] {
    let weight = |index: usize| if index == 0 || index == DEGREE { 0.5 } else { 1.0 };
    let mut series: [f64; TERMS] = from_fn(|k| {
        let term = |j: usize| weight(j) * (samples[j] - samples[0]) * COSINES[j * k % (2 * DEGREE)];
        weight(k) * (1..TERMS).map(term).sum::<f64>() * 2.0 / DEGREE as f64
    });
    series[0] += samples[0];
    series
}

/// `Σ c_k T_k(2z − 1)` in powers of `z`, by `T_(k+1) = (4z − 2) T_k − T_(k−1)`.
fn in_powers(series: &[f64]) -> [f64; TERMS] {
    let mut sum = [0.0; TERMS];
    let mut current: [f64; TERMS] = from_fn(|power| f64::from(power == 0));
    // T_(−1) is T_1.
    let mut before = [0.0; TERMS];
    before[..2].copy_from_slice(&[-1.0, 2.0]);
    for coefficient in series {
        sum = from_fn(|power| sum[power] + coefficient * current[power]);
        let raised = |power: usize| power.checked_sub(1).map_or(0.0, |lower| current[lower]);
        let next = from_fn(|power| 4.0 * raised(power) - 2.0 * current[power] - before[power]);
        before = std::mem::replace(&mut current, next);
    }
    sum
}
