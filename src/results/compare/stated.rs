//! Weighs the differences in one solution against the errors that its two sides state.
//!
//! What the user fixed must reproduce to rounding. What the tool chose may change from release to
//! release, and the numbers that follow from it may move by the sum of the two stated errors.

use super::curve::Curves;
use super::joined::Difference;
use super::rounding::{Rounding, subject};
use super::{Agreement, Change, Comparison, Resample, describe};
use crate::accuracy::{ESTIMATE_MARGIN, LEAST_FLUX_SCALE, Sizes};
use crate::exact::ACCURACY;
use crate::numeric::max_abs;
use crate::results::quantity::{Quantity, is_exact_column};
use crate::results::{Results, Row, Verdict};
use crate::table::{Cell, Table};

/// The tables that sample curves, at positions or times that the tool may choose.
const CURVE_TABLES: [Table; 4] =
    [Table::Profiles, Table::ExactCurves, Table::ProbeHistory, Table::BalanceHistory];

/// Two measured errors of opposite sign add up to the very difference, so rounding must not tip it.
const MEASURED_MARGIN: f64 = 1.0 + 1e-6;

/// The settings that the tool chose, and that can so differ between the two sides.
#[derive(Clone, Copy)]
struct Freedom {
    scheme: bool,
    mesh: bool,
    steps: bool,
}

impl Freedom {
    fn of(old: Row, new: Row) -> Self {
        let is_chosen = |part: &str| old.text("chosen").contains(part) && new.text("chosen").contains(part);
        Self {
            // The same scheme on a given mesh and step leaves nothing open.
            scheme: is_chosen("scheme") && old.text("scheme") != new.text("scheme"),
            mesh: is_chosen("mesh"),
            steps: is_chosen("steps"),
        }
    }

    fn is_any(self) -> bool {
        self.scheme || self.mesh || self.steps
    }
}

pub(super) struct StatedErrors<'a> {
    experiment: &'a str,
    old: &'a Results,
    new: &'a Results,
    rounding: &'a Rounding<'a>,
    freedom: Freedom,
    /// Whether either side's error is an estimate, which is the tool's choice too.
    is_estimated: bool,
    /// Whether one side has an exact solution that the other lacks.
    has_other_reference: bool,
    /// Whether the two sides made the same choices, and so have the same errors at all times.
    has_same_settings: bool,
    /// What the errors are fractions of, and the old side's errors in their own units.
    scales: Sizes,
    old_errors: Sizes,
    /// The requested times at which the data jump.
    jump_times: Vec<f64>,
    /// What has been found so far.
    agreement: Agreement,
    changes: Vec<Change>,
}

impl<'a> StatedErrors<'a> {
    /// `None` unless both sides have a solution of this experiment.
    pub(super) fn of(
        experiment: &'a str,
        old: &'a Results,
        new: &'a Results,
        rounding: &'a Rounding<'a>,
    ) -> Option<Self> {
        let old_row = old.select(Table::Accuracy, experiment).first()?;
        let new_row = new.select(Table::Accuracy, experiment).first()?;
        let freedom = Freedom::of(old_row, new_row);
        let is_same = |column: &&str| old_row.cell(column) == new_row.cell(column);
        let chosen = if freedom.is_any() { new_row.text("chosen") } else { "" };
        let mut errors = Self {
            experiment,
            old,
            new,
            rounding,
            freedom,
            is_estimated: [old_row, new_row].iter().any(|row| row.text("reference") == "estimate"),
            has_other_reference: !is_same(&"reference"),
            has_same_settings: ["scheme", "nodes", "steps"].iter().all(is_same),
            scales: scales(new, experiment),
            old_errors: Sizes::default(),
            jump_times: new
                .select(Table::Balance, experiment)
                .matching("at_jump", Cell::Flag(true))
                .numbers("time"),
            agreement: Agreement {
                experiment: experiment.to_owned(),
                chosen: chosen.to_owned(),
                largest: 0.0,
                allowed: 0.0,
                unconfirmed: 0,
                largest_unconfirmed: 0.0,
            },
            changes: Vec::new(),
        };
        errors.old_errors = errors.errors_of(old);
        Some(errors)
    }

