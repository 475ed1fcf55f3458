//! An experiment's history as one wide table for a spreadsheet, with a column for each probe, flux and output.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use polars::prelude::*;

use super::files::guarded;
use super::frame::View;
use super::{Results, Selection};
use crate::experiment::Experiment;
use crate::parallel;
use crate::problem::Side;
use crate::table::{AnyColumn, Cell, Table, balance, outputs, probes, variants};
use crate::text::significant;

/// Empirical: more digits than any result is good to, and few enough to keep the file small.
const DIGITS: i32 = 10;
/// Tells a spreadsheet that the file is UTF-8, which it would not guess from `°C`.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// Empirical: enough rows to be worth a thread's while.
const BLOCK: usize = 5_000;

/// The columns so far, each with a row for every row of `balance`.
struct Wide<'a> {
    experiment: &'a Experiment,
    columns: Vec<(String, Column)>,
}

impl Results {
    /// The CSV file of an experiment, if it has a history.
    pub(crate) fn wide_history(&self, name: &str, experiment: &Experiment) -> Result<Option<Vec<u8>>> {
        let rows = self.select(Table::Balance, name);
        let study = experiment.setups().find_map(|(_, setup)| Some((setup, setup.solution.as_ref()?)));
        let Some((setup, study)) = study.filter(|(_, study)| study.has_history() && !rows.is_empty()) else {
            return Ok(None);
        };
        let mut wide = Wide { experiment, columns: Vec::new() };
        if !experiment.variation.is_empty() {
            wide.add_parameters(&rows, &self.select(Table::Variants, name))?;
        }
        let time_column = wide.columns.len();
        wide.add_own("time", &rows, balance::TIME.any())?;
        wide.add_probes(&rows, &self.select(Table::Probes, name))?;
        if !setup.problem.is_solid() {
            wide.add_own("flux_left", &rows, balance::FLUX_LEFT.any())?;
        }
        wide.add_own("flux_right", &rows, balance::FLUX_RIGHT.any())?;
        wide.add_own("content", &rows, balance::CONTENT.any())?;
        for (side, column) in [(Side::Left, balance::RESERVOIR_LEFT), (Side::Right, balance::RESERVOIR_RIGHT)]
        {
            if setup.problem.ends[side].bath().is_some() {
                wide.add_own(column.any().name(), &rows, column.any())?;
            }
        }

        let of_outputs = self.select(Table::Outputs, name);
        for output in &study.questions.outputs {
            // An output may repeat a column of the balance under its name.
            let heading = heading(&output.name, output.unit());
            if wide.columns.iter().all(|(other, _)| *other != heading) {
                let own = of_outputs.matching(outputs::NAME, Cell::Text(&output.name));
                wide.columns.push((heading, aligned(&rows, &own, outputs::VALUE.any())?));
            }
        }
        wide.csv(time_column).map(Some)
    }
}

impl Selection<'_> {
    /// These rows of one column.
    fn column(&self, column: AnyColumn) -> PolarsResult<Column> {
        let Some(frame) = self.frame else { return Ok(Column::new_empty("".into(), &DataType::Float64)) };
        let rows = IdxCa::from_vec("".into(), self.rows.iter().map(|&row| row as IdxSize).collect());
        frame.data.column(column.name())?.take(&rows)
    }
}

/// A column of `long`, with a value for each row of the balance that it has at the same variant and time.
/// Both run in the same order, so one pass pairs them.
fn aligned(balance: &Selection, long: &Selection, column: AnyColumn) -> Result<Column> {
    let Some(frame) = long.frame else {
        return Ok(Column::full_null("".into(), balance.len(), &DataType::Float64));
    };
    let mut pending = moments(long).zip(&long.rows).peekable();
    let rows = moments(balance)
        .map(|moment| pending.next_if(|(own, _)| *own == moment).map(|(_, &row)| row as IdxSize));
    Ok(frame.data.column(column.name())?.take(&IdxCa::from_iter_options("".into(), rows))?)
}

/// The variant and the time of each row. Every table of a history starts with the time.
fn moments<'a>(rows: &Selection<'a>) -> impl Iterator<Item = (Cell<'a>, Cell<'a>)> {
    rows.cells(rows.table.variant()).zip(rows.cells(rows.table.columns()[0]))
}

fn heading(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
}

