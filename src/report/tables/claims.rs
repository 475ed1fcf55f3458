//! The claims themselves, as tables.

use std::cmp::Reverse;

use super::grid::{Entry, Grid, Mark};
use crate::experiment::Allowance;
use crate::markup::number::Notation;
use crate::results::{Finding, Tally, Verdict};

/// If there are more claims, the worst verdicts are listed and the data files hold the rest.
const MOST_ROWS: usize = 400;

/// Picks one count from a tally.
type Count = fn(Tally) -> usize;

pub(in crate::report) fn claims_by_source(findings: &[Finding]) -> Grid {
    let mut grid = Grid::default();
    grid.add_column("", "Source", false);
    let overall = Tally::of(findings);
    let mut counts: Vec<(&str, Count)> =
        vec![("Printed", |tally| tally.total), ("Reproduced", |tally| tally.reproduced)];
    if overall.by_tolerance > 0 {
        counts.push(("Of those, by a tolerance", |tally| tally.by_tolerance));
    }
    counts.push(("Last digit", |tally| tally.last_digit));
    counts.push(("Errata", |tally| tally.erratum));
    counts.push(("Failed", |tally| tally.failed));
    if overall.undecidable > 0 {
        counts.push(("Undecidable", |tally| tally.undecidable));
    }
    for (heading, _) in &counts {
        grid.add_column("", heading, true);
    }

    let mut sorted: Vec<&Finding> = findings.iter().collect();
    sorted.sort_by_key(|finding| &finding.source);
    for group in sorted.chunk_by(|a, b| a.source == b.source) {
        let tally = Tally::of(group.iter().copied());
        let entries = counts.iter().map(|(_, count)| Entry::number(count(tally).to_string()));
        grid.rows.push([Entry::text(&group[0].source)].into_iter().chain(entries).collect());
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
        listed.sort_by_key(|(_, finding)| worst_first(finding));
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

/// The order in which to list findings, if not all can be.
pub(in crate::report) fn worst_first(finding: &Finding) -> Reverse<(Verdict, bool)> {
    Reverse((finding.verdict, finding.passes_only_by_tolerance()))
}

/// The computed value, to two digits more than were printed, as far as those are known.
pub(in crate::report) fn computed_text(finding: &Finding) -> String {
    let digits = (finding.digits() + 2).min(finding.known_digits());
    Notation::Significant(digits).write(finding.computed().unwrap_or(f64::NAN))
}

pub(in crate::report) fn tolerance_text(finding: &Finding) -> Option<String> {
    Some(match finding.claimed.tolerance? {
        Allowance::Absolute(reach) => Notation::Short(5).write(reach),
        Allowance::Percent(percent) => format!("{}%", Notation::Short(5).write(percent)),
    })
}
