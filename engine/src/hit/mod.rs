//! Which shapes lie at a point or in a rectangle of the picture.
//!
//! Both tests trace the same outlines that drawing does. A point is tested against the polylines;
//! a rectangle, whose overlap with a clip may be anywhere, by rasterizing.

mod masks;
mod probe;
mod search;

use kurbo::{Point, Rect};
use runslice_software::raster::{self, DisplayList, Rasterizer, SimdLevel};
use runslice_software::{FillRule, PixelFormat, PixelRect, Premul};

use self::masks::MaskTester;
use self::probe::Probe;
use self::search::{Candidate, Search, Stencils};
use crate::geometry::{CullRect, Fill, Pen, Tracer, fill_outline, flatten};
use crate::render::PixelGrid;
use crate::scene::{bounding_box, rect_of};
use crate::{Antialias, Error, Limits, NodeId, Scene, View};

impl Scene {
    /// The shapes whose fill or stroke is within `tolerance` pixels of `point`, front first.
    ///
    /// `point` is in the pixels of a target drawn with `view`. The test follows fill rules, stroke
    /// widths, dashes, clips and visibility, and misses what a mask hides altogether. It ignores
    /// opacity and filters.
    ///
    /// ```
    /// use runslice::kurbo::Line;
    /// use runslice::{Color, Scene, Shape, View};
    ///
    /// let mut scene = Scene::new();
    /// let wire = scene.add(scene.root(), Shape::new(Line::new((0.0, 10.0), (50.0, 10.0))).hairline(Color::BLACK))?;
    /// assert_eq!(scene.hit_point(&View::new(), (20.0, 12.0), 3.0), [wire]);
    /// assert_eq!(scene.hit_point(&View::new(), (20.0, 12.0), 0.0), []);
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn hit_point(&self, view: &View, point: impl Into<Point>, tolerance: f64) -> Vec<NodeId> {
        at_point(view, point.into(), tolerance, |mut search| search.nodes(self, view.transform))
    }

    /// The indices of the copies in a node of [`Instances`](crate::Instances) that [`hit_point`](Self::hit_point)
    /// would hit, front first. That gives the node itself if any is hit.
    pub fn hit_instances(
        &self,
        id: NodeId,
        view: &View,
        point: impl Into<Point>,
        tolerance: f64,
    ) -> Result<Vec<usize>, Error> {
        self.node(id)?.as_copies().ok_or(Error::NotInstances)?;
        Ok(at_point(view, point.into(), tolerance, |search| {
            search.copies_of(self, id, view.transform)
        }))
    }

    /// The shapes that cover some of a pixel in `rect`, front first. See [`hit_point`](Self::hit_point).
    ///
    /// Its sides may be in either order, as they are after a drag up and to the left.
    pub fn hit_rect(&self, view: &View, rect: PixelRect) -> Vec<NodeId> {
        let PixelRect { left, top, right, bottom } = rect;
        let rect =
            PixelRect::new(left.min(right), top.min(bottom), left.max(right), top.max(bottom));
        let reach = PixelRect::EMPTY.inflate(View::REACH as i32);
        let rect = rect.translate(view.origin.x, view.origin.y).intersect(reach);
        let view = view.origin((rect.left, rect.top)).antialias(Antialias::Area);
        let (Ok((canvas, window)), false) =
            (PixelGrid::new(&view, rect.width(), rect.height()), rect.is_empty())
        else {
            return Vec::new();
        };
        let (cull, mut tracer) =
            (CullRect::new(rect_of(window), 1.0, &Limits::default()), Tracer::default());
        let (mut lists, mut rasterizer, mut alphas) =
            ([DisplayList::new(0)], Rasterizer::new(SimdLevel::Auto), Vec::new());
        let mut tester = MaskTester::default();
        let mut is_hit = |Candidate { figure, transform, stencils }: Candidate<'_>| {
            let Stencils { clips, masks } = stencils;
            // A shape too small to tint a pixel is still hit if it lies wholly inside.
            if clips.is_empty()
                && masks.is_empty()
                && rect_of(window).contains_rect(bounding_box(figure.path.hull(), transform))
            {
                return true;
            }
            let [list] = &mut lists;
            list.outlines().clear();
            let ink = figure.extent().pixels(transform, 1.0, window);
            list.begin(masks.iter().fold(ink, |area, mask| mask.within(area)), 16);
            let geometry = tracer.trace(
                figure,
                figure.fill.is_some(),
                transform,
                Antialias::Seamless,
                &cull,
                list.outlines(),
            );
            let (area, white) = (raster::Coverage::Area, raster::Paint::solid(Premul::WHITE));
            clips.iter().for_each(|_| list.push_clip());
            if let Fill::Outline(outline) = geometry.fill {
                list.fill(outline, figure.rule, area, white);
            }
            list.fill(geometry.stroke, FillRule::NonZero, area, white);
            for &(clip, transform) in clips {
                let outline = fill_outline(&clip.path, transform, &cull, list.outlines());
                list.pop_clip(outline, clip.rule, area);
            }
            (0..lists[0].bands()).any(|band| {
                let area = lists[0].band_area(band);
                alphas.resize(area.area() as usize, 0);
                rasterizer.draw(&lists, band, Premul::TRANSPARENT);
                rasterizer.store(PixelFormat::A8, &mut alphas, area.width() as usize);
                let has_ink = |alphas: &[u8]| alphas.iter().any(|&alpha| alpha > 0);
                has_ink(&alphas)
                    && masks.iter().all(|&mask| {
                        tester.apply(mask, area, &mut alphas);
                        has_ink(&alphas)
                    })
            })
        };
        Search::new(rect_of(window), &mut is_hit).nodes(self, canvas.transform)
    }
}

/// Runs `search` with the test for a point of a target. It finds nothing if a number is not finite.
fn at_point<'a, T>(
    view: &View,
    point: Point,
    tolerance: f64,
    search: impl FnOnce(Search<'a, '_>) -> Vec<T>,
) -> Vec<T> {
    let point = point + (f64::from(view.origin.x), f64::from(view.origin.y));
    let tolerance = tolerance.max(0.0);
    let window = Rect::from_points(point, point).inflate(tolerance, tolerance);
    if !(window.is_finite() && view.transform.is_finite()) {
        return Vec::new();
    }
    let cull = CullRect::new(window, 1.0, &Limits::default());
    let mut tracer = Tracer::default();
    let mut tester = MaskTester::default();
    let mut is_hit = |Candidate { figure, transform, stencils }: Candidate<'_>| {
        let Stencils { clips, masks } = stencils;
        let is_filled = |path, transform, rule, tolerance| {
            Probe::test(point, rule, tolerance, |probe| flatten(path, transform, &cull, probe))
        };
        let pen = figure
            .stroke
            .as_ref()
            .map(|(stroke, _)| Pen::new(stroke, transform, Antialias::Seamless, 1.0));
        let mut is_stroked = |pen: Pen<'_>| {
            !pen.is_blank()
                && Probe::test(point, FillRule::NonZero, tolerance, |probe| {
                    tracer.stroke(&figure.path, &pen, &cull, probe)
                })
        };
        clips.iter().all(|&(clip, transform)| is_filled(&clip.path, transform, clip.rule, 0.0))
            && (figure.fill.is_some() && is_filled(&figure.path, transform, figure.rule, tolerance)
                || pen.is_some_and(&mut is_stroked))
            && masks.iter().all(|&mask| tester.shows_point(mask, point))
    };
    search(Search::new(window, &mut is_hit))
}
