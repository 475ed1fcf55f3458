//! A solution made again: at the positions and times of an archive, or to a tighter tolerance for a claim.

use super::follow::TIGHTEST;
use super::run::Solution;
use super::{curves, request, rows, solve};
use crate::experiment::Setup;
use crate::solver::{Options, Scheme};
use crate::study::task::Solved;
use crate::table::{Instant, ProfileRow, Rows};

/// Empirical: each solution is held to this share of the tolerance of the one before.
const TIGHTENING: f64 = 0.05;
/// Empirical: node-steps worth spending on one: a few seconds.
const WORK_BUDGET: f64 = 5e9;

/// The accuracy, the profiles at `positions`, and the curves at `history_times`. The positions
/// join the probes, so the stated error covers them. `scheme` serves where the study names none.
/// `None` if there is no such solution.
pub(crate) fn resample(
    setup: &Setup,
    scheme: Option<Scheme>,
    options: Options,
    positions: &[f64],
    history_times: Vec<f64>,
) -> Option<Rows> {
    let problem = &setup.problem;
    let study = setup.solution.as_ref()?;
    let mut request = request(study, options);
    let own_places: usize =
        request.probes.iter().flat_map(|&x| problem.locate(x)).map(|places| places.len()).sum();
    request.probes.extend(positions.iter().filter(|&&x| problem.locate(x).is_ok()));
    request.scheme = request.scheme.or(scheme);
    request.history = history_times;
    let solution = Solution::find(problem, study, &request).ok()?;
    let answer = &solution.answer;

    let mut rows = curves::rows(problem, &solution, own_places).ok()?;
    rows.accuracy.push(rows::accuracy_row(problem, study, &request, answer));
    for snapshot in answer.snapshots.iter().filter(|snapshot| request.has_profile_at(snapshot.time)) {
        for (index, place) in answer.probes.iter().enumerate().skip(own_places) {
            rows.profiles.push(ProfileRow {
                time: Instant(snapshot.time),
                layer: place.layer + 1,
                node: index,
                x: place.x,
                u: snapshot.computed.probes[index],
                exact: snapshot.exact.as_ref().map(|exact| exact.probes[index]),
            });
        }
    }
    Some(rows)
}

/// The rows of ever more accurate solutions, with nothing named, until one misses its tolerance.
pub(crate) fn sharpened<'a>(setup: &'a Setup, solved: &Solved) -> impl Iterator<Item = Rows> + 'a {
    let mut request = solved.request.bare();
    request.profiled = Some(Vec::new());
    request.options.max_work = request.options.max_work.min(WORK_BUDGET);
    let mut is_over = false;
    std::iter::from_fn(move || {
        if is_over || request.tolerance <= TIGHTEST {
            return None;
        }
        request.tolerance = (TIGHTENING * request.tolerance).max(TIGHTEST);
        let outcome = solve(&setup.problem, setup.solution.as_ref()?, request.clone()).ok()?;
        is_over = !outcome.failures.is_empty();
        Some(outcome.rows)
    })
}
