//! Probes, fluxes and content at enough times to draw as curves: samples, and every peak between them.
//!
//! They come from the exact solution where there is one, since the mesh is only chosen to serve
//! the requested times, and from the scheme otherwise.

use super::run::Solution;
use crate::accuracy::{self, Glance, MAX_HISTORY_PROBES, Request, Timeline};
use crate::numeric::{extent, sort_distinct};
use crate::problem::{Balance, Place, Problem};
use crate::solver::SolveError;
use crate::table::{BalanceHistoryRow, ProbeHistoryRow, Rows};
use crate::text::significant;
use crate::trace::{Moment, Peak};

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

/// The curves of the balance and of the answer's first `probe_count` probes.
pub(super) fn rows(problem: &Problem, solution: &Solution, probe_count: usize) -> Result<Rows, SolveError> {
    let Solution { request, answer, followed, .. } = solution;
    let probes = &answer.probes[..probe_count.min(MAX_HISTORY_PROBES)];
    let track = followed.as_ref().map(|followed| &followed.track);
    let is_exact = followed.as_ref().is_some_and(|followed| followed.is_exact());
    let samples = match track {
        Some(track) if is_exact => {
            let glance =
                |moment: Moment| Glance { probes: moment.probes(probes.len()), balance: moment.balance() };
            track.samples().map(glance).collect()
        }
        _ => accuracy::history(problem, request, answer, probes)?,
    };
    let mut balance_peaks = track.map(|track| track.balance_peaks.clone()).unwrap_or_default();
    let mut probe_peaks = track.map(|track| track.probe_peaks[..probes.len()].to_vec()).unwrap_or_default();
    if !is_exact && !request.is_automatic() {
        read_from_scheme(problem, solution, &mut balance_peaks, &mut probe_peaks)?;
    }

    let method = if is_exact { "exact" } else { "scheme" };
    let of_balance = |time: f64, balance: Balance| {
        let Balance { flux_left, flux_right, content, reservoir_left, reservoir_right } = balance;
        BalanceHistoryRow { time, flux_left, flux_right, content, method, reservoir_left, reservoir_right }
    };
    let of_probe = |time: f64, place: &Place, u: f64| ProbeHistoryRow {
        time,
        x: place.x,
        layer: place.layer + 1,
        u,
        method,
    };
    let mut rows = Rows::default();
    for (&time, glance) in request.history.iter().zip(samples) {
        rows.balance_history.push(of_balance(time, glance.balance));
        rows.probe_history
            .extend(probes.iter().zip(glance.probes).map(|(place, u)| of_probe(time, place, u)));
    }
    rows.balance_history.extend(balance_peaks.iter().map(|peak| of_balance(peak.time, peak.beside)));
    for (place, peaks) in probes.iter().zip(probe_peaks) {
        rows.probe_history.extend(peaks.iter().map(|peak| of_probe(peak.time, place, peak.reading.value)));
    }
    rows.balance_history.sort_by(|a, b| a.time.total_cmp(&b.time));
    rows.probe_history.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(rows)
}

/// A named scheme's curves are its own, so the run that found the peaks gives only their times.
fn read_from_scheme(
    problem: &Problem,
    solution: &Solution,
    of_balance: &mut [Peak<Balance>],
    of_probes: &mut [Vec<Peak<Balance>>],
) -> Result<(), SolveError> {
    let mut request = solution.request.clone();
    request.history = of_balance.iter().chain(of_probes.iter().flatten()).map(|peak| peak.time).collect();
    sort_distinct(&mut request.history);
    if request.history.is_empty() {
        return Ok(());
    }
    let glances =
        accuracy::history(problem, &request, &solution.answer, &solution.answer.probes[..of_probes.len()])?;
    let glance_at = |time: f64| &glances[request.history.partition_point(|&own| own < time)];
    for peak in of_balance {
        peak.beside = glance_at(peak.time).balance;
    }
    for (index, peaks) in of_probes.iter_mut().enumerate() {
        for peak in peaks {
            peak.reading.value = glance_at(peak.time).probes[index];
        }
    }
    Ok(())
}

/// Sorted, positive times up to the last output time.
pub(super) fn sample_times(problem: &Problem, request: &Request, is_logarithmic: bool) -> Vec<f64> {
    let outputs = &request.times;
    let (first, last) = extent(request.finite_times().filter(|&time| time > 0.0));
    if first > last {
        return Vec::new();
    }
    let is_driven = !problem.is_linear() || !problem.is_autonomous();
    let count = if is_driven { DRIVEN_SAMPLES } else { SAMPLES.min(LAYER_SAMPLES / problem.layers.len()) };
    let mut times = vec![first, last];
    for index in 1..count {
        let fraction = index as f64 / count as f64;
        let time = if is_logarithmic {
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
