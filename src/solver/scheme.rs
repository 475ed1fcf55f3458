//! The three time schemes, as cases of one weighted scheme.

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
        ["forward-euler", "backward-euler", "crank-nicolson"][self as usize]
    }

    /// The order of accuracy in time.
    pub fn order(self) -> u8 {
        if self == Self::CrankNicolson { 2 } else { 1 }
    }

    /// What one step multiplies a mode by, where `z` is the step times the mode's eigenvalue.
    pub fn growth(self, z: f64) -> f64 {
        let weight = self.implicitness();
        (1.0 + (1.0 - weight) * z) / (1.0 - weight * z)
    }

    /// The weight of the end of a step.
    pub(crate) fn implicitness(self) -> f64 {
        [0.0, 1.0, 0.5][self as usize]
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["forward Euler", "backward Euler", "Crank-Nicolson"][*self as usize])
    }
}
