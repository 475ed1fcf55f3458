//! Samples formulas over the finite volumes: sources, and initial data.

use super::{SolveError, System};
use crate::formula::{BLOCK, Block};
use crate::numeric::max_abs;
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
    /// Each layer with a source in `t` or `u`, and where that is evaluated.
    pub varying: Vec<(usize, Vec<Sample>)>,
}

impl Sources {
    pub(super) fn new(system: &System) -> Self {
        let mut sources = Self { steady: vec![0.0; system.mass.len()], varying: Vec::new() };
        for (index, layer) in
            system.problem.layers.iter().enumerate().filter(|(_, layer)| !layer.source.is_zero())
        {
            if layer.source_varies() {
                let mut samples = Vec::new();
                system.sample(index, Sampling::AroundJumps, |sample| samples.push(sample));
                sources.varying.push((index, samples));
            } else {
                system.sample(index, Sampling::Averages, |sample| {
                    sources.steady[sample.cell] += sample.mass * layer.source.eval(sample.x, 0.0, 0.0);
                });
            }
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
                    return visit(Sample { cell, weight, x: problem.position(layer, offset), mass });
                }
                for (offset, length) in composite(from, width, 1) {
                    let x = problem.position(layer, offset);
                    let mass = problem.layers[layer].capacity() * problem.geometry.area(x) * length;
                    visit(Sample { cell, weight, x, mass });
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

    /// Adds the sources in `t` and `u` to `gains`, and sets `slopes` to their derivatives by the cell values.
    pub(super) fn add_sources(
        &self,
        gains: &mut [f64],
        mut slopes: Option<&mut [f64]>,
        state: &[f64],
        time: f64,
    ) -> Result<(), SolveError> {
        slopes.iter_mut().for_each(|slopes| slopes.fill(0.0));
        let least_nudge = slopes
            .as_ref()
            .map_or(0.0, |_| (1e-14 * max_abs(state[self.unknown_cells()].iter().copied())).max(1e-30));
        for (layer, samples) in &self.sources.varying {
            let formula = self.problem.layers[*layer].source.frozen_at(time);
            for block in samples.chunks(BLOCK) {
                let (mut x, mut u) = ([block[0].x; BLOCK], [0.0; BLOCK]);
                for (i, sample) in block.iter().enumerate() {
                    (x[i], u[i]) = (sample.x, sample.weight * state[sample.cell]);
                }
                let sources = formula.eval_block(&x, &u);
                for (i, sample) in block.iter().enumerate() {
                    gains[sample.cell] += sample.mass * finite_source(sources[i], sample.x, time, u[i])?;
                }
                let Some(slopes) = &mut slopes else { continue };
                let nudged: Block = u.map(|u| u + (1e-8 * u.abs()).max(least_nudge));
                for ((i, sample), near) in block.iter().enumerate().zip(formula.eval_block(&x, &nudged)) {
                    // At the edge of the formula's domain there is no slope, and the iteration does without.
                    let slope =
                        Some((near - sources[i]) / (nudged[i] - u[i])).filter(|slope| slope.is_finite());
                    slopes[sample.cell] += sample.mass * sample.weight * slope.unwrap_or(0.0);
                }
            }
        }
        Ok(())
    }
}

fn finite_source(source: f64, x: f64, time: f64, u: f64) -> Result<f64, SolveError> {
    match source {
        _ if source.is_finite() => Ok(source),
        _ if source.is_infinite() && u.abs() > 1.0 => Err(SolveError::BlowUp { time }),
        _ => Err(SolveError::SourceUndefined { x, time, u }),
    }
}
