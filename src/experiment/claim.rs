//! The `[[claim]]` tables.

use super::fields::{Entry, Fields, all, parse_formula};
use super::printed::Printed;
use super::studies::scheme_named;
use crate::input::{Remark, Value};
use crate::problem::Sign;
use crate::table::{AnyColumn, Cell, Kind, Role, Table};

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

/// One printed number, and what is said of it.
#[derive(Clone, Debug)]
pub(crate) struct Claimed {
    pub printed: Printed,
    pub tolerance: Option<Allowance>,
    pub erratum: Option<Erratum>,
}

impl Claimed {
    pub(crate) fn corrected(&self) -> Option<&Printed> {
        self.erratum.as_ref()?.corrected.as_ref()
    }
}

/// A printed number's known mistake.
#[derive(Clone, Debug)]
pub(crate) struct Erratum {
    pub reason: String,
    pub corrected: Option<Printed>,
}

/// A claim's `tolerance`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Allowance {
    Absolute(f64),
    /// Of the printed number.
    Percent(f64),
}

impl Allowance {
    /// How far a value may lie from `printed`.
    pub(crate) fn around(self, printed: f64) -> f64 {
        match self {
            Self::Absolute(reach) => reach,
            Self::Percent(percent) => percent / 100.0 * printed.abs(),
        }
    }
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

/// The `assumes` of an experiment or a claim: one text, or a list.
pub(super) fn assumptions(fields: Fields) -> Vec<String> {
    let entries = fields.get("assumes").into_iter().flat_map(Entry::items);
    let texts = entries.filter_map(Entry::text).map(str::trim);
    texts.filter(|text| !text.is_empty()).map(str::to_owned).collect()
}

/// `shared` are the experiment's own assumptions.
pub(super) fn read(claims: Entry, shared: &[String]) -> Vec<Claim> {
    claims.items().filter_map(|entry| claim(entry, shared)).collect()
}

fn claim(entry: Entry, shared: &[String]) -> Option<Claim> {
    let fields = entry.fields(&KEYS)?;
    let source = fields.require("source").and_then(Entry::text);
    let numbers = numbers(fields);
    let mut assumptions = shared.to_vec();
    for own in self::assumptions(fields) {
        if !assumptions.contains(&own) {
            assumptions.push(own);
        }
    }

    let table =
        fields.require("table").and_then(|entry| match entry.accept(Table::named(entry.text()?))? {
            Table::Claims => {
                entry.fail("a claim cannot be about the table of claims; name a table of results")
            }
            table => Some(table),
        })?;
    let column =
        fields.require("column").and_then(|entry| match entry.accept(table.column(entry.text()?))? {
            column if column.is_numeric() => Some(column),
            column => {
                entry.fail(format!("the column `{}` holds no numbers; name one that does", column.name()))
            }
        });
    let filter = fields
        .get("where")
        .map_or(Some(Vec::new()), |filter| all(filter.entries()?.map(|entry| condition(table, entry))));
    Some(Claim {
        place: fields.place(),
        source: source?.to_owned(),
        table,
        column: column?,
        filter: filter?,
        numbers: numbers?,
        assumptions,
    })
}

/// The numbers of `printed`, each with the claim's tolerance and its erratum.
fn numbers(fields: Fields) -> Option<Vec<Claimed>> {
    let tolerance = fields.get("tolerance").and_then(allowance);
    let list = fields.require("printed")?;
    if list.items().len() == 0 {
        return list.fail("`printed` is empty, so the claim checks nothing; list the numbers");
    }
    let numbers = all(list.items().map(|item| number(item, tolerance)));
    let errata = errata(fields, list.items().len());
    let mut numbers = numbers?;
    let errata = errata?;

    // In a list of corrections, those that repeat the print say that nothing is wrong there.
    let repeats_print =
        |number: &Claimed, erratum: &Erratum| erratum.corrected.as_ref() == Some(&number.printed);
    let corrects_some = numbers.iter().zip(&errata).any(|(number, erratum)| !repeats_print(number, erratum));
    for (number, erratum) in numbers.iter_mut().zip(errata) {
        if number.erratum.is_none() && !(corrects_some && repeats_print(number, &erratum)) {
            number.erratum = Some(erratum);
        }
    }
    Some(numbers)
}

/// One entry of `printed`: a number, or a table that gives it an erratum of its own.
fn number(item: Entry, tolerance: Option<Allowance>) -> Option<Claimed> {
    if !matches!(item.item.value, Value::Table(_)) {
        return Some(Claimed { printed: printed(item)?, tolerance, erratum: None });
    }
    let fields = item.fields(&["printed", "erratum", "corrected"])?;
    let printed = fields.require("printed").and_then(printed);
    let erratum = errata(fields, 1)?.pop();
    Some(Claimed { printed: printed?, tolerance, erratum })
}

fn printed(entry: Entry) -> Option<Printed> {
    entry.accept(Printed::parse(entry.text()?))
}

/// `count` errata from `erratum` and `corrected`, or none if there is no `erratum`.
fn errata(fields: Fields, count: usize) -> Option<Vec<Erratum>> {
    let reason = match (fields.get("erratum"), fields.get("corrected")) {
        (Some(reason), _) => reason.text()?.to_owned(),
        (None, Some(list)) => return list.fail("`corrected` belongs to an erratum; add `erratum = \"why\"`"),
        (None, None) => return Some(Vec::new()),
    };
    let Some(list) = fields.get("corrected") else {
        return Some(vec![Erratum { reason, corrected: None }; count]);
    };
    let corrections = all(list.items().map(printed))?;
    if corrections.len() != count {
        return list.fail(
            "`corrected` needs one number for each printed one; to correct just one, write that entry of \
             `printed` as { printed = \"…\", erratum = \"why\", corrected = \"…\" }",
        );
    }
    let erratum = |corrected| Erratum { reason: reason.clone(), corrected: Some(corrected) };
    Some(corrections.into_iter().map(erratum).collect())
}

fn allowance(entry: Entry) -> Option<Allowance> {
    let text = if let Value::Text(text) = &entry.item.value { text.trim() } else { "" };
    let Some(percent) = text.strip_suffix('%') else {
        return entry.number(Sign::NotNegative).map(Allowance::Absolute);
    };
    let percent = entry.accept(parse_formula(percent, entry.context.parameters))?;
    let percent = Sign::NotNegative.check(entry.key, percent.constant().unwrap_or(f64::NAN));
    entry.accept(percent).map(Allowance::Percent)
}

fn condition(table: Table, entry: Entry) -> Option<(AnyColumn, Wanted)> {
    let column = entry.accept(table.column(entry.key))?;
    let wanted = match column.kind() {
        Kind::Number | Kind::Count => Wanted::Number(entry.number(Sign::Any)?),
        Kind::Flag => Wanted::Flag(entry.flag()?),
        Kind::Text if column.role() == Role::Scheme => {
            Wanted::Text(entry.accept(scheme_named(entry.text()?))?.name().to_owned())
        }
        Kind::Text => Wanted::Text(entry.text()?.to_owned()),
    };
    Some((column, wanted))
}
