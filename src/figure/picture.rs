//! An author's image, made safe to show.

use imagesize::ImageType;
use resvg::usvg::{self, roxmltree};

use super::export::{pdf, reading_options};
use super::plot::style::POINTS_IN_A_MILLIMETRE;

/// A pixel of CSS, for an image that does not say how large its own are.
const POINTS_IN_A_PIXEL: f64 = 0.75;
const MILLIMETRES_IN_A_METRE: f64 = 1000.0;
/// Chosen: a poster's pixels. A small file can claim far more.
const MOST_PIXELS: usize = 100_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub extension: &'static str,
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
    /// For LaTeX, which cannot read SVG.
    pub pdf: Option<Vec<u8>>,
    /// Its own size in points, when it is upright.
    pub width: f64,
    pub height: f64,
    /// The degrees anticlockwise that set a photograph upright. Browsers turn it themselves, and LaTeX does not.
    pub turn: i16,
    /// What had to be left out of it.
    pub loss: Option<&'static str>,
}

impl Picture {
    /// Goes by what the file holds, and not by its name.
    pub(crate) fn read(bytes: &[u8]) -> Result<Self, String> {
        let (extension, media_type) = match imagesize::image_type(bytes) {
            Ok(ImageType::Png) => ("png", "image/png"),
            Ok(ImageType::Jpeg) => ("jpg", "image/jpeg"),
            _ => return Self::redrawn(bytes),
        };
        let size = imagesize::blob_size(bytes).map_err(|_| "it is damaged")?;
        if !(1..=MOST_PIXELS).contains(&size.width.saturating_mul(size.height)) {
            return Err(format!("it has no pixels, or more than the limit of {MOST_PIXELS}"));
        }
        let pixel = if extension == "png" {
            png_pixel(bytes).map_err(|_| "it is damaged")?
        } else {
            POINTS_IN_A_PIXEL
        };
        let turn = if extension == "jpg" { exif_turn(bytes) } else { 0 };
        let sides = if turn % 180 == 0 { [size.width, size.height] } else { [size.height, size.width] };
        let [width, height] = sides.map(|pixels| pixels as f64 * pixel);
        Ok(Self { extension, media_type, bytes: bytes.to_vec(), pdf: None, width, height, turn, loss: None })
    }

    /// SVG can hold scripts and fetch files, so only its shapes are kept, and written anew.
    fn redrawn(bytes: &[u8]) -> Result<Self, String> {
        const OTHER_KIND: &str = "it is no PNG, JPEG or SVG image; save it as one of those";
        let text = str::from_utf8(bytes).ok().filter(|text| text.contains("<svg")).ok_or(OTHER_KIND)?;
        let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(text, parsing)
            .map_err(|fault| format!("it is damaged: {fault}"))?;
        let tree = usvg::Tree::from_xmltree(&document, &reading_options())
            .map_err(|fault| format!("it is damaged: {fault}"))?;
        let has = |name: &str| document.descendants().any(|node| node.tag_name().name() == name);
        let loss = if has("image") || has("feImage") {
            Some("the images within it are left out")
        } else if has("foreignObject") {
            Some("the HTML within it is left out")
        } else {
            (!tree.filters().is_empty()).then_some("its filters are left out of the PDF")
        };
        Ok(Self {
            extension: "svg",
            media_type: "image/svg+xml",
            bytes: rewritten(&tree)?.into_bytes(),
            pdf: Some(pdf_without_filters(&document, &tree).map_err(|fault| fault.to_string())?),
            width: f64::from(tree.size().width()) * POINTS_IN_A_PIXEL,
            height: f64::from(tree.size().height()) * POINTS_IN_A_PIXEL,
            turn: 0,
            loss,
        })
    }
}

/// A PDF would need each filter worked out pixel by pixel, and a small file can ask for hours of that.
fn pdf_without_filters(document: &roxmltree::Document, tree: &usvg::Tree) -> anyhow::Result<Vec<u8>> {
    if tree.filters().is_empty() {
        return pdf(tree);
    }
    let style_sheet = Some("* { filter: none !important }".to_owned());
    let tree = usvg::Tree::from_xmltree(document, &usvg::Options { style_sheet, ..reading_options() })?;
    anyhow::ensure!(tree.filters().is_empty(), "its filters cannot be left out of the PDF; save it as PNG");
    pdf(&tree)
}

/// usvg writes an id as it is, so one with a quote in it could smuggle markup through.
fn rewritten(tree: &usvg::Tree) -> Result<String, String> {
    let text = tree.to_string(&usvg::WriteOptions::default());
    let is_inert = |node: roxmltree::Node| {
        let is_link = |own: roxmltree::Attribute| own.name() == "href" && !own.value().starts_with('#');
        let is_active = |own: roxmltree::Attribute| own.name().starts_with("on") || is_link(own);
        !["script", "style", "foreignObject"].contains(&node.tag_name().name())
            && !node.attributes().any(is_active)
    };
    let is_safe =
        roxmltree::Document::parse(&text).is_ok_and(|document| document.descendants().all(is_inert));
    if is_safe { Ok(text) } else { Err("it has markup in the names of its parts; save it as PNG".to_owned()) }
}

/// From the first Orientation field of the Exif data, in either byte order. A mirrored image is left as it is.
fn exif_turn(bytes: &[u8]) -> i16 {
    /// By the standard, the Exif data lie in one segment of at most this size, near the start.
    const REACH: usize = 1 << 16;
    let orientation = |field: &[u8; 10]| match *field {
        [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, value] | [0x12, 0x01, 3, 0, 1, 0, 0, 0, value, 0] => Some(value),
        _ => None,
    };
    match bytes.array_windows().take(REACH).find_map(orientation) {
        Some(3) => 180,
        Some(6) => -90,
        Some(8) => 90,
        _ => 0,
    }
}

/// The size of a pixel in points. Every row is read, since pdflatex stops at one that is damaged.
fn png_pixel(bytes: &[u8]) -> Result<f64, png::DecodingError> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info()?;
    while reader.next_row()?.is_some() {}
    Ok(match reader.info().pixel_dims {
        Some(png::PixelDimensions { xppu, unit: png::Unit::Meter, .. }) if xppu > 0 => {
            MILLIMETRES_IN_A_METRE * POINTS_IN_A_MILLIMETRE / f64::from(xppu)
        }
        _ => POINTS_IN_A_PIXEL,
    })
}
