//! A misfit is an error over what is allowed, so that 1 just meets the tolerance.

use super::observable::Sizes;

/// Empirical: how many times the tolerance the fluxes and the content are allowed.
pub(crate) const FLUX_ALLOWANCE: f64 = 10.0;
pub(crate) const CONTENT_ALLOWANCE: f64 = 4.0;
/// Empirical: the tightest tolerance that they are held to.
const TIGHTEST_FOR_BALANCE: f64 = 1e-7;
/// Derived: the most that their misfit counts for, which at most triples the mesh in one round.
const GREATEST_BALANCE_MISFIT: f64 = 9.0;

/// One value for the discretisation in time, and one for that in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimeAndSpace<T> {
    pub time: T,
    pub space: T,
}

/// The misfit of the values, or that of the balance if it is minded and worse.
pub(super) fn misfit(errors: Sizes, tolerance: f64, minds_balance: bool) -> f64 {
    let of_values = errors.value / tolerance;
    if !minds_balance {
        return of_values.max(0.0);
    }
    let balance_error =
        (errors.flux / FLUX_ALLOWANCE).max(errors.content / CONTENT_ALLOWANCE).max(errors.reservoir);
    let of_balance = balance_error / tolerance.max(TIGHTEST_FOR_BALANCE);
    of_values.max(of_balance.min(GREATEST_BALANCE_MISFIT))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_balance_counts_only_when_minded_and_only_so_far() {
        let errors = Sizes { value: 0.5, flux: 20.0, ..Sizes::default() };
        assert_eq!(misfit(errors, 1.0, false), 0.5);
        assert_eq!(misfit(errors, 1.0, true), 2.0);
        assert_eq!(misfit(Sizes { flux: 1e9, ..errors }, 1.0, true), GREATEST_BALANCE_MISFIT);
    }
}
