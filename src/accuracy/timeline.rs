//! The times at which the data of a problem change their course.
//!
//! Steps land on every one of them, so no pulse is missed.

use crate::formula::{Formula, Interval, Piece, Point, Polyline, Variable};
use crate::limits::MAX_CORNERS;
use crate::problem::{Problem, ProblemError, ProblemErrorKind, Signal};
use crate::solver::SolveError;

/// Empirical: how closely the pieces of a formula in `t` follow it; each piece gets several steps.
const PIECE_TOLERANCE: f64 = 1e-9;
/// Empirical: the places in its layer, as fractions of it, at which a source is followed through time.
const WATCHED_FRACTIONS: [f64; 3] = [0.2, 0.5, 0.8];
/// Empirical: two times this close, as a fraction of them, are one but for rounding.
pub(super) const TIME_ROUNDING: f64 = 1e-13;
/// Derived: the rounding of a repeated row's time, as a fraction of its terms.
const ROW_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Empirical: the share of the time that is looked at first, where few landmarks are wanted.
const BEGINNING: f64 = 1.0 / 32.0;
/// Empirical: a switch near time 0 is located to this share of the first output time.
const LEAST_SLIVER: f64 = 1e-16;
/// Empirical: across a switch, a formula that changes this many times more than just beside it has jumped.
const JUMP_RATIO: f64 = 100.0;

/// How the data behave at a landmark, from the mildest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Onset {
    Smooth,
    Corner,
    Jump,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Landmark {
    pub time: f64,
    pub onset: Onset,
}

/// The landmarks up to the last output time.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// Sorted; the first is time 0 and the last is the end.
    pub(super) landmarks: Vec<Landmark>,
    /// The positive output times, sorted.
    outputs: Vec<f64>,
    end: f64,
}

impl Timeline {
    /// For planned steps: the ends of pieces on which every formula is as smooth as a low polynomial.
    pub(super) fn new(problem: &Problem, times: &[f64]) -> Result<Self, SolveError> {
        let mut timeline = Self::of_series(problem, times)?;
        let span = timeline.span();
        for formula in end_formulas(problem) {
            add_formula(&mut timeline.landmarks, formula, span)?;
        }
        for law in problem.end_laws() {
            add_pieces(&mut timeline.landmarks, &law.pieces_of_parts(Variable::T, span, PIECE_TOLERANCE));
        }
        for (index, layer) in problem.layers.iter().enumerate() {
            if layer.source.uses(Variable::T) {
                add_source(&mut timeline.landmarks, problem, index, span)?;
            }
        }
        Ok(timeline.sorted())
    }

    /// As [`Self::new`], if that has no more landmarks than `most`.
    pub(crate) fn with_at_most(most: usize, problem: &Problem, times: &[f64]) -> Option<Self> {
        // A wave that goes on for years shows on its first days, and costs far less to cut up there.
        let end = times.iter().copied().filter(|time| time.is_finite()).fold(0.0, f64::max);
        let beginning = Self::new(problem, &[BEGINNING * end]).ok()?;
        if beginning.landmarks.len() > 2 * most {
            return None;
        }
        Self::new(problem, times).ok().filter(|timeline| timeline.landmarks.len() <= most)
    }

    /// For steps that control their own error: only the jumps and corners.
    pub(super) fn of_switches(problem: &Problem, times: &[f64]) -> Result<Self, SolveError> {
        let mut timeline = Self::of_series(problem, times)?;
        let span = timeline.span();
        let least_width = LEAST_SLIVER * timeline.next_output(0.0);
        let sources = problem.layers.iter().map(|layer| &layer.source).chain(problem.end_laws());
        for formula in end_formulas(problem).chain(sources).filter(|formula| formula.uses(Variable::T)) {
            let is_decided = add_switches(&mut timeline.landmarks, formula, span, least_width);
            check_corners(timeline.landmarks.len() as f64)?;
            if !is_decided {
                return Self::new(problem, times);
            }
        }
        Ok(timeline.sorted())
    }

