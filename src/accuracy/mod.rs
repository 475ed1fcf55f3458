//! Answers to a stated accuracy: chooses the scheme, mesh and steps, and measures the error.
//!
//! The error is measured against the exact solution where one can be had, and is otherwise estimated
//! from a run on a finer mesh with shorter steps. See the [crate example](crate).

// What is asked, and what is given back.
mod answer;
mod observable;
mod request;
mod warning;

// The choice of mesh and steps.
mod control;
mod meshing;
mod search;
mod steps;
mod timeline;

// Runs, and their errors.
mod diagnosis;
mod reference;
mod runner;
mod scales;
mod sharpen;
mod switching;
mod trial;

pub use answer::{AccuracyError, Answer, Reading, Snapshot};
pub(crate) use observable::{Bounded, Observable, Question, Sizes};
pub(crate) use reference::refined_profile;
pub use request::Request;
pub(crate) use scales::LEAST_FLUX_SCALE;
pub use search::solve;
pub(crate) use sharpen::Refinement;
pub(crate) use timeline::Timeline;
pub(crate) use trial::{ESTIMATE_MARGIN, REFINEMENT_GAIN};
pub use warning::Warning;
