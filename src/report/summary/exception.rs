//! A printed number that was not simply reproduced, and why.

use serde::Serialize;

use crate::batch::Batch;
use crate::markup::number::Notation;
use crate::report::tables::{computed_text, symbol, tolerance_text};
use crate::results::{Finding, Verdict};

/// Empirical: an error bound is good to no more than this.
const ERROR_BOUND: Notation = Notation::Short(2);

#[derive(Debug, Serialize)]
pub(crate) struct Exception {
    /// Its index among all findings.
    #[serde(skip)]
    pub(in crate::report) index: usize,
    #[serde(skip)]
    pub passes: bool,
    pub(in crate::report) anchor: String,
    pub verdict: &'static str,
    /// The verdict, unless there is more to say.
    pub label: &'static str,
    symbol: &'static str,
    pub place: String,
    pub printed: String,
    pub computed: String,
    pub note: String,
}

impl Exception {
    pub(super) fn of(batch: &Batch, index: usize, finding: &Finding, strict: bool) -> Self {
        let case = batch.cases.iter().find(|case| case.name() == finding.experiment);
        let title = case.map(|case| case.title()).unwrap_or_default();
        Self {
            index,
            passes: finding.verdict.passes(strict),
            anchor: format!("claim-{}", index + 1),
            verdict: finding.verdict.name(),
            label: if finding.verdict == Verdict::Reproduced {
                "by tolerance"
            } else {
                finding.verdict.name()
            },
            symbol: symbol(finding),
            place: format!("{}, {title}: {}", finding.source, finding.quantity()),
            printed: finding.claimed.printed.text.clone(),
            computed: computed_text(finding),
            note: note(finding),
        }
    }
}

fn note(finding: &Finding) -> String {
    let tolerance = tolerance_text(finding).unwrap_or_default();
    let erratum = finding.claimed.erratum.as_ref();
    match (finding.verdict, erratum) {
        (Verdict::Reproduced, _) => format!("It passes only by its tolerance of {tolerance}."),
        (Verdict::Erratum, Some(erratum)) if finding.passes_only_by_tolerance() => {
            format!("{} The correction passes only by its tolerance of {tolerance}.", erratum.reason)
        }
        (Verdict::Erratum, Some(erratum)) => erratum.reason.clone(),
        (Verdict::Undecidable, _) => why_undecidable(finding),
        (Verdict::Failed, Some(_)) if finding.is_mistaken_erratum() => {
            let how = if tolerance.is_empty() { String::new() } else { format!(" within {tolerance}") };
            format!(
                "It is marked as an erratum, but the printed number reproduces after all{how}; remove \
                 `erratum`, or keep it for the entries that are wrong."
            )
        }
        (Verdict::Failed, Some(_)) => {
            let corrected =
                finding.claimed.corrected().map(|number| number.text.as_str()).unwrap_or_default();
            format!("It is marked as an erratum, but its correction, {corrected}, does not reproduce either.")
        }
        (Verdict::Failed, None) if !tolerance.is_empty() => format!("Its tolerance is {tolerance}."),
        _ => String::new(),
    }
}

fn why_undecidable(finding: &Finding) -> String {
    match finding.evidence {
        None => "Its experiment failed before the value was computed.".to_owned(),
        Some(evidence) if evidence.error.is_finite() => format!(
            "The value can be had only to within {}, which leaves the verdict open; give the claim a wider \
             `tolerance`, or print fewer digits.",
            ERROR_BOUND.write(evidence.error)
        ),
        Some(_) => "The error of the value is not known; claim one at a requested, positive time.".to_owned(),
    }
}
