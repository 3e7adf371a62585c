//! What part of the canvas matters, and how much more work tracing may do.

use std::cell::Cell;

use kurbo::{Affine, CubicBez, Rect};

use crate::scene::bounding_box;
use crate::{Limit, Limits};

/// Shared by the stages that trace one shape after another.
#[derive(Clone, Debug)]
pub(crate) struct CullRect {
    pub(super) rect: Rect,
    /// Canvas units to a pixel's side.
    pub(super) samples: f64,
    has_skipped: Cell<bool>,
    points_left: Cell<i64>,
    dashes_left: Cell<i64>,
}

/// How many more are allowed. Once either is negative, tracing winds down.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) points: i64,
    pub(crate) dashes: i64,
}

impl CullRect {
    /// Geometry comes out right inside `rect`.
    pub(crate) fn new(rect: Rect, samples: f64, limits: &Limits) -> Self {
        let allowance = |limit| Cell::new(i64::try_from(limits.get(limit)).unwrap_or(i64::MAX));
        Self {
            rect: rect.inflate(4.0 * samples, 4.0 * samples),
            samples,
            has_skipped: Cell::new(false),
            points_left: allowance(Limit::Points),
            dashes_left: allowance(Limit::Dashes),
        }
    }

    /// From now on, geometry comes out right inside `rect`.
    #[inline]
    pub(crate) fn set_rect(&mut self, rect: Rect) {
        self.rect = rect.inflate(4.0 * self.samples, 4.0 * self.samples);
    }

    /// Runs `trace` with the pixels of `rect` in sight instead, on this one's allowance.
    pub(crate) fn around<T>(&self, rect: Rect, trace: impl FnOnce(&Self) -> T) -> T {
        let mut other = Self { has_skipped: Cell::new(false), samples: 1.0, ..self.clone() };
        other.set_rect(rect);
        let result = trace(&other);
        self.points_left.set(other.points_left.get());
        result
    }

    /// The part of `rect` that is in sight. Leaving any out counts as skipping.
    #[cfg(feature = "text")]
    pub(crate) fn cut(&self, rect: Rect) -> Rect {
        if !self.rect.contains_rect(rect) {
            self.note_skipped();
        }
        self.rect.intersect(rect)
    }

    /// Whether anything was skipped since this was last asked.
    pub(crate) fn take_skipped(&self) -> bool {
        self.has_skipped.take()
    }

    pub(crate) fn left(&self) -> Allowance {
        Allowance { points: self.points_left.get(), dashes: self.dashes_left.get() }
    }

    #[inline]
    pub(crate) fn spend_points(&self, points: usize) -> bool {
        self.points_left.set(self.points_left.get() - points as i64);
        !self.is_spent()
    }

    #[inline]
    pub(super) fn spend_dash(&self) -> bool {
        self.dashes_left.set(self.dashes_left.get() - 1);
        !self.is_spent()
    }

    #[inline]
    pub(super) fn is_spent(&self) -> bool {
        (self.points_left.get() | self.dashes_left.get()) < 0
    }

    pub(super) fn note_skipped(&self) {
        self.has_skipped.set(true);
    }
}

/// The sight as seen from the space that a stage works in.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub(super) cull: &'a CullRect,
    /// It makes nothing longer. `None` if the space is the canvas.
    pub(super) to_canvas: Option<Affine>,
    /// How far from the path ink can lie.
    pub(super) reach: f64,
}

impl Space<'_> {
    /// Whether the part of a path inside `hull` may be skipped. Asking counts as work, so that a
    /// subdivision ends even where the numbers are too large to make progress.
    pub(super) fn skips(&self, hull: Rect) -> bool {
        let hull = hull.inflate(self.reach, self.reach);
        let on_canvas = self.to_canvas.map_or(hull, |transform| bounding_box(hull, transform));
        let skips = !(self.cull.spend_points(4)
            && on_canvas.is_finite()
            && on_canvas.overlaps(self.cull.rect));
        if skips {
            self.cull.note_skipped();
        }
        skips
    }
}

pub(super) fn hull(curve: &CubicBez) -> Rect {
    Rect::from_points(curve.p0, curve.p1).union_pt(curve.p2).union_pt(curve.p3)
}

/// Which ends of a whole curve a part of it has.
///
/// A stroke's corners depend on what meets there, so the parts at the ends are never skipped.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) is_first: bool,
    is_last: bool,
    depth: u8,
}

impl Part {
    pub(super) const WHOLE: Self = Self { is_first: true, is_last: true, depth: 0 };

    pub(super) fn is_inner(self) -> bool {
        !self.is_first && !self.is_last
    }

    /// Whether halving again would be lost in the rounding of `f64`.
    pub(super) fn is_smallest(self) -> bool {
        self.depth >= 48
    }

    pub(super) fn halves(self) -> (Self, Self) {
        let depth = self.depth + 1;
        (Self { is_last: false, depth, ..self }, Self { is_first: false, depth, ..self })
    }
}
