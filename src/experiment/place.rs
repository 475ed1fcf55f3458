//! Places in a file that outlive its reading, for mistakes that show only with other parameters.

use std::sync::Arc;

use super::log::{Log, Reported};
use crate::input::{Remark, Source};

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub source: Arc<Source>,
    /// Counted from 1; 0 stands for the whole file.
    pub number: usize,
}

impl Line {
    pub(super) fn remark(&self, message: impl ToString) -> Remark {
        self.source.remark(self.number, message)
    }

    pub(super) fn report(&self, log: &Log, message: impl ToString) -> Reported {
        log.report(self.remark(message))
    }
}

/// Where a table of keys begins.
#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub line: Line,
    pub unknown_key: Option<Reported>,
}

impl Heading {
    /// Reports the want of a key, unless an unknown key may be its misspelling.
    pub(super) fn lacks(&self, log: &Log, message: impl ToString) -> Reported {
        match self.unknown_key {
            Some(reported) => reported,
            None => self.line.report(log, message),
        }
    }
}
