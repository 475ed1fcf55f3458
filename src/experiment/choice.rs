//! Names that pick one of a few things, whatever their case and the separator between their words.

use crate::solver::Scheme;
use crate::text::unknown;
use crate::units::letters;

/// The one of `choices` whose `name` is `given`. `what` is their kind, for the message.
pub(super) fn choose<T: Copy>(
    what: &str,
    given: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, String> {
    let wanted = letters(given);
    for &choice in choices {
        if letters(name(choice)) == wanted {
            return Ok(choice);
        }
    }
    Err(unknown(what, given, choices.iter().copied().map(name)))
}

pub(crate) fn scheme_named(name: &str) -> Result<Scheme, String> {
    choose("scheme", name, &Scheme::ALL, Scheme::name)
}
