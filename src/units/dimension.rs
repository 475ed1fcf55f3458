//! What a key or a column measures, and which units suit it.

use super::unit::Base::{Amount, Energy, Length, Mass, Pressure, Temperature, Time};
use super::unit::{Powers, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Time,
    /// That of `u`.
    Value,
    Flux,
    Content,
    /// Flux times time.
    Total,
    Volume,
    /// One over time.
    Rate,
    /// That of `u`, over time.
    Source,
    Diffusivity,
    Conductivity,
    Capacity,
    Density,
    SpecificHeat,
    /// Flux over `u`.
    Transfer,
    /// Flux over length.
    Generation,
    /// Capacity times length: what a reservoir holds for unit area.
    Holding,
    Ratio,
    Count,
    /// It may be anything, or differs from row to row.
    Mixed,
    /// Text and flags.
    Label,
}

const PER_TIME: Powers = Powers::NONE.with(Time, -1);
const PER_VOLUME: Powers = Powers::NONE.with(Length, -3);
const VOLUME: Powers = Powers::NONE.with(Length, 3);

/// What diffuses. That decides the units of the capacity, and so of the conductivity, the transfer and the flux.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Medium {
    /// What is conserved.
    pub(super) amount: Powers,
    capacity: Powers,
}

impl Medium {
    const HEAT: Self = Self::of(Powers::of(Energy), PER_VOLUME.with(Energy, 1).with(Temperature, -1));
    /// The capacity is a pure number, so the amount is whatever `u` is a concentration of.
    pub(crate) const SOLUTE: Self = Self::of(VOLUME, Powers::NONE);
    const ALL: [Self; 7] = [
        Self::HEAT,
        Self::SOLUTE,
        // A gas or a vapour, by its pressure.
        Self::of(Powers::of(Amount), PER_VOLUME.with(Amount, 1).with(Pressure, -1)),
        Self::of(Powers::of(Mass), PER_VOLUME.with(Mass, 1).with(Pressure, -1)),
        // A substance, by its fraction.
        Self::of(Powers::of(Amount), PER_VOLUME.with(Amount, 1)),
        Self::of(Powers::of(Mass), PER_VOLUME.with(Mass, 1)),
        // Groundwater, by its head.
        Self::of(VOLUME, Powers::NONE.with(Length, -1)),
    ];

    const fn of(amount: Powers, capacity: Powers) -> Self {
        Self { amount, capacity }
    }

    /// Those in which `unit` measures `dimension`.
    pub(crate) fn having(unit: &Unit, dimension: Dimension) -> Vec<Self> {
        Self::ALL.into_iter().filter(|medium| medium.has(unit, dimension)).collect()
    }

    fn has(self, unit: &Unit, dimension: Dimension) -> bool {
        if self == Self::SOLUTE && dimension == Dimension::Flux {
            return is_potential(unit.powers.with(Length, -1).with(Time, 1));
        }
        if self == Self::SOLUTE && dimension == Dimension::Generation {
            return is_potential(unit.powers.with(Time, 1));
        }
        self.powers_of(dimension) == Some(unit.powers)
    }

    /// A solute's flux or generation is also in the unit of `u`, which is left out.
    pub(super) fn powers_of(self, dimension: Dimension) -> Option<Powers> {
        let per_time = self.capacity.with(Time, -1);
        match dimension {
            Dimension::Capacity => Some(self.capacity),
            Dimension::Conductivity => Some(per_time.with(Length, 2)),
            Dimension::Transfer => Some(per_time.with(Length, 1)),
            Dimension::Density => Some(PER_VOLUME.with(Mass, 1)),
            Dimension::SpecificHeat if self == Self::HEAT => {
                Some(self.capacity.with(Mass, -1).with(Length, 3))
            }
            Dimension::Flux => Some(self.amount.with(Length, -2).with(Time, -1)),
            Dimension::Generation => Some(self.amount.with(Length, -3).with(Time, -1)),
            Dimension::Holding => Some(self.capacity.with(Length, 1)),
            _ => None,
        }
    }
}

/// Whether `u` can have these powers.
fn is_potential(powers: Powers) -> bool {
    let lone = [Temperature, Pressure, Length].map(Powers::of);
    let concentrations = [Mass, Amount].map(|base| PER_VOLUME.with(base, 1));
    powers == Powers::NONE || lone.contains(&powers) || concentrations.contains(&powers)
}

impl Dimension {
    /// Whether the unit depends on the [`Medium`].
    pub(crate) fn depends_on_medium(self) -> bool {
        matches!(
            self,
            Self::Capacity
                | Self::Conductivity
                | Self::Transfer
                | Self::SpecificHeat
                | Self::Flux
                | Self::Generation
                | Self::Holding
        )
    }

    pub(crate) fn suits(self, unit: &Unit) -> bool {
        match self {
            _ if self.depends_on_medium() => !Medium::having(unit, self).is_empty(),
            Self::Length => unit.is(Length),
            Self::Time => unit.is(Time),
            Self::Value => is_potential(unit.powers),
            Self::Volume => unit.powers == VOLUME,
            Self::Rate => unit.powers == PER_TIME,
            Self::Source => is_potential(unit.powers.with(Time, 1)),
            Self::Diffusivity => unit.powers == PER_TIME.with(Length, 2),
            Self::Density => unit.powers == PER_VOLUME.with(Mass, 1),
            Self::Ratio => unit.powers == Powers::NONE,
            Self::Mixed => true,
            _ => false,
        }
    }

    /// What a message calls it, with an example; `None` if it takes no unit.
    pub(super) fn in_words(self) -> Option<&'static str> {
        Some(match self {
            Self::Length => "length, such as mm",
            Self::Time => "time, such as h",
            Self::Rate => "rate, such as 1/d",
            Self::Source => "u over time, such as K/s; a power for unit volume is a `generation`",
            Self::Diffusivity => "diffusivity, such as m^2/s",
            Self::Conductivity => "conductivity, such as W/(m K) or m^2/s",
            Self::Capacity => {
                "capacity for unit volume, such as J/(m^3 K); for unit mass, use `specific_heat`"
            }
            Self::Density => "density, such as kg/m^3",
            Self::SpecificHeat => "specific heat, such as J/(kg K)",
            Self::Transfer => "transfer, such as W/(m^2 K) or m/s",
            Self::Flux => "flux, such as W/m^2 or mol/(m^2 s)",
            Self::Generation => "generation, such as W/m^3 or mol/(m^3 s)",
            Self::Holding => "capacity for unit area, such as J/(m^2 K), or m for a depth of liquid",
            _ => return None,
        })
    }
}
