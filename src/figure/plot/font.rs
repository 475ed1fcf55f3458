//! The one font of every figure, DejaVu Sans, which is built in.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};

pub(crate) const FAMILY: &str = "DejaVu Sans";

pub(crate) fn bytes() -> &'static [u8] {
    include_bytes!("../../../assets/DejaVuSans-subset.ttf")
}

/// The width of `text` at size 1. A viewer draws a missing glyph from another font, about 1 wide.
pub(super) fn width(text: &str) -> f64 {
    static FACE: LazyLock<Option<ttf_parser::Face>> =
        LazyLock::new(|| ttf_parser::Face::parse(bytes(), 0).ok());
    static ASCII: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..128).map(|code| advance(char::from(code))).collect());
    fn advance(character: char) -> f64 {
        let measure = |face: &ttf_parser::Face| {
            Some(
                f64::from(face.glyph_hor_advance(face.glyph_index(character)?)?)
                    / f64::from(face.units_per_em()),
            )
        };
        FACE.as_ref().and_then(measure).unwrap_or(1.0)
    }
    text.chars()
        .map(|character| ASCII.get(character as usize).copied().unwrap_or_else(|| advance(character)))
        .sum()
}

/// A CSS rule that embeds just these characters of the font.
pub(crate) fn embedded(characters: &BTreeSet<char>) -> anyhow::Result<String> {
    static FONT: LazyLock<Option<font_subset::Font>> =
        LazyLock::new(|| font_subset::Font::opentype(bytes()).ok());
    let font = FONT.as_ref().context("the built-in font cannot be read")?;
    let present = characters.iter().copied().filter(|&character| font.contains_char(character));
    let data = BASE64_STANDARD.encode(font.subset(&present.chain([' ']).collect())?.to_opentype());
    Ok(format!("@font-face{{font-family:'{FAMILY}';src:url(data:font/ttf;base64,{data})}}"))
}
