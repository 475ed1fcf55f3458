//! The fluxes at the ends, against time.

use super::history::{add_series, new_panel};
use crate::figure::Subject;
use crate::figure::plot::style::{Dash, GREY, Stroke};
use crate::figure::plot::{Axis, Label, Mark, Plot, Scale};
use crate::numeric::{extent, max_abs};
use crate::results::Selection;
use crate::table::{Column, Table, balance, balance_history};
use crate::units::Dimension;

/// The opening spike is taken to last this fraction of the run.
const SPIKE_DURATION: f64 = 0.03;
/// It is cut off if it stretches the range more than this many times.
const MOST_STRETCH: f64 = 3.0;
/// But if the rest spans less than this fraction of the range, the spike is all there is to see.
const LEAST_REST: f64 = 1e-3;
/// The margin about the rest, as a fraction of its range, and how many margins of the spike are kept.
const MARGIN: f64 = 0.05;
const MARGINS_OF_SPIKE: f64 = 6.0;

struct End {
    name: &'static str,
    series: usize,
    curve: Column<f64>,
    dots: Column<f64>,
}

const LEFT: End =
    End { name: "left end", series: 0, curve: balance_history::FLUX_LEFT, dots: balance::FLUX_LEFT };
const RIGHT: End =
    End { name: "right end", series: 1, curve: balance_history::FLUX_RIGHT, dots: balance::FLUX_RIGHT };

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let history = subject.rows(Table::BalanceHistory);
    let requested = subject.rows(Table::Balance);
    let ends: &[End] = if subject.experiment.problem.is_solid() { &[RIGHT] } else { &[LEFT, RIGHT] };

    let mut panel = new_panel(
        subject,
        Axis::new(Scale::Linear, "flux *q*").of(Dimension::Flux, subject.experiment.units()),
    );
    panel.add(Mark::Horizontal(0.0, Stroke::thin(GREY, Dash::Solid)));
    for end in ends {
        let curve = history.points(balance_history::TIME, end.curve);
        let dots = requested.points(balance::TIME, end.dots);
        let look = add_series(&mut panel, end.series, curve, dots);
        plot.add_key(look.key(Label::markup(end.name)));
    }
    if panel.x.scale == Scale::Linear {
        panel.y.range = range_without_spike(ends, &history, &requested);
    }
    plot.panels.push(panel);
}

/// The flux at an end that jumps starts from infinity, and would flatten everything after it.
/// `None` if there is no such spike.
fn range_without_spike(ends: &[End], history: &Selection, requested: &Selection) -> Option<(f64, f64)> {
    let last_time = max_abs(history.numbers(balance_history::TIME));
    let later = history.keep(balance_history::TIME, |time| time.number() >= Some(SPIKE_DURATION * last_time));
    let later_fluxes = ends.iter().flat_map(|end| later.numbers(end.curve));
    let requested_fluxes = ends.iter().flat_map(|end| requested.numbers(end.dots));
    let (low, high) = extent(later_fluxes.chain(requested_fluxes));
    let (least, most) = extent(ends.iter().flat_map(|end| history.numbers(end.curve)));

    let rest = high - low;
    let whole = most - least;
    let has_spike = whole > MOST_STRETCH * rest && rest > LEAST_REST * whole;
    if !has_spike {
        return None;
    }
    let margin = MARGIN * rest;
    let bottom = least.max(low - MARGINS_OF_SPIKE * margin);
    let top = most.min(high + MARGINS_OF_SPIKE * margin);
    Some((bottom - margin, top + margin))
}
