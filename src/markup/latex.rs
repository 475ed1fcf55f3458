//! Text that plain pdflatex compiles, with no package.

use pulldown_cmark::{Event, Tag, TagEnd};

use super::number::{to_tex, with_superscripts};
use super::parse;
use crate::text::lowered;

/// Letters that LaTeX's default encoding can build.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ\
    ßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĆćČčĚěŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž–—‘’“”…°µ§€£©";
const SYMBOLS: &[(char, &str)] = &[
    ('α', "\\alpha"),
    ('β', "\\beta"),
    ('γ', "\\gamma"),
    ('δ', "\\delta"),
    ('ε', "\\varepsilon"),
    ('ζ', "\\zeta"),
    ('η', "\\eta"),
    ('θ', "\\theta"),
    ('κ', "\\kappa"),
    ('λ', "\\lambda"),
    ('μ', "\\mu"),
    ('ν', "\\nu"),
    ('ξ', "\\xi"),
    ('π', "\\pi"),
    ('ρ', "\\rho"),
    ('σ', "\\sigma"),
    ('τ', "\\tau"),
    ('φ', "\\varphi"),
    ('χ', "\\chi"),
    ('ψ', "\\psi"),
    ('ω', "\\omega"),
    ('Γ', "\\Gamma"),
    ('Δ', "\\Delta"),
    ('Θ', "\\Theta"),
    ('Λ', "\\Lambda"),
    ('Σ', "\\Sigma"),
    ('Φ', "\\Phi"),
    ('Ω', "\\Omega"),
    ('−', "-"),
    ('×', "\\times"),
    ('·', "\\cdot"),
    ('±', "\\pm"),
    ('∞', "\\infty"),
    ('≤', "\\le"),
    ('≥', "\\ge"),
    ('≈', "\\approx"),
    ('→', "\\to"),
];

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
            _ if character.is_ascii() || ACCENTED.contains(character) || lowered(character).is_some() => {
                escaped.push(character)
            }
            _ => match SYMBOLS.iter().find(|symbol| symbol.0 == character) {
                Some((_, command)) => escaped += &format!("\\ensuremath{{{command}}}"),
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
        Event::InlineMath(maths) | Event::DisplayMath(maths) => {
            format!("${}$", to_tex(&maths).replace('\n', " "))
        }
        Event::Start(Tag::Emphasis) => "\\emph{".to_owned(),
        Event::Start(Tag::Strong) => "\\textbf{".to_owned(),
        Event::End(TagEnd::Emphasis | TagEnd::Strong) => "}".to_owned(),
        Event::SoftBreak | Event::HardBreak => " ".to_owned(),
        _ => String::new(),
    });
    parts.collect()
}
