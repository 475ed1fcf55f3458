//! Takes given steps on one mesh, with no control of their error, and reads gauges off them.

use std::ops::Range;

use super::error::SolveError;
use super::esdirk::{Esdirk, Step};
use super::meter::{Meter, Passage, Shape};
use super::operator::Operator;
use super::sampling::Sampling;
use crate::problem::Gauge;

/// One step as a run has taken it.
#[derive(Clone, Debug)]
pub(crate) struct Stride {
    pub span: Range<f64>,
    /// Whether the slopes were taken afresh at its start.
    pub restarts: bool,
    pub shape: Shape,
    pub stage_tolerance: f64,
}

/// For each stride in turn, a passage for each gauge. `has_coarser` says whether there is a mesh of every second node.
pub(crate) fn replay(
    operator: &Operator,
    gauges: &[Gauge],
    has_coarser: bool,
    strides: &[Stride],
) -> Result<Vec<Passage>, SolveError> {
    let mut state = operator.initial_state(Sampling::Averages)?;
    let mut integrator = Esdirk::new(operator, &state);
    let mut meter = Meter::new(operator, gauges, has_coarser);
    let mut all = Vec::with_capacity(strides.len() * gauges.len());
    let mut passages = Vec::new();
    for stride in strides {
        if stride.restarts {
            integrator.restart(stride.span.start)?;
        }
        integrator.attempt(&Step::over(stride.span.clone(), operator)?, stride.stage_tolerance)?;
        if !operator.problem().is_linear() {
            integrator.end.write(&mut state);
            operator.check_properties(&operator.values(&state), stride.span.end)?;
        }
        meter.read(&integrator, stride.shape, &mut passages);
        all.append(&mut passages);
        integrator.accept();
    }
    Ok(all)
}
