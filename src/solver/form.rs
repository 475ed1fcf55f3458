//! A gauge as a weighted sum of a few cells.

use std::ops::Range;

use super::field::{Seat, row_count};
use super::operator::Operator;
use crate::problem::Place;

/// The nodes or faces that a cubic passes through.
const CUBIC_POINTS: usize = 4;

#[derive(Default)]
pub(super) struct Form {
    pub terms: Vec<(Seat, f64)>,
}

impl Form {
    pub(super) fn of(operator: &Operator, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let rows = row_count(operator.cells.count());
        let used = terms.into_iter().filter(|&(_, weight)| weight != 0.0);
        Self { terms: used.map(|(cell, weight)| (Seat::of(cell, rows), weight)).collect() }
    }

    /// `u` at a place, on the cubic through the nearest of every `stride`th node.
    pub(super) fn value(operator: &Operator, place: Place, stride: usize) -> Self {
        let mesh = operator.mesh();
        let offset = |index: usize| mesh.offset(place.layer, stride * index);
        let weights = cubic_weights(mesh.intervals_in(place.layer) / stride + 1, offset, place.offset);
        let term = |(index, weight): (usize, f64)| {
            let node = operator.cells.of(place.layer, stride * index);
            (node.cell, weight * node.weight)
        };
        Self::of(operator, weights.into_iter().map(term))
    }

    /// The flux at a place, on the cubic through those at the nearest faces of its layer.
    /// A contact with a resistance has a link of its own.
    pub(super) fn flux(operator: &Operator, place: Place) -> Self {
        let problem = operator.problem();
        let mesh = operator.mesh();
        if let Ok(&[before, _]) = problem.locate(place.x).as_deref()
            && !problem.interfaces[before.layer].is_perfect()
        {
            let cell = operator.cells.of(before.layer, mesh.intervals_in(before.layer)).cell;
            let link = operator.matrices.links[cell];
            let area = problem.geometry.area(place.x);
            return Self::of(operator, [(cell, link.left / area), (cell + 1, -link.right / area)]);
        }
        let face = |node: usize| mesh.face_after(place.layer, node);
        let mut terms = Vec::new();
        for (node, weight) in cubic_weights(mesh.intervals_in(place.layer), face, place.offset) {
            let cell = operator.cells.of(place.layer, node).cell;
            let link = operator.matrices.links[cell];
            let weight = weight / problem.geometry.area(problem.edges[place.layer] + face(node));
            terms.extend([(cell, weight * link.left), (cell + 1, -weight * link.right)]);
        }
        Self::of(operator, terms)
    }

    /// `∫ C u dV` over some layers.
    pub(super) fn content(operator: &Operator, layers: Range<usize>) -> Self {
        let mesh = operator.mesh();
        let nodes = layers.flat_map(|layer| (0..=mesh.intervals_in(layer)).map(move |node| (layer, node)));
        let term = |(layer, node): (usize, usize)| {
            let own = operator.cells.of(layer, node);
            (own.cell, own.weight * operator.cells.mass_within(layer, mesh.volume_around(layer, node)))
        };
        Self::of(operator, nodes.map(term))
    }
}

/// Lagrange's weights for the value at `target`, on the nearest four of `count` ascending positions.
fn cubic_weights(count: usize, position: impl Fn(usize) -> f64, target: f64) -> Vec<(usize, f64)> {
    let below = (0..count).take_while(|&index| position(index) <= target).count();
    let used = count.min(CUBIC_POINTS);
    let first = below.saturating_sub(2).min(count - used);
    let weight = |own: usize| -> f64 {
        let others = (first..first + used).filter(|&other| other != own);
        others.map(|other| (target - position(other)) / (position(own) - position(other))).product()
    };
    (first..first + used).map(|own| (own, weight(own))).collect()
}
