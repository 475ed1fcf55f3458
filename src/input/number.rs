//! Numbers written with either decimal mark.

/// What may separate thousands whichever the decimal mark is: three kinds of space, and the Swiss apostrophe.
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// What is known about a file's decimal mark, which decides what `1,234` and `1.234` mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
    Unknown,
}

/// A number with a decimal point, as Rust or Fortran would write it, or with a Unicode minus.
pub(crate) fn plain_number(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    text.replace(['−', '–'], "-").replace(['d', 'D'], "e").parse().ok()
}

/// Whether `text` is whole digits with `separator` between the thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.trim_start_matches(['+', '-', '−']).split_once(separator) else {
        return false;
    };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && all_digits(first)
        && rest.split(separator).all(|group| group.len() == 3 && all_digits(group))
}

/// Whole digits without the separator between their thousands, if that is a space or `other`.
fn ungrouped(whole: &str, other: char) -> String {
    for separator in SPACES.into_iter().chain([other]) {
        if is_grouped(whole, separator) {
            return whole.replace(separator, "");
        }
    }
    whole.to_owned()
}

/// Whether a cell holds a number. An ambiguous one counts too.
pub(crate) fn is_number(cell: &str) -> bool {
    match DecimalMark::Comma.normalised(cell) {
        Ok(text) => plain_number(&text).is_some_and(|number| !number.is_nan()),
        Err(_) => true,
    }
}

impl DecimalMark {
    /// The number in a cell, if it holds one.
    pub(crate) fn number(self, cell: &str) -> Result<Option<f64>, String> {
        if self == Self::Point
            && let Ok(number) = cell.parse()
        {
            return Ok(Some(number));
        }
        Ok(plain_number(&self.normalised(cell)?))
    }

    /// The mark that these cells prove, if they prove any; `Unknown` if they prove both.
    pub(crate) fn proved_by<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let shows = |mark, character: char| {
            cells.clone().any(|cell| cell.contains(character) && Self::shown_by(cell) == Some(mark))
        };
        match (shows(Self::Point, '.'), shows(Self::Comma, ',')) {
            (true, false) => Some(Self::Point),
            (false, true) => Some(Self::Comma),
            (true, true) => Some(Self::Unknown),
            (false, false) => None,
        }
    }

    /// The mark that one number proves, if it proves any.
    fn shown_by(text: &str) -> Option<Self> {
        let last = text.chars().rfind(|c| matches!(c, '.' | ','))?;
        let is_number = Self::Unknown.normalised(text).is_ok_and(|text| plain_number(&text).is_some());
        if !is_number || is_grouped(text, last) {
            None
        } else if last == ',' {
            Some(Self::Comma)
        } else {
            Some(Self::Point)
        }
    }

    /// A number rewritten with a decimal point and no grouping. Anything else passes unchanged.
    pub(crate) fn normalised(self, text: &str) -> Result<String, String> {
        let text = text.trim();
        if let Some(space) = SPACES.into_iter().find(|&space| is_grouped(text, space)) {
            return Ok(text.replace(space, ""));
        }
        // Try each mark: `own` is its character, and `other` may then separate thousands.
        for (mark, own, other) in [(Self::Point, '.', ','), (Self::Comma, ',', '.')] {
            let Some((whole, fraction)) = text.rsplit_once(own) else { continue };
            if is_grouped(text, own) {
                // A decimal mark cannot come twice.
                if whole.contains(own) {
                    return Ok(text.replace(own, ""));
                }
                if self != mark {
                    return Err(format!(
                        "`{text}` is ambiguous: its `{own}` may be a decimal mark or separate thousands; \
                         write {whole}{fraction} or {whole}{own}{fraction}0"
                    ));
                }
            }
            let candidate = format!("{}.{fraction}", ungrouped(whole, other));
            if plain_number(&candidate).is_some() {
                return Ok(candidate);
            }
        }
        Ok(text.to_owned())
    }
}
