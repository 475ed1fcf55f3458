//! The solution between its rows: gauges as curves in time, and what formulas of them do.
//!
//! The exact solution and the solver both hand a [`Recorder`] one piece of time after another, with a
//! polynomial and its error for each gauge. All that follows is the same for both.

// Recording.
mod peaks;
mod pieces;
mod recorder;

// Formulas over what was recorded.
mod event;
mod extremes;
mod mean;
mod signal;
mod summary;

pub(crate) use event::{Event, first_time};
pub(crate) use extremes::Extreme;
pub(crate) use peaks::Peak;
pub(crate) use pieces::{Pieces, Stretch};
pub(crate) use recorder::{Moment, Recorder, Track, Watch};
pub(crate) use signal::Signal;
pub(crate) use summary::{Summary, VAGUE};
