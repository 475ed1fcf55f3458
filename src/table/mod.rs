//! The result tables: their names, keys, typed rows and typed columns.
//!
//! `schema.rs` declares them all. Code names a column by its constant, such as [`profiles::U`].
//! Only what a user wrote is looked up by name, with [`Table::named`] and [`Table::column`].

mod cell;
mod column;
mod declare;
mod definition;
mod schema;

pub(crate) use cell::{Cell, Instant, Kind};
pub(crate) use column::{AnyColumn, Column, Numeric};
pub(crate) use definition::{Role, Scale};
pub(crate) use schema::*;

use crate::text::unknown;
pub(crate) use crate::units::Dimension;

/// The rows of one table, whatever their type.
pub(crate) trait RowList: Sync {
    fn count(&self) -> usize;
    /// Of any column but `variant`.
    fn cell(&self, row: usize, column: AnyColumn) -> Cell<'_>;
}

impl Table {
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|table| table.name() == name);
        found.copied().ok_or_else(|| unknown("table", name, Self::ALL.iter().map(|table| table.name())))
    }

    /// The column that a user names, or a message that suggests another.
    pub(crate) fn column(self, name: &str) -> Result<AnyColumn, String> {
        self.find_column(name).ok_or_else(|| {
            let names = self.columns().iter().map(|column| column.name());
            unknown(&format!("`{}` column", self.name()), name, names)
        })
    }

    /// The column that a data file names. A later release may have written others.
    pub(crate) fn find_column(self, name: &str) -> Option<AnyColumn> {
        self.columns().iter().copied().find(|column| column.name() == name)
    }

    pub(crate) fn variant(self) -> AnyColumn {
        self.columns()[self.columns().len() - 1]
    }

    /// In the order of the data files, where `variant` stays before the columns of any later release.
    /// In the table of the variants themselves, it leads.
    pub(crate) fn written_columns(self) -> Vec<AnyColumn> {
        let mut columns = self.columns().to_vec();
        columns.sort_by_key(|column| (*column != variants::VARIANT, column.definition().release));
        columns
    }

    /// `variant`, and then its own keys.
    pub(crate) fn all_keys(self) -> impl Iterator<Item = AnyColumn> {
        [self.variant()].into_iter().chain(self.keys().iter().copied())
    }

    /// Whether a release after the first added it.
    pub(crate) fn is_recent(self) -> bool {
        self.definitions().iter().all(|column| column.release > 1)
    }

    /// Whether it comes from setting the model against measurements.
    pub(crate) fn is_of_measurements(self) -> bool {
        matches!(
            self,
            Self::Residuals | Self::Fit | Self::FitCorrelation | Self::FitSummary | Self::FitCurves
        )
    }

    pub(crate) fn column_with(self, role: Role) -> Option<AnyColumn> {
        self.columns().iter().copied().find(|column| column.role() == role)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_columns_of_release_1_are_those_in_its_archive() {
        for table in Table::ALL {
            let mut declared = vec!["experiment"];
            for column in table.columns() {
                if column.definition().release == 1 {
                    declared.push(column.name());
                }
            }
            let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/archives/format-1/data");
            // The archive has every table of release 1. A later table has only `experiment` here.
            let text = std::fs::read_to_string(format!("{folder}/{}.csv", table.name())).unwrap_or_default();
            let header = text.lines().next().unwrap_or("experiment");
            assert_eq!(declared.join(","), header, "in {}", table.name());
        }
    }

    #[test]
    fn later_columns_come_last() {
        for table in Table::ALL {
            let declared = table.columns().iter().filter(|&&column| column != table.variant());
            let releases = declared.map(|column| column.definition().release);
            assert!(releases.is_sorted(), "in {}", table.name());
        }
    }

    #[test]
    fn a_column_of_the_solution_has_a_dimension_with_a_stated_error() {
        for column in Table::ALL.iter().flat_map(|table| table.columns()) {
            if column.scale().is_of_solution() && !column.role().is_reservoir() {
                let dimensions = [Dimension::Value, Dimension::Flux, Dimension::Content];
                assert!(dimensions.contains(&column.dimension()), "{}", column.name());
            }
        }
    }
}