    /// The start and the series' corners, in no order.
    fn of_series(problem: &Problem, times: &[f64]) -> Result<Self, SolveError> {
        let mut outputs: Vec<f64> =
            times.iter().copied().filter(|&time| time > 0.0 && time.is_finite()).collect();
        outputs.sort_by(f64::total_cmp);
        // Without a positive time, a vanishing span keeps the steps well defined.
        let end = outputs.last().copied().unwrap_or(f64::MIN_POSITIVE.sqrt());
        // The initial data need not suit the ends, so time 0 counts as a jump.
        let mut landmarks = vec![Landmark { time: 0.0, onset: Onset::Jump }];
        for series in problem.series() {
            add_series(&mut landmarks, series, end)?;
        }
        Ok(Self { landmarks, outputs, end })
    }

    /// The same with more times to land on, at which the data are smooth.
    pub(super) fn with_stops(mut self, times: &[f64]) -> Self {
        if times.is_empty() {
            return self;
        }
        self.landmarks.extend(times.iter().map(|&time| Landmark { time, onset: Onset::Smooth }));
        self.sorted()
    }

    fn sorted(mut self) -> Self {
        let end = self.end;
        self.landmarks.retain(|landmark| landmark.time >= 0.0 && landmark.time <= end);
        self.landmarks.push(Landmark { time: end, onset: Onset::Smooth });
        // Of landmarks at one time, the sharpest is kept.
        self.landmarks.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(b.onset.cmp(&a.onset)));
        self.landmarks.dedup_by_key(|landmark| landmark.time);
        self
    }

    fn span(&self) -> Interval {
        Interval::new(0.0, self.end)
    }

    /// How long after the last jump each output time lies, but for those that lie on one.
    pub(super) fn ages_of_outputs(&self) -> impl Iterator<Item = f64> {
        let mut jumps = self.landmarks.iter().filter(|landmark| landmark.onset == Onset::Jump).peekable();
        let mut last_jump = 0.0;
        self.outputs.iter().filter(|&&time| !self.jumps_at(time)).map(move |&time| {
            while let Some(jump) = jumps.next_if(|jump| jump.time < time) {
                last_jump = jump.time;
            }
            time - last_jump
        })
    }

    pub(crate) fn times(&self) -> impl ExactSizeIterator<Item = f64> {
        self.landmarks.iter().map(|landmark| landmark.time)
    }

    /// Time 0, the times at which the data jump or bend, and the end.
    pub(super) fn corners(&self) -> Vec<f64> {
        let is_corner = |landmark: &&Landmark| landmark.onset != Onset::Smooth || landmark.time == self.end;
        self.landmarks.iter().filter(is_corner).map(|landmark| landmark.time).collect()
    }

    /// Whether the data jump at `time`, so that no mesh can resolve the profile then.
    pub(super) fn jumps_at(&self, time: f64) -> bool {
        let first = self.landmarks.partition_point(|landmark| landmark.time < time * (1.0 - TIME_ROUNDING));
        let last = self.landmarks.partition_point(|landmark| landmark.time <= time * (1.0 + TIME_ROUNDING));
        self.landmarks[first..last].iter().any(|landmark| landmark.onset == Onset::Jump)
    }

    /// The first output time after `time`, or the end.
    pub(super) fn next_output(&self, time: f64) -> f64 {
        match self.outputs.get(self.outputs.partition_point(|&output| output <= time)) {
            Some(&output) => output,
            None => self.end,
        }
    }
}

fn end_formulas(problem: &Problem) -> impl Iterator<Item = &Formula> {
    problem.ends.iter().filter_map(|boundary| match &boundary.signal {
        Signal::Formula(formula) => Some(formula),
        Signal::Series(_) => None,
    })
}

