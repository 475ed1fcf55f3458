//! Maths between dollar signs: as TeX, as MathML, and whether it can be read at all.

use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::Event;

use super::dialect::parse;
use super::number::with_superscripts;
use crate::text::{LONGEST_QUOTE, clipped};

/// Empirical: the longest maths. The converter recurses on nested groups, and sets no limit of its own.
const MOST_BYTES: usize = 2000;

/// Maths in which typeset numbers have been rewritten as TeX, and comments removed.
pub(crate) fn to_tex(maths: &str) -> String {
    let maths = with_superscripts(&without_comments(maths), |digits| format!("^{{{digits}}}"));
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
    match converter.convert_with_local_state(&to_tex(maths), display) {
        Ok(converted) => Ok(converted.mathml),
        Err(error) => Err(error.error_message()),
    }
}

/// Maths that cannot be read.
pub(crate) struct Unreadable {
    /// Where it starts in the Markdown, and its source.
    pub offset: usize,
    pub maths: String,
    pub message: String,
}

pub(crate) fn unreadable_maths(markdown: &str) -> Vec<Unreadable> {
    let mut found = Vec::new();
    for (event, range) in parse(markdown).into_offset_iter() {
        let (maths, display) = match event {
            Event::InlineMath(maths) => (maths, MathDisplay::Inline),
            Event::DisplayMath(maths) => (maths, MathDisplay::Block),
            _ => continue,
        };
        if let Err(reason) = to_mathml(&maths, display) {
            let message = format!(
                "the maths `{}` cannot be read, and is shown as it is written: {}",
                clipped(maths.trim(), LONGEST_QUOTE),
                reason.trim_end_matches('.')
            );
            found.push(Unreadable { offset: range.start, maths: maths.to_string(), message });
        }
    }
    found
}
