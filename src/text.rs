//! Wording that messages share.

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
