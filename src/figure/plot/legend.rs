//! The legend, which has rows of its own below the panels and so never covers data.

use super::canvas::{Anchor, Canvas, rectangle};
use super::label::Label;
use super::style::{Colour, Marker, SMALL_SIZE, Stroke};

const SWATCH: f64 = 16.0;
const GAP: f64 = 10.0;
const ROW: f64 = 11.5;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Key {
    pub label: Label,
    pub stroke: Option<Stroke>,
    pub marker: Option<Marker>,
    pub area: Option<Colour>,
}

impl Key {
    pub(crate) fn new(markup: &str) -> Self {
        Self { label: Label::markup(markup), ..Self::default() }
    }

    pub(crate) fn stroke(self, stroke: Stroke) -> Self {
        Self { stroke: Some(stroke), ..self }
    }

    pub(crate) fn marker(self, marker: Marker) -> Self {
        Self { marker: Some(marker), ..self }
    }

    pub(crate) fn area(self, colour: Colour) -> Self {
        Self { area: Some(colour), ..self }
    }

    fn swatch_width(&self) -> f64 {
        match (self.stroke.is_some() || self.area.is_some(), self.marker) {
            (true, _) => SWATCH + 4.0,
            (_, Some(_)) => 10.0,
            _ => 0.0,
        }
    }

    fn width(&self) -> f64 {
        self.swatch_width() + self.label.width(SMALL_SIZE) + GAP
    }
}

/// Draws the keys in centred rows of even length from `top`, and returns where they end.
pub(super) fn draw(canvas: &mut Canvas, keys: &[Key], width: f64, top: f64) -> f64 {
    let row_width = |row: &[Key]| row.iter().map(Key::width).sum::<f64>() - GAP;
    let fits = |length: &usize| keys.chunks(*length).all(|row| row_width(row) <= width - 8.0);
    let length = (1..=keys.len()).map(|rows| keys.len().div_ceil(rows)).find(fits).unwrap_or(1);
    let mut middle = top - ROW / 2.0;
    for row in keys.chunks(length) {
        let mut left = ((width - row_width(row)) / 2.0).max(2.0);
        middle += ROW;
        for key in row {
            let swatch = key.swatch_width();
            if let Some(colour) = key.area {
                canvas.fill(&rectangle((left, middle - 3.5), (left + SWATCH, middle + 3.5)), colour);
            }
            if let Some(stroke) = key.stroke {
                canvas.lines(&[[(left, middle), (left + SWATCH, middle)]], stroke);
            }
            if let Some(marker) = key.marker {
                canvas.markers(&[(left + (swatch - 4.0) / 2.0, middle)], marker);
            }
            canvas.text(
                (left + swatch, middle + 2.7),
                &key.label.fitted(SMALL_SIZE, width - left - swatch),
                SMALL_SIZE,
                Anchor::Start,
            );
            left += key.width();
        }
    }
    middle + ROW / 2.0
}
