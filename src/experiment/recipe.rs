//! An experiment as it was read, from which it can be made for any values of the parameters.

use std::sync::Arc;

use super::KEYS;
use super::claim::{self, Claim};
use super::fields::{Context, Fields};
use super::log::{Checked, Log, borrowed};
use super::model::{Instance, Model};
use super::setup::Setup;
use super::studies::{measured, solution};
use super::vary::Variation;
use super::vocabulary::Vocabulary;
use crate::fit::Trial;
use crate::formula::Parameters;
use crate::input::{Item, Remark, Source};

#[derive(Debug)]
pub(crate) struct Recipe {
    pub(super) source: Arc<Source>,
    pub(super) document: Arc<Item>,
    pub(super) model: Model,
    /// With the file's own values.
    pub(super) vocabulary: Vocabulary,
}

/// What making something for some values has brought up.
pub(super) struct Attempt<T> {
    /// `None` if there is any mistake.
    pub made: Option<T>,
    pub mistakes: Vec<Remark>,
    pub notes: Vec<Remark>,
}

impl Recipe {
    pub(super) fn setup(&self, overrides: &Parameters) -> Attempt<Setup> {
        self.attempt(overrides, |root, instance| Setup::read(root, &self.model, instance))
    }

    pub(super) fn claims(&self, overrides: &Parameters, variation: &Variation) -> Attempt<Vec<Claim>> {
        self.attempt(overrides, |root, instance| claim::read(root.with(&instance.vocabulary), Ok(variation)))
    }

    /// The problem, and what the measurements are of; or the first mistake that these values bring.
    pub(crate) fn trial(&self, overrides: &Parameters) -> Result<Trial, String> {
        let attempt = self.attempt(overrides, |root, Instance { vocabulary, problem }| {
            let root = root.with(&vocabulary);
            let problem = solution::started(root, problem);
            let observations = measured::observe(root, &self.model, borrowed(&problem))?;
            let sets = observations.sets.into_iter().map(|set| set.observed).collect();
            Ok(Trial { problem: problem?, gauges: observations.gauges, sets })
        });
        attempt
            .made
            .ok_or_else(|| attempt.mistakes.into_iter().next().map(|first| first.message).unwrap_or_default())
    }

    fn attempt<T>(
        &self,
        overrides: &Parameters,
        make: impl FnOnce(Fields, Instance) -> Checked<T>,
    ) -> Attempt<T> {
        let log = Log::default();
        let context = Context { source: &self.source, log: &log, vocabulary: &self.vocabulary };
        let mut instance = self.model.instantiate(overrides, &log);
        instance.vocabulary.units = Arc::clone(&self.vocabulary.units);
        let made = context.fields(&self.document, "the file", KEYS).and_then(|root| make(root, instance));
        Attempt {
            made: log.check_clean().and(made).ok(),
            mistakes: log.take_mistakes(),
            notes: log.take_notes(),
        }
    }
}
