//! The classical eigenfunction expansion, `u = steady + Σ cₙ exp(−βₙ² t) Xₙ(x)`.
//!
//! Eigenvalues are found from the Prüfer angle, which counts how many lie below any `β`; unlike a
//! search for sign changes, this cannot miss one. The eigenfunctions come from shooting, which
//! fails in long stacks of high contrast, so each is tested before it is used.

use std::f64::consts::PI;

use super::common::{check_places, piece_offsets, unavailable};
use crate::numeric::{bisect, max_abs};
use crate::problem::{Coupling, Geometry, Place, Problem, Side, Sign};
use crate::quadrature::composite;
use crate::solver::SolveError;

/// Modes that have decayed by `exp(−FADED)` are left out.
const FADED: f64 = 36.0;
/// The most terms times layers.
const MAX_SIZE: usize = 4000;
/// How far a mode may move, against its own size, when its eigenvalue is rounded differently.
const MAX_DRIFT: f64 = 1e-10;

/// How many times larger than `u` the terms may be. Derived: terms good to 1e-13 then leave 1e-9.
const MAX_CANCELLATION: f64 = 1e4;

/// The paper's reference solution, for slabs with constant ends and no reactions, where at least
/// one end is not a flux.
#[derive(Clone, Debug)]
pub struct Expansion<'a> {
    problem: &'a Problem,
    time: f64,
    /// The steady value at the left edge of each layer, and the steady flux.
    steady: (Vec<f64>, f64),
    /// Each mode with its amplitude at `time`.
    terms: Vec<(Mode, f64)>,
}

/// An eigenfunction, `X = cosine × cos(ω y) + sine × sin(ω y)` in each layer, with `ω = β / √D`.
#[derive(Clone, Debug)]
struct Mode {
    beta: f64,
    layers: Vec<[f64; 2]>,
}

impl<'a> Expansion<'a> {
    /// Sums as many terms as matter at `time`.
    ///
    /// # Errors
    /// If the problem is outside the paper's class, `time` is so early that too many terms matter,
    /// or the terms cannot be had accurately.
    pub fn new(problem: &'a Problem, time: f64) -> Result<Self, SolveError> {
        let reacts = problem.layers.iter().any(|layer| layer.decay != 0.0 || !layer.source.is_zero());
        if problem.geometry != Geometry::Slab
            || reacts
            || !problem.has_exact_solution()
            || problem.has_zero_eigenvalue()
        {
            return Err(unavailable(
                "has an expansion only for slabs with constant ends, not both a flux, and no reactions",
            ));
        }
        // Partitions that multiply up make modes start large, and those take longer to fade.
        let head_start = libm::log(problem.partition_spread() / MAX_CANCELLATION).max(0.0);
        let highest = ((FADED + head_start) / Sign::Positive.check("time", time)?).sqrt();
        let count = modes_below(problem, highest);
        if count.saturating_mul(problem.layers.len()) > MAX_SIZE {
            return Err(unavailable("needs too many terms of the expansion at so early a time"));
        }
        let mut expansion = Self { problem, time, steady: steady_line(problem), terms: Vec::new() };
        for index in 0..count {
            let mode = Mode::stable(problem, bisect(highest, |beta| modes_below(problem, beta) > index))?;
            let amplitude = expansion.amplitude(&mode);
            expansion.terms.push((mode, amplitude));
        }
        if expansion.terms_cancel() {
            return Err(unavailable(
                "has terms that cancel in the expansion, so their sum would be rounding",
            ));
        }
        Ok(expansion)
    }

