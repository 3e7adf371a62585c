//! Decides which drop shadows are drawn from a formula, and where they lie.

use kurbo::{Rect, Vec2};
use runslice_software::Premul;

use crate::Antialias;
use crate::geometry;
use crate::render::placement::Placement;
use crate::render::view::PixelGrid;
use crate::rounded_box::RoundedBox;
use crate::scene::BoxShadow;
use crate::style::premultiply;

/// Under this deviation in pixels, a blur of pixels and a blur of geometry look different.
const SHARPEST: f64 = 0.8;
/// The most pixels from a shadow's corner to where it is flat. That bounds its mask.
const LARGEST_CORNER: f64 = 256.0;
/// The most deviations in a radius. That bounds the terms of the formula.
const ROUNDEST: f64 = 32.0;

/// A blurred box, in local pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shadow {
    pub(crate) outline: RoundedBox,
    pub(crate) deviation: f64,
    pub(crate) color: Premul,
    /// What the opaque box will hide, in the node's coordinates.
    pub(crate) hidden: Rect,
}

impl Shadow {
    /// The shadow of a node with this placement, unless it takes the filter to draw it.
    pub(crate) fn new(shadow: &BoxShadow, placement: Placement, canvas: PixelGrid) -> Option<Self> {
        let transform = placement.transform;
        let [x_scale, _, _, y_scale, ..] = transform.as_coeffs();
        let mut outline =
            shadow.silhouette.outline.transform(transform)?.inflate(shadow.silhouette.border);
        let deviation = shadow.deviation * x_scale.abs();
        // The filter moves its shadow by whole pixels too.
        outline.rect =
            outline.rect + Vec2::new(shadow.offset.x * x_scale, shadow.offset.y * y_scale).round();
        let fits = canvas.antialias == Antialias::Area
            && x_scale.abs() >= shadow.least_scale
            && deviation >= SHARPEST
            && outline.radius <= ROUNDEST * deviation
            && outline.radius + 6.0 * deviation <= LARGEST_CORNER
            && geometry::is_in_guard(outline.rect.inflate(LARGEST_CORNER, LARGEST_CORNER));
        let color = premultiply(shadow.color, 1.0);
        fits.then(|| Self {
            outline,
            deviation,
            color,
            hidden: shadow.body.map_or(Rect::ZERO, RoundedBox::inner_rect),
        })
    }
}
