//! One interface, from an `[[interface]]` table or from a row of a file.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Fields;
use crate::experiment::log::Checked;
use crate::problem::{Interface, Sign};
use crate::units::Dimension;

pub(super) const KEYS: [&str; 2] = ["transfer", "partition"];

#[derive(Debug)]
pub(super) struct InterfaceModel {
    pub transfer: Option<Box<Expression>>,
    partition: Option<Box<Expression>>,
}

impl InterfaceModel {
    pub(super) fn read(fields: Fields) -> Self {
        Self {
            transfer: fields.expression("transfer", Dimension::Transfer),
            partition: fields.expression("partition", Dimension::Ratio),
        }
    }

    pub(super) fn instantiate(&self, scope: Scope) -> Checked<Interface> {
        let transfer = match &self.transfer {
            Some(transfer) => transfer.number_or_infinity(scope, Sign::Positive),
            None => Ok(Interface::PERFECT.transfer),
        };
        let partition = match &self.partition {
            Some(partition) => partition.number(scope, Sign::Positive),
            None => Ok(Interface::PERFECT.partition),
        };
        Ok(Interface::PERFECT.transfer(transfer?).partition(partition?))
    }
}
