//! Why there is no fit.

use crate::solver::MAX_WORK_SETTING;
use crate::text::significant;

/// Why no fit was found.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// A parameter or a set of measurements makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// The model has no values at the start, nor at any other that was tried. It holds the start's reason.
    #[error("the model cannot be set against the measurements: {0}")]
    Unsolvable(String),
    /// The search stopped short of a minimum.
    #[error("the fit does not converge: {reason}")]
    #[non_exhaustive]
    NotConverged {
        /// Where it stopped, why, and the remedy.
        reason: String,
        /// The parameters' values there.
        values: Vec<f64>,
    },
    /// All its solutions together would pass the limit on work.
    #[error(
        "the fit does not converge within the limit of {} node-steps; start closer, narrow the bounds, or lift \
         the limit with {MAX_WORK_SETTING}",
        significant(*limit, 2)
    )]
    #[non_exhaustive]
    TooMuchWork {
        /// That limit.
        limit: f64,
    },
}
