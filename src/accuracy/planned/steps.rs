//! Plans time steps: short after every jump in the data, and doubling as the solution settles.
//!
//! Steps that start at the mesh's own fastest time scale damp every mode in turn, so
//! Crank-Nicolson does not ring. The age of a time is how long ago the data last jumped.

use crate::accuracy::timeline::{Onset, TIME_ROUNDING, Timeline};
use crate::formula::{Point, Variable};
use crate::limits::MAX_STEPS;
use crate::numeric::max_abs;
use crate::problem::Problem;
use crate::solver::{Operator, Schedule, Stage, rate_bound};

/// Empirical: steps for each doubling of the age that suffice to damp the fast modes to rounding.
const DAMPING_STEPS: f64 = 6.0;
/// Empirical: the first step, times the fastest rate. Below 1, no scheme overshoots.
const FIRST_STEP: f64 = 0.7;
/// Empirical: a span between two landmarks gets this many times fewer steps than a doubling of the age.
const SPANS_PER_DOUBLING: f64 = 8.0;
/// Empirical: this many corners before each output time are followed by short steps, to damp ringing.
const RAMPED_CORNERS: usize = 3;
/// Derived: those short steps come in pairs, and stop when a pair would take half of what is left.
const RAMP_PAIRS_LEFT: f64 = 4.0;
/// Empirical: a doubling is stretched by up to this factor to reach a landmark, and leave no sliver.
const STRETCH: f64 = 1.2;
/// Empirical: keeps a count of steps that is whole but for rounding from growing by one.
const COUNT_ROUNDING: f64 = 1e-6;

/// Steps for `operator` that land on every landmark, none longer than `longest`.
pub(super) fn graded_steps(
    timeline: &Timeline,
    operator: &Operator,
    steps_per_doubling: f64,
    longest: f64,
) -> Schedule {
    let problem = operator.problem();
    let first_step = FIRST_STEP / (rate_bound(operator) + reaction_rate(problem));
    let is_driven = !problem.is_linear() || !problem.is_autonomous();
    let mut plan =
        Plan { timeline, steps_per_doubling, longest, stages: Vec::new(), time: 0.0, last_jump: 0.0 };
    for (index, pair) in timeline.landmarks.windows(2).enumerate() {
        let start = pair[0].time;
        let end = pair[1].time;
        let span = Span {
            end,
            shortest: first_step.max(TIME_ROUNDING * start),
            longest: if is_driven {
                (end - start) * SPANS_PER_DOUBLING / steps_per_doubling
            } else {
                f64::INFINITY
            },
        };
        let is_near_output = match timeline.landmarks.get(index + RAMPED_CORNERS) {
            Some(later) => timeline.next_output(start) <= later.time,
            None => true,
        };
        match pair[0].onset {
            Onset::Jump => plan.last_jump = start,
            Onset::Corner if is_near_output => plan.ramp_up(&span),
            Onset::Corner | Onset::Smooth => {}
        }
        while plan.time < end {
            plan.double_age(&span);
        }
    }
    Schedule { stages: plan.stages }
}

/// The time up to the next landmark, with the bounds on its steps.
struct Span {
    end: f64,
    shortest: f64,
    longest: f64,
}

/// The stages so far.
struct Plan<'a> {
    timeline: &'a Timeline,
    steps_per_doubling: f64,
    longest: f64,
    stages: Vec<Stage>,
    /// Where they end.
    time: f64,
    last_jump: f64,
}

impl Plan<'_> {
    /// Pairs of steps that double, from the shortest up to the one in use.
    fn ramp_up(&mut self, span: &Span) {
        let mut step = span.shortest;
        loop {
            let in_use = span.longest.min((self.time - self.last_jump) / self.steps_per_doubling);
            if step >= in_use.min((span.end - self.time) / RAMP_PAIRS_LEFT) {
                return;
            }
            self.add_stage(self.time + 2.0 * step, 2.0);
            step *= 2.0;
        }
    }

    /// One stage that doubles the age, or ends the span.
    fn double_age(&mut self, span: &Span) {
        let time = self.time;
        let age = time - self.last_jump;
        let age_at_output = self.timeline.next_output(time) - self.last_jump;
        let length = if age > 0.0 {
            age
        } else {
            (DAMPING_STEPS * span.shortest)
                .min(age_at_output / self.steps_per_doubling)
                .max(TIME_ROUNDING * time)
        };
        let until = if time + STRETCH * length < span.end { time + length } else { span.end };
        // Long before the next output, an error has time to fade, and fewer steps will do.
        let nearness = ((age + length) / age_at_output).min(1.0);
        let steps = (self.steps_per_doubling * nearness.sqrt()).max(DAMPING_STEPS);
        let step = (length / steps).min(span.longest);
        self.add_stage(until, (until - time) / step);
    }

    fn add_stage(&mut self, end: f64, steps: f64) {
        let steps = steps.max((end - self.time) / self.longest);
        let whole_steps = (steps - COUNT_ROUNDING).ceil().max(1.0);
        self.stages.push(Stage::between(self.time, end, whole_steps.min(MAX_STEPS) as u64));
        self.time = end;
    }
}

/// How fast sources in `u` act on the initial data, at the edges and the middle of each layer.
pub(super) fn reaction_rate(problem: &Problem) -> f64 {
    let mut slopes = Vec::new();
    for (index, layer) in problem.layers.iter().enumerate() {
        if !layer.source.uses(Variable::U) {
            continue;
        }
        for offset in [0.0, layer.thickness / 2.0, layer.thickness] {
            let x = problem.position(index, offset);
            let u = problem.initial_value(index, offset);
            slopes.push(layer.source.slope_in_u(Point { x, t: 0.0, u }));
        }
    }
    max_abs(slopes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{End, Layer, Series};
    use crate::solver::Mesh;

    #[test]
    fn the_stages_meet_land_on_every_landmark_and_start_short_after_a_jump() {
        let pulse =
            Series::new(vec![(0.0, 1.0), (2.0, 1.0), (2.0, 0.0), (3.0, 0.5), (9.0, 0.5)], false).unwrap();
        let stack = Problem::builder().layer(Layer::new(1.0, 1.0));
        let problem = stack.left(End::value(pulse)).right(End::flux(0.0)).build().unwrap();
        let operator = Operator::new(&problem, &Mesh::uniform(&problem, 10).unwrap()).unwrap();
        let timeline = Timeline::new(&problem, &[8.0]).unwrap();
        let stages = graded_steps(&timeline, &operator, 16.0, 0.1).stages;

        assert_eq!((stages[0].start, stages[stages.len() - 1].end), (0.0, 8.0));
        assert!(stages.windows(2).all(|pair| pair[0].end == pair[1].start));
        assert!(stages.iter().all(|stage| stage.dt <= 0.1 * (1.0 + 1e-6)));
        for landmark in &timeline.landmarks[..timeline.landmarks.len() - 1] {
            let stage = stages.iter().find(|stage| stage.start == landmark.time).unwrap();
            assert!(landmark.onset != Onset::Jump || stage.dt * rate_bound(&operator) < 1.0);
        }
    }
}
