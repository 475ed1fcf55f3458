//! A gauge as a weighted sum of entries and other terms, and that sum over a step.

use std::array::from_fn;
use std::ops::Range;

use super::cells::NodeCell;
use super::esdirk::{Esdirk, without_jerk};
use super::field::{Field, Seat, row_count};
use super::grading::Grading;
use super::lanes::LANES;
use super::meter::Shape;
use super::operator::Operator;
use super::skin::skin_link;
use super::tableau::{MEAN_WEIGHTS, weight};
use super::term::Term;
use crate::numeric::{flush_to_zero, lagrange_weight};
use crate::problem::{Place, Side};
use crate::quintic::Quintic;

/// The nodes or faces that a cubic passes through.
const CUBIC_POINTS: usize = 4;

#[derive(Default)]
pub(super) struct Form {
    terms: Vec<(Seat, f64)>,
    /// The weight of every cell, in place of the terms, for a sum of most of them.
    weights: Option<Field>,
    others: Vec<(Term, f64)>,
    constant: f64,
}

impl Form {
    /// A weighted sum of the values of cells.
    pub(super) fn of(operator: &Operator, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut form = Self::default();
        for (cell, weight) in terms {
            form.add_value(operator, cell, weight);
        }
        form
    }

    fn add_value(&mut self, operator: &Operator, cell: usize, weight: f64) {
        if weight == 0.0 {
            return;
        }
        if operator.storage().is_some_and(|storage| storage.converts(cell)) {
            self.others.push((Term::Value { cell }, weight));
        } else {
            self.terms.push((Seat::of(cell, row_count(operator.cells.count())), weight));
        }
    }

    /// Adds `weight` times the flow along a link, over `area`.
    fn add_flow(&mut self, operator: &Operator, link: usize, crossing: Option<Side>, weight: f64, area: f64) {
        if operator.nonlinear.is_some() {
            return self.others.push((Term::Flow { link, crossing }, weight / area));
        }
        let own = operator.matrices.links[link];
        self.add_value(operator, link, weight * own.left / area);
        self.add_value(operator, link + 1, -weight * own.right / area);
    }

    /// Adds the flux past the skin of an end with this area.
    pub(super) fn add_crossing(&mut self, operator: &Operator, side: Side, area: f64) {
        self.add_flow(operator, skin_link(operator, side), Some(side), 1.0, area);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.others.is_empty()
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
        let mut form = Self::default();
        if let Ok(&[before, _]) = problem.locate(place.x).as_deref()
            && !problem.interfaces[before.layer].is_perfect()
        {
            let link = operator.cells.of(before.layer, mesh.intervals_in(before.layer)).cell;
            form.add_flow(operator, link, None, 1.0, problem.geometry.area(place.x));
            return form;
        }
        let face = |node: usize| mesh.face_after(place.layer, node);
        for (node, weight) in cubic_weights(mesh.intervals_in(place.layer), face, place.offset) {
            let weight = weight / problem.geometry.area(problem.edges[place.layer] + face(node));
            form.add_flow(operator, operator.cells.of(place.layer, node).cell, None, weight, 1.0);
        }
        form
    }

    /// The content of some layers.
    pub(super) fn content(operator: &Operator, layers: Range<usize>) -> Self {
        let cells = &operator.cells;
        let mut form = Self::default();
        let mut weights = vec![0.0; cells.count()];
        for layer in layers {
            let grading = Grading::new(cells.problem, layer);
            let storage =
                operator.storage().filter(|_| cells.problem.layers[layer].capacity_in_u().is_some());
            form.constant += storage.map_or(0.0, |storage| storage.offset(layer));
            for node in 0..=cells.mesh.intervals_in(layer) {
                let NodeCell { cell, weight } = cells.of(layer, node);
                match (storage, operator.storage()) {
                    (Some(own), _) if own.is_whole(cell) => weights[cell] = operator.capacity(cell),
                    (Some(_), _) => form.others.push((Term::Stored { layer, cell }, 1.0)),
                    (None, Some(other)) if other.converts(cell) => {
                        form.add_value(operator, cell, weight * grading.mass(cells, node))
                    }
                    (None, _) => weights[cell] += weight * grading.mass(cells, node),
                }
            }
        }
        Self { weights: Some(Field::of(&weights)), ..form }
    }

