//! The discretisation is the paper's.

use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Engine, Mesh, Options, Scheme, System};

use crate::stack::{Stack, assert_close, for_seeds, max_difference, nodes};

pub fn stepping() -> Options {
    let mut options = Options::default();
    options.engine = Engine::Step;
    options
}

/// Section 2.1, equation by equation: lower, diagonal, upper and constant. Needs 3 or more intervals.
fn paper_rows(stack: &Stack) -> Vec<[f64; 4]> {
    let properties = |i: usize| {
        let layer = &stack.layers[i];
        (layer.diffusivity, layer.conductivity, layer.thickness / layer.intervals as f64)
    };
    let mut rows: Vec<[f64; 4]> = Vec::new();
    let mut first_lower = 1.0;
    for (i, layer) in stack.layers.iter().enumerate() {
        let (d, g, h) = properties(i);
        let (first, rate) = (rows.len(), d / (h * h));
        rows.extend((1..layer.intervals).map(|_| [rate, -2.0 * rate, rate, 0.0]));
        rows[first][0] *= std::mem::replace(&mut first_lower, 1.0);
        let Some(&(transfer, theta)) = stack.interfaces.get(i) else { break };
        let (d2, g2, h2) = properties(i + 1);
        let shared = 2.0 * d * d2 / (g * h * theta * d2 + g2 * h2 * d);
        if transfer.is_finite() {
            rows.push([g / h, -(transfer + g / h), theta * transfer, 0.0].map(|v| v * 2.0 * d / (g * h)));
            rows.push(
                [transfer, -(theta * transfer + g2 / h2), g2 / h2, 0.0].map(|v| v * 2.0 * d2 / (g2 * h2)),
            );
        } else if theta >= 1.0 {
            rows.push([g / h, -(g / h + g2 / (theta * h2)), g2 / h2, 0.0].map(|v| v * shared * theta));
            first_lower = 1.0 / theta;
        } else {
            rows.last_mut().unwrap()[2] *= theta;
            rows.push([g / h, -(theta * g / h + g2 / h2), g2 / h2, 0.0].map(|v| v * shared));
        }
    }
    for (side, [a, b, c]) in stack.ends.into_iter().enumerate() {
        let ((d, _, h), outer) = (properties(side * (stack.layers.len() - 1)), 2 * side);
        let edge = side * (rows.len() - 1);
        if b == 0.0 {
            (rows[edge][outer], rows[edge][3]) = (0.0, d / (h * h) * c / a);
        } else {
            let mut row = [0.0, -2.0 * d / h * (1.0 / h + a / b), 0.0, 2.0 * d * c / (h * b)];
            row[2 - outer] = 2.0 * d / (h * h);
            rows.insert(side * rows.len(), row);
        }
    }
    rows
}

#[test]
fn the_assembled_rows_are_the_papers_equations() {
    for_seeds(300, |rng| {
        let mut stack = Stack::small(rng);
        stack.layers.iter_mut().for_each(|layer| layer.intervals += 2);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let expected = paper_rows(&stack);
        assert_eq!(system.unknowns(), expected.len());
        for (row, expected) in system.rows().zip(expected) {
            let actual = [row.lower, row.diagonal, row.upper, row.constant];
            actual
                .into_iter()
                .zip(expected)
                .for_each(|(actual, expected)| assert_close(actual, expected, 1e-13));
        }
    });
}

#[test]
fn the_error_is_second_order_in_space_in_every_geometry() {
    for_seeds(60, |rng| {
        let stack = Stack::general(rng);
        let problem = stack.problem();
        let exact = Exact::new(&problem).unwrap();
        let balance = exact.balance(0.3).unwrap();
        let [coarse, fine] = [32, 128].map(|refinement| {
            let mesh = stack.mesh(&problem, refinement);
            let profile = System::new(&problem, &mesh).unwrap().solve_exactly_in_time(0.3).unwrap();
            let fluxes = [profile.balance.flux_left, profile.balance.flux_right];
            [
                max_difference(&profile.values, &exact.values(0.3, &nodes(&problem, &mesh)).unwrap()),
                max_difference(&fluxes, &[balance.flux_left, balance.flux_right]),
                (profile.balance.content - balance.content).abs(),
            ]
        });
        assert_close((coarse[0] / fine[0]).log(4.0), 2.0, 0.05);
        assert!(
            fine[1] <= coarse[1] / 13.0 + 1e-10 && fine[2] <= coarse[2] / 13.0 + 1e-10,
            "{coarse:?} {fine:?}"
        );
    });
}

