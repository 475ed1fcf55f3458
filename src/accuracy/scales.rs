//! The sizes that errors are fractions of.

use super::observable::Sizes;
use crate::exact::integrate;
use crate::formula::Interval;
use crate::numeric::max_abs;
use crate::problem::{Balance, Place, Problem};

/// Empirical: the share of a faded pulse that counts as range. So little keeps the tolerance on
/// the strict side, yet within reach.
pub(super) const FADED_SHARE: f64 = 1e-3;
/// Empirical: a range below this share of the size of `u` is rounding.
const ROUNDING: f64 = 1e-13;
/// Empirical: a flux below this share of what the range of `u` would drive has all but vanished.
pub(crate) const LEAST_FLUX_SCALE: f64 = 1e-6;
/// Empirical: so has a content below this share of what the range of `u` would store, and a flux below that
/// of what a flow would carry.
pub(crate) const LEAST_CONTENT_SCALE: f64 = 1e-3;

/// The initial values that count as shown at these `times`: none, if all are infinite.
pub(super) fn shown_at_start(problem: &Problem, nodes: &[Place], times: &[f64]) -> Interval {
    let is_steady = !times.is_empty() && times.iter().all(|time| time.is_infinite());
    Interval::around(problem.initial_values(if is_steady { &[] } else { nodes }))
}

/// All the values that `u` takes: those `shown` in the answer, those `seen` between its times,
/// and the initial data between its nodes.
pub(super) fn all_values(problem: &Problem, shown: Interval, seen: Interval) -> Interval {
    let mut values = vec![shown.low, shown.high];
    for (index, layer) in problem.layers.iter().enumerate() {
        values.push(problem.initial_value(index, 0.0));
        values.extend(layer.pieces.iter().map(|piece| layer.initial.at_position(piece.middle())));
    }
    // With constant data the steps may be skipped, and the scale must not depend on whether they are.
    if !problem.is_linear() || !problem.is_autonomous() {
        values.extend([seen.low, seen.high].into_iter().filter(|value| value.is_finite()));
    }
    Interval::around(values)
}

/// The range of `u`, and the largest flux, content and reservoir.
pub(super) fn scales(problem: &Problem, shown: Interval, all: Interval, balances: &[Balance]) -> Sizes {
    let mut range = shown.width().max(FADED_SHARE * all.width());
    // A constant solution has no range, and its errors are rounding of its size.
    if range <= ROUNDING * shown.magnitude() {
        range = shown.magnitude().max(f64::MIN_POSITIVE);
    }

    // Fluxes and contents that have all but vanished are not worth chasing to the last digit.
    let resistance = problem.resistance();
    let capacity = integrate(problem, |_, _| 1.0);
    let flux = max_abs(balances.iter().flat_map(|balance| [balance.flux_left, balance.flux_right]));
    let content = max_abs(balances.iter().map(|balance| balance.content));
    let first = problem.initial_reservoirs();
    let least = problem.reservoirs(|_| LEAST_CONTENT_SCALE * range);
    let reservoirs = balances.iter().map(|balance| balance.reservoirs()).chain([first, least]);
    Sizes {
        value: range,
        reservoir: max_abs(reservoirs.flat_map(|ends| [ends.left, ends.right]).flatten()),
        flux: flux
            .max(LEAST_FLUX_SCALE * range / resistance)
            .max(LEAST_CONTENT_SCALE * range * problem.flow.abs()),
        content: content.max(LEAST_CONTENT_SCALE * range * capacity),
    }
}
