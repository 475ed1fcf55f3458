//! Sets printed numbers against computed ones.

mod evidence;
mod finding;
mod mismatch;
mod tally;
mod verdict;

use evidence::Pairing;
pub(crate) use evidence::{Basis, Solved};
pub(crate) use finding::Finding;
pub(crate) use tally::Tally;
pub(crate) use verdict::Verdict;

use super::{Results, Selection};
use crate::experiment::Claim;
use crate::input::Remark;
use crate::table::{Cell, Rows, Table};

impl Results {
    /// The claims that do not pair off with their rows. That is a mistake only if the experiment ran in full.
    pub(crate) fn mismatches(&self, experiment: &str, claims: &[Claim]) -> Vec<Remark> {
        let mut mistakes = Vec::new();
        for claim in claims {
            let matched = self.rows_claimed(experiment, claim);
            if matched.len() != claim.numbers.len() {
                let all = self.select(claim.table, experiment);
                mistakes.push(claim.place.saying(mismatch::explain(claim, &all, &matched)));
            }
        }
        mistakes
    }

    /// Judges one experiment's claims. One that does not pair off with its rows is left out as a
    /// mistake if the experiment ran in full. Otherwise its rows are missing, and it is undecidable.
    pub(crate) fn judge(
        &self,
        experiment: &str,
        claims: &[Claim],
        solved: Option<Solved>,
        ran_in_full: bool,
    ) -> Vec<Finding> {
        let selections: Vec<Selection> =
            claims.iter().map(|claim| self.rows_claimed(experiment, claim)).collect();
        let pairs_off = |claim: &Claim, rows: &Selection| rows.len() == claim.numbers.len();
        let mut pairings = Vec::new();
        for (claim, rows) in claims.iter().zip(&selections) {
            if pairs_off(claim, rows) {
                for (claimed, row) in claim.numbers.iter().zip(rows.rows()) {
                    pairings.push(Pairing { claimed, row, column: claim.column });
                }
            }
        }

        let evidence = evidence::gather(&pairings, solved, self.natural_sizes(experiment));
        let mut judged = pairings.iter().zip(evidence);
        let mut findings = Vec::new();
        for (claim, rows) in claims.iter().zip(&selections) {
            for claimed in &claim.numbers {
                let finding = Finding::undecided(experiment, claim, claimed);
                if pairs_off(claim, rows)
                    && let Some((pairing, evidence)) = judged.next()
                {
                    findings.push(finding.judged(pairing.row, evidence));
                } else if !ran_in_full {
                    findings.push(finding);
                }
            }
        }
        findings
    }

    fn rows_claimed(&self, experiment: &str, claim: &Claim) -> Selection<'_> {
        let mut rows = self.select(claim.table, experiment);
        for (key, wanted) in &claim.filter {
            rows = rows.meeting(*key, wanted);
        }
        rows.keep(claim.column, |cell| cell != Cell::Empty)
    }

    /// Adds the findings of every experiment, and their table.
    pub(crate) fn record(&mut self, findings: Vec<Finding>) -> anyhow::Result<()> {
        let mut rows = Vec::new();
        for group in findings.chunk_by(|a, b| a.experiment == b.experiment) {
            let claims = group.iter().map(Finding::as_row).collect();
            rows.push((group[0].experiment.as_str(), Rows { claims, ..Rows::default() }));
        }
        self.insert(Table::Claims, &rows)?;
        self.findings = findings;
        Ok(())
    }
}
