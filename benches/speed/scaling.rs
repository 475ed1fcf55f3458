//! How cost grows with nodes, layers and steps, and what rounding does on the finest meshes.

use std::process::Command;

use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};
use mlfv_report::stability::Stability;

use crate::{cases, median_seconds, run_binary};

fn laminate(layers: usize) -> Problem {
    let add = |stack: mlfv_report::problem::ProblemBuilder, index: usize| {
        stack.layer(Layer::new(1.0 / layers as f64, [1.0, 0.1][index % 2]))
    };
    (0..layers).fold(Problem::builder(), add).left(End::value(1.0)).right(End::flux(0.0)).build().unwrap()
}

pub fn growth() {
    println!(
        "| layers | nodes | steps | solve (ms) | limits and radii (ms) | whole command (s) | its memory (MB) |"
    );
    let sizes = [
        (2, 5_000, 1e-7),
        (2, 50_000, 1e-7),
        (2, 500_000, 1e-7),
        (2, 50_000, 1e-10),
        (1_000, 9, 1e-7),
        (10_000, 9, 1e-7),
        (100_000, 9, 1e-7),
    ];
    for (layers, intervals, dt) in sizes {
        let problem = laminate(layers);
        let mesh = Mesh::uniform(&problem, intervals).unwrap();
        let system = || System::new(&problem, &mesh).unwrap();
        let solve = median_seconds(5, || {
            system().solve(Scheme::BackwardEuler, dt, &[0.2], Options::default()).unwrap()
        });
        let limits =
            median_seconds(3, || Stability::of(&system()).spectral_radius(Scheme::CrankNicolson, dt));
        let (whole, memory) = whole_command(layers, intervals, dt);
        println!(
            "| {layers} | {} | {:.0e} | {:.1} | {:.1} | {whole:.2} | {memory} |",
            mesh.node_count(),
            0.2 / dt,
            solve * 1e3,
            limits * 1e3
        );
    }
}

/// The seconds and, where GNU time is installed, the peak memory of `run` in the default formats.
fn whole_command(layers: usize, intervals: usize, dt: f64) -> (f64, String) {
    let folder = temp_dir::TempDir::new().unwrap();
    let rows: String =
        (0..layers).map(|index| format!("{},{}\n", 1.0 / layers as f64, [1.0, 0.1][index % 2])).collect();
    let study = format!(
        "solution = {{ times = [0.2], scheme = 'backward-euler', intervals = {intervals}, dt = {dt:e} }}"
    );
    std::fs::write(folder.path().join("layers.csv"), format!("thickness,diffusivity\n{rows}")).unwrap();
    std::fs::write(
        folder.path().join("big.toml"),
        format!("layers = 'layers.csv'\nleft.value = 1\nright.flux = 0\n{study}"),
    )
    .unwrap();
    let arguments = ["run", "big.toml", "--quiet"];
    let seconds = median_seconds(1, || run_binary(folder.path(), &arguments));
    let timed = Command::new("time")
        .current_dir(folder.path())
        .args(["-f", "%M", env!("CARGO_BIN_EXE_mlfv-report")])
        .args(arguments)
        .output();
    let kilobytes = timed
        .ok()
        .and_then(|output| String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok());
    (seconds, kilobytes.map_or("unknown".to_owned(), |kilobytes| format!("{:.0}", kilobytes * 1.024e-3)))
}

pub fn rounding() {
    let [problem, ..] = &cases();
    println!("| nodes | largest error | second order predicts |");
    let mut constant = None;
    for intervals in [500, 5_000, 50_000, 500_000, 2_000_000] {
        let mesh = Mesh::uniform(problem, intervals).unwrap();
        let values = System::new(problem, &mesh)
            .unwrap()
            .solve(Scheme::CrankNicolson, 1e-9, &[0.2], Options::default())
            .unwrap()
            .remove(0)
            .values;
        let exact =
            Exact::new(problem).unwrap().values(0.2, &mesh.places(problem).collect::<Vec<_>>()).unwrap();
        let (error, square) = (
            values.iter().zip(exact).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max),
            (intervals as f64).powi(2),
        );
        println!(
            "| {} | {error:.1e} | {:.1e} |",
            mesh.node_count(),
            *constant.get_or_insert(error * square) / square
        );
    }
}
