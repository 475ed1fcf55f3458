//! A finished figure.

use std::collections::BTreeSet;

use super::font::FAMILY;
use crate::markup::escape_xml;

/// Empirical: SVG units in a point. Plotters draws at whole coordinates, and these are too fine to see.
pub(super) const SCALE: f64 = 20.0;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    /// In points.
    pub width: f64,
    pub height: f64,
    pub characters: BTreeSet<char>,
    pub(super) body: String,
}

impl Drawing {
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
