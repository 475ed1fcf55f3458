//! A solution at the positions and times of an archive, whose mesh and samples may not be today's.

use super::{history, solution};
use crate::accuracy::{self, AccuracyError};
use crate::experiment::Experiment;
use crate::solver::{Options, Scheme};
use crate::table::{ProfileRow, Rows};

/// The accuracy, the profiles at `positions`, and the histories at `history_times`. The positions
/// join the probes, so the stated error covers them. `scheme` serves where the study names none.
/// `None` if there is no such solution.
pub(crate) fn resample(
    experiment: &Experiment,
    scheme: Option<Scheme>,
    options: Options,
    positions: &[f64],
    history_times: Vec<f64>,
) -> Option<Rows> {
    let problem = &experiment.problem;
    let study = experiment.solution.as_ref()?;
    let mut request = solution::request(study, options);
    let own_places: usize =
        request.probes.iter().flat_map(|&x| problem.locate(x)).map(|places| places.len()).sum();
    request.probes.extend(positions.iter().filter(|&&x| problem.locate(x).is_ok()));
    request.scheme = request.scheme.or(scheme);
    request.history = history_times;
    let answer = match accuracy::solve(problem, &request) {
        Ok(answer) => answer,
        Err(AccuracyError::Unmet { best, .. }) => *best,
        Err(_) => return None,
    };

    let mut rows = history::rows(problem, &request, &answer, &answer.probes[..own_places]).ok()?;
    rows.accuracy.push(solution::accuracy_row(study, &request, &answer));
    for snapshot in &answer.snapshots {
        for (index, place) in answer.probes.iter().enumerate().skip(own_places) {
            rows.profiles.push(ProfileRow {
                time: snapshot.time,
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
