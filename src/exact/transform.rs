//! The Laplace transform of the solution at one frequency `s`, by a sweep through the elements.
//!
//! The unknown is `v = s û − level`, with one constant level for each layer, so that a large offset
//! in `u` never enters the arithmetic. In each layer it obeys
//!
//! ```text
//! (s + k) v − D ∇²v = s (initial − level) + source − k level.
//! ```
//!
//! An element acts like a conductance between its two cuts, with an admittance `(s + k) C ∫ shape dV`
//! and a share of the load at each. The sweep is Gaussian elimination of that chain, from the left.
//! A flow would carry the levels along, so with one they are zero.

use super::element::Element;
use super::grid::Grid;
use super::inflow::Inflow;
use super::stretch::{Shares, Stretch};
use crate::numeric::{Complex, modulus, reciprocal};
use crate::problem::{Coupling, Ends, Geometry, Problem, Side};

/// Derived: the rounding of the difference of two offsets, as a fraction of the larger.
const OFFSET_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Empirical: a stretch so short that rounding is more than this share of it is like no other.
const GREATEST_LIKENESS: f64 = 1e-6;

/// `s` times the transforms.
pub(super) struct Transform {
    /// At every cut of the grid, less the level.
    pub values: Vec<Complex>,
    /// Through the two ends, positive to the right.
    pub flows: Ends<Complex>,
    /// Less the content of the levels.
    pub content: Complex,
    /// The level of each end's bath, less that of its layer; or else the end's own value.
    pub baths: Ends<Complex>,
    /// The size of the terms whose difference is the right flow, which sets its rounding.
    pub flow_scale: f64,
    /// For real `s`, the number of modes that decay more slowly than `−s`: the negative pivots.
    pub slower_modes: usize,
    /// At every cut, if they were asked for.
    pub taps: Vec<Tap<Complex>>,
}

/// What passes a cut, and the content up to it less that of the levels. The first cut's flow means nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tap<T> {
    pub flow: T,
    pub content: T,
}

pub(super) fn transform(problem: &Problem, grid: &Grid, levels: &[f64], s: Complex) -> Transform {
    sweep(problem, grid, levels, s, None)
}

/// The same, with its taps.
pub(super) fn tapped_transform(problem: &Problem, grid: &Grid, levels: &[f64], s: Complex) -> Transform {
    sweep(problem, grid, levels, s, Some(Vec::with_capacity(grid.cut_count())))
}

fn sweep(
    problem: &Problem,
    grid: &Grid,
    levels: &[f64],
    s: Complex,
    taps: Option<Vec<Tap<Affine>>>,
) -> Transform {
    let mut sweep = Sweep { taps, ..Sweep::from_left_end(problem, levels[0], s) };
    sweep.earlier.reserve(grid.cut_count());
    for (index, cuts) in grid.layers.iter().enumerate() {
        sweep.cross_layer(problem, index, cuts, levels[index], s);
        if let Some(interface) = problem.interfaces.get(index) {
            let mismatch = levels[index] - interface.partition * levels[index + 1];
            if interface.is_perfect() {
                sweep.cross_contact(interface.partition, mismatch);
            } else {
                let conductance = interface.transfer * problem.geometry.area(problem.edges[index + 1]);
                sweep.cross_link(conductance.into(), interface.partition, mismatch);
            }
        }
    }
    sweep.close_at_right_end(problem, levels[levels.len() - 1], s)
}

/// `constant + slope × v`, for the value `v` at one cut.
#[derive(Clone, Copy, Debug, Default)]
struct Affine {
    constant: Complex,
    slope: Complex,
}

impl Affine {
    fn at(self, value: Complex) -> Complex {
        self.constant + self.slope * value
    }

    /// The same quantity in terms of the next cut's value, given this cut's in those terms.
    fn through(self, value: Self) -> Self {
        Self { constant: self.at(value.constant), slope: self.slope * value.slope }
    }
}

