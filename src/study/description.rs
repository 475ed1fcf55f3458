//! The problem itself as rows, so that figures and tables of it come from the frames too.

use crate::experiment::{Experiment, Setup, Variant};
use crate::formula::Formula;
use crate::problem::{Boundary, Coupling, End, Form, Problem, Side, Signal};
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

/// A property that is a formula, or that was not given, has no number.
fn layer_row(problem: &Problem, index: usize, name: &str) -> LayerRow {
    let layer = &problem.layers[index];
    let interface = problem.interfaces.get(index);
    let known = |is_known: bool, value: f64| if is_known { value } else { f64::NAN };
    let conductivity = known(layer.conductivity_formula().is_none(), layer.conductivity);
    let capacity = known(layer.capacity_formula().is_none() && !layer.lacks_capacity, layer.capacity());
    let has_diffusivity = !conductivity.is_nan() && !capacity.is_nan();
    LayerRow {
        layer: index + 1,
        name: name.to_owned(),
        start: problem.edges[index],
        thickness: layer.thickness,
        diffusivity: known(has_diffusivity, layer.diffusivity),
        conductivity,
        capacity,
        decay: layer.decay_rate(),
        initial: written(&layer.initial),
        source: written(layer.source_formula()),
        transfer: interface.map(|interface| interface.transfer),
        partition: interface.map(|interface| interface.partition),
        volume: problem.geometry.volume(problem.edges[index], layer.thickness),
        diffusion_time: known(has_diffusivity, layer.diffusion_time()),
        conductivity_formula: layer.conductivity_formula().map(written).unwrap_or_default(),
        capacity_formula: layer.capacity_formula().map(written).unwrap_or_default(),
        generation: written(layer.generation_formula()),
        flow: problem.flow,
        peclet: (problem.flow != 0.0).then(|| problem.flow.abs() * layer.thickness / conductivity),
    }
}

fn written(formula: &Formula) -> String {
    match formula.constant() {
        Some(value) => significant(value, DIGITS),
        None => formula.to_string(),
    }
}

fn in_words(signal: &Signal) -> String {
    match signal {
        Signal::Formula(formula) => written(formula),
        Signal::Series(series) if series.0.repeat => "repeating series".to_owned(),
        Signal::Series(_) => "series".to_owned(),
    }
}

fn end_row(problem: &Problem, side: Side) -> EndRow {
    let boundary = &problem.ends[side];
    let End { form, added_flux } = &boundary.given;
    let blank = EndRow {
        end: side.name(),
        added_flux: added_flux.as_ref().map(in_words).unwrap_or_default(),
        ..EndRow::default()
    };
    let changing =
        |signal: &Signal| if signal.constant().is_some() { String::new() } else { in_words(signal) };
    let driven = |kind, drive: &Signal| EndRow {
        kind,
        value: drive.constant(),
        signal: changing(drive),
        ..blank.clone()
    };
    let through = |transfer: &Signal, row| EndRow {
        transfer: transfer.constant(),
        transfer_signal: changing(transfer),
        ..row
    };
    let is_plain = added_flux.is_none() && boundary.law.is_none() && boundary.carried == 0.0;
    match form {
        Form::Gradient(gradient) => driven("gradient", gradient),
        Form::Reservoir(reservoir) => EndRow {
            capacity: Some(reservoir.capacity),
            partition: Some(reservoir.partition),
            decay: Some(reservoir.decay),
            ..through(&reservoir.transfer, driven("reservoir", &reservoir.initial.into()))
        },
        _ if is_plain => plain_row(boundary, blank),
        Form::Flux(flux) => driven("flux", flux),
        Form::Transfer { transfer, ambient } => through(transfer, driven("transfer", ambient)),
        Form::Robin { a, b, c } => {
            let sign = if side == Side::Left { '-' } else { '+' };
            let [a, b] = [a, b].map(|&coefficient| significant(coefficient, DIGITS));
            EndRow { kind: "robin", signal: format!("{a} u {sign} {b} u′ = {}", in_words(c)), ..blank }
        }
    }
}

/// A value, a flux or a transfer, whichever the end comes to. For an a, b, c end the drive is not `c` itself.
fn plain_row(boundary: &Boundary, blank: EndRow) -> EndRow {
    let (kind, transfer) = match boundary.coupling {
        Coupling::Fixed => ("value", None),
        Coupling::Exchange(transfer) => ("transfer", Some(transfer)),
        Coupling::Flux | Coupling::Bath(_) => ("flux", None),
    };
    let signal = in_words(&boundary.signal);
    let (value, signal) = match boundary.signal.constant() {
        Some(_) => (Some(boundary.drive(0.0)), String::new()),
        None if boundary.divisor == 1.0 => (None, signal),
        None => (None, format!("({signal}) / {}", significant(boundary.divisor, DIGITS))),
    };
    EndRow { kind, transfer, value, signal, ..blank }
}
