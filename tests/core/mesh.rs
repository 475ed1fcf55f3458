//! Meshes whose nodes are not evenly spaced.

use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::stack::{Stack, assert_close, for_seeds, max_difference, nodes};

/// Each layer's nodes at `shape(j / intervals)` of its thickness.
fn graded(problem: &Problem, intervals: usize, shape: impl Fn(f64) -> f64) -> Mesh {
    let offsets = |layer: &Layer| {
        (0..=intervals).map(|j| layer.thickness() * shape(j as f64 / intervals as f64)).collect()
    };
    Mesh::with_nodes(problem, problem.layers().iter().map(offsets).collect()).unwrap()
}

#[test]
fn even_nodes_give_the_numbers_of_a_uniform_mesh() {
    for_seeds(40, |rng| {
        let problem = Stack::general(rng).problem();
        let solve = |mesh: Mesh| {
            let system = System::new(&problem, &mesh).unwrap();
            system.solve(Scheme::CrankNicolson, 1e-2, &[0.3], Options::default()).unwrap().remove(0).values
        };
        let uniform = solve(Mesh::uniform(&problem, 5).unwrap());
        assert!(max_difference(&solve(graded(&problem, 5, |fraction| fraction)), &uniform) < 1e-11);
    });
}

#[test]
fn bisecting_a_graded_mesh_quarters_the_error() {
    for_seeds(20, |rng| {
        let problem = Stack::general(rng).problem();
        let error = |mesh: &Mesh| {
            let computed = System::new(&problem, mesh).unwrap().solve_exactly_in_time(0.5).unwrap();
            let exact = Exact::new(&problem).unwrap().values(0.5, &nodes(&problem, mesh)).unwrap();
            max_difference(&computed.values, &exact)
        };
        let coarse = graded(&problem, 40, |fraction| fraction * fraction);
        let fine = coarse.bisected().unwrap();
        assert!(fine.intervals().iter().all(|&count| count == 80));
        assert_close(error(&coarse) / error(&fine), 4.0, 0.1);
    });
}

#[test]
fn nodes_must_rise_from_one_edge_to_the_other() {
    let stack = Problem::builder().layer(Layer::new(2.0, 1.0));
    let problem = stack.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
    assert!(Mesh::with_nodes(&problem, vec![vec![0.0, 0.1, 2.0]]).is_ok());
    for offsets in
        [vec![], vec![0.0, 1.0], vec![0.1, 2.0], vec![0.0, 1.0, 1.0, 2.0], vec![0.0, f64::NAN, 2.0]]
    {
        assert!(Mesh::with_nodes(&problem, vec![offsets.clone()]).is_err(), "{offsets:?}");
    }
    assert!(Mesh::with_nodes(&problem, Vec::new()).is_err());
}
