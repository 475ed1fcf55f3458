//! The course of a fit: explore, refine the best minimum and its rivals, and profile each parameter.

use super::appraisal::Appraisal;
use super::band::{Band, band};
use super::descent::{Aim, Descent, descend};
use super::difference::Order;
use super::domain::Domain;
use super::error::FitError;
use super::intervals::intervals;
use super::measured::Points;
use super::objective::{Build, Objective};
use super::outcome::Fit;
use super::parameter::Parameter;
use super::point::{Obstacle, Point};
use super::refine::{check_converged, descend_fully, no_slopes, not_converged, refine};
use super::starts::{ROUGHLY, explore};
use super::statistics::student_t;
use super::trial::{Observed, Trial};
use crate::parallel;
use crate::solver::Options;

/// Empirical: the tolerance at which minima are sought, unless a looser one is asked for.
const EXPLORING_TOLERANCE: f64 = 1e-3;
/// Empirical: the most rivals that are refined, and fresh starts from a profile.
const MOST_RIVALS: usize = 4;
const MOST_RESTARTS: usize = 6;
/// Empirical: two sums of squares within this share of the variance are equally good, and the earlier start wins.
const EQUALLY_GOOD: f64 = 0.01;

/// A fit that is to be made.
pub(crate) struct Task<'a> {
    pub build: &'a Build<'a>,
    /// With none, the model is only set against the measurements.
    pub parameters: &'a [Parameter],
    pub sets: &'a [&'a Points],
    /// The loosest that the solver may end with, if it can meet it.
    pub tolerance: f64,
    pub options: Options,
}

pub(crate) struct Found {
    pub fit: Fit,
    /// What each set is of, with the fitted values.
    pub sets: Vec<Observed>,
    pub bands: Vec<Band>,
}

/// The least sum of squares, with all that surrounds it.
pub(super) struct Minimum {
    pub best: Descent,
    /// The same point with other slopes. What differs between the two is the slopes' error.
    pub again: Descent,
    /// Other minima that may be nearly as good.
    pub rivals: Vec<Descent>,
    /// For each parameter, the lower end of its interval and the upper.
    pub intervals: Vec<[Option<f64>; 2]>,
    pub starts: usize,
}

impl Minimum {
    fn new(
        objective: &Objective,
        best: Descent,
        rivals: Vec<Descent>,
        intervals: Vec<[Option<f64>; 2]>,
        starts: usize,
    ) -> Result<Self, FitError> {
        let in_place = Aim { closeness: 0.0, order: Order::SecondAgain, most_steps: 0, held: None };
        let again = descend(objective, best.point.clone(), in_place)
            .map_err(|met| no_slopes(objective, &best.point, met))?;
        Ok(Self { best, again, rivals, intervals, starts })
    }
}

impl Task<'_> {
    /// `along` gives, from the fitted model, the times or positions at which each set's band is wanted.
    pub(crate) fn run(&self, along: impl FnOnce(&Trial) -> Vec<Vec<f64>>) -> Result<Found, FitError> {
        let mut objective = Objective::new(self.build, self.parameters, self.sets, self.options);
        let minimum = self.minimum(&mut objective);
        objective.check_work()?;
        let minimum = minimum?;
        let trial = (self.build)(&minimum.best.point.values).map_err(FitError::Unsolvable)?;
        Ok(Found {
            fit: Appraisal { objective: &objective, minimum: &minimum }.fit(),
            bands: band(&objective, &minimum.best, &along(&trial)),
            sets: trial.sets,
        })
    }

    fn minimum(&self, objective: &mut Objective) -> Result<Minimum, FitError> {
        let values: Vec<f64> = self.parameters.iter().map(|parameter| parameter.start).collect();
        let unsolvable = |obstacle: Obstacle| FitError::Unsolvable(obstacle.reason);
        if values.is_empty() {
            let point =
                objective.solve(&values, self.tolerance, self.options.max_work).map_err(unsolvable)?;
            let best = descend_fully(objective, point).map_err(unsolvable)?;
            return Minimum::new(objective, best, Vec::new(), Vec::new(), 0);
        }

        let tolerance = self.tolerance.max(EXPLORING_TOLERANCE);
        let start = objective.solve(&values, tolerance, self.options.max_work);
        objective.domains = domains(objective, &values, start.as_ref().ok());
        let obstacle = start.as_ref().err().cloned();
        let ends = explore(objective, start, tolerance);
        let starts = ends.len();
        let Some((first, others)) = best_of(objective, ends) else {
            return Err(unsolvable(
                obstacle.unwrap_or("it has no slopes in the parameters".to_owned().into()),
            ));
        };

        let mut best = refine(objective, first.point, self.tolerance)?;
        let mut rivals = rivals(objective, &best, others);
        let mut restarts = 0;
        loop {
            if let Some(better) =
                rivals.iter_mut().find(|rival| is_better(objective, &rival.point, &best.point))
            {
                std::mem::swap(better, &mut best);
                best = refine(objective, best.point, self.tolerance)?;
            }
            check_converged(objective, &best)?;
            match intervals(objective, &best) {
                Ok(intervals) => return Minimum::new(objective, best, rivals, intervals, starts),
                Err(_) if restarts == MOST_RESTARTS => {
                    return Err(not_converged(
                        objective,
                        &best.point,
                        "better fits keep turning up; narrow the bounds",
                    ));
                }
                Err(better) => {
                    rivals.push(std::mem::replace(&mut best, refine(objective, better, self.tolerance)?))
                }
            }
            restarts += 1;
        }
    }
}

