//! Where a node lies on the canvas: a transform that geometry is rounded under, and whole pixels that
//! are added afterwards.
//!
//! A move by whole pixels changes only the second part, for the node and all that it holds. So
//! outlines, masks and filter results stay good, and the pixels are the same ones, moved.

use kurbo::{Affine, Rect, Vec2};
use runslice_software::{FixedPoint, Pixel, PixelRect};

use super::view::PixelGrid;
use crate::geometry::{is_in_guard, to_fixed};
use crate::rounded_box::RoundedBox;
use crate::scene::{bounding_box, pixels_of, rect_of};
use crate::{Antialias, Clip, NodeId, Scene};

/// A node adds at most half of this to the offset, and leaves the multiples of it in its transform.
const PERIOD: f64 = 4096.0;
/// Deeper nodes add nothing, which keeps the sum within the backend's reach.
const MOST_LEVELS: u8 = 48;
/// The fraction of a pixel is kept to this step, so that adding whole ones does not alter it.
const STEP: f64 = 1.0 / (1 << 24) as f64;
/// From here on, `f64` cannot hold half a step.
const FAR: f64 = (1 << 26) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    /// From the node's coordinates to local samples.
    pub(crate) transform: Affine,
    /// From there to the canvas.
    pub(crate) offset: Pixel,
    /// How many nodes lead here.
    pub(crate) level: u8,
    samples: u8,
}

/// The samples that a shape touches, and those that it is known to cover fully.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub(crate) outer: PixelRect,
    pub(crate) inner: PixelRect,
}

impl Placement {
    /// That of the root's parent.
    pub(crate) fn new(canvas: PixelGrid) -> Self {
        let samples = canvas.samples() as u8;
        Self { transform: canvas.transform, offset: Pixel::default(), level: 0, samples }
    }

    /// That of a node, or with none of the root's parent.
    pub(crate) fn of(scene: &Scene, id: Option<NodeId>, canvas: PixelGrid) -> Self {
        match id.map(|id| &scene.nodes[id]) {
            Some(node) => Self::of(scene, node.parent(), canvas).child(node.transform()),
            None => Self::new(canvas),
        }
    }

    /// That of a child with this transform.
    #[inline(always)]
    pub(crate) fn child(mut self, transform: Affine) -> Self {
        self.level = self.level.saturating_add(1);
        if transform == Affine::IDENTITY {
            return self;
        }
        self.transform *= transform;
        let Vec2 { x, y } = self.transform.translation();
        if self.level <= MOST_LEVELS && x.abs() < FAR && y.abs() < FAR {
            let ((x, dx), (y, dy)) = (self.split(x), self.split(y));
            self.transform = self.transform.with_translation(Vec2::new(x, y));
            self.offset = Pixel { x: self.offset.x + dx, y: self.offset.y + dy };
        }
        self
    }

    #[inline(always)]
    fn split(&self, at: f64) -> (f64, i32) {
        let at = round_to(at, STEP);
        let pixel = f64::from(self.samples);
        let whole = round_to(at + (STEP - pixel) / 2.0, pixel);
        let moved = whole - round_to(whole, PERIOD);
        (at - moved, to_integer(moved))
    }

