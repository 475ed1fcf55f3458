//! What the figures against time share: curves with dots, bands, and variants laid over one another.

use super::envelope::Envelope;
use super::look::Look;
use super::{at_most_a_panelful, note_omission, variant_label};
use crate::figure::Subject;
use crate::figure::plot::style::{Dash, GREY, Stroke, tint};
use crate::figure::plot::{Axis, Key, Label, Mark, Panel, Plot, Point, Scale};
use crate::numeric::{extent, max_abs};

const DOT_RADIUS: f64 = 2.0;
const EDGE_WIDTH: f64 = 0.6;
/// The opening spike is taken to last this fraction of the run.
const SPIKE_DURATION: f64 = 0.03;
/// It is cut off if it stretches the range more than this many times.
const MOST_STRETCH: f64 = 3.0;
/// But if the rest spans less than this fraction of the range, the spike is all there is to see.
const LEAST_REST: f64 = 1e-3;
/// The margin about the rest, as a fraction of its range, and how many margins of the spike are kept.
const MARGIN: f64 = 0.05;
const MARGINS_OF_SPIKE: f64 = 6.0;

/// One quantity of one variant, against time.
#[derive(Clone)]
pub(super) struct Series {
    /// What its key says; nothing if it needs none.
    pub label: Label,
    /// Which of the looks it has.
    pub look: usize,
    pub curve: Vec<Point>,
    /// At the requested times.
    pub dots: Vec<Point>,
}

/// A panel with all the series of a lone variant. Of several variants, a panel for each series,
/// in which they lie over one another. `finish` has the last word on each panel.
pub(super) fn add_panels(
    plot: &mut Plot,
    variants: &[Subject],
    y: &Axis,
    series_of: impl Fn(Subject) -> Vec<Series>,
    finish: impl Fn(&mut Panel, &[Series]),
) {
    let add = |plot: &mut Plot, title: Label, series: &[Series]| {
        let mut panel = Panel { title, ..panel_of(plot, variants[0], y.clone(), series) };
        finish(&mut panel, series);
        plot.panels.push(panel);
    };
    if let &[subject] = variants {
        return add(plot, Label::default(), &series_of(subject));
    }
    let shown = at_most_a_panelful(variants);
    let all: Vec<Vec<Series>> = shown.iter().map(|&subject| series_of(subject)).collect();
    for index in 0..all.iter().map(Vec::len).max().unwrap_or(0) {
        let own = || {
            all.iter()
                .zip(&shown)
                .enumerate()
                .filter_map(|(look, (series, subject))| Some((look, series.get(index)?, subject)))
        };
        let overlaid: Vec<Series> = own()
            .map(|(look, series, subject)| Series {
                label: variant_label(*subject, None),
                look,
                ..series.clone()
            })
            .collect();
        // A probe may lie elsewhere in each variant.
        let labels: Vec<&Label> = own().map(|(_, series, _)| &series.label).collect();
        let is_shared = labels.iter().all(|label| *label == labels[0]);
        let title =
            if is_shared { labels[0].clone() } else { Label::markup(&format!("probe {}", index + 1)) };
        add(plot, title, &overlaid);
    }
    note_omission(plot, shown.len(), variants.len(), "variants");
}

fn panel_of(plot: &mut Plot, subject: Subject, y: Axis, all: &[Series]) -> Panel {
    let study = subject.setup.solution.as_ref();
    let is_logarithmic = study.is_some_and(|study| study.is_logarithmic);
    let x = Axis::time(if is_logarithmic { Scale::Log } else { Scale::Linear }, subject.experiment.units());
    let mut panel = Panel { has_grid: true, ..Panel::new(x, y) };

    let mut bands = Vec::new();
    for series in all {
        let look = Look::of_series(series.look).with_radius(DOT_RADIUS);
        let is_on_axis = |&(time, _): &Point| time > 0.0 || !is_logarithmic;
        let dots: Vec<Point> = series.dots.iter().copied().filter(is_on_axis).collect();
        let mut key = Key { label: series.label.clone(), ..Key::default() };
        match Envelope::of(&series.curve).filter(|_| !is_logarithmic) {
            Some(envelope) => {
                let edge = Stroke { width: EDGE_WIDTH, ..look.stroke };
                bands.push((envelope.thickness(), Mark::Area(envelope.outline(), tint(edge.colour))));
                panel.marks.extend([envelope.upper, envelope.lower].map(|points| Mark::Line(points, edge)));
                key = key.area(tint(edge.colour)).stroke(edge);
            }
            None => {
                panel.add(Mark::Line(series.curve.iter().copied().filter(is_on_axis).collect(), look.stroke));
                key = key.stroke(look.stroke);
            }
        }
        if !dots.is_empty() {
            key = key.marker(look.marker);
            panel.add(Mark::Dots(dots, look.marker));
        }
        if !series.label.0.is_empty() {
            plot.add_key(key);
        }
    }
    if !bands.is_empty() {
        plot.add_key(Key::new("(a band spans all the swings)"));
    }
    // A thin band lies on top of a thick one.
    bands.sort_by(|a, b| b.0.total_cmp(&a.0));
    panel.marks.extend(bands.into_iter().map(|(_, area)| area));
    panel
}

impl Series {
    /// `rows` are those of the requested times. One at time 0 starts the curve, and in a history only
    /// those of the profiles get dots.
    pub(super) fn new(
        subject: Subject,
        label: Label,
        look: usize,
        mut curve: Vec<Point>,
        mut rows: Vec<Point>,
    ) -> Self {
        if let Some(&start) = rows.iter().find(|&&(time, value)| time == 0.0 && value.is_finite()) {
            curve.insert(0, start);
        }
        if let Some(study) = &subject.setup.solution {
            rows.retain(|&(time, _)| study.request.has_profile_at(time));
        }
        Self { label, look, curve, dots: rows }
    }
}

pub(super) fn add_zero_line(panel: &mut Panel) {
    panel.marks.insert(0, Mark::Horizontal(0.0, Stroke::thin(GREY, Dash::Solid)));
}

/// The flux at an end that jumps starts from infinity, and would flatten everything after it.
/// Only that first fall is cut off, and never a peak.
pub(super) fn cut_off_spike(panel: &mut Panel, all: &[Series]) {
    let values = |points: &[Point]| points.iter().map(|&(_, value)| value).collect::<Vec<_>>();
    let last_time = max_abs(all.iter().filter_map(|series| Some(series.curve.last()?.0)));
    let after_spike = |series: &Series| {
        let is_falling =
            |pair: &&[Point]| pair[0].0 < SPIKE_DURATION * last_time && pair[1].1.abs() < pair[0].1.abs();
        let length = series.curve.windows(2).take_while(is_falling).count();
        [values(&series.curve[length..]), values(&series.dots)].concat()
    };
    let (low, high) = extent(all.iter().flat_map(after_spike));
    let (least, most) = extent(all.iter().flat_map(|series| values(&series.curve)));

    let rest = high - low;
    let whole = most - least;
    if panel.x.scale == Scale::Linear && whole > MOST_STRETCH * rest && rest > LEAST_REST * whole {
        let margin = MARGIN * rest;
        let bottom = least.max(low - MARGINS_OF_SPIKE * margin);
        let top = most.min(high + MARGINS_OF_SPIKE * margin);
        panel.y.range = Some((bottom - margin, top + margin));
    }
}
