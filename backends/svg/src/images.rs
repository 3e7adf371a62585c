//! Images, as data URLs.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use runslice::kurbo::{Affine, PathEl, Rect, Shape, Size};
use runslice::png::{Compression, Encoder};
use runslice::{Clip, Error, Extend, Image, ImagePaint, Paint, Pixmap, Sampling};
use runslice_vector::{Excerpt, Picture, Side, Sight, StoredJpeg, covers};

use crate::builder::{Builder, Context, Key};
use crate::element::Element;
use crate::numbers;

/// The image that a side is a window onto, if it is a fill that shows no more than one copy of it.
pub(crate) fn shown_once(side: &Side) -> Option<&ImagePaint> {
    let Paint::Image(paint) = &side.paint else { return None };
    (side.pen.is_none() && side.transform == Affine::IDENTITY && side.lies_on(paint))
        .then_some(paint)
}

impl Builder<'_> {
    /// Draws an excerpt as pixels, since SVG has no `lacking`.
    #[inline(never)]
    pub(crate) fn picture(
        &mut self,
        excerpt: Excerpt,
        context: &Context<'_>,
        lacking: &str,
    ) -> Result<Option<Element>, Error> {
        self.bound_to_page += 1;
        let sight = Sight { area: context.read, ..context.sight };
        let Some(Picture { pixels, transform }) =
            self.job.draw(excerpt, sight, context.coloring, lacking)?
        else {
            return Ok(None);
        };
        let placement = context.sight.transform.inverse() * transform;
        let reach = f64::from(pixels.width().max(pixels.height()));
        Ok(Some(
            png(&pixels)?
                .with_any("transform", numbers::transform(placement, context.sight, Some(reach))),
        ))
    }

    /// An image, cut to a side's path.
    pub(crate) fn image_in(
        &mut self,
        side: &Side,
        paint: &ImagePaint,
        context: &Context<'_>,
    ) -> Result<Element, Error> {
        let is_shared = self.is_shared(address(&paint.image));
        let image = if is_shared { self.image_use(&paint.image)? } else { image(&paint.image)? };
        let image = placed(image, paint, paint.transform, context);
        if is_all_of(side, paint) {
            return Ok(image);
        }
        let clip = self.clip(&Clip::new(side.path.clone()).rule(side.rule), context)?;
        Ok(Element::group(vec![image]).with("clip-path", self.defs.url(clip)))
    }

    /// The value of a paint that repeats an image.
    pub(crate) fn image_pattern(
        &mut self,
        paint: &ImagePaint,
        placement: Affine,
        context: &Context<'_>,
    ) -> Result<String, Error> {
        let size = size_of(&paint.image);
        let flip_x = Affine::new([-1.0, 0.0, 0.0, 1.0, 2.0 * size.width, 0.0]);
        let flip_y = Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 2.0 * size.height]);
        let (copies, tile) = match paint.extend {
            Extend::Reflect => {
                (vec![Affine::IDENTITY, flip_x, flip_y, flip_x * flip_y], size * 2.0)
            }
            _ => (vec![Affine::IDENTITY], size),
        };
        let image = self.image_use(&paint.image)?;
        let inside = &context.under(placement);
        let copies = copies.into_iter().map(|copy| placed(image.clone(), paint, copy, inside));
        let extend = if paint.extend == Extend::Reflect { "reflect" } else { "repeat" };
        let pattern = tiled(tile, placement, context).with("data-runslice-extend", extend);
        Ok(self.defs.url(pattern.holding(copies)))
    }

    fn image_use(&mut self, pixels: &Image) -> Result<Element, Error> {
        Ok(Element::use_of(&self.define_once(Key::Image(address(pixels)), |_| image(pixels))?))
    }
}

/// An empty pattern, whose first tile lies at the origin that `placement` gives.
pub(crate) fn tiled(tile: Size, placement: Affine, context: &Context<'_>) -> Element {
    Element::new("pattern")
        .with("width", numbers::length(tile.width))
        .with("height", numbers::length(tile.height))
        .with("patternUnits", "userSpaceOnUse")
        .with_any("patternTransform", numbers::transform(placement, context.sight, None))
}

fn address(image: &Image) -> usize {
    image.pixels().as_ptr().addr()
}

fn size_of(image: &Image) -> Size {
    Size::new(image.width().into(), image.height().into())
}

/// Whether a side's path is the outline of its image.
fn is_all_of(side: &Side, paint: &ImagePaint) -> bool {
    let outline = paint.transform.inverse() * side.path.to_bez_path();
    let all: Rect = size_of(&paint.image).to_rect();
    let is_straight = !outline.iter().any(|element| matches!(element, PathEl::CurveTo(..)));
    is_straight
        && outline.elements().len() <= 6
        && covers(outline.bounding_box(), all)
        && outline.area().abs() > 0.9999 * all.area()
}

/// Gives the element of an image its transform and its sampling.
fn placed(
    element: Element,
    paint: &ImagePaint,
    placement: Affine,
    context: &Context<'_>,
) -> Element {
    let orientation = StoredJpeg::of(&paint.image).map(|jpeg| jpeg.source.orientation);
    let transform = placement * orientation.unwrap_or_default();
    let reach = size_of(&paint.image).max_side();
    let mut element =
        element.with_any("transform", numbers::transform(transform, context.sight, Some(reach)));
    match paint.sampling {
        // The attribute is for the readers of SVG 1.1, and the style for browsers.
        Sampling::Nearest => {
            element.set("image-rendering", "optimizeSpeed");
            element.style("image-rendering:pixelated");
        }
        Sampling::Bilinear => element.style("image-rendering:smooth"),
        _ => {}
    }
    element
}

/// A JPEG is not turned yet.
fn image(image: &Image) -> Result<Element, Error> {
    if let Some(jpeg) = StoredJpeg::of(image) {
        return Ok(embedded("jpeg", &jpeg.unturned_file(), jpeg.width, jpeg.height));
    }
    let mut pixmap = Pixmap::new(image.width(), image.height())?;
    let mut target = pixmap.target();
    for (y, row) in (0..).zip(image.pixels().chunks(image.width() as usize)) {
        target.write_row(y, row.iter().copied());
    }
    png(&pixmap)
}

fn png(pixels: &Pixmap) -> Result<Element, Error> {
    let mut file = Vec::new();
    Encoder::new().compression(Compression::Small).write(pixels, &mut file)?;
    Ok(embedded("png", &file, pixels.width(), pixels.height()))
}

fn embedded(kind: &str, file: &[u8], width: u32, height: u32) -> Element {
    Element::new("image")
        .with("width", width.to_string())
        .with("height", height.to_string())
        .with("xlink:href", format!("data:image/{kind};base64,{}", STANDARD.encode(file)))
}
