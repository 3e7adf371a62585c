//! An image or an SVG drawing, stretched over a box.

use iced_graphics::core::border::Radius;
use runslice::Frame;
use runslice::kurbo::{Affine, Rect, Size, TranslateScale};

use crate::convert::snapped;
use crate::quads::rounded;

#[derive(Debug)]
pub(crate) enum Source {
    #[cfg(feature = "image")]
    Image(runslice::ImagePaint),
    #[cfg(feature = "svg")]
    Drawing {
        drawing: crate::drawings::Drawing,
        /// What replaces all of its colours.
        tint: Option<runslice::Color>,
    },
}

#[derive(Debug)]
pub(crate) struct Picture {
    pub(crate) source: Source,
    pub(crate) bounds: Rect,
    /// In radians, about its middle.
    pub(crate) rotation: f64,
    pub(crate) opacity: f32,
    /// That of its clip.
    pub(crate) radius: Radius,
    pub(crate) snaps: bool,
}

impl Picture {
    pub(crate) fn ink(&self) -> Rect {
        Affine::rotate_about(self.rotation, self.bounds.center()).transform_rect_bbox(self.bounds)
    }

    /// `clip` is in pixels.
    pub(crate) fn draw(&self, to_pixels: TranslateScale, clip: Rect, frame: &mut Frame<'_>) {
        let exact = to_pixels * self.bounds;
        let bounds = if self.snaps { snapped(exact) } else { exact };
        let stretched = |size: Size| {
            let from_page = Affine::scale_non_uniform(
                bounds.width() / size.width,
                bounds.height() / size.height,
            );
            from_page
                .then_translate(bounds.origin().to_vec2())
                .then_rotate_about(self.rotation, bounds.center())
        };
        let is_rounded = self.radius != Radius::default();
        if is_rounded {
            frame.push_clip(rounded(clip, self.radius, to_pixels.scale));
        }
        match &self.source {
            #[cfg(feature = "image")]
            Source::Image(paint) => {
                let size = Size::new(paint.image.width().into(), paint.image.height().into());
                let shape = runslice::Shape::new(size.to_rect()).fill(paint.clone());
                frame.draw(shape.transform(stretched(size)).opacity(self.opacity));
            }
            #[cfg(feature = "svg")]
            Source::Drawing { drawing, tint } => {
                drawing.draw(stretched(drawing.size), *tint, self.opacity, frame);
            }
        }
        if is_rounded {
            frame.pop();
        }
    }
}
