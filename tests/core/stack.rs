//! Random stacks, kept as plain numbers so that tests can apply the paper's formulas to them.

use fastrand::Rng;
use mlfv_report::formula::Formula;
use mlfv_report::problem::{End, Geometry, Interface, Layer, Place, Problem};
use mlfv_report::solver::Mesh;

#[derive(Clone, Debug)]
pub struct Slice {
    pub thickness: f64,
    pub diffusivity: f64,
    pub conductivity: f64,
    pub decay: f64,
    pub source: f64,
    /// `initial[0] + initial[1] × sin(3x)`.
    pub initial: [f64; 2],
    pub intervals: usize,
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub geometry: Geometry,
    pub start: f64,
    pub layers: Vec<Slice>,
    /// `H` and `θ`.
    pub interfaces: Vec<(f64, f64)>,
    /// The paper's `a`, `b` and `c`.
    pub ends: [[f64; 3]; 2],
}

/// Runs `test` once for each seed, and names the seed that fails.
pub fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    for seed in 0..count {
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "failed with seed {seed}");
    }
}

/// A number spread evenly in logarithm over `decades` on each side of 1.
pub fn spread(rng: &mut Rng, decades: f64) -> f64 {
    10f64.powf(decades * (2.0 * rng.f64() - 1.0))
}

pub fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

pub fn max_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    assert!(a.iter().chain(b).all(|value| value.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

pub fn range<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    let (low, high) =
        values.into_iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
    high - low
}

pub fn nodes(problem: &Problem, mesh: &Mesh) -> Vec<Place> {
    mesh.places(problem).collect()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!((actual - expected).abs() <= relative * expected.abs(), "{actual:e} is not {expected:e}");
}

impl Stack {
    /// A problem of the paper's class, with every kind of interface and end.
    pub fn random(rng: &mut Rng, layers: usize, decades: f64) -> Self {
        let slice = |rng: &mut Rng| Slice {
            thickness: 0.5 * spread(rng, 0.3),
            diffusivity: spread(rng, decades),
            conductivity: spread(rng, decades),
            decay: 0.0,
            source: 0.0,
            initial: [rng.f64(), if rng.bool() { rng.f64() } else { 0.0 }],
            intervals: rng.usize(1..8),
        };
        let interface = |rng: &mut Rng| {
            let transfer = if rng.bool() { f64::INFINITY } else { 3.0 * spread(rng, 2.0 * decades) };
            (transfer, if rng.u8(..3) == 0 { 1.0 } else { spread(rng, 0.6) })
        };
        let end = |rng: &mut Rng, kinds: u8| {
            let [a, b, c] = [spread(rng, 1.0), spread(rng, 0.5), 2.0 * rng.f64() - 0.5];
            [[a, 0.0, a * c], [a, b, a * c], [0.0, b, 0.1 * c]][usize::from(rng.u8(..kinds))]
        };
        let mut ends = [end(rng, 2), end(rng, 3)];
        rng.shuffle(&mut ends);
        Self {
            geometry: Geometry::Slab,
            start: 0.0,
            layers: (0..layers).map(|_| slice(rng)).collect(),
            interfaces: (1..layers).map(|_| interface(rng)).collect(),
            ends,
        }
    }

    pub fn small(rng: &mut Rng) -> Self {
        let layers = rng.usize(1..6);
        let mut stack = Self::random(rng, layers, 0.7);
        stack.layers[0].intervals += 2;
        stack
    }

    /// Any problem with constant data: curved or flat, solid or hollow, reacting or not.
    pub fn general(rng: &mut Rng) -> Self {
        let mut stack = Self::small(rng);
        stack.geometry = [Geometry::Slab, Geometry::Cylinder, Geometry::Sphere][rng.usize(..3)];
        stack.start = if rng.bool() { 0.0 } else { spread(rng, 0.7) };
        for layer in stack.layers.iter_mut() {
            layer.decay = if rng.u8(..3) == 0 { spread(rng, 1.0) } else { 0.0 };
            layer.source = if rng.u8(..3) == 0 { 4.0 * rng.f64() - 2.0 } else { 0.0 };
        }
        stack
    }

    pub fn sealed(mut self) -> Self {
        self.ends = [[0.0, 1.0, 0.0]; 2];
        self.layers.iter_mut().for_each(|layer| (layer.decay, layer.source) = (0.0, 0.0));
        self
    }

    pub fn problem(&self) -> Problem {
        self.scaled_problem([1.0; 3], 0.0)
    }

    /// The same physics with lengths, times and `u` in other units, and `offset` added to `u`.
    /// An offset keeps the physics only without partitions or decay.
    pub fn scaled_problem(&self, [length, time, unit]: [f64; 3], offset: f64) -> Problem {
        let mut builder = Problem::builder().geometry(self.geometry).start(self.start * length);
        for (index, slice) in self.layers.iter().enumerate() {
            let [level, wave] = slice.initial.map(|value| value * unit);
            let level = level + offset;
            let initial = if wave == 0.0 {
                level.into()
            } else {
                formula(&format!("{level:e} + {wave:e} * sin(3 * x / {length:e})"))
            };
            let layer = Layer::new(slice.thickness * length, slice.diffusivity * length * length / time);
            let layer = layer.conductivity(slice.conductivity * length * length / time).initial(initial);
            builder = builder.layer(layer.decay(slice.decay / time).source(slice.source * unit / time));
            if let Some(&(transfer, partition)) = self.interfaces.get(index) {
                builder = builder
                    .interface(Interface::PERFECT.transfer(transfer * length / time).partition(partition));
            }
        }
        let [left, right] = self.ends.map(|[a, b, c]| End::robin(a, b * length, c * unit + a * offset));
        let is_solid = self.geometry != Geometry::Slab && self.start == 0.0;
        if is_solid { builder } else { builder.left(left) }.right(right).build().unwrap()
    }

    pub fn mesh(&self, problem: &Problem, refinement: usize) -> Mesh {
        let intervals: Vec<usize> = self.layers.iter().map(|layer| layer.intervals * refinement).collect();
        Mesh::new(problem, &intervals).unwrap()
    }
}
