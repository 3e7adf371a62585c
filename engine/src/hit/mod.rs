//! Which shapes lie at a point or in a rectangle of the picture.
//!
//! Both tests trace the same outlines that drawing does. A point is tested against the polylines;
//! a rectangle, whose overlap with a clip may be anywhere, by rasterizing.

mod masks;
mod probe;

use kurbo::{Affine, Point, Rect};
use runslice_software::raster::{self, DisplayList, Rasterizer, SimdLevel};
use runslice_software::{FillRule, PixelFormat, PixelRect, Premul};

use self::masks::{MaskTester, PlacedMask};
use self::probe::Probe;
use crate::geometry::{CullRect, Fill, Pen, Tracer, fill_outline, flatten};
use crate::render::Canvas;
use crate::scene::Extent;
use crate::scene::{Content, Figure, bounding_box, rect_of};
use crate::{Antialias, Clip, Limits, NodeId, Scene, View};

/// A shape that may be hit.
struct Candidate<'a> {
    id: NodeId,
    figure: &'a Figure,
    transform: Affine,
    stencils: &'a Stencils<'a>,
}

/// The clips and masks of a node and of the groups around it.
#[derive(Default)]
struct Stencils<'a> {
    /// Each with the transform of its path.
    clips: Vec<(&'a Clip, Affine)>,
    masks: Vec<PlacedMask<'a>>,
}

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
        let (point, tolerance) = (
            point.into() + (f64::from(view.origin.x), f64::from(view.origin.y)),
            tolerance.max(0.0),
        );
        let window = Rect::from_points(point, point).inflate(tolerance, tolerance);
        if !(window.is_finite() && view.transform.is_finite()) {
            return Vec::new();
        }
        let (cull, mut tracer) =
            (CullRect::new(window, 1.0, &Limits::default()), Tracer::default());
        let mut tester = MaskTester::default();
        self.hits(view.transform, window, &mut |Candidate {
                                                    figure, transform, stencils, ..
                                                }| {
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
                && (figure.fill.is_some()
                    && is_filled(&figure.path, transform, figure.rule, tolerance)
                    || pen.is_some_and(&mut is_stroked))
                && masks.iter().all(|&mask| tester.shows_point(mask, point))
        })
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
            (Canvas::new(&view, rect.width(), rect.height()), rect.is_empty())
        else {
            return Vec::new();
        };
        let (cull, mut tracer) =
            (CullRect::new(rect_of(window), 1.0, &Limits::default()), Tracer::default());
        let (mut lists, mut rasterizer, mut alphas) =
            ([DisplayList::new(0)], Rasterizer::new(SimdLevel::Auto), Vec::new());
        let mut tester = MaskTester::default();
        self.hits(
            canvas.transform,
            rect_of(window),
            &mut |Candidate { figure, transform, stencils, .. }| {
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
                    (figure, figure.fill.is_some()),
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
            },
        )
    }

    fn hits(
        &self,
        transform: Affine,
        window: Rect,
        test: &mut dyn FnMut(Candidate<'_>) -> bool,
    ) -> Vec<NodeId> {
        let mut hits = Vec::new();
        self.search(self.root(), transform, window, &mut Stencils::default(), &mut |candidate| {
            let id = candidate.id;
            hits.extend(test(candidate).then_some(id));
        });
        hits.reverse();
        hits
    }

    fn search<'a>(
        &'a self,
        id: NodeId,
        parent: Affine,
        window: Rect,
        stencils: &mut Stencils<'a>,
        visit: &mut dyn FnMut(Candidate<'_>),
    ) {
        let node = &self.nodes[id];
        if !node.is_visible() {
            return;
        }
        let transform = parent * node.transform();
        let outer_clips = stencils.clips.len();
        let outer_masks = stencils.masks.len();
        stencils.clips.extend(node.clip().map(|clip| (clip, transform * clip.transform)));
        stencils.masks.extend(node.mask().map(|mask| PlacedMask { mask, transform }));
        match &node.content {
            Content::Shape(figure) if figure.extent().is_empty() => {}
            Content::Shape(figure) => visit(Candidate { id, figure, transform, stencils }),
            Content::Group(children) => {
                let mut near = Vec::new();
                let is_near = |extent: &Extent| extent.touches(transform, 1.0, window);
                children.select(children.positions(), 0.0, is_near, &mut near);
                near.into_iter()
                    .for_each(|child| self.search(child.id, transform, window, stencils, visit));
            }
        }
        stencils.clips.truncate(outer_clips);
        stencils.masks.truncate(outer_masks);
    }
}
