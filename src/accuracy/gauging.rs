//! Gauges at given times, by a method that can be used again on a slightly different problem.

use std::sync::Arc;

use super::adaptive::{self, Script};
use super::request::Request;
use super::steady::readings_at_rest;
use crate::exact::{ACCURACY, Exact, opening_readings};
use crate::numeric::{Bounded, evenly_chosen, max_abs, sort_distinct};
use crate::problem::{Gauge, Place, Problem};
use crate::solver::{Options, SolveError};
use crate::trace::{Pieces, Watch};

/// Empirical: a search is held to its tolerance at so many of the times and places. All have their errors stated.
const MOST_HELD: usize = 200;
/// Empirical: the node-steps that take as long as one layer or gauge in a band of the exact solution,
/// and as one node of one step in a replay, of a linear problem and of any other.
const BAND_WORK: f64 = 1e4;
const LINEAR_REPLAY_WORK: f64 = 100.0;
const REPLAY_WORK: f64 = 500.0;
/// Empirical: how many times more closely a replay's stages are solved: by the first of these that can be had.
const STAGE_TIGHTENINGS: [f64; 3] = [1e3, 30.0, 1.0];

/// What is to be read. An infinite time is the steady state, in which only values of `u` may be asked for.
#[derive(Clone, Copy)]
pub(crate) struct Gauging<'a> {
    pub problem: &'a Problem,
    pub gauges: &'a [Gauge],
    pub times: &'a [f64],
    pub options: Options,
}

/// What the gauges read.
pub(crate) struct Gauged {
    /// They hold at the times that were asked for.
    pub pieces: Pieces,
    /// Empty unless a time is infinite.
    pub at_rest: Vec<Bounded>,
}

#[derive(Debug)]
pub(crate) enum Method {
    Exact,
    Steps(Script),
}

/// A first reading.
pub(crate) struct Reckoning {
    pub method: Method,
    /// As the method gives them whenever it is used again.
    pub values: Gauged,
    /// The same with their errors, unless `values` have them already.
    pub with_errors: Option<Gauged>,
    /// The error of `u` as a fraction of its range, if the tolerance could not be met.
    pub shortfall: Option<f64>,
}

impl Gauging<'_> {
    /// Exactly where that can be done, and otherwise by a search. Adds the node-steps to `work`.
    pub(crate) fn reckon(self, tolerance: f64, work: &mut f64) -> Result<Reckoning, SolveError> {
        match self.exactly(work) {
            Ok(values) => Ok(Reckoning { method: Method::Exact, values, with_errors: None, shortfall: None }),
            Err(SolveError::NoExactSolution(_)) => self.by_search(tolerance, work),
            // The transform can overflow on the contour while the solution stays modest.
            Err(SolveError::OutOfRange) if self.problem.is_far_from_normal() => {
                self.by_search(tolerance, work)
            }
            Err(error) => Err(error),
        }
    }

    /// By the method of an earlier reckoning. Adds the node-steps to `work`.
    pub(crate) fn repeat(self, method: &Method, work: &mut f64) -> Result<Gauged, SolveError> {
        match method {
            Method::Exact => self.exactly(work),
            Method::Steps(script) => self.by_script(script, work),
        }
    }

    fn exactly(self, work: &mut f64) -> Result<Gauged, SolveError> {
        let mut gauged = self.at_start();
        if self.gauges.is_empty() || self.times.iter().all(|&time| time == 0.0) {
            return Ok(gauged);
        }
        let exact = Exact::new(self.problem)?;
        let mut bands = exact.follow_at(self.gauges, self.times, &mut gauged.pieces)?;
        if self.wants_steady_state() {
            let values = exact.values(f64::INFINITY, &self.places())?;
            let error = ACCURACY * max_abs(values.iter().copied());
            let mut values = values.into_iter();
            let mut value_of = |gauge: &Gauge| gauge.place().and_then(|_| values.next()).unwrap_or(f64::NAN);
            gauged.at_rest =
                self.gauges.iter().map(|gauge| Bounded { value: value_of(gauge), error }).collect();
            bands += 1;
        }
        *work += BAND_WORK * (bands * (self.problem.layers.len() + self.gauges.len())) as f64;
        Ok(gauged)
    }

    fn by_search(self, tolerance: f64, work: &mut f64) -> Result<Reckoning, SolveError> {
        let request = self.request(tolerance);
        request.validate(self.problem)?;
        let probes = evenly_chosen(&self.places(), MOST_HELD);
        let mut answer = adaptive::scripted(self.problem, &request, &probes, work)?.answer;
        let script = answer.script.take().ok_or(SolveError::OutOfRange)?;
        let with_errors = Gauged {
            pieces: answer.track.take().map_or_else(|| self.at_start().pieces, |track| track.pieces),
            at_rest: readings_at_rest(&answer, &request.steady_gauges),
        };
        let shortfall = (answer.error > tolerance).then_some(answer.error);

        let mut failure = SolveError::OutOfRange;
        for tightening in STAGE_TIGHTENINGS {
            let script = script.tightened(tightening);
            match self.by_script(&script, work) {
                Ok(values) => {
                    let method = Method::Steps(script);
                    return Ok(Reckoning { method, values, with_errors: Some(with_errors), shortfall });
                }
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn request(self, tolerance: f64) -> Request {
        let mut finite: Vec<f64> =
            self.times.iter().copied().filter(|&time| time > 0.0 && time.is_finite()).collect();
        sort_distinct(&mut finite);
        let mut request = Request::at(evenly_chosen(&finite, MOST_HELD));
        request.tolerance = tolerance;
        request.options = self.options;
        request.profiled = Some(Vec::new());
        if !finite.is_empty() {
            let mut watch = Watch::new(self.problem, self.gauges, &[], 0);
            watch.row_times = vec![self.end()];
            request.watch = Some(Arc::new(watch));
        }
        if self.wants_steady_state() {
            request.times.push(f64::INFINITY);
            request.steady_gauges = self.gauges.to_vec();
        }
        request
    }

    fn by_script(self, script: &Script, work: &mut f64) -> Result<Gauged, SolveError> {
        *work += script.size() * if self.problem.is_linear() { LINEAR_REPLAY_WORK } else { REPLAY_WORK };
        let mut gauged = self.at_start();
        if self.end() > 0.0 {
            script.follow(self.problem, self.gauges, self.end(), &mut gauged.pieces)?;
        }
        if self.wants_steady_state() {
            gauged.at_rest = script.at_rest(self.problem, self.gauges, self.options)?;
        }
        Ok(gauged)
    }

    fn at_start(self) -> Gauged {
        let initial = if self.times.contains(&0.0) {
            let [initial, _] = opening_readings(self.problem, self.gauges);
            initial
        } else {
            vec![f64::NAN; self.gauges.len()]
        };
        Gauged { pieces: Pieces::starting_with(&initial), at_rest: Vec::new() }
    }

    fn places(self) -> Vec<Place> {
        self.gauges.iter().filter_map(|gauge| gauge.place()).collect()
    }

    /// The last finite time, or 0.
    fn end(self) -> f64 {
        self.times.iter().copied().filter(|time| time.is_finite()).fold(0.0, f64::max)
    }

    fn wants_steady_state(self) -> bool {
        self.times.contains(&f64::INFINITY)
    }
}
