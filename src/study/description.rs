//! The problem itself as rows, so that figures and tables of it come from the frames too.

use crate::experiment::{Experiment, Setup, Variant};
use crate::formula::Formula;
use crate::problem::{Boundary, Coupling, Problem, Side, Signal};
use crate::table::{EndRow, LayerRow, Rows, VariantRow};
use crate::text::significant;

/// Enough for any number that a person typed, and too few to show its rounding.
const DIGITS: usize = 12;

/// A variant that cannot run has only its values.
pub(super) fn rows(experiment: &Experiment, variant: &Variant) -> Rows {
    let mut rows = Rows::default();
    for (parameter, value) in
        variant.number.into_iter().flat_map(|number| experiment.variation.values(number))
    {
        rows.variants.push(VariantRow { parameter: parameter.name.clone(), value });
    }
    let Some(Setup { problem, .. }) = &variant.setup else { return rows };
    for (index, name) in experiment.layer_names.iter().enumerate() {
        rows.layers.push(layer_row(problem, index, name));
    }
    if !problem.is_solid() {
        rows.ends.push(end_row(problem, Side::Left));
    }
    rows.ends.push(end_row(problem, Side::Right));
    rows
}

fn layer_row(problem: &Problem, index: usize, name: &str) -> LayerRow {
    let layer = &problem.layers[index];
    let interface = problem.interfaces.get(index);
    LayerRow {
        layer: index + 1,
        name: name.to_owned(),
        start: problem.edges[index],
        thickness: layer.thickness,
        diffusivity: layer.diffusivity,
        conductivity: layer.conductivity,
        capacity: layer.capacity(),
        decay: layer.decay,
        initial: written(&layer.initial),
        source: written(&layer.source),
        transfer: interface.map(|interface| interface.transfer),
        partition: interface.map(|interface| interface.partition),
        volume: problem.geometry.volume(problem.edges[index], layer.thickness),
        diffusion_time: layer.diffusion_time(),
    }
}

fn written(formula: &Formula) -> String {
    match formula.constant() {
        Some(value) => significant(value, DIGITS),
        None => formula.to_string(),
    }
}

fn end_row(problem: &Problem, side: Side) -> EndRow {
    let boundary = &problem.ends[side];
    let (kind, transfer) = match boundary.coupling {
        Coupling::Fixed => ("value", None),
        Coupling::Flux => ("flux", None),
        Coupling::Exchange(transfer) => ("transfer", Some(transfer)),
    };
    let (value, signal) = match boundary.signal.constant() {
        Some(_) => (Some(boundary.drive(0.0)), String::new()),
        None => (None, drive_in_words(boundary)),
    };
    EndRow { end: side.name(), kind, transfer, value, signal }
}

/// The value, ambient value or inflow of an end that changes. For an a, b, c end that is not `c` itself.
fn drive_in_words(boundary: &Boundary) -> String {
    let signal = match &boundary.signal {
        Signal::Formula(formula) => formula.to_string(),
        Signal::Series(series) if series.0.repeat => "repeating series".to_owned(),
        Signal::Series(_) => "series".to_owned(),
    };
    if boundary.divisor == 1.0 {
        signal
    } else {
        format!("({signal}) / {}", significant(boundary.divisor, DIGITS))
    }
}
