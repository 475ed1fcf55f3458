//! Properties in `u` at their hardest: latent heat, a conductivity that vanishes, and one that turns negative.

use mlfv_report::accuracy::{Answer, Request, Warning, solve};
use mlfv_report::problem::{End, Layer, Problem};

use crate::stack::formula;

fn slab(layer: Layer, left: End) -> Problem {
    Problem::builder().layer(layer).left(left).right(End::flux(0.0)).build().unwrap()
}

/// Each node's position and error, as a fraction of the range.
fn errors(problem: &Problem, answer: &Answer, exact: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let nodes = answer.mesh.places(problem).zip(&answer.snapshots[0].computed.nodes);
    nodes.map(|(place, u)| (place.x(), (u - exact(place.x())).abs() / answer.range())).collect()
}

#[test]
fn a_latent_heat_of_any_width_gives_neumanns_solution() {
    // The root of Neumann's equation for a latent heat of 2, between −1 and 0.5.
    const FRONT: f64 = 0.383_409_862_671_225;
    let exact = |x: f64| match x / 2.0 {
        z if z < FRONT => libm::erf(z) / libm::erf(FRONT) - 1.0,
        z => 0.5 - 0.5 * libm::erfc(z) / libm::erfc(FRONT),
    };
    for capacity in ["1 + 2e8 * (abs(u) < 5e-9)", "1 + 2 * exp(-(u / 1e-3)^2) / (1e-3 * sqrt(pi))"] {
        let problem = slab(Layer::varying(12.0, 1.0, formula(capacity)).initial(0.5), End::value(-1.0));
        let mut request = Request::at([1.0]);
        request.tolerance = 3e-3;
        let answer = solve(&problem, &request).unwrap();
        assert!(errors(&problem, &answer, exact).iter().all(|&(_, error)| error <= 3e-3), "{capacity}");
    }
}

#[test]
fn crowded_times_of_a_freezing_slab_keep_within_its_values() {
    let layer = Layer::varying(1.0, 1.0, formula("1 + 2000 * (abs(u) < 0.0005)")).initial(0.5);
    let mut request = Request::at((100..200).map(|step| f64::from(step) * 1e-3).collect::<Vec<_>>());
    request.tolerance = 0.1;
    let answer = solve(&slab(layer, End::value(-1.0)), &request).unwrap();
    let mut values = answer.snapshots.iter().flat_map(|snapshot| &snapshot.computed.nodes);
    assert!(answer.steps() >= 100 && values.all(|u| (-1.0..=0.5).contains(u)));
}

#[test]
fn barenblatts_solution_is_met_everywhere_but_within_a_front_that_is_named() {
    for power in [1.0, 2.0, 4.0] {
        let rate = 1.0 / (power + 2.0);
        let spread = power * rate / 2.0;
        let exact =
            |x: f64| 2f64.powf(-rate) * (1.0 - spread * x * x / 4f64.powf(rate)).max(0.0).powf(1.0 / power);
        let layer = Layer::varying(6.0, formula(&format!("u^{power}")), 1.0)
            .initial(formula(&format!("max(0, 1 - {spread} * x^2)^(1 / {power})")));
        let problem = slab(layer, End::flux(0.0));
        let edge = 2f64.powf(rate) / spread.sqrt();
        let mut request = Request::at([1.0]);
        request.tolerance = 1e-3;
        request.probes = vec![0.98 * edge];
        let answer = solve(&problem, &request).unwrap();

        assert!((answer.snapshots[0].computed.probes[0] - exact(0.98 * edge)).abs() <= 1e-3, "power {power}");
        let (from, to, change) = match answer.warnings[..] {
            [] if power == 1.0 => (edge, edge, 0.0),
            [Warning::SharpFront { from, to, change, .. }] if power > 1.0 => (from, to, change),
            _ => panic!("power {power}: {:?}", answer.warnings),
        };
        assert!(from <= edge && edge <= to && to - from < 0.05 * edge);
        for (x, error) in errors(&problem, &answer, exact) {
            assert!(error <= if from < x && x < to { change } else { 1e-3 }, "power {power}: {error} at {x}");
        }
    }
}

#[test]
fn a_property_that_turns_negative_or_undefined_is_named_with_its_place_and_time() {
    // The end of a sealed slab that takes in a unit flux is at `t + 1/3` after a while.
    for (conductivity, capacity, expected) in [
        ("if(u < 3, 1, -1)", "1", "layer 1: the conductivity turns negative or undefined at x = 0, t = 2.6"),
        (
            "1 + 0 * sqrt(3 - u)",
            "1",
            "layer 1: the conductivity turns negative or undefined at x = 0, t = 2.6",
        ),
        ("1", "1 - u", "layer 1: the capacity turns negative or undefined at x = 0, t = 0.4"),
    ] {
        let problem = slab(Layer::varying(1.0, formula(conductivity), formula(capacity)), End::flux(1.0));
        let message = solve(&problem, &Request::at([5.0])).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_new_conductivity_leaves_a_varying_layer_its_capacity() {
    let constant = Layer::varying(1.0, formula("1 + u"), 4.0).conductivity(2.0);
    assert_eq!((constant.diffusivity(), constant.capacity()), (0.5, 4.0));
    assert!(constant.conductivity_formula().is_none());

    let graded = Layer::varying(1.0, formula("1 + u"), formula("3 + x")).conductivity(2.0);
    assert_eq!(graded.capacity_formula().unwrap().eval(0.5, 0.0, 0.0), 3.5);
    assert!(graded.conductivity_formula().is_none());
}
