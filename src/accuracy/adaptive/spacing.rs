//! Graded meshes, from the widths that are wanted at some points of each layer.
//!
//! The width is linear between those knots, and its slope is limited, so that neighbouring intervals
//! are alike. The nodes then equidistribute `∫ dx / width`. Every second node of such a mesh is another
//! such mesh, which is what extrapolation needs. Jumps and corners of the data always get a node.

use super::job::Job;
use crate::formula::Point;
use crate::problem::{Coupling, Problem, ProblemError, Side};
use crate::solver::{CELL_PECLET, LayerMesh, Mesh, check_node_count, check_rows};

/// Empirical: the first mesh's intervals across the stack, for a fineness of 1.
const STACK_INTERVALS: f64 = 20.0;
/// Empirical: the steepest slope of the width, for a fineness of 1.
const GRADING: f64 = 0.14;
/// Derived: across `erfc(x / 2√(D t))`, widths that start at this share of `√(D t)` sag by about 2e-3.
const FRONT_WIDTH: f64 = 0.2;
/// Derived: across `exp(−x / d)`, a width of this share of `d` sags by as much.
const REACTION_WIDTH: f64 = 0.125;
/// Empirical: a flow alone asks for no more intervals in a layer than this.
const MOST_FLOW_INTERVALS: f64 = 5e4;
/// Empirical: intervals between two cuts of a survey, so that even the coarsest mesh has one.
const INTERVALS_IN_GAP: f64 = 5.0;
/// Empirical: the narrowest interval, as a fraction of its offset, and of its layer.
const LEAST_SHARE_OF_OFFSET: f64 = 1e-14;
const LEAST_SHARE_OF_LAYER: f64 = 1e-18;
/// Empirical: breaks this close to another or to an edge, as a fraction of the layer, get no node of their own.
const LEAST_SEGMENT: f64 = 1e-11;
/// Empirical: equal intervals share their exact solution's elements, which is worth this many more of them.
const UNIFORM_ALLOWANCE: f64 = 1.3;
/// Empirical: a count of intervals that is short by less than this is not rounded up.
const COUNT_SLACK: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
struct Knot {
    offset: f64,
    width: f64,
}

/// The mesh to start from. Doubling `fineness` halves every width.
pub(super) fn first_mesh(job: &Job, fineness: f64) -> Result<Mesh, ProblemError> {
    build(job, fineness, |_, foreseen| foreseen)
}

/// `mesh` with the intervals around each node divided by that node's factor, but nowhere coarser than
/// the first mesh of this fineness.
pub(super) fn refined_mesh(
    job: &Job,
    mesh: &Mesh,
    factors: &[f64],
    fineness: f64,
) -> Result<Mesh, ProblemError> {
    build(job, fineness, |layer, foreseen| {
        let last = mesh.intervals_in(layer);
        let knot = |(node, factor): (usize, &f64)| {
            let offset = mesh.offset(layer, node);
            let before = mesh.width_after(layer, node.max(1) - 1);
            let after = mesh.width_after(layer, node.min(last - 1));
            Knot { offset, width: (before.midpoint(after) / factor).min(width_at(&foreseen, offset)) }
        };
        factors[mesh.range(layer)].iter().enumerate().map(knot).collect()
    })
}

/// The widths that the problem itself suggests: even in diffusion time, and narrower at fronts and at
/// features of the data. `depth` is the sum of `thickness / √D` over the stack.
fn foreseen_knots(job: &Job, index: usize, breaks: &[f64], depth: f64, fineness: f64) -> Vec<Knot> {
    let problem = job.problem;
    let layer = &problem.layers[index];
    let mut widest = layer.diffusivity.sqrt() * depth / STACK_INTERVALS;
    if !layer.pieces.is_empty() || layer.source_varies() || layer.varying.is_some() {
        widest = widest.min(layer.thickness * problem.layers.len() as f64 / STACK_INTERVALS);
    }
    widest = widest.min(layer.thickness).min(fineness * widest_for_flow(job, index));
    let front = FRONT_WIDTH * (layer.diffusivity * job.youngest_age).sqrt();
    let at_edge = |side: Side| {
        if starts_front(problem, index, side) {
            front.min(REACTION_WIDTH * reaction_length(problem, index, side))
        } else {
            widest
        }
    };

    let mut wishes = vec![
        Knot { offset: 0.0, width: at_edge(Side::Left) },
        Knot { offset: layer.thickness, width: at_edge(Side::Right) },
    ];
    add_gaps(&mut wishes, &job.features.offsets[index], layer.thickness);
    add_gaps(&mut wishes, breaks, layer.thickness);
    wishes.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    for wish in &mut wishes {
        wish.width = wish.width.min(widest) / fineness;
    }
    limit_slope(&mut wishes, GRADING / fineness, layer.thickness);
    wishes.dedup_by_key(|wish| wish.offset);
    with_peaks(&wishes, GRADING / fineness, widest / fineness)
}

