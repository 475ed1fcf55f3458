//! Splits a formula into numbers, names and symbols.

use super::error::{FormulaError, FormulaErrorKind};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    Symbol(&'static str),
}

impl Token {
    pub(super) fn quoted(&self) -> String {
        match self {
            Self::Number(value) => format!("`{value}`"),
            Self::Name(name) => format!("`{name}`"),
            Self::Symbol(symbol) => format!("`{symbol}`"),
        }
    }
}

/// Longer symbols come first, so that `<=` is not read as `<`.
const SYMBOLS: [&str; 14] = ["<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","];

/// What word processors and other languages put in place of the symbols above.
const SPELLINGS: [(&str, &str); 8] =
    [("**", "^"), ("−", "-"), ("–", "-"), ("×", "*"), ("·", "*"), ("≤", "<="), ("≥", ">="), ("≠", "!=")];

/// Each token with its position in `text`.
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token)>, FormulaError> {
    let (plain, origins) = respelt(text);
    let mut rest = plain.trim_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let position = origins[plain.len() - rest.len()];
        let (token, length) = first_token(rest)
            .map_err(|message| FormulaError::new(FormulaErrorKind::Syntax, position, message))?;
        tokens.push((position, token));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The text with plain symbols, and for each of its bytes the position in `text` that it came from.
fn respelt(text: &str) -> (String, Vec<usize>) {
    let mut plain = String::with_capacity(text.len());
    let mut origins = Vec::with_capacity(text.len());
    let mut position = 0;
    while let Some(character) = text[position..].chars().next() {
        let spelling = SPELLINGS.iter().find(|(written, _)| text[position..].starts_with(written));
        let length = if let Some((written, symbol)) = spelling {
            plain += symbol;
            written.len()
        } else {
            plain.push(character);
            character.len_utf8()
        };
        origins.resize(plain.len(), position);
        position += length;
    }
    (plain, origins)
}

/// The token that `text` starts with, and its length.
fn first_token(text: &str) -> Result<(Token, usize), String> {
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return number(text);
    }
    if text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        let length = run_length(text, |c| c.is_alphanumeric() || c == '_');
        return Ok((Token::Name(text[..length].to_owned()), length));
    }
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
        return Ok((Token::Symbol(symbol), symbol.len()));
    }
    let shown = text.chars().next().unwrap_or_default().escape_debug();
    Err(format!("`{shown}` has no meaning in a formula; remove it"))
}

fn run_length(text: &str, belongs: fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// Reads the number that `text` starts with. Fortran's `D` may stand for `e`.
fn number(text: &str) -> Result<(Token, usize), String> {
    let mut length = run_length(text, |c| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E', 'd', 'D']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let digits = run_length(unsigned, |c| c.is_ascii_digit());
        if digits > 0 {
            length = text.len() - unsigned.len() + digits;
        }
    }
    let written = &text[..length];
    match written.replace(['d', 'D'], "e").parse() {
        Ok(value) => Ok((Token::Number(value), length)),
        Err(_) => Err(format!("`{written}` is not a number; write it as in 1.5e-3")),
    }
}
