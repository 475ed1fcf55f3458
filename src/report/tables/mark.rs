//! How a table shows a claim.

use serde::Serialize;

use crate::experiment::Allowance;
use crate::markup::number::Notation;
use crate::results::{Basis, Finding, Verdict};

const BY_TOLERANCE: &str = "∼";
const UNDECIDABLE: &str = "?";
/// Empirical: a computed value is shown to this many digits more than were printed.
const EXTRA_DIGITS: usize = 2;
/// Empirical: enough for any tolerance that a user writes.
const TOLERANCE: Notation = Notation::Short(5);

/// A claim as a cell shows it.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Mark {
    /// Its index among all findings.
    pub index: usize,
    pub verdict: &'static str,
    pub symbol: &'static str,
    pub printed: String,
    /// The tolerance that it needed, and the value that it was judged on if that is not the cell's.
    pub note: String,
    /// Set where the opening list of exceptions links to.
    pub anchor: Option<String>,
}

impl Mark {
    pub(in crate::report) fn of(index: usize, finding: &Finding) -> Self {
        let note = match tolerance_text(finding) {
            Some(tolerance) if finding.passes_only_by_tolerance() => format!("±\u{a0}{tolerance}"),
            _ => String::new(),
        };
        Self {
            index,
            verdict: finding.verdict.name(),
            symbol: symbol(finding),
            printed: finding.claimed.printed.text.clone(),
            note,
            anchor: None,
        }
    }

    /// The mark under a cell of a result table, which may not hold the value that was judged.
    pub(super) fn under_cell(index: usize, finding: &Finding) -> Self {
        let mut mark = Self::of(index, finding);
        if !is_judged_on_its_cell(finding) {
            let judged = format!("{} (judged on {})", mark.note, computed_text(finding));
            mark.note = judged.trim_start().to_owned();
        }
        mark
    }
}

pub(super) fn is_judged_on_its_cell(finding: &Finding) -> bool {
    finding.evidence.is_none_or(|evidence| evidence.basis == Basis::Cell)
}

pub(in crate::report) fn symbol(finding: &Finding) -> &'static str {
    match finding.verdict {
        Verdict::Reproduced if finding.passes_only_by_tolerance() => BY_TOLERANCE,
        Verdict::Reproduced => "✓",
        Verdict::LastDigit => "≈",
        Verdict::Erratum => "†",
        Verdict::Undecidable => UNDECIDABLE,
        Verdict::Failed => "✗",
    }
}

/// What the symbols mean. The rarer ones are explained only if they are among those `used`.
pub(super) fn legend(used: &[&str]) -> String {
    let mut legend = "✓\u{a0}reproduced, ≈\u{a0}last digit, †\u{a0}erratum, ✗\u{a0}failed".to_owned();
    for (symbol, meaning) in [(BY_TOLERANCE, "only within its tolerance"), (UNDECIDABLE, "undecidable")] {
        if used.contains(&symbol) {
            legend += &format!(", {symbol}\u{a0}{meaning}");
        }
    }
    legend
}

/// The computed value, to more digits than were printed, as far as those are known.
pub(in crate::report) fn computed_text(finding: &Finding) -> String {
    let digits = (finding.digits() + EXTRA_DIGITS).min(finding.known_digits());
    Notation::Significant(digits).write(finding.computed().unwrap_or(f64::NAN))
}

pub(in crate::report) fn tolerance_text(finding: &Finding) -> Option<String> {
    Some(match finding.claimed.tolerance? {
        Allowance::Absolute(reach) => TOLERANCE.write(reach),
        Allowance::Percent(percent) => format!("{}%", TOLERANCE.write(percent)),
    })
}
