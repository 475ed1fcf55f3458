//! One layer, from a `[[layer]]` table or from a row of a file.

use super::initial::Initial;
use super::properties::{Owner, Properties, Transport};
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, borrowed};
use crate::experiment::place::Heading;
use crate::experiment::series::Recordings;
use crate::experiment::table_files::Role;
use crate::formula::{Formula, Variable};
use crate::problem::{Layer, Sign};
use crate::units::Dimension;

pub(super) const KEYS: [&str; 10] = [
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
    ) -> Checked<Layer> {
        let transport = self.properties.transport(scope, Owner { heading: &self.heading, thickness });
        let decay = self.decay.as_ref().map_or(Ok(0.0), |decay| decay.number(scope, Sign::NotNegative));
        let source = self
            .source
            .as_ref()
            .map_or(Ok(Formula::from(0.0)), |source| source.formula(scope, &Variable::ALL));

        borrowed(&self.name)?;
        let Transport { diffusivity, conductivity } = transport?;
        let layer = Layer::new(thickness?, diffusivity).conductivity(conductivity);
        Ok(layer.decay(decay?).initial(initial?).source(source?))
    }
}
