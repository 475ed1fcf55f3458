//! The verdict that opens the report.

mod assumption;
mod exception;

use serde::Serialize;

use assumption::Assumption;
use exception::Exception;

use super::tables::worst_first;
use crate::batch::Batch;
use crate::input::Remark;
use crate::markup::number::Notation;
use crate::results::{Finding, Tally, Verdict};
use crate::table::{Table, accuracy};
use crate::text::{counted, listed};

/// The table of claims lists any beyond this many.
const MOST_EXCEPTIONS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Standing {
    Holds,
    Fails,
    Incomplete,
}

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    standing: Standing,
    pub headline: String,
    pub detail: String,
    claims: Tally,
    pub assumptions: Vec<Assumption>,
    pub exceptions: Vec<Exception>,
    /// The exceptions that are not listed, and how many of those do not pass.
    pub more_exceptions: usize,
    #[serde(skip)]
    pub more_not_passing: usize,
    failures: Vec<Message>,
    warnings: Vec<Message>,
}

#[derive(Debug, Serialize)]
struct Message {
    place: String,
    text: String,
    excerpt: String,
}

impl Message {
    fn of(remark: &Remark) -> Self {
        Self {
            place: remark.place(),
            text: crate::text::clipped(&remark.message, 600),
            excerpt: remark.excerpt.clone(),
        }
    }
}

impl Summary {
    /// `notebook_fault` is why the notebook could not be used, if it could not.
    pub(crate) fn of(
        batch: &Batch,
        strict: bool,
        notebook_fault: Option<&Remark>,
        notebook_warnings: &[Remark],
    ) -> Self {
        let findings = &batch.results.findings;
        let claims = Tally::of(findings);
        let (standing, headline) = headline(batch, claims, strict, notebook_fault.is_some());
        let mut detail = if claims.total == 0 { accuracy(batch) } else { rest(findings, claims, strict) };
        if claims.total > 0 && (notebook_fault.is_some() || batch.failed().next().is_some()) {
            detail = format!("In the files that could be read: {}. {detail}", reproduced(claims));
        }

        let is_exception =
            |finding: &Finding| finding.verdict != Verdict::Reproduced || finding.passes_only_by_tolerance();
        let mut exceptions: Vec<_> =
            findings.iter().enumerate().filter(|(_, finding)| is_exception(finding)).collect();
        exceptions.sort_by_key(|(_, finding)| (finding.verdict.passes(strict), worst_first(finding)));
        let hidden = exceptions.split_off(exceptions.len().min(MOST_EXCEPTIONS));

        let failures = notebook_fault.into_iter().chain(batch.cases.iter().flat_map(|case| &case.failures));
        let warnings = notebook_warnings.iter().chain(batch.cases.iter().flat_map(|case| &case.warnings));
        Self {
            standing,
            headline,
            detail,
            claims,
            assumptions: assumption::of(batch),
            exceptions: exceptions
                .into_iter()
                .map(|(index, finding)| Exception::of(batch, index, finding, strict))
                .collect(),
            more_exceptions: hidden.len(),
            more_not_passing: hidden.iter().filter(|(_, finding)| !finding.verdict.passes(strict)).count(),
            failures: failures.map(Message::of).collect(),
            warnings: warnings.map(Message::of).collect(),
        }
    }
}

fn headline(batch: &Batch, claims: Tally, strict: bool, is_notebook_broken: bool) -> (Standing, String) {
    let experiments = counted(batch.cases.len(), "experiment");
    let broken = batch.failed().count();
    let failing = claims.failed + if strict { claims.last_digit } else { 0 };
    let count = reproduced(claims);
    if broken > 0 {
        (Standing::Incomplete, format!("Incomplete: {broken} of {experiments} failed"))
    } else if is_notebook_broken {
        (Standing::Incomplete, "The notebook has an error, so this is the standard report".to_owned())
    } else if failing > 0 {
        (Standing::Fails, format!("{} failed: {count}", counted(failing, "claim")))
    } else if claims.undecidable > 0 {
        (Standing::Incomplete, format!("{} cannot be decided: {count}", counted(claims.undecidable, "claim")))
    } else if claims.total > 0 {
        (Standing::Holds, format!("The claims hold: {count}"))
    } else {
        (Standing::Holds, format!("{experiments} ran"))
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

fn accuracy(batch: &Batch) -> String {
    let rows =
        batch.cases.iter().filter_map(|case| batch.results.select(Table::Accuracy, case.name()).first());
    match rows.max_by(|a, b| a.number(accuracy::ERROR).total_cmp(&b.number(accuracy::ERROR))) {
        Some(worst) => format!(
            "The largest error of any solution is {} of the range of u, {}.",
            Notation::Scientific(2).write(worst.number(accuracy::ERROR)),
            if worst.text(accuracy::REFERENCE) == "exact" {
                "measured against the exact solution"
            } else {
                "an estimate from refinement"
            }
        ),
        None => "No printed number was claimed, so none was checked.".to_owned(),
    }
}
