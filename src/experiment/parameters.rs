//! The `[parameters]` table, whose entries may use one another in any order.

use super::fields::{Entry, Fields, parse_formula};
use crate::formula::{Parameters, Variable};
use crate::input::Value;
use crate::limits::MAX_PARAMETERS;
use crate::problem::Sign;

/// The parameters' values, with one of them optionally replaced, as in a sweep.
pub(super) fn read(root: Fields, replaced: Option<(&str, f64)>) -> Parameters {
    let mut known: Parameters = replaced.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
    let Some(table) = root.get("parameters") else { return known };
    let mut pending: Vec<Entry> =
        table.entries().into_iter().flatten().filter(|entry| !known.contains_key(entry.key)).collect();
    if pending.len() > MAX_PARAMETERS {
        table.fail::<()>(format!("there are more parameters than the limit of {MAX_PARAMETERS}"));
        return known;
    }
    pending.retain(|entry| has_usable_name(*entry));

    while !pending.is_empty() {
        // `e` is Euler's number only if no parameter has that name.
        let waits_for_e = pending.iter().any(|entry| entry.key == "e");
        let (ready, waiting): (Vec<Entry>, Vec<Entry>) =
            pending.iter().partition(|entry| match &entry.item.value {
                Value::Text(text) => {
                    parse_formula(text, &known).is_ok() && !(waits_for_e && mentions(text, "e"))
                }
                _ => true,
            });
        if ready.is_empty() {
            report_unresolved(&waiting, &mut known);
            break;
        }
        for entry in ready {
            let context = super::Context { parameters: &known, ..entry.context };
            // After a mistake, a stand-in keeps the name from being reported as unknown as well.
            let value = Entry { context, ..entry }.number_or_infinity(Sign::Any).unwrap_or(1.0);
            known.insert(entry.key.to_owned(), value);
        }
        pending = waiting;
    }
    known
}

fn mentions(formula: &str, name: &str) -> bool {
    formula.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').any(|word| word == name)
}

fn has_usable_name(entry: Entry) -> bool {
    let name = entry.key;
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_word {
        entry.fail::<()>(format!(
            "`{name}` cannot be used in a formula; name it with letters, digits and `_`"
        ));
    } else if name == "pi" || Variable::ALL.iter().any(|variable| variable.name() == name) {
        entry.fail::<()>(format!("`{name}` already has a meaning in formulas; choose another name"));
    } else {
        return true;
    }
    false
}

/// Each of these has a fault of its own, or waits for one that has, or they wait for each other.
fn report_unresolved(waiting: &[Entry], known: &mut Parameters) {
    known.extend(waiting.iter().map(|entry| (entry.key.to_owned(), 1.0)));
    let fault = |entry: &Entry| parse_formula(entry.text()?, known).err();
    let faults: Vec<_> = waiting.iter().filter_map(|entry| Some((entry, fault(entry)?))).collect();
    if faults.is_empty() {
        waiting[0].fail::<()>(format!(
            "`{}` depends on a parameter that depends on itself; give one a number",
            waiting[0].key
        ));
    }
    for (entry, fault) in faults {
        entry.fail::<()>(fault);
    }
}
