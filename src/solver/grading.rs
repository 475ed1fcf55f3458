//! Properties that depend on `x`, on the finite volumes and the intervals between their nodes.

use super::cells::Cells;
use super::mesh::Extent;
use crate::formula::{Formula, Piece};
use crate::problem::Problem;
use crate::quadrature::composite;

/// One layer, with the offsets that part the pieces of its formulas.
pub(super) struct Grading<'a> {
    problem: &'a Problem,
    layer: usize,
    cuts: Vec<f64>,
    jumps: Vec<f64>,
}

impl<'a> Grading<'a> {
    pub(super) fn new(problem: &'a Problem, layer: usize) -> Self {
        let offsets = |is_wanted: fn(&&Piece) -> bool| {
            let pieces = problem.layers[layer].pieces.iter().filter(is_wanted);
            let mut offsets: Vec<f64> = pieces.map(|piece| piece.to - problem.edges[layer]).collect();
            offsets.sort_by(f64::total_cmp);
            offsets
        };
        Self { problem, layer, cuts: offsets(|_| true), jumps: offsets(|piece| piece.jumps) }
    }

    /// `∫ f dV` over a part, to rounding if `f` is smooth wherever the layer's formulas are.
    pub(super) fn integral(&self, part: Extent, mut f: impl FnMut(f64) -> f64) -> f64 {
        let mut sum = 0.0;
        for Extent { offset, width } in divided(part, &self.cuts) {
            for (offset, length) in composite(offset, width, 1) {
                let x = self.problem.position(self.layer, offset);
                sum += length * self.problem.geometry.area(x) * f(x);
            }
        }
        sum
    }

    /// `∫ C dV` over a node's volume. A capacity in `u` counts with its typical value.
    pub(super) fn mass(&self, cells: &Cells, node: usize) -> f64 {
        let volume = cells.mesh.volume_around(self.layer, node);
        match self.problem.layers[self.layer].graded_capacity() {
            Some(capacity) => self.integral(volume, |x| capacity.at_position(x)),
            None => cells.mass_within(self.layer, volume),
        }
    }

    /// The conductivity of an interval: that at its middle, or those between its jumps in series.
    pub(super) fn conductivity(&self, formula: &Formula, interval: Extent) -> f64 {
        let resistance = |Extent { offset, width }| {
            width / formula.at_position(self.problem.position(self.layer, offset + width / 2.0))
        };
        interval.width / divided(interval, &self.jumps).map(resistance).sum::<f64>()
    }
}

/// The parts of `whole` between sorted `cuts`.
fn divided(whole: Extent, cuts: &[f64]) -> impl Iterator<Item = Extent> {
    let end = whole.offset + whole.width;
    let inside =
        cuts[cuts.partition_point(|&cut| cut <= whole.offset)..].iter().take_while(move |&&cut| cut < end);
    // Widths are kept apart from offsets, so that a narrow part far into its layer keeps its digits.
    let ends = inside.map(move |cut| cut - whole.offset).chain([whole.width]);
    ends.scan(0.0, move |from, to| {
        let part = Extent { offset: whole.offset + *from, width: to - *from };
        *from = to;
        Some(part)
    })
}
