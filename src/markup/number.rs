//! Numbers as they are typeset: a true minus sign, and powers of ten as in 8.01 × 10⁻³.

use crate::text::{EXACT_DIGITS, lowered, raised, significant};

/// What stands for a number that does not exist.
pub(crate) const MISSING: &str = "n/a";

/// Empirical: from this size on, a number gets a power of ten even where decimals were asked for.
const TOO_LARGE_FOR_FIXED: f64 = 1e9;
/// Empirical: the most decimals that are written.
const MOST_DECIMALS: usize = 20;
/// Derived: the smallest number that so many decimals show.
const SMALLEST_FIXED: f64 = 1e-20;
/// Empirical: with a lower exponent, the zeros after the point are hard to count.
const LEAST_PLAIN_EXPONENT: i32 = -3;

/// The significant digits of an uncertainty, as is the custom.
pub(crate) const UNCERTAINTY_DIGITS: usize = 2;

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
        if digits == 0 {
            return self;
        }
        match self {
            Self::Short(own) | Self::Significant(own) => Self::Significant(own.max(digits)),
            Self::Scientific(own) => Self::Scientific(own.max(digits)),
            Self::Fixed(own) => {
                let exponent = libm::log10(value.abs().max(SMALLEST_FIXED)).floor();
                let decimals = (digits as f64 - 1.0 - exponent) as usize;
                Self::Fixed(own.max(decimals))
            }
        }
    }

    pub(crate) fn write(self, value: f64) -> String {
        if !value.is_finite() {
            return MISSING.to_owned();
        }
        let ascii = self.write_ascii(value);
        match ascii.strip_prefix("1e") {
            Some(exponent) if matches!(self, Self::Short(_)) => power(10, exponent),
            _ => Self::typeset(&ascii),
        }
    }

    /// A number as a program would write it, with the same digits.
    pub(crate) fn typeset(ascii: &str) -> String {
        match ascii.split_once('e') {
            Some((mantissa, exponent)) => {
                let exponent =
                    exponent.parse::<i32>().map_or(exponent.to_owned(), |exponent| exponent.to_string());
                format!("{}\u{a0}×\u{a0}{}", mantissa.replace('-', "−"), power(10, &exponent))
            }
            None => ascii.replace('-', "−"),
        }
    }

    /// A finite number as a program would write it, such as `-8.01e-3`.
    fn write_ascii(self, value: f64) -> String {
        match self {
            Self::Fixed(decimals) if value.abs() < TOO_LARGE_FOR_FIXED => {
                let written = format!("{value:.*}", decimals.min(MOST_DECIMALS));
                // What rounds to zero has no sign.
                if written.parse() == Ok(0.0) { written.replace('-', "") } else { written }
            }
            _ if value == 0.0 => "0".to_owned(),
            Self::Short(digits) => significant(value, usable(digits)),
            Self::Significant(digits) => with_trailing_zeros(value, usable(digits)),
            Self::Scientific(digits) | Self::Fixed(digits) => scientific(value, usable(digits)),
        }
    }
}

/// The power of ten of a number's first digit, once it is rounded to so many.
fn exponent_of(value: f64, digits: usize) -> i32 {
    scientific(value, digits).split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// The power of ten of the last digit that an uncertainty shows.
fn last_place(uncertainty: f64) -> i32 {
    exponent_of(uncertainty, UNCERTAINTY_DIGITS) + 1 - UNCERTAINTY_DIGITS as i32
}

/// A number down to the last digit that its uncertainty shows.
pub(crate) fn to_uncertainty(value: f64, uncertainty: f64) -> String {
    if !uncertainty.is_normal() {
        return Notation::Short(f64::DIGITS as usize).write(value);
    }
    let last = last_place(uncertainty);
    let units = (value / libm::pow(10.0, f64::from(last))).round();
    if units == 0.0 {
        return Notation::Short(1).write(0.0);
    }
    let digits = exponent_of(units, EXACT_DIGITS) + 1;
    Notation::Significant(digits as usize).write(units * libm::pow(10.0, f64::from(last)))
}

/// "214 ± 12", or "(2.010 ± 0.021) × 10⁻¹³".
pub(crate) fn plus_or_minus(value: f64, uncertainty: f64) -> String {
    if !value.is_finite() || !uncertainty.is_normal() {
        let uncertainty = Notation::Short(1).write(uncertainty);
        return format!("{}\u{a0}±\u{a0}{uncertainty}", Notation::Short(UNCERTAINTY_DIGITS + 1).write(value));
    }
    let last = last_place(uncertainty.abs());
    let first = exponent_of(value.abs().max(uncertainty.abs()), EXACT_DIGITS);
    let exponent = if last <= 0 && first >= LEAST_PLAIN_EXPONENT { 0 } else { first };
    let [value, uncertainty] = [value, uncertainty.abs()].map(|number| {
        Notation::Fixed((exponent - last) as usize).write(number / libm::pow(10.0, f64::from(exponent)))
    });
    let pair = format!("{value}\u{a0}±\u{a0}{uncertainty}");
    if exponent == 0 { pair } else { format!("({pair})\u{a0}×\u{a0}{}", power(10, &exponent.to_string())) }
}

/// The nearest count of significant digits that means something.
fn usable(digits: usize) -> usize {
    digits.clamp(1, EXACT_DIGITS)
}

fn scientific(value: f64, digits: usize) -> String {
    format!("{value:.*e}", digits - 1)
}

/// Exactly `digits` significant digits, without an exponent where that is clear.
fn with_trailing_zeros(value: f64, digits: usize) -> String {
    // Rounding may raise the exponent, so it is read from the rounded number.
    let exponent = exponent_of(value, digits);
    if (LEAST_PLAIN_EXPONENT..digits as i32).contains(&exponent) {
        let decimals = (digits as i32 - 1 - exponent) as usize;
        format!("{value:.decimals$}")
    } else {
        scientific(value, digits)
    }
}

pub(crate) fn power(base: u8, exponent: &str) -> String {
    format!("{base}{}", raised_digits(exponent))
}

pub(crate) fn raised_digits(digits: &str) -> String {
    digits.chars().filter_map(raised).collect()
}

/// Rewrites each run of raised digits, which `wrap` gets as ordinary ones.
pub(super) fn with_superscripts(text: &str, wrap: impl Fn(&str) -> String) -> String {
    let mut rewritten = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let Some(first) = lowered(character) else {
            rewritten.push(character);
            continue;
        };
        let mut run = String::from(first);
        while let Some(plain) = characters.peek().copied().and_then(lowered) {
            run.push(plain);
            characters.next();
        }
        rewritten += &wrap(&run);
    }
    rewritten
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_ends_where_its_uncertainty_does() {
        for (value, uncertainty, alone, pair) in [
            (213.809, 12.35, "214", "214 ± 12"),
            (2.01007e-13, 2.092e-15, "2.010 × 10⁻¹³", "(2.010 ± 0.021) × 10⁻¹³"),
            (-0.99996, 0.00996, "−1.000", "−1.000 ± 0.010"),
            (0.003, 0.4, "0", "0.00 ± 0.40"),
            (21380.0, 1235.0, "2.14 × 10⁴", "(2.14 ± 0.12) × 10⁴"),
        ] {
            assert_eq!(to_uncertainty(value, uncertainty).replace('\u{a0}', " "), alone);
            assert_eq!(plus_or_minus(value, uncertainty).replace('\u{a0}', " "), pair);
        }
    }
}
