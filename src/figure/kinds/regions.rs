//! The schemes' stability regions in the complex plane.

use std::f64::consts::TAU;

use crate::figure::plot::style::{BLUE, Dash, GREY, PALE_BLUE, PAPER, Stroke};
use crate::figure::plot::{Axis, Key, Label, Mark, Panel, Plot, Point, Scale, rectangle};
use crate::solver::Scheme;

const EDGE: Stroke = Stroke::line(BLUE, Dash::Solid);
const AXES: Stroke = Stroke::thin(GREY, Dash::Solid);
/// A polygon of this many sides looks round.
const CIRCLE_SIDES: u32 = 120;
/// How far the real axis is shown to either side of zero.
const REACH: f64 = 2.6;
/// Well outside the panel, where an unbounded region may end.
const FAR: f64 = 9.0;

pub(in crate::figure) fn add(plot: &mut Plot) {
    for scheme in Scheme::ALL {
        let mut panel = complex_plane(-REACH, REACH);
        panel.title = Label::markup(&scheme.to_string());
        match scheme {
            Scheme::ForwardEuler => add_forward_euler_disc(&mut panel),
            Scheme::BackwardEuler => {
                // |1 − z| ≥ 1.
                panel.add(plane_left_of(FAR));
                panel.add(Mark::Area(unit_circle(1.0), PAPER));
                panel.add(Mark::Guide(unit_circle(1.0), EDGE));
            }
            Scheme::CrankNicolson => {
                // Re z ≤ 0.
                panel.add(plane_left_of(0.0));
                panel.add(Mark::Verticals(vec![0.0], EDGE));
            }
            // The figure is of the paper's schemes.
            Scheme::Esdirk | Scheme::Exponential => continue,
        }
        plot.panels.push(panel);
    }
    plot.add_key(Key::new("stable").area(PALE_BLUE));
}

pub(super) fn complex_plane(left: f64, right: f64) -> Panel {
    let mut panel = Panel::new(
        Axis::new(Scale::Linear, "Re *τλ*").range(left, right),
        Axis::new(Scale::Linear, "Im *τλ*"),
    );
    panel.is_true_to_shape = true;
    panel.add(Mark::Horizontal(0.0, AXES));
    panel.add(Mark::Verticals(vec![0.0], AXES));
    panel
}

/// |1 + z| ≤ 1.
pub(super) fn add_forward_euler_disc(panel: &mut Panel) {
    panel.add(Mark::Area(unit_circle(-1.0), PALE_BLUE));
    panel.add(Mark::Guide(unit_circle(-1.0), EDGE));
}

fn plane_left_of(right: f64) -> Mark {
    Mark::Area(rectangle((-FAR, -FAR), (right, FAR)).into(), PALE_BLUE)
}

fn unit_circle(centre: f64) -> Vec<Point> {
    let mut corners = Vec::new();
    for index in 0..=CIRCLE_SIDES {
        let (sin, cos) = libm::sincos(f64::from(index) * TAU / f64::from(CIRCLE_SIDES));
        corners.push((centre + cos, sin));
    }
    corners
}
