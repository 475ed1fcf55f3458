//! The verdict that opens the report.

use serde::Serialize;

use super::tables::{computed_text, symbol};
use crate::batch::Batch;
use crate::input::Remark;
use crate::markup::number::Notation;
use crate::results::{Finding, Tally, Verdict};
use crate::table::Table;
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
    pub exceptions: Vec<Exception>,
    pub more_exceptions: usize,
    failures: Vec<Message>,
    warnings: Vec<Message>,
}

/// A printed number that was not simply reproduced.
#[derive(Debug, Serialize)]
pub(crate) struct Exception {
    #[serde(skip)]
    pub(super) index: usize,
    #[serde(skip)]
    pub passes: bool,
    pub(super) anchor: String,
    pub verdict: &'static str,
    symbol: &'static str,
    pub place: String,
    pub printed: String,
    pub computed: String,
    note: String,
}

#[derive(Debug, Serialize)]
struct Message {
    place: String,
    text: String,
    excerpt: String,
}

impl Summary {
    /// `notebook_fault` is why the notebook could not be used, if it could not.
    pub(crate) fn of(batch: &Batch, strict: bool, notebook_fault: Option<&Remark>) -> Self {
        let (findings, broken) = (&batch.results.findings, batch.failed().count());
        let claims = Tally::of(findings);
        let failing = findings.iter().filter(|finding| !finding.verdict.passes(strict)).count();
        let count =
            format!("{} of {} reproduced", claims.reproduced, counted(claims.total, "printed number"));
        let (standing, headline) = match (broken, failing) {
            (0, _) if notebook_fault.is_some() => {
                (Standing::Incomplete, "The notebook has an error, so this is the standard report".to_owned())
            }
            (0, 0) if claims.total == 0 => {
                (Standing::Holds, format!("{} ran", counted(batch.cases.len(), "experiment")))
            }
            (0, 0) => (Standing::Holds, format!("The claims hold: {count}")),
            (0, _) => (Standing::Fails, format!("{} failed: {count}", counted(failing, "claim"))),
            _ => (
                Standing::Incomplete,
                format!("Incomplete: {broken} of {} failed", counted(batch.cases.len(), "experiment")),
            ),
        };
        let mut detail = if claims.total == 0 { accuracy(batch) } else { rest(claims, strict) };
        if standing == Standing::Incomplete && claims.total > 0 {
            detail = format!("In the files that could be read: {count}. {detail}");
        }

        let mut exceptions: Vec<_> = findings
            .iter()
            .enumerate()
            .filter(|(_, finding)| finding.verdict != Verdict::Reproduced)
            .collect();
        exceptions.sort_by_key(|(_, finding)| std::cmp::Reverse(finding.verdict));
        let more_exceptions = exceptions.split_off(exceptions.len().min(MOST_EXCEPTIONS)).len();
        let message = |remark: &Remark| Message {
            place: remark.place(),
            text: crate::text::clipped(&remark.message, 600),
            excerpt: remark.excerpt.clone(),
        };
        Self {
            standing,
            headline,
            detail,
            claims,
            exceptions: exceptions
                .into_iter()
                .map(|(index, finding)| Exception::of(batch, index, finding, strict))
                .collect(),
            more_exceptions,
            failures: notebook_fault
                .into_iter()
                .chain(batch.cases.iter().flat_map(|case| &case.failures))
                .map(message)
                .collect(),
            warnings: batch.cases.iter().flat_map(|case| &case.warnings).map(message).collect(),
        }
    }
}

impl Exception {
    fn of(batch: &Batch, index: usize, finding: &Finding, strict: bool) -> Self {
        let title =
            batch.cases.iter().find(|case| case.name() == finding.experiment).map_or("", |case| case.title());
        let note = match (&finding.erratum, finding.verdict) {
            (Some(why), Verdict::Erratum) => why.clone(),
            (Some(_), _) => {
                "It is marked as an erratum, but either it reproduces after all or its correction does not."
                    .to_owned()
            }
            (None, _) => String::new(),
        };
        Self {
            index,
            passes: finding.verdict.passes(strict),
            anchor: format!("claim-{}", index + 1),
            verdict: finding.verdict.name(),
            symbol: symbol(finding.verdict),
            place: format!("{}, {title}: {}", finding.source, finding.quantity()),
            printed: finding.printed.text.clone(),
            computed: computed_text(finding),
            note,
        }
    }
}

fn rest(claims: Tally, strict: bool) -> String {
    let parts = [
        (
            claims.last_digit,
            ["is", "are"],
            if strict {
                "off by one in the last digit, which --strict does not allow"
            } else {
                "within one unit of the last printed digit"
            },
        ),
        (claims.erratum, ["is a known erratum", "are known errata"], ""),
        (claims.failed, ["does not hold", "do not hold"], ""),
    ];
    let parts = parts.iter().filter(|part| part.0 > 0).map(|(count, verbs, end)| {
        format!("{count} {} {end}", verbs[usize::from(*count > 1)]).trim_end().to_owned()
    });
    let parts: Vec<String> = parts.collect();
    if parts.is_empty() {
        "There are no exceptions.".to_owned()
    } else {
        format!("Of the rest, {}.", listed(&parts))
    }
}

fn accuracy(batch: &Batch) -> String {
    let rows =
        batch.cases.iter().filter_map(|case| batch.results.select(Table::Accuracy, case.name()).first());
    match rows.max_by(|a, b| a.number("error").total_cmp(&b.number("error"))) {
        Some(worst) => format!(
            "The largest error of any solution is {} of the range of u, {}.",
            Notation::Scientific(2).write(worst.number("error")),
            if worst.text("reference") == "exact" {
                "measured against the exact solution"
            } else {
                "an estimate from refinement"
            }
        ),
        None => "No printed number was claimed, so none was checked.".to_owned(),
    }
}
