//! The interface between two layers.

use super::error::{ProblemError, Sign};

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
