//! Rows of one result table, from any experiments and variants.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::field::{Datum, Field, Quantity, Sample};
use super::subject::{Subject, by_experiment};
use crate::markup::escape_markdown;
use crate::results::{Row, Selection};
use crate::solver::Scheme;
use crate::table::{AnyColumn, Cell, Dimension, Kind, Role, Table};
use crate::text::unknown;
use crate::units::Measure;

// Fields that every table has beside its own columns.
const EXPERIMENT: &str = "experiment";
const VARIANT: &str = "variant";
/// That of a table with a column for the layer.
const LAYER_NAME: &str = "layer_name";

#[derive(Clone)]
pub(crate) struct ResultRows<'a> {
    table: Table,
    /// One variant of each experiment, whether or not it has rows.
    representatives: Vec<Subject<'a>>,
    pub(super) parts: Vec<(Subject<'a>, Selection<'a>)>,
}

impl<'a> ResultRows<'a> {
    pub(super) fn of(table: Table, subjects: &[Subject<'a>]) -> Self {
        let parts = subjects.iter().map(|&subject| (subject, subject.rows(table)));
        Self {
            table,
            representatives: by_experiment(subjects).map(|variants| variants[0]).collect(),
            parts: parts.filter(|(_, rows)| !rows.is_empty()).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.parts.iter().map(|(_, rows)| rows.len()).sum()
    }

    /// The columns `name` and `value`, in a table that lists the outputs against time.
    fn output_columns(&self) -> Option<(AnyColumn, AnyColumn)> {
        self.table.column_with(Role::When)?;
        self.table.find_column("name").zip(self.table.find_column("value"))
    }

    fn outputs(&self) -> Vec<&'a str> {
        let questions = self.representatives.iter().filter_map(|subject| subject.questions());
        let names = questions.flat_map(|questions| &questions.outputs).map(|output| output.name.as_str());
        if self.output_columns().is_some() { names.collect() } else { Vec::new() }
    }

    fn varied(&self) -> Vec<&'a str> {
        let mut names = Vec::new();
        for parameter in self.representatives.iter().flat_map(|subject| &subject.experiment.variation.0) {
            if !names.contains(&parameter.name.as_str()) {
                names.push(parameter.name.as_str());
            }
        }
        names
    }

    pub(super) fn names(&self) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.table.columns().iter().map(|column| column.name()).collect();
        names.push(EXPERIMENT);
        names.extend(self.table.find_column("layer").map(|_| LAYER_NAME));
        names.extend(self.outputs());
        for subject in &self.representatives {
            names.extend(subject.experiment.vocabulary.parameters.keys().map(String::as_str));
        }
        names
    }

    /// Keeps the rows of the first output among `names`, if there is one.
    pub(super) fn serving<'n>(&self, mut names: impl Iterator<Item = &'n str>) -> Self {
        let outputs = self.outputs();
        let output = names.find(|name| outputs.contains(name) && self.table.find_column(name).is_none());
        let Some((output, (column, _))) = output.zip(self.output_columns()) else { return self.clone() };
        let parts =
            self.parts.iter().map(|(subject, rows)| (*subject, rows.matching(column, Cell::Text(output))));
        Self { table: self.table, representatives: self.representatives.clone(), parts: parts.collect() }
    }

    pub(super) fn usual_columns(&self) -> Vec<String> {
        let mut names: Vec<&str> = self.representatives.get(1).map(|_| EXPERIMENT).into_iter().collect();
        names.extend(self.varied());
        for &column in self.table.columns().iter().filter(|&&column| column != self.table.variant()) {
            if self.parts.iter().any(|(_, rows)| rows.cells(column).any(|cell| cell != Cell::Empty)) {
                names.push(column.name());
            }
        }
        names.into_iter().map(str::to_owned).collect()
    }

    pub(super) fn spelt_out(&self, name: &str) -> Vec<String> {
        let names = match name {
            VARIANT => self.varied(),
            "layer" if self.table.find_column(name).is_some() => vec![LAYER_NAME],
            _ => vec![name],
        };
        names.into_iter().map(str::to_owned).collect()
    }

    pub(super) fn keys(&self) -> Vec<String> {
        let own = self.table.keys().iter().map(|key| key.name());
        self.varied().into_iter().chain(own).map(str::to_owned).collect()
    }

    pub(super) fn keys_beside(&self, along: &[&str]) -> Vec<String> {
        let has_position =
            |name: &&str| self.table.find_column(name).is_some_and(|own| own.role() == Role::Position);
        let is_across_layers = along.iter().any(has_position);
        let mut keys = vec![EXPERIMENT];
        if !along.contains(&VARIANT) {
            keys.extend(self.varied());
        }
        for key in self.table.keys() {
            match key.name() {
                // The position runs through the layers and their nodes.
                "layer" | "node" if is_across_layers => {}
                name if along.contains(&name) => {}
                "layer" => keys.push(LAYER_NAME),
                name => keys.push(name),
            }
        }
        keys.into_iter().filter(|key| !along.contains(key)).map(str::to_owned).collect()
    }

    pub(super) fn is_set(&self, name: &str) -> bool {
        match self.table.find_column(name) {
            Some(column) => self.table.all_keys().any(|key| key == column) || column.role() == Role::Position,
            None => !self.outputs().contains(&name),
        }
    }

    pub(super) fn field(&self, name: &str) -> Result<Field, String> {
        // An experiment that could not be read cannot say what its outputs and parameters are called.
        if !self.names().contains(&name) && !self.representatives.is_empty() {
            return Err(unknown(&format!("`{}` column", self.table.name()), name, self.names()));
        }
        let is_output = self.outputs().contains(&name);
        let mut samples = Vec::with_capacity(self.len());
        for (subject, rows) in &self.parts {
            let text = |text: &str| Datum::Text(text.into());
            let symbol = if name == LAYER_NAME { "layer" } else { name };
            let quantity = Arc::new(Quantity::named(symbol, subject.experiment.vocabulary.measure_of(name)));
            if let Some(column) = self.table.find_column(name) {
                samples.extend(of_column(*subject, rows.rows(), column));
            } else if let Some(columns) = self.output_columns().filter(|_| is_output) {
                samples.extend(of_output(*subject, rows, name, columns));
            } else if name == LAYER_NAME {
                let layers =
                    rows.cells(self.table.column("layer")?).map(|cell| cell.number_or_nan() as usize);
                samples.extend(
                    layers.map(|layer| Sample::new(text(&layer_in_words(*subject, layer)), &quantity)),
                );
            } else {
                let datum = match subject.parameter(name) {
                    Some(value) => value.into(),
                    None if name == EXPERIMENT => text(subject.title),
                    None => Datum::Empty,
                };
                samples.extend(std::iter::repeat_n(Sample::new(datum, &quantity), rows.len()));
            }
        }
        Ok(Field { name: name.to_owned(), samples })
    }
}

