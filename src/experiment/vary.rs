//! The `[vary]` table: which parameters take several values, and every combination of those.

use std::collections::HashSet;

use super::fields::{Entry, Fields};
use super::log::{Checked, all};
use super::range::Kind;
use crate::formula::Parameters;
use crate::input::Value;
use crate::limits::MAX_VARIANTS;
use crate::numeric::{max_abs, suits_log_scale};
use crate::problem::Sign;
use crate::table::Cell;
use crate::text::{EXACT_DIGITS, brief, significant, unknown};
use crate::units::{Dimension, Shown, Unit};

const VALUES: Kind = Kind { dimension: Dimension::Mixed, sign: Sign::Any, most: MAX_VARIANTS };
/// Empirical: the significant digits of a value in words, unless more are needed to tell two apart.
const LEAST_DIGITS: usize = 4;

/// A parameter that takes several values.
#[derive(Debug)]
pub(crate) struct Varied {
    pub name: String,
    /// In the model's units, and in the order given.
    pub values: Vec<f64>,
    /// The unit to show them in.
    pub shown: Shown,
    /// Enough significant digits to tell them apart.
    pub digits: usize,
}

impl Varied {
    pub(crate) fn is_logarithmic(&self) -> bool {
        self.values.iter().all(|&value| value > 0.0) && suits_log_scale(&self.values)
    }

    /// "L = 50 µm".
    fn in_words(&self, value: f64) -> String {
        let number = significant(self.shown.factor.apply(value), self.digits);
        format!("{} = {number} {}", self.name, self.shown.symbol).trim_end().to_owned()
    }
}

/// The varied parameters, of which the first varies slowest. Variants count from 1.
#[derive(Debug, Default)]
pub(crate) struct Variation(pub Vec<Varied>);

impl Variation {
    pub(super) fn read(root: Fields) -> Checked<Self> {
        let Some(table) = root.get("vary") else { return Ok(Self::default()) };
        let varied = all(table.entries()?.map(varied))?;
        let count: f64 = varied.iter().map(|parameter| parameter.values.len() as f64).product();
        if count > MAX_VARIANTS as f64 {
            let message =
                format!("{} variants are beyond the limit of {MAX_VARIANTS}; use fewer values", brief(count));
            return Err(table.report(message));
        }
        Ok(Self(varied))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|parameter| parameter.values.len()).product()
    }

    /// Each parameter with its value in a variant.
    pub(crate) fn values(&self, number: usize) -> impl Iterator<Item = (&Varied, f64)> {
        let mut stride = self.count();
        self.0.iter().map(move |parameter| {
            stride /= parameter.values.len();
            (parameter, parameter.values[(number - 1) / stride % parameter.values.len()])
        })
    }

    pub(super) fn overrides(&self, number: usize) -> Parameters {
        self.values(number).map(|(parameter, value)| (parameter.name.clone(), value)).collect()
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|parameter| parameter.name == name)
    }

    /// The variants in which the parameter at this position has `value`, to within rounding.
    pub(crate) fn with_value(&self, position: usize, value: f64) -> Result<Vec<usize>, String> {
        let has_it = |&number: &usize| {
            self.values(number)
                .nth(position)
                .is_some_and(|(_, own)| Cell::Number(own).matches(Cell::Number(value)))
        };
        let numbers: Vec<usize> = (1..=self.count()).filter(has_it).collect();
        if numbers.is_empty() {
            let Varied { name, values, .. } = &self.0[position];
            let nearest = values.iter().min_by(|a, b| (*a - value).abs().total_cmp(&(*b - value).abs()));
            let nearest = nearest.copied().unwrap_or(f64::NAN);
            return Err(format!("no variant has {name} = {}; the nearest is {nearest:e}", brief(value)));
        }
        Ok(numbers)
    }

    /// "L = 50 µm, k = 2".
    pub(crate) fn in_words(&self, number: usize) -> String {
        let parts: Vec<String> =
            self.values(number).map(|(parameter, value)| parameter.in_words(value)).collect();
        parts.join(", ")
    }
}

/// Fails unless the entry's key is a parameter, which alone can do `what`.
pub(super) fn check_is_parameter(entry: Entry, what: &str) -> Checked<()> {
    let parameters = &entry.context.vocabulary.parameters;
    let name = entry.key;
    if parameters.contains_key(name) {
        Ok(())
    } else if parameters.is_empty() {
        Err(entry.report(format!("only a parameter can {what}; give `{name}` a value in [parameters]")))
    } else {
        Err(entry.report(unknown("parameter", name, parameters.keys().map(String::as_str))))
    }
}

/// The unit of the parameter that an entry gives values for, or else of the first of them. All must be alike.
pub(super) fn common_unit(entry: Entry) -> Checked<Option<Unit>> {
    let name = entry.key;
    let mut units: Vec<Unit> =
        entry.context.vocabulary.parameter_units.get(name).into_iter().cloned().collect();
    collect_units(entry, &mut units);
    if let Some(other) = units.iter().find(|unit| !unit.is_like(&units[0])) {
        return Err(entry.report(format!("`{name}` cannot be in both {} and {}", units[0].text, other.text)));
    }
    Ok(units.into_iter().next())
}

fn varied(entry: Entry) -> Checked<Varied> {
    check_is_parameter(entry, "vary")?;
    let values = entry.numbers(VALUES)?;
    let shown = match common_unit(entry)? {
        Some(unit) => entry.context.vocabulary.units.for_parameter(&unit, max_abs(values.iter().copied())),
        None => Shown::label(""),
    };
    let tell_apart = |&digits: &usize| {
        let texts: HashSet<String> =
            values.iter().map(|&value| significant(shown.factor.apply(value), digits)).collect();
        texts.len() == values.len()
    };
    let digits = (LEAST_DIGITS..EXACT_DIGITS).find(tell_apart).unwrap_or(EXACT_DIGITS);
    Ok(Varied { name: entry.key.to_owned(), values, shown, digits })
}

/// Adds the unit of every number in a list or a range.
fn collect_units(entry: Entry, units: &mut Vec<Unit>) {
    match entry.item.value {
        Value::List(_) => entry.items().for_each(|item| collect_units(item, units)),
        Value::Table(_) => entry.entries().into_iter().flatten().for_each(|part| collect_units(part, units)),
        _ => units.extend(entry.expression(Dimension::Mixed).unit(entry.context.scope())),
    }
}
