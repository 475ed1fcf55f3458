//! The inner loop: steps of a linear system, eight stretches of the stack at a time.
//!
//! A tridiagonal sweep is one long chain of dependent operations. Here the unknowns are cut into
//! eight stretches that are swept side by side as if nothing entered them; what does enter each is
//! then found from the eight ends, and added. This is exact for any step.
//!
//! The loop carries the change since a base state and not the state, so that increments far below
//! the rounding of `u` still add up.

use multiversion::multiversion;

use super::ladder::Ladder;
use super::lanes::{LANES, Lanes};
use super::{Scheme, System};

/// Fed to every cell in every step, so that a front spreading into zeros never turns subnormal.
const TRICKLE: f64 = 1e-200;
/// Anything smaller is the trickle, and is dropped.
const DUST: f64 = 1e-180;

/// One unknown from each stretch.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    change: Lanes,
    scratch: Lanes,
    /// The base state's gain, and its flow to the next cell.
    gain: Lanes,
    flow: Lanes,
    loss: Lanes,
    left: Lanes,
    right: Lanes,
    /// Turns an eliminated right side into an increment.
    scale: Lanes,
    supplied: Lanes,
    /// The multipliers of the two sweeps, and their products from the start of each sweep.
    forward: Lanes,
    backward: Lanes,
    forward_reach: Lanes,
    backward_reach: Lanes,
}

impl Slot {
    /// The cell's own gain and its flow to the next cell, whose change is `next`.
    #[inline(always)]
    fn gain_and_flow(&self, next: Lanes) -> (Lanes, Lanes) {
        (self.gain - self.loss * self.change, self.flow + self.left * self.change - self.right * next)
    }
}

/// What crosses one, two and four whole stretches in each sweep.
#[derive(Clone, Copy, Debug, Default)]
struct Crossings {
    forward: [Lanes; 3],
    backward: [Lanes; 3],
}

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
        kernel.crossings = ladder.map(|_| chain_multipliers(&mut kernel.slots));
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
        let (system, trickle) = (self.system, TRICKLE / self.dt);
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
        step_with_best_vectors(&mut self.slots, self.crossings.as_ref(), count);
    }

    /// Adds the change so far to the base, `state`.
    pub(super) fn unload(&mut self, state: &mut [f64]) {
        let settled = |value: f64| if value.abs() < DUST { 0.0 } else { value };
        self.for_each_cell(|cell, slot, lane| state[cell] = settled(state[cell] + slot.change.0[lane]));
    }
}

fn chain_multipliers(slots: &mut [Slot]) -> Crossings {
    let (mut forward, mut backward) = (Lanes([1.0; LANES]), Lanes([1.0; LANES]));
    for slot in slots.iter_mut() {
        slot.forward_reach = forward;
        forward = forward.chained(slot.forward);
    }
    for slot in slots.iter_mut().rev() {
        backward = backward.chained(slot.backward);
        slot.backward_reach = backward;
    }
    let mut crossings = Crossings::default();
    (forward, backward) = (forward.raised(1), backward.lowered(1));
    for level in 0..3 {
        (crossings.forward[level], crossings.backward[level]) = (forward, backward);
        forward = forward.chained(forward.raised(1 << level));
        backward = backward.chained(backward.lowered(1 << level));
    }
    crossings
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn step_with_best_vectors(slots: &mut [Slot], crossings: Option<&Crossings>, count: u64) {
    step_portably(slots, crossings, count);
}

#[inline(always)]
fn step_portably(slots: &mut [Slot], crossings: Option<&Crossings>, count: u64) {
    match crossings {
        Some(crossings) => {
            for _ in 0..count {
                implicit_step(slots, crossings)
            }
        }
        None => {
            for _ in 0..count {
                explicit_step(slots)
            }
        }
    }
}

#[inline(always)]
fn explicit_step(slots: &mut [Slot]) {
    let wrapped = slots[0].change.lowered(1);
    let mut inflow = slots[slots.len() - 1].gain_and_flow(wrapped).1.raised(1);
    for index in 0..slots.len() {
        let next = slots.get(index + 1).map_or(wrapped, |slot| slot.change);
        let slot = &mut slots[index];
        let (gain, flow) = slot.gain_and_flow(next);
        slot.change = slot.change + slot.scale * (gain + (inflow - flow));
        inflow = flow;
    }
}

#[inline(always)]
fn implicit_step(slots: &mut [Slot], crossings: &Crossings) {
    let wrapped = slots[0].change.lowered(1);
    let mut arriving = Lanes::default();
    for index in 0..slots.len() {
        let next = slots.get(index + 1).map_or(wrapped, |slot| slot.change);
        let slot = &mut slots[index];
        let (gain, flow) = slot.gain_and_flow(next);
        slot.scratch = gain - flow + arriving;
        arriving = slot.forward * gain + slot.supplied * flow + slot.forward * arriving;
    }
    let mut entering = arriving.raised(1);
    entering = entering + crossings.forward[0] * entering.raised(1);
    entering = entering + crossings.forward[1] * entering.raised(2);
    entering = entering + crossings.forward[2] * entering.raised(4);

    let mut increment = Lanes::default();
    for slot in slots.iter_mut().rev() {
        increment = slot.scale * (slot.scratch + slot.forward_reach * entering) + slot.backward * increment;
        slot.scratch = increment;
    }
    let mut entering = increment.lowered(1);
    entering = entering + crossings.backward[0] * entering.lowered(1);
    entering = entering + crossings.backward[1] * entering.lowered(2);
    entering = entering + crossings.backward[2] * entering.lowered(4);

    for slot in slots {
        slot.change = slot.change + (slot.scratch + slot.backward_reach * entering);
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
            step_portably(&mut portable, kernel.crossings.as_ref(), 500);
            kernel.step(500);
            assert!(kernel.slots[0].change.0[0].abs() > 1e-3);
            assert!(portable.iter().zip(&kernel.slots).all(|(a, b)| a.change == b.change));
        }
    }
}
