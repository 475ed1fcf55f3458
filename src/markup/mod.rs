//! Text in HTML, Markdown and LaTeX. Rich text is held as Markdown and converted last.

mod bars;
mod escape;
mod github;
mod headings;
mod html;
mod latex;
mod maths;
pub(crate) mod number;

use pulldown_cmark::{Event, Options, Parser};

pub(crate) use escape::{escape_markdown, escape_xml};
pub(crate) use github::{to_github, to_github_line};
pub(crate) use headings::{Heading, with_anchors};
pub(crate) use html::to_html;
pub(crate) use latex::{escape_latex, is_latex_command, to_latex};
pub(crate) use maths::{to_tex, unreadable_maths};

fn parse(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH)
}

/// The words of some Markdown, without its marks.
pub(crate) fn to_plain(markdown: &str) -> String {
    let words = parse(markdown).filter_map(|event| match event {
        Event::Text(text)
        | Event::Code(text)
        | Event::InlineMath(text)
        | Event::InlineHtml(text)
        | Event::Html(text) => Some(text.to_string()),
        _ => None,
    });
    words.collect()
}

/// Whether following a link can do no more than open a page.
fn is_safe_link(address: &str) -> bool {
    let scheme =
        address.split_once(':').map(|(scheme, _)| scheme).filter(|scheme| !scheme.contains(['/', '#', '?']));
    scheme.is_none_or(|scheme| ["http", "https", "mailto"].contains(&scheme.to_lowercase().as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_text_comes_back_as_itself() {
        let alphabet: Vec<char> = "ab1 .)<>&*_`[]()#|$\\~!-+=:\"'{}%^".chars().collect();
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(1..8)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            let text = text.trim();
            let read: Vec<_> = parse(&escape_markdown(text)).map(|event| event.into_static()).collect();
            let mut plain = String::new();
            for event in read.iter().skip(1).take(read.len().saturating_sub(2)) {
                let Event::Text(part) = event else { panic!("{text:?} became {read:?}") };
                plain += part;
            }
            assert_eq!(plain, text);
        }
    }

    #[test]
    fn raw_html_scripts_and_remote_images_are_defused() {
        let markdown = "<script>x</script>\n\n[a](javascript:alert(1)) \
            ![b](https://example.org/b.png) <i>c</i>\n\n```\nopen";
        for output in [to_html(markdown), to_html(&to_github(markdown))] {
            assert!(
                ["<script", "href=\"javascript", "<img", "<i>"].iter().all(|bad| !output.contains(bad)),
                "{output}"
            );
        }
        assert!(to_html(&format!("{}\n\n# After", to_github(markdown))).contains("<h1"));
    }
}
