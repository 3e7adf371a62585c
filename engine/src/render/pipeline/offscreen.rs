//! Draws the pictures that a plan asks for: pattern tiles, layers, and filtered nodes by way of filtra.

use std::sync::atomic::Ordering::Relaxed;

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::{Rect, Vec2};
use runslice_software::raster::{Bitmap, Shader};
use runslice_software::{Pixel, Premul};

use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::kept::pictures::{Key, Part, Pictures};
use crate::render::kept::repair;
use crate::render::plan::{FilterTile, PictureRequest, PictureSource};
use crate::render::record::shade;
use crate::render::request::{RenderRequest, Subject};
use crate::render::view::PixelGrid;
use crate::{Color, Error, Scene, View};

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
    let antialias = canvas.antialias;
    let view = View::new().antialias(antialias);
    let bitmap = match request.source {
        PictureSource::Filter(tile @ FilterTile { node, kept, worked, .. }) => {
            let sides = [kept.x0, kept.y0, kept.x1, kept.y1].map(f64::to_bits);
            let part =
                Part::Filtered(sides, tile.color.map(|color| color.components.map(f32::to_bits)));
            let key = Key::new(scene, node, antialias, tile.to_upright, part);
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
        PictureSource::Layer(node, placement, tile) => {
            let key = Key::new(
                scene,
                node,
                antialias,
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
            let key = Key::new(scene, scene.root(), antialias, to_texels, Part::Pattern(size));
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

    let [x_scale, _, _, y_scale, x, y] = view.transform.as_coeffs();
    let transform = filtra::Transform::new(x_scale as f32, y_scale as f32, x as f32, y as f32);
    for filter in scene.nodes[node].filters() {
        let graph = filter.graph(bounds);
        bounds = filter.region_around(bounds);
        context.charge(Task::Filter(&graph, x_scale.max(y_scale), (width, height)))?;
        let plan = filtra::Plan::new(&graph, transform, width, height);
        let bytes = plan.buffer_size().saturating_mul(4 * plan.buffer_count() as u64);
        let context = context.holding(bytes)?;
        let mut result = Ok(());
        let target = PixmapMut::from_data(&mut pixels, width, height);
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
        result?;
    }
    Ok(pixels)
}

/// The pixels of `kept`, from the RGBA pixels of `whole`; transparent where it has none.
fn crop(mut pixels: Vec<u8>, whole: Rect, kept: Rect) -> Vec<u8> {
    let shared = whole.intersect(kept);
    let size = 4 * kept.area() as usize;
    let length = 4 * shared.width() as usize;
    let rows = 0..if length > 0 { shared.height() as usize } else { 0 };
    let start_in = |rect: Rect, row: usize| {
        4 * ((row + (shared.y0 - rect.y0) as usize) * rect.width() as usize
            + (shared.x0 - rect.x0) as usize)
    };
    pixels.resize(pixels.len().max(size), 0);
    // The rows keep their order, so none lands on one that has yet to move if those that go back
    // start from the first, and those that go forward from the last.
    let moves = rows.clone().map(|row| (start_in(whole, row), start_in(kept, row)));
    let forward = moves.clone().rev().filter(|(from, to)| to > from);
    for (from, to) in moves.filter(|(from, to)| to < from).chain(forward) {
        pixels.copy_within(from..from + length, to);
    }
    pixels.truncate(size);
    let mut end = 0;
    for start in rows.map(|row| start_in(kept, row)).chain([size]) {
        pixels[end..start].fill(0);
        end = start + length;
    }
    pixels
}

/// Overwrites `rect` of a bitmap with RGBA pixels.
fn paste(pixels: &[u8], rect: Rect, bitmap: &mut Bitmap) {
    for (row, y) in pixels.as_chunks().0.chunks(rect.width() as usize).zip(rect.y0 as i32..) {
        bitmap.write_row(
            Pixel { x: rect.x0 as i32, y },
            row.iter().map(|&pixel| Premul::from_rgba8(pixel)),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crop_keeps_the_shared_pixels_and_clears_the_rest() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [whole, kept] = [(); 2].map(|()| {
                let [x, y, width, height] = [(); 4].map(|()| f64::from(rng.u8(1..8)));
                Rect::from_origin_size((x, y), (width, height))
            });
            let picture = |rect: Rect| -> Vec<u8> {
                let row = |y| (rect.x0 as u8..rect.x1 as u8).map(move |x| (x, y));
                let places = (rect.y0 as u8..rect.y1 as u8).flat_map(row);
                let has = |x: u8, y: u8| whole.contains((f64::from(x), f64::from(y)));
                places.flat_map(|(x, y)| if has(x, y) { [x, y, 1, 1] } else { [0; 4] }).collect()
            };
            assert_eq!(crop(picture(whole), whole, kept), picture(kept), "{whole:?} {kept:?}");
        }
    }
}
