//! A finished figure.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};

use super::backend;
use super::font::FAMILY;
use crate::markup::escape_xml;

/// Empirical: SVG units in a point. Plotters draws at whole coordinates, and these are too fine to see.
pub(super) const SCALE: f64 = 20.0;

const CANNOT_DRAW: &str = "cannot draw a figure";

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    /// In points.
    pub width: f64,
    pub height: f64,
    pub characters: BTreeSet<char>,
    pub(super) body: String,
    /// Why a shape is missing from the body.
    pub(super) fault: Option<String>,
}

impl Drawing {
    /// Fails if plotters' shapes cannot be used at all, which `svg` has no way to say.
    pub(crate) fn check_backend() -> Result<()> {
        backend::shapes(|_| Ok(())).context(CANNOT_DRAW)?;
        Ok(())
    }

    pub(in crate::figure) fn check_complete(&self) -> Result<()> {
        if let Some(fault) = &self.fault {
            bail!("{CANNOT_DRAW}: {fault}");
        }
        Ok(())
    }

    /// The SVG element, with `style` as its style sheet if that is not empty.
    pub(crate) fn svg(&self, title: &str, style: &str) -> String {
        let Self { width, height, body, .. } = self;
        let style = if style.is_empty() { String::new() } else { format!("<style>{style}</style>\n") };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width}pt\" \
             height=\"{height}pt\" viewBox=\"0 0 {} {}\" \
             font-family=\"{FAMILY}, Verdana, sans-serif\" stroke-linejoin=\"round\" \
             text-rendering=\"geometricPrecision\">\n\
             <title>{}</title>\n{style}{body}</svg>\n",
            width * SCALE,
            height * SCALE,
            escape_xml(title)
        )
    }
}
