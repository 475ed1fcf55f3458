//! The extremes and the events of a run, made as good as its tolerance.
//!
//! A run is held to its tolerance at the times of its rows, and a peak may lie anywhere. If the errors
//! at the times that matter are too large, those times join the rows of another run.

use super::follow::{Followed, TIGHTEST};
use crate::accuracy::{CONTENT_ALLOWANCE, FLUX_ALLOWANCE, Request, Sizes};
use crate::experiment::Questions;
use crate::formula::Formula;
use crate::parallel;
use crate::problem::{Gauge, Problem};
use crate::trace::{Event, Summary, first_time};

/// Empirical: the further runs, and the node-steps that each may take.
const MOST_RUNS: usize = 2;
const WORK_BUDGET: f64 = 2e10;
/// Empirical: the errors stated between the rows are about this many times as cautious as those at them.
const CAUTION: f64 = 2.0;
/// Empirical: the most that the tolerance is tightened by.
const GREATEST_TIGHTENING: f64 = 20.0;
/// Empirical: no mesh is asked to resolve a time before this share of the run.
const EARLIEST: f64 = 1e-12;

pub(super) struct Findings {
    /// One for each output, and for each event.
    pub summaries: Vec<Summary>,
    pub events: Vec<Event>,
    /// The times that matter and have too large an error.
    doubts: Vec<f64>,
    /// The worst of those errors over what is allowed.
    misfit: f64,
}

impl Findings {
    pub(super) fn of(
        problem: &Problem,
        questions: &Questions,
        request: &Request,
        followed: &Followed,
    ) -> Self {
        let mut best = Self::within(questions, followed, request.tolerance);
        let mut again = request.bare();
        again.options.max_work = again.options.max_work.min(WORK_BUDGET);
        for run in 0..MOST_RUNS {
            if best.doubts.is_empty() {
                break;
            }
            again.times.extend(&best.doubts);
            if run > 0 {
                again.tolerance = (again.tolerance / best.misfit.min(GREATEST_TIGHTENING)).max(TIGHTEST);
            }
            let Ok(other) = Followed::by_steps(problem, &again, &followed.watch) else { break };
            let other = Self::within(questions, &other, request.tolerance);
            if other.misfit < best.misfit {
                best = other;
            }
        }
        best
    }

    fn within(questions: &Questions, followed: &Followed, tolerance: f64) -> Self {
        let pieces = &followed.track.pieces;
        let samples = &followed.watch.sample_times;
        let mut findings = Self {
            summaries: parallel::map(&questions.outputs, |output| {
                Summary::of(&output.formula, pieces, samples)
            }),
            events: questions.events.iter().map(|event| first_time(&event.formula, pieces)).collect(),
            doubts: Vec::new(),
            misfit: 0.0,
        };
        let Some(scales) = followed.scales else { return findings };
        let end = followed.watch.end();
        let misfit_at = |formula: &Formula, time: f64| {
            let of_slot = |slot: usize| {
                let reading = pieces.reading(slot, time);
                reading.error
                    / (CAUTION * tolerance * allowance(questions.gauges[slot], reading.value, scales, time))
            };
            formula.slots().into_iter().map(of_slot).fold(0.0, f64::max)
        };
        let moments =
            findings.moments(questions, pieces.opening()).filter(|&(_, time)| time > EARLIEST * end);
        let misfits: Vec<(f64, f64)> =
            moments.map(|(formula, time)| (time, misfit_at(formula, time))).collect();
        for (time, misfit) in misfits {
            if misfit > 1.0 {
                findings.doubts.push(time);
                findings.misfit = findings.misfit.max(misfit);
            }
        }
        findings
    }

    /// Each formula with the times at which its answers are decided. `opening` is the end of the first step.
    fn moments<'a>(
        &'a self,
        questions: &'a Questions,
        opening: f64,
    ) -> impl Iterator<Item = (&'a Formula, f64)> {
        let of_outputs = questions.outputs.iter().zip(&self.summaries).flat_map(move |(output, summary)| {
            // An extreme at the very start stays in the first step however short that is, and is mostly known anyway.
            let extremes = [&summary.min, &summary.max].into_iter();
            let worthwhile =
                extremes.filter(move |extreme| extreme.doubtful_time > opening || summary.is_vague(extreme));
            worthwhile.map(move |extreme| (&output.formula, extreme.doubtful_time.max(opening)))
        });
        let of_events =
            questions.events.iter().zip(&self.events).filter_map(move |(question, event)| match *event {
                Event::At { error: 0.0, .. } | Event::Never => None,
                Event::At { time, .. } | Event::NearMiss { time } => {
                    Some((&question.formula, time.max(opening)))
                }
            });
        of_outputs.chain(of_events)
    }
}

/// The error that a gauge may have for a unit tolerance, where it reads `value`.
fn allowance(gauge: Gauge, value: f64, scales: Sizes, time: f64) -> f64 {
    match gauge {
        Gauge::Value(_) => scales.value,
        Gauge::Reservoir(_) => scales.reservoir.max(value.abs()),
        Gauge::Flux(_) | Gauge::EndFlux(_) => FLUX_ALLOWANCE * scales.flux.max(value.abs()),
        Gauge::Total(_) => FLUX_ALLOWANCE * (scales.flux * time).max(value.abs()),
        Gauge::Content | Gauge::LayerContent(_) => CONTENT_ALLOWANCE * scales.content.max(value.abs()),
    }
}
