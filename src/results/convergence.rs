//! The columns of `convergence` that a study's settings pick out.

use crate::experiment::{Norm, Refine};
use crate::table::{Column, convergence};

/// The columns that are measured in one norm.
#[derive(Clone, Copy)]
pub(crate) struct NormColumns {
    pub error: Column<f64>,
    pub ratio: Column<f64>,
    pub order: Column<f64>,
}

impl Norm {
    pub(crate) fn columns(self) -> NormColumns {
        match self {
            Self::L2 => NormColumns {
                error: convergence::ERROR_L2,
                ratio: convergence::RATIO_L2,
                order: convergence::ORDER_L2,
            },
            Self::Max => NormColumns {
                error: convergence::ERROR_MAX,
                ratio: convergence::RATIO_MAX,
                order: convergence::ORDER_MAX,
            },
        }
    }
}

impl Refine {
    /// The column of what is refined.
    pub(crate) fn column(self) -> Column<f64> {
        match self {
            Self::Space => convergence::H,
            Self::Time => convergence::DT,
        }
    }
}
