//! Units and dates: how they are written, what they suit, and how they become the model's numbers.

mod calendar;
mod dimension;
mod header;
mod in_label;
mod labels;
mod measure;
mod parse;
mod quantity;
mod readable;
mod symbols;
mod unit;

pub(crate) use calendar::Calendar;
pub(crate) use dimension::{Dimension, Medium};
pub(crate) use header::{Header, letters};
pub(crate) use in_label::{are_one_unit, split_label};
pub(crate) use measure::{Conversion, Measure};
pub(crate) use quantity::{Quantity, with_units_converted};
pub(crate) use readable::Shown;
use unit::{Base, Powers};
pub(crate) use unit::{Factor, Unit};

/// The `units` of an experiment. Each is a label; those of `x` and `t` are also the model's if they name a
/// length and a time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Units {
    pub x: String,
    pub t: String,
    pub u: String,
    pub flux: String,
    pub content: String,
    /// That of a flux times a time, where the units of the inputs give it.
    pub total: String,
    /// The date at time 0, if the experiment has dates.
    pub calendar: Option<Calendar>,
}

impl Units {
    /// Empty for a dimension whose unit the experiment does not name.
    pub(crate) fn label(&self, dimension: Dimension) -> &str {
        match dimension {
            Dimension::Length => &self.x,
            Dimension::Time => &self.t,
            Dimension::Value => &self.u,
            Dimension::Flux => &self.flux,
            Dimension::Content => &self.content,
            Dimension::Total => &self.total,
            _ => "",
        }
    }

    /// The model's unit of length or time, if it has one.
    fn own(&self, dimension: Dimension) -> Option<Unit> {
        Unit::parse(self.label(dimension)).filter(|unit| dimension.suits(unit))
    }

    /// Whether the model has a unit for this length or time.
    pub(crate) fn has(&self, dimension: Dimension) -> bool {
        self.own(dimension).is_some()
    }

    /// Whether `text` is the unit of `u`, however it is spelt.
    pub(crate) fn is_of_u(&self, text: &str) -> bool {
        match (Unit::parse(text), Unit::parse(&self.u)) {
            (Some(unit), Some(own)) => unit.is_same(&own),
            _ => !self.u.is_empty() && text.trim() == self.u,
        }
    }

    /// Whether `unit` measures what `u` does, so that a value in it is never converted.
    pub(crate) fn is_like_u(&self, unit: &Unit) -> bool {
        let has_its_powers = Unit::parse(&self.u).is_some_and(|own| own.powers == unit.powers);
        unit.is_temperature() || (has_its_powers && !unit.is(Base::Length))
    }

    /// What turns seconds into the model's time.
    pub(crate) fn per_second(&self) -> Option<Factor> {
        Some(self.own(Dimension::Time)?.size.inverse())
    }

    /// What turns a number in `unit` into the model's units, or why there is no such thing.
    pub(crate) fn factor(&self, unit: &Unit, dimension: Dimension) -> Result<Factor, String> {
        let text = &unit.text;
        if dimension == Dimension::Value || (dimension == Dimension::Mixed && self.is_like_u(unit)) {
            return self.check_is_of_u(text).map(|()| Factor::ONE);
        }
        let dimension = if dimension == Dimension::Mixed { self.dimension_of(unit) } else { dimension };
        if !dimension.suits(unit) {
            return Err(match dimension.in_words() {
                Some(words) => format!("`{text}` is not a unit of {words}"),
                None => format!("this number takes no unit; remove `{text}`"),
            });
        }
        let factor = self.to_model(unit)?;
        let is_bare_rate = Dimension::Rate.suits(unit);
        match Unit::parse(&self.u) {
            Some(own) if dimension == Dimension::Source && !is_bare_rate => {
                if unit.powers.with(Base::Time, 1) != own.powers {
                    return Err(format!("`{text}` is not a unit of u over time, since u is in {}", self.u));
                }
                Ok(factor.times(self.to_model(&own)?, -1))
            }
            // The equations are in u's own unit, such as mg/L, so a flux must be in it too.
            Some(own) if matches!(dimension, Dimension::Flux | Dimension::Generation) => {
                Ok(factor.times(self.to_model(&own)?, -1))
            }
            _ => Ok(factor),
        }
    }

