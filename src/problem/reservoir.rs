//! A well-mixed bath at one end of the stack.

use super::signal::Signal;

/// A well-mixed bath of value `r`, for [`End::reservoir`](super::End::reservoir).
///
/// With its capacity `V` for unit area of the end, `V r′ = (flux out of the stack) − V decay r`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reservoir {
    pub(crate) capacity: f64,
    pub(crate) initial: f64,
    pub(crate) partition: f64,
    pub(crate) decay: f64,
    pub(crate) transfer: Signal,
}

impl Reservoir {
    /// A bath that starts at zero, does not decay, and holds the end at `u = r`.
    pub fn new(capacity: f64) -> Self {
        Self { capacity, initial: 0.0, partition: 1.0, decay: 0.0, transfer: f64::INFINITY.into() }
    }

    /// Sets `r` at time 0.
    pub fn initial(self, initial: f64) -> Self {
        Self { initial, ..self }
    }

    /// Sets the partition: the end has `u = partition × r`.
    pub fn partition(self, partition: f64) -> Self {
        Self { partition, ..self }
    }

    /// Sets the first-order loss rate.
    pub fn decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Puts a resistance at the end: the flux into the stack is `transfer × (partition × r − u)`.
    /// It may depend on `t` and `u`.
    pub fn transfer(self, transfer: impl Into<Signal>) -> Self {
        Self { transfer: transfer.into(), ..self }
    }
}
