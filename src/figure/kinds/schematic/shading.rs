//! The layers' colours, which are darker for slower diffusion.

use plotters::style::RGBColor;

use crate::figure::plot::style::Colour;
use crate::numeric::extent;
use crate::results::Row;
use crate::table::layers;

const FASTEST: Colour = RGBColor(232, 242, 250);
const SLOWEST: Colour = RGBColor(160, 200, 230);
/// Keeps layers of one diffusivity from dividing by zero. They all come out light.
const LEAST_SPAN: f64 = 1e-9;

/// The extent of the logarithm of the diffusivity.
pub(super) struct Shading {
    least: f64,
    most: f64,
}

impl Shading {
    pub(super) fn of(layers: &[Row]) -> Self {
        let (least, most) = extent(layers.iter().copied().map(log_diffusivity));
        Self { least, most }
    }

    pub(super) fn colour(&self, layer: Row) -> Colour {
        let slowness = (self.most - log_diffusivity(layer)) / (self.most - self.least).max(LEAST_SPAN);
        // A layer without one diffusivity is light.
        let slowness = slowness.max(0.0);
        let mix =
            |light: u8, dark: u8| (f64::from(light) + (f64::from(dark) - f64::from(light)) * slowness) as u8;
        RGBColor(mix(FASTEST.0, SLOWEST.0), mix(FASTEST.1, SLOWEST.1), mix(FASTEST.2, SLOWEST.2))
    }
}

fn log_diffusivity(layer: Row) -> f64 {
    libm::log(layer.number(layers::DIFFUSIVITY))
}
