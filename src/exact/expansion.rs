//! The classical eigenfunction expansion, `u = steady + Σ cₙ exp(−βₙ² t) Xₙ(x)`.

use super::common::{check_places, piece_offsets, unavailable};
use super::modes::{Mode, count_below, end_transfer};
use crate::numeric::{bisect, max_abs};
use crate::problem::{Ends, Geometry, Interface, Place, Problem, Sign};
use crate::quadrature::composite;
use crate::solver::SolveError;

/// Derived: modes that have decayed by `exp(−FADED)` are below rounding, and are left out.
const FADED: f64 = 36.0;
/// Empirical: the most terms times layers, which take a fraction of a second.
const MAX_SIZE: usize = 4000;
/// Derived: how many times larger than `u` the terms may be. Terms good to 1e-13 then leave 1e-9.
const MAX_CANCELLATION: f64 = 1e4;
/// Empirical: the phase over which one panel of the quadrature follows a mode's square to rounding.
const PANEL_PHASE: f64 = 3.0;

/// The paper's reference solution, for slabs with constant ends and no reactions, where at least
/// one end is not a flux.
#[derive(Clone, Debug)]
pub struct Expansion<'a> {
    problem: &'a Problem,
    time: f64,
    steady: SteadyLine,
    terms: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Term {
    mode: Mode,
    /// `cₙ exp(−βₙ² t)`.
    amplitude: f64,
}

impl<'a> Expansion<'a> {
    /// Sums as many terms as matter at `time`.
    ///
    /// # Errors
    /// If the problem is outside the paper's class, `time` is so early that too many terms matter,
    /// or the terms cannot be had accurately.
    pub fn new(problem: &'a Problem, time: f64) -> Result<Self, SolveError> {
        let reacts = problem.layers.iter().any(|layer| layer.decay != 0.0 || !layer.source.is_zero());
        let is_plain_slab =
            problem.geometry == Geometry::Slab && problem.flow == 0.0 && !problem.has_reservoir();
        if !is_plain_slab || reacts || !problem.has_exact_solution() || problem.has_zero_eigenvalue() {
            return Err(unavailable(
                "has an expansion only for uniform slabs with constant ends, not both a flux, and no reactions, flow or reservoirs",
            ));
        }
        Sign::Positive.check("time", time)?;
        // Partitions that multiply up make modes start large, and those take longer to fade.
        let head_start = libm::log(problem.mode_spread() / MAX_CANCELLATION).max(0.0);
        let highest = ((FADED + head_start) / time).sqrt();
        let count = count_below(problem, highest);
        if count.saturating_mul(problem.layers.len()) > MAX_SIZE {
            return Err(unavailable("needs too many terms of the expansion at so early a time"));
        }
        let mut expansion = Self { problem, time, steady: SteadyLine::of(problem), terms: Vec::new() };
        for index in 0..count {
            let beta = bisect(highest, |beta| count_below(problem, beta) > index);
            let mode = Mode::new(problem, beta)?;
            let amplitude = expansion.amplitude(&mode);
            expansion.terms.push(Term { mode, amplitude });
        }
        if expansion.terms_cancel() {
            return Err(unavailable(
                "has terms that cancel in the expansion, so their sum would be rounding",
            ));
        }
        Ok(expansion)
    }

    /// The decay rates `βₙ²` of the terms, slowest first.
    pub fn rates(&self) -> Vec<f64> {
        self.terms.iter().map(|term| term.mode.beta * term.mode.beta).collect()
    }

    /// `u` at `places`.
    ///
    /// # Errors
    /// If a place belongs to another problem.
    pub fn values(&self, places: &[Place]) -> Result<Vec<f64>, SolveError> {
        check_places(self.problem, places)?;
        Ok(places.iter().map(|place| self.value_at(place.layer, place.offset)).collect())
    }

    fn value_at(&self, layer: usize, offset: f64) -> f64 {
        let terms = self.terms.iter().map(|term| term.amplitude * term.mode.at(self.problem, layer, offset));
        self.steady.at(self.problem, layer, offset) + terms.sum::<f64>()
    }

