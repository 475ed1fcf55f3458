//! The stack: a box for each layer with its properties, over a strip that shows them all to scale.

use crate::figure::Subject;
use crate::figure::plot::style::{Colour, Dash, GREY, INK, SMALL_SIZE, Stroke, TEXT_SIZE, WIDE};
use crate::figure::plot::{Anchor, Canvas, Drawing, Label, distinct_numbers, number, rectangle};
use crate::numeric::extent;
use crate::results::Row;
use crate::table::{Table, ends, layers};

const MOST_BOXES: usize = 5;
const MARGIN: f64 = 6.0;
const LINE: f64 = 11.5;
const OUTLINE: Stroke = Stroke::thin(INK, Dash::Solid);

/// What one box stands for: a layer, or a run of layers left out.
enum Slot<'a> {
    Layer(Row<'a>),
    Gap(Row<'a>, usize),
}

impl<'a> Slot<'a> {
    fn first_row(&self) -> Row<'a> {
        let (Self::Layer(row) | Self::Gap(row, _)) = self;
        *row
    }

    fn lines(&self) -> Vec<Label> {
        let row = match self {
            Self::Layer(row) => row,
            Self::Gap(_, count) => {
                return ["⋯".to_owned(), format!("{count} layers")].map(|line| Label::markup(&line)).into();
            }
        };
        let (index, name) = (row.number(layers::LAYER), row.text(layers::NAME));
        let name = Label::default().then_text(&if name.is_empty() {
            format!("layer {index}")
        } else {
            name.to_owned()
        });
        let properties = [("D", layers::DIFFUSIVITY), ("γ", layers::CONDUCTIVITY), ("k", layers::DECAY)]
            .into_iter()
            .filter(|(_, column)| row.number(*column) != 0.0);
        let properties = properties.map(|(symbol, column)| {
            Label::markup(&format!("*{symbol}*_{{{index}}} = {}", number(row.number(column), 3)))
        });
        let source = (row.text(layers::SOURCE) != "0")
            .then(|| Label::markup(&format!("*s*_{{{index}}} = ")).then_text(row.text(layers::SOURCE)));
        [name].into_iter().chain(properties).chain(source).collect()
    }
}

