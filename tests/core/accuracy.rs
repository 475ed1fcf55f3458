//! Accuracy on request, over the kinds of problem that trip other tools.

use mlfv_report::accuracy::{AccuracyError, Answer, Request, Warning, solve};
use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Mesh, Scheme};

use crate::scheme::stepping;
use crate::stack::{Stack, assert_close, for_seeds, formula, max_difference, nodes, range, spread};

/// Solves, and checks the promise against the exact solution without trusting the answer's own error.
#[track_caller]
fn solve_and_check(problem: &Problem, request: &Request) -> Answer {
    let answer = solve(problem, request).unwrap_or_else(|error| panic!("{error}"));
    let (exact, places) =
        (Exact::new(problem).unwrap(), [nodes(problem, &answer.mesh), answer.probes.clone()].concat());
    let truth: Vec<_> =
        request.times.iter().chain(&[0.0]).map(|&time| exact.values(time, &places).unwrap()).collect();
    let range = range(truth.iter().flatten());
    for (snapshot, truth) in answer.snapshots.iter().zip(&truth) {
        let computed = [&snapshot.computed.nodes[..], &snapshot.computed.probes].concat();
        assert!(max_difference(&computed, truth) <= request.tolerance * range);
    }
    answer
}

fn case_a() -> Problem {
    let stack = Problem::builder().layer(Layer::new(0.5, 1.0)).layer(Layer::new(0.5, 0.1));
    stack.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap()
}

#[test]
fn the_tolerance_is_met_on_random_stacks_with_accurate_fluxes() {
    for_seeds(80, |rng| {
        let stack = Stack::general(rng);
        let mut request = Request::at([0.1 * spread(rng, 1.5), 0.0, 3.0 * spread(rng, 1.0)]);
        request.probes = vec![stack.start + rng.f64() * stack.layers[0].thickness];
        request.tolerance = 1e-4 * spread(rng, 1.5);
        request.scheme = [None, None, Some(Scheme::BackwardEuler)][rng.usize(..3)];
        let answer = solve_and_check(&stack.problem(), &request);
        assert!(answer.flux_error <= 10.0 * request.tolerance && answer.warnings.is_empty());
    });
}

#[test]
fn times_may_span_many_decades_and_a_layer_may_be_thin_and_conductive() {
    for_seeds(8, |rng| {
        let mut stack = Stack::small(rng);
        solve_and_check(&stack.problem(), &Request::at([1e-5, 1e-2, 10.0, 1e7]));
        let film = rng.usize(..stack.layers.len());
        let film = &mut stack.layers[film];
        (film.thickness, film.diffusivity, film.conductivity) = (1e-7, 1e4, 1e6);
        assert!(solve_and_check(&stack.problem(), &Request::at([0.01, 1e4])).flux_error < 1e-3);
        solve_and_check(&stack.sealed().problem(), &Request::at([0.01, 1e9]));
    });
}

#[test]
fn hundreds_of_contrasting_layers_and_barely_coupled_ones_are_solved() {
    for_seeds(2, |rng| {
        let mut stack = Stack::random(rng, 300, 2.0);
        stack.layers.iter_mut().for_each(|layer| layer.initial[1] = 0.0);
        solve_and_check(&stack.problem(), &Request::at([1.0, 1e3]));
        stack.layers = vec![stack.layers[0].clone(); 6];
        stack.interfaces = vec![(1e-9, 1.0); 5];
        solve_and_check(&stack.problem(), &Request::at([1.0, 1e9]));
    });
}

#[test]
fn other_units_give_the_same_answer() {
    for_seeds(30, |rng| {
        let stack = Stack::general(rng);
        let units = [spread(rng, 10.0), spread(rng, 15.0), spread(rng, 25.0)];
        let [plain, scaled] = [[1.0; 3], units].map(|units| {
            let problem = stack.scaled_problem(units, 0.0);
            let answer = solve_and_check(&problem, &Request::at([0.05 * units[1], 2.0 * units[1]]));
            let values: Vec<f64> = answer.snapshots[1].computed.nodes.iter().map(|u| u / units[2]).collect();
            (
                answer.mesh.intervals(),
                values,
                Exact::new(&problem).unwrap().steady().unwrap().decay_time / units[1],
            )
        });
        assert_eq!(plain.0, scaled.0);
        assert!(max_difference(&plain.1, &scaled.1) < 1e-10);
        assert_close(scaled.2, plain.2, 1e-11);
    });
}

#[test]
fn a_large_offset_costs_no_accuracy() {
    for_seeds(15, |rng| {
        let mut stack = Stack::small(rng);
        stack.interfaces.iter_mut().for_each(|interface| interface.1 = 1.0);
        let [plain, lifted] = [0.0, 1e7].map(|offset| {
            let answer = solve_and_check(&stack.scaled_problem([1.0; 3], offset), &Request::at([0.1]));
            answer.snapshots[0].computed.nodes[0] - offset
        });
        assert!((plain - lifted).abs() < 1e-5);
    });
}

