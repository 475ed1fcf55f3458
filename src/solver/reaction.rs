//! The sources that depend on `t` or `u`, which are evaluated anew at every step.
//!
//! The law of an end is such a source too, with one sample that stands for the end's area.

use std::sync::Arc;

use super::care::{Care, MovingJumps};
use super::cells::Cells;
use super::error::SolveError;
use super::sampling::{Sample, Sampling, sample};
use super::source::Source;
use crate::formula::{BLOCK, Interval, Point, Program, Switch, Variable};
use crate::problem::{Geometry, Part, Side};
use crate::quadrature::three_points;

/// Derived: a difference quotient is best over the square root of the rounding, as a fraction of `u`.
const NUDGE: f64 = 1e-8;
/// Empirical: where `u` is near zero, the nudge is this share of the largest `u`, and so not lost beside it.
const LEAST_RELATIVE_NUDGE: f64 = 1e-14;
/// Empirical: the nudge where `u` is zero everywhere.
const LEAST_NUDGE: f64 = 1e-30;
/// Empirical: in node-steps, what a sample costs in a step, and each part of its formula; and the factor for thresholds.
const SAMPLE_COST: f64 = 40.0;
const OPERATION_COST: f64 = 3.0;
const THRESHOLD_COST: f64 = 8.0;

#[derive(Clone, Debug)]
pub(super) struct Reaction {
    layers: Vec<ReactingLayer>,
}

#[derive(Clone, Debug)]
struct ReactingLayer {
    source: Source,
    samples: Vec<Sample>,
    /// Their masses side by side, and for each block whether its samples are one to a cell, with weight 1.
    masses: Vec<f64>,
    is_plain: Vec<bool>,
    /// The source at the samples.
    program: Program,
    /// With care: its switches in `u`, also compiled for the samples, and its jumps that move along `x`.
    threshold: Option<(Switch, Program)>,
    moving_jumps: Option<Arc<MovingJumps>>,
    geometry: Geometry,
    capacity: f64,
}

impl Reaction {
    pub(super) fn new(cells: &Cells, care: Option<&Care>) -> Self {
        let problem = cells.problem;
        let slack = care.map(|care| care.slack);
        let surface = |side: Side| {
            let end = &problem.ends[side];
            let x = problem.end_position(side);
            let sample = Sample {
                cell: cells.end(side),
                weight: 1.0,
                x,
                mass: problem.end_area(side),
                part: Interval::point(x),
            };
            let source = Source { formula: end.law.clone()?, slack, part: Part::End(side), key: "flux" };
            Some(ReactingLayer::new(source, vec![sample]))
        };
        let mut layers = Vec::from_iter(surface(Side::Left));
        for (index, layer) in problem.layers.iter().enumerate().filter(|(_, layer)| layer.source_varies()) {
            let mut samples = Vec::new();
            let sampling = care.map_or(Sampling::AroundJumps, |care| care.sampling[index]);
            sample(cells, index, sampling, |sample| samples.push(sample));
            let source = Source {
                formula: layer.source.clone(),
                slack,
                part: Part::Layer(index),
                key: layer.source_name(),
            };
            layers.push(ReactingLayer {
                moving_jumps: care.and_then(|care| care.moving_jumps[index].clone()),
                geometry: problem.geometry,
                capacity: layer.capacity(),
                ..ReactingLayer::new(source, samples)
            });
        }
        layers.extend(surface(Side::Right));
        Self { layers }
    }

