//! Panels, legends and text, in the style that all figures share.

mod axis;
mod backend;
mod canvas;
mod dates;
mod drawing;
pub(super) mod font;
mod frame;
mod geometry;
mod label;
mod layout;
mod legend;
mod mark;
mod panel;
mod scale;
pub(super) mod style;
mod ticks;

pub(super) use axis::Axis;
pub(super) use canvas::{Anchor, Canvas};
pub(crate) use drawing::Drawing;
pub(super) use geometry::{Point, rectangle};
pub(super) use label::{Label, distinct_numbers, number};
pub(super) use layout::Plot;
pub(super) use legend::Key;
pub(super) use mark::Mark;
pub(super) use panel::Panel;
pub(super) use scale::Scale;
