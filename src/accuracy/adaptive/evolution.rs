//! A pass with constant data, which reaches each time by the contour, in one exact step from time 0.

use super::job::Job;
use super::record::Record;
use crate::accuracy::answer::{Reading, Snapshot, Tally};
use crate::crowds::Linear;
use crate::exact::Exact;
use crate::solver::{Operator, Profile, Profiles, Sampling, SolveError};

/// All that is known at one positive time.
#[derive(Clone)]
struct Moment {
    levels: Vec<Profile>,
    exact: Reading,
}

/// Fails with [`SolveError::NoExactSolution`] if a contour cannot be confirmed.
pub(super) fn evolve(
    job: &Job,
    exact: &Exact,
    operators: &[Operator],
    record: &mut Record,
) -> Result<Tally, SolveError> {
    let initial: Vec<Vec<f64>> = operators
        .iter()
        .map(|operator| operator.initial_state(Sampling::Averages))
        .collect::<Result<_, _>>()?;
    let levels_at = |time: f64| -> Result<Vec<Profile>, SolveError> {
        let evolved =
            |(operator, initial): (&Operator, &Vec<f64>)| Profile::evolved(operator, initial, time, job.end);
        operators.iter().zip(&initial).map(evolved).collect()
    };
    let camera = record.camera;
    let mut moment_at = job.crowds.interpolating(|time| -> Result<Moment, SolveError> {
        Ok(Moment { levels: levels_at(time)?, exact: camera.exact_reading(exact, time)? })
    });

    let mut tally = Tally::NONE;
    for &index in &job.order {
        let time = job.request.times[index];
        if time == 0.0 {
            record.output(index, &Profiles { levels: levels_at(time)?, shadow: None })?;
            continue;
        }
        let Moment { levels, exact } = moment_at(time)?;
        let snapshot = Snapshot { time, computed: record.reading(&levels)?, exact: Some(exact) };
        record.keep(index, snapshot, &Profiles { levels, shadow: None });
        tally.add(time);
    }
    // The exact solution serves the curves, unless it cannot be confirmed between the output times.
    if job.problem.is_far_from_normal() {
        for &time in &job.request.history {
            record.glance(&levels_at(time)?);
        }
    }
    Ok(tally)
}

impl Linear for Moment {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        self.levels.add_difference(weight, &anchor.levels, &base.levels);
        self.exact.add_difference(weight, &anchor.exact, &base.exact);
    }
}

impl Linear for Profile {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        self.values.add_difference(weight, &anchor.values, &base.values);
        self.balance.add_difference(weight, &anchor.balance, &base.balance);
    }
}

impl Linear for Reading {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        self.nodes.add_difference(weight, &anchor.nodes, &base.nodes);
        self.probes.add_difference(weight, &anchor.probes, &base.probes);
        self.balance.add_difference(weight, &anchor.balance, &base.balance);
    }
}
