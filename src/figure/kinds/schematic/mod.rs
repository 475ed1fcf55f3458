//! The stack: a box for each layer with its properties, over a strip that shows them all to scale.

mod formula;
mod labels;
mod shading;

use shading::Shading;

use super::{assignment, positions_in_words};
use crate::dataset::Subject;
use crate::figure::plot::style::{Dash, GREY, INK, SMALL_SIZE, Stroke, TEXT_SIZE, WIDE};
use crate::figure::plot::{Anchor, Canvas, Drawing, Label, rectangle};
use crate::results::Row;
use crate::table::{Table, ends, layers};

const OUTLINE: Stroke = Stroke::thin(INK, Dash::Solid);
const LEADER: Stroke = Stroke::thin(GREY, Dash::Solid);

/// A longer stack shows this many layers at each end, with one box for the rest.
const LAYERS_AT_EACH_END: usize = 2;
const MOST_BOXES: usize = 2 * LAYERS_AT_EACH_END + 1;
/// More boxes than this get smaller text.
const MOST_ROOMY_BOXES: usize = 3;
/// The significant digits of a position, unless more are needed to tell two apart.
const POSITION_DIGITS: usize = 4;

// Across the page.
const MARGIN: f64 = 6.0;
/// What a box's text leaves free of its width, and an end's of its half of the page.
const BOX_CLEARANCE: f64 = 4.0;
const END_CLEARANCE: f64 = 6.0;
/// The fraction of a box's width that a position may take.
const POSITION_ROOM: f64 = 0.65;
/// In the strip, layers too thin to see are painted only this often.
const LEAST_STRIPE: f64 = 0.5;

// Down the page: the top of the boxes, with no interface to label above them.
const TOP: f64 = 4.0;
// Above the top of the boxes: the baseline of an interface's last line, and the height of each.
const INTERFACE_RISE: f64 = 7.0;
const INTERFACE_LINE: f64 = 10.5;
const TICK_RISE: f64 = 3.5;
// Within a box: a line's height, its baseline's depth, and the room about the lines.
const LINE: f64 = 11.5;
const BASELINE: f64 = 8.5;
const PADDING: f64 = 18.0;
// Below the bottom of the boxes.
const POSITION_DROP: f64 = 11.0;
const LOWER_PART_DROP: f64 = 16.0;
// From the top of that lower part.
const LEADER_RISE: f64 = 2.0;
const STRIP_TOP: f64 = 12.0;
const STRIP_BOTTOM: f64 = 20.0;
const ENDS_DROP: f64 = 33.0;
/// The flow's arrow: its length, its gap from the text, its height above the baseline, and half its head's width.
const ARROW_LENGTH: f64 = 26.0;
const ARROW_GAP: f64 = 6.0;
const ARROW_RISE: f64 = 2.8;
const ARROW_BARB: f64 = 2.2;
/// Below the last baseline.
const FOOT: f64 = 5.0;

/// What one box stands for: a layer, or a run of layers left out.
struct Slot<'a> {
    first_layer: Row<'a>,
    is_gap: bool,
    lines: Vec<Label>,
}

impl<'a> Slot<'a> {
    fn layer_before(&self, layers: &[Row<'a>]) -> Row<'a> {
        // Layers are numbered from 1.
        layers[self.first_layer.number(layers::LAYER) as usize - 2]
    }
}

/// `room` is the width for a box's text.
fn slots<'a>(layers: &[Row<'a>], room: f64) -> Vec<Slot<'a>> {
    let of_layer =
        |&row: &Row<'a>| Slot { first_layer: row, is_gap: false, lines: labels::of_layer(row, room) };
    if layers.len() <= MOST_BOXES {
        return layers.iter().map(of_layer).collect();
    }
    let (first, rest) = layers.split_at(LAYERS_AT_EACH_END);
    let (middle, last) = rest.split_at(rest.len() - LAYERS_AT_EACH_END);
    let mut slots: Vec<Slot> = first.iter().map(of_layer).collect();
    slots.push(Slot { first_layer: middle[0], is_gap: true, lines: labels::of_gap(middle.len()) });
    slots.extend(last.iter().map(of_layer));
    slots
}

