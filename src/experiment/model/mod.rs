//! The problem as its files describe it: read once, and instantiated for any values of the parameters.
//!
//! Each part has a `read`, which checks its form and takes in any file that it names, and an
//! `instantiate`, which evaluates and checks its numbers and does no I/O. A part of the wrong form is
//! held as `Err(Reported)`, so that the numbers in the other parts are checked all the same.

mod coherence;
mod ends;
mod initial;
mod interface;
mod layer;
mod layer_columns;
mod layer_table;
mod parameters;
mod properties;
mod reservoir;
mod stack;

use std::collections::BTreeMap;
use std::sync::Arc;

use coherence::Given;
use ends::EndModel;
use initial::Initial;
use parameters::Definitions;
pub(super) use parameters::check_name;
use stack::{StackModel, Surroundings};

use super::expression::{Expression, Scope};
use super::fields::{Entry, Fields};
use super::log::{Checked, Log, borrowed};
use super::place::{Heading, Line};
use super::series::{self, Along, MeasuredTable, Recordings, SeriesSet, Settled};
use super::studies::measured;
use super::table_files::{Role, TableFiles};
use super::vocabulary::Vocabulary;
use crate::formula::{Formula, Parameters, Polyline, Variable};
use crate::input::Value;
use crate::problem::{End, Geometry, Part, Problem, Side, Sign};
use crate::table::FileRow;
use crate::units::{Dimension, Medium};

const GEOMETRIES: [Geometry; 3] = [Geometry::Slab, Geometry::Cylinder, Geometry::Sphere];

#[derive(Debug)]
pub(super) struct Model {
    /// The top of the experiment file.
    heading: Heading,
    /// The units, the calendar and the names, with no values yet.
    vocabulary: Vocabulary,
    definitions: Definitions,
    series: SeriesSet,
    /// One for each `[[measured]]`.
    pub measured: Vec<Checked<MeasuredTable>>,
    geometry: Checked<Geometry>,
    start: Option<Box<Expression>>,
    flow: Option<Box<Expression>>,
    stack: Checked<StackModel>,
    /// Whether only the steady state is asked for, so that a layer needs no capacity.
    is_steady: bool,
    initial: Option<Initial>,
    /// Whether it may be absent depends on `start`, and so on the parameters.
    left: Checked<Option<EndModel>>,
    right: Checked<EndModel>,
}

/// A model for one set of values.
pub(super) struct Instance {
    /// A parameter with a mistake has a stand-in value, so the log must be clean for `problem` to count.
    pub vocabulary: Vocabulary,
    pub problem: Checked<Problem>,
}

impl Model {
    pub(super) fn read(root: Fields, files: &mut TableFiles) -> Self {
        let mut recordings = Recordings { files, read: BTreeMap::new() };
        let definitions = Definitions::read(root);
        read_named_series(root, &mut recordings);
        let geometry =
            root.read_or("geometry", Geometry::Slab, |entry| entry.choice(&GEOMETRIES, Geometry::name));
        let stack = match layer_table::location(root) {
            Ok(Some(location)) => layer_table::read(location, &mut recordings),
            Ok(None) => StackModel::read(root, &mut recordings),
            Err(reported) => Err(reported),
        };
        let initial = root.get("initial").map(|entry| Initial::read(entry, Role::Initial, &mut recordings));
        let left = root.optional("left", |entry| EndModel::read(entry, Role::Left, &mut recordings));
        let right = match root.get("right") {
            Some(entry) => EndModel::read(entry, Role::Right, &mut recordings),
            None => Err(root.lacks(ends::missing(Side::Right))),
        };
        measured::read_tables(root, &mut recordings);
        let Settled { units, series, measured } = series::settle(root, recordings.read);
        Self {
            heading: root.heading(),
            vocabulary: Vocabulary { units: Arc::new(units), ..root.context.vocabulary.clone() },
            definitions,
            series,
            measured,
            geometry,
            start: root.expression("start", Dimension::Length),
            flow: root.expression("flow", Dimension::Transfer),
            stack,
            is_steady: asks_only_for_steady_state(root),
            initial,
            left,
            right,
        }
    }

    /// The problem with `overrides` in place of the file's own values. The parameters that are defined by
    /// those overridden follow them.
    pub(super) fn instantiate(&self, overrides: &Parameters, log: &Log) -> Instance {
        let mut vocabulary = self.vocabulary.clone();
        self.definitions.evaluate(overrides, &mut vocabulary, log);
        for (role, series) in &self.series.0 {
            let Role::Series(name) = role else { continue };
            let line = borrowed(series)
                .and_then(|series| series.instantiate(Scope { vocabulary: &vocabulary, log }));
            // One with a mistake has a stand-in, which keeps its name from being reported as unknown as well.
            let formula = line.map_or(Formula::from(1.0), |line| Formula::measured(name, line, Variable::T));
            vocabulary.named.insert(name.clone(), formula);
        }
        let problem = self.build(Scope { vocabulary: &vocabulary, log });
        Instance { vocabulary, problem }
    }

    pub(super) fn layer_names(&self) -> Checked<Vec<String>> {
        borrowed(&self.stack)?.names()
    }