/// The widest interval with which even the coarsest mesh of a pass carries a flow to second order.
fn widest_for_flow(job: &Job, index: usize) -> f64 {
    let problem = job.problem;
    let layer = &problem.layers[index];
    let coarsening = f64::from(1 << (job.levels() - 1));
    let widest = CELL_PECLET * layer.conductivity / problem.flow.abs() / coarsening;
    widest.max(layer.thickness / MOST_FLOW_INTERVALS)
}

fn width_at(knots: &[Knot], offset: f64) -> f64 {
    let next = knots.partition_point(|knot| knot.offset < offset).clamp(1, knots.len() - 1);
    let left = knots[next - 1];
    let right = knots[next];
    (left.width * (right.offset - offset) + right.width * (offset - left.offset))
        / (right.offset - left.offset)
}

/// Whether the solution is likely to start with a front at one side of a layer. Others are found by refinement.
fn starts_front(problem: &Problem, index: usize, side: Side) -> bool {
    if index == problem.end_layer(side) {
        return !problem.ends[side].is_sealed();
    }
    let before = if side == Side::Left { index - 1 } else { index };
    let x = problem.edges[before + 1];
    let left = problem.layers[before].initial.at_position(x);
    left != problem.interfaces[before].partition * problem.layers[before + 1].initial.at_position(x)
}

/// The depth `√(D / |∂s/∂u|)` to which a source lets an end's value into the layer beside it; otherwise infinite.
fn reaction_length(problem: &Problem, index: usize, side: Side) -> f64 {
    let layer = &problem.layers[index];
    let end = &problem.ends[side];
    if index != problem.end_layer(side) || end.coupling == Coupling::Flux {
        return f64::INFINITY;
    }
    let rate = layer.source.slope_in_u(Point { x: problem.end_position(side), t: 0.0, u: end.drive(0.0) });
    (layer.diffusivity / (layer.decay + rate)).sqrt()
}

/// Asks for several intervals in each gap between `cuts`.
fn add_gaps(wishes: &mut Vec<Knot>, cuts: &[f64], thickness: f64) {
    if cuts.is_empty() {
        return;
    }
    let mut from = 0.0;
    for &to in cuts.iter().chain([&thickness]) {
        let width = (to - from) / INTERVALS_IN_GAP;
        wishes.extend([Knot { offset: from, width }, Knot { offset: to, width }]);
        from = to;
    }
}

/// Lets the width rise between the knots, as steeply as it may and up to `widest`.
fn with_peaks(knots: &[Knot], grading: f64, widest: f64) -> Vec<Knot> {
    let mut all = vec![knots[0]];
    for pair in knots.windows(2) {
        let left = pair[0];
        let right = pair[1];
        let width = (left.width + right.width + grading * (right.offset - left.offset)) / 2.0;
        let width = width.min(widest);
        for offset in
            [left.offset + (width - left.width) / grading, right.offset - (width - right.width) / grading]
        {
            if all[all.len() - 1].offset < offset && offset < right.offset {
                all.push(Knot { offset, width });
            }
        }
        all.push(right);
    }
    all
}

/// Narrows the widths until they nowhere rise more steeply than `grading`.
fn limit_slope(knots: &mut [Knot], grading: f64, thickness: f64) {
    for knot in knots.iter_mut() {
        knot.width =
            knot.width.max(LEAST_SHARE_OF_OFFSET * knot.offset).max(LEAST_SHARE_OF_LAYER * thickness);
    }
    let forward = (1..knots.len()).map(|index| (index, index - 1));
    let backward = (1..knots.len()).rev().map(|index| (index - 1, index));
    for (own, neighbour) in forward.chain(backward) {
        let distance = (knots[own].offset - knots[neighbour].offset).abs();
        knots[own].width = knots[own].width.min(knots[neighbour].width + grading * distance);
    }
}

/// The mesh for the knots that `knots_of` gives a layer, from its index and its foreseen knots.
fn build(
    job: &Job,
    fineness: f64,
    knots_of: impl Fn(usize, Vec<Knot>) -> Vec<Knot>,
) -> Result<Mesh, ProblemError> {
    let problem = job.problem;
    let depth: f64 = problem.layers.iter().map(|layer| layer.thickness / layer.diffusivity.sqrt()).sum();
    // Each coarser level takes every second node.
    let multiple = f64::from(1 << (job.levels() - 1));
    let whole = |count: f64| ((count - COUNT_SLACK) / multiple).ceil().max(1.0) * multiple;
    let allowance = if job.exact.is_some() { UNIFORM_ALLOWANCE } else { 1.0 };
    let mut layers = Vec::with_capacity(problem.layers.len());
    let mut nodes = 0.0;
    for (index, layer) in problem.layers.iter().enumerate() {
        let thickness = layer.thickness;
        let breaks = breaks(problem, index);
        let mut knots = knots_of(index, foreseen_knots(job, index, &breaks, depth, fineness));
        limit_slope(&mut knots, GRADING / fineness, thickness);
        let narrowest = knots.iter().map(|knot| knot.width).fold(thickness, f64::min);
        let ruler = Ruler::new(knots);

        let ends: Vec<f64> = breaks.iter().copied().chain([thickness]).collect();
        let mut counts = Vec::with_capacity(ends.len());
        let mut reached = 0.0;
        for &end in &ends {
            let count = ruler.count_to(end);
            counts.push(whole(count - reached));
            reached = count;
        }
        let graded: f64 = counts.iter().sum();
        let uniform = whole(thickness / narrowest);
        let is_uniform = breaks.is_empty() && uniform <= allowance * graded;
        nodes += 1.0 + if is_uniform { uniform } else { graded };
        check_node_count(nodes)?;
        layers.push(if is_uniform {
            LayerMesh::Uniform { thickness, intervals: uniform as usize }
        } else {
            LayerMesh::Graded(ruler.nodes(&ends, &counts).into())
        });
    }
    check_rows(nodes as usize, job.request.profile_times().len())?;
    Ok(Mesh::of_layers(layers))
}

