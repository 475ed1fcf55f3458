//! An axis as a figure asks for it, and as it is drawn once its data are known.

use super::label::Label;
use super::scale::{Scale, View};
use super::ticks::{Ticks, offset_markup, power_markup};
use crate::numeric::extent;
use crate::text::clipped;

/// Empirical: the characters of a user's unit that fit in a title.
const LONGEST_UNIT: usize = 16;
/// Empirical: the room left beyond each end of the data, as a fraction of their span.
const MARGIN: f64 = 0.05;
/// Empirical: data that vary by no more than this fraction of their size are constant but for rounding.
const FLAT: f64 = 1e-12;
/// Empirical: a size that counts as zero, since steps between its ticks would come near underflow.
const NEGLIGIBLE: f64 = 1e-290;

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
        Self { unit: clipped(unit, LONGEST_UNIT), ..self }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Settles the range and at most `room` labelled ticks.
    pub(super) fn ruler(&self, data: impl Iterator<Item = f64>, room: usize) -> Ruler {
        let view = self.view(data);
        let ticks = Ticks::choose(view, room);
        let title = self.title(&ticks);
        Ruler { view, ticks, title }
    }

    fn view(&self, data: impl Iterator<Item = f64>) -> View {
        let scale = self.scale;
        let (low, high) = match self.range {
            Some((low, high)) => (scale.forward(low), scale.forward(high)),
            None => extent(data.map(|value| scale.forward(value)).filter(|value| value.is_finite())),
        };
        let span = high - low;
        if !span.is_finite() {
            return View { scale, low: 0.0, high: 1.0 };
        }
        let size = low.abs().max(high.abs());
        let is_flat = span <= (FLAT * size).max(NEGLIGIBLE);
        let margin = if is_flat {
            if scale == Scale::Linear && size > NEGLIGIBLE { MARGIN * size } else { 1.0 }
        } else if self.range.is_none() {
            MARGIN * span
        } else {
            return View { scale, low, high };
        };
        View { scale, low: low - margin, high: high + margin }
    }

    /// The quantity, with whatever the ticks' labels leave out, as in "u − 297 (10⁻⁶ K)".
    fn title(&self, ticks: &Ticks) -> Label {
        let mut title = self.quantity.clone();
        if let Some(offset) = ticks.offset {
            title = title.then_markup(&offset_markup(offset));
        }
        let has_factor = ticks.power != 0;
        let has_unit = !self.unit.is_empty();
        if !has_factor && !has_unit {
            return title;
        }
        let mut opening = String::from(" (");
        if has_factor {
            opening += &power_markup(ticks.power);
        }
        if has_factor && has_unit {
            opening.push(' ');
        }
        title.then_markup(&opening).then_text(&format!("{})", self.unit))
    }
}

/// An axis ready to draw.
pub(super) struct Ruler {
    pub view: View,
    pub ticks: Ticks,
    pub title: Label,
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
        for scale in [Scale::Linear, Scale::Log] {
            for (low, high) in ranges {
                let ticks = Axis::new(scale, "*u*").ruler([low, high].into_iter(), 5).ticks.labelled;
                assert!((2..=7).contains(&ticks.len()), "{scale:?} from {low} to {high}: {ticks:?}");
                for pair in ticks.windows(2) {
                    assert!(pair[0].fraction < pair[1].fraction && pair[0].label != pair[1].label);
                }
                assert!(ticks.iter().all(|tick| tick.label.width(1.0) < 7.5), "{ticks:?}");
            }
        }
    }
}
