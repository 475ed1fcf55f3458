//! Probes, fluxes and content at enough times to draw as curves.
//!
//! They come from the exact solution where there is one, since the mesh is only chosen to serve
//! the requested times, and from the scheme otherwise.

use rayon::prelude::*;

use crate::accuracy::{Answer, Request, Timeline};
use crate::exact::Exact;
use crate::numeric::extent;
use crate::problem::{Balance, Place, Problem};
use crate::solver::{Operator, Run, SolveError};
use crate::table::{BalanceHistoryRow, ProbeHistoryRow, Rows};
use crate::text::significant;

/// Empirical: output times that span more than this factor are sampled, and drawn, on a logarithmic axis.
pub(crate) const WIDE_SPAN: f64 = 50.0;
/// Empirical: enough for a smooth curve to look smooth.
const SAMPLES: usize = 120;
/// Empirical: samples times layers, so that the longest stacks get coarser curves.
const LAYER_SAMPLES: usize = 3_000_000;
/// Empirical: driven problems are sampled this finely, and at up to this many corners of their data.
const DRIVEN_SAMPLES: usize = 600;
/// Only the first probes get a curve.
const MAX_PROBES: usize = 32;
/// Times with so few digits read better, and are the same on every platform.
const TIME_DIGITS: usize = 6;
/// Empirical: two samples this close, as a fraction of the time, are one.
const SAME_TIME: f64 = 1e-9;

/// `u` at the probes, and the balance.
type Sample = (Vec<f64>, Balance);

/// The curves at `probes`, which are among the answer's, and at `times`.
pub(super) fn rows(
    problem: &Problem,
    request: &Request,
    answer: &Answer,
    probes: &[Place],
    times: Vec<f64>,
) -> Result<Rows, SolveError> {
    let probes = &probes[..probes.len().min(MAX_PROBES)];
    // An inversion that holds at the requested times holds between them, unless partitions multiply up.
    let doubtful_times = if problem.is_far_from_normal() { &times[..] } else { &[] };
    let exact = if answer.is_estimate { None } else { Exact::confirmed_at(problem, doubtful_times)? };
    let method = if exact.is_some() { "exact" } else { "scheme" };
    let samples: Vec<Sample> = match exact {
        Some(exact) => times.par_iter().map(|&time| exact.sample(time, probes)).collect::<Result<_, _>>()?,
        None => scheme_samples(problem, request, answer, probes, &times)?,
    };

    let mut rows = Rows::default();
    for (time, (values, balance)) in times.into_iter().zip(samples) {
        let Balance { flux_left, flux_right, content } = balance;
        rows.balance_history.push(BalanceHistoryRow { time, flux_left, flux_right, content, method });
        for (place, u) in probes.iter().zip(values) {
            rows.probe_history.push(ProbeHistoryRow { time, x: place.x, layer: place.layer + 1, u, method });
        }
    }
    Ok(rows)
}

/// Repeats the answer's run, and reads it at `times`.
fn scheme_samples(
    problem: &Problem,
    request: &Request,
    answer: &Answer,
    probes: &[Place],
    times: &[f64],
) -> Result<Vec<Sample>, SolveError> {
    let operator = Operator::new(problem, &answer.mesh)?;
    let run = Run::plan(&operator, answer.scheme, &answer.schedule, answer.sampling, times, request.options)?;
    let mut samples = Vec::new();
    run.visit(|_, profile| {
        let values = probes.iter().map(|&place| answer.mesh.interpolate(&profile.values, place));
        samples.push((values.collect(), profile.balance));
    })?;
    Ok(samples)
}

/// Sorted, positive times up to the last output time.
pub(super) fn sample_times(problem: &Problem, outputs: &[f64]) -> Result<Vec<f64>, SolveError> {
    let (first, last) = extent(outputs.iter().copied().filter(|&time| time > 0.0));
    if first > last {
        return Ok(Vec::new());
    }
    let is_driven = !problem.is_linear() || !problem.is_autonomous();
    let count = if is_driven { DRIVEN_SAMPLES } else { SAMPLES.min(LAYER_SAMPLES / problem.layers.len()) };
    let mut times = vec![first, last];
    for index in 1..count {
        let fraction = index as f64 / count as f64;
        let time = if last > WIDE_SPAN * first {
            first * libm::pow(last / first, fraction)
        } else if is_driven {
            last * fraction
        } else {
            // Diffusion advances with the square root of time.
            last * fraction * fraction
        };
        times.extend(significant(time, TIME_DIGITS).parse::<f64>());
    }

    let timeline = Timeline::new(problem, outputs)?;
    if is_driven && timeline.times().len() <= DRIVEN_SAMPLES {
        let corners: Vec<f64> = timeline.times().collect();
        for pair in corners.windows(2) {
            if pair[1] - pair[0] > SAME_TIME * last {
                times.extend([pair[0].midpoint(pair[1]), pair[1]]);
            }
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier <= SAME_TIME * *later);
    Ok(times)
}
