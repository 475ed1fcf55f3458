//! The validated physics: layers, the interfaces between them, and the two ends.
//!
//! In each layer `C ∂u/∂t = −∇·q + C (s − k u) + g`, with the flux `q = −γ ∂u/∂x + w u`. The diffusivity is `γ/C`.

mod boundary;
mod builder;
mod end;
mod error;
mod gauge;
mod geometry;
mod interface;
mod kind;
mod layer;
mod property;
mod reservoir;
mod resolution;
mod series;
mod side;
mod signal;
mod stack;

pub(crate) use boundary::{Bath, Boundary, Coupling, Inside};
pub use builder::ProblemBuilder;
pub use end::End;
pub(crate) use end::Form;
pub(crate) use error::Sign;
pub use error::{Part, ProblemError, ProblemErrorKind};
pub(crate) use gauge::Gauge;
pub use geometry::Geometry;
pub use interface::Interface;
pub use layer::Layer;
pub(crate) use property::Properties;
pub use property::Property;
pub use reservoir::Reservoir;
pub use series::Series;
pub(crate) use series::{check_reaches, reaches};
pub(crate) use side::Ends;
pub use side::Side;
pub use signal::Signal;
pub use stack::{Balance, Place, Problem};