#[test]
fn rough_initial_data_need_no_huge_mesh_and_keep_their_content() {
    for (initial, content) in
        [("x < 0.3137", 0.3137), ("sqrt(x)", 2.0 / 3.0), ("if(abs(x - 0.4) < 1e-4, 5000, 0)", 1.0)]
    {
        let stack = Problem::builder().layer(Layer::new(1.0, 1.0).initial(formula(initial)));
        let problem = stack.left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap();
        let answer = solve_and_check(&problem, &Request::at([0.0, 1e-3, 10.0]));
        assert!(answer.mesh.node_count() < 5000);
        answer
            .snapshots
            .iter()
            .for_each(|snapshot| assert_close(snapshot.computed.balance.content, content, 1e-10));
    }
}

#[test]
fn a_constant_solution_has_no_error() {
    let stack = Problem::builder()
        .layer(Layer::new(0.3, 1.0).initial(297.1))
        .layer(Layer::new(0.7, 0.1).initial(297.1));
    let problem = stack.left(End::value(297.1)).right(End::transfer(3.0, 297.1)).build().unwrap();
    let answer = solve(&problem, &Request::at([1.0])).unwrap();
    assert!(answer.error == 0.0 && answer.snapshots[0].computed.nodes.iter().all(|&u| u == 297.1));
}

#[test]
fn what_is_given_is_used_and_the_rest_is_chosen() {
    let problem = case_a();
    let mesh = Mesh::uniform(&problem, 200).unwrap();
    for scheme in [None, Some(Scheme::ForwardEuler), Some(Scheme::BackwardEuler), Some(Scheme::CrankNicolson)]
    {
        for (mesh, dt) in [(None, None), (Some(mesh.clone()), None), (None, Some(1e-5))] {
            let mut request = Request::at([0.2, 1.0]);
            (request.scheme, request.mesh, request.dt) = (scheme, mesh.clone(), dt);
            let answer = solve_and_check(&problem, &request);
            assert!(
                scheme.is_none_or(|scheme| scheme == answer.scheme)
                    && mesh.is_none_or(|mesh| mesh == answer.mesh)
            );
            request.options = stepping();
            let literal = solve(&problem, &request).unwrap();
            assert!(
                max_difference(&literal.snapshots[0].computed.nodes, &answer.snapshots[0].computed.nodes)
                    < 1e-10
            );
        }
    }
}

#[test]
fn a_tolerance_out_of_reach_is_refused_with_the_best_answer() {
    let problem = case_a();
    let unmet = |change: &dyn Fn(&mut Request)| {
        let mut request = Request::at([0.2]);
        change(&mut request);
        match solve(&problem, &request) {
            Err(AccuracyError::Unmet { reason, best }) if best.error > request.tolerance => {
                (reason, best.warnings)
            }
            other => panic!("{other:?}"),
        }
    };
    assert!(solve(&problem, &Request::at([1e-300, 1e300])).unwrap_err().to_string().contains("limit"));
    assert!(unmet(&|request| request.tolerance = 1e-14).0.contains("1e-9"));
    assert!(
        unmet(&|request| request.mesh = Mesh::uniform(&problem, 4).ok()).0.contains("mesh is too coarse")
    );
    assert!(unmet(&|request| request.dt = Some(0.1)).0.contains("`dt` is too long"));

    let rings = |request: &mut Request| {
        (request.scheme, request.mesh, request.dt) =
            (Some(Scheme::CrankNicolson), Mesh::uniform(&problem, 100).ok(), Some(0.02));
    };
    assert!(matches!(unmet(&rings).1[..], [Warning::Ringing { size, .. }] if size > 0.1));
    let too_early = |request: &mut Request| {
        (request.times, request.mesh) = (vec![1e-4], Mesh::uniform(&problem, 10).ok())
    };
    assert!(matches!(unmet(&too_early).1[..], [Warning::UnresolvedFront { layer: 0, .. }]));
}

#[test]
fn crowded_times_are_as_exact_as_lone_ones() {
    for_seeds(6, |rng| {
        let problem = Stack::general(rng).problem();
        let step = 1e-2 * spread(rng, 1.0);
        let mut times: Vec<f64> =
            [0].into_iter().chain(20..200).map(|index| f64::from(index) * step).collect();
        rng.shuffle(&mut times);
        let request = Request::at(times.clone());
        let answer = solve(&problem, &request).unwrap();
        let exact = Exact::new(&problem).unwrap();
        let places = nodes(&problem, &answer.mesh);
        let range = range(answer.snapshots.iter().flat_map(|snapshot| &snapshot.computed.nodes));
        for (snapshot, &time) in answer.snapshots.iter().zip(&times).take(8) {
            let truth = exact.values(time, &places).unwrap();
            assert_eq!(snapshot.time, time);
            assert!(max_difference(&snapshot.exact.as_ref().unwrap().nodes, &truth) <= 1e-10 * range);
            assert!(max_difference(&snapshot.computed.nodes, &truth) <= request.tolerance * range);
            if time > 0.0 {
                assert_close(
                    snapshot.exact.as_ref().unwrap().balance.content,
                    exact.balance(time).unwrap().content,
                    1e-9,
                );
            }
        }
    });
}
