//! Markdown that GitHub renders as this tool's own HTML does.

use std::ops::Range;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::bars::with_bars_in_maths_escaped;
use super::maths::to_tex;
use super::{escape_markdown, is_safe_link, parse};
use crate::text::replaced;

/// The same text with raw HTML made inert, images made links, and maths shielded from Markdown.
pub(crate) fn to_github(markdown: &str) -> String {
    convert(markdown, Position::default())
}

/// The same for text that must stay on one line, such as a caption.
pub(crate) fn to_github_line(markdown: &str) -> String {
    convert(markdown, Position { one_line_spans: 1, ..Position::default() })
}

/// What surrounds an event.
#[derive(Default)]
struct Position {
    is_in_table: bool,
    /// How many of the elements around it cannot hold a block, such as headings, links and emphasis.
    one_line_spans: usize,
    /// Where the text of the paragraph or list item begins.
    text_start: Option<usize>,
}

impl Position {
    fn follow(&mut self, event: &Event, start: usize) {
        let (tag, is_start) = match event {
            Event::Start(tag) => (tag.to_end(), true),
            Event::End(tag) => (*tag, false),
            _ => {
                self.text_start.get_or_insert(start);
                return;
            }
        };
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image => {
                self.text_start.get_or_insert(start);
            }
            TagEnd::Table => self.is_in_table = is_start,
            TagEnd::Heading(_) => {}
            _ => {
                self.text_start = None;
                return;
            }
        }
        if is_start { self.one_line_spans += 1 } else { self.one_line_spans -= 1 }
    }
}

fn convert(markdown: &str, mut position: Position) -> String {
    // An unclosed code fence or comment would swallow whatever is placed after this text.
    let probe = format!("{markdown}\n\n---\n");
    if markdown.contains(['`', '~', '<']) && parse(&probe).last() != Some(Event::Rule) {
        return escape_markdown(markdown);
    }
    let markdown = &*with_bars_in_maths_escaped(markdown);
    let edits = parse(markdown).into_offset_iter().filter_map(|(event, range)| {
        position.follow(&event, range.start);
        let source = &markdown[range.clone()];
        let replacement = match event {
            Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_) if is_one_comment(source) => String::new(),
            Event::Start(Tag::HtmlBlock) => escape_markdown(source) + "\n",
            Event::InlineHtml(_) => escape_markdown(source),
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. })
                if !is_safe_link(&dest_url) =>
            {
                escape_markdown(source)
            }
            Event::Start(Tag::Image { .. }) => return Some((range.start..range.start + 1, String::new())),
            Event::DisplayMath(maths) if position.one_line_spans == 0 => {
                return Some(fenced_maths(markdown, range, &maths, &position));
            }
            Event::DisplayMath(maths) => {
                inline_maths(markdown, &range, &format!("\\displaystyle {}", maths.trim()), &position)
            }
            Event::InlineMath(maths) => inline_maths(markdown, &range, &maths, &position),
            _ => return None,
        };
        Some((range, replacement))
    });
    replaced(markdown, edits)
}

fn is_one_comment(html: &str) -> bool {
    let comment = html.trim().strip_prefix("<!--").and_then(|rest| rest.split_once("-->"));
    comment.is_some_and(|(_, after)| after.is_empty())
}

/// A block of maths, indented so that it stays within its list item or quotation.
fn fenced_maths(
    markdown: &str,
    range: Range<usize>,
    maths: &str,
    position: &Position,
) -> (Range<usize>, String) {
    let line_start = |offset: usize| markdown[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let text_start = position.text_start.unwrap_or(range.start);
    let markers = &markdown[line_start(text_start)..text_start];
    // The text of an escaped character begins after its backslash.
    let markers = markers.strip_suffix('\\').unwrap_or(markers);
    let indent: String = markers.chars().map(|c| if c == '>' || c == '\t' { c } else { ' ' }).collect();
    let new_line = format!("\n{indent}");

    let tex = to_tex(maths.trim()).replace('`', "'").replace('\n', &new_line);
    let mut block = format!("```math{new_line}{tex}{new_line}```");
    let mut replaced = range.clone();
    if range.start > text_start {
        // The maths may stand on a line of its own already, but without the indent.
        let before = markdown[..range.start].trim_end_matches([' ', '\t']);
        let own_line = before.trim_end_matches([' ', '\t', '>']).strip_suffix('\n');
        replaced.start = own_line.unwrap_or(before).len();
        block = new_line.clone() + &block;
    }
    let after = markdown[range.end..].trim_start_matches([' ', '\t']);
    if !after.is_empty() && !after.starts_with('\n') {
        replaced.end = markdown.len() - after.len();
        // Another block of maths begins its own line.
        if after.starts_with("$$") {
            replaced.end = range.end;
        } else {
            block += &new_line;
        }
    }
    (replaced, block)
}

/// `$…$` where Markdown would leave the maths alone, and otherwise GitHub's form with backticks.
fn inline_maths(markdown: &str, range: &Range<usize>, maths: &str, position: &Position) -> String {
    let before = markdown[..range.start].chars().next_back();
    let after = markdown[range.end..].chars().next();
    let is_hemmed_in =
        before.is_some_and(|c| !c.is_whitespace() && c != '(') || after.is_some_and(char::is_alphanumeric);
    let tex = to_tex(maths).replace('\n', " ").replace('`', "'");
    let written = if is_hemmed_in || has_markdown(&tex) { format!("$`{tex}`$") } else { format!("${tex}$") };
    if position.is_in_table { written.replace('|', "\\|") } else { written }
}

/// Whether Markdown could read any of these characters as its own.
fn has_markdown(tex: &str) -> bool {
    let characters: Vec<char> = tex.chars().collect();
    characters.iter().enumerate().any(|(index, character)| {
        let previous = index.checked_sub(1).map(|index| characters[index]);
        let next = characters.get(index + 1).copied();
        match character {
            '*' | '<' | '>' | '[' | ']' | '~' | '&' | '@' => true,
            '\\' => next.is_none_or(|next| next.is_ascii_punctuation()),
            '_' => !(previous.is_some_and(char::is_alphanumeric) && next.is_some_and(char::is_alphanumeric)),
            _ => false,
        }
    })
}
