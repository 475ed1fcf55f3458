//! The claims themselves, as tables.

use super::grid::{Entry, Grid, Mark};
use crate::markup::number::Notation;
use crate::results::{Finding, Tally};

/// If there are more claims, the worst verdicts are listed and the data files hold the rest.
const MOST_ROWS: usize = 400;

pub(in crate::report) fn claims_by_source(findings: &[Finding]) -> Grid {
    let mut grid = Grid::default();
    grid.add_column("", "Source", false);
    ["Printed", "Reproduced", "Last digit", "Errata", "Failed"]
        .into_iter()
        .for_each(|name| grid.add_column("", name, true));
    let mut sorted: Vec<&Finding> = findings.iter().collect();
    sorted.sort_by_key(|finding| &finding.source);
    for group in sorted.chunk_by(|a, b| a.source == b.source) {
        let Tally { total, reproduced, last_digit, erratum, failed } = Tally::of(group.iter().copied());
        let counts =
            [total, reproduced, last_digit, erratum, failed].map(|count| Entry::number(count.to_string()));
        grid.rows.push([Entry::text(&group[0].source)].into_iter().chain(counts).collect());
    }
    grid.omitted = grid.rows.split_off(grid.rows.len().min(MOST_ROWS)).len();
    grid.finished()
}

pub(in crate::report) fn every_claim(findings: &[Finding]) -> Grid {
    let mut grid = Grid::default();
    ["Experiment", "Source", "Quantity"].into_iter().for_each(|name| grid.add_column("", name, false));
    grid.add_column("", "Computed", true);
    let mut listed: Vec<(usize, &Finding)> = findings.iter().enumerate().collect();
    if listed.len() > MOST_ROWS {
        listed.sort_by_key(|(_, finding)| std::cmp::Reverse(finding.verdict));
        grid.omitted = listed.split_off(MOST_ROWS).len();
    }
    for (index, finding) in listed {
        let computed =
            Entry { claims: vec![Mark::of(index, finding)], ..Entry::number(computed_text(finding)) };
        grid.rows.push(vec![
            Entry::text(&finding.experiment),
            Entry::text(&finding.source),
            Entry::text(&finding.quantity()),
            computed,
        ]);
    }
    grid.finished()
}

/// The computed value, to two digits more than were printed.
pub(in crate::report) fn computed_text(finding: &Finding) -> String {
    Notation::Significant(finding.digits() + 2).write(finding.computed.unwrap_or(f64::NAN))
}
