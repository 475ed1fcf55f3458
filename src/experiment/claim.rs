//! The `[[claim]]` tables.

use super::fields::{Entry, all};
use super::studies::scheme_named;
use crate::input::{DecimalMark, Remark, plain_number};
use crate::problem::Sign;
use crate::table::{Cell, Kind, Table};

#[derive(Debug)]
pub(crate) struct Claim {
    pub place: Remark,
    pub source: String,
    pub table: Table,
    pub column: &'static str,
    pub filter: Vec<(&'static str, Wanted)>,
    pub printed: Vec<Printed>,
    pub tolerance: Option<f64>,
    pub erratum: Option<String>,
    /// Empty, or one for each printed value.
    pub corrected: Vec<Printed>,
}

/// What a column must hold for a row to be selected.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    Number(f64),
    Text(String),
    Flag(bool),
}

impl Wanted {
    pub(crate) fn cell(&self) -> Cell<'_> {
        match self {
            Self::Number(number) => Cell::Number(*number),
            Self::Text(text) => Cell::Text(text),
            Self::Flag(flag) => Cell::Flag(*flag),
        }
    }
}

/// A number as it was printed, which also says how precisely it was given.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Printed {
    pub text: String,
    pub value: f64,
    /// The worth of one in the last digit.
    pub unit: f64,
}

impl Printed {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let plain = DecimalMark::Point.normalised(text)?;
        let (mantissa, exponent) = plain.split_once(['e', 'E', 'd', 'D']).unwrap_or((&plain, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let unit = plain_number(exponent).map(|exponent| libm::pow(10.0, exponent - decimals as f64));
        match (plain_number(&plain), unit) {
            (Some(value), Some(unit)) if value.is_finite() && unit.is_finite() => {
                Ok(Self { text: text.trim().to_owned(), value, unit })
            }
            _ => Err(format!("`{text}` is not a printed number; write its digits as in \"8.01e-03\"")),
        }
    }
}

pub(super) fn read(claims: Entry) -> Vec<Claim> {
    claims.items().filter_map(claim).collect()
}

fn claim(entry: Entry) -> Option<Claim> {
    let fields = entry.fields(&[
        "source",
        "table",
        "where",
        "column",
        "printed",
        "tolerance",
        "erratum",
        "corrected",
    ])?;
    let numbers = |list: Entry| all(list.items().map(|item| item.accept(Printed::parse(item.text()?))));
    let source = fields.require("source").and_then(Entry::text);
    let printed = fields.require("printed").and_then(|list| match numbers(list)? {
        none if none.is_empty() => {
            list.fail("`printed` is empty, so the claim checks nothing; list the numbers")
        }
        printed => Some(printed),
    });
    let tolerance = fields.get("tolerance").and_then(|entry| entry.number(Sign::NotNegative));
    let erratum = fields.get("erratum").and_then(Entry::text).map(str::to_owned);
    let corrected = fields.get("corrected").map_or(Some(Vec::new()), |list| match numbers(list)? {
        _ if erratum.is_none() => list.fail("`corrected` belongs to an erratum; add `erratum = \"why\"`"),
        corrected if corrected.len() != printed.as_ref()?.len() => {
            list.fail("`corrected` needs one number for each printed one")
        }
        corrected => Some(corrected),
    });

    let table =
        fields.require("table").and_then(|entry| match entry.accept(Table::named(entry.text()?))? {
            Table::Claims => {
                entry.fail("a claim cannot be about the table of claims; name a table of results")
            }
            table => Some(table),
        })?;
    let column =
        fields.require("column").and_then(|entry| match entry.accept(table.column(entry.text()?))? {
            (name, Kind::Number | Kind::Count) => Some(name),
            (name, _) => entry.fail(format!("the column `{name}` holds no numbers; name one that does")),
        });
    let filter = fields
        .get("where")
        .map_or(Some(Vec::new()), |filter| all(filter.entries()?.map(|entry| condition(table, entry))));
    let (source, place) = (source?.to_owned(), fields.place());
    Some(Claim {
        place,
        source,
        table,
        column: column?,
        filter: filter?,
        printed: printed?,
        tolerance,
        erratum,
        corrected: corrected?,
    })
}

fn condition(table: Table, entry: Entry) -> Option<(&'static str, Wanted)> {
    let (column, kind) = entry.accept(table.column(entry.key))?;
    let wanted = match kind {
        Kind::Number | Kind::Count => Wanted::Number(entry.number(Sign::Any)?),
        Kind::Flag => Wanted::Flag(entry.flag()?),
        Kind::Text if column == "scheme" => {
            Wanted::Text(entry.accept(scheme_named(entry.text()?))?.name().to_owned())
        }
        Kind::Text => Wanted::Text(entry.text()?.to_owned()),
    };
    Some((column, wanted))
}
