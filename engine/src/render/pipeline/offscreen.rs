//! Draws the pictures that a plan asks for: pattern tiles, and filtered nodes by way of filtra.

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::{Rect, Vec2};
use runslice_software::raster::Shader;

use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::kept::pictures::{Key, Pictures};
use crate::render::plan::{FilterTile, PictureRequest, PictureSource};
use crate::render::record::shade;
use crate::render::request::Subject;
use crate::{Antialias, Error, Scene, View};

/// Draws a subject as a view shows it into rows of RGBA8 pixels of some width.
pub(super) type Draw<'a> =
    dyn FnMut(FrameContext<'_>, &Scene, Subject, View, &mut [u8], u32) -> Result<(), Error> + 'a;

/// What paints the picture, which is drawn unless it is kept.
pub(super) fn shader(
    context: FrameContext<'_>,
    (scene, request): (&Scene, &PictureRequest),
    antialias: Antialias,
    pictures: &mut Pictures,
    draw: &mut Draw<'_>,
) -> Result<Option<Shader>, Error> {
    let context = FrameContext { depth: request.depth, held_bytes: request.held_bytes, ..context };
    let view = View::new().antialias(antialias);
    let bitmap = match request.source {
        PictureSource::Filter(tile @ FilterTile { node, kept, worked, .. }) => {
            let key = Key::new(scene, node, antialias, tile.to_upright, tile.cell);
            let size = (kept.width() as u32, kept.height() as u32);
            pictures.get_or_draw(context, (key, scene.nodes[node].revision), size, |context| {
                Ok(crop(&filter(context, scene, &tile, view, draw)?, worked, kept))
            })?
        }
        PictureSource::Pattern(to_texels, size @ (width, height)) => {
            let key =
                Key::new(scene, scene.root(), antialias, to_texels, [width, height].map(i64::from));
            pictures.get_or_draw(context, (key, scene.journal.end()), size, |context| {
                let mut pixels = vec![0; 4 * width as usize * height as usize];
                draw(
                    context,
                    scene,
                    Subject::Scene,
                    view.transform(to_texels),
                    &mut pixels,
                    width,
                )?;
                Ok(pixels)
            })?
        }
    };
    let shader = bitmap
        .and_then(|it| shade::bitmap(it, request.to_canvas, request.sampling, request.extend));
    Ok(shader.map(|shader| shader.faded(request.opacity)))
}

/// Draws a node's content and filters it.
fn filter(
    context: FrameContext<'_>,
    scene: &Scene,
    &FilterTile { node, to_upright, mut bounds, worked, .. }: &FilterTile,
    view: View,
    draw: &mut Draw<'_>,
) -> Result<Vec<u8>, Error> {
    let view = view.transform(to_upright.then_translate(-worked.origin().to_vec2()));
    let (width, height) = (worked.width() as u32, worked.height() as u32);
    let area = u64::from(width) * u64::from(height);
    let context = context.holding(4 * area)?;
    let mut pixels = vec![0; 4 * area as usize];
    draw(context, scene, Subject::ContentOf(node), view, &mut pixels, width)?;

    let [x_scale, _, _, y_scale, x, y] = view.transform.as_coeffs();
    let transform = filtra::Transform::new(x_scale as f32, y_scale as f32, x as f32, y as f32);
    for filter in scene.nodes[node].filters() {
        let graph = filter.graph(bounds);
        bounds = filter.region_around(bounds);
        context.charge(Task::Filter(&graph, x_scale.max(y_scale), (width, height)))?;
        let plan = filtra::Plan::new(&graph, transform, width, height);
        let bytes = plan.buffer_size().saturating_mul(4 * plan.buffer_count() as u64);
        let (context, mut result) = (context.holding(bytes)?, Ok(()));
        let target = PixmapMut::from_data(&mut pixels, width, height);
        plan.apply(target, &mut BufferPool::new(0), |image, subregion, rect, data| {
            let transform = view
                .transform
                .pre_translate(Vec2::new(subregion.x.into(), subregion.y.into()))
                .then_translate(-Vec2::new(rect.x0.into(), rect.y0.into()));
            if result.is_ok() {
                let view = view.transform(transform);
                result = draw(context, image, Subject::Scene, view, data, rect.width());
            }
        });
        result?;
    }
    Ok(pixels)
}

/// The pixels of `kept`, from the RGBA pixels of `whole`; transparent where it has none.
fn crop(pixels: &[u8], whole: Rect, kept: Rect) -> Vec<u8> {
    let (shared, mut cropped) = (whole.intersect(kept), vec![0; 4 * kept.area() as usize]);
    let length = 4 * shared.width() as usize;
    for row in 0..shared.height() as usize {
        let start_in = |rect: Rect| {
            4 * ((row + (shared.y0 - rect.y0) as usize) * rect.width() as usize
                + (shared.x0 - rect.x0) as usize)
        };
        cropped[start_in(kept)..][..length].copy_from_slice(&pixels[start_in(whole)..][..length]);
    }
    cropped
}
