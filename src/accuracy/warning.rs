//! Signs that a given mesh or step does not suit its problem.

use std::fmt;

use crate::text::{brief, significant};

/// A sign that the mesh or the step does not suit the problem. It displays with its remedy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Crank-Nicolson swings from step to step.
    Ringing {
        /// The first output time at which it does.
        time: f64,
        /// The swing, as a fraction of the range of `u`.
        size: f64,
    },
    /// A front is thinner than the spacing of the nodes.
    UnresolvedFront {
        /// The first output time at which it is.
        time: f64,
        /// The index of the layer, from 0.
        layer: usize,
        /// How far diffusion has reached, `√(D t)`.
        depth: f64,
    },
    /// A source or a property has a feature that the nodes pass over.
    UnresolvedSource {
        /// The index of the layer, from 0.
        layer: usize,
    },
    /// The intervals are so wide that a flow is carried to first order, which smears its fronts.
    SmearedFlow {
        /// The index of the layer, from 0.
        layer: usize,
        /// The cell Peclet number, `|w| h / γ`.
        peclet: f64,
    },
    /// The conductivity vanishes at a front. The stated error covers every probe, but not the nodes within it.
    SharpFront {
        /// The output time.
        time: f64,
        /// The index of the layer, from 0.
        layer: usize,
        /// Where the front starts.
        from: f64,
        /// Where it ends.
        to: f64,
        /// How much `u` changes across it.
        change: f64,
    },
    /// Forward Euler ran beyond its stability limit, as it was allowed to.
    Unstable {
        /// The largest stable step.
        limit: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ringing { time, size } => write!(
                f,
                "Crank-Nicolson ringing: at t = {} the solution oscillates from step to step by {} \
                 of its range; \
                 use a smaller `dt` or backward Euler, or leave `dt` out",
                brief(time),
                significant(size, 2)
            ),
            Self::UnresolvedFront { time, layer, depth } => write!(
                f,
                "unresolved front: at t = {} diffusion has reached only {} into layer {}, less than \
                 the node spacing, \
                 so fluxes and content are unreliable then; refine the mesh, or ask for a later time",
                brief(time),
                significant(depth, 2),
                layer + 1
            ),
            Self::UnresolvedSource { layer } => write!(
                f,
                "unresolved source: in layer {} it or a property changes between the nodes, which miss part of it; \
                 refine the mesh, or leave out the mesh, `dt` and `scheme` to have it followed",
                layer + 1
            ),
            Self::SmearedFlow { layer, peclet } => write!(
                f,
                "smeared flow: in layer {} the cell Peclet number is {}, so the mesh spreads a front more than \
                 diffusion does; refine it until that is below 2, or leave it out",
                layer + 1,
                significant(peclet, 2)
            ),
            Self::SharpFront { time, layer, from, to, change } => write!(
                f,
                "sharp front: at t = {} the conductivity of layer {} vanishes between x = {} and {}. The stated \
                 error leaves out the profile there, where u changes by {}; put a probe wherever a value matters",
                brief(time),
                layer + 1,
                brief(from),
                brief(to),
                significant(change, 2)
            ),
            Self::Unstable { limit } => write!(
                f,
                "forward Euler is unstable here, so its numbers are not a solution; the sharp limit \
                 on `dt` is {limit:.4e}"
            ),
        }
    }
}