/// Where the start can be solved, what cannot be is refused. Otherwise only the problem's own checks tell.
fn domains(objective: &Objective, values: &[f64], start: Option<&Point>) -> Vec<Domain> {
    let domain = |(index, parameter): (usize, &Parameter)| {
        Domain::of(parameter, |value| {
            let mut values = values.to_vec();
            values[index] = value;
            match start {
                Some(Point { anchor, .. }) => objective
                    .solve(&values, anchor.tolerance, anchor.work_limit())
                    .is_err_and(|met| !met.is_work),
                None => (objective.build)(&values).is_err(),
            }
        })
    };
    parallel::map(objective.parameters.iter().enumerate(), domain)
}

fn is_better(objective: &Objective, point: &Point, than: &Point) -> bool {
    let margin = EQUALLY_GOOD * objective.variance(than.rss) + than.anchor.error.powi(2);
    point.rss < than.rss - margin
}

/// The first of those that are as good as any, and the others from best to worst.
fn best_of(objective: &Objective, mut ends: Vec<Descent>) -> Option<(Descent, Vec<Descent>)> {
    let least = &ends.iter().min_by(|a, b| a.point.rss.total_cmp(&b.point.rss))?.point;
    let first = ends.iter().position(|end| !is_better(objective, least, &end.point))?;
    let best = ends.remove(first);
    ends.sort_by(|a, b| a.point.rss.total_cmp(&b.point.rss));
    Some((best, ends))
}

/// The greatest sum of squares that the data do not reject.
pub(super) fn acceptable_rss(objective: &Objective, best: &Point) -> f64 {
    best.rss + student_t(objective.freedom().max(1)).powi(2) * objective.variance(best.rss)
}

/// Those of the other descents that end elsewhere and may be nearly as good, refined as the best is.
fn rivals(objective: &Objective, best: &Descent, others: Vec<Descent>) -> Vec<Descent> {
    let acceptable = acceptable_rss(objective, &best.point);
    let mut chosen: Vec<Descent> = Vec::new();
    for other in others {
        let Point { rss, anchor, values, .. } = &other.point;
        let may_be_good = rss.sqrt() - anchor.error <= acceptable.sqrt();
        let blur = objective.variance(*rss).sqrt() + anchor.error;
        let is_new = chosen.iter().chain([best]).all(|known| known.is_apart_from(values, blur));
        if may_be_good && is_new && chosen.len() < MOST_RIVALS {
            chosen.push(other);
        }
    }
    let anchor = &best.point.anchor;
    let refined = |rival: Descent| {
        let point = objective.solve(&rival.point.values, anchor.tolerance, anchor.work_limit());
        descend(objective, point.ok()?, Aim { order: Order::Second, ..ROUGHLY }).ok()
    };
    parallel::map(chosen, refined).into_iter().flatten().collect()
}
