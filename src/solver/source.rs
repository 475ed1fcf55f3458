//! Samples formulas over the finite volumes: sources, and initial data.

use super::{SolveError, System};
use crate::quadrature::composite;

/// How a formula's value is assigned to a finite volume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sampling {
    /// At the node, as in the paper.
    Nodes,
    /// At the node, or on each side of a jump inside the volume: one sample there is first order.
    AroundJumps,
    /// By its average, to rounding, which keeps the content of any data on any mesh.
    Averages,
}

/// A point at which a formula stands for all or part of a node's finite volume.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub layer: usize,
    pub cell: usize,
    /// `u` here is this times the cell's value.
    pub weight: f64,
    pub x: f64,
    /// `∫ C dV` over the part that the sample stands for.
    pub mass: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sources {
    /// What each cell gains from sources that depend on `x` at most.
    pub steady: Vec<f64>,
    /// Where the sources in `t` or `u` are evaluated.
    pub varying: Vec<Sample>,
}

impl Sources {
    pub(super) fn new(system: &System) -> Self {
        let mut sources = Self { steady: vec![0.0; system.mass.len()], varying: Vec::new() };
        for (index, layer) in
            system.problem.layers.iter().enumerate().filter(|(_, layer)| !layer.source.is_zero())
        {
            let sampling = if layer.source_varies() { Sampling::AroundJumps } else { Sampling::Averages };
            system.sample(index, sampling, |sample| {
                if layer.source_varies() {
                    sources.varying.push(sample);
                } else {
                    sources.steady[sample.cell] += sample.mass * layer.source.eval(sample.x, 0.0, 0.0);
                }
            });
        }
        sources
    }
}

impl System<'_> {
    /// Visits the samples of a layer from left to right.
    pub(super) fn sample(&self, layer: usize, sampling: Sampling, mut visit: impl FnMut(Sample)) {
        let (problem, pieces) = (self.problem, &self.problem.layers[layer].pieces);
        let sampling = if pieces.is_empty() { Sampling::Nodes } else { sampling };
        let cutting = pieces.iter().filter(|piece| {
            sampling == Sampling::Averages || (sampling == Sampling::AroundJumps && piece.jumps)
        });
        let mut cuts: Vec<f64> = cutting.map(|piece| piece.to - problem.edges[layer]).collect();
        cuts.sort_by(f64::total_cmp);
        let mut cuts = cuts.into_iter().peekable();

        for node in 0..=self.mesh.intervals_in(layer) {
            let (cell, weight) = self.cell_of(layer, node);
            let mut visit_part = |offset: f64, (from, width): (f64, f64)| {
                if sampling != Sampling::Averages {
                    let mass = self.mass_within(layer, (from, width));
                    return visit(Sample { layer, cell, weight, x: problem.position(layer, offset), mass });
                }
                for (offset, length) in composite(from, width, 1) {
                    let x = problem.position(layer, offset);
                    let mass = problem.layers[layer].capacity() * problem.geometry.area(x) * length;
                    visit(Sample { layer, cell, weight, x, mass });
                }
            };
            let (mut from, mut width) = self.node_extent(layer, node);
            let mut offset = self.mesh.offset(layer, node);
            while let Some(cut) = cuts.next_if(|&cut| cut < from + width) {
                visit_part(from.midpoint(cut), (from, cut - from));
                (from, width) = (cut, width - (cut - from));
                offset = from + width / 2.0;
            }
            visit_part(offset, (from, width));
        }
    }

    /// The source at a sample, for the cell value `value`.
    pub(super) fn source_at(&self, sample: &Sample, time: f64, value: f64) -> Result<f64, SolveError> {
        let u = sample.weight * value;
        match self.problem.layers[sample.layer].source.eval(sample.x, time, u) {
            source if source.is_finite() => Ok(source),
            source if source.is_infinite() && u.abs() > 1.0 => Err(SolveError::BlowUp { time }),
            _ => Err(SolveError::SourceUndefined { x: sample.x, time, u }),
        }
    }
}