impl Wide<'_> {
    fn add_own(&mut self, name: &str, rows: &Selection, column: AnyColumn) -> Result<()> {
        let heading = heading(name, self.experiment.units().label(column.dimension()));
        self.columns.push((heading, rows.column(column)?));
        Ok(())
    }

    /// The variant, and the value of each parameter in it.
    fn add_parameters(&mut self, rows: &Selection, of_variants: &Selection) -> Result<()> {
        let variant = balance::VARIANT.any();
        self.columns.push((variant.name().to_owned(), rows.column(variant)?));
        for parameter in &self.experiment.variation.0 {
            let own = of_variants.matching(variants::PARAMETER, Cell::Text(&parameter.name));
            let values: HashMap<Option<usize>, Cell> =
                own.rows().map(|row| (row.whose().variant, row.cell(variants::VALUE))).collect();
            let factor = parameter.shown.factor.apply(1.0);
            let shown = rows.rows().map(|row| Some(values.get(&row.whose().variant)?.number()? * factor));
            let column = Float64Chunked::from_iter_options("".into(), shown).into_column();
            self.columns.push((heading(&parameter.name, &parameter.shown.symbol), column));
        }
        Ok(())
    }

    /// A column for each probe, and for each side of one on an interface.
    fn add_probes(&mut self, balance: &Selection, long: &Selection) -> Result<()> {
        // A probe may move from variant to variant, so it goes by its place in the list.
        let mut by_probe: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        let mut last = None;
        let mut key = (0, 0);
        for ((moment, x), &row) in moments(long).zip(long.cells(probes::X)).zip(&long.rows) {
            key = match last {
                Some(before) if before == (moment, x) => (key.0, key.1 + 1),
                Some((before, _)) if before == moment => (key.0 + 1, 0),
                _ => (0, 0),
            };
            last = Some((moment, x));
            by_probe.entry(key).or_default().push(row);
        }
        let units = self.experiment.units();
        for (&(probe, _), rows) in &by_probe {
            let own = Selection { rows: rows.clone(), ..*long };
            let mut name = match (&own.runs(probes::X)[..], own.first()) {
                ([_], Some(row)) => {
                    let x = significant(row.number(probes::X), DIGITS as usize);
                    format!("u at {x} {}", units.x).trim_end().to_owned()
                }
                _ => format!("u at probe {}", probe + 1),
            };
            if let Some(row) = own.first().filter(|_| by_probe.contains_key(&(probe, 1))) {
                name += &format!(" in layer {}", row.cell(probes::LAYER));
            }
            self.columns.push((heading(&name, &units.u), aligned(balance, &own, probes::U.any())?));
        }
        Ok(())
    }

    /// With the date after the time, if there is one.
    fn csv(&self, time_column: usize) -> Result<Vec<u8>> {
        let calendar = self.experiment.units().calendar;
        let mut headings: Vec<_> = self.columns.iter().map(|(heading, _)| guarded(heading)).collect();
        if calendar.is_some() {
            headings.insert(time_column + 1, "date".into());
        }
        let is_plain = headings.iter().all(|heading| heading.is_ascii());
        let mut header = csv::Writer::from_writer(Vec::from(if is_plain { "" } else { BYTE_ORDER_MARK }));
        header.write_record(headings.iter().map(|heading| heading.as_bytes()))?;

        let views: Vec<View> = self.columns.iter().map(|(_, column)| View::of(column)).collect();
        let height = self.columns[0].1.len();
        let block = |number: usize| {
            let mut text = String::new();
            for row in number * BLOCK..height.min((number + 1) * BLOCK) {
                for (index, view) in views.iter().enumerate() {
                    let value = view.cell(row).number();
                    value.into_iter().for_each(|value| write_number(&mut text, value));
                    if let Some(calendar) = calendar.filter(|_| index == time_column) {
                        text.push(',');
                        text.extend(value.and_then(|time| calendar.for_spreadsheets(time)));
                    }
                    text.push(if index + 1 == views.len() { '\n' } else { ',' });
                }
            }
            text
        };
        let blocks: Vec<String> = parallel::map(0..height.div_ceil(BLOCK), block);
        Ok([header.into_inner()?, blocks.concat().into_bytes()].concat())
    }
}

fn write_number(text: &mut String, value: f64) {
    /// Derived: the powers of ten up to this are exact, so one division rounds to the shortest digits.
    const EXACT_POWERS: std::ops::RangeInclusive<i32> = 0..=22;
    let decimals = DIGITS - 1 - libm::log10(value.abs()).floor().clamp(-1e3, 1e3) as i32;
    if EXACT_POWERS.contains(&decimals) {
        let scale = 10.0_f64.powi(decimals);
        text.push_str(ryu::Buffer::new().format((value * scale).round() / scale).trim_end_matches(".0"));
    } else {
        text.push_str(&significant(value, DIGITS as usize));
    }
}
