//! The sum of squares as a function of the parameters, and the count of the work that it takes.
//!
//! Residuals are weighted, and scaled so that the data have a norm of 1.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::domain::Domain;
use super::error::FitError;
use super::measured::Points;
use super::parameter::Parameter;
use super::point::{ANCHOR_REACH, Anchor, Obstacle, Point, may_have_fronts};
use super::statistics::lagged_products;
use super::trial::Trial;
use crate::accuracy::Method;
use crate::numeric::{Bounded, euclidean_norm};
use crate::solver::{Options, SolveError};

/// Empirical: the node-steps that take as long as making a trial, and as reading one point.
const TRIAL_WORK: f64 = 1e4;
const POINT_WORK: f64 = 100.0;

/// Makes the model for some values of the parameters, or says why there is none.
pub(crate) type Build<'a> = dyn Fn(&[f64]) -> Result<Trial, String> + Sync + 'a;

pub(super) struct Objective<'a> {
    pub build: &'a Build<'a>,
    pub parameters: &'a [Parameter],
    /// One for each parameter, once they are known.
    pub domains: Vec<Domain>,
    pub sets: &'a [&'a Points],
    along: Vec<&'a [f64]>,
    /// Of every point of every set in turn.
    measured: Vec<f64>,
    weights: Vec<f64>,
    /// The norm of the weighted data, which the weights have been divided by.
    pub scale: f64,
    /// That of their departures from the mean of their set, on the new scale.
    pub spread: f64,
    pub options: Options,
    spent: AtomicU64,
}

