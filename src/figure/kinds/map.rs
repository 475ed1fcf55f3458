//! The solution over position and time, in bands of colour.

use contour::ContourBuilder;

use super::envelope::envelope;
use super::layers::{mark_layers, position_axis};
use super::{MOST_SIDE_BY_SIDE, time_axis, variant_label};
use crate::dataset::Subject;
use crate::figure::options::FigureOptions;
use crate::figure::plot::style::PAPER;
use crate::figure::plot::{Axis, ColourBar, Mark, Panel, Plot, Point, Scale, rectangle, round_levels};
use crate::numeric::{evenly_chosen, extent, max_abs};
use crate::solver::Options;
use crate::study::{Grid, on_grid};
use crate::table::{Table, balance_history};
use crate::units::Dimension;

/// The intervals in time; and for a driven problem, six for each of the most crests that can be drawn.
const INTERVALS: usize = 160;
const DRIVEN_INTERVALS: usize = 720;
const MOST_COLOURS: usize = 20;
/// Values that reach past a level by less than this share of their range get no colour for it.
const OVERSHOOT: f64 = 2e-3;
/// A solution that varies by less than this fraction of its size is constant.
const CONSTANT: f64 = 1e-9;
/// Without a positive time to start from, a log axis starts at this fraction of the run.
const EARLIEST: f64 = 1e-3;

struct Sampled<'a> {
    subject: Subject<'a>,
    axis: Axis,
    times: Vec<f64>,
    grid: Grid,
}

pub(in crate::figure) fn add(
    plot: &mut Plot,
    variants: &[Subject],
    options: &FigureOptions,
    solver: Options,
) -> Result<(), String> {
    let shown = evenly_chosen(variants, MOST_SIDE_BY_SIDE);
    let all: Vec<Sampled> =
        shown.iter().map(|&subject| sampled(subject, options, solver)).collect::<Result<_, _>>()?;
    let mut axis = Axis::new(Scale::Linear, "*u*").of(Dimension::Value, variants[0].experiment.units());
    options.u.apply(&mut axis, "u")?;
    let bar =
        ColourBar { axis, levels: levels(all.iter().flat_map(|sampled| &sampled.grid.values).copied()) };
    for sampled in &all {
        plot.panels.push(sampled.panel(&bar)?);
    }
    plot.colour_bar = Some(bar);
    plot.note_omission(shown.len(), variants.len(), "variants");
    Ok(())
}

fn levels(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) = extent(values);
    let size = max_abs([low, high]);
    if high - low <= CONSTANT * size {
        let reach = if size.is_normal() { size / 2.0 } else { 1.0 };
        return round_levels(low - reach, high + reach, MOST_COLOURS);
    }
    let overshoot = OVERSHOOT * (high - low);
    round_levels(low + overshoot, high - overshoot, MOST_COLOURS)
}

/// Only the times in view are sampled, so that a short part of a long run is as sharp as the whole.
fn sampled<'a>(
    subject: Subject<'a>,
    options: &FigureOptions,
    solver: Options,
) -> Result<Sampled<'a>, String> {
    let problem = &subject.setup.problem;
    let study = subject.setup.solution.as_ref().ok_or("a map needs [solution]")?;
    let mut axis = time_axis(subject);
    options.y.apply(&mut axis, "y")?;

    let (first_row, end) = extent(study.request.finite_times().filter(|&time| time > 0.0));
    let start = match axis.scale {
        Scale::Log if first_row < end => first_row,
        Scale::Log => EARLIEST * end,
        _ => 0.0,
    };
    let (first, last) = extent([axis.limits[0].unwrap_or(start), axis.limits[1].unwrap_or(end)]);
    if first < 0.0 || last > end || first == last {
        return Err("a map's `ylim` must lie between time 0 and the last time in [solution]".to_owned());
    }
    check_swings(subject, first, last)?;

    let is_driven = !problem.is_linear() || !problem.is_autonomous();
    let intervals = if is_driven { DRIVEN_INTERVALS } else { INTERVALS };
    let time = |index: usize| {
        let fraction = index as f64 / intervals as f64;
        match axis.scale {
            Scale::Log => first * libm::pow(last / first, fraction),
            // Diffusion advances with the square root of time.
            _ if !is_driven && first == 0.0 => last * fraction * fraction,
            _ => first + (last - first) * fraction,
        }
    };
    let times: Vec<f64> = (0..=intervals).map(|index| time(index).min(last)).collect();
    let grid =
        on_grid(problem, &times, solver).map_err(|fault| format!("the map cannot be computed: {fault}"))?;
    Ok(Sampled { subject, axis: axis.range(first, last), times, grid })
}

/// Samples of swings that are quicker than they would show a slow pattern that is not there.
fn check_swings(subject: Subject, first: f64, last: f64) -> Result<(), String> {
    let rows = subject.rows(Table::BalanceHistory);
    for column in [balance_history::FLUX_LEFT, balance_history::FLUX_RIGHT, balance_history::CONTENT] {
        let mut curve = rows.points(balance_history::TIME, column);
        curve.retain(|(time, _)| (first..=last).contains(time));
        if envelope(&curve).is_some() {
            return Err(format!(
                "`{}` swings too often for a map; show a part of the run, with `ylim`",
                subject.name
            ));
        }
    }
    Ok(())
}

impl Sampled<'_> {
    /// Each colour fills all that lies above its level, and the next paints over it.
    fn panel(&self, bar: &ColourBar) -> Result<Panel, String> {
        let Grid { positions, values } = &self.grid;
        let mut panel = Panel::new(position_axis(&[self.subject]), self.axis.clone());
        panel.title = variant_label(self.subject, None);
        let corner = |index: f64| (along(positions, index), along(&self.times, index));
        panel.add(Mark::Area(rectangle(corner(0.0), corner(f64::INFINITY)).into(), bar.colour_above(0)));

        let inner_levels = &bar.levels[1..bar.levels.len() - 1];
        let builder = ContourBuilder::new(positions.len(), self.times.len(), true);
        let contours = builder.lines(values, inner_levels).map_err(|fault| fault.to_string())?;
        for (index, contour) in contours.iter().enumerate() {
            let mut outlines: Vec<Vec<Point>> = Vec::new();
            for ring in contour.geometry() {
                outlines.push(
                    ring.coords().map(|at| (along(positions, at.x), along(&self.times, at.y))).collect(),
                );
            }
            panel.add(Mark::Region(outlines, bar.colour_above(index + 1)));
        }
        mark_layers(&mut panel, &[self.subject], PAPER);
        Ok(panel)
    }
}

/// The value at a contour's coordinate, in which the samples lie at one half, three halves and so on.
fn along(samples: &[f64], coordinate: f64) -> f64 {
    let last = samples.len() - 1;
    let index = (coordinate - 0.5).clamp(0.0, last as f64);
    let before = (index as usize).min(last - 1);
    samples[before] + (index - before as f64) * (samples[before + 1] - samples[before])
}
