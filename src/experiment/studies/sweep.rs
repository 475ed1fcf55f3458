//! A sweep: the problem and its mesh for each value of one parameter, or of the mesh's spacing.

use super::mesh;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, borrowed};
use crate::experiment::model::Model;
use crate::formula::Parameters;
use crate::limits::MAX_LIST;
use crate::problem::{Problem, Sign};
use crate::solver::Mesh;
use crate::text::{brief, significant, unknown};
use crate::units::Dimension;

const KEYS: [&str; 5] = ["parameter", "from", "to", "points", "scale"];
/// What can be swept without being a parameter. A parameter of this name hides it.
const SPACING: &str = "spacing";
/// The digits kept of each value, to give 0.1 and not 0.09999999999999999.
/// Empirical: two fewer than a float has, which covers the rounding of a logarithm and a power.
const VALUE_DIGITS: usize = 14;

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
    let range = Range::read(fields);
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
    for index in 0..range.count {
        let value = range.value(index);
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
    Ok(Sweep { parameter: parameter.to_owned(), is_logarithmic: range.scale == Scale::Log, points })
}

fn point_of_parameter(study: Fields, model: &Model, parameter: &str, value: f64) -> Checked<SweepPoint> {
    let overrides = Parameters::from([(parameter.to_owned(), value)]);
    let instance = model.instantiate(&overrides, study.context.log);
    let mesh = mesh::single(study.with(&instance.vocabulary), borrowed(&instance.problem))?;
    Ok(SweepPoint { value, problem: instance.problem?, mesh })
}

fn point_of_spacing(entry: Entry, problem: &Problem, spacing: f64) -> Checked<SweepPoint> {
    let mesh = entry.accept(Mesh::with_spacing(problem, spacing))?;
    Ok(SweepPoint { value: spacing, problem: problem.clone(), mesh })
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Log,
}

impl Scale {
    fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Log => "log",
        }
    }
}

/// Values that are evenly spaced on a scale, with both ends among them.
struct Range {
    from: f64,
    to: f64,
    count: usize,
    scale: Scale,
}

impl Range {
    fn read(fields: Fields) -> Checked<Self> {
        let scale = fields
            .read_or("scale", Scale::Linear, |entry| entry.choice(&[Scale::Linear, Scale::Log], Scale::name));
        let sign = if matches!(scale, Ok(Scale::Log)) { Sign::Positive } else { Sign::Any };
        let from = fields.require("from").and_then(|entry| entry.number(Dimension::Mixed, sign));
        let to = fields.require("to").and_then(|entry| entry.number(Dimension::Mixed, sign));
        let count = fields.require("points").and_then(point_count);
        Ok(Self { from: from?, to: to?, count: count?, scale: scale? })
    }

    fn value(&self, index: usize) -> f64 {
        let fraction = index as f64 / (self.count - 1) as f64;
        let between = |from: f64, to: f64| from * (1.0 - fraction) + to * fraction;
        let value = match self.scale {
            Scale::Linear => between(self.from, self.to),
            Scale::Log => libm::pow(10.0, between(libm::log10(self.from), libm::log10(self.to))),
        };
        significant(value, VALUE_DIGITS).parse().unwrap_or(value)
    }
}

fn point_count(entry: Entry) -> Checked<usize> {
    let count = entry.count()?;
    if !(2.0..=MAX_LIST as f64).contains(&count) {
        return Err(
            entry.report(format!("a sweep has at least 2 points, and at most the limit of {MAX_LIST}"))
        );
    }
    Ok(count as usize)
}
