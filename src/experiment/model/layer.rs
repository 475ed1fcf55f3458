//! One layer, from a `[[layer]]` table or from a row of a file.

use super::initial::Initial;
use super::properties::{Owner, Properties};
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, borrowed};
use crate::experiment::place::Heading;
use crate::experiment::series::Recordings;
use crate::experiment::table_files::Role;
use crate::formula::{Formula, Variable};
use crate::problem::{Layer, Sign};
use crate::units::Dimension;

pub(super) const KEYS: [&str; 11] = [
    "name",
    "thickness",
    "diffusivity",
    "conductivity",
    "capacity",
    "density",
    "specific_heat",
    "initial",
    "decay",
    "source",
    "generation",
];

#[derive(Debug)]
pub(super) struct LayerModel {
    pub heading: Heading,
    pub name: Checked<String>,
    thickness: Checked<Expression>,
    pub properties: Properties,
    decay: Option<Box<Expression>>,
    pub initial: Option<Box<Initial>>,
    source: Option<Box<Expression>>,
    pub generation: Option<Box<Expression>>,
}

impl LayerModel {
    /// `index` counts from 0.
    pub(super) fn read(fields: Fields, index: usize, recordings: &mut Recordings) -> Self {
        let initial = |entry| Box::new(Initial::read(entry, Role::InitialOf(index + 1), recordings));
        Self {
            heading: fields.heading(),
            name: fields.read_or("name", "", Entry::text).map(|name| name.trim().to_owned()),
            thickness: fields.require("thickness").map(|entry| entry.expression(Dimension::Length)),
            properties: Properties::read(fields),
            decay: fields.expression("decay", Dimension::Rate),
            initial: fields.get("initial").map(initial),
            source: fields.expression("source", Dimension::Source),
            generation: fields.expression("generation", Dimension::Generation),
        }
    }

    pub(super) fn thickness(&self, scope: Scope) -> Checked<f64> {
        borrowed(&self.thickness)?.number(scope, Sign::Positive)
    }

    /// The thickness and the initial state come from the stack, which knows where the layer lies.
    pub(super) fn instantiate(
        &self,
        scope: Scope,
        thickness: Checked<f64>,
        initial: Checked<Formula>,
        is_steady: bool,
    ) -> Checked<Layer> {
        // A source and a decay act on what the layer stores.
        let needs_capacity = !is_steady || self.source.is_some() || self.decay.is_some();
        let bare = self.properties.layer(scope, Owner { heading: &self.heading, thickness, needs_capacity });
        let decay = self.decay.as_ref().map_or(Ok(0.0), |decay| decay.number(scope, Sign::NotNegative));
        let [source, generation] = [&self.source, &self.generation].map(|given| {
            given.as_ref().map_or(Ok(Formula::from(0.0)), |given| given.formula(scope, &Variable::ALL))
        });

        borrowed(&self.name)?;
        Ok(bare?.decay(decay?).initial(initial?).source(source?).generation(generation?))
    }
}
