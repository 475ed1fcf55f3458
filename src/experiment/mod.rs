//! Turns an experiment file, and the tables it names, into a problem and the studies to run on it.

mod claim;
mod ends;
mod fields;
mod layer_table;
mod layers;
mod parameters;
mod printed;
mod reader;
mod series_table;
mod studies;
mod sweep;

use std::collections::BTreeMap;

pub(crate) use claim::{Allowance, Claim, Claimed, Wanted};
use fields::{Context, Fields};
pub(crate) use printed::Printed;
pub(crate) use reader::{DataFile, Fetch, Role};
use reader::{Log, Reader};
pub(crate) use studies::{Convergence, Norm, Refine, SolutionStudy, StabilityStudy, scheme_named};

use crate::formula::Parameters;
use crate::input::{Item, Remark, Source, Value, decode, parse_toml};
use crate::markup::unreadable_maths;
use crate::problem::{Geometry, Part, Problem, Sign};

const KEYS: &[&str] = &[
    "format",
    "title",
    "description",
    "assumes",
    "geometry",
    "start",
    "units",
    "parameters",
    "layer",
    "layers",
    "interface",
    "left",
    "right",
    "solution",
    "convergence",
    "time_convergence",
    "stability",
    "claim",
];

#[derive(Debug)]
pub(crate) struct Experiment {
    pub title: Option<String>,
    pub description: String,
    /// What the results rest on, in the author's words.
    pub assumptions: Vec<String>,
    pub units: Units,
    pub problem: Problem,
    pub layer_names: Vec<String>,
    pub solution: Option<SolutionStudy>,
    /// In space, then in time.
    pub convergence: Vec<Convergence>,
    pub stability: Option<StabilityStudy>,
    pub claims: Vec<Claim>,
}

/// Labels only: nothing is converted.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Units {
    pub x: String,
    pub t: String,
    pub u: String,
}

/// All that came of reading one file.
#[derive(Debug, Default)]
pub(crate) struct Loaded {
    /// `None` if there is any mistake.
    pub experiment: Option<Experiment>,
    pub mistakes: Vec<Remark>,
    /// What was passed over, such as a title row.
    pub notes: Vec<Remark>,
    pub data_files: BTreeMap<Role, DataFile>,
}

/// Reads an experiment, finding as many of its mistakes as it can.
pub(crate) fn load(file_name: &str, bytes: &[u8], fetch: &Fetch) -> Loaded {
    let parsed = decode(bytes).map_err(|fault| vec![Remark::on_file(file_name, fault)]).and_then(|text| {
        let source = Source::new(file_name, text);
        parse_toml(&source).map(|root| (source, root))
    });
    let (source, root) = match parsed {
        Ok(parsed) => parsed,
        Err(mistakes) => return Loaded { mistakes, ..Loaded::default() },
    };
    let (log, none) = (Log::default(), Parameters::new());
    let reader = Reader::new(fetch, &log);
    let root = Context { source: &source, log: &log, parameters: &none }.fields(&root, "the file", KEYS);
    let experiment = root.and_then(|root| read(&reader, root));
    let data_files = reader.into_files();
    let (mistakes, notes) = log.finish();
    Loaded { experiment: experiment.filter(|_| mistakes.is_empty()), mistakes, notes, data_files }
}

fn read(reader: &Reader, root: Fields) -> Option<Experiment> {
    if let Some(format) =
        root.get("format").filter(|format| format.number(Sign::Any).is_some_and(|version| version != 1.0))
    {
        return format.fail("this release reads `format = 1` only; a newer release may read this file");
    }
    let parameters = parameters::read(root, None);
    let root = root.with(&parameters);
    let text = |fields: Fields, key| {
        fields.get(key).and_then(|entry| entry.text()).unwrap_or_default().trim().to_owned()
    };
    let units = root.get("units").and_then(|entry| entry.fields(&["x", "t", "u"]));
    let units = units
        .map(|units| Units { x: text(units, "x"), t: text(units, "t"), u: text(units, "u") })
        .unwrap_or_default();

    let (problem, layer_names) = read_problem(reader, root).unzip();
    let solution = studies::solution(root, problem.as_ref());
    let convergence: Vec<_> = [Refine::Space, Refine::Time]
        .into_iter()
        .filter_map(|refine| studies::convergence(root, problem.as_ref(), refine))
        .collect();
    let stability = studies::stability(reader, root, problem.as_ref());
    let assumptions = claim::assumptions(root);
    let claims = root.get("claim").map(|claims| claim::read(claims, &assumptions)).unwrap_or_default();
    let (title, description) =
        (Some(text(root, "title")).filter(|title| !title.is_empty()), text(root, "description"));

    warn_of_unreadable_maths(root, "description");

    let times = solution.iter().flat_map(|study| study.request.times.iter().copied());
    reader.check_series_reach(times.chain(convergence.iter().map(|study| study.time)).fold(0.0, f64::max));
    Some(Experiment {
        title,
        description,
        assumptions,
        units,
        problem: problem?,
        layer_names: layer_names?,
        solution,
        convergence,
        stability,
        claims,
    })
}

fn warn_of_unreadable_maths(fields: Fields, key: &str) {
    let Some(Item { line, value: Value::Text(markdown) }) = fields.get(key).map(|entry| entry.item) else {
        return;
    };
    let Context { source, log, .. } = fields.context;
    for unreadable in unreadable_maths(markdown) {
        log.note(source.remark(source.line_with(&unreadable.maths, *line), unreadable.message));
    }
}

/// The problem, with its layers' names.
fn read_problem(reader: &Reader, root: Fields) -> Option<(Problem, Vec<String>)> {
    let shapes = [Geometry::Slab, Geometry::Cylinder, Geometry::Sphere].map(|shape| (shape.name(), shape));
    let geometry = root.get("geometry").map_or(Some(Geometry::Slab), |entry| entry.choice(&shapes));
    let sign = if geometry == Some(Geometry::Slab) { Sign::Any } else { Sign::NotNegative };
    let start = root.number_or("start", 0.0, sign);
    let is_solid = geometry != Some(Geometry::Slab) && start.is_none_or(|start| start == 0.0);

    let stack = layers::read(reader, root);
    let left = if is_solid && root.get("left").is_none() {
        Some(None)
    } else {
        ends::read(reader, root, Role::Left).map(Some)
    };
    let right = ends::read(reader, root, Role::Right);

    let (stack, mut builder) = (stack?, Problem::builder().geometry(geometry?).start(start?).right(right?));
    if let Some(left) = left? {
        builder = builder.left(left);
    }
    for (layer, interface) in
        stack.layers.into_iter().zip(stack.interfaces.into_iter().map(Some).chain([None]))
    {
        builder = builder.layer(layer);
        builder = interface.into_iter().fold(builder, |builder, interface| builder.interface(interface));
    }
    match builder.build_by_part() {
        Ok(problem) => Some((problem, stack.names)),
        Err((Part::Layer(index) | Part::Interface(index), fault)) => {
            root.context.log.fail(stack.places[index].saying(fault))
        }
        Err((Part::End(side), fault)) => root.get(side.name())?.fail(fault),
        Err((Part::Whole, fault)) => root.fail(fault),
    }
}
