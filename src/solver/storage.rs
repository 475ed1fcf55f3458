//! The cells whose capacity depends on `u`.
//!
//! Such a cell stores `S(v) = Σ V ∫ C du` over its parts, and its entry in a state is not its value but
//! `S` over its typical mass. So the integrators step what is conserved: a peak in the capacity cannot be
//! stepped over, and the balance closes however roughly a step is solved. A drive's entry stays its value.

use std::ops::Range;

use super::cells::Cells;
use super::grading::Grading;
use super::mesh::Extent;
use super::sampling::{Sampling, sample};
use super::tables::Tables;
use crate::exact::initial_content_of;
use crate::formula::{Interval, Primitive};

/// Empirical: a capacity counts as at least this share of its typical value, so that `S` has an inverse.
const LEAST_CAPACITY: f64 = 1e-13;
/// Derived: less than this share of a cell's mass is what rounding leaves when its parts are taken away.
const MASS_ROUNDING: f64 = 1e-12;
/// Derived: bisection over the bits of a float would end within this many steps, and Newton's method far sooner.
const MAX_ITERATIONS: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Storage {
    /// In the order of the cells.
    stores: Vec<Store>,
    pub parts: Vec<Part>,
    pub tables: Tables,
    /// For each layer, its content less the sum of what its parts store.
    offsets: Vec<f64>,
    unknowns: Range<usize>,
}

#[derive(Clone, Debug)]
struct Store {
    cell: usize,
    parts: Range<usize>,
    mass: f64,
    /// The part of the mass that is a bath's, or of a layer with a plain capacity.
    plain_mass: f64,
    sole: Option<Sole>,
}

/// What most cells are: one part, whose `u` is the cell's value.
#[derive(Clone, Copy, Debug)]
struct Sole {
    table: usize,
    /// Its mass over its volume.
    typical: f64,
}

/// What a cell has of one layer, between two jumps in `x`.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub cell: usize,
    pub layer: usize,
    pub table: usize,
    pub weight: f64,
    pub x: f64,
    volume: f64,
    /// The means of the initial data over it, and of their enthalpy.
    mean_value: f64,
    mean_enthalpy: f64,
}

impl Storage {
    /// `mass` is that of each cell, with the typical capacities.
    pub(super) fn new(cells: &Cells, mass: &[f64]) -> Self {
        let problem = cells.problem;
        let mut storage =
            Self { offsets: vec![0.0; problem.layers.len()], unknowns: cells.unknowns(), ..Self::default() };
        for layer in 0..problem.layers.len() {
            storage.add_layer(cells, layer);
        }
        let mut first = 0;
        for parts in storage.parts.chunk_by(|a, b| a.cell == b.cell) {
            let cell = parts[0].cell;
            let typical = |part: &Part| problem.layers[part.layer].capacity() * part.volume * part.weight;
            let rest = mass[cell] - parts.iter().map(typical).sum::<f64>();
            let plain_mass = if rest > MASS_ROUNDING * mass[cell] { rest } else { 0.0 };
            storage.stores.push(Store {
                cell,
                parts: first..first + parts.len(),
                mass: mass[cell],
                plain_mass,
                sole: match parts {
                    [part] if plain_mass == 0.0 && part.weight == 1.0 => {
                        Some(Sole { table: part.table, typical: mass[cell] / part.volume })
                    }
                    _ => None,
                },
            });
            first += parts.len();
        }
        storage
    }

