//! Lays panels and a legend out on a page, in the style that all figures share.

mod axis;
mod canvas;
mod drawing;
pub(super) mod font;
mod geometry;
mod label;
mod legend;
mod panel;
mod scale;
pub(super) mod style;
mod ticks;

pub(super) use axis::Axis;
pub(super) use canvas::{Anchor, Canvas};
pub(crate) use drawing::Drawing;
pub(super) use geometry::{Point, rectangle};
pub(super) use label::{Label, distinct_numbers, number};
pub(super) use legend::Key;
use panel::{Frame, tick_room};
pub(super) use panel::{Mark, Panel};
pub(super) use scale::Scale;
use style::{NARROW, TEXT_SIZE, WIDE};

#[derive(Default)]
pub(super) struct Plot {
    pub panels: Vec<Panel>,
    pub keys: Vec<Key>,
}

impl Plot {
    pub(super) fn add_key(&mut self, key: Key) {
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }

    pub(super) fn draw(&self) -> Drawing {
        const RIGHT: f64 = 12.0;
        const BELOW: f64 = 31.0;
        let count = self.panels.len();
        let columns = if count == 3 { 3 } else { count.clamp(1, 2) };
        let (width, height) = [(NARROW, 146.0), (WIDE, 116.0), (WIDE, 88.0)][columns - 1];
        let cell = width / columns as f64;
        let above =
            if count > 1 || self.panels.iter().any(|panel| !panel.title.0.is_empty()) { 16.0 } else { 7.0 };

        // Every frame gets the margin that the widest labels need, so that they line up. Ticks
        // depend on the frame's shape in turn, so a second pass settles them.
        let rulers_within = |margin: f64| -> Vec<_> {
            self.panels.iter().map(|panel| panel.rulers(cell - margin - RIGHT, height)).collect()
        };
        let needed =
            |margin: f64| rulers_within(margin).iter().map(|[_, y]| tick_room(y)).fold(0.0, f64::max) + 15.0;
        let margin = needed(36.0);
        let margin = margin.max(needed(margin));

        let mut canvas = Canvas::default();
        for (index, (panel, rulers)) in self.panels.iter().zip(rulers_within(margin)).enumerate() {
            let (left, top) =
                ((index % columns) as f64 * cell, (index / columns) as f64 * (above + height + BELOW));
            let frame = Frame { left: left + margin, top: top + above, width: cell - margin - RIGHT, height };
            panel.draw(&mut canvas, frame, &rulers);
            let mut title = Label::markup(&if count > 1 {
                format!("({}) ", char::from(b'a' + (index % 26) as u8))
            } else {
                String::new()
            });
            title.0.extend(panel.title.0.iter().cloned());
            let title = title.fitted(TEXT_SIZE, cell - 6.0);
            let start = frame.left.min(left + cell - 3.0 - title.width(TEXT_SIZE));
            canvas.text((start, frame.top - 5.0), &title, TEXT_SIZE, Anchor::Start);
        }
        let bottom = count.div_ceil(columns) as f64 * (above + height + BELOW);
        let bottom = legend::draw(&mut canvas, &self.keys, width, bottom + 1.0);
        canvas.finish(width, bottom + 2.0)
    }
}
