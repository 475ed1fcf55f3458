//! Case A to a largest error of 1e-4 at t = 0.2, against SciPy and FiPy.

use std::io::{self, Write};
use std::process::{Command, ExitStatus, Stdio};

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::exact::Exact;
use mlfv_report::problem::{Place, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::common::{TIME, case_a, largest_error, median_seconds};

const TARGET: f64 = 1e-4;
/// Runs of each timing. Empirical: enough for a steady median of some microseconds.
const REPEATS: usize = 101;
/// Intervals a layer in the exact profile that the peers interpolate. Derived: that errs far below `TARGET`.
const REFERENCE_INTERVALS: usize = 20_000;

struct Timing {
    intervals: usize,
    steps: u32,
    seconds: f64,
    error: f64,
}

pub fn compare() {
    let problem = case_a();
    let Timing { intervals, steps, seconds, error } = quickest_setting(&problem);
    println!(
        "this solver, {intervals} intervals a layer and {steps} steps: {:.1} µs, error {error:.1e}",
        seconds * 1e6
    );
    let chosen = median_seconds(REPEATS, || solve(&problem, &Request::at([TIME])).unwrap());
    println!("this solver, choosing its own settings and checking the error: {:.0} µs", chosen * 1e6);

    if !run_peers(&problem, [seconds, chosen]).is_ok_and(|status| status.success()) {
        println!("the peers need python3, with `pip install scipy fipy`");
    }
}

/// Like the peers, this solver gets the quickest of a grid of settings that meets the target.
fn quickest_setting(problem: &Problem) -> Timing {
    let mut timings = Vec::new();
    for intervals in (28..=48).step_by(2) {
        let truth = exact(problem, &places(problem, intervals));
        for steps in (40..=200).step_by(20) {
            let error = largest_error(&run(problem, intervals, steps), &truth);
            if error <= TARGET {
                let seconds = median_seconds(REPEATS, || run(problem, intervals, steps));
                timings.push(Timing { intervals, steps, seconds, error });
            }
        }
    }
    timings.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
}

fn run(problem: &Problem, intervals: usize, steps: u32) -> Vec<f64> {
    let system = System::new(problem, &Mesh::uniform(problem, intervals).unwrap()).unwrap();
    let dt = TIME / f64::from(steps);
    system.solve(Scheme::CrankNicolson, dt, &[TIME], Options::default()).unwrap().remove(0).values
}

/// Gives the script this solver's two times to compare with, and the exact profile on its standard input.
fn run_peers(problem: &Problem, our_seconds: [f64; 2]) -> io::Result<ExitStatus> {
    let fine = places(problem, REFERENCE_INTERVALS);
    let table: String =
        fine.iter().zip(exact(problem, &fine)).map(|(place, u)| format!("{} {u}\n", place.x())).collect();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py");
    let mut python = Command::new("python3")
        .arg(script)
        .args(our_seconds.map(|seconds| seconds.to_string()))
        .stdin(Stdio::piped())
        .spawn()?;
    python.stdin.take().unwrap().write_all(table.as_bytes())?;
    python.wait()
}

fn exact(problem: &Problem, places: &[Place]) -> Vec<f64> {
    Exact::new(problem).unwrap().values(TIME, places).unwrap()
}

fn places(problem: &Problem, intervals: usize) -> Vec<Place> {
    Mesh::uniform(problem, intervals).unwrap().places(problem).collect()
}