    /// The modes are orthogonal with the weight `C` times the product of the partitions so far, so
    /// `cₙ = ∫ weight Xₙ (initial − steady) dx / ∫ weight Xₙ² dx`.
    fn amplitude(&self, mode: &Mode) -> f64 {
        let problem = self.problem;
        let mut partitions = 1.0;
        let mut overlap = 0.0;
        let mut norm = 0.0;
        for (index, layer) in problem.layers.iter().enumerate() {
            for pair in piece_offsets(problem, index).windows(2) {
                let width = pair[1] - pair[0];
                let panels = (width * mode.beta / layer.diffusivity.sqrt() / PANEL_PHASE) as usize + 1;
                for (offset, weight) in composite(pair[0], width, panels) {
                    let initial = layer.initial.at_position(problem.position(index, offset));
                    let excess = initial - self.steady.at(problem, index, offset);
                    let shape = mode.at(problem, index, offset);
                    let weighted = weight * layer.capacity() * partitions * shape;
                    overlap += weighted * excess;
                    norm += weighted * shape;
                }
            }
            partitions *= contact_after(problem, index).partition;
        }
        overlap / norm * libm::exp(-mode.beta * mode.beta * self.time)
    }

    /// Compares the size of the terms with that of `u`, in the middle of each layer.
    fn terms_cancel(&self) -> bool {
        let problem = self.problem;
        let mut largest_term = 0.0_f64;
        let mut largest_value = 0.0_f64;
        // The steady line is itself a difference, whose first term is the left value passed through the partitions.
        let mut passed_value = self.steady.left_values[0].abs();
        for (index, layer) in problem.layers.iter().enumerate() {
            largest_term = largest_term.max(passed_value);
            passed_value /= contact_after(problem, index).partition;
            for term in &self.terms {
                largest_term = largest_term.max(term.amplitude.abs() * term.mode.size_in(index));
            }
            let middle = layer.thickness / 2.0;
            largest_value =
                max_abs([largest_value, self.value_at(index, middle), problem.initial_value(index, middle)]);
        }
        problem.mode_spread() > MAX_CANCELLATION && largest_term > MAX_CANCELLATION * largest_value
    }
}

/// The interface after a layer. After the last, a perfect one changes nothing.
fn contact_after(problem: &Problem, layer: usize) -> Interface {
    problem.interfaces.get(layer).copied().unwrap_or(Interface::PERFECT)
}

/// The steady state, which is straight in each layer.
#[derive(Clone, Debug)]
struct SteadyLine {
    /// At the left edge of each layer.
    left_values: Vec<f64>,
    flux: f64,
}

impl SteadyLine {
    /// By resistances in series: the value at any edge is `gain × first − resistance × flux`.
    fn of(problem: &Problem) -> Self {
        let mut gain = 1.0;
        let mut resistance = 0.0;
        let mut edges = Vec::with_capacity(problem.layers.len());
        for (index, layer) in problem.layers.iter().enumerate() {
            edges.push((gain, resistance));
            let contact = contact_after(problem, index);
            gain /= contact.partition;
            resistance = (resistance + layer.thickness / layer.conductivity + contact.transfer.recip())
                / contact.partition;
        }

        let drives = problem.drives(0.0);
        // An end that gives its flux has an infinite resistance.
        let surfaces = Ends::from_fn(|side| end_transfer(problem, side).recip());
        let flux = if surfaces.left.is_infinite() {
            drives.left
        } else if surfaces.right.is_infinite() {
            -drives.right
        } else {
            (gain * drives.left - drives.right) / (gain * surfaces.left + resistance + surfaces.right)
        };
        let first = if surfaces.left.is_infinite() {
            (drives.right + flux * (resistance + surfaces.right)) / gain
        } else {
            drives.left - flux * surfaces.left
        };
        let left_values = edges.iter().map(|(gain, resistance)| gain * first - resistance * flux).collect();
        Self { left_values, flux }
    }

    fn at(&self, problem: &Problem, layer: usize, offset: f64) -> f64 {
        self.left_values[layer] - self.flux * offset / problem.layers[layer].conductivity
    }
}
