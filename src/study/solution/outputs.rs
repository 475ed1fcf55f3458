//! The rows of `outputs`, `events`, `extremes` and `output_history`.

use super::findings::Findings;
use super::run::Solution;
use crate::accuracy::{self, Answer};
use crate::experiment::{Question, Questions, SolutionStudy};
use crate::numeric::{Bounded, without_negative_zero};
use crate::problem::{Gauge, Problem};
use crate::study::task::{Outcome, failure_at, stated};
use crate::table::{EventRow, ExtremeRow, Instant, OutputHistoryRow, OutputRow};
use crate::text::brief;
use crate::trace::{Event, Extreme, Pieces, Signal, Summary, VAGUE};

/// `is_whole` says whether the run reached the last time. Otherwise it has no extremes, and no event is "never".
pub(super) fn add(
    outcome: &mut Outcome,
    problem: &Problem,
    study: &SolutionStudy,
    solution: &Solution,
    is_whole: bool,
) {
    let questions = &study.questions;
    if questions.is_empty() {
        return;
    }
    let mut at_rest = Vec::new();
    if solution.request.wants_steady_state() && !questions.gauges.is_empty() {
        match accuracy::at_rest(problem, &questions.gauges, solution.request.tolerance) {
            Ok(readings) => at_rest = readings,
            Err(error) => outcome.failures.push(failure_at(&study.place, error)),
        }
    }
    let values = values(questions, solution, &at_rest);
    let Some(followed) = &solution.followed else {
        outcome.rows.outputs = values;
        return;
    };
    let Findings { summaries, events, .. } = Findings::of(problem, questions, &solution.request, followed);

    for (index, (output, mut summary)) in questions.outputs.iter().zip(summaries).enumerate() {
        let name = &output.name;
        outcome.warnings.extend(doubt_of_output(output, &summary).map(|doubt| output.place.saying(doubt)));
        let point = |&(time, value): &(f64, f64)| OutputHistoryRow { name: name.clone(), time, value };
        outcome.rows.output_history.extend(summary.curve.iter().map(point));
        for row in
            values.iter().skip(index).step_by(questions.outputs.len()).filter(|row| row.time.0.is_finite())
        {
            cover(&mut summary.min, -1.0, row);
            cover(&mut summary.max, 1.0, row);
        }
        outcome.rows.extremes.extend(is_whole.then(|| extreme_row(name, &summary)));
    }
    for (question, event) in questions.events.iter().zip(events) {
        outcome.warnings.extend(doubt_of_event(question, event).map(|doubt| question.place.saying(doubt)));
        let (time, error) = match event {
            Event::At { time, error } => (time, stated(error)),
            Event::NearMiss { .. } | Event::Never if is_whole => (f64::NAN, f64::NAN),
            Event::NearMiss { .. } | Event::Never => continue,
        };
        outcome.rows.events.push(EventRow { name: question.name.clone(), time, error });
    }
    outcome.rows.outputs = values;
}

/// `at_rest` has the gauges' readings in the steady state. A finite time has no rows unless the run was followed.
fn values(questions: &Questions, solution: &Solution, at_rest: &[Bounded]) -> Vec<OutputRow> {
    let none = Pieces::none(questions.gauges.len());
    let pieces = solution.followed.as_ref().map_or(&none, |followed| &followed.track.pieces);
    // An output of the columns of `probes` and `balance` should agree with them to the last digit.
    let is_same_run = solution.request.is_automatic()
        && solution.followed.as_ref().is_some_and(|followed| !followed.is_exact());
    let mut signals: Vec<Signal> =
        questions.outputs.iter().map(|output| Signal::new(&output.formula, pieces)).collect();
    let mut rows = Vec::with_capacity(solution.request.times.len() * signals.len());
    let mut readings = Vec::new();
    for (index, &time) in solution.request.times.iter().enumerate() {
        if time.is_finite() && solution.followed.is_none() {
            continue;
        }
        readings.clear();
        for (slot, &gauge) in questions.gauges.iter().enumerate() {
            if time.is_infinite() {
                readings
                    .push(at_rest.get(slot).copied().unwrap_or(Bounded { value: f64::NAN, error: f64::NAN }));
                continue;
            }
            let mut reading = pieces.reading(slot, time);
            if is_same_run
                && time > 0.0
                && let Some(value) = tabulated(&solution.answer, index, gauge)
            {
                reading = Bounded { value, error: reading.error + (value - reading.value).abs() };
            }
            readings.push(reading);
        }
        for (output, signal) in questions.outputs.iter().zip(&mut signals) {
            let Bounded { value, error } = signal.given(time, |slot| readings[slot]);
            let error = if value.is_finite() { stated(error) } else { f64::NAN };
            rows.push(OutputRow {
                time: Instant(time),
                name: output.name.clone(),
                value: without_negative_zero(value),
                error,
            });
        }
    }
    rows
}

