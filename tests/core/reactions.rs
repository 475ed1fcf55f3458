//! Ends that change in time and sources in `t` and `u`, against manufactured solutions.

use std::f64::consts::PI;

use mlfv_report::accuracy::{AccuracyError, Request, solve};
use mlfv_report::formula::Formula;
use mlfv_report::problem::{End, Geometry, Interface, Layer, Problem, Series, Signal};
use mlfv_report::solver::{Mesh, Options, Scheme, SolveError, System};

use crate::stack::{assert_close, formula, max_difference, nodes};

/// Two layers whose solution is `(p + q x² + x⁴) g(t)`, with `p` and `q` fitted to the interface.
struct Manufactured {
    problem: Problem,
    solutions: [Formula; 2],
}

#[derive(Clone, Copy, Debug)]
struct Features {
    geometry: Geometry,
    start: f64,
    transfer: f64,
    decay: f64,
    is_nonlinear: bool,
    /// Which of value, flux and transfer the left end takes; the right takes the next.
    ends: usize,
}

impl Features {
    fn all() -> impl Iterator<Item = Self> {
        let shapes = [
            (Geometry::Slab, 0.2),
            (Geometry::Cylinder, 0.0),
            (Geometry::Cylinder, 0.2),
            (Geometry::Sphere, 0.0),
            (Geometry::Sphere, 0.2),
        ];
        let combinations = shapes.into_iter().flat_map(|shape| (0..8).map(move |bits| (shape, bits)));
        combinations.map(|((geometry, start), bits)| Self {
            geometry,
            start,
            transfer: if bits & 1 == 0 { f64::INFINITY } else { 4.0 },
            decay: if bits & 2 == 0 { 0.0 } else { 1.5 },
            is_nonlinear: bits & 4 != 0,
            ends: bits % 3,
        })
    }

    fn build(self) -> Manufactured {
        let (g, rate) = ("(1 + sin(3 * t) / 2)", "1.5 * cos(3 * t)");
        let (power, partition, middle) = (self.geometry as u8 as f64, 0.8, self.start + 0.4);
        let (diffusivities, conductivities) = ([0.5, 0.2], [1.0, 0.7]);
        let slope = |q: f64, x: f64| 2.0 * q * x + 4.0 * x.powi(3);
        let flux = -conductivities[0] * slope(-1.0, middle);
        let q = (-flux / conductivities[1] - 4.0 * middle.powi(3)) / (2.0 * middle);
        let right_value = (1.0 - middle.powi(2) + middle.powi(4) - flux / self.transfer) / partition;
        let coefficients = [(1.0, -1.0), (right_value - q * middle.powi(2) - middle.powi(4), q)];
        let shapes = coefficients.map(|(p, q)| format!("({p} + {q} * x^2 + x^4)"));

        let layer = |i: usize| {
            let (shape, d, k) = (&shapes[i], diffusivities[i], self.decay);
            let laplacian =
                format!("({} + {} * x^2)", 2.0 * coefficients[i].1 * (1.0 + power), 4.0 * (3.0 + power));
            let reaction =
                if self.is_nonlinear { format!(" - u^3 + ({shape} * {g})^3") } else { String::new() };
            let source =
                formula(&format!("{shape} * {rate} + ({k} * {shape} - {d} * {laplacian}) * {g}{reaction}"));
            Layer::new(0.4, d).conductivity(conductivities[i]).decay(k).initial(formula(shape)).source(source)
        };
        let end = |side: usize| {
            let x = self.start + 0.8 * side as f64;
            let value = formula(&shapes[side]).eval(x, 0.0, 0.0);
            let inflow = [-1.0, 1.0][side] * conductivities[side] * slope(coefficients[side].1, x);
            let timed = |amplitude: f64| formula(&format!("{amplitude} * {g}"));
            [
                End::value(timed(value)),
                End::flux(timed(inflow)),
                End::transfer(2.0, timed(value + inflow / 2.0)),
            ][(self.ends + side) % 3]
                .clone()
        };
        let builder = Problem::builder().geometry(self.geometry).start(self.start).layer(layer(0));
        let builder = builder
            .interface(Interface::PERFECT.transfer(self.transfer).partition(partition))
            .layer(layer(1))
            .right(end(1));
        let problem = if self.start > 0.0 { builder.left(end(0)) } else { builder }.build().unwrap();
        Manufactured { problem, solutions: shapes.map(|shape| formula(&format!("{shape} * {g}"))) }
    }
}

