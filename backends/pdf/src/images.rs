//! Images: a JPEG as it is, and any other deflated, with its alpha as a mask.

use pdf_writer::types::Predictor;
use pdf_writer::{Filter, Finish, Name, Ref};
use runslice::kurbo::{Affine, Rect, Size};
use runslice::{Color, Error, Image, ImagePaint, Premul, Sampling};
use runslice_vector::{Excerpt, Picture, StoredJpeg, Tint};

use crate::builder::{Builder, Compositing, Context, Key};
use crate::file::deflated;
use crate::stream::Stream;
use crate::wash::Wash;

/// An image in the file.
#[derive(Clone, Copy)]
pub(crate) struct Stored {
    pub(crate) object: Ref,
    /// From the unit square that PDF paints it on to its pixels.
    pub(crate) transform: Affine,
}

impl Builder<'_> {
    /// Draws an excerpt as pixels, since PDF has no `lacking`.
    #[inline(never)]
    pub(crate) fn picture(
        &mut self,
        excerpt: Excerpt,
        context: &Context<'_>,
        lacking: &str,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let Some(Picture { pixels, transform }) =
            self.job.draw(excerpt, context.sight, context.coloring, lacking)?
        else {
            return Ok(());
        };
        let (width, height) = (pixels.width(), pixels.height());
        let object = self.pixels(pixels.pixels(), width, context.coloring.tint, true);
        let transform = self.to_points * transform * from_unit_square(width, height);
        stream.paint_object(object, transform);
        stream.note_ink(transform.transform_rect_bbox(Size::new(1.0, 1.0).to_rect()));
        Ok(())
    }

    /// Paints one copy.
    pub(crate) fn image(
        &mut self,
        paint: &ImagePaint,
        wash: Wash,
        tint: Tint,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let Stored { object, transform } = self.stored(paint, tint)?;
        self.set_compositing(Compositing::faded(wash.alpha), stream);
        stream.paint_object(object, wash.transform * transform);
        Ok(())
    }

    pub(crate) fn stored(&mut self, paint: &ImagePaint, tint: Tint) -> Result<Stored, Error> {
        let image = &paint.image;
        let is_smooth = paint.sampling != Sampling::Nearest;
        let jpeg = StoredJpeg::of(image)
            .filter(|jpeg| tint == Tint::None || (jpeg.is_gray && tint == Tint::Gray));
        let key = Key::Image { address: image.pixels().as_ptr().addr(), tint, is_smooth };
        let object = self.once(key, |builder| {
            Ok(match &jpeg {
                Some(jpeg) => builder.jpeg(jpeg, is_smooth),
                None => {
                    builder.pixels(image.pixels().iter().copied(), image.width(), tint, is_smooth)
                }
            })
        })?;
        let transform = match jpeg {
            Some(jpeg) => jpeg.source.orientation * from_unit_square(jpeg.width, jpeg.height),
            None => from_unit_square(image.width(), image.height()),
        };
        Ok(Stored { object, transform })
    }

    fn jpeg(&mut self, jpeg: &StoredJpeg<'_>, is_smooth: bool) -> Ref {
        let channels = if jpeg.is_gray { 1 } else { 3 };
        let profile = jpeg.source.profile.as_ref().map(|profile| {
            let object = self.file.reserve();
            self.file
                .pdf
                .icc_profile(object, &deflated(profile))
                .n(channels)
                .filter(Filter::FlateDecode);
            object
        });
        let object = self.file.reserve();
        let mut image = self.file.pdf.image_xobject(object, &jpeg.source.file);
        image.width(jpeg.width as i32).height(jpeg.height as i32).bits_per_component(8);
        image.interpolate(is_smooth).filter(Filter::DctDecode);
        match profile {
            Some(profile) => image.color_space().icc_based(profile),
            None if jpeg.is_gray => image.color_space().device_gray(),
            None => image.color_space().device_rgb(),
        }
        object
    }

    fn pixels(
        &mut self,
        pixels: impl ExactSizeIterator<Item = Premul>,
        width: u32,
        tint: Tint,
        is_smooth: bool,
    ) -> Ref {
        let mut colors = Vec::with_capacity(pixels.len());
        let mut alphas = Vec::with_capacity(pixels.len());
        for pixel in pixels {
            let [r, g, b, alpha] = match (pixel.to_straight(), tint) {
                (straight, Tint::None) => straight,
                ([r, g, b, a], _) => {
                    tint.apply(Color::from_rgba8(r, g, b, a)).to_rgba8().to_u8_array()
                }
            };
            colors.push([r, g, b]);
            alphas.push(alpha);
        }
        let is_opaque = alphas.iter().all(|&alpha| alpha == u8::MAX);
        let mask = (!is_opaque).then(|| {
            bleed(&mut colors, &alphas, width as usize);
            self.plane(&alphas, width, 1, None, is_smooth)
        });
        self.plane(colors.as_flattened(), width, 3, mask, is_smooth)
    }

    fn plane(
        &mut self,
        samples: &[u8],
        width: u32,
        channels: u8,
        mask: Option<Ref>,
        is_smooth: bool,
    ) -> Ref {
        const PNG_UP: u8 = 2;
        let stride = width as usize * usize::from(channels);
        let mut filtered = Vec::with_capacity(samples.len() + samples.len() / stride);
        let mut above = &vec![0; stride][..];
        for row in samples.chunks(stride) {
            filtered.push(PNG_UP);
            filtered.extend(row.iter().zip(above).map(|(own, above)| own.wrapping_sub(*above)));
            above = row;
        }
        let object = self.file.reserve();
        let data = deflated(&filtered);
        let mut image = self.file.pdf.image_xobject(object, &data);
        image.width(width as i32).height((samples.len() / stride) as i32).bits_per_component(8);
        image.color_space_name(Name(if channels == 1 { b"DeviceGray" } else { b"DeviceRGB" }));
        mask.inspect(|&mask| _ = image.s_mask(mask));
        image.interpolate(is_smooth).filter(Filter::FlateDecode);
        image
            .decode_parms()
            .predictor(Predictor::PngUp)
            .colors(channels.into())
            .columns(width as i32);
        image.finish();
        object
    }
}

pub(crate) fn outline_of(image: &Image) -> Rect {
    Size::new(image.width().into(), image.height().into()).to_rect()
}

/// PDF's images have y pointing up.
fn from_unit_square(width: u32, height: u32) -> Affine {
    Affine::new([width.into(), 0.0, 0.0, -f64::from(height), 0.0, height.into()])
}

/// Gives each clear pixel the colour of a neighbour. Readers blend colours and alphas apart, so black would
/// show as a fringe.
fn bleed(colors: &mut [[u8; 3]], alphas: &[u8], width: usize) {
    for index in (0..colors.len()).filter(|&index| alphas[index] == 0) {
        let near = [index.wrapping_sub(1), index + 1, index.wrapping_sub(width), index + width];
        let inked = near.into_iter().find(|&at| alphas.get(at).is_some_and(|&alpha| alpha > 0));
        colors[index] = colors[inked.or(index.checked_sub(width)).unwrap_or(index)];
    }
}
