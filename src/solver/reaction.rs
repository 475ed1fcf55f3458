//! The sources that depend on `t` or `u`, which are evaluated anew at every step.

use super::cells::Cells;
use super::error::SolveError;
use super::sampling::{Sample, Sampling, sample};
use crate::formula::{BLOCK, Block, Formula};
use crate::numeric::max_abs;

/// Derived: a difference quotient is best over the square root of the rounding, as a fraction of `u`.
const NUDGE: f64 = 1e-8;
/// Empirical: where `u` is near zero, the nudge is this share of the largest `u`, and so not lost beside it.
const LEAST_RELATIVE_NUDGE: f64 = 1e-14;
/// Empirical: the nudge where `u` is zero everywhere.
const LEAST_NUDGE: f64 = 1e-30;

#[derive(Clone, Debug)]
pub(super) struct Reaction {
    layers: Vec<ReactingLayer>,
}

#[derive(Clone, Debug)]
struct ReactingLayer {
    source: Formula,
    samples: Vec<Sample>,
}

impl Reaction {
    pub(super) fn new(cells: &Cells) -> Self {
        let mut layers = Vec::new();
        for (index, layer) in cells.problem.layers.iter().enumerate() {
            if layer.source_varies() {
                let mut samples = Vec::new();
                sample(cells, index, Sampling::AroundJumps, |sample| samples.push(sample));
                layers.push(ReactingLayer { source: layer.source.clone(), samples });
            }
        }
        Self { layers }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Adds `∫ C s dV` over each cell to `gains`, and sets `slopes` to its derivative by the cell's value.
    pub(super) fn add(
        &self,
        state: &[f64],
        time: f64,
        gains: &mut [f64],
        mut slopes: Option<&mut [f64]>,
    ) -> Result<(), SolveError> {
        let mut least_nudge = 0.0;
        if let Some(slopes) = &mut slopes {
            slopes.fill(0.0);
            let unknowns = &state[1..state.len() - 1];
            least_nudge = (LEAST_RELATIVE_NUDGE * max_abs(unknowns.iter().copied())).max(LEAST_NUDGE);
        }
        for layer in &self.layers {
            let formula = layer.source.frozen_at(time);
            for samples in layer.samples.chunks(BLOCK) {
                let mut x = [samples[0].x; BLOCK];
                let mut u = [0.0; BLOCK];
                for (i, sample) in samples.iter().enumerate() {
                    x[i] = sample.x;
                    u[i] = sample.weight * state[sample.cell];
                }
                let sources = formula.eval_block(&x, &u);
                for (i, sample) in samples.iter().enumerate() {
                    gains[sample.cell] += sample.mass * finite_source(sources[i], sample.x, time, u[i])?;
                }

                let Some(slopes) = &mut slopes else { continue };
                let nudged: Block = u.map(|u| u + (NUDGE * u.abs()).max(least_nudge));
                let nearby = formula.eval_block(&x, &nudged);
                for (i, sample) in samples.iter().enumerate() {
                    let slope = (nearby[i] - sources[i]) / (nudged[i] - u[i]);
                    // At the edge of the formula's domain there is no slope, and the iteration does without.
                    if slope.is_finite() {
                        slopes[sample.cell] += sample.mass * sample.weight * slope;
                    }
                }
            }
        }
        Ok(())
    }
}

fn finite_source(source: f64, x: f64, time: f64, u: f64) -> Result<f64, SolveError> {
    if source.is_finite() {
        Ok(source)
    } else if source.is_infinite() && u.abs() > 1.0 {
        Err(SolveError::BlowUp { time })
    } else {
        Err(SolveError::SourceUndefined { x, time, u })
    }
}
