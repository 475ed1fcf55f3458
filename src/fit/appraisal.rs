//! From a minimum to the estimates, their errors, and the reasons to doubt them.

use super::descent::{Descent, Ending};
use super::doubt::{Direction, Doubt};
use super::objective::Objective;
use super::outcome::{Estimate, Fit, Residual};
use super::refine::Closeness;
use super::search::{Minimum, acceptable_rss};
use super::statistics::student_t;
use crate::numeric::{euclidean_norm, max_abs};

/// Empirical: where the residuals are large, the minimum may lie this many times farther off than the next step.
const STEP_MARGIN: f64 = 4.0;
/// Empirical: an estimate with an open interval, and a standard error of this many times its size, has only
/// drifted out along a plateau.
const ADRIFT: f64 = 1e3;
/// Empirical: with fewer degrees of freedom than this, the scatter is not known even to a factor of three.
const FEW_DEGREES: usize = 3;
/// Empirical: an error of the solver and the search beyond this many standard errors is worth a warning.
const NOTABLE_ERROR: f64 = 0.1;
/// Empirical: an open interval is owed to another parameter if their correlation is beyond this.
const STRONG_CORRELATION: f64 = 0.99;
/// Derived: independent residuals have an autocorrelation of about `−p / n ± 1 / √n`, and pass so many of those
/// deviations once in a hundred times.
const RARE_DEVIATIONS: f64 = 2.33;
/// Empirical: standard errors that are too small by less than this factor are not worth a warning.
const NOTABLE_INFLATION: f64 = 1.25;
/// Derived: with this many points in each, two sets that scatter alike seldom differ by this ratio.
const ENOUGH_FOR_SCATTER: usize = 6;
const UNEVEN_SCATTER: f64 = 4.0;

pub(super) struct Appraisal<'a> {
    pub objective: &'a Objective<'a>,
    pub minimum: &'a Minimum,
}

