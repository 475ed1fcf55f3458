//! How cost grows with nodes, layers and steps, and what rounding does on the finest meshes.

use std::fs;
use std::path::Path;
use std::process::Command;

use mlfv_report::exact::Exact;
use mlfv_report::problem::{End, Layer, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};
use mlfv_report::stability::Stability;

use crate::common::{BINARY, TIME, case_a, largest_error, median_seconds, run_binary};

const MEGABYTES_PER_KIBIBYTE: f64 = 1.024e-3;
const RUN: [&str; 3] = ["run", "big.toml", "--quiet"];

#[derive(Clone, Copy)]
struct Size {
    layers: usize,
    /// In each layer.
    intervals: usize,
    dt: f64,
}

const SIZES: [Size; 7] = [
    Size { layers: 2, intervals: 5_000, dt: 1e-7 },
    Size { layers: 2, intervals: 50_000, dt: 1e-7 },
    Size { layers: 2, intervals: 500_000, dt: 1e-7 },
    Size { layers: 2, intervals: 50_000, dt: 1e-10 },
    Size { layers: 1_000, intervals: 9, dt: 1e-7 },
    Size { layers: 10_000, intervals: 9, dt: 1e-7 },
    Size { layers: 100_000, intervals: 9, dt: 1e-7 },
];

/// The laminate's layers alternate between the two materials of case A.
fn diffusivity(layer: usize) -> f64 {
    if layer.is_multiple_of(2) { 1.0 } else { 0.1 }
}

fn laminate(layers: usize) -> Problem {
    let mut builder = Problem::builder();
    for layer in 0..layers {
        builder = builder.layer(Layer::new(1.0 / layers as f64, diffusivity(layer)));
    }
    builder.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap()
}

/// The same laminate as an experiment file, with its table.
fn write_laminate(folder: &Path, Size { layers, intervals, dt }: Size) {
    let mut table = String::from("thickness,diffusivity\n");
    for layer in 0..layers {
        table += &format!("{},{}\n", 1.0 / layers as f64, diffusivity(layer));
    }
    let experiment = format!(
        "layers = 'layers.csv'\nleft.value = 1\nright.flux = 0\n\
         solution = {{ times = [{TIME}], scheme = 'backward-euler', intervals = {intervals}, dt = {dt:e} }}"
    );
    fs::write(folder.join("layers.csv"), table).unwrap();
    fs::write(folder.join("big.toml"), experiment).unwrap();
}

pub fn growth() {
    println!(
        "| layers | nodes | steps | solve (ms) | limits and radii (ms) | whole command (s) | its memory (MB) |"
    );
    for size in SIZES {
        let Size { layers, intervals, dt } = size;
        let problem = laminate(layers);
        let mesh = Mesh::uniform(&problem, intervals).unwrap();
        let system = || System::new(&problem, &mesh).unwrap();
        let solve = median_seconds(5, || {
            system().solve(Scheme::BackwardEuler, dt, &[TIME], Options::default()).unwrap()
        });
        let limits =
            median_seconds(3, || Stability::of(&system()).spectral_radius(Scheme::CrankNicolson, dt));

        let folder = temp_dir::TempDir::new().unwrap();
        write_laminate(folder.path(), size);
        let whole = median_seconds(1, || run_binary(folder.path(), &RUN));
        let memory = match peak_megabytes(folder.path()) {
            Some(megabytes) => format!("{megabytes:.0}"),
            None => "unknown".to_owned(),
        };
        println!(
            "| {layers} | {} | {:.0e} | {:.1} | {:.1} | {whole:.2} | {memory} |",
            mesh.node_count(),
            TIME / dt,
            solve * 1e3,
            limits * 1e3
        );
    }
}

/// `None` unless GNU time is installed.
fn peak_megabytes(folder: &Path) -> Option<f64> {
    let output =
        Command::new("time").current_dir(folder).args(["-f", "%M", BINARY]).args(RUN).output().ok()?;
    let kibibytes: f64 = String::from_utf8_lossy(&output.stderr).lines().last()?.parse().ok()?;
    Some(kibibytes * MEGABYTES_PER_KIBIBYTE)
}

pub fn rounding() {
    /// Derived: the error in time, of order `DT`², is then far below rounding.
    const DT: f64 = 1e-9;
    let problem = case_a();
    println!("| nodes | largest error | second order predicts |");
    let mut error_constant = None;
    for intervals in [500, 5_000, 50_000, 500_000, 2_000_000] {
        let mesh = Mesh::uniform(&problem, intervals).unwrap();
        let system = System::new(&problem, &mesh).unwrap();
        let values =
            system.solve(Scheme::CrankNicolson, DT, &[TIME], Options::default()).unwrap().remove(0).values;
        let places: Vec<_> = mesh.places(&problem).collect();
        let exact = Exact::new(&problem).unwrap().values(TIME, &places).unwrap();
        let error = largest_error(&values, &exact);

        // The coarsest mesh sets the constant in error = constant / intervals².
        let square = (intervals as f64).powi(2);
        let predicted = *error_constant.get_or_insert(error * square) / square;
        println!("| {} | {error:.1e} | {predicted:.1e} |", mesh.node_count());
    }
}
