//! Why a run gave no answer.

use crate::problem::{Part, ProblemError, Property};
use crate::text::{brief, significant};

/// How messages name the limit on work. A front end puts its own name for that setting in its place.
pub(crate) const MAX_WORK_SETTING: &str = "`Options::max_work`";

/// Why a run was refused, or could not be finished.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The request is not valid, or is beyond a limit on size.
    #[error(transparent)]
    Invalid(#[from] ProblemError),
    /// Forward Euler was asked to step beyond its sharp limit.
    #[error(
        "forward Euler is unstable at dt = {}: the sharp limit on this mesh is {:.4e}; \
         use a smaller `dt` or an implicit scheme, or set `allow_unstable = true`",
        brief(*dt), limit
    )]
    Unstable {
        /// The step asked for.
        dt: f64,
        /// The largest stable step.
        limit: f64,
    },
    /// Literal stepping would take longer than allowed.
    #[error(
        "{} node-steps are beyond the limit on work, {}; use a larger `dt` or a coarser mesh, \
         or lift the limit with {MAX_WORK_SETTING}",
        brief(*work), brief(*limit)
    )]
    TooMuchWork {
        /// Node-steps needed.
        work: f64,
        /// Node-steps allowed.
        limit: f64,
    },
    /// The solution grew without bound.
    #[error("the solution blows up at about t = {}; ask for earlier times", brief(*time))]
    BlowUp {
        /// When it did.
        time: f64,
    },
    /// An implicit step of a nonlinear problem has no solution nearby.
    #[error(
        "the step from t = {} does not converge: the solution blows up near that time, \
         or the source needs a smaller `dt`",
        brief(*time)
    )]
    NoConvergence {
        /// The start of the step.
        time: f64,
    },
    /// The steps lost a solution that is known to stay bounded.
    #[error(
        "the steps lose the solution at about t = {}, though it stays bounded; use a smaller `dt`, \
         or leave out `dt`, `scheme` and the mesh to have it followed",
        brief(*time)
    )]
    Diverged {
        /// When they did.
        time: f64,
    },
    /// The solution changes within the rounding of the time, with no sign that it grows without bound.
    #[error(
        "the solution changes too abruptly to follow at about t = {}: a source or an end is singular there, \
         or acts within the rounding of the time; ask for earlier times",
        brief(*time)
    )]
    TooAbrupt {
        /// When it does.
        time: f64,
    },
    /// At the pace of the steps so far, the run would pass the limit on work.
    #[error(
        "the solution needs steps of about {} all the way to t = {}, some {} node-steps, beyond the limit \
         on work, {}. Most likely an end or a source changes far faster than was meant, or a unit of time or \
         length differs from the others; if not, ask for earlier times, or lift the limit with {MAX_WORK_SETTING}",
        significant(*dt, 2), brief(*end), significant(*work, 1), brief(*limit)
    )]
    Hopeless {
        /// The recent steps.
        dt: f64,
        /// The last time asked for.
        end: f64,
        /// Node-steps foreseen.
        work: f64,
        /// Node-steps allowed.
        limit: f64,
    },
    /// A source formula is not a finite number.
    #[error(
        "`source` is not a finite number at x = {}, t = {}, u = {}; guard it with if, min or max",
        brief(*x), brief(*time), brief(*u)
    )]
    SourceUndefined {
        /// Where.
        x: f64,
        /// When.
        time: f64,
        /// The solution there.
        u: f64,
    },
    /// A generation, or a flux at an end that depends on `u`, is not a finite number.
    #[error(
        "{}`{key}` is not a finite number at x = {}, t = {}, u = {}; guard it with if, min or max",
        part.prefix(), brief(*x), brief(*time), brief(*u)
    )]
    #[non_exhaustive]
    Undefined {
        /// The layer or the end.
        part: Part,
        /// What it is called in an experiment file.
        key: &'static str,
        /// Where.
        x: f64,
        /// When.
        time: f64,
        /// The solution there.
        u: f64,
    },
    /// The solution has reached a value at which a property is negative, or not a number.
    #[error(
        "{}the {property} turns negative or undefined at x = {}, t = {}, where u = {}; \
         keep it valid over all the values that u takes, as with max or interp",
        part.prefix(), brief(*x), brief(*time), brief(*u)
    )]
    #[non_exhaustive]
    Unphysical {
        /// The layer or the end.
        part: Part,
        /// Which property.
        property: Property,
        /// Where.
        x: f64,
        /// When; infinite on the way to a steady state.
        time: f64,
        /// The solution there.
        u: f64,
    },
    /// The solution does not come to rest.
    #[error(
        "there is no steady state: the solution keeps changing, as it does where more enters than can leave; \
         ask for finite times"
    )]
    NoSteadyState,
    /// An end's formula is not a finite number.
    #[error("the formula at an end is not a finite number at t = {}; guard it with if, min or max", brief(*time))]
    EndUndefined {
        /// When.
        time: f64,
    },
    /// An initial formula is not a finite number at some node.
    #[error("`initial` is not a finite number at one of the nodes; guard it with if, min or max")]
    InitialUndefined,
    /// Products of the properties leave the range of floating point.
    #[error("the numbers of this problem overflow or underflow in floating point; choose other units")]
    OutOfRange,
    /// The exact solution could not be had to its stated accuracy.
    #[error("the exact solution {0}")]
    NoExactSolution(String),
}

impl SolveError {
    /// When a run broke down, if finer settings might have carried it further.
    pub(crate) fn breakdown_time(&self) -> Option<f64> {
        match *self {
            Self::BlowUp { time }
            | Self::NoConvergence { time }
            | Self::Diverged { time }
            | Self::TooAbrupt { time }
            | Self::SourceUndefined { time, .. }
            | Self::Undefined { time, .. }
            | Self::Unphysical { time, .. } => Some(time).filter(|time| time.is_finite()),
            _ => None,
        }
    }
}
