//! Formulas in `t` and in numbers that are read off a solution, which they take from a list.

use std::sync::Arc;

use super::Formula;
use super::bounds::{Interval, Suspicion};
use super::expr::{Comparison, Expr};
use super::point::{Point, Variable};

impl Formula {
    /// The reading in this slot of the list.
    pub(crate) fn reading(slot: usize) -> Self {
        Self { text: "".into(), expr: Arc::new(Expr::Reading(slot)) }
    }

    /// Its slot, if it is nothing but one reading.
    pub(crate) fn lone_slot(&self) -> Option<usize> {
        if let Expr::Reading(slot) = *self.expr { Some(slot) } else { None }
    }

    /// The slots that it uses, ascending and each once.
    pub(crate) fn slots(&self) -> Vec<usize> {
        let mut slots = Vec::new();
        self.expr.visit(&mut |part| {
            if let Expr::Reading(slot) = part {
                slots.push(*slot);
            }
        });
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// Whether the variable itself stands in it.
    pub(crate) fn mentions(&self, variable: Variable) -> bool {
        let mut is_found = false;
        self.expr.visit(&mut |part| is_found |= *part == Expr::Variable(variable));
        is_found
    }

    /// Whether it has a comparison by size. One by `==` alone would hold for no time at all.
    pub(crate) fn compares_sizes(&self) -> bool {
        let mut is_found = false;
        self.expr.visit(&mut |part| {
            if let Expr::Chain(_, links) = part {
                is_found |= links.iter().any(|(comparison, _)| *comparison != Comparison::Equal);
            }
        });
        is_found
    }

    pub(crate) fn of_readings(&self, time: f64, readings: &[f64]) -> f64 {
        self.expr.eval_with(&Point { t: time, ..Point::ORIGIN }, readings)
    }

    /// Encloses its values, and says whether a switch, a steep part and a pole are all ruled out.
    pub(crate) fn over_readings(&self, times: Interval, readings: &[Interval]) -> (Interval, bool) {
        let mut found = Suspicion::default();
        let region = Point::ORIGIN.map(Interval::point).with(Variable::T, times);
        let bounds = self.expr.bounds_with(&region, readings, &mut found);
        (bounds, found.is_clear() && bounds.width().is_finite())
    }
}
