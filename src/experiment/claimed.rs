//! The numbers of a claim, with their tolerance and errata.

use super::fields::{Entry, Fields};
use super::log::{Checked, all};
use super::printed::Printed;
use crate::input::Value;
use crate::problem::Sign;
use crate::units::Dimension;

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

/// The numbers of a claim's `printed`, each with the claim's tolerance and its erratum.
pub(super) fn read(claim: Fields, dimension: Dimension) -> Checked<Vec<Claimed>> {
    let tolerance = claim.optional("tolerance", |entry| allowance(entry, dimension));
    let list = claim.require("printed")?;
    let count = list.items().len();
    if count == 0 {
        return Err(list.report("`printed` is empty, so the claim checks nothing; list the numbers"));
    }
    let numbers = all(list.items().map(number));
    let errata = errata(claim, count);

    let mut numbers = numbers?;
    for number in &mut numbers {
        number.tolerance = tolerance?;
    }
    share_out(errata?, &mut numbers);
    Ok(numbers)
}

/// Gives the claim's errata to those of its numbers that have none of their own.
fn share_out(errata: Vec<Erratum>, numbers: &mut [Claimed]) {
    // In a list of corrections, those that repeat the print say that nothing is wrong there.
    let repeats_print =
        |number: &Claimed, erratum: &Erratum| erratum.corrected.as_ref() == Some(&number.printed);
    let corrects_some = numbers.iter().zip(&errata).any(|(number, erratum)| !repeats_print(number, erratum));
    for (number, erratum) in numbers.iter_mut().zip(errata) {
        let is_sound = corrects_some && repeats_print(number, &erratum);
        if number.erratum.is_none() && !is_sound {
            number.erratum = Some(erratum);
        }
    }
}

/// One entry of `printed`: a number, or a table that gives it an erratum of its own.
fn number(item: Entry) -> Checked<Claimed> {
    if !item.is_table() {
        return Ok(Claimed { printed: printed(item)?, tolerance: None, erratum: None });
    }
    let fields = item.fields(&["printed", "erratum", "corrected"])?;
    let printed = fields.require("printed").and_then(printed);
    let erratum = errata(fields, 1)?.pop();
    Ok(Claimed { printed: printed?, tolerance: None, erratum })
}

fn printed(entry: Entry) -> Checked<Printed> {
    entry.accept(Printed::parse(entry.text()?))
}

/// `count` errata from `erratum` and `corrected`, or none if there is no `erratum`.
fn errata(fields: Fields, count: usize) -> Checked<Vec<Erratum>> {
    let reason = fields.optional("erratum", Entry::text)?;
    match (reason, fields.get("corrected")) {
        (None, None) => Ok(Vec::new()),
        (None, Some(list)) => Err(list.report("`corrected` belongs to an erratum; add `erratum = \"why\"`")),
        (Some(reason), None) => Ok(vec![Erratum { reason: reason.to_owned(), corrected: None }; count]),
        (Some(reason), Some(list)) => {
            let erratum = |corrected| Erratum { reason: reason.to_owned(), corrected: Some(corrected) };
            Ok(corrections(list, count)?.into_iter().map(erratum).collect())
        }
    }
}

fn corrections(list: Entry, count: usize) -> Checked<Vec<Printed>> {
    let corrections = all(list.items().map(printed))?;
    if corrections.len() != count {
        return Err(list.report(
            "`corrected` needs one number for each printed one; to correct just one, write that entry of \
             `printed` as { printed = \"…\", erratum = \"why\", corrected = \"…\" }",
        ));
    }
    Ok(corrections)
}

fn allowance(entry: Entry, dimension: Dimension) -> Checked<Allowance> {
    let percentage = match &entry.item.value {
        Value::Text(text) => text.trim().strip_suffix('%'),
        _ => None,
    };
    let Some(percentage) = percentage else {
        return Ok(Allowance::Absolute(entry.number(dimension, Sign::NotNegative)?));
    };
    let percent = entry.accept(entry.context.vocabulary.number(percentage, Dimension::Count))?;
    Ok(Allowance::Percent(entry.accept(Sign::NotNegative.check(entry.key, percent))?))
}
