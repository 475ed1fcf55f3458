//! One layer.

use std::sync::Arc;

use super::property::{Properties, Property};
use crate::formula::{Formula, Piece, Switch, Variable};

/// One layer.
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) thickness: f64,
    /// Typical values, where the properties vary.
    pub(crate) diffusivity: f64,
    pub(crate) conductivity: f64,
    pub(crate) varying: Option<Arc<Properties>>,
    /// Whether its capacity only stands in for one that was not given, because a steady state needs none.
    pub(crate) lacks_capacity: bool,
    /// A unit volume gains `capacity() × (source − decay × u)`. The source holds the generation too, and
    /// whatever a varying capacity makes of the reactions that were given.
    pub(crate) decay: f64,
    pub(crate) source: Formula,
    pub(crate) given: Reactions,
    pub(crate) initial: Formula,
    /// The smooth pieces of `initial`, then those of `source` and of the properties; none for a constant.
    pub(crate) pieces: Vec<Piece>,
}

/// The terms of `C (s − k u) + g`.
#[derive(Clone, Debug)]
pub(crate) struct Reactions {
    pub source: Formula,
    pub decay: f64,
    pub generation: Formula,
}

impl Layer {
    /// A layer that starts at zero, has no reaction, and whose conductivity is its diffusivity.
    pub fn new(thickness: f64, diffusivity: f64) -> Self {
        let zero = Formula::from(0.0);
        Self {
            thickness,
            diffusivity,
            conductivity: diffusivity,
            varying: None,
            lacks_capacity: false,
            decay: 0.0,
            source: zero.clone(),
            given: Reactions { source: zero.clone(), decay: 0.0, generation: zero.clone() },
            initial: zero,
            pieces: Vec::new(),
        }
    }

    /// A layer whose conductivity and capacity are numbers, or formulas in `x` and `u`.
    ///
    /// Latent heat is a narrow peak in the capacity. A conductivity may vanish at some values of `u`.
    pub fn varying(thickness: f64, conductivity: impl Into<Formula>, capacity: impl Into<Formula>) -> Self {
        let conduction = Property::Conductivity;
        Self::of(
            thickness,
            Properties { conductivity: conductivity.into(), capacity: capacity.into(), conduction },
        )
    }

    pub(crate) fn of(thickness: f64, properties: Properties) -> Self {
        match (properties.conductivity.constant(), properties.capacity.constant()) {
            (Some(conductivity), Some(capacity)) => {
                Self::new(thickness, conductivity / capacity).conductivity(conductivity)
            }
            _ => Self { varying: Some(Arc::new(properties)), ..Self::new(thickness, 1.0) },
        }
    }

    /// Sets the conductivity γ, and with it the capacity `γ / D`. A layer with formulas has no `D`, and keeps its capacity.
    #[must_use]
    pub fn conductivity(self, conductivity: f64) -> Self {
        let Some(properties) = &self.varying else { return Self { conductivity, ..self } };
        let Self { diffusivity, conductivity, varying, .. } =
            Self::varying(self.thickness, conductivity, properties.capacity.clone());
        Self { diffusivity, conductivity, varying, ..self }
    }

    /// Sets the first-order loss rate `k`.
    #[must_use]
    pub fn decay(mut self, decay: f64) -> Self {
        self.given.decay = decay;
        self
    }

    /// Sets the initial value: a number, or a formula in `x`.
    #[must_use]
    pub fn initial(self, initial: impl Into<Formula>) -> Self {
        Self { initial: initial.into(), ..self }
    }

    /// Sets the source `s`, in units of `u` per time: a number, or a formula in `x`, `t` and `u`.
    #[must_use]
    pub fn source(mut self, source: impl Into<Formula>) -> Self {
        self.given.source = source.into();
        self
    }

    /// Sets the generation `g`, a source for unit volume: a number, or a formula in `x`, `t` and `u`.
    #[must_use]
    pub fn generation(mut self, generation: impl Into<Formula>) -> Self {
        self.given.generation = generation.into();
        self
    }

    /// The thickness.
    pub fn thickness(&self) -> f64 {
        self.thickness
    }

    /// The diffusivity `D`. Where the properties vary, this and the next two are typical values.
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

    /// The conductivity, if it depends on `x` or `u`.
    pub fn conductivity_formula(&self) -> Option<&Formula> {
        Some(&self.varying.as_ref()?.conductivity).filter(|formula| formula.constant().is_none())
    }

    /// The capacity, if it depends on `x` or `u`.
    pub fn capacity_formula(&self) -> Option<&Formula> {
        Some(&self.varying.as_ref()?.capacity).filter(|formula| formula.constant().is_none())
    }

    /// The first-order loss rate `k`.
    pub fn decay_rate(&self) -> f64 {
        self.given.decay
    }

    /// The initial value.
    pub fn initial_formula(&self) -> &Formula {
        &self.initial
    }

    /// The source.
    pub fn source_formula(&self) -> &Formula {
        &self.given.source
    }

    /// The generation.
    pub fn generation_formula(&self) -> &Formula {
        &self.given.generation
    }
}

/// What the numerics ask of a layer in a problem.
impl Layer {
    pub(crate) fn conductivity_at(&self, x: f64, u: f64) -> f64 {
        self.conductivity_formula().map_or(self.conductivity, |formula| formula.eval(x, 0.0, u))
    }

    pub(crate) fn capacity_at(&self, x: f64, u: f64) -> f64 {
        self.capacity_formula().map_or(self.capacity(), |formula| formula.eval(x, 0.0, u))
    }

    /// The conductivity, if it depends on `u`.
    pub(crate) fn conductivity_in_u(&self) -> Option<&Formula> {
        self.conductivity_formula().filter(|formula| formula.uses(Variable::U))
    }

    pub(crate) fn capacity_in_u(&self) -> Option<&Formula> {
        self.capacity_formula().filter(|formula| formula.uses(Variable::U))
    }

    /// The conductivity, if it depends on `x` alone.
    pub(crate) fn graded_conductivity(&self) -> Option<&Formula> {
        self.conductivity_formula().filter(|formula| !formula.uses(Variable::U))
    }

    pub(crate) fn graded_capacity(&self) -> Option<&Formula> {
        self.capacity_formula().filter(|formula| !formula.uses(Variable::U))
    }

    /// Those of the two that are formulas.
    pub(crate) fn property_formulas(&self) -> impl Iterator<Item = &Formula> + Clone {
        self.conductivity_formula().into_iter().chain(self.capacity_formula())
    }

    pub(crate) fn has_properties_in_u(&self) -> bool {
        self.conductivity_in_u().is_some() || self.capacity_in_u().is_some()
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

    /// L² / D, the time that diffusion takes to cross it.
    pub(crate) fn diffusion_time(&self) -> f64 {
        self.thickness * self.thickness / self.diffusivity
    }
}
