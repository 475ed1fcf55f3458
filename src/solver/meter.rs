//! Reads gauges off the steps of one mesh, each as a polynomial in time.
//!
//! A total adds up the flux at the stages with the method's own weights, and counts what a fixed end's
//! half volume takes up. So the content changes by exactly the totals and the reactions, even while
//! the flux after a jump is far from resolved.

use super::esdirk::Esdirk;
use super::form::Form;
use super::operator::Operator;
use crate::formula::{Formula, Variable};
use crate::problem::{Ends, Gauge, Side};
use crate::quadrature::three_points;
use crate::quintic::Quintic;

/// Empirical: the rounding of a sum of cells, as a fraction of the size of its terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// How a step is read between its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Cubic,
    /// The data bend at its start, so the slope there says nothing.
    Parabola,
    /// They have just jumped, and neither slope says anything.
    Line,
    /// They jump within it. It is not read, and what enters during it counts for the next.
    Sliver,
}

/// One gauge over one step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Passage {
    pub curve: Quintic,
    /// The same from the nodes that the next coarser mesh has too, for comparing with that.
    pub shared: Quintic,
    pub rounding: f64,
}

enum Sensor {
    Sum(Form),
    Value { own: Form, shared: Option<Form> },
    EndFlux(Side),
    Total(Side),
}

pub(super) struct Meter<'a> {
    sensors: Vec<Sensor>,
    ends: Ends<EndMeter<'a>>,
}

impl<'a> Meter<'a> {
    /// `has_coarser` says whether there is a mesh of every second node.
    pub(super) fn new(operator: &'a Operator, gauges: &[Gauge], has_coarser: bool) -> Self {
        let sensor = |gauge: &Gauge| match *gauge {
            Gauge::Value(place) => Sensor::Value {
                own: Form::value(operator, place, 1),
                shared: has_coarser.then(|| Form::value(operator, place, 2)),
            },
            Gauge::Flux(place) => Sensor::Sum(Form::flux(operator, place)),
            Gauge::Content => Sensor::Sum(Form::content(operator, 0..operator.problem().layers.len())),
            Gauge::LayerContent(layer) => Sensor::Sum(Form::content(operator, layer..layer + 1)),
            Gauge::EndFlux(side) => Sensor::EndFlux(side),
            Gauge::Total(side) => Sensor::Total(side),
        };
        Self {
            sensors: gauges.iter().map(sensor).collect(),
            ends: Ends::from_fn(|side| EndMeter::new(operator, side)),
        }
    }

    /// Reads the last step of `integrator`, with one passage for each gauge. Every step must be read, once.
    pub(super) fn read(&mut self, integrator: &Esdirk, shape: Shape, passages: &mut Vec<Passage>) {
        let at_ends = Ends::from_fn(|side| self.ends[side].read(integrator, shape));
        let sum = |form: &Form| {
            let (curve, size) = integrator.curve_of(form, shape);
            Passage { curve, shared: curve, rounding: ROUNDING * size }
        };
        passages.clear();
        passages.extend(self.sensors.iter().map(|sensor| match sensor {
            Sensor::Sum(own) | Sensor::Value { own, shared: None } => sum(own),
            Sensor::Value { own, shared: Some(shared) } => Passage { shared: sum(shared).curve, ..sum(own) },
            Sensor::EndFlux(side) => at_ends[*side].flux,
            Sensor::Total(side) => at_ends[*side].total,
        }));
    }
}

#[derive(Default)]
struct Crossing {
    flux: Passage,
    total: Passage,
}

/// What crosses one end. All is for unit area, and positive to the right.
struct EndMeter<'a> {
    link: Form,
    half_volume: Option<HalfVolume<'a>>,
    total: f64,
    /// What has entered at once, and is not yet in the total.
    impulse: f64,
    total_rounding: f64,
}

/// What lies between a fixed end and the first face.
struct HalfVolume<'a> {
    value: Form,
    /// What crosses the end to raise its value by one.
    store: f64,
    /// What its steady source spares the end.
    supply: f64,
    /// A source in `t` or `u`, and the position of the end.
    reaction: Option<(&'a Formula, f64)>,
}

impl<'a> EndMeter<'a> {
    fn new(operator: &'a Operator, side: Side) -> Self {
        let problem = operator.problem();
        let mut meter = Self {
            link: Form::end_flux(operator, side),
            half_volume: None,
            total: 0.0,
            impulse: 0.0,
            total_rounding: 0.0,
        };
        if !problem.ends[side].is_fixed() {
            return meter;
        }
        let place = problem.end_place(side);
        let layer = &problem.layers[place.layer];
        let cell = operator.cells.drive(side);
        let per_area = side.inward() / problem.end_area(side);
        let store = per_area * operator.capacity(cell);
        let is_reacting = layer.source.uses(Variable::T) || layer.source.uses(Variable::U);
        meter.half_volume = Some(HalfVolume {
            value: Form::drive(operator, side),
            store,
            supply: per_area * operator.steady_sources[cell],
            reaction: is_reacting.then_some((&layer.source, place.x)),
        });

        // The half volume starts with the end's value in place of its own mean.
        let node = if side == Side::Left { 0 } else { operator.mesh().intervals_in(place.layer) };
        let own = operator.mesh().volume_around(place.layer, node);
        let points = three_points(problem.edges[place.layer] + own.offset, own.width);
        let held: f64 = points
            .iter()
            .map(|&(x, weight)| weight * problem.geometry.area(x) * layer.initial.at_position(x))
            .sum();
        let taken = store * problem.ends[side].drive(0.0) - per_area * layer.capacity() * held;
        // Where the end agrees with the data, that is the mesh's error, and must not show as a flux.
        if problem.initial_end_flux(side).is_finite() {
            meter.total = taken;
        } else {
            meter.impulse = taken;
        }
        meter
    }

    fn read(&mut self, integrator: &Esdirk, shape: Shape) -> Crossing {
        if self.link.terms.is_empty() {
            return Crossing::default();
        }
        let span = integrator.span();
        let dt = span.end - span.start;
        let (mut flux, mut size) = integrator.curve_of(&self.link, shape);
        let mut gain = dt * integrator.mean_of(&self.link);
        self.total_rounding += ROUNDING * dt * size;
        if let Some(half) = &self.half_volume {
            let (value, magnitude) = integrator.curve_of(&half.value, shape);
            let mut supply = Quintic::constant(half.supply);
            if let Some((source, x)) = half.reaction {
                let [start, middle, end] =
                    [0.0, 0.5, 1.0].map(|s| source.eval(x, span.start + s * dt, value.at(s)));
                supply = supply + Quintic::parabola(start, middle, end) * half.store;
            }
            let uptake = value.derivative() * (half.store / dt);
            flux = flux + uptake - supply;
            gain += dt * (uptake - supply).mean();
            if uptake != Quintic::default() {
                size += (half.store * magnitude / dt).abs();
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
            if self.half_volume.is_some() {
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
