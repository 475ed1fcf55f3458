//! A table of measurements on the model's time, with its values still in the file's own unit.

use super::account::Account;
use super::keys::Along;
use super::recording::Recording;
use super::values::Values;
use crate::experiment::log::{Checked, Log};
use crate::experiment::place::Line;
use crate::experiment::table_files::Role;
use crate::table::FileRow;
use crate::units::{Dimension, Header, Units};

/// The rows that have a value, in the file's order.
#[derive(Debug)]
pub(in crate::experiment) struct MeasuredTable {
    /// Their times or positions.
    pub along: Vec<f64>,
    pub values: MeasuredColumn,
    pub sigmas: Option<MeasuredColumn>,
    pub header_line: Line,
    pub account: FileRow,
}

#[derive(Debug)]
pub(in crate::experiment) struct MeasuredColumn {
    pub numbers: Vec<f64>,
    pub header: Header,
}

impl MeasuredTable {
    /// `shift` is what the recording's own numbers lack to count from the model's zero.
    pub(super) fn new(
        role: &Role,
        recording: Recording,
        shift: f64,
        units: &Units,
        log: &Log,
    ) -> Checked<Self> {
        let Recording { values, sigmas, .. } = &recording;
        let arguments = recording.arguments(shift);
        let filled = recording.filled_rows();
        if filled.is_empty() {
            return Err(recording.line(0).report(log, format!("{} has no values", recording.column)));
        }
        let first_where =
            |is_faulty: &dyn Fn(usize) -> bool| filled.iter().copied().find(|&row| is_faulty(row));
        if let Some(row) = first_where(&|row| recording.along == Along::Time && arguments[row] < 0.0) {
            let lead = units.in_words(Dimension::Time, -arguments[row], 3);
            let message = format!("this row lies {lead} before time 0, where the model starts; remove it");
            return Err(recording.line(row).report(log, message));
        }
        if let Some(sigmas) = sigmas
            && let Some(row) = first_where(&|row| sigmas.numbers[row].is_nan() || sigmas.numbers[row] <= 0.0)
        {
            let message = format!(
                "`{}` gives the sigmas, so it needs a positive number beside every value",
                sigmas.header.text
            );
            return Err(recording.line(row).report(log, message));
        }

        let in_filled_rows = |numbers: &[f64]| filled.iter().map(|&row| numbers[row]).collect();
        let column = |values: &Values| MeasuredColumn {
            numbers: in_filled_rows(&values.numbers),
            header: values.header.clone(),
        };
        Ok(Self {
            along: in_filled_rows(&arguments),
            values: column(values),
            sigmas: sigmas.as_ref().map(column),
            header_line: Line { number: recording.header_line, ..recording.line(0) },
            account: Account { recording: &recording, arguments: &arguments, repeats: false, units }
                .row_of_points(role),
        })
    }
}
