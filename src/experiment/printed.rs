//! A number as it was printed, which also says how precisely it was given.

use crate::input::{DecimalMark, plain_number};
use crate::text::lowered;

/// What may stand between a mantissa and its power of ten.
const TIMES_SIGNS: [&str; 7] = ["\\times", "\\cdot", "×", "·", "⋅", "*", "x"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Printed {
    pub text: String,
    pub value: f64,
    /// The worth of one in the last digit.
    pub unit: f64,
}

impl Printed {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let unreadable =
            || format!("`{text}` is not a printed number; write it as in \"8.01e-03\" or \"8.01 × 10⁻³\"");
        let plain = match split_power_of_ten(text) {
            Some((mantissa, exponent)) => format!("{}e{exponent}", DecimalMark::Point.normalised(&mantissa)?),
            None => DecimalMark::Point.normalised(text)?,
        };
        let value = plain_number(&plain).filter(|value| value.is_finite()).ok_or_else(unreadable)?;
        let unit = worth_of_last_digit(&plain).filter(|unit| unit.is_finite()).ok_or_else(unreadable)?;
        Ok(Self { text: text.trim().to_owned(), value, unit })
    }
}

fn worth_of_last_digit(plain: &str) -> Option<f64> {
    let (mantissa, exponent) = plain.split_once(['e', 'E', 'd', 'D']).unwrap_or((plain, "0"));
    let decimals = match mantissa.split_once('.') {
        Some((_, decimals)) => decimals.len(),
        None => 0,
    };
    // Parsing gives the nearest float to the power of ten, which `pow` need not.
    plain_number(&format!("1e{}", plain_number(exponent)? - decimals as f64))
}

/// The mantissa and the exponent of "2.7 × 10⁻³", "2.7*10^-3", "$2.7 \times 10^{-3}$" or "10⁻³".
fn split_power_of_ten(text: &str) -> Option<(String, String)> {
    let mut text = text.replace(|c: char| c.is_whitespace() || "${}()".contains(c), "");
    if let Some(first_raised) = text.find(|c| lowered(c).is_some()) {
        let exponent: Option<String> = text[first_raised..].chars().map(lowered).collect();
        text = format!("{}^{}", &text[..first_raised], exponent?);
    }
    let (base, exponent) = text.split_once('^')?;
    let factor = base.strip_suffix("10")?;
    let mantissa = match factor {
        "" | "+" | "-" | "−" => format!("{factor}1"),
        _ => TIMES_SIGNS.iter().find_map(|sign| factor.strip_suffix(sign))?.to_owned(),
    };
    Some((mantissa, exponent.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_of_ten_are_read_however_they_are_typeset() {
        let readings = [
            ("2.739 × 10¹", 27.39, 0.01),
            ("−8.01\u{a0}×\u{a0}10⁻³", -0.00801, 1e-5),
            ("2,5·10⁺²", 250.0, 10.0),
            ("1.10 x 10^-12", 1.1e-12, 1e-14),
            ("$3 \\times 10^{−4}$", 3e-4, 1e-4),
            ("−10⁻⁶", -1e-6, 1e-6),
            ("1.0D-3", 1e-3, 1e-4),
        ];
        for (text, value, unit) in readings {
            assert_eq!(Printed::parse(text), Ok(Printed { text: text.to_owned(), value, unit }));
        }
        for text in ["2.510³", "2 × 10", "2 × 10^1.5", "2 × 10³ m", "× 10³", "2e3 × 10³", "3²"] {
            assert!(Printed::parse(text).is_err(), "{text}");
        }
    }
}
