//! Lays panels and a legend out on a page.

use super::canvas::{Anchor, Canvas};
use super::drawing::Drawing;
use super::frame::{Bounds, Frame, tick_room};
use super::label::Label;
use super::legend::{self, Key};
use super::panel::Panel;
use super::style::{NARROW, TEXT_SIZE, WIDE};

// Lengths in points, all empirical.
/// The height of a frame that has its row to itself.
const HEIGHT_ALONE: f64 = 146.0;
/// The height of a frame in a row of two.
const HEIGHT_IN_PAIR: f64 = 116.0;
/// The height of a frame in a row of three.
const HEIGHT_IN_TRIO: f64 = 88.0;
/// Above a frame with a title.
const ABOVE_TITLED: f64 = 16.0;
/// Above a frame without one, for half of the top tick's label.
const ABOVE_UNTITLED: f64 = 7.0;
/// Right of a frame, for half of the last tick's label.
const RIGHT: f64 = 12.0;
/// Below a frame, for the ticks' labels and the axis's title.
const BELOW: f64 = 31.0;
/// Left of the ticks' labels, for the axis's title.
const AXIS_TITLE_ROOM: f64 = 15.0;
/// The first guess at the room left of a frame.
const USUAL_MARGIN: f64 = 36.0;
/// From a frame up to the baseline of its title.
const TITLE_RISE: f64 = 5.0;
/// What a title leaves free at each side of its cell.
const TITLE_MARGIN: f64 = 3.0;
/// Between the panels and the legend.
const ABOVE_LEGEND: f64 = 1.0;
/// Between the legend and the foot of the page.
const BELOW_LEGEND: f64 = 2.0;

/// The letters that name panels, a to z.
const LETTERS: usize = 26;

#[derive(Default)]
pub(crate) struct Plot {
    pub panels: Vec<Panel>,
    pub keys: Vec<Key>,
}

/// The page as equal cells, one for each panel.
struct Grid {
    columns: usize,
    page_width: f64,
    frame_height: f64,
    /// The room above each frame.
    above: f64,
}

impl Grid {
    fn for_panels(panels: &[Panel]) -> Self {
        let has_titles = panels.len() > 1 || panels.iter().any(|panel| !panel.title.0.is_empty());
        let above = if has_titles { ABOVE_TITLED } else { ABOVE_UNTITLED };
        match panels.len() {
            0 | 1 => Self { columns: 1, page_width: NARROW, frame_height: HEIGHT_ALONE, above },
            3 => Self { columns: 3, page_width: WIDE, frame_height: HEIGHT_IN_TRIO, above },
            _ => Self { columns: 2, page_width: WIDE, frame_height: HEIGHT_IN_PAIR, above },
        }
    }

    fn cell_width(&self) -> f64 {
        self.page_width / self.columns as f64
    }

    fn cell_height(&self) -> f64 {
        self.above + self.frame_height + BELOW
    }

    fn cell_left(&self, index: usize) -> f64 {
        (index % self.columns) as f64 * self.cell_width()
    }

    /// Where the frame of a panel lies, with `margin` to its left.
    fn bounds(&self, index: usize, margin: f64) -> Bounds {
        let cell_top = (index / self.columns) as f64 * self.cell_height();
        Bounds {
            left: self.cell_left(index) + margin,
            top: cell_top + self.above,
            width: self.cell_width() - margin - RIGHT,
            height: self.frame_height,
        }
    }
}

impl Plot {
    pub(crate) fn add_key(&mut self, key: Key) {
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }

    pub(crate) fn draw(&self) -> Drawing {
        let grid = Grid::for_panels(&self.panels);
        // Every frame gets the margin that the widest labels need, so that they line up. Ticks
        // depend on the frame's shape in turn, so a second pass settles them.
        let margin = self.margin_needed(&grid, USUAL_MARGIN);
        let margin = margin.max(self.margin_needed(&grid, margin));

        let mut canvas = Canvas::default();
        for (index, panel) in self.panels.iter().enumerate() {
            let frame = panel.frame(grid.bounds(index, margin));
            panel.draw(&mut canvas, &frame);
            self.draw_title(&mut canvas, &grid, index, &frame);
        }
        let rows = self.panels.len().div_ceil(grid.columns);
        let legend_top = rows as f64 * grid.cell_height() + ABOVE_LEGEND;
        let legend_bottom = legend::draw(&mut canvas, &self.keys, grid.page_width, legend_top);
        canvas.finish(grid.page_width, legend_bottom + BELOW_LEGEND)
    }

    /// The margin that the labels need, when the ticks are those for `margin`.
    fn margin_needed(&self, grid: &Grid, margin: f64) -> f64 {
        let mut widest = 0.0_f64;
        for (index, panel) in self.panels.iter().enumerate() {
            let frame = panel.frame(grid.bounds(index, margin));
            widest = widest.max(tick_room(&frame.y));
        }
        widest + AXIS_TITLE_ROOM
    }

    fn draw_title(&self, canvas: &mut Canvas, grid: &Grid, index: usize, frame: &Frame) {
        let mut title = Label::default();
        if self.panels.len() > 1 {
            let letter = char::from(b'a' + (index % LETTERS) as u8);
            title = Label::markup(&format!("({letter}) "));
        }
        title.0.extend_from_slice(&self.panels[index].title.0);
        let title = title.fitted(TEXT_SIZE, grid.cell_width() - 2.0 * TITLE_MARGIN);

        // A title starts with its frame, unless it would then run out of its cell.
        let right_limit = grid.cell_left(index) + grid.cell_width() - TITLE_MARGIN;
        let left = frame.bounds.left.min(right_limit - title.width(TEXT_SIZE));
        canvas.text((left, frame.bounds.top - TITLE_RISE), &title, TEXT_SIZE, Anchor::Start);
    }
}
