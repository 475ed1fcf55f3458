//! A nonlinear problem and one with a flow, to 1e-4 with nothing given, against SciPy and FiPy.

use std::process::Command;

use mlfv_report::problem::{End, Layer, Problem};

use crate::hard::{Case, formula, measure};

/// The script has the same problems under the same names.
fn cases() -> [Case; 2] {
    let across =
        |length: f64, count: u32| (0..=count).map(|i| length * f64::from(i) / f64::from(count)).collect();
    // No position lies on an interface, where it would have two values.
    [
        Case {
            name: "fire_board",
            problem: fire_board(),
            times: vec![600.0, 3600.0],
            positions: across(0.023, 50),
        },
        Case { name: "two_soils", problem: two_soils(), times: vec![0.2, 0.6], positions: across(30.0, 50) },
    ]
}

fn fire_board() -> Problem {
    let gas = "(20 + 345 * log10(8 * t / 60 + 1))";
    let radiation = format!("0.8 * 5.67e-8 * (({gas} + 273.15)^4 - (u + 273.15)^4)");
    Problem::builder()
        .layer(Layer::varying(0.015, formula("0.12 + 1e-4 * u"), 6e5).initial(20.0))
        .layer(Layer::varying(0.008, 45.0, 4.2e6).initial(20.0))
        .left(End::transfer(25.0, formula(gas)).plus_flux(formula(&radiation)))
        .right(End::flux(0.0))
        .build()
        .unwrap()
}

fn two_soils() -> Problem {
    Problem::builder()
        .flow(10.0)
        .layer(Layer::varying(10.0, 50.0 * 0.4, 0.4))
        .layer(Layer::varying(20.0, 20.0 * 0.25, 0.25))
        .left(End::flux(10.0))
        .right(End::gradient(0.0))
        .build()
        .unwrap()
}

pub fn compare() {
    let folder = temp_dir::TempDir::new().unwrap();
    let arguments = cases().map(|case| measure(case, folder.path()));
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/physics_peers.py");
    let status = Command::new("python3").arg(script).arg(folder.path()).args(arguments).status();
    if !status.is_ok_and(|status| status.success()) {
        println!("the peers need python3, with `pip install scipy fipy`");
    }
}
