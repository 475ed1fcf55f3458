//! The times or positions at which the model is drawn through each set of measurements.

use crate::experiment::MeasuredSet;
use crate::fit::Trial;
use crate::numeric::{evenly_chosen, extent, sort_distinct, suits_log_scale, to_digits};
use crate::problem::{Problem, Side};

/// Empirical: enough for a smooth curve to look smooth, and for one that data drive.
const SAMPLES: usize = 150;
const DRIVEN_SAMPLES: usize = 600;
/// Empirical: the measured times join them, up to this many, since a log is as fine as its subject needs.
const MOST_MEASURED_TIMES: usize = 20_000;
/// Empirical: a curve starts at time 0 if the measurements start within this share of the last time.
const EARLY: f64 = 1.0 / 3.0;
/// Empirical: a profile runs past its points by this share of their span.
const MARGIN: f64 = 0.15;
/// Samples with so few digits read better.
const DIGITS: usize = 9;

pub(super) fn along(trial: &Trial, sets: &[MeasuredSet]) -> Vec<Vec<f64>> {
    let of_set = |set: &MeasuredSet| match set.is_profile {
        true => positions(&trial.problem, &set.points.along),
        false => times(&trial.problem, set),
    };
    sets.iter().map(of_set).collect()
}

fn times(problem: &Problem, set: &MeasuredSet) -> Vec<f64> {
    let mut measured = set.points.along.clone();
    sort_distinct(&mut measured);
    let (first, last) = extent(measured.iter().copied());
    let is_driven = !problem.is_autonomous();
    let is_logarithmic = first > 0.0 && suits_log_scale(&measured);
    let start = if first == last || (first <= EARLY * last && !is_logarithmic) { 0.0 } else { first };

    let count = if is_driven { DRIVEN_SAMPLES } else { SAMPLES };
    let time = |index: usize| {
        let share = index as f64 / count as f64;
        if is_logarithmic {
            start * libm::pow(last / start, share)
        } else if start == 0.0 && !is_driven {
            // Diffusion advances with the square root of time.
            last * share * share
        } else {
            start + share * (last - start)
        }
    };
    let mut times: Vec<f64> =
        (0..count).map(|index| to_digits(time(index), DIGITS).clamp(start, last)).collect();
    times.extend(evenly_chosen(&measured, MOST_MEASURED_TIMES));
    sort_distinct(&mut times);
    times
}

/// None lies on an interface, where `u` may have two values.
fn positions(problem: &Problem, measured: &[f64]) -> Vec<f64> {
    let [left, right] = Side::BOTH.map(|side| problem.end_position(side));
    let (first, last) = extent(measured.iter().copied());
    let margin = if first < last { MARGIN * (last - first) } else { right - left };
    let start = (first - margin).max(left);
    let end = (last + margin).min(right);

    let mut positions = vec![start, end];
    for edges in problem.edges.windows(2) {
        let from = edges[0].max(start);
        let width = edges[1].min(end) - from;
        let count = (SAMPLES as f64 * width / (end - start)).ceil();
        positions.extend(
            (0..count as usize).map(|index| to_digits(from + width * (index as f64 + 0.5) / count, DIGITS)),
        );
    }
    sort_distinct(&mut positions);
    positions
}
