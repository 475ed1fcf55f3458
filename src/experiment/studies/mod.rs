//! The study tables, one to a file. Each is checked as far as it can be even if the problem has mistakes.

pub(super) mod convergence;
pub(super) mod fit;
pub(super) mod measured;
pub(super) mod mesh;
pub(super) mod questions;
mod schemes;
pub(super) mod solution;
pub(super) mod stability;
pub(super) mod sweep;

use super::range::Kind;
use crate::limits::MAX_LIST;
use crate::problem::Sign;
use crate::units::Dimension;

/// A list of time steps.
const STEPS: Kind = Kind { dimension: Dimension::Time, sign: Sign::Positive, most: MAX_LIST };
