//! Probes, fluxes and content at enough times to draw as curves.
//!
//! They come from the exact solution where there is one, since the mesh is only chosen to serve
//! the requested times, and from the scheme otherwise.

use rayon::prelude::*;

use crate::accuracy::{self, Answer, Glance, MAX_HISTORY_PROBES, Request, Timeline};
use crate::exact::Exact;
use crate::numeric::extent;
use crate::problem::{Balance, Place, Problem};
use crate::solver::SolveError;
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
/// Times with so few digits read better, and are the same on every platform.
const TIME_DIGITS: usize = 6;
/// Empirical: two samples this close, as a fraction of the time, are one.
const SAME_TIME: f64 = 1e-9;

/// The curves at `probes`, which are the first of the answer's, and at the request's history times.
pub(super) fn rows(
    problem: &Problem,
    request: &Request,
    answer: &Answer,
    probes: &[Place],
) -> Result<Rows, SolveError> {
    let times = &request.history;
    let probes = &probes[..probes.len().min(MAX_HISTORY_PROBES)];
    // An inversion that holds at the requested times holds between them, unless partitions multiply up.
    let doubtful_times = if problem.is_far_from_normal() { &times[..] } else { &[] };
    let exact = if answer.is_estimate { None } else { Exact::confirmed_at(problem, doubtful_times)? };
    let method = if exact.is_some() { "exact" } else { "scheme" };
    let glances = match exact {
        Some(exact) => {
            let glance =
                |&time: &f64| exact.sample(time, probes).map(|(probes, balance)| Glance { probes, balance });
            times.par_iter().map(glance).collect::<Result<_, _>>()?
        }
        None => accuracy::history(problem, request, answer, probes)?,
    };

    let mut rows = Rows::default();
    for (&time, glance) in times.iter().zip(glances) {
        let Balance { flux_left, flux_right, content } = glance.balance;
        rows.balance_history.push(BalanceHistoryRow { time, flux_left, flux_right, content, method });
        for (place, u) in probes.iter().zip(glance.probes) {
            rows.probe_history.push(ProbeHistoryRow { time, x: place.x, layer: place.layer + 1, u, method });
        }
    }
    Ok(rows)
}

/// Sorted, positive times up to the last output time.
pub(super) fn sample_times(problem: &Problem, request: &Request) -> Vec<f64> {
    let outputs = &request.times;
    let (first, last) = extent(outputs.iter().copied().filter(|&time| time > 0.0));
    if first > last {
        return Vec::new();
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

    // Data with too many pieces to list have too many to sample. If they cannot be solved either, the solver says why.
    if is_driven && let Some(timeline) = Timeline::with_at_most(DRIVEN_SAMPLES, problem, outputs) {
        let corners: Vec<f64> = timeline.times().collect();
        for pair in corners.windows(2) {
            if pair[1] - pair[0] > SAME_TIME * last {
                times.extend([pair[0].midpoint(pair[1]), pair[1]]);
            }
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier <= SAME_TIME * *later);
    times.retain(|&time| time <= last);
    times
}
