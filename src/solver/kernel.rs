//! The θ-method's fast path, for problems without a reaction.
//!
//! It lays the matrices out for the inner loop in `lanes`, and moves states in and out. The loop
//! carries the change since a base state and not the state, so that increments far below the
//! rounding of `u` still add up. Each step solves `(M / θτ + L + K) δ = f(v) / θ` for its increment.

use std::ops::Range;

use fearless_simd::Level;

use super::error::SolveError;
use super::integrator::Integrator;
use super::lanes::{self, Crossings, LANES, Lanes, Slot};
use super::matrices::Matrices;
use super::operator::Operator;
use super::schedule::Stage;
use super::tridiagonal::Factors;
use crate::numeric::{UNDERFLOW_GUARD, flush_to_zero};
use crate::problem::Ends;

/// Empirical: steps between two bases, enough to make the change of base cheap.
const STEPS_PER_BASE: u64 = 4096;

pub(super) struct LinearMethod<'a> {
    operator: &'a Operator<'a>,
    theta: f64,
    /// The one for the step last taken.
    kernel: Option<Kernel<'a>>,
}

impl<'a> LinearMethod<'a> {
    pub(super) fn new(operator: &'a Operator, theta: f64) -> Self {
        Self { operator, theta, kernel: None }
    }
}

impl Integrator for LinearMethod<'_> {
    fn batch(&self) -> u64 {
        STEPS_PER_BASE
    }

    fn take_steps(&mut self, state: &mut [f64], stage: &Stage, steps: Range<u64>) -> Result<(), SolveError> {
        let operator = self.operator;
        if self.kernel.as_ref().is_some_and(|kernel| kernel.dt != stage.dt) {
            self.kernel = None;
        }
        let kernel = self.kernel.get_or_insert_with(|| Kernel::new(operator, self.theta, stage.dt));
        kernel.load(state);
        if operator.problem().has_constant_ends() {
            kernel.step(steps.end - steps.start);
        } else {
            // The drives are weighted like the state, which keeps the scheme's order.
            let theta = self.theta;
            let base = Ends::from_fn(|side| state[operator.cells.drive(side)]);
            let mut before = base;
            for step in steps.clone() {
                let after = operator.drives(stage.time(step + 1))?;
                let departure = |side| before[side] - base[side] + theta * (after[side] - before[side]);
                kernel.shift_drives(Ends::from_fn(departure));
                kernel.step(1);
                before = after;
            }
        }
        kernel.unload(state);
        operator.set_drives(state, stage.time(steps.end))
    }
}

/// The matrices for one step size, and one state, in the layout of the inner loop.
struct Kernel<'a> {
    operator: &'a Operator<'a>,
    dt: f64,
    slots: Vec<Slot>,
    /// `None` for the explicit scheme, which has no sweeps.
    crossings: Option<Crossings>,
    /// The base state's gain in the first unknown, its inflow included.
    first_gain: f64,
    /// The base state's flow out of the last unknown.
    last_flow: f64,
}

impl<'a> Kernel<'a> {
    /// The operator must have at least one unknown.
    fn new(operator: &'a Operator, theta: f64, dt: f64) -> Self {
        let Matrices { mass, loss, links } = &operator.matrices;
        let slots = vec![Slot::default(); operator.unknown_count().div_ceil(LANES)];
        let mut kernel = Self { operator, dt, slots, crossings: None, first_gain: 0.0, last_flow: 0.0 };
        let storage = (theta * dt).recip();
        let factors = if theta > 0.0 {
            Some(Factors::new(links, |cell| storage * mass[cell] + loss[cell]))
        } else {
            None
        };

        kernel.for_each_cell(|cell, slot, lane| {
            let link = links[cell];
            // The first link has no slot, so what the first unknown loses through it counts as a loss.
            slot.loss.0[lane] = loss[cell] + if cell == 1 { links[0].right } else { 0.0 };
            slot.left.0[lane] = link.left;
            slot.right.0[lane] = link.right;
            match &factors {
                None => slot.scale.0[lane] = dt / mass[cell],
                Some(factors) => {
                    let pivot = factors.pivots[cell - 1];
                    slot.scale.0[lane] = pivot.inverse / theta;
                    slot.supplied.0[lane] = pivot.supplied;
                    slot.forward.0[lane] = pivot.inverse * link.left;
                    slot.backward.0[lane] = pivot.inverse * link.right;
                }
            }
        });
        if factors.is_some() {
            kernel.crossings = Some(Crossings::of(&mut kernel.slots));
        }
        kernel
    }

