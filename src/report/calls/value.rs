//! `value`, `values` and `parameter`: numbers for use in prose.

use minijinja::Value;
use minijinja::value::Kwargs;

use super::Call;
use super::arguments::Arguments;
use super::select::{Showing, is_file};
use crate::dataset::{Condition, Datum, Sample};
use crate::experiment::Wanted;
use crate::results::Selection;
use crate::table::{AnyColumn, Cell, Table};
use crate::text::{STEADY, counted, unknown};

/// What a call selects.
struct Selected {
    /// One for each row; `none` for an empty cell.
    values: Vec<Value>,
    has_run_in_full: bool,
    /// What tells the rows apart, for a message.
    keys: Vec<String>,
    /// For the name of a macro.
    words: Vec<String>,
}

/// The column that a notebook asks for, as it wrote it.
#[derive(Clone, Copy)]
struct Query<'q> {
    source: &'q str,
    /// `None` for a file.
    experiment: Option<&'q str>,
    column: &'q str,
}

impl<'q> Query<'q> {
    fn of(names: &'q [Value]) -> Result<Self, String> {
        match names.iter().map(Value::as_str).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[source, column]) if is_file(source) => Ok(Self { source, experiment: None, column }),
            Some(&[source, experiment, column]) => Ok(Self { source, experiment: Some(experiment), column }),
            _ => {
                Err("name a result table, an experiment and a column; or a data file and a column".to_owned())
            }
        }
    }
}

