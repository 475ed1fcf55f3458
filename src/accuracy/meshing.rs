//! Chooses the number of intervals in each layer.

use super::measure::Trial;
use crate::formula::{Interval, Point, Variable};
use crate::numeric::{extent, max_abs};
use crate::problem::Problem;
use crate::solver::{Mesh, Operator, SolveError, sharp_limit};

/// Nodes worth spending on a front that the tolerance alone does not demand.
const FRONT_BUDGET: f64 = 1e6;

/// A coarse mesh, but one that sees the shape of every source.
pub(super) fn starting_counts(problem: &Problem, end: f64) -> Vec<f64> {
    let least = (16.0 / problem.layers.len() as f64).ceil().max(2.0);
    let count = |index: usize| {
        let layer = &problem.layers[index];
        let is_sampled = layer.source_varies() && layer.source.uses(Variable::X);
        let times = (0..=8).filter(|_| is_sampled).map(|eighth| end * f64::from(eighth) / 8.0);
        times.fold(least, |count, time| count_for_source(problem, index, time, count))
    };
    (0..problem.layers.len()).map(count).collect()
}

/// Doubles `count` until little of the source at `time` lies unseen between the nodes. Two meshes
/// that both miss a narrow source would agree, and the error estimate with them.
fn count_for_source(problem: &Problem, index: usize, time: f64, mut count: f64) -> f64 {
    let (layer, (start, end)) = (&problem.layers[index], (problem.edges[index], problem.edges[index + 1]));
    let u = problem.initial_value(index, layer.thickness / 2.0);
    let source = |x: f64| layer.source.eval(x, time, u);
    let mut pieces = layer
        .source
        .pieces(Variable::X, Point { x: 0.0, t: time, u }, Interval::new(start, end), 1e-9)
        .unwrap_or_default();
    pieces.extend(&layer.pieces);
    let parts: Vec<(f64, f64)> =
        pieces.iter().map(|piece| (piece.from.midpoint(piece.to), piece.to - piece.from)).collect();
    let least = extent(parts.iter().map(|&(x, _)| source(x).abs())).0;
    let total: f64 = parts.iter().map(|&(x, width)| (source(x).abs() - least) * width).sum();
    while count < FRONT_BUDGET / 8.0 {
        let spacing = layer.thickness / count;
        let unseen = parts.iter().filter(|part| part.1 < spacing).map(|&(x, width)| {
            let node = start + ((x - start) / spacing).floor() * spacing;
            let line = source(node) + (source(node + spacing) - source(node)) * (x - node) / spacing;
            (source(x) - line).abs() * width
        });
        if unseen.sum::<f64>() > 0.01 * total && total > 0.0 {
            count *= 2.0;
        } else {
            break;
        }
    }
    count
}

/// The largest second difference of a layer's values.
pub(super) fn bend(values: &[f64]) -> f64 {
    max_abs(values.windows(3).map(|three| (three[0] - three[1]) + (three[2] - three[1])))
}

/// Counts at which straight lines between the nodes follow the reference to well within
/// `tolerance`, or `None` if the trial's mesh nearly has them.
///
/// Errors at the nodes alone will not do: they are small while a front hides between two nodes,
/// and the fluxes and the content are then wrong.
pub(super) fn counts_for_shape(problem: &Problem, trial: &Trial, tolerance: f64) -> Option<Vec<f64>> {
    let (mesh, target) = (&trial.answer.mesh, 0.4 * tolerance);
    let mut is_enough = true;
    let counts = problem.layers.iter().enumerate().map(|(index, layer)| {
        let front_cost = |time: f64| layer.thickness * (0.03 / (target * layer.diffusivity * time)).sqrt();
        let resolvable = trial.settled().filter(|(time, ..)| front_cost(*time) <= FRONT_BUDGET);
        let sag =
            max_abs(resolvable.map(|(_, _, reference)| bend(&reference.nodes[mesh.range(index)]))) / 8.0;
        let factor = (sag / (target * trial.answer.scales.value)).sqrt();
        is_enough &= factor <= 1.2;
        (mesh.intervals_in(index) as f64 * factor.max(1.0)).ceil()
    });
    let counts = counts.collect();
    (!is_enough).then_some(counts)
}

/// Coarsens a mesh until forward Euler is stable on it at `dt`, or it can get no coarser.
pub(super) fn stable_counts(
    problem: &Problem,
    mut counts: Vec<f64>,
    dt: f64,
) -> Result<Vec<f64>, SolveError> {
    for (count, layer) in counts.iter_mut().zip(&problem.layers) {
        // The margin lets the fastest mode die out.
        *count = count.min((0.98 * layer.thickness / (2.0 * layer.diffusivity * dt).sqrt()).floor()).max(1.0);
    }
    while counts.iter().any(|&count| count > 1.0) {
        let operator = Operator::new(problem, &Mesh::from_counts(problem, counts.clone())?)?;
        if sharp_limit(&operator).is_none_or(|limit| dt <= 0.98 * limit) {
            break;
        }
        counts.iter_mut().for_each(|count| *count = (*count * 0.9).floor().max(1.0));
    }
    Ok(counts)
}
