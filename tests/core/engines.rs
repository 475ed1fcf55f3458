//! The short cut gives the scheme's own iterate.

use mlfv_report::solver::{Options, Scheme, SolveError, System};
use mlfv_report::stability::Stability;

use crate::scheme::stepping;
use crate::stack::{Stack, for_seeds, max_difference, range, spread};

/// Allows no literal stepping, so a run succeeds only by the short cut.
fn skipping() -> Options {
    let mut options = Options::default();
    options.max_work = 0.0;
    options
}

#[test]
fn both_engines_agree_and_the_short_cut_is_taken_whenever_the_steps_are_many() {
    for_seeds(400, |rng| {
        let stack = if rng.u8(..5) == 0 { Stack::general(rng).sealed() } else { Stack::general(rng) };
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, rng.usize(1..8))).unwrap();
        let sharp = Stability::of(&system).dt_sharp;
        let scheme = Scheme::ALL[rng.usize(..3)];
        let factor = match scheme {
            Scheme::ForwardEuler => [1.0, 1.0 - 1e-5, 0.999, 0.5, 0.01][rng.usize(..5)],
            _ => 1e3 * spread(rng, 4.0),
        };
        let dt = factor * sharp;
        let times = [0.0, 1.0, 7.5, 199.0, 201.0, 250.25, 1000.0, 20_001.0].map(|steps| steps * dt);
        let [literal, auto] = [stepping(), Options::default()]
            .map(|options| system.solve(scheme, dt, &times, options).unwrap());
        for (literal_now, auto_now) in literal.iter().zip(&auto) {
            let range = range(literal[0].values.iter().chain(&literal_now.values));
            assert!(
                max_difference(&literal_now.values, &auto_now.values) <= 1e-10 * range,
                "{scheme} at {factor}"
            );
        }
        assert_eq!(system.solve(scheme, dt, &times[6..7], skipping()).unwrap()[0], auto[6]);
    });
}

#[test]
fn a_trillion_steps_reach_the_limit_of_small_steps() {
    for_seeds(30, |rng| {
        let stack = Stack::general(rng);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 4)).unwrap();
        let limit = system.solve_exactly_in_time(1.0).unwrap().values;
        for scheme in Scheme::ALL {
            let profiles = system.solve(scheme, 1e-12, &[1.0], skipping()).unwrap();
            assert!(max_difference(&profiles[0].values, &limit) < 1e-11);
        }
        let refusal = system.solve(Scheme::BackwardEuler, 1e-12, &[1.0], stepping()).unwrap_err();
        assert!(matches!(refusal, SolveError::TooMuchWork { .. }));
    });
}

#[test]
fn increments_below_the_rounding_of_a_large_offset_still_add_up() {
    let mut stack = Stack::small(&mut fastrand::Rng::with_seed(3));
    stack.interfaces.iter_mut().for_each(|interface| interface.1 = 1.0);
    let [plain, lifted] = [0.0, 1e6].map(|offset| {
        let problem = stack.scaled_problem([1.0; 3], offset);
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let values = system.solve(Scheme::ForwardEuler, 1e-12, &[1e-6], stepping()).unwrap().remove(0).values;
        values.into_iter().map(|value| value - offset).collect::<Vec<_>>()
    });
    assert!(max_difference(&plain, &lifted) < 2e-8);
}
