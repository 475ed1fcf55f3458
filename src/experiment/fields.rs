//! Typed access to the values of a file. Every `None` from here has left a mistake in the log.

use super::reader::Log;
use crate::formula::{Formula, Parameters, Variable};
use crate::input::{DecimalMark, Item, Record, Remark, Source, Value, plain_number};
use crate::limits::MAX_LIST;
use crate::problem::Sign;
use crate::text::{brief, clipped, unknown};

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub source: &'a Source,
    pub log: &'a Log,
    pub parameters: &'a Parameters,
}

impl<'a> Context<'a> {
    pub(super) fn fields(self, item: &'a Item, name: &'a str, known: &[&str]) -> Option<Fields<'a>> {
        Entry { context: self, key: name, item }.fields(known)
    }

    pub(super) fn fail<T>(self, line: usize, message: impl ToString) -> Option<T> {
        self.log.fail(self.source.remark(line, message))
    }

    /// Says that a row of a table is not taken as data.
    pub(super) fn pass_over(self, record: &Record) {
        self.log
            .note(self.source.remark(record.line, "this row is read as a title or a comment, not as data"));
    }

    /// A table's cell, with any number in it rewritten so that it cannot be misread.
    pub(super) fn cell(self, line: usize, cell: &str, mark: DecimalMark) -> Option<String> {
        mark.normalised(cell).map_or_else(|fault| self.fail(line, fault), Some)
    }
}

/// A table whose keys are all known.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    pub context: Context<'a>,
    name: &'a str,
    line: usize,
    entries: &'a [(String, Item)],
    /// A key that is missing may be the unknown one, which has been reported already.
    has_unknown_key: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn with<'b>(self, parameters: &'b Parameters) -> Fields<'b>
    where
        'a: 'b,
    {
        Fields { context: Context { parameters, ..self.context }, ..self }
    }

    pub(super) fn get(self, key: &str) -> Option<Entry<'a>> {
        let (key, item) = self.entries.iter().find(|entry| entry.0 == key)?;
        Some(Entry { context: self.context, key, item })
    }

    pub(super) fn require(self, key: &str) -> Option<Entry<'a>> {
        self.get(key).or_else(|| self.lacks(format!("`{}` needs `{key}`; add it", self.name)))
    }

    pub(super) fn number_or(self, key: &str, default: f64, sign: Sign) -> Option<f64> {
        self.get(key).map_or(Some(default), |entry| entry.number(sign))
    }

    pub(super) fn place(self) -> Remark {
        self.context.source.remark(self.line, "")
    }

    pub(super) fn fail<T>(self, message: impl ToString) -> Option<T> {
        self.context.log.fail(self.place().saying(message))
    }

    /// Fails for want of a key, unless a misspelt key explains it.
    pub(super) fn lacks<T>(self, message: impl ToString) -> Option<T> {
        if self.has_unknown_key { None } else { self.fail(message) }
    }
}

/// One value, with its key.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub context: Context<'a>,
    pub key: &'a str,
    pub item: &'a Item,
}

impl<'a> Entry<'a> {
    pub(super) fn fail<T>(self, message: impl ToString) -> Option<T> {
        self.context.fail(self.item.line, message)
    }

    fn expected<T>(self, what: &str) -> Option<T> {
        self.fail(format!("`{}` must be {what}", self.key))
    }

    pub(super) fn accept<T>(self, outcome: Result<T, impl ToString>) -> Option<T> {
        outcome.map_or_else(|fault| self.fail(fault), Some)
    }

