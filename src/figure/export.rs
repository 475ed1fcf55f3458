//! A drawing as a file.

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, anyhow};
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
            ImageFormat::Pdf => self.pdf(),
            ImageFormat::Png => self.png(),
        }
    }

    fn pdf(&self) -> Result<Vec<u8>> {
        let conversion = svg2pdf::ConversionOptions::default();
        let page = svg2pdf::PageOptions::default();
        svg2pdf::to_pdf(&self.tree()?, conversion, page)
            .map_err(|error| anyhow!("cannot make a PDF: {error}"))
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
        static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
            let mut fonts = fontdb::Database::new();
            fonts.load_font_source(fontdb::Source::Binary(Arc::new(font::bytes())));
            Arc::new(fonts)
        });
        let options =
            usvg::Options { fontdb: Arc::clone(&FONTS), dpi: POINTS_IN_AN_INCH, ..usvg::Options::default() };
        Ok(usvg::Tree::from_str(&self.svg("", ""), &options)?)
    }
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
