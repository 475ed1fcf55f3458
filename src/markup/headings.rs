//! The title of a text, and anchors for its headings.

use pulldown_cmark::{Event, HeadingLevel, Tag};
use serde::Serialize;

use super::dialect::parse;
use crate::text::replaced;

/// Empirical: enough of a heading's words to tell it from others, in a link that stays short.
const WORDS_IN_AN_ID: usize = 8;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Heading {
    pub level: usize,
    pub id: String,
    /// Markdown.
    pub text: String,
}

/// A text with its title taken out and its headings found.
pub(crate) struct Outlined {
    pub text: String,
    pub title: Option<String>,
    pub headings: Vec<Heading>,
}

/// Takes out the first top-level heading, and puts `anchor(n)` before the nth of the second- and
/// third-level ones.
pub(crate) fn with_anchors(markdown: &str, anchor: impl Fn(usize) -> String) -> Outlined {
    let mut title = None;
    let mut headings = Vec::new();
    let mut edits = Vec::new();
    for (event, range) in parse(markdown).into_offset_iter() {
        let Event::Start(Tag::Heading { level, .. }) = event else { continue };
        let first_line = markdown[range.clone()].lines().next().unwrap_or_default();
        let text = first_line.trim_start_matches('#').trim().to_owned();
        if level == HeadingLevel::H1 && title.is_none() {
            title = Some(text);
            edits.push((range, String::new()));
        } else if level <= HeadingLevel::H3 {
            edits.push((range.start..range.start, anchor(headings.len())));
            // Only the title is at the top level.
            let level = level.max(HeadingLevel::H2) as usize;
            let id = new_id(&text, &headings);
            headings.push(Heading { level, id, text });
        }
    }
    Outlined { text: replaced(markdown, edits), title, headings }
}

/// An id from a heading's first words, which none of the `earlier` headings has.
fn new_id(text: &str, earlier: &[Heading]) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let words: Vec<&str> = words.take(WORDS_IN_AN_ID).collect();
    let id = format!("section-{}", words.join("-").to_lowercase());
    if earlier.iter().any(|heading| heading.id == id) { format!("{id}--{}", earlier.len()) } else { id }
}
