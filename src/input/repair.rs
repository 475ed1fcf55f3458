//! Rewrites what people write in TOML although TOML forbids it, or would misread it. No line moves.

use std::ops::Range;

use toml_parser::lexer::TokenKind;

use super::backslash::with_tex_kept;
use super::number::plain_number;
use crate::text::replaced;

/// The bytes searched on either side of an error.
/// Chosen: more than any key and value need, yet a huge line with many errors stays quick.
const REACH: usize = 200;

/// What ends a value that stands alone after its key.
const LONE_VALUE_STOPS: &str = "=#";
/// What ends a value anywhere, in a list or an inline table too.
const VALUE_STOPS: &str = ",[]{}=#";

pub(super) struct Repair {
    pub range: Range<usize>,
    pub replacement: String,
}

/// The text with TeX's backslashes doubled in its double-quoted strings.
pub(super) fn with_tex_kept_in_strings(text: &str) -> String {
    if !text.contains('\\') {
        return text.to_owned();
    }
    let mut edits = Vec::new();
    for token in toml_parser::Source::new(text).lex() {
        if matches!(token.kind(), TokenKind::BasicString | TokenKind::MlBasicString) {
            let range = token.span().start()..token.span().end();
            edits.push((range.clone(), with_tex_kept(&text[range])));
        }
    }
    replaced(text, edits)
}

pub(super) fn repaired(text: &str, mut repairs: Vec<Repair>) -> String {
    repairs.sort_by_key(|repair| repair.range.start);
    replaced(text, repairs.into_iter().map(|repair| (repair.range, repair.replacement)))
}

impl Repair {
    /// What to put in place of the bare word at `offset`, if its meaning is plain.
    pub(super) fn at(text: &str, offset: usize, line_start: usize) -> Option<Self> {
        let from = text.ceil_char_boundary(offset.saturating_sub(REACH)).max(line_start);
        let to = text.floor_char_boundary(offset + REACH);

        // A comma can be a decimal mark only where it cannot separate values.
        let lone = word_around(text, offset, from..to, LONE_VALUE_STOPS);
        let before = &text[from..lone.start];
        let is_lone = from == line_start && before.trim_end().ends_with('=') && !before.contains('{');
        if is_lone && has_decimal_comma(&text[lone.clone()]) {
            return Some(Self { replacement: quoted(&text[lone.clone()]), range: lone });
        }

        let range = word_around(text, offset, from..to, VALUE_STOPS);
        let bare = &text[range.clone()];
        let replacement = as_toml(bare);
        if replacement == bare { None } else { Some(Self { range, replacement }) }
    }
}

/// The stretch around `offset`, within `window`, that holds no space and none of `stops`.
fn word_around(text: &str, offset: usize, window: Range<usize>, stops: &str) -> Range<usize> {
    let is_stop = |c: char| c.is_ascii_whitespace() || stops.contains(c);
    let start = match text[window.start..offset].rfind(is_stop) {
        Some(stop) => window.start + stop + 1,
        None => window.start,
    };
    let end = match text[offset..window.end].find(is_stop) {
        Some(stop) => offset + stop,
        None => window.end,
    };
    start..end
}

fn has_decimal_comma(word: &str) -> bool {
    word.contains(',') && plain_number(&word.replace(',', ".")).is_some()
}

/// A flag in lower case, a number in quotes, and anything else without its no-break spaces.
fn as_toml(bare: &str) -> String {
    let lower = bare.to_lowercase();
    if lower == "true" || lower == "false" {
        lower
    } else if plain_number(bare).is_some() {
        quoted(bare)
    } else {
        bare.replace('\u{a0}', " ")
    }
}

fn quoted(word: &str) -> String {
    format!("\"{word}\"")
}
