//! The model for one set of values of the parameters, and what it gives at the measured points.

use crate::accuracy::{Gauged, Gauging};
use crate::formula::Formula;
use crate::numeric::Bounded;
use crate::problem::{Gauge, Problem};
use crate::solver::Options;
use crate::text::brief;
use crate::trace::Signal;

pub(crate) struct Trial {
    pub problem: Problem,
    /// What each slot of the formulas reads.
    pub gauges: Vec<Gauge>,
    /// One for each set of measurements.
    pub sets: Vec<Observed>,
}

/// What a set of measurements is of.
#[derive(Clone, Debug)]
pub(crate) enum Observed {
    Output(Formula),
    Profile { time: f64 },
}

/// A trial with the times or the positions at which each set is wanted.
pub(super) struct Sampled<'a> {
    trial: &'a Trial,
    along: &'a [&'a [f64]],
    /// The trial's own, and then one for each point of each profile.
    gauges: Vec<Gauge>,
    times: Vec<f64>,
}

impl Trial {
    /// Fails if a position lies outside the stack.
    pub(super) fn sampled<'a>(&'a self, along: &'a [&'a [f64]]) -> Result<Sampled<'a>, String> {
        let mut gauges = self.gauges.clone();
        let mut times = Vec::new();
        for (set, along) in self.sets.iter().zip(along) {
            match *set {
                Observed::Output(_) => times.extend_from_slice(along),
                Observed::Profile { time } => {
                    times.push(time);
                    for &x in *along {
                        let places =
                            self.problem.locate(x).map_err(|fault| format!("the point at {fault}"))?;
                        gauges.push(Gauge::Value(places[0]));
                    }
                }
            }
        }
        Ok(Sampled { trial: self, along, gauges, times })
    }
}

impl Sampled<'_> {
    pub(super) fn gauging(&self, options: Options) -> Gauging<'_> {
        Gauging { problem: &self.trial.problem, gauges: &self.gauges, times: &self.times, options }
    }

    /// The model at every point of every set in turn.
    pub(super) fn read(&self, gauged: &Gauged) -> Vec<Bounded> {
        let mut values = Vec::with_capacity(self.along.iter().map(|along| along.len()).sum());
        let mut slots = self.trial.gauges.len()..;
        for (set, along) in self.trial.sets.iter().zip(self.along) {
            let own_slots = slots.by_ref().take(along.len());
            match *set {
                Observed::Output(ref formula) => {
                    let mut signal = Signal::new(formula, &gauged.pieces);
                    values.extend(along.iter().map(|&time| signal.at(time)));
                }
                Observed::Profile { time: f64::INFINITY } => {
                    values.extend(own_slots.map(|slot| gauged.at_rest[slot]))
                }
                Observed::Profile { time } => {
                    values.extend(own_slots.map(|slot| gauged.pieces.reading(slot, time)))
                }
            }
        }
        values
    }

    /// Fails with the first point at which the model is no finite number.
    pub(super) fn check_finite(&self, values: &[Bounded]) -> Result<(), String> {
        let points = self
            .trial
            .sets
            .iter()
            .zip(self.along)
            .flat_map(|(set, along)| along.iter().map(move |&at| (set, at)));
        match points.zip(values).find(|(_, model)| !model.value.is_finite()) {
            None => Ok(()),
            Some(((Observed::Output(formula), time), _)) => Err(format!(
                "`{formula}` is not a finite number at t = {}; leave that point out",
                brief(time)
            )),
            Some(((Observed::Profile { .. }, x), _)) => {
                Err(format!("u is not a finite number at x = {}", brief(x)))
            }
        }
    }
}
