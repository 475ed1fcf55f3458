//! The binary, run as its users run it. One test binary, so that Polars is linked once.

#![expect(clippy::disallowed_methods, reason = "the system's maths library is an independent reference")]

mod archive;
mod bad_input;
mod cases;
mod chosen_tables;
mod claims;
mod diff;
mod driver;
mod files;
mod fit;
mod getting_started;
mod history;
mod interruptions;
mod layer_tables;
mod manuscript;
mod measured;
mod outputs;
mod paper;
mod physics;
mod pictures;
mod platforms;
mod plots;
mod released;
mod report;
mod series;
mod serve;
mod solution;
mod standard_report;
mod stated_errors;
mod text;
mod units;
mod variants;
mod verify;
mod weather;
mod workbooks;
