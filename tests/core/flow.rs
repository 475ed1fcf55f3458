//! Flow and reservoirs: against closed forms, and the exact solution against the steps.

use mlfv_report::accuracy::{Request, Warning, solve};
use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Geometry, Interface, Layer, Problem, Reservoir};
use mlfv_report::solver::{Mesh, Options, Scheme, System};
use mlfv_report::stability::{Caveat, NodeKind, Stability};

use crate::stack::{for_seeds, formula, max_difference, spread};

fn column(flow: f64, diffusivity: f64) -> Problem {
    let stack = Problem::builder().flow(flow).layer(Layer::new(1.0, diffusivity));
    let [inlet, outlet] = [End::value(1.0), End::gradient(0.0)];
    if flow > 0.0 { stack.left(inlet).right(outlet) } else { stack.left(outlet).right(inlet) }
        .build()
        .unwrap()
}

/// Ogata and Banks, for a unit speed. The second term is by the asymptotic series of erfc, which suits a sharp front.
fn ogata_banks(x: f64, t: f64, diffusivity: f64) -> f64 {
    let [behind, image] = [x - t, x + t].map(|distance| distance / (4.0 * diffusivity * t).sqrt());
    let scaled = (1.0 - 0.5 / image.powi(2) + 0.75 / image.powi(4)) / (image * std::f64::consts::PI.sqrt());
    (libm::erfc(behind) + (-behind * behind).exp() * scaled) / 2.0
}

#[test]
fn a_sharp_front_is_within_the_tolerance_and_has_no_wiggles_either_way() {
    for (flow, peclet) in [(1.0, 300.0), (-1.0, 4000.0)] {
        let problem = column(flow, 1.0 / peclet);
        let answer = solve(&problem, &Request::at([0.4])).unwrap();
        let values = &answer.snapshots[0].computed.nodes;
        let from_inlet = |x: f64| if flow > 0.0 { x } else { 1.0 - x };
        let expected: Vec<f64> = answer
            .mesh
            .places(&problem)
            .map(|place| ogata_banks(from_inlet(place.x()), 0.4, 1.0 / peclet))
            .collect();
        assert!(answer.is_estimate && max_difference(values, &expected) <= answer.error);
        assert!(values.windows(2).all(|pair| flow * (pair[1] - pair[0]) < 1e-7), "Peclet {peclet}");
    }
}

#[test]
fn a_coarse_mesh_smears_a_front_without_wiggles_and_says_so() {
    let problem = column(1.0, 1e-4);
    let mut request = Request::at([0.5]);
    request.mesh = Some(Mesh::uniform(&problem, 20).unwrap());
    request.scheme = Some(Scheme::BackwardEuler);
    request.dt = Some(0.01);
    request.tolerance = 1.0;
    let answer = solve(&problem, &request).unwrap();
    assert!(answer.snapshots[0].computed.nodes.windows(2).all(|pair| 0.0 <= pair[1] && pair[1] <= pair[0]));
    assert!(answer.warnings.iter().any(|warning| matches!(warning, Warning::SmearedFlow { layer: 0, .. })));
}

#[test]
fn the_exact_solution_agrees_with_steps_that_know_nothing_of_it() {
    for_seeds(24, |rng| {
        let geometry = [Geometry::Slab, Geometry::Slab, Geometry::Cylinder, Geometry::Sphere][rng.usize(..4)];
        let flow = if geometry == Geometry::Slab { 8.0 * rng.f64() - 4.0 } else { 0.0 };
        let [left, right] = [(); 2].map(|()| {
            let bath = Reservoir::new(spread(rng, 1.0)).initial(rng.f64()).partition(spread(rng, 0.4));
            match rng.u8(..4) {
                0 => End::transfer(5.0 + 5.0 * rng.f64(), rng.f64()),
                1 => End::reservoir(bath.transfer(5.0 + 5.0 * rng.f64())),
                _ => End::reservoir(bath.decay(rng.f64())),
            }
        });
        let interface = Interface::PERFECT.partition(spread(rng, 0.3));
        let second = Layer::new(0.4, spread(rng, 0.3)).conductivity(spread(rng, 0.3)).decay(rng.f64());
        // A source in `t` that is nothing keeps the exact solution out.
        let build = |source: &str| {
            let first = Layer::new(0.6, 1.0).initial(formula("x")).source(formula(source));
            let stack = Problem::builder().geometry(geometry).start(0.5).flow(flow);
            let stack = stack.layer(first).interface(interface).layer(second.clone());
            stack.left(left.clone()).right(right.clone()).build().unwrap()
        };
        let [stepped, linear] = ["1 + (t > 9)", "1"].map(build);
        let mut request = Request::at([0.2]);
        request.tolerance = 1e-7;
        let answer = solve(&stepped, &request).unwrap();
        assert!(answer.is_estimate);
        let computed = &answer.snapshots[0].computed;
        let places: Vec<_> = answer.mesh.places(&linear).collect();
        let exact = Exact::new(&linear).unwrap();
        assert!(
            max_difference(&computed.nodes, &exact.values(0.2, &places).unwrap()) < 2e-7 * answer.range()
        );
        let [own, other] = [computed.balance, exact.balance(0.2).unwrap()].map(|balance| {
            let baths = [balance.reservoir_left, balance.reservoir_right].map(Option::unwrap_or_default);
            [balance.flux_left, balance.flux_right, balance.content, baths[0], baths[1]]
        });
        assert!(max_difference(&own, &other) < 2e-5, "{own:?} against {other:?}");
    });
}

#[test]
fn the_sharp_limit_counts_a_small_reservoir_and_a_flow() {
    let bath = End::reservoir(Reservoir::new(1e-3).initial(1.0).transfer(3.0));
    let problem = Problem::builder().flow(2.0).layer(Layer::new(1.0, 1.0)).left(bath).right(End::value(0.0));
    let problem = problem.build().unwrap();
    let system = System::new(&problem, &Mesh::uniform(&problem, 8).unwrap()).unwrap();
    let stability = Stability::of(&system);
    assert!(stability.caveats.is_empty() && stability.dt_sufficient <= stability.dt_sharp);
    assert!(stability.conditions.iter().any(|condition| condition.kind == NodeKind::Reservoir));

    let mut options = Options::default();
    options.allow_unstable = true;
    let [within, beyond] = [0.99, 1.01].map(|share| {
        let dt = share * stability.dt_sharp;
        system.solve(Scheme::ForwardEuler, dt, &[2000.0 * dt], options).unwrap()[0].values[0].abs()
    });
    assert!(within < 1.0 && beyond > 1e6, "{within} and {beyond}");
}

#[test]
fn limits_say_when_they_carry_no_guarantee() {
    let caveats = |problem: Problem| {
        Stability::of(&System::new(&problem, &Mesh::uniform(&problem, 50).unwrap()).unwrap()).caveats
    };
    let slab = |layer: Layer, left: End| Problem::builder().layer(layer).left(left).right(End::flux(0.0));
    let plain = || Layer::new(1.0, 1.0);
    assert_eq!(caveats(column(1.0, 0.02)), [Caveat::Flow]);
    assert_eq!(caveats(slab(plain(), End::gradient(0.0)).flow(1.0).build().unwrap()), [Caveat::OpenInlet]);
    assert_eq!(caveats(slab(plain(), End::flux(formula("-u^4"))).build().unwrap()), [Caveat::End]);
    let varying = Layer::varying(1.0, formula("1 + u"), 1.0);
    assert_eq!(caveats(slab(varying, End::value(1.0)).build().unwrap()), [Caveat::Properties]);
}
