//! The `reservoir` at an end.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Entry;
use crate::experiment::log::Checked;
use crate::problem::{Reservoir, Sign};
use crate::units::Dimension;

const KEYS: [&str; 4] = ["capacity", "initial", "partition", "decay"];

#[derive(Debug)]
pub(super) struct ReservoirModel {
    pub capacity: Expression,
    initial: Option<Box<Expression>>,
    partition: Option<Box<Expression>>,
    decay: Option<Box<Expression>>,
}

impl ReservoirModel {
    pub(super) fn read(entry: Entry) -> Checked<Self> {
        let fields = entry.fields(&KEYS)?;
        Ok(Self {
            capacity: fields.require("capacity")?.expression(Dimension::Holding),
            initial: fields.expression("initial", Dimension::Value),
            partition: fields.expression("partition", Dimension::Ratio),
            decay: fields.expression("decay", Dimension::Rate),
        })
    }

    pub(super) fn instantiate(&self, scope: Scope) -> Checked<Reservoir> {
        let or = |given: &Option<Box<Expression>>, default: f64, sign: Sign| {
            given.as_ref().map_or(Ok(default), |given| given.number(scope, sign))
        };
        let capacity = self.capacity.number(scope, Sign::Positive);
        let initial = or(&self.initial, 0.0, Sign::Any);
        let partition = or(&self.partition, 1.0, Sign::Positive);
        let decay = or(&self.decay, 0.0, Sign::NotNegative);
        Ok(Reservoir::new(capacity?).initial(initial?).partition(partition?).decay(decay?))
    }
}