    fn add_layer(&mut self, cells: &Cells, index: usize) {
        let problem = cells.problem;
        let layer = &problem.layers[index];
        let Some(formula) = layer.capacity_in_u() else { return };
        let mut table_at = self.tables.for_layer(problem, index, formula, LEAST_CAPACITY * layer.capacity());
        let grading = Grading::new(problem, index);
        let mut stored = 0.0;
        sample(cells, index, Sampling::AroundJumps, |sample| {
            let table = table_at(sample.x);
            let enthalpy = |u: f64| self.tables.open()[table].integral(u).0;
            let extent =
                Extent { offset: sample.part.low - problem.edges[index], width: sample.part.width() };
            let mean = |f: &dyn Fn(f64) -> f64| match layer.initial.constant() {
                None if extent.width > 0.0 => {
                    grading.integral(extent, |x| f(layer.initial.at_position(x)))
                        / grading.integral(extent, |_| 1.0)
                }
                _ => f(layer.initial.at_position(sample.x)),
            };
            let part = Part {
                cell: sample.cell,
                layer: index,
                table,
                weight: sample.weight,
                x: sample.x,
                volume: sample.mass / layer.capacity(),
                mean_value: mean(&|u| u),
                mean_enthalpy: mean(&enthalpy),
            };
            stored += part.volume * part.mean_enthalpy;
            self.parts.push(part);
        });
        self.offsets[index] = initial_content_of(problem, index..index + 1) - stored;
    }

    /// Turns the plain means of the initial data into the entries that keep their enthalpy.
    pub(super) fn set_initial(&self, cells: &Cells, sampling: Sampling, state: &mut [f64]) {
        let mut tables = self.tables.open();
        for store in self.stores.iter().filter(|store| self.unknowns.contains(&store.cell)) {
            let mut plain = store.mass * state[store.cell];
            let mut stored = 0.0;
            for part in &self.parts[store.parts.clone()] {
                let layer = &cells.problem.layers[part.layer];
                let at_node = layer.initial.at_position(part.x);
                let (value, enthalpy) = match sampling {
                    Sampling::Nodes => (at_node, tables[part.table].integral(at_node).0),
                    _ => (part.mean_value, part.mean_enthalpy),
                };
                plain -= layer.capacity() * part.volume * value;
                stored += part.volume * enthalpy;
            }
            state[store.cell] = (stored + if store.plain_mass > 0.0 { plain } else { 0.0 }) / store.mass;
        }
    }

    /// Gives `take` the value of each of its unknown cells in `state`, and the derivative of that by the entry.
    #[inline]
    pub(super) fn for_each(&self, state: &[f64], mut take: impl FnMut(usize, f64, f64)) {
        let mut tables = self.tables.open();
        for store in self.stores.iter().filter(|store| self.unknowns.contains(&store.cell)) {
            let (value, compliance) = self.invert(store, state[store.cell], &mut tables);
            take(store.cell, value, compliance);
        }
    }

    fn store_of(&self, cell: usize) -> Option<&Store> {
        Some(&self.stores[self.stores.binary_search_by_key(&cell, |store| store.cell).ok()?])
    }

    /// Whether a cell's entry is not its value.
    pub(super) fn converts(&self, cell: usize) -> bool {
        self.unknowns.contains(&cell) && self.store_of(cell).is_some()
    }

    /// Whether a cell's entry, times its mass, is just what one layer stores in it.
    pub(super) fn is_whole(&self, cell: usize) -> bool {
        self.store_of(cell).is_some_and(|Store { parts, plain_mass, .. }| {
            let is_of_one_layer = self.parts[parts.start].layer == self.parts[parts.end - 1].layer;
            self.unknowns.contains(&cell) && *plain_mass == 0.0 && is_of_one_layer
        })
    }

    pub(super) fn value_of(&self, cell: usize, entry: f64) -> f64 {
        match self.store_of(cell).filter(|_| self.unknowns.contains(&cell)) {
            Some(store) => self.invert(store, entry, &mut self.tables.open()).0,
            None => entry,
        }
    }

    /// That of an unknown cell.
    pub(super) fn entry_of(&self, cell: usize, value: f64) -> f64 {
        self.store_of(cell)
            .map_or(value, |store| self.stored(store, value, &mut self.tables.open()).0 / store.mass)
    }

    /// `dS/dv` of a cell, if it is one of its own.
    pub(super) fn capacity(&self, cell: usize, value: f64) -> Option<f64> {
        let store = self.store_of(cell)?;
        Some(self.stored(store, value, &mut self.tables.open()).1.max(LEAST_CAPACITY * store.mass))
    }

