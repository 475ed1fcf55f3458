//! Reference solutions, which share no discretisation with the solver.
//!
//! [`Exact`] inverts the layered Laplace transform, and serves every linear problem whose ends and
//! properties are constant and whose sources depend on `x` at most. [`Expansion`] is the paper's eigenfunction
//! series, an independent check on it.
//!
//! ```
//! use mlfv_report::exact::Exact;
//! use mlfv_report::problem::{End, Layer, Problem};
//!
//! let membrane = Problem::builder()
//!     .layer(Layer::new(3.0, 0.5))
//!     .left(End::value(1.0))
//!     .right(End::value(0.0))
//!     .build()?;
//! let steady = Exact::new(&membrane)?.steady()?;
//! assert!((steady.lag_time.unwrap() - 3.0).abs() < 1e-12); // L² / 6D
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod common;

// The Laplace transform, from one stretch up to the solution in time.
mod element;
mod grid;
mod inflow;
mod laplace;
mod series;
mod shell;
mod steady;
mod stretch;
mod transform;
mod waves;

// The same over whole decades of time.
mod dial;
mod hyperbola;
mod track;

// The eigenfunction expansion.
mod expansion;
mod modes;

pub(crate) use common::{ACCURACY, initial_content, initial_content_of, integrate, opening_readings};
pub use expansion::Expansion;
pub use laplace::Exact;
pub use steady::Steady;
