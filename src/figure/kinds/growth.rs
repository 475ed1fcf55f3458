//! What forward Euler does at each listed step, beside what its spectral radius predicts.

use super::{assignment, note_omission};
use crate::figure::Subject;
use crate::figure::plot::style::{self, Dash, INK, Stroke};
use crate::figure::plot::{Axis, Key, Mark, Panel, Plot, Scale, number};
use crate::table::{Table, growth};

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let (prediction, marker) = (Stroke::line(INK, Dash::Dashed), style::series(0).1);
    let curves = subject.rows(Table::Growth).runs(growth::DT);
    for (dt, rows) in &curves {
        let mut panel =
            Panel::new(Axis::new(Scale::Linear, "step *k*"), Axis::new(Scale::Log, "relative departure"));
        panel.title = assignment('τ', &number(dt.number().unwrap_or(0.0), 5), &subject.experiment.units.t);
        panel.has_grid = true;
        panel.add(Mark::Line(rows.points(growth::STEP, growth::PREDICTED), prediction));
        panel.add(Mark::Dots(rows.points(growth::STEP, growth::OBSERVED), marker));
        plot.panels.push(panel);
    }
    plot.add_key(Key::new("forward Euler, stepped").marker(marker));
    plot.add_key(Key::new("*ρ*^{*k*}").stroke(prediction));
    let listed = subject.experiment.stability.as_ref().map_or(0, |study| study.steps.len());
    note_omission(plot, curves.len(), listed, "listed steps");
}
