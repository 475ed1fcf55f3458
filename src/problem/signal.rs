//! Values at an end that may change in time.

use std::sync::Arc;

use super::{ProblemError, Sign};
use crate::formula::{Formula, Variable};
use crate::text::significant;

/// A number, a formula in `t`, or a series.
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
            Self::Formula(formula) => formula.eval(0.0, time, 0.0),
            Self::Series(series) => series.value_and_slope(time).0,
        }
    }

    /// The rate of change just before `time` (just after, at 0), looking back far less than `step`.
    pub(super) fn rate(&self, time: f64, step: f64) -> f64 {
        match self {
            Self::Series(series) => series.value_and_slope(time).1,
            Self::Formula(formula) if formula.constant().is_some() => 0.0,
            Self::Formula(_) => {
                let reach = (1e-3 * step.min(time)).max(1e-9 * time);
                let h = if time > 0.0 { reach } else { -1e-3 * step };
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

    pub(super) fn check(&self) -> Result<(), ProblemError> {
        match self {
            Self::Formula(formula) if formula.uses(Variable::X) || formula.uses(Variable::U) => {
                Err(ProblemError(format!("\"{formula}\" may depend on t alone")))
            }
            _ => Sign::Any.check("the value at t = 0", self.at(0.0)).map(drop),
        }
    }
}

/// Rows of time and value, linear in between. Two rows at one time make a jump.
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) rows: Arc<[(f64, f64)]>,
    pub(crate) repeat: bool,
}

impl Series {
    /// With `repeat`, the period is the last time minus the first.
    ///
    /// # Errors
    /// If a number is not finite, times go backwards or span nothing, or a series that does not
    /// repeat starts after time 0.
    pub fn new(rows: Vec<(f64, f64)>, repeat: bool) -> Result<Self, ProblemError> {
        Self::checked(rows, repeat).map_err(|(row, fault)| ProblemError(format!("row {}: {fault}", row + 1)))
    }

    /// As [`Series::new`], with the index of the row at fault.
    pub(crate) fn checked(rows: Vec<(f64, f64)>, repeat: bool) -> Result<Self, (usize, String)> {
        for (row, &(time, value)) in rows.iter().enumerate() {
            if !time.is_finite() || !value.is_finite() {
                return Err((row, "the time and the value must be finite numbers".into()));
            }
            if row > 0 && time < rows[row - 1].0 {
                let [before, time] = [rows[row - 1].0, time].map(|time| significant(time, 12));
                return Err((
                    row,
                    format!("the time goes backwards, from {before} to {time}; sort the rows by time"),
                ));
            }
        }
        match (rows.first(), rows.last()) {
            (Some(first), Some(last)) if last.0 > first.0 => {
                if repeat || first.0 <= 0.0 {
                    Ok(Self { rows: rows.into(), repeat })
                } else {
                    Err((0, format!("the series starts at {}, after time 0; add a row for time 0", first.0)))
                }
            }
            _ => Err((0, "a series needs at least two rows with different times".into())),
        }
    }

    /// The first time and the last.
    pub(crate) fn span(&self) -> (f64, f64) {
        (self.rows[0].0, self.rows[self.rows.len() - 1].0)
    }

    /// Refuses a series that stops before `time`.
    pub(crate) fn check_reaches(&self, time: f64) -> Result<(), ProblemError> {
        let end = self.span().1;
        if self.repeat || time <= end * (1.0 + 1e-12) {
            return Ok(());
        }
        let [end, time] = [end, time].map(|time| significant(time, 12));
        Err(ProblemError(format!(
            "the series ends at {end}, before the last time asked for, {time}; add rows, or set `repeat = true`"
        )))
    }

    /// At a jump or a corner these are the values on the way there, except at time 0.
    fn value_and_slope(&self, time: f64) -> (f64, f64) {
        let (first, last) = self.span();
        let (mut local, starting) = (time.min(last), time == 0.0 && (self.repeat || last > 0.0));
        if self.repeat {
            local = (first + (time - first).rem_euclid(last - first)).min(last);
            if local == first && !starting {
                local = last;
            }
        }
        let next = self.rows.partition_point(|row| row.0 < local || (starting && row.0 == local));
        let next = next.clamp(1, self.rows.len() - 1);
        let ((t0, v0), (t1, v1)) = (self.rows[next - 1], self.rows[next]);
        let slope = if t1 > t0 { (v1 - v0) / (t1 - t0) } else { 0.0 };
        (if local == t1 { v1 } else { v0 + slope * (local - t0) }, slope)
    }
}
