//! The claims themselves, as tables.

use std::cmp::Reverse;

use super::grid::{Entry, Grid};
use super::mark::{Mark, computed_text};
use crate::results::{Finding, Tally, Verdict};

/// Empirical: if there are more claims, the worst verdicts are listed and the data files hold the rest.
const MOST_ROWS: usize = 400;

/// A column that shows one count from a tally.
struct Count {
    heading: &'static str,
    of: fn(Tally) -> usize,
}

/// The rarer counts get a column only if some source has one.
fn counts(overall: Tally) -> Vec<Count> {
    let mut counts = vec![
        Count { heading: "Printed", of: |tally| tally.total },
        Count { heading: "Reproduced", of: |tally| tally.reproduced },
    ];
    if overall.by_tolerance > 0 {
        counts.push(Count { heading: "Of those, by a tolerance", of: |tally| tally.by_tolerance });
    }
    counts.push(Count { heading: "Last digit", of: |tally| tally.last_digit });
    counts.push(Count { heading: "Errata", of: |tally| tally.erratum });
    counts.push(Count { heading: "Failed", of: |tally| tally.failed });
    if overall.undecidable > 0 {
        counts.push(Count { heading: "Undecidable", of: |tally| tally.undecidable });
    }
    counts
}

pub(in crate::report) fn claims_by_source(findings: &[Finding]) -> Grid {
    let mut grid = Grid::default();
    grid.add_column("", "Source", false);
    let counts = counts(Tally::of(findings));
    for count in &counts {
        grid.add_column("", count.heading, true);
    }

    let mut sorted: Vec<&Finding> = findings.iter().collect();
    sorted.sort_by_key(|finding| &finding.source);
    for group in sorted.chunk_by(|a, b| a.source == b.source) {
        let tally = Tally::of(group.iter().copied());
        let mut entries = vec![Entry::text(&group[0].source)];
        for count in &counts {
            entries.push(Entry::number((count.of)(tally).to_string()));
        }
        grid.rows.push(entries);
    }
    grid.omitted = grid.rows.len().saturating_sub(MOST_ROWS);
    grid.rows.truncate(MOST_ROWS);
    grid.finished()
}

pub(in crate::report) fn every_claim(findings: &[Finding]) -> Grid {
    let mut grid = Grid::default();
    grid.add_column("", "Experiment", false);
    grid.add_column("", "Source", false);
    grid.add_column("", "Quantity", false);
    grid.add_column("", "Computed", true);
    let mut listed: Vec<usize> = (0..findings.len()).collect();
    if listed.len() > MOST_ROWS {
        listed.sort_by_key(|&index| worst_first(&findings[index]));
        grid.omitted = listed.len() - MOST_ROWS;
        listed.truncate(MOST_ROWS);
    }
    for index in listed {
        let finding = &findings[index];
        let mut computed = Entry::number(computed_text(finding));
        computed.claims.push(Mark::of(index, finding));
        grid.rows.push(vec![
            Entry::text(&finding.experiment),
            Entry::text(&finding.source),
            Entry::text(&finding.quantity()),
            computed,
        ]);
    }
    grid.finished()
}

/// The order in which to list findings, if not all can be.
pub(in crate::report) fn worst_first(finding: &Finding) -> Reverse<(Verdict, bool)> {
    Reverse((finding.verdict, finding.passes_only_by_tolerance()))
}
