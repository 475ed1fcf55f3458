//! Ranges and ticks that stay legible for any magnitudes.

use super::label::{Label, number};
use crate::numeric::extent;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Log,
    /// Logarithmic on both sides of zero, beyond this power of ten.
    SignedLog(i32),
}

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub quantity: Label,
    /// A user's text.
    pub unit: String,
    pub scale: Scale,
    /// The range; by default that of the data, with a margin.
    pub range: Option<(f64, f64)>,
}

impl Axis {
    pub(crate) fn new(scale: Scale, markup: &str) -> Self {
        Self { quantity: Label::markup(markup), unit: String::new(), scale, range: None }
    }

    pub(crate) fn unit(self, unit: &str) -> Self {
        Self { unit: crate::text::clipped(unit, 16), ..self }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Settles the range and at most `room` labelled ticks.
    pub(super) fn ruler(&self, data: impl Iterator<Item = f64>, room: usize) -> Ruler {
        let scale = self.scale;
        let (mut low, mut high) = match self.range {
            Some((low, high)) => (scale.forward(low), scale.forward(high)),
            None => extent(data.map(|value| scale.forward(value)).filter(|value| value.is_finite())),
        };
        let size = low.abs().max(high.abs());
        if !(high - low).is_finite() {
            (low, high) = (0.0, 1.0);
        } else if high - low <= (1e-12 * size).max(1e-290) {
            let reach = if scale == Scale::Linear && size > 1e-290 { 0.05 * size } else { 1.0 };
            (low, high) = (low - reach, high + reach);
        } else if self.range.is_none() {
            (low, high) = (low - 0.05 * (high - low), high + 0.05 * (high - low));
        }
        let mut ruler = Ruler {
            scale,
            low,
            high,
            ticks: Vec::new(),
            minor_ticks: Vec::new(),
            title: self.quantity.clone(),
        };
        let factor = match scale {
            Scale::Linear => ruler.linear_ticks(room),
            Scale::Log => ruler.log_ticks(room),
            Scale::SignedLog(floor) => ruler.signed_ticks(floor, room),
        };
        if !factor.is_empty() || !self.unit.is_empty() {
            let gap = if factor.is_empty() || self.unit.is_empty() { "" } else { " " };
            ruler.title =
                ruler.title.then_markup(&format!(" ({factor}{gap}")).then_text(&format!("{})", self.unit));
        }
        ruler
    }
}

impl Scale {
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => libm::log10(value),
            Self::SignedLog(floor) => libm::asinh(value / 10f64.powi(floor) * 5.0),
        }
    }
}

/// An axis ready to draw. Ticks are placed as fractions of its length.
pub(super) struct Ruler {
    scale: Scale,
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, Label)>,
    pub minor_ticks: Vec<f64>,
    pub title: Label,
}