    /// An end's law, if it has one.
    pub(super) fn law(&self, side: Side) -> Option<&Source> {
        let outermost = if side == Side::Left { self.layers.first() } else { self.layers.last() };
        Some(&outermost?.source).filter(|source| source.part == Part::End(side))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// What evaluating it for a step of the ESDIRK method costs, in node-steps.
    pub(super) fn cost(&self) -> f64 {
        let of_layer = |layer: &ReactingLayer| {
            let per_sample = SAMPLE_COST + OPERATION_COST * layer.source.formula.size() as f64;
            let repeats = if layer.threshold.is_some() { THRESHOLD_COST } else { 1.0 };
            repeats * per_sample * layer.samples.len() as f64
        };
        self.layers.iter().map(of_layer).sum()
    }

    /// Whether a source that is treated with care changes branch with `u`.
    pub(super) fn has_thresholds(&self) -> bool {
        self.layers.iter().any(|layer| layer.threshold.is_some())
    }

    /// Adds `∫ C s dV` over each cell to `gains`, and sets `slopes` to its derivative by the cell's value.
    #[inline(always)]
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
            least_nudge = (LEAST_RELATIVE_NUDGE * Interval::of_slice(unknowns).magnitude()).max(LEAST_NUDGE);
        }
        for layer in &self.layers {
            let mut sums = Sums { state, time, least_nudge, gains, slopes: slopes.as_deref_mut() };
            for first in (0..layer.samples.len()).step_by(BLOCK) {
                layer.add_block(first, &mut sums)?;
            }
            if let Some(jumps) = &layer.moving_jumps {
                jumps.at(time, |positions| layer.divide_at(positions, &mut sums))?;
            }
        }
        Ok(())
    }

    /// Sets a number for each cell that changes when its sources change branch with `u`.
    pub(super) fn set_branches(&self, state: &[f64], time: f64, branches: &mut [f64]) {
        branches.fill(0.0);
        let mut values = [0.0; BLOCK];
        for layer in &self.layers {
            let Some((_, program)) = &layer.threshold else { continue };
            for (block, samples) in layer.samples.chunks(BLOCK).enumerate() {
                program.eval(block * BLOCK, time, &gather(samples, state)[..samples.len()], &mut values);
                for (sample, value) in samples.iter().zip(values) {
                    branches[sample.cell] += value;
                }
            }
        }
    }

    /// That number for one cell, if its value were `value`.
    pub(super) fn branch_of(&self, cell: usize, value: f64, time: f64) -> f64 {
        let mut branch = 0.0;
        for (layer, sample) in self.samples_of(cell) {
            if let Some((switch, _)) = &layer.threshold {
                branch += switch.branch(Point { x: sample.x, t: time, u: sample.weight * value });
            }
        }
        branch
    }

    /// What one cell would gain if its value were `value`.
    pub(super) fn gain_of(&self, cell: usize, value: f64, time: f64) -> Result<f64, SolveError> {
        let mut gain = 0.0;
        for (layer, sample) in self.samples_of(cell) {
            gain +=
                sample.mass * layer.source.at(Point { x: sample.x, t: time, u: sample.weight * value })?;
        }
        Ok(gain)
    }

    fn samples_of(&self, cell: usize) -> impl Iterator<Item = (&ReactingLayer, &Sample)> {
        // A cell reaches into two layers at most, or into one and an end.
        let first = self.layers.partition_point(|layer| layer.samples[layer.samples.len() - 1].cell < cell);
        self.layers[first..].iter().take(2).flat_map(move |layer| {
            let rest = &layer.samples[layer.samples.partition_point(|sample| sample.cell < cell)..];
            rest.iter().take_while(move |sample| sample.cell == cell).map(move |sample| (layer, sample))
        })
    }
}

/// One evaluation of the reaction.
struct Sums<'a> {
    state: &'a [f64],
    time: f64,
    least_nudge: f64,
    gains: &'a mut [f64],
    slopes: Option<&'a mut [f64]>,
}

impl Sums<'_> {
    fn nudge(&self, u: f64) -> f64 {
        (NUDGE * u.abs()).max(self.least_nudge)
    }
}

fn is_plain(samples: &[Sample]) -> bool {
    samples.iter().zip(samples[0].cell..).all(|(sample, cell)| sample.cell == cell && sample.weight == 1.0)
}

/// `u` at a block of samples.
fn gather(samples: &[Sample], state: &[f64]) -> [f64; BLOCK] {
    let mut u = [0.0; BLOCK];
    for (u, sample) in u.iter_mut().zip(samples) {
        *u = sample.weight * state[sample.cell];
    }
    u
}

impl ReactingLayer {
    /// One whose source has no jumps that move.
    fn new(source: Source, samples: Vec<Sample>) -> Self {
        let positions = || samples.iter().map(|sample| sample.x).collect();
        let switches = if source.slack.is_some() { source.formula.switches() } else { Vec::new() };
        let in_u = switches.into_iter().filter(|switch| switch.uses(Variable::U));
        Self {
            program: source.formula.compiled(positions()),
            threshold: Switch::any_of(in_u).map(|switch| (switch.clone(), switch.compiled(positions()))),
            moving_jumps: None,
            geometry: Geometry::Slab,
            capacity: 1.0,
            masses: samples.iter().map(|sample| sample.mass).collect(),
            is_plain: samples.chunks(BLOCK).map(is_plain).collect(),
            source,
            samples,
        }
    }

