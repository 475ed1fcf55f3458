//! The shapes of a long stretch, from the two waves that decay away from its ends.
//!
//! The wave `a(r) exp(−μ r)` runs outward, and the one with `−μ` in place of `μ` runs inward. The
//! amplitude `a` is 1 in a slab and `1/r` in a sphere. In a cylinder the wave is the Bessel function
//! `K₀(μ r)`, and Hankel's expansion gives
//!
//! ```text
//! a(r) = Σ tₙ / √r,    t₀ = 1,    tₙ = −tₙ₋₁ (2n − 1)² / (8 n μ r).
//! ```
//!
//! Scale each wave to 1 at the end where it starts, and let `ρ` be what remains of it at the other. Then
//!
//! ```text
//! left = (outward − ρ_out inward) / Δ,    right = (inward − ρ_in outward) / Δ,    Δ = 1 − ρ_out ρ_in.
//! ```
//!
//! The integrals of these come from their flows at the ends, since `μ² ∫ v dV` is the net inflow.
//!
//! With a drift, `μ²` gains `α²` in the waves, and both have the amplitude `exp(−α (r − x))`.

use super::series::NEGLIGIBLE_TERM;
use super::stretch::{Shares, Stretch};
use crate::numeric::{Complex, complex_exp, complex_sqrt, modulus, reciprocal};
use crate::problem::{Ends, Geometry, Side};
use crate::quadrature::composite;

/// Derived: the least term of Hankel's expansion is about `exp(−2 |μ| r)`, so it reaches rounding
/// beyond this `|μ| r`.
pub(super) const WAVE_RADIUS: f64 = 20.0;
/// Derived: that least term is number `2 |μ| r`.
const MAX_HANKEL_TERMS: u32 = 40;
/// Derived: after this many decay lengths, a wave is below rounding.
const FADED: f64 = 37.0;
/// Empirical: the `|μ| × width` over which one panel of the quadrature follows a wave to rounding.
const PANEL_REACH: f64 = 8.0;

#[derive(Clone, Debug)]
pub(super) struct Waves {
    stretch: Stretch,
    mu: Complex,
    /// `1 / μ²`, without the drift.
    inverse_rate: Complex,
    /// For the wave from each end: one over its amplitude there, and its `ρ`.
    norms: Ends<Complex>,
    remains: Ends<Complex>,
    /// `1 / Δ`.
    inverse_determinant: Complex,
    pub conductance: Complex,
    pub volumes: Shares,
}

impl Waves {
    pub(super) fn new(stretch: Stretch, mu_squared: Complex) -> Self {
        let Stretch { geometry, x, width, drift } = stretch;
        let mu = complex_sqrt(mu_squared + drift * drift);
        let inverse_rate = reciprocal(mu * mu - drift * drift);
        let radii = Ends { left: x, right: x + width };
        let outward = radii.map(|radius| Wave::at(stretch, mu, radius));
        let inward = radii.map(|radius| Wave::at(stretch, -mu, radius));
        let norms =
            Ends { left: reciprocal(outward.left.amplitude), right: reciprocal(inward.right.amplitude) };
        let fade = complex_exp(-mu * width);
        let remains = Ends {
            left: outward.right.amplitude * norms.left * fade,
            right: inward.left.amplitude * norms.right * fade,
        };
        let echo = remains.left * remains.right;
        let inverse_determinant = reciprocal(1.0 - echo);

        // What `right` sends out through the left end, and what each shape draws in through its own end.
        let scales = radii.map(|radius| inverse_determinant * geometry.area(radius));
        let conductance =
            scales.left * remains.right * (2.0 * mu + (inward.left.spreading - outward.left.spreading));
        let drawn = Ends {
            left: scales.left * (echo * (inward.left.spreading + mu) - (outward.left.spreading - mu)),
            right: scales.right * ((inward.right.spreading + mu) - echo * (outward.right.spreading - mu)),
        };
        let integrals = Ends {
            left: (drawn.left - conductance * stretch.bias() - 2.0 * drift) * inverse_rate,
            right: (drawn.right - conductance + 2.0 * drift) * inverse_rate,
        };
        let volumes = with_sag(integrals, geometry.volume(x, width).into(), inverse_rate);
        Self { stretch, mu, inverse_rate, norms, remains, inverse_determinant, conductance, volumes }
    }

    /// The shares of `load`, a function of the distance from the left end.
    pub(super) fn shares(&self, load: impl Fn(f64) -> Complex) -> Shares {
        let stretch @ Stretch { geometry, x, width, .. } = self.stretch;
        let weighted = |at: f64, weight: f64| load(at) * (weight * geometry.area(x + at));
        let reach = width.min(FADED / self.mu.re);
        let panels = (reach * modulus(self.mu) / PANEL_REACH).ceil() as usize;

        // The load against the wave from each end.
        let overlaps = Ends::from_fn(|side| {
            let mut sum = Complex::ZERO;
            for (distance, weight) in composite(0.0, reach, panels) {
                let (at, mu) = match side {
                    Side::Left => (distance, self.mu),
                    Side::Right => (width - distance, -self.mu),
                };
                let amplitude = Wave::at(stretch, mu, x + at).amplitude;
                sum += weighted(at, weight) * amplitude * complex_exp(-self.mu * distance);
            }
            sum * self.norms[side]
        });
        let integrals = Ends {
            left: (overlaps.left - self.remains.left * overlaps.right) * self.inverse_determinant,
            right: (overlaps.right - self.remains.right * overlaps.left) * self.inverse_determinant,
        };
        let total = composite(0.0, width, 1).map(|(at, weight)| weighted(at, weight)).sum();
        with_sag(integrals, total, self.inverse_rate)
    }
}

/// The third share follows from the first two and the total load.
fn with_sag(Ends { left, right }: Ends<Complex>, total: Complex, inverse_rate: Complex) -> Shares {
    Shares { left, right, sag: (total - left - right) * inverse_rate }
}

/// The wave `a(r) exp(−μ r)` at one radius.
#[derive(Clone, Copy)]
struct Wave {
    amplitude: Complex,
    /// `a′ / a`. Near a centre it dwarfs `μ`, so the two are kept apart.
    spreading: Complex,
}

impl Wave {
    fn at(Stretch { geometry, x, drift, .. }: Stretch, mu: Complex, radius: f64) -> Self {
        match geometry {
            Geometry::Slab if drift != 0.0 => {
                Self { amplitude: libm::exp(-drift * (radius - x)).into(), spreading: (-drift).into() }
            }
            Geometry::Slab => Self { amplitude: Complex::ONE, spreading: Complex::ZERO },
            Geometry::Sphere => {
                Self { amplitude: radius.recip().into(), spreading: (-radius.recip()).into() }
            }
            Geometry::Cylinder => Self::hankel(mu, radius),
        }
    }

    /// `tₙ` goes as `r⁻ⁿ`, so `a′ / a = −(Σ n tₙ / Σ tₙ + ½) / r`.
    fn hankel(mu: Complex, radius: f64) -> Self {
        let ratio = reciprocal(mu * (-8.0 * radius));
        let mut term = Complex::ONE;
        let mut sum = Complex::ONE;
        let mut weighted_sum = Complex::ZERO;
        for n in (1..=MAX_HANKEL_TERMS).map(f64::from) {
            term *= ratio * ((2.0 * n - 1.0).powi(2) / n);
            sum += term;
            weighted_sum += term * n;
            if term.l1_norm() < NEGLIGIBLE_TERM {
                break;
            }
        }
        Self { amplitude: sum / radius.sqrt(), spreading: -(weighted_sum / sum + 0.5) / radius }
    }
}