impl Manufactured {
    fn truth(&self, mesh: &Mesh, time: f64) -> Vec<f64> {
        nodes(&self.problem, mesh)
            .iter()
            .map(|place| self.solutions[place.layer()].eval(place.x(), time, 0.0))
            .collect()
    }

    fn run(&self, scheme: Scheme, intervals: usize, dt: f64) -> Vec<f64> {
        let system = System::new(&self.problem, &Mesh::uniform(&self.problem, intervals).unwrap()).unwrap();
        system.solve(scheme, dt, &[0.5], Options::default()).unwrap().remove(0).values
    }
}

#[test]
fn every_combination_of_features_keeps_the_orders() {
    for features in Features::all() {
        let case = features.build();
        let [coarse, fine] = [16, 32].map(|n| {
            let truth = case.truth(&Mesh::uniform(&case.problem, n).unwrap(), 0.5);
            max_difference(&case.run(Scheme::CrankNicolson, n, 0.1 / n as f64), &truth)
        });
        assert!((coarse / fine).log2() > 1.9 && fine < 1e-3, "{features:?}: {coarse:e}, {fine:e}");
        for scheme in Scheme::ALL {
            let [a, b, c] = [2e-3, 1e-3, 5e-4].map(|dt| case.run(scheme, 3, dt));
            assert_close(
                (max_difference(&a, &b) / max_difference(&b, &c)).log2(),
                scheme.order().into(),
                0.03,
            );
        }
    }
}

#[test]
fn the_estimate_bounds_the_true_error_closely() {
    // An extrapolated solution is judged by a poorer one, so its estimate has more to spare.
    for (scheme, greatest_excess) in [(Some(Scheme::CrankNicolson), 1.5), (None, 50.0)] {
        for features in Features::all().step_by(7) {
            let case = features.build();
            let mut request = Request::at([0.3, 2.0]);
            request.scheme = scheme;
            let answer = solve(&case.problem, &request).unwrap();
            let truths = [0.0, 0.3, 2.0].map(|time| case.truth(&answer.mesh, time));
            let errors = answer
                .snapshots
                .iter()
                .zip(&truths[1..])
                .map(|(snapshot, truth)| max_difference(&snapshot.computed.nodes, truth));
            let error = errors.fold(0.0, f64::max) / crate::stack::range(truths.iter().flatten());
            assert!(answer.is_estimate && answer.snapshots[0].exact.is_none());
            assert!(
                error <= answer.error && answer.error < greatest_excess * error && answer.error <= 1e-4,
                "{features:?}: {error:e}, {:e}",
                answer.error
            );
        }
    }
}

