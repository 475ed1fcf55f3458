//! A column's header, parted into its name and its unit.

use super::dimension::Dimension;
use super::unit::Unit;

const WORD_BREAKS: [char; 3] = [' ', '_', '.'];

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    /// As it was written.
    pub text: String,
    /// Without any unit or remark in brackets.
    pub name: String,
    /// What stands where a unit would, though it may be none that is known.
    pub label: Option<String>,
}

/// A name without its case, spaces and punctuation.
pub(crate) fn letters(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

impl Header {
    /// From "Thickness (mm)", "t [min]", "Temp, °C (sensor 1)", "x / mm" or "depth in cm".
    pub(crate) fn parse(cell: &str) -> Self {
        let text = cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let bare = text.trim_start_matches(['#', '%']).trim();
        let opening = bare.find(['(', '[', '{']).unwrap_or(bare.len());
        let outside = &bare[..opening];

        // Each is where the name would end, and what the unit would be.
        let mut candidates = Vec::new();
        for separator in [",", "/", " in ", " °"] {
            if let Some(end) = outside.find(separator) {
                let start = end + separator.trim_end_matches('°').len();
                candidates.extend([(end, &bare[start..]), (end, &outside[start..])]);
            }
        }
        let brackets = bracketed(bare);
        candidates.extend(brackets.iter().map(|&inside| (opening, inside)));

        let known = candidates.into_iter().find(|(_, label)| Unit::parse(label).is_some());
        let (end, label) = match known {
            Some((end, label)) => (end, Some(label)),
            None => (opening, brackets.first().copied()),
        };
        let label = label.map(str::trim).filter(|label| is_label(label)).map(str::to_owned);
        Self { name: bare[..end].trim().to_owned(), label, text }
    }

    /// The same, with the cell below it in a row of units.
    pub(crate) fn above(self, cell: &str) -> Self {
        let label = unbracketed(cell);
        if is_label(label) { Self { label: Some(label.to_owned()), ..self } } else { self }
    }

    /// Whether a cell could stand in a row of units.
    pub(crate) fn is_unit(cell: &str) -> bool {
        unbracketed(cell) != cell || !is_label(cell) || Unit::parse(cell).is_some()
    }

    /// The unit that it states. Where the dimension is known, "MM" and "w/mk" can be put right.
    pub(crate) fn unit(&self, dimension: Dimension) -> Option<Unit> {
        let label = self.label.as_deref()?;
        let exact = Unit::parse(label);
        let is_known = !matches!(dimension, Dimension::Mixed | Dimension::Value);
        let mended = Unit::parse(&in_usual_case(label)).filter(|unit| is_known && dimension.suits(unit));
        exact.clone().filter(|unit| dimension.suits(unit)).or(mended).or(exact)
    }

    /// The same, read as a name that ends in a unit of `dimension`, as "time_h", "hours" and "depth mm" do.
    /// That is safe only where the dimension is known: `T_min` is no time.
    pub(crate) fn ending_in(&self, dimension: Dimension) -> Option<Self> {
        let with = |name: &str, label: &str| {
            let label = label.replace('_', " ");
            Unit::parse(&label).filter(|unit| dimension.suits(unit))?;
            Some(Self { text: self.text.clone(), name: name.to_owned(), label: Some(label) })
        };
        // In "hour of day" it is the first word. A lone `d` or `y` is a name.
        let first_word = self.name.split(WORD_BREAKS).next().unwrap_or_default();
        let leading =
            with("", first_word).filter(|_| first_word.len() > 1 || self.name == "h" || self.name == "s");
        let mut breaks = self.name.match_indices(WORD_BREAKS).map(|(index, _)| index);
        leading.or_else(|| breaks.find_map(|index| with(&self.name[..index], &self.name[index + 1..])))
    }

    /// The unit that it states in either way.
    pub(crate) fn unit_or_ending(&self, dimension: Dimension) -> Option<Unit> {
        self.unit(dimension).or_else(|| self.ending_in(dimension)?.unit(dimension))
    }
}

/// Lower case but for watts, joules and kelvins. Mega and milli cannot be told apart, so those are left.
fn in_usual_case(label: &str) -> String {
    let lower = label.to_lowercase();
    if lower.contains("mj") || lower.contains("mw") {
        return label.to_owned();
    }
    lower.replace('w', "W").replace('j', "J").replace('k', "K")
}

/// A dash or a 1 says that there is no unit.
fn is_label(text: &str) -> bool {
    !["", "-", "–", "—", "1"].contains(&text)
}

fn unbracketed(cell: &str) -> &str {
    match bracketed(cell)[..] {
        [inside] if inside.len() + 2 == cell.len() => inside.trim(),
        _ => cell,
    }
}

/// What stands inside each outermost pair of brackets.
fn bracketed(text: &str) -> Vec<&str> {
    let mut groups = Vec::new();
    let mut depth = 0_usize;
    let mut start = 0;
    for (index, character) in text.char_indices() {
        if "([{".contains(character) {
            if depth == 0 {
                start = index + 1;
            }
            depth += 1;
        } else if ")]}".contains(character) && depth > 0 {
            depth -= 1;
            if depth == 0 {
                groups.push(&text[start..index]);
            }
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_found_wherever_a_header_puts_it() {
        let headers = [
            ("Thickness (mm)", "Thickness", Some("mm")),
            ("# t [min]", "t", Some("min")),
            ("Conductivity [W/(m K)]", "Conductivity", Some("W/(m K)")),
            ("Conductivity, W/(m K)", "Conductivity", Some("W/(m K)")),
            ("Temp, °C (LGR S/N: 1)", "Temp", Some("°C")),
            ("Soil (10 cm) (°F)", "Soil", Some("°F")),
            ("x / mm", "x", Some("mm")),
            ("depth in cm", "depth", Some("cm")),
            ("Air °C", "Air", Some("°C")),
            ("partition [-]", "partition", None),
            ("thickness (furlongs)", "thickness", Some("furlongs")),
            ("Date/Time", "Date/Time", None),
            ("T_min", "T_min", None),
        ];
        for (text, name, label) in headers {
            let header = Header::parse(text);
            assert_eq!((header.name.as_str(), header.label.as_deref()), (name, label));
        }
    }
}
