//! The integrals over `u` of one property, for all the places at which an operator needs it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::formula::{Formula, Primitive, Variable};
use crate::problem::Problem;
use crate::quadrature::composite;

/// They grow as they are read, which changes no value in them, so clones may share them.
#[derive(Clone, Debug, Default)]
pub(super) struct Tables(Arc<Mutex<Vec<Primitive>>>);

impl Tables {
    pub(super) fn open(&self) -> MutexGuard<'_, Vec<Primitive>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the index of the table for each position in a layer. One serves them all, unless `formula` uses `x`.
    pub(super) fn for_layer<'a>(
        &'a self,
        problem: &Problem,
        layer: usize,
        formula: &'a Formula,
        least: f64,
    ) -> impl FnMut(f64) -> usize + use<'a> {
        let reference = reference(problem, layer);
        let is_shared = !formula.uses(Variable::X);
        let mut last = None;
        move |x| {
            if let Some(index) = last.filter(|_| is_shared) {
                return index;
            }
            let mut tables = self.open();
            tables.push(Primitive::new(formula, x, reference, least));
            *last.insert(tables.len() - 1)
        }
    }
}

/// Of a layer's initial values, about the least in size. Integrals from there keep the digits of small values.
fn reference(problem: &Problem, layer: usize) -> f64 {
    let own = &problem.layers[layer];
    let positions = composite(problem.edges[layer], own.thickness, 1).map(|(x, _)| x);
    let values = positions.map(|x| own.initial.at_position(x));
    values.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}
