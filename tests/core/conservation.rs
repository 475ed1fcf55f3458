//! Step by step, the content and the reservoirs change by the fluxes and the reactions, and by nothing else.

use fastrand::Rng;
use mlfv_report::problem::{End, Geometry, Interface, Layer, Problem, Reservoir};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::stack::{for_seeds, formula, spread};

const DT: f64 = 0.01;
const BATH: f64 = 0.7;
const BATH_DECAY: f64 = 0.4;

fn pick<'a>(rng: &mut Rng, texts: &[&'a str]) -> &'a str {
    texts[rng.usize(..texts.len())]
}

fn end(rng: &mut Rng) -> End {
    let bath = Reservoir::new(BATH).initial(rng.f64()).partition(spread(rng, 0.3)).decay(BATH_DECAY);
    match rng.u8(..6) {
        0 => End::value(rng.f64()),
        1 => End::flux(formula("2 - u^4")),
        2 => End::exchange(formula("3 + sin(t) + u^2"), 1.0).plus_flux(formula("t")),
        3 => End::gradient(0.0),
        4 => End::reservoir(bath),
        _ => End::reservoir(bath.transfer(formula(pick(rng, &["2", "2 + u + t"])))),
    }
}

#[test]
fn each_implicit_step_closes_the_balance_to_rounding() {
    for_seeds(150, |rng| {
        let (geometry, power) =
            [(Geometry::Slab, 0), (Geometry::Cylinder, 1), (Geometry::Sphere, 2)][rng.usize(..3)];
        let flow = if power == 0 { 8.0 * rng.f64() - 4.0 } else { 0.0 };
        let generation = rng.f64();
        let mut stack = Problem::builder().geometry(geometry).start(1.0).flow(flow);
        let mut has_capacity_in_u = false;
        for index in 0..2 {
            if index > 0 {
                let interface = Interface::PERFECT.partition(spread(rng, 0.3));
                stack = stack.interface(if rng.bool() { interface } else { interface.transfer(5.0) });
            }
            let conductivity = pick(rng, &["1", "x", "1 + u^2", "x * u^2", "if(u < 0.5, 2, 1)"]);
            let capacity = pick(rng, &["2", "1 + x", "1 + x * u^2", "1 + 300 * (abs(u - 0.6) < 0.005)"]);
            has_capacity_in_u |= capacity.contains('u');
            let layer = Layer::varying(0.5, formula(conductivity), formula(capacity));
            stack = stack.layer(layer.initial(formula("0.5 + 0.4 * sin(5 * x)")).generation(generation));
        }
        let problem = stack.left(end(rng)).right(end(rng)).build().unwrap();

        let factor = [1.0, std::f64::consts::TAU, 2.0 * std::f64::consts::TAU][power as usize];
        let area = |x: f64| factor * x.powi(power);
        let volume = (2.0 * area(2.0) - area(1.0)) / f64::from(power + 1);
        let system = System::new(&problem, &Mesh::uniform(&problem, 10).unwrap()).unwrap();
        let times: Vec<f64> = (1..=12).map(|step| f64::from(step) * DT).collect();
        for pair in system.solve(Scheme::BackwardEuler, DT, &times, Options::default()).unwrap().windows(2) {
            let [before, after] = [pair[0].balance, pair[1].balance];
            // What a bath gives up, other than by decay.
            let given_up = |before: Option<f64>, after: Option<f64>| {
                Some(BATH * (before? - after?) / DT - BATH * BATH_DECAY * after?)
            };
            let from_left = given_up(before.reservoir_left, after.reservoir_left).unwrap_or(after.flux_left);
            let from_right =
                given_up(before.reservoir_right, after.reservoir_right).unwrap_or(-after.flux_right);
            let gain = area(1.0) * from_left + area(2.0) * from_right + generation * volume;
            let miss = after.content - before.content - DT * gain;
            assert!(miss.abs() < 1e-9 * volume, "the content is off by {miss}");
            // With a capacity in `u`, a bath's flux at the end of a step is not quite its mean over the step.
            let misses = [from_left - after.flux_left, from_right + after.flux_right];
            assert!(has_capacity_in_u || misses.iter().all(|miss| miss.abs() < 1e-7), "{misses:?}");
        }
    });
}
