//! How a series is drawn, in a panel and in the legend.

use crate::figure::plot::style::{self, Marker, Stroke};
use crate::figure::plot::{Key, Label};
use crate::solver::Scheme;

// The schemes' markers nest, since their errors often coincide.
const OUTER_RADIUS: f64 = 3.6;
const MIDDLE_RADIUS: f64 = 2.5;
const INNER_RADIUS: f64 = 1.2;

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub stroke: Stroke,
    pub marker: Marker,
}

impl Look {
    pub(super) fn of_series(index: usize) -> Self {
        let (stroke, marker) = style::series(index);
        Self { stroke, marker }
    }

    pub(super) fn of_scheme(scheme: Scheme) -> Self {
        match scheme {
            Scheme::ForwardEuler => Self::of_series(0).with_radius(OUTER_RADIUS).open(),
            Scheme::BackwardEuler => Self::of_series(1).with_radius(MIDDLE_RADIUS).open(),
            Scheme::CrankNicolson => Self::of_series(2).with_radius(INNER_RADIUS),
            Scheme::Esdirk | Scheme::Exponential => Self::of_series(3),
        }
    }

    pub(super) fn with_radius(mut self, radius: f64) -> Self {
        self.marker.radius = radius;
        self
    }

    fn open(mut self) -> Self {
        self.marker.is_open = true;
        self
    }

    pub(super) fn key(self, label: Label) -> Key {
        Key { label, ..Key::default() }.stroke(self.stroke).marker(self.marker)
    }
}
