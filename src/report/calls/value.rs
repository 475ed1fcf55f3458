//! `value` and `values`: cells of the result tables, for use in prose.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use super::{Requests, variants};
use crate::batch::Batch;
use crate::experiment::{Experiment, Wanted, scheme_named};
use crate::report::engine::failure;
use crate::results::Selection;
use crate::table::{AnyColumn, Cell, Role, Table};

/// The column that a notebook asks for, as it wrote it.
#[derive(Clone, Copy)]
pub(in crate::report) struct Query<'a> {
    pub table: &'a str,
    pub experiment: &'a str,
    pub column: &'a str,
}

/// What a query and its conditions select.
struct Selected<'a> {
    rows: Selection<'a>,
    column: AnyColumn,
    ran_in_full: bool,
    /// The conditions' values, for the name of a macro.
    words: Vec<String>,
}

impl Requests {
    /// The one value that the conditions select; NaN if its experiment could not give it.
    pub(in crate::report) fn value(
        &mut self,
        batch: &Batch,
        query: Query,
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let given_name = conditions.get::<Option<String>>("macro")?;
        let selected = self.select(batch, query, conditions)?;
        let cell = selected.only_cell()?;
        if let Some(number) = cell.number() {
            if let Some(name) = given_name {
                self.macros.add_named(name, number).map_err(failure)?;
            } else {
                let mut words = vec![query.experiment, query.table, query.column];
                words.extend(selected.words.iter().map(String::as_str));
                self.macros.add(words, number);
            }
        }
        Ok(template_value(cell))
    }

    /// Every value that the conditions select, without the empty cells.
    pub(in crate::report) fn values(
        &mut self,
        batch: &Batch,
        query: Query,
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let Selected { rows, column, ran_in_full, .. } = self.select(batch, query, conditions)?;
        let mut values: Vec<Value> =
            rows.cells(column).filter(|cell| *cell != Cell::Empty).map(template_value).collect();
        if values.is_empty() && !ran_in_full {
            values.push(Value::from(f64::NAN));
        }
        Ok(values.into())
    }

    fn select<'a>(
        &mut self,
        batch: &'a Batch,
        query: Query,
        conditions: &Kwargs,
    ) -> Result<Selected<'a>, Error> {
        let table = Table::named(query.table).map_err(failure)?;
        let case = self.case(batch, query.experiment)?;
        let column = table.column(query.column).map_err(failure)?;
        let mut rows = batch.results.select(table, query.experiment);
        let mut words = Vec::new();
        for name in conditions.args().filter(|&name| name != "macro") {
            let value: Value = conditions.get(name)?;
            let experiment = batch.cases[case].experiment.as_ref();
            let (key, wanted) = match (table.column(name), experiment) {
                (Ok(key), _) => (key, wanted(key, value, experiment)?),
                (Err(fault), Some(experiment)) => {
                    let numbers =
                        variants::with_value(experiment, name, &value)?.ok_or_else(|| failure(fault))?;
                    (table.variant(), Wanted::OneOf(numbers))
                }
                // An experiment that could not be read has no rows, and cannot say which parameters vary.
                (Err(_), None) => continue,
            };
            self.visits += rows.len();
            rows = rows.meeting(key, &wanted);
            words.push(wanted.cell().to_string());
        }
        self.visits += rows.len();
        Ok(Selected { rows, column, ran_in_full: batch.cases[case].failures.is_empty(), words })
    }
}

impl<'a> Selected<'a> {
    fn only_cell(&self) -> Result<Cell<'a>, Error> {
        let count = self.rows.len();
        if count == 1
            && let Some(row) = self.rows.first()
        {
            return Ok(row.cell(self.column));
        }
        if !self.ran_in_full {
            return Ok(Cell::Number(f64::NAN));
        }
        let table = self.rows.table;
        let keys: Vec<&str> = self.rows.keys().into_iter().map(AnyColumn::name).collect();
        Err(failure(format!(
            "{count} rows of `{}` match, and a value needs one; select it by {}",
            table.name(),
            keys.join(", ")
        )))
    }
}

fn wanted(key: AnyColumn, value: Value, experiment: Option<&Experiment>) -> Result<Wanted, Error> {
    Ok(match value.kind() {
        ValueKind::Bool => Wanted::Flag(value.is_true()),
        ValueKind::Number => Wanted::Number(f64::try_from(value)?),
        ValueKind::String
            if key.is_numeric()
                && let Some(experiment) = experiment =>
        {
            Wanted::Number(
                experiment.vocabulary.number(&value.to_string(), key.dimension()).map_err(failure)?,
            )
        }
        _ if key.role() == Role::Scheme => {
            let scheme = scheme_named(&value.to_string()).map_err(failure)?;
            Wanted::Text(scheme.name().to_owned())
        }
        _ => Wanted::Text(value.to_string()),
    })
}

fn template_value(cell: Cell) -> Value {
    match cell {
        Cell::Empty => Value::from(()),
        Cell::Number(number) => number.into(),
        Cell::Count(count) => count.into(),
        Cell::Text(text) => text.into(),
        Cell::Flag(flag) => flag.into(),
    }
}
