//! The inner loop of literal stepping, eight stretches of the stack at a time.
//!
//! A tridiagonal sweep is one long chain of dependent operations. Here the unknowns are cut into
//! eight stretches that are swept side by side as if nothing entered them; what does enter each is
//! then found from the eight ends, and added. This is exact for any step.
//!
//! There are always eight lanes, and only additions and multiplications, never fused, so every
//! processor gives the same bits.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

/// The doubles in the widest vector of today's processors.
pub(super) const LANES: usize = 8;
/// Derived: what enters a stretch is gathered from one, two and then four stretches away.
const DOUBLINGS: usize = LANES.ilog2() as usize;
/// Empirical: a product of multipliers below this passes on nothing that rounding would keep.
pub(super) const NEGLIGIBLE_REACH: f64 = 1e-60;

/// One number for each stretch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub(super) fn on<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, values: f64x8<S>) {
        values.store_array(&mut self.0);
    }

    /// Lane `i` takes the value of lane `i + by`, or zero.
    fn shifted(self, by: isize) -> Self {
        Self(from_fn(|lane| match lane.checked_add_signed(by) {
            Some(from) if from < LANES => self.0[from],
            _ => 0.0,
        }))
    }

    /// The product, with negligible lanes set to zero before they can become slow subnormals.
    fn chained(self, other: Self) -> Self {
        Self(from_fn(|lane| {
            let product = self.0[lane] * other.0[lane];
            if product.abs() > NEGLIGIBLE_REACH { product } else { 0.0 }
        }))
    }
}

/// One unknown from each stretch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// The change since the base state.
    pub change: Lanes,
    /// The base state's gain, and its flow to the next cell.
    pub gain: Lanes,
    pub flow: Lanes,
    /// The cell's loss, and its link to the next.
    pub loss: Lanes,
    pub left: Lanes,
    pub right: Lanes,
    /// Turns an eliminated right side into an increment.
    pub scale: Lanes,
    /// That of the cell's pivot.
    pub supplied: Lanes,
    /// The multipliers of the two sweeps, and their products from the start of each sweep.
    pub forward: Lanes,
    pub backward: Lanes,
    forward_reach: Lanes,
    backward_reach: Lanes,
    scratch: Lanes,
}

impl Slot {
    /// The cell's own gain, and its flow to the next cell, whose change is `next`.
    #[inline(always)]
    fn gain_and_flow<S: Simd>(&self, simd: S, next: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
        let change = self.change.on(simd);
        let gain = self.gain.on(simd) - self.loss.on(simd) * change;
        let flow = self.flow.on(simd) + self.left.on(simd) * change - self.right.on(simd) * next;
        (gain, flow)
    }
}

/// What crosses one, two and four whole stretches in each sweep of an implicit step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Crossings {
    forward: [Lanes; DOUBLINGS],
    backward: [Lanes; DOUBLINGS],
}

impl Crossings {
    /// Also fills in each slot's products of multipliers.
    pub(super) fn of(slots: &mut [Slot]) -> Self {
        let mut forward = Lanes([1.0; LANES]);
        for slot in slots.iter_mut() {
            slot.forward_reach = forward;
            forward = forward.chained(slot.forward);
        }
        let mut backward = Lanes([1.0; LANES]);
        for slot in slots.iter_mut().rev() {
            backward = backward.chained(slot.backward);
            slot.backward_reach = backward;
        }
        let mut crossings = Self::default();
        forward = forward.shifted(-1);
        backward = backward.shifted(1);
        for level in 0..DOUBLINGS {
            crossings.forward[level] = forward;
            crossings.backward[level] = backward;
            forward = forward.chained(forward.shifted(-(1 << level)));
            backward = backward.chained(backward.shifted(1 << level));
        }
        crossings
    }
}

/// Takes `count` steps with the instructions of `level`: implicit ones if there are `crossings`.
pub(super) fn step(level: Level, slots: &mut [Slot], crossings: Option<&Crossings>, count: u64) {
    dispatch!(level, simd => take_steps(simd, slots, crossings, count));
}

#[inline(always)]
fn take_steps<S: Simd>(simd: S, slots: &mut [Slot], crossings: Option<&Crossings>, count: u64) {
    for _ in 0..count {
        match crossings {
            Some(crossings) => implicit_step(simd, slots, crossings),
            None => explicit_step(simd, slots),
        }
    }
}

#[inline(always)]
fn explicit_step<S: Simd>(simd: S, slots: &mut [Slot]) {
    // The cell after a stretch's last is the first of the next lane.
    let wrapped = slots[0].change.on(simd).shift_elements_left::<1>(0.0);
    let (_, last_flow) = slots[slots.len() - 1].gain_and_flow(simd, wrapped);
    let mut inflow = last_flow.shift_elements_right::<1>(0.0);
    for index in 0..slots.len() {
        let next = if index + 1 < slots.len() { slots[index + 1].change.on(simd) } else { wrapped };
        let slot = &mut slots[index];
        let (gain, flow) = slot.gain_and_flow(simd, next);
        let change = slot.change.on(simd) + slot.scale.on(simd) * (gain + (inflow - flow));
        slot.change.set(change);
        inflow = flow;
    }
}

#[inline(always)]
fn implicit_step<S: Simd>(simd: S, slots: &mut [Slot], crossings: &Crossings) {
    // The forward sweep of each stretch, and then what enters each from those on its left.
    let wrapped = slots[0].change.on(simd).shift_elements_left::<1>(0.0);
    let mut arriving = f64x8::splat(simd, 0.0);
    for index in 0..slots.len() {
        let next = if index + 1 < slots.len() { slots[index + 1].change.on(simd) } else { wrapped };
        let slot = &mut slots[index];
        let (gain, flow) = slot.gain_and_flow(simd, next);
        let forward = slot.forward.on(simd);
        slot.scratch.set(gain - flow + arriving);
        arriving = forward * gain + slot.supplied.on(simd) * flow + forward * arriving;
    }
    let mut entering = arriving.shift_elements_right::<1>(0.0);
    entering += crossings.forward[0].on(simd) * arriving.shift_elements_right::<2>(0.0);
    entering += crossings.forward[1].on(simd) * entering.shift_elements_right::<2>(0.0);
    entering += crossings.forward[2].on(simd) * entering.shift_elements_right::<4>(0.0);

    // The back substitution of each stretch, and then what enters each from those on its right.
    let mut increment = f64x8::splat(simd, 0.0);
    for slot in slots.iter_mut().rev() {
        let eliminated = slot.scratch.on(simd) + slot.forward_reach.on(simd) * entering;
        increment = slot.scale.on(simd) * eliminated + slot.backward.on(simd) * increment;
        slot.scratch.set(increment);
    }
    let mut entering = increment.shift_elements_left::<1>(0.0);
    entering += crossings.backward[0].on(simd) * increment.shift_elements_left::<2>(0.0);
    entering += crossings.backward[1].on(simd) * entering.shift_elements_left::<2>(0.0);
    entering += crossings.backward[2].on(simd) * entering.shift_elements_left::<4>(0.0);

    for slot in slots {
        let change = slot.change.on(simd) + slot.scratch.on(simd) + slot.backward_reach.on(simd) * entering;
        slot.change.set(change);
    }
}