#[test]
fn the_orders_in_time_are_one_one_and_two() {
    for_seeds(20, |rng| {
        let stack = Stack::general(rng);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let dt = -0.05 / system.eigenvalue(system.unknowns() - 1).unwrap();
        let reference = system.solve_exactly_in_time(64.0 * dt).unwrap().values;
        for scheme in Scheme::ALL {
            let error = |dt: f64, time| {
                max_difference(&system.solve(scheme, dt, &[time], stepping()).unwrap()[0].values, &reference)
            };
            assert_close(
                (error(dt, 64.0 * dt) / error(dt / 2.0, 64.0 * dt)).log2(),
                scheme.order().into(),
                0.03,
            );
        }
    });
}

#[test]
fn a_mirrored_stack_gives_the_mirrored_solution() {
    for_seeds(100, |rng| {
        let mut stack = Stack::small(rng);
        stack.layers.iter_mut().for_each(|layer| layer.initial[1] = 0.0);
        let mut mirror = stack.clone();
        mirror.layers.reverse();
        mirror.ends.reverse();
        mirror.interfaces =
            stack.interfaces.iter().rev().map(|&(h, theta)| (h * theta, 1.0 / theta)).collect();
        let scheme = Scheme::ALL[rng.usize(1..3)];
        let [original, mut mirrored] = [stack, mirror].map(|stack| {
            let problem = stack.problem();
            let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
            system.solve(scheme, 0.003, &[0.1], stepping()).unwrap().remove(0)
        });
        mirrored.values.reverse();
        assert!(max_difference(&original.values, &mirrored.values) < 1e-12);
        assert!((original.balance.flux_left + mirrored.balance.flux_right).abs() < 1e-10);
    });
}

#[test]
fn the_steady_state_is_where_the_steps_end_up() {
    for_seeds(50, |rng| {
        let stack = Stack::small(rng);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let steady = system.steady_state().unwrap();
        let late = system.solve(Scheme::BackwardEuler, 1e6, &[2e7], stepping()).unwrap().remove(0);
        assert!(max_difference(&steady.values, &late.values) < 1e-11);
        // A slab's steady profile is piecewise linear, so the mesh brings no error.
        let exact = Exact::new(&problem).unwrap().steady().unwrap().balance.unwrap();
        assert_close(steady.balance.flux_right, exact.flux_right, 1e-9);
        assert_close(steady.balance.content, exact.content, 1e-11);
    });
}

#[test]
fn a_sealed_stack_keeps_its_content_at_any_step() {
    for_seeds(60, |rng| {
        let stack = Stack::general(rng).sealed();
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 20)).unwrap();
        assert!(system.steady_state().is_none());
        for (scheme, dt, options) in [
            (Scheme::CrankNicolson, 1e-3, stepping()),
            (Scheme::BackwardEuler, 1e9, stepping()),
            (Scheme::BackwardEuler, 1e6, Options::default()),
        ] {
            let profiles = system.solve(scheme, dt, &[0.0, 333.3 * dt], options).unwrap();
            assert_close(profiles[1].balance.content, profiles[0].balance.content, 1e-11);
        }
    });
}

#[test]
fn a_shorter_last_step_does_not_affect_later_times() {
    let stack = Stack::small(&mut fastrand::Rng::with_seed(1));
    let problem = stack.problem();
    let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
    let solve = |dt: f64, times: &[f64]| system.solve(Scheme::CrankNicolson, dt, times, stepping()).unwrap();
    assert!(max_difference(&solve(0.1, &[0.3, 0.137])[0].values, &solve(0.1, &[0.3])[0].values) < 1e-14);
    assert_eq!(solve(0.1, &[0.3]), solve(0.1, &[0.1 + 0.1 + 0.1]));
    assert_eq!(solve(0.1, &[0.04])[0].values, solve(0.04, &[0.04])[0].values);
}

#[test]
fn a_mesh_may_have_no_unknown_at_all() {
    let problem = Problem::builder()
        .layer(Layer::new(2.0, 3.0))
        .left(End::value(1.0))
        .right(End::value(0.0))
        .build()
        .unwrap();
    let system = System::new(&problem, &Mesh::uniform(&problem, 1).unwrap()).unwrap();
    for scheme in Scheme::ALL {
        let profile = system.solve(scheme, 1e-3, &[1.0], Options::default()).unwrap().remove(0);
        assert_eq!((profile.values, profile.balance.flux_right), (vec![1.0, 0.0], 1.5));
    }
}

#[test]
fn spacing_is_rounded_down_to_fit_but_not_for_rounding() {
    let stack = Problem::builder()
        .layer(Layer::new(0.07, 1.0))
        .layer(Layer::new(0.025, 1.0))
        .layer(Layer::new(1e-3, 1.0));
    let problem = stack.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
    assert_eq!(Mesh::with_spacing(&problem, 0.01).unwrap().intervals(), [7, 3, 1]);
    assert!(Mesh::with_spacing(&problem, 1e-300).unwrap_err().to_string().contains("limit"));
}