/// The sorted offsets at which a layer's data jump or have a corner.
fn breaks(problem: &Problem, index: usize) -> Vec<f64> {
    let layer = &problem.layers[index];
    let least = LEAST_SEGMENT * layer.thickness;
    let abrupt = layer.pieces.iter().filter(|piece| piece.abrupt);
    let mut offsets: Vec<f64> = abrupt.map(|piece| piece.to - problem.edges[index]).collect();
    offsets.retain(|&offset| least < offset && offset < layer.thickness - least);
    offsets.sort_by(f64::total_cmp);
    offsets.dedup_by(|later, earlier| *later - *earlier <= least);
    offsets
}

/// Measures a layer in intervals: `n(x) = ∫ dx / width`.
///
/// From a knot, where the width is `w` with slope `g`, that is `n = ln(1 + g x / w) / g`.
struct Ruler {
    knots: Vec<Knot>,
    /// `n` at each knot.
    counts: Vec<f64>,
}

impl Ruler {
    fn new(knots: Vec<Knot>) -> Self {
        let mut ruler = Self { counts: vec![0.0], knots };
        for index in 1..ruler.knots.len() {
            ruler.counts.push(ruler.count_from(index - 1, ruler.knots[index].offset));
        }
        ruler
    }

    fn slope_after(&self, index: usize) -> f64 {
        let left = self.knots[index];
        let right = self.knots[index + 1];
        (right.width - left.width) / (right.offset - left.offset)
    }

    fn count_from(&self, index: usize, offset: f64) -> f64 {
        let knot = self.knots[index];
        let even = (offset - knot.offset) / knot.width;
        let slope = self.slope_after(index);
        // Towards a far narrower knot, 1 + g x / w would be lost in rounding.
        let count = if offset == self.knots[index + 1].offset && slope * even < -0.5 {
            libm::log(self.knots[index + 1].width / knot.width) / slope
        } else if slope == 0.0 {
            even
        } else {
            libm::log1p(slope * even) / slope
        };
        self.counts[index] + count
    }

    fn count_to(&self, offset: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.offset < offset).clamp(1, self.knots.len() - 1);
        self.count_from(next - 1, offset)
    }

    fn offset_at(&self, count: f64) -> f64 {
        let next = self.counts.partition_point(|&own| own < count).clamp(1, self.knots.len() - 1);
        let slope = self.slope_after(next - 1);
        // Measuring from the narrower knot keeps the smallest intervals exact.
        let from = if slope < 0.0 { next } else { next - 1 };
        let rest = count - self.counts[from];
        let widths = if slope == 0.0 { rest } else { libm::expm1(slope * rest) / slope };
        self.knots[from].offset + self.knots[from].width * widths
    }

    /// The nodes that divide the segments up to each of `ends` into these numbers of intervals.
    fn nodes(&self, ends: &[f64], counts: &[f64]) -> Vec<f64> {
        let mut nodes = vec![0.0];
        let mut reached = 0.0;
        for (&end, &intervals) in ends.iter().zip(counts) {
            let length = self.count_to(end) - reached;
            for node in 1..intervals as usize {
                nodes.push(self.offset_at(reached + length * node as f64 / intervals));
            }
            nodes.push(end);
            reached += length;
        }
        nodes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_have_the_widths_asked_for_at_either_edge_and_widen_gently() {
        let mut knots = vec![Knot { offset: 0.0, width: 1e-12 }, Knot { offset: 2.0, width: 1e-9 }];
        knots = with_peaks(&knots, 0.1, 0.05);
        let ruler = Ruler::new(knots);
        let nodes = ruler.nodes(&[2.0], &[ruler.count_to(2.0).ceil()]);
        let widths: Vec<f64> = nodes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!((widths[0] / 1e-12 - 1.0).abs() < 0.1 && (widths[widths.len() - 1] / 1e-9 - 1.0).abs() < 0.1);
        assert!(widths.iter().all(|&width| width > 0.0 && width <= 0.05));
        assert!(widths.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.11));
        assert!(nodes.len() < 470, "{}", nodes.len());
    }
}
