//! Seeded property tests of the numerical core, through its public interface.

mod accuracy;
mod engines;
mod exact;
mod formula;
mod reactions;
mod released;
mod scheme;
mod stability;
mod stack;
