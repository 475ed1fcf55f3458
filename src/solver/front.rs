//! Finds the fronts at which a conductivity vanishes with `u`.
//!
//! Behind such a front, `γ = uᵐ` makes `u` rise as the `m`th root of the distance. For `m` above 1, the least
//! error in its position is a large one in `u`, and no mesh can hold the nodes around it to a tolerance.

use std::ops::Range;

use super::mesh::Mesh;
use crate::formula::Interval;
use crate::problem::{Place, Problem};

/// Empirical: a conductivity has vanished below this share of its greatest value in the layer.
const VANISHED: f64 = 1e-6;
/// Empirical: a front reaches back to where it has this share. It rises about linearly from there.
const RECOVERED: f64 = 0.03;
/// Empirical: and over no more than this share of the layer.
const WIDEST: f64 = 0.03;
/// Empirical: there `u` has this many times the conductivity's share of its rise, if `m` is 1.1 or more.
const STEEPER: f64 = 1.3;

#[derive(Clone, Debug)]
pub(crate) struct Front {
    pub layer: usize,
    /// The indices of its nodes in a profile, and the positions that it covers.
    pub nodes: Range<usize>,
    pub span: Interval,
}

/// Those of a profile on `mesh`. Each stops halfway to the nearest of `probes`.
pub(crate) fn fronts(problem: &Problem, mesh: &Mesh, profile: &[f64], probes: &[Place]) -> Vec<Front> {
    let mut fronts = Vec::new();
    for (index, layer) in problem.layers.iter().enumerate() {
        let Some(formula) = layer.conductivity_in_u() else { continue };
        let first = mesh.range(index).start;
        let positions: Vec<f64> = (0..=mesh.intervals_in(index))
            .map(|node| problem.position(index, mesh.offset(index, node)))
            .collect();
        let conductivity = |(&x, &u): (&f64, &f64)| formula.eval(x, 0.0, u).max(0.0);
        let conductivities: Vec<f64> = positions.iter().zip(&profile[first..]).map(conductivity).collect();
        let best = (0..positions.len())
            .max_by(|&a, &b| conductivities[a].total_cmp(&conductivities[b]))
            .unwrap_or(0);
        let greatest = conductivities[best];
        let is_dry = |node: usize| conductivities[node] < VANISHED * greatest;
        let has_recovered = |node: &usize| conductivities[*node] >= RECOVERED * greatest;

        for node in (1..positions.len()).filter(|&node| is_dry(node - 1) != is_dry(node)) {
            let (dry, wet) = if is_dry(node) {
                (node, (0..node).rev().find(has_recovered))
            } else {
                (node - 1, (node..positions.len()).find(has_recovered))
            };
            // Where `u` rises no faster than the conductivity does, its slope is finite, and a mesh can follow it.
            let risen = |node: usize| (profile[first + node] - profile[first + dry]).abs();
            let is_steep = |&wet: &usize| risen(wet) / risen(best) > STEEPER * conductivities[wet] / greatest;
            let Some(wet) = wet.filter(is_steep) else { continue };
            // It reaches as far ahead, where a coarser mesh may have it.
            let depth = (positions[wet] - positions[dry]).abs();
            let to_probes = probes.iter().map(|probe| (probe.x - positions[dry]).abs() / 2.0);
            let reach = to_probes.fold(depth.min(WIDEST * layer.thickness), f64::min);
            let around = Interval::new(positions[dry] - reach, positions[dry] + reach);
            let from = positions.partition_point(|&x| x <= around.low);
            let to = positions.partition_point(|&x| x < around.high);
            let span = Interval::new(
                around.low.max(problem.edges[index]),
                around.high.min(problem.edges[index + 1]),
            );
            fronts.push(Front { layer: index, nodes: first + from..first + to.max(from), span });
        }
    }
    fronts
}
