//! The log of what is wrong with an experiment. Reading goes on after a mistake, so that all show at once.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::input::Remark;

/// More remarks of one kind than this are counted but not shown. Chosen: a screen or two.
const MAX_SHOWN: usize = 40;
/// A remark that comes more often than this is shown once, with a count. Chosen: two are no longer than that.
const MOST_REPEATS: usize = 2;

/// Proof that a mistake is in the log, since only the log can make one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reported(());

/// A value, unless a mistake in it has been reported. A value that may be absent is a `Checked<Option<T>>`.
///
/// Read all the parts of a thing first, and apply `?` to them afterwards: then no mistake hides another.
pub(super) type Checked<T> = Result<T, Reported>;

/// Collects values without stopping at the first failure, so that every mistake is logged.
pub(super) fn all<T>(values: impl Iterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let outcomes: Vec<Checked<T>> = values.collect();
    outcomes.into_iter().collect()
}

/// Borrows the value inside, or passes the failure on.
pub(super) fn borrowed<T>(checked: &Checked<T>) -> Checked<&T> {
    checked.as_ref().map_err(|&reported| reported)
}

#[derive(Debug, Default)]
pub(super) struct Log {
    mistakes: RefCell<Vec<Remark>>,
    notes: RefCell<Vec<Remark>>,
}

impl Log {
    pub(super) fn report(&self, mistake: Remark) -> Reported {
        self.mistakes.borrow_mut().push(mistake);
        Reported(())
    }

    pub(super) fn note(&self, note: Remark) {
        self.notes.borrow_mut().push(note);
    }

    /// Fails if any mistake has been reported so far.
    pub(super) fn check_clean(&self) -> Checked<()> {
        if self.mistakes.borrow().is_empty() { Ok(()) } else { Err(Reported(())) }
    }

    pub(super) fn take_mistakes(&self) -> Vec<Remark> {
        tidied(self.mistakes.take())
    }

    pub(super) fn take_notes(&self) -> Vec<Remark> {
        tidied(self.notes.take())
    }
}

/// In the order of their lines, each once, and not too many.
fn tidied(mut remarks: Vec<Remark>) -> Vec<Remark> {
    remarks.sort();
    remarks.dedup();
    let mut remarks = with_repeats_counted(remarks);
    if remarks.len() > MAX_SHOWN {
        let hidden = remarks.split_off(MAX_SHOWN);
        let mut rest = hidden[0].saying(format!("and {} more", hidden.len()));
        rest.line = 0;
        rest.excerpt.clear();
        remarks.push(rest);
    }
    remarks
}

/// Of remarks that differ only in their lines and their numbers, the first stands for all.
fn with_repeats_counted(remarks: Vec<Remark>) -> Vec<Remark> {
    let mut kinds: BTreeMap<(String, String), Vec<Remark>> = BTreeMap::new();
    for remark in remarks {
        kinds.entry((remark.file.clone(), remark.wording())).or_default().push(remark);
    }
    let mut kept = Vec::new();
    for alike in kinds.into_values() {
        match &alike[..] {
            [first, .., last] if alike.len() > MOST_REPEATS && first.line < last.line => {
                let more = alike.len() - 1;
                kept.push(first.saying(format!(
                    "{} (and {more} more like it, up to line {})",
                    first.message, last.line
                )));
            }
            _ => kept.extend(alike),
        }
    }
    kept.sort();
    kept
}
