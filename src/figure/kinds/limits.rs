//! The three limits on forward Euler's step, as the figures show them.

use crate::figure::plot::style::{BLUE, Dash, INK, Stroke, VERMILION};
use crate::table::{Column, limits, sweep};

/// Empirical: a limit must be under this fraction of another to differ by more than rounding.
const CLEARLY_SHORTER: f64 = 1.0 - 1e-9;

pub(super) struct Limit {
    pub name: &'static str,
    /// Its column in `limits`, and in `sweep`.
    pub column: Column<f64>,
    pub swept: Column<f64>,
    pub stroke: Stroke,
    /// Its line in a figure where colour stands for the schemes.
    pub plain_stroke: Stroke,
}

pub(super) const CLASSICAL: Limit = Limit {
    name: "classical limit",
    column: limits::DT_CLASSICAL,
    swept: sweep::DT_CLASSICAL,
    stroke: Stroke::line(INK, Dash::Dashed),
    plain_stroke: Stroke::thin(INK, Dash::Dashed),
};

const SUFFICIENT: Limit = Limit {
    name: "sufficient limit",
    column: limits::DT_SUFFICIENT,
    swept: sweep::DT_SUFFICIENT,
    stroke: Stroke::line(BLUE, Dash::Chain),
    plain_stroke: Stroke::thin(INK, Dash::Dotted),
};

pub(super) const SHARP: Limit = Limit {
    name: "sharp limit",
    column: limits::DT_SHARP,
    swept: sweep::DT_SHARP,
    stroke: Stroke::line(VERMILION, Dash::Solid),
    plain_stroke: Stroke::thin(INK, Dash::Solid),
};

pub(super) const LIMITS: [Limit; 3] = [CLASSICAL, SUFFICIENT, SHARP];

/// The step below which another differs from `limit` by more than rounding.
pub(super) fn just_under(limit: f64) -> f64 {
    limit * CLEARLY_SHORTER
}
