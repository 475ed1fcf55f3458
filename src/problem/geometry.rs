//! Areas and volumes in one dimension.

use std::f64::consts::{PI, TAU};

/// The shape of the layers. In a cylinder or a sphere, `x` is the radius.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Flat layers, taken for unit area.
    #[default]
    Slab,
    /// Coaxial tubes, taken for unit length.
    Cylinder,
    /// Concentric shells.
    Sphere,
}

impl Geometry {
    /// The name used in experiment files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Slab => "slab",
            Self::Cylinder => "cylinder",
            Self::Sphere => "sphere",
        }
    }

    /// The power of the radius by which area grows.
    pub(crate) fn power(self) -> i32 {
        match self {
            Self::Slab => 0,
            Self::Cylinder => 1,
            Self::Sphere => 2,
        }
    }

    pub(crate) fn area(self, x: f64) -> f64 {
        match self {
            Self::Slab => 1.0,
            Self::Cylinder => TAU * x,
            Self::Sphere => 4.0 * PI * x * x,
        }
    }

    /// The volume from `x` to `x + width`, free of cancellation in thin shells.
    pub(crate) fn volume(self, x: f64, width: f64) -> f64 {
        let bulge = if self == Self::Sphere { PI * width * width / 3.0 } else { 0.0 };
        (self.area(x + width / 2.0) + bulge) * width
    }
}
