//! Fits: their values, their standard errors and their intervals.

use fastrand::Rng;
use mlfv_report::accuracy::{Request, solve};
use mlfv_report::fit::{Fit, Measured, Parameter, fit};
use mlfv_report::formula::{Formula, Parameters};
use mlfv_report::problem::{End, Interface, Layer, Problem};
use mlfv_report::solver::Options;

use crate::made_up::*;
use crate::stack::{for_seeds, spread};

/// NIST's Statistical Reference Dataset BoxBOD, and its certified values with their standard deviations.
const BOX_BOD: [(f64, f64); 6] =
    [(1.0, 109.0), (2.0, 149.0), (3.0, 149.0), (5.0, 191.0), (7.0, 213.0), (10.0, 224.0)];
const CERTIFIED: [[f64; 2]; 2] = [[2.1380940889e2, 1.2354515176e1], [5.4723748542e-1, 1.0455993237e-1]];

fn well_mixed(layer: Layer) -> Built {
    Ok(Problem::builder().layer(layer).left(End::flux(0.0)).right(End::flux(0.0)).build()?)
}

fn box_bod(is_exact: bool, [b1, b2]: [f64; 2]) -> Fit {
    let build = |values: &Parameters| {
        let layer = Layer::new(1.0, 1.0);
        well_mixed(match is_exact {
            true => layer.decay(values["b2"]).source(values["b1"] * values["b2"]),
            false => layer.source(Formula::parse("b2 * (b1 - u)", values)?),
        })
    };
    let found =
        fitted(build, &[Parameter::new("b1", b1), positive("b2", b2)], Measured::output("content", BOX_BOD));
    assert_eq!((found.is_exact, &found.doubts[..]), (is_exact, &[][..]));
    found
}

#[test]
fn box_bod_has_nists_values_from_both_of_its_starts() {
    for start in [[1.0, 1.0], [100.0, 0.75]] {
        for (estimate, [value, deviation]) in box_bod(true, start).estimates.iter().zip(CERTIFIED) {
            assert!((estimate.value / value - 1.0).abs() < 1e-8, "{estimate:?}");
            assert!((estimate.standard_error.unwrap() / deviation - 1.0).abs() < 1e-7, "{estimate:?}");
        }
    }
}

#[test]
fn by_steps_every_number_is_within_its_stated_error_and_that_far_below_the_standard_error() {
    let exact = box_bod(true, [1.0, 1.0]);
    for (own, exact) in box_bod(false, [1.0, 1.0]).estimates.iter().zip(&exact.estimates) {
        let error = own.error.unwrap();
        assert!(error < 0.02 * own.standard_error.unwrap(), "{own:?}");
        let pairs = [
            (Some(own.value), Some(exact.value)),
            (own.standard_error, exact.standard_error),
            (own.lower, exact.lower),
            (own.upper, exact.upper),
        ];
        for (own, exact) in pairs {
            assert!((own.unwrap() - exact.unwrap()).abs() <= error, "{own:?} for {exact:?}, to {error}");
        }
    }
}

/// With b1 linear, it has a closed form for each b2, and so has the sum of squares.
#[test]
fn at_the_ends_of_a_profile_interval_the_sum_of_squares_has_risen_as_students_t_says() {
    let rss_at = |b2: f64| {
        let shapes = BOX_BOD.map(|(t, y)| (1.0 - (-b2 * t).exp(), y));
        let b1 =
            shapes.iter().map(|(f, y)| f * y).sum::<f64>() / shapes.iter().map(|(f, _)| f * f).sum::<f64>();
        shapes.iter().map(|(f, y)| (y - b1 * f).powi(2)).sum::<f64>()
    };
    let found = box_bod(true, [100.0, 0.75]);
    let student_t: f64 = 2.776445105;
    for end in [found.estimates[1].lower, found.estimates[1].upper] {
        assert!((rss_at(end.unwrap()) / found.rss - 1.0 - student_t.powi(2) / 4.0).abs() < 1e-5);
    }
}

