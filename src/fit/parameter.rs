//! A number that is to be found.

use crate::text::brief;

/// A parameter to fit: its name, where the search starts, and any bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) name: String,
    pub(crate) start: f64,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl Parameter {
    /// Without bounds. One that the problem refuses below zero, as it does a diffusivity, needs none there.
    pub fn new(name: impl Into<String>, start: f64) -> Self {
        Self { name: name.into(), start, from: f64::NEG_INFINITY, to: f64::INFINITY }
    }

    /// With a lower bound.
    #[must_use]
    pub fn at_least(self, from: f64) -> Self {
        Self { from, ..self }
    }

    /// With an upper bound.
    #[must_use]
    pub fn at_most(self, to: f64) -> Self {
        Self { to, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let Self { name, start, from, to } = self;
        if !start.is_finite() {
            Err(format!("the search for `{name}` must start from a finite number"))
        } else if from.partial_cmp(to).is_none_or(|order| order.is_ge()) {
            Err(format!("the lower bound of `{name}` must be less than its upper bound"))
        } else if !(from..=to).contains(&start) {
            let (side, bound) = if start < from { ("below", from) } else { ("above", to) };
            Err(format!(
                "the search for `{name}` starts at {}, {side} its bound of {}; change one of them",
                brief(*start),
                brief(*bound)
            ))
        } else {
            Ok(())
        }
    }
}
