//! The time schemes: the paper's three, as cases of the θ-method, and the two that are chosen for it.

use std::fmt;

use super::tableau;

/// A time discretisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Explicit and first order; stable only for small steps.
    ForwardEuler,
    /// Implicit and first order; stable for any step.
    BackwardEuler,
    /// Implicit and second order; stable for any step, but large ones ring.
    CrankNicolson,
    /// Kennedy and Carpenter's Runge-Kutta method: implicit, of fourth order, and L-stable.
    Esdirk,
    /// The matrix exponential, which has no error in time. It needs a linear problem with constant data.
    Exponential,
}

impl Scheme {
    /// The paper's three schemes, in its order.
    pub const ALL: [Self; 3] = [Self::ForwardEuler, Self::BackwardEuler, Self::CrankNicolson];

    /// The name used in experiment files and result tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::ForwardEuler => "forward-euler",
            Self::BackwardEuler => "backward-euler",
            Self::CrankNicolson => "crank-nicolson",
            Self::Esdirk => "esdirk",
            Self::Exponential => "exponential",
        }
    }

    /// The order of accuracy in time; the largest there is for a scheme with no error.
    pub fn order(self) -> u8 {
        match self {
            Self::ForwardEuler | Self::BackwardEuler => 1,
            Self::CrankNicolson => 2,
            Self::Esdirk => tableau::ORDER,
            Self::Exponential => u8::MAX,
        }
    }

    /// What one step multiplies a mode by, where `z` is the step times the mode's eigenvalue.
    pub fn growth(self, z: f64) -> f64 {
        match self.method() {
            Method::Theta(theta) => (1.0 + (1.0 - theta) * z) / (1.0 - theta * z),
            Method::Esdirk => tableau::growth(z),
            Method::Exponential => libm::exp(z),
        }
    }

    pub(super) fn method(self) -> Method {
        match self {
            Self::ForwardEuler => Method::Theta(0.0),
            Self::BackwardEuler => Method::Theta(1.0),
            Self::CrankNicolson => Method::Theta(0.5),
            Self::Esdirk => Method::Esdirk,
            Self::Exponential => Method::Exponential,
        }
    }
}

/// The integrator behind a scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    /// With the weight of the end of a step.
    Theta(f64),
    Esdirk,
    Exponential,
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ForwardEuler => "forward Euler",
            Self::BackwardEuler => "backward Euler",
            Self::CrankNicolson => "Crank-Nicolson",
            Self::Esdirk => "ESDIRK",
            Self::Exponential => "exact in time",
        })
    }
}
