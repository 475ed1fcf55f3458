//! Many variants, and a long history, as whole commands.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::common::{median_seconds, run_binary};

const COATING: &str = include_str!("../../tests/cases/outputs/coating.toml");
const HOURS: u32 = 8760;
const WALL: &str = "\
units = { x = 'm', t = 's', u = '°C' }
origin = 2031-01-01
initial = 15
layer = [
    { thickness = 0.1, conductivity = 0.8, capacity = 1.4e6 },
    { thickness = 0.08, conductivity = 0.04, capacity = 8e4 },
    { thickness = 0.1, conductivity = 0.5, capacity = 1.2e6 },
]
left = { transfer = 25, ambient = { series = 'weather.csv' } }
right = { transfer = 7.7, ambient = 20 }
solution = { history = { from = 0, to = '365 d', step = '1 h' }, probes = [0, 0.28] }
outputs.loss = '-flux_right'
events.frost = 'u_at(0) < 0'
";

pub fn variants() {
    let (experiment, _) = COATING.split_once("[[claim]]").unwrap();
    let folder = temp_dir::TempDir::new().unwrap();
    let many = experiment.replace("[5e-5, 1e-4, 2e-4]", "{ from = 5e-5, to = 2e-4, points = 1000 }");
    fs::write(folder.child("a.toml"), many).unwrap();
    let [one, two] = ["1", "2"].map(|jobs| {
        median_seconds(5, || run_binary(folder.path(), &["run", "a.toml", "--quiet", "--jobs", jobs]))
    });
    println!(
        "1,000 coated spheres: {one:.2} s on one thread and {two:.2} s on two, {:.2} times faster",
        one / two
    );
}

/// Made-up weather: a yearly wave, a daily one, and noise with a memory of a day or so.
pub fn history() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut weather = String::from("t,air\n");
    let mut noise = 0.0;
    for hour in 0..=HOURS {
        noise = 0.97 * noise + 2.4 * (rng.f64() - 0.5);
        let wave = |period: u32| libm::cos(TAU * f64::from(hour) / f64::from(period));
        writeln!(weather, "{},{:.1}", 3600 * hour, 10.0 - 9.0 * wave(HOURS) - 4.0 * wave(24) + noise)
            .unwrap();
    }
    let folder = temp_dir::TempDir::new().unwrap();
    fs::write(folder.child("weather.csv"), weather).unwrap();
    fs::write(folder.child("a.toml"), WALL).unwrap();
    let seconds = median_seconds(11, || run_binary(folder.path(), &["run", "a.toml", "--quiet"]));
    let [data, wide] = ["output/data", "output/histories"].map(|path| megabytes(&folder.child(path)));
    println!(
        "a wall's year, hour by hour: {seconds:.2} s, {data:.1} MB of tables and a wide file of {wide:.1} MB"
    );
}

fn megabytes(folder: &Path) -> f64 {
    let sizes = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().metadata().unwrap().len());
    sizes.sum::<u64>() as f64 / 1e6
}
