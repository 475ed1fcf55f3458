//! The parameters that suit measurements best, by bounded least squares, with their uncertainty.
//!
//! ```
//! use mlfv_report::fit::{Measured, Parameter, fit};
//! use mlfv_report::problem::{End, Layer, Problem};
//! use mlfv_report::solver::Options;
//!
//! let uptake = [(10.0, 0.16), (30.0, 0.27), (60.0, 0.40), (120.0, 0.55), (240.0, 0.75), (480.0, 0.93)];
//! let found = fit(
//!     |values| {
//!         let film = Layer::new(1.0, values["D"]);
//!         Ok(Problem::builder().layer(film).left(End::value(1.0)).right(End::flux(0.0)).build()?)
//!     },
//!     &[Parameter::new("D", 1.0).at_least(1e-6)],
//!     &[Measured::output("content", uptake)],
//!     Options::default(),
//! )?;
//! let diffusivity = &found.estimates[0];
//! assert!((diffusivity.value - 2e-3).abs() < 2.0 * diffusivity.standard_error.unwrap());
//! assert!(found.doubts.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Look at [`Fit::doubts`] before trusting the numbers. The work is shared among rayon's threads, and the
//! result does not depend on how many there are. docs/method.md gives the method.

// What is asked, and what is given back.
mod doubt;
mod error;
mod measured;
mod outcome;
mod parameter;

// The sum of squares, and its linear model.
mod difference;
mod domain;
mod linear;
mod objective;
mod point;
mod statistics;
mod svd;
mod trial;

// The search for its least value.
mod descent;
mod refine;
mod search;
mod starts;
mod trust;

// What that value leaves uncertain.
mod appraisal;
mod band;
mod intervals;
mod profile;

mod library;

pub(crate) use band::Band;
pub use doubt::{Direction, Doubt};
pub use error::FitError;
pub use library::fit;
pub use measured::Measured;
pub(crate) use measured::Points;
pub use outcome::{Estimate, Fit, Residual};
pub use parameter::Parameter;
pub(crate) use search::{Found, Task};
pub(crate) use trial::{Observed, Trial};
