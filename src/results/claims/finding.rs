//! What became of one printed number.

use super::evidence::Evidence;
use super::verdict::{self, Verdict};
use crate::experiment::{Claim, Claimed, Printed};
use crate::results::Row;
use crate::table::{AnyColumn, ClaimRow};

/// Derived: the most significant digits that a float always holds.
const MOST_DIGITS: usize = 15;

/// The verdict on one printed number.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub experiment: String,
    /// That of its row.
    pub variant: Option<usize>,
    pub source: String,
    pub column: AnyColumn,
    /// The row of the frame that the claim is about, if it was computed.
    pub row: Option<usize>,
    /// That row's keys, in words.
    pub selection: String,
    pub claimed: Claimed,
    pub evidence: Option<Evidence>,
    pub verdict: Verdict,
    pub assumptions: Vec<String>,
}

impl Finding {
    /// For a number whose value was not computed.
    pub(super) fn undecided(experiment: &str, claim: &Claim, claimed: &Claimed) -> Self {
        Self {
            experiment: experiment.to_owned(),
            variant: None,
            source: claim.source.clone(),
            column: claim.column,
            row: None,
            selection: String::new(),
            claimed: claimed.clone(),
            evidence: None,
            verdict: Verdict::Undecidable,
            assumptions: claim.assumptions.clone(),
        }
    }

    pub(super) fn judged(self, row: Row, evidence: Evidence) -> Self {
        Self {
            variant: row.whose().variant,
            row: Some(row.index),
            selection: row.label(),
            evidence: Some(evidence),
            verdict: evidence.verdict(&self.claimed),
            ..self
        }
    }

    pub(crate) fn computed(&self) -> Option<f64> {
        self.evidence.map(|evidence| evidence.value)
    }

    /// Which number this is, in words.
    pub(crate) fn quantity(&self) -> String {
        let name = self.column.in_words();
        if self.selection.is_empty() { name } else { format!("{name} ({})", self.selection) }
    }

    /// Enough significant digits to set the computed value beside the printed one.
    pub(crate) fn digits(&self) -> usize {
        let mut unit = self.claimed.printed.unit;
        if let Some(corrected) = self.claimed.corrected() {
            unit = corrected.unit.min(unit);
        }
        self.digits_down_to(unit)
    }

    /// The significant digits of the computed value, up to the first that its error may have changed.
    pub(crate) fn known_digits(&self) -> usize {
        match self.evidence {
            Some(evidence) if evidence.error > 0.0 => self.digits_down_to(evidence.error) + 1,
            _ => usize::MAX,
        }
    }

    fn digits_down_to(&self, unit: f64) -> usize {
        let size = self.computed().unwrap_or(0.0).abs();
        (libm::log10(size / unit).floor() as usize).saturating_add(1).min(MOST_DIGITS)
    }

    /// The number that had to come out for this verdict: the printed one, or its correction.
    fn confirmed_number(&self) -> Option<&Printed> {
        match self.verdict {
            Verdict::Reproduced => Some(&self.claimed.printed),
            Verdict::Erratum => self.claimed.corrected(),
            _ => None,
        }
    }

    pub(crate) fn passes_only_by_tolerance(&self) -> bool {
        let Some(number) = self.confirmed_number() else { return false };
        let Some(computed) = self.computed() else { return false };
        !verdict::rounds_to(number, computed)
    }

    /// Whether the number is marked as an erratum, and yet the computed value bears it out.
    pub(crate) fn is_mistaken_erratum(&self) -> bool {
        let Some(computed) = self.computed() else { return false };
        self.verdict == Verdict::Failed
            && self.claimed.erratum.is_some()
            && verdict::reproduces(&self.claimed, &self.claimed.printed, computed)
    }

    pub(super) fn as_row(&self) -> ClaimRow {
        let Claimed { printed, tolerance, erratum } = &self.claimed;
        let compared = self.confirmed_number().unwrap_or(printed);
        ClaimRow {
            source: self.source.clone(),
            table: self.column.table().name(),
            column: self.column.name(),
            printed: printed.text.clone(),
            computed: self.computed(),
            verdict: self.verdict.name(),
            selection: self.selection.clone(),
            corrected: self.claimed.corrected().map(|number| number.text.clone()).unwrap_or_default(),
            erratum: erratum.as_ref().map(|erratum| erratum.reason.clone()).unwrap_or_default(),
            tolerance: tolerance.map(|tolerance| tolerance.around(compared.value)),
            by_tolerance: self.passes_only_by_tolerance(),
            assumes: self.assumptions.join("; "),
        }
    }
}
