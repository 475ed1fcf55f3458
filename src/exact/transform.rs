//! The Laplace transform of the solution at one frequency `s`, by a sweep through the elements.
//!
//! The unknown is `s û − level`, with one constant level for each layer. A large offset in `u`
//! then never enters the arithmetic.

use super::element::Element;
use super::grid::Grid;
use super::stretch::Stretch;
use crate::numeric::{Complex, modulus, reciprocal};
use crate::problem::{Coupling, Ends, Geometry, Problem};

/// `s` times the transforms.
pub(super) struct Transform {
    /// At every cut of the grid, less the level.
    pub values: Vec<Complex>,
    /// Through the two ends, positive to the right.
    pub flows: [Complex; 2],
    /// Less the content of the levels.
    pub content: Complex,
    /// The size of the terms whose difference is the right flow, which sets its rounding.
    pub flow_scale: f64,
    /// For real `s`, the number of modes that decay more slowly than `−s`.
    pub slower_modes: usize,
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
    /// What has been absorbed on the way, and the content so far.
    absorbed: Affine,
    content: Affine,
    /// The value at this cut, while it is still that of a fixed left end.
    pinned: Option<Complex>,
    /// Each earlier cut's value in terms of the next one's.
    earlier: Vec<Affine>,
    negative_pivots: usize,
}

impl Sweep {
    fn deposit(&mut self, admittance: Complex, load: Complex, mass: Complex) {
        self.flow = Affine { constant: self.flow.constant + load, slope: self.flow.slope - admittance };
        self.absorbed =
            Affine { constant: self.absorbed.constant - load, slope: self.absorbed.slope + admittance };
        self.content.slope += mass;
    }

    /// Crosses a link whose flow is `conductance × (v − partition × next + mismatch)`.
    /// A conductance of `None` is infinite.
    fn cross(&mut self, conductance: Option<Complex>, partition: f64, mismatch: f64) {
        let value;
        match (conductance, self.pinned.take()) {
            (Some(conductance), Some(pinned)) => {
                value = Affine { constant: pinned, slope: Complex::ZERO };
                self.flow = Affine { constant: conductance * pinned, slope: -conductance };
            }
            (Some(conductance), None) => {
                let pivot = conductance - self.flow.slope;
                let pivot = if pivot == Complex::ZERO { conductance * -f64::EPSILON } else { pivot };
                self.negative_pivots += usize::from(pivot.re < 0.0);
                let inverse = reciprocal(pivot);
                let passed = conductance * inverse;
                value = Affine {
                    constant: self.flow.constant * inverse - passed * mismatch,
                    slope: passed * partition,
                };
                self.flow = Affine {
                    constant: self.flow.at((-mismatch).into()) * passed,
                    slope: self.flow.slope * value.slope,
                };
            }
            (None, _) => {
                value = Affine { constant: (-mismatch).into(), slope: partition.into() };
                self.flow = self.flow.through(value);
            }
        }
        (self.absorbed, self.content) = (self.absorbed.through(value), self.content.through(value));
        self.earlier.push(value);
    }

    fn cross_layer(&mut self, problem: &Problem, index: usize, cuts: &[f64], level: f64, s: Complex) {
        let (layer, geometry) = (&problem.layers[index], problem.geometry);
        let (rate, capacity) = (s + layer.decay, layer.capacity());
        let has_formula = !layer.pieces.is_empty();
        let load = |x: f64| {
            s * (layer.initial.eval(x, 0.0, 0.0) - level)
                + (layer.source.eval(x, 0.0, 0.0) - layer.decay * level)
        };
        let uniform_load = load(problem.edges[index]);
        // The equal intervals of a slab's mesh share the first one's element. Using its width for
        // them all also keeps the rounding of their positions from adding up.
        let mut shared: Option<(f64, Element)> = None;

        for pair in cuts.windows(2) {
            let (x, width) = (problem.edges[index] + pair[0], pair[1] - pair[0]);
            let build =
                || Element::new(Stretch { geometry, x, width }, rate / layer.diffusivity, has_formula);
            let (shared_width, shared) = shared.get_or_insert_with(|| (width, build()));
            let is_alike = geometry == Geometry::Slab
                && (width - *shared_width).abs() <= (4.0 * f64::EPSILON * pair[1]).min(1e-6 * width);
            let element = if is_alike { &*shared } else { &build() };

            let shares = if has_formula {
                element.shares(width, |at| load(problem.position(index, pair[0] + at)))
            } else {
                element.volumes.times(uniform_load)
            };
            let left = element.volumes.left * capacity;
            let right = element.volumes.right * capacity;
            self.deposit(rate * left, shares.left * capacity, left);
            self.cross(Some(element.conductance * layer.conductivity), 1.0, 0.0);
            self.deposit(rate * right, shares.right * capacity, right);
            self.content.constant += shares.sag * (capacity / layer.diffusivity);
        }
    }
}

pub(super) fn transform(problem: &Problem, grid: &Grid, levels: &[f64], s: Complex) -> Transform {
    let Ends { left, right } = &problem.ends;
    let areas = Ends::from_fn(|side| problem.end_area(side));
    let mut sweep = Sweep::default();
    sweep.earlier.reserve(grid.0.iter().map(Vec::len).sum());
    let gap = Complex::from(left.drive(0.0) - levels[0]);
    match left.coupling {
        Coupling::Fixed => sweep.pinned = Some(gap),
        Coupling::Flux => sweep.flow.constant = (areas.left * left.drive(0.0)).into(),
        Coupling::Exchange(transfer) => {
            sweep.flow =
                Affine { constant: gap * (areas.left * transfer), slope: (-areas.left * transfer).into() }
        }
    }

    for (index, cuts) in grid.0.iter().enumerate() {
        sweep.cross_layer(problem, index, cuts, levels[index], s);
        if let Some(interface) = problem.interfaces.get(index) {
            let conductance = interface.transfer * problem.geometry.area(problem.edges[index + 1]);
            let mismatch = levels[index] - interface.partition * levels[index + 1];
            sweep.cross(
                (!interface.is_perfect()).then_some(conductance.into()),
                interface.partition,
                mismatch,
            );
        }
    }

    let level = levels[levels.len() - 1];
    let (gap, onward) = (Complex::from(right.drive(0.0) - level), sweep.flow);
    let (last, outflow, pivot) = match right.coupling {
        Coupling::Fixed => (gap, onward.at(gap), Complex::ONE),
        Coupling::Flux => {
            let outflow = Complex::from(-areas.right * right.drive(0.0));
            ((outflow - onward.constant) * reciprocal(onward.slope), outflow, -onward.slope)
        }
        Coupling::Exchange(transfer) => {
            let pivot = areas.right * transfer - onward.slope;
            let rise = onward.at(gap) * reciprocal(pivot);
            (gap + rise, rise * (areas.right * transfer), pivot)
        }
    };

    let mut values = vec![last; sweep.earlier.len() + 1];
    for (index, value) in sweep.earlier.iter().enumerate().rev() {
        values[index] = value.at(values[index + 1]);
    }
    Transform {
        values,
        flows: [outflow + sweep.absorbed.at(last), outflow],
        content: sweep.content.at(last),
        flow_scale: modulus(onward.slope * level),
        slower_modes: sweep.negative_pivots + usize::from(pivot.re < 0.0),
    }
}
