//! The solution on a grid of positions and times, for a map.

use std::f64::consts::PI;

use crate::accuracy::{self, AccuracyError, Request};
use crate::problem::Problem;
use crate::solver::Options;

/// Empirical: about one for each point of a panel's width.
const POSITIONS: usize = 200;
/// Empirical: a layer with fewer intervals than this is too thin to see anything in.
const FEWEST_INTERVALS: usize = 4;
/// Empirical: a small part of the step from one colour to the next.
const TOLERANCE: f64 = 1e-3;
/// Empirical: to hold a moving front to that at every place and time would take minutes. It gets these node-steps,
/// a few seconds', and may then be off by this share of the range, since `u` changes by as much across it.
const WORK_FOR_FRONTS: f64 = 4e9;
const ERROR_AT_FRONTS: f64 = 0.25;

pub(crate) struct Grid {
    /// Ascending. An interface stands twice, once for each side.
    pub positions: Vec<f64>,
    /// For each time in turn, `u` at each position.
    pub values: Vec<f64>,
}

/// The exact solution where there is one, and otherwise that of a run of its own.
pub(crate) fn on_grid(problem: &Problem, times: &[f64], options: Options) -> Result<Grid, AccuracyError> {
    let mut request = Request::at(times);
    request.probes = positions(problem);
    request.profiled = Some(Vec::new());
    request.tolerance = TOLERANCE;
    request.options = options;
    let may_have_fronts = problem.has_properties_in_u();
    if may_have_fronts {
        request.options.max_work = options.max_work.min(WORK_FOR_FRONTS);
    }
    let answer = match accuracy::solve(problem, &request) {
        Err(AccuracyError::Unmet { best, .. }) if may_have_fronts && best.error <= ERROR_AT_FRONTS => *best,
        outcome => outcome?,
    };
    let readings =
        answer.snapshots.iter().map(|snapshot| snapshot.exact.as_ref().unwrap_or(&snapshot.computed));
    Ok(Grid {
        positions: answer.probes.iter().map(|place| place.x).collect(),
        values: readings.flat_map(|reading| &reading.probes).copied().collect(),
    })
}

/// Closer together near the edges of each layer, where the solution is steepest; or even, through many layers.
fn positions(problem: &Problem) -> Vec<f64> {
    let edges = &problem.edges;
    let start = edges[0];
    let end = edges[edges.len() - 1];
    let intervals = POSITIONS / problem.layers.len();
    let mut positions = Vec::new();
    if intervals < FEWEST_INTERVALS {
        positions.extend((0..POSITIONS).map(|index| start + (end - start) * index as f64 / POSITIONS as f64));
    } else {
        for (layer, left) in problem.layers.iter().zip(edges) {
            let fraction = |index: usize| (1.0 - libm::cos(PI * index as f64 / intervals as f64)) / 2.0;
            positions.extend((0..intervals).map(|index| left + layer.thickness * fraction(index)));
        }
    }
    positions.push(end);
    positions
}
