//! The `[fit]` table: which parameters are to be found, and within what bounds.

use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all};
use crate::experiment::vary::{check_is_parameter, common_unit};
use crate::fit::Parameter;
use crate::input::{Remark, Value};
use crate::limits::MAX_FITTED;
use crate::problem::Sign;
use crate::units::Dimension;

#[derive(Debug)]
pub(crate) struct FitStudy {
    pub place: Remark,
    /// In the order given. There are none once they have been fitted.
    pub parameters: Vec<Parameter>,
}

pub(in crate::experiment) fn read(table: Entry, root: Fields) -> Checked<FitStudy> {
    let entries = table.entries()?;
    if !root.has("measured") {
        return Err(table.report("[fit] needs measurements to fit; add a [[measured]]"));
    }
    if !(1..=MAX_FITTED).contains(&entries.len()) {
        return Err(table.report(format!(
            "[fit] must list at least one parameter, as in D = {{}}, and at most the limit of {MAX_FITTED}"
        )));
    }
    let parameters = all(entries.map(|entry| parameter(entry, root)))?;
    Ok(FitStudy {
        place: table.context.source.remark(table.item.line, ""),
        parameters: parameters.into_iter().flatten().collect(),
    })
}

/// `None` if it has its fitted value already.
fn parameter(entry: Entry, root: Fields) -> Checked<Option<Parameter>> {
    let vocabulary = entry.context.vocabulary;
    let name = entry.key;
    check_is_parameter(entry, "be fitted")?;
    if root.names_in("vary").contains(&name) {
        return Err(
            entry.report(format!("`{name}` cannot both vary and be fitted; keep it in one of the two"))
        );
    }
    if vocabulary.overrides.contains_key(name) {
        return Ok(None);
    }
    if !entry.is_table() {
        return Err(entry.report(format!(
            "write {name} = {{}}, or give bounds as in {name} = {{ from = 0, to = 1 }}; the start comes from [parameters]"
        )));
    }
    let fields = entry.fields(&["from", "to"])?;
    let from = fields.read_or("from", f64::NEG_INFINITY, bound);
    let to = fields.read_or("to", f64::INFINITY, bound);
    common_unit(entry)?;
    let parameter = Parameter::new(name, vocabulary.parameters[name]).at_least(from?).at_most(to?);
    entry.accept(parameter.check())?;
    Ok(Some(parameter))
}

fn bound(entry: Entry) -> Checked<f64> {
    match entry.item.value {
        Value::Number(number, _) if number.is_infinite() => Ok(number),
        _ => entry.expression(Dimension::Mixed).number_or_infinity(entry.context.scope(), Sign::Any),
    }
}
