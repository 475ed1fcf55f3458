//! A plot of any columns, as an author asks for it.

mod axes;
mod looks;
mod series;
mod spellings;
mod traces;

use axes::Ruling;
use looks::Palette;
pub(crate) use series::{DASHES, SHAPES, Series, Style, colour_named};
use spellings::Spellings;
use traces::{Trace, traces};

use super::kinds::outputs::MOST_PANELS;
use super::options::FigureOptions;
use super::plot::{Band, Curve, Drawing, Label, Panel, Plot, Point};
use crate::dataset::Dataset;
use crate::numeric::evenly_chosen;

/// Draws each series from its dataset.
pub(crate) fn draw(all: &[(Dataset, &Series)], options: &FigureOptions) -> Result<Drawing, String> {
    let mut found = Vec::new();
    let mut spellings = Spellings::default();
    for (dataset, series) in all {
        for y in &series.y {
            found.push(traces(dataset, series, y, found.len(), &mut spellings)?);
        }
    }
    let palette = Palette::of(&found);
    let found: Vec<&Trace> = found.iter().flatten().filter(|trace| palette.shows(trace)).collect();

    // A series that names no panel lies in all of them.
    let mut titles: Vec<&str> = Vec::new();
    for title in found.iter().filter_map(|trace| trace.panel.as_deref()) {
        if !titles.contains(&title) {
            titles.push(title);
        }
    }
    let shown = if titles.is_empty() { vec![""] } else { evenly_chosen(&titles, MOST_PANELS) };
    let mut plot = Plot::default();
    for &title in &shown {
        let own: Vec<&Trace> = found
            .iter()
            .copied()
            .filter(|trace| trace.panel.as_deref().is_none_or(|own| own == title))
            .collect();
        let panel = panel(&mut plot, &own, &palette)?;
        plot.panels.push(Panel { title: Label::rich(title), ..panel });
    }
    palette.add_keys(&mut plot);
    plot.note_omission(shown.len(), titles.len(), "panels");
    options.apply(&mut plot)?;
    plot.draw(options.arrangement)
}

fn panel(plot: &mut Plot, traces: &[&Trace], palette: &Palette) -> Result<Panel, String> {
    let across = Ruling::of(traces.iter().map(|trace| &trace.x), "x")?;
    let up = Ruling::of(traces.iter().map(|trace| &trace.y), "y")?;
    let mut panel = Panel { has_grid: true, ..Panel::new(across.axis(), up.axis()) };
    for trace in traces {
        trace.series.x_axis.apply(&mut panel.x, "x")?;
        trace.series.y_axis.apply(&mut panel.y, "y")?;
        let curve = Curve { label: palette.label(trace), ..curve(trace, &across, &up)? };
        curve.add_to(plot, &mut panel, palette.look(trace));
    }
    Ok(panel)
}

fn curve(trace: &Trace, across: &Ruling, up: &Ruling) -> Result<Curve, String> {
    let points: Vec<Point> = across.numbers(&trace.x)?.into_iter().zip(up.numbers(&trace.y)?).collect();
    let x_errors = across.errors(&trace.x)?;
    let y_errors = up.errors(&trace.y)?;
    let shifted = |sign: f64| points.iter().zip(&y_errors).map(move |(&(x, y), error)| (x, y + sign * error));

    let mut curve = Curve::default();
    if trace.style == Style::Band {
        curve.band = Some(Band { upper: shifted(1.0).collect(), lower: shifted(-1.0).collect() });
    } else {
        curve.bars.extend(shifted(-1.0).zip(shifted(1.0)).flat_map(<[Point; 2]>::from));
    }
    curve
        .bars
        .extend(points.iter().zip(x_errors).flat_map(|(&(x, y), error)| [(x - error, y), (x + error, y)]));
    if trace.style.has_points() {
        curve.points = points.clone();
    }
    if trace.style.has_line() {
        curve.line = points;
    }
    Ok(curve)
}
