//! Several meshes that take the same steps, so that their solutions can be compared at any time.
//!
//! The finest mesh leads, and its error estimate decides each step. A shadow on the coarsest mesh takes
//! every step in two halves. Its difference from that mesh's own solution measures the error that the steps
//! have gathered over the whole run, which no local estimate can.

use std::borrow::Cow;
use std::mem::swap;
use std::ops::Range;

use super::error::SolveError;
use super::esdirk::{Esdirk, Step};
use super::meter::{Meter, Passage, Shape};
use super::operator::Operator;
use super::profile::Profile;
use super::sampling::Sampling;
use crate::problem::{Gauge, Side};

pub(crate) struct Convoy<'a> {
    /// From the finest mesh to the coarsest.
    levels: Vec<Esdirk<'a>>,
    first_half: Esdirk<'a>,
    second_half: Esdirk<'a>,
    span: Range<f64>,
    /// The values of the finest mesh's cells at the start of the step, and at the end of the last attempt.
    start: Vec<f64>,
    end: Vec<f64>,
}

/// The solutions of a convoy at one time.
pub(crate) struct Profiles {
    /// From the finest mesh to the coarsest.
    pub levels: Vec<Profile>,
    /// That on the coarsest with half the steps; `None` where there is no error in time.
    pub shadow: Option<Profile>,
}

/// What follows some gauges on a convoy, with their passages over the last step that was measured.
pub(crate) struct Meters<'a> {
    of_levels: Vec<Meter<'a>>,
    of_shadow: Meter<'a>,
    /// From the finest mesh to the coarsest.
    pub levels: Vec<Vec<Passage>>,
    /// Over the shadow's two steps.
    pub halves: [Vec<Passage>; 2],
}

impl<'a> Convoy<'a> {
    /// `operators` run from the finest mesh to the coarsest, and there is at least one.
    pub(crate) fn new(operators: &'a [Operator]) -> Result<Self, SolveError> {
        let states: Vec<Vec<f64>> = operators
            .iter()
            .map(|operator| operator.initial_state(Sampling::Averages))
            .collect::<Result<_, _>>()?;
        let on_level = |level: usize| Esdirk::new(&operators[level], &states[level]);
        let coarsest = operators.len() - 1;
        let values = operators[0].values(&states[0]).into_owned();
        Ok(Self {
            levels: (0..=coarsest).map(on_level).collect(),
            first_half: on_level(coarsest),
            second_half: on_level(coarsest),
            span: 0.0..0.0,
            start: values.clone(),
            end: values,
        })
    }

    /// The cells that one step advances.
    pub(crate) fn cell_count(&self) -> usize {
        let halves = [&self.first_half, &self.second_half];
        self.levels.iter().chain(halves).map(|level| level.operator.cells.count()).sum()
    }

    pub(crate) fn finest(&self) -> &'a Operator<'a> {
        self.levels[0].operator
    }

    /// The values of the finest mesh's cells at the start of the step.
    pub(crate) fn start(&self) -> &[f64] {
        &self.start
    }

    /// The same at the end of the last attempt.
    pub(crate) fn end(&self) -> &[f64] {
        &self.end
    }

    /// Forgets the slopes, as it must at the start and after a jump in the data.
    pub(crate) fn restart(&mut self, time: f64) -> Result<(), SolveError> {
        self.levels.iter_mut().chain([&mut self.first_half]).try_for_each(|level| level.restart(time))
    }

    /// Attempts a step on the finest mesh, and on the others if `will_do` says so of its estimated error and
    /// its end. That error is infinite if a mode gains more than `exp(greatest_growth)`.
    pub(crate) fn attempt(
        &mut self,
        span: Range<f64>,
        stage_tolerance: f64,
        greatest_growth: f64,
        will_do: impl FnOnce(f64, &[f64]) -> bool,
    ) -> Result<(), SolveError> {
        let Range { start, end } = span;
        let operator = self.finest();
        let step = Step::over(start..end, operator)?;
        self.span = span;
        let leader = &mut self.levels[0];
        leader.attempt(&step, stage_tolerance)?;
        let error = leader.error(greatest_growth);
        if error.is_nan() {
            return Err(SolveError::OutOfRange);
        }
        leader.end.write(&mut self.end);
        if let Cow::Owned(values) = operator.values(&self.end) {
            self.end = values;
        }
        if !will_do(error, &self.end) {
            return Ok(());
        }
        operator.check_properties(&self.end, end)?;

        for level in &mut self.levels[1..] {
            level.attempt(&step, stage_tolerance)?;
        }
        let middle = start.midpoint(end);
        // A step of one rounding has no halves.
        if middle == start || middle == end {
            self.first_half.attempt(&step, stage_tolerance)?;
            self.second_half.stand_in_for(&self.first_half);
            return Ok(());
        }
        self.first_half.attempt(&Step::over(start..middle, operator)?, stage_tolerance)?;
        self.second_half.follow(&self.first_half);
        self.second_half.attempt(&Step::over(middle..end, operator)?, stage_tolerance)
    }

