//! The conditions at the two ends.

use super::{ProblemError, Sign, Signal};

/// The condition at one end of the stack.
#[derive(Clone, Debug)]
pub struct End(Form);

#[derive(Clone, Debug)]
enum Form {
    Flux(Signal),
    Transfer(f64, Signal),
    Robin(f64, f64, Signal),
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
        Self(Form::Transfer(transfer, ambient.into()))
    }

    /// `a u − b u′ = c` at the left end, or `a u + b u′ = c` at the right.
    pub fn robin(a: f64, b: f64, c: impl Into<Signal>) -> Self {
        Self(Form::Robin(a, b, c.into()))
    }

    /// The same condition in the form the numerics use, given the conductivity next to the end.
    pub(crate) fn boundary(self, conductivity: f64) -> Result<Boundary, ProblemError> {
        let (coupling, divisor, signal) = match self.0 {
            Form::Flux(flux) => (Coupling::Flux, 1.0, flux),
            Form::Transfer(f64::INFINITY, value) => (Coupling::Fixed, 1.0, value),
            Form::Transfer(0.0, _) => (Coupling::Flux, 1.0, Signal::from(0.0)),
            Form::Transfer(transfer, ambient) => {
                (Coupling::Exchange(Sign::NotNegative.check("transfer", transfer)?), 1.0, ambient)
            }
            Form::Robin(a, b, c) => {
                match (Sign::NotNegative.check("a", a)?, Sign::NotNegative.check("b", b)?) {
                    (0.0, 0.0) => {
                        return Err(ProblemError(
                            "`a` and `b` are both zero, which sets no condition; make one of them positive"
                                .into(),
                        ));
                    }
                    (_, 0.0) => (Coupling::Fixed, a, c),
                    (0.0, _) => (Coupling::Flux, b / conductivity, c),
                    _ => (Coupling::Exchange(Sign::Positive.check("a / b", conductivity * a / b)?), a, c),
                }
            }
        };
        signal.check()?;
        Ok(Boundary { coupling, divisor, signal })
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
    /// The fixed value, ambient value or inflow at `time`.
    pub(crate) fn drive(&self, time: f64) -> f64 {
        self.signal.at(time) / self.divisor
    }

    /// The drive's rate of change on the way to `time`.
    pub(crate) fn drive_rate(&self, time: f64, step: f64) -> f64 {
        self.signal.rate(time, step) / self.divisor
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.coupling == Coupling::Fixed
    }
}
