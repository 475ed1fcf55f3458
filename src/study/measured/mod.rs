//! The `[[measured]]` and `[fit]` studies. They run before all others, which take up the fitted values.

mod rows;
mod samples;

use std::collections::BTreeMap;

use super::task::{Outcome, Task, failure_at};
use crate::accuracy::Request;
use crate::experiment::{Experiment, Setup, Variant};
use crate::fit::{self, Points};
use crate::formula::Parameters;
use crate::parallel;
use crate::solver::Options;

/// One outcome for each variant, or none if there are no measurements. Calls `on_finish` after each.
/// A variant with values among `stand_ins` takes up those, and not its own.
pub(crate) fn fit_all(
    experiment: &mut Experiment,
    stand_ins: &BTreeMap<Option<usize>, Parameters>,
    options: Options,
    on_finish: impl Fn() + Sync,
) -> Vec<Outcome> {
    let Some(first) = experiment.measured.first() else { return Vec::new() };
    let run = |variant: &Variant| {
        let Some(setup) = &variant.setup else { return Outcome::default() };
        let place = setup.fit.as_ref().map_or(&first.place, |study| &study.place);
        let outcome = Task::new(place, 0.0, || Ok(compare(experiment, variant, setup, options))).finish();
        on_finish();
        outcome
    };
    let mut outcomes: Vec<Outcome> = parallel::map(&experiment.variants, run);
    for (index, outcome) in outcomes.iter_mut().enumerate() {
        if experiment.variants[index].setup.as_ref().is_some_and(|setup| setup.fit.is_some()) {
            let own = || outcome.rows.fit.iter().map(|row| (row.parameter.clone(), row.value)).collect();
            let values = stand_ins.get(&experiment.variants[index].number).cloned().unwrap_or_else(own);
            outcome.failures.extend(experiment.adopt(index, values));
        }
    }
    outcomes
}

fn compare(experiment: &Experiment, variant: &Variant, setup: &Setup, options: Options) -> Outcome {
    let measured = &experiment.measured;
    let (place, parameters) = match &setup.fit {
        Some(study) => (&study.place, &study.parameters[..]),
        None => (&measured[0].place, &[][..]),
    };
    let trial = |values: &[f64]| {
        let names = parameters.iter().map(|parameter| parameter.name.clone());
        experiment.trial(variant, names.zip(values.iter().copied()).collect::<Parameters>())
    };
    let sets: Vec<&Points> = measured.iter().map(|set| &set.points).collect();
    let tolerance =
        setup.solution.as_ref().map_or(Request::at([]).tolerance, |study| study.request.tolerance);
    let task = fit::Task { build: &trial, parameters, sets: &sets, tolerance, options };

    match task.run(|trial| samples::along(trial, measured)) {
        Ok(found) => Outcome {
            rows: rows::of(&found, measured),
            warnings: found.fit.doubts.iter().map(|doubt| place.saying(doubt)).collect(),
            ..Outcome::default()
        },
        Err(error) => Outcome { failures: vec![failure_at(place, error)], ..Outcome::default() },
    }
}
