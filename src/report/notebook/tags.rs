//! Finds the calls, statements and comments in a notebook's source, as minijinja would.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TagKind {
    /// `{{ … }}`
    Expression,
    /// `{% … %}`
    Statement,
    /// `{# … #}`
    Comment,
}

impl TagKind {
    pub(super) fn delimiters(self) -> (&'static str, &'static str) {
        match self {
            Self::Expression => ("{{", "}}"),
            Self::Statement => ("{%", "%}"),
            Self::Comment => ("{#", "#}"),
        }
    }

    fn opening(text: &str) -> Option<Self> {
        [Self::Expression, Self::Statement, Self::Comment]
            .into_iter()
            .find(|kind| text.starts_with(kind.delimiters().0))
    }
}

#[derive(Debug)]
pub(super) struct Tag<'a> {
    pub kind: TagKind,
    pub range: Range<usize>,
    pub is_closed: bool,
    pub tokens: Vec<Token<'a>>,
}

/// A quoted string, a name, a number, or one other character.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub start: usize,
    pub text: &'a str,
}

impl Token<'_> {
    pub(super) fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub(super) fn is_string(self) -> bool {
        self.text.starts_with(['"', '\''])
    }
}

impl<'a> Tag<'a> {
    /// The first word of a statement.
    pub(super) fn keyword(&self) -> Option<&'a str> {
        self.tokens.first().filter(|_| self.kind == TagKind::Statement).map(|token| token.text)
    }
}

pub(super) fn tags(source: &str) -> Vec<Tag<'_>> {
    let mut tags = Vec::new();
    let mut is_raw = false;
    let mut position = 0;
    while let Some(brace) = source[position..].find('{') {
        let start = position + brace;
        position = start + 1;
        let Some(kind) = TagKind::opening(&source[start..]) else { continue };
        if is_raw && !source[start + 2..].trim_start_matches(['-', '+', ' ', '\t']).starts_with("endraw") {
            continue;
        }
        let tag = if kind == TagKind::Comment { comment(source, start) } else { code(source, start, kind) };
        is_raw = tag.keyword() == Some("raw");
        position = tag.range.end;
        tags.push(tag);
    }
    tags
}

fn comment(source: &str, start: usize) -> Tag<'_> {
    let end = source[start + 2..].find("#}").map(|length| start + 2 + length + 2);
    let range = start..end.unwrap_or(source.len());
    Tag { kind: TagKind::Comment, range, is_closed: end.is_some(), tokens: Vec::new() }
}

fn code(source: &str, start: usize, kind: TagKind) -> Tag<'_> {
    let closing = kind.delimiters().1;
    let inside = &source[start + 2..];
    let mut rest = inside.strip_prefix(['-', '+']).unwrap_or(inside).trim_start();
    let mut tokens = Vec::new();
    let mut open_braces = 0_usize;
    loop {
        let position = source.len() - rest.len();
        if open_braces == 0 && rest.starts_with(closing) {
            return Tag { kind, range: start..position + closing.len(), is_closed: true, tokens };
        }
        if rest.is_empty() || TagKind::opening(rest).is_some() {
            return Tag { kind, range: start..position, is_closed: false, tokens };
        }
        let (text, after) = rest.split_at(token_length(rest));
        match text {
            "{" => open_braces += 1,
            "}" => open_braces = open_braces.saturating_sub(1),
            _ => {}
        }
        tokens.push(Token { start: position, text });
        rest = after.trim_start();
    }
}

fn token_length(text: &str) -> usize {
    let mut characters = text.char_indices();
    let Some((_, first)) = characters.next() else { return 0 };
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut previous = first;
    while let Some((index, character)) = characters.next() {
        if first == '"' || first == '\'' {
            if character == first {
                return index + 1;
            } else if character == '\\' {
                characters.next();
            }
            continue;
        }
        let is_exponent_sign = matches!((previous, character), ('e' | 'E', '+' | '-'));
        let is_in_number = first.is_ascii_digit() && (character == '.' || is_exponent_sign);
        if !is_in_word(first) || !(is_in_word(character) || is_in_number) {
            return index;
        }
        previous = character;
    }
    text.len()
}
