//! Discs and rounded boxes, and their strokes, which are drawn from a formula.

use kurbo::{Affine, Point, Rect};
use runslice_software::FixedPoint;
use runslice_software::raster::Rounded;

use super::flatten::TOLERANCE;
use super::round::{is_in_guard, to_fixed};
use crate::path::Form;
use crate::scene::bounding_box;
use crate::{Path, Stroke, StrokeWidth};

/// How far a transform may pull a corner out of round, in pixels.
const MOST_OVALITY: f64 = 0.02;

/// One on the canvas, inside the guard band.
#[derive(Clone, Copy)]
pub(crate) struct PlacedRounded {
    /// Holds the centres of its corners.
    core: Rect,
    radius: f64,
    /// Pixels to a unit of its path, and by how much that differs between directions.
    scale: f64,
    ovality: f64,
}

/// The stroke of a rounded box.
#[derive(Clone, Copy)]
pub(crate) struct Border {
    pub(crate) outer: Rounded,
    pub(crate) inner: Rounded,
    /// In pixels.
    pub(crate) width: f64,
}

impl PlacedRounded {
    /// None unless the formula is as close to the path as its chords would be.
    #[inline(always)]
    pub(crate) fn new(path: &Path, transform: Affine) -> Option<Self> {
        let Form::Rounded { radius, stray, is_disc, .. } = path.form() else { return None };
        Self::in_hull(path.hull(), radius, stray.into(), is_disc, transform)
    }

    /// The same for a path that lies within `stray` of a circle.
    #[inline(always)]
    pub(crate) fn disc(center: Point, radius: f64, stray: f64, transform: Affine) -> Option<Self> {
        Self::in_hull(only(center), radius, stray, true, transform)
    }

    /// The same for the [form](Form::Rounded) of a path with this hull.
    #[inline(always)]
    pub(crate) fn in_hull(
        hull: Rect,
        radius: f64,
        stray: f64,
        is_disc: bool,
        transform: Affine,
    ) -> Option<Self> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let (scale, ovality) = if (b == 0.0) & (c == 0.0) {
            (a.abs(), (a.abs() - d.abs()).abs())
        } else if is_disc || (a == 0.0) & (d == 0.0) {
            let sign = transform.determinant().signum();
            ((a * a + b * b).sqrt(), (a - sign * d).abs() + (b + sign * c).abs())
        } else {
            return None;
        };
        let core = match is_disc {
            true => only(transform * hull.center()),
            false => bounding_box(hull, transform).inflate(-radius * scale, -radius * scale),
        };
        let placed = Self { core, radius: radius * scale, scale, ovality };
        (placed.fits(placed.radius) & (stray * scale <= TOLERANCE)).then_some(placed)
    }

    #[inline(always)]
    pub(crate) fn fill(self) -> Rounded {
        self.with_radius(self.radius)
    }

    /// Its stroke, if that is solid and leaves round corners on both sides. The path must be closed.
    #[inline(always)]
    pub(crate) fn border(self, stroke: &Stroke) -> Option<Border> {
        let width = match stroke.width {
            StrokeWidth::Local(width) => width * self.scale,
            StrokeWidth::Screen(width) => width,
        };
        let (outer, inner) = (self.radius + width / 2.0, self.radius - width / 2.0);
        (stroke.dashes.is_none() && self.fits(outer) && self.fits(inner)).then(|| Border {
            outer: self.with_radius(outer),
            inner: self.with_radius(inner),
            width,
        })
    }

    /// About how long its outline is.
    pub(crate) fn length(self) -> f64 {
        2.0 * (self.core.width() + self.core.height()) + 6.3 * self.radius
    }

    #[inline(always)]
    fn fits(self, radius: f64) -> bool {
        let fixed = radius * f64::from(FixedPoint::ONE);
        (fixed >= f64::from(*Rounded::RADII.start()))
            & (fixed <= f64::from(*Rounded::RADII.end()))
            & (radius * self.ovality <= MOST_OVALITY * self.scale)
            & is_in_guard(self.core.scale_from_origin(1.01))
    }

    #[inline(always)]
    fn with_radius(self, radius: f64) -> Rounded {
        let Rect { x0, y0, x1, y1 } = self.core;
        let corners = [to_fixed(Point::new(x0, y0)), to_fixed(Point::new(x1, y1))];
        Rounded::new(corners, to_fixed(Point::new(radius, 0.0)).x())
    }
}

/// The rectangle that holds one point.
#[inline(always)]
fn only(Point { x, y }: Point) -> Rect {
    Rect::new(x, y, x, y)
}
