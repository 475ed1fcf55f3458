//! Every timing in docs/performance.md: `cargo bench`, or `cargo bench -- NAME` for one part.

mod baseline;
mod peers;
mod scaling;

use std::process::Command;
use std::time::Instant;

use mlfv_report::problem::{End, Interface, Layer, Problem};

fn main() {
    let parts: [(&str, fn()); 4] = [
        ("paper", paper),
        ("peers", peers::compare),
        ("scaling", scaling::growth),
        ("rounding", scaling::rounding),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, part) in
        parts.into_iter().filter(|part| wanted.is_empty() || wanted.iter().any(|name| name == part.0))
    {
        println!("\n## {name}");
        part();
    }
}

/// The median time of `repeats` runs, in seconds.
fn median_seconds<T>(repeats: usize, mut run: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(run());
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..repeats).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[repeats / 2]
}

/// Cases A to D.
fn cases() -> [Problem; 4] {
    let perfect = Interface::PERFECT;
    [
        (perfect, [1.0, 0.1]),
        (perfect.transfer(0.5), [1.0, 0.1]),
        (perfect.partition(1.2), [1.0, 0.1]),
        (perfect, [2.0, 2.0]),
    ]
    .map(|(interface, [first, second])| {
        let stack = Problem::builder().layer(Layer::new(0.5, 1.0).conductivity(first)).interface(interface);
        stack
            .layer(Layer::new(0.5, 0.1).conductivity(second))
            .left(End::value(1.0))
            .right(End::flux(0.0))
            .build()
            .unwrap()
    })
}

/// Runs the binary in `folder`, to its end.
fn run_binary(folder: &std::path::Path, arguments: &[&str]) {
    let status =
        Command::new(env!("CARGO_BIN_EXE_mlfv-report")).current_dir(folder).args(arguments).status().unwrap();
    assert!(status.success(), "mlfv-report {arguments:?} failed");
}

fn paper() {
    let plain = baseline::sixty_runs();
    println!("plain stepping of the 60 runs, one core: {plain:.2} s");
    let folder = temp_dir::TempDir::new().unwrap();
    for (arguments, repeats) in [(&["all", "--quiet"][..], 21), (&["all", "--quiet", "--engine", "step"], 3)]
    {
        let seconds = median_seconds(repeats, || run_binary(folder.path(), arguments));
        println!("mlfv-report {}: {seconds:.3} s, {:.1} times faster", arguments.join(" "), plain / seconds);
    }
}
