//! How templates write values, with and without a filter.

use minijinja::value::{Kwargs, StringInput, ValueKind};
use minijinja::{Environment, Error, State, Value, filters};

use super::language::Language;
use super::source::JOINED_FILTER;
use crate::markup::number::{MISSING, Notation, plus_or_minus};
use crate::markup::{to_plain, to_tex};
use crate::text::{EXACT_DIGITS, significant};

/// Empirical: the significant digits of a number that has not been filtered.
const USUAL_DIGITS: usize = 5;
/// Empirical: a number with more digits than this is a computed one, and no one's name for anything.
const LONG_DIGITS: usize = 9;

pub(super) fn add_filters(environment: &mut Environment) {
    add_notation(environment, "sig", Notation::Significant);
    add_notation(environment, "sci", Notation::Scientific);
    add_notation(environment, "fixed", Notation::Fixed);
    environment.add_filter("pm", |value: Option<f64>, uncertainty: Option<f64>| {
        plus_or_minus(value.unwrap_or(f64::NAN), uncertainty.unwrap_or(f64::NAN))
    });
    environment.add_filter("join", join);
    environment.add_filter("string", |state: &State, value: &Value| {
        filters::string(state, &with_numbers_shown(value))
    });
    environment.add_filter(JOINED_FILTER, joined);
    environment.add_filter("rich", |state: &State, markdown: &str| {
        Value::from_safe_string(Language::of(state.name()).convert(markdown))
    });
    environment.add_filter("plain", to_plain);
    environment.add_filter("tex", |number: &str| Value::from_safe_string(to_tex(number)));
}

fn add_notation(environment: &mut Environment, name: &'static str, notation: fn(usize) -> Notation) {
    environment.add_filter(name, move |value: Option<f64>, digits: usize| {
        notation(digits).write(value.unwrap_or(f64::NAN))
    });
}

/// What `{{ value }}` writes.
pub(super) fn formatted(value: &Value, language: Language) -> String {
    if value.is_safe()
        && let Some(text) = value.as_str()
    {
        text.to_owned()
    } else if value.is_none() {
        MISSING.to_owned()
    } else {
        language.escape(&shown(value))
    }
}

/// An operand of `~`. A short number may be part of a name or an id, which must stay as it is.
fn joined(value: Value) -> Value {
    if let Some(number) = as_float(&value)
        && significant(number, LONG_DIGITS) != significant(number, EXACT_DIGITS)
    {
        with_numbers_shown(&value)
    } else {
        value
    }
}

fn as_float(value: &Value) -> Option<f64> {
    if value.is_number() && !value.is_integer() { f64::try_from(value.clone()).ok() } else { None }
}

/// A value as text, with any fraction in it to the report's usual digits.
fn shown(value: &Value) -> String {
    if let Some(number) = as_float(value) {
        return Notation::Short(USUAL_DIGITS).write(number);
    }
    let is_list = matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable);
    if is_list && let Ok(items) = value.try_iter() {
        let items: Vec<Value> = items.collect();
        if items.iter().any(|item| as_float(item).is_some()) {
            let texts: Vec<String> = items.iter().map(shown).collect();
            return format!("[{}]", texts.join(", "));
        }
    }
    value.to_string()
}

/// The value itself if it is text already, which may be marked as safe.
fn with_numbers_shown(value: &Value) -> Value {
    if value.as_str().is_some() || value.is_undefined() { value.clone() } else { Value::from(shown(value)) }
}

/// minijinja's own `join`, which would write every digit of a number.
fn join(
    state: &mut State,
    list: &Value,
    joiner: Option<StringInput>,
    attribute: Option<&str>,
    options: Kwargs,
) -> Result<Value, Error> {
    let shown = |item: Value| if as_float(&item).is_some() { with_numbers_shown(&item) } else { item };
    let list = if list.is_undefined() { list.clone() } else { list.try_iter()?.map(shown).collect() };
    filters::join(state, &list, joiner, attribute, options)
}
