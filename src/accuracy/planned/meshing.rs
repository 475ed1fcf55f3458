//! Chooses the number of equal intervals in each layer.
//!
//! Counts are floats, so that an absurd one is refused by the mesh before it can overflow.

use super::trial::Trial;
use crate::formula::{Interval, Piece, Point, Variable};
use crate::numeric::{extent, max_abs};
use crate::problem::Problem;
use crate::solver::{CELL_PECLET, Mesh, Operator, SolveError, sharp_limit};

/// Empirical: the first mesh has this many intervals in all, and at least that many in each layer.
const STARTING_INTERVALS: f64 = 16.0;
const LEAST_STARTING_INTERVALS: f64 = 2.0;
/// Empirical: a source in `x` and `t` is looked at over this many equal spans of the run.
const SOURCE_LOOKS: u32 = 8;
/// Empirical: how closely the pieces of a source follow it.
const PIECE_TOLERANCE: f64 = 1e-9;
/// Empirical: the share of a source that may lie unseen between the nodes of the first mesh.
const UNSEEN_SHARE: f64 = 0.01;
/// Empirical: nodes worth spending on a front that the tolerance alone does not demand.
const FRONT_BUDGET: f64 = 1e6;
/// Derived: the first mesh leaves room in that budget for three doublings.
const SOURCE_BUDGET: f64 = FRONT_BUDGET / 8.0;
/// Empirical: the share of the tolerance that straight lines between the nodes may take.
const SHAPE_SHARE: f64 = 0.4;
/// Empirical: a mesh that lacks less than this factor is not worth a new run.
const NEARLY_ENOUGH: f64 = 1.2;
/// Derived: a chord of width `h` sags below `erfc(x / 2√(D t))` by up to this times `h² / (D t)`.
const FRONT_SAG: f64 = 0.03;
/// Empirical: forward Euler keeps within this share of its limit, which lets the fastest mode die out.
const STABILITY_MARGIN: f64 = 0.98;
/// Empirical: an unstable mesh is coarsened by this factor at a time.
const COARSENING: f64 = 0.9;

/// A coarse mesh, but one that carries the flow, and sees the shape of every source up to time `end`.
pub(super) fn starting_counts(problem: &Problem, end: f64) -> Vec<f64> {
    let least = (STARTING_INTERVALS / problem.layers.len() as f64).ceil().max(LEAST_STARTING_INTERVALS);
    let mut counts = vec![least; problem.layers.len()];
    for (index, layer) in problem.layers.iter().enumerate() {
        let for_flow = problem.flow.abs() * layer.thickness / layer.conductivity / CELL_PECLET;
        counts[index] = least.max(for_flow.min(SOURCE_BUDGET).ceil());
        if layer.source_varies() && layer.source.uses(Variable::X) {
            for look in 0..=SOURCE_LOOKS {
                let time = end * f64::from(look) / f64::from(SOURCE_LOOKS);
                counts[index] = count_for_source(problem, index, time, counts[index]);
            }
        }
    }
    counts
}

/// Doubles `count` until little of the source at `time` lies unseen between the nodes. Two meshes
/// that both miss a narrow source would agree, and the error estimate with them.
fn count_for_source(problem: &Problem, index: usize, time: f64, mut count: f64) -> f64 {
    let layer = &problem.layers[index];
    let span = Interval::new(problem.edges[index], problem.edges[index + 1]);
    let u = problem.initial_value(index, layer.thickness / 2.0);
    let source = |x: f64| layer.source.eval(x, time, u);
    let base = Point { x: 0.0, t: time, u };
    let mut pieces = layer.source.pieces(Variable::X, base, span, PIECE_TOLERANCE).unwrap_or_default();
    pieces.extend(&layer.pieces);

    let height = |piece: &Piece| source(piece.middle()).abs();
    let (background, _) = extent(pieces.iter().map(height));
    let total: f64 = pieces.iter().map(|piece| (height(piece) - background) * piece.width()).sum();
    while count < SOURCE_BUDGET {
        let spacing = layer.thickness / count;
        let mut unseen = 0.0;
        for piece in pieces.iter().filter(|piece| piece.width() < spacing) {
            let x = piece.middle();
            let node = span.low + ((x - span.low) / spacing).floor() * spacing;
            let chord = source(node) + (source(node + spacing) - source(node)) * (x - node) / spacing;
            unseen += (source(x) - chord).abs() * piece.width();
        }
        let is_missed = total > 0.0 && unseen > UNSEEN_SHARE * total;
        if !is_missed {
            break;
        }
        count *= 2.0;
    }
    count
}

pub(super) fn largest_second_difference(values: &[f64]) -> f64 {
    max_abs(values.windows(3).map(|three| (three[0] - three[1]) + (three[2] - three[1])))
}

/// Counts at which straight lines between the nodes follow the reference to well within
/// `tolerance`, or `None` if the trial's mesh nearly has them.
///
/// Errors at the nodes alone will not do: they are small while a front hides between two nodes,
/// and the fluxes and the content are then wrong.
pub(super) fn counts_for_shape(problem: &Problem, trial: &Trial, tolerance: f64) -> Option<Vec<f64>> {
    let mesh = &trial.answer.mesh;
    let target = SHAPE_SHARE * tolerance;
    let mut counts = Vec::with_capacity(problem.layers.len());
    let mut is_enough = true;
    for (index, layer) in problem.layers.iter().enumerate() {
        let mut second_difference = 0.0_f64;
        for moment in trial.settled() {
            let front_intervals =
                layer.thickness * (FRONT_SAG / (target * layer.diffusivity * moment.time)).sqrt();
            if front_intervals <= FRONT_BUDGET {
                let values = &moment.reference.nodes[mesh.range(index)];
                second_difference = second_difference.max(largest_second_difference(values));
            }
        }
        // A chord sags by h² u″ / 8, which falls with the square of the count.
        let sag = second_difference / 8.0;
        let factor = (sag / (target * trial.answer.range())).sqrt();
        is_enough &= factor <= NEARLY_ENOUGH;
        counts.push((mesh.intervals_in(index) as f64 * factor.max(1.0)).ceil());
    }
    if is_enough { None } else { Some(counts) }
}

/// Coarsens a mesh until forward Euler is stable on it at `dt`, or it can get no coarser.
pub(super) fn stable_counts(
    problem: &Problem,
    mut counts: Vec<f64>,
    dt: f64,
) -> Result<Vec<f64>, SolveError> {
    // First the classical limit, h² ≥ 2 D τ, and then the sharp one.
    for (count, layer) in counts.iter_mut().zip(&problem.layers) {
        let most = STABILITY_MARGIN * layer.thickness / (2.0 * layer.diffusivity * dt).sqrt();
        *count = count.min(most.floor()).max(1.0);
    }
    while counts.iter().any(|&count| count > 1.0) {
        let operator = Operator::new(problem, &Mesh::from_counts(problem, counts.clone())?)?;
        if sharp_limit(&operator).is_none_or(|limit| dt <= STABILITY_MARGIN * limit) {
            break;
        }
        for count in &mut counts {
            *count = (*count * COARSENING).floor().max(1.0);
        }
    }
    Ok(counts)
}

/// The counts of `mesh`, times `factor`.
pub(super) fn scaled_counts(mesh: &Mesh, factor: f64) -> Vec<f64> {
    mesh.intervals().into_iter().map(|count| (count as f64 * factor).ceil()).collect()
}