impl Appraisal<'_> {
    pub(super) fn fit(&self) -> Fit {
        let Descent { point, linear, .. } = self.best();
        let indices = 0..point.values.len();
        let correlation = |first: usize, second: usize| {
            let is_known = self.deviation(first).and(self.deviation(second)).is_some();
            is_known.then(|| if first == second { 1.0 } else { linear.correlation(first, second) })
        };
        Fit {
            estimates: indices.clone().map(|index| self.estimate(index)).collect(),
            correlations: indices
                .clone()
                .map(|first| indices.clone().map(|second| correlation(first, second)).collect())
                .collect(),
            residuals: self.residuals(),
            rss: (point.rss.sqrt() * self.objective.scale).powi(2),
            autocorrelation: self.objective.autocorrelation(&self.best().point),
            doubts: self.doubts(),
            is_exact: point.anchor.is_exact(),
            leeway: self.leeway() * self.objective.scale,
            correlation_error: (self.slope_error()
                + self.leeway() / self.objective.spread.max(self.leeway()))
            .max(f64::EPSILON),
            starts: self.minimum.starts,
        }
    }

    fn best(&self) -> &Descent {
        &self.minimum.best
    }

    fn name(&self, index: usize) -> String {
        self.objective.parameters[index].name.clone()
    }

    /// The standard deviation of one residual.
    fn scatter(&self) -> f64 {
        self.objective.variance(self.best().point.rss).sqrt()
    }

    /// The most that the solver and the search leave in the residuals. No estimate can be off by more than this
    /// times its deviation, which is why it is set against the scatter.
    fn leeway(&self) -> f64 {
        let Descent { point, gain, .. } = self.best();
        point.anchor.error + STEP_MARGIN * gain.max(self.minimum.again.gain).sqrt()
    }

    /// The standard error of a parameter for residuals of unit variance, if the data determine it at all.
    fn deviation(&self, index: usize) -> Option<f64> {
        let linear = &self.best().linear;
        let deviation = linear.deviation(index);
        let is_adrift =
            deviation * self.scatter() > ADRIFT * linear.sizes[index] && !self.open_sides(index).is_empty();
        (linear.is_determined(index) && !is_adrift).then_some(deviation)
    }

    /// The most that the slopes' error leaves in a standard error, as a share of it.
    fn slope_error(&self) -> f64 {
        let of_one =
            |index: usize| Some(self.minimum.again.linear.deviation(index) / self.deviation(index)? - 1.0);
        max_abs((0..self.objective.parameters.len()).filter_map(of_one))
    }

    /// The error of the solver, the search and the slopes together, as a scatter of the residuals.
    fn blur(&self) -> f64 {
        self.leeway() + self.scatter() * self.slope_error()
    }

    fn estimate(&self, index: usize) -> Estimate {
        let point = &self.best().point;
        let deviation = self.deviation(index);
        let of_profile = Closeness::at(point).of_ends;
        let [lower, upper] = self.minimum.intervals[index];
        let value = point.values[index];
        // Where the profile is flatter than the linear model says, an end moves that much more.
        let stretch = |end: f64| (end - value).abs() / (self.student_t() * self.scatter());
        let farthest = |own: f64| [lower, upper].into_iter().flatten().map(stretch).fold(own, f64::max);
        Estimate {
            name: self.name(index),
            value,
            standard_error: deviation
                .filter(|_| self.objective.freedom() > 0)
                .map(|own| own * self.scatter()),
            lower,
            upper,
            error: deviation.map(|own| farthest(own) * (self.blur() + of_profile * self.scatter())),
        }
    }

    fn student_t(&self) -> f64 {
        student_t(self.objective.freedom().max(1))
    }

    fn residuals(&self) -> Vec<Vec<Residual>> {
        let point = &self.best().point;
        let of_estimates = if point.values.is_empty() { 0.0 } else { self.leeway() * self.objective.scale };
        let mut models = point.model.iter().zip(&point.anchor.errors);
        let mut sets = Vec::new();
        for set in self.objective.sets {
            let residual = |((measured, sigma), (&model, error)): ((&f64, &f64), (&f64, &f64))| Residual {
                model,
                residual: measured - model,
                error: error + sigma * of_estimates,
            };
            sets.push(set.values.iter().zip(&set.sigmas).zip(models.by_ref()).map(residual).collect());
        }
        sets
    }

    fn doubts(&self) -> Vec<Doubt> {
        let point = &self.best().point;
        if point.values.is_empty() {
            return point.anchor.shortfall.map(Doubt::ToleranceUnmet).into_iter().collect();
        }
        let mut doubts = Vec::new();
        if self.objective.freedom() < FEW_DEGREES {
            doubts.push(Doubt::TooFewPoints {
                points: self.objective.point_count(),
                parameters: point.values.len(),
            });
        }
        doubts.extend(self.entanglements());
        doubts.extend((0..point.values.len()).filter_map(|index| self.doubt_of_one(index)));
        doubts.extend(self.second_minimum());
        if self.objective.freedom() > 0 && self.blur() > NOTABLE_ERROR * self.scatter() {
            doubts.push(Doubt::Inaccurate(self.blur() / self.scatter()));
        }
        // Residuals within the solver's error say nothing of the data.
        if self.objective.freedom() > 0 && point.rss.sqrt() > self.leeway() {
            doubts.extend(self.correlated_residuals());
            doubts.extend(self.uneven_weights());
        }
        doubts
    }

    fn bound_reached(&self, index: usize) -> Option<Direction> {
        let is_on =
            |&side: &Direction| self.best().point.values[index] == self.objective.domains[index].bound(side);
        Direction::BOTH.into_iter().find(is_on)
    }

    fn open_sides(&self, index: usize) -> Vec<Direction> {
        let ends = Direction::BOTH.into_iter().zip(self.minimum.intervals[index]);
        ends.filter(|(_, end)| end.is_none() && self.objective.freedom() > 0).map(|(side, _)| side).collect()
    }

    /// The groups of parameters that can move together with no change in the model, or with too little.
    fn entanglements(&self) -> Vec<Doubt> {
        let linear = &self.best().linear;
        let is_loose =
            |index: usize| self.bound_reached(index).is_none() && !self.open_sides(index).is_empty();
        let are_linked = |first: usize, second: usize| {
            let are_determined = linear.is_determined(first) && linear.is_determined(second);
            let are_nearly = || {
                (is_loose(first) || is_loose(second))
                    && linear.correlation(first, second).abs() > STRONG_CORRELATION
            };
            linear.are_entangled(first, second) || (are_determined && are_nearly())
        };
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for index in 0..self.objective.parameters.len() {
            let is_joined = |group: &mut Vec<usize>| group.iter().any(|&other| are_linked(index, other));
            let mut joined: Vec<usize> = groups.extract_if(.., is_joined).flatten().chain([index]).collect();
            joined.sort_unstable();
            groups.push(joined);
        }
        let is_doubtful = |group: &&Vec<usize>| group.len() > 1;
        let named =
            |group: &Vec<usize>| Doubt::Entangled(group.iter().map(|&index| self.name(index)).collect());
        groups.iter().filter(is_doubtful).map(named).collect()
    }

    fn doubt_of_one(&self, index: usize) -> Option<Doubt> {
        let linear = &self.best().linear;
        let name = self.name(index);
        if !linear.has_influence(index) {
            return Some(Doubt::NoInfluence(name));
        }
        if let Some(side) = self.bound_reached(index) {
            return Some(Doubt::OnBound(name, side));
        }
        let sides = self.open_sides(index);
        (linear.is_determined(index) && !sides.is_empty()).then_some(Doubt::OpenInterval(name, sides))
    }

    /// The best rival that the data do not reject, and that the intervals do not already cover.
    fn second_minimum(&self) -> Option<Doubt> {
        let best = self.best();
        let acceptable = acceptable_rss(self.objective, &best.point).sqrt() + best.point.anchor.error;
        let reach = self.student_t() * self.scatter() + self.leeway();
        let lies_outside = |rival: &Descent| {
            let is_outside = |(value, [lower, upper]): (&f64, &[Option<f64>; 2])| {
                lower.is_some_and(|lower| *value < lower) || upper.is_some_and(|upper| *value > upper)
            };
            let is_beyond_solver =
                best.is_apart_from(&rival.point.values, self.leeway() + rival.point.anchor.error);
            is_beyond_solver && rival.point.values.iter().zip(&self.minimum.intervals).any(is_outside)
        };
        // On a plateau, the slopes are so slight that the best is well within the rival's own errors.
        let stands_alone = |rival: &Descent| {
            matches!(rival.ending, Ending::Converged)
                && best.is_apart_from(&rival.point.values, reach)
                && rival.is_apart_from(&best.point.values, reach)
        };
        let rivals = self.minimum.rivals.iter().filter(|rival| rival.point.rss.sqrt() <= acceptable);
        let rival = rivals
            .filter(|rival| lies_outside(rival) || stands_alone(rival))
            .min_by(|a, b| a.point.rss.total_cmp(&b.point.rss))?;
        let values = rival.point.values.iter().enumerate().map(|(index, &value)| (self.name(index), value));
        let floor = best.point.anchor.error.powi(2) + f64::MIN_POSITIVE;
        Some(Doubt::SecondMinimum {
            values: values.collect(),
            ratio: (rival.point.rss + floor) / (best.point.rss + floor),
        })
    }

    fn correlated_residuals(&self) -> Option<Doubt> {
        let autocorrelation = self.objective.autocorrelation(&self.best().point);
        let points = self.objective.point_count() as f64;
        let by_chance = RARE_DEVIATIONS / points.sqrt() - self.objective.parameters.len() as f64 / points;
        // That of a mean, if each residual remembers only the one before.
        let inflation = ((1.0 + autocorrelation) / (1.0 - autocorrelation)).sqrt();
        (autocorrelation > by_chance && inflation > NOTABLE_INFLATION)
            .then_some(Doubt::CorrelatedResiduals { autocorrelation, inflation })
    }

    fn uneven_weights(&self) -> Option<Doubt> {
        let sets = self
            .objective
            .sets
            .iter()
            .zip(self.objective.residuals_by_set(&self.best().point))
            .filter(|(set, _)| set.len() >= ENOUGH_FOR_SCATTER);
        let mut scatters: Vec<(f64, &str)> = sets
            .map(|(set, own)| (euclidean_norm(&own) / (set.len() as f64).sqrt(), set.name.as_str()))
            .collect();
        scatters.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(least, narrow), .., (most, wide)] = scatters[..] else { return None };
        let ratio = most / least;
        (ratio > UNEVEN_SCATTER).then(|| Doubt::UnevenWeights {
            wide: wide.to_owned(),
            narrow: narrow.to_owned(),
            ratio,
        })
    }
}
