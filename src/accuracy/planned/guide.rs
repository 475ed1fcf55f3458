//! What a planned run can learn from the adaptive solver, which sees what even meshes and planned steps miss.

use crate::accuracy::adaptive;
use crate::accuracy::answer::Reading;
use crate::accuracy::features::Features;
use crate::accuracy::request::Request;
use crate::accuracy::timeline::Timeline;
use crate::exact::ACCURACY;
use crate::formula::{Interval, Point, Switch, Variable};
use crate::problem::{Place, Problem, Side};
use crate::solver::{Mesh, Operator, SolveError};

/// Empirical: a mesh sees a feature if it has this many intervals between any two cuts of the survey.
const INTERVALS_TO_SEE: f64 = 2.0;
/// Empirical: the share of the tolerance that a reference may take.
const REFERENCE_SHARE: f64 = 0.1;
/// Empirical: the tolerance of a run that only shows the solution's course.
const ROUGH_TOLERANCE: f64 = 1e-4;
/// Empirical: even intervals in each of `x`, `t` and `u` at which a source's slope is sought.
const EVEN_LOOKS: u32 = 8;
/// Empirical: and the most features in each of `x` and `t`.
const FEATURE_LOOKS: usize = 64;

/// The first layer with a source or a property that can hide from `mesh`, and from one twice as fine as well.
pub(super) fn blind_layer(problem: &Problem, features: &Features, mesh: &Mesh) -> Option<usize> {
    (0..problem.layers.len()).find(|&index| {
        let layer = &problem.layers[index];
        let (_, widest) = mesh.spacing_range(index);
        let has_moving_jump = || layer.source.switches().iter().any(Switch::is_moving);
        (layer.source_varies() || layer.varying.is_some())
            && (features.narrowest(problem, index) < INTERVALS_TO_SEE * widest || has_moving_jump())
    })
}

/// The adaptive solution at `nodes` and `probes`, for each requested time.
pub(super) fn reference_readings(
    problem: &Problem,
    request: &Request,
    nodes: &[Place],
    probes: &[Place],
) -> Result<Vec<Reading>, SolveError> {
    let tolerance = (REFERENCE_SHARE * request.tolerance).max(ACCURACY);
    let found = adaptive::search(problem, &request.bare(), &[nodes, probes].concat(), tolerance)?;
    // A reference that is no better than the tolerance confirms nothing.
    if let Some(obstacle) = found.obstacle
        && found.answer.error > request.tolerance
    {
        return Err(obstacle);
    }
    let split = |Reading { probes: mut values, balance, .. }| {
        let probes = values.split_off(nodes.len());
        Reading { nodes: values, probes, balance }
    };
    Ok(found.answer.snapshots.into_iter().map(|snapshot| split(snapshot.computed)).collect())
}

/// The course of the solution, if it stays bounded up to the last time.
pub(super) fn course(problem: &Problem, request: &Request) -> Result<adaptive::Course, SolveError> {
    adaptive::course(problem, &request.bare(), ROUGH_TOLERANCE)
}

/// How fast sources in `u` act at most, over the whole run and these `values` of `u`.
pub(super) fn stiffness(
    problem: &Problem,
    features: &Features,
    timeline: &Timeline,
    values: Interval,
) -> f64 {
    let landmarks: Vec<f64> = timeline.times().collect();
    let times = looks(Interval::new(0.0, landmarks[landmarks.len() - 1]), &landmarks);
    let mut fastest = 0.0_f64;
    for (index, layer) in
        problem.layers.iter().enumerate().filter(|(_, layer)| layer.source.uses(Variable::U))
    {
        let mut cuts: Vec<f64> = layer.pieces.iter().map(|piece| piece.to - problem.edges[index]).collect();
        cuts.extend(&features.offsets[index]);
        cuts.sort_by(f64::total_cmp);
        for offset in looks(Interval::new(0.0, layer.thickness), &cuts) {
            let x = problem.position(index, offset);
            for &t in &times {
                for u in looks(values, &[]) {
                    fastest = fastest.max(layer.source.slope_in_u(Point { x, t, u }));
                }
            }
        }
    }
    fastest
}

/// How fast any mode decays over the whole run and these `values` of `u`, given that of the assembled rows.
pub(super) fn fastest_rate(
    operator: &Operator,
    timeline: &Timeline,
    values: Interval,
    assembled: f64,
) -> f64 {
    let problem = operator.problem();
    let mut speed_up = 1.0_f64;
    for (index, layer) in problem.layers.iter().enumerate().filter(|(_, layer)| layer.has_properties_in_u()) {
        let span = Interval::new(problem.edges[index], problem.edges[index + 1]);
        let Some((conductivity, capacity)) = layer.varying.as_ref().map(|own| own.typical(span, values))
        else {
            continue;
        };
        speed_up = speed_up
            .max((conductivity / layer.conductivity).max(1.0) * (layer.capacity() / capacity).max(1.0));
    }
    let landmarks: Vec<f64> = timeline.times().collect();
    let mut at_ends = 0.0_f64;
    for side in Side::BOTH {
        let end = &problem.ends[side];
        let mass = operator.least_mass_at(side) / problem.end_area(side);
        for t in looks(Interval::new(0.0, landmarks[landmarks.len() - 1]), &landmarks) {
            for u in looks(values, &[]) {
                let by_law = end.law.as_ref().map_or(0.0, |law| law.slope_in_u(Point { x: 0.0, t, u }));
                let by_bath = end
                    .bath()
                    .and(end.changing_transfer.as_ref())
                    .map_or(0.0, |own| 2.0 * own.eval(0.0, t, u));
                at_ends = at_ends.max((by_law + by_bath) / mass);
            }
        }
    }
    speed_up * (assembled + at_ends)
}

/// Even points over `span`, and the middles of the gaps between `cuts`.
fn looks(span: Interval, cuts: &[f64]) -> Vec<f64> {
    let even = (0..=EVEN_LOOKS).map(|look| span.low + span.width() * f64::from(look) / f64::from(EVEN_LOOKS));
    // An odd stride meets both states of a source that alternates.
    let stride = cuts.len().div_ceil(FEATURE_LOOKS) | 1;
    even.chain(cuts.windows(2).step_by(stride).map(|pair| pair[0].midpoint(pair[1]))).collect()
}
