//! The `[solution]` table.

use super::mesh;
use super::schemes::scheme;
use crate::accuracy::Request;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::Checked;
use crate::input::Remark;
use crate::problem::{Problem, Sign};
use crate::solver::{Mesh, check_rows};
use crate::units::Dimension;

const KEYS: [&str; 8] =
    ["times", "probes", "scheme", "intervals", "spacing", "dt", "tolerance", "allow_unstable"];

#[derive(Debug)]
pub(crate) struct SolutionStudy {
    pub place: Remark,
    pub request: Request,
    /// Whether missing the tolerance is a failure: it is given, or something is chosen to meet it.
    pub is_binding: bool,
}

pub(in crate::experiment) fn read(entry: Entry, problem: Checked<&Problem>) -> Checked<SolutionStudy> {
    let fields = entry.fields(&KEYS)?;
    let times_entry = fields.require("times");
    let times = times_entry.and_then(|list| list.distinct(time));
    let probes = fields.read_or("probes", Vec::new(), |list| list.distinct_or_empty(|x| probe(x, problem)));

    // A key with a mistake counts as absent, so that the checks of the whole request are still made.
    // The log stops the run all the same.
    let mut request = Request::at(times.unwrap_or_default());
    request.probes = probes.unwrap_or_default();
    request.scheme = fields.optional("scheme", scheme).unwrap_or(None);
    request.mesh = optional_mesh(fields, problem).unwrap_or(None);
    request.dt = fields.optional("dt", Entry::duration).unwrap_or(None);
    let tolerance =
        fields.optional("tolerance", |entry| entry.number(Dimension::Ratio, Sign::Positive)).unwrap_or(None);
    if let Some(tolerance) = tolerance {
        request.tolerance = tolerance;
    }
    request.options.allow_unstable = fields.read_or("allow_unstable", false, Entry::flag)?;

    let mut values_at_each_time = request.probes.len();
    if let Some(mesh) = &request.mesh {
        values_at_each_time += mesh.node_count();
    }
    times_entry?.accept(check_rows(values_at_each_time, request.times.len()))?;

    let is_binding = tolerance.is_some() || request.mesh.is_none() || request.dt.is_none();
    Ok(SolutionStudy { place: fields.place(), request, is_binding })
}

fn time(entry: Entry) -> Checked<f64> {
    // Adding zero turns −0 into 0.
    Ok(entry.number(Dimension::Time, Sign::NotNegative)? + 0.0)
}

fn probe(entry: Entry, problem: Checked<&Problem>) -> Checked<f64> {
    let x = entry.number(Dimension::Length, Sign::Any)?;
    match problem?.locate(x) {
        Ok(_) => Ok(x),
        Err(fault) => Err(entry.report(format!("the probe at {fault}"))),
    }
}

fn optional_mesh(fields: Fields, problem: Checked<&Problem>) -> Checked<Option<Mesh>> {
    match mesh::optional_entry(fields)? {
        Some(entry) => Ok(Some(mesh::read(entry, problem)?)),
        None => Ok(None),
    }
}
