//! The `[convergence]` and `[time_convergence]` tables.

use super::schemes::schemes;
use super::{STEPS, mesh};
use crate::experiment::choice::choose;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::Checked;
use crate::input::Remark;
use crate::problem::Problem;
use crate::solver::{Mesh, Scheme};

const KEYS: [&str; 7] = ["intervals", "spacing", "dt", "time", "schemes", "norm", "allow_unstable"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Refine {
    Space,
    Time,
}

impl Refine {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Space => "space",
            Self::Time => "time",
        }
    }

    /// The section of an experiment file that asks for this study.
    pub(crate) fn section(self) -> &'static str {
        match self {
            Self::Space => "convergence",
            Self::Time => "time_convergence",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Norm {
    L2,
    Max,
}

impl Norm {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::L2 => "l2",
            Self::Max => "max",
        }
    }

    pub(crate) fn named(name: &str) -> Result<Self, String> {
        choose("norm", name, &[Self::L2, Self::Max], Self::name)
    }
}

#[derive(Debug)]
pub(crate) struct Convergence {
    pub place: Remark,
    pub refine: Refine,
    /// Each mesh with its step, in the order given.
    pub levels: Vec<(Mesh, f64)>,
    pub time: f64,
    pub schemes: Vec<Scheme>,
    pub norm: Norm,
    pub allow_unstable: bool,
}

pub(in crate::experiment) fn read(
    entry: Entry,
    problem: Checked<&Problem>,
    refine: Refine,
) -> Checked<Convergence> {
    let fields = entry.fields(&KEYS)?;
    let levels = match refine {
        Refine::Space => levels_in_space(fields, problem),
        Refine::Time => levels_in_time(fields, problem),
    };
    let time = fields.require("time").and_then(Entry::duration);
    let schemes = schemes(fields);
    let norm = fields.read_or("norm", Norm::L2, |entry| entry.accept(Norm::named(entry.text()?)));
    let allow_unstable = fields.read_or("allow_unstable", false, Entry::flag);
    Ok(Convergence {
        place: fields.place(),
        refine,
        levels: levels?,
        time: time?,
        schemes: schemes?,
        norm: norm?,
        allow_unstable: allow_unstable?,
    })
}

/// Several meshes, with one step.
fn levels_in_space(fields: Fields, problem: Checked<&Problem>) -> Checked<Vec<(Mesh, f64)>> {
    let dt = fields.require("dt").and_then(Entry::duration);
    let list = mesh::required_entry(fields)?;
    mesh::check_how_many(list, list.items().len(), problem)?;
    let meshes = list.distinct(|entry| mesh::read(entry, problem))?;
    let dt = dt?;
    Ok(meshes.into_iter().map(|mesh| (mesh, dt)).collect())
}

/// Several steps, on one mesh.
fn levels_in_time(fields: Fields, problem: Checked<&Problem>) -> Checked<Vec<(Mesh, f64)>> {
    let mesh = mesh::single(fields, problem);
    let list = fields.require("dt")?;
    let steps = list.numbers(STEPS)?;
    mesh::check_how_many(list, steps.len(), problem)?;
    let mesh = mesh?;
    Ok(steps.into_iter().map(|dt| (mesh.clone(), dt)).collect())
}
