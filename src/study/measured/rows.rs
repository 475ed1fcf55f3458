//! A fit as rows of `residuals`, `fit`, `fit_correlation`, `fit_summary` and `fit_curves`.

use crate::experiment::MeasuredSet;
use crate::fit::{Band, Estimate, Fit, Found, Observed, Residual};
use crate::numeric::without_negative_zero;
use crate::study::task::{reference_name, stated};
use crate::table::{CorrelationRow, FitCurveRow, FitRow, FitSummaryRow, Instant, ResidualRow, Rows};

pub(super) fn of(Found { fit, sets: observed, bands }: &Found, sets: &[MeasuredSet]) -> Rows {
    let mut rows = Rows { fit_summary: vec![summary(fit)], ..Rows::default() };
    for (index, set) in sets.iter().enumerate() {
        rows.residuals.extend(residuals(set, &observed[index], fit, index));
        rows.fit_curves.extend(curve(set, &observed[index], &bands[index]));
    }
    for (estimate, correlations) in fit.estimates.iter().zip(&fit.correlations) {
        let &Estimate { ref name, value, standard_error, lower, upper, error } = estimate;
        rows.fit.push(FitRow {
            parameter: name.clone(),
            value,
            standard_error,
            lower,
            upper,
            error: error.map(stated),
        });
        for (other, &correlation) in fit.estimates.iter().zip(correlations) {
            let error = if other.name == *name { 0.0 } else { stated(fit.correlation_error) };
            rows.fit_correlation.push(CorrelationRow {
                parameter: name.clone(),
                other: other.name.clone(),
                correlation,
                error,
            });
        }
    }
    rows
}

/// The time and the position of a point that lies at `along`.
fn place(observed: &Observed, along: f64) -> (Instant, Option<f64>) {
    match *observed {
        Observed::Output(_) => (Instant(along), None),
        Observed::Profile { time } => (Instant(time), Some(along)),
    }
}

fn residuals(set: &MeasuredSet, observed: &Observed, fit: &Fit, index: usize) -> Vec<ResidualRow> {
    let points = &set.points;
    let row = |(point, found): (usize, &Residual)| {
        let (time, x) = place(observed, points.along[point]);
        ResidualRow {
            name: points.name.clone(),
            time,
            x,
            measured: points.values[point],
            model: without_negative_zero(found.model),
            residual: found.residual,
            sigma: set.is_weighted.then(|| points.sigmas[point]),
            error: stated(found.error),
        }
    };
    fit.residuals[index].iter().enumerate().map(row).collect()
}

/// A curve that falls from infinity starts with the measurements.
fn curve(set: &MeasuredSet, observed: &Observed, band: &Band) -> Vec<FitCurveRow> {
    let is_unbounded = band.model.first().is_some_and(|model| !model.is_finite());
    let first = set.points.along.iter().copied().fold(f64::INFINITY, f64::min);
    let row = |index: usize| {
        let (time, x) = place(observed, band.along[index]);
        let model = without_negative_zero(band.model[index]);
        let half_width = band.half_widths[index];
        FitCurveRow {
            name: set.points.name.clone(),
            time,
            x,
            model,
            lower: model - half_width,
            upper: model + half_width,
        }
    };
    (0..band.along.len()).filter(|&index| !is_unbounded || band.along[index] >= first).map(row).collect()
}

fn summary(fit: &Fit) -> FitSummaryRow {
    let points: usize = fit.residuals.iter().map(Vec::len).sum();
    let norm = fit.rss.sqrt();
    let rss_error = fit.leeway * (2.0 * norm + fit.leeway);
    let warnings: Vec<String> = fit.doubts.iter().map(ToString::to_string).collect();
    FitSummaryRow {
        points,
        parameters: fit.estimates.len(),
        rss: fit.rss,
        rms: norm / (points as f64).sqrt(),
        autocorrelation: fit.autocorrelation,
        rss_error: stated(rss_error),
        rms_error: stated(fit.leeway / (points as f64).sqrt()),
        // Its numerator may be off by as much as its denominator.
        autocorrelation_error: stated(2.0 * rss_error / fit.rss),
        reference: reference_name(!fit.is_exact),
        starts: fit.starts,
        warnings: warnings.join(". "),
    }
}