/// What the answer's snapshot of this index says of a gauge, if it has it.
fn tabulated(answer: &Answer, index: usize, gauge: Gauge) -> Option<f64> {
    let reading = &answer.snapshots[index].computed;
    match gauge {
        Gauge::Value(place) => Some(reading.probes[answer.probes.iter().position(|&probe| probe == place)?]),
        Gauge::EndFlux(side) => Some(reading.balance.fluxes()[side]),
        Gauge::Content => Some(reading.balance.content),
        Gauge::Reservoir(side) => reading.balance.reservoirs()[side],
        Gauge::Flux(_) | Gauge::Total(_) | Gauge::LayerContent(_) => None,
    }
}

/// No row may lie beyond an extreme, not even within the errors. `sign` is −1 for the least value.
fn cover(extreme: &mut Extreme, sign: f64, row: &OutputRow) {
    let excess = sign * (row.value - extreme.value.value);
    if excess > 0.0 && excess.is_finite() {
        if excess > extreme.value.error + row.error {
            extreme.time.value = row.time.0;
        }
        extreme.value = Bounded { value: row.value, error: extreme.value.error + excess };
    }
}

fn extreme_row(name: &str, Summary { min, max, mean, .. }: &Summary) -> ExtremeRow {
    ExtremeRow {
        name: name.to_owned(),
        min: without_negative_zero(min.value.value),
        time_of_min: min.time.value,
        max: without_negative_zero(max.value.value),
        time_of_max: max.time.value,
        mean: without_negative_zero(mean.value),
        min_error: stated(min.value.error),
        time_of_min_error: stated(min.time.error),
        max_error: stated(max.value.error),
        time_of_max_error: stated(max.time.error),
        mean_error: stated(mean.error),
    }
}

fn doubt_of_output(Question { name, .. }: &Question, summary: &Summary) -> Option<String> {
    if !summary.mean.value.is_finite() {
        Some(format!(
            "`{name}` is not a finite number for part of the run, so it has no mean; guard it with if or max"
        ))
    } else if summary.is_incomplete {
        Some(format!(
            "`{name}` switches too often to follow, so its extremes and its mean may miss something brief"
        ))
    } else {
        let extremes = [("least", &summary.min), ("greatest", &summary.max)];
        let (word, extreme) = extremes.into_iter().find(|(_, extreme)| summary.is_vague(extreme))?;
        Some(format!(
            "the {word} value of `{name}` is uncertain by {}, because of what happens near t = {}",
            brief(stated(extreme.value.error)),
            brief(extreme.doubtful_time)
        ))
    }
}

fn doubt_of_event(Question { name, .. }: &Question, event: Event) -> Option<String> {
    const REMEDY: &str = "move its threshold, or tighten `tolerance`";
    match event {
        Event::NearMiss { time } => Some(format!(
            "`{name}` is not found to happen, but from t = {} it comes within the error of doing so; {REMEDY}",
            brief(time)
        )),
        Event::At { error: f64::INFINITY, .. } => Some(format!(
            "`{name}` never holds by more than the error, so it may not happen at all; {REMEDY}"
        )),
        Event::At { time, error } if time > 0.0 && error > VAGUE * time => Some(format!(
            "the time of `{name}`, {}, is uncertain by {}; {REMEDY}",
            brief(time),
            brief(stated(error))
        )),
        Event::At { .. } | Event::Never => None,
    }
}
