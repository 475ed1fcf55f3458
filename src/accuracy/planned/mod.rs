//! Even meshes, as in the paper, and steps planned beforehand.
//!
//! What is named is used as it is, and the rest is refined until the tolerance is met.

mod control;
mod diagnosis;
mod meshing;
mod reference;
mod runner;
mod search;
mod sharpen;
mod steps;
mod switching;
mod trial;

pub(crate) use reference::refined_profile;
pub use search::solve;
pub(crate) use sharpen::Refinement;
pub(crate) use trial::{ESTIMATE_MARGIN, REFINEMENT_GAIN};
