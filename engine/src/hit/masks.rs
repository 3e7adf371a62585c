//! Where masks let anything through. A mask may hold any drawing, so it is drawn to find out.

use kurbo::{Affine, Point, Vec2};
use runslice_software::{PixelRect, Premul};

use crate::{Antialias, Backend, Mask, MaskKind, Pixmap, Renderer, View};

/// A mask around a shape.
#[derive(Clone, Copy)]
pub(super) struct PlacedMask<'a> {
    pub(super) mask: &'a Mask,
    /// From its coordinates to pixels.
    pub(super) transform: Affine,
}

impl PlacedMask<'_> {
    /// The part of `area` where it may let anything through.
    pub(super) fn within(&self, area: PixelRect) -> PixelRect {
        if self.mask.is_inverted {
            return area;
        }
        let content = &self.mask.content;
        content.nodes[content.root()].extent().pixels(self.transform, 1.0, area)
    }

    fn lets_through(&self, pixel: Premul) -> bool {
        let [red, green, blue, alpha] = pixel.to_rgba8();
        match (self.mask.kind, self.mask.is_inverted) {
            (MaskKind::Alpha, false) => alpha > 0,
            (MaskKind::Alpha, true) => alpha < u8::MAX,
            (_, false) => red | green | blue > 0,
            (_, true) => red & green & blue < u8::MAX,
        }
    }
}

/// A mask that is too costly to draw hides nothing.
#[derive(Default)]
pub(super) struct MaskTester(Option<Renderer>);

impl MaskTester {
    pub(super) fn shows_point(&mut self, mask: PlacedMask<'_>, point: Point) -> bool {
        // An aliased pixel is lit by what covers its centre.
        let transform = mask.transform.then_translate(Point::new(0.5, 0.5) - point);
        let view = View::new().transform(transform).antialias(Antialias::None);
        let picture = self.draw(mask.mask, view, 1, 1);
        picture.is_none_or(|it| it.pixels().any(|pixel| mask.lets_through(pixel)))
    }

    /// Clears those of the `alphas` of `area` that the mask hides.
    pub(super) fn apply(&mut self, mask: PlacedMask<'_>, area: PixelRect, alphas: &mut [u8]) {
        let corner = Vec2::new(area.left.into(), area.top.into());
        let view = View::new().transform(mask.transform.then_translate(-corner));
        let Some(picture) = self.draw(mask.mask, view, area.width(), area.height()) else { return };
        for (alpha, pixel) in alphas.iter_mut().zip(picture.pixels()) {
            if !mask.lets_through(pixel) {
                *alpha = 0;
            }
        }
    }

    fn draw(&mut self, mask: &Mask, view: View, width: u32, height: u32) -> Option<Pixmap> {
        let renderer = self.0.get_or_insert_default();
        renderer.set_threads(1);
        let mut picture = Pixmap::new(width, height).ok()?;
        renderer.draw(&mask.content, &view, &mut picture.target()).ok()?;
        Some(picture)
    }
}
