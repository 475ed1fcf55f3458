//! Made-up measurements, and the problems that they are made from.

use std::error::Error;
use std::f64::consts::TAU;

use fastrand::Rng;
use mlfv_report::accuracy::{Request, Snapshot, solve};
use mlfv_report::fit::{Fit, FitError, Measured, Parameter, fit};
use mlfv_report::formula::{Formula, Parameters};
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::Options;

pub type Built = Result<Problem, Box<dyn Error>>;

pub fn named(values: &[(&str, f64)]) -> Parameters {
    values.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

pub fn positive(name: &str, start: f64) -> Parameter {
    Parameter::new(name, start).at_least(0.0)
}

pub fn try_fit(
    build: impl Fn(&Parameters) -> Built + Sync,
    parameters: &[Parameter],
    data: Measured,
) -> Result<Fit, FitError> {
    fit(build, parameters, &[data], Options::default())
}

pub fn fitted(build: impl Fn(&Parameters) -> Built + Sync, parameters: &[Parameter], data: Measured) -> Fit {
    try_fit(build, parameters, data).unwrap()
}

/// A film that is sealed on the right. Its thickness, diffusivity and left value are formulas.
pub fn film(thickness: &str, diffusivity: &str, surface: &str) -> impl Fn(&Parameters) -> Built + Sync {
    move |values| {
        let number = |text| Ok::<_, Box<dyn Error>>(Formula::parse(text, values)?.eval(0.0, 0.0, 0.0));
        let layer = Layer::varying(number(thickness)?, Formula::parse(diffusivity, values)?, 1.0);
        let left = End::value(Formula::parse(surface, values)?);
        Ok(Problem::builder().layer(layer).left(left).right(End::flux(0.0)).build()?)
    }
}

pub fn evenly(count: usize, last: f64) -> Vec<f64> {
    (1..=count).map(|index| last * index as f64 / count as f64).collect()
}

/// Pairs of a time and what `read` takes from the solution then.
pub fn history(
    problem: Built,
    times: &[f64],
    read: impl Fn(&mlfv_report::accuracy::Reading) -> f64,
) -> Vec<(f64, f64)> {
    let mut request = Request::at(times);
    request.tolerance = 1e-7;
    let point =
        |Snapshot { time, computed, exact, .. }: &Snapshot| (*time, read(exact.as_ref().unwrap_or(computed)));
    solve(&problem.unwrap(), &request).unwrap().snapshots.iter().map(point).collect()
}

pub fn uptake(problem: Built, times: &[f64]) -> Vec<(f64, f64)> {
    history(problem, times, |reading| reading.balance.content)
}

/// With normal noise, by Box and Muller's transform.
pub fn noisy(points: &[(f64, f64)], sigma: f64, rng: &mut Rng) -> Vec<(f64, f64)> {
    let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
    points.iter().map(|&(at, value)| (at, value + sigma * normal())).collect()
}

/// The uptake of a film of unit thickness, diffusivity and surface value, with noise.
pub fn plain_uptake(count: usize, sigma: f64) -> Measured {
    let truth = uptake(film("1", "1", "1")(&Parameters::new()), &evenly(count, 1.0));
    Measured::output("content", noisy(&truth, sigma, &mut Rng::with_seed(1)))
}
