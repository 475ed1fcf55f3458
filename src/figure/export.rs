//! A drawing as a file.

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, anyhow};
use krilla::configure::{ConfigurationBuilder, PdfVersion};
use krilla::geom::Size;
use krilla::page::PageSettings;
use krilla::{Document, SerializeSettings};
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, fontdb};

use super::plot::{Drawing, font};

/// Pixels to the inch in a PNG: what journals usually ask for.
const RESOLUTION: f32 = 300.0;
// Both by definition.
const POINTS_IN_AN_INCH: f32 = 72.0;
const METRES_IN_AN_INCH: f32 = 0.0254;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ImageFormat {
    Svg,
    Pdf,
    Png,
}

impl ImageFormat {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }
}

impl Drawing {
    pub(crate) fn export(&self, title: &str, format: ImageFormat) -> Result<Vec<u8>> {
        self.check_complete()?;
        match format {
            ImageFormat::Svg => Ok(self.svg(title, &font::embedded(&self.characters)?).into_bytes()),
            ImageFormat::Pdf => pdf(&self.tree()?),
            ImageFormat::Png => self.png(),
        }
    }

    fn png(&self) -> Result<Vec<u8>> {
        let zoom = RESOLUTION / POINTS_IN_AN_INCH;
        let width = (self.width as f32 * zoom) as u32;
        let height = (self.height as f32 * zoom) as u32;
        let mut pixels = Pixmap::new(width, height).context("the figure has no size")?;
        resvg::render(&self.tree()?, Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
        encode_png(&pixels)
    }

    fn tree(&self) -> Result<usvg::Tree> {
        let options = usvg::Options { dpi: POINTS_IN_AN_INCH, ..reading_options() };
        Ok(usvg::Tree::from_str(&self.svg("", ""), &options)?)
    }
}

/// Sets all text in the built-in font, and follows no reference to another image or file.
pub(super) fn reading_options() -> usvg::Options<'static> {
    static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(font::bytes())));
        // This is what stands in for any font that is missing.
        fonts.set_serif_family(font::FAMILY);
        Arc::new(fonts)
    });
    let image_href_resolver = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _| None),
        resolve_string: Box::new(|_, _| None),
    };
    usvg::Options { fontdb: Arc::clone(&FONTS), image_href_resolver, ..usvg::Options::default() }
}

/// One page, with a point for each unit of the tree.
pub(super) fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let size = Size::from_wh(tree.size().width(), tree.size().height()).context("the figure has no size")?;
    // pdflatex warns of any later version.
    let configuration = ConfigurationBuilder::new()
        .with_version(PdfVersion::Pdf15)
        .finish()
        .map_err(|error| anyhow!("{error:?}"))?;
    let mut document =
        Document::new_with(SerializeSettings { configuration, ..SerializeSettings::default() });
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(tree, size, SvgSettings::default()).context("cannot draw the PDF")?;
    surface.finish();
    page.finish();
    document.finish().map_err(|error| anyhow!("cannot make a PDF: {error:?}"))
}

/// With its resolution, without which LaTeX and word processors take a pixel for a point.
fn encode_png(pixels: &Pixmap) -> Result<Vec<u8>> {
    let mut channels = Vec::with_capacity(pixels.data().len());
    for pixel in pixels.pixels() {
        let colour = pixel.demultiply();
        channels.extend([colour.red(), colour.green(), colour.blue(), colour.alpha()]);
    }
    let in_a_metre = (RESOLUTION / METRES_IN_AN_INCH).round() as u32;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: in_a_metre,
        yppu: in_a_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&channels)?;
    writer.finish()?;
    Ok(bytes)
}
