//! The fitted model between the measured points, with its confidence band.
//!
//! The band is that of the linear model: Student's t times `√(gᵀ C g)`, for the slopes `g` and the covariance `C`.

use super::descent::Descent;
use super::objective::Objective;
use super::point::Anchor;
use super::statistics::student_t;
use super::trial::Observed;
use crate::numeric::euclidean_norm;
use crate::parallel;
use crate::problem::Side;

/// One set's curve. A number that cannot be had is NaN.
#[derive(Debug)]
pub(crate) struct Band {
    pub along: Vec<f64>,
    pub model: Vec<f64>,
    pub half_widths: Vec<f64>,
}

/// At the times or positions that `along` has for each set. No time may be later than the last measured.
pub(super) fn band(objective: &Objective, best: &Descent, along: &[Vec<f64>]) -> Vec<Band> {
    let Descent { point, linear, .. } = best;
    let count = along.iter().map(Vec::len).sum();
    if count == 0 {
        return Vec::new();
    }
    let curve = |anchor: &Anchor, values: &[f64]| {
        curves(objective, anchor, values, along).unwrap_or_else(|| vec![f64::NAN; count])
    };
    let slopes_of = |index: usize| {
        let mut slopes = vec![0.0; count];
        let mut values = point.values.clone();
        if let Some(stencil) = &linear.stencils[index] {
            for &(value, weight) in &stencil.terms {
                values[index] = value;
                for (slope, model) in slopes.iter_mut().zip(curve(&stencil.anchor, &values)) {
                    *slope += weight * model;
                }
            }
        }
        slopes
    };
    let slopes: Vec<Vec<f64>> = parallel::map(0..point.values.len(), slopes_of);
    let spreads: Vec<Vec<f64>> = (0..point.values.len()).map(|index| linear.spread_of(index)).collect();

    let has_band = objective.freedom() > 0 && !spreads.is_empty();
    let factor = has_band.then(|| student_t(objective.freedom()) * objective.variance(point.rss).sqrt());
    let half_width = |sample: usize| {
        let Some(factor) = factor else { return f64::NAN };
        let along_direction = |direction: usize| {
            slopes.iter().zip(&spreads).map(|(slopes, spread)| slopes[sample] * spread[direction]).sum()
        };
        factor * euclidean_norm(&(0..spreads[0].len()).map(along_direction).collect::<Vec<f64>>())
    };

    let mut samples = curve(&point.anchor, &point.values).into_iter().zip((0..count).map(half_width));
    let of_set = |along: &Vec<f64>| {
        let (model, half_widths) = samples.by_ref().take(along.len()).unzip();
        Band { along: along.clone(), model, half_widths }
    };
    along.iter().map(of_set).collect()
}

/// The model along every set in turn. A stack that has become thinner is read at its end.
fn curves(objective: &Objective, anchor: &Anchor, values: &[f64], along: &[Vec<f64>]) -> Option<Vec<f64>> {
    let trial = (objective.build)(values).ok()?;
    let [left, right] = Side::BOTH.map(|side| trial.problem.end_position(side));
    let within_stack = |(set, along): (&Observed, &Vec<f64>)| match set {
        Observed::Profile { .. } => along.iter().map(|x| x.clamp(left, right)).collect(),
        Observed::Output(_) => along.clone(),
    };
    let along: Vec<Vec<f64>> = trial.sets.iter().zip(along).map(within_stack).collect();
    let along: Vec<&[f64]> = along.iter().map(Vec::as_slice).collect();
    let sampled = trial.sampled(&along).ok()?;
    let gauged = sampled.gauging(objective.options).repeat(&anchor.method, &mut 0.0).ok()?;
    Some(sampled.read(&gauged).iter().map(|model| model.value).collect())
}
