//! The three step limits against a swept parameter.

use super::LIMITS;
use crate::figure::Subject;
use crate::figure::plot::style::PALE_RED;
use crate::figure::plot::{Axis, Key, Label, Mark, Panel, Plot, Point, Scale};
use crate::numeric::extent;
use crate::table::{Table, sweep};

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let Some(sweep) = subject.experiment.stability.as_ref().and_then(|study| study.sweep.as_ref()) else {
        return;
    };
    let (rows, units) = (subject.rows(Table::Sweep), &subject.experiment.units);
    let curves = LIMITS.map(|(_, column, ..)| rows.points(sweep::VALUE, column));

    let ((first, last), (least, most)) =
        (extent(rows.numbers(sweep::VALUE)), extent(curves.iter().flatten().map(|point| point.1)));
    let x = Axis::new(if sweep.is_logarithmic { Scale::Log } else { Scale::Linear }, "").range(first, last);
    let x = Axis { quantity: symbol(&sweep.parameter), ..x }.unit(if sweep.parameter == "spacing" {
        &units.x
    } else {
        ""
    });
    let y = Axis::new(if most > 10.0 * least { Scale::Log } else { Scale::Linear }, "time step *τ*")
        .unit(&units.t);
    let mut panel = Panel::new(x, y);

    let [classical, _, sharp] = &curves;
    let unsafe_edge: Vec<Point> =
        classical.iter().zip(sharp).map(|(classical, sharp)| (sharp.0, sharp.1.min(classical.1))).collect();
    let is_ever_unsafe =
        classical.iter().zip(&unsafe_edge).any(|(classical, edge)| edge.1 < classical.1 * (1.0 - 1e-9));
    panel.add(Mark::Area(classical.iter().copied().chain(unsafe_edge.into_iter().rev()).collect(), PALE_RED));
    // The solid line goes underneath, so that all three show where they coincide.
    for (curve, (.., stroke)) in curves.into_iter().zip(LIMITS).rev() {
        panel.add(Mark::Line(curve, stroke));
    }
    LIMITS.into_iter().for_each(|(.., name, stroke)| plot.add_key(Key::new(name).stroke(stroke)));
    if is_ever_unsafe {
        plot.add_key(Key::new("classical rule unsafe").area(PALE_RED));
    }
    plot.panels.push(panel);
}

/// A parameter's name as it would be typeset: `theta_1` as θ with a subscript.
fn symbol(name: &str) -> Label {
    const GREEK: [(&str, &str); 9] = [
        ("alpha", "α"),
        ("beta", "β"),
        ("gamma", "γ"),
        ("delta", "δ"),
        ("theta", "θ"),
        ("kappa", "κ"),
        ("lambda", "λ"),
        ("rho", "ρ"),
        ("sigma", "σ"),
    ];
    let (stem, subscript) = name.split_once('_').unwrap_or((name, ""));
    let stem = GREEK.iter().find(|letter| letter.0 == stem).map_or(stem, |letter| letter.1);
    match name {
        "spacing" => Label::markup("node spacing *h*"),
        // A parameter's name has only letters, digits and `_`, so it is safe as markup.
        _ if stem.chars().count() == 1 => Label::markup(&format!("*{stem}*_{{{subscript}}}")),
        _ => Label::default().then_text(name),
    }
}
