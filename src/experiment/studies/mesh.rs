//! The keys that set a study's mesh: `intervals` or `spacing`.

use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all};
use crate::limits::MAX_VARIANT_LAYERS;
use crate::problem::{Problem, Sign};
use crate::solver::Mesh;
use crate::text::counted;
use crate::units::Dimension;

/// Whichever of `intervals` and `spacing` is given, if either is.
pub(super) fn optional_entry(study: Fields<'_>) -> Checked<Option<Entry<'_>>> {
    match (study.get("intervals"), study.get("spacing")) {
        (Some(_), Some(spacing)) => {
            Err(spacing.report("`intervals` and `spacing` both set the mesh; keep one"))
        }
        (Some(entry), None) | (None, Some(entry)) => Ok(Some(entry)),
        (None, None) => Ok(None),
    }
}

pub(super) fn required_entry(study: Fields<'_>) -> Checked<Entry<'_>> {
    optional_entry(study)?.ok_or_else(|| study.lacks("this study needs a mesh; add `intervals` or `spacing`"))
}

/// The mesh of a study that must have exactly one.
pub(super) fn single(study: Fields, problem: Checked<&Problem>) -> Checked<Mesh> {
    read(required_entry(study)?, problem)
}

/// A spacing, a count for every layer, or a list with a count for each.
pub(super) fn read(entry: Entry, problem: Checked<&Problem>) -> Checked<Mesh> {
    if entry.key == "spacing" {
        let spacing = entry.number(Dimension::Length, Sign::Positive)?;
        return entry.accept(Mesh::with_spacing(problem?, spacing));
    }
    let mut counts = all(entry.items().map(Entry::count))?;
    let problem = problem?;
    let layer_count = problem.layers.len();
    if !entry.is_list() {
        counts = counts.repeat(layer_count);
    } else if counts.len() != layer_count {
        return Err(entry.report(format!(
            "`intervals` lists {} for {}; give one for each, or a single number",
            counts.len(),
            counted(layer_count, "layer")
        )));
    }
    entry.accept(Mesh::from_counts(problem, counts))
}

/// Refuses more meshes than can be held at once.
pub(in crate::experiment) fn check_how_many(
    entry: Entry,
    meshes: usize,
    problem: Checked<&Problem>,
) -> Checked<()> {
    match problem {
        Ok(problem) if meshes * problem.layers.len() > MAX_VARIANT_LAYERS => Err(entry
            .report(format!("entries times layers are beyond the limit of {MAX_VARIANT_LAYERS}; use fewer"))),
        _ => Ok(()),
    }
}
