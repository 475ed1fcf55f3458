//! The Markdown that every conversion reads.

use pulldown_cmark::{Event, Options, Parser};

/// A private-use character that opens a placeholder. No escaped text holds one.
pub(crate) const PLACEHOLDER_START: char = '\u{e000}';
/// The same for closing it.
pub(crate) const PLACEHOLDER_END: char = '\u{e001}';

const SAFE_SCHEMES: [&str; 3] = ["http", "https", "mailto"];

pub(super) fn parse(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH)
}

/// The words of some Markdown, without its marks.
pub(crate) fn to_plain(markdown: &str) -> String {
    let mut plain = String::new();
    for event in parse(markdown) {
        match event {
            Event::Text(text)
            | Event::Code(text)
            | Event::InlineMath(text)
            | Event::InlineHtml(text)
            | Event::Html(text) => plain += &text,
            _ => {}
        }
    }
    plain
}

/// Whether following a link can do no more than open a page.
pub(super) fn is_safe_link(address: &str) -> bool {
    let Some((scheme, _)) = address.split_once(':') else { return true };
    // A colon within a path, a fragment or a query ends no scheme.
    let is_relative = scheme.contains(['/', '#', '?']);
    is_relative || SAFE_SCHEMES.contains(&scheme.to_lowercase().as_str())
}
