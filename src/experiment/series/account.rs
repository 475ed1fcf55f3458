//! Says how a series was read: its columns, its span, its values and its gaps.

use super::argument::Basis;
use super::recording::Recording;
use crate::experiment::log::Log;
use crate::experiment::table_files::Role;
use crate::numeric::{extent, max_abs};
use crate::table::FileRow;
use crate::text::{counted, significant};
use crate::units::Units;

const DIGITS: usize = 6;
/// Empirical: a step in a log that is this many times the usual one is an outage.
const OUTAGE: f64 = 10.0;

/// A stretch without values.
#[derive(Clone, Copy)]
struct Gap {
    length: f64,
    /// The last row before it.
    after: usize,
}

pub(super) struct Account<'a> {
    pub recording: &'a Recording,
    /// Of every row, in the model's units.
    pub arguments: &'a [f64],
    pub repeats: bool,
    pub units: &'a Units,
}

impl Account<'_> {
    /// The row of the table `files`. Leaves a warning on any gaps.
    pub(super) fn row(&self, role: &Role, log: &Log) -> FileRow {
        let Recording { file, argument, values, column, .. } = self.recording;
        let rows = self.arguments.len();
        let gaps = values.numbers.iter().filter(|value| value.is_nan()).count();
        let (least, greatest) = extent(values.numbers.iter().copied());
        let longest = self.longest_gap();

        let mut range = format!("{} to {}", significant(least, DIGITS), significant(greatest, DIGITS));
        if let Some(unit) = values.unit.as_ref().filter(|_| !values.factor.is_one()) {
            let factor = significant(values.factor.apply(1.0), DIGITS);
            range += &format!(" {}, times {factor} for the model", unit.text);
        }
        let mut gaps_in_words = self.gaps_in_words(gaps, longest);
        if gaps > 0 {
            let first = values.numbers.iter().position(|value| value.is_nan()).unwrap_or(0);
            let row = longest.map_or(first, |gap| gap.after + 1);
            log.note(self.recording.line(row).remark(&gaps_in_words));
        }
        if let Some(outage) = self.outage() {
            let words = format!("no rows for {}", self.gap_in_words(outage));
            log.note(
                self.recording
                    .line(outage.after)
                    .remark(format!("there are {words}; a straight line bridges that")),
            );
            gaps_in_words += &format!("; {words}");
        }
        let summary = format!(
            "{} from {} to {}{}; the {} from {}; the values from {column}, {range}; {gaps_in_words}",
            counted(rows, "row"),
            self.at(0),
            self.at(rows - 1),
            if self.repeats { ", repeating" } else { "" },
            self.recording.along.key(),
            argument.in_words,
        );
        FileRow {
            role: role.to_string(),
            file: file.clone(),
            rows,
            first: Some(self.arguments[0]),
            last: Some(self.arguments[rows - 1]),
            min: Some(values.factor.apply(least)),
            max: Some(values.factor.apply(greatest)),
            gaps: Some(gaps),
            longest_gap: longest.map(|gap| gap.length),
            summary: summary.replace('`', "\""),
        }
    }

    /// The same for measurements, which come in any order, and whose gaps are left out.
    pub(super) fn row_of_points(&self, role: &Role) -> FileRow {
        let Recording { file, argument, values, column, sigmas, .. } = self.recording;
        let rows = self.arguments.len();
        let gaps = values.numbers.iter().filter(|value| value.is_nan()).count();
        let (first, last) = extent(self.arguments.iter().copied());
        let (least, greatest) = extent(values.numbers.iter().copied());
        let summary = format!(
            "{} from {} to {}; the {} from {}; the values from {column}, {} to {}{}; {}",
            counted(rows, "row"),
            self.in_words(first),
            self.in_words(last),
            self.recording.along.key(),
            argument.in_words,
            significant(least, DIGITS),
            significant(greatest, DIGITS),
            sigmas
                .as_ref()
                .map_or(String::new(), |sigmas| format!(", with sigma from `{}`", sigmas.header.text)),
            if gaps == 0 {
                "no value missing".to_owned()
            } else {
                format!("{} missing, and left out", counted(gaps, "value"))
            },
        );
        FileRow {
            role: role.to_string(),
            file: file.clone(),
            rows,
            first: Some(first),
            last: Some(last),
            min: Some(least),
            max: Some(greatest),
            gaps: Some(gaps),
            longest_gap: None,
            summary: summary.replace('`', "\""),
        }
    }

    fn at(&self, row: usize) -> String {
        self.in_words(self.arguments[row])
    }

    fn in_words(&self, argument: f64) -> String {
        let calendar = self.units.calendar.filter(|_| !matches!(self.recording.argument.basis, Basis::Model));
        calendar.and_then(|calendar| calendar.in_words(argument)).unwrap_or_else(|| {
            let farthest = max_abs(self.arguments.iter().copied());
            let shown = self.units.for_range(self.recording.along.dimension(), farthest);
            format!("{} {}", significant(shown.factor.apply(argument), DIGITS), shown.symbol)
                .trim_end()
                .to_owned()
        })
    }

    fn gaps_in_words(&self, count: usize, longest: Option<Gap>) -> String {
        let missing = format!("{} missing", counted(count, "value"));
        match longest {
            _ if count == 0 => "no value missing".to_owned(),
            Some(gap) => {
                format!("{missing}, bridged by straight lines; the longest gap is {}", self.gap_in_words(gap))
            }
            None => format!("{missing}, at the start or the end"),
        }
    }

    fn gap_in_words(&self, gap: Gap) -> String {
        let length = self.units.in_words(self.recording.along.dimension(), gap.length, DIGITS);
        format!("{length}, from {}", self.at(gap.after))
    }

    /// Between the values on either side of missing ones.
    fn longest_gap(&self) -> Option<Gap> {
        let values = &self.recording.values.numbers;
        let filled: Vec<usize> = (0..values.len()).filter(|&row| !values[row].is_nan()).collect();
        self.longest(filled.windows(2).map(|pair| (pair[0], pair[1])).filter(|(from, to)| to - from > 1))
    }

    /// The longest step of a log, if its rows are otherwise far closer.
    fn outage(&self) -> Option<Gap> {
        if matches!(self.recording.argument.basis, Basis::Model) {
            return None;
        }
        let mut steps: Vec<f64> = self.arguments.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let middle = steps.len() / 2;
        let usual = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
        self.longest((1..self.arguments.len()).map(|row| (row - 1, row)))
            .filter(|gap| gap.length > OUTAGE * usual)
    }

    /// The first of the longest among these pairs of rows.
    fn longest(&self, pairs: impl Iterator<Item = (usize, usize)>) -> Option<Gap> {
        let gaps =
            pairs.map(|(from, to)| Gap { length: self.arguments[to] - self.arguments[from], after: from });
        gaps.min_by(|a, b| b.length.total_cmp(&a.length))
    }
}