#[test]
fn content_changes_by_exactly_the_fluxes_and_reactions() {
    // With one rate everywhere, the reactions add up to a multiple of the content and the volume.
    let layer =
        |d: f64| Layer::new(0.5, d).decay(0.4).initial(formula("x")).source(formula("2 * t - 0.3 * u"));
    let stack = Problem::builder().geometry(Geometry::Sphere).start(1.0).layer(layer(1.0));
    let stack = stack.interface(Interface::PERFECT.partition(2.0)).layer(layer(0.1));
    let problem = stack
        .left(End::value(formula("1 + 3 * t")))
        .right(End::transfer(2.0, formula("sin(9 * t)")))
        .build()
        .unwrap();
    let system = System::new(&problem, &Mesh::uniform(&problem, 4).unwrap()).unwrap();
    for (scheme, weight) in Scheme::ALL.into_iter().zip([0.0, 1.0, 0.5]) {
        let times: Vec<f64> = (0..50).map(|step| f64::from(step) * 2e-3).collect();
        let profiles = system.solve(scheme, 2e-3, &times, Options::default()).unwrap();
        let rate = |k: usize| {
            let balance = profiles[k].balance;
            4.0 * PI * (balance.flux_left - 4.0 * balance.flux_right) - 0.7 * balance.content
                + 2.0 * times[k] * 28.0 * PI / 3.0
        };
        for k in 1..times.len() {
            let change = profiles[k].balance.content - profiles[k - 1].balance.content;
            assert!(
                (change - 2e-3 * (weight * rate(k) + (1.0 - weight) * rate(k - 1))).abs() < 1e-11,
                "{scheme}, step {k}"
            );
        }
    }
}

fn heated(flux: impl Into<Signal>, source: &str) -> Problem {
    let stack = Problem::builder().layer(Layer::new(1.0, 0.01).source(formula(source)));
    stack.left(End::flux(flux)).right(End::flux(0.0)).build().unwrap()
}

#[test]
fn the_automatic_step_does_not_pass_over_a_short_pulse() {
    let spike = vec![(0.0, 0.0), (37.0, 0.0), (37.001, 1000.0), (37.002, 0.0), (100.0, 0.0)];
    let box_pulse = vec![(0.0, 0.0), (7.3, 0.0), (7.3, 20.0), (7.31, 20.0), (7.31, 0.0), (20.0, 0.0)];
    for problem in [
        heated(Series::new(spike, false).unwrap(), "0"),
        heated(Series::new(box_pulse, true).unwrap(), "0"),
        heated(formula("if(37 < t < 37.001, 1000, 0)"), "0"),
        heated(formula("exp(-((t - 37) / 1e-3)^2) / (1e-3 * sqrt(pi))"), "0"),
        heated(0.0, "if(abs(t - 37) < 5e-4, 1000, 0) * 2 * x"),
        heated(0.0, "2e-4 * t * exp(-((x - 0.37) / 1e-3)^2) / (1e-3 * sqrt(pi))"),
        heated(0.0, "if(x < 0.3137, 2e-4 * t / 0.3137, 0)"),
    ] {
        assert_close(
            solve(&problem, &Request::at([100.0])).unwrap().snapshots[0].computed.balance.content,
            1.0,
            2e-4,
        );
    }
}

#[test]
fn an_end_that_jumps_later_acts_like_one_that_jumps_at_the_start() {
    let stack = |left: Signal| {
        Problem::builder()
            .layer(Layer::new(1.0, 1.0))
            .left(End::value(left))
            .right(End::flux(0.0))
            .build()
            .unwrap()
    };
    let series = Series::new(vec![(0.0, 0.0), (5.0, 0.0), (5.0, 1.0), (9.0, 1.0)], false).unwrap();
    let reading = |problem: Problem, times: [f64; 2]| {
        let mut request = Request::at(times);
        request.probes = vec![0.1];
        solve(&problem, &request).unwrap().snapshots.remove(1)
    };
    let expected = reading(stack(1.0.into()), [0.0, 0.01]).exact.unwrap();
    for left in [Signal::from(formula("t >= 5")), series.into()] {
        let at_jump = reading(stack(left.clone()), [1.0, 5.0]).computed;
        assert!(
            [(0.0, 0.0), (1.0, f64::INFINITY)].contains(&(at_jump.nodes[0], at_jump.balance.flux_left)),
            "{at_jump:?}"
        );
        let late = reading(stack(left), [5.0, 5.01]).computed;
        assert!((late.probes[0] - expected.probes[0]).abs() < 1e-4);
        assert_close(late.balance.flux_left, expected.balance.flux_left, 1e-3);
    }
}

