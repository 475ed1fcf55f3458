//! Recognises the commonest ways in which a given mesh or step goes wrong.

use super::guide::blind_layer;
use super::meshing::largest_second_difference;
use super::trial::Trial;
use crate::accuracy::features::Features;
use crate::accuracy::request::Request;
use crate::accuracy::warning::Warning;
use crate::numeric::max_abs;
use crate::problem::Problem;
use crate::solver::{Mesh, Scheme, System, sharp_limit, within_limit};

/// Empirical: a bend or a swing beyond this share of the range of `u` is plain to see.
const VISIBLE: f64 = 0.02;
/// Derived: ringing shows as three changes in a row whose signs alternate.
const SWINGS: usize = 3;

pub(super) fn warnings(
    problem: &Problem,
    request: &Request,
    features: &Features,
    trial: &Trial,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    warnings.extend(step_warning(problem, request, trial));
    warnings.extend(unresolved_front(problem, trial));
    warnings.extend(smeared_flow(problem, &trial.answer.mesh));
    if trial.answer.error > request.tolerance
        && let Some(layer) = blind_layer(problem, features, &trial.answer.mesh)
    {
        warnings.push(Warning::UnresolvedSource { layer });
    }
    warnings
}

/// What a given step beyond forward Euler's limit does to the scheme in use.
fn step_warning(problem: &Problem, request: &Request, trial: &Trial) -> Option<Warning> {
    let dt = request.dt?;
    let least_swing = request.tolerance.min(VISIBLE);
    let could_show = match trial.answer.scheme {
        Scheme::ForwardEuler => true,
        Scheme::BackwardEuler | Scheme::Esdirk | Scheme::Exponential => false,
        // A swing is at most twice the error.
        Scheme::CrankNicolson => 2.0 * trial.answer.error > least_swing,
    };
    if !could_show {
        return None;
    }
    let system = System::new(problem, &trial.answer.mesh).ok()?;
    let limit = sharp_limit(&system.operator)?;
    if within_limit(dt, limit) {
        return None;
    }
    if trial.answer.scheme == Scheme::ForwardEuler {
        return Some(Warning::Unstable { limit });
    }

    // Ringing is strongest early on.
    let time =
        trial.settled().map(|settled| settled.time).filter(|time| time.is_finite()).reduce(f64::min)?;
    let first_step = ((time / dt).floor() - SWINGS as f64).max(1.0);
    let times: Vec<f64> = (0..=SWINGS).map(|step| (first_step + step as f64) * dt).collect();
    let profiles = system.solve(Scheme::CrankNicolson, dt, &times, request.options).ok()?;
    let swing = |node: usize| {
        let change = |step: usize| profiles[step + 1].values[node] - profiles[step].values[node];
        let zigzags = change(0) * change(1) < 0.0 && change(1) * change(2) < 0.0;
        if zigzags { change(1) } else { 0.0 }
    };
    let size = max_abs((0..system.mesh().node_count()).map(swing)) / trial.answer.range();
    if size > least_swing { Some(Warning::Ringing { time, size }) } else { None }
}

/// The first layer whose intervals are too wide to carry a flow to second order.
fn smeared_flow(problem: &Problem, mesh: &Mesh) -> Option<Warning> {
    problem.layers.iter().enumerate().find_map(|(index, layer)| {
        let (_, widest) = mesh.spacing_range(index);
        let peclet = problem.flow.abs() * widest / layer.conductivity;
        (peclet > 2.0).then_some(Warning::SmearedFlow { layer: index, peclet })
    })
}

/// The earliest front that is plain to see, and thinner than every interval of its layer.
fn unresolved_front(problem: &Problem, trial: &Trial) -> Option<Warning> {
    let mesh = &trial.answer.mesh;
    let mut settled: Vec<_> = trial.settled().collect();
    settled.sort_by(|a, b| a.time.total_cmp(&b.time));
    for moment in settled {
        for (index, layer) in problem.layers.iter().enumerate() {
            let depth = (layer.diffusivity * moment.time).sqrt();
            let (spacing, _) = mesh.spacing_range(index);
            let change = match &moment.reference.nodes[mesh.range(index)] {
                [left, right] => (right - left).abs(),
                values => largest_second_difference(values),
            };
            if depth < spacing && change > VISIBLE * trial.answer.range() {
                return Some(Warning::UnresolvedFront { time: moment.time, layer: index, depth });
            }
        }
    }
    None
}
