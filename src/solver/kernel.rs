//! Steps of a linear system: lays it out for the inner loop, and moves states in and out.
//!
//! The loop carries the change since a base state and not the state, so that increments far below
//! the rounding of `u` still add up.

use fearless_simd::Level;

use super::ladder::Ladder;
use super::lanes::{self, Crossings, LANES, Lanes, Slot};
use super::{Scheme, System};
use crate::numeric::{UNDERFLOW_GUARD, flush_to_zero};

pub(super) struct Kernel<'a> {
    system: &'a System<'a>,
    pub dt: f64,
    slots: Vec<Slot>,
    /// `None` for the explicit scheme, which has no sweeps.
    crossings: Option<Crossings>,
    /// The base state's gain in the first unknown, and its flow out of the last.
    base_ends: [f64; 2],
}

impl<'a> Kernel<'a> {
    /// The system must have at least one unknown.
    pub(super) fn new(system: &'a System, scheme: Scheme, dt: f64) -> Self {
        let slots = vec![Slot::default(); system.unknowns().div_ceil(LANES)];
        let mut kernel = Self { system, dt, slots, crossings: None, base_ends: [0.0; 2] };
        let weight = scheme.implicitness();
        let storage = (weight * dt).recip();
        let ladder = (weight > 0.0)
            .then(|| Ladder::factor(system, |cell| storage * system.mass[cell] + system.loss[cell]));

        kernel.for_each_cell(|cell, slot, lane| {
            let link = system.links[cell];
            slot.loss.0[lane] = system.loss[cell] + if cell == 1 { system.links[0].right } else { 0.0 };
            (slot.left.0[lane], slot.right.0[lane]) = (link.left, link.right);
            slot.scale.0[lane] = dt / system.mass[cell];
            if let Some(pivot) = ladder.as_ref().map(|ladder| ladder.pivots[cell - 1]) {
                slot.scale.0[lane] = pivot.inverse / weight;
                slot.supplied.0[lane] = pivot.supplied;
                slot.forward.0[lane] = pivot.inverse * link.left;
                slot.backward.0[lane] = pivot.inverse * link.right;
            }
        });
        kernel.crossings = ladder.map(|_| Crossings::of(&mut kernel.slots));
        kernel
    }

    fn for_each_cell(&mut self, mut visit: impl FnMut(usize, &mut Slot, usize)) {
        let (length, unknowns) = (self.slots.len(), self.system.unknowns());
        for (index, slot) in self.slots.iter_mut().enumerate() {
            for (lane, cell) in (index + 1..=unknowns).step_by(length).enumerate() {
                visit(cell, slot, lane);
            }
        }
    }

    /// Makes `state` the base.
    pub(super) fn load(&mut self, state: &[f64]) {
        let (system, trickle) = (self.system, UNDERFLOW_GUARD / self.dt);
        let flow = |link: usize| system.links[link].flow(state[link], state[link + 1]);
        self.for_each_cell(|cell, slot, lane| {
            let gain = system.sources.steady[cell] - system.loss[cell] * state[cell];
            slot.gain.0[lane] = gain + trickle * system.mass[cell];
            slot.flow.0[lane] = flow(cell);
        });
        self.slots.iter_mut().for_each(|slot| slot.change = Lanes::default());
        self.base_ends = [self.slots[0].gain.0[0] + flow(0), flow(system.unknowns())];
        self.shift_drives([0.0; 2]);
    }

    /// Sets the drives for the coming steps, as departures from those of the base.
    pub(super) fn shift_drives(&mut self, [left, right]: [f64; 2]) {
        let (links, last, length) = (&self.system.links, self.system.unknowns() - 1, self.slots.len());
        self.slots[0].gain.0[0] = self.base_ends[0] + links[0].left * left;
        self.slots[last % length].flow.0[last / length] = self.base_ends[1] - links[last + 1].right * right;
    }

    pub(super) fn step(&mut self, count: u64) {
        lanes::step(Level::new(), &mut self.slots, self.crossings.as_ref(), count);
    }

    /// Adds the change so far to the base, `state`.
    pub(super) fn unload(&mut self, state: &mut [f64]) {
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
        for (intervals, scheme) in [1, 5, 37].into_iter().flat_map(|n| Scheme::ALL.map(|scheme| (n, scheme)))
        {
            let system = System::new(&problem, &Mesh::uniform(&problem, intervals).unwrap()).unwrap();
            let mut kernel = Kernel::new(&system, scheme, 5e-5);
            kernel.load(&system.initial_cells(Sampling::Nodes).unwrap());
            let mut portable = kernel.slots.clone();
            lanes::step(Level::baseline(), &mut portable, kernel.crossings.as_ref(), 500);
            kernel.step(500);
            assert!(kernel.slots[0].change.0[0].abs() > 1e-3);
            assert!(portable.iter().zip(&kernel.slots).all(|(a, b)| a.change == b.change));
        }
    }
}
