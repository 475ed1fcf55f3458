//! Answers to a stated accuracy: chooses the scheme, mesh and steps, and measures the error.
//!
//! The error is measured against the exact solution where one can be had, and is otherwise estimated
//! from a run on a finer mesh with shorter steps. See the [crate example](crate).

// What is asked, and what is given back.
mod answer;
mod observable;
mod progress;
mod request;
mod warning;

// What a search uses.
mod features;
mod instants;
mod misfit;
mod scales;
mod timeline;

// The search.
mod adaptive;
mod planned;

pub use answer::{AccuracyError, Answer, Reading, Snapshot};
pub(crate) use observable::{Bounded, Observable, Question, Sizes};
pub(crate) use planned::Refinement;
pub(crate) use planned::refined_profile;
pub use planned::solve;
pub(crate) use planned::{ESTIMATE_MARGIN, REFINEMENT_GAIN};
pub use request::Request;
pub(crate) use scales::LEAST_FLUX_SCALE;
pub(crate) use timeline::Timeline;
pub use warning::Warning;