impl<'a> Objective<'a> {
    pub(super) fn new(
        build: &'a Build<'a>,
        parameters: &'a [Parameter],
        sets: &'a [&'a Points],
        options: Options,
    ) -> Self {
        let mut weighted = Vec::new();
        let mut departures = Vec::new();
        for set in sets {
            let mean = set.values.iter().sum::<f64>() / set.len() as f64;
            for (value, sigma) in set.values.iter().zip(&set.sigmas) {
                weighted.push(value / sigma);
                departures.push((value - mean) / sigma);
            }
        }
        let scale = Some(euclidean_norm(&weighted)).filter(|norm| norm.is_normal()).unwrap_or(1.0);
        Self {
            build,
            parameters,
            domains: Vec::new(),
            sets,
            along: sets.iter().map(|set| &set.along[..]).collect(),
            measured: sets.iter().flat_map(|set| &set.values).copied().collect(),
            weights: sets.iter().flat_map(|set| &set.sigmas).map(|sigma| (sigma * scale).recip()).collect(),
            scale,
            spread: euclidean_norm(&departures) / scale,
            options,
            spent: AtomicU64::new(0),
        }
    }

    pub(super) fn point_count(&self) -> usize {
        self.measured.len()
    }

    /// The degrees of freedom, `n − p`, or 0.
    pub(super) fn freedom(&self) -> usize {
        self.point_count().saturating_sub(self.parameters.len())
    }

    /// The variance of one residual, as a sum of squares shows it.
    pub(super) fn variance(&self, rss: f64) -> f64 {
        rss / self.freedom().max(1) as f64
    }

    pub(super) fn weighted(&self, numbers: impl IntoIterator<Item = f64>) -> Vec<f64> {
        numbers.into_iter().zip(&self.weights).map(|(number, weight)| number * weight).collect()
    }

    pub(super) fn residuals(&self, model: &[f64]) -> Vec<f64> {
        self.weighted(self.measured.iter().zip(model).map(|(measured, model)| measured - model))
    }

    pub(super) fn residuals_by_set(&self, point: &Point) -> Vec<Vec<f64>> {
        let mut all = self.residuals(&point.model).into_iter();
        self.sets.iter().map(|set| all.by_ref().take(set.len()).collect()).collect()
    }

    /// That of neighbouring residuals within each set; NaN if all are zero.
    pub(super) fn autocorrelation(&self, point: &Point) -> f64 {
        let sets = self.sets.iter().zip(self.residuals_by_set(point));
        sets.map(|(set, residuals)| lagged_products(&set.along, &residuals)).sum::<f64>() / point.rss
    }

    /// By a method of its own, found within `work_limit`.
    pub(super) fn solve(&self, values: &[f64], tolerance: f64, work_limit: f64) -> Result<Point, Obstacle> {
        self.check_work().map_err(|error| Obstacle { reason: error.to_string(), is_work: true })?;
        let mut work = TRIAL_WORK + POINT_WORK * self.point_count() as f64;
        let options = Options { max_work: work_limit.min(self.options.max_work), ..self.options };
        let outcome = self.anchored(values, tolerance, options, &mut work);
        self.spend(work);
        outcome
    }

    fn anchored(
        &self,
        values: &[f64],
        tolerance: f64,
        options: Options,
        work: &mut f64,
    ) -> Result<Point, Obstacle> {
        let trial = (self.build)(values)?;
        let sampled = trial.sampled(&self.along)?;
        let reckoning = sampled.gauging(options).reckon(tolerance, work)?;
        let model = sampled.read(&reckoning.values);
        sampled.check_finite(&model)?;
        let errors: Vec<f64> = match &reckoning.with_errors {
            Some(gauged) => {
                let error = |(own, model): (Bounded, &Bounded)| own.error + (own.value - model.value).abs();
                sampled.read(gauged).into_iter().zip(&model).map(error).collect()
            }
            None => model.iter().map(|model| model.error).collect(),
        };
        let problem = &trial.problem;
        let anchor = Anchor {
            values: values.to_vec(),
            is_jerky: may_have_fronts(problem),
            is_smooth_to_rounding: matches!(reckoning.method, Method::Exact) && !problem.starts_steady(),
            method: reckoning.method,
            tolerance,
            error: euclidean_norm(&self.weighted(errors.iter().copied())),
            errors,
            shortfall: reckoning.shortfall,
            work: *work,
        };
        self.point(values, model.iter().map(|model| model.value).collect(), Arc::new(anchor))
    }

    /// Near `point`: by its anchor's method if that reaches so far. `sizes` are the parameters' own.
    pub(super) fn near(&self, point: &Point, values: &[f64], sizes: &[f64]) -> Result<Point, Obstacle> {
        let anchor = &point.anchor;
        if !anchor.is_exact()
            && self.distance(&anchor.values, values, sizes) <= ANCHOR_REACH
            && let Ok(model) = self.repeat(anchor, values)
        {
            return self.point(values, model, Arc::clone(anchor));
        }
        self.solve(values, anchor.tolerance, anchor.work_limit())
    }

    /// The model at the measured points, by an anchor's method.
    pub(super) fn repeat(&self, anchor: &Anchor, values: &[f64]) -> Result<Vec<f64>, Obstacle> {
        self.check_work().map_err(|error| Obstacle { reason: error.to_string(), is_work: true })?;
        let mut work = TRIAL_WORK + POINT_WORK * self.point_count() as f64;
        let mut repeated = || -> Result<Vec<f64>, Obstacle> {
            let trial = (self.build)(values)?;
            let sampled = trial.sampled(&self.along)?;
            let model = sampled.read(&sampled.gauging(self.options).repeat(&anchor.method, &mut work)?);
            sampled.check_finite(&model)?;
            Ok(model.iter().map(|model| model.value).collect())
        };
        let outcome = repeated();
        self.spend(work);
        outcome
    }

    fn point(&self, values: &[f64], model: Vec<f64>, anchor: Arc<Anchor>) -> Result<Point, Obstacle> {
        let rss: f64 = self.residuals(&model).iter().map(|residual| residual * residual).sum();
        if !rss.is_finite() {
            return Err(SolveError::OutOfRange.into());
        }
        Ok(Point { values: values.to_vec(), model, rss, anchor })
    }

    /// The farthest that any one parameter lies from where it was.
    pub(super) fn distance(&self, from: &[f64], to: &[f64], sizes: &[f64]) -> f64 {
        let of_one = |index: usize| self.domains[index].distance(from[index], to[index], sizes[index]).abs();
        (0..from.len()).map(of_one).fold(0.0, f64::max)
    }

    /// The node-steps so far. Whole numbers add up alike in any order, and so on any number of threads.
    pub(super) fn spent(&self) -> f64 {
        self.spent.load(Ordering::Relaxed) as f64
    }

    fn spend(&self, work: f64) {
        self.spent.fetch_add(work as u64, Ordering::Relaxed);
    }

    /// Once this fails it always will, so no result depends on which thread came first.
    pub(super) fn check_work(&self) -> Result<(), FitError> {
        let limit = self.options.max_work;
        if self.spent() <= limit { Ok(()) } else { Err(FitError::TooMuchWork { limit }) }
    }
}
