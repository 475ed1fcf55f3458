//! Maths between dollar signs: as TeX, as MathML, and whether it can be read at all.

use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::Event;

use super::dialect::parse;
use super::displays::mended;
use super::equation::{Display, Stamp, as_inner, find_command};
use super::latex_maths::beyond_latex;
use super::number::with_superscripts;
use crate::text::{LONGEST_QUOTE, clipped};

/// Empirical: the longest maths. The converter recurses on nested groups, and sets no limit of its own.
const MOST_BYTES: usize = 2000;
/// Empirical: each byte can open a group, and each group takes about 18 kB of stack where the converter is not optimised.
const STACK_FOR_A_BYTE: usize = 32 << 10;

/// Maths for any converter. Only a notebook's own text has numbered equations, and those say their numbers.
pub(crate) fn to_tex(maths: &str) -> String {
    let tex = cleaned(maths);
    if as_inner(&tex) != tex && !tex.contains("\\tag{") { Display::read(maths).inner() } else { tex }
}

/// Maths in which typeset numbers have been rewritten as TeX, and comments removed.
pub(super) fn cleaned(maths: &str) -> String {
    // The converter to MathML lacks `split`.
    let maths = without_comments(maths).replace("{split}", "{aligned}");
    let maths = with_superscripts(&maths, |digits| format!("^{{{digits}}}"));
    let mut tex = String::with_capacity(maths.len());
    let mut characters = maths.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\u{a0}' => tex.push(' '),
            '−' => tex.push('-'),
            // A letter straight after a command would become part of its name.
            '×' if characters.peek().is_some_and(|next| next.is_alphabetic()) => tex += "\\times ",
            '×' => tex += "\\times",
            other => tex.push(other),
        }
    }
    tex
}

/// A bare `%` after a number or on the last line is a percent sign. Any other starts a comment.
fn without_comments(maths: &str) -> String {
    let mut kept = String::with_capacity(maths.len());
    for line in maths.split_inclusive('\n') {
        for character in line.chars() {
            if character == '%' && !kept.ends_with('\\') {
                let follows_number = kept.ends_with(|c: char| c.is_ascii_digit());
                if !follows_number && line.ends_with('\n') {
                    kept.push('\n');
                    break;
                }
                kept.push('\\');
            }
            kept.push(character);
        }
    }
    kept
}

/// The MathML, or why there is none.
pub(super) fn to_mathml(maths: &str, display: MathDisplay) -> Result<String, String> {
    static CONVERTER: LazyLock<Option<LatexToMathML>> =
        LazyLock::new(|| LatexToMathML::new(MathCoreConfig::default()).ok());
    if maths.len() > MOST_BYTES {
        return Err(format!("it is longer than the limit of {MOST_BYTES} bytes"));
    }
    let converter = CONVERTER.as_ref().ok_or("the converter could not start")?;
    let tex = to_tex(maths);
    let stack = tex.len() * STACK_FOR_A_BYTE;
    match stacker::maybe_grow(stack, stack, || converter.convert_with_local_state(&tex, display)) {
        Ok(converted) => Ok(converted.mathml),
        Err(error) => Err(error.error_message()),
    }
}

/// Maths that cannot be read, or cannot be set by LaTeX.
pub(crate) struct Unreadable {
    /// The line of the Markdown that it starts on, from 0, and its source.
    pub row: usize,
    pub maths: String,
    pub message: String,
}

pub(crate) fn unreadable_maths(markdown: &str) -> Vec<Unreadable> {
    let markdown = mended(markdown);
    let mut found = Vec::new();
    for (event, range) in parse(&markdown).into_offset_iter() {
        let (maths, display) = match event {
            Event::InlineMath(maths) => (maths, MathDisplay::Inline),
            Event::DisplayMath(maths) => (maths, MathDisplay::Block),
            _ => continue,
        };
        let quoted = clipped(maths.trim(), LONGEST_QUOTE);
        let message = match (to_mathml(&with_any_numbers(&maths, display), display), beyond_latex(&maths)) {
            (Err(reason), _) => {
                format!(
                    "the maths `{quoted}` cannot be read, and is shown as it is written: {}",
                    reason.trim_end_matches('.')
                )
            }
            (_, Some(reason)) => {
                format!("{reason}, so report.tex shows the maths `{quoted}` as it is written")
            }
            _ => continue,
        };
        let row = markdown[..range.start].matches('\n').count();
        found.push(Unreadable { row, maths: maths.to_string(), message });
    }
    found
}

/// As it will be once its labels and references have become numbers.
fn with_any_numbers(maths: &str, display: MathDisplay) -> String {
    let mut tex = maths.to_owned();
    while let Some((range, _)) = find_command(&tex, "eqref").or_else(|| find_command(&tex, "ref")) {
        tex.replace_range(range, "{1}");
    }
    let rows = Display::read(&tex);
    if display == MathDisplay::Inline || !rows.is_numbered() {
        return tex;
    }
    let mut count = 0;
    rows.written(|_, _| {
        count += 1;
        Stamp { number: count.to_string(), anchor: count.to_string() }
    })
}
