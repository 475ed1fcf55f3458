//! The short cut gives the scheme's own iterate.

use std::sync::atomic::{AtomicUsize, Ordering};

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::exact::{Exact, Expansion};
use mlfv_report::problem::{End, Interface, Layer, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, SolveError, System};
use mlfv_report::stability::Stability;

use crate::scheme::stepping;
use crate::stack::{Stack, for_seeds, max_difference, nodes, range, spread};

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

/// Equal layers with the same partition at every interface, which carries `u` along as a flow would.
fn compounding(layers: usize, partition: f64, initial: f64) -> Problem {
    let layer = Layer::new(0.01, 1.0).initial(initial);
    let mut builder = Problem::builder().layer(layer.clone());
    for _ in 1..layers {
        builder = builder.interface(Interface::PERFECT.partition(partition)).layer(layer.clone());
    }
    builder.left(End::value(1.0)).right(End::value(0.0)).build().unwrap()
}

#[test]
fn the_engines_agree_where_partitions_multiply_up() {
    for_seeds(60, |rng| {
        let initial = if rng.bool() { 0.0 } else { rng.f64() };
        let problem = compounding(rng.usize(3..120), spread(rng, 1.0), initial);
        let system = System::new(&problem, &Mesh::uniform(&problem, 2).unwrap()).unwrap();
        let scheme = Scheme::ALL[rng.usize(..3)];
        let dt = 0.3 * Stability::of(&system).dt_sufficient;
        let times = [300.0, 1000.0, 3000.0, 30_000.0].map(|steps| steps * dt);
        let literal = system.solve(scheme, dt, &times, stepping()).unwrap();
        let auto = system.solve(scheme, dt, &times, Options::default()).unwrap();
        for (literal, auto) in literal.iter().zip(&auto) {
            assert!(max_difference(&literal.values, &auto.values) <= 1e-10 * range(&literal.values));
        }

        let time = times[rng.usize(..3)];
        let limit = system.solve_exactly_in_time(time).unwrap().values;
        let stepped = system.solve(Scheme::CrankNicolson, time / 1e5, &[time], stepping()).unwrap();
        assert!(max_difference(&limit, &stepped[0].values) <= 1e-7 * range(&limit));
    });
}

#[test]
fn an_exact_solution_that_cannot_be_confirmed_gives_way_to_an_estimate() {
    let problem = compounding(100, 0.2, 0.0);
    let time = 0.004;
    let places = problem.locate(0.5).unwrap();
    let refusal = Exact::new(&problem).unwrap().values(time, &places).unwrap_err();
    assert!(matches!(refusal, SolveError::NoExactSolution(_)));

    let answer = solve(&problem, &Request::at([time])).unwrap();
    assert!(answer.is_estimate);
    // The reference is extrapolated from meshes four and eight times as fine, with no error in time.
    let mut mesh = answer.mesh.bisected().unwrap();
    let [coarse, fine] = [4, 8].map(|stride| {
        mesh = mesh.bisected().unwrap();
        let values = System::new(&problem, &mesh).unwrap().solve_exactly_in_time(time).unwrap().values;
        let mut nodes = values.into_iter();
        let mut shared_nodes = Vec::new();
        for count in mesh.intervals() {
            let layer: Vec<f64> = nodes.by_ref().take(count + 1).collect();
            shared_nodes.extend(layer.into_iter().step_by(stride));
        }
        shared_nodes
    });
    let reference: Vec<f64> =
        fine.iter().zip(coarse).map(|(fine, coarse)| fine + (fine - coarse) / 3.0).collect();
    let error = max_difference(&reference, &answer.snapshots[0].computed.nodes) / range(&reference);
    assert!(error <= answer.error && answer.error <= 1e-4);
}

#[test]
fn exact_solutions_are_right_or_refused_where_partitions_multiply_up() {
    let answered = AtomicUsize::new(0);
    for_seeds(80, |rng| {
        let problem = compounding(rng.usize(3..50), spread(rng, 1.0), 0.0);
        let time = 0.003 * spread(rng, 1.5);
        let mesh = Mesh::uniform(&problem, 200).unwrap();
        let reference = System::new(&problem, &mesh).unwrap().solve_exactly_in_time(time).unwrap().values;
        let places = nodes(&problem, &mesh);
        let inverted = Exact::new(&problem).unwrap().values(time, &places);
        let summed = Expansion::new(&problem, time).and_then(|expansion| expansion.values(&places));
        for values in [&inverted, &summed].into_iter().flatten() {
            assert!(max_difference(values, &reference) <= 1e-4 * range(&reference));
        }
        if let (Ok(inverted), Ok(summed)) = (inverted, summed) {
            assert!(max_difference(&inverted, &summed) <= 1e-8 * range(&reference));
            answered.fetch_add(1, Ordering::Relaxed);
        }
    });
    assert!(answered.into_inner() >= 20);
}
