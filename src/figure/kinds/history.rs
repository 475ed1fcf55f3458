//! What the figures against time share: curves with dots, bands, and variants laid over one another.

use super::envelope::envelope;
use super::{at_most_a_panelful, time_axis, variant_label};
use crate::dataset::Subject;
use crate::figure::options::FigureOptions;
use crate::figure::plot::style::{Dash, GREY, Look, Stroke};
use crate::figure::plot::{Axis, Band, Curve, Key, Label, Mark, Panel, Plot, Point, Scale, number};
use crate::numeric::{extent, max_abs};

const DOT_RADIUS: f64 = 2.0;
/// A curve that varies by less than this fraction of its panel's values is constant but for rounding.
const CONSTANT: f64 = 1e-11;
/// The significant digits of such a constant, in the note that stands for it.
const CONSTANT_DIGITS: usize = 6;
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

/// A figure against time, of the variants of one experiment.
pub(super) struct History<'a> {
    pub variants: &'a [Subject<'a>],
    pub y: Axis,
    pub options: &'a FigureOptions,
}

impl History<'_> {
    /// A panel with all the series of a lone variant. Of several variants, a panel for each series,
    /// in which they lie over one another. `finish` has the last word on each panel.
    pub(super) fn add_panels(
        &self,
        plot: &mut Plot,
        series_of: impl Fn(Subject) -> Vec<Series>,
        finish: impl Fn(&mut Panel, &[Series]),
    ) {
        let shown = at_most_a_panelful(self.variants);
        let mut all: Vec<Vec<Series>> = shown.iter().map(|&subject| series_of(subject)).collect();
        self.leave_out_constants(plot, &mut all);
        if let [series] = &all[..] {
            return self.add_panel(plot, Label::default(), series, &finish);
        }
        for index in 0..all.iter().map(Vec::len).max().unwrap_or(0) {
            let mut overlaid = Vec::new();
            let mut labels = Vec::new();
            for (look, (series, &subject)) in all.iter().zip(&shown).enumerate() {
                let Some(series) = series.get(index) else { continue };
                overlaid.push(Series { label: variant_label(subject, None), look, ..series.clone() });
                labels.push(&series.label);
            }
            // A probe may lie elsewhere in each variant.
            let is_shared = labels.iter().all(|label| *label == labels[0]);
            let title =
                if is_shared { labels[0].clone() } else { Label::markup(&format!("probe {}", index + 1)) };
            self.add_panel(plot, title, &overlaid, &finish);
        }
        plot.note_omission(shown.len(), self.variants.len(), "variants");
    }

    /// A flat line says less than a note of its value, unless there is nothing else to show.
    fn leave_out_constants(&self, plot: &mut Plot, all: &mut [Vec<Series>]) {
        let size = max_abs(all.iter().flatten().flat_map(Series::values));
        let constant = |index: usize| {
            let (low, high) =
                extent(all.iter().filter_map(|series| series.get(index)).flat_map(Series::values));
            let value = if low.abs() <= CONSTANT * size { 0.0 } else { low };
            (low <= high && high - low <= CONSTANT * size).then_some(value)
        };
        let constants: Vec<Option<f64>> = (0..all[0].len()).map(constant).collect();
        let is_aligned = all.iter().all(|series| series.len() == constants.len());
        if !is_aligned || constants.iter().all(Option::is_some) {
            return;
        }
        for (series, value) in all[0].iter().zip(&constants) {
            let Some(value) = value else { continue };
            let unit = if *value == 0.0 { "" } else { &self.y.measure.own().symbol };
            let mut label = Label::markup("(");
            label.0.extend_from_slice(&series.label.0);
            let label = label.then_markup(&format!(": {}", number(*value, CONSTANT_DIGITS)));
            plot.add_key(Key {
                label: label.then_text(&format!("{} throughout)", format!(" {unit}").trim_end())),
                ..Key::default()
            });
        }
        for series in all {
            let mut constants = constants.iter();
            series.retain(|_| constants.next().is_some_and(Option::is_none));
        }
    }

    pub(super) fn add_panel(
        &self,
        plot: &mut Plot,
        title: Label,
        all: &[Series],
        finish: impl Fn(&mut Panel, &[Series]),
    ) {
        let subject = self.variants[0];
        let mut x = time_axis(subject);
        // Whether a curve is a blur depends on how much of it is in view. A fault is reported with the other options.
        let _ = self.options.x.apply(&mut x, "x");
        let mut panel = Panel { title, has_grid: true, ..Panel::new(x, self.y.clone()) };

        let mut curves: Vec<(Curve, usize)> =
            all.iter().map(|series| (series.drawn_along(&panel.x), series.look)).collect();
        let look = |index: usize| Look::of_series(index).with_radius(DOT_RADIUS);
        for (curve, index) in curves.iter().filter(|(curve, _)| !curve.label.0.is_empty()) {
            plot.add_key(curve.key(look(*index)));
        }
        if curves.iter().any(|(curve, _)| curve.band.is_some()) {
            plot.add_key(Key::new("(a band spans all the swings)"));
        }
        // A thin band lies on top of a thick one.
        let thickness = |curve: &Curve| curve.band.as_ref().map_or(0.0, Band::thickness);
        curves.sort_by(|a, b| thickness(&b.0).total_cmp(&thickness(&a.0)));
        for (curve, index) in curves {
            curve.add_to(plot, &mut panel, look(index));
        }
        finish(&mut panel, all);
        plot.panels.push(panel);
    }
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
        rows.retain(|(time, _)| time.is_finite());
        if let Some(study) = &subject.setup.solution {
            rows.retain(|&(time, _)| study.request.has_profile_at(time));
        }
        Self { label, look, curve, dots: rows }
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.curve.iter().chain(&self.dots).map(|&(_, value)| value)
    }

    fn drawn_along(&self, time: &Axis) -> Curve {
        let is_linear = time.scale == Scale::Linear;
        let on_axis =
            |points: &[Point]| points.iter().copied().filter(|&(at, _)| is_linear || at > 0.0).collect();
        let in_view: Vec<Point> = self.curve.iter().copied().filter(|&(at, _)| time.admits(at)).collect();
        let band = envelope(&in_view).filter(|_| is_linear);
        let line = if band.is_some() { Vec::new() } else { on_axis(&self.curve) };
        Curve { label: self.label.clone(), line, dots: on_axis(&self.dots), band, ..Curve::default() }
    }
}

