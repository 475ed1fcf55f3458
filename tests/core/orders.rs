//! One manufactured solution, `u = exp(−t) (2 + sin 2x)` between x = 1 and 2, for each part of the model.
//!
//! The generation and the ends are whatever makes it the solution, whichever parts are switched on.

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::problem::{End, Geometry, Layer, Problem, Reservoir};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::stack::{formula, max_difference};

const TIME: f64 = 0.25;
const U: &str = "(exp(-t) * (2 + sin(2 * x)))";
const SLOPE: &str = "(2 * exp(-t) * cos(2 * x))";
const CURVATURE: &str = "(-4 * exp(-t) * sin(2 * x))";
const FLOW: f64 = 3.0;
const BATH: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    ConductivityInX,
    ConductivityInU,
    CapacityInX,
    CapacityInU,
    Flow,
    Cylinder,
    Sphere,
    // On the left.
    Radiation,
    Wind,
    Gradient,
    // On the right. A bath in perfect contact needs a conductivity without `u`.
    Bath,
    BathBehindTransfer,
}
use Part::*;

const ALONE: [Part; 10] = [
    ConductivityInX,
    ConductivityInU,
    CapacityInX,
    CapacityInU,
    Flow,
    Radiation,
    Wind,
    Gradient,
    Bath,
    BathBehindTransfer,
];

fn combinations() -> Vec<Vec<Part>> {
    let mut all: Vec<Vec<Part>> = ALONE.iter().map(|&part| vec![part]).collect();
    for setting in [Flow, Cylinder, Sphere] {
        let graded = [setting, ConductivityInX, CapacityInX, CapacityInU];
        all.push([&graded[..], &[Gradient, Bath]].concat());
        all.push([&graded[..], &[ConductivityInU, Radiation, Wind, BathBehindTransfer]].concat());
        all.push(vec![setting, ConductivityInU, Gradient]);
    }
    all
}

fn exact(x: f64, t: f64) -> f64 {
    (-t).exp() * (2.0 + (2.0 * x).sin())
}

/// A formula in `x` and `t` at one position. No function here has an `x` in its name but `exp`.
fn at(text: &str, x: f64) -> String {
    text.replace("exp", "EXP").replace('x', &format!("({x})")).replace("EXP", "exp")
}

fn manufactured(parts: &[Part]) -> Problem {
    let has = |part: Part| parts.contains(&part);
    let on = |part: Part| f64::from(u8::from(has(part)));
    let (geometry, power) = match (has(Cylinder), has(Sphere)) {
        (true, _) => (Geometry::Cylinder, 1),
        (_, true) => (Geometry::Sphere, 2),
        _ => (Geometry::Slab, 0),
    };
    let flow = FLOW * on(Flow);
    let factor = |part: Part, text: &'static str| if has(part) { text } else { "1" };
    let [in_x, in_u] = [factor(ConductivityInX, "(1 + x)"), factor(ConductivityInU, "(1 + u^2 / 4)")];
    let conductivity = format!("{in_x} * {in_u}");
    let capacity = format!("{} * {}", factor(CapacityInX, "(3 - x)"), factor(CapacityInU, "(1 + u / 2)"));

    let along = |text: &str| text.replace('u', U);
    let flux = along(&format!("({flow} * u - {conductivity} * {SLOPE})"));
    let change =
        format!("({} * {in_u} + {} * {in_x} * u / 2 * {SLOPE})", on(ConductivityInX), on(ConductivityInU));
    let divergence =
        format!("({flow} - {change}) * {SLOPE} - {conductivity} * {CURVATURE} + {power} / x * {flux}");
    let generation = along(&format!("{divergence} - {capacity} * u"));

    let layer = Layer::varying(0.5, formula(&conductivity), formula(&capacity))
        .initial(formula("2 + sin(2 * x)"))
        .generation(formula(&generation));
    let stack = Problem::builder().geometry(geometry).start(1.0).flow(flow).layer(layer.clone()).layer(layer);
    stack.left(left_end(parts, &at(&flux, 1.0))).right(right_end(parts, flow)).build().unwrap()
}