impl Ruler {
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (self.scale.forward(value) - self.low) / (self.high - self.low)
    }

    pub(super) fn span(&self) -> f64 {
        self.high - self.low
    }

    fn shows(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value))
    }

    fn set_ticks(&mut self, ticks: impl IntoIterator<Item = (f64, String)>) {
        let shown = ticks.into_iter().filter(|tick| self.shows(tick.0));
        self.ticks = shown.map(|(value, markup)| (self.fraction(value), Label::markup(&markup))).collect();
    }

    /// Each of these returns the markup of the power of ten that its labels leave out.
    fn linear_ticks(&mut self, room: usize) -> String {
        let (step, exponent) = round_step(self.high - self.low, room);
        // A small variation on a large value is shown as the difference from a round number.
        let far = self.low.abs().min(self.high.abs()) > 3e3 * step;
        let unit = 10f64.powi(exponent + 2);
        let offset = if far { (self.low.midpoint(self.high) / unit).round() * unit } else { 0.0 };
        if far {
            self.title = self.title.clone().then_markup(&format!(
                " {} {}",
                if offset > 0.0 { '−' } else { '+' },
                number(offset.abs(), 15)
            ));
        }
        let magnitude = libm::log10((self.low - offset).abs().max((self.high - offset).abs())).floor() as i32;
        let power = if (-2..=3).contains(&magnitude) { 0 } else { magnitude };
        let decimals = (power - exponent).max(0) as usize;
        let first = ((self.low - offset) / step).floor();
        let values = (0..=room + 2).map(|index| (first + index as f64) * step + 0.0);
        self.set_ticks(values.map(|value| {
            (value + offset, format!("{:.decimals$}", value / 10f64.powi(power)).replace('-', "−"))
        }));
        factor_markup(power)
    }

    fn log_ticks(&mut self, room: usize) -> String {
        let decades = self.low.floor() as i32..=self.high.ceil() as i32;
        let multiples = |factors: &[f64]| -> Vec<f64> {
            decades
                .clone()
                .flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)))
                .collect()
        };
        if self.span() < 7.0 {
            let minor = multiples(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0])
                .into_iter()
                .filter(|&value| self.shows(value));
            self.minor_ticks = minor.map(|value| self.fraction(value)).collect();
        }
        let count = |values: &[f64]| values.iter().filter(|&&value| self.shows(value)).count();
        if count(&multiples(&[1.0])) >= 2 {
            let stride = (self.span() / room as f64).ceil() as i32;
            self.set_ticks(
                decades
                    .filter(|power| power % stride == 0)
                    .map(|power| (10f64.powi(power), power_markup(power))),
            );
            return String::new();
        }
        let mut values = multiples(&[1.0, 2.0, 5.0]);
        if count(&values) < 2 {
            let (low, high) = (libm::pow(10.0, self.low), libm::pow(10.0, self.high));
            let step = round_step(high - low, room).0;
            values = (0..=room + 2).map(|index| ((low / step).floor() + index as f64) * step).collect();
        }
        let power =
            if (-2.5..3.5).contains(&self.low) { 0 } else { self.low.midpoint(self.high).floor() as i32 };
        self.set_ticks(values.into_iter().map(|value| (value, number(value / 10f64.powi(power), 12))));
        factor_markup(power)
    }

    fn signed_ticks(&mut self, floor: i32, room: usize) -> String {
        let stride = (self.span() / std::f64::consts::LN_10 / (room + 1) as f64).ceil() as usize;
        let powers = (floor + stride as i32 - 1..300)
            .step_by(stride)
            .flat_map(|power| [(1.0, "", power), (-1.0, "−", power)]);
        let ticks = powers.map(|(sign, prefix, power)| {
            (sign * 10f64.powi(power), format!("{prefix}{}", power_markup(power)))
        });
        self.set_ticks(ticks.chain([(0.0, "0".to_owned())]));
        String::new()
    }
}

fn power_markup(power: i32) -> String {
    format!("10^{{{power}}}").replace('-', "−")
}

fn factor_markup(power: i32) -> String {
    if power == 0 { String::new() } else { power_markup(power) }
}

/// The least of 1, 2 and 5 times a power of ten that cuts `span` into at most `room` parts, and that power.
fn round_step(span: f64, room: usize) -> (f64, i32) {
    let least = span / room as f64 * (1.0 - 1e-9);
    let power = libm::log10(least).floor() as i32;
    let steps =
        [(1.0, power), (2.0, power), (5.0, power)].map(|(factor, power)| (factor * 10f64.powi(power), power));
    steps.into_iter().find(|step| step.0 >= least).unwrap_or((10f64.powi(power + 1), power + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_gets_a_few_short_distinct_ticks() {
        let ranges = [
            (0.0, 1.0),
            (3e-9, 8e-9),
            (297.0, 297.000_001),
            (5.0, 5.0),
            (0.0, 0.0),
            (-1e190, 1e190),
            (1e-300, 1e300),
            (0.9, 1.1),
            (f64::NAN, f64::NAN),
        ];
        for (scale, (low, high)) in
            [Scale::Linear, Scale::Log].into_iter().flat_map(|scale| ranges.map(|range| (scale, range)))
        {
            let ticks = Axis::new(scale, "*u*").ruler([low, high].into_iter(), 5).ticks;
            assert!((2..=7).contains(&ticks.len()), "{scale:?} from {low} to {high}: {ticks:?}");
            assert!(ticks.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 != pair[1].1));
            assert!(ticks.iter().all(|tick| tick.1.width(1.0) < 7.5), "{ticks:?}");
        }
    }
}
