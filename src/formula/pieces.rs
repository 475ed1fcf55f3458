//! Cuts a range into pieces on each of which a formula is as smooth as a low polynomial.
//!
//! Quadrature of initial data and the choice of time steps both rest on these pieces. Interval
//! bounds first bracket every switch of branch and every narrow bump. Each part is then halved
//! until its high Chebyshev coefficients are negligible.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::bounds::{Interval, Suspicion};
use super::expr::Expr;
use super::point::{Point, Variable};
use crate::limits::MAX_FORMULA_PIECES;
use crate::numeric::{extent, max_abs, sort_distinct};

/// Samples on a piece are the extrema of the Chebyshev polynomial of this degree.
const DEGREE: usize = 16;
/// A piece is smooth when Chebyshev coefficients from this one up are negligible.
const FIRST_NEGLIGIBLE: usize = 12;
/// Interval bounds can stay undecided everywhere, as in `max(x, x)`, so the search has a budget.
const MAX_SUSPECTS: usize = 1 << 15;
/// Empirical: a piece this narrow, as a fraction of its position, cannot usefully be halved.
const NARROWEST: f64 = 8.0 * f64::EPSILON;
/// Empirical: the rounding of a formula's values, as a fraction of the largest.
const VALUE_ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Empirical: across the narrowest piece, a corner changes a formula by less than this share of its range.
const LEAST_JUMP: f64 = 1e-6;

/// `cos(π j / DEGREE)`, over a whole turn.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|j| libm::cos(PI * j as f64 / DEGREE as f64)));

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub from: f64,
    pub to: f64,
    /// The piece is a few roundings wide and holds a jump or a corner.
    pub abrupt: bool,
    /// The formula's values at the two ends differ by more than a corner explains.
    pub jumps: bool,
}

impl Piece {
    pub(crate) fn middle(&self) -> f64 {
        self.from.midpoint(self.to)
    }

    pub(crate) fn width(&self) -> f64 {
        self.to - self.from
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Unresolved {
    #[error("is not a finite number at {name} = {0}; guard it with if, min or max", name = .1.name())]
    NotFinite(f64, Variable),
    #[error("varies too quickly to follow within the limit of {MAX_FORMULA_PIECES} smooth pieces")]
    TooRough,
}

/// A formula seen as a function of one variable, over a span of it.
pub(super) struct Line<'a> {
    pub expr: &'a Expr,
    pub along: Variable,
    /// The values of the other two variables.
    pub base: Point,
    pub span: Interval,
}

impl Line<'_> {
    /// Pieces that cover the span, in order. `tolerance` is a fraction of the formula's range.
    pub(super) fn pieces(&self, tolerance: f64) -> Result<Vec<Piece>, Unresolved> {
        let cuts = self.landmarks();
        // A stack, with the leftmost part on top.
        let mut pending: Vec<Interval> =
            cuts.windows(2).rev().map(|pair| Interval::new(pair[0], pair[1])).collect();

        let mut first_look = Vec::new();
        for &part in &pending {
            first_look.extend(self.samples(part)?);
        }
        let (low, high) = extent(first_look);
        let range = high - low;
        let negligible = tolerance * range + VALUE_ROUNDING * max_abs([low, high]);

        let mut pieces = Vec::new();
        while let Some(part) = pending.pop() {
            let samples = self.samples(part)?;
            let abrupt = part.width() <= self.narrowest();
            let (least, most) = extent(samples);
            let change = most - least;
            // Rounding the argument alone moves a steep formula by this much.
            let noise = change * f64::EPSILON * part.magnitude() / part.width();
            if abrupt || roughness(&samples) <= negligible + noise {
                let jumps = abrupt && change > LEAST_JUMP * range;
                pieces.push(Piece { from: part.low, to: part.high, abrupt, jumps });
            } else if pieces.len() > MAX_FORMULA_PIECES {
                return Err(Unresolved::TooRough);
            } else {
                let (left, right) = part.halves();
                pending.extend([right, left]);
            }
        }
        Ok(pieces)
    }

    fn narrowest(&self) -> f64 {
        NARROWEST * self.span.magnitude()
    }

    /// Sorted cuts, ends included, that bracket every switch of branch and expose every bump.
    pub(super) fn landmarks(&self) -> Vec<f64> {
        let mut cuts = vec![self.span.low, self.span.high];
        let mut measured = Vec::new();
        self.expr.collect_measured(self.along, &mut measured);
        let corners = measured.into_iter().flat_map(|line| line.rows_within(self.span));
        cuts.extend(corners.map(|(argument, _)| argument).take(MAX_FORMULA_PIECES + 1));
        self.expr.visit(&mut |part| {
            if self.along == Variable::X
                && let Expr::Spline(spline) = part
            {
                cuts.extend(spline.within(self.span).iter().map(|&(x, _)| x));
            }
        });

        let mut suspects = vec![self.span];
        while !suspects.is_empty() && suspects.len() <= MAX_SUSPECTS && cuts.len() <= MAX_FORMULA_PIECES {
            for part in std::mem::take(&mut suspects) {
                let mut found = Suspicion::default();
                self.expr.bounds(&self.base.map(Interval::point).with(self.along, part), &mut found);
                if found.is_clear() {
                    continue;
                }
                if part.width() <= self.narrowest() {
                    cuts.extend([part.low, part.high]);
                    continue;
                }
                let (left, right) = part.halves();
                if found.steep {
                    cuts.push(left.high);
                }
                suspects.extend([left, right]);
            }
        }
        for undecided in suspects {
            cuts.extend([undecided.low, undecided.high]);
        }
        sort_distinct(&mut cuts);
        cuts
    }

    /// The values at the Chebyshev points of `part`, from left to right.
    fn samples(&self, part: Interval) -> Result<[f64; DEGREE + 1], Unresolved> {
        let mut samples = [0.0; DEGREE + 1];
        for (sample, cosine) in samples.iter_mut().zip(COSINES.iter()) {
            let position = (part.low + part.width() * (1.0 - cosine) / 2.0).min(part.high);
            *sample = self.expr.eval(&self.base.with(self.along, position));
            if !sample.is_finite() {
                return Err(Unresolved::NotFinite(position, self.along));
            }
        }
        Ok(samples)
    }
}

/// The largest of the high Chebyshev coefficients, `c_k = (2/n) Σ″ f_j cos(π j k / n)`.
///
/// The sum halves its first and last term. Taking `f_0` from every sample changes none of these
/// coefficients, and keeps a large offset out of their rounding.
fn roughness(samples: &[f64; DEGREE + 1]) -> f64 {
    let coefficient = |k: usize| {
        let term = |j: usize| (samples[j] - samples[0]) * COSINES[j * k % (2 * DEGREE)];
        let inner_terms: f64 = (1..DEGREE).map(term).sum();
        (inner_terms + term(DEGREE) / 2.0) * 2.0 / DEGREE as f64
    };
    max_abs((FIRST_NEGLIGIBLE..=DEGREE).map(coefficient))
}
