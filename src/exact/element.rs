//! The exact response of one stretch of a layer to `μ² v − ∇²v = load`, where `μ² = (s + k) / D`.
//!
//! A short stretch uses power series, which stay accurate as `μ` goes to zero. A long one uses the
//! waves that decay from its two ends, which cannot overflow. One code serves all three
//! geometries: the waves are Hankel's expansions, which end after one term in a slab or a sphere.

use crate::numeric::{Complex, complex_exp, complex_sqrt, modulus, reciprocal};
use crate::problem::Geometry;
use crate::quadrature::{GAUSS, POINTS, composite};

/// The power series is used up to this `|μ| × width`.
pub(super) const SERIES_REACH: f64 = 2.0;
/// Hankel's expansion reaches full precision beyond this `|μ| × radius`.
pub(super) const WAVE_RADIUS: f64 = 20.0;
const MAX_TERMS: usize = 48;
/// After this many decay lengths, nothing of a wave is left.
const FADED: f64 = 37.0;

/// Integrals of three shapes against a load: the solutions that are 1 at the left end and at the
/// right end, and the one that a unit load gives with both ends at zero.
pub(super) type Shares = [Complex; 3];

/// The part of a layer from `x` to `x + width`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub geometry: Geometry,
    pub x: f64,
    pub width: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    /// The flow between the ends for a unit difference, and unit conductivity.
    pub conductance: Complex,
    /// The shares of a unit load.
    pub volumes: Shares,
    shapes: Shapes,
}

#[derive(Clone, Debug)]
enum Shapes {
    /// Values at the Gauss points, times the weights; kept only if the load is a formula.
    Sampled(Option<Box<[Shares; POINTS]>>),
    Waves(Waves),
}

impl Element {
    pub(super) fn new(stretch: Stretch, mu_squared: Complex, has_formula: bool) -> Self {
        let q = mu_squared * (stretch.width * stretch.width);
        if q.norm_sqr() <= (1.01 * SERIES_REACH).powi(4) {
            series(stretch, q, has_formula)
        } else {
            Waves::element(stretch, complex_sqrt(mu_squared))
        }
    }

    /// The shares of `load`, a function of the distance from the left end that is smooth here.
    pub(super) fn shares(&self, width: f64, load: impl Fn(f64) -> Complex) -> Shares {
        match &self.shapes {
            Shapes::Sampled(Some(samples)) => {
                GAUSS.iter().zip(samples.iter()).fold([Complex::ZERO; 3], |sums, (gauss, shapes)| {
                    let value = load(gauss.0 * width);
                    [0, 1, 2].map(|i| sums[i] + value * shapes[i])
                })
            }
            Shapes::Sampled(None) => self.volumes.map(|volume| volume * load(width / 2.0)),
            Shapes::Waves(waves) => waves.shares(load),
        }
    }
}

/// With `ξ` from 0 to 1 along the stretch, `rising` solves the equation from `y = 0, y′ = 1`, and
/// `1 + q × bending` from `y = 1, y′ = 0`.
fn series(stretch: Stretch, q: Complex, has_formula: bool) -> Element {
    let Stretch { geometry, x, width } = stretch;
    let power = f64::from(geometry.power());
    let flare = if geometry == Geometry::Slab { 0.0 } else { width / x };
    // Entry `n + 1` is the coefficient of `ξⁿ`.
    let mut terms = [[Complex::ZERO; 2]; MAX_TERMS];
    terms[2][0] = Complex::ONE;
    let mut length = 3;
    while length < MAX_TERMS
        && (length < 5 || terms[length - 3..length].iter().flatten().any(|term| term.l1_norm() > 1e-17))
    {
        let n = (length - 3) as f64;
        let forcing = [0.0, [1.0, flare].get(length - 3).copied().unwrap_or(0.0)];
        terms[length] = [0, 1].map(|i| {
            let pull = q * (terms[length - 2][i] + terms[length - 3][i] * flare) + forcing[i];
            (pull - terms[length - 1][i] * (flare * (n + 1.0) * (n + power)))
                * ((n + 1.0) * (n + 2.0)).recip()
        });
        length += 1;
    }
    let terms = &terms[1..length];
    let values = |at: f64| {
        terms.iter().rev().fold([Complex::ZERO; 2], |sums, term| [0, 1].map(|i| sums[i] * at + term[i]))
    };
    let moment = |n: f64| {
        1.0 / (n + 1.0) + power * flare / (n + 2.0) + power * (power - 1.0) / 2.0 * flare * flare / (n + 3.0)
    };
    let integral =
        |i: usize| terms.iter().enumerate().map(|(n, term)| term[i] * moment(n as f64)).sum::<Complex>();

    let ([rising_end, bending_end], area) = (values(1.0), geometry.area(x));
    let inverse = reciprocal(rising_end);
    let shapes = |one: f64, [rising, bending]: [Complex; 2], volume: f64| {
        let (right, sag) = (rising * inverse, bending_end * rising * inverse - bending);
        [(one - right - q * sag) * volume, right * volume, sag * (volume * width * width)]
    };
    let samples =
        || GAUSS.map(|(at, weight)| shapes(1.0, values(at), weight * width * geometry.area(x + at * width)));
    Element {
        conductance: inverse * (area / width),
        volumes: shapes(moment(0.0), [integral(0), integral(1)], area * width),
        shapes: Shapes::Sampled(has_formula.then(|| Box::new(samples()))),
    }
}

