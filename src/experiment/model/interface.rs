//! One interface, from an `[[interface]]` table or from a row of a file.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Fields;
use crate::experiment::log::Checked;
use crate::problem::{Interface, Sign};

pub(super) const KEYS: [&str; 2] = ["transfer", "partition"];

#[derive(Debug)]
pub(super) struct InterfaceModel {
    transfer: Option<Box<Expression>>,
    partition: Option<Box<Expression>>,
}

impl InterfaceModel {
    pub(super) fn read(fields: Fields) -> Self {
        Self { transfer: fields.expression("transfer"), partition: fields.expression("partition") }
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
