//! How a command ended.

use std::process::ExitCode;

use anyhow::Result;

use super::console;

/// The worst of several is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Success,
    Disagreement,
    Failure,
}

impl Status {
    pub(super) fn exit_code(self) -> ExitCode {
        match self {
            Self::Success => ExitCode::from(0),
            Self::Disagreement => ExitCode::from(1),
            Self::Failure => ExitCode::from(2),
        }
    }
}

/// Shows an error, and gives the status either way.
pub(super) fn settle(outcome: Result<Status>) -> Status {
    match outcome {
        Ok(status) => status,
        Err(error) => {
            console::alert("error", format_args!("{error:#}"));
            Status::Failure
        }
    }
}