pub(super) fn add_zero_line(panel: &mut Panel) {
    panel.marks.insert(0, Mark::Horizontal(0.0, Stroke::thin(GREY, Dash::Solid)));
}

/// The least and the greatest value of some series after their first fall, which from a jump starts at infinity.
pub(super) fn extent_after_spike(all: &[Series]) -> (f64, f64) {
    let last_time = max_abs(all.iter().filter_map(|series| Some(series.curve.last()?.0)));
    let after_spike = |series: &Series| {
        let is_falling =
            |pair: &&[Point]| pair[0].0 < SPIKE_DURATION * last_time && pair[1].1.abs() < pair[0].1.abs();
        let length = series.curve.windows(2).take_while(is_falling).count();
        [&series.curve[length..], &series.dots].concat()
    };
    extent(all.iter().flat_map(after_spike).map(|(_, value)| value))
}

/// The opening spike would flatten everything after it. Only that is cut off, and never a peak.
pub(super) fn cut_off_spike(panel: &mut Panel, all: &[Series]) {
    let (low, high) = extent_after_spike(all);
    let (least, most) = extent(all.iter().flat_map(Series::values));

    let rest = high - low;
    let whole = most - least;
    let is_whole_run = panel.x.scale == Scale::Linear && panel.x.limits == [None; 2];
    if is_whole_run && whole > MOST_STRETCH * rest && rest > LEAST_REST * whole {
        let margin = MARGIN * rest;
        let bottom = least.max(low - MARGINS_OF_SPIKE * margin);
        let top = most.min(high + MARGINS_OF_SPIKE * margin);
        panel.y.range = Some((bottom - margin, top + margin));
    }
}
