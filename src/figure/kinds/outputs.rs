//! The outputs against time, a panel for each, with the events marked.

use super::history::{Series, add_panels, cut_off_spike, dots};
use super::note_omission;
use crate::experiment::Question;
use crate::figure::Subject;
use crate::figure::plot::style::{Dash, GREY, SMALL_SIZE, Stroke};
use crate::figure::plot::{Anchor, Axis, Label, Mark, Panel, Plot, Scale};
use crate::numeric::extent;
use crate::table::{Cell, Table, events, extremes, output_history, outputs};

/// Six rows of panels fill a page.
pub(super) const MOST_PANELS: usize = 12;
/// More events than this would cover a panel with their names.
const MOST_EVENTS: usize = 6;
/// Between an event's line and its name, and from one name down to the next.
const NAME_GAP: f64 = 2.5;
const NAME_SPACING: f64 = 1.3 * SMALL_SIZE;
/// The share of the run that a name is taken to cover.
const NAME_REACH: f64 = 0.35;

pub(in crate::figure) fn add(plot: &mut Plot, variants: &[Subject]) {
    let Some(questions) = variants[0].questions() else { return };
    for output in questions.outputs.iter().take(MOST_PANELS) {
        let name = Cell::Text(&output.name);
        let series_of = |subject: Subject| {
            let samples = subject.rows(Table::OutputHistory).matching(output_history::NAME, name);
            let rows = subject.rows(Table::Outputs).matching(outputs::NAME, name);
            let curve = samples.points(output_history::TIME, output_history::VALUE);
            let dots = dots(subject, rows.points(outputs::TIME, outputs::VALUE));
            vec![Series { label: Label::default(), look: 0, curve, dots }]
        };
        let is_unbounded = is_unbounded(variants[0], output);
        add_panels(
            plot,
            variants,
            &Axis::named(Scale::Linear, &output.name, &output.unit),
            series_of,
            |panel, all| {
                if is_unbounded {
                    cut_off_spike(panel, all);
                }
                if let &[subject] = variants {
                    mark_events(panel, subject, all);
                }
            },
        );
    }
    note_omission(plot, questions.outputs.len().min(MOST_PANELS), questions.outputs.len(), "outputs");
}

fn is_unbounded(subject: Subject, output: &Question) -> bool {
    let rows = subject.rows(Table::Extremes).matching(extremes::NAME, Cell::Text(&output.name));
    rows.rows().any(|row| row.number(extremes::MIN).is_nan() || row.number(extremes::MAX).is_nan())
}

/// An upright line at each event, with its name at the top or the foot, whichever is farther from the curve.
fn mark_events(panel: &mut Panel, subject: Subject, all: &[Series]) {
    let curve = &all[0].curve;
    let (low, high) = panel.y.range.unwrap_or(extent(curve.iter().map(|&(_, value)| value)));
    let last_time = curve.last().map_or(0.0, |&(time, _)| time);
    let happened = subject.rows(Table::Events).keep(events::TIME, |time| time.number() > Some(0.0));
    for (index, row) in happened.rows().take(MOST_EVENTS).enumerate() {
        let time = row.number(events::TIME);
        let beside = curve.iter().filter(|&&(own, _)| (time..time + NAME_REACH * last_time).contains(&own));
        let (least, most) = extent(beside.map(|&(_, value)| value));
        let shift = NAME_SPACING * index as f64;
        let (height, drop) =
            if high - most > least - low { (high, SMALL_SIZE + shift) } else { (low, -shift) };
        let name = Label::default().then_text(row.text(events::NAME));
        panel.add(Mark::Verticals(vec![time], Stroke::thin(GREY, Dash::Dashed)));
        panel.add(Mark::Note((time, height), (NAME_GAP, drop), name, Anchor::Start));
    }
}
