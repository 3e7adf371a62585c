//! From paths to polylines on the canvas, in `f64`.
//!
//! The stages are sinks that feed each other: path → dashes → stroker or flattener → rounding. Each
//! skips what lies out of [`CullRect`], and what is left comes out the same as if nothing were skipped.

mod boxes;
mod caps;
mod clearance;
mod corners;
mod cull;
mod dash;
mod dense;
mod flatten;
#[cfg(feature = "text")]
mod hinted;
mod kind;
mod lift;
mod mitered;
mod round;
mod rounded;
mod stroker;
mod whole_stroke;

use kurbo::{Affine, Cap, PathEl, Point, Vec2};
use runslice_software::PixelRect;
use runslice_software::raster::{CoverageMask, Outline, Outlines, Pen as ThinPen};

pub(crate) use self::boxes::{Frame, UprightBox};
use self::caps::Capped;
use self::clearance::Gauge;
pub(crate) use self::corners::for_each_corner;
pub(crate) use self::cull::CullRect;
use self::cull::Space;
use self::dash::Dasher;
use self::dense::Dense;
pub use self::flatten::TOLERANCE;
use self::flatten::{Flattener, Mapped};
#[cfg(feature = "text")]
pub(crate) use self::hinted::{Fitted, PixelGlyph, hinted_text, nearest};
pub(crate) use self::kind::{Kind, ThinSegment};
pub(crate) use self::lift::Lift;
use self::round::Rounder;
pub(crate) use self::round::{is_in_guard, to_fixed};
pub(crate) use self::rounded::PlacedRounded;
use self::stroker::{Sides, Stroker};
pub(crate) use self::whole_stroke::stroke_bounds;
use crate::path::PathSink;
use crate::scene::{Figure, bounding_box, pixels_of};
use crate::{Antialias, Join, Path, Stroke, StrokeWidth};

/// A stroke up to this wide counts as one pixel, which allows for rounding in its transform.
const ONE_PIXEL: f64 = 1.0001;
/// A thin pen's width counts this many to the pixel.
const THIN_PEN_UNITS: f64 = 32768.0;
/// Dashes with a shorter period, in pixels, are drawn as a solid stroke.
const FINEST_PERIOD: f64 = 1.0 / 16.0;

/// The stroke of a path that runs this near itself, in pixels, counts as lying on itself.
const LEAST_CLEARANCE: f64 = 0.7;
/// If its chords average this many pixels, it pays to find out where it does.
const LONG_CHORD: f64 = 4.0;

/// A path is simplified if it has this many points, and they lie less than this many pixels apart on average.
const MANY_POINTS: usize = 64;
const DENSE_PITCH: f64 = 1.5;

/// What a rounded point takes.
pub(crate) const POINT_BYTES: usize = 8;

/// Receives polylines on the canvas.
pub(crate) trait LineSink {
    fn move_to(&mut self, to: Point);
    fn line_to(&mut self, to: Point);
    #[inline(always)]
    fn lines_to(&mut self, points: impl Iterator<Item = Point>) {
        points.for_each(|to| self.line_to(to));
    }
    fn close(&mut self);
}

/// A shape's outlines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Geometry {
    pub(crate) fill: Fill,
    /// The centre line if the pen is thin, and otherwise the outline to fill.
    pub(crate) stroke: Outline,
    pub(crate) thin: Option<ThinPen>,
    /// The pixels in which the edges of a wide, anti-aliased stroke may lie on top of each other.
    pub(crate) retraced: PixelRect,
    /// The share of the stroke's ink that is left by dashes too fine to draw.
    pub(crate) ink: f32,
    /// That of the colour which its mask is for.
    pub(crate) lift: Lift,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fill {
    Outline(Outline),
    /// Only for a fill of one colour.
    Mask(CoverageMask),
}

impl Default for Fill {
    fn default() -> Self {
        Self::Outline(Outline::default())
    }
}