fn barrier(values: &Parameters) -> Built {
    Ok(Problem::builder()
        .layer(Layer::new(2e-4, 1e-10))
        .interface(Interface::PERFECT.partition(values["K"]))
        .layer(Layer::new(5e-5, values["D"]))
        .left(End::value(1e9))
        .right(End::value(0.0))
        .build()?)
}

const BARRIER: [(&str, f64); 2] = [("D", 2e-13), ("K", 0.3)];

fn permeation() -> Vec<(f64, f64)> {
    history(barrier(&named(&BARRIER)), &evenly(16, 9600.0)[1..], |reading| reading.balance.flux_right)
}

/// `COVERAGE=4000` runs more. The bounds are 2.75 standard deviations of a share among that many.
#[test]
fn the_intervals_cover_the_truth_95_times_in_100() {
    let count: u64 = std::env::var("COVERAGE").map_or(250, |count| count.parse().unwrap());
    let truth = permeation();
    let mut covered = [0.0; 2];
    let mut doubted = 0.0;
    for seed in 0..count {
        let data = Measured::output("flux_right", noisy(&truth, 0.4, &mut Rng::with_seed(seed)));
        let found = fitted(barrier, &[positive("D", 1e-12), positive("K", 1.0)], data);
        for ((share, estimate), (_, value)) in covered.iter_mut().zip(&found.estimates).zip(BARRIER) {
            *share +=
                f64::from((estimate.lower.unwrap()..estimate.upper.unwrap()).contains(&value)) / count as f64;
        }
        doubted += f64::from(!found.doubts.is_empty()) / count as f64;
    }
    println!("covered {covered:.4?}, doubted {doubted:.4}");
    let reach = 2.75 * (0.95 * 0.05 / count as f64).sqrt();
    assert!(covered.iter().all(|share| (share - 0.95).abs() < reach), "{covered:?}");
    assert!(doubted < 0.03, "{doubted}");
}

#[test]
fn any_start_within_four_decades_finds_the_same_minimum_with_bounds_or_without() {
    let data = Measured::output("flux_right", noisy(&permeation(), 0.1, &mut Rng::with_seed(0)));
    let near = fitted(barrier, &BARRIER.map(|(name, value)| positive(name, value)), data.clone());
    for_seeds(20, |rng| {
        let parameters = BARRIER.map(|(name, value)| match Parameter::new(name, value * spread(rng, 4.0)) {
            unbounded if rng.bool() => unbounded,
            parameter => parameter.at_least(value / 1e5).at_most(value * 1e5),
        });
        let found = fitted(barrier, &parameters, data.clone());
        for (own, near) in found.estimates.iter().zip(&near.estimates) {
            assert!((own.value - near.value).abs() <= own.error.unwrap() + near.error.unwrap(), "{found:?}");
        }
    });
}

#[test]
fn the_result_has_the_same_bits_on_any_number_of_threads() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| [true, false].map(|is_exact| box_bod(is_exact, [1.0, 1.0])))
    };
    assert_eq!(on(1), on(5));
}

/// Fits data without noise, from each value times its factor, and finds the values again.
fn assert_recovers(build: impl Fn(&Parameters) -> Built + Sync, truth: &[(&str, f64, f64)], last_time: f64) {
    let values: Vec<(&str, f64)> = truth.iter().map(|&(name, value, _)| (name, value)).collect();
    let clean = uptake(build(&named(&values)), &evenly(20, last_time));
    let sigma = 1e-3 * clean.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max);
    let data = Measured::output("content", noisy(&clean, sigma, &mut Rng::with_seed(2)));
    let parameters: Vec<Parameter> =
        truth.iter().map(|&(name, _, start)| Parameter::new(name, start)).collect();
    let found = fitted(build, &parameters, data);
    assert_eq!(found.doubts, []);
    for (estimate, (_, value)) in found.estimates.iter().zip(values) {
        let standard_error = estimate.standard_error.unwrap();
        assert!((estimate.value - value).abs() < 3.0 * standard_error, "{estimate:?}");
        assert!(
            standard_error < 0.2 * value.abs() && estimate.error.unwrap() < 0.03 * standard_error,
            "{estimate:?}"
        );
    }
}

