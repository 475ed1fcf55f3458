//! Checks a layer, and settles it in its place in a stack.

use super::error::{ProblemError, ProblemErrorKind, Sign};
use super::layer::{Layer, Reactions};
use super::property::{Property, check_positive, check_variables};
use crate::formula::{Formula, Interval, Piece, Point, Term, Variable};

/// Derived from the exact solution's 1e-9, with a margin: how closely the pieces of a formula in `x` follow it, as a fraction of its range.
const PIECE_TOLERANCE: f64 = 1e-12;

impl Layer {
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
