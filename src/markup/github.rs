//! Markdown that GitHub renders as this tool's own HTML does.

use pulldown_cmark::{Event, HeadingLevel, Tag};
use serde::Serialize;

use super::number::to_tex;
use super::{escape_markdown, is_safe_link, parse};
use crate::text::replaced;

/// The same text with raw HTML made inert, images made links, and maths shielded from Markdown.
pub(crate) fn to_github(markdown: &str) -> String {
    // An unclosed code fence or comment would swallow whatever is placed after this text.
    let probe = format!("{markdown}\n\n---\n");
    if markdown.contains(['`', '~', '<']) && parse(&probe).last() != Some(Event::Rule) {
        return escape_markdown(markdown);
    }
    let edits = parse(markdown).into_offset_iter().filter_map(|(event, range)| {
        let source = &markdown[range.clone()];
        let replacement = match event {
            Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_)
                if source
                    .trim()
                    .strip_prefix("<!--")
                    .and_then(|rest| rest.split_once("-->"))
                    .is_some_and(|(_, after)| after.is_empty()) =>
            {
                String::new()
            }
            Event::Start(Tag::HtmlBlock) => escape_markdown(source) + "\n",
            Event::InlineHtml(_) => escape_markdown(source),
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. })
                if !is_safe_link(&dest_url) =>
            {
                escape_markdown(source)
            }
            Event::Start(Tag::Image { .. }) => return Some((range.start..range.start + 1, String::new())),
            Event::DisplayMath(maths) => {
                format!("\n```math\n{}\n```\n", to_tex(maths.trim()).replace('`', "'"))
            }
            Event::InlineMath(maths) => {
                let (before, after) =
                    (markdown[..range.start].chars().next_back(), markdown[range.end..].chars().next());
                let is_hemmed_in = before.is_some_and(|c| !c.is_whitespace() && c != '(')
                    || after.is_some_and(char::is_alphanumeric);
                let maths = to_tex(&maths).replace('\n', " ").replace('`', "'");
                let has_markdown = maths.contains(['*', '<', '>', '['])
                    || ["}_", "\\,", "\\;", "\\{", "\\}", "\\\\", "\\|", "\\!"]
                        .iter()
                        .any(|part| maths.contains(part));
                if is_hemmed_in || has_markdown { format!("$`{maths}`$") } else { format!("${maths}$") }
            }
            _ => return None,
        };
        Some((range, replacement))
    });
    replaced(markdown, edits)
}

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
