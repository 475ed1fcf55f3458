//! The steady state as a start, and as something to read gauges off.

use super::adaptive;
use super::answer::Answer;
use super::request::Request;
use crate::formula::Formula;
use crate::numeric::{Bounded, max_abs};
use crate::problem::{Gauge, Problem, Sign};
use crate::solver::SolveError;

/// Empirical: the shares of an answer's tolerance for a start, which no refinement improves, and for gauges.
const START_SHARE: f64 = 1e-3;
const GAUGE_SHARE: f64 = 0.1;
/// Empirical: the least tolerance worth trying.
const TIGHTEST: f64 = 1e-11;
/// Empirical: node-steps worth spending on one: a second or two. Its error is stated in any case.
const WORK_BUDGET: f64 = 2e9;
/// Empirical: what rounding leaves in it, as a fraction of its size.
const ROUNDING: f64 = 1e-13;
/// Empirical: one below this share of its answer's range, which then comes from the initial data, has drained.
const DRAINED: f64 = 1e-6;

/// The same problem, starting from the steady state of its ends and sources as they are at time 0.
///
/// That state is found far more closely than `tolerance`, which is the one that answers will be asked for, and
/// its error counts in theirs. The initial data and reservoirs that were given matter only where there are
/// several steady states, as in a sealed stack.
///
/// # Errors
/// If there is no steady state, or a property turns negative on the way to it.
pub fn from_steady(problem: &Problem, tolerance: f64) -> Result<Problem, SolveError> {
    Sign::Positive.check("tolerance", tolerance)?;
    // With a gauge to read, the error is estimated between the nodes too.
    let settled = |problem: &Problem| search(&problem.frozen(), &[Gauge::Content], START_SHARE * tolerance);
    let mut answer = settled(problem)?;
    // What is left of initial data that drain away is only rounding, which a search from zero does not have.
    if max_abs(answer.snapshots[0].computed.nodes.iter().copied()) < DRAINED * answer.range() {
        let zeros = vec![Formula::from(0.0); problem.layers.len()];
        answer = settled(&problem.restarted(zeros, problem.reservoirs(|_| 0.0))?)?;
    }
    let reading = &answer.snapshots[0].computed;
    let points: Vec<(f64, f64)> =
        answer.mesh.places(problem).map(|place| place.x).zip(reading.nodes.iter().copied()).collect();
    let profile = |layer: usize| {
        let mut own = points[answer.mesh.range(layer)].to_vec();
        // Nodes of a thin layer far from the origin can round to one position.
        own.dedup_by_key(|&mut (x, _)| x);
        Formula::through("steady state", own)
    };
    let mut started =
        problem.restarted((0..problem.layers.len()).map(profile).collect(), reading.balance.reservoirs())?;
    let size = max_abs(reading.nodes.iter().copied()).max(f64::MIN_POSITIVE);
    started.start_error = answer.margin() * answer.error * answer.range() + ROUNDING * size;
    Ok(started)
}

/// What each of some gauges reads in the steady state, for an answer to `tolerance`.
pub(crate) fn at_rest(
    problem: &Problem,
    gauges: &[Gauge],
    tolerance: f64,
) -> Result<Vec<Bounded>, SolveError> {
    Ok(readings_at_rest(&search(problem, gauges, GAUGE_SHARE * tolerance)?, gauges))
}

/// Those of an answer to a request with these steady gauges.
pub(super) fn readings_at_rest(answer: &Answer, gauges: &[Gauge]) -> Vec<Bounded> {
    // One reading can stand still from mesh to mesh by chance, and all the nodes cannot.
    let with_margin = |(gauge, reading): (&Gauge, &Bounded)| {
        let least = (answer.error + ROUNDING) * answer.scales.of_gauge(*gauge).max(reading.value.abs());
        Bounded { value: reading.value, error: reading.error.max(least) }
    };
    gauges.iter().zip(&answer.at_rest).map(with_margin).collect()
}

fn search(problem: &Problem, gauges: &[Gauge], tolerance: f64) -> Result<Answer, SolveError> {
    let mut request = Request::at([f64::INFINITY]);
    request.options.max_work = WORK_BUDGET;
    request.steady_gauges = gauges.to_vec();
    Ok(adaptive::search(problem, &request, &[], tolerance.max(TIGHTEST))?.answer)
}
