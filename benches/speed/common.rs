//! The problems and the stopwatch that the parts share.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use mlfv_report::problem::{End, Interface, Layer, Problem};

pub const BINARY: &str = env!("CARGO_BIN_EXE_mlfv-report");
/// The time at which the paper compares its solutions.
pub const TIME: f64 = 0.2;

/// The median time of `repeats` runs, in seconds.
pub fn median_seconds<T>(repeats: usize, mut run: impl FnMut() -> T) -> f64 {
    let mut times = Vec::new();
    for _ in 0..repeats {
        let start = Instant::now();
        std::hint::black_box(run());
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    times[repeats / 2]
}

pub fn case_a() -> Problem {
    two_layers(1.0, Interface::PERFECT, 0.1)
}

pub fn cases_a_to_d() -> [Problem; 4] {
    [
        case_a(),
        two_layers(1.0, Interface::PERFECT.transfer(0.5), 0.1),
        two_layers(1.0, Interface::PERFECT.partition(1.2), 0.1),
        two_layers(2.0, Interface::PERFECT, 2.0),
    ]
}

fn two_layers(left_conductivity: f64, interface: Interface, right_conductivity: f64) -> Problem {
    Problem::builder()
        .layer(Layer::new(0.5, 1.0).conductivity(left_conductivity))
        .interface(interface)
        .layer(Layer::new(0.5, 0.1).conductivity(right_conductivity))
        .left(End::value(1.0))
        .right(End::flux(0.0))
        .build()
        .unwrap()
}

pub fn largest_error(computed: &[f64], exact: &[f64]) -> f64 {
    computed.iter().zip(exact).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max)
}

/// Runs the binary in `folder`, to its end.
pub fn run_binary(folder: &Path, arguments: &[&str]) {
    let status = Command::new(BINARY).current_dir(folder).args(arguments).status().unwrap();
    assert!(status.success(), "mlfv-report {arguments:?} failed");
}