    /// A flux or a source, if `unit` can be nothing else.
    fn dimension_of(&self, unit: &Unit) -> Dimension {
        let has_amount =
            [Base::Energy, Base::Mass, Base::Amount].iter().any(|&base| unit.powers.get(base) != 0);
        let is_u_over_time =
            Unit::parse(&self.u).is_some_and(|own| own.powers.with(Base::Time, -1) == unit.powers);
        if has_amount && Dimension::Flux.suits(unit) {
            Dimension::Flux
        } else if has_amount && is_u_over_time {
            Dimension::Source
        } else {
            Dimension::Mixed
        }
    }

    /// What a number in SI would have to be multiplied by, if that is known.
    pub(crate) fn factor_from_si(&self, medium: Medium, dimension: Dimension) -> Option<Factor> {
        let powers = medium.powers_of(dimension)?;
        self.to_model(&Unit { powers, ..Unit::one() }).ok()
    }

    /// A warning, if a header for values of `u` names another unit than its own.
    pub(crate) fn other_than_u(&self, header: &Header) -> Option<String> {
        let stated = header.unit(Dimension::Value);
        let ending =
            || header.ending_in(Dimension::Value)?.unit(Dimension::Value).filter(Unit::is_temperature);
        let label = match stated.or_else(ending) {
            Some(unit) => unit.text,
            // Two units that are not known can still be told apart.
            None => header.label.clone().filter(|_| Unit::parse(&self.u).is_none())?,
        };
        let is_other = !self.u.is_empty() && !self.is_of_u(&label);
        is_other.then(|| {
            format!("`{}` is in {label}, but `units.u` is {}, and u is never converted", header.text, self.u)
        })
    }

    fn check_is_of_u(&self, text: &str) -> Result<(), String> {
        if self.is_of_u(text) {
            Ok(())
        } else if self.u.is_empty() {
            Err(format!("u is never converted, so `{text}` must be its unit; add `units.u = \"{text}\"`"))
        } else {
            Err(format!("u is in {}, and is never converted from `{text}`; give this in {0}", self.u))
        }
    }

    /// Into the model's length and time, and J, kg, mol, K and Pa. If `u` is in °F or kPa, those stay.
    fn to_model(&self, unit: &Unit) -> Result<Factor, String> {
        let mut factor = unit.size;
        for (base, dimension) in [(Base::Length, Dimension::Length), (Base::Time, Dimension::Time)] {
            let power = unit.powers.get(base);
            if power != 0 {
                let own = self
                    .own(dimension)
                    .ok_or_else(|| self.lacking(&format!("`{}`", unit.text), dimension))?;
                factor = factor.times(own.size, -power);
            }
        }
        for base in [Base::Temperature, Base::Pressure] {
            if let Some(own) = Unit::parse(&self.u).filter(|own| own.powers == Powers::of(base)) {
                factor = factor.times(own.size, -unit.powers.get(base));
            }
        }
        Ok(factor)
    }

    /// Says that `what` needs the model's unit of length or time.
    pub(crate) fn lacking(&self, what: &str, dimension: Dimension) -> String {
        let (key, noun, example) =
            if dimension == Dimension::Length { ("x", "length", "m") } else { ("t", "time", "s") };
        match self.label(dimension) {
            "" if self.x.is_empty() && self.t.is_empty() => {
                format!("to convert {what}, the model needs units; add `units = {{ x = \"m\", t = \"s\" }}`")
            }
            "" => format!(
                "to convert {what}, the model needs a unit of {noun}; add `{key} = \"{example}\"` to `units`"
            ),
            label => format!(
                "to convert {what}, `units.{key}` must name a {noun}, such as \"{example}\", and not `{label}`"
            ),
        }
    }
}