/// Adds a sliver of time around each of a formula's switches in `t` alone. Returns whether all could be located.
fn add_switches(landmarks: &mut Vec<Landmark>, formula: &Formula, span: Interval, least_width: f64) -> bool {
    let is_in_t_alone = !formula.uses(Variable::X) && !formula.uses(Variable::U);
    let change = |from: f64, to: f64| (formula.at_time(to) - formula.at_time(from)).abs();
    for switch in
        formula.switches().iter().filter(|switch| !switch.uses(Variable::X) && !switch.uses(Variable::U))
    {
        let search =
            switch.locate(Variable::T, Point::ORIGIN, span, least_width, |Interval { low, high }| {
                let beside = change(high, high + (high - low)) + f64::EPSILON * formula.at_time(high).abs();
                let is_continuous = is_in_t_alone && change(low, high) <= JUMP_RATIO * beside;
                if switch.may_jump && !is_continuous {
                    landmarks.push(Landmark { time: low, onset: Onset::Corner });
                    landmarks.push(Landmark { time: high, onset: Onset::Jump });
                } else {
                    landmarks.push(Landmark { time: high, onset: Onset::Corner });
                }
                landmarks.len() <= MAX_CORNERS
            });
        if search.is_err() {
            return false;
        }
    }
    true
}

fn add_formula(landmarks: &mut Vec<Landmark>, formula: &Formula, span: Interval) -> Result<(), ProblemError> {
    if formula.constant().is_none() {
        let pieces = formula.pieces(Variable::T, Point::ORIGIN, span, PIECE_TOLERANCE).map_err(|fault| {
            ProblemError::new(ProblemErrorKind::Formula, format!("\"{formula}\" {fault}"))
        })?;
        add_pieces(landmarks, &pieces);
    }
    Ok(())
}

/// Follows the parts of a layer's source in `t` alone, and the whole of it at a few places.
fn add_source(
    landmarks: &mut Vec<Landmark>,
    problem: &Problem,
    index: usize,
    span: Interval,
) -> Result<(), ProblemError> {
    let layer = &problem.layers[index];
    add_pieces(landmarks, &layer.source.pieces_of_parts(Variable::T, span, PIECE_TOLERANCE));
    for fraction in WATCHED_FRACTIONS {
        let offset = fraction * layer.thickness;
        let base =
            Point { x: problem.position(index, offset), t: 0.0, u: problem.initial_value(index, offset) };
        // A source that cannot be followed here is reported by the run, if it really fails.
        if let Ok(pieces) = layer.source.pieces(Variable::T, base, span, PIECE_TOLERANCE) {
            add_pieces(landmarks, &pieces);
        }
    }
    check_corners(landmarks.len() as f64)
}

fn add_pieces(landmarks: &mut Vec<Landmark>, pieces: &[Piece]) {
    for piece in pieces {
        let onset = if piece.jumps {
            Onset::Jump
        } else if piece.abrupt {
            Onset::Corner
        } else {
            Onset::Smooth
        };
        landmarks.push(Landmark { time: piece.to, onset });
    }
}

fn add_series(landmarks: &mut Vec<Landmark>, series: &Polyline, end: f64) -> Result<(), ProblemError> {
    let rows = &series.rows;
    let first = series.first();
    let last = series.last();
    let period = last - first;
    let first_round = if series.repeat { (-first / period).floor() } else { 0.0 };
    let last_round = if series.repeat { ((end - first) / period).floor() } else { 0.0 };
    let rounds = last_round - first_round + 1.0;
    check_corners(rounds * rows.len() as f64)?;

    // A repeating series goes on from its last time with its first value.
    let (_, first_value) = rows[0];
    let restart = if series.repeat { Some((last, first_value)) } else { None };
    for round in 0..rounds as usize {
        let shift = (first_round + round as f64) * period;
        for (index, &(row_time, value)) in rows.iter().enumerate() {
            let time = row_time + shift;
            let next = rows.get(index + 1).copied().or(restart);
            let jumps =
                next.is_some_and(|(next_time, next_value)| next_time == row_time && next_value != value);
            // The first row of a round is the last of the round before.
            let is_repeated = series.repeat && index == 0;
            if jumps {
                // A jump gets a sliver of time to itself, so that rounding cannot move it into a step.
                let sliver = ROW_ROUNDING * (time.abs() + first.abs());
                landmarks.push(Landmark { time: time - sliver, onset: Onset::Corner });
                landmarks.push(Landmark { time: time + sliver, onset: Onset::Jump });
            } else if !is_repeated {
                landmarks.push(Landmark { time, onset: Onset::Corner });
            }
        }
    }
    Ok(())
}

