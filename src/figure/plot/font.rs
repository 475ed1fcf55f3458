//! The one font of every figure, DejaVu Sans, which is built in.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider};

pub(crate) const FAMILY: &str = "DejaVu Sans";

/// Empirical: the width in ems of a missing glyph, which a viewer draws from another font.
const MISSING_WIDTH: f64 = 1.0;

pub(crate) fn bytes() -> &'static [u8] {
    include_bytes!("../../../assets/DejaVuSans-subset.ttf")
}

/// The width of `text` in ems.
pub(super) fn width(text: &str) -> f64 {
    text.chars().map(advance).sum()
}

fn advance(character: char) -> f64 {
    // Nearly all text is ASCII, and looking a glyph up is slow.
    static ASCII: LazyLock<Vec<f64>> = LazyLock::new(|| ('\0'..='\x7f').map(measured_advance).collect());
    match ASCII.get(character as usize) {
        Some(&advance) => advance,
        None => measured_advance(character),
    }
}

fn measured_advance(character: char) -> f64 {
    let measured = || {
        let font = FontRef::new(bytes()).ok()?;
        let glyph = font.charmap().map(character)?;
        let advance = font.glyph_metrics(Size::unscaled(), LocationRef::default()).advance_width(glyph)?;
        Some(f64::from(advance) / f64::from(font.head().ok()?.units_per_em()))
    };
    measured().unwrap_or(MISSING_WIDTH)
}

/// A CSS rule that embeds just these characters of the font.
pub(crate) fn embedded(characters: &BTreeSet<char>) -> anyhow::Result<String> {
    static FONT: LazyLock<Option<font_subset::Font>> =
        LazyLock::new(|| font_subset::Font::opentype(bytes()).ok());
    let font = FONT.as_ref().context("the built-in font cannot be read")?;
    let mut wanted = characters.clone();
    wanted.retain(|&character| font.contains_char(character));
    wanted.insert(' ');
    let data = BASE64_STANDARD.encode(font.subset(&wanted)?.to_opentype());
    Ok(format!("@font-face{{font-family:'{FAMILY}';src:url(data:font/ttf;base64,{data})}}"))
}
