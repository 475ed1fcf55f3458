//! Marks that stand in the notebook's text until the output's language is known.

use crate::markup::{PLACEHOLDER_END, PLACEHOLDER_START};

/// The kind of placeholder that stands for a figure, a table or a description.
pub(super) const BLOCK: char = 'b';
/// The kind that stands for a heading's anchor.
pub(super) const HEADING: char = 'h';

/// A paragraph that stands for the block or the heading with this index.
pub(super) fn placeholder(kind: char, index: usize) -> String {
    format!("\n\n{PLACEHOLDER_START}{kind}{index}{PLACEHOLDER_END}\n\n")
}

/// Replaces each placeholder, with the paragraph that HTML has put around it.
pub(super) fn fill_placeholders(text: &str, fill: impl Fn(char, usize) -> Option<String>) -> String {
    let mut parts = text.split(PLACEHOLDER_START);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (token, rest) = part.split_once(PLACEHOLDER_END).unwrap_or(("", part));
        if let Some(before) = filled.strip_suffix("<p>") {
            filled.truncate(before.len());
        }
        while filled.ends_with("\n\n\n") {
            filled.pop();
        }
        let mut token = token.chars();
        if let Some(kind) = token.next()
            && let Ok(index) = token.as_str().parse()
            && let Some(content) = fill(kind, index)
        {
            filled += content.trim();
        }
        filled += "\n\n";
        filled += rest.strip_prefix("</p>").unwrap_or(rest).trim_start_matches('\n');
    }
    filled
}