    /// Adds its findings to `comparison`, and returns the differences that no stated error bears on.
    pub(super) fn weigh<'b>(
        mut self,
        differences: Vec<Difference<'b>>,
        resample: Option<&Resample>,
        comparison: &mut Comparison,
    ) -> Vec<Difference<'b>> {
        let count = differences.len();
        let moved: Vec<Table> =
            CURVE_TABLES.into_iter().filter(|&table| self.has_moved(table, &differences)).collect();
        let new_errors = self.errors_of(self.new);
        self.agreement.allowed = (self.old_errors.value + new_errors.value) / self.scales.value;

        let mut rest = Vec::new();
        for difference in
            differences.into_iter().filter(|difference| !moved.contains(&difference.row().table))
        {
            match difference {
                _ if difference.row().table == Table::Mesh && self.freedom.mesh => {}
                Difference::Cell { old, new, column: "verdict" } if self.has_only_shifted(old, new) => {
                    comparison.shifted_verdicts.push(Change::of(old, "verdict", new.cell("verdict")));
                }
                Difference::Cell { old, new, column }
                    if self.weigh_cell(old, column, new.cell(column), new_errors) => {}
                _ => rest.push(difference),
            }
        }

        if !moved.is_empty() {
            let resampled = resample.and_then(|resample| resample(self.experiment));
            for table in moved {
                self.weigh_curves(table, resampled.as_ref().unwrap_or(self.new), comparison);
            }
        }
        if self.changes.is_empty() && rest.len() < count {
            comparison.within_errors.push(self.agreement);
        }
        comparison.values.append(&mut self.changes);
        rest
    }

    /// Whether the two sides sample this table's curves at different places, as the tool is free to.
    fn has_moved(&self, table: Table, differences: &[Difference]) -> bool {
        let is_move = |difference: &Difference| {
            difference.row().table == table
                && matches!(
                    difference,
                    Difference::Added(_) | Difference::Removed(_) | Difference::Cell { column: "x", .. }
                )
        };
        (table != Table::Profiles || self.freedom.mesh) && differences.iter().any(is_move)
    }

    /// Whether a claim passes on both sides, and its verdict changed only because its value moved.
    fn has_only_shifted(&self, old: Row, new: Row) -> bool {
        let passes =
            |row: Row| Verdict::named(row.text("verdict")).is_some_and(|verdict| verdict.passes(false));
        self.freedom.is_any()
            && passes(old)
            && passes(new)
            && !self.rounding.explains(old, "computed", new.cell("computed"))
    }

    /// Whether the stated errors have a say in this cell. If so, the outcome is recorded.
    fn weigh_cell(&mut self, old: Row, column: &str, new: Cell, new_errors: Sizes) -> bool {
        let (table, subject_column) = subject(old, column);
        if self.is_choice(table, subject_column) {
            return true;
        }
        let (Some(quantity), Some(value)) = (Quantity::of(table, subject_column), new.number()) else {
            return false;
        };
        let is_exact = table == Table::Steady || old.is_exact(subject_column);
        // At time 0 the exact fluxes are copies of the mesh's.
        let is_from_mesh = !is_exact || self.is_initial_flux(old, quantity);
        if !self.freedom.is_any() || !is_from_mesh || old.cell(column) == Cell::Empty {
            return false;
        }
        let allowed = quantity.size_in(self.old_errors) + quantity.size_in(new_errors);
        self.weigh_number(old, column, quantity, value, allowed);
        true
    }

    /// Whether a column only records what the tool chose, or how it went about it.
    fn is_choice(&self, table: Table, column: &str) -> bool {
        let Freedom { scheme, mesh, steps } = self.freedom;
        match (table, column) {
            (Table::Accuracy, "scheme") => scheme,
            (Table::Accuracy, "nodes") | (Table::Mesh, _) => mesh,
            (Table::Accuracy, "steps" | "dt_min" | "dt_max") => steps,
            (Table::Accuracy, "tolerance") => self.freedom.is_any(),
            (Table::Accuracy, "error" | "flux_error" | "range") => self.freedom.is_any() || self.is_estimated,
            (Table::Accuracy, "reference") => true,
            (Table::Claims, "by_tolerance") => self.freedom.is_any(),
            (_, column) => self.has_other_reference && (column == "method" || is_exact_column(column)),
        }
    }

    fn is_initial_flux(&self, row: Row, quantity: Quantity) -> bool {
        self.freedom.mesh && quantity == Quantity::Flux && row.number("time") == 0.0
    }

    fn is_flux_at_jump(&self, row: Row, quantity: Quantity) -> bool {
        let is_that_time = |time: &f64| Cell::Number(*time).matches(row.cell("time"));
        quantity == Quantity::Flux && self.jump_times.iter().any(is_that_time)
    }

    fn weigh_number(&mut self, old: Row, column: &str, quantity: Quantity, new: f64, allowed: f64) {
        let difference = (old.number(column) - new).abs();
        let scale = quantity.size_in(self.scales);
        let fraction = difference / scale;
        // Errors are stated for the requested, positive times only, and for no flux as the data jump.
        let is_scheme_history = old.text("method") == "scheme";
        let has_no_stated_error =
            is_scheme_history || self.is_initial_flux(old, quantity) || self.is_flux_at_jump(old, quantity);
        if difference <= allowed || self.rounding.explains(old, column, Cell::Number(new)) {
            if fraction > self.agreement.largest && difference <= allowed {
                self.agreement.largest = fraction;
                self.agreement.allowed = allowed / scale;
            }
        } else if has_no_stated_error && !self.has_same_settings {
            self.agreement.unconfirmed += 1;
            self.agreement.largest_unconfirmed = self.agreement.largest_unconfirmed.max(fraction);
        } else {
            self.changes
                .push(Change { allowed: Some(allowed), ..Change::of(old, column, Cell::Number(new)) });
        }
    }

    /// Sets each old sample against the curve of `source` at the same place.
    fn weigh_curves(&mut self, table: Table, source: &Results, comparison: &mut Comparison) {
        let old_rows = self.old.select(table, self.experiment);
        let source_errors = self.errors_of(source);
        for &(column, _) in table.columns() {
            let Some(quantity) = Quantity::of(table, column) else { continue };
            if self.is_choice(table, column) {
                continue;
            }
            let curves = self.curves_in(source, table, column);
            for old in old_rows.rows().filter(|row| row.cell(column) != Cell::Empty) {
                if !curves.has_curve_of(old) {
                    comparison.removed.push(format!("{}: {column}", describe(old)));
                    continue;
                }
                // Between its samples, nothing bounds the initial data.
                let reading =
                    curves.read_at(old).filter(|read| read.error == 0.0 || old.number("time") != 0.0);
                let Some(reading) = reading else {
                    self.agreement.unconfirmed += 1;
                    continue;
                };
                // A mesh follows a curve only as closely as its stated error, even where the curve is exact.
                let stated = if old.is_exact(column) && reading.error == 0.0 && !self.has_other_reference {
                    2.0 * ACCURACY * quantity.size_in(self.scales)
                } else {
                    quantity.size_in(self.old_errors) + quantity.size_in(source_errors)
                };
                self.weigh_number(old, column, quantity, reading.value, stated + reading.error);
            }
        }
    }

    fn curves_in(&self, source: &Results, table: Table, column: &str) -> Curves {
        // The exact profile is in one of two tables, and `exact_curves` is the finer where there are both.
        let tables = if column == "exact" { [Table::ExactCurves, Table::Profiles] } else { [table, table] };
        let curves = Curves::of(&source.select(tables[0], self.experiment), column);
        if curves.is_empty() {
            Curves::of(&source.select(tables[1], self.experiment), column)
        } else {
            curves
        }
    }

    /// One side's stated errors in their own units, as far as they are owed to the tool's choices.
    fn errors_of(&self, side: &Results) -> Sizes {
        let accuracy = side.select(Table::Accuracy, self.experiment).first();
        let Some(accuracy) = accuracy.filter(|_| self.freedom.is_any()) else { return Sizes::default() };
        let margin = if accuracy.text("reference") == "exact" { MEASURED_MARGIN } else { ESTIMATE_MARGIN };
        let error = margin * accuracy.number("error");
        let value = error * accuracy.number("range");

        // No error of the content is stated. It is the errors at the nodes and the sag between them, summed.
        let profiles = side.select(Table::Profiles, self.experiment);
        let later = profiles.keep("time", |time| time.number() > Some(0.0));
        let sag = if self.freedom.mesh { Curves::of(&later, "u").sag() } else { 0.0 };
        let natural = self.new.natural_sizes(self.experiment);
        Sizes {
            value,
            flux: (margin * accuracy.number("flux_error")).max(error) * self.scales.flux,
            content: (value + sag) * natural.content / natural.value,
        }
    }
}

/// What a solution's errors are fractions of.
fn scales(results: &Results, experiment: &str) -> Sizes {
    let natural = results.natural_sizes(experiment);
    let balance = results.select(Table::Balance, experiment).keep("time", |time| time.number() > Some(0.0));
    let columns = ["flux_left", "flux_right", "flux_left_exact", "flux_right_exact"];
    let largest_flux = max_abs(columns.into_iter().flat_map(|column| balance.numbers(column)));
    Sizes { flux: largest_flux.max(LEAST_FLUX_SCALE * natural.flux), ..natural }
}
