//! The nodes and steps that the search spends on a few problems.
//!
//! Every processor gives the same counts. A change here is a change in efficiency: look at it, then pin the new counts.

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::problem::{End, Geometry, Interface, Layer, Problem, ProblemBuilder, Series};
use mlfv_report::solver::Scheme;

use crate::stack::formula;

/// The nodes and the steps at the default tolerance: with nothing named, and with Crank-Nicolson named.
fn cost(stack: ProblemBuilder, times: &[f64]) -> [(usize, u64); 2] {
    let problem = stack.build().unwrap();
    [None, Some(Scheme::CrankNicolson)].map(|scheme| {
        let mut request = Request::at(times);
        request.scheme = scheme;
        let answer = solve(&problem, &request).unwrap();
        (answer.mesh.node_count(), answer.steps())
    })
}

fn two_layers() -> ProblemBuilder {
    Problem::builder().layer(Layer::new(0.5, 1.0)).layer(Layer::new(0.5, 0.1)).right(End::flux(0.0))
}

#[test]
fn the_papers_first_case() {
    assert_eq!(cost(two_layers().left(End::value(1.0)), &[0.2]), [(24, 1), (151, 126)]);
}

#[test]
fn a_coated_sphere_over_three_decades() {
    let core = Problem::builder().geometry(Geometry::Sphere).layer(Layer::new(1.0, 1.0).initial(1.0));
    let coated = core.interface(Interface::PERFECT.partition(2.0)).layer(Layer::new(0.1, 0.01));
    assert_eq!(cost(coated.right(End::value(0.0)), &[0.01, 1.0, 10.0]), [(60, 3), (233, 312)]);
}

#[test]
fn ten_periods_of_a_series() {
    let wave = Series::new(vec![(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)], true).unwrap();
    assert_eq!(cost(two_layers().left(End::transfer(5.0, wave)), &[10.0]), [(42, 140), (165, 1412)]);
}

#[test]
fn a_logistic_front() {
    let layer = Layer::new(20.0, 1.0).source(formula("u * (1 - u)"));
    assert_eq!(
        cost(Problem::builder().layer(layer).left(End::value(1.0)).right(End::flux(0.0)), &[5.0]),
        [(133, 26), (605, 377)]
    );
}
