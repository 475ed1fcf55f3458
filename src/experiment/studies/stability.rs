//! The `[stability]` table.

use super::schemes::schemes;
use super::sweep::{self, Sweep};
use super::{STEPS, mesh};
use crate::experiment::fields::Entry;
use crate::experiment::log::Checked;
use crate::experiment::model::Model;
use crate::input::Remark;
use crate::problem::Problem;
use crate::solver::{Mesh, Scheme};

const KEYS: [&str; 5] = ["intervals", "spacing", "dt", "schemes", "sweep"];

#[derive(Debug)]
pub(crate) struct StabilityStudy {
    pub place: Remark,
    pub mesh: Mesh,
    pub steps: Vec<f64>,
    pub schemes: Vec<Scheme>,
    pub sweep: Option<Sweep>,
}

pub(in crate::experiment) fn read(
    entry: Entry,
    model: &Model,
    problem: Checked<&Problem>,
) -> Checked<StabilityStudy> {
    let fields = entry.fields(&KEYS)?;
    let steps = fields.read_or("dt", Vec::new(), |list| list.numbers_or_none(STEPS));
    let mesh = mesh::single(fields, problem);
    let schemes = schemes(fields);
    let sweep = fields.optional("sweep", |entry| sweep::read(entry, fields, model, problem));
    Ok(StabilityStudy { place: fields.place(), mesh: mesh?, steps: steps?, schemes: schemes?, sweep: sweep? })
}
