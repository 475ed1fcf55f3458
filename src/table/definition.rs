//! What is declared about a column.

use super::{Column, Dimension, Kind};

pub(super) struct Definition {
    pub name: &'static str,
    pub kind: Kind,
    pub dimension: Dimension,
    pub scale: Scale,
    pub role: Role,
    /// What the report calls it, if not its name with spaces.
    pub words: &'static str,
    /// The release that added it.
    pub release: u8,
}

impl Definition {
    pub(super) const VARIANT: Self =
        Self { release: 2, ..Self::plain("variant", Kind::Count, Dimension::Count) };

    /// The properties of a column that declares no others.
    pub(super) const fn plain(name: &'static str, kind: Kind, dimension: Dimension) -> Self {
        Self { name, kind, dimension, scale: Scale::Largest, role: Role::Other, words: "", release: 1 }
    }
}

/// How large a column's numbers are, for `diff` and `verify` to tell rounding from change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    /// The largest magnitude that the column has in the experiment.
    Largest,
    /// The computed solution, which has a natural size and a stated error for its dimension.
    Solution,
    /// The exact solution. It has the same size, no error of the mesh, and may be out of reach.
    Exact,
    /// The steady solution. It is exact too, but does not depend on reaching the transient one.
    Steady,
    /// A number whose error stands in this column of its row.
    Within(Column<f64>),
    /// A relative error of `u`.
    Error,
    /// A relative error of a flux.
    FluxError,
    /// A ratio or an order, from two rows of this column of errors.
    RateOf(Column<f64>),
    /// A time step, which the tool may have chosen from a measured error.
    Step,
    /// That of the column which the row's claim is about.
    Claimed,
    /// A record of how the work was done. It is no result, and is not compared.
    Record,
}

impl Scale {
    pub(crate) fn is_of_solution(self) -> bool {
        matches!(self, Self::Solution | Self::Exact | Self::Steady)
    }
}

/// What a column is to code that serves several tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The time of a sample of the solution.
    When,
    /// Its position.
    Position,
    /// Its layer, which tells the two sides of an interface apart.
    Layer,
    /// Whether it is `exact`, or from the `scheme`.
    Method,
    /// A flux at the left end.
    LeftFlux,
    /// A flux at the right end.
    RightFlux,
    /// The value of the reservoir at one end.
    LeftReservoir,
    RightReservoir,
    /// The name of a time scheme.
    Scheme,
    Other,
}

impl Role {
    pub(crate) fn is_reservoir(self) -> bool {
        matches!(self, Self::LeftReservoir | Self::RightReservoir)
    }
}
