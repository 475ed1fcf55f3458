//! Makes passes, each with better settings than the last, until the tolerance is met.

use super::budget::Budget;
use super::control;
use super::job::Job;
use super::march::StepControl;
use super::pass::{self, Extent, Settings};
use super::record::Pass;
use super::size::likely_range;
use super::spacing::{first_mesh, refined_mesh};
use crate::accuracy::answer::{Answer, Found};
use crate::accuracy::misfit::{TimeAndSpace, misfit};
use crate::accuracy::request::Request;
use crate::formula::Interval;
use crate::problem::{Place, Problem};
use crate::solver::SolveError;

/// Empirical: most problems take one to four passes, and a front hidden by ten decades takes a dozen.
const MAX_PASSES: usize = 30;
const MAX_REHEARSALS: usize = 8;
const MAX_SHAPE_PASSES: usize = 16;
/// Empirical: the passes with a mesh of the right shape after which it may still coarsen, and by how much.
const FREE_PASSES: usize = 3;
const GREATEST_COARSENING: f64 = 8.0;
/// Empirical: and by how much after any rehearsal.
const REHEARSAL_COARSENING: f64 = 1.7;
/// Empirical: the search gives up after this many refinements in a row that fail to halve the least misfit.
const MAX_FUTILE_PASSES: usize = 4;
/// Empirical: the refinements that the fluxes and the content alone may ask for, and the most work for one.
const BALANCE_PASSES: usize = 3;
const BALANCE_WORK: f64 = 3e7;
const BALANCE_NODES: usize = 50_000;
/// Empirical: the misfit of the values below which a solution is nearly right.
const NEARLY_RIGHT: f64 = 30.0;
/// Empirical: more output times than this show about the whole range of a wave.
const FEW_TIMES: usize = 10;
/// Empirical: steps held to a range this many times the true one may have passed over the solution.
const OVERESTIMATE: f64 = 10.0;

/// Empirical: how often a breakdown is looked at again, with how many times finer a mesh and a step tolerance.
const MAX_RETRIES: usize = 5;
const RETRY_SPACE_FACTOR: f64 = 2.0;
const RETRY_TIGHTENING: f64 = 10.0;
/// Empirical: a breakdown that then moves by less than this share of its time is the solution's own.
const BREAKDOWN_DRIFT: f64 = 0.005;

/// The solution at `probes` and the request's times, to `tolerance`; or the best that could be had.
pub(in crate::accuracy) fn search(
    problem: &Problem,
    request: &Request,
    probes: &[Place],
    tolerance: f64,
) -> Result<Found, SolveError> {
    Search::new(&Job::new(problem, request, probes, tolerance)?)?.run()
}

/// As [`search`], and the answer keeps its script. Adds the node-steps to `work`, whether or not it succeeds.
pub(in crate::accuracy) fn scripted(
    problem: &Problem,
    request: &Request,
    probes: &[Place],
    work: &mut f64,
) -> Result<Found, SolveError> {
    let job = Job { keeps_steps: true, ..Job::new(problem, request, probes, request.tolerance)? };
    let mut search = Search::new(&job)?;
    let found = search.run();
    *work += search.budget.spent;
    found
}

/// How a solution goes.
pub(in crate::accuracy) struct Course {
    /// The ends of steps that follow it.
    pub step_times: Vec<f64>,
    /// The range of its values at all times.
    pub values: Interval,
}

pub(in crate::accuracy) fn course(
    problem: &Problem,
    request: &Request,
    tolerance: f64,
) -> Result<Course, SolveError> {
    let job = Job { keeps_steps: true, ..Job::new(problem, request, &[], tolerance)? };
    let mut search = Search::new(&job)?;
    search.run()?;
    Ok(search.course)
}

struct Search<'a> {
    job: &'a Job<'a>,
    settings: Settings,
    budget: Budget,
    /// How many times finer than usual the mesh is throughout.
    fineness: f64,
    /// The last refinement of the whole mesh, and the misfit that led to it.
    last_refinement: Option<(f64, f64)>,
    least_misfit: f64,
    has_rehearsed: bool,
    shape_passes: usize,
    telling_passes: usize,
    futile_passes: usize,
    balance_passes: usize,
    breakdown_times: Vec<f64>,
    course: Course,
}

