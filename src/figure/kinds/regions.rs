//! The stability regions in the complex plane, and a problem's spectrum on forward Euler's.

use std::f64::consts::TAU;

use super::{assignment, note_omission};
use crate::figure::Subject;
use crate::figure::plot::style::{
    self, BLUE, Dash, GREY, INK, Marker, PALE_BLUE, PAPER, Shape, Stroke, VERMILION,
};
use crate::figure::plot::{Axis, Key, Label, Mark, Panel, Plot, Point, Scale, number, rectangle};
use crate::numeric::max_abs;
use crate::results::Row;
use crate::solver::Scheme;
use crate::table::{Table, conditions, eigenvalues, limits};

const EDGE: Stroke = Stroke::line(BLUE, Dash::Solid);
const AXES: Stroke = Stroke::thin(GREY, Dash::Solid);

fn unit_circle(centre: f64) -> Vec<Point> {
    (0..=120)
        .map(|i| libm::sincos(f64::from(i) * TAU / 120.0))
        .map(|(sin, cos)| (centre + cos, sin))
        .collect()
}

fn complex_plane(left: f64, right: f64) -> Panel {
    let mut panel = Panel::new(
        Axis::new(Scale::Linear, "Re *τλ*").range(left, right),
        Axis::new(Scale::Linear, "Im *τλ*"),
    );
    panel.is_true_to_shape = true;
    panel.marks = vec![Mark::Horizontal(0.0, AXES), Mark::Verticals(vec![0.0], AXES)];
    panel
}

fn add_forward_euler_disc(panel: &mut Panel) {
    panel.marks.extend([Mark::Area(unit_circle(-1.0), PALE_BLUE), Mark::Guide(unit_circle(-1.0), EDGE)]);
}

pub(in crate::figure) fn add_regions(plot: &mut Plot) {
    let up_to = |right: f64| Mark::Area(rectangle((-9.0, -9.0), (right, 9.0)).into(), PALE_BLUE);
    for scheme in Scheme::ALL {
        let mut panel = complex_plane(-2.6, 2.6);
        panel.title = Label::markup(&scheme.to_string());
        match scheme {
            Scheme::ForwardEuler => add_forward_euler_disc(&mut panel),
            Scheme::BackwardEuler => panel.marks.extend([
                up_to(9.0),
                Mark::Area(unit_circle(1.0), PAPER),
                Mark::Guide(unit_circle(1.0), EDGE),
            ]),
            Scheme::CrankNicolson => panel.marks.extend([up_to(0.0), Mark::Verticals(vec![0.0], EDGE)]),
        }
        plot.panels.push(panel);
    }
    plot.add_key(Key::new("stable").area(PALE_BLUE));
}

/// One panel at the classical step and, if it is shorter, one at the sufficient step.
pub(in crate::figure) fn add_gershgorin(plot: &mut Plot, subject: Subject) {
    let Some(limits) = subject.rows(Table::Limits).first() else { return };
    let (conditions, eigenvalues) =
        (subject.rows(Table::Conditions), subject.rows(Table::Eigenvalues).numbers(eigenvalues::EIGENVALUE));

    // Of each kind of row, the one that reaches farthest.
    let mut widest: Vec<Row> = conditions.rows().collect();
    widest.sort_by(|a, b| {
        a.text(conditions::CONDITION)
            .cmp(b.text(conditions::CONDITION))
            .then(a.number(conditions::DT).total_cmp(&b.number(conditions::DT)))
    });
    widest.dedup_by_key(|row| row.text(conditions::CONDITION));
    widest.sort_by(|a, b| b.number(conditions::DT).total_cmp(&a.number(conditions::DT)));

    let mut steps = vec![
        ("classical", limits.number(limits::DT_CLASSICAL)),
        ("sufficient", limits.number(limits::DT_SUFFICIENT)),
    ];
    steps.dedup_by(|sufficient, classical| sufficient.1 > classical.1 * (1.0 - 1e-9));
    let inside = Marker { colour: INK, shape: Shape::Circle, is_open: false, radius: 0.8 };
    let outside = Marker { colour: VERMILION, shape: Shape::Diamond, is_open: false, radius: 2.4 };
    for (name, dt) in steps {
        let reach = (2.0 * dt / limits.number(limits::DT_SUFFICIENT)).max(2.0);
        let mut panel = complex_plane(-1.26 * reach, 0.26 * reach);
        panel.title = Label::markup(&format!("{name}, "));
        panel.title.0.extend(assignment('τ', &number(dt, 4), "").0);
        add_forward_euler_disc(&mut panel);
        panel.add(Mark::Verticals(vec![-2.0], Stroke::thin(GREY, Dash::Dotted)));
        for (index, row) in widest.iter().enumerate() {
            let (centre, radius, height) = (
                dt * row.number(conditions::CENTRE),
                dt * row.number(conditions::RADIUS),
                reach * 0.055 * (index + 1) as f64,
            );
            let (stroke, marker) = style::series(index + 2);
            let stroke = Stroke { dash: Dash::Solid, ..stroke };
            let ends = vec![(centre - radius, height), (centre + radius, height)];
            panel.marks.extend([Mark::Line(ends.clone(), stroke), Mark::Dots(ends, marker)]);
            plot.add_key(Key::new(row.text(conditions::CONDITION)).stroke(stroke).marker(marker));
        }
        let (beyond, within): (Vec<Point>, Vec<Point>) =
            eigenvalues.iter().map(|eigenvalue| (dt * eigenvalue, 0.0)).partition(|z| z.0 < -2.0 - 1e-12);
        plot.add_key(Key::new("eigenvalue").marker(inside));
        beyond
            .first()
            .into_iter()
            .for_each(|_| plot.add_key(Key::new("unstable eigenvalue").marker(outside)));
        panel.marks.extend([Mark::Dots(within, inside), Mark::Dots(beyond, outside)]);
        plot.panels.push(panel);
    }
    let unknowns = max_abs(subject.rows(Table::Eigenvalues).numbers(eigenvalues::INDEX)) as usize;
    note_omission(plot, eigenvalues.len(), unknowns, "eigenvalues");
}
