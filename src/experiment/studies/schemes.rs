//! The keys that name time-stepping schemes.

use crate::experiment::choice::scheme_named;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::Checked;
use crate::solver::Scheme;

pub(super) fn scheme(entry: Entry) -> Checked<Scheme> {
    entry.accept(scheme_named(entry.text()?))
}

/// Those that `schemes` lists, or else all.
pub(super) fn schemes(study: Fields) -> Checked<Vec<Scheme>> {
    study.read_or("schemes", Scheme::ALL.to_vec(), |list| list.distinct(scheme))
}