    /// What one layer stores in a cell of this value.
    pub(super) fn stored_in(&self, layer: usize, cell: usize, value: f64) -> f64 {
        let mut tables = self.tables.open();
        self.parts_in(layer, cell)
            .map(|part| part.volume * tables[part.table].integral(part.weight * value).0)
            .sum()
    }

    /// The same of the initial data.
    pub(super) fn first_stored_in(&self, layer: usize, cell: usize) -> f64 {
        self.parts_in(layer, cell).map(|part| part.volume * part.mean_enthalpy).sum()
    }

    fn parts_in(&self, layer: usize, cell: usize) -> impl Iterator<Item = &Part> {
        let parts = self.store_of(cell).map_or(0..0, |store| store.parts.clone());
        self.parts[parts].iter().filter(move |part| part.layer == layer)
    }

    /// The content of all its layers, at these `values` of the cells.
    pub(super) fn content(&self, values: &[f64]) -> f64 {
        let mut tables = self.tables.open();
        let stored =
            |part: &Part| part.volume * tables[part.table].integral(part.weight * values[part.cell]).0;
        self.parts.iter().map(stored).sum::<f64>() + self.offsets.iter().sum::<f64>()
    }

    pub(super) fn offset(&self, layer: usize) -> f64 {
        self.offsets[layer]
    }

    /// `S` and `dS/dv`.
    fn stored(&self, store: &Store, value: f64, tables: &mut [Primitive]) -> (f64, f64) {
        let mut stored = store.plain_mass * value;
        let mut capacity = store.plain_mass;
        for part in &self.parts[store.parts.clone()] {
            let (enthalpy, own) = tables[part.table].integral(part.weight * value);
            stored += part.volume * enthalpy;
            capacity += part.volume * part.weight * own;
        }
        (stored, capacity)
    }

    /// The value for an entry, and its derivative by that.
    #[inline(always)]
    fn invert(&self, store: &Store, entry: f64, tables: &mut [Primitive]) -> (f64, f64) {
        let Some(Sole { table, typical }) = store.sole else {
            let (value, capacity) = self.invert_sum(store, store.mass * entry, tables);
            return (value, store.mass / capacity.max(LEAST_CAPACITY * store.mass));
        };
        let (u, capacity) = tables[table].invert(typical * entry);
        (u, typical / capacity.max(LEAST_CAPACITY * typical))
    }

    /// Newton's method, kept in a bracket. Give each term of `S` any share of the target: the root lies between
    /// the least and the greatest of the values at which they hold theirs.
    #[inline(never)]
    fn invert_sum(&self, store: &Store, target: f64, tables: &mut [Primitive]) -> (f64, f64) {
        let parts = &self.parts[store.parts.clone()];
        let mut bracket = Interval::around([]);
        let mut rest = target;
        if store.plain_mass > 0.0 {
            let share = target * (store.plain_mass / store.mass);
            bracket = Interval::point(share / store.plain_mass);
            rest -= share;
        }
        let enthalpy = rest / parts.iter().map(|part| part.volume).sum::<f64>();
        for part in parts {
            bracket = bracket.joined(Interval::point(tables[part.table].invert(enthalpy).0 / part.weight));
        }
        let mut value = bracket.low.midpoint(bracket.high);
        for _ in 0..MAX_ITERATIONS {
            let (stored, capacity) = self.stored(store, value, tables);
            let next = value + (target - stored) / capacity;
            if stored < target {
                bracket.low = value;
            } else {
                bracket.high = value;
            }
            let rounding = f64::EPSILON * (value.abs() + target.abs() / capacity);
            if (next - value).abs() <= 2.0 * rounding || bracket.width() <= rounding || next.is_nan() {
                return (value, capacity);
            }
            value = if bracket.low < next && next < bracket.high {
                next
            } else {
                bracket.low.midpoint(bracket.high)
            };
        }
        (value, self.stored(store, value, tables).1)
    }
}
