//! The condition at an end, in the form that the numerics use.
//!
//! Its inflow for unit area is that of its [`Coupling`], plus `carried × u`, plus that of its law.
//! All that is linear in `u` with constant coefficients goes into the first two.

use super::end::{End, Form};
use super::error::{ProblemError, ProblemErrorKind, Sign};
use super::reservoir::Reservoir;
use super::side::Side;
use super::signal::Signal;
use crate::formula::{Formula, Term, Variable};

/// Empirical: a transfer within this share of the flow cancels it, as in Danckwerts' condition.
const CANCELLED: f64 = 1e-12;

/// How an end ties the stack to its drive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coupling {
    /// `u` equals the drive.
    Fixed,
    /// The inflow is this coefficient times `drive − u`.
    Exchange(f64),
    /// The inflow equals the drive.
    Flux,
    /// The drive is only where the bath's level starts.
    Bath(Bath),
}

/// A reservoir, in terms of its level `partition × r`, which is a value of `u`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bath {
    /// What it stores for a unit of its level, and unit area.
    pub capacity: f64,
    pub decay: f64,
    pub partition: f64,
    /// `None` if the end is at its level. For one that changes, this is its value at the start.
    pub transfer: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub coupling: Coupling,
    pub signal: Signal,
    /// The signal over this is the drive.
    pub divisor: f64,
    /// What the flow brings in for a unit of `u`, where the condition speaks of the gradient.
    pub carried: f64,
    /// The rest of the inflow, as a formula in `t` and `u`.
    pub law: Option<Formula>,
    /// A transfer coefficient that changes. It is part of the law, or else it is a bath's.
    pub changing_transfer: Option<Formula>,
    pub given: End,
}

/// What lies just inside an end.
pub(crate) struct Inside {
    pub side: Side,
    /// A number, or a formula in `u`.
    pub conductivity: Formula,
    pub flow: f64,
}

impl Boundary {
    pub(crate) fn new(given: End, inside: &Inside) -> Result<Self, ProblemError> {
        let sealed = Self {
            coupling: Coupling::Flux,
            signal: 0.0.into(),
            divisor: 1.0,
            carried: 0.0,
            law: None,
            changing_transfer: None,
            given: given.clone(),
        };
        let boundary = match given.form {
            Form::Flux(flux) => sealed.with_flux(&flux)?,
            Form::Transfer { transfer, ambient } => sealed.with_transfer(&transfer, ambient)?,
            Form::Robin { a, b, c } => sealed.with_robin(a, b, c, inside)?,
            // On the left, `−u′ = c`.
            Form::Gradient(gradient) => {
                sealed.with_robin(0.0, 1.0, gradient, inside)?.times(-inside.side.inward())
            }
            Form::Reservoir(reservoir) => sealed.with_reservoir(&reservoir)?,
        };
        match (&given.added_flux, boundary.coupling) {
            (None, _) => Ok(boundary),
            (Some(flux), Coupling::Exchange(_) | Coupling::Flux) => boundary.with_flux(flux),
            (Some(_), Coupling::Fixed | Coupling::Bath(_)) => {
                let message = "`flux` cannot be added to a fixed value or a reservoir; remove it";
                Err(ProblemError::new(ProblemErrorKind::Structure, message))
            }
        }
    }

    fn with_flux(self, flux: &Signal) -> Result<Self, ProblemError> {
        flux.check(&[Variable::T, Variable::U])?;
        let added = Term(flux.formula());
        if added.0.uses(Variable::U) {
            return Ok(self.with_law(added));
        }
        // Beside a transfer, a flux raises the ambient value: that is the sol-air temperature.
        let signal = match self.coupling {
            Coupling::Flux if self.signal.constant() == Some(0.0) => {
                return Ok(Self { signal: flux.clone(), divisor: 1.0, ..self });
            }
            Coupling::Exchange(transfer) => {
                Term(self.signal.formula()) + added * Term::number(self.divisor) / Term::number(transfer)
            }
            _ => Term(self.signal.formula()) + added * Term::number(self.divisor),
        };
        Ok(Self { signal: signal.0.into(), ..self })
    }

    fn with_law(self, inflow: Term) -> Self {
        let before = self.law.clone().map_or(Term::number(0.0), Term);
        Self { law: Some((before + inflow).0), ..self }
    }

    fn with_transfer(self, transfer: &Signal, ambient: Signal) -> Result<Self, ProblemError> {
        match transfer.constant() {
            Some(f64::INFINITY) => {
                ambient.check(&[Variable::T])?;
                return Ok(Self { coupling: Coupling::Fixed, signal: ambient, ..self });
            }
            Some(0.0) => return Ok(self),
            Some(transfer) => Sign::NotNegative.check("transfer", transfer).map(drop)?,
            None => transfer.check(&[Variable::T, Variable::U])?,
        }
        ambient.check(&[Variable::T, Variable::U])?;
        if let Some(transfer) = transfer.constant()
            && !ambient.formula().uses(Variable::U)
        {
            return Ok(Self { coupling: Coupling::Exchange(transfer), signal: ambient, ..self });
        }
        let inflow = Term(transfer.formula()) * (Term(ambient.formula()) - Term::u());
        Ok(Self { changing_transfer: transfer.changing(), ..self }.with_law(inflow))
    }