    /// The entries of a table with any keys.
    pub(super) fn entries(self) -> Option<impl Iterator<Item = Entry<'a>> + Clone> {
        let Value::Table(entries) = &self.item.value else {
            return self.expected(&format!("a table, as in [{0}] or {0} = {{ key = value }}", self.key));
        };
        Some(entries.iter().map(move |(key, item)| Entry { key, item, ..self }))
    }

    pub(super) fn fields(self, known: &[&str]) -> Option<Fields<'a>> {
        let strangers = self.entries()?.filter(|entry| !known.contains(&entry.key));
        let has_unknown_key = strangers.clone().next().is_some();
        for entry in strangers {
            entry.fail::<()>(unknown("key", entry.key, known.iter().copied()));
        }
        let Value::Table(entries) = &self.item.value else { return None };
        Some(Fields { context: self.context, name: self.key, line: self.item.line, entries, has_unknown_key })
    }

    /// The items of a list. A lone value counts as a list of one.
    pub(super) fn items(self) -> impl ExactSizeIterator<Item = Entry<'a>> {
        let items =
            if let Value::List(items) = &self.item.value { items } else { std::slice::from_ref(self.item) };
        items.iter().map(move |item| Entry { item, ..self })
    }

    /// Reads every item of a list that must not be empty, and drops repeats.
    pub(super) fn distinct<T: PartialEq>(self, read: impl Fn(Entry<'a>) -> Option<T>) -> Option<Vec<T>> {
        if !(1..=MAX_LIST).contains(&self.items().len()) {
            return self
                .expected(&format!("a list of at least one entry, and at most the limit of {MAX_LIST}"));
        }
        let mut values = Vec::new();
        for value in all(self.items().map(read))? {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        Some(values)
    }

    pub(super) fn text(self) -> Option<&'a str> {
        match &self.item.value {
            Value::Text(text) | Value::Number(_, text) => Some(text),
            _ => self.expected("text in quotes"),
        }
    }

    pub(super) fn flag(self) -> Option<bool> {
        match self.item.value {
            Value::Flag(flag) => Some(flag),
            _ => self.expected("true or false, without quotes"),
        }
    }

    /// One of `choices`, whatever its case, and with any separator between its words.
    pub(super) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        self.accept(choose(self.key, self.text()?, choices))
    }

    /// A number or a formula, which may use the `allowed` variables.
    pub(super) fn formula(self, allowed: &[Variable]) -> Option<Formula> {
        let formula = self.unchecked_formula(allowed)?;
        formula.constant().map_or(Some(0.0), |value| self.accept(Sign::Any.check(self.key, value)))?;
        Some(formula)
    }

    fn unchecked_formula(self, allowed: &[Variable]) -> Option<Formula> {
        let formula = match &self.item.value {
            Value::Number(number, _) => Formula::from(*number),
            Value::Text(text) => self.accept(parse_formula(text, self.context.parameters))?,
            _ => return self.expected("a number, or a formula in quotes"),
        };
        match Variable::ALL
            .into_iter()
            .find(|variable| formula.uses(*variable) && !allowed.contains(variable))
        {
            Some(variable) => {
                self.fail(format!("`{}` cannot depend on {}; remove it", self.key, variable.name()))
            }
            None => Some(formula),
        }
    }

    pub(super) fn number(self, sign: Sign) -> Option<f64> {
        self.accept(sign.check(self.key, self.unchecked_formula(&[])?.constant()?))
    }

    /// A number that may also be `inf`.
    pub(super) fn number_or_infinity(self, sign: Sign) -> Option<f64> {
        match self.unchecked_formula(&[])?.constant()? {
            f64::INFINITY => Some(f64::INFINITY),
            value => self.accept(sign.check(self.key, value)),
        }
    }

    /// A whole number from 1 up, however it is written. It stays a float until a limit is checked.
    pub(super) fn count(self) -> Option<f64> {
        let value = self.number(Sign::Positive)?;
        let is_whole = (value - value.round()).abs() <= 1e-12 * value;
        if is_whole {
            Some(value.round())
        } else {
            self.expected(&format!("a whole number, not {}", brief(value)))
        }
    }
}

pub(super) fn parse_formula(text: &str, parameters: &Parameters) -> Result<Formula, String> {
    let text = DecimalMark::Point.normalised(text)?;
    match plain_number(&text).filter(|_| !parameters.contains_key(&text)) {
        Some(number) => Ok(number.into()),
        None => Formula::parse(&text, parameters)
            .map_err(|fault| format!("in \"{}\": {fault}", clipped(&text, 60))),
    }
}

pub(super) fn choose<T: Copy>(what: &str, given: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let found = choices.iter().find(|choice| letters(choice.0) == letters(given));
    found.map(|choice| choice.1).ok_or_else(|| unknown(what, given, choices.iter().map(|choice| choice.0)))
}

/// Collects values without stopping at the first failure, so that every mistake is logged.
pub(super) fn all<T>(values: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    values.collect::<Vec<_>>().into_iter().collect()
}
