//! Features that hide from a mesh or a step, sources that switch, and solutions that only seem to blow up.

use std::f64::consts::PI;

use mlfv_report::accuracy::{AccuracyError, Answer, Request, Warning, solve};
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, SolveError, System};

use crate::stack::{assert_close, formula, max_difference};

/// A sealed layer of unit thickness.
fn sealed(diffusivity: f64, initial: &str, source: &str) -> Problem {
    let layer = Layer::new(1.0, diffusivity).initial(formula(initial)).source(formula(source));
    Problem::builder().layer(layer).left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap()
}

fn request(time: f64, change: impl FnOnce(&mut Request)) -> Request {
    let mut request = Request::at([time]);
    request.probes = vec![0.5];
    change(&mut request);
    request
}

fn content(answer: &Answer) -> f64 {
    answer.snapshots[0].computed.balance.content
}

fn probe(answer: &Answer) -> f64 {
    answer.snapshots[0].computed.probes[0]
}

fn failure(problem: &Problem, request: &Request) -> SolveError {
    match solve(problem, request) {
        Err(AccuracyError::Failed(error)) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_source_that_is_narrow_in_both_x_and_t_is_found_whatever_its_shape() {
    let squared = "(((x - 0.35) / 1e-3)^2 + ((t - 37) / 1e-4)^2)";
    for (shape, integral) in
        [("exp(-R)", PI), ("(1 + R)^-3", PI / 2.0), ("(R < 1)", PI), ("max(1 - R, 0)", PI / 2.0)]
    {
        let problem = sealed(0.01, "1e-7 * x", &shape.replace('R', squared));
        let answer =
            solve(&problem, &request(100.0, |_| {})).unwrap_or_else(|error| panic!("{shape}: {error}"));
        assert_close(content(&answer), 0.5e-7 + 1e-7 * integral, 1e-4);
    }
}

#[test]
fn a_named_scheme_does_not_pass_over_such_a_source() {
    let spark = sealed(0.01, "1e-3 * x", "exp(-((x - 0.35) / 0.01)^2 - ((t - 37) / 0.01)^2)");
    let answer =
        solve(&spark, &request(100.0, |request| request.scheme = Some(Scheme::CrankNicolson))).unwrap();
    assert_close(content(&answer), 5e-4 + 1e-4 * PI, 2e-4);
}

#[test]
fn a_moving_window_far_narrower_than_any_interval_keeps_its_heat() {
    let problem = sealed(1.0, "0", "5e6 * (abs(x - 0.2 - 0.6 * t) < 1e-7)");
    let answer = solve(&problem, &request(1.0, |request| request.tolerance = 1e-3)).unwrap();
    assert_close(content(&answer), 1.0, 1e-6);
}

#[test]
fn a_given_mesh_that_misses_a_source_says_so() {
    let hidden = "exp(-((x - 6e-4) / 1e-4)^2 / 2) / (1e-4 * sqrt(2 * pi)) * (t < 9)";
    for source in [hidden, "5e3 * (abs(x - 0.002 - 1e-4 * t) < 1e-4)"] {
        let problem = sealed(1.0, "x", source);
        assert_close(content(&solve(&problem, &request(3.0, |_| {})).unwrap()), 3.5, 1e-4);
        for dt in [None, Some(0.01)] {
            let blind =
                request(3.0, |request| (request.mesh, request.dt) = (Mesh::uniform(&problem, 100).ok(), dt));
            let Err(AccuracyError::Unmet { best, .. }) = solve(&problem, &blind) else {
                panic!("{source} passed")
            };
            assert!(best.error > 0.5 && best.warnings.contains(&Warning::UnresolvedSource { layer: 0 }));
        }
    }
}

#[test]
fn a_sudden_rise_is_no_blow_up_whatever_is_named() {
    let ignition = sealed(1e-6, "1e-4", "u^2 - u^3");
    let changes: [&dyn Fn(&mut Request); 3] =
        [&|_| {}, &|request| request.mesh = Mesh::uniform(&ignition, 4).ok(), &|request| {
            request.scheme = Some(Scheme::CrankNicolson)
        }];
    for change in changes {
        assert_close(probe(&solve(&ignition, &request(2e4, change)).unwrap()), 1.0, 1e-4);
    }
    let long_steps =
        request(2e4, |request| (request.scheme, request.dt) = (Some(Scheme::ForwardEuler), Some(100.0)));
    assert!(matches!(failure(&ignition, &long_steps), SolveError::Diverged { time } if time > 1e4));
}

#[test]
fn a_tiny_seed_is_not_damped_by_long_steps() {
    // The left end gives u a range of 1 from the start, and is too far away to matter.
    let layer = Layer::new(1.0, 1e-7).initial(1e-12).source(formula("u * (1 - u)"));
    let problem =
        Problem::builder().layer(layer).left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
    let answer = solve(&problem, &request(28.0, |request| request.tolerance = 1e-2)).unwrap();
    assert!((probe(&answer) - 1.0 / (1.0 + 1e12 * (-28.0_f64).exp())).abs() < 1e-2);
}

#[test]
fn only_growth_without_bound_is_called_a_blow_up() {
    let fail = |source: &str| failure(&sealed(1.0, "0", source), &request(2.0, |_| {}));
    assert!(matches!(fail("exp(u)"), SolveError::BlowUp { time } if (time - 1.0).abs() < 1e-3));
    // u stops at 1, with an infinite slope.
    assert!(matches!(fail("1 / (1 - u)"), SolveError::TooAbrupt { time } if (time - 0.5).abs() < 1e-3));

    let pole = sealed(1.0, "300", "exp(-t) / sqrt(x)");
    for dt in [None, Some(0.01)] {
        let error = failure(&pole, &request(1.0, |request| request.dt = dt));
        assert!(matches!(error, SolveError::SourceUndefined { x: 0.0, .. }), "{error}");
    }
}

#[test]
fn forward_euler_allows_for_a_source_that_turns_stiff_later() {
    for (initial, source, expected) in
        [("1", "-1e4 * (t > 1) * u", 0.0), ("0", "1e4 * max(t - 1, 0) * (1 - u^3)", 1.0)]
    {
        let explicit =
            request(1.5, |request| (request.scheme, request.tolerance) = (Some(Scheme::ForwardEuler), 1e-2));
        assert!((probe(&solve(&sealed(1e-3, initial, source), &explicit).unwrap()) - expected).abs() < 1e-6);
    }
}

#[test]
fn a_sink_that_stops_at_zero_leaves_a_core_of_zeros() {
    // The steady states are (1 − 2x)² and (1 − 2x)⁴ up to x = ½.
    for (source, power) in [("-8 * (u > 0)", 2), ("-48 * sqrt(u)", 4)] {
        let layer = Layer::new(1.0, 1.0).initial(1.0).source(formula(source));
        let problem =
            Problem::builder().layer(layer).left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
        let answer = solve(&problem, &request(3.0, |_| {})).unwrap();
        let truth: Vec<f64> =
            answer.mesh.places(&problem).map(|place| (1.0 - 2.0 * place.x()).max(0.0).powi(power)).collect();
        assert!(max_difference(&answer.snapshots[0].computed.nodes, &truth) <= answer.error, "{source}");
        assert!(answer.steps() < 100, "{source}: {} steps", answer.steps());
    }
}

#[test]
fn a_hopeless_run_is_refused_long_before_the_limit_on_work() {
    let stack = Problem::builder().layer(Layer::new(1.0, 1.0));
    let problem = stack.left(End::value(formula("sin(2 * pi * t)"))).right(End::flux(0.0)).build().unwrap();
    let error = failure(&problem, &request(3e8, |_| {}));
    assert!(
        matches!(error, SolveError::Hopeless { dt, work, limit, .. } if dt < 1.0 && work > limit),
        "{error}"
    );
}

#[test]
fn many_output_times_take_no_more_steps_and_are_as_accurate() {
    // u = exp(−x) cos(2t − x), a wave that runs into the layer.
    let wave = formula("exp(-x) * cos(2 * t - x)");
    let stack = Problem::builder().layer(Layer::new(3.0, 1.0).initial(formula("exp(-x) * cos(x)")));
    let stack = stack.left(End::value(formula("cos(2 * t)")));
    let problem = stack.right(End::value(formula("exp(-3) * cos(2 * t - 3)"))).build().unwrap();
    let steps_for = |count: u32| {
        let times: Vec<f64> = (1..=count).map(|index| 20.0 * f64::from(index) / f64::from(count)).collect();
        let answer = solve(&problem, &Request::at(times)).unwrap();
        for snapshot in &answer.snapshots {
            let truth: Vec<f64> =
                answer.mesh.places(&problem).map(|place| wave.eval(place.x(), snapshot.time, 0.0)).collect();
            let error = max_difference(&snapshot.computed.nodes, &truth) / answer.range();
            assert!(
                error <= answer.error,
                "{error:e} at t = {}, but {:e} is stated",
                snapshot.time,
                answer.error
            );
        }
        answer.steps()
    };
    assert!(steps_for(8760) <= 2 * steps_for(1));
}

#[test]
fn the_chosen_schemes_can_be_run_by_hand() {
    let stack = Problem::builder().layer(Layer::new(1.0, 1.0).initial(formula("sin(pi * x)")));
    let problem = stack.left(End::value(0.0)).right(End::value(0.0)).build().unwrap();
    let system = System::new(&problem, &Mesh::uniform(&problem, 2).unwrap()).unwrap();
    for scheme in [Scheme::Esdirk, Scheme::Exponential] {
        // The one unknown decays at the rate 8.
        let middle = system.solve(scheme, 0.1, &[0.3], Options::default()).unwrap()[0].values[1];
        assert_close(middle, scheme.growth(-0.8).powi(3), 1e-10);
        assert_close(middle, (-2.4_f64).exp(), 2e-3);
    }
    let reacting = sealed(1.0, "1", "-u^2");
    let system = System::new(&reacting, &Mesh::uniform(&reacting, 2).unwrap()).unwrap();
    let error =
        |dt: f64| system.solve(Scheme::Esdirk, dt, &[1.0], Options::default()).unwrap()[0].values[1] - 0.5;
    assert_close((error(0.05) / error(0.025)).log2(), 4.0, 0.05);
    assert!(matches!(
        system.solve(Scheme::Exponential, 0.1, &[1.0], Options::default()),
        Err(SolveError::NoExactSolution(_))
    ));
}

#[test]
fn a_flame_that_runs_out_of_work_is_blamed_on_its_jump() {
    let layer = Layer::new(10.0, 1.0).initial(formula("x < 1")).source(formula("10 * (u > 0.2) * (1 - u)"));
    let problem = Problem::builder().layer(layer).left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap();
    let error = solve(&problem, &request(1.0, |request| request.options.max_work = 1e8)).unwrap_err();
    assert!(error.to_string().contains("smooth the jump"), "{error}");
}
