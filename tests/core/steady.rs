//! Steady states, as an answer and as a start.

use mlfv_report::accuracy::{AccuracyError, Request, from_steady, solve};
use mlfv_report::problem::{End, Layer, Problem, ProblemBuilder, Reservoir};
use mlfv_report::solver::{Scheme, SolveError};

use crate::stack::{formula, max_difference};

fn slab(layer: Layer, left: End, right: End) -> ProblemBuilder {
    Problem::builder().layer(layer).left(left).right(right)
}

fn conducting(conductivity: &str) -> Layer {
    Layer::varying(1.0, formula(conductivity), 1.0)
}

fn settles_to(problem: ProblemBuilder, exact: impl Fn(f64) -> f64) {
    let problem = problem.build().unwrap();
    for scheme in [None, Some(Scheme::BackwardEuler)] {
        let mut request = Request::at([f64::INFINITY]);
        request.scheme = scheme;
        let answer = solve(&problem, &request).unwrap();
        let expected: Vec<f64> = answer.mesh.places(&problem).map(|place| exact(place.x())).collect();
        let error = max_difference(&answer.snapshots[0].computed.nodes, &expected);
        assert!(error <= 1e-4 * answer.range(), "{scheme:?}: {error}");
    }
}

#[test]
fn steady_states_match_closed_forms() {
    let [hot, cold] = [|| End::value(1.0), || End::value(0.0)];
    settles_to(slab(conducting("1 + 9 * x"), hot(), cold()), |x| 1.0 - (1.0 + 9.0 * x).log10());
    settles_to(slab(conducting("exp(3 * u)"), hot(), cold()), |x| (x + (1.0 - x) * 3f64.exp()).ln() / 3.0);
    settles_to(slab(conducting("1"), hot(), cold()).flow(20.0), |x| {
        (20.0 * (x - 1.0)).exp_m1() / (-20f64).exp_m1()
    });
    // Radiation carries off the unit flux at u = 2.
    settles_to(slab(conducting("1"), End::flux(1.0), End::flux(formula("-u^4 / 16"))), |x| 3.0 - x);
}

#[test]
fn a_peak_in_the_capacity_does_not_keep_a_state_from_resting() {
    let peaked = Layer::varying(0.6, 1.0, formula("1 + 5 * exp(-((u - 0.5) / 0.1)^2)"));
    let heated = Layer::varying(0.6, 3.0, 2.0).initial(1.0).generation(1.0);
    let problem = slab(heated, End::flux(0.0), End::value(0.0)).layer(peaked);
    settles_to(problem, |x| if x < 0.6 { 0.42 - x * x / 6.0 } else { 0.6 * (1.2 - x) });
}

#[test]
fn a_start_that_has_drained_away_is_zero() {
    let layer = Layer::varying(1.0, formula("1 + u"), formula("1 + u^2")).initial(0.7);
    let problem = slab(layer, End::flux(0.0), End::value(0.0)).build().unwrap();
    let answer = solve(&from_steady(&problem, 1e-4).unwrap(), &Request::at([1.0])).unwrap();
    assert!(answer.snapshots[0].computed.nodes.iter().all(|&u| u == 0.0));
}

#[test]
fn of_bratus_two_states_the_start_leads_to_the_stable_one() {
    // The lesser root of θ = √6 cosh(θ / 4).
    let theta = (0..200).fold(0.0, |theta: f64, _| 6f64.sqrt() * (theta / 4.0).cosh());
    let layer = conducting("1").generation(formula("3 * exp(u)"));
    let exact = |x: f64| -2.0 * (((x - 0.5) * theta / 2.0).cosh() / (theta / 4.0).cosh()).ln();
    settles_to(slab(layer, End::value(0.0), End::value(0.0)), exact);
}

#[test]
fn a_closed_system_settles_to_the_state_that_keeps_its_content() {
    let layer = Layer::varying(1.0, formula("1 + u"), formula("1 + u")).initial(formula("2 * x"));
    let bath = End::reservoir(Reservoir::new(1.0).initial(1.0 / 3.0));
    let problem = slab(layer, End::flux(0.0), bath).build().unwrap();
    let answer = solve(&problem, &Request::at([f64::INFINITY])).unwrap();
    // The layer holds u + u² / 2, which is 5/3 at first, and the bath holds u.
    let level = 8f64.sqrt() - 2.0;
    assert!(answer.snapshots[0].computed.nodes.iter().all(|u| (u - level).abs() < 1e-9));
}

#[test]
fn a_problem_with_no_steady_state_says_so() {
    let runaway = conducting("1").generation(formula("4 * exp(u)"));
    for problem in [
        slab(conducting("1"), End::flux(1.0), End::flux(0.0)),
        slab(runaway, End::value(0.0), End::value(0.0)),
    ] {
        let outcome = solve(&problem.build().unwrap(), &Request::at([f64::INFINITY]));
        assert!(matches!(outcome, Err(AccuracyError::Failed(SolveError::NoSteadyState))), "{outcome:?}");
    }
}

#[test]
fn a_steady_start_stays_put_until_the_data_change() {
    let problem = slab(conducting("1 + u"), End::value(formula("2 - 2 * (t > 1)")), End::value(0.0));
    let problem = from_steady(&problem.build().unwrap(), 1e-6).unwrap();
    let mut request = Request::at([0.0, 0.9, 1.1]);
    request.tolerance = 1e-6;
    request.probes = vec![0.625];
    let answer = solve(&problem, &request).unwrap();
    // Kirchhoff's potential, u + u² / 2, falls evenly from 4.
    for reading in answer.snapshots[..2].iter().map(|snapshot| &snapshot.computed) {
        assert!((reading.probes[0] - 1.0).abs() < 2e-6 && (reading.balance.flux_left - 4.0).abs() < 1e-3);
    }
    assert!(answer.snapshots[2].computed.probes[0] < 0.9);
}

#[test]
fn a_steady_start_has_no_transient_of_the_meshs_own() {
    let problem = slab(Layer::new(1.0, 1.0), End::transfer(1.0, 3.0), End::transfer(1.0, 0.0));
    let problem = from_steady(&problem.build().unwrap(), 1e-4).unwrap();
    for snapshot in solve(&problem, &Request::at([1e-4, 1.0])).unwrap().snapshots {
        assert!((snapshot.computed.balance.flux_right - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_fluxes_at_time_zero_are_those_of_the_initial_data() {
    let layer = Layer::new(1.0, 1.0).initial(formula("x^2 + x"));
    let problem = slab(layer, End::transfer(10.0, 1.0), End::value(2.0)).build().unwrap();
    let balance = solve(&problem, &Request::at([0.0, 1.0])).unwrap().snapshots[0].computed.balance;
    assert!(max_difference(&[balance.flux_left, balance.flux_right], &[10.0, -3.0]) < 1e-8);
}
