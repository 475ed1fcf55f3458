//! Reads gauges off the steps of one mesh, each as a polynomial in time.

use super::crossing::EndMeter;
use super::error::SolveError;
use super::esdirk::Esdirk;
use super::form::Form;
use super::operator::Operator;
use super::options::Options;
use super::profile::Profile;
use super::sampling::Sampling;
use super::settle::settle;
use crate::problem::{Ends, Gauge, Side};
use crate::quintic::Quintic;

/// Empirical: the rounding of a sum of cells, as a fraction of the size of its terms.
pub(super) const ROUNDING: f64 = 16.0 * f64::EPSILON;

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

impl Sensor {
    fn new(operator: &Operator, gauge: Gauge, has_coarser: bool) -> Self {
        let problem = operator.problem();
        match gauge {
            Gauge::Value(place) => Self::Value {
                own: Form::value(operator, place, 1),
                shared: has_coarser.then(|| Form::value(operator, place, 2)),
            },
            Gauge::Flux(place) => Self::Sum(Form::flux(operator, place)),
            Gauge::Content => Self::Sum(Form::content(operator, 0..problem.layers.len())),
            Gauge::LayerContent(layer) => Self::Sum(Form::content(operator, layer..layer + 1)),
            Gauge::Reservoir(side) => {
                let weight =
                    problem.ends[side].bath().map(|bath| (operator.cells.bath(side), bath.partition.recip()));
                Self::Sum(Form::of(operator, weight))
            }
            Gauge::EndFlux(side) => Self::EndFlux(side),
            Gauge::Total(side) => Self::Total(side),
        }
    }
}

/// The steady state that the initial one comes to, and what each gauge reads in it. A total has no end.
pub(crate) fn steady_readings(
    operator: &Operator,
    gauges: &[Gauge],
    options: Options,
) -> Result<(Profile, Vec<f64>), SolveError> {
    let state = settle(operator, &operator.initial_state(Sampling::Averages)?, options)?;
    let profile = Profile::read(operator, &state, f64::INFINITY, f64::INFINITY)?;
    let reading = |&gauge: &Gauge| match Sensor::new(operator, gauge, false) {
        Sensor::Sum(own) | Sensor::Value { own, .. } => own.at_rest(operator, &state),
        Sensor::EndFlux(side) => profile.balance.fluxes()[side],
        Sensor::Total(_) => f64::NAN,
    };
    let readings = gauges.iter().map(reading).collect();
    Ok((profile, readings))
}

pub(super) struct Meter<'a> {
    sensors: Vec<Sensor>,
    ends: Ends<EndMeter<'a>>,
}

impl<'a> Meter<'a> {
    /// `has_coarser` says whether there is a mesh of every second node.
    pub(super) fn new(operator: &'a Operator, gauges: &[Gauge], has_coarser: bool) -> Self {
        let sensor = |gauge: &Gauge| Sensor::new(operator, *gauge, has_coarser);
        Self {
            sensors: gauges.iter().map(sensor).collect(),
            ends: Ends::from_fn(|side| EndMeter::new(operator, side)),
        }
    }

    /// Reads the last step of `integrator`, with one passage for each gauge. Every step must be read, once.
    pub(super) fn read(&mut self, integrator: &Esdirk, shape: Shape, passages: &mut Vec<Passage>) {
        let at_ends = Ends::from_fn(|side| self.ends[side].read(integrator, shape));
        let sum = |form: &Form| {
            let (curve, size) = form.curve(integrator, shape);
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
