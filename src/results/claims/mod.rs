//! Sets printed numbers against computed ones.

mod evidence;
mod finding;
mod mismatch;
mod stated;
mod tally;
mod verdict;

use std::collections::BTreeMap;

pub(crate) use evidence::{Basis, Solution};
use evidence::{Evidence, Pairing};
pub(crate) use finding::Finding;
pub(crate) use tally::Tally;
pub(crate) use verdict::Verdict;

use super::{Results, Selection, Whose, frame_of};
use crate::experiment::Claim;
use crate::input::Remark;
use crate::parallel;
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
        solutions: &BTreeMap<Option<usize>, Solution>,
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

        let evidence = self.evidence(&pairings, solutions);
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

    /// One for each pairing, from the solution of its own variant.
    fn evidence(&self, pairings: &[Pairing], solutions: &BTreeMap<Option<usize>, Solution>) -> Vec<Evidence> {
        let mut groups: BTreeMap<Whose, Vec<usize>> = BTreeMap::new();
        for (index, pairing) in pairings.iter().enumerate() {
            groups.entry(pairing.row.whose()).or_default().push(index);
        }
        let gather = |(whose, indices): (Whose, Vec<usize>)| {
            let own: Vec<Pairing> = indices.iter().map(|&index| pairings[index]).collect();
            let mut found =
                evidence::gather(&own, solutions.get(&whose.variant).copied(), self.natural_sizes(whose));
            stated::weigh_fit(&own, self.select(Table::FitSummary, whose).first(), &mut found);
            indices.into_iter().zip(found)
        };
        let found: BTreeMap<usize, Evidence> = parallel::map(groups, gather).into_iter().flatten().collect();
        found.into_values().collect()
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
        for group in findings.chunk_by(|a, b| a.experiment == b.experiment && a.variant == b.variant) {
            let claims = group.iter().map(Finding::as_row).collect();
            let whose = Whose { experiment: &group[0].experiment, variant: group[0].variant };
            rows.push((whose, Rows { claims, ..Rows::default() }));
        }
        if let Some(frame) = frame_of(Table::Claims, &rows) {
            self.frames.insert(Table::Claims, frame?);
        }
        self.findings = findings;
        Ok(())
    }
}
