//! A sweep: the same file read again for each value of one parameter.

use super::fields::Fields;
use super::reader::Reader;
use super::studies::{check_variants, single_mesh};
use super::{parameters, read_problem};
use crate::limits::MAX_LIST;
use crate::problem::{Problem, Sign};
use crate::solver::Mesh;
use crate::text::{brief, significant, unknown};

#[derive(Debug)]
pub(crate) struct Sweep {
    pub parameter: String,
    pub is_logarithmic: bool,
    pub points: Vec<(f64, Problem, Mesh)>,
}

pub(super) fn read(reader: &Reader, root: Fields, study: Fields, problem: Option<&Problem>) -> Option<Sweep> {
    let entry = study.get("sweep")?;
    let fields = entry.fields(&["parameter", "from", "to", "points", "scale"])?;
    let is_logarithmic =
        fields.get("scale").map_or(Some(false), |scale| scale.choice(&[("linear", false), ("log", true)]));
    let sign = if is_logarithmic == Some(true) { Sign::Positive } else { Sign::Any };
    let [from, to] = ["from", "to"].map(|key| fields.require(key)?.number(sign));
    let count = fields.require("points").and_then(|points| match points.count()? {
        count if (2.0..=MAX_LIST as f64).contains(&count) => Some(count as usize),
        _ => points.fail(format!("a sweep has at least 2 points, and at most the limit of {MAX_LIST}")),
    });
    let parameter = fields.require("parameter")?.text()?;
    let known = root.context.parameters;
    if parameter != "spacing" && !known.contains_key(parameter) {
        return entry.fail(unknown(
            "parameter",
            parameter,
            known.keys().map(String::as_str).chain(["spacing"]),
        ));
    }
    let (from, to, count, is_logarithmic) = (from?, to?, count?, is_logarithmic?);
    check_variants(entry, count, problem).filter(|()| !root.context.log.has_mistakes())?;

    let point = |index: usize| {
        let fraction = index as f64 / (count - 1) as f64;
        let between = |from: f64, to: f64| from * (1.0 - fraction) + to * fraction;
        let value = if is_logarithmic {
            libm::pow(10.0, between(libm::log10(from), libm::log10(to)))
        } else {
            between(from, to)
        };
        // Dropping the last bits gives 0.1 and not 0.09999999999999999.
        let value = significant(value, 14).parse().unwrap_or(value);
        let built = if known.contains_key(parameter) {
            let parameters = parameters::read(root, Some((parameter, value)));
            let problem = read_problem(reader, root.with(&parameters)).map(|(problem, _)| problem);
            single_mesh(study.with(&parameters), problem.as_ref()).zip(problem)
        } else {
            entry.accept(Mesh::with_spacing(problem?, value)).zip(problem.cloned())
        };
        let (mesh, problem) = built.or_else(|| {
            entry.fail(format!("the sweep fails at {parameter} = {}; narrow it", brief(value)))
        })?;
        Some((value, problem, mesh))
    };
    Some(Sweep {
        parameter: parameter.to_owned(),
        is_logarithmic,
        points: (0..count).map(point).collect::<Option<_>>()?,
    })
}
