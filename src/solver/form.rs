//! A gauge as a weighted sum of cells, and that sum over a step.

use std::array::from_fn;
use std::ops::Range;

use super::esdirk::Esdirk;
use super::field::{Field, Seat, row_count};
use super::lanes::LANES;
use super::meter::Shape;
use super::operator::Operator;
use super::tableau::MEAN_WEIGHTS;
use crate::numeric::{flush_to_zero, lagrange_weight};
use crate::problem::Place;
use crate::quintic::Quintic;

/// The nodes or faces that a cubic passes through.
const CUBIC_POINTS: usize = 4;

#[derive(Default)]
pub(super) struct Form {
    pub terms: Vec<(Seat, f64)>,
    /// The weight of every cell, in place of the terms, for a sum of most of them.
    pub weights: Option<Field>,
}

impl Form {
    pub(super) fn of(operator: &Operator, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let rows = row_count(operator.cells.count());
        let used = terms.into_iter().filter(|&(_, weight)| weight != 0.0);
        Self { terms: used.map(|(cell, weight)| (Seat::of(cell, rows), weight)).collect(), weights: None }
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
        let mut weights = vec![0.0; operator.cells.count()];
        for (layer, node) in nodes {
            let own = operator.cells.of(layer, node);
            weights[own.cell] +=
                own.weight * operator.cells.mass_within(layer, mesh.volume_around(layer, node));
        }
        Self { terms: Vec::new(), weights: Some(Field::of(&weights)) }
    }
}

/// The sum over the last attempt of an integrator.
impl Form {
    /// As the integrator would interpolate it, and the size of its terms.
    pub(super) fn curve(&self, integrator: &Esdirk, shape: Shape) -> (Quintic, f64) {
        let Esdirk { start, end, slopes: [first, .., last], span, .. } = integrator;
        let term = |weight: f64, [start, end, first, last]: [f64; 4]| {
            [weight * start, weight * (end - start), weight * first, weight * last, (weight * start).abs()]
        };
        let mut sums = [0.0; 5];
        let mut add = |terms: [f64; 5]| sums = from_fn(|index| sums[index] + terms[index]);
        for &(seat, weight) in &self.terms {
            add(term(weight, [start.get(seat), end.get(seat), first.get(seat), last.get(seat)]));
        }
        if let Some(weights) = &self.weights {
            // Each lane has sums of its own, so that they are added side by side.
            let mut lanes = [[0.0; LANES]; 5];
            for row in 0..weights.len() {
                let [weights, start, end, first, last] =
                    [weights, start, end, first, last].map(|field| &field[row].0);
                for lane in 0..LANES {
                    let terms = term(weights[lane], [start[lane], end[lane], first[lane], last[lane]]);
                    for (sum, term) in lanes.iter_mut().zip(terms) {
                        sum[lane] += term;
                    }
                }
            }
            add(lanes.map(|sums| sums.iter().sum()));
        }

        let [start, rise, first, last, size] = sums;
        let dt = span.end - span.start;
        let [first, last] = [flush_to_zero(dt * first), flush_to_zero(dt * last)];
        let slopes = match shape {
            Shape::Cubic => [first, last],
            Shape::Parabola => [2.0 * rise - last, last],
            Shape::Line | Shape::Sliver => [rise, rise],
        };
        (Quintic::cubic(start, rise, slopes), size)
    }

    /// The mean of its terms over the stages, with the weights that the step gives them.
    pub(super) fn mean(&self, integrator: &Esdirk) -> f64 {
        let Esdirk { start, slopes, span, .. } = integrator;
        let dt = span.end - span.start;
        let weights = &*MEAN_WEIGHTS;
        let mut mean = 0.0;
        for &(seat, weight) in &self.terms {
            let slope: f64 = slopes.iter().zip(weights).map(|(slopes, own)| own * slopes.get(seat)).sum();
            mean += weight * flush_to_zero(start.get(seat) + dt * slope);
        }
        mean
    }
}

/// Lagrange's weights for the value at `target`, on the nearest four of `count` ascending positions.
fn cubic_weights(count: usize, position: impl Fn(usize) -> f64, target: f64) -> Vec<(usize, f64)> {
    let below = (0..count).take_while(|&index| position(index) <= target).count();
    let used = count.min(CUBIC_POINTS);
    let first = below.saturating_sub(2).min(count - used);
    let points = first..first + used;
    points.clone().map(|own| (own, lagrange_weight(own, points.clone(), &position, target))).collect()
}
