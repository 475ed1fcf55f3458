//! Weighs the differences in one solution against the errors that its two sides state.
//!
//! What the user fixed must reproduce to rounding. What the tool chose may change from release to
//! release, and the numbers that follow from it may move by the sum of the two stated errors.

use super::curve::Curves;
use super::fits::is_within_own_errors;
use super::freedom::Freedom;
use super::joined::Difference;
use super::rounding::{Rounding, subject};
use super::{Agreement, Change, Comparison, Resample, describe};
use crate::accuracy::{ESTIMATE_MARGIN, LEAST_FLUX_SCALE, Sizes};
use crate::exact::ACCURACY;
use crate::numeric::max_abs;
use crate::results::quantity::Quantity;
use crate::results::{Results, Row, Verdict, Whose};
use crate::table::{AnyColumn, Cell, Role, Scale, Table, accuracy, balance, claims, exact_curves, profiles};

/// The tables that sample curves, at positions or times that the tool may choose.
const CURVE_TABLES: [Table; 4] =
    [Table::Profiles, Table::ExactCurves, Table::ProbeHistory, Table::BalanceHistory];

/// Empirical: two measured errors of opposite sign add up to the very difference, so rounding must
/// not tip it.
const MEASURED_MARGIN: f64 = 1.0 + 1e-6;
/// Derived: each side's exact value may be off by its guarantee.
const BETWEEN_EXACT_VALUES: f64 = 2.0 * ACCURACY;

