//! March and Carr's vertex-centred finite volume method, with its three time schemes.
//!
//! Use this module to run a mesh and a step of your own. To state a tolerance instead, see
//! [`accuracy`](crate::accuracy).
//!
//! ```
//! use mlfv_report::problem::{End, Layer, Problem};
//! use mlfv_report::solver::{Mesh, Options, Scheme, System};
//!
//! let problem = Problem::builder()
//!     .layer(Layer::new(1.0, 1.0))
//!     .left(End::value(1.0))
//!     .right(End::value(0.0))
//!     .build()?;
//! let system = System::new(&problem, &Mesh::uniform(&problem, 4)?)?;
//! let profiles = system.solve(Scheme::BackwardEuler, 1e-6, &[10.0], Options::default())?;
//! assert!((profiles[0].values[1] - 0.75).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// In space.
mod bands;
mod care;
mod cells;
mod conduction;
mod field;
mod form;
mod front;
mod grading;
mod matrices;
mod mesh;
mod operator;
mod profile;
mod reaction;
mod rows;
mod sampling;
mod skin;
mod source;
mod spectrum;
mod storage;
mod sweeps;
mod tables;
mod term;
mod tridiagonal;
mod validity;

// In time.
mod contour;
mod convoy;
mod crossing;
mod esdirk;
mod exponential;
mod full_newton;
mod holds;
mod integrator;
mod kernel;
mod lanes;
mod meter;
mod newton;
mod replay;
mod run;
mod schedule;
mod scheme;
mod settle;
mod stage_system;
mod stages;
mod stepper;
mod tableau;
mod theta;

mod error;
mod options;
mod system;

pub(crate) use care::Care;
pub(crate) use cells::{Cells, NodeCell};
pub(crate) use convoy::{Convoy, Meters, Profiles};
pub(crate) use error::MAX_WORK_SETTING;
pub use error::SolveError;
pub(crate) use front::{Front, fronts};
pub(crate) use matrices::CELL_PECLET;
pub use mesh::Mesh;
pub(crate) use mesh::{LayerMesh, Stencil, check_node_count};
pub(crate) use meter::{Shape, steady_readings};
pub(crate) use operator::Operator;
pub use options::{Engine, Options};
pub use profile::Profile;
pub(crate) use replay::{Stride, replay};
pub use rows::Row;
pub(crate) use run::{Route, Run, check_rows, check_times, esdirk_cost};
pub(crate) use sampling::Sampling;
pub(crate) use schedule::{Schedule, Stage};
pub use scheme::Scheme;
pub(crate) use spectrum::{rate_bound, sharp_limit, within_limit};
pub(crate) use stepper::{OVERFLOW, Stepper};
pub use system::System;
