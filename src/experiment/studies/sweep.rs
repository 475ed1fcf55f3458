//! A sweep: the problem and its mesh for each value of one parameter, or of the mesh's spacing.

use super::mesh;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, borrowed};
use crate::experiment::model::Model;
use crate::experiment::range::{Kind, Range};
use crate::limits::MAX_LIST;
use crate::problem::{Problem, Sign};
use crate::solver::Mesh;
use crate::text::{brief, unknown};
use crate::units::Dimension;

const KEYS: [&str; 6] = ["parameter", "from", "to", "step", "points", "scale"];
/// What can be swept without being a parameter. A parameter of this name hides it.
const SPACING: &str = "spacing";

#[derive(Debug)]
pub(crate) struct Sweep {
    pub parameter: String,
    pub is_logarithmic: bool,
    pub points: Vec<SweepPoint>,
}

#[derive(Debug)]
pub(crate) struct SweepPoint {
    pub value: f64,
    pub problem: Problem,
    pub mesh: Mesh,
}

/// `study` is the table that holds the sweep, and sets its mesh.
pub(super) fn read(entry: Entry, study: Fields, model: &Model, problem: Checked<&Problem>) -> Checked<Sweep> {
    let fields = entry.fields(&KEYS)?;
    let range = Range::read(fields, Kind { dimension: Dimension::Mixed, sign: Sign::Any, most: MAX_LIST });
    let parameter = fields.require("parameter")?.text()?;
    let known = &entry.context.vocabulary.parameters;
    let is_parameter = known.contains_key(parameter);
    if !is_parameter && parameter != SPACING {
        let choices = known.keys().map(String::as_str).chain([SPACING]);
        return Err(entry.report(unknown("parameter", parameter, choices)));
    }
    let range = range?;
    mesh::check_how_many(entry, range.count, problem)?;
    // Any earlier mistake would be blamed on the sweep's first point.
    entry.context.log.check_clean()?;

    let mut points = Vec::with_capacity(range.count);
    for value in range.values() {
        let point = if is_parameter {
            point_of_parameter(study, model, parameter, value)
        } else {
            point_of_spacing(entry, problem?, value)
        };
        let Ok(point) = point else {
            return Err(entry.report(format!("the sweep fails at {parameter} = {}; narrow it", brief(value))));
        };
        points.push(point);
    }
    Ok(Sweep { parameter: parameter.to_owned(), is_logarithmic: range.is_logarithmic(), points })
}

fn point_of_parameter(study: Fields, model: &Model, parameter: &str, value: f64) -> Checked<SweepPoint> {
    let mut overrides = study.context.vocabulary.overrides.clone();
    overrides.insert(parameter.to_owned(), value);
    let instance = model.instantiate(&overrides, study.context.log);
    let mesh = mesh::single(study.with(&instance.vocabulary), borrowed(&instance.problem))?;
    Ok(SweepPoint { value, problem: instance.problem?, mesh })
}

fn point_of_spacing(entry: Entry, problem: &Problem, spacing: f64) -> Checked<SweepPoint> {
    let mesh = entry.accept(Mesh::with_spacing(problem, spacing))?;
    Ok(SweepPoint { value: spacing, problem: problem.clone(), mesh })
}
