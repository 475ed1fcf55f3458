//! The content, against time.

use super::history::{add_series, new_panel};
use crate::exact::integrate;
use crate::figure::Subject;
use crate::figure::plot::{Axis, Plot, Scale};
use crate::numeric::extent;
use crate::table::{Table, accuracy, balance, balance_history};
use crate::units::Dimension;

/// A content that varies by less than this fraction of its swing is conserved.
const CONSERVED: f64 = 1e-8;
/// The axis then reaches this fraction of the swing to either side.
const REACH: f64 = 0.1;

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let mut panel = new_panel(
        subject,
        Axis::new(Scale::Linear, "content").of(Dimension::Content, subject.experiment.units()),
    );
    let curve = subject.rows(Table::BalanceHistory).points(balance_history::TIME, balance_history::CONTENT);
    let dots = subject.rows(Table::Balance).points(balance::TIME, balance::CONTENT);

    // A content that is conserved should look constant, and not show its rounding magnified.
    let (low, high) = extent(curve.iter().chain(&dots).map(|&(_, content)| content));
    let swing = swing(subject);
    if high - low < CONSERVED * swing {
        panel.y.range = Some((low - REACH * swing, high + REACH * swing));
    }
    add_series(&mut panel, 0, curve, dots);
    plot.panels.push(panel);
}

/// What the content would change by if `u` crossed its whole range everywhere.
fn swing(subject: Subject) -> f64 {
    let Some(row) = subject.rows(Table::Accuracy).first() else { return 0.0 };
    row.number(accuracy::RANGE) * integrate(&subject.experiment.problem, |_, _| 1.0)
}
