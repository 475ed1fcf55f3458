//! The spectral radius against the step: the whole picture, then the crossing of 1 enlarged.

use super::{LIMITS, scheme_style};
use crate::experiment::scheme_named;
use crate::figure::Subject;
use crate::figure::plot::style::{Dash, GREY, INK, Stroke};
use crate::figure::plot::{Anchor, Axis, Key, Label, Mark, Panel, Plot, Scale, number};
use crate::numeric::{extent, max_abs};
use crate::solver::Scheme;
use crate::table::{Cell, Table, eigenvalues, spectral_radius};

const SAMPLES: u32 = 160;
/// The limits are told apart by dash alone here, since colour stands for the schemes.
const LIMIT_DASHES: [Dash; 3] = [Dash::Dashed, Dash::Dotted, Dash::Solid];

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let Some(row) = subject.rows(Table::Limits).first() else { return };
    let (limits, listed) =
        (LIMITS.map(|(column, ..)| row.number(column)), subject.rows(Table::SpectralRadius));
    let (fastest, slowest) = extent(subject.rows(Table::Eigenvalues).numbers(eigenvalues::EIGENVALUE));
    let radius = |scheme: Scheme, dt: f64| {
        max_abs([slowest, fastest].map(|eigenvalue| scheme.growth(dt * eigenvalue)))
    };
    let (sharp, unit) = (limits[2], &subject.experiment.units.t);

    // The overview reaches the steps at which the implicit schemes part ways.
    let (shortest, longest) = extent(limits.into_iter().chain(listed.numbers(spectral_radius::DT)));
    let whole = (shortest / 5.0, (5.0 * longest).max((-3.0 / slowest).abs().min(1e5 * sharp)));
    let top = (radius(Scheme::ForwardEuler, longest) * 2.5).max(4.0);
    let mut overview = Panel::new(
        Axis::new(Scale::Log, "time step *τ*").unit(unit).range(whole.0, whole.1),
        Axis::new(Scale::Log, "spectral radius *ρ*").range(0.15, top),
    );
    let near = extent(
        limits
            .into_iter()
            .chain(listed.numbers(spectral_radius::DT))
            .filter(|dt| (0.3 * sharp..2.0 * sharp).contains(dt)),
    );
    let margin = (0.3 * (near.1 - near.0)).max(0.02 * sharp);
    let near = (near.0 - margin, near.1 + margin);
    let (damping, growth) =
        ((-slowest * sharp).clamp(1e-12, 1.0), radius(Scheme::ForwardEuler, near.1) - 1.0);
    let mut detail = Panel::new(
        Axis::new(Scale::Linear, "time step *τ*").unit(unit).range(near.0.max(0.0), near.1),
        Axis::new(Scale::SignedLog(libm::log10(damping).floor().min(-3.0) as i32), "*ρ* − 1")
            .range(-20.0 * damping.max(1e-5), 2.0 * growth),
    );
    (overview.title, detail.title) = (Label::markup("all steps"), Label::markup("near the limit"));

    for (panel, (from, to), shift) in [(&mut overview, whole, 0.0), (&mut detail, near, 1.0)] {
        panel.add(Mark::Horizontal(1.0 - shift, Stroke::thin(GREY, Dash::Solid)));
        for (limit, dash) in limits.into_iter().zip(LIMIT_DASHES) {
            panel.add(Mark::Verticals(vec![limit], Stroke::thin(INK, dash)));
        }
        // The curves turn sharply at the limit, so samples crowd in on it.
        let even = (0..=SAMPLES).map(|i| {
            from.max(1e-3 * shortest)
                * libm::pow(to / from.max(1e-3 * shortest), f64::from(i) / f64::from(SAMPLES))
        });
        let close = (4..80).flat_map(|i| [-1.0, 1.0].map(|side| sharp * (1.0 + side * 0.7_f64.powi(i))));
        let mut steps: Vec<f64> = even.chain(close).collect();
        steps.sort_by(f64::total_cmp);
        for scheme in Scheme::ALL {
            panel.add(Mark::Line(
                steps.iter().map(|&dt| (dt, radius(scheme, dt) - shift)).collect(),
                scheme_style(scheme).0,
            ));
        }
        for (name, rows) in listed.runs(spectral_radius::SCHEME) {
            let points = rows
                .points(spectral_radius::DT, spectral_radius::RADIUS)
                .into_iter()
                .map(|(dt, radius)| (dt, radius - shift))
                .collect();
            if let Ok(scheme) = scheme_named(name.text().unwrap_or_default()) {
                panel.add(Mark::Dots(points, scheme_style(scheme).1));
            }
        }
    }
    let explicit = listed
        .matching(spectral_radius::SCHEME, Cell::Text(Scheme::ForwardEuler.name()))
        .points(spectral_radius::DT, spectral_radius::RADIUS);
    for &(dt, radius) in explicit.iter().filter(|_| explicit.len() <= 3) {
        let digits = if (1.0..10.0).contains(&radius) { 6 } else { 5 };
        let (label, is_near) =
            (Label::markup(&format!("*ρ* = {}", number(radius, digits))), (near.0..near.1).contains(&dt));
        match (is_near, radius > 1.0) {
            // Right of the sharp limit there is no room, so the value stands just left of it.
            (true, true) => detail.add(Mark::Note((sharp, radius - 1.0), (-5.0, 2.7), label, Anchor::End)),
            (true, false) => detail.add(Mark::Note((dt, radius - 1.0), (3.0, 13.0), label, Anchor::Start)),
            (false, true) => overview.add(Mark::Note((dt, radius), (6.0, 7.0), label, Anchor::Start)),
            (false, false) => {}
        }
    }

    for scheme in Scheme::ALL {
        let (stroke, marker) = scheme_style(scheme);
        plot.add_key(Key {
            marker: (!listed.is_empty()).then_some(marker),
            ..Key::new(&scheme.to_string()).stroke(stroke)
        });
    }
    LIMITS
        .into_iter()
        .zip(LIMIT_DASHES)
        .for_each(|((_, _, name, _), dash)| plot.add_key(Key::new(name).stroke(Stroke::thin(INK, dash))));
    plot.panels.extend([overview, detail]);
}
