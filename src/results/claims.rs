//! Sets printed numbers against computed ones.

use serde::{Deserialize, Serialize};

use super::{Results, Row};
use crate::experiment::{Claim, Printed};
use crate::input::Remark;
use crate::table::{Cell, ClaimRow, Rows, Table};
use crate::text::counted;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Reproduced,
    LastDigit,
    Erratum,
    Failed,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        ["reproduced", "last-digit", "erratum", "failed"][self as usize]
    }

    pub(crate) fn passes(self, strict: bool) -> bool {
        self != Self::Failed && !(strict && self == Self::LastDigit)
    }

    fn of(claim: &Claim, index: usize, computed: f64) -> Self {
        // A value exactly on a rounding border may have been rounded either way.
        let within = |printed: &Printed, reach: f64| {
            (computed - printed.value).abs() <= reach + 2.0 * f64::EPSILON * computed.abs()
        };
        let reproduces =
            |printed: &Printed| within(printed, claim.tolerance.unwrap_or(0.0).max(printed.unit / 2.0));
        let printed = &claim.printed[index];
        match (claim.erratum.is_some(), reproduces(printed)) {
            (false, true) => Self::Reproduced,
            (false, false) if claim.tolerance.is_none() && within(printed, printed.unit) => Self::LastDigit,
            (true, false) if claim.corrected.get(index).is_none_or(reproduces) => Self::Erratum,
            _ => Self::Failed,
        }
    }
}

/// The verdict on one printed number.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub experiment: String,
    pub source: String,
    pub table: Table,
    pub column: &'static str,
    /// The row of the frame that holds the computed value, if it was computed.
    pub row: Option<usize>,
    /// That row's keys, in words.
    pub selection: String,
    pub printed: Printed,
    pub computed: Option<f64>,
    pub verdict: Verdict,
    pub erratum: Option<String>,
    pub corrected: Option<Printed>,
}

impl Finding {
    /// Which number this is, in words.
    pub(crate) fn quantity(&self) -> String {
        let name = match (self.table, self.column.split_once('_')) {
            (Table::Convergence, Some((measure, "l2"))) => format!("2-norm {measure}"),
            (Table::Convergence, Some((measure, "max"))) => format!("max-norm {measure}"),
            (Table::Limits | Table::Sweep, Some(("dt", limit))) => format!("{limit} limit"),
            (Table::SpectralRadius, _) if self.column == "radius" => "spectral radius".to_owned(),
            _ => self.column.replace('_', " "),
        };
        if self.selection.is_empty() { name } else { format!("{name} ({})", self.selection) }
    }

    /// Enough significant digits to set the computed value beside the printed one.
    pub(crate) fn digits(&self) -> usize {
        let finest =
            self.corrected.iter().fold(self.printed.unit, |unit, corrected| unit.min(corrected.unit));
        let size = self.computed.unwrap_or(0.0).abs();
        (libm::log10(size / finest).floor() as usize).min(14) + 1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub total: usize,
    pub reproduced: usize,
    pub last_digit: usize,
    pub erratum: usize,
    pub failed: usize,
}

impl Tally {
    pub(crate) fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        let mut counts = [0; 4];
        findings.into_iter().for_each(|finding| counts[finding.verdict as usize] += 1);
        let [reproduced, last_digit, erratum, failed] = counts;
        Self { total: counts.iter().sum(), reproduced, last_digit, erratum, failed }
    }
}

impl Results {
    /// Judges one experiment's claims, and returns the mistakes among them. If the experiment did
    /// not run in full, rows are missing for that reason, and their claims simply fail.
    pub(crate) fn judge(&mut self, experiment: &str, claims: &[Claim], ran_in_full: bool) -> Vec<Remark> {
        let (mut findings, mut mistakes) = (Vec::new(), Vec::new());
        for claim in claims {
            let selection = claim
                .filter
                .iter()
                .fold(self.select(claim.table, experiment), |rows, (key, wanted)| rows.meeting(key, wanted));
            let selection = selection.keep(claim.column, |cell| cell != Cell::Empty);
            let pairs_off = selection.len() == claim.printed.len();
            if !pairs_off && ran_in_full {
                let (printed, found) =
                    (counted(claim.printed.len(), "printed number"), counted(selection.len(), "value"));
                let (column, table) = (claim.column, claim.table.name());
                mistakes.push(claim.place.saying(format!(
                    "the claim lists {printed} but matches {found} of `{column}` in the table `{table}`; \
                     correct `printed` or `where`"
                )));
            }
            let mut rows = selection.rows().filter(|_| pairs_off);
            findings
                .extend((0..claim.printed.len()).map(|index| finding(experiment, claim, index, rows.next())));
        }
        self.findings.extend(findings);
        mistakes
    }

    /// Adds the table of claims, once every experiment has been judged.
    pub(crate) fn tabulate_findings(&mut self) -> anyhow::Result<()> {
        let findings = std::mem::take(&mut self.findings);
        let groups = findings.chunk_by(|a, b| a.experiment == b.experiment);
        let rows = groups.map(|group| {
            (&*group[0].experiment, Rows { claims: group.iter().map(claim_row).collect(), ..Rows::default() })
        });
        self.insert(Table::Claims, &rows.collect::<Vec<_>>())?;
        self.findings = findings;
        Ok(())
    }
}

fn finding(experiment: &str, claim: &Claim, index: usize, row: Option<Row>) -> Finding {
    let computed = row.map(|row| row.number(claim.column));
    Finding {
        experiment: experiment.to_owned(),
        source: claim.source.clone(),
        table: claim.table,
        column: claim.column,
        row: row.map(|row| row.index),
        selection: row.map(Row::label).unwrap_or_default(),
        printed: claim.printed[index].clone(),
        computed,
        verdict: computed.map_or(Verdict::Failed, |computed| Verdict::of(claim, index, computed)),
        erratum: claim.erratum.clone(),
        corrected: claim.corrected.get(index).cloned(),
    }
}

fn claim_row(finding: &Finding) -> ClaimRow {
    ClaimRow {
        source: finding.source.clone(),
        table: finding.table.name(),
        column: finding.column,
        printed: finding.printed.text.clone(),
        computed: finding.computed,
        verdict: finding.verdict.name(),
        selection: finding.selection.clone(),
        corrected: finding.corrected.as_ref().map(|corrected| corrected.text.clone()).unwrap_or_default(),
        erratum: finding.erratum.clone().unwrap_or_default(),
    }
}
