//! Text that plain pdflatex compiles, with no package.

use math_core::MathDisplay;
use pulldown_cmark::{Event, Tag, TagEnd};

use super::dialect::parse;
use super::latex_symbols::{is_accented_letter, symbol_command, without_amsmath};
use super::maths::{to_mathml, to_tex};
use super::number::with_superscripts;
use crate::text::lowered;

/// Every command that LaTeX defines with the article class, booktabs and graphicx, but for `\end…`.
const COMMANDS: &str = include_str!("../../assets/latex-commands.txt");

/// Whether `\newcommand` would refuse this name.
pub(crate) fn is_latex_command(name: &str) -> bool {
    name.starts_with("end") || COMMANDS.split_whitespace().any(|command| command == name)
}

/// A character that pdflatex has no glyph for is written as its code point.
pub(crate) fn escape_latex(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '|' => escaped += "\\textbar{}",
            '`' => escaped += "\\textasciigrave{}",
            '"' => escaped += "\\texttt{\\char34}",
            // After the end of a table's row these would be read as its options.
            '[' | '*' => escaped.extend(['{', character, '}']),
            '-' if escaped.ends_with('-') => escaped += "{}-",
            '\u{a0}' => escaped.push('~'),
            '₀'..='₉' => escaped += &format!("\\textsubscript{{{}}}", character as u32 - '₀' as u32),
            _ if character.is_control() => escaped.push(' '),
            _ if character.is_ascii() || is_accented_letter(character) || lowered(character).is_some() => {
                escaped.push(character)
            }
            _ => match symbol_command(character) {
                Some(command) => escaped += &format!("\\ensuremath{{{command}}}"),
                None => escaped += &format!("{{[}}U+{:04X}]", character as u32),
            },
        }
    }
    with_superscripts(&escaped, |digits| format!("\\ensuremath{{^{{{digits}}}}}"))
}

/// One line of Markdown as LaTeX.
pub(crate) fn to_latex(markdown: &str) -> String {
    let parts = parse(markdown).map(|event| match event {
        Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => escape_latex(&text),
        Event::Code(code) => format!("\\texttt{{{}}}", escape_latex(&code)),
        Event::InlineMath(maths) | Event::DisplayMath(maths) => maths_as_latex(&maths),
        Event::Start(Tag::Emphasis) => "\\emph{".to_owned(),
        Event::Start(Tag::Strong) => "\\textbf{".to_owned(),
        Event::End(TagEnd::Emphasis | TagEnd::Strong) => "}".to_owned(),
        Event::SoftBreak | Event::HardBreak => " ".to_owned(),
        _ => String::new(),
    });
    parts.collect()
}

/// Maths that cannot be read stays text, as it does in the page.
fn maths_as_latex(maths: &str) -> String {
    if to_mathml(maths, MathDisplay::Inline).is_err() {
        return format!("\\texttt{{{}}}", escape_latex(maths));
    }
    let tex = to_tex(maths).replace('\n', " ");
    let mut latex = String::from("$");
    let mut rest = tex.as_str();
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        if character == '\\' {
            let name_length = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
            let (name, after) = rest.split_at(name_length);
            latex.push('\\');
            latex += without_amsmath(name);
            rest = after;
        } else if character.is_ascii() {
            latex.push(character);
        } else if latex.ends_with(['_', '^']) {
            // Without braces, a script would take only the symbol's first token.
            latex += &format!("{{{}}}", symbol_in_maths(character));
        } else {
            latex += &symbol_in_maths(character);
        }
    }
    latex + "$"
}

/// This serves within `\textrm` too.
fn symbol_in_maths(character: char) -> String {
    let escaped = escape_latex(&character.to_string());
    if escaped.starts_with("\\ensuremath") { escaped } else { format!("\\textrm{{{escaped}}}") }
}
