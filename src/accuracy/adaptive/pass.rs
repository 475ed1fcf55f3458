//! One pass: the problem on nested meshes, through time, with its errors.

use super::budget::Budget;
use super::evolution::evolve;
use super::extrapolation::Ladder;
use super::follower::Follower;
use super::job::Job;
use super::march::{March, StepControl};
use super::record::{Pass, Record};
use super::script::Script;
use crate::formula::Interval;
use crate::problem::Place;
use crate::solver::{Care, Convoy, Mesh, Operator, Profiles, Scheme, SolveError};

/// Empirical: the solution's shape is looked at after every so many steps, and ever more rarely in a long run.
const LOOK_STRIDE: u64 = 3;
const GREATEST_LOOK_STRIDE: u64 = 31;
const STEPS_PER_STRIDE: u64 = 200;
/// Empirical: a rehearsal ends after this many steps, if that share of the time is not yet covered.
const REHEARSAL_STEPS: u64 = 400;
const REHEARSAL_SHARE: f64 = 1.0 / 8.0;
/// Empirical: its errors are measured over this many more steps, which cover a period or two of any wave.
const MEASURED_STEPS: u64 = 32;
/// Empirical: at time 0, the ends' rates of change are taken within this share of the time to the first landmark.
const INITIAL_MOMENT: f64 = 1e-5;

/// What the search varies.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    /// The finest mesh.
    pub mesh: Mesh,
    pub steps: StepControl,
    pub extent: Extent,
}

/// How far a pass goes. A long run is first rehearsed on its beginning, so that poor settings are found out cheaply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Extent {
    /// To the end, unless it proves long.
    Open,
    /// To a little past this time.
    Rehearsal(f64),
    Whole,
}

/// `number` counts the passes from 1.
pub(super) fn run<'a>(
    job: &Job,
    settings: &'a Settings,
    number: usize,
    budget: &mut Budget,
) -> Result<Pass<'a>, SolveError> {
    let problem = job.problem;
    let ladder = Ladder::new(job, &settings.mesh);
    let slack = job.tolerance * settings.steps.least_range;
    let care = Care::new(problem, slack, &job.features.is_source_narrow, job.end);
    let operators: Vec<Operator> = ladder
        .meshes
        .iter()
        .map(|mesh| Operator::with_care(problem, mesh, &care))
        .collect::<Result<_, _>>()?;
    let nodes: Vec<Place> = settings.mesh.places(problem).collect();
    let record = || Record::new(job, &settings.mesh, &ladder, &nodes);

    budget.begin_pass();
    if let Some(exact) = &job.exact {
        let mut record = record();
        match evolve(job, exact, &operators, &mut record) {
            Ok(tally) => {
                record.settle(&operators)?;
                return Ok(record.finish(Scheme::Exponential, tally, Interval::around([])));
            }
            Err(SolveError::NoExactSolution(_)) => {}
            Err(error) => return Err(error),
        }
    }
    let mut record = record();
    let mut march = March::new(job, Convoy::new(&operators)?, settings.steps);
    let watch = job.request.watch.as_deref().filter(|_| !matches!(settings.extent, Extent::Rehearsal(_)));
    let mut follower = watch.map(|watch| Follower::new(job, watch, &ladder, &march)).transpose()?;
    step_through(job, settings, number, &mut march, &mut record, follower.as_mut(), budget)?;
    if record.rehearsed_to.is_none() {
        record.settle(&operators)?;
    }
    let mut pass = record.finish(Scheme::Esdirk, march.tally, march.seen);
    pass.answer.track = follower.map(Follower::finish);
    pass.answer.script =
        job.keeps_steps.then(|| Script::new(job, &settings.mesh, pass.strides.clone(), slack));
    Ok(pass)
}

fn step_through(
    job: &Job,
    settings: &Settings,
    number: usize,
    march: &mut March,
    record: &mut Record,
    mut follower: Option<&mut Follower>,
    budget: &mut Budget,
) -> Result<(), SolveError> {
    let request = job.request;
    let mut outputs = job.order.iter().copied().peekable();
    let mut history = request.history.iter().copied().peekable();
    while let Some(index) = outputs.next_if(|&index| request.times[index] == 0.0) {
        let levels = march.convoy.initial_profiles(INITIAL_MOMENT * job.timeline.landmarks[1].time)?;
        record.output(index, &Profiles { levels, shadow: None })?;
    }
    let is_always_watched = request.watch.as_ref().is_some_and(|watch| watch.has_formulas());
    let mut next_shape = 0;
    let mut measured_steps = 0;
    while march.time < job.end {
        march.next_look = match settings.extent {
            Extent::Open => 0.0,
            Extent::Rehearsal(until) => until,
            Extent::Whole if is_always_watched => 0.0,
            Extent::Whole => history.peek().copied().unwrap_or(job.end),
        };
        march.advance(budget)?;
        if let Some(follower) = &mut follower {
            follower.follow(march)?;
        }
        let March { convoy, time, is_start_smooth, .. } = &*march;
        while let Some(index) = outputs.next_if(|&index| request.times[index] <= *time) {
            record.output(index, &convoy.profiles(request.times[index], *is_start_smooth)?)?;
        }
        while let Some(moment) = history.next_if(|moment| moment <= time) {
            record.glance(&convoy.first_levels(2, moment, *is_start_smooth)?);
        }
        if job.keeps_steps {
            record.strides.push(march.stride());
        }

        let steps = march.tally.count;
        if steps >= next_shape && !job.timeline.jumps_at(*time) {
            next_shape = steps + (steps / STEPS_PER_STRIDE).clamp(LOOK_STRIDE, GREATEST_LOOK_STRIDE);
            record.look(march);
            if let Some(progress) = &request.progress {
                progress.report(number, time / job.end);
            }
        }
        let is_long = steps == REHEARSAL_STEPS && *time < REHEARSAL_SHARE * job.end;
        match settings.extent {
            Extent::Open if is_long => record.rehearsed_to = Some(*time),
            Extent::Rehearsal(until) if *time >= until => record.rehearsed_to = Some(until),
            _ => {}
        }
        if record.rehearsed_to.is_some() {
            // Just after a jump, no mesh is expected to follow.
            if march.has_settled() {
                record.rehearse(&convoy.profiles(*time, *is_start_smooth)?);
            }
            measured_steps += 1;
            if measured_steps == MEASURED_STEPS {
                break;
            }
        }
    }
    Ok(())
}
