//! What an operator follows, for an answer to a tolerance, that plain sampling would miss.
//!
//! That is narrow sources, jumps and corners that move along `x`, switches in `u`, and the edge of a source's domain. A mesh that
//! the user gives is sampled plainly, as in the paper.

use std::sync::{Arc, Mutex, PoisonError};

use super::sampling::Sampling;
use crate::formula::{Interval, Point, Switch, Variable};
use crate::problem::Problem;

/// Empirical: a moving jump is located to this share of its layer, or to rounding.
const JUMP_PRECISION: f64 = 1e-14;
/// Derived: the meshes of a convoy ask one after another for the five times of a step.
const REMEMBERED_TIMES: usize = 5;

/// One serves all the meshes of a problem.
#[derive(Debug)]
pub(crate) struct Care {
    /// How far `u` may be in error. Within this of its domain, a source takes its value at the edge.
    pub(super) slack: f64,
    /// For each layer.
    pub(super) moving_jumps: Vec<Option<Arc<MovingJumps>>>,
    pub(super) sampling: Vec<Sampling>,
}

impl Care {
    /// `is_narrow` says of each layer whether its source has narrow features. `some_time` lies within the run.
    pub(crate) fn new(problem: &Problem, slack: f64, is_narrow: &[bool], some_time: f64) -> Self {
        let mut care = Self { slack, moving_jumps: Vec::new(), sampling: Vec::new() };
        for (index, layer) in problem.layers.iter().enumerate() {
            let span = Interval::new(problem.edges[index], problem.edges[index + 1]);
            let can_be_located = |switch: &Switch| {
                let base = Point { t: some_time, ..Point::ORIGIN };
                switch.may_jump
                    || switch.locate(Variable::X, base, span, JUMP_PRECISION * span.width(), |_| true).is_ok()
            };
            let switch = Switch::any_of(
                layer.source.switches().into_iter().filter(Switch::is_moving).filter(can_be_located),
            );
            let needs_integral = is_narrow[index] || switch.is_some();
            care.sampling.push(if needs_integral { Sampling::ThreePoints } else { Sampling::AroundJumps });
            care.moving_jumps
                .push(switch.map(|switch| Arc::new(MovingJumps { switch, span, recent: Mutex::default() })));
        }
        care
    }
}

/// The jumps of one layer's source. Every mesh and iteration asks where they are, so that is remembered.
#[derive(Debug)]
pub(super) struct MovingJumps {
    switch: Switch,
    span: Interval,
    /// Times with their positions, the oldest first.
    recent: Mutex<[(Option<f64>, Vec<f64>); REMEMBERED_TIMES]>,
}

impl MovingJumps {
    /// Calls `read` with the sorted positions at `time`.
    pub(super) fn at<T>(&self, time: f64, read: impl FnOnce(&[f64]) -> T) -> T {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, positions)) = recent.iter().find(|(own, _)| *own == Some(time)) {
            return read(positions);
        }
        recent.rotate_left(1);
        let (own, positions) = &mut recent[REMEMBERED_TIMES - 1];
        *own = Some(time);
        positions.clear();
        let base = Point { t: time, ..Point::ORIGIN };
        // Jumps that cannot be located have been reported by the survey.
        let _ =
            self.switch.locate(Variable::X, base, self.span, JUMP_PRECISION * self.span.width(), |bracket| {
                positions.push(bracket.high);
                true
            });
        read(positions)
    }
}