/// A rehearsal would narrow the intervals at a kink, in a place where nobody looks.
fn first_extent(job: &Job) -> Extent {
    if job.may_have_kinks { Extent::Whole } else { Extent::Open }
}

/// What a pass has shown.
struct Review {
    misfit: TimeAndSpace<f64>,
    /// Their sum, or the misfit of the answer if that is more.
    total: f64,
    /// The defect of the cubics to aim at, as a fraction of the range.
    defect_target: f64,
    /// The largest sag over the one aimed at.
    excess_sag: f64,
    is_overestimated: bool,
    /// Whether the errors say how fine the mesh and the steps must be. On a mesh of the wrong shape they do not.
    is_telling: bool,
}

/// What to do after a pass.
enum Next {
    Stop,
    Try(Settings),
}

impl<'a> Search<'a> {
    fn new(job: &'a Job) -> Result<Self, SolveError> {
        let fineness = control::fineness(job.tolerance);
        let mesh = first_mesh(job, fineness)?;
        let least_range = if job.exact.is_some() && !job.problem.is_far_from_normal() {
            0.0
        } else {
            let nodes: Vec<Place> = mesh.places(job.problem).collect();
            likely_range(job, Interval::around(job.problem.initial_values(&nodes)))
        };
        let tolerance = control::first_step_tolerance(job.tolerance);
        let steps = StepControl { tolerance, least_range, final_range: None };
        let extent = if job.exact.is_none() { first_extent(job) } else { Extent::Whole };
        Ok(Self {
            job,
            settings: Settings { mesh, steps, extent },
            budget: Budget::new(job.request.options, job.problem.has_nonlinear_transport()),
            fineness,
            last_refinement: None,
            least_misfit: f64::INFINITY,
            has_rehearsed: false,
            shape_passes: 0,
            telling_passes: 0,
            futile_passes: 0,
            balance_passes: 0,
            breakdown_times: Vec::new(),
            course: Course { step_times: Vec::new(), values: Interval::around([]) },
        })
    }

