//! Answers to a stated accuracy: chooses whatever is not given of the scheme, mesh and steps, and measures the error.
//!
//! The error is measured against the exact solution where one can be had, and is otherwise estimated
//! from runs on other meshes and with other steps. See the [crate example](crate).

// What is asked, and what is given back.
mod answer;
mod observable;
mod progress;
mod request;
mod warning;

// What both searches use.
mod features;
mod instants;
mod misfit;
mod scales;
mod timeline;

// The two searches, and the choice between them.
mod adaptive;
mod gauging;
mod planned;
mod solve;
mod steady;

pub use answer::{AccuracyError, Answer, Reading, Snapshot};
pub(crate) use answer::{ESTIMATE_MARGIN, Glance};
pub(crate) use gauging::{Gauged, Gauging, Method};
pub(crate) use misfit::{CONTENT_ALLOWANCE, FLUX_ALLOWANCE};
pub(crate) use observable::{Observable, Question, Sizes};
pub(crate) use planned::{REFINEMENT_GAIN, refined_profile};
pub(crate) use progress::Progress;
pub(crate) use request::MAX_HISTORY_PROBES;
pub use request::Request;
pub(crate) use scales::{LEAST_CONTENT_SCALE, LEAST_FLUX_SCALE};
pub use solve::solve;
pub(crate) use solve::{history, refinements};
pub(crate) use steady::at_rest;
pub use steady::from_steady;
pub(crate) use timeline::Timeline;
pub use warning::Warning;
