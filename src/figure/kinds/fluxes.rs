//! The fluxes at the ends, against time.

use super::history::{Series, add_panels, add_zero_line, cut_off_spike};
use crate::figure::Subject;
use crate::figure::plot::{Axis, Label, Plot, Scale};
use crate::table::{Column, Table, balance, balance_history};
use crate::units::Dimension;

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

pub(in crate::figure) fn add(plot: &mut Plot, variants: &[Subject]) {
    let y = Axis::new(Scale::Linear, "flux *q*").of(Dimension::Flux, variants[0].experiment.units());
    let ends: &[End] = if variants.iter().all(|subject| subject.setup.problem.is_solid()) {
        &[RIGHT]
    } else {
        &[LEFT, RIGHT]
    };
    let series_of = |subject: Subject| ends.iter().map(|end| end.series(subject)).collect();
    add_panels(plot, variants, &y, series_of, |panel, series| {
        add_zero_line(panel);
        cut_off_spike(panel, series);
    });
}

impl End {
    fn series(&self, subject: Subject) -> Series {
        let curve = subject.rows(Table::BalanceHistory).points(balance_history::TIME, self.curve);
        let rows = subject.rows(Table::Balance).points(balance::TIME, self.dots);
        Series::new(subject, Label::markup(self.name), self.series, curve, rows)
    }
}
