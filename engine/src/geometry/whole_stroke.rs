//! All of a stroke's outline at once, as the stroker that draws it traces it.

use kurbo::{Affine, BezPath, Point, Rect};

use super::{CullRect, LineSink, Pen, TOLERANCE, Tracer};
use crate::error::require;
use crate::scene::bounding_box;
use crate::{Antialias, Error, Limit, Limits, Path, Stroke, StrokeWidth};

const EVERYWHERE: Rect = Rect::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX);

impl Path {
    /// The region that `stroke` paints along this path, with its dashes, caps and joins, to fill by the
    /// non-zero rule. It is made of straight lines that stray by at most `tolerance`.
    ///
    /// A width in pixels counts in the path's units. It fails at the default [`Limits`] on points and dashes.
    ///
    /// ```
    /// use runslice::kurbo::{Line, Shape};
    /// use runslice::{Path, Stroke};
    ///
    /// let bar = Path::from(Line::new((0.0, 0.0), (10.0, 0.0))).stroke_outline(&Stroke::new(2.0), 0.01)?;
    /// assert_eq!(bar.to_bez_path().area().abs(), 20.0);
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn stroke_outline(&self, stroke: &Stroke, tolerance: f64) -> Result<Self, Error> {
        self.check()?;
        stroke.check()?;
        require(tolerance.is_normal() && tolerance > 0.0, "a tolerance", tolerance, "positive")?;
        let (StrokeWidth::Local(width) | StrokeWidth::Screen(width)) = stroke.width;
        let stroke = Stroke { width: StrokeWidth::Local(width), ..stroke.clone() };
        // A side can stray twice as far as a curve. Dashes must stay coarse enough to be drawn as such.
        let finest = stroke.dashes.as_ref().map_or(f64::MAX, |dashes| dashes.period());
        let zoom = power_of_two((2.0 * TOLERANCE / tolerance).max(1.0 / finest));
        let pen = Pen::new(&stroke, Affine::scale(zoom), Antialias::Seamless, 1.0);
        let limits = Limits::default();
        let cull = CullRect::new(EVERYWHERE, 1.0, &limits);
        let mut polygons = Polygons { path: BezPath::new(), scale: 1.0 / zoom, cull: &cull };
        if !pen.is_blank() {
            Tracer::default().stroke(self, &pen, &cull, &mut polygons);
        }
        match cull.left() {
            left if left.dashes < 0 => Err(limits.error(Limit::Dashes)),
            left if left.points < 0 => Err(limits.error(Limit::Points)),
            _ => Ok(polygons.path.into()),
        }
    }
}

/// The box around a stroke's outline with no dashes, to about 1/100,000 of its size.
pub(crate) fn stroke_bounds(path: &Path, stroke: &Stroke, transform: Affine) -> Option<Rect> {
    let solid = Stroke { dashes: None, ..stroke.clone() };
    let size = bounding_box(path.hull(), transform).size().max_side()
        + Pen::new(stroke, transform, Antialias::Seamless, 1.0).width;
    let zoom = power_of_two(4096.0 / size);
    let pen = Pen::new(&solid, Affine::scale(zoom) * transform, Antialias::Seamless, 1.0);
    let mut bounds = Bounds(None);
    if !pen.is_blank() {
        let cull = CullRect::new(EVERYWHERE, 1.0, &Limits::default());
        Tracer::default().stroke(path, &pen, &cull, &mut bounds);
    }
    bounds.0.map(|rect| rect.scale_from_origin(1.0 / zoom))
}

/// The least that is as large. Under such a zoom, straight sides come back exact.
fn power_of_two(least: f64) -> f64 {
    least.log2().ceil().exp2()
}

struct Polygons<'a> {
    path: BezPath,
    scale: f64,
    cull: &'a CullRect,
}

impl LineSink for Polygons<'_> {
    fn move_to(&mut self, to: Point) {
        if self.cull.spend_points(1) {
            self.path.move_to((to.to_vec2() * self.scale).to_point());
        }
    }

    fn line_to(&mut self, to: Point) {
        if self.cull.spend_points(1) {
            self.path.line_to((to.to_vec2() * self.scale).to_point());
        }
    }

    fn close(&mut self) {
        if !self.cull.is_spent() {
            self.path.close_path();
        }
    }
}

struct Bounds(Option<Rect>);

impl LineSink for Bounds {
    fn move_to(&mut self, to: Point) {
        self.line_to(to);
    }

    fn line_to(&mut self, to: Point) {
        self.0 = Some(self.0.map_or(Rect::from_points(to, to), |rect| rect.union_pt(to)));
    }

    fn close(&mut self) {}
}
