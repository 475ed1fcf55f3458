//! The four study tables. Each is checked as far as it can be even if the problem has mistakes.

use super::fields::{Entry, Fields, all, choose};
use super::reader::Reader;
use super::sweep::{self, Sweep};
use crate::accuracy::Request;
use crate::input::{Remark, Value};
use crate::limits::MAX_VARIANT_LAYERS;
use crate::problem::{Problem, Sign};
use crate::solver::{Mesh, Scheme, check_rows};
use crate::text::counted;

#[derive(Debug)]
pub(crate) struct SolutionStudy {
    pub place: Remark,
    pub request: Request,
    /// Whether missing the tolerance is a failure: it is given, or something is chosen to meet it.
    pub is_binding: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Refine {
    Space,
    Time,
}

impl Refine {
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

#[derive(Debug)]
pub(crate) struct StabilityStudy {
    pub place: Remark,
    pub mesh: Mesh,
    pub steps: Vec<f64>,
    pub schemes: Vec<Scheme>,
    pub sweep: Option<Sweep>,
}

impl Refine {
    pub(crate) fn name(self) -> &'static str {
        ["space", "time"][self as usize]
    }
}

impl Norm {
    pub(crate) fn name(self) -> &'static str {
        ["l2", "max"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Result<Self, String> {
        choose("norm", name, &[Self::L2, Self::Max].map(|norm| (norm.name(), norm)))
    }
}

pub(crate) fn scheme_named(name: &str) -> Result<Scheme, String> {
    choose("scheme", name, &Scheme::ALL.map(|scheme| (scheme.name(), scheme)))
}

fn scheme(entry: Entry) -> Option<Scheme> {
    entry.accept(scheme_named(entry.text()?))
}

fn schemes(fields: Fields) -> Option<Vec<Scheme>> {
    fields.get("schemes").map_or(Some(Scheme::ALL.to_vec()), |entry| entry.distinct(scheme))
}

fn positive(entry: Entry) -> Option<f64> {
    entry.number(Sign::Positive)
}

fn allows_unstable(fields: Fields) -> Option<bool> {
    fields.get("allow_unstable").map_or(Some(false), Entry::flag)
}

/// Whichever of `intervals` and `spacing` is given.
fn mesh_entry(fields: Fields<'_>) -> Option<Entry<'_>> {
    match (fields.get("intervals"), fields.get("spacing")) {
        (Some(_), Some(spacing)) => spacing.fail("`intervals` and `spacing` both set the mesh; keep one"),
        (intervals, spacing) => intervals
            .or(spacing)
            .or_else(|| fields.lacks("this study needs a mesh; add `intervals` or `spacing`")),
    }
}

fn mesh(entry: Entry, problem: Option<&Problem>) -> Option<Mesh> {
    if entry.key == "spacing" {
        let spacing = positive(entry)?;
        return entry.accept(Mesh::with_spacing(problem?, spacing));
    }
    let (mut counts, layers) = (all(entry.items().map(Entry::count))?, problem?.layers.len());
    if !matches!(entry.item.value, Value::List(_)) {
        counts = counts.repeat(layers);
    } else if counts.len() != layers {
        return entry.fail(format!(
            "`intervals` lists {} for {}; give one for each, or a single number",
            counts.len(),
            counted(layers, "layer")
        ));
    }
    entry.accept(Mesh::from_counts(problem?, counts))
}

pub(super) fn single_mesh(fields: Fields, problem: Option<&Problem>) -> Option<Mesh> {
    mesh(mesh_entry(fields)?, problem)
}

pub(super) fn check_variants(entry: Entry, variants: usize, problem: Option<&Problem>) -> Option<()> {
    if variants * problem.map_or(0, |problem| problem.layers.len()) <= MAX_VARIANT_LAYERS {
        return Some(());
    }
    entry.fail(format!("entries times layers are beyond the limit of {MAX_VARIANT_LAYERS}; use fewer"))
}

pub(super) fn solution(root: Fields, problem: Option<&Problem>) -> Option<SolutionStudy> {
    let keys = ["times", "probes", "scheme", "intervals", "spacing", "dt", "tolerance", "allow_unstable"];
    let fields = root.get("solution")?.fields(&keys)?;
    // Adding zero turns −0 into 0.
    let times = fields
        .require("times")
        .and_then(|entry| entry.distinct(|time| Some(time.number(Sign::NotNegative)? + 0.0)));
    let probe = |entry: Entry| {
        let x = entry.number(Sign::Any)?;
        entry.accept(problem?.locate(x).map(|_| x).map_err(|fault| format!("the probe at {fault}")))
    };

    // A mistake in an optional key is in the log, and stops the run all the same.
    let mut request = Request::at(times.unwrap_or_default());
    request.probes = fields
        .get("probes")
        .filter(|list| list.items().len() > 0)
        .and_then(|list| list.distinct(probe))
        .unwrap_or_default();
    request.scheme = fields.get("scheme").and_then(scheme);
    request.mesh =
        fields.get("intervals").or(fields.get("spacing")).and_then(|_| single_mesh(fields, problem));
    request.dt = fields.get("dt").and_then(positive);
    let tolerance = fields.get("tolerance").and_then(positive);
    request.tolerance = tolerance.unwrap_or(request.tolerance);
    request.options.allow_unstable = allows_unstable(fields)?;

    let values = request.probes.len() + request.mesh.as_ref().map_or(0, Mesh::node_count);
    fields.get("times")?.accept(check_rows(values, request.times.len()))?;
    let is_binding = tolerance.is_some() || request.mesh.is_none() || request.dt.is_none();
    Some(SolutionStudy { place: fields.place(), request, is_binding })
}

pub(super) fn convergence(root: Fields, problem: Option<&Problem>, refine: Refine) -> Option<Convergence> {
    let keys = ["intervals", "spacing", "dt", "time", "schemes", "norm", "allow_unstable"];
    let fields = root.get(refine.section())?.fields(&keys)?;
    let dt = fields.require("dt");
    let (meshes, steps) = match refine {
        Refine::Space => {
            let list = mesh_entry(fields)
                .filter(|list| check_variants(*list, list.items().len(), problem).is_some());
            (
                list.and_then(|list| list.distinct(|entry| mesh(entry, problem))),
                dt.and_then(positive).map(|dt| vec![dt]),
            )
        }
        Refine::Time => {
            let list = dt.filter(|list| check_variants(*list, list.items().len(), problem).is_some());
            (
                single_mesh(fields, problem).map(|mesh| vec![mesh]),
                list.and_then(|list| list.distinct(positive)),
            )
        }
    };
    let time = fields.require("time").and_then(positive);
    let norm = fields.get("norm").map_or(Some(Norm::L2), |entry| entry.accept(Norm::named(entry.text()?)));
    let (schemes, allow_unstable, steps) = (schemes(fields), allows_unstable(fields)?, steps?);
    let levels =
        meshes?.into_iter().flat_map(|mesh| steps.iter().map(move |&dt| (mesh.clone(), dt))).collect();
    Some(Convergence {
        place: fields.place(),
        refine,
        levels,
        time: time?,
        schemes: schemes?,
        norm: norm?,
        allow_unstable,
    })
}

pub(super) fn stability(reader: &Reader, root: Fields, problem: Option<&Problem>) -> Option<StabilityStudy> {
    let fields = root.get("stability")?.fields(&["intervals", "spacing", "dt", "schemes", "sweep"])?;
    let steps = fields
        .get("dt")
        .filter(|list| list.items().len() > 0)
        .map_or(Some(Vec::new()), |list| list.distinct(positive));
    let (mesh, schemes) = (single_mesh(fields, problem), schemes(fields));
    let sweep = sweep::read(reader, root, fields, problem);
    Some(StabilityStudy { place: fields.place(), mesh: mesh?, steps: steps?, schemes: schemes?, sweep })
}