#[derive(Clone, Debug)]
struct Waves {
    stretch: Stretch,
    mu: Complex,
    /// For the waves from the left end and from the right: one over the amplitude at its own end,
    /// and what is left of it at the other.
    norms: [Complex; 2],
    remains: [Complex; 2],
}

impl Waves {
    fn element(stretch: Stretch, mu: Complex) -> Element {
        let Stretch { geometry, x, width } = stretch;
        let [[out_left, out_right], [in_left, in_right]] =
            [mu, -mu].map(|mu| [x, x + width].map(|x| hankel(geometry, mu, x)));
        let (norms, fade) = ([out_left.0, in_right.0].map(reciprocal), complex_exp(-mu * width));
        let remains = [out_right.0 * norms[0] * fade, in_left.0 * norms[1] * fade];
        let waves = Self { stretch, mu, norms, remains };

        let (echo, inverse) = (remains[0] * remains[1], waves.inverse_determinant());
        let [left, right] = [x, x + width].map(|x| inverse * geometry.area(x));
        let conductance = left * remains[1] * (in_left.1 - out_left.1);
        let drawn = [left * (echo * in_left.1 - out_left.1), right * (in_right.1 - echo * out_right.1)];
        let ends = drawn.map(|flow| (flow - conductance) * reciprocal(mu * mu));
        Element {
            conductance,
            volumes: waves.completed(ends, geometry.volume(x, width).into()),
            shapes: Shapes::Waves(waves),
        }
    }

    fn inverse_determinant(&self) -> Complex {
        reciprocal(1.0 - self.remains[0] * self.remains[1])
    }

    /// The third share follows from the first two and the total load.
    fn completed(&self, [left, right]: [Complex; 2], total: Complex) -> Shares {
        [left, right, (total - left - right) * reciprocal(self.mu * self.mu)]
    }

    fn shares(&self, load: impl Fn(f64) -> Complex) -> Shares {
        let Stretch { geometry, x, width } = self.stretch;
        let weighted = |at: f64, weight: f64| load(at) * (weight * geometry.area(x + at));
        let reach = width.min(FADED / self.mu.re);
        let panels = (reach * modulus(self.mu) / 8.0).ceil() as usize;
        let [outward, inward] = [0, 1].map(|side| {
            let term = |(distance, weight): (f64, f64)| {
                let (at, mu) = [(distance, self.mu), (width - distance, -self.mu)][side];
                weighted(at, weight) * hankel(geometry, mu, x + at).0 * complex_exp(-self.mu * distance)
            };
            composite(0.0, reach, panels).map(term).sum::<Complex>() * self.norms[side]
        });
        let ends = [outward - self.remains[0] * inward, inward - self.remains[1] * outward];
        let total = composite(0.0, width, 1).map(|(at, weight)| weighted(at, weight)).sum();
        self.completed(ends.map(|share| share * self.inverse_determinant()), total)
    }
}

/// For the solution that behaves like `exp(−μ r)`: its ratio to that, and its logarithmic derivative.
fn hankel(geometry: Geometry, mu: Complex, radius: f64) -> (Complex, Complex) {
    match geometry {
        Geometry::Slab => (Complex::ONE, -mu),
        Geometry::Sphere => (radius.recip().into(), -mu - radius.recip()),
        Geometry::Cylinder => {
            let step = reciprocal(mu * (-8.0 * radius));
            let (mut term, mut sum, mut weighted_sum) = (Complex::ONE, Complex::ONE, Complex::ZERO);
            for n in (1..=40).map(f64::from) {
                term *= step * ((2.0 * n - 1.0).powi(2) / n);
                (sum, weighted_sum) = (sum + term, weighted_sum + term * n);
                if term.l1_norm() < 1e-17 {
                    break;
                }
            }
            (sum / radius.sqrt(), -mu - (weighted_sum / sum + 0.5) / radius)
        }
    }
}
