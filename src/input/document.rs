//! TOML as a tree of values that know their lines.

use std::ops::Range;

use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::remark::line_starts;
use super::{Remark, Source, plain_number, with_tex_kept};
use crate::text::replaced;

/// More syntax errors than this are counted but not shown.
const MOST_ERRORS: usize = 100;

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
    let (mut text, mut attempts) = (with_tex_kept_in_strings(&source.text), 0);
    loop {
        attempts += 1;
        let starts = line_starts(&text);
        let line_of = |offset: usize| starts.partition_point(|&start| start <= offset);
        let (root, errors) = DeTable::parse_recoverable(&text);
        if errors.is_empty() {
            return Ok(Item { line: 0, value: table(root.get_ref(), &line_of) });
        }
        let offsets = errors.iter().filter_map(|error| Some(text.floor_char_boundary(error.span()?.start)));
        let mut repairs: Vec<_> =
            offsets.filter_map(|offset| repair(&text, offset, starts[line_of(offset) - 1])).collect();
        if repairs.is_empty() || attempts > 3 {
            let remark = |error: &toml::de::Error| {
                let advice = if error.message().contains("escape") || error.message().contains("unicode") {
                    "write text with backslashes in 'single quotes'"
                } else {
                    "text and formulas go in straight quotes"
                };
                source.remark(
                    error.span().map_or(0, |span| line_of(span.start)),
                    format!("invalid TOML: {} ({advice})", error.message()),
                )
            };
            let mut remarks: Vec<Remark> = errors.iter().take(MOST_ERRORS).map(remark).collect();
            remarks.sort_by_key(|remark| remark.line);
            remarks.dedup_by_key(|remark| remark.line);
            if errors.len() > MOST_ERRORS {
                remarks
                    .push(Remark::on_file(&source.name, format!("and {} more", errors.len() - MOST_ERRORS)));
            }
            return Err(remarks);
        }
        repairs.sort_by_key(|(range, _)| range.start);
        drop(root);
        text = replaced(&text, repairs);
    }
}

fn with_tex_kept_in_strings(text: &str) -> String {
    if !text.contains('\\') {
        return text.to_owned();
    }
    let is_escaped = |kind| matches!(kind, TokenKind::BasicString | TokenKind::MlBasicString);
    let strings = toml_parser::Source::new(text).lex().filter(|token| is_escaped(token.kind()));
    let ranges = strings.map(|token| token.span().start()..token.span().end());
    replaced(text, ranges.map(|range| (range.clone(), with_tex_kept(&text[range]))))
}

/// What to put in place of the bare word at `offset`, if its meaning is plain.
fn repair(text: &str, offset: usize, line_start: usize) -> Option<(Range<usize>, String)> {
    const REACH: usize = 200;
    let (from, to) = (
        text.ceil_char_boundary(offset.saturating_sub(REACH)).max(line_start),
        text.floor_char_boundary(offset + REACH),
    );
    let word = |stops: &str| {
        let is_stop = |c: char| c.is_ascii_whitespace() || stops.contains(c);
        text[from..offset].rfind(is_stop).map_or(from, |at| from + at + 1)
            ..text[offset..to].find(is_stop).map_or(to, |at| offset + at)
    };
    let lone = word("=#");
    let is_lone = from == line_start
        && text[from..lone.start].trim_end().ends_with('=')
        && !text[from..lone.start].contains('{');
    if is_lone
        && text[lone.clone()].contains(',')
        && plain_number(&text[lone.clone()].replace(',', ".")).is_some()
    {
        return Some((lone.clone(), format!("\"{}\"", &text[lone])));
    }
    let range = word(",[]{}=#");
    let bare = &text[range.clone()];
    let replacement = match bare.to_lowercase() {
        flag if flag == "true" || flag == "false" => flag,
        _ if plain_number(bare).is_some() => format!("\"{bare}\""),
        _ => bare.replace('\u{a0}', " "),
    };
    (replacement != bare).then_some((range, replacement))
}

fn table(entries: &DeTable, line_of: &impl Fn(usize) -> usize) -> Value {
    let entries = entries.iter().map(|(key, value)| (key.get_ref().to_string(), item(value, line_of)));
    Value::Table(entries.collect())
}

fn item(spanned: &toml::Spanned<DeValue>, line_of: &impl Fn(usize) -> usize) -> Item {
    let number =
        |value: Option<f64>, digits: &str| Value::Number(value.unwrap_or(f64::NAN), digits.to_owned());
    let value = match spanned.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(whole) if whole.radix() != 10 => {
            number(i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64), "")
        }
        DeValue::Integer(whole) => number(whole.as_str().parse().ok(), whole.as_str()),
        DeValue::Float(float) => number(float.as_str().parse().ok(), float.as_str()),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        // As a formula, 2024-01-02 would silently be a subtraction.
        DeValue::Datetime(date) => number(None, &date.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|entry| item(entry, line_of)).collect()),
        DeValue::Table(entries) => table(entries, line_of),
    };
    Item { line: line_of(spanned.span().start), value }
}
