//! Which rows a table shows, where there are too many. The data files hold the rest.

use super::cells::Claims;
use super::{TableKind, TableOptions};
use crate::dataset::Subject;
use crate::numeric::evenly_chosen;
use crate::results::{Row, Selection};
use crate::table::{Cell, Role, Table, fit, fit_correlation};

/// Empirical: the most rows for one experiment.
const MOST_ROWS: usize = 60;
/// Empirical: the times of a history that are shown, evenly chosen, besides those of profiles and claims.
const HISTORY_TIMES: usize = 6;

/// Rows from the variants of one experiment, and how many are left out.
pub(super) fn shown<'a>(
    kind: TableKind,
    variants: &[Subject<'a>],
    options: TableOptions,
    claims: &Claims,
) -> (Vec<(Subject<'a>, Vec<Row<'a>>)>, usize) {
    let data = |subject: Subject<'a>| kind.chosen_data(subject, options);
    let rows_of = |subject: Subject<'a>| thinned(subject, &data(subject), claims);
    // Whole variants are shown, from all over their range.
    let room = MOST_ROWS / rows_of(variants[0]).len().clamp(1, MOST_ROWS);
    let mut left = MOST_ROWS;
    let mut shown = Vec::new();
    for subject in evenly_chosen(variants, room) {
        let mut rows = rows_of(subject);
        rows.truncate(left);
        left -= rows.len();
        shown.push((subject, rows));
    }
    let count = |&subject: &Subject<'a>| match kind {
        TableKind::FitCorrelation => rows_of(subject).len(),
        _ => data(subject).len(),
    };
    let total: usize = variants.iter().map(count).sum();
    (shown, total - (MOST_ROWS - left))
}

/// All the rows, unless they are those of a history, or repeat one another as correlations do.
fn thinned<'a>(subject: Subject, rows: &Selection<'a>, claims: &Claims) -> Vec<Row<'a>> {
    if rows.table == Table::FitCorrelation && subject.conditions.is_empty() {
        let order: Vec<Cell> = subject.rows(Table::Fit).cells(fit::PARAMETER).collect();
        let place = |name: Cell| order.iter().position(|&own| own == name);
        let is_first =
            |row: &Row| place(row.cell(fit_correlation::PARAMETER)) < place(row.cell(fit_correlation::OTHER));
        return rows
            .rows()
            .filter(|row| is_first(row) || order.len() == 1 || claims.has_any_in(*row))
            .collect();
    }
    let study =
        subject.setup.solution.as_ref().filter(|study| study.has_history() && rows.table != Table::Residuals);
    let Some((study, when)) = study.zip(rows.table.column_with(Role::When)) else {
        return rows.rows().collect();
    };
    let chosen = evenly_chosen(&study.request.times, HISTORY_TIMES);
    let is_shown = |&(row, time): &(Row, Cell)| {
        let time = time.number_or_nan();
        chosen.contains(&time) || study.request.has_profile_at(time) || claims.has_any_in(row)
    };
    rows.rows().zip(rows.cells(when)).filter(is_shown).map(|(row, _)| row).collect()
}