    #[inline(always)]
    fn add_block(&self, first: usize, sums: &mut Sums) -> Result<(), SolveError> {
        let samples = &self.samples[first..self.samples.len().min(first + BLOCK)];
        let is_plain = self.is_plain[first / BLOCK];
        let cells = samples[0].cell..samples[0].cell + samples.len();
        let state = sums.state;
        let u = if is_plain { &state[cells] } else { &gather(samples, state)[..samples.len()] };
        let mut sources = [0.0; BLOCK];
        self.program.eval(first, sums.time, u, &mut sources);
        // Looking at them all, with no early exit, can be done with vectors.
        if !sources[..u.len()].iter().fold(true, |are_finite, source| are_finite & source.is_finite()) {
            for ((sample, source), &u) in samples.iter().zip(&mut sources).zip(u) {
                *source = self.source.at(Point { x: sample.x, t: sums.time, u })?;
            }
        }
        self.add_to_cells(first, &sources[..u.len()], |sample| sample.mass, sums.gains);
        if sums.slopes.is_none() {
            return Ok(());
        }

        let mut quotients = self.difference_quotients(first, u, &sources, 1.0, sums);
        if self.threshold.is_some() {
            // A nudge across a jump gives no slope. Of the two sides, the gentler is the true one.
            let downward = self.difference_quotients(first, u, &sources, -1.0, sums);
            for (quotient, other) in quotients.iter_mut().zip(downward) {
                if other.abs() < quotient.abs() {
                    *quotient = other;
                }
            }
        }
        // At the edge of the formula's domain there is no slope, and the iteration does without.
        for quotient in &mut quotients[..u.len()] {
            *quotient = if quotient.is_finite() { *quotient } else { 0.0 };
        }
        if let Some(slopes) = &mut sums.slopes {
            self.add_to_cells(first, &quotients[..u.len()], |sample| sample.mass * sample.weight, slopes);
        }
        Ok(())
    }

    /// Adds each of a block's `values`, times its sample's `share`, to that sample's cell.
    /// In a plain block, every share is just the mass.
    #[inline(always)]
    fn add_to_cells(&self, first: usize, values: &[f64], share: impl Fn(&Sample) -> f64, totals: &mut [f64]) {
        let samples = &self.samples[first..];
        if self.is_plain[first / BLOCK] {
            for ((total, mass), value) in
                totals[samples[0].cell..].iter_mut().zip(&self.masses[first..]).zip(values)
            {
                *total += mass * value;
            }
        } else {
            for (sample, value) in samples.iter().zip(values) {
                totals[sample.cell] += share(sample) * value;
            }
        }
    }

    /// The slopes of a block's `sources` towards larger `u` if `direction` is 1, and smaller if it is −1.
    #[inline(always)]
    fn difference_quotients(
        &self,
        first: usize,
        u: &[f64],
        sources: &[f64],
        direction: f64,
        sums: &Sums,
    ) -> [f64; BLOCK] {
        let mut nudged = [0.0; BLOCK];
        for (nudged, &u) in nudged.iter_mut().zip(u) {
            *nudged = u + direction * sums.nudge(u);
        }
        let mut quotients = [0.0; BLOCK];
        self.program.eval(first, sums.time, &nudged[..u.len()], &mut quotients);
        for (((quotient, source), nudged), u) in quotients.iter_mut().zip(sources).zip(nudged).zip(u) {
            *quotient = (*quotient - source) / (nudged - u);
        }
        quotients
    }

    /// Where moving jumps lie within a part of the layer, integrates between them in place of that part's
    /// samples. The cell's gain then changes smoothly as they pass through.
    fn divide_at(&self, jumps: &[f64], sums: &mut Sums) -> Result<(), SolveError> {
        let holder = |jump: f64| {
            self.samples.partition_point(|sample| sample.part.high < jump).min(self.samples.len() - 1)
        };
        for cuts in jumps.chunk_by(|&a, &b| holder(a) == holder(b)) {
            let samples = &self.samples[holder(cuts[0])..];
            let part = samples[0].part;
            for sample in samples.iter().take_while(|sample| sample.part.high == part.high) {
                self.add_point(sample, sample.x, -sample.mass, sums)?;
            }
            let mut from = part.low;
            for &to in cuts.iter().chain([&part.high]) {
                for (x, length) in three_points(from, to - from) {
                    self.add_point(&samples[0], x, self.capacity * self.geometry.area(x) * length, sums)?;
                }
                from = to;
            }
        }
        Ok(())
    }

    /// Adds the source at `x`, times `mass`, to a sample's cell.
    fn add_point(&self, sample: &Sample, x: f64, mass: f64, sums: &mut Sums) -> Result<(), SolveError> {
        let u = sample.weight * sums.state[sample.cell];
        let source = self.source.at(Point { x, t: sums.time, u })?;
        sums.gains[sample.cell] += mass * source;
        let nudged = u + sums.nudge(u);
        if let Some(slopes) = &mut sums.slopes {
            let slope = (self.source.formula.eval(x, sums.time, nudged) - source) / (nudged - u);
            if slope.is_finite() {
                slopes[sample.cell] += mass * sample.weight * slope;
            }
        }
        Ok(())
    }
}
