//! The headline of the verdict, and the sentences under it.

use serde::Serialize;

use crate::batch::Batch;
use crate::markup::number::Notation;
use crate::results::{Finding, Tally};
use crate::table::{Table, accuracy};
use crate::text::{counted, listed};

/// Empirical: an error is good to no more than this.
const ERROR: Notation = Notation::Scientific(2);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Standing {
    Holds,
    Fails,
    Incomplete,
}

pub(super) struct Headline {
    pub standing: Standing,
    pub text: String,
}

pub(super) fn headline(batch: &Batch, claims: Tally, strict: bool, is_notebook_broken: bool) -> Headline {
    let experiments = counted(batch.cases.len(), "experiment");
    let broken = batch.failed().count();
    let failing = if strict { claims.failed + claims.last_digit } else { claims.failed };
    let count = reproduced(claims);
    if broken > 0 {
        let text = format!("Incomplete: {broken} of {experiments} failed");
        Headline { standing: Standing::Incomplete, text }
    } else if is_notebook_broken {
        let text = "The notebook has an error, so this is the standard report".to_owned();
        Headline { standing: Standing::Incomplete, text }
    } else if failing > 0 {
        let text = format!("{} failed: {count}", counted(failing, "claim"));
        Headline { standing: Standing::Fails, text }
    } else if claims.undecidable > 0 {
        let text = format!("{} cannot be decided: {count}", counted(claims.undecidable, "claim"));
        Headline { standing: Standing::Incomplete, text }
    } else if claims.total > 0 {
        Headline { standing: Standing::Holds, text: format!("The claims hold: {count}") }
    } else {
        Headline { standing: Standing::Holds, text: format!("{experiments} ran") }
    }
}

pub(super) fn detail(batch: &Batch, claims: Tally, strict: bool, is_notebook_broken: bool) -> String {
    if claims.total == 0 {
        return largest_error(batch);
    }
    let rest = rest(&batch.results.findings, claims, strict);
    // The headline then tells of the fault, and not of the claims.
    if is_notebook_broken || batch.failed().next().is_some() {
        format!("In the files that could be read: {}. {rest}", reproduced(claims))
    } else {
        rest
    }
}

fn reproduced(claims: Tally) -> String {
    let count = format!("{} of {} reproduced", claims.reproduced, counted(claims.total, "printed number"));
    match claims.by_tolerance {
        0 => count,
        by_tolerance => format!("{count}, {by_tolerance} only by a tolerance"),
    }
}

/// What became of the numbers that were not reproduced.
fn rest(findings: &[Finding], claims: Tally, strict: bool) -> String {
    let last_digit = if strict {
        "off by one in the last digit, which --strict does not allow"
    } else {
        "within one unit of the last printed digit"
    };
    let mistaken_errata = findings.iter().filter(|finding| finding.is_mistaken_erratum()).count();
    let mut parts = Vec::new();
    let mut add = |count: usize, of_one: &str, of_several: &str| match count {
        0 => {}
        1 => parts.push(format!("1 {of_one}")),
        _ => parts.push(format!("{count} {of_several}")),
    };
    add(claims.last_digit, &format!("is {last_digit}"), &format!("are {last_digit}"));
    add(claims.erratum, "is a known erratum", "are known errata");
    add(mistaken_errata, "is marked as an erratum but reproduces", "are marked as errata but reproduce");
    add(claims.failed - mistaken_errata, "does not hold", "do not hold");
    add(claims.undecidable, "is undecidable", "are undecidable");

    if !parts.is_empty() {
        format!("Of the rest, {}.", listed(&parts))
    } else if claims.by_tolerance > 0 {
        "A number that needs its tolerance does not come out to its printed digits.".to_owned()
    } else {
        "There are no exceptions.".to_owned()
    }
}

fn largest_error(batch: &Batch) -> String {
    let selections: Vec<_> =
        batch.cases.iter().map(|case| batch.results.select(Table::Accuracy, case.name())).collect();
    let rows = selections.iter().flat_map(|rows| rows.rows());
    let Some(worst) = rows.max_by(|a, b| a.number(accuracy::ERROR).total_cmp(&b.number(accuracy::ERROR)))
    else {
        return "No printed number was claimed, so none was checked.".to_owned();
    };
    let error = ERROR.write(worst.number(accuracy::ERROR));
    let how = if worst.text(accuracy::REFERENCE) == "exact" {
        "measured against the exact solution"
    } else {
        "an estimate from refinement"
    };
    format!("The largest error of any solution is {error} of the range of u, {how}.")
}
