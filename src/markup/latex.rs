//! Text that plain pdflatex compiles, with no package.

use math_core::MathDisplay;
use pulldown_cmark::{Event, Tag, TagEnd};

use super::maths::{to_mathml, to_tex};
use super::number::with_superscripts;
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
    ('ι', "\\iota"),
    ('κ', "\\kappa"),
    ('λ', "\\lambda"),
    ('μ', "\\mu"),
    ('ν', "\\nu"),
    ('ξ', "\\xi"),
    ('π', "\\pi"),
    ('ρ', "\\rho"),
    ('σ', "\\sigma"),
    ('τ', "\\tau"),
    ('υ', "\\upsilon"),
    ('φ', "\\varphi"),
    ('χ', "\\chi"),
    ('ψ', "\\psi"),
    ('ω', "\\omega"),
    ('ϵ', "\\epsilon"),
    ('ϑ', "\\vartheta"),
    ('ϕ', "\\phi"),
    ('ϱ', "\\varrho"),
    ('ς', "\\varsigma"),
    ('ℓ', "\\ell"),
    ('Γ', "\\Gamma"),
    ('Δ', "\\Delta"),
    ('Θ', "\\Theta"),
    ('Λ', "\\Lambda"),
    ('Ξ', "\\Xi"),
    ('Π', "\\Pi"),
    ('Σ', "\\Sigma"),
    ('Φ', "\\Phi"),
    ('Ψ', "\\Psi"),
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
    ('≠', "\\ne"),
    ('∼', "\\sim"),
    ('∝', "\\propto"),
    ('≪', "\\ll"),
    ('≫', "\\gg"),
    ('∈', "\\in"),
    ('⋅', "\\cdot"),
    ('∂', "\\partial"),
    ('∇', "\\nabla"),
    ('∫', "\\int"),
    ('∑', "\\sum"),
    ('√', "\\surd"),
    ('‖', "\\Vert"),
    ('′', "{}^\\prime"),
];
/// Commands of amsmath, and what serves for each without it.
const STAND_INS: [(&str, &str); 8] = [
    ("text", "textrm"),
    ("operatorname", "mathrm"),
    ("dfrac", "frac"),
    ("tfrac", "frac"),
    ("lvert", "vert"),
    ("rvert", "vert"),
    ("lVert", "Vert"),
    ("rVert", "Vert"),
];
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
            let (name, after) =
                rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
            latex.push('\\');
            latex += STAND_INS.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
            rest = after;
        } else if character.is_ascii() {
            latex.push(character);
        } else {
            let is_script = latex.ends_with(['_', '^']);
            let symbol = symbol_in_maths(character);
            latex += &if is_script { format!("{{{symbol}}}") } else { symbol };
        }
    }
    latex + "$"
}

/// This serves within `\textrm` too.
fn symbol_in_maths(character: char) -> String {
    let escaped = escape_latex(&character.to_string());
    if escaped.starts_with("\\ensuremath") { escaped } else { format!("\\textrm{{{escaped}}}") }
}
