//! Chooses time steps: short after every jump in the data, doubling as the solution settles.
//!
//! Steps that start at the mesh's own fastest time scale damp every mode in turn, so
//! Crank-Nicolson does not ring. Steps also land on every corner of the data, so no pulse is missed.

use crate::formula::{Interval, Piece, Point, Variable};
use crate::limits::{MAX_CORNERS, MAX_STEPS};
use crate::numeric::max_abs;
use crate::problem::{Problem, ProblemError, ProblemErrorKind, Series, Signal};
use crate::solver::{Operator, Schedule, SolveError, Stage, rate_bound};

/// Steps for each doubling of time that suffice to damp the fast modes to rounding.
const DAMPING_STEPS: f64 = 6.0;
/// How closely the pieces of a formula in `t` follow it; each piece gets several steps.
const PIECE_TOLERANCE: f64 = 1e-9;
/// This many corners before each output time are followed by short steps, to damp ringing.
const RAMPED_CORNERS: usize = 3;

/// How the data behave at a landmark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Onset {
    Smooth,
    Corner,
    Jump,
}

/// The times at which steps must land, up to the last output time.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// Sorted; the first is time 0 and the last is the end.
    landmarks: Vec<(f64, Onset)>,
    /// The positive output times, sorted.
    outputs: Vec<f64>,
    is_driven: bool,
}

impl Timeline {
    pub(crate) fn new(problem: &Problem, times: &[f64]) -> Result<Self, SolveError> {
        let mut outputs: Vec<f64> = times.iter().copied().filter(|&time| time > 0.0).collect();
        outputs.sort_by(f64::total_cmp);
        let end = outputs.last().copied().unwrap_or(f64::MIN_POSITIVE.sqrt());

        let mut landmarks = vec![(0.0, Onset::Jump)];
        for signal in problem.ends.iter().map(|end| &end.signal).filter(|signal| signal.constant().is_none())
        {
            match signal {
                Signal::Series(series) => add_series(&mut landmarks, series, end)?,
                Signal::Formula(formula) => {
                    let pieces =
                        formula.pieces(Variable::T, Point::ORIGIN, Interval::new(0.0, end), PIECE_TOLERANCE);
                    add_pieces(
                        &mut landmarks,
                        pieces.map_err(|fault| {
                            ProblemError::new(ProblemErrorKind::Formula, format!("\"{formula}\" {fault}"))
                        })?,
                    );
                }
            }
        }
        for (index, layer) in
            problem.layers.iter().enumerate().filter(|(_, layer)| layer.source.uses(Variable::T))
        {
            add_pieces(
                &mut landmarks,
                layer.source.pieces_of_parts(Variable::T, Interval::new(0.0, end), PIECE_TOLERANCE),
            );
            for offset in [0.2, 0.5, 0.8].map(|fraction| fraction * layer.thickness) {
                let base = Point {
                    x: problem.position(index, offset),
                    t: 0.0,
                    u: problem.initial_value(index, offset),
                };
                add_pieces(
                    &mut landmarks,
                    layer
                        .source
                        .pieces(Variable::T, base, Interval::new(0.0, end), PIECE_TOLERANCE)
                        .unwrap_or_default(),
                );
            }
            check_corners(landmarks.len() as f64)?;
        }

        landmarks.retain(|&(time, _)| time >= 0.0 && time <= end);
        landmarks.push((end, Onset::Smooth));
        landmarks.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        landmarks.dedup_by_key(|landmark| landmark.0);
        Ok(Self { landmarks, outputs, is_driven: !(problem.is_linear() && problem.is_autonomous()) })
    }

    pub(crate) fn landmarks(&self) -> impl ExactSizeIterator<Item = f64> {
        self.landmarks.iter().map(|landmark| landmark.0)
    }

    /// Whether the data jump at `time`, so that no mesh can resolve the profile then.
    pub(super) fn jumps_at(&self, time: f64) -> bool {
        let first = self.landmarks.partition_point(|landmark| landmark.0 < time * (1.0 - 1e-13));
        let mut near =
            self.landmarks[first..].iter().take_while(|landmark| landmark.0 <= time * (1.0 + 1e-13));
        near.any(|landmark| landmark.1 == Onset::Jump)
    }

