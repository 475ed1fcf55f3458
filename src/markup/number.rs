//! Numbers as they are typeset: a true minus sign, and powers of ten as in 8.01 × 10⁻³.

use crate::text::{lowered, raised};

/// What stands for a number that does not exist.
pub(crate) const MISSING: &str = "n/a";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Notation {
    /// At most this many significant digits, with a power of ten where that reads better.
    Short(usize),
    /// The same, keeping zeros at the end.
    Significant(usize),
    /// This many significant digits and a power of ten.
    Scientific(usize),
    /// This many decimals.
    Fixed(usize),
}

impl Notation {
    /// The same notation, showing at least `digits` significant digits of `value`.
    pub(crate) fn with_digits(self, digits: usize, value: f64) -> Self {
        match self {
            _ if digits == 0 => self,
            Self::Short(own) | Self::Significant(own) => Self::Significant(own.max(digits)),
            Self::Scientific(own) => Self::Scientific(own.max(digits)),
            Self::Fixed(own) => Self::Fixed(
                own.max((digits as f64 - 1.0 - libm::log10(value.abs().max(1e-20)).floor()) as usize),
            ),
        }
    }

    pub(crate) fn write(self, value: f64) -> String {
        let (Self::Short(digits)
        | Self::Significant(digits)
        | Self::Scientific(digits)
        | Self::Fixed(digits)) = self;
        let scientific = format!("{value:.*e}", digits.clamp(1, 17) - 1);
        let exponent: i32 =
            scientific.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0);
        let plain = match self {
            _ if !value.is_finite() => return MISSING.to_owned(),
            Self::Fixed(_) if value.abs() < 1e9 => format!("{value:.*}", digits.min(20)),
            _ if value == 0.0 => "0".to_owned(),
            Self::Short(_) => crate::text::significant(value, digits.clamp(1, 17)),
            Self::Significant(_) if (-3..digits.clamp(1, 17) as i32).contains(&exponent) => {
                format!("{value:.*}", (digits.clamp(1, 17) as i32 - 1 - exponent) as usize)
            }
            _ => scientific,
        };
        match plain.split_once('e') {
            Some(("1", exponent)) if matches!(self, Self::Short(_)) => power(10, exponent),
            Some((mantissa, exponent)) => {
                format!("{}\u{a0}×\u{a0}{}", mantissa.replace('-', "−"), power(10, exponent))
            }
            None => plain.replace('-', "−"),
        }
    }
}

pub(crate) fn power(base: u8, exponent: &str) -> String {
    base.to_string().chars().chain(exponent.chars().filter_map(raised)).collect()
}

/// Rewrites each run of raised digits, which `wrap` gets as ordinary ones.
pub(super) fn with_superscripts(text: &str, wrap: impl Fn(&str) -> String) -> String {
    let (mut rewritten, mut run) = (String::with_capacity(text.len()), String::new());
    for character in text.chars().map(Some).chain([None]) {
        match character.and_then(lowered) {
            Some(plain) => run.push(plain),
            None => {
                if !run.is_empty() {
                    rewritten += &wrap(&std::mem::take(&mut run));
                }
                rewritten.extend(character);
            }
        }
    }
    rewritten
}
