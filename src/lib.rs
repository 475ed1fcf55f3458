//! One-dimensional diffusion through layered materials, by the finite volume schemes of March and
//! Carr, *Finite volume schemes for multilayer diffusion*.
//!
//! Describe a [`problem`], then ask [`accuracy`] for an answer with its error stated:
//!
//! ```
//! use mlfv_report::accuracy::{Request, solve};
//! use mlfv_report::problem::{End, Interface, Layer, Problem};
//!
//! let problem = Problem::builder()
//!     .layer(Layer::new(0.5, 1.0))
//!     .interface(Interface::PERFECT.transfer(0.5))
//!     .layer(Layer::new(0.5, 0.1))
//!     .left(End::value(1.0))
//!     .right(End::flux(0.0))
//!     .build()?;
//! let mut request = Request::at([0.2]);
//! request.probes = vec![0.25];
//! let answer = solve(&problem, &request)?;
//! assert!(answer.error <= 1e-4);
//! println!("u = {}", answer.snapshots[0].computed.probes[0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`solver`] runs a mesh and a step of your own, [`exact`] gives reference solutions and steady
//! values, [`stability`] the step limits, and [`fit`] the parameters that suit measurements. None of these
//! does any I/O, and with `default-features = false` they build without Polars or any other part of the report.

// Some helpers of the core serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod accuracy;
pub mod exact;
pub mod fit;
pub mod formula;
pub mod problem;
pub mod solver;
pub mod stability;

#[cfg(feature = "cli")]
mod archive;
#[cfg(feature = "cli")]
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod dataset;
#[cfg(feature = "cli")]
mod experiment;
#[cfg(feature = "cli")]
mod figure;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod markup;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod results;
#[cfg(feature = "cli")]
mod study;
#[cfg(feature = "cli")]
mod table;
#[cfg(feature = "cli")]
mod units;

mod crowds;
mod limits;
mod numeric;
mod parallel;
mod quadrature;
mod quintic;
mod readings;
mod talbot;
mod text;
mod trace;
