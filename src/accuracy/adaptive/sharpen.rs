//! Single numbers to more digits than an answer has, from searches with ever tighter tolerances.

use super::search::search;
use crate::accuracy::answer::Answer;
use crate::accuracy::observable::{Observable, Question};
use crate::accuracy::request::Request;
use crate::numeric::{Bounded, sort_distinct};
use crate::problem::{Place, Problem};

/// Empirical: each search is held to this share of the error of the one before.
const TIGHTENING: f64 = 0.05;
/// Empirical: the tightest tolerance, and the rounding of a result, as fractions of a quantity's scale.
const TIGHTEST: f64 = 1e-11;
/// Empirical: node-steps worth spending on one search: a few seconds.
const WORK_BUDGET: f64 = 5e9;

pub(in crate::accuracy) struct Refinement<'a> {
    problem: &'a Problem,
    questions: &'a [Question],
    /// Has the questions' times, sorted and each once.
    request: Request,
    /// One for each question about a value, in their order.
    probes: Vec<Place>,
    /// That of the next search, while there is to be one.
    tolerance: Option<f64>,
}

impl<'a> Refinement<'a> {
    /// `answer` is the one found for `request`.
    pub(in crate::accuracy) fn new(
        problem: &'a Problem,
        request: &Request,
        answer: &Answer,
        questions: &'a [Question],
    ) -> Self {
        let mut request = request.bare();
        request.times = questions.iter().map(|question| question.time).collect();
        sort_distinct(&mut request.times);
        request.options.max_work = request.options.max_work.min(WORK_BUDGET);
        let mut probes = Vec::new();
        for question in questions {
            if let Observable::Value(place) = question.observable {
                probes.push(place);
            }
        }
        let tolerance = Some((TIGHTENING * answer.error.min(request.tolerance)).max(TIGHTEST));
        Self { problem, questions, request, probes, tolerance }
    }
}

impl Iterator for Refinement<'_> {
    type Item = Vec<Bounded>;

    fn next(&mut self) -> Option<Self::Item> {
        let tolerance = self.tolerance.take()?;
        let answer = search(self.problem, &self.request, &self.probes, tolerance).ok()?.answer;
        if answer.error <= tolerance && tolerance > TIGHTEST {
            self.tolerance = Some((TIGHTENING * tolerance).max(TIGHTEST));
        }

        let mut probe = 0;
        let mut numbers = Vec::new();
        for &question in self.questions {
            let reading =
                &answer.snapshots[self.request.times.partition_point(|&time| time < question.time)].computed;
            let value = question.observable.read(reading.balance, |_| {
                probe += 1;
                reading.probes[probe - 1]
            });
            let rounding = TIGHTEST * answer.scales.of(question.observable);
            numbers.push(Bounded { value, error: answer.margin() * answer.error_at(question) + rounding });
        }
        Some(numbers)
    }
}