/// All that lies left of a cut, as it appears from that cut.
#[derive(Default)]
struct Sweep {
    /// The flow onward.
    flow: Affine,
    /// What has been absorbed on the way.
    absorbed: Affine,
    /// The content so far.
    content: Affine,
    /// The value at this cut, while it is still that of a fixed left end.
    pinned: Option<Complex>,
    /// Each earlier cut's value in terms of the next one's.
    earlier: Vec<Affine>,
    negative_pivots: usize,
    /// Each in terms of its own cut's value.
    taps: Option<Vec<Tap<Affine>>>,
}

impl Sweep {
    fn from_left_end(problem: &Problem, level: f64, s: Complex) -> Self {
        let end = &problem.ends.left;
        if end.is_fixed() {
            return Self { pinned: Some((end.drive(0.0) - level).into()), ..Self::default() };
        }
        let Inflow { supply, admittance, negative_pivots } = Inflow::at(problem, Side::Left, level, s);
        Self { flow: Affine { constant: supply, slope: -admittance }, negative_pivots, ..Self::default() }
    }

    fn cross_layer(&mut self, problem: &Problem, index: usize, cuts: &[f64], level: f64, s: Complex) {
        let layer = &problem.layers[index];
        let geometry = problem.geometry;
        let rate = s + layer.decay;
        let capacity = layer.capacity();
        let has_formula = !layer.pieces.is_empty();
        let load = |x: f64| {
            s * (layer.initial.at_position(x) - level) + (layer.source.at_position(x) - layer.decay * level)
        };
        let uniform_load = load(problem.edges[index]);
        let drift = problem.drift(layer);
        let stretch_between = |from: f64, to: f64| Stretch {
            geometry,
            x: problem.edges[index] + from,
            width: to - from,
            drift,
        };
        let element_between =
            |from, to| Element::new(stretch_between(from, to), rate / layer.diffusivity, has_formula);

        // The equal intervals of a slab's mesh share the first one's element. Using its width for
        // them all also keeps the rounding of their positions from adding up.
        let first_width = cuts[1] - cuts[0];
        let first_element = element_between(cuts[0], cuts[1]);
        for (number, pair) in cuts.windows(2).enumerate() {
            let width = pair[1] - pair[0];
            let rounding = (OFFSET_ROUNDING * pair[1]).min(GREATEST_LIKENESS * width);
            let is_like_first =
                number == 0 || (geometry == Geometry::Slab && (width - first_width).abs() <= rounding);
            let element = if is_like_first { &first_element } else { &element_between(pair[0], pair[1]) };

            let shares = if has_formula {
                element.shares(width, |at| load(problem.position(index, pair[0] + at)))
            } else {
                element.volumes.times(uniform_load)
            };
            let Shares { left, right, .. } = element.volumes;
            let masses = if drift == 0.0 { Ends { left, right } } else { Ends { left: right, right: left } };
            let bias = stretch_between(pair[0], pair[1]).bias();
            self.tap();
            self.deposit(rate, masses.left * capacity, shares.left * capacity);
            self.cross_link(element.conductance * layer.conductivity, bias, 0.0);
            self.deposit(rate, masses.right * capacity, shares.right * capacity);
            self.content.constant += shares.sag * (capacity / layer.diffusivity);
        }
        self.tap();
    }

    fn tap(&mut self) {
        if let Some(taps) = &mut self.taps {
            taps.push(Tap { flow: self.flow, content: self.content });
        }
    }

    /// Puts a mass, which absorbs at `rate`, and a load on this cut.
    fn deposit(&mut self, rate: Complex, mass: Complex, load: Complex) {
        let admittance = rate * mass;
        self.flow.constant += load;
        self.flow.slope -= admittance;
        self.absorbed.constant -= load;
        self.absorbed.slope += admittance;
        self.content.slope += mass;
    }

