//! Draws the pictures that a plan asks for: pattern tiles, layers, and filtered nodes and backdrops by way of filtra.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::Vec2;
use runslice_software::raster::{Sampling, Shader};
use runslice_software::{PixelRect, Premul};

use super::pixels::{crop, mirror, paste};
use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::kept::pictures::{Key, Part, Pictures};
use crate::render::kept::repair;
use crate::render::plan::{FilterTile, GlassTile, PictureRequest, PictureSource};
use crate::render::record::shade;
use crate::render::request::{RenderRequest, Subject};
use crate::render::view::PixelGrid;
use crate::scene::rect_of;
use crate::{Color, Error, Hinting, Scene, View};

/// Draws all of a request's viewport into rows of RGBA8 pixels.
pub(super) type Draw<'a> =
    dyn FnMut(FrameContext<'_>, &RenderRequest<'_>, &mut [u8]) -> Result<(), Error> + 'a;

/// What paints the picture, which is drawn unless it is kept.
pub(super) fn shader(
    context: FrameContext<'_>,
    scene: &Scene,
    request: &PictureRequest,
    canvas: PixelGrid,
    pictures: &mut Pictures,
    draw: &mut Draw<'_>,
) -> Result<Option<Shader>, Error> {
    let context = FrameContext { depth: request.depth, held_bytes: request.held_bytes, ..context };
    // Text is not fitted to pixels that are resampled afterwards.
    let hinting = match request.source {
        PictureSource::Pattern(..) => Hinting::None,
        PictureSource::Filter(_) if request.sampling != Sampling::Nearest => Hinting::None,
        _ => canvas.hinting,
    };
    let view = View::new().antialias(canvas.antialias).hinting(hinting);
    let bitmap = match request.source {
        PictureSource::Filter(tile @ FilterTile { node, kept, worked, .. }) => {
            let sides = [kept.x0, kept.y0, kept.x1, kept.y1].map(f64::to_bits);
            let part =
                Part::Filtered(sides, tile.color.map(|color| color.components.map(f32::to_bits)));
            let key = Key::new(scene, node, &view, tile.to_upright, part);
            let revision = scene.nodes[node].revision;
            if let Some((bitmap, drawn_at)) = pictures.outdated(&key, revision)
                && let Some(patch) = repair::patch(scene, &tile, *drawn_at)
            {
                if !patch.kept.is_zero_area() {
                    paste(
                        &crop(
                            filter(context, scene, &patch, view, draw)?,
                            patch.worked,
                            patch.kept,
                        ),
                        patch.kept - kept.origin().to_vec2(),
                        bitmap,
                    );
                }
                *drawn_at = revision;
                context.budget.pictures_repaired.fetch_add(1, Relaxed);
            }
            let size = (kept.width() as u32, kept.height() as u32);
            pictures.get_or_draw(context, key, revision, size, |context| {
                Ok(crop(filter(context, scene, &tile, view, draw)?, worked, kept))
            })?
        }
        PictureSource::Glass(tile @ GlassTile { node, root, shift, kept, .. }) => {
            let samples = canvas.samples();
            let origin = root.placement.offset;
            let part = Part::Glass {
                kept: kept.translate(shift.x - origin.x / samples, shift.y - origin.y / samples),
                level: root.placement.level,
                background: root.background.to_rgba8(),
                color: tile.color.map(|color| color.components.map(f32::to_bits)),
            };
            let key = Key::new(scene, node, &view, root.placement.transform, part);
            let size = (kept.width(), kept.height());
            pictures.get_or_draw(context, key, scene.journal.end(), size, |context| {
                backdrop(context, scene, &tile, canvas, draw)
            })?
        }
        PictureSource::Layer(node, placement, tile) => {
            let key = Key::new(
                scene,
                node,
                &view,
                placement.transform,
                Part::Layer(tile, placement.level),
            );
            let subject = Subject::LayerOf(node, placement);
            let viewport = tile.translate(placement.offset.x, placement.offset.y);
            let request = RenderRequest {
                scene,
                subject,
                canvas,
                viewport,
                background: Premul::TRANSPARENT,
                color: None,
            };
            pictures.get_or_draw(
                context,
                key,
                scene.nodes[node].revision,
                (tile.width(), tile.height()),
                |context| {
                    let mut pixels = vec![0; 4 * tile.area() as usize];
                    draw(context, &request, &mut pixels).map(|()| pixels)
                },
            )?
        }
        PictureSource::Pattern(to_texels, size @ (width, height)) => {
            let key = Key::new(scene, scene.root(), &view, to_texels, Part::Pattern(size));
            pictures.get_or_draw(context, key, scene.journal.end(), size, |context| {
                let mut pixels = vec![0; 4 * width as usize * height as usize];
                draw_view(
                    context,
                    Source::all_of(scene),
                    view.transform(to_texels),
                    &mut pixels,
                    width,
                    draw,
                )?;
                Ok(pixels)
            })?
        }
    };
    let shader = bitmap
        .and_then(|it| shade::bitmap(it, request.to_canvas, request.sampling, request.extend));
    Ok(shader.map(|shader| shader.faded(request.opacity)))
}