#[test]
fn a_blow_up_is_reported_with_its_time() {
    // u′ = 1 + u² gives tan t.
    let problem = heated(0.0, "1 + u^2");
    assert_close(
        solve(&problem, &Request::at([1.5])).unwrap().snapshots[0].computed.nodes[0],
        1.5f64.tan(),
        1e-4,
    );
    match solve(&problem, &Request::at([1.0, 3.0])) {
        Err(AccuracyError::Failed(SolveError::BlowUp { time })) => assert_close(time, PI / 2.0, 0.01),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_series_must_be_sorted_and_long_enough() {
    assert!(
        Series::new(vec![(0.0, 1.0), (2.0, 1.0), (1.0, 1.0)], false)
            .unwrap_err()
            .to_string()
            .starts_with("row 3")
    );
    let problem = heated(Series::new(vec![(0.0, 1.0), (2.0, 1.0)], false).unwrap(), "0");
    assert!(solve(&problem, &Request::at([3.0])).unwrap_err().to_string().contains("ends at 2"));
}

#[test]
fn a_source_with_a_jump_or_a_cusp_in_u_is_no_blow_up() {
    // A thermostat holds u at its threshold, and u′ = −2√u reaches zero at t = 1.
    for (source, initial, expected) in
        [("if(u < 0.5, 1, -1)", 0.0, [0.25, 0.5]), ("-2 * sqrt(max(u, 0))", 1.0, [0.5625, 0.0])]
    {
        let stack = Problem::builder().layer(Layer::new(1.0, 1.0).initial(initial).source(formula(source)));
        let problem = stack.left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap();
        let mut request = Request::at([0.25, 2.0]);
        request.tolerance = 1e-3;
        let values: Vec<f64> = solve(&problem, &request)
            .unwrap()
            .snapshots
            .iter()
            .map(|snapshot| snapshot.computed.nodes[0])
            .collect();
        let range = crate::stack::range(expected.iter().chain([&initial]));
        assert!(max_difference(&values, &expected) < request.tolerance * range, "{source}: {values:?}");
    }
}

#[test]
fn a_jump_in_u_counts_towards_the_error_whenever_and_wherever_it_acts() {
    // Each thermostat holds u at 0.5 at the probe, where next to nothing diffuses.
    for (source, times) in [
        ("if(t < 0.1, 1, if(u < 0.5, 1, -1))", vec![0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 2.0]),
        ("if(0.1 < t < 1.9, if(u < 0.5, 1, -1), 0)", vec![2.0]),
        ("if(x < 0.25, if(u < 0.5, 1, -1), 0)", vec![2.0]),
    ] {
        let stack = Problem::builder().layer(Layer::new(1.0, 1e-12).source(formula(source)));
        let problem = stack.left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap();
        let (mesh, mut request) = (Mesh::uniform(&problem, 2).unwrap(), Request::at(times));
        (request.mesh, request.tolerance) = (Some(mesh), 1e-3);
        let answer = solve(&problem, &request).unwrap();
        let missed = (answer.snapshots.last().unwrap().computed.nodes[0] - 0.5).abs() / 0.5;
        assert!(missed <= answer.error, "{source}: off by {missed}, but {} was stated", answer.error);
    }
}

#[test]
fn the_step_chosen_for_forward_euler_allows_for_a_stiff_source() {
    let stack = Problem::builder().layer(Layer::new(1.0, 1.0).source(formula("-1e4 * u")));
    let problem = stack.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
    let mut request = Request::at([0.01]);
    (request.scheme, request.tolerance, request.probes) = (Some(Scheme::ForwardEuler), 1e-2, vec![0.01]);
    let at_one_decay_length = solve(&problem, &request).unwrap().snapshots[0].computed.probes[0];
    assert!((at_one_decay_length - (-1.0_f64).exp()).abs() < 1e-2);
}