impl Geometry {
    /// How many points it has, or would fit in the memory of its mask.
    pub(crate) fn points(&self) -> usize {
        self.stroke.points()
            + match self.fill {
                Fill::Outline(outline) if outline == self.stroke => 0,
                Fill::Outline(outline) => outline.points(),
                Fill::Mask(mask) => mask.bytes() / POINT_BYTES,
            }
    }
}

/// A stroke under a transform. It is traced in a space where the pen is round and a unit is at
/// most one unit of the canvas.
#[derive(Clone, Copy)]
pub(crate) struct Pen<'a> {
    stroke: &'a Stroke,
    transform: Affine,
    /// From the stroke's lengths to that space.
    scale: f64,
    /// Whether that space is the canvas itself.
    is_conformal: bool,
    pub(crate) width: f64,
    /// How to step it, if it needs no outline.
    pub(crate) thin: Option<ThinPen>,
}

impl<'a> Pen<'a> {
    #[inline(always)]
    pub(crate) fn new(
        stroke: &'a Stroke,
        transform: Affine,
        antialias: Antialias,
        samples: f64,
    ) -> Self {
        let [a, b, c, d, ..] = transform.as_coeffs();
        // `skew` compares the squares of the two singular values: 0 if equal, 1 if one is zero.
        let (width, scale, skew) = match stroke.width {
            StrokeWidth::Screen(width) => (width, samples, 0.0),
            StrokeWidth::Local(width) if b == 0.0 && c == 0.0 && a == d => (width, a.abs(), 0.0),
            StrokeWidth::Local(width) => {
                let (p, q, r) = (a * a + b * b, c * c + d * d, a * c + b * d);
                let (mean, spread) = ((p + q) / 2.0, ((p - q) * (p - q) / 4.0 + r * r).sqrt());
                (width, (mean + spread).sqrt(), spread / mean)
            }
        };
        let width = width * scale;
        let thin = match antialias {
            Antialias::None if width <= ONE_PIXEL => Some(ThinPen::Hairline),
            Antialias::Area if width <= ONE_PIXEL && skew < 0.01 => {
                Some(ThinPen::Smooth((width * THIN_PEN_UNITS + 0.5) as u16))
            }
            _ => None,
        };
        Self { stroke, transform, scale, is_conformal: skew < 1e-12, width, thin }
    }

    pub(crate) fn is_blank(&self) -> bool {
        !(self.width > 0.0 && self.width.is_finite())
    }

    /// How much longer the caps make a stepped stroke at each end, for the same ink.
    #[inline]
    pub(crate) fn cap_length(&self) -> f64 {
        match (self.thin, self.stroke.cap) {
            (Some(ThinPen::Smooth(_)), Cap::Square) => self.width / 2.0,
            (Some(ThinPen::Smooth(_)), Cap::Round) => self.width * std::f64::consts::FRAC_PI_8,
            _ => 0.0,
        }
    }

    /// The transforms into the pen's space, and from there to the canvas.
    fn spaces(&self) -> (Affine, Option<Affine>) {
        if self.is_conformal {
            (self.transform, None)
        } else {
            (Affine::scale(self.scale), Some(self.transform * Affine::scale(1.0 / self.scale)))
        }
    }

    /// The share of a solid stroke's ink to draw instead of dashes, if they are too fine.
    fn blurred_dashes(&self, samples: f64) -> Option<f32> {
        let dashes = self
            .stroke
            .dashes
            .as_ref()
            .filter(|dashes| dashes.period() * self.scale < FINEST_PERIOD * samples)?;
        let caps = if self.stroke.cap == Cap::Butt { 0.0 } else { self.width / self.scale };
        Some(
            (dashes.lengths.iter().step_by(2).map(|on| on + caps).sum::<f64>() / dashes.period())
                .min(1.0) as f32,
        )
    }

    /// Whether the path has so many points for its width that most lie on top of each other.
    fn is_dense(&self, path: &Path, samples: f64) -> bool {
        let points = path.point_count();
        let keeps_shape = match self.thin {
            Some(thin) => thin != ThinPen::Hairline,
            None => self.is_conformal && matches!(self.stroke.join, Join::Round | Join::Bevel),
        };
        points > 4096
            && keeps_shape
            && points as f64 * samples > 32.0 * bounding_box(path.hull(), self.transform).width()
            && !self.follows_coast(path)
    }

