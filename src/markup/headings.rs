//! The title of a text, and anchors for its headings.

use pulldown_cmark::{Event, HeadingLevel, Tag};
use serde::Serialize;

use super::parse;
use crate::text::replaced;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Heading {
    pub level: usize,
    pub id: String,
    /// Markdown.
    pub text: String,
}

/// Takes out the first top-level heading, and puts `anchor(n)` before the nth of the second- and
/// third-level ones. Returns the text, the title and those headings.
pub(crate) fn with_anchors(
    markdown: &str,
    anchor: impl Fn(usize) -> String,
) -> (String, Option<String>, Vec<Heading>) {
    let (mut title, mut headings, mut edits) = (None, Vec::<Heading>::new(), Vec::new());
    for (event, range) in parse(markdown).into_offset_iter() {
        let Event::Start(Tag::Heading { level, .. }) = event else { continue };
        let text = markdown[range.clone()]
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches('#')
            .trim()
            .to_owned();
        if level == HeadingLevel::H1 && title.is_none() {
            title = Some(text);
            edits.push((range, String::new()));
        } else if level <= HeadingLevel::H3 {
            let words: Vec<&str> = text
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty())
                .take(8)
                .collect();
            let mut id = format!("section-{}", words.join("-").to_lowercase());
            if headings.iter().any(|heading| heading.id == id) {
                id = format!("{id}--{}", headings.len());
            }
            edits.push((range.start..range.start, anchor(headings.len())));
            headings.push(Heading { level: (level as usize).max(2), id, text });
        }
    }
    (replaced(markdown, edits), title, headings)
}
