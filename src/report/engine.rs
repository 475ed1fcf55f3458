//! The template engine: built-in templates and their overrides, escaping by file type, and filters.

use std::collections::BTreeMap;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Kwargs, StringInput, ValueKind};
use minijinja::{AutoEscape, Environment, Error, State, UndefinedBehavior, Value, filters};

use super::notebook::prepared;
use crate::batch::builtin;
use crate::input::{Bytes, Remark, Source, decode};
use crate::markup::number::{MISSING, Notation};
use crate::markup::{
    escape_latex, escape_markdown, escape_xml, to_github_line, to_html, to_latex, to_plain, to_tex,
};
use crate::text::significant;

/// Instructions that one rendering may take: far above real use, yet an endless loop stops in seconds.
const FUEL: u64 = 20_000_000;
/// The significant digits of a number that has not been filtered.
const USUAL_DIGITS: usize = 5;
/// A number with more digits than this is a computed one, and no one's name for anything.
const LONG_DIGITS: usize = 9;
/// The filter that each operand of `~` in a notebook passes through.
pub(super) const JOINED_FILTER: &str = "joined";
/// The template of the sections that no notebook speaks of. It is written as a notebook is.
pub(super) const STANDARD: &str = "standard.md";

/// The language of a template's output, by the ending of its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Language {
    Html,
    Markdown,
    Latex,
}

impl Language {
    fn of(name: &str) -> Self {
        match name.rsplit('.').next() {
            Some("md") => Self::Markdown,
            Some("tex") => Self::Latex,
            _ => Self::Html,
        }
    }

    pub(super) fn extension(self) -> &'static str {
        ["html", "md", "tex"][self as usize]
    }

    fn escape(self, text: &str) -> String {
        [escape_xml, escape_markdown, escape_latex][self as usize](text)
    }

    /// One line of Markdown in this language.
    fn convert(self, markdown: &str) -> String {
        let line = markdown.trim().replace('\n', " ");
        match self {
            Self::Html => {
                let html = to_html(&line);
                html.strip_prefix("<p>")
                    .and_then(|html| html.strip_suffix("</p>\n"))
                    .unwrap_or(&html)
                    .to_owned()
            }
            Self::Markdown => to_github_line(&line),
            Self::Latex => to_latex(&line),
        }
    }
}

pub(super) fn environment(overrides: &BTreeMap<String, Bytes>) -> Result<Environment<'static>, Remark> {
    let mut environment = Environment::new();
    let syntax =
        SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
    environment.set_syntax(syntax.map_err(|error| remark(&error))?);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_debug(true);
    environment.set_fuel(Some(FUEL));
    // The formatter does the escaping. This only makes the output of macros count as safe.
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|output, state, value| {
        let text = match value.as_str() {
            Some(text) if value.is_safe() => text.to_owned(),
            _ if value.is_none() => MISSING.to_owned(),
            _ => Language::of(state.name()).escape(&shown(value)),
        };
        Ok(output.write_str(&text)?)
    });

    for (name, notation) in [
        ("sig", Notation::Significant as fn(usize) -> Notation),
        ("sci", Notation::Scientific),
        ("fixed", Notation::Fixed),
    ] {
        environment.add_filter(name, move |value: Option<f64>, digits: usize| {
            notation(digits).write(value.unwrap_or(f64::NAN))
        });
    }
    environment.add_filter("join", join);
    environment.add_filter("string", |state: &State, value: &Value| {
        filters::string(state, &with_numbers_shown(value))
    });
    environment.add_filter(JOINED_FILTER, |value: Value| {
        // A short number may be part of a name or an id, which must stay as it is.
        let is_long = as_float(&value)
            .is_some_and(|number| significant(number, LONG_DIGITS) != significant(number, 17));
        if is_long { with_numbers_shown(&value) } else { value }
    });
    environment.add_filter("rich", |state: &State, markdown: &str| {
        Value::from_safe_string(Language::of(state.name()).convert(markdown))
    });
    environment.add_filter("plain", to_plain);
    environment.add_filter("tex", |number: &str| Value::from_safe_string(to_tex(number)));

    let overrides = overrides.clone();
    environment.set_loader(move |name| {
        let source = match overrides.get(name) {
            Some(bytes) => Some(decode(bytes).map_err(|fault| failure(format!("{name}: {fault}")))?),
            None => builtin::TEMPLATES
                .iter()
                .find(|template| template.0 == name)
                .map(|template| template.1.to_owned()),
        };
        Ok(if name == STANDARD { source.as_deref().map(prepared) } else { source })
    });
    Ok(environment)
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
    let items: Vec<Value> =
        if is_list { value.try_iter().into_iter().flatten().collect() } else { Vec::new() };
    if !items.iter().any(|item| as_float(item).is_some()) {
        return value.to_string();
    }
    let texts: Vec<String> = items.iter().map(shown).collect();
    format!("[{}]", texts.join(", "))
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

pub(super) fn failure(message: impl ToString) -> Error {
    Error::new(minijinja::ErrorKind::InvalidOperation, message.to_string())
}

/// A template's error, at its innermost place.
pub(super) fn remark(error: &Error) -> Remark {
    let causes =
        std::iter::successors(Some(error), |&error| std::error::Error::source(error)?.downcast_ref());
    let error = causes.filter(|cause| cause.name().is_some()).last().unwrap_or(error);
    let source = Source::new(
        error.name().unwrap_or("templates"),
        error.template_source().unwrap_or_default().to_owned(),
    );
    let culprit = error
        .range()
        .and_then(|range| source.text.get(range))
        .map(|text| format!(" `{text}`"))
        .unwrap_or_default();
    let message = match (error.kind(), error.detail()) {
        (minijinja::ErrorKind::InvalidOperation, Some(detail)) => detail.to_owned(),
        (kind @ minijinja::ErrorKind::OutOfFuel, _) => {
            format!("{kind}: a loop here runs too long; shorten it")
        }
        (kind, Some(detail)) => format!("{kind}: {detail}"),
        (kind, None) => format!("{kind}{culprit}"),
    };
    source.remark(error.line().unwrap_or(0), message)
}
