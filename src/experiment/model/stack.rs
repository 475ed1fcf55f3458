//! The layers and the interfaces between them.

use super::coherence::Given;
use super::initial::Initial;
use super::interface::{self, InterfaceModel};
use super::layer::{self, LayerModel};
use crate::experiment::expression::Scope;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all, borrowed};
use crate::experiment::place::Line;
use crate::experiment::series::{Recordings, SeriesSet};
use crate::formula::{Formula, Interval};
use crate::limits::MAX_LAYERS;
use crate::problem::{Interface, Layer, Problem, ProblemBuilder};
use crate::table::FileRow;
use crate::text::counted;

#[derive(Debug)]
pub(super) struct StackModel {
    pub layers: Vec<Checked<LayerModel>>,
    /// The one after each layer. With none at all, every contact is perfect.
    pub interfaces: Vec<Checked<InterfaceModel>>,
    /// The last row, if the stack is from a table. It has the columns of an interface, but must not use them.
    pub last_row: Option<Line>,
    /// How that table was read.
    pub account: Option<FileRow>,
}

/// What the layers need from the rest of the model.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub start: Checked<f64>,
    /// For the layers that give none.
    pub initial: Option<&'a Initial>,
    pub series: &'a SeriesSet,
    /// Whether a layer may do without a capacity.
    pub is_steady: bool,
}

impl StackModel {
    /// From `[[layer]]` and `[[interface]]` tables.
    pub(super) fn read(root: Fields, recordings: &mut Recordings) -> Checked<Self> {
        let Some(tables) = root.get("layer") else {
            return Err(root.lacks("there are no layers; add a [[layer]], or `layers = \"file.csv\"`"));
        };
        let count = tables.items().len();
        if !(1..=MAX_LAYERS).contains(&count) {
            let message =
                format!("there must be at least one layer, and at most the limit of {MAX_LAYERS} layers");
            return Err(tables.report(message));
        }
        let read = |(index, entry): (usize, Entry)| {
            Ok(LayerModel::read(entry.fields(&layer::KEYS)?, index, recordings))
        };
        let layers = tables.items().enumerate().map(read).collect();
        let interfaces = match root.get("interface") {
            Some(tables) => read_interfaces(tables, count),
            None => Vec::new(),
        };
        Ok(Self { layers, interfaces, last_row: None, account: None })
    }

    /// A builder that holds the stack, and nothing else yet.
    pub(super) fn instantiate(&self, scope: Scope, surroundings: Surroundings) -> Checked<ProblemBuilder> {
        let layers = self.instantiate_layers(scope, surroundings);
        let interfaces = self.instantiate_interfaces(scope)?;
        let mut builder = Problem::builder();
        for (index, layer) in layers?.into_iter().enumerate() {
            builder = builder.layer(layer);
            if let Some(&interface) = interfaces.get(index) {
                builder = builder.interface(interface);
            }
        }
        Ok(builder)
    }

    fn instantiate_layers(&self, scope: Scope, surroundings: Surroundings) -> Checked<Vec<Layer>> {
        let mut edge = surroundings.start;
        all(self.layers.iter().map(|layer| {
            let layer = borrowed(layer).inspect_err(|&reported| edge = Err(reported))?;
            let thickness = layer.thickness(scope);
            let span = edge.and_then(|start| Ok(Interval::new(start, start + thickness?)));
            edge = span.map(|span| span.high);
            let initial = match layer.initial.as_deref().or(surroundings.initial) {
                Some(initial) => initial.instantiate(scope, surroundings.series, span),
                None => Ok(Formula::from(0.0)),
            };
            layer.instantiate(scope, thickness, initial, surroundings.is_steady)
        }))
    }

    /// The values whose units depend on what diffuses.
    pub(super) fn given(&self, scope: Scope) -> Vec<Given<'_>> {
        let properties = self
            .layers
            .iter()
            .flatten()
            .flat_map(|layer| layer.properties.others().chain(layer.generation.as_deref()));
        let transfers =
            self.interfaces.iter().flatten().filter_map(|interface| interface.transfer.as_deref());
        properties.chain(transfers).filter_map(|expression| Given::of(expression, scope)).collect()
    }

    /// The first layer that gives a diffusivity alone.
    pub(super) fn bare_layer(&self) -> Option<&Line> {
        let layer = self.layers.iter().flatten().find(|layer| layer.properties.others().next().is_none())?;
        Some(&layer.heading.line)
    }

    fn instantiate_interfaces(&self, scope: Scope) -> Checked<Vec<Interface>> {
        let mut interfaces =
            all(self.interfaces.iter().map(|interface| borrowed(interface)?.instantiate(scope)))?;
        if let Some(last_row) = &self.last_row {
            let after_last = interfaces.pop();
            if after_last != Some(Interface::PERFECT) {
                let message = "`transfer` and `partition` describe the interface after a row, and the last \
                    row has none; leave them empty";
                return Err(last_row.report(scope.log, message));
            }
        }
        Ok(interfaces)
    }

    pub(super) fn names(&self) -> Checked<Vec<String>> {
        self.layers.iter().map(|layer| borrowed(layer)?.name.clone()).collect()
    }

    pub(super) fn line_of_layer(&self, index: usize) -> Checked<&Line> {
        Ok(&borrowed(&self.layers[index])?.heading.line)
    }
}

/// A wrong count joins the list as one more failure, so that those given are still checked.
fn read_interfaces(tables: Entry, layer_count: usize) -> Vec<Checked<InterfaceModel>> {
    let mut interfaces: Vec<_> =
        tables.items().map(|entry| entry.fields(&interface::KEYS).map(InterfaceModel::read)).collect();
    let count = interfaces.len();
    if count != 0 && count != layer_count - 1 {
        let message = format!(
            "{} need {}, or none at all, not {count}; an empty [[interface]] is perfect contact",
            counted(layer_count, "layer"),
            counted(layer_count - 1, "interface"),
        );
        interfaces.push(Err(tables.report(message)));
    }
    interfaces
}
