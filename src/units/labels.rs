//! The units of the fluxes and the content, which follow from those of the inputs.

use super::Units;
use super::dimension::{Dimension, Medium};
use super::unit::{Base, Powers, Unit};

const AMOUNTS: [(Base, &str); 3] = [(Base::Energy, "J"), (Base::Mass, "kg"), (Base::Amount, "mol")];

impl Units {
    /// Fills in the labels that the experiment leaves out, and gives a warning for each of its own that is wrong.
    /// `curvature` is 0 for a slab, 1 for a cylinder and 2 for a sphere.
    pub(crate) fn label_results(&mut self, medium: Medium, curvature: i32) -> Vec<String> {
        let Some((_, amount)) = AMOUNTS.into_iter().find(|&(base, _)| medium.amount == Powers::of(base))
        else {
            return Vec::new();
        };
        // With u in per cent, say, they are in no unit that has a name.
        let is_u_scaled =
            Unit::parse(&self.u).is_some_and(|own| !self.to_model(&own).is_ok_and(|factor| factor.is_one()));
        if is_u_scaled || !self.has(Dimension::Length) || !self.has(Dimension::Time) {
            return Vec::new();
        }
        let Self { x, t, .. } = self;
        let flux =
            if amount == "J" && t == "s" { format!("W/{x}²") } else { format!("{amount}/({x}² {t})") };
        let content = match curvature {
            0 => format!("{amount}/{x}²"),
            1 => format!("{amount}/{x}"),
            _ => amount.to_owned(),
        };
        self.total = format!("{amount}/{x}²");
        let mut warnings = Vec::new();
        for (key, label, own) in [("flux", &mut self.flux, flux), ("content", &mut self.content, content)] {
            if label.is_empty() {
                *label = own;
            } else if Unit::parse(label)
                .zip(Unit::parse(&own))
                .is_some_and(|(given, own)| !given.is_same(&own))
            {
                warnings.push(format!(
                    "`units.{key}` is only a label, and says {label}, but the {key} is in {own}"
                ));
            }
        }
        warnings
    }
}