    /// Visits each unknown cell with its slot and its lane. A lane holds a stretch of neighbouring cells.
    fn for_each_cell(&mut self, mut visit: impl FnMut(usize, &mut Slot, usize)) {
        let stretch = self.slots.len();
        let unknowns = self.operator.unknown_count();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            for (lane, cell) in (index + 1..=unknowns).step_by(stretch).enumerate() {
                visit(cell, slot, lane);
            }
        }
    }

    /// Makes `state` the base.
    fn load(&mut self, state: &[f64]) {
        let operator = self.operator;
        let Matrices { mass, loss, links } = &operator.matrices;
        let guard_rate = UNDERFLOW_GUARD / self.dt;
        let flow = |link: usize| links[link].flow(state[link], state[link + 1]);
        self.for_each_cell(|cell, slot, lane| {
            let gain = operator.steady_sources[cell] - loss[cell] * state[cell];
            slot.gain.0[lane] = gain + guard_rate * mass[cell];
            slot.flow.0[lane] = flow(cell);
        });
        for slot in &mut self.slots {
            slot.change = Lanes::default();
        }
        self.first_gain = self.slots[0].gain.0[0] + flow(0);
        self.last_flow = flow(operator.unknown_count());
        self.shift_drives(Ends::default());
    }

    /// Sets the drives for the coming steps, as departures from those of the base.
    fn shift_drives(&mut self, departures: Ends<f64>) {
        let links = &self.operator.matrices.links;
        let stretch = self.slots.len();
        let last = self.operator.unknown_count() - 1;
        self.slots[0].gain.0[0] = self.first_gain + links[0].left * departures.left;
        self.slots[last % stretch].flow.0[last / stretch] =
            self.last_flow - links[last + 1].right * departures.right;
    }

    fn step(&mut self, count: u64) {
        lanes::step(Level::new(), &mut self.slots, self.crossings.as_ref(), count);
    }

    /// Adds the change so far to the base, `state`.
    fn unload(&mut self, state: &mut [f64]) {
        self.for_each_cell(|cell, slot, lane| state[cell] = flush_to_zero(state[cell] + slot.change.0[lane]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{End, Interface, Layer, Problem};
    use crate::solver::{Mesh, Sampling};

    #[test]
    fn the_vector_path_gives_the_bits_of_the_portable_one() {
        let stack = Problem::builder().layer(Layer::new(0.5, 1.0).initial(0.3));
        let stack = stack.interface(Interface::PERFECT.partition(1.7)).layer(Layer::new(0.5, 0.1).decay(2.0));
        let problem = stack.left(End::value(1.0)).right(End::transfer(3.0, -1.0)).build().unwrap();
        for (intervals, theta) in [1, 5, 37].into_iter().flat_map(|n| [0.0, 1.0, 0.5].map(|theta| (n, theta)))
        {
            let operator = Operator::new(&problem, &Mesh::uniform(&problem, intervals).unwrap()).unwrap();
            let mut kernel = Kernel::new(&operator, theta, 5e-5);
            kernel.load(&operator.initial_state(Sampling::Nodes).unwrap());
            let mut portable = kernel.slots.clone();
            lanes::step(Level::baseline(), &mut portable, kernel.crossings.as_ref(), 500);
            kernel.step(500);
            assert!(kernel.slots[0].change.0[0].abs() > 1e-3);
            assert!(portable.iter().zip(&kernel.slots).all(|(a, b)| a.change == b.change));
        }
    }
}
