//! The keys that say how to read a series.

use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::Checked;
use crate::units::Dimension;

const OF_VALUES: [&str; 4] = ["sheet", "column", "missing", "decimal"];
const OF_TIMES: [&str; 7] =
    ["time", "time_unit", "time_format", "utc_offset", "period", "repeat", "from_origin"];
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

    /// The table of keys, in which `path_key` names the file.
    pub(super) fn fields<'a>(self, entry: Entry<'a>, path_key: &str) -> Checked<Fields<'a>> {
        let own: &[&str] = match self {
            Self::Time => &OF_TIMES,
            Self::Position => &OF_POSITIONS,
        };
        entry.fields(&[&[path_key], &OF_VALUES[..], own].concat())
    }
}
