//! The studies, one to a file: each splits into independent runs that give typed rows.

mod convergence;
mod description;
mod growth;
mod history;
mod plan;
mod resample;
mod solution;
mod stability;
mod task;

pub(crate) use history::WIDE_SPAN;
pub(crate) use plan::{Plan, run_all};
pub(crate) use resample::resample;