/// Its name, unless it has none or shares it.
fn layer_in_words(subject: Subject, layer: usize) -> String {
    let is_unique =
        |name: &&str| subject.experiment.layer_names.iter().filter(|own| own == name).count() == 1;
    subject.layer_name(layer).filter(is_unique).map_or(format!("layer {layer}"), str::to_owned)
}

fn of_column<'a>(subject: Subject, rows: impl Iterator<Item = Row<'a>>, column: AnyColumn) -> Vec<Sample> {
    let key = if column.table() == Table::Fit { "parameter" } else { "name" };
    let names = column.table().find_column(key).filter(|_| column.dimension() == Dimension::Mixed);
    let mut quantities: BTreeMap<&str, Arc<Quantity>> = BTreeMap::new();
    let sample = |row: Row<'a>| {
        let output = names.and_then(|names| row.cell(names).text()).unwrap_or_default();
        let quantity =
            quantities.entry(output).or_insert_with(|| Arc::new(quantity_of(subject, column, output)));
        let datum = match row.cell(column) {
            Cell::Text(name) if column.role() == Role::Scheme => Datum::Text(scheme_in_words(name).into()),
            Cell::Text(text) => Datum::Text(text.into()),
            Cell::Flag(flag) => Datum::Text(if flag { "yes" } else { "no" }.into()),
            cell if column.role() == Role::When && cell.number_or_nan().is_infinite() => Datum::Steady,
            cell => cell.number_or_nan().into(),
        };
        Sample { error: row.error_of(column), ..Sample::new(datum, quantity) }
    };
    rows.map(sample).collect()
}

/// An output's value at the time of each row.
fn of_output(
    subject: Subject,
    rows: &Selection,
    output: &str,
    (name, value): (AnyColumn, AnyColumn),
) -> Vec<Sample> {
    let times_of = |rows: &Selection| -> Vec<u64> {
        let times = rows.table.column_with(Role::When).into_iter().flat_map(|when| rows.cells(when));
        times.map(|time| time.number_or_nan().to_bits()).collect()
    };
    let own = subject.whole().rows(rows.table).matching(name, Cell::Text(output));
    let by_time: HashMap<u64, Sample> =
        times_of(&own).into_iter().zip(of_column(subject, own.rows(), value)).collect();
    let gap = Sample::new(Datum::Empty, &Arc::new(quantity_of(subject, value, output)));
    times_of(rows).iter().map(|time| by_time.get(time).unwrap_or(&gap).clone()).collect()
}

/// `output` names the output, the set or the parameter that the column's row is about, if any.
fn quantity_of(subject: Subject, column: AnyColumn, output: &str) -> Quantity {
    let units = subject.experiment.units();
    let mut outputs = subject.questions().into_iter().flat_map(|questions| &questions.outputs);
    let set = subject.experiment.measured.iter().find(|set| set.points.name == output);
    let (symbol, measure) = match outputs.find(|own| own.name == output) {
        _ if column.table() == Table::Fit && !output.is_empty() => {
            (column.in_words(), subject.experiment.vocabulary.measure_of(output))
        }
        _ if let Some(set) = set.filter(|_| column.table().is_of_measurements()) => {
            (column.in_words(), set.measure.clone())
        }
        Some(own) if column.name() == "value" => (escape_markdown(output), own.measure.clone()),
        Some(own) => (escape_markdown(&format!("{} {output}", column.in_words())), own.measure.clone()),
        None if column.role() == Role::When => ("$t$".to_owned(), Measure::instants(units)),
        None => (symbol_of(subject, column), Measure::of(column.dimension(), units)),
    };
    Quantity {
        symbol,
        measure,
        is_result: true,
        is_count: column.kind() == Kind::Count,
        noise: subject.noise(column),
        resolution: subject.resolution(column),
    }
}

fn symbol_of(subject: Subject, column: AnyColumn) -> String {
    match column.name() {
        "x" => format!("${}$", subject.coordinate()),
        "u" | "h" => format!("${}$", column.name()),
        "exact" => "$u$, exact".to_owned(),
        "dt" => "$\\tau$".to_owned(),
        "flux_left" => "left flux".to_owned(),
        "flux_right" => "right flux".to_owned(),
        _ => column.in_words(),
    }
}

pub(crate) fn scheme_in_words(name: &str) -> String {
    let mut schemes = Scheme::ALL.into_iter().chain([Scheme::Esdirk, Scheme::Exponential]);
    match schemes.find(|scheme| scheme.name() == name) {
        Some(scheme) => scheme.to_string(),
        None => name.to_owned(),
    }
}
