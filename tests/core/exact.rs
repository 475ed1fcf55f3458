//! The reference solutions, against each other and against closed forms.

use std::f64::consts::PI;

use mlfv_report::exact::{Exact, Expansion};
use mlfv_report::problem::{End, Geometry, Interface, Layer, Problem};
use mlfv_report::solver::{Mesh, System};

use crate::stack::{Stack, assert_close, for_seeds, formula, max_difference, nodes};

fn single(geometry: Geometry, layer: Layer, right: End) -> Problem {
    let builder = Problem::builder().geometry(geometry).layer(layer).right(right.clone());
    if geometry == Geometry::Slab { builder.left(right) } else { builder }.build().unwrap()
}

#[track_caller]
fn assert_solves(problem: &Problem, time: f64, closed_form: impl Fn(f64) -> f64) {
    let places = nodes(problem, &Mesh::uniform(problem, 50).unwrap());
    let expected: Vec<f64> = places.iter().map(|place| closed_form(place.x())).collect();
    let error = max_difference(&Exact::new(problem).unwrap().values(time, &places).unwrap(), &expected);
    assert!(error < 1e-11, "error {error:e} at t = {time}");
}

#[test]
fn the_expansion_and_the_inversion_agree_unless_the_expansion_declines() {
    let compared = std::sync::atomic::AtomicUsize::new(0);
    for_seeds(150, |rng| {
        let stack = Stack::small(rng);
        let problem = stack.problem();
        let (places, exact) = (nodes(&problem, &stack.mesh(&problem, 2)), Exact::new(&problem).unwrap());
        for time in [0.02, 0.3, 5.0] {
            let Ok(expansion) = Expansion::new(&problem, time) else { continue };
            assert!(
                max_difference(&expansion.values(&places).unwrap(), &exact.values(time, &places).unwrap())
                    < 1e-9
            );
            if let Some(rate) = expansion.rates().first() {
                assert_close(exact.steady().unwrap().decay_time, rate.recip(), 1e-11);
            }
            compared.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
    });
    assert!(compared.into_inner() > 300);
}

#[test]
fn the_root_search_finds_both_of_every_close_pair() {
    let twin = || Layer::new(1.0, 1.0);
    let stack = Problem::builder().layer(twin()).interface(Interface::PERFECT.transfer(1e-2)).layer(twin());
    let problem = stack.left(End::value(1.0)).right(End::value(0.0)).build().unwrap();
    let rates = Expansion::new(&problem, 0.3).unwrap().rates();
    assert_eq!(rates.len(), 6);
    for (index, pair) in rates.chunks(2).enumerate() {
        assert_close(pair[0], ((index as f64 + 0.5) * PI).powi(2), 1e-13);
        assert_close(pair[1] - pair[0], 0.04, 0.01);
    }
}

#[test]
fn single_modes_decay_as_they_should_in_every_geometry() {
    let bessel_zero = 2.404_825_557_695_773;
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let terms = (0..18).map(|n| {
        format!("{:e} * x^{}", (-bessel_zero * bessel_zero / 4.0_f64).powi(n) / factorial(n).powi(2), 2 * n)
    });
    let modes = [
        (Geometry::Slab, "sin(pi * x)".to_owned(), PI),
        (Geometry::Cylinder, terms.collect::<Vec<_>>().join(" + "), bessel_zero),
        (Geometry::Sphere, "if(x == 0, 1, sin(pi * x) / (pi * x))".to_owned(), PI),
    ];
    for (geometry, shape, wavenumber) in modes {
        let (shape, rate) = (formula(&shape), 2.0 * wavenumber * wavenumber + 0.7);
        let problem =
            single(geometry, Layer::new(1.0, 2.0).decay(0.7).initial(shape.clone()), End::value(0.0));
        for time in [1e-9, 1e-5, 1e-3, 0.1, 50.0] {
            assert_solves(&problem, time, |x| shape.eval(x, 0.0, 0.0) * (-rate * time).exp());
        }
        assert_close(Exact::new(&problem).unwrap().steady().unwrap().decay_time, rate.recip(), 1e-12);
    }
}

#[test]
fn jumps_corners_and_needles_in_the_initial_data_are_found() {
    let solves = |initial: &str, later: &str| {
        let problem = single(Geometry::Slab, Layer::new(1.0, 1.0).initial(formula(initial)), End::flux(0.0));
        let later = formula(later);
        assert_solves(&problem, 2e-4, |x| later.eval(x, 2e-4, 0.0));
    };
    solves("x < 0.4137", "erfc((x - 0.4137) / sqrt(4 * t)) / 2");
    solves(
        "if(0.5 < x < 0.50001, 1, 0)",
        "(erf((x - 0.5) / sqrt(4 * t)) - erf((x - 0.50001) / sqrt(4 * t))) / 2",
    );
    solves("exp(-(x - 0.437)^2 / 1e-11)", "exp(-(x - 0.437)^2 / (1e-11 + 4 * t)) / sqrt(1 + 4e11 * t)");
    let ramp = |at: f64| {
        format!(
            "((x - {at}) * erfc(({at} - x) / sqrt(4 * t)) / 2 + sqrt(t / pi) * exp(-(x - {at})^2 / (4 * t)))"
        )
    };
    solves("min(max(x - 0.41, 0), 0.1)", &format!("{} - {}", ramp(0.41), ramp(0.51)));
}

#[test]
fn steady_values_have_their_closed_forms() {
    for (geometry, dimensions, volume) in
        [(Geometry::Cylinder, 2.0, PI), (Geometry::Sphere, 3.0, 4.0 * PI / 3.0)]
    {
        let problem = single(geometry, Layer::new(1.0, 2.0).source(6.0), End::value(0.0));
        let balance = Exact::new(&problem).unwrap().steady().unwrap().balance.unwrap();
        assert_close(balance.flux_right, 6.0 / dimensions, 1e-12);
        assert_close(balance.content, volume * 3.0 / (dimensions * (dimensions + 2.0)), 1e-12);
    }
    // Jaeger's lag times for a hollow cylinder and a hollow sphere, with radii 1 and 3.
    for (geometry, lag) in
        [(Geometry::Cylinder, (10.0 * 3f64.ln() - 8.0) / (4.0 * 3f64.ln())), (Geometry::Sphere, 4.0 / 6.0)]
    {
        let shell = Problem::builder().geometry(geometry).start(1.0).layer(Layer::new(2.0, 1.0));
        let problem = shell.left(End::value(1.0)).right(End::value(0.0)).build().unwrap();
        assert_close(Exact::new(&problem).unwrap().steady().unwrap().lag_time.unwrap(), lag, 1e-12);
    }
}

#[test]
fn a_steady_state_between_two_fluxes_needs_them_to_balance() {
    let steady = |source: f64| {
        let problem =
            single(Geometry::Slab, Layer::new(2.0, 1.0).initial(3.0).source(source), End::flux(0.5));
        Exact::new(&problem).unwrap().steady().unwrap()
    };
    assert_eq!(steady(0.0).balance, None);
    assert_close(steady(-0.5).balance.unwrap().content, 6.0, 1e-14);
    assert_close(steady(0.0).decay_time, 4.0 / (PI * PI), 1e-12);
}

#[test]
fn a_stack_at_rest_has_no_flux_and_so_no_lag() {
    let stack = Problem::builder().layer(Layer::new(0.3, 1.0)).interface(Interface::PERFECT.partition(3.0));
    let problem =
        stack.layer(Layer::new(0.7, 0.1)).left(End::value(0.3)).right(End::value(0.1)).build().unwrap();
    let steady = Exact::new(&problem).unwrap().steady().unwrap();
    assert_eq!((steady.balance.unwrap().flux_right, steady.lag_time), (0.0, None));
}

#[test]
fn hundreds_of_contrasting_layers_agree_with_extrapolated_meshes() {
    for_seeds(3, |rng| {
        let stack = Stack::random(rng, 300, 2.0);
        let problem = stack.problem();
        let places = nodes(&problem, &Mesh::uniform(&problem, 1).unwrap());
        let [coarse, fine] = [256, 512].map(|intervals| {
            let system = System::new(&problem, &Mesh::uniform(&problem, intervals).unwrap()).unwrap();
            let values = system.solve_exactly_in_time(3.0).unwrap().values;
            values.chunks(intervals + 1).flat_map(|layer| [layer[0], layer[intervals]]).collect::<Vec<_>>()
        });
        let extrapolated: Vec<f64> =
            coarse.iter().zip(&fine).map(|(coarse, fine)| (4.0 * fine - coarse) / 3.0).collect();
        assert!(
            max_difference(&extrapolated, &Exact::new(&problem).unwrap().values(3.0, &places).unwrap())
                < 1e-9
        );
    });
}
