//! `--set NAME=VALUE`, which stands in for a parameter's definition.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::input::{Item, Value};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setting {
    pub name: String,
    /// As in `[parameters]`: a number, with a unit or without, or a formula.
    pub value: String,
}

impl Setting {
    /// Rewrites the parameter, which then no longer varies. Returns whether the file has it.
    pub(super) fn apply(&self, document: &mut Item) -> bool {
        let parameters = table_in(document, "parameters");
        let Some((_, item)) =
            parameters.and_then(|entries| entries.iter_mut().find(|(key, _)| *key == self.name))
        else {
            return false;
        };
        item.value = Value::Text(self.value.clone());
        if let Some(varied) = table_in(document, "vary") {
            varied.retain(|(key, _)| *key != self.name);
        }
        true
    }
}

fn table_in<'a>(document: &'a mut Item, name: &str) -> Option<&'a mut Vec<(String, Item)>> {
    let Value::Table(root) = &mut document.value else { return None };
    match &mut root.iter_mut().find(|(key, _)| key == name)?.1.value {
        Value::Table(entries) => Some(entries),
        _ => None,
    }
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some((name, value)) if !name.is_empty() && !value.is_empty() => {
                Ok(Self { name: name.to_owned(), value: value.to_owned() })
            }
            _ => Err("write NAME=VALUE, such as L=2mm"),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}
