//! The conditions at the two ends.

use super::error::{ProblemError, ProblemErrorKind, Sign};
use super::signal::Signal;

/// The condition at one end of the stack.
#[derive(Clone, Debug)]
pub struct End(Form);

#[derive(Clone, Debug)]
enum Form {
    Flux(Signal),
    Transfer { transfer: f64, ambient: Signal },
    Robin { a: f64, b: f64, c: Signal },
}

impl End {
    /// `u` is fixed.
    pub fn value(value: impl Into<Signal>) -> Self {
        Self::transfer(f64::INFINITY, value)
    }

    /// The flux into the stack is given; 0 seals the end.
    pub fn flux(flux: impl Into<Signal>) -> Self {
        Self(Form::Flux(flux.into()))
    }

    /// The flux into the stack is `transfer × (ambient − u)`.
    pub fn transfer(transfer: f64, ambient: impl Into<Signal>) -> Self {
        Self(Form::Transfer { transfer, ambient: ambient.into() })
    }

    /// `a u − b u′ = c` at the left end, or `a u + b u′ = c` at the right.
    pub fn robin(a: f64, b: f64, c: impl Into<Signal>) -> Self {
        Self(Form::Robin { a, b, c: c.into() })
    }

    /// The same condition in the form the numerics use, given the conductivity next to the end.
    pub(crate) fn boundary(self, conductivity: f64) -> Result<Boundary, ProblemError> {
        let boundary = match self.0 {
            Form::Flux(flux) => Boundary::new(Coupling::Flux, flux),
            Form::Transfer { transfer: f64::INFINITY, ambient } => Boundary::new(Coupling::Fixed, ambient),
            Form::Transfer { transfer: 0.0, .. } => Boundary::new(Coupling::Flux, Signal::from(0.0)),
            Form::Transfer { transfer, ambient } => {
                Boundary::new(Coupling::Exchange(Sign::NotNegative.check("transfer", transfer)?), ambient)
            }
            Form::Robin { a, b, c } => robin_boundary(a, b, c, conductivity)?,
        };
        boundary.signal.check()?;
        Ok(boundary)
    }
}

/// With the inflow `q = ∓γ u′`, the condition reads `a u + (b / γ) q = c`.
fn robin_boundary(a: f64, b: f64, c: Signal, conductivity: f64) -> Result<Boundary, ProblemError> {
    Sign::NotNegative.check("a", a)?;
    Sign::NotNegative.check("b", b)?;
    if a == 0.0 && b == 0.0 {
        let message = "`a` and `b` are both zero, which sets no condition; make one of them positive";
        Err(ProblemError::new(ProblemErrorKind::InvalidValue, message))
    } else if b == 0.0 {
        Ok(Boundary { coupling: Coupling::Fixed, signal: c, divisor: a })
    } else if a == 0.0 {
        Ok(Boundary { coupling: Coupling::Flux, signal: c, divisor: b / conductivity })
    } else {
        let transfer = Sign::Positive.check("a / b", conductivity * a / b)?;
        Ok(Boundary { coupling: Coupling::Exchange(transfer), signal: c, divisor: a })
    }
}

/// How an end ties the stack to its drive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coupling {
    /// `u` equals the drive.
    Fixed,
    /// The inflow is this coefficient times `drive − u`.
    Exchange(f64),
    /// The inflow equals the drive.
    Flux,
}

#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub coupling: Coupling,
    pub signal: Signal,
    /// The signal over this is the drive.
    pub divisor: f64,
}

impl Boundary {
    fn new(coupling: Coupling, signal: Signal) -> Self {
        Self { coupling, signal, divisor: 1.0 }
    }

    /// The fixed value, ambient value or inflow at `time`.
    pub(crate) fn drive(&self, time: f64) -> f64 {
        self.signal.at(time) / self.divisor
    }

    /// The drive's rate of change on the way to `time`.
    pub(crate) fn drive_rate(&self, time: f64, step: f64) -> f64 {
        self.signal.rate(time, step) / self.divisor
    }

    /// Whether nothing ever crosses it.
    pub(crate) fn is_sealed(&self) -> bool {
        self.coupling == Coupling::Flux && self.signal.constant() == Some(0.0)
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.coupling == Coupling::Fixed
    }
}