    /// Compares the size of the terms with that of `u`, in the middle of each layer.
    fn terms_cancel(&self) -> bool {
        let mut largest_term = 0.0_f64;
        let mut largest_value = 0.0_f64;
        // The steady line is itself a difference, whose first term is the left value passed through the partitions.
        let mut passed_value = self.steady.0[0].abs();
        for (index, layer) in self.problem.layers.iter().enumerate() {
            largest_term = largest_term.max(passed_value);
            passed_value /= self.problem.interfaces.get(index).map_or(1.0, |interface| interface.partition);
            let middle = layer.thickness / 2.0;
            let mut value = self.steady_at(index, middle);
            for (mode, amplitude) in &self.terms {
                let [cosine, sine] = mode.layers[index];
                value += amplitude * mode.at(self.problem, index, middle);
                largest_term = largest_term.max(amplitude.abs() * libm::hypot(cosine, sine));
            }
            largest_value = max_abs([largest_value, value, self.problem.initial_value(index, middle)]);
        }
        self.problem.partition_spread() > MAX_CANCELLATION && largest_term > MAX_CANCELLATION * largest_value
    }

    /// The decay rates `βₙ²` of the terms, slowest first.
    pub fn rates(&self) -> Vec<f64> {
        self.terms.iter().map(|(mode, _)| mode.beta * mode.beta).collect()
    }

    /// `u` at `places`.
    ///
    /// # Errors
    /// If a place belongs to another problem.
    pub fn values(&self, places: &[Place]) -> Result<Vec<f64>, SolveError> {
        check_places(self.problem, places)?;
        let value = |&Place { layer, offset, .. }: &Place| {
            let terms =
                self.terms.iter().map(|(mode, amplitude)| amplitude * mode.at(self.problem, layer, offset));
            self.steady_at(layer, offset) + terms.sum::<f64>()
        };
        Ok(places.iter().map(value).collect())
    }

    fn steady_at(&self, layer: usize, offset: f64) -> f64 {
        self.steady.0[layer] - self.steady.1 * offset / self.problem.layers[layer].conductivity
    }

    /// The modes are orthogonal with the weight `C` times the product of the partitions so far.
    fn amplitude(&self, mode: &Mode) -> f64 {
        let (problem, mut partitions) = (self.problem, 1.0);
        let (mut overlap, mut norm) = (0.0, 0.0);
        for (index, layer) in problem.layers.iter().enumerate() {
            for pair in piece_offsets(problem, index).windows(2) {
                let width = pair[1] - pair[0];
                let panels = (width * mode.beta / layer.diffusivity.sqrt() / 3.0) as usize + 1;
                for (offset, weight) in composite(pair[0], width, panels) {
                    let excess = layer.initial.eval(problem.position(index, offset), 0.0, 0.0)
                        - self.steady_at(index, offset);
                    let shape = mode.at(problem, index, offset);
                    let weighted = weight * layer.capacity() * partitions * shape;
                    (overlap, norm) = (overlap + weighted * excess, norm + weighted * shape);
                }
            }
            partitions *= problem.interfaces.get(index).map_or(1.0, |interface| interface.partition);
        }
        overlap / norm * libm::exp(-mode.beta * mode.beta * self.time)
    }
}

impl Mode {
    fn stable(problem: &Problem, beta: f64) -> Result<Self, SolveError> {
        let (mode, nearby) =
            (Self::shot(problem, beta), Self::shot(problem, beta * (1.0 + 8.0 * f64::EPSILON)));
        let holds_still = |(a, b): (&[f64; 2], &[f64; 2])| {
            libm::hypot(a[0] - b[0], a[1] - b[1]) <= MAX_DRIFT * libm::hypot(a[0], a[1])
        };
        if mode.layers.iter().zip(&nearby.layers).all(holds_still) {
            Ok(mode)
        } else {
            Err(unavailable(
                "has eigenfunctions too sensitive for the expansion; the Laplace inversion serves instead",
            ))
        }
    }

    fn shot(problem: &Problem, beta: f64) -> Self {
        let (sin, cos) = libm::sincos(end_angle(problem, Side::Left, beta));
        let mut layers = vec![[sin, cos]];
        for (index, interface) in problem.interfaces.iter().enumerate() {
            let ([cosine, sine], (sin, cos)) = (layers[index], libm::sincos(phase(problem, index, beta)));
            let (value, pull) =
                (cosine * cos + sine * sin, (sine * cos - cosine * sin) * stiffness(problem, index, beta));
            layers.push([
                (value + pull / interface.transfer) / interface.partition,
                pull / stiffness(problem, index + 1, beta),
            ]);
        }
        Self { beta, layers }
    }

