//! The rule that turns a printed and a computed number into a verdict.

use crate::experiment::{Claimed, Printed};
use crate::numeric::Bounded;

/// Empirical: reading a printed number and subtracting it err by at most this fraction of the value.
const BORDER_ROUNDING: f64 = 2.0 * f64::EPSILON;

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
        let is_reproduced = reproduces(claimed, printed, computed);
        let Some(erratum) = &claimed.erratum else {
            return if is_reproduced {
                Self::Reproduced
            } else if claimed.tolerance.is_none() && is_within(printed, printed.unit, computed) {
                Self::LastDigit
            } else {
                Self::Failed
            };
        };
        let correction_holds =
            erratum.corrected.as_ref().is_none_or(|corrected| reproduces(claimed, corrected, computed));
        if correction_holds && !is_reproduced { Self::Erratum } else { Self::Failed }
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
    (computed - printed.value).abs() <= reach + BORDER_ROUNDING * computed.abs()
}

pub(super) fn rounds_to(printed: &Printed, computed: f64) -> bool {
    is_within(printed, printed.unit / 2.0, computed)
}

/// Whether `computed` rounds to `number`, or lies within the claim's tolerance of it.
pub(super) fn reproduces(claimed: &Claimed, number: &Printed, computed: f64) -> bool {
    let reach = match claimed.tolerance {
        Some(tolerance) => tolerance.around(number.value),
        None => 0.0,
    };
    rounds_to(number, computed) || is_within(number, reach, computed)
}
