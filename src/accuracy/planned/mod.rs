//! For a request that names a scheme, a mesh or a step: the paper's even meshes, and steps planned beforehand.
//!
//! What is named is used as it is, and the rest is refined until the tolerance is met.

mod control;
mod diagnosis;
mod guide;
mod meshing;
mod reference;
mod runner;
mod search;
mod sharpen;
mod steps;
mod switching;
mod trial;

pub(crate) use reference::refined_profile;
pub(super) use search::search;
pub(super) use sharpen::Refinement;
pub(crate) use trial::REFINEMENT_GAIN;
