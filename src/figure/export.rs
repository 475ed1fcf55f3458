//! A drawing as a file.

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, anyhow};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, fontdb};

use super::plot::{Drawing, font};

/// Pixels to the inch in a PNG.
const RESOLUTION: f32 = 300.0;
const METRES_IN_AN_INCH: f32 = 0.0254;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ImageFormat {
    Svg,
    Pdf,
    Png,
}

impl ImageFormat {
    pub(crate) fn extension(self) -> &'static str {
        ["svg", "pdf", "png"][self as usize]
    }
}

impl Drawing {
    pub(crate) fn export(&self, title: &str, format: ImageFormat) -> Result<Vec<u8>> {
        match format {
            ImageFormat::Svg => Ok(self.svg(title, &font::embedded(&self.characters)?).into_bytes()),
            ImageFormat::Pdf => {
                let pdf = svg2pdf::to_pdf(
                    &self.tree()?,
                    svg2pdf::ConversionOptions::default(),
                    svg2pdf::PageOptions::default(),
                );
                pdf.map_err(|error| anyhow!("cannot make a PDF: {error}"))
            }
            ImageFormat::Png => {
                let zoom = RESOLUTION / 72.0;
                let [width, height] = [self.width, self.height].map(|points| (points as f32 * zoom) as u32);
                let mut pixels = Pixmap::new(width, height).context("the figure has no size")?;
                resvg::render(&self.tree()?, Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
                encode_png(&pixels)
            }
        }
    }

    fn tree(&self) -> Result<usvg::Tree> {
        static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
            let mut fonts = fontdb::Database::new();
            fonts.load_font_source(fontdb::Source::Binary(Arc::new(font::bytes())));
            Arc::new(fonts)
        });
        let options = usvg::Options { fontdb: Arc::clone(&FONTS), dpi: 72.0, ..usvg::Options::default() };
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
