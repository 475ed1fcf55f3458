//! Finds where something was opened and never closed. minijinja only says where it noticed.

use super::tags::{Tag, TagKind, tags};
use crate::input::{Remark, Source};

/// The statements that need an `end…`. `set` does only without a `=`.
const BLOCKS: [&str; 10] =
    ["autoescape", "block", "call", "filter", "for", "if", "macro", "raw", "set", "with"];

/// Pandoc's `{#id}` opens a comment, which would silently swallow the text up to the next `#}`.
pub(super) fn attribute_taken_for_comment(source: &Source) -> Option<Remark> {
    let tags = tags(&source.text);
    let attribute = tags.iter().filter(|tag| tag.kind == TagKind::Comment).find(|tag| {
        let inside = &source.text[tag.range.start + 2..tag.range.end];
        let first_line = inside.lines().next().unwrap_or_default();
        let is_braced = first_line.split_once('}').is_some_and(|(words, _)| !words.contains(['#', '{']));
        inside.starts_with(char::is_alphanumeric) && is_braced
    })?;
    let message = "`{#` opens a comment here, which only `#}` closes. Headings get their anchors by \
        themselves, and figures and tables take `id=`; for the characters themselves, write `{ #`";
    Some(source.remark(source.line_at(attribute.range.start), message))
}

/// The first tag or block that is never closed, for a source that minijinja has refused.
pub(super) fn first_unclosed(source: &Source) -> Option<Remark> {
    let tags = tags(&source.text);
    let at = |tag: &Tag, message: String| Some(source.remark(source.line_at(tag.range.start), message));
    let lacks_end = |block: &Tag| {
        let keyword = block.keyword().unwrap_or_default();
        at(block, format!("this `{keyword}` is never ended; add `{{% end{keyword} %}}`"))
    };
    let mut open_blocks: Vec<&Tag> = Vec::new();
    for tag in &tags {
        // A quotation mark that is never closed runs on into the next paragraph.
        let has_open_quote = tag.tokens.iter().any(|token| token.text.contains("\n\n"));
        if !tag.is_closed || has_open_quote {
            let (opening, closing) = tag.kind.delimiters();
            return at(
                tag,
                format!(
                    "this `{opening}` is never closed by `{closing}`; look at its quotes and brackets, or in \
                 maths part the two characters with a space"
                ),
            );
        }
        let Some(keyword) = tag.keyword() else { continue };
        let is_assignment = keyword == "set" && tag.tokens.iter().any(|token| token.text == "=");
        if BLOCKS.contains(&keyword) && !is_assignment {
            open_blocks.push(tag);
        } else if let Some(ended) = keyword.strip_prefix("end") {
            // With no such block open, minijinja's own line is the right one.
            let depth = open_blocks.iter().rposition(|block| block.keyword() == Some(ended))?;
            if let Some(inner) = open_blocks.get(depth + 1) {
                return lacks_end(inner);
            }
            open_blocks.pop();
        }
    }
    lacks_end(open_blocks.last()?)
}
