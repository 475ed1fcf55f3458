//! Follows gauges through the steps of a pass, extrapolated and with their errors, for a recorder.

use super::blur::Blur;
use super::extrapolation::Ladder;
use super::job::Job;
use super::march::March;
use crate::exact::opening_readings;
use crate::formula::Interval;
use crate::numeric::max_abs;
use crate::problem::{Ends, Gauge};
use crate::quintic::Quintic;
use crate::solver::{Meters, Shape, SolveError};
use crate::trace::{Recorder, Stretch, Track, Watch};

/// Where in a step the order of the meshes' differences is judged.
const COMPARED: [f64; 3] = [0.0, 0.5, 1.0];
/// Where its error is taken besides its ends. That of its slopes vanishes at the middle.
const INSIDE: [f64; 3] = [0.25, 0.5, 0.75];
/// Empirical: differences that fall by 4 to within this are of second order.
const REGULAR_RATIO: f64 = 1.0;
/// Empirical: otherwise the error may be of first order, or less, and larger than the difference itself.
const IRREGULAR_DIVISOR: f64 = 0.7;
/// Empirical: an error counts as at least this share of the one before, since it can be small by chance.
const ERROR_MEMORY: f64 = 0.4;
/// Empirical: and, since chance can last, as this share of the tolerance times the gauge's change from its start.
const LEAST_ERROR: f64 = 0.02;
/// Empirical: an end that moves by this share of the range of `u` within a sliver has jumped.
const LEAST_JUMP: f64 = 1e-6;

pub(super) struct Follower<'a> {
    job: &'a Job<'a>,
    watch: &'a Watch,
    meters: Meters<'a>,
    recorder: Recorder<'a>,
    divisor: f64,
    time_gain: f64,
    /// One for each gauge.
    blurs: Vec<Blur>,
    stretches: Vec<Stretch>,
    /// Where the last step that was read ended.
    last_end: f64,
}

impl<'a> Follower<'a> {
    pub(super) fn new(
        job: &'a Job,
        watch: &'a Watch,
        ladder: &Ladder,
        march: &March<'a>,
    ) -> Result<Self, SolveError> {
        let recorder = Recorder::new(watch, opening_readings(job.problem, &watch.gauges))?;
        let coarsest = &ladder.meshes[ladder.meshes.len() - 1];
        let blur = |(&gauge, &first): (&Gauge, &f64)| Blur::new(job.problem, coarsest, gauge, first);
        Ok(Self {
            job,
            watch,
            meters: march.convoy.meters(&watch.gauges),
            divisor: ladder.greatest_divisor(),
            time_gain: ladder.time_gain(),
            blurs: watch.gauges.iter().zip(recorder.first_readings()).map(blur).collect(),
            recorder,
            stretches: vec![Stretch::default(); watch.gauges.len()],
            last_end: 0.0,
        })
    }

    /// Takes the step that the march holds.
    pub(super) fn follow(&mut self, march: &March) -> Result<(), SolveError> {
        let shape = march.shape();
        march.convoy.measure(&mut self.meters, shape);
        if shape == Shape::Sliver {
            return Ok(());
        }
        let step = march.convoy.span();
        let jumps = self.jumps_before(step.start, march.seen.width());
        for (index, &gauge) in self.watch.gauges.iter().enumerate() {
            let mut stretch = self.extrapolated(index, shape);
            let remembered = ERROR_MEMORY * self.stretches[index].errors[1];
            let first = Some(self.recorder.first_readings()[index]).filter(|first| first.is_finite());
            let change = (stretch.curve.at(0.0) - first.unwrap_or(0.0)).abs();
            let least = remembered.max(LEAST_ERROR * self.job.tolerance * change);
            stretch.errors = stretch.errors.map(|error| error.max(least));
            if let Some(flux) = infinite_flux(gauge, jumps) {
                self.blurs[index].restart(step.start, flux);
            }
            self.stretches[index] = self.blurs[index].applied(step.start, stretch);
        }
        if jumps.iter().any(Option::is_some) {
            let at_instant = |(&gauge, &stretch): (&Gauge, &Stretch)| {
                infinite_flux(gauge, jumps).map_or(stretch, |flux| Stretch::exactly(Quintic::constant(flux)))
            };
            let instant: Vec<Stretch> =
                self.watch.gauges.iter().zip(&self.stretches).map(at_instant).collect();
            self.recorder.keep(Interval::point(step.start), &instant)?;
        }
        self.last_end = step.end;
        Ok(self.recorder.add(Interval::new(step.start, step.end), &self.stretches)?)
    }

    fn extrapolated(&self, index: usize, shape: Shape) -> Stretch {
        let Meters { levels, halves, .. } = &self.meters;
        let [fine, middle, coarse] = [0, 1, 2].map(|level| &levels[level][index]);
        let fine_change = fine.shared - middle.curve;
        let coarse_change = middle.shared - coarse.curve;
        let best = fine.curve + fine_change * (1.0 / 3.0);
        let in_space = best - (middle.curve + coarse_change * (1.0 / 3.0));

        let size = |curve: Quintic| max_abs(COMPARED.map(|s| curve.at(s)));
        // The meshes share no faces, so the error of a flux between them has no clean order.
        let is_regular = !matches!(self.watch.gauges[index], Gauge::Flux(_))
            && size(coarse_change - fine_change * 4.0) <= REGULAR_RATIO * size(fine_change);
        let divisor = if is_regular { self.divisor } else { self.divisor.min(IRREGULAR_DIVISOR) };

        let [first, second] = [0, 1].map(|half| halves[half][index].curve);
        let error_at = |s: f64| {
            let shadow = if s < 0.5 { first.at(2.0 * s) } else { second.at(2.0 * s - 1.0) };
            in_space.at(s).abs() / divisor + self.time_gain * (shadow - coarse.curve.at(s)).abs()
        };
        let [at_start, at_end] = [0.0, 1.0].map(error_at);
        let at_middle = max_abs(INSIDE.map(error_at));
        let in_time = first.mean().midpoint(second.mean()) - coarse.curve.mean();
        // An error can pass through zero by chance, but hardly in two places at once. After a jump it grows from none.
        let errors = if shape == Shape::Line {
            [at_start, at_end.max(2.0 * at_middle - at_start)]
        } else {
            [at_start.max(at_middle), at_end.max(at_middle)]
        };
        Stretch {
            curve: best,
            errors: errors.map(|error| error + fine.rounding),
            drifts: [in_space.mean() / divisor, self.time_gain * in_time + fine.rounding],
        }
    }

    /// The infinite flux at each fixed end that has jumped in a sliver just before `time`.
    fn jumps_before(&self, time: f64, range: f64) -> Ends<Option<f64>> {
        Ends::from_fn(|side| {
            let end =
                Some(&self.job.problem.ends[side]).filter(|end| time > self.last_end && end.is_fixed())?;
            let change = end.drive(time) - end.drive(self.last_end);
            (change.abs() > LEAST_JUMP * range).then(|| side.inward() * change * f64::INFINITY)
        })
    }

    pub(super) fn finish(mut self) -> Track {
        for (index, blur) in self.blurs.iter().enumerate() {
            self.recorder.calm_opening(index, blur.calm);
        }
        self.recorder.finish(&self.stretches)
    }
}

fn infinite_flux(gauge: Gauge, jumps: Ends<Option<f64>>) -> Option<f64> {
    if let Gauge::EndFlux(side) = gauge { jumps[side] } else { None }
}
