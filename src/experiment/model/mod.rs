//! The problem as its files describe it: read once, and instantiated for any values of the parameters.
//!
//! Each part has a `read`, which checks its form and takes in any file that it names, and an
//! `instantiate`, which evaluates and checks its numbers and does no I/O. A part of the wrong form is
//! held as `Err(Reported)`, so that the numbers in the other parts are checked all the same.

mod ends;
mod interface;
mod layer;
mod layer_table;
mod parameters;
mod series_table;
mod stack;

use ends::EndModel;
use parameters::Definitions;
use stack::StackModel;

use super::expression::{Expression, Scope};
use super::fields::Fields;
use super::log::{Checked, Log, borrowed};
use super::place::{Heading, Line};
use super::table_files::{Role, TableFiles};
use crate::formula::Parameters;
use crate::input::Remark;
use crate::problem::{End, Geometry, Part, Problem, Side, Sign};

const GEOMETRIES: [Geometry; 3] = [Geometry::Slab, Geometry::Cylinder, Geometry::Sphere];

#[derive(Debug)]
pub(crate) struct Model {
    /// The top of the experiment file.
    heading: Heading,
    definitions: Definitions,
    geometry: Checked<Geometry>,
    start: Option<Box<Expression>>,
    stack: Checked<StackModel>,
    /// Whether it may be absent depends on `start`, and so on the parameters.
    left: Checked<Option<EndModel>>,
    right: Checked<EndModel>,
}

/// A model for one set of values.
pub(super) struct Instance {
    /// A parameter with a mistake has a stand-in value, so the log must be clean for `problem` to count.
    pub parameters: Parameters,
    pub problem: Checked<Problem>,
}

impl Model {
    pub(super) fn read(root: Fields, files: &mut TableFiles) -> Self {
        let definitions = Definitions::read(root);
        let geometry =
            root.read_or("geometry", Geometry::Slab, |entry| entry.choice(&GEOMETRIES, Geometry::name));
        let stack = match layer_table::path(root) {
            Ok(Some(path)) => layer_table::read(path, files),
            Ok(None) => StackModel::read(root),
            Err(reported) => Err(reported),
        };
        let left = root.optional("left", |entry| EndModel::read(entry, Role::Left, files));
        let right = match root.get("right") {
            Some(entry) => EndModel::read(entry, Role::Right, files),
            None => Err(root.lacks(ends::missing(Side::Right))),
        };
        Self {
            heading: root.heading(),
            definitions,
            geometry,
            start: root.expression("start"),
            stack,
            left,
            right,
        }
    }

    /// The problem with `overrides` in place of the file's own values, or the mistakes that they bring.
    /// The parameters that are defined by those overridden follow them.
    #[cfg_attr(not(test), expect(dead_code, reason = "sweeps share a log, so they call `instantiate`"))]
    pub(crate) fn problem(&self, overrides: &Parameters) -> Result<Problem, Vec<Remark>> {
        let log = Log::default();
        let instance = self.instantiate(overrides, &log);
        log.check_clean().and(instance.problem).map_err(|_| log.take_mistakes())
    }

    /// As [`Model::problem`], for a reader that goes on after mistakes.
    pub(super) fn instantiate(&self, overrides: &Parameters, log: &Log) -> Instance {
        let parameters = self.definitions.evaluate(overrides, log);
        let problem = self.build(Scope { parameters: &parameters, log });
        Instance { parameters, problem }
    }

    pub(super) fn layer_names(&self) -> Checked<Vec<String>> {
        borrowed(&self.stack)?.names()
    }

    /// Reports each series that stops before `time`.
    pub(super) fn check_series_reach(&self, time: f64, log: &Log) {
        if let Ok(Some(left)) = &self.left {
            left.check_series_reach(time, log);
        }
        if let Ok(right) = &self.right {
            right.check_series_reach(time, log);
        }
    }

    fn build(&self, scope: Scope) -> Checked<Problem> {
        let is_slab = matches!(self.geometry, Ok(Geometry::Slab));
        let start = match &self.start {
            Some(start) => start.number(scope, if is_slab { Sign::Any } else { Sign::NotNegative }),
            None => Ok(0.0),
        };
        // Where the geometry or the start has a mistake, a missing left end may not be one.
        let may_be_solid = !is_slab && matches!(start, Ok(0.0) | Err(_));
        let stack = borrowed(&self.stack).and_then(|stack| stack.instantiate(scope));
        let left = self.left_end(scope, may_be_solid);
        let right = borrowed(&self.right).and_then(|right| right.instantiate(scope));

        let mut builder = stack?.geometry(self.geometry?).start(start?).right(right?);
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
            Some(left) => Ok(Some(left.instantiate(scope)?)),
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
