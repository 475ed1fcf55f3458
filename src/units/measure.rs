//! What some numbers are in, and how they become numbers in another unit.

use super::{Calendar, Dimension, Factor, Quantity, Shown, Unit, Units};
use crate::input::{DecimalMark, Stamp, plain_number};

/// The unit of the numbers in a column or along an axis. By default they have none.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    /// The unit that they are shown in, unless another suits them better. Its symbol may be empty.
    own: Shown,
    /// For a result, what it measures and its model's units.
    model: Option<(Dimension, Units)>,
    /// For instants, the date of zero.
    pub calendar: Option<Calendar>,
}

/// From the numbers of one measure to those of another.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    pub factor: Factor,
    /// Between instants that count from different dates.
    shift: f64,
}

impl Conversion {
    pub(crate) fn apply(self, value: f64) -> f64 {
        self.factor.apply(value) + self.shift
    }
}

impl Default for Measure {
    fn default() -> Self {
        Self::stated("")
    }
}

impl Measure {
    /// With a unit that a user wrote, which need not be a known one.
    pub(crate) fn stated(unit: &str) -> Self {
        Self::shown_as(Shown::label(unit))
    }

    pub(crate) fn shown_as(own: Shown) -> Self {
        Self { own, model: None, calendar: None }
    }

    pub(crate) fn of(dimension: Dimension, units: &Units) -> Self {
        let has_time = units.has(Dimension::Time);
        let symbol = match dimension {
            Dimension::Rate if has_time => format!("1/{}", units.t),
            Dimension::Diffusivity if has_time && units.has(Dimension::Length) => {
                format!("{}²/{}", units.x, units.t)
            }
            _ => units.label(dimension).to_owned(),
        };
        Self { model: Some((dimension, units.clone())), ..Self::stated(&symbol) }
    }

    /// The model's time, with its dates if it has any.
    pub(crate) fn instants(units: &Units) -> Self {
        Self { calendar: units.calendar, ..Self::of(Dimension::Time, units) }
    }

    pub(crate) fn own(&self) -> &Shown {
        &self.own
    }

    /// Whether it can be converted at all.
    pub(crate) fn has_unit(&self) -> bool {
        !self.own.symbol.is_empty() || self.implied().is_some()
    }

    /// What it measures, if it is that of a result.
    pub(crate) fn dimension(&self) -> Option<Dimension> {
        self.model.as_ref().map(|&(dimension, _)| dimension)
    }

    pub(crate) fn is_time(&self) -> bool {
        self.dimension() == Some(Dimension::Time)
    }

    /// The dimension and the model's units, where those fix a unit that has no label.
    fn implied(&self) -> Option<(Dimension, &Units)> {
        let (dimension, units) = self.model.as_ref()?;
        let is_fixed = match dimension {
            Dimension::Value | Dimension::Mixed | Dimension::Count | Dimension::Label => false,
            Dimension::Ratio => true,
            Dimension::Length | Dimension::Time => units.has(*dimension),
            _ => units.has(Dimension::Length) && units.has(Dimension::Time),
        };
        is_fixed.then_some((*dimension, units))
    }

    fn readable(&self) -> Option<(Dimension, &Units)> {
        self.implied().filter(|(dimension, _)| matches!(dimension, Dimension::Length | Dimension::Time))
    }

    /// The unit that suits numbers up to `largest`.
    pub(crate) fn for_range(&self, largest: f64) -> Shown {
        match self.readable() {
            Some((dimension, units)) => units.for_range(dimension, largest),
            None => self.own.clone(),
        }
    }

    /// The unit that suits one number.
    pub(crate) fn for_value(&self, value: f64) -> Shown {
        match self.readable() {
            Some((dimension, units)) => units.for_value(dimension, value),
            None => self.own.clone(),
        }
    }

    /// The unit that a user asks for, or why the numbers cannot be shown in it.
    pub(crate) fn in_unit(&self, text: &str) -> Result<Shown, String> {
        let own = &self.own.symbol;
        if text == own {
            return Ok(self.own.clone());
        }
        if !self.has_unit() {
            return Err(format!("it has no unit, and so cannot be converted to {text}"));
        }
        let wanted = Unit::parse(text).ok_or_else(|| format!("`{text}` is not a unit that is known"))?;
        let factor = match (Unit::parse(own), self.implied()) {
            (Some(unit), _) => self.own.factor.times(between(&unit, &wanted)?, 1),
            (None, Some((dimension, units))) if own.is_empty() => {
                let refusal = |_| format!("it cannot be converted to {text}; scale it by a formula");
                // A total is a flux for one of the model's units of time.
                let factor = match Unit::parse(&format!("({text})/{}", units.t)) {
                    Some(flux) if dimension == Dimension::Total => units.factor(&flux, Dimension::Flux),
                    _ => units.factor(&wanted, dimension),
                };
                factor.map_err(refusal)?.inverse()
            }
            (None, _) => return Err(format!("it is in {own}, which cannot be converted to {text}")),
        };
        Ok(Shown { symbol: text.to_owned(), factor })
    }