    /// Steps for `operator`, none longer than `longest`. `pace` is their number for each doubling of time.
    pub(crate) fn schedule(&self, operator: &Operator, pace: f64, longest: f64) -> Schedule {
        let quickest = 0.7 / (rate_bound(operator) + reaction_rate(operator.problem()));
        let (mut stages, mut origin) = (Vec::new(), 0.0);
        let mut push = |start: f64, end: f64, steps: f64| {
            // The allowance keeps a count that is whole but for rounding from growing by one.
            let steps = (steps.max((end - start) / longest) - 1e-6).ceil().max(1.0);
            stages.push(Stage::between(start, end, steps.min(MAX_STEPS) as u64));
            end
        };
        for (index, pair) in self.landmarks.windows(2).enumerate() {
            let ((mut time, onset), (end, _)) = (pair[0], pair[1]);
            let driven_step = if self.is_driven { (end - time) * 8.0 / pace } else { f64::INFINITY };
            let shortest = quickest.max(1e-13 * time);
            let later =
                self.landmarks.get(index + RAMPED_CORNERS).map_or(f64::INFINITY, |landmark| landmark.0);
            if onset == Onset::Jump {
                origin = time;
            } else if onset == Onset::Corner && self.next_output(time) <= later {
                let mut step = shortest;
                while step < driven_step.min((time - origin) / pace).min((end - time) / 4.0) {
                    time = push(time, time + 2.0 * step, 2.0);
                    step *= 2.0;
                }
            }
            while time < end {
                let (age, horizon) = (time - origin, self.next_output(time) - origin);
                let doubling = if age > 0.0 {
                    age
                } else {
                    (DAMPING_STEPS * shortest).min(horizon / pace).max(1e-13 * time)
                };
                let until = if time + 1.2 * doubling < end { time + doubling } else { end };
                // Long before the next output, an error has time to fade, and fewer steps will do.
                let steps = (pace * ((age + doubling) / horizon).min(1.0).sqrt()).max(DAMPING_STEPS);
                time = push(time, until, (until - time) / (doubling / steps).min(driven_step));
            }
        }
        Schedule { stages }
    }

    fn next_output(&self, time: f64) -> f64 {
        let next = self.outputs.get(self.outputs.partition_point(|&output| output <= time));
        next.copied().unwrap_or(self.landmarks[self.landmarks.len() - 1].0)
    }
}

fn add_pieces(landmarks: &mut Vec<(f64, Onset)>, pieces: Vec<Piece>) {
    let onset = |piece: &Piece| match (piece.jumps, piece.abrupt) {
        (true, _) => Onset::Jump,
        (_, true) => Onset::Corner,
        _ => Onset::Smooth,
    };
    landmarks.extend(pieces.iter().map(|piece| (piece.to, onset(piece))));
}

fn add_series(landmarks: &mut Vec<(f64, Onset)>, series: &Series, end: f64) -> Result<(), ProblemError> {
    let (rows, (first, last)) = (&series.rows, (series.first_time(), series.last_time()));
    let period = last - first;
    let (from, to) = if series.repeat {
        ((-first / period).floor(), ((end - first) / period).floor())
    } else {
        (0.0, 0.0)
    };
    let repeats = to - from + 1.0;
    check_corners(repeats * rows.len() as f64)?;
    for shift in (0..repeats as usize).map(|repeat| (from + repeat as f64) * period) {
        for (index, &(time, value)) in rows.iter().enumerate() {
            let next = rows.get(index + 1).copied().or(series.repeat.then_some((last, rows[0].1)));
            let at = time + shift;
            if next.is_some_and(|next| next.0 == time && next.1 != value) {
                // A jump gets a sliver of time to itself, so that rounding cannot move it into a step.
                let sliver = 4.0 * f64::EPSILON * (at.abs() + first.abs());
                landmarks.extend([(at - sliver, Onset::Corner), (at + sliver, Onset::Jump)]);
            } else if !(series.repeat && index == 0) {
                landmarks.push((at, Onset::Corner));
            }
        }
    }
    Ok(())
}

fn check_corners(count: f64) -> Result<(), ProblemError> {
    if count <= MAX_CORNERS as f64 {
        return Ok(());
    }
    Err(ProblemError::new(
        ProblemErrorKind::BeyondLimit,
        format!("the data have more than the limit of {MAX_CORNERS} corners in time; ask for earlier times"),
    ))
}

/// How fast sources in `u` act on the initial data.
pub(super) fn reaction_rate(problem: &Problem) -> f64 {
    let reacting = problem.layers.iter().enumerate().filter(|(_, layer)| layer.source.uses(Variable::U));
    let slopes = reacting.flat_map(|(index, layer)| {
        [0.0, 0.5, 1.0].map(|fraction| {
            let offset = fraction * layer.thickness;
            let (x, u) = (problem.position(index, offset), problem.initial_value(index, offset));
            let nudge = (1e-6 * u.abs()).max(1e-12);
            (layer.source.eval(x, 0.0, u + nudge) - layer.source.eval(x, 0.0, u)) / nudge
        })
    });
    max_abs(slopes.filter(|slope| slope.is_finite()))
}