#[test]
fn parameters_may_have_any_magnitude_and_either_sign() {
    assert_recovers(film("1e-9", "D", "c"), &[("D", 1e-22, 1e-19), ("c", 3e25, 1e22)], 1e4);
    assert_recovers(film("1e3", "D", "c"), &[("D", 1e9, 1e6), ("c", -2e-30, 1e-28)], 1e-3);
    assert_recovers(film("1", "10^p", "c"), &[("p", -2.0, 0.0), ("c", 5e6, 0.0)], 100.0);
}

#[test]
fn a_thickness_can_be_fitted_with_or_without_an_exact_solution() {
    assert_recovers(film("L", "D", "1"), &[("L", 1e-3, 1.0), ("D", 1e-9, 1e-8)], 1e3);
    assert_recovers(film("L", "D", "1 - exp(-t / 100)"), &[("L", 1e-3, 1.0), ("D", 1e-9, 1e-8)], 1e3);
}

#[test]
fn the_time_of_a_jump_can_be_fitted() {
    assert_recovers(film("1", "D", "t < off"), &[("D", 1.0, 0.01), ("off", 0.43, 0.2)], 1.0);
}

/// At the start the problem is linear and has an exact solution. Below −1 it cannot be solved.
#[test]
fn a_nonlinear_term_can_be_fitted_from_zero() {
    assert_recovers(film("1", "D * (1 + b * u)", "1"), &[("D", 0.5, 1.0), ("b", -0.8, 0.0)], 1.0);
}

#[test]
fn sets_of_different_kinds_share_a_fit_and_sigma_weights_them() {
    let build = |values: &Parameters| {
        let layer = Layer::new(1.0, values["D"]).source(Formula::parse("-k * u^2", values)?);
        Ok(Problem::builder().layer(layer).left(End::value(1.0)).right(End::flux(0.0)).build()?)
    };
    let truth = named(&[("D", 0.3), ("k", 2.0)]);
    let rng = &mut Rng::with_seed(3);
    let mut request = Request::at([0.2, f64::INFINITY]);
    request.probes = evenly(8, 1.0);
    request.tolerance = 1e-7;
    let mut sets = vec![
        Measured::output("1e6 * content", {
            let scaled = history(build(&truth), &evenly(8, 2.0), |reading| 1e6 * reading.balance.content);
            noisy(&scaled, 1e3, rng)
        })
        .sigma(1e3),
    ];
    for snapshot in solve(&build(&truth).unwrap(), &request).unwrap().snapshots {
        let profile: Vec<(f64, f64)> = request.probes.iter().copied().zip(snapshot.computed.probes).collect();
        sets.push(Measured::profile(snapshot.time, noisy(&profile, 2e-3, rng)).sigma(2e-3));
    }
    let found = fit(build, &[positive("D", 10.0), positive("k", 0.0)], &sets, Options::default()).unwrap();
    assert_eq!(found.doubts, []);
    assert!((10.0..45.0).contains(&found.rss), "22 degrees of freedom give {}", found.rss);
    for estimate in &found.estimates {
        assert!((estimate.value - truth[&estimate.name]).abs() < 3.0 * estimate.standard_error.unwrap());
    }
}

#[test]
fn with_no_parameters_the_model_is_set_against_the_data_in_their_own_order() {
    let points = [(3.0, 1.0), (0.0, 0.5), (3.0, 7.0), (1.0, 2.0)];
    let found =
        fitted(|_| well_mixed(Layer::new(1.0, 1.0).source(2.0)), &[], Measured::output("content", points));
    for (own, expected) in found.residuals[0].iter().zip([-5.0, 0.5, 1.0, 0.0]) {
        assert!((own.residual - expected).abs() <= own.error && own.error < 1e-7, "{own:?}");
    }
}
