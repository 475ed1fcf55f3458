//! A unit as a size and the powers of the base quantities.

/// Energy and pressure count as bases of their own, so that a joule stays a joule whatever the model's
/// units of length and time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Base {
    Length,
    Time,
    Energy,
    Mass,
    Amount,
    Temperature,
    Pressure,
}

const BASES: usize = Base::Pressure as usize + 1;
/// Empirical: sizes that differ by this fraction at most are one size, reached by two routes.
const SAME_SIZE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Powers([i32; BASES]);

impl Powers {
    pub(super) const NONE: Self = Self([0; BASES]);

    pub(super) const fn of(base: Base) -> Self {
        Self::NONE.with(base, 1)
    }

    /// These, times a power of one base.
    pub(super) const fn with(mut self, base: Base, power: i32) -> Self {
        self.0[base as usize] += power;
        self
    }

    pub(super) fn get(self, base: Base) -> i32 {
        self.0[base as usize]
    }

    /// These, times a power of `other`.
    pub(super) fn times(self, other: Self, power: i32) -> Self {
        Self(std::array::from_fn(|base| self.0[base].saturating_add(other.0[base].saturating_mul(power))))
    }
}

/// A ratio that is kept apart, so that 102 mm is 102 / 1000 m and has the same bits as 0.102.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor {
    above: f64,
    below: f64,
}

impl Factor {
    pub(crate) const ONE: Self = Self::new(1.0, 1.0);

    pub(super) const fn new(above: f64, below: f64) -> Self {
        Self { above, below }
    }

    /// This, times a power of `other`.
    pub(super) fn times(self, other: Self, power: i32) -> Self {
        let other = if power < 0 { other.inverse() } else { other };
        let power = power.saturating_abs();
        Self::new(self.above * other.above.powi(power), self.below * other.below.powi(power))
    }

    pub(crate) fn over(self, other: Self) -> Self {
        self.times(other, -1)
    }

    pub(crate) fn inverse(self) -> Self {
        Self::new(self.below, self.above)
    }

    pub(crate) fn is_one(self) -> bool {
        (self.above / self.below - 1.0).abs() <= SAME_SIZE
    }

    pub(crate) fn apply(self, value: f64) -> f64 {
        if self.is_one() { value } else { value * self.above / self.below }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Unit {
    /// As it was written.
    pub text: String,
    /// In m, s, J, kg, mol, K and Pa.
    pub(super) size: Factor,
    pub(super) powers: Powers,
    /// Whether it is °C or °F alone, whose zero is not the absolute one.
    pub(super) has_own_zero: bool,
}

impl Unit {
    pub(super) fn one() -> Self {
        Self { text: String::new(), size: Factor::ONE, powers: Powers::NONE, has_own_zero: false }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.powers == other.powers
            && self.has_own_zero == other.has_own_zero
            && self.size.times(other.size, -1).is_one()
    }

    /// Whether the two measure the same thing.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.powers == other.powers
    }

    pub(super) fn is(&self, base: Base) -> bool {
        self.powers == Powers::of(base)
    }

    pub(crate) fn is_time(&self) -> bool {
        self.is(Base::Time)
    }

    pub(crate) fn is_temperature(&self) -> bool {
        self.is(Base::Temperature)
    }
}
