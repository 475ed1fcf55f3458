//! Sets printed numbers against computed ones.

mod evidence;
mod mismatch;
mod verdict;

pub(crate) use evidence::{Basis, Solved};
use evidence::{Evidence, Pairing};
pub(crate) use verdict::{Tally, Verdict};

use super::{Results, Row, Selection};
use crate::experiment::{Claim, Claimed, Printed};
use crate::input::Remark;
use crate::table::{AnyColumn, Cell, ClaimRow, Rows, Table};

/// The most significant digits that a float holds.
const MOST_DIGITS: usize = 15;

/// The verdict on one printed number.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub experiment: String,
    pub source: String,
    pub column: AnyColumn,
    /// The row of the frame that the claim is about, if it was computed.
    pub row: Option<usize>,
    /// That row's keys, in words.
    pub selection: String,
    pub claimed: Claimed,
    pub evidence: Option<Evidence>,
    pub verdict: Verdict,
    pub assumptions: Vec<String>,
}

impl Finding {
    fn new(experiment: &str, claim: &Claim, claimed: &Claimed, found: Option<(Row, Evidence)>) -> Self {
        let (row, evidence) = found.unzip();
        Self {
            experiment: experiment.to_owned(),
            source: claim.source.clone(),
            column: claim.column,
            row: row.map(|row| row.index),
            selection: row.map(Row::label).unwrap_or_default(),
            claimed: claimed.clone(),
            evidence,
            verdict: evidence.map_or(Verdict::Undecidable, |evidence| evidence.verdict(claimed)),
            assumptions: claim.assumptions.clone(),
        }
    }

    pub(crate) fn computed(&self) -> Option<f64> {
        self.evidence.map(|evidence| evidence.value)
    }

    /// Which number this is, in words.
    pub(crate) fn quantity(&self) -> String {
        let name = self.column.in_words();
        if self.selection.is_empty() { name } else { format!("{name} ({})", self.selection) }
    }

    /// Enough significant digits to set the computed value beside the printed one.
    pub(crate) fn digits(&self) -> usize {
        let mut unit = self.claimed.printed.unit;
        if let Some(corrected) = self.claimed.corrected() {
            unit = corrected.unit.min(unit);
        }
        self.digits_down_to(unit)
    }

    /// The significant digits of the computed value, up to the first that its error may have changed.
    pub(crate) fn known_digits(&self) -> usize {
        match self.evidence {
            Some(evidence) if evidence.error > 0.0 => self.digits_down_to(evidence.error) + 1,
            _ => usize::MAX,
        }
    }

    fn digits_down_to(&self, unit: f64) -> usize {
        let size = self.computed().unwrap_or(0.0).abs();
        (libm::log10(size / unit).floor() as usize).saturating_add(1).min(MOST_DIGITS)
    }

    /// The number that had to come out for this verdict: the printed one, or its correction.
    fn confirmed_number(&self) -> Option<&Printed> {
        match self.verdict {
            Verdict::Reproduced => Some(&self.claimed.printed),
            Verdict::Erratum => self.claimed.corrected(),
            _ => None,
        }
    }

    pub(crate) fn passes_only_by_tolerance(&self) -> bool {
        let Some(number) = self.confirmed_number() else { return false };
        let Some(computed) = self.computed() else { return false };
        !verdict::rounds_to(number, computed)
    }

    /// Whether the number is marked as an erratum, and yet the computed value bears it out.
    pub(crate) fn is_mistaken_erratum(&self) -> bool {
        let Some(computed) = self.computed() else { return false };
        self.verdict == Verdict::Failed
            && self.claimed.erratum.is_some()
            && verdict::reproduces(&self.claimed, &self.claimed.printed, computed)
    }

    fn as_row(&self) -> ClaimRow {
        let Claimed { printed, tolerance, erratum } = &self.claimed;
        let compared = self.confirmed_number().unwrap_or(printed);
        ClaimRow {
            source: self.source.clone(),
            table: self.column.table().name(),
            column: self.column.name(),
            printed: printed.text.clone(),
            computed: self.computed(),
            verdict: self.verdict.name(),
            selection: self.selection.clone(),
            corrected: self.claimed.corrected().map(|number| number.text.clone()).unwrap_or_default(),
            erratum: erratum.as_ref().map(|erratum| erratum.reason.clone()).unwrap_or_default(),
            tolerance: tolerance.map(|tolerance| tolerance.around(compared.value)),
            by_tolerance: self.passes_only_by_tolerance(),
            assumes: self.assumptions.join("; "),
        }
    }
}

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
        let mut found = pairings.iter().map(|pairing| pairing.row).zip(evidence);
        let mut findings = Vec::new();
        for (claim, rows) in claims.iter().zip(&selections) {
            for claimed in &claim.numbers {
                if pairs_off(claim, rows) {
                    findings.push(Finding::new(experiment, claim, claimed, found.next()));
                } else if !ran_in_full {
                    findings.push(Finding::new(experiment, claim, claimed, None));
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
