//! `value` and `values`: cells of the result tables, for use in prose.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use super::Requests;
use crate::batch::Batch;
use crate::experiment::{Wanted, scheme_named};
use crate::report::engine::failure;
use crate::results::Selection;
use crate::table::{AnyColumn, Cell, Role, Table};

impl Requests {
    /// The one value that the conditions select; NaN if its experiment could not give it.
    pub(in crate::report) fn value(
        &mut self,
        batch: &Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let given_name = conditions.get::<Option<String>>("macro")?;
        let (rows, found, is_sound, words) = self.select(batch, [table, experiment, column], conditions)?;
        let cell = match (rows.first(), rows.len()) {
            (Some(row), 1) => row.cell(found),
            _ if !is_sound => Cell::Number(f64::NAN),
            (_, count) => {
                let keys = rows.table.keys().iter().map(|key| key.name()).collect::<Vec<_>>().join(", ");
                return Err(failure(format!(
                    "{count} rows of `{table}` match, and a value needs one; select it by {keys}"
                )));
            }
        };
        match (cell.number(), given_name) {
            (Some(number), Some(name)) => self.macros.add_named(name, number).map_err(failure)?,
            (Some(number), None) => self
                .macros
                .add([experiment, table, column].into_iter().chain(words.iter().map(String::as_str)), number),
            (None, _) => {}
        }
        Ok(template_value(cell))
    }

    /// Every value that the conditions select, without the empty cells.
    pub(in crate::report) fn values(
        &mut self,
        batch: &Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let (rows, column, is_sound, _) = self.select(batch, [table, experiment, column], conditions)?;
        let mut values: Vec<Value> =
            rows.cells(column).filter(|cell| *cell != Cell::Empty).map(template_value).collect();
        values.extend((values.is_empty() && !is_sound).then(|| Value::from(f64::NAN)));
        Ok(values.into())
    }

    /// The rows, whether their experiment ran in full, and the conditions as words.
    fn select<'a>(
        &mut self,
        batch: &'a Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<(Selection<'a>, AnyColumn, bool, Vec<String>), Error> {
        let (table, case) = (Table::named(table).map_err(failure)?, self.case(batch, experiment)?);
        let column = table.column(column).map_err(failure)?;
        let (mut rows, mut words) = (batch.results.select(table, experiment), Vec::new());
        for key in conditions.args().filter(|&key| key != "macro") {
            let key_column = table.column(key).map_err(failure)?;
            let value: Value = conditions.get(key)?;
            let wanted = match value.kind() {
                ValueKind::Bool => Wanted::Flag(value.is_true()),
                ValueKind::Number => Wanted::Number(f64::try_from(value)?),
                _ if key_column.role() == Role::Scheme => {
                    Wanted::Text(scheme_named(&value.to_string()).map_err(failure)?.name().to_owned())
                }
                _ => Wanted::Text(value.to_string()),
            };
            self.visits += rows.len();
            rows = rows.meeting(key_column, &wanted);
            words.push(wanted.cell().to_string());
        }
        self.visits += rows.len();
        Ok((rows, column, batch.cases[case].failures.is_empty(), words))
    }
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
