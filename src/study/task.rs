//! One run of a study, and what comes of it.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::accuracy::{Answer, Request};
use crate::input::Remark;
use crate::numeric::to_digits;
use crate::solver::{MAX_WORK_SETTING, SolveError};
use crate::table::Rows;

/// Empirical: what one node costs, in node-steps, in a contour integral, an exact solution or an eigenvalue.
pub(super) const NODE_WORK: f64 = 500.0;

/// What came of running an experiment, or part of one.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub rows: Rows,
    pub failures: Vec<Remark>,
    pub warnings: Vec<Remark>,
    pub solution: Option<Solved>,
}

/// What `[solution]` was asked and what it found, from which claims can have more digits.
#[derive(Debug)]
pub(crate) struct Solved {
    pub request: Request,
    pub answer: Answer,
    /// Whether the totals, the outputs and the events are those of the exact solution.
    pub is_followed_exactly: bool,
}

impl From<Rows> for Outcome {
    fn from(rows: Rows) -> Self {
        Self { rows, ..Self::default() }
    }
}

impl Outcome {
    pub(crate) fn append(&mut self, part: Self) {
        self.rows.append(part.rows);
        self.failures.extend(part.failures);
        self.warnings.extend(part.warnings);
        if part.solution.is_some() {
            self.solution = part.solution;
        }
    }
}

/// One run, which shares nothing with any other.
pub(super) struct Task<'a> {
    /// The study that it belongs to.
    pub place: &'a Remark,
    /// Node-steps of literal stepping, or their like, as far as they are known beforehand.
    pub work: f64,
    run: Box<dyn FnOnce() -> Result<Outcome, SolveError> + Send + 'a>,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        place: &'a Remark,
        work: f64,
        run: impl FnOnce() -> Result<Outcome, SolveError> + Send + 'a,
    ) -> Self {
        Self { place, work, run: Box::new(run) }
    }

    pub(super) fn finish(self) -> Outcome {
        let failure = match catch_unwind(AssertUnwindSafe(self.run)) {
            Ok(Ok(outcome)) => return outcome,
            Ok(Err(error)) => failure_at(self.place, error),
            Err(_) => self
                .place
                .saying("an internal error stopped this study; please report it with the experiment file"),
        };
        Outcome { failures: vec![failure], ..Outcome::default() }
    }
}

/// A message of the library's about the study at `place`, in the terms of the command line.
pub(super) fn failure_at(place: &Remark, error: impl Display) -> Remark {
    place.saying(error.to_string().replace(MAX_WORK_SETTING, "--max-work"))
}

/// The name of a reference in the tables.
pub(super) fn reference_name(is_estimate: bool) -> &'static str {
    if is_estimate { "estimate" } else { "exact" }
}

/// An error as the tables give it: rounded up to two digits, since more would mean nothing.
pub(super) fn stated(error: f64) -> f64 {
    /// Derived: rounding to two digits lowers a number by less than this factor.
    const HEADROOM: f64 = 1.05;
    if error.is_normal() { to_digits(HEADROOM * error, 2) } else { error }
}
