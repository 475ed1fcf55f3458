//! Cuts a range into pieces on each of which a formula is as smooth as a low polynomial.
//!
//! Quadrature of initial data and the choice of time steps both rest on these pieces.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::bounds::{Interval, Suspicion};
use super::expr::Expr;
use super::{Formula, Variable};
use crate::limits::MAX_FORMULA_PIECES;
use crate::numeric::extent;

/// Samples on a piece are the extrema of the Chebyshev polynomial of this degree.
const DEGREE: usize = 16;
/// A piece is smooth when Chebyshev coefficients from this one up are negligible.
const FIRST_NEGLIGIBLE: usize = 12;
/// Interval bounds can stay undecided everywhere, as in `max(x, x)`, so the search has a budget.
const MAX_SUSPECTS: usize = 1 << 15;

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

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Unresolved {
    #[error("is not a finite number at {name} = {0}; guard it with if, min or max", name = .1.name())]
    NotFinite(f64, Variable),
    #[error("varies too quickly to follow within the limit of {MAX_FORMULA_PIECES} smooth pieces")]
    TooRough,
}

impl Formula {
    /// Whether interval bounds rule out a switch of branch or a steep part within these spans of `x`, `t` and `u`.
    pub(crate) fn is_smooth_over(&self, spans: [(f64, f64); 3]) -> bool {
        let mut found = Suspicion::default();
        self.expr.bounds(&spans.map(|(low, high)| Interval { low, high }), &mut found);
        !found.switches && !found.steep
    }

    /// The pieces of every part of the formula that depends on `along` alone. They overlap, and a
    /// part that has none is passed over: these guide a run, which reports any real fault itself.
    pub(crate) fn pieces_of_parts(&self, along: Variable, span: (f64, f64), tolerance: f64) -> Vec<Piece> {
        let mut pending = vec![&*self.expr];
        let mut pieces = Vec::new();
        while let Some(part) = pending.pop().filter(|_| pieces.len() <= MAX_FORMULA_PIECES) {
            if Variable::ALL.into_iter().any(|other| other != along && part.uses(other)) {
                pending.extend(part.children());
            } else if part.uses(along) {
                pieces.extend(part.pieces(along, [0.0; 3], span, tolerance).unwrap_or_default());
            }
        }
        pieces
    }

    /// Pieces covering `from..=to` along one variable, the others being held at `base`.
    /// `tolerance` is a fraction of the formula's range.
    pub(crate) fn pieces(
        &self,
        along: Variable,
        base: [f64; 3],
        span: (f64, f64),
        tolerance: f64,
    ) -> Result<Vec<Piece>, Unresolved> {
        self.expr.pieces(along, base, span, tolerance)
    }
}

impl Expr {
    fn pieces(
        &self,
        along: Variable,
        base: [f64; 3],
        (from, to): (f64, f64),
        tolerance: f64,
    ) -> Result<Vec<Piece>, Unresolved> {
        let narrowest = 8.0 * f64::EPSILON * from.abs().max(to.abs());
        let line = Line { expr: self, along, base, narrowest };
        let cuts = line.landmarks(from, to);
        let mut pending: Vec<_> = cuts.windows(2).rev().map(|pair| (pair[0], pair[1])).collect();

        let first_look = pending.iter().map(|&(from, to)| line.samples(from, to));
        let (low, high) = extent(first_look.collect::<Result<Vec<_>, _>>()?.into_iter().flatten());
        let negligible = tolerance * (high - low) + 16.0 * f64::EPSILON * low.abs().max(high.abs());

        let mut pieces = Vec::new();
        while let Some((from, to)) = pending.pop() {
            let samples = line.samples(from, to)?;
            let abrupt = to - from <= narrowest;
            let (least, most) = extent(samples);
            // Rounding the argument alone moves a steep formula by this much.
            let noise = (most - least) * f64::EPSILON * from.abs().max(to.abs()) / (to - from);
            if abrupt || roughness(&samples) <= negligible + noise {
                pieces.push(Piece { from, to, abrupt, jumps: abrupt && most - least > 1e-6 * (high - low) });
            } else if pieces.len() > MAX_FORMULA_PIECES {
                return Err(Unresolved::TooRough);
            } else {
                let middle = from.midpoint(to);
                pending.extend([(middle, to), (from, middle)]);
            }
        }
        Ok(pieces)
    }
}

/// A formula seen as a function of one variable.
struct Line<'a> {
    expr: &'a Expr,
    along: Variable,
    base: [f64; 3],
    narrowest: f64,
}

impl Line<'_> {
    /// Sorted cuts, ends included, that bracket every switch of branch and expose every bump.
    fn landmarks(&self, from: f64, to: f64) -> Vec<f64> {
        let mut cuts = vec![from, to];
        let mut suspects = vec![(from, to)];
        while !suspects.is_empty() && suspects.len() <= MAX_SUSPECTS && cuts.len() <= MAX_FORMULA_PIECES {
            for (low, high) in std::mem::take(&mut suspects) {
                let mut over = self.base.map(Interval::point);
                over[self.along as usize] = Interval { low, high };
                let mut found = Suspicion::default();
                self.expr.bounds(&over, &mut found);
                if !found.switches && !found.steep {
                    continue;
                }
                let middle = low.midpoint(high);
                if high - low <= self.narrowest {
                    cuts.extend([low, high]);
                    continue;
                }
                cuts.extend(found.steep.then_some(middle));
                suspects.extend([(low, middle), (middle, high)]);
            }
        }
        cuts.extend(suspects.into_iter().flat_map(<[f64; 2]>::from));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }

    fn samples(&self, from: f64, to: f64) -> Result<[f64; DEGREE + 1], Unresolved> {
        let mut samples = [0.0; DEGREE + 1];
        for (sample, cosine) in samples.iter_mut().zip(COSINES.iter()) {
            let position = (from + (to - from) * (1.0 - cosine) / 2.0).min(to);
            let mut at = self.base;
            at[self.along as usize] = position;
            *sample = self.expr.eval(&at);
            if !sample.is_finite() {
                return Err(Unresolved::NotFinite(position, self.along));
            }
        }
        Ok(samples)
    }
}

/// The largest of the high Chebyshev coefficients.
fn roughness(samples: &[f64; DEGREE + 1]) -> f64 {
    let coefficient = |k: usize| {
        let term = |j: usize| (samples[j] - samples[0]) * COSINES[j * k % (2 * DEGREE)];
        ((1..DEGREE).map(term).sum::<f64>() + term(DEGREE) / 2.0) * 2.0 / DEGREE as f64
    };
    (FIRST_NEGLIGIBLE..=DEGREE).map(|k| coefficient(k).abs()).fold(0.0, f64::max)
}