    /// The same offset with another transform.
    #[inline]
    pub(crate) fn with(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// The same, counted from `origin` of the canvas, and so many times as small.
    pub(crate) fn shrunk(self, origin: Pixel, factor: f64) -> Self {
        let offset = Pixel { x: self.offset.x - origin.x, y: self.offset.y - origin.y };
        let transform = Self { offset, ..self }.full().then_scale(1.0 / factor);
        Self { transform, offset: Pixel::default(), ..self }
    }

    /// Both parts in one, which is right to within rounding.
    #[inline]
    pub(crate) fn full(&self) -> Affine {
        self.transform.then_translate(Vec2::new(self.offset.x.into(), self.offset.y.into()))
    }

    /// From the node's coordinates to the canvas's pixels, to within rounding.
    pub(crate) fn to_pixels(self) -> Affine {
        self.full().then_scale(1.0 / f64::from(self.samples))
    }

    /// Samples of the canvas as local ones.
    #[inline]
    pub(crate) fn to_local(self, rect: PixelRect) -> PixelRect {
        rect.translate(-self.offset.x, -self.offset.y)
    }

    /// What the node's clip covers of `window`.
    pub(crate) fn clip_cover(self, clip: &Clip, canvas: PixelGrid, window: PixelRect) -> Cover {
        let placed = self.with(self.transform * clip.transform);
        let cover =
            placed.box_cover(clip.path.hull(), canvas.antialias_for(clip.is_aliased), window);
        cover.filter(|_| clip.path.as_rect().is_some()).unwrap_or_else(|| {
            let margin = f64::from(self.samples);
            let rect = bounding_box(clip.path.hull(), placed.full()).inflate(margin, margin);
            let outer = pixels_of(rect, window);
            let inner = clip.path.as_rounded_box().map(|shape| placed.samples_inside(shape, outer));
            Cover { outer, inner: inner.unwrap_or_default() }
        })
    }

    /// A large part of `window` that a box covers fully, in any mode.
    fn samples_inside(self, shape: RoundedBox, window: PixelRect) -> PixelRect {
        // Chords and formulas may stray from a curve, but by less than a pixel.
        let margin = if shape.radius > 0.0 { self.samples.into() } else { 0 };
        let covers = shape.inner_rects().into_iter().filter_map(|rect| {
            let cover = self.box_cover(rect, Antialias::Area, window.inflate(margin));
            let inner = cover.filter(|_| rect.x0 < rect.x1 && rect.y0 < rect.y1)?.inner;
            Some(inner.inflate(-margin)).filter(|inner| !inner.is_empty())
        });
        covers.max_by_key(|inner| inner.area()).unwrap_or_default()
    }

    /// The same, in pixels.
    pub(crate) fn pixels_inside(
        self,
        shape: RoundedBox,
        canvas: PixelGrid,
        window: PixelRect,
    ) -> PixelRect {
        let inner = self.samples_inside(shape, canvas.to_samples(window));
        let samples = canvas.samples();
        let [left, top] = [inner.left, inner.top].map(|at| (at + samples - 1).div_euclid(samples));
        let [right, bottom] = [inner.right, inner.bottom].map(|at| at.div_euclid(samples));
        Some(PixelRect::new(left, top, right, bottom))
            .filter(|it| !it.is_empty())
            .unwrap_or_default()
    }

    /// Exactly what a rectangle covers of `window`, if it stays upright.
    pub(crate) fn box_cover(
        self,
        rect: Rect,
        antialias: Antialias,
        window: PixelRect,
    ) -> Option<Cover> {
        const ONE: i32 = FixedPoint::ONE;
        const HALF: i32 = ONE / 2;
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        let local = self.to_local(window);
        let is_upright = (b == 0.0 && c == 0.0) || (a == 0.0 && d == 0.0);
        let near = bounding_box(rect, self.transform).intersect(rect_of(local.inflate(2)));
        if !(is_upright && is_in_guard(near)) {
            return None;
        }
        let (from, to) = (to_fixed(near.origin()), to_fixed((near.x1, near.y1).into()));
        let snap = |start: i32, end: i32| {
            let [left, top] = [from.x(), from.y()].map(|at| (at + start).div_euclid(ONE));
            let [right, bottom] = [to.x(), to.y()].map(|at| (at + end).div_euclid(ONE));
            let rect = PixelRect::new(left, top, right, bottom);
            rect.translate(self.offset.x, self.offset.y).intersect(window)
        };
        Some(match antialias {
            Antialias::Area => Cover { outer: snap(0, ONE - 1), inner: snap(ONE - 1, 0) },
            _ => Cover { outer: snap(HALF - 1, HALF - 1), inner: snap(HALF - 1, HALF - 1) },
        })
    }
}

/// The nearest multiple of a power of two. Adding a large number drops the lower bits, which is much
/// quicker than `round`.
#[inline(always)]
fn round_to(value: f64, step: f64) -> f64 {
    let large = 1.5 * (1_u64 << 52) as f64 * step;
    (value + large) - large
}

/// A whole number within `i32`, which the same addition leaves in the low bits.
#[inline(always)]
fn to_integer(whole: f64) -> i32 {
    (whole + 1.5 * (1_u64 << 52) as f64).to_bits() as i32
}
