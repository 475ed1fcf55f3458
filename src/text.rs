//! Wording and text editing that several modules share.

use std::ops::Range;

/// The most names that a message offers.
const MOST_CHOICES: usize = 30;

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
    RAISED.iter().find(|pair| pair.0 == plain).map(|pair| pair.1)
}

pub(crate) fn lowered(raised: char) -> Option<char> {
    RAISED.iter().find(|pair| pair.1 == raised).map(|pair| pair.0)
}

/// "did you mean `name`?", if one of `known` is close to `given`.
pub(crate) fn did_you_mean<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let given = given.to_lowercase();
    let allowed = given.chars().count() / 3;
    let near = known.into_iter().filter(|name| name.len().abs_diff(given.len()) <= 2 * allowed);
    let distances = near.map(|name| (strsim::osa_distance(&given, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|pair| pair.0)?;
    (distance <= allowed).then(|| format!("did you mean `{name}`?"))
}

/// A number to at most `digits` significant digits, with an exponent where that is easier to read.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A number as messages show it.
pub(crate) fn brief(value: f64) -> String {
    significant(value, 5)
}

/// Says that `given` is no known `what`, and names the likely one or else the choices.
pub(crate) fn unknown<'a>(
    what: &str,
    given: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    let remedy = did_you_mean(given, known.clone()).unwrap_or_else(|| {
        let choices: Vec<_> = known.into_iter().collect();
        if choices.is_empty() {
            "there is none".into()
        } else {
            format!("choose from {}", listed_in_part(&choices, MOST_CHOICES))
        }
    });
    format!("unknown {what} `{}`; {remedy}", clipped(given, 60))
}

/// One line of at most `length` characters, with nothing that a terminal would act on.
pub(crate) fn clipped(text: &str, length: usize) -> String {
    let shown = text.chars().take(length).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(length).map(|_| '…')).collect()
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

/// Applies replacements that are in order; one that lies within an earlier one is dropped.
pub(crate) fn replaced(text: &str, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (range, replacement) in edits {
        if range.start >= done {
            result.extend([&text[done..range.start], &replacement]);
            done = range.end;
        }
    }
    result + &text[done..]
}
