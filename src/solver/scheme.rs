//! The three time schemes, as cases of the θ-method.

use std::fmt;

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
        }
    }

    /// The order of accuracy in time.
    pub fn order(self) -> u8 {
        match self {
            Self::ForwardEuler | Self::BackwardEuler => 1,
            Self::CrankNicolson => 2,
        }
    }

    /// What one step multiplies a mode by, where `z` is the step times the mode's eigenvalue.
    pub fn growth(self, z: f64) -> f64 {
        let theta = self.theta();
        (1.0 + (1.0 - theta) * z) / (1.0 - theta * z)
    }

    /// The weight of the end of a step.
    pub(crate) fn theta(self) -> f64 {
        match self {
            Self::ForwardEuler => 0.0,
            Self::BackwardEuler => 1.0,
            Self::CrankNicolson => 0.5,
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ForwardEuler => "forward Euler",
            Self::BackwardEuler => "backward Euler",
            Self::CrankNicolson => "Crank-Nicolson",
        })
    }
}
