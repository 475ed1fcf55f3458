//! Hard problems to 1e-4 with nothing given, against LSODA and CVODE; and the same as whole commands.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use mlfv_report::accuracy::{Request, solve};
use mlfv_report::formula::Formula;
use mlfv_report::problem::{End, Layer, Problem, Series, Signal};

use crate::common::{largest_error, median_seconds, run_binary};

const HOUR: f64 = 3600.0;
const HOURS_IN_A_YEAR: u32 = 8760;
const DAYS_IN_FORTY_YEARS: f64 = 14_600.0;
/// That of the values that the peers are judged against.
const REFERENCE_TOLERANCE: f64 = 1e-6;
const REPEATS: usize = 5;
/// A quick solve is repeated for this long, as the peers' are, so that a moment's noise cannot set its median.
const QUICK_SECONDS: f64 = 0.5;

pub struct Case {
    pub name: &'static str,
    pub problem: Problem,
    pub times: Vec<f64>,
    /// Where the error is judged.
    pub positions: Vec<f64>,
}

/// The script has the same problems under the same names.
fn cases() -> Vec<Case> {
    let front = |x: &str, t: &str| formula(&format!("(1 + exp(({x} - 10) / sqrt(6) - 5 * {t} / 6))^-2"));
    let fisher = Layer::new(150.0, 1.0).initial(front("x", "0")).source(formula("u * (1 - u)"));
    let from_one = |layer: Layer| one_layer(layer, End::value(1.0), End::flux(0.0));
    let over_decades = |least: f64, most: f64| {
        (0..=200).map(|i| least * libm::pow(most / least, f64::from(i) / 200.0)).collect()
    };
    vec![
        Case {
            name: "far_front",
            problem: one_layer(fisher, End::value(front("0", "t")), End::value(front("150", "t"))),
            times: vec![20.0, 60.0],
            positions: (0..=300).map(|i| f64::from(i) / 2.0).collect(),
        },
        Case {
            name: "stiff_sink",
            problem: from_one(Layer::new(1.0, 1.0).source(formula("-1e6 * u^2"))),
            times: vec![0.01, 1.0],
            positions: over_decades(1e-5, 1.0),
        },
        Case {
            name: "thin_front",
            problem: from_one(Layer::new(1.0, 1e-9)),
            times: vec![0.01, 1.0, 1e8],
            positions: over_decades(1e-7, 1.0),
        },
        Case {
            name: "decades",
            problem: soil(),
            times: vec![DAYS_IN_FORTY_YEARS],
            positions: over_decades(1e-3, 20.0),
        },
        Case { name: "wall", problem: wall(weather_series()), times: hours(), positions: vec![0.0, 0.255] },
    ]
}

pub fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn one_layer(layer: Layer, left: End, right: End) -> Problem {
    Problem::builder().layer(layer).left(left).right(right).build().unwrap()
}

fn soil() -> Problem {
    let surface = formula("12 * sin(2 * pi * t / 365) + 5 * sin(2 * pi * t)");
    one_layer(Layer::new(20.0, 0.05), End::value(surface), End::flux(0.0))
}

fn hours() -> Vec<f64> {
    (1..=HOURS_IN_A_YEAR).map(|hour| f64::from(hour) * HOUR).collect()
}

/// Made-up outdoor temperatures: the seasons, the days, spells of a few days, and an irregular rest.
fn weather() -> Vec<(f64, f64)> {
    let at = |hour: f64| {
        10.0 - 10.0 * libm::cos(TAU * hour / f64::from(HOURS_IN_A_YEAR))
            + 5.0 * libm::sin(TAU * hour / 24.0)
            + 3.0 * libm::sin(hour / 20.0)
            + 0.5 * libm::sin(hour * hour)
    };
    (0..=HOURS_IN_A_YEAR).map(f64::from).map(|hour| (hour * HOUR, at(hour))).collect()
}

fn weather_series() -> Series {
    Series::new(weather(), false).unwrap()
}

/// Brick, insulation and concrete.
fn wall(outdoors: impl Into<Signal>) -> Problem {
    let mut stack = Problem::builder();
    for (thickness, conductivity, capacity) in [(0.105, 0.84, 1.36e6), (0.05, 0.04, 42e3), (0.1, 1.63, 2.3e6)]
    {
        stack = stack
            .layer(Layer::new(thickness, conductivity / capacity).conductivity(conductivity).initial(20.0));
    }
    stack.left(End::transfer(25.0, outdoors)).right(End::transfer(8.0, 20.0)).build().unwrap()
}

