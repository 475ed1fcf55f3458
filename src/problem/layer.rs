//! One layer.

use std::sync::Arc;

use super::error::{ProblemError, ProblemErrorKind, Sign};
use super::property::{Properties, Property, check_positive, check_variables};
use crate::formula::{Formula, Interval, Piece, Point, Switch, Term, Variable};

/// Derived from the exact solution's 1e-9, with a margin: how closely the pieces of a formula in `x` follow it, as a fraction of its range.
const PIECE_TOLERANCE: f64 = 1e-12;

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

    /// Sets the conductivity γ, and with it the capacity `γ / D`. Both are then constant.
    #[must_use]
    pub fn conductivity(self, conductivity: f64) -> Self {
        Self { conductivity, varying: None, ..self }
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

    pub(super) fn check_properties(&self) -> Result<(), ProblemError> {
        Sign::Positive.check("thickness", self.thickness)?;
        for (property, formula) in self.varying.iter().flat_map(|properties| properties.named()) {
            check_variables(property, formula)?;
            if let Some(value) = formula.constant() {
                Sign::Positive.check(&property.to_string(), value)?;
            }
        }
        Sign::Positive.check("diffusivity", self.diffusivity)?;
        Sign::Positive.check("conductivity", self.conductivity)?;
        Sign::Positive.check("capacity", self.capacity())?;
        Sign::NotNegative.check("decay", self.given.decay)?;
        if self.initial.uses(Variable::T) || self.initial.uses(Variable::U) {
            return Err(ProblemError::new(ProblemErrorKind::Formula, "`initial` may depend on x alone"));
        }
        Ok(())
    }

    /// L² / D, the time that diffusion takes to cross it.
    pub(crate) fn diffusion_time(&self) -> f64 {
        self.thickness * self.thickness / self.diffusivity
    }

    /// Settles the layer where it lies, among data that have these `values`. Finding the pieces of its
    /// formulas also shows them finite.
    pub(super) fn resolve(&mut self, span: Interval, values: Interval) -> Result<(), ProblemError> {
        self.pieces = pieces_in_x("initial", &self.initial, span)?;
        if let Some(properties) = self.varying.clone() {
            let (conductivity, capacity) = properties.typical(span, values);
            self.conductivity = conductivity;
            self.diffusivity = Sign::Positive.check("diffusivity", conductivity / capacity)?;
            for (property, formula) in properties.named() {
                self.add_pieces_of(property, formula, span)?;
            }
        }
        self.gather_reactions();
        if self.source_varies() {
            self.pieces.extend(self.source.pieces_of_parts(Variable::X, span, PIECE_TOLERANCE));
        } else {
            self.pieces.extend(pieces_in_x(self.source_name(), &self.source, span)?);
        }
        Ok(())
    }

    fn add_pieces_of(
        &mut self,
        property: Property,
        formula: &Formula,
        span: Interval,
    ) -> Result<(), ProblemError> {
        if !formula.uses(Variable::U) {
            let pieces = pieces_in_x(&property.to_string(), formula, span)?;
            check_positive(property, formula, &pieces)?;
            self.pieces.extend(pieces);
            return Ok(());
        }
        self.pieces.extend(formula.pieces_of_parts(Variable::X, span, PIECE_TOLERANCE));
        // The initial content needs the places where the initial data pass a peak of the capacity.
        if property == Property::Capacity && self.initial.constant().is_none() {
            self.pieces.extend(formula.along(&self.initial).pieces_of_parts(
                Variable::X,
                span,
                PIECE_TOLERANCE,
            ));
        }
        Ok(())
    }

    fn gather_reactions(&mut self) {
        let Reactions { source, decay, generation } = &self.given;
        let typical = Term::number(self.capacity());
        let mut rate = Term::of(source);
        self.decay = *decay;
        if self.capacity_in_u().is_some() {
            rate = rate - Term::number(*decay) * Term::u();
            self.decay = 0.0;
        }
        if let Some(capacity) = self.capacity_formula() {
            rate = rate * Term::of(capacity) / typical.clone();
        }
        self.source = (rate + Term::of(generation) / typical).0;
    }

    /// Holds the source as it is at time 0, where what moved now stands still.
    pub(super) fn freeze(&mut self, span: Interval) {
        if self.source.uses(Variable::T) {
            self.source = self.source.at(Variable::T, 0.0);
            self.pieces.extend(self.source.pieces_of_parts(Variable::X, span, PIECE_TOLERANCE));
        }
    }

    /// The key to blame if `source` is not a number.
    pub(crate) fn source_name(&self) -> &'static str {
        match (self.given.source.constant(), self.given.generation.constant()) {
            (Some(source), generation) if source.is_finite() && generation != Some(0.0) => "generation",
            _ => "source",
        }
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