pub(in crate::figure) fn draw(subject: Subject) -> Drawing {
    let layers: Vec<Row> = subject.rows(Table::Layers).rows().collect();
    let mut slots: Vec<Slot> = layers.iter().map(|row| Slot::Layer(*row)).collect();
    if slots.len() > MOST_BOXES {
        slots.splice(2..layers.len() - 2, [Slot::Gap(layers[2], layers.len() - 4)]);
    }
    let (inner, texts) = (WIDE - 2.0 * MARGIN, slots.iter().map(Slot::lines).collect::<Vec<_>>());
    let (slot_width, top) = (inner / slots.len() as f64, if slots.len() > 1 { 28.0 } else { 4.0 });
    let bottom = top + LINE * texts.iter().map(Vec::len).max().unwrap_or(0) as f64 + 18.0;
    let (least, most) = extent(layers.iter().map(|row| libm::log(row.number(layers::DIFFUSIVITY))));
    let shade =
        |row: Row| tint((most - libm::log(row.number(layers::DIFFUSIVITY))) / (most - least).max(1e-9));

    let mut canvas = Canvas::default();
    for (index, (slot, lines)) in slots.iter().zip(&texts).enumerate() {
        let left = MARGIN + index as f64 * slot_width;
        let outline = rectangle((left, top), (left + slot_width, bottom));
        if let Slot::Layer(row) = slot {
            canvas.fill(&outline, shade(*row));
        }
        canvas.lines(&[outline], OUTLINE);
        for (line, label) in lines.iter().enumerate() {
            let baseline = top.midpoint(bottom) + LINE * (line as f64 - lines.len() as f64 / 2.0) + 8.5;
            let size = if slots.len() > 3 { SMALL_SIZE } else { TEXT_SIZE };
            canvas.text(
                (left + slot_width / 2.0, baseline),
                &label.fitted(size, slot_width - 4.0),
                size,
                Anchor::Middle,
            );
        }
        if let Some(before) = (slot.first_row().number(layers::LAYER) as usize).checked_sub(2) {
            label_interface(&mut canvas, layers[before], left, top);
        }
    }

    let end =
        layers[layers.len() - 1].number(layers::START) + layers[layers.len() - 1].number(layers::THICKNESS);
    let positions: Vec<f64> =
        slots.iter().map(|slot| slot.first_row().number(layers::START)).chain([end]).collect();
    let (start, strip) = (positions[0], bottom + 16.0);
    let to_scale = |x: f64| MARGIN + inner * (x - start) / (end - start);
    let mut painted = f64::NEG_INFINITY;
    for row in layers.iter().filter(|row| to_scale(row.number(layers::START)).is_finite()) {
        let left = to_scale(row.number(layers::START));
        if left - painted >= 0.5 || row.number(layers::THICKNESS) > (end - start) / inner {
            canvas.fill(&rectangle((left, strip + 12.0), (MARGIN + inner, strip + 20.0)), shade(*row));
            painted = left;
        }
    }
    canvas.lines(&[rectangle((MARGIN, strip + 12.0), (MARGIN + inner, strip + 20.0))], OUTLINE);
    for (index, (position, text)) in positions.iter().zip(distinct_numbers(&positions, 4)).enumerate() {
        let (at, anchor) = (MARGIN + index as f64 * slot_width, anchor_for(index, slots.len()));
        let label = if index == 0 {
            super::assignment(subject.coordinate(), &text, &subject.experiment.units.x)
        } else {
            Label::markup(&text)
        };
        canvas.text((at, bottom + 11.0), &label.fitted(SMALL_SIZE, slot_width * 0.65), SMALL_SIZE, anchor);
        let leader =
            [(at, strip - 2.0), (to_scale(*position), strip + 12.0), (to_scale(*position), strip + 20.0)];
        canvas.lines(&[leader], Stroke::thin(GREY, Dash::Solid));
    }

    let baseline = strip + 33.0;
    if subject.experiment.problem.is_solid() {
        canvas.text((MARGIN, baseline), &Label::markup("centre"), TEXT_SIZE, Anchor::Start);
    }
    for row in subject.rows(Table::Ends).rows() {
        let (at, anchor) = if row.text(ends::END) == "left" {
            (MARGIN, Anchor::Start)
        } else {
            (MARGIN + inner, Anchor::End)
        };
        canvas.text((at, baseline), &end_label(row).fitted(TEXT_SIZE, inner / 2.0 - 6.0), TEXT_SIZE, anchor);
    }
    canvas.finish(WIDE, baseline + 5.0)
}

/// Darker for slower diffusion.
fn tint(slowness: f64) -> Colour {
    let mix = |light: f64, dark: f64| (light + (dark - light) * slowness) as u8;
    plotters::style::RGBColor(mix(232.0, 160.0), mix(242.0, 200.0), mix(250.0, 230.0))
}

fn anchor_for(index: usize, last: usize) -> Anchor {
    match index {
        0 => Anchor::Start,
        _ if index == last => Anchor::End,
        _ => Anchor::Middle,
    }
}

/// `row` is the layer before the interface.
fn label_interface(canvas: &mut Canvas, row: Row, at: f64, top: f64) {
    let (index, transfer) = (row.number(layers::LAYER), row.number(layers::TRANSFER));
    let transfer = if transfer.is_nan() { "∞".to_owned() } else { number(transfer, 3) };
    let lines = [
        format!("*H*_{{{index}}} = {transfer}"),
        format!("*θ*_{{{index}}} = {}", number(row.number(layers::PARTITION), 3)),
    ];
    for (line, above) in lines.iter().zip([17.5, 7.0]) {
        canvas.text((at, top - above), &Label::markup(line), SMALL_SIZE, Anchor::Middle);
    }
    canvas.lines(&[[(at, top - 3.5), (at, top)]], OUTLINE);
}

fn end_label(row: Row) -> Label {
    let (value, signal) = (row.number(ends::VALUE), row.text(ends::SIGNAL));
    let lead = match row.text(ends::KIND) {
        "flux" if value == 0.0 => return Label::markup("sealed"),
        "flux" => "inflow ".to_owned(),
        "value" => "*u* = ".to_owned(),
        _ => format!("transfer {}, ambient ", number(row.number(ends::TRANSFER), 3)),
    };
    Label::markup(&lead)
        .then_markup(&if value.is_nan() { String::new() } else { number(value, 6) })
        .then_text(signal)
}
