//! What a fit gives back.

use super::doubt::Doubt;

/// The best values of the parameters, and how well they are known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// One for each parameter, in the order given.
    pub estimates: Vec<Estimate>,
    /// For each pair of parameters, by their indices; `None` if either is not determined.
    pub correlations: Vec<Vec<Option<f64>>>,
    /// For each set, one for each point, in the order given.
    pub residuals: Vec<Vec<Residual>>,
    /// The sum of the squared residuals, each divided by its sigma first.
    pub rss: f64,
    /// That of each such residual with the next in time or position, over all the sets.
    pub autocorrelation: f64,
    /// The reasons not to trust the numbers.
    pub doubts: Vec<Doubt>,
    /// Whether the model's values are those of the exact solution.
    pub is_exact: bool,
    /// The most that the solver and the search leave in the weighted residuals, as the root of a sum of squares.
    pub(crate) leeway: f64,
    /// The same in a correlation.
    pub(crate) correlation_error: f64,
    /// How many descents there were.
    pub(crate) starts: usize,
}

/// One fitted parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Its name.
    pub name: String,
    /// Its best value.
    pub value: f64,
    /// From the covariance `(JᵀJ)⁻¹ RSS / (n − p)`; `None` if the data do not determine it, or are too few.
    pub standard_error: Option<f64>,
    /// The lower end of its 95% profile interval; `None` where that is open.
    pub lower: Option<f64>,
    /// The upper end.
    pub upper: Option<f64>,
    /// The most that the solver and the search leave in any of these numbers; `None` if it is not determined.
    pub error: Option<f64>,
}

/// One measured point against the model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual {
    /// The model's value.
    pub model: f64,
    /// The measured value less the model's.
    pub residual: f64,
    /// The most that the solver and the search leave in either.
    pub error: f64,
}