/// The stack, and where its parts lie on the page.
struct Layout<'a> {
    layers: Vec<Row<'a>>,
    slots: Vec<Slot<'a>>,
    shading: Shading,
    /// The positions of the stack's two ends.
    start: f64,
    end: f64,
    inner_width: f64,
    box_width: f64,
    box_top: f64,
    box_bottom: f64,
    /// The top of the leaders, the strip and the ends.
    lower_part: f64,
}

pub(in crate::figure) fn draw(subject: Subject, width: Option<f64>) -> Drawing {
    let width = width.unwrap_or(WIDE);
    let layout = Layout::of(subject.rows(Table::Layers).rows().collect(), width - 2.0 * MARGIN);
    let mut canvas = Canvas::default();
    layout.draw_boxes(&mut canvas);
    layout.draw_strip(&mut canvas);
    layout.draw_positions(&mut canvas, subject);
    let mut baseline = draw_ends(&mut canvas, subject, layout.inner_width, layout.lower_part + ENDS_DROP);
    if let Some(label) = labels::of_flow(layout.layers[0]) {
        baseline += LINE;
        draw_flow(&mut canvas, &label, subject.setup.problem.flow.signum(), (width / 2.0, baseline));
    }
    canvas.finish(width, baseline + FOOT)
}

impl<'a> Layout<'a> {
    fn of(layers: Vec<Row<'a>>, inner_width: f64) -> Self {
        let slots = slots(&layers, inner_width / layers.len().min(MOST_BOXES) as f64 - BOX_CLEARANCE);
        let most_lines = slots.iter().map(|slot| slot.lines.len()).max().unwrap_or(0);
        let interface_lines =
            slots[1..].iter().map(|slot| labels::of_interface(slot.layer_before(&layers)).len());
        let box_top = match interface_lines.max().unwrap_or(0) {
            0 => TOP,
            lines => TOP + TICK_RISE + INTERFACE_LINE * lines as f64,
        };
        let box_bottom = box_top + LINE * most_lines as f64 + PADDING;
        let last = layers[layers.len() - 1];
        Self {
            shading: Shading::of(&layers),
            start: layers[0].number(layers::START),
            end: last.number(layers::START) + last.number(layers::THICKNESS),
            box_width: inner_width / slots.len() as f64,
            inner_width,
            box_top,
            box_bottom,
            lower_part: box_bottom + LOWER_PART_DROP,
            layers,
            slots,
        }
    }

    fn box_left(&self, index: usize) -> f64 {
        MARGIN + index as f64 * self.box_width
    }

    /// Where a position lies along the strip.
    fn to_scale(&self, x: f64) -> f64 {
        MARGIN + self.inner_width * (x - self.start) / (self.end - self.start)
    }

    fn draw_boxes(&self, canvas: &mut Canvas) {
        let size = if self.slots.len() > MOST_ROOMY_BOXES { SMALL_SIZE } else { TEXT_SIZE };
        let middle = self.box_top.midpoint(self.box_bottom);
        for (index, slot) in self.slots.iter().enumerate() {
            let left = self.box_left(index);
            let outline = rectangle((left, self.box_top), (left + self.box_width, self.box_bottom));
            if !slot.is_gap {
                canvas.fill(&outline, self.shading.colour(slot.first_layer));
            }
            canvas.lines(&[outline], OUTLINE);
            for (line, label) in slot.lines.iter().enumerate() {
                let baseline = middle + LINE * (line as f64 - slot.lines.len() as f64 / 2.0) + BASELINE;
                let label = label.fitted(size, self.box_width - BOX_CLEARANCE);
                canvas.text((left + self.box_width / 2.0, baseline), &label, size, Anchor::Middle);
            }
            if index > 0 {
                self.draw_interface(canvas, slot.layer_before(&self.layers), left);
            }
        }
    }

    fn draw_interface(&self, canvas: &mut Canvas, layer_before: Row, at: f64) {
        let top = self.box_top;
        let lines = labels::of_interface(layer_before);
        for (index, label) in lines.iter().rev().enumerate() {
            let baseline = top - INTERFACE_RISE - INTERFACE_LINE * index as f64;
            canvas.text((at, baseline), label, SMALL_SIZE, Anchor::Middle);
        }
        if !lines.is_empty() {
            canvas.lines(&[[(at, top - TICK_RISE), (at, top)]], OUTLINE);
        }
    }

