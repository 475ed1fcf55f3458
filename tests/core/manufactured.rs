//! Random problems with known solutions: the true error never passes a tolerance that is said to be met.
//!
//! In each layer the solution is a smooth background that meets the interface conditions, plus features
//! that vanish at the layer's edges. The source is whatever makes that so.
//! Set `MANUFACTURED` to a range such as `0..2000` to try those seeds.

use std::ops::Range;

use fastrand::Rng;
use mlfv_report::accuracy::{AccuracyError, Request, solve};
use mlfv_report::formula::Formula;
use mlfv_report::problem::{End, Geometry, Interface, Layer, Place, Problem};

use crate::stack::{formula, max_difference, nodes, range, spread};

const USUAL_SEEDS: &str = "0..24";

/// A part of the solution, and the source that it needs.
struct Term {
    value: String,
    source: String,
}

/// A function of time, and its derivative.
struct Envelope {
    value: String,
    rate: String,
}

impl Envelope {
    /// Steady, a brief pulse, or switched on and then off, within the times 0 to 1. `moment` is when it is at its height.
    fn random(rng: &mut Rng, moment: f64) -> Self {
        let width = 1e-3 * spread(rng, 1.5);
        let (value, rate) = match rng.u8(..3) {
            0 => ("1".into(), "0".into()),
            1 => {
                let bell = format!("exp(-((t - {moment:e}) / {width:e})^2)");
                (bell.clone(), format!("(-2 * (t - {moment:e}) / {width:e}^2 * {bell})"))
            }
            _ => {
                let on = moment - 0.6 * width;
                (
                    format!("(min(max(t - {on:e}, 0), {width:e}) / {width:e})"),
                    format!("(({on:e} < t < {on:e} + {width:e}) / {width:e})"),
                )
            }
        };
        Self { value, rate }
    }
}

/// The layer that a bump lies in.
struct Host {
    start: f64,
    thickness: f64,
    diffusivity: f64,
    /// 0, 1 or 2 for a slab, a cylinder or a sphere.
    power: u8,
}

/// A bump at rest or moving: a Gaussian, or `(1 − z²)³`, whose source has corners.
fn bump(rng: &mut Rng, Host { start, thickness, diffusivity, power }: Host, moment: f64) -> Term {
    let moves = rng.u8(..4) == 0;
    let width = thickness * if moves { 0.025 * spread(rng, 0.25) } else { 2e-3 * spread(rng, 1.3) };
    let from = start + thickness * (0.3 + 0.4 * rng.f64());
    let speed = if moves { start + thickness * (0.3 + 0.4 * rng.f64()) - from } else { 0.0 };
    let z = if moves {
        format!("((x - ({from:e} + {speed:e} * t)) / {width:e})")
    } else {
        format!("((x - {from:e}) / {width:e})")
    };
    // The shape and its two derivatives by `z`, each over their common factor.
    let [factor, shape, first, second] = if rng.u8(..4) > 0 {
        [format!("exp(-{z}^2)"), "1".into(), format!("-2 * {z}"), format!("(4 * {z}^2 - 2)")]
    } else {
        [
            format!("(abs({z}) < 1) * (1 - {z}^2)"),
            format!("(1 - {z}^2)^2"),
            format!("-6 * {z} * (1 - {z}^2)"),
            format!("(30 * {z}^2 - 6)"),
        ]
    };
    let Envelope { value, rate } = Envelope::random(rng, moment);
    let height = spread(rng, 0.7) * if rng.bool() { 0.5 } else { -0.5 };
    let drift = format!("(({speed:e} + {diffusivity:e} * {power} / max(x, 1e-3)) / {width:e})");
    let change = format!(
        "{rate} * {shape} - {value} * ({drift} * {first} + {diffusivity:e} / {width:e}^2 * {second})"
    );
    Term {
        value: format!("{height:e} * {value} * ({factor} * {shape})"),
        source: format!("{height:e} * ({factor}) * ({change})"),
    }
}

struct Case {
    problem: Problem,
    solutions: Vec<Formula>,
    request: Request,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let (geometry, power) =
            [(Geometry::Slab, 0), (Geometry::Cylinder, 1), (Geometry::Sphere, 2)][rng.usize(..3)];
        let is_solid = power > 0 && rng.bool();
        let mut start = if is_solid { 0.0 } else { 0.1 + rng.f64() };
        let mut builder = Problem::builder().geometry(geometry).start(start);
        let moment = 0.1 + 0.8 * rng.f64();
        let frequency = 5.0 * spread(rng, 0.8);
        let wave = format!("(1 + 0.5 * sin({frequency:e} * t))");
        let wave_rate = format!("(0.5 * {frequency:e} * cos({frequency:e} * t))");

