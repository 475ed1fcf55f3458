//! Values at an end that may change in time.

use super::error::{ProblemError, ProblemErrorKind, Sign};
use super::series::Series;
use crate::formula::{Formula, Polyline, Variable};

/// Empirical: a formula's rate of change is taken over this share of a step, so that it sees no other corner.
const RATE_SPAN: f64 = 1e-3;
/// Empirical: but over no less than this share of the time, below which rounding would take over.
const LEAST_RATE_SPAN: f64 = 1e-9;

/// A number, a formula in `t`, or a series. Where an [`End`](super::End) allows it, a formula may use `u` too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Signal {
    /// A constant, or a formula in `t`.
    Formula(Formula),
    /// Measured values.
    Series(Series),
}

impl From<f64> for Signal {
    fn from(value: f64) -> Self {
        Self::Formula(value.into())
    }
}

impl From<Formula> for Signal {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<Series> for Signal {
    fn from(series: Series) -> Self {
        Self::Series(series)
    }
}

impl Signal {
    pub(crate) fn at(&self, time: f64) -> f64 {
        match self {
            Self::Formula(formula) => formula.at_time(time),
            Self::Series(series) => series.0.at(time),
        }
    }

    /// The rate of change just before `time` (just after, at 0), looking back far less than `step`.
    pub(super) fn rate(&self, time: f64, step: f64) -> f64 {
        match self {
            Self::Series(series) => series.0.value_and_slope(time).1,
            Self::Formula(formula) if formula.constant().is_some() => 0.0,
            Self::Formula(_) => {
                let h = if time > 0.0 {
                    (RATE_SPAN * step.min(time)).max(LEAST_RATE_SPAN * time)
                } else {
                    -RATE_SPAN * step
                };
                // The one-sided difference of second order.
                let change = |back: f64| self.at(time) - self.at(time - back);
                (4.0 * change(h) - change(2.0 * h)) / (2.0 * h)
            }
        }
    }

    pub(crate) fn constant(&self) -> Option<f64> {
        match self {
            Self::Formula(formula) => formula.constant(),
            Self::Series(_) => None,
        }
    }

    /// The measured values that it is, or that its formula uses.
    pub(super) fn series(&self) -> Vec<&Polyline> {
        match self {
            Self::Formula(formula) => formula.series(),
            Self::Series(series) => vec![&series.0],
        }
    }

    /// The same as a formula.
    pub(crate) fn formula(&self) -> Formula {
        match self {
            Self::Formula(formula) => formula.clone(),
            Self::Series(series) => Formula::measured("series", series.0.clone(), Variable::T),
        }
    }

    /// As a formula, unless it is constant.
    pub(super) fn changing(&self) -> Option<Formula> {
        self.constant().is_none().then(|| self.formula())
    }

    /// `allowed` is `t`, or `t` and `u`.
    pub(super) fn check(&self, allowed: &[Variable]) -> Result<(), ProblemError> {
        let formula = self.formula();
        if Variable::ALL.iter().any(|variable| formula.uses(*variable) && !allowed.contains(variable)) {
            let names: Vec<&str> = allowed.iter().map(|variable| variable.name()).collect();
            let message = format!("\"{formula}\" may depend on {} alone", names.join(" and "));
            return Err(ProblemError::new(ProblemErrorKind::Formula, message));
        }
        if !formula.uses(Variable::U) {
            Sign::Any.check("the value at t = 0", self.at(0.0))?;
        }
        Ok(())
    }
}
