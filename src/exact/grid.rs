//! Cuts the layers into stretches that the elements can solve, with a cut at every place wanted.
//!
//! The cuts bring no error of their own: each stretch is solved exactly.

use super::element::SERIES_REACH;
use super::waves::WAVE_RADIUS;
use crate::numeric::{Complex, extent, modulus, sort_distinct};
use crate::problem::{Geometry, Place, Problem};
use crate::solver::SolveError;

/// Derived: a solid body is solved with a sealed hole this small against every other length. The
/// error is its square, which is rounding, and the singular centre needs no code of its own.
const PINHOLE: f64 = 1e-8;
/// Derived: a cylinder's series converges like its width over its radius to the power `n`.
const MAX_FLARE: f64 = 0.25;
/// Derived: the most drift times width in a stretch. Its `μ² + α²` then keeps away from zero wherever it uses waves.
const MAX_DRIFT: f64 = 1.0;

pub(super) struct Grid {
    /// For each layer, the sorted offsets of its cuts, from one end to the other.
    pub layers: Vec<Vec<f64>>,
}

impl Grid {
    /// A grid that serves every `s` in `frequencies`.
    pub(super) fn new(
        problem: &Problem,
        frequencies: &[Complex],
        places: &[Place],
    ) -> Result<Self, SolveError> {
        let mut layers: Vec<Vec<f64>> =
            problem.layers.iter().map(|layer| vec![0.0, layer.thickness]).collect();
        for place in places {
            layers[place.layer].push(place.offset);
        }
        for (index, cuts) in layers.iter_mut().enumerate() {
            complete_cuts(problem, index, frequencies, cuts)?;
        }
        Ok(Self { layers })
    }

    pub(super) fn cut_count(&self) -> usize {
        self.layers.iter().map(Vec::len).sum()
    }

    /// The layer and the offset of every cut, in order.
    pub(super) fn cuts(&self) -> impl Iterator<Item = (usize, f64)> {
        self.layers.iter().enumerate().flat_map(|(layer, cuts)| cuts.iter().map(move |&cut| (layer, cut)))
    }

    /// The index of each place's cut, counting through all layers.
    pub(super) fn indices(&self, places: &[Place]) -> Vec<usize> {
        let mut firsts = Vec::with_capacity(self.layers.len());
        let mut count = 0;
        for cuts in &self.layers {
            firsts.push(count);
            count += cuts.len();
        }
        let within_layer =
            |place: &Place| self.layers[place.layer].partition_point(|&cut| cut < place.offset);
        places.iter().map(|place| firsts[place.layer] + within_layer(place)).collect()
    }
}

/// Adds the cuts between a layer's smooth pieces, and short stretches wherever waves will not do.
fn complete_cuts(
    problem: &Problem,
    index: usize,
    frequencies: &[Complex],
    cuts: &mut Vec<f64>,
) -> Result<(), SolveError> {
    let layer = &problem.layers[index];
    let edge = problem.edges[index];
    cuts.extend(
        layer.pieces.iter().map(|piece| piece.from - edge).filter(|&offset| offset < layer.thickness),
    );

    let stretches = (problem.drift(layer).abs() * layer.thickness / MAX_DRIFT).ceil();
    cuts.extend((1..stretches as usize).map(|cut| layer.thickness * (cut as f64 / stretches)));

    let mu = |s: &Complex| (modulus(s + layer.decay) / layer.diffusivity).sqrt();
    let (least_mu, greatest_mu) = extent(frequencies.iter().map(mu));
    let is_cylinder = problem.geometry == Geometry::Cylinder;
    // On the negative axis, waves oscillate and do not decay. Near an axis, Hankel's expansion fails.
    let oscillates = frequencies.iter().any(|s| s.im == 0.0 && s.re + layer.decay < 0.0);
    let needs_series = |offset: f64| oscillates || (is_cylinder && (edge + offset) * least_mu < WAVE_RADIUS);

    let is_solid = problem.geometry != Geometry::Slab && edge == 0.0;
    let start = if is_solid { PINHOLE * layer.thickness.min(greatest_mu.recip()) } else { 0.0 };
    let mut offset = start;
    while offset < layer.thickness && needs_series(offset) {
        cuts.push(offset);
        let widest = if is_cylinder { MAX_FLARE * (edge + offset) } else { f64::INFINITY };
        let width = (SERIES_REACH / greatest_mu).min(widest);
        if !width.is_normal() {
            return Err(SolveError::OutOfRange);
        }
        offset += width;
    }
    cuts.push(offset.min(layer.thickness));
    cuts.retain(|&cut| cut >= start);
    sort_distinct(cuts);
    Ok(())
}
