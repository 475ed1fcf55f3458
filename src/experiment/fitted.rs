//! An experiment on its way through a fit: the trials that it offers, and the values that it takes up.

use super::{Experiment, Variant};
use crate::fit::Trial;
use crate::formula::Parameters;
use crate::input::Remark;

impl Experiment {
    /// Whether a fit is still to find this parameter.
    pub(super) fn is_fitted(&self, name: &str) -> bool {
        let studies = self.setups().flat_map(|(_, setup)| &setup.fit);
        studies.flat_map(|study| &study.parameters).any(|parameter| parameter.name == name)
    }

    /// A variant's problem with these values, and what the measurements are of; or why there is none.
    pub(crate) fn trial(&self, variant: &Variant, values: Parameters) -> Result<Trial, String> {
        self.recipe.as_ref().ok_or("there are no measurements")?.trial(&self.overrides(variant, values))
    }

    fn overrides(&self, variant: &Variant, mut values: Parameters) -> Parameters {
        values.extend(variant.number.into_iter().flat_map(|number| self.variation.overrides(number)));
        values
    }

    /// Makes the variant of this index again with its fitted values, and gives the mistakes that they bring.
    /// With none, it runs no study at all: a number from an unfinished fit could pass for a result.
    pub(crate) fn adopt(&mut self, index: usize, values: Parameters) -> Vec<Remark> {
        let Some(recipe) = self.recipe.as_ref().filter(|_| !values.is_empty()) else {
            self.variants[index].setup = None;
            return Vec::new();
        };
        let overrides = self.overrides(&self.variants[index], values);
        let mut setup = recipe.setup(&overrides);
        // Claims and the notebook may select rows by a parameter, as in x = "L / 2".
        if let Some(made) = setup.made.as_ref().filter(|_| self.variation.is_empty()) {
            for (value, &fitted) in self.vocabulary.parameters.values_mut().zip(&made.parameters) {
                *value = fitted;
            }
            let claims = recipe.claims(&overrides, &self.variation);
            setup.mistakes.extend(claims.mistakes);
            self.claims = claims.made.unwrap_or_default();
        }
        self.variants[index].setup = setup.made;
        let explained =
            |mistake: &Remark| mistake.saying(format!("with the fitted values, {}", mistake.message));
        setup.mistakes.iter().map(explained).collect()
    }
}
