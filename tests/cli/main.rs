//! The binary, run as its users run it. One test binary, so that Polars is linked once.

#![expect(clippy::disallowed_methods, reason = "the system's maths library is an independent reference")]

mod archive;
mod bad_input;
mod cases;
mod claims;
mod diff;
mod driver;
mod files;
mod getting_started;
mod interruptions;
mod paper;
mod platforms;
mod released;
mod report;
mod solution;
mod text;
mod verify;