impl Call<'_> {
    /// The one value that the keys select; NaN if its experiment could not give it.
    pub(in crate::report) fn value(&mut self, names: &[Value], arguments: &Kwargs) -> Result<Value, String> {
        let query = Query::of(names)?;
        let mut arguments = Arguments::of(arguments)?;
        let given_name = arguments.text("macro")?;
        let Selected { values, has_run_in_full, keys, words } = self.select(query, arguments)?;
        let value = match &values[..] {
            [only] => only.clone(),
            _ if !has_run_in_full => Value::from(f64::NAN),
            _ => {
                let count = values.len();
                let keys = keys.join(", ");
                return Err(format!(
                    "{count} rows of `{}` match, and a value needs one; select it by {keys}",
                    query.source
                ));
            }
        };
        if value.is_number()
            && let Ok(number) = f64::try_from(value.clone())
        {
            match given_name {
                Some(name) => self.requests.macros.add_named(name, number)?,
                None => {
                    let named = query.experiment.into_iter().chain([query.source, query.column]);
                    self.requests.macros.add(named.chain(words.iter().map(String::as_str)), number);
                }
            }
        }
        Ok(value)
    }

    /// Every value that the keys select, without the empty cells.
    pub(in crate::report) fn values(&mut self, names: &[Value], arguments: &Kwargs) -> Result<Value, String> {
        let mut arguments = Arguments::of(arguments)?;
        arguments.take("macro");
        let Selected { mut values, has_run_in_full, .. } = self.select(Query::of(names)?, arguments)?;
        values.retain(|value| !value.is_none());
        if values.is_empty() && !has_run_in_full {
            values.push(Value::from(f64::NAN));
        }
        Ok(values.into())
    }

    /// In the model's units, unless the call names another.
    pub(in crate::report) fn parameter(
        &mut self,
        experiment: &str,
        name: &str,
        arguments: &Kwargs,
    ) -> Result<Value, String> {
        let names = [experiment.to_owned()];
        let mut arguments = Arguments::of(arguments)?;
        self.set_varied_aside(&names, &mut arguments);
        let unit = arguments.text("unit")?;
        let showing = Showing { name, keys: &[], rows: &|subject| subject.rows(Table::Layers) };
        let choice = self.choice(&names, &arguments.into_keys()?, &showing)?;
        let subjects = choice.subjects(self.batch);
        let Some(first) = subjects.first() else { return Ok(Value::from(f64::NAN)) };

        let vocabulary = &first.experiment.vocabulary;
        let known = vocabulary.parameters.keys().map(String::as_str);
        let value = first.parameter(name).ok_or_else(|| unknown("parameter", name, known))?;
        if subjects.iter().any(|other| other.parameter(name) != Some(value)) {
            return Err(format!(
                "`{name}` differs among {}; select one, as in variant=1",
                counted(subjects.len(), "variant")
            ));
        }
        let Some(unit) = unit else { return Ok(value.into()) };
        let shown =
            vocabulary.measure_of(name).in_unit(&unit).map_err(|fault| format!("`{name}`: {fault}"))?;
        Ok(shown.factor.apply(value).into())
    }

    fn select(&mut self, query: Query, mut arguments: Arguments) -> Result<Selected, String> {
        let names: Vec<String> = query.experiment.map(str::to_owned).into_iter().collect();
        self.set_varied_aside(&names, &mut arguments);
        let unit = arguments.text("unit")?;
        let column = Table::named(query.source).ok().and_then(|table| table.find_column(query.column));
        let selected = match (column, query.experiment) {
            (Some(column), Some(experiment)) if unit.is_none() => {
                self.cells(experiment, column, arguments)?
            }
            _ => self.samples(query, &names, unit, arguments)?,
        };
        self.requests.visits += selected.values.len();
        Ok(selected)
    }

    /// The cells as the data files have them. Keys that no row meets give none.
    fn cells(&mut self, name: &str, column: AnyColumn, arguments: Arguments) -> Result<Selected, String> {
        let case = &self.batch.cases[self.case(name)?];
        let table = column.table();
        let mut rows: Selection = self.batch.results.select(table, name);
        let mut words = Vec::new();
        // An experiment that could not be read has no rows, and cannot say which parameters vary.
        if let Some(experiment) = &case.experiment {
            for condition in &arguments.into_keys()?.conditions {
                let key = table.column(&condition.name);
                let wanted = match &key {
                    Ok(key) => condition.wanted(*key, experiment)?,
                    Err(fault) => {
                        vec![Wanted::OneOf(condition.variants(experiment)?.ok_or_else(|| fault.clone())?)]
                    }
                };
                self.requests.visits += rows.len() * wanted.len();
                rows = rows.meeting_any(key.unwrap_or(table.variant()), &wanted);
                words.extend(wanted.iter().map(|wanted| wanted.cell().to_string()));
            }
        }
        Ok(Selected {
            values: rows.cells(column).map(of_cell).collect(),
            has_run_in_full: case.failures.is_empty(),
            keys: rows.keys().into_iter().map(|key| key.name().to_owned()).collect(),
            words,
        })
    }

    /// A file's column, an output, a formula, or anything in another unit.
    fn samples(
        &mut self,
        query: Query,
        names: &[String],
        unit: Option<String>,
        arguments: Arguments,
    ) -> Result<Selected, String> {
        let source = self.source(query.source, names, arguments)?;
        let dataset = source.dataset(self.batch)?.serving(&[query.column]);
        let of_sample = |sample: &Sample| match (&sample.datum, &unit) {
            (Datum::Empty, _) => Ok(Value::from(())),
            (Datum::Text(text), _) => Ok(Value::from(&**text)),
            (Datum::Steady, _) => Ok(Value::from(STEADY)),
            (Datum::Number(number), unit) => {
                let measure = &sample.quantity.measure;
                let shown = unit.as_ref().map(|unit| measure.in_unit(unit)).transpose();
                let shown = shown.map_err(|fault| format!("`{}`: {fault}", query.column))?;
                Ok(shown.map_or(*number, |shown| shown.factor.apply(*number)).into())
            }
        };
        let words = source.conditions().iter().flat_map(|condition: &Condition| &condition.values);
        Ok(Selected {
            values: dataset
                .field(query.column)?
                .samples
                .iter()
                .map(of_sample)
                .collect::<Result<_, String>>()?,
            has_run_in_full: source.choice().is_none_or(|choice| choice.has_run_in_full(self.batch)),
            keys: dataset.keys(),
            words: words.map(ToString::to_string).chain(unit).collect(),
        })
    }
}

fn of_cell(cell: Cell) -> Value {
    match cell {
        Cell::Empty => Value::from(()),
        Cell::Number(number) => number.into(),
        Cell::Count(count) => count.into(),
        Cell::Text(text) => text.into(),
        Cell::Flag(flag) => flag.into(),
    }
}