    fn run(&mut self) -> Result<Found, SolveError> {
        let mut best: Option<Answer> = None;
        let mut obstacle = None;
        for number in 1..=MAX_PASSES {
            if number > MAX_REHEARSALS {
                self.settings.extent = Extent::Whole;
            }
            match self.make_pass(number, &mut best) {
                Ok(Next::Try(settings)) => self.settings = settings,
                Ok(Next::Stop) => break,
                Err(
                    limit @ (SolveError::Invalid(_)
                    | SolveError::TooMuchWork { .. }
                    | SolveError::Hopeless { .. }),
                ) => {
                    obstacle = Some(limit);
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        match best {
            Some(answer) => Ok(Found { answer, obstacle }),
            None => Err(obstacle.unwrap_or(SolveError::OutOfRange)),
        }
    }

    /// Leaves the answer of the pass in `best`, if it gives one that can be trusted.
    fn make_pass(&mut self, number: usize, best: &mut Option<Answer>) -> Result<Next, SolveError> {
        let settings = self.settings.clone();
        let pass = match pass::run(self.job, &settings, number, &mut self.budget) {
            Ok(pass) => pass,
            Err(error) => return self.retry(error),
        };
        let step_times = pass.strides.iter().map(|stride| stride.span.end).collect();
        self.course = Course { step_times, values: pass.seen };
        let review = self.review(&pass);
        let is_whole = pass.rehearsed_to.is_none();
        let is_last = is_whole && review.is_telling && (review.total <= 1.0 || self.is_futile(review.total));
        let next = if is_last { Ok(Next::Stop) } else { self.next_settings(&pass, &review).map(Next::Try) };
        if is_whole && !review.is_overestimated {
            *best = Some(pass.answer);
        }
        next
    }

    fn review(&mut self, pass: &Pass) -> Review {
        let tolerance = self.job.tolerance;
        let range = pass.answer.range();
        let sag = pass.monitor.largest_sag(range);
        // Rounding can leave no room for a mesh that follows a front, so the shape is not insisted on for ever.
        let sags_too_far = sag > control::WRONG_SHAPE * control::sag_target(control::fineness(tolerance));
        // Until the intervals at a kink are narrow, it passes for an error of the whole mesh and of the steps.
        let has_raw_kink = self.job.may_have_kinks
            && pass.monitor.largest_rough_defect(range) > control::RAW_KINK * tolerance;
        let has_wrong_shape = (sags_too_far || has_raw_kink) && self.shape_passes < MAX_SHAPE_PASSES;
        self.shape_passes += usize::from(has_wrong_shape);
        let is_overestimated = self.settings.steps.least_range > OVERESTIMATE * range.max(pass.seen.width())
            && pass.errors.time.value > 0.0;

        let mut misfit = self.misfit_of(pass, has_wrong_shape);
        let margin = self.margin_for(pass);
        misfit.space *= margin;
        // Steps are dearer to add than nodes, and their estimate has more to spare.
        misfit.time *= margin.sqrt();
        Review {
            misfit,
            total: (misfit.time + misfit.space).max(pass.answer.error / tolerance),
            defect_target: control::DEFECT_SHARE * tolerance / margin,
            excess_sag: sag / control::sag_target(self.fineness),
            is_overestimated,
            is_telling: !has_wrong_shape && !is_overestimated,
        }
    }

    /// How many times smaller than in this pass the range at the output times may well be.
    fn margin_for(&self, pass: &Pass) -> f64 {
        let has_few_times = self.job.request.times.len() <= FEW_TIMES;
        if pass.rehearsed_to.is_some() && has_few_times { control::REHEARSAL_MARGIN } else { 1.0 }
    }

    fn next_settings(&mut self, pass: &Pass, review: &Review) -> Result<Settings, SolveError> {
        let range = pass.answer.range();
        let mut next = self.settings.clone();
        next.steps.least_range = next.steps.least_range.min(range.max(pass.seen.width()));
        next.extent = self.next_extent(pass, review);
        if pass.rehearsed_to.is_none() {
            next.steps.final_range = Some(range);
            if review.is_telling {
                // The misfit will say how much to tighten. A smaller scale must not do so a second time.
                next.steps.tolerance *=
                    self.settings.steps.scale(pass.seen) / next.steps.scale(pass.seen).max(f64::MIN_POSITIVE);
            }
        }

        let factor = if review.is_telling { self.space_factor(review.misfit) } else { 1.0 };
        // Where the mesh sags most, it has part of that refinement coming anyway.
        self.fineness *= (factor / review.excess_sag.max(1.0).sqrt()).max(factor.sqrt());
        self.fineness =
            self.fineness.max(control::fineness(self.job.tolerance / self.margin_for(pass).powi(2)));
        let mut factors = pass.monitor.factors(
            range,
            control::sag_target(self.fineness),
            review.defect_target,
            self.job.may_have_kinks,
        );
        // A mesh that was built on a poor solution may give back what it does not need.
        // Any other only gains, so that the search must end.
        self.telling_passes += usize::from(review.is_telling);
        let least_factor = if self.telling_passes <= FREE_PASSES && review.total > NEARLY_RIGHT {
            GREATEST_COARSENING.recip()
        } else if pass.rehearsed_to.is_some() {
            factor / REHEARSAL_COARSENING
        } else {
            factor
        };
        for own in &mut factors {
            *own = own.max(least_factor);
        }
        next.mesh = refined_mesh(self.job, &self.settings.mesh, &factors, self.fineness)?;
        if review.is_telling {
            let misfit = control::misfit_to_mend_in_time(review.misfit, factor);
            let wanted = control::step_tolerance(next.steps.tolerance, misfit);
            // Once steps pass over whole cells of a front, their error leaps.
            let loosest = if self.job.may_have_kinks { next.steps.tolerance } else { f64::INFINITY };
            next.steps.tolerance = wanted.min(loosest);
        }

        let more_nodes = next.mesh.node_count() as f64 / self.settings.mesh.node_count() as f64;
        let more_steps = (self.settings.steps.tolerance / next.steps.tolerance).sqrt().sqrt();
        self.budget.check_room(self.budget.spent_on_pass() * more_nodes * more_steps)?;
        Ok(next)
    }

    fn next_extent(&mut self, pass: &Pass, review: &Review) -> Extent {
        self.has_rehearsed |= pass.rehearsed_to.is_some();
        let longer = control::LONG_REHEARSAL * self.job.end;
        match pass.rehearsed_to {
            Some(time) if !review.is_telling || review.total > control::REHEARSAL_GOAL => {
                Extent::Rehearsal(time)
            }
            // Slow waves reach deeper than quick ones, where the mesh is still untried.
            Some(time) if longer > control::LEAST_LENGTHENING * time => Extent::Rehearsal(longer),
            // A mesh too coarse to feel the quickest waves takes few steps, so the run may yet prove long.
            None if !review.is_telling && !self.has_rehearsed => first_extent(self.job),
            _ => Extent::Whole,
        }
    }

    /// That of the values; or, for a few cheap passes, that of the fluxes and the content if it is worse.
    fn misfit_of(&mut self, pass: &Pass, has_wrong_shape: bool) -> TimeAndSpace<f64> {
        let tolerance = self.job.tolerance;
        let minds_balance = self.balance_passes < BALANCE_PASSES
            && pass.rehearsed_to.is_none()
            && self.budget.spent_on_pass() < BALANCE_WORK
            && self.settings.mesh.node_count() < BALANCE_NODES;
        if minds_balance && pass.answer.error <= tolerance && !has_wrong_shape {
            self.balance_passes += 1;
        }
        // Until the values are nearly right, they alone say what is needed.
        let minds_balance = minds_balance && pass.answer.error <= NEARLY_RIGHT * tolerance;
        TimeAndSpace {
            time: misfit(pass.errors.time, tolerance, minds_balance),
            space: misfit(pass.errors.space, tolerance, minds_balance),
        }
    }

    fn is_futile(&mut self, misfit: f64) -> bool {
        self.futile_passes = if misfit < self.least_misfit / 2.0 { 0 } else { self.futile_passes + 1 };
        self.least_misfit = self.least_misfit.min(misfit);
        self.futile_passes >= MAX_FUTILE_PASSES
    }

    fn space_factor(&mut self, misfit: TimeAndSpace<f64>) -> f64 {
        let order = match self.last_refinement {
            Some((factor, before)) => control::observed_order(factor, before, misfit.space),
            None => control::SMOOTH_ORDER,
        };
        let factor = control::space_factor(misfit, order);
        // An error as large as the range cannot grow, and so shows no order.
        let is_telling = factor > 1.0 && misfit.space * self.job.tolerance < 0.01;
        self.last_refinement = if is_telling { Some((factor, misfit.space)) } else { None };
        factor
    }

    /// A breakdown may be the mesh's or the steps'. It is the solution's own if its time stays put as both are refined.
    fn retry(&mut self, error: SolveError) -> Result<Next, SolveError> {
        let Some(time) = error.breakdown_time() else { return Err(error) };
        let stays_put =
            self.breakdown_times.last().is_some_and(|last| (time - last).abs() <= BREAKDOWN_DRIFT * time);
        if stays_put || self.job.problem.is_linear() || self.breakdown_times.len() == MAX_RETRIES {
            return Err(error);
        }
        self.breakdown_times.push(time);
        let mut next = self.settings.clone();
        self.fineness *= RETRY_SPACE_FACTOR;
        let factors = vec![RETRY_SPACE_FACTOR; next.mesh.node_count()];
        next.mesh = refined_mesh(self.job, &next.mesh, &factors, self.fineness)?;
        next.steps.tolerance /= RETRY_TIGHTENING;
        Ok(Next::Try(next))
    }
}
