//! What the schematic says of a layer, an interface and an end.

use crate::figure::plot::{Label, number};
use crate::results::Row;
use crate::table::{ends, layers};

/// The significant digits of a material's property, and of an end's value.
const PROPERTY_DIGITS: usize = 3;
const VALUE_DIGITS: usize = 6;

/// Its name, and those of its properties that are not zero.
pub(super) fn of_layer(row: Row) -> Vec<Label> {
    let index = row.number(layers::LAYER);
    let name = match row.text(layers::NAME) {
        "" => format!("layer {index}"),
        name => name.to_owned(),
    };
    let mut lines = vec![Label::default().then_text(&name)];
    for (symbol, column) in [("D", layers::DIFFUSIVITY), ("γ", layers::CONDUCTIVITY), ("k", layers::DECAY)] {
        let value = row.number(column);
        if value != 0.0 {
            lines.push(property(symbol, index, &number(value, PROPERTY_DIGITS)));
        }
    }
    let source = row.text(layers::SOURCE);
    if source != "0" {
        lines.push(property("s", index, "").then_text(source));
    }
    lines
}

/// Stands for layers that are left out.
pub(super) fn of_gap(count: usize) -> Vec<Label> {
    vec![Label::markup("⋯"), Label::markup(&format!("{count} layers"))]
}

/// The transfer coefficient of the interface after this layer.
pub(super) fn of_transfer(row: Row) -> Label {
    let value = match row.cell(layers::TRANSFER).number() {
        Some(transfer) => number(transfer, PROPERTY_DIGITS),
        None => "∞".to_owned(),
    };
    property("H", row.number(layers::LAYER), &value)
}

/// The partition coefficient of the interface after this layer.
pub(super) fn of_partition(row: Row) -> Label {
    property("θ", row.number(layers::LAYER), &number(row.number(layers::PARTITION), PROPERTY_DIGITS))
}

pub(super) fn of_end(row: Row) -> Label {
    let value = row.cell(ends::VALUE).number();
    let lead = match row.text(ends::KIND) {
        "flux" if value == Some(0.0) => return Label::markup("sealed"),
        "flux" => "inflow ".to_owned(),
        "value" => "*u* = ".to_owned(),
        _ => format!("transfer {}, ambient ", number(row.number(ends::TRANSFER), PROPERTY_DIGITS)),
    };
    let mut label = Label::markup(&lead);
    if let Some(value) = value {
        label = label.then_markup(&number(value, VALUE_DIGITS));
    }
    label.then_text(row.text(ends::SIGNAL))
}

/// "D₁ = 0.1", from the value's markup.
fn property(symbol: &str, layer: f64, value: &str) -> Label {
    Label::markup(&format!("*{symbol}*_{{{layer}}} = {value}"))
}