    /// Crosses a link whose flow is `conductance × (v − partition × next + mismatch)`.
    fn cross_link(&mut self, conductance: Complex, partition: f64, mismatch: f64) {
        if let Some(pinned) = self.pinned.take() {
            self.flow = Affine { constant: conductance * pinned, slope: -conductance * partition };
            return self.move_on(Affine { constant: pinned, slope: Complex::ZERO });
        }
        // The flow onward equals the link's, which gives `v` in terms of the next value.
        let mut pivot = conductance - self.flow.slope;
        if pivot == Complex::ZERO {
            pivot = conductance * -f64::EPSILON;
        }
        self.negative_pivots += usize::from(pivot.re < 0.0);
        let inverse = reciprocal(pivot);
        let passed = conductance * inverse;
        let value =
            Affine { constant: self.flow.constant * inverse - passed * mismatch, slope: passed * partition };
        self.flow = Affine {
            constant: self.flow.at((-mismatch).into()) * passed,
            slope: self.flow.slope * value.slope,
        };
        self.move_on(value);
    }

    /// Crosses a perfect contact, where `v = partition × next − mismatch`.
    fn cross_contact(&mut self, partition: f64, mismatch: f64) {
        let value = Affine { constant: (-mismatch).into(), slope: partition.into() };
        self.flow = self.flow.through(value);
        self.move_on(value);
    }

    /// Leaves a cut whose value is `value`, in terms of the next one's.
    fn move_on(&mut self, value: Affine) {
        self.absorbed = self.absorbed.through(value);
        self.content = self.content.through(value);
        self.earlier.push(value);
    }

    /// Solves for the last value, and substitutes back.
    fn close_at_right_end(self, problem: &Problem, level: f64, s: Complex) -> Transform {
        let end = &problem.ends.right;
        let area = problem.end_area(Side::Right);
        let gap = Complex::from(end.drive(0.0) - level);
        let pivot;
        let last;
        let outflow;
        let mut negative_pivots = self.negative_pivots;
        match end.coupling {
            Coupling::Fixed => {
                pivot = Complex::ONE;
                last = gap;
                outflow = self.flow.at(gap);
            }
            Coupling::Flux if end.carried == 0.0 => {
                pivot = -self.flow.slope;
                outflow = Complex::from(-area * end.drive(0.0));
                last = (outflow - self.flow.constant) * reciprocal(self.flow.slope);
            }
            Coupling::Exchange(transfer) if end.carried == 0.0 => {
                pivot = area * transfer - self.flow.slope;
                let rise = self.flow.at(gap) * reciprocal(pivot);
                last = gap + rise;
                outflow = rise * (area * transfer);
            }
            Coupling::Flux | Coupling::Exchange(_) | Coupling::Bath(_) => {
                let inflow = Inflow::at(problem, Side::Right, level, s);
                negative_pivots += inflow.negative_pivots;
                pivot = inflow.admittance - self.flow.slope;
                let inverse = reciprocal(pivot);
                last = (inflow.supply + self.flow.constant) * inverse;
                outflow = inflow.admittance * inverse * self.flow.constant
                    + self.flow.slope * inverse * inflow.supply;
            }
        }

        let mut values = vec![last; self.earlier.len() + 1];
        for (index, value) in self.earlier.iter().enumerate().rev() {
            values[index] = value.at(values[index + 1]);
        }
        let read = |(tap, &value): (&Tap<Affine>, _)| Tap {
            flow: tap.flow.at(value),
            content: tap.content.at(value),
        };
        let flows = Ends { left: outflow + self.absorbed.at(last), right: outflow };
        let end_values = Ends { left: values[0], right: last };
        let bath = |side: Side| match problem.ends[side].bath().and_then(|bath| bath.transfer) {
            Some(transfer) => {
                end_values[side] + flows[side] * (side.inward() / (transfer * problem.end_area(side)))
            }
            None => end_values[side],
        };
        Transform {
            taps: self.taps.iter().flatten().zip(&values).map(read).collect(),
            values,
            flows,
            content: self.content.at(last),
            baths: Ends::from_fn(bath),
            flow_scale: modulus(self.flow.slope * level),
            slower_modes: negative_pivots + usize::from(pivot.re < 0.0),
        }
    }
}