    /// What puts these numbers beside those of `other`.
    pub(crate) fn conversion_to(&self, other: &Self) -> Result<Conversion, String> {
        let factor = if !other.own.symbol.is_empty() {
            self.in_unit(&other.own.symbol)?.factor.over(other.own.factor)
        } else if !self.own.symbol.is_empty() {
            let lacks = |_| format!("it is in {}, and the others have no such unit", self.own.symbol);
            self.own.factor.over(other.in_unit(&self.own.symbol).map_err(lacks)?.factor)
        } else if self.has_other_bases_than(other) {
            return Err("its experiment has other `units` than the first; give them the same".to_owned());
        } else {
            Factor::ONE
        };
        let shift = match (self.calendar, other.calendar) {
            (Some(own), Some(theirs)) if own.has_years && theirs.has_years => theirs.time_of(own.origin),
            _ => 0.0,
        };
        Ok(Conversion { factor, shift })
    }

    /// The same for differences, such as errors, to which the zero of a temperature scale is nothing.
    pub(crate) fn factor_of_differences(&self, other: &Self) -> Result<Factor, String> {
        match Unit::parse(&self.own.symbol).zip(Unit::parse(&other.own.symbol)) {
            Some((own, theirs)) if own.is_like(&theirs) => {
                Ok(self.own.factor.times(own.size, 1).over(theirs.size).over(other.own.factor))
            }
            _ => Ok(self.conversion_to(other)?.factor),
        }
    }

    /// A number in the base units, by which those of different measures can be compared.
    pub(crate) fn in_base_units(&self, value: f64) -> Option<f64> {
        Some(Unit::parse(&self.own.symbol)?.size.apply(self.own.factor.apply(value)))
    }

    fn has_other_bases_than(&self, other: &Self) -> bool {
        let Some(((dimension, own), (_, theirs))) = self.implied().zip(other.implied()) else { return false };
        dimension != Dimension::Ratio && (own.x != theirs.x || own.t != theirs.t)
    }

    /// The number for a text such as "6 h" or a date.
    pub(crate) fn number(&self, text: &str) -> Result<f64, String> {
        if let Some(stamp) = Stamp::iso(text) {
            let calendar = self.calendar.filter(|calendar| calendar.has_years);
            return Ok(calendar.ok_or("a date needs an experiment or a column with dates")?.time_of(stamp));
        }
        if let Some(number) = plain_number(text) {
            return Ok(number);
        }
        let (digits, unit) = Quantity::split(text).ok_or_else(|| format!("`{text}` is not a number"))?;
        let number = DecimalMark::Point.number(digits)?.ok_or_else(|| format!("`{text}` is not a number"))?;
        Ok(self.in_unit(unit)?.factor.inverse().apply(number))
    }
}

fn between(from: &Unit, to: &Unit) -> Result<Factor, String> {
    if !from.is_like(to) {
        Err(format!("it is in {}, which cannot be converted to {}", from.text, to.text))
    } else if (from.has_own_zero || to.has_own_zero) && !from.is_same(to) {
        // A temperature and a difference of two convert differently, and a column does not say which it holds.
        Err(format!("{} and {} have different zeros; convert by a formula", from.text, to.text))
    } else {
        Ok(from.size.over(to.size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_converted_or_refused_and_never_just_relabelled() {
        let units = Units { x: "mm".into(), t: "min".into(), u: "°C".into(), ..Units::default() };
        let one_in =
            |dimension, unit| Measure::of(dimension, &units).in_unit(unit).map(|to| to.factor.apply(1.0));
        assert_eq!(one_in(Dimension::Time, "s"), Ok(60.0));
        assert_eq!(one_in(Dimension::Diffusivity, "mm^2/h"), Ok(60.0));
        assert_eq!(one_in(Dimension::Ratio, "%"), Ok(100.0));
        let in_si = one_in(Dimension::Conductivity, "W/(m K)").unwrap();
        assert!((in_si - 1000.0 / 60.0).abs() < 1e-12);
        let solute = Units { x: "µm".into(), t: "min".into(), u: "mg/L".into(), ..Units::default() };
        let total = Measure::of(Dimension::Total, &solute).in_unit("µg/cm^2").unwrap().factor.apply(1.0);
        assert!((total - 1e-4).abs() < 1e-16, "{total}");
        for (dimension, unit) in [
            (Dimension::Value, "K"),
            (Dimension::Time, "m"),
            (Dimension::Mixed, "%"),
            (Dimension::Content, "J"),
        ] {
            assert!(one_in(dimension, unit).is_err(), "{dimension:?} in {unit}");
        }
    }
}
