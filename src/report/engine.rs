//! The template engine: built-in templates and their overrides, escaping by file type, and filters.

use std::collections::BTreeMap;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, State, UndefinedBehavior, Value};

use crate::batch::builtin;
use crate::input::{Bytes, Remark, Source, decode};
use crate::markup::number::{MISSING, Notation, to_tex};
use crate::markup::{escape_latex, escape_markdown, escape_xml, to_github, to_html, to_latex, to_plain};

/// Instructions that one rendering may take: far above real use, yet an endless loop stops in seconds.
const FUEL: u64 = 20_000_000;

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
            Self::Markdown => to_github(&line),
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
            _ if value.is_number() && !value.is_integer() => {
                Language::of(state.name()).escape(&Notation::Short(5).write(f64::try_from(value.clone())?))
            }
            _ => Language::of(state.name()).escape(&value.to_string()),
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
        Ok(source)
    });
    Ok(environment)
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
        (kind, Some(detail)) => format!("{kind}: {detail}"),
        (kind, None) => format!("{kind}{culprit}"),
    };
    source.remark(error.line().unwrap_or(0), message)
}
