//! A fit says when its numbers cannot be trusted, and when it has none.

use fastrand::Rng;
use mlfv_report::fit::{Direction, Doubt, FitError, Measured, Parameter, fit};
use mlfv_report::formula::Parameters;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::Options;

use crate::made_up::*;

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

#[test]
fn two_parameters_that_appear_only_together_are_named_and_a_third_keeps_its_error() {
    let parameters = [Parameter::new("a", 3.0), Parameter::new("b", 0.01), Parameter::new("c", 2.0)];
    let alone =
        fitted(film("1", "a", "c"), &[parameters[0].clone(), parameters[2].clone()], plain_uptake(40, 0.01));
    for (diffusivity, surface) in [("a * b", "c"), ("a + b^2", "c"), ("a / b^2", "c * (1 - exp(-1e4 * t))")] {
        let found = fitted(film("1", diffusivity, surface), &parameters, plain_uptake(40, 0.01));
        assert_eq!(found.doubts, [Doubt::Entangled(names(&["a", "b"]))], "{diffusivity}");
        assert!(
            found.estimates[..2].iter().all(|own| own.standard_error.or(own.lower).or(own.upper).is_none())
        );
        let ratio = found.estimates[2].standard_error.unwrap() / alone.estimates[1].standard_error.unwrap();
        assert!((ratio - 1.0).abs() < 0.03, "{ratio}");
    }
}

#[test]
fn a_parameter_without_influence_is_named_and_stays_at_its_start() {
    let found =
        fitted(film("1", "D", "1"), &[positive("D", 2.0), positive("idle", 7.0)], plain_uptake(20, 0.01));
    assert_eq!(found.doubts, [Doubt::NoInfluence("idle".to_owned())]);
    assert_eq!((found.estimates[1].value, found.estimates[1].standard_error), (7.0, None));
}

#[test]
fn an_estimate_on_a_bound_is_named_and_its_interval_is_open_there() {
    let found = fitted(film("1", "D", "1"), &[positive("D", 0.1).at_most(0.995)], plain_uptake(20, 0.001));
    assert!(found.doubts.contains(&Doubt::OnBound("D".to_owned(), Direction::Up)), "{found:?}");
    let estimate = &found.estimates[0];
    assert!(estimate.value == 0.995 && estimate.upper.is_none() && estimate.lower.is_some());
}

#[test]
fn a_parameter_that_the_data_bound_on_one_side_only_has_an_open_interval() {
    let build = |values: &Parameters| {
        let left = End::transfer(values["H"], 1.0);
        Ok(Problem::builder().layer(Layer::new(1.0, 1.0)).left(left).right(End::flux(0.0)).build()?)
    };
    let truth = uptake(build(&named(&[("H", 500.0)])), &evenly(20, 1.0));
    for seed in 0..8 {
        let data = Measured::output("content", noisy(&truth, 0.02, &mut Rng::with_seed(seed)));
        let found = fitted(build, &[Parameter::new("H", 1.0)], data);
        let estimate = &found.estimates[0];
        assert!(estimate.lower.is_some_and(|lower| (20.0..1e3).contains(&lower)), "{found:?}");
        let is_named = found.doubts.contains(&Doubt::OpenInterval("H".to_owned(), vec![Direction::Up]));
        assert_eq!(estimate.upper.is_none(), is_named, "{found:?}");
    }
}

#[test]
fn a_second_minimum_is_named_and_the_one_nearer_the_start_is_kept() {
    for start in [2.5, 3.5] {
        let parameters = [Parameter::new("a", start).at_least(0.1).at_most(10.0)];
        let found = fitted(film("1", "(a - 3)^2", "1"), &parameters, plain_uptake(20, 0.01));
        let own = found.estimates[0].value;
        let [Doubt::SecondMinimum { values, ratio, .. }] = &found.doubts[..] else { panic!("{found:?}") };
        assert!(
            (own - 3.0) * (start - 3.0) > 0.0 && (own + values[0].1 - 6.0).abs() < 1e-3 && *ratio < 1.001
        );
    }
}

#[test]
fn too_few_points_leave_the_errors_doubtful_or_empty() {
    for count in 1..=5 {
        let found =
            fitted(film("1", "D", "c"), &[positive("D", 2.0), positive("c", 2.0)], plain_uptake(count, 1e-3));
        assert_eq!(matches!(found.doubts[..], [Doubt::TooFewPoints { .. }, ..]), count < 5, "{found:?}");
        assert_eq!(found.estimates[0].standard_error.is_some(), count > 2);
    }
}

