//! The `[[claim]]` tables.

use super::choice::scheme_named;
use super::claimed::{self, Claimed};
use super::fields::{Entry, Fields};
use super::log::{Checked, all};
use super::vary::Variation;
use crate::input::Remark;
use crate::problem::Sign;
use crate::table::{AnyColumn, Cell, Dimension, Kind, Role, Table};

const KEYS: [&str; 9] =
    ["source", "table", "where", "column", "printed", "tolerance", "erratum", "corrected", "assumes"];

#[derive(Debug)]
pub(crate) struct Claim {
    pub place: Remark,
    pub source: String,
    pub table: Table,
    pub column: AnyColumn,
    pub filter: Vec<(AnyColumn, Wanted)>,
    pub numbers: Vec<Claimed>,
    /// What the claim rests on: the experiment's assumptions, then its own.
    pub assumptions: Vec<String>,
}

/// What a column must hold for a row to be selected.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    Number(f64),
    Text(String),
    Flag(bool),
    /// Any of these, which ascend: the variants that have some value of a parameter.
    OneOf(Vec<usize>),
}

impl Wanted {
    pub(crate) fn cell(&self) -> Cell<'_> {
        match self {
            Self::Number(number) => Cell::Number(*number),
            Self::Text(text) => Cell::Text(text),
            Self::Flag(flag) => Cell::Flag(*flag),
            Self::OneOf(counts) => counts.first().map_or(Cell::Empty, |&count| Cell::Count(count as i64)),
        }
    }
}

/// The `assumes` of an experiment or a claim: one text, or a list. Any other entry is reported and left out.
pub(super) fn assumptions(fields: Fields) -> Vec<String> {
    let Some(list) = fields.get("assumes") else { return Vec::new() };
    let mut texts = Vec::new();
    for entry in list.items() {
        let text = entry.text().unwrap_or_default().trim();
        if !text.is_empty() {
            texts.push(text.to_owned());
        }
    }
    texts
}

pub(super) fn read(root: Fields, variation: Checked<&Variation>) -> Checked<Vec<Claim>> {
    let shared = assumptions(root);
    all(root.get("claim").into_iter().flat_map(Entry::items).map(|entry| claim(entry, &shared, variation)))
}

/// `shared` are the experiment's own assumptions.
fn claim(entry: Entry, shared: &[String], variation: Checked<&Variation>) -> Checked<Claim> {
    let fields = entry.fields(&KEYS)?;
    let source = fields.require("source").and_then(Entry::text);
    let table = fields.require("table").and_then(table);
    let column = table.and_then(|table| numeric_column(table, fields.require("column")?));
    let numbers = claimed::read(fields, column.map_or(Dimension::Mixed, AnyColumn::dimension));
    let mut assumptions = shared.to_vec();
    for own in self::assumptions(fields) {
        if !assumptions.contains(&own) {
            assumptions.push(own);
        }
    }

    let table = table?;
    let filter = fields.read_or("where", Vec::new(), |filter| {
        all(filter.entries()?.map(|entry| condition(table, entry, variation?)))
    });
    Ok(Claim {
        place: fields.place(),
        source: source?.to_owned(),
        table,
        column: column?,
        filter: filter?,
        numbers: numbers?,
        assumptions,
    })
}

fn table(entry: Entry) -> Checked<Table> {
    let table = entry.accept(Table::named(entry.text()?))?;
    if table == Table::Claims {
        return Err(entry.report("a claim cannot be about the table of claims; name a table of results"));
    }
    Ok(table)
}

fn numeric_column(table: Table, entry: Entry) -> Checked<AnyColumn> {
    let column = entry.accept(table.column(entry.text()?))?;
    if !column.is_numeric() {
        return Err(
            entry.report(format!("the column `{}` holds no numbers; name one that does", column.name()))
        );
    }
    Ok(column)
}

fn condition(table: Table, entry: Entry, variation: &Variation) -> Checked<(AnyColumn, Wanted)> {
    // A column comes before a varied parameter of the same name.
    if table.find_column(entry.key).is_none()
        && let Some(position) = variation.position(entry.key)
    {
        let variants = variation.with_value(position, entry.number(Dimension::Mixed, Sign::Any)?);
        return Ok((table.variant(), Wanted::OneOf(entry.accept(variants)?)));
    }
    let column = entry.accept(table.column(entry.key))?;
    let wanted = match column.kind() {
        Kind::Number if column.role() == Role::When => Wanted::Number(
            entry.expression(Dimension::Time).number_or_infinity(entry.context.scope(), Sign::Any)?,
        ),
        Kind::Number | Kind::Count => Wanted::Number(entry.number(column.dimension(), Sign::Any)?),
        Kind::Flag => Wanted::Flag(entry.flag()?),
        Kind::Text if column.role() == Role::Scheme => {
            Wanted::Text(entry.accept(scheme_named(entry.text()?))?.name().to_owned())
        }
        Kind::Text => Wanted::Text(entry.text()?.to_owned()),
    };
    Ok((column, wanted))
}
