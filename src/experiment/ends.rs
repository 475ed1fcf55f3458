//! The `[left]` and `[right]` tables.

use super::fields::{Entry, Fields};
use super::reader::{Reader, Role};
use super::series_table;
use crate::formula::Variable;
use crate::input::Value;
use crate::problem::{End, Sign, Signal};

const KEYS: [&str; 7] = ["value", "flux", "transfer", "ambient", "a", "b", "c"];
const FORMS: &str = "give `value`; or `flux`; or `transfer` and `ambient`; or `a`, `b` and `c`";

pub(super) fn read(reader: &Reader, root: Fields, role: Role) -> Option<End> {
    let side = if role == Role::Left { "left" } else { "right" };
    let fields = root
        .get(side)
        .or_else(|| root.lacks(format!("[{side}] is missing; add it, and {FORMS}")))?
        .fields(&KEYS)?;
    let signal = |key| signal(reader, role, fields.get(key)?);
    let given: Vec<&str> = KEYS.into_iter().filter(|key| fields.get(key).is_some()).collect();
    let end = match given[..] {
        ["value"] => End::value(signal("value")?),
        ["flux"] => End::flux(signal("flux")?),
        ["transfer", "ambient"] => {
            let (transfer, ambient) =
                (fields.get("transfer")?.number_or_infinity(Sign::NotNegative), signal("ambient"));
            End::transfer(transfer?, ambient?)
        }
        ["a", "b", "c"] => {
            let ([a, b], c) = (["a", "b"].map(|key| fields.get(key)?.number(Sign::NotNegative)), signal("c"));
            End::robin(a?, b?, c?)
        }
        _ => return fields.lacks(format!("[{side}] takes exactly one form: {FORMS}")),
    };
    // Checked here as well as in the whole problem, so that its fault shows beside any others.
    end.clone().boundary(1.0).map_or_else(|fault| fields.fail(fault), |_| Some(end))
}

fn signal(reader: &Reader, role: Role, entry: Entry) -> Option<Signal> {
    match entry.item.value {
        Value::Table(_) => series_table::read(reader, role, entry).map(Signal::from),
        _ => entry.formula(&[Variable::T]).map(Signal::from),
    }
}