#[test]
fn a_wrong_model_leaves_correlated_residuals() {
    let found = fitted(film("1", "D", "0.95"), &[positive("D", 2.0)], plain_uptake(40, 0.002));
    assert!(
        matches!(found.doubts[..], [Doubt::CorrelatedResiduals { inflation, .. }] if inflation > 3.0),
        "{found:?}"
    );
}

#[test]
fn sets_that_scatter_differently_need_their_sigmas() {
    let doubts = |sigma: f64| {
        let sets = [plain_uptake(20, 0.001), plain_uptake(20, 0.02).sigma(sigma)];
        fit(film("1", "D", "1"), &[positive("D", 2.0)], &sets, Options::default()).unwrap().doubts
    };
    assert!(matches!(doubts(1.0)[..], [Doubt::UnevenWeights { .. }]));
    assert_eq!(doubts(20.0), []);
}

#[test]
fn data_without_noise_are_fitted_and_the_solvers_error_is_then_named() {
    for surface in ["1", "1 - exp(-9 * t)"] {
        let build = film("1", "D", surface);
        let data = Measured::output("content", uptake(build(&named(&[("D", 0.7)])), &evenly(10, 1.0)));
        let found = fitted(build, &[positive("D", 70.0)], data);
        assert!((found.estimates[0].value - 0.7).abs() < 1e-7, "{found:?}");
        assert!(found.doubts.iter().any(|doubt| matches!(doubt, Doubt::Inaccurate(_))), "{found:?}");
    }
}

#[test]
fn the_search_finds_its_way_from_a_start_that_cannot_be_solved() {
    let found = fitted(film("1", "D - 0.5", "1"), &[positive("D", 0.01)], plain_uptake(20, 0.001));
    assert!((found.estimates[0].value - 1.5).abs() < 0.01, "{found:?}");
}

#[test]
fn a_search_that_cannot_end_says_why() {
    let walled = |values: &Parameters| {
        if values["D"] > 0.8 { Err("too quick".into()) } else { film("1", "D", "1")(values) }
    };
    let outcome = try_fit(walled, &[positive("D", 0.1)], plain_uptake(20, 0.001));
    let Err(FitError::NotConverged { reason, values, .. }) = outcome else { panic!("{outcome:?}") };
    assert!(reason.ends_with("too quick") && (values[0] - 0.8).abs() < 1e-3, "{reason}");

    let nowhere =
        try_fit(film("1", "-D", "1"), &[positive("D", 0.1).at_least(1e-9)], plain_uptake(20, 0.001));
    assert!(matches!(nowhere, Err(FitError::Unsolvable(_))), "{nowhere:?}");

    let mut options = Options::default();
    options.max_work = 1e6;
    let hurried = fit(film("1", "D", "1"), &[positive("D", 0.1)], &[plain_uptake(20, 0.001)], options);
    assert!(matches!(hurried, Err(FitError::TooMuchWork { .. })), "{hurried:?}");
}

#[test]
fn nonsense_is_refused() {
    let one = || vec![positive("D", 1.0)];
    let sound = || Measured::output("content", [(1.0, 1.0)]);
    for (parameters, data, words) in [
        (vec![positive("D", -1.0)], sound(), "below its bound"),
        (vec![positive("D", 0.0).at_most(0.0)], sound(), "less than its upper"),
        (vec![positive("D", f64::NAN)], sound(), "finite"),
        ([one(), one()].concat(), sound(), "two parameters"),
        (one(), sound().sigma(0.0), "positive sigma"),
        (one(), sound().sigmas([1.0, 1.0]), "each point"),
        (one(), Measured::output("content", []), "no points"),
        (one(), Measured::output("content", [(-1.0, 1.0)]), "before 0"),
        (one(), Measured::output("contents", [(1.0, 1.0)]), "contents"),
        (one(), Measured::output("flux_left", [(0.0, 1.0)]), "not a finite number at t = 0"),
        (one(), Measured::profile(1.0, [(2.0, 1.0)]), "the point at"),
    ] {
        let message = try_fit(film("1", "D", "1"), &parameters, data).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
