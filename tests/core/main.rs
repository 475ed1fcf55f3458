//! Seeded property tests of the numerical core, through its public interface.

#![expect(clippy::disallowed_methods, reason = "the system's maths library is an independent reference")]

mod accuracy;
mod conservation;
mod cost;
mod engines;
mod errors;
mod exact;
mod fit;
mod fit_doubts;
mod flow;
mod formula;
mod hard;
mod made_up;
mod manufactured;
mod mesh;
mod orders;
mod properties;
mod reactions;
mod released;
mod scheme;
mod stability;
mod stack;
mod steady;
