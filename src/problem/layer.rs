//! One layer, and the interface between two.

use super::error::{ProblemError, ProblemErrorKind, Sign};
use crate::formula::{Formula, Interval, Piece, Point, Switch, Variable};

/// Derived from the exact solution's 1e-9, with a margin: how closely the pieces of a formula in `x` follow it, as a fraction of its range.
const PIECE_TOLERANCE: f64 = 1e-12;

/// One uniform layer.
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) thickness: f64,
    pub(crate) diffusivity: f64,
    pub(crate) conductivity: f64,
    pub(crate) decay: f64,
    pub(crate) initial: Formula,
    pub(crate) source: Formula,
    /// The smooth pieces of `initial` and then those of `source`; none for a constant.
    pub(crate) pieces: Vec<Piece>,
}

impl Layer {
    /// A layer that starts at zero, has no reaction, and whose conductivity is its diffusivity.
    pub fn new(thickness: f64, diffusivity: f64) -> Self {
        let zero = Formula::from(0.0);
        Self {
            thickness,
            diffusivity,
            conductivity: diffusivity,
            decay: 0.0,
            initial: zero.clone(),
            source: zero,
            pieces: Vec::new(),
        }
    }

    /// Sets the conductivity γ, and with it the capacity `γ / D`.
    #[must_use]
    pub fn conductivity(self, conductivity: f64) -> Self {
        Self { conductivity, ..self }
    }

    /// Sets the first-order loss rate `k`.
    #[must_use]
    pub fn decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Sets the initial value: a number, or a formula in `x`.
    #[must_use]
    pub fn initial(self, initial: impl Into<Formula>) -> Self {
        Self { initial: initial.into(), ..self }
    }

    /// Sets the source: a number, or a formula in `x`, `t` and `u`.
    #[must_use]
    pub fn source(self, source: impl Into<Formula>) -> Self {
        Self { source: source.into(), ..self }
    }

    /// The thickness.
    pub fn thickness(&self) -> f64 {
        self.thickness
    }

    /// The diffusivity `D`.
    pub fn diffusivity(&self) -> f64 {
        self.diffusivity
    }

    /// The conductivity `γ`.
    pub fn conductivity_value(&self) -> f64 {
        self.conductivity
    }

    /// The capacity `C = γ / D`.
    pub fn capacity(&self) -> f64 {
        self.conductivity / self.diffusivity
    }

    /// The first-order loss rate `k`.
    pub fn decay_rate(&self) -> f64 {
        self.decay
    }

    /// The initial value.
    pub fn initial_formula(&self) -> &Formula {
        &self.initial
    }

    /// The source.
    pub fn source_formula(&self) -> &Formula {
        &self.source
    }

    /// Whether the source depends on `t` or `u`.
    pub(crate) fn source_varies(&self) -> bool {
        self.source.uses(Variable::T) || self.source.uses(Variable::U)
    }

    /// Whether the source changes branch along a line that no mesh can follow: one that moves, or depends on `u`.
    pub(crate) fn has_rough_source(&self) -> bool {
        let is_rough = |switch: &Switch| switch.uses(Variable::U) || switch.is_moving();
        self.source.switches().iter().any(is_rough)
    }

    pub(crate) fn has_source_jumping_with_u(&self) -> bool {
        self.source.switches().iter().any(|switch| switch.may_jump && switch.uses(Variable::U))
    }

    pub(super) fn check_properties(&self) -> Result<(), ProblemError> {
        Sign::Positive.check("thickness", self.thickness)?;
        Sign::Positive.check("diffusivity", self.diffusivity)?;
        Sign::Positive.check("conductivity", self.conductivity)?;
        Sign::Positive.check("capacity", self.capacity())?;
        Sign::NotNegative.check("decay", self.decay)?;
        if self.initial.uses(Variable::T) || self.initial.uses(Variable::U) {
            return Err(ProblemError::new(ProblemErrorKind::Formula, "`initial` may depend on x alone"));
        }
        Ok(())
    }

    /// L² / D, the time that diffusion takes to cross it.
    pub(crate) fn diffusion_time(&self) -> f64 {
        self.thickness * self.thickness / self.diffusivity
    }

    /// Finds the pieces of the formulas over the layer's `span`, which also shows them finite.
    pub(super) fn resolve(&mut self, span: Interval) -> Result<(), ProblemError> {
        self.pieces = pieces_in_x("initial", &self.initial, span)?;
        if self.source_varies() {
            self.pieces.extend(self.source.pieces_of_parts(Variable::X, span, PIECE_TOLERANCE));
        } else {
            self.pieces.extend(pieces_in_x("source", &self.source, span)?);
        }
        Ok(())
    }
}

fn pieces_in_x(name: &str, formula: &Formula, span: Interval) -> Result<Vec<Piece>, ProblemError> {
    if let Some(value) = formula.constant() {
        Sign::Any.check(name, value)?;
        return Ok(Vec::new());
    }
    formula.pieces(Variable::X, Point::ORIGIN, span, PIECE_TOLERANCE).map_err(|fault| {
        ProblemError::new(ProblemErrorKind::Formula, format!("`{name}` = \"{formula}\" {fault}"))
    })
}

/// The contact between two layers: the flux is `H (u_left − θ u_right)`, and continuous.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interface {
    pub(crate) transfer: f64,
    pub(crate) partition: f64,
}

impl Interface {
    /// Perfect contact: `H` is infinite and `θ` is 1.
    pub const PERFECT: Self = Self { transfer: f64::INFINITY, partition: 1.0 };

    /// Sets the contact transfer coefficient `H`, which may be infinite.
    #[must_use]
    pub fn transfer(self, transfer: f64) -> Self {
        Self { transfer, ..self }
    }

    /// Sets the partition coefficient `θ`.
    #[must_use]
    pub fn partition(self, partition: f64) -> Self {
        Self { partition, ..self }
    }

    /// The contact transfer coefficient `H`; infinite for perfect contact.
    pub fn transfer_coefficient(&self) -> f64 {
        self.transfer
    }

    /// The partition coefficient `θ`.
    pub fn partition_coefficient(&self) -> f64 {
        self.partition
    }

    pub(crate) fn is_perfect(&self) -> bool {
        self.transfer == f64::INFINITY
    }

    pub(super) fn check(&self) -> Result<(), ProblemError> {
        if !self.is_perfect() {
            Sign::Positive.check("transfer", self.transfer)?;
        }
        Sign::Positive.check("partition", self.partition).map(drop)
    }
}
