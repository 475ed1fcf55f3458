//! Numbers that carry their own unit, alone or inside a formula.

use std::ops::Range;

use super::Units;
use super::dimension::Dimension;
use super::unit::Unit;
use crate::input::DecimalMark;
use crate::text::replaced;

/// Chosen: more characters than any unit takes, to bound the search for its end.
const LONGEST_UNIT: usize = 40;

/// A number with a unit, such as "102 mm".
#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    pub number: f64,
    pub unit: Unit,
}

impl Quantity {
    /// `Ok(None)` if the text is something else.
    pub(crate) fn parse(text: &str, mark: DecimalMark) -> Result<Option<Self>, String> {
        let Some((digits, rest)) = Self::split(text) else { return Ok(None) };
        // After a slash, a name that is no time is more likely a misspelt parameter.
        let is_likely = |unit: &Unit| !rest.starts_with('/') || Dimension::Rate.suits(unit);
        let Some(unit) = Unit::parse(rest).filter(is_likely) else { return Ok(None) };
        Ok(mark.number(digits)?.map(|number| Self { number, unit }))
    }

    /// The digits that a text starts with, and all that follows them.
    pub(crate) fn split(text: &str) -> Option<(&str, &str)> {
        let text = text.trim();
        let unsigned = text.trim_start_matches(['+', '-', '−']);
        let length = number_length(unsigned, &['.', ',']);
        let (digits, rest) = text.split_at(text.len() - unsigned.len() + length);
        (length > 0 && !rest.is_empty()).then(|| (digits, rest.trim_start()))
    }
}

/// The length of the unsigned number that `text` starts with.
fn number_length(text: &str, marks: &[char]) -> usize {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit() || marks.contains(&c));
    if after_digits.len() == text.len() {
        return 0;
    }
    let exponent = after_digits.strip_prefix(['e', 'E', 'd', 'D']).unwrap_or_default();
    let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    let after_exponent = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    text.len() - if after_exponent.len() < unsigned.len() { after_exponent.len() } else { after_digits.len() }
}

/// A formula in which each number with a unit, as in `t / (24 h)`, has become one in the model's units.
/// A word for which `is_name` holds is never taken for a unit.
pub(crate) fn with_units_converted(
    formula: &str,
    units: &Units,
    is_name: impl Fn(&str) -> bool,
) -> Result<String, String> {
    let mut edits = Vec::new();
    let mut position = 0;
    while let Some(digits) = next_number(formula, position) {
        position = digits.end;
        let Some((unit, length)) = unit_at(&formula[digits.end..], &is_name) else { continue };
        let Ok(Some(number)) = DecimalMark::Point.number(&formula[digits.clone()]) else { continue };
        position += length;
        let span = digits.start..position;
        if binds_to_what_precedes(&formula[..digits.start]) {
            return Err(format!(
                "it is not clear what `{}` belongs to; write one plain number before it, or put `{}` in brackets",
                unit.text, &formula[span]
            ));
        }
        edits.push((span, format!("({:e})", units.factor(&unit, Dimension::Mixed)?.apply(number))));
    }
    Ok(replaced(formula, edits))
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The next number from `position` on that is not part of a name.
fn next_number(formula: &str, mut position: usize) -> Option<Range<usize>> {
    loop {
        let rest = &formula[position..];
        let length = number_length(rest, &['.']);
        if length > 0 {
            return Some(position..position + length);
        }
        let after_word = rest.trim_start_matches(is_in_word);
        position += (rest.len() - after_word.len()).max(rest.chars().next()?.len_utf8());
    }
}

/// The longest unit that `text` starts with, and its length.
fn unit_at(text: &str, is_name: &impl Fn(&str) -> bool) -> Option<(Unit, usize)> {
    if !text.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '°' || c == '%') {
        return None;
    }
    let ends = text.char_indices().map(|(index, c)| index + c.len_utf8()).take(LONGEST_UNIT);
    let mut longest = None;
    for end in ends.filter(|&end| !text[end..].starts_with(is_in_word) && !text[..end].ends_with(' ')) {
        let candidate = &text[..end];
        // In a formula, a dash before a word is a minus.
        let has_minus = candidate.match_indices(['-', '−']).any(|(index, dash)| {
            !candidate[index + dash.len()..].starts_with(|c: char| c.is_ascii_digit())
                || !candidate[..index].ends_with(['^', '('])
        });
        if has_minus || candidate.split(|c| !is_in_word(c)).any(is_name) {
            break;
        }
        if let Some(unit) = Unit::parse(candidate) {
            longest = Some((unit, end));
        }
    }
    longest
}

/// Whether a number here is an exponent, as in `10^-6 m`, or the denominator of a fraction, as in `1/2 h`.
fn binds_to_what_precedes(before: &str) -> bool {
    let before = before.trim_end_matches([' ', '-', '−', '+']);
    let numerator = before.strip_suffix('/').map(str::trim_end);
    let last_word = numerator.and_then(|text| text.rsplit(|c| !is_in_word(c)).next());
    before.ends_with('^')
        || before.ends_with("**")
        || last_word.is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn converted(formula: &str) -> Result<String, String> {
        let units = Units { x: "mm".into(), t: "min".into(), ..Units::default() };
        with_units_converted(formula, &units, |word| ["t", "x", "L", "d2"].contains(&word))
    }

    #[test]
    fn a_unit_ends_where_the_formula_goes_on() {
        let formulas = [
            ("sin(2 * pi * t / 24 h)", "sin(2 * pi * t / (1.44e3))"),
            ("2 cm / L + 1m-1", "(2e1) / L + (1e3)-1"),
            ("if(t < 1.5e-1 h, 6 m^2/h * x, 0)", "if(t < (9e0), (1e5) * x, 0)"),
            ("d2 * 2 L + 1d3", "d2 * 2 L + 1d3"),
        ];
        for (formula, expected) in formulas {
            assert_eq!(converted(formula).unwrap(), expected);
        }
    }

    #[test]
    fn a_unit_after_a_fraction_or_an_exponent_is_refused() {
        for formula in ["1/2 h", "t - 1 / 2 h", "3 * 10^-6 m + x", "2**3 m"] {
            assert!(converted(formula).unwrap_err().contains("not clear"), "{formula}");
        }
    }
}