pub(super) struct StatedErrors<'a> {
    experiment: Whose<'a>,
    old: &'a Results,
    new: &'a Results,
    rounding: &'a Rounding<'a>,
    freedom: Freedom,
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
        experiment: Whose<'a>,
        old: &'a Results,
        new: &'a Results,
        rounding: &'a Rounding<'a>,
    ) -> Option<Self> {
        let old_row = old.select(Table::Accuracy, experiment).first()?;
        let new_row = new.select(Table::Accuracy, experiment).first()?;
        let freedom = Freedom::of(old_row, new_row);
        let chosen = if freedom.is_any() { new_row.text(accuracy::CHOSEN) } else { "" };
        let jumps = new.select(Table::Balance, experiment).matching(balance::AT_JUMP, Cell::Flag(true));
        let mut errors = Self {
            experiment,
            old,
            new,
            rounding,
            freedom,
            scales: scales(new, experiment),
            old_errors: Sizes::default(),
            jump_times: jumps.numbers(balance::TIME),
            agreement: Agreement {
                experiment: experiment.to_string(),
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
        for difference in differences {
            let table = difference.row().table;
            if moved.contains(&table) || self.freedom.covers_table(table) {
                continue;
            }
            let Difference::Cell { old, new, column } = difference else {
                rest.push(difference);
                continue;
            };
            if column == claims::VERDICT && self.has_only_shifted(old, new) {
                comparison.shifted_verdicts.push(Change::of(old, column, new.cell(column)));
                continue;
            }
            let is_weighed = is_within_own_errors(old, new, column)
                || self.weigh_cell(old, column, new.cell(column), new_errors);
            if !is_weighed {
                rest.push(difference);
            }
        }

        if !moved.is_empty() {
            let resampled = resample.and_then(|resample| resample(self.experiment, None));
            for table in moved {
                self.weigh_curves(table, resampled.as_ref().unwrap_or(self.new), comparison);
            }
        }
        if self.agreement.unconfirmed > 0
            && !self.freedom.has_same_settings
            && let Some(replay) = resample.and_then(|resample| self.replay(resample))
        {
            self.weigh_histories_against(&replay);
        }
        if self.changes.is_empty() && rest.len() < count {
            comparison.within_errors.push(self.agreement);
        }
        comparison.values.append(&mut self.changes);
        rest
    }

    /// The old side's run made again, if its scheme still leads to its mesh and steps.
    fn replay(&self, resample: &Resample) -> Option<Results> {
        let old = self.old.select(Table::Accuracy, self.experiment).first()?;
        let replay = resample(self.experiment, Some(old.text(accuracy::SCHEME)))?;
        let again = replay.select(Table::Accuracy, self.experiment).first()?;
        if Freedom::of(old, again).has_same_settings { Some(replay) } else { None }
    }

    /// A scheme's curves have no stated error, so only the same run can show that one of their values has changed.
    fn weigh_histories_against(&mut self, replay: &Results) {
        let replay_errors = self.errors_of(replay);
        for table in [Table::ProbeHistory, Table::BalanceHistory] {
            let old_rows = self.old.select(table, self.experiment);
            for &column in table.columns() {
                let Some(quantity) = Quantity::of(column) else { continue };
                let allowed = quantity.size_in(self.old_errors) + quantity.size_in(replay_errors);
                let curves = self.curves_in(replay, column);
                for old in old_rows.rows().filter(|row| row.method() == Some("scheme")) {
                    if let Some(again) = curves.read_at(old)
                        && (old.cell(column).number_or_nan() - again.value).abs() > allowed + again.error
                        && !self.is_flux_at_jump(old, quantity)
                        && !self.rounding.explains(old, column, Cell::Number(again.value))
                    {
                        self.changes.push(Change {
                            allowed: Some(allowed),
                            ..Change::of(old, column, Cell::Number(again.value))
                        });
                    }
                }
            }
        }
    }

    /// Whether the two sides sample this table's curves at different places, as the tool is free to.
    fn has_moved(&self, table: Table, differences: &[Difference]) -> bool {
        if table == Table::Profiles && !self.freedom.mesh {
            return false;
        }
        let is_move = |difference: &Difference| match difference {
            Difference::Added(_) | Difference::Removed(_) => true,
            Difference::Cell { column, .. } => column.role() == Role::Position,
            Difference::Undeclared { .. } => false,
        };
        differences.iter().any(|difference| difference.row().table == table && is_move(difference))
    }

    /// Whether a claim passes on both sides, and its verdict changed only because its value moved.
    fn has_only_shifted(&self, old: Row, new: Row) -> bool {
        let passes =
            |row: Row| Verdict::named(row.text(claims::VERDICT)).is_some_and(|verdict| verdict.passes(false));
        self.freedom.is_any()
            && passes(old)
            && passes(new)
            && !self.rounding.explains(old, claims::COMPUTED.any(), new.cell(claims::COMPUTED))
    }

    /// Whether the stated errors have a say in this cell. If so, the outcome is recorded.
    fn weigh_cell(&mut self, old: Row, column: AnyColumn, new: Cell, new_errors: Sizes) -> bool {
        let Some(subject) = subject(old, column) else { return false };
        if self.freedom.covers(subject) {
            return true;
        }
        let Some(quantity) = Quantity::of(subject) else { return false };
        let Some(value) = new.number() else { return false };
        if !self.freedom.is_any() || old.is_exact(subject) || old.cell(column) == Cell::Empty {
            return false;
        }
        let allowed = quantity.size_in(self.old_errors) + quantity.size_in(new_errors);
        self.weigh_number(old, column, quantity, value, allowed);
        true
    }

    fn is_initial_flux(&self, row: Row, quantity: Quantity) -> bool {
        self.freedom.mesh && quantity == Quantity::Flux && row.time() == Some(0.0)
    }

    fn is_flux_at_jump(&self, row: Row, quantity: Quantity) -> bool {
        let is_that_time = |time: &f64| Cell::Number(*time).matches(row.cell_with(Role::When));
        quantity == Quantity::Flux && self.jump_times.iter().any(is_that_time)
    }

    fn weigh_number(&mut self, old: Row, column: AnyColumn, quantity: Quantity, new: f64, allowed: f64) {
        let difference = (old.cell(column).number_or_nan() - new).abs();
        let scale = quantity.size_in(self.scales);
        let fraction = difference / scale;
        // Errors are stated for the requested, positive times only, and for no flux as the data jump.
        let is_scheme_history = old.method() == Some("scheme");
        let has_no_stated_error =
            is_scheme_history || self.is_initial_flux(old, quantity) || self.is_flux_at_jump(old, quantity);
        if difference <= allowed || self.rounding.explains(old, column, Cell::Number(new)) {
            if fraction > self.agreement.largest && difference <= allowed {
                self.agreement.largest = fraction;
                self.agreement.allowed = allowed / scale;
            }
        } else if has_no_stated_error && !self.freedom.has_same_settings {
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
        for &column in table.columns() {
            let Some(quantity) = Quantity::of(column) else { continue };
            if self.freedom.covers(column) {
                continue;
            }
            let curves = self.curves_in(source, column);
            for old in old_rows.rows().filter(|row| row.cell(column) != Cell::Empty) {
                if !curves.has_curve_of(old) {
                    comparison.removed.push(format!("{}: {}", describe(old), column.name()));
                    continue;
                }
                // Between its samples, nothing bounds the initial data.
                let reading = match curves.read_at(old) {
                    Some(reading) if reading.error == 0.0 || old.time() != Some(0.0) => reading,
                    _ => {
                        self.agreement.unconfirmed += 1;
                        continue;
                    }
                };
                // A mesh follows a curve only as closely as its stated error, even where the curve is exact.
                let stated =
                    if old.is_exact(column) && reading.error == 0.0 && !self.freedom.has_other_reference {
                        BETWEEN_EXACT_VALUES * quantity.size_in(self.scales)
                    } else {
                        quantity.size_in(self.old_errors) + quantity.size_in(source_errors)
                    };
                self.weigh_number(old, column, quantity, reading.value, stated + reading.error);
            }
        }
    }

    fn curves_in(&self, source: &Results, column: AnyColumn) -> Curves {
        let curves_of =
            |column: AnyColumn| Curves::of(&source.select(column.table(), self.experiment), column);
        if column.scale() != Scale::Exact {
            return curves_of(column);
        }
        // The exact profile is in one of two tables, and `exact_curves` is the finer where there are both.
        let finer = curves_of(exact_curves::EXACT.any());
        if finer.is_empty() { curves_of(profiles::EXACT.any()) } else { finer }
    }

    /// One side's stated errors in their own units, as far as they are owed to the tool's choices.
    fn errors_of(&self, side: &Results) -> Sizes {
        if !self.freedom.is_any() {
            return Sizes::default();
        }
        let Some(stated) = side.select(Table::Accuracy, self.experiment).first() else {
            return Sizes::default();
        };
        let margin =
            if stated.text(accuracy::REFERENCE) == "exact" { MEASURED_MARGIN } else { ESTIMATE_MARGIN };
        let error = margin * stated.number(accuracy::ERROR);
        let value = error * stated.number(accuracy::RANGE);

        let content = match stated.cell(accuracy::CONTENT_ERROR).number() {
            Some(content_error) => (margin * content_error).max(error) * self.scales.content,
            // Release 1 states none. It is the errors at the nodes and the sag between them, summed.
            None => {
                let nodes = side.select(Table::Profiles, self.experiment);
                let later = nodes.keep(profiles::TIME, |time| time.number() > Some(0.0));
                let sag = if self.freedom.mesh { Curves::of(&later, profiles::U.any()).sag() } else { 0.0 };
                let natural = self.new.natural_sizes(self.experiment);
                (value + sag) * natural.content / natural.value
            }
        };
        Sizes {
            value,
            flux: (margin * stated.number(accuracy::FLUX_ERROR)).max(error) * self.scales.flux,
            content,
            reservoir: (margin * stated.number(accuracy::RESERVOIR_ERROR)).max(error) * self.scales.reservoir,
        }
    }
}

/// What a solution's errors are fractions of.
fn scales(results: &Results, experiment: Whose) -> Sizes {
    let natural = results.natural_sizes(experiment);
    let later =
        results.select(Table::Balance, experiment).keep(balance::TIME, |time| time.number() > Some(0.0));
    let columns =
        [balance::FLUX_LEFT, balance::FLUX_RIGHT, balance::FLUX_LEFT_EXACT, balance::FLUX_RIGHT_EXACT];
    let largest_flux = max_abs(columns.into_iter().flat_map(|column| later.numbers(column)));
    let largest_content = max_abs(
        [balance::CONTENT, balance::CONTENT_EXACT].into_iter().flat_map(|column| later.numbers(column)),
    );
    let reservoirs = [balance::RESERVOIR_LEFT, balance::RESERVOIR_RIGHT]
        .into_iter()
        .flat_map(|column| later.numbers(column));
    Sizes {
        value: natural.value,
        flux: largest_flux.max(LEAST_FLUX_SCALE * natural.flux),
        content: largest_content.max(natural.content),
        reservoir: max_abs(reservoirs.chain([natural.reservoir])),
    }
}