    /// Whether it is thin and the path has rings, which are simplified as their fill is.
    fn follows_coast(&self, path: &Path) -> bool {
        self.thin.is_some()
            && path.is_closed()
            && coarseness(path, self.transform, Antialias::Area).is_some()
    }
}

/// Traces shapes. It holds only scratch memory.
#[derive(Debug, Default)]
#[repr(align(128))] // Neighbours in a slice belong to other threads, and must share no cache line.
pub(crate) struct Tracer {
    sides: Sides,
    first_dash: Vec<PathEl>,
    gauge: Gauge,
}

impl Tracer {
    /// Adds a figure's outlines to `outlines`. Without `is_filled`, only that of its stroke.
    pub(crate) fn trace(
        &mut self,
        figure: &Figure,
        is_filled: bool,
        transform: Affine,
        antialias: Antialias,
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Geometry {
        let path = &figure.path;
        let mut geometry = Geometry { ink: 1.0, ..Geometry::default() };
        let pen = figure
            .stroke
            .as_ref()
            .map(|(stroke, _)| Pen::new(stroke, transform, antialias, cull.samples));
        if let Some(pen) = pen.filter(|pen| !pen.is_blank()) {
            let reach = pen.width * pen.stroke.reach() + 1.0;
            let is_near = is_in_guard(bounding_box(path.hull(), transform).inflate(reach, reach));
            let stroke = pen.stroke;
            let is_mitered = is_near
                && pen.thin.is_none()
                && pen.is_conformal
                && stroke.join == Join::Miter
                && stroke.dashes.is_none();
            let polygon = path.as_polygon().filter(|_| is_mitered);
            match polygon.and_then(|it| {
                mitered::stroke(it, transform, pen.width / 2.0, stroke.miter_limit, outlines)
            }) {
                Some(()) => _ = cull.spend_points(2 * path.point_count() + 2),
                None => {
                    let out = &mut Rounder::new(outlines, cull, is_near, pen.thin.is_none());
                    self.stroke(path, &pen, cull, out);
                    if pen.thin.is_none() && antialias == Antialias::Area {
                        geometry.retraced = self.retraced(path, transform, reach);
                    }
                }
            }
            (geometry.stroke, geometry.thin) = (outlines.finish(), pen.thin);
            geometry.ink = pen.blurred_dashes(cull.samples).unwrap_or(1.0);
            // A whole centre line is also the fill's outline: its caps enclose nothing.
            let is_whole = pen.thin.is_some()
                && pen.stroke.dashes.is_none()
                && !pen.is_dense(path, cull.samples);
            if is_whole && is_filled && is_near {
                return Geometry { fill: Fill::Outline(geometry.stroke), ..geometry };
            }
        }
        if is_filled {
            geometry.fill =
                Fill::Outline(coarse_fill_outline(path, transform, antialias, cull, outlines));
        }
        geometry
    }

    /// See [`Geometry::retraced`]. Ink lies within `reach` of the path.
    fn retraced(&mut self, path: &Path, transform: Affine, reach: f64) -> PixelRect {
        const EVERYWHERE: PixelRect = PixelRect::EMPTY.inflate(1 << 20);
        let scale = transform.determinant().abs().sqrt();
        let least = LEAST_CLEARANCE / scale;
        if f64::from(self.gauge.clearance(path)) >= least {
            return PixelRect::EMPTY;
        }
        let Some(part) = self.gauge.crowded_part(path, least, LONG_CHORD / scale) else {
            return EVERYWHERE;
        };
        pixels_of(bounding_box(part, transform).inflate(reach, reach), EVERYWHERE)
    }

    /// Feeds `out` the stroke's centre line if its pen is thin, and otherwise its outline.
    pub(crate) fn stroke(
        &mut self,
        path: &Path,
        pen: &Pen<'_>,
        cull: &CullRect,
        out: &mut impl LineSink,
    ) {
        let (to_pen, to_canvas) = pen.spaces();
        let space = Space { cull, to_canvas, reach: pen.width / 2.0 * pen.stroke.reach() };
        let dashes =
            pen.stroke.dashes.as_deref().filter(|_| pen.blurred_dashes(cull.samples).is_none());
        let first_dash = &mut self.first_dash;
        let mut dashed = |dashes, out: &mut dyn PathSink| {
            path.replay(to_pen, &mut Dasher::new(dashes, pen, space, first_dash, out));
        };
        if pen.thin.is_none() {
            let mut stroker = Stroker::new(pen, space, &mut self.sides, out);
            return match dashes {
                Some(dashes) => dashed(dashes, &mut stroker),
                None if pen.is_dense(path, cull.samples) => {
                    path.replay(to_pen, &mut Dense::new(cull.samples, stroker))
                }
                None => path.replay(to_pen, &mut stroker),
            };
        }
        let (mut flattener, transform) = (Flattener::new(cull, out), pen.transform);
        let is_dense = pen.is_dense(path, cull.samples);
        let is_smooth = pen.thin != Some(ThinPen::Hairline);
        let tolerance = coarseness(path, transform, Antialias::Area).filter(|_| is_smooth);
        if dashes.is_none() && pen.cap_length() == 0.0 && !is_dense {
            return replay(path, transform, tolerance, &mut flattener);
        }
        let mut capped = Capped::new(pen.cap_length(), flattener);
        match dashes {
            Some(dashes) => dashed(dashes, &mut Mapped(to_canvas.unwrap_or_default(), capped)),
            None if is_dense => path.replay(transform, &mut Dense::new(cull.samples, capped)),
            None => replay(path, transform, tolerance, &mut capped),
        }
    }
}

/// Feeds `out` the polylines of `path`.
pub(crate) fn flatten(path: &Path, transform: Affine, cull: &CullRect, out: &mut impl LineSink) {
    path.replay(transform, &mut Flattener::new(cull, out));
}

/// Adds the outline that fills `path` to `outlines`.
pub(crate) fn fill_outline(
    path: &Path,
    transform: Affine,
    cull: &CullRect,
    outlines: &mut Outlines,
) -> Outline {
    outline_within(path, transform, None, cull, outlines)
}

/// The same, less any detail that cannot show.
#[inline]
pub(crate) fn coarse_fill_outline(
    path: &Path,
    transform: Affine,
    antialias: Antialias,
    cull: &CullRect,
    outlines: &mut Outlines,
) -> Outline {
    outline_within(path, transform, coarseness(path, transform, antialias), cull, outlines)
}

fn outline_within(
    path: &Path,
    transform: Affine,
    tolerance: Option<f64>,
    cull: &CullRect,
    outlines: &mut Outlines,
) -> Outline {
    let is_near = is_in_guard(bounding_box(path.hull(), transform).inflate(1.0, 1.0));
    replay(
        path,
        transform,
        tolerance,
        &mut Flattener::new(cull, &mut Rounder::new(outlines, cull, is_near, true)),
    );
    outlines.finish()
}

/// Feeds `out` all of `path`, or with a `tolerance` only the corners that it needs.
#[inline(always)]
fn replay(path: &Path, transform: Affine, tolerance: Option<f64>, out: &mut impl PathSink) {
    match tolerance {
        Some(tolerance) => path.replay_coarsely(transform, tolerance, out),
        None => path.replay(transform, out),
    }
}

/// The tolerance in the path's units, if it has detail that cannot show. Only `area` leaves any out, since in
/// the other modes a border that two shapes share could crack.
#[inline]
fn coarseness(path: &Path, transform: Affine, antialias: Antialias) -> Option<f64> {
    if path.point_count() < MANY_POINTS || antialias != Antialias::Area || path.is_text() {
        return None;
    }
    let [a, b, c, d, ..] = transform.as_coeffs();
    // The largest singular value.
    let scale = (Vec2::new(a + d, c - b).length() + Vec2::new(a - d, c + b).length()) / 2.0;
    (path.line_pitch() * scale < DENSE_PITCH).then_some(TOLERANCE / scale)
}
