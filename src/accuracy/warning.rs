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
    /// A source has a feature that the nodes pass over.
    UnresolvedSource {
        /// The index of the layer, from 0.
        layer: usize,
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
                "unresolved source: in layer {} it changes between the nodes, which miss part of it; \
                 refine the mesh, or leave out the mesh, `dt` and `scheme` to have it followed",
                layer + 1
            ),
            Self::Unstable { limit } => write!(
                f,
                "forward Euler is unstable here, so its numbers are not a solution; the sharp limit \
                 on `dt` is {limit:.4e}"
            ),
        }
    }
}
