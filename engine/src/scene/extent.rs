//! Conservative bounds that hold at every zoom.

use kurbo::{Affine, Rect};
use runslice_software::PixelRect;

/// How far anti-aliasing and rounding can put ink beyond the geometry, in pixels.
const BLEED: f64 = 2.0;

/// Where a node can have ink: within `pad` pixels of `rect`, whatever the transform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub(crate) rect: Rect,
    pub(crate) pad: f32,
}

impl AsRef<Self> for Extent {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl Extent {
    pub(crate) const EMPTY: Self = Self::new(Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN));
    pub(crate) const EVERYWHERE: Self = Self { rect: Rect::ZERO, pad: f32::INFINITY };

    pub(crate) const fn new(rect: Rect) -> Self {
        Self { rect, pad: 0.0 }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.rect.x0 > self.rect.x1
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        // Unlike `f64::min` and `max`, each of these is one instruction.
        let (least, most) = (|a, b| if b < a { b } else { a }, |a, b| if b > a { b } else { a });
        let (a, b) = (self.rect, other.rect);
        let rect =
            Rect::new(least(a.x0, b.x0), least(a.y0, b.y0), most(a.x1, b.x1), most(a.y1, b.y1));
        Self { rect, pad: if other.pad > self.pad { other.pad } else { self.pad } }
    }

    /// Whether this union may be smaller once `new` takes the place of its part `old`.
    #[inline(always)]
    pub(super) fn may_shrink(self, old: Self, new: Self) -> bool {
        let (all, before, after) = (self.rect, old.rect, new.rect);
        (before.x0 <= all.x0) & (after.x0 > all.x0)
            | (before.y0 <= all.y0) & (after.y0 > all.y0)
            | (before.x1 >= all.x1) & (after.x1 < all.x1)
            | (before.y1 >= all.y1) & (after.y1 < all.y1)
            | (old.pad >= self.pad) & (new.pad < self.pad)
    }

    pub(crate) fn inflate(self, local: f64, pixels: f64) -> Self {
        if self.is_empty() {
            self
        } else {
            Self { rect: self.rect.inflate(local, local), pad: self.pad + pixels as f32 }
        }
    }

    #[inline(always)]
    pub(crate) fn transform(self, transform: Affine) -> Self {
        if self.is_empty() || transform == Affine::IDENTITY {
            return self;
        }
        let rect = bounding_box(self.rect, transform);
        if rect.is_finite() { Self { rect, ..self } } else { Self::EVERYWHERE }
    }

    /// What is left inside `clip`. Ink just outside can share a pixel with the clip's edge, so this
    /// shrinks to a line on that edge and never to nothing.
    pub(crate) fn within(self, clip: Rect) -> Self {
        if self.is_empty() {
            return self;
        }
        if self.pad > 0.0 {
            return Self::new(clip);
        }
        let [x0, x1] = [self.rect.x0, self.rect.x1].map(|x| x.max(clip.x0).min(clip.x1));
        let [y0, y1] = [self.rect.y0, self.rect.y1].map(|y| y.max(clip.y0).min(clip.y1));
        Self::new(Rect::new(x0, y0, x1, y1))
    }

    /// The extent on a canvas with `samples` units to a pixel's side. Sides may be NaN on overflow.
    #[inline(always)]
    pub(crate) fn on_canvas(&self, transform: Affine, samples: f64) -> Rect {
        let pad = (f64::from(self.pad) + BLEED) * samples;
        bounding_box(self.rect, transform).inflate(pad, pad)
    }

    /// Whether it can have ink in `window`.
    #[inline(always)]
    pub(crate) fn touches(&self, transform: Affine, samples: f64, window: Rect) -> bool {
        let Rect { x0, y0, x1, y1 } = self.on_canvas(transform, samples);
        !(self.is_empty()
            | (x0 >= window.x1)
            | (y0 >= window.y1)
            | (x1 <= window.x0)
            | (y1 <= window.y0))
    }

    /// For upright transforms, the rectangle of local coordinates that a part of this extent must
    /// overlap to touch `window`. Comparing with that is much quicker than transforming each part.
    pub(crate) fn local_window(
        &self,
        transform: Affine,
        samples: f64,
        window: Rect,
    ) -> Option<Rect> {
        let ([_, b, c, ..], pad) = (transform.as_coeffs(), (f64::from(self.pad) + BLEED) * samples);
        let local = bounding_box(window.inflate(pad, pad), transform.inverse());
        let rounding = 1e-14 * local.origin().to_vec2().length();
        // An empty extent lies at the ends of `f64`, and must stay outside.
        let is_bounded =
            [local.x0, local.y0, local.x1, local.y1].iter().all(|side| side.abs() < 1e100);
        (b == 0.0 && c == 0.0 && self.pad < 16.0 && is_bounded)
            .then(|| local.inflate(rounding, rounding))
    }

    /// The part of `window` where it can have ink.
    pub(crate) fn pixels(&self, transform: Affine, samples: f64, window: PixelRect) -> PixelRect {
        if self.is_empty() {
            PixelRect::EMPTY
        } else {
            pixels_of(self.on_canvas(transform, samples), window)
        }
    }
}

/// The pixels of `window` that `rect` touches. A NaN side counts as beyond the window.
pub(crate) fn pixels_of(rect: Rect, window: PixelRect) -> PixelRect {
    let limit = rect_of(window);
    // `floor` and `ceil` would be calls on processors that have no such instructions.
    let down = |at: f64| (at as i32).saturating_sub(i32::from(f64::from(at as i32) > at));
    let up = |at: f64| (at as i32).saturating_add(i32::from(f64::from(at as i32) < at));
    let (left, top) = (down(rect.x0.max(limit.x0)), down(rect.y0.max(limit.y0)));
    PixelRect::new(left, top, up(rect.x1.min(limit.x1)), up(rect.y1.min(limit.y1)))
}

#[inline]
pub(crate) fn rect_of(pixels: PixelRect) -> Rect {
    Rect::new(pixels.left.into(), pixels.top.into(), pixels.right.into(), pixels.bottom.into())
}

/// [`Affine::transform_rect_bbox`] in half the operations.
#[inline(always)]
pub(crate) fn bounding_box(rect: Rect, transform: Affine) -> Rect {
    let [a, b, c, d, e, f] = transform.as_coeffs();
    let span = |factor: f64, from: f64, to: f64| {
        let (from, to) = (factor * from, factor * to);
        if factor < 0.0 { (to, from) } else { (from, to) }
    };
    let (ax, cy) = (span(a, rect.x0, rect.x1), span(c, rect.y0, rect.y1));
    let (bx, dy) = (span(b, rect.x0, rect.x1), span(d, rect.y0, rect.y1));
    Rect::new(ax.0 + cy.0 + e, bx.0 + dy.0 + f, ax.1 + cy.1 + e, bx.1 + dy.1 + f)
}
