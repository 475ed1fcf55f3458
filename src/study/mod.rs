//! The studies, one to a file: each splits into independent runs that give typed rows.

mod convergence;
mod description;
mod growth;
mod measured;
mod plan;
mod solution;
mod stability;
mod task;

pub(crate) use measured::fit_all;
pub(crate) use plan::{Plan, run_all};
pub(crate) use solution::{Grid, on_grid, resample, sharpened};
pub(crate) use task::{Outcome, Solved};
