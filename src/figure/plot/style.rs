//! The style that all figures share. Lengths are in points.

pub(crate) type Colour = plotters::style::RGBColor;
use plotters::style::RGBColor as Rgb;

/// One column of a two-column journal page, and the text width of a one-column page.
pub(crate) const NARROW: f64 = 252.0;
pub(crate) const WIDE: f64 = 384.0;

pub(crate) const TEXT_SIZE: f64 = 8.5;
pub(crate) const SMALL_SIZE: f64 = 7.5;

pub(crate) const INK: Colour = Rgb(0x22, 0x22, 0x22);
pub(crate) const GREY: Colour = Rgb(0x77, 0x77, 0x77);
pub(crate) const GRID: Colour = Rgb(0xe8, 0xe8, 0xe8);
pub(crate) const PAPER: Colour = Rgb(0xff, 0xff, 0xff);
// From Okabe and Ito's palette for colour-blind readers, with two tints for areas.
pub(crate) const BLUE: Colour = Rgb(0x00, 0x72, 0xb2);
pub(crate) const VERMILION: Colour = Rgb(0xd5, 0x5e, 0x00);
pub(crate) const GREEN: Colour = Rgb(0x00, 0x9e, 0x73);
pub(crate) const PURPLE: Colour = Rgb(0xcc, 0x79, 0xa7);
pub(crate) const ORANGE: Colour = Rgb(0xe6, 0x9f, 0x00);
pub(crate) const SKY: Colour = Rgb(0x56, 0xb4, 0xe9);
pub(crate) const PALE_BLUE: Colour = Rgb(0xd6, 0xe8, 0xf5);
pub(crate) const PALE_RED: Colour = Rgb(0xf8, 0xdc, 0xc8);

/// The most series that one panel tells apart.
pub(crate) const MAX_SERIES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
    Chain,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dash: Dash,
}

impl Stroke {
    pub(crate) const fn line(colour: Colour, dash: Dash) -> Self {
        Self { colour, width: 1.0, dash }
    }

    pub(crate) const fn thin(colour: Colour, dash: Dash) -> Self {
        Self { colour, width: 0.6, dash }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Marker {
    pub colour: Colour,
    pub shape: Shape,
    pub is_open: bool,
    pub radius: f64,
}

/// Series differ in shape and dash as well as in colour, so that they survive in grey.
pub(crate) fn series(index: usize) -> (Stroke, Marker) {
    let colour = [BLUE, VERMILION, GREEN, INK, PURPLE, ORANGE, SKY, GREY][index % MAX_SERIES];
    let dash = [Dash::Solid, Dash::Dashed, Dash::Chain, Dash::Dotted][index % 4];
    let shape = [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond][index % 4];
    (Stroke::line(colour, dash), Marker { colour, shape, is_open: index % MAX_SERIES >= 4, radius: 1.6 })
}
