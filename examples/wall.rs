//! The starter's insulated wall, solved through the library: `cargo run --release --example wall`.

use std::error::Error;

use mlfv_report::accuracy::{Answer, Request, solve};
use mlfv_report::problem::{End, Layer, Problem};

const HOUR: f64 = 3600.0;

/// The wall after the air outside drops to −5 °C, with a probe on its inner surface.
pub fn solve_wall() -> Result<Answer, Box<dyn Error>> {
    let layer = |thickness: f64, conductivity: f64, capacity: f64| {
        Layer::new(thickness, conductivity / capacity).conductivity(conductivity).initial(20.0)
    };
    let wall = Problem::builder()
        .layer(layer(0.08, 0.04, 100.0 * 840.0))
        .layer(layer(0.2, 0.8, 1800.0 * 840.0))
        .left(End::transfer(25.0, -5.0))
        .right(End::transfer(7.7, 20.0))
        .build()?;
    let mut request = Request::at([2.0 * HOUR, 12.0 * HOUR, 72.0 * HOUR]);
    request.probes = vec![0.28];
    Ok(solve(&wall, &request)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let answer = solve_wall()?;
    for snapshot in &answer.snapshots {
        let (surface, loss) = (snapshot.computed.probes[0], -snapshot.computed.balance.flux_right);
        println!(
            "after {:2} h the inner surface is at {surface:.2} °C and loses {loss:.2} W/m²",
            snapshot.time / HOUR
        );
    }
    println!("largest error: {:.1e} of the temperature range", answer.error);
    Ok(())
}
