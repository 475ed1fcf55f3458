//! Markdown to HTML, with maths as MathML. Raw HTML stays text, and nothing is fetched.

use math_core::MathDisplay;
use pulldown_cmark::{Event, Tag, TagEnd};

use super::bars::with_bars_in_maths_escaped;
use super::maths::to_mathml;
use super::number::with_superscripts;
use super::{escape_xml, is_safe_link, parse};

pub(crate) fn to_html(markdown: &str) -> String {
    let (mut html, mut in_comment) = (String::new(), false);
    let markdown = with_bars_in_maths_escaped(markdown);
    let events = parse(&markdown).filter_map(|event| {
        Some(match event {
            Event::Html(raw) | Event::InlineHtml(raw)
                if in_comment || raw.trim_start().starts_with("<!--") =>
            {
                in_comment = !raw.contains("-->");
                return None;
            }
            Event::Html(raw) | Event::InlineHtml(raw) => Event::Text(raw),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(
                Tag::Link { link_type, dest_url, title, id } | Tag::Image { link_type, dest_url, title, id },
            ) => {
                let dest_url = if is_safe_link(&dest_url) { dest_url } else { "#".into() };
                Event::Start(Tag::Link { link_type, dest_url, title, id })
            }
            Event::End(TagEnd::Image) => Event::End(TagEnd::Link),
            Event::InlineMath(maths) => Event::InlineHtml(mathml(&maths, MathDisplay::Inline).into()),
            Event::DisplayMath(maths) => Event::InlineHtml(
                format!("<span class=\"display\">{}</span>", mathml(&maths, MathDisplay::Block)).into(),
            ),
            // Fonts draw the Unicode superscripts unevenly.
            Event::Text(text) if !text.is_ascii() && !text.contains('\u{e000}') => Event::InlineHtml(
                with_superscripts(&escape_xml(&text), |digits| {
                    format!("<sup>{}</sup>", digits.replace('-', "−"))
                })
                .into(),
            ),
            other => other,
        })
    });
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

fn mathml(maths: &str, display: MathDisplay) -> String {
    to_mathml(maths, display).unwrap_or_else(|_| {
        format!(
            "<code class=\"unread\" title=\"This could not be read as maths.\">{}</code>",
            escape_xml(maths)
        )
    })
}
