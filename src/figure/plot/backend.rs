//! Takes shapes from plotters, which writes only whole SVG documents.

use anyhow::{Result, bail};
use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, IntoDrawingArea, SVGBackend};

/// Empirical: a side of plotters' page in its own units, beyond any figure, so that it clamps nothing.
const PAGE_SIDE: u32 = 1 << 20;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The SVG elements of what `draw` draws.
pub(super) fn shapes(draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut document = String::new();
    let area = SVGBackend::with_string(&mut document, (PAGE_SIDE, PAGE_SIDE)).into_drawing_area();
    draw(&area)?;
    // This ends the document.
    drop(area);
    Ok(within_root(&document)?.replace(" opacity=\"1\"", ""))
}

/// What lies between the root's tags. Plotters does not promise this layout, so it is checked.
fn within_root(document: &str) -> Result<&str> {
    if let Some((first_line, rest)) = document.split_once('\n')
        && is_opening_tag(first_line)
        && let Some(elements) = rest.strip_suffix("</svg>\n")
    {
        return Ok(elements);
    }
    bail!("plotters wrote its SVG in an unknown layout; build mlfv-report with `--locked`")
}

/// Whether the line is the root's opening tag and nothing else.
fn is_opening_tag(line: &str) -> bool {
    line.starts_with("<svg ") && line.find('>') == Some(line.len() - 1)
}

#[cfg(test)]
mod tests {
    use plotters::prelude::{BLACK, Circle};

    use super::*;

    #[test]
    fn shapes_come_without_their_document() {
        let circle = shapes(|area| Ok(area.draw(&Circle::new((5, 5), 2, BLACK))?)).unwrap();
        assert!(circle.starts_with("<circle ") && circle.lines().count() == 1, "{circle}");
        assert_eq!(shapes(|_| Ok(())).unwrap(), "");
    }

    #[test]
    fn any_other_layout_is_an_error() {
        assert_eq!(within_root("<svg width=\"1\">\n<circle/>\n</svg>\n").unwrap(), "<circle/>\n");
        let changed = [
            "",
            "<svg width=\"1\"><circle/></svg>\n",
            "<svg width=\"1\"><circle/>\n</svg>\n",
            "<svg width=\"1\">\n<circle/>\n</svg>",
            "<svg width=\"1\"\nheight=\"1\">\n<circle/>\n</svg>\n",
            "<?xml version=\"1.0\"?>\n<svg width=\"1\">\n<circle/>\n</svg>\n",
        ];
        for document in changed {
            let error = within_root(document).unwrap_err();
            assert!(error.to_string().contains("unknown layout"), "{document:?}: {error}");
        }
    }
}
