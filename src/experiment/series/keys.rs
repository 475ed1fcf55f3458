//! The keys that say how to read a series.

use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::Checked;
use crate::units::Dimension;

const OF_VALUES: [&str; 4] = ["sheet", "column", "missing", "decimal"];
const OF_TIMES: [&str; 5] = ["time", "time_unit", "time_format", "utc_offset", "from_origin"];
const OF_REPEATS: [&str; 2] = ["period", "repeat"];
const OF_POSITIONS: [&str; 2] = ["position", "position_unit"];

/// What the values are measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::experiment) enum Along {
    Time,
    Position,
}

impl Along {
    /// The key that names the column, and the word for what it holds.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Position => "position",
        }
    }

    pub(super) fn unit_key(self) -> &'static str {
        match self {
            Self::Time => "time_unit",
            Self::Position => "position_unit",
        }
    }

    pub(super) fn dimension(self) -> Dimension {
        match self {
            Self::Time => Dimension::Time,
            Self::Position => Dimension::Length,
        }
    }

    /// The keys that say how to read the table.
    pub(in crate::experiment) fn keys(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Time => &OF_TIMES,
            Self::Position => &OF_POSITIONS,
        };
        [&OF_VALUES[..], own].concat()
    }

    /// A series' table of keys, in which `path_key` names the file.
    pub(super) fn fields<'a>(self, entry: Entry<'a>, path_key: &str) -> Checked<Fields<'a>> {
        let of_repeats: &[&str] = if self == Self::Time { &OF_REPEATS } else { &[] };
        entry.fields(&[&[path_key], &self.keys()[..], of_repeats].concat())
    }
}
