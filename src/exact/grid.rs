//! Cuts the layers into stretches that the elements can solve, with a cut at every place wanted.
//!
//! The cuts bring no error of their own: each stretch is solved exactly.

use super::element::SERIES_REACH;
use super::waves::WAVE_RADIUS;
use crate::numeric::{Complex, extent, modulus};
use crate::problem::{Geometry, Place, Problem};
use crate::solver::SolveError;

/// A solid body is solved with a sealed hole this small against every other length. The error is
/// its square, and the singular centre needs no code of its own.
const PINHOLE: f64 = 1e-8;

/// For each layer, the sorted offsets of its cuts, from one end to the other.
pub(super) struct Grid(pub Vec<Vec<f64>>);

impl Grid {
    /// A grid that serves every `s` in `frequencies`.
    pub(super) fn new(
        problem: &Problem,
        frequencies: &[Complex],
        places: &[Place],
    ) -> Result<Self, SolveError> {
        let mut layers: Vec<Vec<f64>> =
            problem.layers.iter().map(|layer| vec![0.0, layer.thickness]).collect();
        places.iter().for_each(|place| layers[place.layer].push(place.offset));

        for (index, (layer, cuts)) in problem.layers.iter().zip(&mut layers).enumerate() {
            let edge = problem.edges[index];
            cuts.extend(
                layer.pieces.iter().map(|piece| piece.from - edge).filter(|&offset| offset < layer.thickness),
            );
            let (least, most) =
                extent(frequencies.iter().map(|s| (modulus(s + layer.decay) / layer.diffusivity).sqrt()));
            // On the negative axis, waves oscillate and do not decay; only series will do.
            let oscillates = frequencies.iter().any(|s| s.im == 0.0 && s.re + layer.decay < 0.0);
            let curved = problem.geometry != Geometry::Slab;

            let start = if curved && edge == 0.0 { PINHOLE * layer.thickness.min(most.recip()) } else { 0.0 };
            let mut offset = start;
            while offset < layer.thickness
                && (oscillates || (curved && (edge + offset) * least < WAVE_RADIUS))
            {
                cuts.push(offset);
                let step =
                    (SERIES_REACH / most).min(if curved { (edge + offset) / 4.0 } else { f64::INFINITY });
                if !step.is_normal() {
                    return Err(SolveError::OutOfRange);
                }
                offset += step;
            }
            cuts.push(offset.min(layer.thickness));
            cuts.retain(|&cut| cut >= start);
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
        }
        Ok(Self(layers))
    }

    /// The index of each place's cut, counting through all layers.
    pub(super) fn indices(&self, places: &[Place]) -> Vec<usize> {
        let firsts: Vec<usize> = self
            .0
            .iter()
            .scan(0, |total, cuts| Some(std::mem::replace(total, *total + cuts.len())))
            .collect();
        let index = |place: &Place| {
            firsts[place.layer] + self.0[place.layer].partition_point(|&cut| cut < place.offset)
        };
        places.iter().map(index).collect()
    }
}
