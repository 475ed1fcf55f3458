//! Step limits for forward Euler, and the spectral radius of every scheme.
//!
//! ```
//! use mlfv_report::problem::{End, Interface, Layer, Problem};
//! use mlfv_report::solver::{Mesh, Scheme, System};
//! use mlfv_report::stability::Stability;
//!
//! let case_e = Problem::builder()
//!     .layer(Layer::new(0.5, 1.0))
//!     .interface(Interface::PERFECT.transfer(5.0))
//!     .layer(Layer::new(0.5, 0.1))
//!     .left(End::value(1.0))
//!     .right(End::flux(0.0))
//!     .build()?;
//! let stability = Stability::of(&System::new(&case_e, &Mesh::with_spacing(&case_e, 0.025)?)?);
//! let radius = stability.spectral_radius(Scheme::ForwardEuler, stability.dt_classical);
//! assert_eq!(format!("{radius:.5}"), "1.00873");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod caveat;
mod condition;

pub use caveat::Caveat;
use caveat::caveats;
pub use condition::{Condition, NodeKind};
use condition::{conditions, is_stricter};

use crate::numeric::max_abs;
use crate::solver::{Scheme, System, sharp_limit, within_limit};

/// The stability of one problem on one mesh. It counts reservoirs and flow; [`Stability::caveats`] says what it does not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stability {
    /// The single-layer rule, `min h² / 2D`. It is not safe for layered problems.
    pub dt_classical: f64,
    /// The least of the classical limit and every condition. Forward Euler is stable up to it.
    pub dt_sufficient: f64,
    /// `2 / |λ_min|`, beyond which forward Euler is unstable; infinite if there is no unknown.
    pub dt_sharp: f64,
    /// The Gershgorin condition of every row. Of a layer's interior rows only the strictest is kept.
    pub conditions: Vec<Condition>,
    /// Why these limits may not keep a run stable; none for a linear problem without a flow.
    pub caveats: Vec<Caveat>,
    /// The layer that sets the classical limit.
    classical_layer: usize,
    /// The eigenvalue nearest to zero.
    slowest: Option<f64>,
}

impl Stability {
    /// Evaluates every condition and finds the extreme eigenvalues, in O(N).
    pub fn of(system: &System) -> Self {
        let mut classical_layer = 0;
        let mut dt_classical = f64::INFINITY;
        for (index, layer) in system.problem().layers.iter().enumerate() {
            let (spacing, _) = system.mesh().spacing_range(index);
            let dt = spacing.powi(2) / (2.0 * layer.diffusivity);
            if is_stricter(dt, dt_classical) {
                classical_layer = index;
                dt_classical = dt;
            }
        }
        let conditions = conditions(&system.operator);
        Self {
            dt_classical,
            dt_sufficient: conditions.iter().map(|condition| condition.dt).fold(dt_classical, f64::min),
            dt_sharp: sharp_limit(&system.operator).unwrap_or(f64::INFINITY),
            conditions,
            caveats: caveats(system.problem()),
            classical_layer,
            slowest: system.eigenvalue(0),
        }
    }

    /// Which condition sets the sufficient limit, and where, in words.
    pub fn binding(&self) -> String {
        let attains = |dt: f64| !is_stricter(self.dt_sufficient, dt);
        match self.conditions.iter().find(|condition| attains(condition.dt)) {
            Some(condition) if !attains(self.dt_classical) => condition.to_string(),
            _ => format!("classical condition, interior of layer {}", self.classical_layer + 1),
        }
    }

    /// The spectral radius of the scheme's iteration matrix, which the extreme eigenvalues decide.
    pub fn spectral_radius(&self, scheme: Scheme, dt: f64) -> f64 {
        let Some(slowest) = self.slowest else { return 0.0 };
        // The sharp limit is 2 / |λ| for the fastest mode.
        let fastest_growth = scheme.growth(-2.0 * (dt / self.dt_sharp));
        max_abs([scheme.growth(slowest * dt), fastest_growth])
    }

    /// Whether no mode grows.
    pub fn is_stable(&self, scheme: Scheme, dt: f64) -> bool {
        scheme != Scheme::ForwardEuler || within_limit(dt, self.dt_sharp)
    }
}