    /// Each layer is painted to the right edge, and the next paints over it.
    fn draw_strip(&self, canvas: &mut Canvas) {
        let strip_from = |left: f64| {
            rectangle(
                (left, self.lower_part + STRIP_TOP),
                (MARGIN + self.inner_width, self.lower_part + STRIP_BOTTOM),
            )
        };
        let length_of_a_point = (self.end - self.start) / self.inner_width;
        let mut last_left = f64::NEG_INFINITY;
        for &layer in &self.layers {
            let left = self.to_scale(layer.number(layers::START));
            let is_visible =
                left - last_left >= LEAST_STRIPE || layer.number(layers::THICKNESS) > length_of_a_point;
            if left.is_finite() && is_visible {
                canvas.fill(&strip_from(left), self.shading.colour(layer));
                last_left = left;
            }
        }
        canvas.lines(&[strip_from(MARGIN)], OUTLINE);
    }

    /// The position of each box's edges, with a leader to its place in the strip.
    fn draw_positions(&self, canvas: &mut Canvas, subject: Subject) {
        let mut positions: Vec<f64> =
            self.slots.iter().map(|slot| slot.first_layer.number(layers::START)).collect();
        positions.push(self.end);
        let (numbers, unit) = positions_in_words(&positions, subject.experiment.units(), POSITION_DIGITS);
        for (index, text) in numbers.iter().enumerate() {
            let (label, anchor) = if index == 0 {
                (assignment(subject.coordinate(), text, &unit), Anchor::Start)
            } else if index == self.slots.len() {
                (Label::markup(text), Anchor::End)
            } else {
                (Label::markup(text), Anchor::Middle)
            };
            let label = label.fitted(SMALL_SIZE, self.box_width * POSITION_ROOM);
            let edge = self.box_left(index);
            canvas.text((edge, self.box_bottom + POSITION_DROP), &label, SMALL_SIZE, anchor);

            let in_strip = self.to_scale(positions[index]);
            let leader = [
                (edge, self.lower_part - LEADER_RISE),
                (in_strip, self.lower_part + STRIP_TOP),
                (in_strip, self.lower_part + STRIP_BOTTOM),
            ];
            canvas.lines(&[leader], LEADER);
        }
    }
}

/// Returns the baseline of the last line.
fn draw_ends(canvas: &mut Canvas, subject: Subject, inner_width: f64, first_baseline: f64) -> f64 {
    if subject.setup.problem.is_solid() {
        canvas.text((MARGIN, first_baseline), &Label::markup("centre"), TEXT_SIZE, Anchor::Start);
    }
    let room = inner_width / 2.0 - END_CLEARANCE;
    let mut last_baseline = first_baseline;
    for row in subject.rows(Table::Ends).rows() {
        let (x, anchor) = if row.text(ends::END) == "left" {
            (MARGIN, Anchor::Start)
        } else {
            (MARGIN + inner_width, Anchor::End)
        };
        for (line, label) in labels::of_end(row, room).iter().enumerate() {
            let baseline = first_baseline + LINE * line as f64;
            canvas.text((x, baseline), &label.fitted(TEXT_SIZE, room), TEXT_SIZE, anchor);
            last_baseline = last_baseline.max(baseline);
        }
    }
    last_baseline
}

/// Its label, and after that an arrow, to the right if `direction` is 1 and to the left if it is −1.
fn draw_flow(canvas: &mut Canvas, label: &Label, direction: f64, (middle, baseline): (f64, f64)) {
    let end_of_text = middle + (label.width(TEXT_SIZE) - ARROW_GAP - ARROW_LENGTH) / 2.0;
    canvas.text((end_of_text, baseline), label, TEXT_SIZE, Anchor::End);
    let centre = end_of_text + ARROW_GAP + ARROW_LENGTH / 2.0;
    let height = baseline - ARROW_RISE;
    let tip = centre + direction * ARROW_LENGTH / 2.0;
    let neck = tip - direction * 2.0 * ARROW_BARB;
    canvas.lines(&[[(2.0 * centre - tip, height), (neck, height)]], OUTLINE);
    canvas.fill(&[(tip, height), (neck, height - ARROW_BARB), (neck, height + ARROW_BARB)], INK);
}
