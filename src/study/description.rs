//! The problem itself as rows, so that figures and tables of it come from the frames too.

use crate::experiment::Experiment;
use crate::formula::Formula;
use crate::problem::{Boundary, Coupling, Signal};
use crate::table::{EndRow, LayerRow, Rows};
use crate::text::significant;

pub(super) fn rows(experiment: &Experiment) -> Rows {
    let problem = &experiment.problem;
    let written = |formula: &Formula| {
        formula.constant().map_or_else(|| formula.to_string(), |value| significant(value, 12))
    };
    let layers =
        problem.layers.iter().zip(&experiment.layer_names).enumerate().map(|(index, (layer, name))| {
            LayerRow {
                layer: index + 1,
                name: name.clone(),
                start: problem.edges[index],
                thickness: layer.thickness,
                diffusivity: layer.diffusivity,
                conductivity: layer.conductivity,
                capacity: layer.capacity(),
                decay: layer.decay,
                initial: written(&layer.initial),
                source: written(&layer.source),
                transfer: problem.interfaces.get(index).map(|interface| interface.transfer),
                partition: problem.interfaces.get(index).map(|interface| interface.partition),
                volume: problem.geometry.volume(problem.edges[index], layer.thickness),
            }
        });
    let ends = problem.ends.iter().zip(["left", "right"]).skip(usize::from(problem.is_solid())).map(
        |(boundary, end)| {
            let (kind, transfer) = match boundary.coupling {
                Coupling::Fixed => ("value", None),
                Coupling::Flux => ("flux", None),
                Coupling::Exchange(transfer) => ("transfer", Some(transfer)),
            };
            let value = boundary.signal.constant().map(|_| boundary.drive(0.0));
            let signal = if value.is_some() { String::new() } else { drive_in_words(boundary) };
            EndRow { end, kind, transfer, value, signal }
        },
    );
    Rows { layers: layers.collect(), ends: ends.collect(), ..Rows::default() }
}

/// The value, ambient value or inflow of an end that changes. For an a, b, c end that is not `c` itself.
fn drive_in_words(boundary: &Boundary) -> String {
    let signal = match &boundary.signal {
        Signal::Formula(formula) => formula.to_string(),
        Signal::Series(series) if series.repeat => "repeating series".to_owned(),
        Signal::Series(_) => "series".to_owned(),
    };
    if boundary.divisor == 1.0 {
        signal
    } else {
        format!("({signal}) / {}", significant(boundary.divisor, 12))
    }
}