        // The background is the wave times a parabola, which starts each layer at this value and this `γ u′`.
        let mut value = rng.f64();
        let mut pull = if is_solid { 0.0 } else { rng.f64() - 0.5 };
        let end_of = |rng: &mut Rng, value: f64, inflow: f64| match rng.u8(..3) {
            0 => End::value(formula(&format!("{value:e} * {wave}"))),
            1 => End::flux(formula(&format!("{inflow:e} * {wave}"))),
            _ => End::transfer(3.0, formula(&format!("{:e} * {wave}", value + inflow / 3.0))),
        };
        if !is_solid {
            builder = builder.left(end_of(rng, value, -pull));
        }
        let mut solutions = Vec::new();
        let mut probes = Vec::new();
        for index in 0..rng.usize(1..4) {
            if index > 0 {
                let transfer = if rng.bool() { f64::INFINITY } else { 5.0 * spread(rng, 1.0) };
                let partition = if rng.bool() { 1.0 } else { spread(rng, 0.4) };
                builder = builder.interface(Interface::PERFECT.transfer(transfer).partition(partition));
                value = (value + pull / transfer) / partition;
            }
            let thickness = 0.5 * spread(rng, 0.4);
            let diffusivity = 0.03 * spread(rng, 1.5);
            let conductivity = spread(rng, 0.5);
            let slope = pull / conductivity;
            let bend = 2.0 * rng.f64() - 1.0;
            let parabola =
                format!("({value:e} + {slope:e} * (x - {start:e}) + {bend:e} * (x - {start:e})^2)");
            // The slope over the radius has a limit at a centre.
            let spreading = if start == 0.0 {
                format!("2 * {bend:e}")
            } else {
                format!("({slope:e} + 2 * {bend:e} * (x - {start:e})) / x")
            };
            let mut solution = format!("{wave} * {parabola}");
            let mut source = format!(
                "{wave_rate} * {parabola} - {diffusivity:e} * {wave} * (2 * {bend:e} + {power} * {spreading})"
            );
            if index == 0 || rng.u8(..4) == 0 {
                let term = bump(rng, Host { start, thickness, diffusivity, power }, moment);
                solution += &format!(" + {}", term.value);
                source += &format!(" + {}", term.source);
            }
            // Reactions that vanish on the solution: stiff or not, linear or not, and some switched on late.
            let rate = 100.0 * spread(rng, 3.5);
            match rng.u8(..7) {
                0 => source += &format!(" - {rate:e} * (u - ({solution}))"),
                1 => source += &format!(" - {rate:e} * (t > 0.3) * (u^3 - ({solution})^3)"),
                2 => source += &format!(" + 2 * (sin(u) - sin({solution}))"),
                _ => {}
            }
            let layer = Layer::new(thickness, diffusivity).conductivity(conductivity);
            let initial = solution.replace("(t ", "(0 ").replace("* t)", "* 0)").replace("< t <", "< 0 <");
            builder = builder.layer(layer.initial(formula(&initial)).source(formula(&source)));
            solutions.push(formula(&solution));
            probes.extend((0..20).map(|_| start + thickness * rng.f64()));

            value += slope * thickness + bend * thickness * thickness;
            pull += conductivity * 2.0 * bend * thickness;
            start += thickness;
        }
        let mut request = Request::at(if rng.bool() { vec![moment, 1.0] } else { vec![1.0] });
        request.probes = probes;
        request.tolerance = 1e-4 * spread(rng, 1.0);
        Self { problem: builder.right(end_of(rng, value, pull)).build().unwrap(), solutions, request }
    }

    fn truth(&self, places: &[Place], time: f64) -> Vec<f64> {
        places.iter().map(|place| self.solutions[place.layer()].eval(place.x(), time, 0.0)).collect()
    }

    /// The true error and the stated one, as shares of the tolerance; `None` if that is said not to be met.
    fn errors(&self) -> Option<(f64, f64)> {
        let answer = match solve(&self.problem, &self.request) {
            Ok(answer) => answer,
            Err(AccuracyError::Unmet { .. }) => return None,
            Err(error) => panic!("{error}"),
        };
        let places = [nodes(&self.problem, &answer.mesh), answer.probes.clone()].concat();
        let mut values = self.truth(&places, 0.0);
        let mut error = 0.0_f64;
        for snapshot in &answer.snapshots {
            let truth = self.truth(&places, snapshot.time);
            error = error.max(max_difference(
                &[&snapshot.computed.nodes[..], &snapshot.computed.probes].concat(),
                &truth,
            ));
            values.extend(truth);
        }
        Some((error / range(&values) / self.request.tolerance, answer.error / self.request.tolerance))
    }
}

#[test]
fn the_true_error_is_within_every_tolerance_that_is_said_to_be_met() {
    let seeds = std::env::var("MANUFACTURED").unwrap_or_else(|_| USUAL_SEEDS.to_owned());
    let (first, last) = seeds.split_once("..").unwrap();
    let seeds: Range<u64> = first.parse().unwrap()..last.parse().unwrap();
    let mut unmet = Vec::new();
    let mut wrong = Vec::new();
    for seed in seeds.clone() {
        let errors = Case::random(&mut Rng::with_seed(seed)).errors();
        println!("seed {seed}: the true and the stated error over the tolerance are {errors:?}");
        match errors {
            Some((error, _)) if error > 1.0 => wrong.push(seed),
            Some(_) => {}
            None => unmet.push(seed),
        }
    }
    assert!(wrong.is_empty(), "wrong with the seeds {wrong:?}");
    // Giving up would be an easy way never to be wrong.
    assert!(unmet.len() <= seeds.count() / 100, "unmet with the seeds {unmet:?}");
}
