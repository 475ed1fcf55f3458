//! Says why the steps of a run have shrunk to nothing.

use crate::formula::{Formula, Point};
use crate::numeric::max_abs;
use crate::solver::{OVERFLOW, Operator, SolveError};

/// Empirical: a blow-up is at hand if the source alone would carry `u` to overflow in this share of the time so far.
const IMMINENT: f64 = 1e-3;
/// Empirical: the source is followed in rises of this share of `u`.
const RISE: f64 = 0.25;
/// Empirical: as a capacity falls to zero, `u` covers this last share of its range within the rounding of the time.
pub(super) const NEAR_INVALID: f64 = 1e-2;

/// `failure` is that of the last attempt, from cells with the values in `state` at `time`.
pub(super) fn explain(
    operator: &Operator,
    state: &[f64],
    time: f64,
    failure: Option<SolveError>,
) -> SolveError {
    let problem = operator.problem();
    let values = operator.cells.node_values(state);
    let source_at = |(place, &u): (crate::problem::Place, &f64)| {
        (&problem.layers[place.layer].source, Point { x: place.x, t: time, u })
    };
    let strength = |(source, at): &(&Formula, Point)| max_abs([source.eval(at.x, at.t, at.u)]);
    let strongest = operator
        .mesh()
        .places(problem)
        .zip(&values)
        .map(source_at)
        .max_by(|a, b| strength(a).total_cmp(&strength(b)));
    if strongest.is_some_and(|(source, at)| time_to_overflow(source, at) <= IMMINENT * time) {
        return SolveError::BlowUp { time };
    }
    match failure {
        Some(
            invalid @ (SolveError::SourceUndefined { .. }
            | SolveError::EndUndefined { .. }
            | SolveError::Undefined { .. }
            | SolveError::Unphysical { .. }),
        ) => invalid,
        _ => operator.check_margin(state, time, NEAR_INVALID).err().unwrap_or(SolveError::TooAbrupt { time }),
    }
}

/// Osgood's integral `∫ du / s(u)`, from a point outward. It is infinite if the source ever stops pushing.
fn time_to_overflow(source: &Formula, Point { x, t, mut u }: Point) -> f64 {
    let direction = source.eval(x, t, u).signum();
    let least_rise = RISE * u.abs().max(f64::MIN_POSITIVE);
    let mut time = 0.0;
    while u.abs() < OVERFLOW {
        let rate = direction * source.eval(x, t, u);
        if rate == f64::INFINITY {
            break;
        }
        if rate.is_nan() || rate <= 0.0 {
            return f64::INFINITY;
        }
        let rise = (RISE * u.abs()).max(least_rise);
        time += rise / rate;
        u += direction * rise;
    }
    time
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_source_that_outgrows_u_for_ever_overflows_at_once() {
        let time =
            |text: &str, u: f64| time_to_overflow(&text.parse().unwrap(), Point { u, ..Point::ORIGIN });
        assert!(time("u^2", 1e12) < 2e-12 && time("-u^2", -1e12) < 2e-12 && time("exp(u)", 35.0) < 1e-13);
        for (bounded, u) in [("u^2 - u^3 / 1e20", 1e12), ("(90 - u) * exp(u)", 35.0), ("1 / (1 - u)", 0.999)]
        {
            assert_eq!(time(bounded, u), f64::INFINITY, "{bounded}");
        }
        assert!(time("u", 1e12) > 100.0);
    }
}
