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

/// Output times that span more than this factor are sampled, and drawn, on a logarithmic axis.
pub(crate) const WIDE_SPAN: f64 = 50.0;
const SAMPLES: usize = 120;
/// Samples times layers: the longest stacks get coarser curves.
const LAYER_SAMPLES: usize = 3_000_000;
/// Driven problems are sampled this finely, and at up to this many corners of their data.
const DRIVEN_SAMPLES: usize = 600;
/// Only the first probes get a curve.
const MAX_PROBES: usize = 32;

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
    let (method, samples): (_, Vec<(Vec<f64>, Balance)>) = if let Some(exact) = exact {
        ("exact", times.par_iter().map(|&time| exact.sample(time, probes)).collect::<Result<_, _>>()?)
    } else {
        let (operator, mut samples) = (Operator::new(problem, &answer.mesh)?, Vec::new());
        let run =
            Run::plan(&operator, answer.scheme, &answer.schedule, answer.sampling, &times, request.options)?;
        run.visit(|_, profile| {
            samples.push((
                probes.iter().map(|&place| answer.mesh.interpolate(&profile.values, place)).collect(),
                profile.balance,
            ));
        })?;
        ("scheme", samples)
    };

    let mut rows = Rows::default();
    for (time, (values, Balance { flux_left, flux_right, content })) in times.into_iter().zip(samples) {
        rows.balance_history.push(BalanceHistoryRow { time, flux_left, flux_right, content, method });
        let row = |(place, u): (&Place, f64)| ProbeHistoryRow {
            time,
            x: place.x,
            layer: place.layer + 1,
            u,
            method,
        };
        rows.probe_history.extend(probes.iter().zip(values).map(row));
    }
    Ok(rows)
}

/// Sorted, positive times up to the last output time.
pub(super) fn sample_times(problem: &Problem, outputs: &[f64]) -> Result<Vec<f64>, SolveError> {
    let (first, last) = extent(outputs.iter().copied().filter(|&time| time > 0.0));
    if first > last {
        return Ok(Vec::new());
    }
    let is_driven = !(problem.is_linear() && problem.is_autonomous());
    let count = if is_driven { DRIVEN_SAMPLES } else { SAMPLES.min(LAYER_SAMPLES / problem.layers.len()) };
    let spread = (1..count).map(|index| match index as f64 / count as f64 {
        fraction if last > WIDE_SPAN * first => first * libm::pow(last / first, fraction),
        fraction if is_driven => last * fraction,
        // Diffusion advances with the square root of time.
        fraction => last * fraction * fraction,
    });
    // Round times read better, and are the same on every platform.
    let mut times: Vec<f64> =
        spread.filter_map(|time| significant(time, 6).parse().ok()).chain([first, last]).collect();
    let timeline = Timeline::new(problem, outputs)?;
    if is_driven && timeline.times().len() <= DRIVEN_SAMPLES {
        let corners: Vec<f64> = timeline.times().collect();
        let spans = corners.windows(2).filter(|pair| pair[1] - pair[0] > 1e-9 * last);
        times.extend(spans.flat_map(|pair| [pair[0].midpoint(pair[1]), pair[1]]));
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier <= 1e-9 * *later);
    Ok(times)
}
