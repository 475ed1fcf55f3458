//! Seeded property tests of the numerical core, through its public interface.

#![expect(clippy::disallowed_methods, reason = "the system's maths library is an independent reference")]

mod accuracy;
mod engines;
mod exact;
mod formula;
mod reactions;
mod released;
mod scheme;
mod stability;
mod stack;
