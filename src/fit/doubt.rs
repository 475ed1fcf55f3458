//! Reasons not to trust a fit.

use std::fmt;

use crate::text::{brief, counted, listed, significant};

/// One side of an estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards lesser values.
    Down,
    /// Towards greater ones.
    Up,
}

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub(super) fn sign(self) -> f64 {
        if self == Self::Up { 1.0 } else { -1.0 }
    }

    fn adjective(self) -> &'static str {
        if self == Self::Up { "upper" } else { "lower" }
    }
}

/// A reason not to trust a fit. It displays with its remedy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// The model does not change with this parameter, at least near its estimate.
    NoInfluence(String),
    /// The data fix only a combination of these parameters.
    Entangled(Vec<String>),
    /// This estimate lies on its bound.
    OnBound(String, Direction),
    /// The profile interval of this parameter has no end on these sides.
    OpenInterval(String, Vec<Direction>),
    /// Other values fit nearly as well.
    #[non_exhaustive]
    SecondMinimum {
        /// The parameters' names and values there.
        values: Vec<(String, f64)>,
        /// Its sum of squares over the least.
        ratio: f64,
    },
    /// There are too few points to tell the scatter.
    #[non_exhaustive]
    TooFewPoints {
        /// Their number.
        points: usize,
        /// That of the parameters.
        parameters: usize,
    },
    /// Neighbouring residuals are alike, so the points hold less than their number says.
    #[non_exhaustive]
    CorrelatedResiduals {
        /// Their correlation.
        autocorrelation: f64,
        /// About how many times too small the standard errors are.
        inflation: f64,
    },
    /// One set scatters so much more than another, after weighting, that it drowns it.
    #[non_exhaustive]
    UnevenWeights {
        /// The name of that set.
        wide: String,
        /// That of the other.
        narrow: String,
        /// The ratio of their scatters.
        ratio: f64,
    },
    /// The error of the solver and the search is this many standard errors, which is not far below one.
    Inaccurate(f64),
    /// With nothing to fit, the solver missed its tolerance, and reached this fraction of the range of `u`.
    ToleranceUnmet(f64),
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoInfluence(name) => write!(
                f,
                "the data cannot determine `{name}`, since the model does not change with it here; its value \
                 means nothing, so leave it out of the fit"
            ),
            Self::Entangled(names) => {
                let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
                write!(
                    f,
                    "the data cannot tell {} apart, and fix only a combination of them, such as a product; their \
                     separate values mean nothing, so hold one fixed, or add another kind of measurement",
                    listed(&names)
                )
            }
            Self::OnBound(name, side) => write!(
                f,
                "the estimate of `{name}` lies on its {} bound, so the data would take it further, and the standard \
                 errors do not hold; widen the bound, or hold `{name}` fixed",
                side.adjective()
            ),
            Self::OpenInterval(name, sides) => {
                let end = if let [side] = sides[..] {
                    format!("no {} end", side.adjective())
                } else {
                    "no end".into()
                };
                write!(
                    f,
                    "the 95% interval of `{name}` has {end} within its bounds, so the data hardly determine \
                     it; quote the interval, and not the estimate or its standard error"
                )
            }
            Self::SecondMinimum { values, ratio } => write!(
                f,
                "there is a second minimum nearly as good, at {}, with {} times the sum of squares; the intervals \
                 leave it out, so rule one of the two out with a bound",
                in_words(values.iter().map(|(name, value)| (name.as_str(), *value))),
                significant(*ratio, 4)
            ),
            Self::TooFewPoints { points, parameters } => write!(
                f,
                "there are too few points: {points} for {}, which {}; add points, or fit fewer parameters",
                counted(*parameters, "parameter"),
                if points > parameters {
                    "leaves the standard errors very uncertain themselves"
                } else {
                    "leaves nothing to tell the uncertainty from"
                }
            ),
            Self::CorrelatedResiduals { autocorrelation, inflation } => write!(
                f,
                "the residuals are correlated, with an autocorrelation of {}, so the standard errors and intervals \
                 are too small, by a factor of about {}; the model may lack something, or the readings drift",
                significant(*autocorrelation, 2),
                significant(*inflation, 2)
            ),
            Self::UnevenWeights { wide, narrow, ratio } => write!(
                f,
                "after weighting, `{wide}` scatters {} times as much as `{narrow}`, so the standard errors do not \
                 hold; give each set its own `sigma`",
                significant(*ratio, 2)
            ),
            Self::Inaccurate(share) => write!(
                f,
                "the error of the solver and the search may be {} times the standard errors, and could not be made \
                 far smaller than they are; no estimate is better than its `error`",
                significant(*share, 2)
            ),
            Self::ToleranceUnmet(error) => write!(
                f,
                "the model's values miss the tolerance: the error reached is {} of the range of u",
                significant(*error, 2)
            ),
        }
    }
}

/// "D = 2e-13 and K = 0.3".
pub(super) fn in_words<'a>(values: impl Iterator<Item = (&'a str, f64)>) -> String {
    let parts: Vec<String> = values.map(|(name, value)| format!("{name} = {}", brief(value))).collect();
    listed(&parts)
}
