//! The model's time as dates.

use chrono::{NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use super::unit::Factor;
use crate::input::Stamp;

/// Dates are shown to this many parts of a second.
const MILLISECONDS: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    /// Time 0. Dates without an offset, and all that are shown, are on its clock.
    pub origin: Stamp,
    /// Turns seconds into the model's time.
    pub per_second: Factor,
    /// A typical year has none.
    pub has_years: bool,
    /// The last time that has a date. A weather file that repeats leaves its dates behind.
    pub reach: f64,
}

impl Calendar {
    pub(crate) fn time_of(&self, stamp: Stamp) -> f64 {
        self.per_second.apply(stamp.seconds_since(self.origin, self.origin.offset.unwrap_or(0)))
    }

    pub(crate) fn date_of(&self, time: f64) -> Option<NaiveDateTime> {
        let milliseconds = (self.per_second.inverse().apply(time) * MILLISECONDS).round();
        let date = self.origin.local.checked_add_signed(TimeDelta::try_milliseconds(milliseconds as i64)?)?;
        (time <= self.reach).then_some(date)
    }

    /// In words, at the nearest minute.
    pub(crate) fn to_the_minute(self, time: f64) -> Option<String> {
        let minute = self.per_second.apply(60.0);
        let date = self.date_of(time + minute / 2.0)?;
        let excess = f64::from(date.second()) + f64::from(date.nanosecond()) / 1e9;
        self.in_words(time + minute / 2.0 - self.per_second.apply(excess))
    }

    /// "2031-05-06 07:30:00". A typical year has no number, and is given in words.
    pub(crate) fn for_spreadsheets(&self, time: f64) -> Option<String> {
        if self.has_years { Some(self.date_of(time)?.to_string()) } else { self.in_words(time) }
    }

    /// "6 May 2031 07:30", with only as much of the clock as it needs.
    pub(crate) fn in_words(&self, time: f64) -> Option<String> {
        let date = self.date_of(time)?;
        // Weather files end each day with its hour 24, and that keeps a year's end from looking like its start.
        if !self.has_years && time > 0.0 && date.time() == NaiveTime::MIN {
            return Some(date.date().pred_opt()?.format("%-d %b 24:00").to_string());
        }
        let year = if self.has_years { " %Y" } else { "" };
        let clock = if date.second() == 0 && date.nanosecond() == 0 { "%H:%M" } else { "%H:%M:%S%.f" };
        Some(date.format(&format!("%-d %b{year} {clock}")).to_string())
    }
}
