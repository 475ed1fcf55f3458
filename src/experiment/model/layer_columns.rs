//! What the columns of a table of layers mean, and the units that their headers give.

use crate::experiment::fields::Context;
use crate::experiment::log::{Checked, all};
use crate::input::{DecimalMark, Record, Sheet, is_blank};
use crate::text::{did_you_mean, unknown};
use crate::units::{Dimension, Factor, Header, Quantity, Unit, letters};

/// Columns beyond this are refused unread. Chosen: far more than any table of materials has.
const MAX_COLUMNS: usize = 100;

/// A key, with what it measures and the other headers that mean it. A lone symbol is none: `d` and `k` could each be two.
type Meaning = (&'static str, Dimension, &'static [&'static str]);

const MEANINGS: [Meaning; 13] = [
    ("name", Dimension::Label, &["material", "materialname", "layername"]),
    ("thickness", Dimension::Length, &["layerthickness"]),
    ("diffusivity", Dimension::Diffusivity, &["thermaldiffusivity", "diffusioncoefficient"]),
    ("conductivity", Dimension::Conductivity, &["thermalconductivity"]),
    ("capacity", Dimension::Capacity, &["volumetricheatcapacity"]),
    ("density", Dimension::Density, &["bulkdensity", "massdensity"]),
    ("specific_heat", Dimension::SpecificHeat, &["specificheatcapacity", "cp"]),
    ("initial", Dimension::Value, &["initialvalue", "initialtemperature", "initialconcentration"]),
    ("decay", Dimension::Rate, &["decayrate"]),
    ("source", Dimension::Source, &[]),
    ("generation", Dimension::Generation, &["heatgeneration"]),
    ("transfer", Dimension::Transfer, &["transfercoefficient"]),
    ("partition", Dimension::Ratio, &["partitioncoefficient"]),
];
/// What pandas calls its index when it is saved a second time, and what people call a column that numbers the layers.
const COUNTERS: [&str; 4] = ["unnamed0", "index", "no", "layer"];

#[derive(Clone, Debug)]
pub(super) enum Column {
    Used {
        key: &'static str,
        header: String,
        unit: Option<(Unit, Factor)>,
    },
    PassedOver,
    /// Any cell in it is a mistake.
    Unheaded,
}

/// A header with its meaning, if it has one.
fn recognised(header: Header) -> (Header, Option<Meaning>) {
    let meaning_of = |header: &Header| {
        // "Conductivity, k" adds the symbol.
        let name = letters(header.name.split(',').next().unwrap_or_default());
        MEANINGS.into_iter().find(|(key, _, others)| letters(key) == name || others.contains(&name.as_str()))
    };
    if let Some(meaning) = meaning_of(&header) {
        return (header, Some(meaning));
    }
    let with_ending = |meaning: Meaning| {
        let shorter = header.ending_in(meaning.1).filter(|_| header.label.is_none())?;
        (meaning_of(&shorter)?.0 == meaning.0).then_some((shorter, Some(meaning)))
    };
    MEANINGS.into_iter().find_map(with_ending).unwrap_or((header, None))
}

pub(super) fn is_known(cell: &str) -> bool {
    recognised(Header::parse(cell)).1.is_some()
}

/// `units` is the row of units below the `names`, if there is one.
pub(super) fn read(
    context: Context,
    names: Record,
    units: Option<Record>,
    rows: &[Record],
) -> Checked<Vec<Column>> {
    if names.width() > MAX_COLUMNS {
        return Err(context.report(names.line, "the header has too many columns"));
    }
    let header =
        |column| Header::parse(names.cell(column)).above(units.map_or("", |units| units.cell(column)));
    let mut headers: Vec<(Header, Option<Meaning>)> =
        (0..names.width()).map(|column| recognised(header(column))).collect();
    let holds_counts =
        |column: usize| rows.iter().all(|row| row.cell(column).bytes().all(|byte| byte.is_ascii_digit()));
    let has = |headers: &[(Header, Option<Meaning>)], key| {
        headers.iter().any(|(_, meaning)| meaning.is_some_and(|meaning| meaning.0 == key))
    };
    // pandas puts the names in its index, if they were that.
    let may_hold_names = |(column, (header, _)): &(usize, &(Header, _))| {
        !holds_counts(*column)
            && (letters(&header.name) == "layer" || (*column == 0 && header.text.is_empty()))
    };
    if let Some((column, _)) =
        headers.iter().enumerate().find(may_hold_names).filter(|_| !has(&headers, "name"))
    {
        headers[column].1 = Some(MEANINGS[0]);
    }

    // A column that only resembles `generation` draws a warning and no error, as format 1 has it.
    let keys = MEANINGS.iter().map(|meaning| meaning.0).filter(|&key| key != "generation");
    let absent: Vec<&str> = keys.filter(|key| !has(&headers, key)).collect();
    all(headers.iter().enumerate().map(|(index, (header, meaning))| {
        let name = letters(&header.text);
        let column = match *meaning {
            Some((key, ..)) if has(&headers[..index], key) => {
                Err(format!("the column `{key}` comes twice; remove one"))
            }
            Some((key, dimension, _)) => unit(context, names.line, header, dimension)
                .map(|unit| Column::Used { key, header: header.text.clone(), unit }),
            None if name.is_empty() => {
                Ok(if index == 0 || !header.text.is_empty() { Column::PassedOver } else { Column::Unheaded })
            }
            None if COUNTERS.contains(&name.as_str()) && holds_counts(index) => Ok(Column::PassedOver),
            None => pass_over(context, names.line, header, &absent),
        };
        column.map_err(|fault| context.report(names.line, fault))
    }))
}

/// An unknown column, unless it may have been meant as one of the `absent` keys.
fn pass_over(context: Context, line: usize, header: &Header, absent: &[&str]) -> Result<Column, String> {
    let name = letters(&header.name);
    if did_you_mean(&header.name, absent.iter().copied()).is_some() {
        return Err(unknown("column", &header.name, absent.iter().copied()));
    }
    // "Data source" and "Trade name" are remarks, but "decay constant" and "cond." are not.
    let resembles = |key: &&&str| {
        let is_part = name.contains(&letters(key)) || (name.len() > 3 && letters(key).starts_with(&name));
        is_part && !["name", "source"].contains(key)
    };
    if let Some(key) = absent.iter().find(resembles) {
        return Err(format!(
            "unknown column `{}`; call it `{key}` if it is that, and otherwise something less alike",
            header.name
        ));
    }
    context
        .note(line, format!("the column `{}` is not one of a layer's keys, and is passed over", header.text));
    Ok(Column::PassedOver)
}

fn unit(
    context: Context,
    line: usize,
    header: &Header,
    dimension: Dimension,
) -> Result<Option<(Unit, Factor)>, String> {
    let units = &context.vocabulary.units;
    let Some(label) = header.label.as_ref().filter(|_| dimension != Dimension::Label) else {
        return Ok(None);
    };
    if dimension == Dimension::Value {
        if let Some(warning) = units.other_than_u(header) {
            context.note(line, warning);
        }
        return Ok(None);
    }
    let in_header = |fault| format!("in the column `{}`: {fault}", header.text);
    let unit =
        header.unit(dimension).ok_or_else(|| in_header(format!("`{label}` is not a unit that is known")))?;
    let factor = units.factor(&unit, dimension).map_err(in_header)?;
    Ok(Some((unit, factor)))
}

impl Column {
    /// The key that a cell is for, and its text as `[[layer]]` would give it. `None` if it gives nothing.
    pub(super) fn entry(
        &self,
        context: Context,
        cell: &str,
        mark: DecimalMark,
    ) -> Result<Option<(&'static str, String)>, String> {
        let (key, unit) = match self {
            _ if cell.is_empty() => return Ok(None),
            Self::PassedOver => return Ok(None),
            Self::Unheaded => {
                return Err(format!(
                    "`{cell}` is in a column with no header; with decimal commas, separate the columns by \
                     semicolons, and quote any formula that has a comma"
                ));
            }
            Self::Used { key: "name", .. } => return Ok((cell != "NA").then(|| ("name", cell.to_owned()))),
            Self::Used { key, unit, .. } => (*key, unit),
        };
        if (is_blank(cell) && !context.vocabulary.is_name(cell)) || ["-", "–", "—"].contains(&cell) {
            return Ok(None);
        }
        if let Some(fault) = Sheet::fault_of_computed(cell) {
            return Err(fault);
        }
        let text = match (mark.number(cell)?, Quantity::parse(cell, mark)?, unit) {
            (Some(number), _, Some((unit, _))) if number.is_finite() => format!("{number:e} {}", unit.text),
            (Some(_), ..) => mark.normalised(cell)?,
            (None, Some(Quantity { number, unit }), _) => format!("{number:e} {}", unit.text),
            (None, None, Some((unit, factor))) if !factor.is_one() => {
                return Err(format!(
                    "`{cell}` is not a number, and a formula would be in the model's units, not the column's {}; \
                     give a number, or move the unit from the header to the cells",
                    unit.text
                ));
            }
            (None, None, _) => cell.to_owned(),
        };
        Ok(Some((key, text)))
    }
}
