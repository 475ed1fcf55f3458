//! What a run may and may not do.

use super::error::SolveError;
use crate::limits::DEFAULT_MAX_WORK;

/// How the iterates are computed. Both engines give the same ones, to rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Skip the steps with a contour integral where a test shows that valid, and step elsewhere.
    #[default]
    Auto,
    /// Take every step.
    Step,
}

/// Settings of a run. Start from the default and change the fields you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How the iterates are computed.
    pub engine: Engine,
    /// Run forward Euler even beyond its stability limit.
    pub allow_unstable: bool,
    /// The most node-steps of literal stepping to accept; may be infinite.
    pub max_work: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { engine: Engine::Auto, allow_unstable: false, max_work: DEFAULT_MAX_WORK }
    }
}

impl Options {
    pub(crate) fn check_work(self, work: f64) -> Result<(), SolveError> {
        if work <= self.max_work {
            Ok(())
        } else {
            Err(SolveError::TooMuchWork { work, limit: self.max_work })
        }
    }
}
