//! What all the passes of one search share.

use crate::accuracy::features::Features;
use crate::accuracy::request::Request;
use crate::accuracy::timeline::Timeline;
use crate::crowds::Crowds;
use crate::exact::Exact;
use crate::problem::{Place, Problem};
use crate::solver::SolveError;

pub(super) struct Job<'a> {
    pub problem: &'a Problem,
    pub request: &'a Request,
    pub probes: &'a [Place],
    /// The one to aim at, which may differ from the request's.
    pub tolerance: f64,
    pub exact: Option<Exact<'a>>,
    pub crowds: Crowds,
    pub features: Features,
    pub timeline: Timeline,
    /// The indices of the finite requested times, earliest first.
    pub order: Vec<usize>,
    pub end: f64,
    /// The soonest after a jump in the data that the solution is asked for; infinite if it never is.
    pub youngest_age: f64,
    /// Whether `u` may have a kink that moves, as it has where a latent heat is released.
    pub may_have_kinks: bool,
    /// Whether a pass keeps every step.
    pub keeps_steps: bool,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        request: &'a Request,
        probes: &'a [Place],
        tolerance: f64,
    ) -> Result<Self, SolveError> {
        let times = &request.times;
        let end = request.end_time();
        let crowds = Crowds::among(problem, times);
        // A watch needs steps to follow, and gauges a third mesh.
        let exact = match request.watch {
            None if request.steady_gauges.is_empty() => {
                Exact::confirmed_at(problem, &crowds.computed_times(times))?
            }
            _ => None,
        };
        let mut features = Features::of(problem, end)?;
        if exact.is_none() {
            features.add_shapes(problem);
        }
        let timeline = Timeline::of_switches(problem, times)?.with_stops(&features.times);
        let youngest_age = timeline.ages_of_outputs().fold(f64::INFINITY, f64::min);
        let mut order: Vec<usize> = (0..times.len()).filter(|&index| times[index].is_finite()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        Ok(Self {
            problem,
            request,
            probes,
            tolerance,
            exact,
            crowds,
            features,
            timeline,
            order,
            end,
            youngest_age,
            may_have_kinks: problem.has_properties_in_u(),
            keeps_steps: false,
        })
    }

    /// The nested meshes of a pass: two to extrapolate from, and a third where the error must be estimated.
    pub(super) fn levels(&self) -> usize {
        if self.exact.is_some() { 2 } else { 3 }
    }
}