    /// `weight` times what the layers store in some cells, but for a constant.
    pub(super) fn stored(operator: &Operator, cells: Range<usize>, weight: f64) -> Self {
        let mut form =
            Self::of(operator, cells.clone().map(|cell| (cell, weight * operator.plain_lump(cell).mass)));
        let parts = operator.storage().into_iter().flat_map(|storage| &storage.parts);
        let mut places: Vec<(usize, usize)> =
            parts.filter(|part| cells.contains(&part.cell)).map(|part| (part.layer, part.cell)).collect();
        places.dedup();
        form.others.extend(places.into_iter().map(|(layer, cell)| (Term::Stored { layer, cell }, weight)));
        form
    }

    /// Its value at a steady state.
    pub(super) fn at_rest(&self, operator: &Operator, state: &[f64]) -> f64 {
        let field = Field::of(state);
        let mut sum = self.constant;
        sum += self.terms.iter().map(|&(seat, weight)| weight * field.get(seat)).sum::<f64>();
        for (weights, entries) in self.weights.iter().flat_map(|weights| weights.iter().zip(field.iter())) {
            sum += weights.0.iter().zip(entries.0).map(|(weight, entry)| weight * entry).sum::<f64>();
        }
        for &(term, weight) in &self.others {
            let next = (term.cell() + 1).min(state.len() - 1);
            sum += weight * term.at(operator, [state[term.cell()], state[next]], 0.0).0;
        }
        sum
    }
}

/// The sum over the last attempt of an integrator.
impl Form {
    /// As the integrator would interpolate it, and the size of its terms.
    pub(super) fn curve(&self, integrator: &Esdirk, shape: Shape) -> (Quintic, f64) {
        let Esdirk { start, end, slopes: [first, .., last], .. } = integrator;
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

        let [start, rise, first, last, mut size] = sums;
        let mut curve = hermite(integrator, shape, start + self.constant, rise, [first, last]);
        size += self.constant.abs();
        for &(term, weight) in &self.others {
            let (own, own_size) = curve_of_term(term, integrator, shape);
            curve = curve + own * weight;
            size += weight.abs() * own_size;
        }
        (curve, size)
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
        for &(term, own_weight) in &self.others {
            mean += own_weight
                * match term {
                    Term::Flow { crossing: Some(side), .. } => integrator
                        .crossings
                        .iter()
                        .enumerate()
                        .map(|(stage, flows)| weight(stage) * flows[side])
                        .sum(),
                    _ => curve_of_term(term, integrator, Shape::Parabola).0.mean(),
                };
        }
        mean
    }
}

/// The curve of this shape over the last attempt, from the rates of change at its two ends.
fn hermite(integrator: &Esdirk, shape: Shape, start: f64, rise: f64, rates: [f64; 2]) -> Quintic {
    let dt = integrator.span.end - integrator.span.start;
    let [first, last] = rates.map(|rate| flush_to_zero(dt * rate));
    let slopes = match shape {
        Shape::Cubic => [first, last],
        Shape::Parabola => [2.0 * rise - last, last],
        Shape::Line | Shape::Sliver => [rise, rise],
    };
    Quintic::cubic(start, rise, slopes)
}

/// The cubic through four values of a term, on the curves of its entries; and the term's size.
fn curve_of_term(term: Term, integrator: &Esdirk, shape: Shape) -> (Quintic, f64) {
    let Esdirk { operator, start, end, slopes: [first, .., last], span, .. } = integrator;
    let dt = span.end - span.start;
    let entries = [term.cell(), term.cell() + 1].map(|cell| {
        let seat = Seat::of(cell.min(operator.cells.count() - 1), start.len());
        let rise = end.get(seat) - start.get(seat);
        let tangents = without_jerk(rise, [first, last].map(|slopes| dt * slopes.get(seat)));
        hermite(integrator, shape, start.get(seat), rise, tangents.map(|tangent| tangent / dt))
    });
    let at = |s: f64| term.at(operator, entries.map(|entry| entry.at(s)), span.start + s * dt);
    let (at_start, size) = at(0.0);
    let (at_end, _) = at(1.0);
    let curve = match shape {
        Shape::Line | Shape::Sliver => Quintic::line(at_start, at_end),
        Shape::Cubic | Shape::Parabola => {
            Quintic::through_thirds([at_start, at(1.0 / 3.0).0, at(2.0 / 3.0).0, at_end])
        }
    };
    (curve, size)
}

/// Lagrange's weights for the value at `target`, on the nearest four of `count` ascending positions.
fn cubic_weights(count: usize, position: impl Fn(usize) -> f64, target: f64) -> Vec<(usize, f64)> {
    let below = (0..count).take_while(|&index| position(index) <= target).count();
    let used = count.min(CUBIC_POINTS);
    let first = below.saturating_sub(2).min(count - used);
    let points = first..first + used;
    points.clone().map(|own| (own, lagrange_weight(own, points.clone(), &position, target))).collect()
}
