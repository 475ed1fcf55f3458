//! The profile intervals of all the parameters, side by side.

use super::descent::Descent;
use super::doubt::Direction;
use super::objective::Objective;
use super::point::Point;
use super::profile::{Profile, Reach};
use super::refine::Closeness;
use super::statistics::student_t;
use crate::parallel;

/// Empirical: a valley is followed only if one solution takes less than this share of the limit on work.
const WORK_SHARE_FOR_VALLEYS: f64 = 3e-4;

/// For each parameter, the lower end and the upper. Fails with a better point, if a profile comes upon one.
pub(super) fn intervals(objective: &Objective, best: &Descent) -> Result<Vec<[Option<f64>; 2]>, Point> {
    let count = objective.parameters.len();
    if objective.freedom() == 0 {
        return Ok(vec![[None; 2]; count]);
    }
    let profile = |index: usize, side: Direction| Profile {
        objective,
        best,
        index,
        side,
        student_t: student_t(objective.freedom()),
        closeness: Closeness::at(&best.point).of_ends,
    };
    let ends: Vec<Result<Option<f64>, Point>> =
        parallel::map(0..2 * count, |number| end(&profile(number / 2, Direction::BOTH[number % 2])));
    Ok(ends.into_iter().collect::<Result<Vec<_>, _>>()?.as_chunks().0.to_vec())
}

fn end(profile: &Profile) -> Result<Option<f64>, Point> {
    let &Profile { objective, best: Descent { point, linear, .. }, index, side, .. } = profile;
    let value = point.values[index];
    let domain = objective.domains[index];
    let scatter = objective.variance(point.rss).sqrt();
    let is_determined = linear.is_determined(index);
    let is_dear = point.anchor.work > WORK_SHARE_FOR_VALLEYS * objective.options.max_work;
    if value == domain.bound(side) || (!is_determined && is_dear) {
        return Ok(None);
    }
    if scatter <= point.anchor.error {
        // The sum of squares is then mostly the solver's error. So narrow an interval is that of the linear model.
        let end = value + side.sign() * profile.student_t * scatter * linear.deviation(index);
        return Ok((is_determined && domain.contains(end)).then_some(end));
    }
    match profile.reach() {
        // What is not determined here has no interval. It is followed since its valley may lead down after all.
        Reach::End(end) => Ok(is_determined.then_some(end)),
        Reach::Open => Ok(None),
        Reach::Better(point) => Err(point),
    }
}