fn left_end(parts: &[Part], inflow: &str) -> End {
    let value = at(U, 1.0);
    let radiation = format!("0.1 * ({value}^4 - u^4)");
    let wind =
        End::exchange(formula("2 + sin(9 * t)"), formula(&format!("{value} + {inflow} / (2 + sin(9 * t))")));
    match [Radiation, Wind, Gradient].map(|part| parts.contains(&part)) {
        [true, true, _] => wind.plus_flux(formula(&radiation)),
        [true, false, _] => End::flux(formula(&format!("{inflow} + {radiation}"))),
        [false, true, _] => wind,
        [false, false, true] => End::gradient(formula(&at(SLOPE, 1.0))),
        [false, false, false] => End::value(formula(&value)),
    }
}

/// What leaves there is `linear × exp(−t) + cubic × exp(−3t)`.
fn right_end(parts: &[Part], flow: f64) -> End {
    let value = exact(2.0, 0.0);
    let conducted = -2.0 * 4f64.cos() * if parts.contains(&ConductivityInX) { 3.0 } else { 1.0 };
    let linear = conducted + flow * value;
    let cubic = if parts.contains(&ConductivityInU) { conducted * value * value / 4.0 } else { 0.0 };
    if parts.contains(&Bath) {
        let decay = 1.0 + linear / (BATH * value / 2.0);
        End::reservoir(Reservoir::new(BATH).initial(value / 2.0).partition(2.0).decay(decay))
    } else if parts.contains(&BathBehindTransfer) {
        let level = format!("(-({linear} * exp(-t) + {cubic} / 3 * exp(-3 * t)) / {BATH})");
        let transfer = format!("({linear} * exp(-t) + {cubic} * exp(-3 * t)) / ({} - {level})", at(U, 2.0));
        End::reservoir(
            Reservoir::new(BATH).initial(-(linear + cubic / 3.0) / BATH).transfer(formula(&transfer)),
        )
    } else {
        End::value(formula(&at(U, 2.0)))
    }
}

fn profile(problem: &Problem, mesh: &Mesh, scheme: Scheme, steps: u32) -> Vec<f64> {
    let system = System::new(problem, mesh).unwrap();
    // The limit counts with the ambient values, which `u` stays far from.
    let mut options = Options::default();
    options.allow_unstable = true;
    system.solve(scheme, TIME / f64::from(steps), &[TIME], options).unwrap().remove(0).values
}

fn error(problem: &Problem, mesh: &Mesh, values: &[f64]) -> f64 {
    max_difference(values, &mesh.places(problem).map(|place| exact(place.x(), TIME)).collect::<Vec<_>>())
}

#[test]
fn every_part_is_of_second_order_in_space() {
    for parts in combinations() {
        let problem = manufactured(&parts);
        let [coarse, fine] = [16, 32].map(|intervals| {
            let mesh = Mesh::uniform(&problem, intervals).unwrap();
            error(&problem, &mesh, &profile(&problem, &mesh, Scheme::CrankNicolson, 16 * intervals as u32))
        });
        let order = (coarse / fine).log2();
        assert!((order - 2.0).abs() < 0.1, "{parts:?}: order {order}, from {coarse} to {fine}");
    }
}

#[test]
fn every_scheme_keeps_its_order_in_time() {
    for parts in combinations() {
        let problem = manufactured(&parts);
        let mesh = Mesh::uniform(&problem, 2).unwrap();
        for (scheme, expected) in
            [(Scheme::ForwardEuler, 1.0), (Scheme::BackwardEuler, 1.0), (Scheme::CrankNicolson, 2.0)]
        {
            let [long, middle, short] = [128, 256, 512].map(|steps| profile(&problem, &mesh, scheme, steps));
            let order = (max_difference(&long, &middle) / max_difference(&middle, &short)).log2();
            assert!((order - expected).abs() < 0.05, "{parts:?}, {scheme:?}: order {order}");
        }
    }
}

#[test]
fn with_nothing_named_the_true_error_is_within_the_tolerance() {
    for parts in combinations() {
        let problem = manufactured(&parts);
        for tolerance in [1e-4, 1e-7] {
            let mut request = Request::at([TIME]);
            request.tolerance = tolerance;
            let answer = solve(&problem, &request).unwrap();
            let error = error(&problem, &answer.mesh, &answer.snapshots[0].computed.nodes) / answer.range();
            assert!(error <= tolerance, "{parts:?}: {error} against {tolerance}");
        }
    }
}
