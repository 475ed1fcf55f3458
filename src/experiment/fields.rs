//! Typed access to the values of a file.

use std::sync::Arc;

use super::choice::choose;
use super::expression::{Expression, Scope};
use super::log::{Checked, Log, Reported, all};
use super::place::{Heading, Line};
use super::vocabulary::Vocabulary;
use crate::input::{Item, Record, Remark, Source, Value};
use crate::limits::MAX_LIST;
use crate::problem::Sign;
use crate::text::{brief, unknown};
use crate::units::Dimension;

/// How far from a whole number a count may be, as a fraction of it.
/// Empirical: far above the rounding in a formula such as `0.3 / 0.1`.
const WHOLE_TOLERANCE: f64 = 1e-12;

/// The file that is being read.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub source: &'a Arc<Source>,
    pub log: &'a Log,
    pub vocabulary: &'a Vocabulary,
}

impl<'a> Context<'a> {
    pub(super) fn fields(self, item: &'a Item, name: &'a str, known: &[&str]) -> Checked<Fields<'a>> {
        Entry { context: self, key: name, item }.fields(known)
    }

    pub(super) fn line(self, number: usize) -> Line {
        Line { source: Arc::clone(self.source), number }
    }

    pub(super) fn report(self, line: usize, message: impl ToString) -> Reported {
        self.log.report(self.source.remark(line, message))
    }

    pub(super) fn note(self, line: usize, message: impl ToString) {
        self.log.note(self.source.remark(line, message));
    }

    /// Says that a row of a table is not taken as data.
    pub(super) fn pass_over(self, record: Record) {
        self.note(record.line, "this row is read as a title or a comment, not as data");
    }

    pub(super) fn scope(self) -> Scope<'a> {
        Scope { vocabulary: self.vocabulary, log: self.log }
    }
}

/// A table whose unknown keys have been reported.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    pub context: Context<'a>,
    name: &'a str,
    line: usize,
    entries: &'a [(String, Item)],
    unknown_key: Option<Reported>,
}

