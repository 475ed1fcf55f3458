//! Computed values as LaTeX macros.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::batch::Batch;
use crate::markup::is_latex_command;
use crate::markup::number::Notation;
use crate::results::Tally;
use crate::table::{Table, fit};

/// Empirical: the significant digits of a value with a fraction.
const FRACTION_DIGITS: usize = 6;
/// Derived: the digits of the largest whole number that is written without a power of ten.
const WHOLE_DIGITS: usize = 7;

#[derive(Serialize)]
pub(super) struct Macro {
    name: String,
    number: String,
}

/// `mlfvCaseELimitsDtSharp`: LaTeX allows letters only, so digits are spelt out.
fn macro_name<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    const DIGITS: [&str; 10] =
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
    let mut name = "mlfv".to_owned();
    for word in words {
        let is_number = word.parse::<f64>().is_ok();
        let mut starts_word = true;
        for character in word.chars() {
            match character {
                '0'..='9' => name += DIGITS[character as usize - '0' as usize],
                '.' if is_number => name += "Point",
                '-' if is_number => name += "Minus",
                'a'..='z' if starts_word => name.push(character.to_ascii_uppercase()),
                'a'..='z' | 'A'..='Z' => name.push(character),
                _ => {}
            }
            starts_word = !character.is_ascii_alphabetic();
        }
    }
    name
}

/// Values by the names of their macros.
#[derive(Clone, Debug, Default)]
pub(super) struct Macros(BTreeMap<String, f64>);

impl Macros {
    fn is_taken(&self, name: &str, value: f64) -> bool {
        self.0.get(name).is_some_and(|other| other.total_cmp(&value).is_ne())
    }

    pub(super) fn add<'a>(&mut self, words: impl IntoIterator<Item = &'a str>, value: f64) {
        // Two experiments may differ only in what a macro's name leaves out.
        let mut name = macro_name(words);
        while self.is_taken(&name, value) {
            name += "Next";
        }
        self.0.insert(name, value);
    }

    pub(super) fn add_named(&mut self, name: String, value: f64) -> Result<(), String> {
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphabetic()) {
            return Err("a LaTeX macro's name has letters only".to_owned());
        }
        if !self.0.contains_key(&name) && is_latex_command(&name) {
            return Err(format!(
                "LaTeX has a command `\\{name}` already; choose another name, such as `my{name}`"
            ));
        }
        if self.is_taken(&name, value) {
            return Err(format!("the macro `{name}` has another value already; choose another name"));
        }
        self.0.insert(name, value);
        Ok(())
    }

    /// These, the counts of verdicts, the fitted parameters, and every number in the tables that have one row
    /// for an experiment.
    pub(super) fn with_standard(mut self, batch: &Batch) -> Vec<Macro> {
        self.add_verdicts(batch);
        self.add_single_rows(batch);
        self.0.into_iter().map(|(name, value)| Macro { name, number: written(value) }).collect()
    }

    fn add_verdicts(&mut self, batch: &Batch) {
        let Tally { total, reproduced, last_digit, erratum, failed, undecidable, by_tolerance } =
            Tally::of(&batch.results.findings);
        let counts = [
            ("total", total),
            ("reproduced", reproduced),
            ("last digit", last_digit),
            ("erratum", erratum),
            ("failed", failed),
            ("undecidable", undecidable),
            ("by tolerance", by_tolerance),
        ];
        for (verdict, count) in counts {
            self.add(["claims", verdict], count as f64);
        }
    }

    fn add_single_rows(&mut self, batch: &Batch) {
        for case in &batch.cases {
            for table in [Table::Accuracy, Table::Steady, Table::Limits, Table::FitSummary, Table::Fit] {
                let rows = batch.results.select(table, case.name());
                for row in rows.rows().filter(|row| row.whose().variant.is_none()) {
                    let parameter = if table == Table::Fit { row.text(fit::PARAMETER) } else { "" };
                    for &column in table.columns() {
                        if let Some(value) = row.cell(column).number() {
                            self.add([case.name(), table.name(), column.name(), parameter], value);
                        }
                    }
                }
            }
        }
    }
}

fn written(value: f64) -> String {
    let digits = if value.fract() == 0.0 { WHOLE_DIGITS } else { FRACTION_DIGITS };
    Notation::Short(digits).write(value)
}
