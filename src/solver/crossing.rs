//! The flux through an end over one step, and its total. All is for unit area, and positive to the right.
//!
//! A total adds up the flux at the stages with the method's own weights, and counts what the cells
//! of its skin take up. So the content changes by exactly the totals and the reactions, even while
//! the flux after a jump is far from resolved.

use super::esdirk::Esdirk;
use super::form::Form;
use super::meter::{Passage, ROUNDING, Shape};
use super::operator::Operator;
use super::sampling::Sampling;
use super::skin::skin_cells;
use crate::formula::{Formula, Variable};
use crate::problem::Side;
use crate::quadrature::three_points;
use crate::quintic::Quintic;

#[derive(Default)]
pub(super) struct Crossing {
    pub flux: Passage,
    pub total: Passage,
}

pub(super) struct EndMeter<'a> {
    /// The flux past the skin, with what the skin loses by decay.
    link: Form,
    skin: Option<Skin<'a>>,
    total: f64,
    /// What has entered at once, and is not yet in the total.
    impulse: f64,
    total_rounding: f64,
}

/// The cells between an end and the first link that can be read.
struct Skin<'a> {
    /// What has crossed the end to give them their values.
    stored: Form,
    /// What their steady sources spare the end.
    supply: f64,
    reactions: Vec<Reaction<'a>>,
}

/// A source in `t` or `u` at one node.
struct Reaction<'a> {
    source: &'a Formula,
    x: f64,
    value: Form,
    /// What a unit of it spares the end.
    weight: f64,
}

impl<'a> EndMeter<'a> {
    pub(super) fn new(operator: &'a Operator, side: Side) -> Self {
        let problem = operator.problem();
        let mut meter =
            Self { link: Form::default(), skin: None, total: 0.0, impulse: 0.0, total_rounding: 0.0 };
        if problem.ends[side].is_sealed() {
            return meter;
        }
        let cells = skin_cells(operator, side);
        let area = problem.end_area(side);
        let per_area = side.inward() / area;
        meter.link =
            Form::of(operator, cells.clone().map(|cell| (cell, per_area * operator.plain_lump(cell).loss)));
        meter.link.add_crossing(operator, side, area);
        if cells.is_empty() {
            return meter;
        }
        meter.skin = Some(Skin {
            stored: Form::stored(operator, cells.clone(), per_area),
            supply: per_area * operator.steady_sources[cells.clone()].iter().sum::<f64>(),
            reactions: reactions(operator, |cell| cells.contains(&cell), per_area),
        });
        if !problem.ends[side].sets_first_value() {
            return meter;
        }
        // Where the end agrees with the data, what it takes at once is the mesh's error, and must not show as a flux.
        let taken = per_area * taken_at_once(operator, side);
        if problem.initial_end_flux(side).is_finite() {
            meter.total = taken;
        } else {
            meter.impulse = taken;
        }
        meter
    }

    pub(super) fn read(&mut self, integrator: &Esdirk, shape: Shape) -> Crossing {
        if self.link.is_empty() && self.skin.is_none() {
            return Crossing::default();
        }
        let span = &integrator.span;
        let dt = span.end - span.start;
        let (mut flux, mut size) = self.link.curve(integrator, shape);
        let mut gain = dt * self.link.mean(integrator);
        self.total_rounding += ROUNDING * dt * size;
        if let Some(skin) = &self.skin {
            let (stored, magnitude) = skin.stored.curve(integrator, shape);
            let uptake = stored.derivative() * dt.recip();
            let demand = uptake - skin.supply(integrator, shape);
            flux = flux + demand;
            gain += dt * demand.mean();
            if uptake != Quintic::default() {
                size += magnitude / dt;
            }
        }
        if shape == Shape::Sliver {
            self.impulse += gain;
            return Crossing::default();
        }

        gain += std::mem::take(&mut self.impulse);
        let start = self.total;
        self.total += gain;
        let total = if shape == Shape::Line {
            if self.skin.is_some() {
                flux = Quintic::constant(gain / dt);
            }
            Quintic::line(start, self.total)
        } else {
            flux = flux + Quintic::BUBBLE * (gain / dt - flux.mean());
            Quintic::constant(start) + flux.integral() * dt
        };
        Crossing {
            flux: Passage { curve: flux, shared: flux, rounding: ROUNDING * size },
            total: Passage { curve: total, shared: total, rounding: self.total_rounding },
        }
    }
}

impl Skin<'_> {
    /// What all its sources spare the end.
    fn supply(&self, integrator: &Esdirk, shape: Shape) -> Quintic {
        let span = &integrator.span;
        let mut supply = Quintic::constant(self.supply);
        for Reaction { source, x, value, weight } in &self.reactions {
            let (value, _) = value.curve(integrator, shape);
            let at = |s: f64| source.eval(*x, span.start + s * (span.end - span.start), value.at(s));
            supply = supply + Quintic::parabola(at(0.0), at(0.5), at(1.0)) * *weight;
        }
        supply
    }
}

fn reactions<'a>(
    operator: &'a Operator,
    is_in_skin: impl Fn(usize) -> bool,
    per_area: f64,
) -> Vec<Reaction<'a>> {
    let problem = operator.problem();
    let mesh = operator.mesh();
    let mut reactions = Vec::new();
    for (layer, node) in mesh.nodes().filter(|&(layer, node)| is_in_skin(operator.cells.of(layer, node).cell))
    {
        let source = &problem.layers[layer].source;
        if source.uses(Variable::T) || source.uses(Variable::U) {
            let own = operator.cells.of(layer, node);
            reactions.push(Reaction {
                source,
                x: problem.position(layer, mesh.offset(layer, node)),
                value: Form::of(operator, [(own.cell, own.weight)]),
                weight: per_area * operator.cells.mass_within(layer, mesh.volume_around(layer, node)),
            });
        }
    }
    reactions
}

/// The half volume at a fixed end or a bath starts with a value other than its own mean.
fn taken_at_once(operator: &Operator, side: Side) -> f64 {
    let problem = operator.problem();
    let index = problem.end_layer(side);
    let layer = &problem.layers[index];
    let cell = operator.cells.end(side);
    let mixed = problem.ends[side].bath().and_then(|_| operator.initial_state(Sampling::Averages).ok());
    let value = mixed.map_or(problem.ends[side].drive(0.0), |state| operator.values(&state)[cell]);
    if let Some(storage) = operator.storage().filter(|_| layer.capacity_in_u().is_some()) {
        return storage.stored_in(index, cell, value) - storage.first_stored_in(index, cell);
    }
    let own = operator.mesh().volume_around(index, operator.cells.edge_node(index, side));
    let lack = |(x, weight): (f64, f64)| {
        let relative_capacity = layer.capacity_at(x, value) / layer.capacity();
        weight * problem.geometry.area(x) * (value - layer.initial.at_position(x)) * relative_capacity
    };
    layer.capacity()
        * three_points(problem.edges[index] + own.offset, own.width).into_iter().map(lack).sum::<f64>()
}
