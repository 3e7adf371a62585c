//! Tests shapes against a rectangle, by rasterizing them.

use runslice_software::raster::{self, DisplayList, Rasterizer, SimdLevel};
use runslice_software::{FillRule, PixelFormat, PixelRect, Premul};

use super::masks::MaskTester;
use super::search::{Candidate, Search, Stencils, Texts};
use crate::geometry::{CullRect, Fill, Tracer, fill_outline};
use crate::render::PixelGrid;
use crate::scene::{bounding_box, rect_of};
use crate::{Antialias, Limits, NodeId, Scene, View};

pub(super) fn in_rect(scene: &Scene, view: &View, rect: PixelRect, texts: Texts) -> Vec<NodeId> {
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
    Search::new(rect_of(window), texts, &mut is_hit).nodes(scene, canvas.transform)
}
