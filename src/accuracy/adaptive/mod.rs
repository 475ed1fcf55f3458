//! For a request that names no scheme, mesh or step: a mesh and steps that follow the solution.
//!
//! A pass solves the problem on nested graded meshes at once, and extrapolates to fourth order. Its
//! errors in space and in time are measured apart, and they and the solution's curvature set the next
//! pass's mesh and step tolerance. docs/method.md gives the whole method.

mod blur;
mod breakdown;
mod budget;
mod control;
mod evolution;
mod extrapolation;
mod follower;
mod job;
mod march;
mod monitor;
mod pass;
mod record;
mod script;
mod search;
mod sharpen;
mod size;
mod spacing;

pub(crate) use script::Script;
pub(super) use search::{Course, course, scripted, search};
pub(super) use sharpen::Refinement;
