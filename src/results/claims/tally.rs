//! The count of each verdict.

use serde::{Deserialize, Serialize};

use super::{Finding, Verdict};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub total: usize,
    pub reproduced: usize,
    pub last_digit: usize,
    pub erratum: usize,
    pub failed: usize,
    /// Manifests of release 1 lack this count and the next.
    #[serde(default)]
    pub undecidable: usize,
    /// Those of the reproduced numbers that needed their tolerance.
    #[serde(default)]
    pub by_tolerance: usize,
}

impl Tally {
    pub(crate) fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        let mut tally = Self::default();
        for finding in findings {
            tally.total += 1;
            match finding.verdict {
                Verdict::Reproduced => tally.reproduced += 1,
                Verdict::LastDigit => tally.last_digit += 1,
                Verdict::Erratum => tally.erratum += 1,
                Verdict::Undecidable => tally.undecidable += 1,
                Verdict::Failed => tally.failed += 1,
            }
            if finding.verdict == Verdict::Reproduced && finding.passes_only_by_tolerance() {
                tally.by_tolerance += 1;
            }
        }
        tally
    }

    /// Whether the counts of verdicts are the same. Whether a tolerance was needed is no verdict.
    pub(crate) fn has_verdicts_of(self, other: Self) -> bool {
        self == Self { by_tolerance: self.by_tolerance, ..other }
    }
}
