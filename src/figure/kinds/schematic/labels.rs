//! What the schematic says of a layer, an interface and an end.

use super::formula::followed_by;
use crate::figure::plot::{Label, number};
use crate::results::Row;
use crate::table::{ends, layers};

/// The significant digits of a material's property, and of an end's value.
const PROPERTY_DIGITS: usize = 3;
const VALUE_DIGITS: usize = 6;

/// Its name, and those of its properties that are not zero.
pub(super) fn of_layer(row: Row, room: f64) -> Vec<Label> {
    let index = row.number(layers::LAYER);
    let name = match row.text(layers::NAME) {
        "" => format!("layer {index}"),
        name => name.to_owned(),
    };
    let mut lines = vec![Label::default().then_text(&name)];
    let of_number = |symbol: &str, column| {
        let value = row.cell(column).number().filter(|&value| value != 0.0)?;
        Some(property(symbol, index, &number(value, PROPERTY_DIGITS)))
    };
    let of_formula = |symbol: &str, column| {
        let formula = Some(row.text(column)).filter(|formula| !["", "0"].contains(formula))?;
        Some(followed_by(property(symbol, index, ""), formula, room))
    };
    // Where there is a diffusivity, the capacity follows from it.
    let diffusivity = of_number("D", layers::DIFFUSIVITY);
    let capacity = of_number("C", layers::CAPACITY).filter(|_| diffusivity.is_none());
    let properties = [
        diffusivity,
        of_number("γ", layers::CONDUCTIVITY).or(of_formula("γ", layers::CONDUCTIVITY_FORMULA)),
        capacity.or(of_formula("C", layers::CAPACITY_FORMULA)),
        of_number("k", layers::DECAY),
        of_formula("s", layers::SOURCE),
        of_formula("g", layers::GENERATION),
    ];
    lines.extend(properties.into_iter().flatten());
    lines
}

/// Stands for layers that are left out.
pub(super) fn of_gap(count: usize) -> Vec<Label> {
    vec![Label::markup("⋯"), Label::markup(&format!("{count} layers"))]
}

/// What makes the interface after this layer other than a perfect contact.
pub(super) fn of_interface(row: Row) -> Vec<Label> {
    let transfer = row.cell(layers::TRANSFER).number();
    let partition = row.cell(layers::PARTITION).number().filter(|&partition| partition != 1.0);
    let line = |(symbol, value): (&str, Option<f64>)| {
        Some(property(symbol, row.number(layers::LAYER), &number(value?, PROPERTY_DIGITS)))
    };
    [("H", transfer), ("θ", partition)].into_iter().filter_map(line).collect()
}

/// One line, and more for a flux beside a transfer or for a reservoir.
pub(super) fn of_end(row: Row, room: f64) -> Vec<Label> {
    let value = row.cell(ends::VALUE).number();
    let with_drive = |lead: Label| match value {
        Some(value) => lead.then_markup(&number(value, VALUE_DIGITS)),
        None => followed_by(lead, row.text(ends::SIGNAL), room),
    };
    let transfer = match (row.cell(ends::TRANSFER).number(), row.text(ends::TRANSFER_SIGNAL)) {
        (Some(transfer), _) => {
            Some(Label::markup(&format!("transfer {}", number(transfer, PROPERTY_DIGITS))))
        }
        (None, "") => None,
        (None, formula) => Some(followed_by(Label::markup("transfer "), formula, room)),
    };
    let mut lines = match (row.text(ends::KIND), transfer) {
        ("flux", _) if value == Some(0.0) => vec![Label::markup("sealed")],
        ("flux", _) => vec![with_drive(Label::markup("inflow "))],
        ("gradient", _) => vec![with_drive(Label::markup("*u*′ = "))],
        ("robin", _) => vec![Label::default().then_text(row.text(ends::SIGNAL))],
        ("reservoir", transfer) => of_reservoir(row).into_iter().chain(transfer).collect(),
        (_, Some(transfer)) if row.text(ends::TRANSFER_SIGNAL).is_empty() => {
            vec![with_drive(transfer.then_markup(", ambient "))]
        }
        (_, Some(transfer)) => vec![transfer, with_drive(Label::markup("ambient "))],
        (_, None) => vec![with_drive(Label::markup("*u* = "))],
    };
    let added = Some(row.text(ends::ADDED_FLUX)).filter(|flux| !flux.is_empty());
    lines.extend(added.map(|flux| followed_by(Label::markup("and inflow "), flux, room)));
    lines
}

fn of_reservoir(row: Row) -> Vec<Label> {
    let shown = |column| number(row.number(column), PROPERTY_DIGITS);
    let start = number(row.number(ends::VALUE), VALUE_DIGITS);
    let mut lines = vec![format!("reservoir, *V* = {}, from {start}", shown(ends::CAPACITY))];
    let others = [("partition", ends::PARTITION, 1.0), ("decay", ends::DECAY, 0.0)];
    let stated = others.into_iter().filter(|&(_, column, default)| row.number(column) != default);
    let stated: Vec<String> = stated.map(|(name, column, _)| format!("{name} {}", shown(column))).collect();
    lines.extend((!stated.is_empty()).then(|| stated.join(", ")));
    lines.iter().map(|line| Label::markup(line)).collect()
}

/// The flow, if there is one, from any layer's row.
pub(super) fn of_flow(row: Row) -> Option<Label> {
    let flow = row.cell(layers::FLOW).number().filter(|&flow| flow != 0.0)?;
    Some(Label::markup(&format!("flow *w* = {}", number(flow, PROPERTY_DIGITS))))
}

/// "D₁ = 0.1", from the value's markup.
fn property(symbol: &str, layer: f64, value: &str) -> Label {
    Label::markup(&format!("*{symbol}*_{{{layer}}} = {value}"))
}
