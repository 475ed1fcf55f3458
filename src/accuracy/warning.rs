//! Recognises the two commonest ways in which a given mesh or step goes wrong.

use std::fmt;

use super::measure::Trial;
use super::meshing::bend;
use super::search::Search;
use crate::numeric::max_abs;
use crate::solver::{Scheme, System, sharp_limit, within_limit};
use crate::text::{brief, significant};

/// A bend or a swing beyond this share of the range of `u` is plain to see.
const VISIBLE: f64 = 0.02;

/// A sign that the mesh or the step does not suit the problem. It displays with its remedy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Crank-Nicolson swings from step to step.
    Ringing {
        /// The first output time at which it does.
        time: f64,
        /// The swing, as a fraction of the range of `u`.
        size: f64,
    },
    /// A front is thinner than the spacing of the nodes.
    UnresolvedFront {
        /// The first output time at which it is.
        time: f64,
        /// The index of the layer, from 0.
        layer: usize,
        /// How far diffusion has reached, `√(D t)`.
        depth: f64,
    },
    /// Forward Euler ran beyond its stability limit, as it was allowed to.
    Unstable {
        /// The largest stable step.
        limit: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ringing { time, size } => write!(
                f,
                "Crank-Nicolson ringing: at t = {} the solution oscillates from step to step by {} \
                 of its range; \
                 use a smaller `dt` or backward Euler, or leave `dt` out",
                brief(time),
                significant(size, 2)
            ),
            Self::UnresolvedFront { time, layer, depth } => write!(
                f,
                "unresolved front: at t = {} diffusion has reached only {} into layer {}, less than \
                 the node spacing, \
                 so fluxes and content are unreliable then; refine the mesh, or ask for a later time",
                brief(time),
                significant(depth, 2),
                layer + 1
            ),
            Self::Unstable { limit } => write!(
                f,
                "forward Euler is unstable here, so its numbers are not a solution; the sharp limit \
                 on `dt` is {limit:.4e}"
            ),
        }
    }
}

pub(super) fn warnings(search: &Search, trial: &Trial) -> Vec<Warning> {
    [step_warning(search, trial), unresolved_front(search, trial)].into_iter().flatten().collect()
}

fn step_warning(search: &Search, trial: &Trial) -> Option<Warning> {
    // A swing is at most twice the error.
    let least = search.request.tolerance.min(VISIBLE);
    let could_show = search.scheme == Scheme::ForwardEuler || 2.0 * trial.answer.error > least;
    let dt = search.request.dt.filter(|_| could_show)?;
    let system = System::new(search.problem, &trial.answer.mesh).ok()?;
    let limit = sharp_limit(&system.operator).filter(|&limit| !within_limit(dt, limit))?;
    if search.scheme != Scheme::CrankNicolson {
        return (search.scheme == Scheme::ForwardEuler).then_some(Warning::Unstable { limit });
    }

    // Ringing is strongest early on. It shows as three successive values that zigzag twice.
    let time = trial.settled().map(|(time, ..)| time).reduce(f64::min)?;
    let first = ((time / dt).floor() - 3.0).max(1.0);
    let times = [0.0, 1.0, 2.0, 3.0].map(|step| (first + step) * dt);
    let profiles = system.solve(search.scheme, dt, &times, search.request.options).ok()?;
    let swing = |node: usize| {
        let [a, b, c] = [0, 1, 2].map(|step| profiles[step + 1].values[node] - profiles[step].values[node]);
        if a * b < 0.0 && b * c < 0.0 { b } else { 0.0 }
    };
    let size = max_abs((0..system.mesh().node_count()).map(swing)) / trial.answer.scales.value;
    (size > least).then_some(Warning::Ringing { time, size })
}

fn unresolved_front(search: &Search, trial: &Trial) -> Option<Warning> {
    let mesh = &trial.answer.mesh;
    let fronts = trial.settled().flat_map(|(time, _, reference)| {
        search.problem.layers.iter().enumerate().filter_map(move |(index, layer)| {
            let (values, depth) = (&reference.nodes[mesh.range(index)], (layer.diffusivity * time).sqrt());
            let change = if let [left, right] = values { (right - left).abs() } else { bend(values) };
            (depth < mesh.spacing_range(index).0 && change > VISIBLE * trial.answer.scales.value)
                .then_some((time, index, depth))
        })
    });
    fronts.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(time, layer, depth)| Warning::UnresolvedFront {
        time,
        layer,
        depth,
    })
}
