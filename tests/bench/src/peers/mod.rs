//! The other renderers. Each gets a scene as a flat list of its own paths and paints, built
//! before any timing starts.

mod glyphs;
pub(crate) mod lines;
mod skia;
mod vello;

use anyhow::{Result, bail};
use runslice::kurbo::{Affine, RoundedRect};
use runslice::{
    Antialias, Clip, Color, Extend, FillRule, Image, ImagePaint, NodeId, Paint, PaintOrder, Path,
    Pattern, Pixmap, Renderer, Scene, Stroke, View,
};

pub(crate) use self::glyphs::{GlyphRun, Shaper};
pub(crate) use self::skia::TinySkia;
pub(crate) use self::vello::Vello;
use crate::scenes::Drawing;

pub(crate) enum Op {
    /// A fill, or with a pen a stroke.
    Draw {
        path: Path,
        transform: Affine,
        rule: FillRule,
        pen: Option<Stroke>,
        paint: Paint,
        is_smooth: bool,
    },
    /// A blurred box, for vello_cpu only.
    Shadow {
        outline: RoundedRect,
        deviation: f32,
        transform: Affine,
        color: Color,
    },
    /// A line of text, for vello_cpu only.
    Glyphs {
        run: GlyphRun,
        transform: Affine,
        paint: Paint,
        uses_atlas: bool,
    },
    PushClip(Clip),
    PopClip,
    PushLayer(f32),
    PopLayer,
}

pub(crate) fn flatten(drawing: &Drawing) -> Result<Vec<Op>> {
    let mut ops = Vec::new();
    walk(
        &drawing.scene,
        drawing.scene.root(),
        drawing.view.transform,
        drawing.view.antialias != Antialias::None,
        &mut ops,
    )?;
    Ok(ops)
}

fn walk(
    scene: &Scene,
    id: NodeId,
    parent: Affine,
    is_smooth: bool,
    ops: &mut Vec<Op>,
) -> Result<()> {
    let node = scene.node(id)?;
    if !node.is_visible() {
        return Ok(());
    }
    if node.mask().is_some() || !node.filters().is_empty() || node.blend() != Default::default() {
        bail!("the benchmark cannot give its peers masks, filters or blend modes");
    }
    let transform = parent * node.transform();
    ops.extend(
        node.clip().map(|clip| Op::PushClip(clip.clone().transform(transform * clip.transform))),
    );
    ops.extend((node.opacity() < 1.0).then(|| Op::PushLayer(node.opacity())));
    node.children().try_for_each(|child| walk(scene, child, transform, is_smooth, ops))?;
    let mut sides = [
        node.fill().map(|paint| (None, paint)),
        node.stroke().map(|(pen, paint)| (Some(pen.clone()), paint)),
    ];
    if node.paint_order() == PaintOrder::StrokeThenFill {
        sides.reverse();
    }
    for (path, (pen, paint)) in node.path().into_iter().cycle().zip(sides.into_iter().flatten()) {
        let paint = if let Paint::Pattern(pattern) = paint {
            tile(pattern, transform)?
        } else {
            paint.clone()
        };
        ops.push(Op::Draw {
            path: path.clone(),
            transform,
            rule: node.fill_rule(),
            pen,
            paint,
            is_smooth: is_smooth && !node.is_aliased(),
        });
    }
    ops.extend((node.opacity() < 1.0).then_some(Op::PopLayer));
    ops.extend(node.clip().map(|_| Op::PopClip));
    Ok(())
}

/// The peers have no vector patterns, so they get the tile already drawn.
fn tile(pattern: &Pattern, transform: Affine) -> Result<Paint> {
    let size = (pattern.tile.size() * (transform * pattern.transform).determinant().abs().sqrt())
        .round()
        .clamp((1.0, 1.0).into(), (4096.0, 4096.0).into());
    let to_texels = Affine::scale_non_uniform(
        size.width / pattern.tile.width(),
        size.height / pattern.tile.height(),
    );
    let (mut pixmap, mut renderer) =
        (Pixmap::new(size.width as u32, size.height as u32)?, Renderer::new());
    renderer.set_view(View::new().transform(to_texels));
    renderer.render(&pattern.content, &mut pixmap.target())?;
    let placement =
        pattern.transform.pre_translate(pattern.tile.origin().to_vec2()) * to_texels.inverse();
    Ok(ImagePaint::new(Image::from_pixels(pixmap.pixels(), pixmap.width(), pixmap.height())?)
        .transform(placement)
        .extend(Extend::Repeat)
        .into())
}

/// Converts each image once, however many shapes use it.
fn convert_once<T: Clone>(
    known: &mut Vec<(Image, T)>,
    image: &Image,
    convert: impl FnOnce(Vec<u8>) -> T,
) -> T {
    if let Some((_, converted)) =
        known.iter().find(|(other, _)| std::ptr::eq(other.pixels(), image.pixels()))
    {
        return converted.clone();
    }
    let converted = convert(image.pixels().iter().flat_map(|pixel| pixel.to_rgba8()).collect());
    known.push((image.clone(), converted.clone()));
    converted
}
