//! The validated physics: layers, the interfaces between them, and the two ends.
//!
//! In each layer `∂u/∂t = D ∇²u − k u + s`. The flux is `q = −γ ∂u/∂x` and the capacity `C = γ/D`.

mod builder;
mod end;
mod error;
mod gauge;
mod geometry;
mod layer;
mod series;
mod side;
mod signal;
mod stack;

pub use builder::ProblemBuilder;
pub use end::End;
pub(crate) use end::{Boundary, Coupling};
pub(crate) use error::Sign;
pub use error::{Part, ProblemError, ProblemErrorKind};
pub(crate) use gauge::Gauge;
pub use geometry::Geometry;
pub use layer::{Interface, Layer};
pub use series::Series;
pub(crate) use series::{check_reaches, reaches};
pub(crate) use side::Ends;
pub use side::Side;
pub use signal::Signal;
pub use stack::{Balance, Place, Problem};
