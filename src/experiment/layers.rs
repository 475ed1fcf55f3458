//! Layers and interfaces, from `[[layer]]` tables or from the rows of a file.

use super::fields::{Fields, all};
use super::layer_table;
use super::reader::Reader;
use crate::formula::{Formula, Variable};
use crate::input::{Remark, Value};
use crate::limits::MAX_LAYERS;
use crate::problem::{Interface, Layer, Sign};
use crate::text::{counted, significant};

pub(super) const LAYER_KEYS: [&str; 8] =
    ["name", "thickness", "diffusivity", "conductivity", "capacity", "initial", "decay", "source"];
pub(super) const INTERFACE_KEYS: [&str; 2] = ["transfer", "partition"];
/// How closely three given properties must agree: what six printed digits allow.
const AGREEMENT: f64 = 1e-5;

#[derive(Default)]
pub(super) struct Stack {
    pub layers: Vec<Layer>,
    pub interfaces: Vec<Interface>,
    pub names: Vec<String>,
    /// Where each layer is written.
    pub places: Vec<Remark>,
}

pub(super) fn read(reader: &Reader, root: Fields) -> Option<Stack> {
    let tables = match (root.get("layers"), root.get("layer").or(root.get("interface"))) {
        (Some(file), _) if file.items().any(|entry| matches!(entry.item.value, Value::Table(_))) => {
            return file.fail("write each layer as [[layer]]; `layers` names a CSV file");
        }
        (Some(file), None) => return layer_table::read(reader, file),
        (Some(file), Some(_)) => {
            return file.fail("`layers` replaces [[layer]] and [[interface]]; keep one or the other");
        }
        (None, _) => root
            .get("layer")
            .or_else(|| root.lacks("there are no layers; add a [[layer]], or `layers = \"file.csv\"`"))?,
    };
    let count = tables.items().len();
    if !(1..=MAX_LAYERS).contains(&count) {
        return tables
            .fail(format!("there must be at least one layer, and at most the limit of {MAX_LAYERS} layers"));
    }
    let stack = Stack::of(tables.items().map(|entry| entry.fields(&LAYER_KEYS)));
    let interfaces = match root.get("interface") {
        None => Some(vec![Interface::PERFECT; count - 1]),
        Some(given) => {
            let interfaces = all(given.items().map(|entry| interface(entry.fields(&INTERFACE_KEYS)?)));
            if ![0, count - 1].contains(&given.items().len()) {
                return given.fail(format!(
                    "{} need {}, or none at all, not {}; an empty [[interface]] is perfect contact",
                    counted(count, "layer"),
                    counted(count - 1, "interface"),
                    given.items().len()
                ));
            }
            interfaces.map(|mut interfaces| {
                interfaces.resize(count - 1, Interface::PERFECT);
                interfaces
            })
        }
    };
    Some(Stack { interfaces: interfaces?, ..stack? })
}

impl Stack {
    /// The layers alone.
    pub(super) fn of<'a>(tables: impl Iterator<Item = Option<Fields<'a>>>) -> Option<Self> {
        let read = |fields: Fields| {
            let name = fields.get("name").map_or(Some(""), |entry| entry.text());
            Some((layer(fields)?, name?.trim().to_owned(), fields.place()))
        };
        let (layers, names, places) = all(tables.map(|fields| read(fields?)))?.into_iter().collect();
        Some(Self { layers, interfaces: Vec::new(), names, places })
    }
}

fn layer(fields: Fields) -> Option<Layer> {
    let formula =
        |key, allowed| fields.get(key).map_or(Some(Formula::from(0.0)), |entry| entry.formula(allowed));
    let thickness = fields.require("thickness").and_then(|entry| entry.number(Sign::Positive));
    let decay = fields.number_or("decay", 0.0, Sign::NotNegative);
    let (initial, source) = (formula("initial", &[Variable::X]), formula("source", &Variable::ALL));
    let (diffusivity, conductivity) = transport(fields)?;
    Some(
        Layer::new(thickness?, diffusivity)
            .conductivity(conductivity)
            .decay(decay?)
            .initial(initial?)
            .source(source?),
    )
}

/// The diffusivity and the conductivity, from whichever properties are given.
fn transport(fields: Fields) -> Option<(f64, f64)> {
    let given = ["diffusivity", "conductivity", "capacity"]
        .map(|key| fields.get(key).map(|entry| entry.number(Sign::Positive)));
    if given.contains(&Some(None)) {
        return None;
    }
    match given.map(Option::flatten) {
        [Some(diffusivity), None, None] => Some((diffusivity, diffusivity)),
        [Some(diffusivity), None, Some(capacity)] => Some((diffusivity, diffusivity * capacity)),
        [None, Some(conductivity), Some(capacity)] => Some((conductivity / capacity, conductivity)),
        [Some(diffusivity), Some(conductivity), Some(capacity)]
            if (conductivity / capacity / diffusivity - 1.0).abs() > AGREEMENT =>
        {
            let implied = significant(conductivity / capacity, 7);
            fields.get("diffusivity")?.fail(format!(
                "`diffusivity` does not agree with conductivity / capacity = {implied}; \
                 give only two of the three"
            ))
        }
        [Some(diffusivity), Some(conductivity), _] => Some((diffusivity, conductivity)),
        _ => fields.lacks(
            "a layer needs `diffusivity`, or two of `diffusivity`, `conductivity` and \
            `capacity`",
        ),
    }
}

pub(super) fn interface(fields: Fields) -> Option<Interface> {
    let transfer =
        fields.get("transfer").map_or(Some(f64::INFINITY), |entry| entry.number_or_infinity(Sign::Positive));
    let partition = fields.number_or("partition", 1.0, Sign::Positive);
    Some(Interface::PERFECT.transfer(transfer?).partition(partition?))
}
