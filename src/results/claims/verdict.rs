//! The rule that turns a printed and a computed number into a verdict.

use serde::{Deserialize, Serialize};

use super::Finding;
use crate::accuracy::Bounded;
use crate::experiment::{Claimed, Printed};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Reproduced,
    LastDigit,
    Erratum,
    /// The value was not computed, or not well enough to tell.
    Undecidable,
    Failed,
}

impl Verdict {
    const ALL: [Self; 5] =
        [Self::Reproduced, Self::LastDigit, Self::Erratum, Self::Undecidable, Self::Failed];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::LastDigit => "last-digit",
            Self::Erratum => "erratum",
            Self::Undecidable => "undecidable",
            Self::Failed => "failed",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|verdict| verdict.name() == name)
    }

    pub(crate) fn passes(self, strict: bool) -> bool {
        match self {
            Self::Reproduced | Self::Erratum => true,
            Self::LastDigit => !strict,
            Self::Undecidable | Self::Failed => false,
        }
    }

    /// The verdict if `computed` is right.
    pub(super) fn of(claimed: &Claimed, computed: f64) -> Self {
        let printed = &claimed.printed;
        let reproduces = reproduces(claimed, printed, computed);
        let Some(erratum) = &claimed.erratum else {
            return if reproduces {
                Self::Reproduced
            } else if claimed.tolerance.is_none() && is_within(printed, printed.unit, computed) {
                Self::LastDigit
            } else {
                Self::Failed
            };
        };
        let correction_holds =
            erratum.corrected.as_ref().is_none_or(|corrected| self::reproduces(claimed, corrected, computed));
        if correction_holds && !reproduces { Self::Erratum } else { Self::Failed }
    }

    /// The verdict that every value within the error would get, if there is one.
    pub(super) fn of_all(claimed: &Claimed, computed: Bounded) -> Self {
        let low = computed.value - computed.error;
        let high = computed.value + computed.error;
        // The verdict changes only on the way to a printed number, so these stand for all values.
        let nearest = |printed: &Printed| printed.value.max(low).min(high);
        let corrected = claimed.corrected().unwrap_or(&claimed.printed);
        let witnesses = [low, high, nearest(&claimed.printed), nearest(corrected)];

        let verdict = Self::of(claimed, computed.value);
        let is_unanimous = witnesses.into_iter().all(|value| Self::of(claimed, value) == verdict);
        if is_unanimous && computed.error.is_finite() { verdict } else { Self::Undecidable }
    }
}

/// A value exactly on a rounding border may have been rounded either way.
fn is_within(printed: &Printed, reach: f64, computed: f64) -> bool {
    (computed - printed.value).abs() <= reach + 2.0 * f64::EPSILON * computed.abs()
}

pub(super) fn rounds_to(printed: &Printed, computed: f64) -> bool {
    is_within(printed, printed.unit / 2.0, computed)
}

/// Whether `computed` rounds to `number`, or lies within the claim's tolerance of it.
pub(super) fn reproduces(claimed: &Claimed, number: &Printed, computed: f64) -> bool {
    let reach = claimed.tolerance.map_or(0.0, |tolerance| tolerance.around(number.value));
    rounds_to(number, computed) || is_within(number, reach, computed)
}

/// The count of each verdict.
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