    /// How each of its own tables was read.
    pub(super) fn accounts(&self) -> Vec<FileRow> {
        let of_layers = self.stack.iter().filter_map(|stack| stack.account.as_ref());
        let of_series = self.series.0.values().flatten().map(|series| &series.account);
        of_layers.chain(of_series).cloned().collect()
    }

    /// Reports each of the `used` series that stops before `time`.
    pub(super) fn check_series_reach(&self, used: &[&Polyline], time: f64, scope: Scope) {
        for series in self.series.0.values().flatten() {
            series.check_reach(used, time, scope);
        }
    }

    /// Reports units that do not go together. Gives what diffuses, if they show it.
    pub(super) fn check_coherence(&self, scope: Scope) -> Option<Medium> {
        let stack = self.stack.as_ref().ok()?;
        let ends = self.left.iter().flatten().chain(&self.right);
        let mut values = stack.given(scope);
        values.extend(ends.flat_map(|end| end.given(scope, &self.series)));
        values.extend(self.flow.iter().filter_map(|flow| Given::of(flow, scope)));
        coherence::check(&values, stack.bare_layer(), scope)
    }

    fn build(&self, scope: Scope) -> Checked<Problem> {
        let is_slab = matches!(self.geometry, Ok(Geometry::Slab));
        let start = match &self.start {
            Some(start) => start.number(scope, if is_slab { Sign::Any } else { Sign::NotNegative }),
            None => Ok(0.0),
        };
        // Where the geometry or the start has a mistake, a missing left end may not be one.
        let may_be_solid = !is_slab && matches!(start, Ok(0.0) | Err(_));
        let surroundings = Surroundings {
            start,
            initial: self.initial.as_ref(),
            series: &self.series,
            is_steady: self.is_steady,
        };
        let stack = borrowed(&self.stack).and_then(|stack| stack.instantiate(scope, surroundings));
        let left = self.left_end(scope, may_be_solid);
        let right = borrowed(&self.right).and_then(|right| right.instantiate(scope, &self.series));

        let flow = self.flow.as_ref().map_or(Ok(0.0), |flow| match flow.number(scope, Sign::Any)? {
            value if value != 0.0 && self.geometry? != Geometry::Slab => {
                Err(flow.report(scope.log, "`flow` is for slabs only; remove it"))
            }
            value => Ok(value),
        });

        let mut builder = stack?.geometry(self.geometry?).start(start?).flow(flow?).right(right?);
        if let Some(left) = left? {
            builder = builder.left(left);
        }
        builder.build_by_part().map_err(|(part, fault)| match self.line_of(part) {
            Ok(line) => line.report(scope.log, fault),
            Err(reported) => reported,
        })
    }

    fn left_end(&self, scope: Scope, may_be_solid: bool) -> Checked<Option<End>> {
        match borrowed(&self.left)? {
            Some(left) => Ok(Some(left.instantiate(scope, &self.series)?)),
            None if may_be_solid => Ok(None),
            None => Err(self.heading.lacks(scope.log, ends::missing(Side::Left))),
        }
    }

    fn line_of(&self, part: Part) -> Checked<&Line> {
        match part {
            Part::Whole => Ok(&self.heading.line),
            Part::Layer(index) | Part::Interface(index) => borrowed(&self.stack)?.line_of_layer(index),
            Part::End(Side::Left) => match borrowed(&self.left)? {
                Some(left) => Ok(&left.line),
                None => Ok(&self.heading.line),
            },
            Part::End(Side::Right) => Ok(&borrowed(&self.right)?.line),
        }
    }
}

/// Whether every time that is asked for is `inf`: the `times` of `[solution]`, and those of measured profiles.
fn asks_only_for_steady_state(root: Fields) -> bool {
    let has_other_studies =
        ["convergence", "time_convergence", "stability"].into_iter().any(|key| root.has(key));
    let is_infinite = |time: Entry| match &time.item.value {
        Value::Number(number, _) => *number == f64::INFINITY,
        Value::Text(text) => text.trim() == "inf",
        _ => false,
    };
    let solution = root.get("solution").map(|table| (table, "times"));
    let measured = root.get("measured").into_iter().flat_map(Entry::items).map(|table| (table, "at_time"));
    let mut tables = solution.into_iter().chain(measured).peekable();
    !has_other_studies
        && !root.names_in("solution").contains(&"history")
        && tables.peek().is_some()
        && tables.all(|(table, key)| table.within(key).is_some_and(|times| times.items().all(is_infinite)))
}

/// The `[series.NAME]` tables.
fn read_named_series(root: Fields, recordings: &mut Recordings) {
    let Some(Ok(entries)) = root.get("series").map(|table| table.entries()) else { return };
    let parameters = root.names_in("parameters");
    for entry in entries.filter(|&entry| check_name(entry).is_ok()) {
        if parameters.contains(&entry.key) {
            entry.report(format!("`{}` is a parameter too; rename one of them", entry.key));
        }
        recordings.add(entry, &Role::Series(entry.key.to_owned()), Along::Time, Dimension::Mixed);
    }
}
