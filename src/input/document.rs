//! TOML as a tree of values that know their lines.

use toml::de::{DeTable, DeValue, Error};

use super::remark::{Lines, Remark, Source};
use super::repair::{Repair, repaired, with_tex_kept_in_strings};

/// More syntax errors than this are counted but not shown. Chosen: more than anyone reads.
const MOST_ERRORS: usize = 100;
/// How often the text is repaired and parsed again. Empirical: one error can hide the next on its line.
const MOST_REPAIR_ROUNDS: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub line: usize,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// With its digits as written.
    Number(f64, String),
    Text(String),
    Flag(bool),
    List(Vec<Item>),
    Table(Vec<(String, Item)>),
}

/// Parses TOML, and also the bare values that people write although TOML forbids them:
/// `True`, `1.0D-3`, `.5`, a Unicode minus, and a decimal comma in a lone value.
/// TeX in double quotes keeps its backslashes.
pub(crate) fn parse_toml(source: &Source) -> Result<Item, Vec<Remark>> {
    let mut text = with_tex_kept_in_strings(&source.text);
    let mut rounds = 0;
    loop {
        let lines = Lines::of(&text);
        let errors = match parse(&text, &lines) {
            Ok(root) => return Ok(root),
            Err(errors) => errors,
        };
        let repairs = repairs(&text, &lines, &errors);
        if repairs.is_empty() || rounds == MOST_REPAIR_ROUNDS {
            return Err(remarks(source, &lines, &errors));
        }
        text = repaired(&text, repairs);
        rounds += 1;
    }
}

fn parse(text: &str, lines: &Lines) -> Result<Item, Vec<Error>> {
    let (root, errors) = DeTable::parse_recoverable(text);
    if errors.is_empty() { Ok(Item { line: 0, value: table(root.get_ref(), lines) }) } else { Err(errors) }
}

fn repairs(text: &str, lines: &Lines, errors: &[Error]) -> Vec<Repair> {
    let mut repairs = Vec::new();
    for span in errors.iter().filter_map(Error::span) {
        let offset = text.floor_char_boundary(span.start);
        repairs.extend(Repair::at(text, offset, lines.start_of_line_at(offset)));
    }
    repairs
}

/// The first error on each line, since the others mostly follow from it.
fn remarks(source: &Source, lines: &Lines, errors: &[Error]) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for error in errors.iter().take(MOST_ERRORS) {
        let line = match error.span() {
            Some(span) => lines.line_at(span.start),
            None => 0,
        };
        let fault = error.message();
        remarks.push(source.remark(line, format!("invalid TOML: {fault} ({})", advice(fault))));
    }
    remarks.sort_by_key(|remark| remark.line);
    remarks.dedup_by_key(|remark| remark.line);
    if errors.len() > MOST_ERRORS {
        remarks.push(Remark::on_file(&source.name, format!("and {} more", errors.len() - MOST_ERRORS)));
    }
    remarks
}

fn advice(fault: &str) -> &'static str {
    if fault.contains("escape") || fault.contains("unicode") {
        "write text with backslashes in 'single quotes'"
    } else {
        "text and formulas go in straight quotes"
    }
}

fn table(entries: &DeTable, lines: &Lines) -> Value {
    // The parser sorts the keys by name, and the order of `[vary]` and `[outputs]` is the writer's.
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    Value::Table(
        entries.into_iter().map(|(key, value)| (key.get_ref().to_string(), item(value, lines))).collect(),
    )
}

fn item(spanned: &toml::Spanned<DeValue>, lines: &Lines) -> Item {
    let value = match spanned.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(whole) if whole.radix() == 10 => decimal(whole.as_str()),
        DeValue::Integer(whole) => match i64::from_str_radix(whole.as_str(), whole.radix()) {
            Ok(whole) => Value::Number(whole as f64, String::new()),
            Err(_) => Value::Number(f64::NAN, String::new()),
        },
        DeValue::Float(float) => decimal(float.as_str()),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(date) => Value::Text(date.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|entry| item(entry, lines)).collect()),
        DeValue::Table(entries) => table(entries, lines),
    };
    Item { line: lines.line_at(spanned.span().start), value }
}

fn decimal(digits: &str) -> Value {
    Value::Number(digits.parse().unwrap_or(f64::NAN), digits.to_owned())
}