    fn at(&self, problem: &Problem, layer: usize, offset: f64) -> f64 {
        let (sin, cos) = libm::sincos(self.beta / problem.layers[layer].diffusivity.sqrt() * offset);
        self.layers[layer][0] * cos + self.layers[layer][1] * sin
    }
}

/// `ω` times the thickness.
fn phase(problem: &Problem, layer: usize, beta: f64) -> f64 {
    beta * problem.layers[layer].thickness / problem.layers[layer].diffusivity.sqrt()
}

/// `γ ω`, the ratio of `γ X′` to `X` in a plain wave.
fn stiffness(problem: &Problem, layer: usize, beta: f64) -> f64 {
    beta * problem.layers[layer].conductivity / problem.layers[layer].diffusivity.sqrt()
}

fn end_transfer(problem: &Problem, side: Side) -> f64 {
    match problem.ends[side].coupling {
        Coupling::Fixed => f64::INFINITY,
        Coupling::Exchange(transfer) => transfer,
        Coupling::Flux => 0.0,
    }
}

/// The Prüfer angle that an end demands: 0 where it is fixed, and a right angle where it is sealed.
fn end_angle(problem: &Problem, side: Side, beta: f64) -> f64 {
    libm::atan2(stiffness(problem, problem.end_layer(side), beta), end_transfer(problem, side))
}

/// The number of eigenvalues below `beta`: the half turns of the Prüfer angle through the stack.
fn modes_below(problem: &Problem, beta: f64) -> usize {
    let (mut half_turns, mut angle) = (0.0, end_angle(problem, Side::Left, beta));
    for (index, interface) in problem.interfaces.iter().enumerate() {
        angle += phase(problem, index, beta);
        let whole = (angle / PI).round();
        (half_turns, angle) = (half_turns + whole, angle - whole * PI);
        // The flux is continuous, so the angle stays within the same half turn.
        let ratio = (libm::tan(angle) / stiffness(problem, index, beta) + interface.transfer.recip())
            / interface.partition;
        angle = libm::atan(ratio * stiffness(problem, index + 1, beta));
    }
    angle += phase(problem, problem.interfaces.len(), beta) + end_angle(problem, Side::Right, beta);
    (half_turns + (angle / PI).floor()) as usize
}

/// The steady state by resistances in series.
fn steady_line(problem: &Problem) -> (Vec<f64>, f64) {
    // Each layer's left value, and the last one's right value, is `gain × first − resistance × flux`.
    let mut edges = vec![(1.0, 0.0)];
    for (index, layer) in problem.layers.iter().enumerate() {
        let (gain, resistance) = edges[index];
        let contact = problem.interfaces.get(index).copied().unwrap_or(crate::problem::Interface::PERFECT);
        let resistance = resistance + layer.thickness / layer.conductivity + contact.transfer.recip();
        edges.push((gain / contact.partition, resistance / contact.partition));
    }
    let (gain, resistance) = edges[problem.layers.len()];
    let [left, right] = Side::BOTH.map(|side| problem.ends[side].drive(0.0));
    let [inlet, outlet] = Side::BOTH.map(|side| end_transfer(problem, side).recip());
    let flux = match (inlet.is_finite(), outlet.is_finite()) {
        (false, _) => left,
        (_, false) => -right,
        _ => (gain * left - right) / (gain * inlet + resistance + outlet),
    };
    let first =
        if inlet.is_finite() { left - flux * inlet } else { (right + flux * (resistance + outlet)) / gain };
    (edges.iter().map(|(gain, resistance)| gain * first - resistance * flux).collect(), flux)
}