    /// Refuses a step that ends, on any mesh, within this `share` of the range from where a property is not valid.
    pub(crate) fn check_margin(&self, share: f64) -> Result<(), SolveError> {
        self.levels.iter().try_for_each(|level| {
            let mut state = vec![0.0; level.operator.cells.count()];
            level.end.write(&mut state);
            level.operator.check_margin(&level.operator.values(&state), self.span.end, share)
        })
    }

    /// Moves on to the end of the step.
    pub(crate) fn accept(&mut self) {
        self.levels.iter_mut().for_each(Esdirk::accept);
        self.first_half.follow(&self.second_half);
        swap(&mut self.start, &mut self.end);
    }

    /// The solutions at time 0, before any step. The ends' rates of change are taken within `moment`.
    pub(crate) fn initial_profiles(&self, moment: f64) -> Result<Vec<Profile>, SolveError> {
        let read = |level: &Esdirk| {
            let mut state = vec![0.0; level.operator.cells.count()];
            level.start.write(&mut state);
            Profile::read(level.operator, &state, 0.0, moment)
        };
        self.levels.iter().map(read).collect()
    }

    /// The solutions at a time within the step, before it is accepted.
    pub(crate) fn profiles(&self, time: f64, is_start_smooth: bool) -> Result<Profiles, SolveError> {
        let is_in_first_half = time < self.span.start.midpoint(self.span.end);
        let shadow = if is_in_first_half {
            self.read(&self.first_half, time, is_start_smooth)?
        } else {
            self.read(&self.second_half, time, true)?
        };
        Ok(Profiles {
            levels: self.first_levels(self.levels.len(), time, is_start_smooth)?,
            shadow: Some(shadow),
        })
    }

    /// The same for the `count` finest meshes alone.
    pub(crate) fn first_levels(
        &self,
        count: usize,
        time: f64,
        is_start_smooth: bool,
    ) -> Result<Vec<Profile>, SolveError> {
        self.levels.iter().take(count).map(|level| self.read(level, time, is_start_smooth)).collect()
    }

    /// Meters for every mesh, and for the shadow.
    pub(crate) fn meters(&self, gauges: &[Gauge]) -> Meters<'a> {
        let coarsest = self.levels.len() - 1;
        let meter = |level: usize| Meter::new(self.levels[level].operator, gauges, level < coarsest);
        Meters {
            of_levels: (0..=coarsest).map(meter).collect(),
            of_shadow: meter(coarsest),
            levels: vec![Vec::new(); self.levels.len()],
            halves: [Vec::new(), Vec::new()],
        }
    }

    /// Reads the step, before it is accepted.
    pub(crate) fn measure(&self, meters: &mut Meters, shape: Shape) {
        for ((meter, level), passages) in
            meters.of_levels.iter_mut().zip(&self.levels).zip(&mut meters.levels)
        {
            meter.read(level, shape, passages);
        }
        let [first, second] = &mut meters.halves;
        meters.of_shadow.read(&self.first_half, shape, first);
        if self.second_half.span == self.first_half.span {
            second.clone_from(first);
        } else {
            let shape = if shape == Shape::Parabola { Shape::Cubic } else { shape };
            meters.of_shadow.read(&self.second_half, shape, second);
        }
    }

    pub(crate) fn span(&self) -> Range<f64> {
        self.span.clone()
    }

    fn read(&self, level: &Esdirk, time: f64, is_start_smooth: bool) -> Result<Profile, SolveError> {
        let operator = level.operator;
        let mut state = vec![0.0; operator.cells.count()];
        level.interpolate(time, is_start_smooth, &mut state);
        // The fluxes are read with the interpolated drives, whose errors match those of their neighbours.
        let mut profile = Profile::read(operator, &state, time, self.span.end - self.span.start)?;
        let problem = operator.problem();
        for (side, node) in [(Side::Left, 0), (Side::Right, profile.values.len() - 1)] {
            if problem.ends[side].is_fixed() {
                profile.values[node] = problem.ends[side].drive(time);
            }
        }
        Ok(profile)
    }
}
