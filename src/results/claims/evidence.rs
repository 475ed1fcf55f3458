//! The values that claims are judged on.
//!
//! What the user fixed is part of what is claimed. What the tool chose is not, so its error must
//! not decide a verdict: the exact solution stands in for it, or else a refinement.

use super::{Verdict, stated};
use crate::accuracy::{Observable, Question, Sizes, refinements};
use crate::exact::{ACCURACY, Exact};
use crate::experiment::{Claimed, Setup};
use crate::numeric::Bounded;
use crate::problem::{Problem, Side};
use crate::results::Row;
use crate::results::quantity::Quantity;
use crate::study::Solved;
use crate::table::{AnyColumn, Role, Table};

/// Empirical: a value is good to beyond a printed digit if its error is at most this share of that digit.
const SHARE_OF_LAST_DIGIT: f64 = 0.25;

/// A `[solution]` study that has run.
#[derive(Clone, Copy)]
pub(crate) struct Solution<'a> {
    pub setup: &'a Setup,
    pub solved: &'a Solved,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Basis {
    /// The cell that the claim names.
    Cell,
    /// The exact solution at that cell's time and place.
    Exact,
    /// Finer runs than the one in the tables.
    Refinement,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence {
    pub value: f64,
    /// Zero if the user fixed everything; infinite if nothing is known.
    pub error: f64,
    pub basis: Basis,
    /// Whether `error` is the exact solution's guarantee, which is far wider than its real error.
    pub(super) is_exact: bool,
}

impl Evidence {
    pub(super) fn verdict(self, claimed: &Claimed) -> Verdict {
        let at_face_value = Verdict::of(claimed, self.value);
        // Digits that agree beyond the guarantee confirm it. Those that do not prove nothing.
        if self.is_exact && at_face_value != Verdict::Failed {
            return at_face_value;
        }
        Verdict::of_all(claimed, Bounded { value: self.value, error: self.error })
    }

    pub(super) fn suffices_for(self, claimed: &Claimed) -> bool {
        let is_sharp = self.error <= SHARE_OF_LAST_DIGIT * claimed.printed.unit;
        self.verdict(claimed) != Verdict::Undecidable && (is_sharp || claimed.tolerance.is_some())
    }
}

/// A printed number with the cell that it is about.
#[derive(Clone, Copy)]
pub(super) struct Pairing<'a> {
    pub claimed: &'a Claimed,
    pub row: Row<'a>,
    pub column: AnyColumn,
}

impl Pairing<'_> {
    fn value(&self) -> f64 {
        self.row.cell(self.column).number_or_nan()
    }
}

/// A pairing that only a refinement can settle.
struct Open {
    /// Its place among the pairings.
    index: usize,
    question: Question,
}

/// The best value that each pairing needs and that can be had.
pub(super) fn gather(
    pairings: &[Pairing],
    solution: Option<Solution>,
    natural_sizes: Sizes,
) -> Vec<Evidence> {
    let mut evidence = Vec::new();
    let mut open = Vec::new();
    for (index, pairing) in pairings.iter().enumerate() {
        let value = pairing.value();
        let mut found = Evidence { value, error: 0.0, basis: Basis::Cell, is_exact: false };
        if let Some(solution) = solution
            && let Some(question) = question(pairing, &solution.setup.problem)
        {
            found = without_refinement(pairing, question, solution, natural_sizes);
            if !found.is_exact
                && found.error > 0.0
                && (question.time > 0.0 || found.error.is_infinite())
                && !found.suffices_for(pairing.claimed)
            {
                open.push(Open { index, question });
            }
        }
        evidence.push(found);
    }
    if let Some(solution) = solution {
        if !open.is_empty() {
            refine(&open, pairings, solution, &mut evidence);
        }
        stated::weigh(pairings, solution, &mut evidence);
    }
    evidence
}

/// Which number of the solution a cell holds, if it holds one.
fn question(pairing: &Pairing, problem: &Problem) -> Option<Question> {
    let Pairing { row, column, .. } = *pairing;
    let observable = match Quantity::of(column)? {
        Quantity::Value => {
            let layer = row.cell_with(Role::Layer).number()? as usize - 1;
            Observable::Value(problem.place_in(layer, row.cell_with(Role::Position).number_or_nan()))
        }
        Quantity::Flux if column.role() == Role::LeftFlux => Observable::FluxLeft,
        Quantity::Flux => Observable::FluxRight,
        Quantity::Content => Observable::Content,
        Quantity::Reservoir if column.role() == Role::LeftReservoir => Observable::Reservoir(Side::Left),
        Quantity::Reservoir => Observable::Reservoir(Side::Right),
    };
    Some(Question { time: row.time()?, observable })
}

fn without_refinement(
    pairing: &Pairing,
    question: Question,
    solution: Solution,
    natural_sizes: Sizes,
) -> Evidence {
    let problem = &solution.setup.problem;
    let Solved { request, answer, .. } = solution.solved;
    let Question { time, observable } = question;
    let value = pairing.value();
    let own = |error: f64| Evidence { value, error, basis: Basis::Cell, is_exact: false };
    let is_mesh_chosen = request.mesh.is_none();
    let is_flux = matches!(observable, Observable::FluxLeft | Observable::FluxRight);

    // At time 0 no step has been taken. On a chosen mesh a flux may be a difference quotient of the data, whose
    // error is not known. Of the rest, only a steady start has one.
    if time == 0.0 {
        let of_start = problem.start_error / answer.range() * answer.scales.of(observable);
        return own(if is_mesh_chosen && is_flux { f64::INFINITY } else { of_start });
    }
    let guarantee = ACCURACY * natural_sizes.of(observable).max(answer.scales.of(observable));
    if pairing.row.is_exact(pairing.column) {
        return Evidence { is_exact: true, ..own(guarantee) };
    }
    if !is_mesh_chosen && (request.dt.is_some() || time.is_infinite()) {
        return own(0.0);
    }
    // The curves between the requested times have no stated error.
    if matches!(pairing.row.table, Table::ProbeHistory | Table::BalanceHistory) {
        return own(f64::INFINITY);
    }
    if is_mesh_chosen
        && !answer.is_estimate
        && let Some(value) = exact_value(problem, question)
    {
        return Evidence { value, error: guarantee, basis: Basis::Exact, is_exact: true };
    }
    own(answer.margin() * answer.error_at(question))
}

fn exact_value(problem: &Problem, question: Question) -> Option<f64> {
    let places = match question.observable {
        Observable::Value(place) => vec![place],
        _ => Vec::new(),
    };
    let (values, balance) = Exact::new(problem).ok()?.sample(question.time, &places).ok()?;
    Some(question.observable.read(balance, |_| values[0]))
}

/// Refines until every open pairing has its verdict, or no more can be had.
fn refine(open: &[Open], pairings: &[Pairing], solution: Solution, evidence: &mut [Evidence]) {
    let questions: Vec<Question> = open.iter().map(|open| open.question).collect();
    let Solved { request, answer, .. } = solution.solved;
    for answers in refinements(&solution.setup.problem, request, answer, &questions) {
        let mut is_settled = true;
        for (&Open { index, .. }, Bounded { value, error }) in open.iter().zip(answers) {
            if value.is_finite() && error < evidence[index].error {
                evidence[index] = Evidence { value, error, basis: Basis::Refinement, is_exact: false };
            }
            is_settled &= evidence[index].verdict(pairings[index].claimed) != Verdict::Undecidable;
        }
        if is_settled {
            return;
        }
    }
}
