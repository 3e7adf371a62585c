//! One picture, in any format.

use std::io::Write;

use anyhow::Result;
use image::RgbaImage;
use runslice::png::{Compression, Encoder};
use runslice::{Backend, Limit, PixelFormat, Pixmap, Renderer, Target};
use runslice_reference::Reference;

use crate::format::{self, Format};
use crate::frame::Framed;
use crate::{args, gray, vector};

pub(crate) struct Still<'a> {
    pub(crate) args: &'a args::Conversion,
    pub(crate) format: Format,
    /// The input's.
    pub(crate) name: &'a str,
}

impl Still<'_> {
    /// `progress` is told how many rows of a PNG are written.
    pub(crate) fn write(
        &self,
        renderer: &mut Renderer,
        framed: &Framed,
        progress: impl FnMut(u32),
        out: &mut dyn Write,
    ) -> Result<()> {
        let args = self.args;
        match self.format {
            Format::Png | Format::Gif => Ok(write_png(args, renderer, framed, progress, out)?),
            Format::GrayPng(bits) => match args.backend {
                args::Backend::Software => gray::write(bits, renderer, framed, args, out),
                args::Backend::Reference => {
                    gray::write(bits, &mut Reference::new(), framed, args, out)
                }
            },
            Format::Vector(format) => {
                out.write_all(&vector::encode(format, framed, args, self.name)?)?;
                Ok(out.flush()?)
            }
            Format::Jpeg => {
                let pixels = draw_whole(args.backend, renderer, framed)?;
                Ok(format::write_jpeg(&pixels, args.quality, args.reading.dpi, out)?)
            }
            Format::WebP => {
                let pixels = draw_whole(args.backend, renderer, framed)?;
                Ok(format::write_webp(&pixels, pixels.dimensions(), out)?)
            }
        }
    }
}

fn write_png(
    args: &args::Conversion,
    renderer: &mut Renderer,
    &Framed { ref scene, view, width, height, .. }: &Framed,
    progress: impl FnMut(u32),
    out: &mut dyn Write,
) -> Result<(), runslice::Error> {
    let mut encoder = Encoder::new().on_progress(progress);
    encoder = args.reading.dpi.into_iter().fold(encoder, Encoder::dpi).compression(
        match args.compression {
            args::Compression::Fast => Compression::Fast,
            args::Compression::Small => Compression::Small,
        },
    );
    if args.backend == args::Backend::Software {
        renderer.set_view(view);
        return encoder.render(renderer, scene, width, height, out);
    }
    check_room(renderer, width, height)?;
    let mut pixmap = Pixmap::new(width, height)?;
    Reference::new().draw(scene, &view, &mut pixmap.target())?;
    encoder.write(&pixmap, out)
}

/// All of the picture at once, with straight alpha.
fn draw_whole(
    backend: args::Backend,
    renderer: &mut Renderer,
    &Framed { ref scene, view, width, height, .. }: &Framed,
) -> Result<RgbaImage, runslice::Error> {
    let (mut pixels, stride) = (RgbaImage::new(width, height), 4 * width as usize);
    let mut target = Target::new(&mut pixels, width, height, stride, PixelFormat::StraightRgba8)?;
    match backend {
        args::Backend::Software => renderer.draw(scene, &view, &mut target)?,
        args::Backend::Reference => Reference::new().draw(scene, &view, &mut target)?,
    }
    Ok(pixels)
}

/// Refuses a picture that is too large to hold whole, beside the copy that an encoder or tiny-skia makes.
pub(crate) fn check_room(
    renderer: &Renderer,
    width: u32,
    height: u32,
) -> Result<(), runslice::Error> {
    let pixels = u64::from(width) * u64::from(height);
    renderer.limits().check(Limit::LayerBytes, pixels.saturating_mul(2 * 4))
}
