//! Evidence for claims on totals, outputs, events, extremes and fits, whose errors stand in their own rows.

use super::evidence::{Basis, Evidence, Pairing, Solution};
use super::verdict::Verdict;
use crate::results::Row;
use crate::study::sharpened;
use crate::table::{AnyColumn, Scale, Table, fit_summary};

/// A fit is as accurate as it could be made already. `summary` is its row of `fit_summary`.
pub(super) fn weigh_fit(pairings: &[Pairing], summary: Option<Row>, evidence: &mut [Evidence]) {
    let is_exact = summary.is_some_and(|row| row.text(fit_summary::REFERENCE) == "exact");
    for (pairing, found) in
        pairings.iter().zip(evidence).filter(|(own, _)| own.row.table.is_of_measurements())
    {
        if let Scale::Within(errors) = pairing.column.scale() {
            found.error = pairing.row.cell(errors).error_bound();
            found.is_exact = is_exact && found.error.is_finite();
        } else if pairing.row.table == Table::FitCurves && !is_exact {
            // The curves between the points have no stated error.
            found.error = f64::INFINITY;
        }
    }
}

/// Gives the other such pairings their errors, and solves again, ever more accurately, until each has its verdict.
pub(super) fn weigh(pairings: &[Pairing], solution: Solution, evidence: &mut [Evidence]) {
    let is_exact = solution.solved.is_followed_exactly;
    let mut open: Vec<(usize, AnyColumn)> = Vec::new();
    for (index, pairing) in pairings.iter().enumerate().filter(|(_, own)| !own.row.table.is_of_measurements())
    {
        let found = &mut evidence[index];
        if let Scale::Within(errors) = pairing.column.scale() {
            found.error = pairing.row.cell(errors).error_bound();
            found.is_exact = is_exact && found.error.is_finite();
            if !is_exact && !found.suffices_for(pairing.claimed) {
                open.push((index, errors.any()));
            }
        } else if pairing.row.table == Table::OutputHistory && !is_exact {
            // The curves between the rows have no stated error.
            found.error = f64::INFINITY;
        }
    }
    if open.is_empty() {
        return;
    }

    for rows in sharpened(solution.setup, solution.solved) {
        let mut is_settled = true;
        for &(index, errors) in &open {
            let Pairing { claimed, row, column } = pairings[index];
            let again = rows.of(row.table);
            let rank = row.rank();
            if rank < again.count()
                && let Some(value) = again.cell(rank, column).number()
                && let error = again.cell(rank, errors).error_bound()
                && error < evidence[index].error
            {
                evidence[index] = Evidence { value, error, basis: Basis::Refinement, is_exact: false };
            }
            is_settled &= evidence[index].verdict(claimed) != Verdict::Undecidable;
        }
        if is_settled {
            return;
        }
    }
}