impl<'a> Fields<'a> {
    /// The same table, with its formulas evaluated in `vocabulary`.
    pub(super) fn with<'b>(self, vocabulary: &'b Vocabulary) -> Fields<'b>
    where
        'a: 'b,
    {
        Fields { context: Context { vocabulary, ..self.context }, ..self }
    }

    pub(super) fn has(self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub(super) fn get(self, key: &str) -> Option<Entry<'a>> {
        let (key, item) = self.entries.iter().find(|(own, _)| own == key)?;
        Some(Entry { context: self.context, key, item })
    }

    pub(super) fn require(self, key: &str) -> Checked<Entry<'a>> {
        self.get(key).ok_or_else(|| self.lacks(format!("`{}` needs `{key}`; add it", self.name)))
    }

    /// Reads `key` if it is given.
    pub(super) fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Reads `key` if it is given, and otherwise gives `default`.
    pub(super) fn read_or<T>(
        self,
        key: &str,
        default: T,
        read: impl FnOnce(Entry<'a>) -> Checked<T>,
    ) -> Checked<T> {
        Ok(self.optional(key, read)?.unwrap_or(default))
    }

    /// An optional key's value, to be evaluated later. It is boxed so that an absent one takes little room.
    pub(super) fn expression(self, key: &str, dimension: Dimension) -> Option<Box<Expression>> {
        Some(Box::new(self.get(key)?.expression(dimension)))
    }

    /// The keys of the table at `key`; none if that is no table.
    pub(super) fn names_in(self, key: &str) -> Vec<&'a str> {
        match self.get(key).map(|entry| &entry.item.value) {
            Some(Value::Table(entries)) => entries.iter().map(|(name, _)| name.as_str()).collect(),
            _ => Vec::new(),
        }
    }

    /// Fails if a key is unknown.
    pub(super) fn check_keys(self) -> Checked<()> {
        self.unknown_key.map_or(Ok(()), Err)
    }

    pub(super) fn heading(self) -> Heading {
        Heading { line: self.context.line(self.line), unknown_key: self.unknown_key }
    }

    /// The table's place, for remarks that come after the reading.
    pub(super) fn place(self) -> Remark {
        self.context.source.remark(self.line, "")
    }

    /// See [`Heading::lacks`].
    pub(super) fn lacks(self, message: impl ToString) -> Reported {
        self.heading().lacks(self.context.log, message)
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
    pub(super) fn report(self, message: impl ToString) -> Reported {
        self.context.report(self.item.line, message)
    }

    fn must_be(self, what: &str) -> Reported {
        self.report(format!("`{}` must be {what}", self.key))
    }

    /// Reports the fault in `outcome`, if there is one, at this entry.
    pub(super) fn accept<T>(self, outcome: Result<T, impl ToString>) -> Checked<T> {
        outcome.map_err(|fault| self.report(fault))
    }

    pub(super) fn is_table(self) -> bool {
        matches!(self.item.value, Value::Table(_))
    }

    pub(super) fn is_list(self) -> bool {
        matches!(self.item.value, Value::List(_))
    }

    fn table(self) -> Checked<&'a [(String, Item)]> {
        match &self.item.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.must_be(&format!("a table, as in [{0}] or {0} = {{ key = value }}", self.key))),
        }
    }

    /// The entries of a table with any keys.
    pub(super) fn entries(self) -> Checked<impl ExactSizeIterator<Item = Entry<'a>>> {
        Ok(self.table()?.iter().map(move |(key, item)| Entry { key, item, ..self }))
    }

    /// The entry at `key`, if this is a table that has it. Nothing is reported.
    pub(super) fn within(self, key: &str) -> Option<Entry<'a>> {
        let Value::Table(entries) = &self.item.value else { return None };
        let (key, item) = entries.iter().find(|(own, _)| own == key)?;
        Some(Entry { key, item, ..self })
    }

    /// A table with the `known` keys. Others are reported, but do not keep these from being read.
    pub(super) fn fields(self, known: &[&str]) -> Checked<Fields<'a>> {
        let entries = self.table()?;
        let mut unknown_key = None;
        for (key, item) in entries {
            if !known.contains(&key.as_str()) {
                let message = unknown("key", key, known.iter().copied());
                unknown_key = Some(self.context.report(item.line, message));
            }
        }
        Ok(Fields { context: self.context, name: self.key, line: self.item.line, entries, unknown_key })
    }

    /// The items of a list. A lone value counts as a list of one.
    pub(super) fn items(self) -> impl ExactSizeIterator<Item = Entry<'a>> {
        let items = match &self.item.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self.item),
        };
        items.iter().map(move |item| Entry { item, ..self })
    }

    /// Reads every item of a list that must not be empty, and drops repeats.
    pub(super) fn distinct<T: PartialEq>(self, read: impl Fn(Entry<'a>) -> Checked<T>) -> Checked<Vec<T>> {
        if !(1..=MAX_LIST).contains(&self.items().len()) {
            let wanted = format!("a list of at least one entry, and at most the limit of {MAX_LIST}");
            return Err(self.must_be(&wanted));
        }
        let mut values = Vec::new();
        for value in all(self.items().map(read))? {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        Ok(values)
    }

    pub(super) fn text(self) -> Checked<&'a str> {
        match &self.item.value {
            Value::Text(text) | Value::Number(_, text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    pub(super) fn flag(self) -> Checked<bool> {
        match self.item.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.must_be("true or false, without quotes")),
        }
    }

    /// The one of `choices` that this entry names.
    pub(super) fn choice<T: Copy>(self, choices: &[T], name: fn(T) -> &'static str) -> Checked<T> {
        self.accept(choose(self.key, self.text()?, choices, name))
    }

    /// This value, to be evaluated later.
    pub(super) fn expression(self, dimension: Dimension) -> Expression {
        Expression::new(self.key, self.context.line(self.item.line), dimension, &self.item.value)
    }

    /// A number in the model's units.
    pub(super) fn number(self, dimension: Dimension, sign: Sign) -> Checked<f64> {
        self.expression(dimension).number(self.context.scope(), sign)
    }

    /// A positive time.
    pub(super) fn duration(self) -> Checked<f64> {
        self.number(Dimension::Time, Sign::Positive)
    }

    /// A whole number from 1 up, however it is written. It stays a float until a limit is checked.
    pub(super) fn count(self) -> Checked<f64> {
        let value = self.number(Dimension::Count, Sign::Positive)?;
        if (value - value.round()).abs() > WHOLE_TOLERANCE * value {
            return Err(self.must_be(&format!("a whole number, not {}", brief(value))));
        }
        Ok(value.round())
    }
}
