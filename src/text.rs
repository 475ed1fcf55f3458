//! Wording and text editing that several modules share.

use std::ops::Range;

use crate::numeric::to_digits;

/// What tables and figures call an infinite time.
pub(crate) const STEADY: &str = "steady";
/// Empirical: the most names that a message offers.
const MOST_CHOICES: usize = 30;
/// Empirical: a name is close to another with one slip in this many characters.
const CHARACTERS_FOR_A_SLIP: usize = 3;
/// Empirical: the most characters of a user's text that a message quotes.
pub(crate) const LONGEST_QUOTE: usize = 60;
/// Empirical: the significant digits of a number in a message.
const BRIEF_DIGITS: usize = 5;
/// Empirical: the sizes of the numbers that read better without an exponent.
const PLAIN_SIZES: Range<f64> = 1e-3..1e7;
/// Derived: this many significant digits tell any two `f64` apart.
pub(crate) const EXACT_DIGITS: usize = 17;

/// Each character of an exponent, with its raised form.
const RAISED: [(char, char); 12] = [
    ('0', '⁰'),
    ('1', '¹'),
    ('2', '²'),
    ('3', '³'),
    ('4', '⁴'),
    ('5', '⁵'),
    ('6', '⁶'),
    ('7', '⁷'),
    ('8', '⁸'),
    ('9', '⁹'),
    ('-', '⁻'),
    ('+', '⁺'),
];

pub(crate) fn raised(plain: char) -> Option<char> {
    RAISED.into_iter().find(|&(low, _)| low == plain).map(|(_, high)| high)
}

pub(crate) fn lowered(raised: char) -> Option<char> {
    RAISED.into_iter().find(|&(_, high)| high == raised).map(|(low, _)| low)
}

/// "did you mean `name`?", if one of `known` is close to `given`.
pub(crate) fn did_you_mean<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let given = given.to_lowercase();
    let allowed = given.chars().count() / CHARACTERS_FOR_A_SLIP;
    let mut closest = None;
    let mut least_distance = allowed + 1;
    for name in known {
        // Measuring is slow, and a slip seldom changes the length by more than two bytes.
        if name.len().abs_diff(given.len()) > 2 * allowed {
            continue;
        }
        let distance = strsim::osa_distance(&given, &name.to_lowercase());
        if distance < least_distance {
            closest = Some(name);
            least_distance = distance;
        }
    }
    closest.map(|name| format!("did you mean `{name}`?"))
}

/// A number to at most `digits` significant digits, with an exponent where that is easier to read.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded = to_digits(value, digits);
    if rounded == 0.0 {
        "0".to_owned()
    } else if PLAIN_SIZES.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A number as messages show it.
pub(crate) fn brief(value: f64) -> String {
    significant(value, BRIEF_DIGITS)
}

/// Says that `given` is no known `what`, and names the likely one or else the choices.
pub(crate) fn unknown<'a>(
    what: &str,
    given: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    let choices: Vec<&str> = known.into_iter().collect();
    let remedy = match did_you_mean(given, choices.iter().copied()) {
        Some(suggestion) => suggestion,
        None if choices.is_empty() => "there is none".to_owned(),
        None => format!("choose from {}", listed_in_part(&choices, MOST_CHOICES)),
    };
    format!("unknown {what} `{}`; {remedy}", clipped(given, LONGEST_QUOTE))
}

/// One line of at most `length` characters, with nothing that a terminal would act on.
pub(crate) fn clipped(text: &str, length: usize) -> String {
    let mut shown = String::new();
    for (index, character) in text.chars().enumerate() {
        if index == length {
            shown.push('…');
            break;
        }
        shown.push(if character.is_control() { ' ' } else { character });
    }
    shown
}

/// Whether a name is one Latin letter, which maths sets in italics.
pub(crate) fn is_letter(name: &str) -> bool {
    matches!(name.as_bytes(), [letter] if letter.is_ascii_alphabetic())
}

/// "1 layer", "2 layers".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "a, b and 7 more", if there are more than `most`.
pub(crate) fn listed_in_part(items: &[impl AsRef<str>], most: usize) -> String {
    if items.len() <= most {
        return listed(items);
    }
    let shown: Vec<&str> = items[..most].iter().map(AsRef::as_ref).collect();
    format!("{} and {} more", shown.join(", "), items.len() - most)
}

/// The offset of the partner of a bracket, among the characters that follow that bracket.
pub(crate) fn closing(
    mut following: impl Iterator<Item = (usize, char)>,
    [open, close]: [char; 2],
) -> Option<usize> {
    let mut depth = 0;
    following.find_map(|(offset, character)| {
        depth += i32::from(character == open) - i32::from(character == close);
        (depth < 0).then_some(offset)
    })
}

/// Applies replacements that are in order; one that lies within an earlier one is dropped.
pub(crate) fn replaced(text: &str, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for (range, replacement) in edits {
        if range.start >= done {
            result += &text[done..range.start];
            result += &replacement;
            done = range.end;
        }
    }
    result + &text[done..]
}
