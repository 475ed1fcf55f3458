//! The rules by which the search refines: arithmetic on errors, with no runs.

use crate::accuracy::misfit::TimeAndSpace;

/// Empirical: the misfit at which the search stops.
pub(super) const GOAL: f64 = 0.9;
/// Empirical: a tolerance is approached from one within these bounds, so that a hopeless one is found out cheaply.
const PLANNING_TOLERANCES: (f64, f64) = (1e-5, 1e-2);
/// Empirical: `n` steps for each doubling of time leave about this over `n` to the scheme's order.
const TIME_ERROR_CONSTANT: f64 = 0.1;
/// Empirical: the bounds on the first trial's steps for each doubling.
const FIRST_STEPS: (f64, f64) = (8.0, 256.0);

/// Empirical: the misfits to aim at in time and in space. Steps are cheaper than nodes, so they get less.
const TIME_BUDGET: f64 = 0.25;
const SPACE_BUDGET: f64 = 0.6;
/// Empirical: the shares of what a given mesh, or a given step, leaves that the other may use.
const TIME_SHARE_OF_REST: f64 = 0.5;
const SPACE_SHARE_OF_REST: f64 = 0.7;
/// Empirical: the least misfit in time worth aiming at.
const LEAST_TIME_BUDGET: f64 = 0.02;
/// Empirical: the least misfit in space worth aiming at, as a share of a given step's.
const LEAST_SPACE_SHARE: f64 = 0.05;
/// Empirical: a refinement aims this much beyond its budget, so that one round is enough.
const OVERSHOOT: f64 = 1.2;
/// Empirical: the least refinements worth a new run.
const LEAST_TIME_FACTOR: f64 = 1.4;
const LEAST_SPACE_FACTOR: f64 = 1.25;

/// The tolerance that the first mesh and steps are planned for.
pub(super) fn planning_tolerance(tolerance: f64) -> f64 {
    let (tightest, loosest) = PLANNING_TOLERANCES;
    tolerance.clamp(tightest, loosest)
}

pub(super) fn first_steps_per_doubling(tolerance: f64, order: u8) -> f64 {
    let (fewest, most) = FIRST_STEPS;
    libm::pow(TIME_ERROR_CONSTANT / planning_tolerance(tolerance), f64::from(order).recip())
        .clamp(fewest, most)
}

/// The factors by which to multiply the steps and the intervals; `None` for one that stays as it is.
/// `order` is that of the scheme in time.
pub(super) fn refinement(
    misfit: TimeAndSpace<f64>,
    is_free: TimeAndSpace<bool>,
    order: u8,
) -> TimeAndSpace<Option<f64>> {
    let budget = budgets(misfit, is_free);
    let mut factors = TimeAndSpace { time: None, space: None };
    if is_free.time && misfit.time > budget.time {
        let factor = libm::pow(OVERSHOOT * misfit.time / budget.time, f64::from(order).recip());
        factors.time = Some(factor.max(LEAST_TIME_FACTOR));
    }
    // A large time error hides the error in space, so it is dealt with first.
    let is_space_visible = !is_free.time || misfit.space > misfit.time / 2.0;
    if is_free.space && misfit.space > budget.space && is_space_visible {
        let factor = (OVERSHOOT * misfit.space / budget.space).sqrt();
        factors.space = Some(factor.max(LEAST_SPACE_FACTOR));
    }
    factors
}

/// Whichever of the two is given keeps its error, and the other gets most of what is left.
fn budgets(misfit: TimeAndSpace<f64>, is_free: TimeAndSpace<bool>) -> TimeAndSpace<f64> {
    let mut budget = TimeAndSpace { time: TIME_BUDGET, space: SPACE_BUDGET };
    if !is_free.space {
        budget.time = ((1.0 - misfit.space) * TIME_SHARE_OF_REST).clamp(LEAST_TIME_BUDGET, TIME_BUDGET);
    }
    if !is_free.time {
        let rest = (1.0 - misfit.time) * SPACE_SHARE_OF_REST;
        budget.space = rest.min(SPACE_BUDGET).max(LEAST_SPACE_SHARE * misfit.time);
    }
    budget
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH_FREE: TimeAndSpace<bool> = TimeAndSpace { time: true, space: true };

    #[test]
    fn one_refinement_brings_errors_of_the_expected_order_within_the_goal() {
        for order in [1, 2] {
            for (time, space) in [(0.1, 30.0), (40.0, 90.0), (0.3, 0.7), (1e4, 1e4)] {
                let factors = refinement(TimeAndSpace { time, space }, BOTH_FREE, order);
                let in_time = time / factors.time.unwrap_or(1.0).powi(order.into());
                let in_space = space / factors.space.unwrap_or(1.0).powi(2);
                assert!(in_time + in_space <= GOAL, "{time} and {space} became {in_time} and {in_space}");
                assert!(in_time + in_space >= GOAL / 2.0, "{time} and {space} were refined too far");
            }
        }
    }

    #[test]
    fn a_large_time_error_is_dealt_with_first() {
        let factors = refinement(TimeAndSpace { time: 100.0, space: 5.0 }, BOTH_FREE, 2);
        assert!(factors.time.is_some() && factors.space.is_none());
    }

    #[test]
    fn what_is_given_stays_and_the_other_makes_up_for_it() {
        let given_step = TimeAndSpace { time: false, space: true };
        let factors = refinement(TimeAndSpace { time: 0.8, space: 0.5 }, given_step, 2);
        assert_eq!(factors.time, None);
        assert!(0.8 + 0.5 / factors.space.unwrap().powi(2) < 1.0);

        let given_mesh = TimeAndSpace { time: true, space: false };
        let factors = refinement(TimeAndSpace { time: 0.2, space: 0.9 }, given_mesh, 2);
        assert_eq!(factors.space, None);
        assert!(0.9 + 0.2 / factors.time.unwrap().powi(2) < 1.0);
    }

    #[test]
    fn nothing_is_refined_beside_a_given_error_that_dwarfs_it() {
        let given_step = TimeAndSpace { time: false, space: true };
        let factors = refinement(TimeAndSpace { time: 100.0, space: 2.0 }, given_step, 2);
        assert_eq!(factors, TimeAndSpace { time: None, space: None });
    }
}
