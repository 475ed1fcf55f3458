//! The rules by which the search refines: arithmetic on errors, with no runs.

use crate::accuracy::misfit::TimeAndSpace;

/// The tolerance for which the fineness is 1.
const USUAL_TOLERANCE: f64 = 1e-4;
/// Empirical: at that tolerance, the sag between nodes to aim at, as a fraction of the range.
/// It is about what extrapolation needs, and cannot be seen in a figure.
const USUAL_SAG: f64 = 2e-3;
/// Empirical: the least fineness, below which a mesh would be too coarse to extrapolate on.
const LEAST_FINENESS: f64 = 0.7;
/// Empirical: the share of the tolerance that the defect of the cubics may take.
pub(super) const DEFECT_SHARE: f64 = 0.12;
/// Empirical: a mesh that somewhere sags by this many times the aim has the wrong shape.
pub(super) const WRONG_SHAPE: f64 = 4.0;
/// Empirical: so has one whose defect at a kink is this share of the tolerance.
pub(super) const RAW_KINK: f64 = 0.5;

/// Empirical: a step's tolerance at first, over the answer's.
const FIRST_STEP_TOLERANCE: f64 = 0.3;
/// Empirical: the loosest that it may be, and the tightest.
const LOOSEST_STEP_TOLERANCE: f64 = 1e-3;
const TIGHTEST_STEP_TOLERANCE: f64 = 1e-15;

/// Empirical: the misfits to aim at.
const AIM: TimeAndSpace<f64> = TimeAndSpace { time: 0.35, space: 0.3 };
/// Empirical: a rehearsal that is this close needs no other, since its last refinement is a small one.
pub(super) const REHEARSAL_GOAL: f64 = 10.0;
/// Empirical: a last rehearsal covers this share of the run, if that is so many times more than the one before.
pub(super) const LONG_REHEARSAL: f64 = 1.0 / 24.0;
pub(super) const LEAST_LENGTHENING: f64 = 4.0;
/// Empirical: the range at a few output times may well be this many times smaller than in a rehearsal.
pub(super) const REHEARSAL_MARGIN: f64 = 4.0;
/// Empirical: the most that one pass refines by: an error that large says little of what is needed.
const GREATEST_SPACE_FACTOR: f64 = 6.0;
const GREATEST_TIGHTENING: f64 = 300.0;
const GREATEST_LOOSENING: f64 = 3.0;
/// Empirical: a run's error goes with its step tolerance to about one over this power.
const TIGHTENING_POWER: f64 = 0.92;
/// Empirical: the least refinement worth a new pass.
const LEAST_SPACE_FACTOR: f64 = 1.2;
/// Derived: the order of an extrapolated error, and of one that extrapolation cannot remove.
pub(super) const SMOOTH_ORDER: f64 = 4.0;
const ROUGH_ORDER: f64 = 2.0;

/// How many times finer than usual a mesh should be for a tolerance.
pub(super) fn fineness(tolerance: f64) -> f64 {
    (USUAL_TOLERANCE / tolerance).sqrt().sqrt().max(LEAST_FINENESS)
}

/// The sag between nodes to aim at, as a fraction of the range.
pub(super) fn sag_target(fineness: f64) -> f64 {
    USUAL_SAG / (fineness * fineness)
}

/// The step tolerance to start with.
pub(super) fn first_step_tolerance(tolerance: f64) -> f64 {
    step_tolerance(FIRST_STEP_TOLERANCE * tolerance, AIM.time)
}

/// The next step tolerance, tighter or looser.
pub(super) fn step_tolerance(current: f64, misfit: f64) -> f64 {
    let tightening =
        libm::pow(misfit / AIM.time, TIGHTENING_POWER).clamp(GREATEST_LOOSENING.recip(), GREATEST_TIGHTENING);
    (current / tightening).clamp(TIGHTEST_STEP_TOLERANCE, LOOSEST_STEP_TOLERANCE)
}

/// The misfit in time as it counts after the mesh has been divided by `factor`. If that mesh will still
/// miss the tolerance, the steps need only be good enough to show by how much.
pub(super) fn misfit_to_mend_in_time(misfit: TimeAndSpace<f64>, factor: f64) -> f64 {
    let next_in_space = misfit.space / libm::pow(factor, SMOOTH_ORDER);
    if next_in_space > 1.0 { misfit.time / next_in_space * AIM.time } else { misfit.time }
}

/// By how much to divide every interval, for an error of this order.
pub(super) fn space_factor(misfit: TimeAndSpace<f64>, order: f64) -> f64 {
    // The steps' own error differs a little from mesh to mesh, and that looks like an error in space.
    if misfit.space <= AIM.space.max(misfit.time / 10.0) {
        return 1.0;
    }
    libm::pow(misfit.space / AIM.space, order.recip()).clamp(LEAST_SPACE_FACTOR, GREATEST_SPACE_FACTOR)
}

/// The order that a refinement by `factor` showed, as the misfit went from `before` to `after`.
pub(super) fn observed_order(factor: f64, before: f64, after: f64) -> f64 {
    let order = libm::log(before / after) / libm::log(factor);
    if order.is_nan() { SMOOTH_ORDER } else { order.clamp(ROUGH_ORDER, SMOOTH_ORDER) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_refinement_brings_an_error_of_the_expected_order_to_its_aim() {
        for (space, order) in [(3.0, SMOOTH_ORDER), (100.0, SMOOTH_ORDER), (5.0, ROUGH_ORDER)] {
            let factor = space_factor(TimeAndSpace { time: 0.1, space }, order);
            let after = space / libm::pow(factor, order);
            assert!((after - AIM.space).abs() < 1e-12);
            assert!((observed_order(factor, space, after) - order).abs() < 1e-12);
        }
    }

    #[test]
    fn what_is_good_enough_or_drowned_by_the_steps_is_left_alone() {
        assert_eq!(space_factor(TimeAndSpace { time: 3.0, space: 0.2 }, SMOOTH_ORDER), 1.0);
        assert_eq!(space_factor(TimeAndSpace { time: 100.0, space: 2.0 }, SMOOTH_ORDER), 1.0);
        assert_eq!(step_tolerance(1e-5, AIM.time), 1e-5);
    }

    #[test]
    fn the_step_tolerance_moves_both_ways_within_bounds() {
        assert_eq!(step_tolerance(1e-5, 0.0), 1e-5 * GREATEST_LOOSENING);
        assert_eq!(step_tolerance(1e-5, 1e9), 1e-5 / GREATEST_TIGHTENING);
        assert_eq!(step_tolerance(1e-3, 0.0), LOOSEST_STEP_TOLERANCE);
    }
}
