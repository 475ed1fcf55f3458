//! The study tables, one to a file. Each is checked as far as it can be even if the problem has mistakes.

pub(super) mod convergence;
mod mesh;
mod schemes;
pub(super) mod solution;
pub(super) mod stability;
pub(super) mod sweep;