fn check_corners(count: f64) -> Result<(), ProblemError> {
    if count <= MAX_CORNERS as f64 {
        return Ok(());
    }
    let message =
        format!("the data have more than the limit of {MAX_CORNERS} corners in time; ask for earlier times");
    Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{End, Layer, Series};

    fn timeline(left: impl Into<Signal>, source: &str, times: &[f64]) -> Result<Timeline, SolveError> {
        let layer = Layer::new(1.0, 1.0).source(source.parse::<Formula>().unwrap());
        let problem =
            Problem::builder().layer(layer).left(End::value(left)).right(End::flux(0.0)).build().unwrap();
        Timeline::new(&problem, times)
    }

    fn times_of(timeline: &Timeline, onset: Onset) -> Vec<f64> {
        let chosen = timeline.landmarks.iter().filter(|landmark| landmark.onset == onset);
        chosen.map(|landmark| (landmark.time * 1e9).round() / 1e9).collect()
    }

    #[test]
    fn constant_data_have_only_a_start_and_an_end() {
        let timeline = timeline(1.0, "x", &[3.0, 0.0, 1.0]).unwrap();
        assert_eq!(timeline.times().collect::<Vec<_>>(), [0.0, 3.0]);
        assert_eq!([0.0, 1.0, 3.0].map(|time| timeline.next_output(time)), [1.0, 3.0, 3.0]);
    }

    #[test]
    fn a_repeating_series_has_its_corners_and_its_jump_in_every_round() {
        let saw = Series::new(vec![(0.0, 0.0), (1.0, 3.0), (2.0, 1.0)], true).unwrap();
        let timeline = timeline(saw, "0", &[4.5]).unwrap();
        assert_eq!(times_of(&timeline, Onset::Jump), [0.0, 2.0, 4.0]);
        assert_eq!(times_of(&timeline, Onset::Corner), [1.0, 2.0, 3.0, 4.0]);
        assert!(timeline.jumps_at(2.0) && !timeline.jumps_at(1.0) && !timeline.jumps_at(2.000001));
    }

    #[test]
    fn a_formula_tells_its_jumps_from_its_corners() {
        let formula: Formula = "min(t, 0.3) + (t > 0.7)".parse().unwrap();
        let timeline = timeline(formula, "0", &[1.0]).unwrap();
        assert_eq!(times_of(&timeline, Onset::Jump), [0.0, 0.7]);
        assert!(times_of(&timeline, Onset::Corner).contains(&0.3));
    }

    #[test]
    fn a_brief_pulse_in_a_source_has_landmarks_within_it() {
        let timeline = timeline(0.0, "x * exp(-((t - 37) / 0.01)^2)", &[100.0]).unwrap();
        assert!(timeline.times().filter(|time| (time - 37.0).abs() < 0.03).count() >= 3);
    }

    #[test]
    fn too_many_corners_are_refused() {
        let saw = Series::new(vec![(0.0, 0.0), (1e-9, 1.0)], true).unwrap();
        let Err(SolveError::Invalid(error)) = timeline(saw, "0", &[1.0]) else { panic!("accepted") };
        assert_eq!(error.kind(), ProblemErrorKind::BeyondLimit);
    }
}
