//! Errors into and out of the template engine.

use minijinja::{Error, ErrorKind};

use crate::input::{Remark, Source};

pub(in crate::report) fn failure(message: impl ToString) -> Error {
    Error::new(ErrorKind::InvalidOperation, message.to_string())
}

/// A template's error, at its innermost place.
pub(in crate::report) fn remark(error: &Error) -> Remark {
    let error = innermost(error);
    let name = error.name().unwrap_or("templates");
    let source = Source::new(name, error.template_source().unwrap_or_default().to_owned());
    let culprit = error.range().and_then(|range| source.text.get(range));
    let message = match (error.kind(), error.detail()) {
        (ErrorKind::InvalidOperation, Some(detail)) => detail.to_owned(),
        (kind @ ErrorKind::OutOfFuel, _) => format!("{kind}: a loop here runs too long; shorten it"),
        (kind, Some(detail)) => format!("{kind}: {detail}"),
        (kind, None) => match culprit {
            Some(culprit) => format!("{kind} `{culprit}`"),
            None => kind.to_string(),
        },
    };
    source.remark(error.line().unwrap_or(0), message)
}

/// The deepest cause that names a template, or else the error itself.
fn innermost(error: &Error) -> &Error {
    let mut found = error;
    let mut current = error;
    while let Some(cause) = std::error::Error::source(current)
        && let Some(cause) = cause.downcast_ref::<Error>()
    {
        if cause.name().is_some() {
            found = cause;
        }
        current = cause;
    }
    found
}
