//! Case A to a largest error of 1e-4 at t = 0.2, against SciPy and FiPy.

use std::io::Write;
use std::process::{Command, Stdio};

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::exact::Exact;
use mlfv_report::problem::{Place, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::{cases, median_seconds};

const TIME: f64 = 0.2;
const TARGET: f64 = 1e-4;

pub fn compare() {
    let [problem, ..] = &cases();
    let exact = |places: &[Place]| Exact::new(problem).unwrap().values(TIME, places).unwrap();
    let run = |intervals: usize, steps: u32| {
        let system = System::new(problem, &Mesh::uniform(problem, intervals).unwrap()).unwrap();
        system
            .solve(Scheme::CrankNicolson, TIME / f64::from(steps), &[TIME], Options::default())
            .unwrap()
            .remove(0)
            .values
    };
    // Like the peers, this solver gets the quickest of a grid of settings that meets the target.
    let settings = (28..=48)
        .step_by(2)
        .flat_map(|intervals| (40..=200).step_by(20).map(move |steps| (intervals, steps)));
    let timed = settings.filter_map(|(intervals, steps)| {
        let truth = exact(&places(problem, intervals));
        let error =
            run(intervals, steps).iter().zip(truth).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max);
        (error <= TARGET).then(|| (median_seconds(101, || run(intervals, steps)), intervals, steps, error))
    });
    let (given, intervals, steps, error) = timed.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!(
        "this solver, {intervals} intervals a layer and {steps} steps: {:.1} µs, error {error:.1e}",
        given * 1e6
    );
    let chosen = median_seconds(101, || solve(problem, &Request::at([TIME])).unwrap());
    println!("this solver, choosing its own settings and checking the error: {:.0} µs", chosen * 1e6);

    let fine = places(problem, 20_000);
    let table: String =
        fine.iter().zip(exact(&fine)).map(|(place, u)| format!("{} {u}\n", place.x())).collect();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py");
    let python = Command::new("python3").arg(script).arg(given.to_string()).stdin(Stdio::piped()).spawn();
    let ran = python.and_then(|mut python| {
        python.stdin.take().unwrap().write_all(table.as_bytes())?;
        python.wait()
    });
    if !ran.is_ok_and(|status| status.success()) {
        println!("the peers need python3, with `pip install scipy fipy`");
    }
}

fn places(problem: &Problem, intervals: usize) -> Vec<Place> {
    Mesh::uniform(problem, intervals).unwrap().places(problem).collect()
}
