//! Measured values against time.

use super::error::{DIGITS_IN_MESSAGES, ProblemError, ProblemErrorKind};
use crate::formula::Polyline;
use crate::text::significant;

/// Empirical: a time this little past the last row, as a fraction of it, is that row's time but for rounding.
const END_ROUNDING: f64 = 1e-12;

/// Rows of time and value, linear in between. Two rows at one time make a jump.
#[derive(Clone, Debug)]
pub struct Series(pub(crate) Polyline);

impl Series {
    /// With `repeat`, the period is the last time minus the first.
    ///
    /// # Errors
    /// If a number is not finite, times go backwards or span nothing, or a series that does not
    /// repeat starts after time 0.
    pub fn new(rows: Vec<(f64, f64)>, repeat: bool) -> Result<Self, ProblemError> {
        Self::checked(rows, repeat).map_err(|(row, fault)| {
            ProblemError::new(ProblemErrorKind::Series, format!("row {}: {fault}", row + 1))
        })
    }

    /// As [`Series::new`], with the index of the row at fault.
    pub(crate) fn checked(rows: Vec<(f64, f64)>, repeat: bool) -> Result<Self, (usize, String)> {
        let mut previous = f64::NEG_INFINITY;
        for (row, &(time, value)) in rows.iter().enumerate() {
            if !time.is_finite() || !value.is_finite() {
                return Err((row, "the time and the value must be finite numbers".into()));
            }
            if time < previous {
                let fault = format!(
                    "the time goes backwards, from {} to {}; sort the rows by time",
                    shown(previous),
                    shown(time)
                );
                return Err((row, fault));
            }
            previous = time;
        }
        let line = Polyline { rows: rows.into(), repeat };
        if line.rows.is_empty() || line.last() == line.first() {
            return Err((0, "a series needs at least two rows with different times".into()));
        }
        let first = line.first();
        if !repeat && first > 0.0 {
            return Err((0, format!("the series starts at {first}, after time 0; add a row for time 0")));
        }
        Ok(Self(line))
    }
}

/// Whether a series has values up to `time`.
pub(crate) fn reaches(series: &Polyline, time: f64) -> bool {
    series.repeat || time <= series.last() * (1.0 + END_ROUNDING)
}

/// Refuses a series that stops before `time`.
pub(crate) fn check_reaches(series: &Polyline, time: f64) -> Result<(), ProblemError> {
    if reaches(series, time) {
        return Ok(());
    }
    let message = format!(
        "the series ends at {}, before the last time asked for, {}; are its times in the model's unit? \
         If so, add rows, or let it repeat",
        shown(series.last()),
        shown(time)
    );
    Err(ProblemError::new(ProblemErrorKind::Series, message))
}

fn shown(time: f64) -> String {
    significant(time, DIGITS_IN_MESSAGES)
}
