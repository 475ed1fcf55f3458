//! The template engine: built-in templates and their overrides, escaping by file type, and filters.

mod error;
mod filters;
mod language;
mod source;
pub(super) mod tags;

use std::collections::BTreeMap;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, UndefinedBehavior};

pub(super) use error::{failure, remark};
use filters::{add_filters, formatted};
pub(super) use language::Language;
pub(super) use source::prepared;

use crate::batch::builtin;
use crate::input::{Bytes, Remark, decode};

/// Empirical: instructions for one rendering. Far above real use, yet an endless loop stops in seconds.
const FUEL: u64 = 20_000_000;
/// The template of the sections that no notebook speaks of. It is written as a notebook is.
pub(super) const STANDARD: &str = "standard.md";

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
        let text = formatted(value, Language::of(state.name()));
        Ok(output.write_str(&text)?)
    });
    add_filters(&mut environment);

    let overrides = overrides.clone();
    environment.set_loader(move |name| load(name, &overrides));
    Ok(environment)
}

/// The same environment with the built-in standard section, if its own was written before there were variants.
pub(super) fn with_current_standard(environment: &Environment<'static>) -> Option<Environment<'static>> {
    if environment.get_template(STANDARD).ok()?.source().contains("variants") {
        return None;
    }
    let mut current = environment.clone();
    current.add_template_owned(STANDARD, load(STANDARD, &BTreeMap::new()).ok()??).ok()?;
    Some(current)
}

/// A template's source: the user's if there is one, or else the built-in one.
fn load(name: &str, overrides: &BTreeMap<String, Bytes>) -> Result<Option<String>, Error> {
    let source = if let Some(bytes) = overrides.get(name) {
        decode(bytes).map_err(|fault| failure(format!("{name}: {fault}")))?
    } else if let Some(&(_, text)) = builtin::TEMPLATES.iter().find(|&&(own, _)| own == name) {
        text.to_owned()
    } else {
        return Ok(None);
    };
    if name == STANDARD { Ok(Some(prepared(&source))) } else { Ok(Some(source)) }
}
