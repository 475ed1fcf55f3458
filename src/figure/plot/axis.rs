//! An axis as a figure asks for it, and as it is drawn once its data are known.

use super::dates::date_ticks;
use super::label::Label;
use super::scale::{Scale, View};
use super::ticks::{Ticks, offset_markup, power_markup};
use crate::numeric::extent;
use crate::text::clipped;
use crate::units::{Calendar, Dimension, Shown, Units};

/// Empirical: the characters of a user's unit that fit in a title.
const LONGEST_UNIT: usize = 16;
/// Empirical: and those of a user's name.
const LONGEST_NAME: usize = 24;
/// Empirical: the room left beyond each end of the data, as a fraction of their span.
const MARGIN: f64 = 0.05;
/// Empirical: data that vary by no more than this fraction of their size are constant but for rounding.
const FLAT: f64 = 1e-12;
/// Empirical: a size that counts as zero, since steps between its ticks would come near underflow.
const NEGLIGIBLE: f64 = 1e-290;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub quantity: Label,
    /// What it measures, in which units. It is shown in the unit that suits its range.
    pub measure: Option<(Dimension, Units)>,
    /// For a time that is shown as dates, where they suit it.
    pub calendar: Option<Calendar>,
    pub scale: Scale,
    /// The range; by default that of the data, with a margin.
    pub range: Option<(f64, f64)>,
}

impl Axis {
    pub(crate) fn new(scale: Scale, markup: &str) -> Self {
        Self { quantity: Label::markup(markup), measure: None, calendar: None, scale, range: None }
    }

    /// With a user's name and unit, which is only a label.
    pub(crate) fn named(scale: Scale, name: &str, unit: &str) -> Self {
        let units = Units { u: unit.to_owned(), ..Units::default() };
        let quantity = Label::default().then_text(&clipped(name, LONGEST_NAME));
        Self { quantity, ..Self::new(scale, "").of(Dimension::Value, &units) }
    }

    pub(crate) fn of(self, dimension: Dimension, units: &Units) -> Self {
        Self { measure: Some((dimension, units.clone())), ..self }
    }

    /// The model's time, as dates if it has any.
    pub(crate) fn time(scale: Scale, units: &Units) -> Self {
        Self { calendar: units.calendar, ..Self::new(scale, "*t*").of(Dimension::Time, units) }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Settles the range and at most `room` labelled ticks.
    pub(super) fn ruler(&self, data: impl Iterator<Item = f64>, room: usize) -> Ruler {
        let (low, high) = self.extent(data);
        let view = self.view(low, high);
        let calendar = self.calendar.filter(|_| self.scale == Scale::Linear);
        if let Some((ticks, title)) = calendar.and_then(|calendar| date_ticks(&calendar, view, high, room)) {
            return Ruler { view, ticks, title };
        }
        let shown = self.shown(low, high);
        // A tick's place is a fraction of the axis, which is the same in any unit.
        let ticks = Ticks::choose(view.times(shown.factor.apply(1.0)), room);
        let title = self.title(&ticks, &clipped(&shown.symbol, LONGEST_UNIT));
        Ruler { view, ticks, title }
    }

    /// The ends of the range or of the data, after the scale.
    fn extent(&self, data: impl Iterator<Item = f64>) -> (f64, f64) {
        match self.range {
            Some((low, high)) => (self.scale.forward(low), self.scale.forward(high)),
            None => extent(data.map(|value| self.scale.forward(value)).filter(|value| value.is_finite())),
        }
    }

    fn shown(&self, low: f64, high: f64) -> Shown {
        match (&self.measure, self.scale) {
            (None, _) => Shown::label(""),
            (Some((dimension, units)), Scale::Linear) => {
                units.for_range(*dimension, low.abs().max(high.abs()))
            }
            (Some((dimension, units)), Scale::Log) => {
                units.for_range(*dimension, libm::pow(10.0, low.midpoint(high)))
            }
            (Some((dimension, units)), Scale::SignedLog(_)) => Shown::label(units.label(*dimension)),
        }
    }

    fn view(&self, low: f64, high: f64) -> View {
        let scale = self.scale;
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
    fn title(&self, ticks: &Ticks, unit: &str) -> Label {
        let mut title = self.quantity.clone();
        if let Some(offset) = ticks.offset {
            title = title.then_markup(&offset_markup(offset));
        }
        let has_factor = ticks.power != 0;
        let has_unit = !unit.is_empty();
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
        title.then_markup(&opening).then_text(&format!("{unit})"))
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
