//! Computed values as LaTeX macros.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::batch::Batch;
use crate::markup::number::Notation;
use crate::results::Tally;
use crate::table::Table;

#[derive(Serialize)]
pub(super) struct Macro {
    name: String,
    number: String,
}

/// `mlfvCaseELimitsDtSharp`: LaTeX allows letters only, so digits are spelt out.
pub(super) fn macro_name<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    const DIGITS: [&str; 10] =
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
    let mut name = "mlfv".to_owned();
    for word in words {
        let (mut starts_word, is_number) = (true, word.parse::<f64>().is_ok());
        for character in word.chars() {
            match character {
                '0'..='9' => name += DIGITS[character as usize - '0' as usize],
                '.' if is_number => name += "Point",
                '-' if is_number => name += "Minus",
                'a'..='z' | 'A'..='Z' => {
                    name.push(if starts_word { character.to_ascii_uppercase() } else { character })
                }
                _ => {}
            }
            starts_word = !character.is_ascii_alphabetic();
        }
    }
    name
}

/// The notebook's values, the counts of verdicts, and every number in the tables of one row.
pub(super) fn macros(batch: &Batch, from_notebook: &BTreeMap<String, f64>) -> Vec<Macro> {
    let Tally { total, reproduced, last_digit, erratum, failed } = Tally::of(&batch.results.findings);
    let counts = [
        ("total", total),
        ("reproduced", reproduced),
        ("last digit", last_digit),
        ("erratum", erratum),
        ("failed", failed),
    ];
    let mut values = from_notebook.clone();
    values.extend(counts.map(|(verdict, count)| (macro_name(["claims", verdict]), count as f64)));
    for (case, table) in batch
        .cases
        .iter()
        .flat_map(|case| [Table::Accuracy, Table::Steady, Table::Limits].map(|table| (case, table)))
    {
        let Some(row) = batch.results.select(table, case.name()).first() else { continue };
        for (column, value) in
            table.columns().iter().filter_map(|(column, _)| Some((column, row.cell(column).number()?)))
        {
            // Two experiments may differ only in what a macro's name leaves out.
            let mut name = macro_name([case.name(), table.name(), column]);
            while values.get(&name).is_some_and(|other| *other != value) {
                name += "Next";
            }
            values.insert(name, value);
        }
    }
    let written = |value: f64| {
        Notation::Short(if value.fract() == 0.0 && value.abs() < 1e7 { 7 } else { 6 }).write(value)
    };
    values.into_iter().map(|(name, value)| Macro { name, number: written(value) }).collect()
}