fn seconds_to_solve(problem: &Problem, times: Vec<f64>) -> f64 {
    let request = Request::at(times);
    let run = || solve(problem, &request).unwrap();
    let repeats = (QUICK_SECONDS / median_seconds(1, run)) as usize;
    median_seconds(repeats.max(REPEATS), run)
}

/// Prints a case's time and error, and writes its reference values into `folder`. Returns `NAME=SECONDS`.
pub fn measure(Case { name, problem, times, positions }: Case, folder: &Path) -> String {
    let mut request = Request::at(times.clone());
    request.probes = positions.clone();
    let answer = solve(&problem, &request).unwrap();
    request.tolerance = REFERENCE_TOLERANCE;
    let reference = solve(&problem, &request).unwrap();

    // A row of the range and the positions, and then one of each time and its values.
    let mut table = String::new();
    let mut add_row = |first: f64, rest: &[f64]| {
        writeln!(table, "{first} {}", rest.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")).unwrap();
    };
    add_row(reference.range(), &positions);
    let mut error = 0.0_f64;
    for (own, best) in answer.snapshots.iter().zip(&reference.snapshots) {
        error = error.max(largest_error(&own.computed.probes, &best.computed.probes) / reference.range());
        add_row(best.time, &best.computed.probes);
    }
    fs::write(folder.join(name), table).unwrap();

    let seconds = seconds_to_solve(&problem, times);
    let cost = format!("{} nodes, {} steps", answer.mesh.node_count(), answer.steps());
    println!("{name}: {:.2} ms, {cost}, error {error:.1e}, stated {:.1e}", seconds * 1e3, answer.error);
    format!("{name}={seconds}")
}

pub fn compare() {
    let folder = temp_dir::TempDir::new().unwrap();
    let write = |name: &str, text: String| fs::write(folder.child(name), text).unwrap();
    write("weather", weather().iter().map(|(_, value)| format!("{value}\n")).collect());
    let arguments: Vec<String> = cases().into_iter().map(|case| measure(case, folder.path())).collect();

    scaling();

    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/hard_peers.py");
    let mut python = Command::new("python3");
    // CVODE is loud about the settings of the grid that are too loose for it.
    python.env("SUNLOGGER_WARNING_FILENAME", folder.child("warnings"));
    let status = python.arg(script).arg(folder.path()).args(arguments).status();
    if !status.is_ok_and(|status| status.success()) {
        println!("the peers need python3, with `pip install scipy scikit-sundae`");
    }
}

/// What more output times cost, and a longer span.
fn scaling() {
    let print = |what: &str, problem: &Problem, times: Vec<f64>| {
        println!("{what}: {:.1} ms", seconds_to_solve(problem, times) * 1e3);
    };
    let year = f64::from(HOURS_IN_A_YEAR) * HOUR;
    print("wall, at the last hour alone", &wall(weather_series()), vec![year]);
    print("wall in constant weather, at every hour", &wall(0.0), hours());
    print("wall in constant weather, at the last hour alone", &wall(0.0), vec![year]);
    let as_many_times = hours().into_iter().map(|time| time / year * DAYS_IN_FORTY_YEARS).collect();
    print("decades, at as many times", &soil(), as_many_times);
    print("decades, for four years", &soil(), vec![DAYS_IN_FORTY_YEARS / 10.0]);
    print("decades, for four hundred years", &soil(), vec![DAYS_IN_FORTY_YEARS * 10.0]);
}

/// `all` on each file of tests/cases/hard and tests/cases/physics alone, claims and report included.
pub fn commands() {
    for set in ["hard", "physics"] {
        let cases = fs::read_dir(format!("{}/tests/cases/{set}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut files: Vec<_> = cases.map(|entry| entry.unwrap()).collect();
        files.sort_by_key(fs::DirEntry::file_name);
        for file in files {
            let folder = temp_dir::TempDir::new().unwrap();
            fs::create_dir(folder.child("experiments")).unwrap();
            fs::copy(file.path(), folder.child("experiments").join(file.file_name())).unwrap();
            let seconds = median_seconds(REPEATS, || run_binary(folder.path(), &["all", "--quiet"]));
            println!("{set}/{}: {seconds:.2} s", file.file_name().display());
        }
    }
}