    /// With the conducted inflow `q = ∓γ u′`, the condition reads `a u + (b / γ) q = c`.
    fn with_robin(self, a: f64, b: f64, c: Signal, inside: &Inside) -> Result<Self, ProblemError> {
        Sign::NotNegative.check("a", a)?;
        Sign::NotNegative.check("b", b)?;
        c.check(&[Variable::T])?;
        if a == 0.0 && b == 0.0 {
            let message = "`a` and `b` are both zero, which sets no condition; make one of them positive";
            return Err(ProblemError::new(ProblemErrorKind::InvalidValue, message));
        }
        if b == 0.0 {
            return Ok(Self { coupling: Coupling::Fixed, signal: c, divisor: a, ..self });
        }
        let open = Self { carried: inside.side.inward() * inside.flow, ..self };
        match inside.conductivity.constant() {
            Some(conductivity) if a == 0.0 && conductivity > 0.0 => {
                Ok(Self { signal: c, divisor: b / conductivity, ..open })
            }
            Some(conductivity) if conductivity > 0.0 => {
                let transfer = Sign::Positive.check("a / b", conductivity * a / b)?;
                Ok(Self { coupling: Coupling::Exchange(transfer), signal: c, divisor: a, ..open })
            }
            _ => {
                let gradient = (Term(c.formula()) - Term::number(a) * Term::u()) / Term::number(b);
                let inflow = Term::of(&inside.conductivity) * gradient;
                Ok(if inflow.0.is_zero() { open } else { open.with_law(inflow) })
            }
        }
    }

    /// A condition on the gradient alone, with its right side times `sign`.
    fn times(self, sign: f64) -> Self {
        let law = self.law.clone().map(|law| (Term::number(sign) * Term(law)).0);
        Self { divisor: sign * self.divisor, law, ..self }
    }

    fn with_reservoir(self, reservoir: &Reservoir) -> Result<Self, ProblemError> {
        let partition = Sign::Positive.check("partition", reservoir.partition)?;
        let level = partition * Sign::Any.check("initial", reservoir.initial)?;
        let transfer = match reservoir.transfer.constant() {
            Some(f64::INFINITY) => None,
            Some(transfer) => Some(Sign::Positive.check("transfer", transfer)?),
            None => {
                reservoir.transfer.check(&[Variable::T, Variable::U])?;
                let at_start = reservoir.transfer.formula().eval(0.0, 0.0, level);
                Some(if at_start.is_finite() { at_start.abs() } else { 0.0 })
            }
        };
        let bath = Bath {
            capacity: Sign::Positive.check("capacity", reservoir.capacity)? / partition,
            decay: Sign::NotNegative.check("decay", reservoir.decay)?,
            partition,
            transfer,
        };
        let changing_transfer = reservoir.transfer.changing();
        Ok(Self { coupling: Coupling::Bath(bath), signal: level.into(), changing_transfer, ..self })
    }

    /// The same with every formula and series held at its value for time 0.
    pub(super) fn frozen(&self) -> Self {
        let frozen = |formula: &Option<Formula>| formula.as_ref().map(|formula| formula.at(Variable::T, 0.0));
        Self {
            signal: self.signal.at(0.0).into(),
            law: frozen(&self.law),
            changing_transfer: frozen(&self.changing_transfer),
            ..self.clone()
        }
    }
}

impl Boundary {
    /// The fixed value, ambient value or inflow at `time`.
    pub(crate) fn drive(&self, time: f64) -> f64 {
        self.signal.at(time) / self.divisor
    }

    /// The drive's rate of change on the way to `time`.
    pub(crate) fn drive_rate(&self, time: f64, step: f64) -> f64 {
        self.signal.rate(time, step) / self.divisor
    }

    /// Its formulas that may use `u`.
    pub(crate) fn laws(&self) -> impl Iterator<Item = &Formula> {
        self.law.iter().chain(self.bath().and(self.changing_transfer.as_ref()))
    }

    /// By how much the inflow falls for a unit rise of `u`, the law aside. It is negative where a flow
    /// enters through a given gradient. It means nothing for a fixed end or a bath.
    pub(crate) fn uptake(&self) -> f64 {
        let transfer = if let Coupling::Exchange(transfer) = self.coupling { transfer } else { 0.0 };
        let uptake = transfer - self.carried;
        if uptake.abs() <= CANCELLED * transfer { 0.0 } else { uptake }
    }

    /// Whether it takes nothing away as `u` rises, the law aside.
    pub(crate) fn is_neutral(&self) -> bool {
        match self.coupling {
            Coupling::Fixed => false,
            Coupling::Exchange(_) | Coupling::Flux => self.uptake() == 0.0,
            Coupling::Bath(bath) => bath.decay == 0.0,
        }
    }

    /// Whether its drive is all of its inflow.
    pub(crate) fn gives_flux(&self) -> bool {
        self.coupling == Coupling::Flux && self.carried == 0.0 && self.law.is_none()
    }

    /// Whether nothing ever crosses it.
    pub(crate) fn is_sealed(&self) -> bool {
        self.gives_flux() && self.signal.constant() == Some(0.0)
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.coupling == Coupling::Fixed
    }

    pub(crate) fn bath(&self) -> Option<Bath> {
        if let Coupling::Bath(bath) = self.coupling { Some(bath) } else { None }
    }

    /// Whether `u` has the drive's value at time 0, whatever the initial data say.
    pub(crate) fn sets_first_value(&self) -> bool {
        self.is_fixed() || self.bath().is_some_and(|bath| bath.transfer.is_none())
    }
}
