//! The `[parameters]` table, whose entries may use one another in any order.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, Log};
use crate::experiment::vocabulary::Vocabulary;
use crate::formula::{Parameters, Variable};
use crate::limits::MAX_PARAMETERS;
use crate::problem::Sign;
use crate::units::Dimension;

/// The value of a parameter with a mistake, which keeps its name from being reported as unknown as well.
/// Chosen because most properties accept it.
const STAND_IN: f64 = 1.0;

#[derive(Debug, Default)]
pub(super) struct Definitions(Vec<Expression>);

impl Definitions {
    /// Those with usable names. The others are reported, and count as undefined.
    pub(super) fn read(root: Fields) -> Self {
        let Some(table) = root.get("parameters") else { return Self::default() };
        let Ok(entries) = table.entries() else { return Self::default() };
        if entries.len() > MAX_PARAMETERS {
            table.report(format!("there are more parameters than the limit of {MAX_PARAMETERS}"));
            return Self::default();
        }
        let mut definitions = Vec::new();
        for entry in entries {
            if check_name(entry).is_ok() {
                definitions.push(entry.expression(Dimension::Mixed));
            }
        }
        Self(definitions)
    }

    /// Gives every parameter its value, in rounds: each evaluates those that use only the ones known.
    /// One that is overridden keeps the dimension of its definition.
    pub(super) fn evaluate(&self, overrides: &Parameters, known: &mut Vocabulary, log: &Log) {
        let mut pending: Vec<&Expression> = self.0.iter().collect();
        known.parameters = overrides.clone();
        known.overrides = overrides.clone();
        while !pending.is_empty() {
            let is_e_pending = !known.parameters.contains_key("e") && known.is_name("e");
            let (ready, mut waiting): (Vec<&Expression>, Vec<&Expression>) =
                pending.iter().partition(|definition| is_ready(definition, known, is_e_pending));
            if ready.is_empty() {
                waiting.retain(|definition| !overrides.contains_key(definition.key()));
                known
                    .parameters
                    .extend(waiting.iter().map(|definition| (definition.key().to_owned(), STAND_IN)));
                report_unresolved(&waiting, Scope { vocabulary: known, log });
                break;
            }
            for definition in ready {
                define(definition, known, log);
            }
            pending = waiting;
        }
    }
}

fn define(definition: &Expression, known: &mut Vocabulary, log: &Log) {
    let name = definition.key().to_owned();
    if !known.parameters.contains_key(&name) {
        let value = definition.number_or_infinity(Scope { vocabulary: known, log }, Sign::Any);
        known.parameters.insert(name.clone(), value.unwrap_or(STAND_IN));
    }
    if definition.text().is_some_and(|text| !known.is_plain(text)) {
        if let Some(unit) = definition.unit(Scope { vocabulary: known, log }) {
            known.parameter_units.insert(name.clone(), unit);
        }
        known.converted.insert(name);
    }
}

pub(in crate::experiment) fn check_name(entry: Entry) -> Checked<()> {
    let name = entry.key;
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_word {
        return Err(entry
            .report(format!("`{name}` cannot be used in a formula; name it with letters, digits and `_`")));
    }
    if name == "pi" || Variable::ALL.iter().any(|variable| variable.name() == name) {
        return Err(entry.report(format!("`{name}` already has a meaning in formulas; choose another name")));
    }
    Ok(())
}

fn is_ready(definition: &Expression, known: &Vocabulary, is_e_pending: bool) -> bool {
    let Some(text) = definition.text() else { return true };
    // `e` always parses, but is Euler's number only if no parameter has that name.
    if is_e_pending && mentions(text, "e") {
        return false;
    }
    definition.meaning(known).is_ok()
}

fn mentions(formula: &str, name: &str) -> bool {
    formula.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').any(|word| word == name)
}

/// Each of these has a fault of its own, or waits for one that has, or they wait for each other.
fn report_unresolved(waiting: &[&Expression], scope: Scope) {
    let mut is_circular = true;
    for definition in waiting {
        if let Err(fault) = definition.meaning(scope.vocabulary) {
            definition.report(scope.log, fault);
            is_circular = false;
        }
    }
    if let Some(first) = waiting.first().filter(|_| is_circular) {
        let message =
            format!("`{}` depends on a parameter that depends on itself; give one a number", first.key());
        first.report(scope.log, message);
    }
}
