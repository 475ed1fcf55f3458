//! Measured values against time.

use std::sync::Arc;

use super::error::{DIGITS_IN_MESSAGES, ProblemError, ProblemErrorKind};
use crate::text::significant;

/// Empirical: a time this little past the last row, as a fraction of it, is that row's time but for rounding.
const END_ROUNDING: f64 = 1e-12;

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
        let series = Self { rows: rows.into(), repeat };
        if series.rows.is_empty() || series.last_time() == series.first_time() {
            return Err((0, "a series needs at least two rows with different times".into()));
        }
        let first = series.first_time();
        if !repeat && first > 0.0 {
            return Err((0, format!("the series starts at {first}, after time 0; add a row for time 0")));
        }
        Ok(series)
    }

    pub(crate) fn first_time(&self) -> f64 {
        self.rows[0].0
    }

    pub(crate) fn last_time(&self) -> f64 {
        self.rows[self.rows.len() - 1].0
    }

    /// Refuses a series that stops before `time`.
    pub(crate) fn check_reaches(&self, time: f64) -> Result<(), ProblemError> {
        let end = self.last_time();
        if self.repeat || time <= end * (1.0 + END_ROUNDING) {
            return Ok(());
        }
        let message = format!(
            "the series ends at {}, before the last time asked for, {}; add rows, or set `repeat = true`",
            shown(end),
            shown(time)
        );
        Err(ProblemError::new(ProblemErrorKind::Series, message))
    }

    /// At a jump or a corner these are the values on the way there, except at time 0.
    pub(super) fn value_and_slope(&self, time: f64) -> (f64, f64) {
        let first = self.first_time();
        let last = self.last_time();
        let looks_ahead = time == 0.0 && (self.repeat || last > 0.0);
        let mut local_time = time.min(last);
        if self.repeat {
            local_time = (first + (time - first).rem_euclid(last - first)).min(last);
            if local_time == first && !looks_ahead {
                local_time = last;
            }
        }
        let is_passed =
            |&(row_time, _): &(f64, f64)| row_time < local_time || (looks_ahead && row_time == local_time);
        // Most series are evenly spaced, and then the row needs no search.
        let last_row = self.rows.len() - 1;
        let likely = (((local_time - first) / (last - first) * last_row as f64) as usize + 1).min(last_row);
        let next = if is_passed(&self.rows[likely - 1]) && !is_passed(&self.rows[likely]) {
            likely
        } else {
            self.rows.partition_point(is_passed).clamp(1, last_row)
        };
        let (t0, v0) = self.rows[next - 1];
        let (t1, v1) = self.rows[next];
        let slope = if t1 > t0 { (v1 - v0) / (t1 - t0) } else { 0.0 };
        let value = if local_time == t1 { v1 } else { v0 + slope * (local_time - t0) };
        (value, slope)
    }
}

fn shown(time: f64) -> String {
    significant(time, DIGITS_IN_MESSAGES)
}