/// What an off-screen drawing shows.
struct Source<'a> {
    scene: &'a Scene,
    subject: Subject<'a>,
    color: Option<Color>,
}

impl<'a> Source<'a> {
    fn all_of(scene: &'a Scene) -> Self {
        Self { scene, subject: Subject::Scene, color: None }
    }
}

/// Draws a subject as `view` shows it into rows of `width` pixels.
fn draw_view(
    context: FrameContext<'_>,
    Source { scene, subject, color }: Source<'_>,
    view: View,
    pixels: &mut [u8],
    width: u32,
    draw: &mut Draw<'_>,
) -> Result<(), Error> {
    if pixels.is_empty() || !view.transform.is_finite() {
        return Ok(());
    }
    let (canvas, viewport) =
        PixelGrid::new(&view, width, (pixels.len() / 4 / width as usize) as u32)?;
    draw(
        context,
        &RenderRequest { scene, subject, canvas, viewport, background: Premul::TRANSPARENT, color },
        pixels,
    )
}

/// Draws a node's content and filters it.
fn filter(
    context: FrameContext<'_>,
    scene: &Scene,
    &FilterTile { node, color, to_upright, mut bounds, worked, kept, .. }: &FilterTile,
    view: View,
    draw: &mut Draw<'_>,
) -> Result<Vec<u8>, Error> {
    let view = view.transform(to_upright.then_translate(-worked.origin().to_vec2()));
    let (width, height) = (worked.width() as u32, worked.height() as u32);
    let area = u64::from(width) * u64::from(height);
    let context = context.holding(4 * area)?;
    // With room for `crop` to add a border.
    let mut pixels = vec![0; 4 * (area as usize).max(kept.area() as usize)];
    pixels.truncate(4 * area as usize);
    let content = Source { scene, subject: Subject::ContentOf(node), color };
    draw_view(context, content, view, &mut pixels, width, draw)?;

    for filter in scene.nodes[node].filters() {
        apply(context, &filter.graph(bounds), view, &mut pixels, (width, height), draw)?;
        bounds = filter.region_around(bounds);
    }
    Ok(pixels)
}

/// Draws what is behind a node, mirrors it at the sides of its glass, and filters it.
fn backdrop(
    context: FrameContext<'_>,
    scene: &Scene,
    &GlassTile { node, root, shift, color, layout, kept }: &GlassTile,
    canvas: PixelGrid,
    draw: &mut Draw<'_>,
) -> Result<Vec<u8>, Error> {
    let worked = layout.around(kept);
    let read = worked.intersect(layout.area);
    let context = context.holding(4 * (worked.area() + read.area()))?;
    let request = RenderRequest {
        scene,
        subject: Subject::Behind { glass: node, root: root.group, placement: root.placement },
        canvas,
        viewport: read.translate(shift.x, shift.y),
        background: root.background,
        color,
    };
    let mut pixels = vec![0; 4 * read.area() as usize];
    draw(context, &request, &mut pixels)?;
    let mut pixels = mirror(&pixels, read, worked);

    let size = (worked.width(), worked.height());
    let corner = rect_of(worked).origin().to_vec2();
    for filter in scene.nodes[node].backdrop_filters() {
        // Only a graph has places of its own, and filtra counts from the origin in `f32`.
        let transform = match filter.region() {
            Some(_) => layout.to_upright.then_translate(-corner),
            None => layout.to_upright.with_translation(Vec2::ZERO),
        };
        let all = rect_of(PixelRect::from_size(size.0, size.1).inflate(1));
        let graph = filter.graph(transform.inverse().transform_rect_bbox(all));
        let view = View::new().antialias(canvas.antialias).transform(transform);
        apply(context, &graph, view, &mut pixels, size, draw)?;
    }
    Ok(crop(pixels, rect_of(worked), rect_of(kept)))
}

/// Runs a graph over RGBA pixels that were drawn with an upright `view`.
fn apply(
    context: FrameContext<'_>,
    graph: &filtra::types::Filter<Arc<Scene>>,
    view: View,
    pixels: &mut [u8],
    (width, height): (u32, u32),
    draw: &mut Draw<'_>,
) -> Result<(), Error> {
    let [x_scale, _, _, y_scale, x, y] = view.transform.as_coeffs();
    let transform = filtra::Transform::new(x_scale as f32, y_scale as f32, x as f32, y as f32);
    context.charge(Task::Filter(graph, x_scale.max(y_scale), (width, height)))?;
    let plan = filtra::Plan::new(graph, transform, width, height);
    let bytes = plan.buffer_size().saturating_mul(4 * plan.buffer_count() as u64);
    let context = context.holding(bytes)?;
    let mut result = Ok(());
    let target = PixmapMut::from_data(pixels, width, height);
    plan.apply(target, &mut BufferPool::new(0), |image, subregion, rect, data| {
        let transform = view
            .transform
            .pre_translate(Vec2::new(subregion.x.into(), subregion.y.into()))
            .then_translate(-Vec2::new(rect.x0.into(), rect.y0.into()));
        if result.is_ok() {
            let view = view.transform(transform);
            result = draw_view(context, Source::all_of(image), view, data, rect.width(), draw);
        }
    });
    result
}
