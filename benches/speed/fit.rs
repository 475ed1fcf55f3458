//! A barrier's two parameters, fitted from a start far off, against lmfit around a method of lines.

use std::process::Command;

use mlfv_report::fit::{Measured, Parameter, fit};
use mlfv_report::formula::Parameters;
use mlfv_report::problem::{End, Interface, Layer, Problem};
use mlfv_report::solver::Options;

use crate::common::{median_seconds, run_binary};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/fit");

pub fn compare() {
    let table = format!("{CASES}/barrier.csv");
    let points = csv::Reader::from_path(&table).unwrap().into_deserialize().map(Result::unwrap);
    let data = [Measured::output("flux_right", points)];
    let parameters = [
        Parameter::new("D", 1e-10).at_least(1e-15).at_most(1e-8),
        Parameter::new("K", 1.0).at_least(0.01).at_most(100.0),
    ];
    let barrier = |values: &Parameters| {
        Ok(Problem::builder()
            .layer(Layer::new(2e-4, 1e-10))
            .interface(Interface::PERFECT.partition(values["K"]))
            .layer(Layer::new(5e-5, values["D"]))
            .left(End::value(1e9))
            .right(End::value(0.0))
            .build()?)
    };
    let run = || fit(barrier, &parameters, &data, Options::default()).unwrap();
    let seconds = median_seconds(21, run);
    println!("barrier, with its starts and its profile intervals: {:.1} ms", 1e3 * seconds);

    let folder = temp_dir::TempDir::new().unwrap();
    let file = format!("{CASES}/barrier.toml");
    let whole = median_seconds(11, || run_binary(folder.path(), &["run", &file, "--quiet"]));
    println!("as a whole command: {whole:.3} s");

    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/fit_peers.py");
    let found =
        run().estimates.into_iter().flat_map(|estimate| [estimate.value, estimate.standard_error.unwrap()]);
    let numbers = [seconds].into_iter().chain(found).map(|number| number.to_string());
    let status = Command::new("python3").arg(script).arg(table).args(numbers).status();
    if !status.is_ok_and(|status| status.success()) {
        println!("the peer needs python3, with `pip install scipy lmfit`");
    }
}
