//! The result tables: their names, keys and typed rows. docs/results.md explains each column.

mod cell;

use cell::Field;
pub(crate) use cell::{Cell, Kind};

use crate::text::unknown;

/// The rows of one table, whatever their type.
pub(crate) trait RowList: Sync {
    fn count(&self) -> usize;
    fn cell(&self, row: usize, column: usize) -> Cell<'_>;
}

/// Declares, for each table, a row type, a variant of [`Table`] and a field of [`Rows`].
macro_rules! tables {
    ($($variant:ident $name:ident [$($key:ident),*] $row:ident { $($column:ident: $type:ty),* $(,)? })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Table { $($variant),* }

        impl Table {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name)),* }
            }

            /// The columns that, with `experiment`, tell one row from another.
            pub(crate) fn keys(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($key)),*]),* }
            }

            /// The columns after `experiment`.
            pub(crate) fn columns(self) -> &'static [(&'static str, Kind)] {
                match self { $(Self::$variant => &[$((stringify!($column), <$type>::KIND)),*]),* }
            }
        }

        /// Rows for every table, from one experiment.
        #[derive(Debug, Default)]
        pub(crate) struct Rows { $(pub $name: Vec<$row>),* }

        impl Rows {
            pub(crate) fn append(&mut self, mut other: Self) {
                $(if self.$name.is_empty() { self.$name = other.$name } else { self.$name.append(&mut other.$name) })*
            }

            pub(crate) fn of(&self, table: Table) -> &dyn RowList {
                match table { $(Table::$variant => &self.$name),* }
            }
        }

        $(
            #[derive(Clone, Debug, Default)]
            pub(crate) struct $row { $(pub $column: $type),* }

            impl RowList for Vec<$row> {
                fn count(&self) -> usize {
                    self.len()
                }

                fn cell(&self, row: usize, column: usize) -> Cell<'_> {
                    const READERS: &[fn(&$row) -> Cell<'_>] = &[$(|row| row.$column.cell()),*];
                    READERS[column](&self[row])
                }
            }
        )*
    };
}

// Each entry: variant, name, [keys], row type { columns }.
tables! {
    Layers layers [layer] LayerRow {
        layer: usize, name: String, start: f64, thickness: f64, diffusivity: f64, conductivity: f64,
        capacity: f64, decay: f64, initial: String, source: String, transfer: Option<f64>,
        partition: Option<f64>, volume: f64,
    }
    Ends ends [end] EndRow {
        end: &'static str, kind: &'static str, transfer: Option<f64>, value: Option<f64>, signal: String,
    }
    Accuracy accuracy [] AccuracyRow {
        scheme: &'static str, nodes: usize, steps: usize, dt_min: f64, dt_max: f64, chosen: String,
        tolerance: Option<f64>, error: f64, flux_error: f64, range: f64, reference: &'static str,
        engine: &'static str,
    }
    Mesh mesh [layer] MeshRow {
        layer: usize, intervals: usize, spacing: f64,
    }
    Profiles profiles [time, layer, node] ProfileRow {
        time: f64, layer: usize, node: usize, x: f64, u: f64, exact: Option<f64>,
    }
    Probes probes [time, x, layer] ProbeRow {
        time: f64, x: f64, layer: usize, u: f64, exact: Option<f64>,
    }
    Balance balance [time] BalanceRow {
        time: f64, flux_left: f64, flux_right: f64, content: f64, flux_left_exact: Option<f64>,
        flux_right_exact: Option<f64>, content_exact: Option<f64>, at_jump: Option<bool>,
    }
    Steady steady [] SteadyRow {
        flux_left: Option<f64>, flux_right: Option<f64>, content: Option<f64>, decay_time: f64,
        lag_time: Option<f64>,
    }
    ExactCurves exact_curves [time, layer, node] CurveRow {
        time: f64, layer: usize, node: usize, x: f64, exact: f64,
    }
    ProbeHistory probe_history [time, x, layer] ProbeHistoryRow {
        time: f64, x: f64, layer: usize, u: f64, method: &'static str,
    }
    BalanceHistory balance_history [time] BalanceHistoryRow {
        time: f64, flux_left: f64, flux_right: f64, content: f64, method: &'static str,
    }
    Convergence convergence [refine, scheme, h, dt] ConvergenceRow {
        refine: &'static str, scheme: &'static str, h: f64, dt: f64, unknowns: usize, error_l2: f64,
        ratio_l2: Option<f64>, order_l2: Option<f64>, error_max: f64, ratio_max: Option<f64>,
        order_max: Option<f64>, time: f64, steps: usize, reference: &'static str, engine: &'static str,
    }
    Expansion expansion [time] ExpansionRow {
        time: f64, terms: usize, difference: f64,
    }
    Limits limits [] LimitRow {
        dt_classical: f64, dt_sufficient: f64, dt_sharp: f64, binding: String,
        classical_over_sufficient: f64,
    }
    Conditions conditions [layer, node] ConditionRow {
        layer: usize, node: usize, condition: String, centre: f64, radius: f64, dt: f64,
    }
    Eigenvalues eigenvalues [index] EigenvalueRow {
        index: usize, eigenvalue: f64,
    }
    SpectralRadius spectral_radius [scheme, dt] RadiusRow {
        scheme: &'static str, dt: f64, radius: f64, stable: bool,
    }
    Growth growth [dt, step] GrowthRow {
        dt: f64, step: usize, observed: f64, predicted: f64,
    }
    Sweep sweep [parameter, value] SweepRow {
        parameter: String, value: f64, dt_classical: f64, dt_sufficient: f64, dt_sharp: f64,
    }
    Claims claims [source, table, column, selection] ClaimRow {
        source: String, table: &'static str, column: &'static str, printed: String, computed: Option<f64>,
        verdict: &'static str, selection: String, corrected: String, erratum: String,
        tolerance: Option<f64>, by_tolerance: bool, assumes: String,
    }
}

impl Table {
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|table| table.name() == name);
        found.copied().ok_or_else(|| unknown("table", name, Self::ALL.iter().map(|table| table.name())))
    }

    pub(crate) fn column(self, name: &str) -> Result<(&'static str, Kind), String> {
        let found = self.columns().iter().find(|column| column.0 == name);
        found.copied().ok_or_else(|| {
            unknown(&format!("`{}` column", self.name()), name, self.columns().iter().map(|column| column.0))
        })
    }
}
