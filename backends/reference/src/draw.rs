//! The plainest way to draw a scene: every node in turn, and every layer as large as the picture.

use std::sync::Arc;

use runslice::kurbo::{Affine, Rect, Shape as _, Vec2};
use runslice::{
    Antialias, Backend, Clip, Color, Error, Limit, Limits, MaskKind, Node, NodeId, Paint,
    PaintOrder, Pattern, Premul, Scene, StrokeWidth, Target, View,
};
use tiny_skia::{self as sk, Pixmap};

use crate::convert;

/// Samples along a pixel's side in seamless mode.
const SAMPLES: u32 = 4;

/// The tiny-skia backend. It draws every frame in full, on one thread.
#[derive(Clone, Debug, Default)]
pub struct Reference {
    limits: Limits,
}

impl Reference {
    /// A backend with the default limits on nesting, layer memory and work.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Backend for Reference {
    fn draw(&mut self, scene: &Scene, view: &View, target: &mut Target<'_>) -> Result<(), Error> {
        let samples = if view.antialias == Antialias::Seamless { SAMPLES } else { 1 };
        let mut artist = Artist {
            limits: &self.limits,
            is_smooth: view.antialias == Antialias::Area,
            samples: samples.into(),
            color: None,
            depth: 0,
            held: 0,
            work: 0,
        };
        let Some(mut pixmap) = artist.pixmap(
            target.width().saturating_mul(samples),
            target.height().saturating_mul(samples),
        )?
        else {
            return Ok(());
        };
        pixmap.fill(convert::color(view.background));
        let origin = Vec2::new(view.origin.x.into(), view.origin.y.into());
        artist.scene(
            scene,
            view.transform.then_translate(-origin).then_scale(artist.samples),
            &mut pixmap,
        )?;

        let (side, stride) = (samples as usize, pixmap.width() as usize);
        for (y, rows) in (0..).zip(pixmap.data().as_chunks::<4>().0.chunks(stride * side)) {
            let mean = |x: usize| {
                let square = rows.chunks(stride).flat_map(|row| &row[x * side..][..side]);
                let sums = square.fold([side * side / 2; 4], |sums, sample| {
                    [0, 1, 2, 3].map(|c| sums[c] + usize::from(sample[c]))
                });
                Premul::from_rgba8(sums.map(|sum| (sum / (side * side)) as u8))
            };
            target.write_row(y, (0..stride / side).map(mean));
        }
        Ok(())
    }
}

struct Artist<'a> {
    limits: &'a Limits,
    is_smooth: bool,
    samples: f64,
    /// That of the instance which is being drawn, if it has one.
    color: Option<Color>,
    depth: u64,
    /// Bytes of open layers.
    held: u64,
    work: u64,
}

impl Artist<'_> {
    /// A transparent layer, or `None` if it has no pixels. It counts as held until its node ends.
    fn pixmap(&mut self, width: u32, height: u32) -> Result<Option<Pixmap>, Error> {
        let pixels = u64::from(width) * u64::from(height);
        (self.held, self.work) = (
            self.held.saturating_add(pixels.saturating_mul(4)),
            self.work.saturating_add(pixels / 4),
        );
        self.limits.check(Limit::LayerBytes, self.held)?;
        Ok(Pixmap::new(width, height))
    }

    fn scene(
        &mut self,
        scene: &Scene,
        transform: Affine,
        canvas: &mut Pixmap,
    ) -> Result<(), Error> {
        let color = self.color.take();
        self.node(scene, scene.root(), transform, canvas, None)?;
        self.color = color;
        Ok(())
    }

    fn node(
        &mut self,
        scene: &Scene,
        id: NodeId,
        parent: Affine,
        canvas: &mut Pixmap,
        outer_clip: Option<&sk::Mask>,
    ) -> Result<(), Error> {
        let (node, held) = (scene.node(id)?, self.held);
        if !node.is_visible() {
            return Ok(());
        }
        (self.depth, self.work) = (self.depth + 2, self.work.saturating_add(1000));
        self.limits.check(Limit::Depth, self.depth / 2)?;
        self.limits.check(Limit::Work, self.work)?;
        let transform = parent * node.transform();
        let own_clip = node.clip().and_then(|clip| self.clip(clip, transform, canvas, outer_clip));
        let clip = own_clip.as_ref().or(outer_clip);
        if !node.is_isolated() {
            self.content(scene, node, transform, canvas, clip)?;
        } else if let Some(mut layer) = self.pixmap(canvas.width(), canvas.height())? {
            self.backdrop(scene, id, transform, canvas, &mut layer)?;
            match node.filters() {
                [] => self.content(scene, node, transform, &mut layer, None)?,
                _ => self.filtered(scene, id, transform, &mut layer)?,
            }
            self.mask(node, transform, &mut layer)?;
            composite(node, &layer, canvas, clip);
        }
        (self.depth, self.held) = (self.depth - 2, held);
        Ok(())
    }

    fn clip(
        &mut self,
        clip: &Clip,
        transform: Affine,
        canvas: &Pixmap,
        outer: Option<&sk::Mask>,
    ) -> Option<sk::Mask> {
        let mut mask = sk::Mask::new(canvas.width(), canvas.height())?;
        (self.held, self.work) =
            (self.held + mask.data().len() as u64, self.work + mask.data().len() as u64 / 16);
        if let Some(path) = convert::path(&clip.path, transform * clip.transform) {
            mask.fill_path(
                &path,
                convert::rule(clip.rule),
                self.is_smooth && !clip.is_aliased,
                sk::Transform::identity(),
            );
        }
        for (own, &outer) in mask.data_mut().iter_mut().zip(outer.map_or(&[][..], sk::Mask::data)) {
            *own = (u16::from(*own) * u16::from(outer) / 255) as u8;
        }
        Some(mask)
    }

    fn mask(&mut self, node: &Node, transform: Affine, layer: &mut Pixmap) -> Result<(), Error> {
        let Some(mask) = node.mask() else { return Ok(()) };
        let Some(mut drawn) = self.pixmap(layer.width(), layer.height())? else { return Ok(()) };
        self.scene(&mask.content, transform, &mut drawn)?;
        if mask.kind == MaskKind::LinearLuminance {
            for pixel in drawn.pixels_mut() {
                let color = pixel.demultiply();
                let [r, g, b] = [color.red(), color.green(), color.blue()]
                    .map(|c| ((f32::from(c) / 255.0).powf(2.2) * 255.0) as u8);
                *pixel = sk::ColorU8::from_rgba(r, g, b, color.alpha()).premultiply();
            }
        }
        let kind = if mask.kind == MaskKind::Alpha {
            sk::MaskType::Alpha
        } else {
            sk::MaskType::Luminance
        };
        let mut values = sk::Mask::from_pixmap(drawn.as_ref(), kind);
        if mask.is_inverted {
            values.invert();
        }
        layer.apply_mask(&values);
        Ok(())
    }

    fn content(
        &mut self,
        scene: &Scene,
        node: &Node,
        transform: Affine,
        canvas: &mut Pixmap,
        clip: Option<&sk::Mask>,
    ) -> Result<(), Error> {
        if let Some(content) = node.instance_content() {
            let outer = self.color;
            for (index, &copy) in node.instance_transforms().iter().enumerate() {
                self.color = node.instance_colors().get(index).copied().or(outer);
                self.node(content, content.root(), transform * copy, canvas, clip)?;
            }
            self.color = outer;
        }
        let Some(path) = node.path() else {
            return node
                .children()
                .try_for_each(|child| self.node(scene, child, transform, canvas, clip));
        };
        let mut sides = [
            node.fill().map(|paint| (None, paint)),
            node.stroke().map(|(stroke, paint)| (Some(stroke), paint)),
        ];
        if node.paint_order() == PaintOrder::StrokeThenFill {
            sides.reverse();
        }
        for (stroke, paint) in sides.into_iter().flatten() {
            let is_replaced =
                matches!(paint, Paint::Solid(_)) && (stroke.is_none() || node.fill().is_none());
            let paint =
                &self.color.filter(|_| is_replaced).map_or_else(|| paint.clone(), Paint::Solid);
            // Only a stroke that scales needs tiny-skia to apply the transform; `f64` does the rest.
            let is_local =
                stroke.is_some_and(|stroke| matches!(stroke.width, StrokeWidth::Local(_)));
            let after = if is_local { transform } else { Affine::scale(self.samples) };
            let before = if is_local { Affine::IDENTITY } else { after.inverse() * transform };
            let mut texels = None;
            let (Some(path), Some(shader)) =
                (convert::path(path, before), self.shader(paint, transform, before, &mut texels)?)
            else {
                continue;
            };
            let paint = sk::Paint {
                shader,
                anti_alias: self.is_smooth && !node.is_aliased(),
                ..sk::Paint::default()
            };
            match stroke.map(convert::stroke) {
                None => canvas.fill_path(
                    &path,
                    &paint,
                    convert::rule(node.fill_rule()),
                    convert::transform(after),
                    clip,
                ),
                Some(pen) if pen.width > 0.0 => {
                    canvas.stroke_path(&path, &paint, &pen, convert::transform(after), clip)
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// `texels` keeps the pixels that the shader borrows.
    fn shader<'a>(
        &mut self,
        paint: &Paint,
        transform: Affine,
        before: Affine,
        texels: &'a mut Option<Pixmap>,
    ) -> Result<Option<sk::Shader<'a>>, Error> {
        let (spread, quality, opacity, placement) = match paint {
            Paint::Solid(color) => return Ok(Some(sk::Shader::SolidColor(convert::color(*color)))),
            Paint::Gradient(gradient) => return Ok(convert::gradient(gradient, before)),
            Paint::Image(paint) => {
                let bytes =
                    paint.image.pixels().iter().flat_map(|pixel| pixel.to_rgba8()).collect();
                *texels = sk::IntSize::from_wh(paint.image.width(), paint.image.height())
                    .and_then(|size| Pixmap::from_vec(bytes, size));
                (
                    convert::spread(paint.extend),
                    convert::quality(paint.sampling),
                    1.0,
                    paint.transform,
                )
            }
            Paint::Pattern(pattern) => (
                sk::SpreadMode::Repeat,
                sk::FilterQuality::Bilinear,
                pattern.opacity,
                self.tile(pattern, transform, texels)?,
            ),
            _ => return Ok(None),
        };
        Ok(texels.as_ref().map(|texels| {
            sk::Pattern::new(
                texels.as_ref(),
                spread,
                quality,
                opacity,
                convert::transform(before * placement),
            )
        }))
    }

    /// Draws one tile into `texels`, and returns where they lie in the shape's coordinates.
    fn tile(
        &mut self,
        pattern: &Pattern,
        transform: Affine,
        texels: &mut Option<Pixmap>,
    ) -> Result<Affine, Error> {
        let scale = axis_scales(transform * pattern.transform);
        let [width, height] = [pattern.tile.width() * scale.x, pattern.tile.height() * scale.y]
            .map(|side| side.round().clamp(1.0, 4096.0));
        let to_texels =
            Affine::scale_non_uniform(width / pattern.tile.width(), height / pattern.tile.height());
        *texels = self.pixmap(width as u32, height as u32)?;
        texels.as_mut().map_or(Ok(()), |texels| self.scene(&pattern.content, to_texels, texels))?;
        Ok(pattern.transform.pre_translate(pattern.tile.origin().to_vec2()) * to_texels.inverse())
    }

    /// Paints the node's filtered backdrop on `layer`. Only what is in the picture is read.
    fn backdrop(
        &mut self,
        scene: &Scene,
        id: NodeId,
        transform: Affine,
        canvas: &Pixmap,
        layer: &mut Pixmap,
    ) -> Result<(), Error> {
        let node = scene.node(id)?;
        let area = match (node.path(), node.clip()) {
            _ if node.backdrop_filters().is_empty() => return Ok(()),
            (Some(path), _) => Clip::new(path.clone()).rule(node.fill_rule()),
            (None, Some(clip)) => {
                Clip::new((clip.transform * clip.path.to_bez_path()).bounding_box())
            }
            (None, None) => Clip::new(loose_bounds(scene, node)),
        };
        let picture = Rect::new(0.0, 0.0, canvas.width().into(), canvas.height().into());
        let read = (transform * area.path.to_bez_path()).bounding_box().expand().intersect(picture);
        let (width, height) = (read.width() as u32, read.height() as u32);
        let Some(mut mirrored) = self.pixmap(3 * width, 3 * height)? else { return Ok(()) };
        let reflect =
            |at: u32, side: u32| side.abs_diff(at + u32::from(at < side)).min(3 * side - 1 - at);
        for (index, pixel) in (0..).zip(mirrored.pixels_mut()) {
            let x = read.x0 as u32 + reflect(index % (3 * width), width);
            let y = read.y0 as u32 + reflect(index / (3 * width), height);
            *pixel = canvas.pixel(x, y).unwrap_or(*pixel);
        }
        let corner = read.origin().to_vec2() - read.size().to_vec2();
        let scale = axis_scales(transform);
        let center = area.path.to_bez_path().control_box().center();
        let upright = Affine::scale_non_uniform(scale.x, scale.y)
            .pre_translate(-center.to_vec2())
            .then_translate((transform * center).to_vec2() - corner);
        let all = upright.inverse().transform_rect_bbox((read.size() * 3.0).to_rect());
        for filter in node.backdrop_filters() {
            self.apply(&filter.graph(all), upright, &mut mirrored)?;
        }
        let inside = self.clip(&area, transform, canvas, None);
        let (paint, identity) = (sk::PixmapPaint::default(), sk::Transform::identity());
        let (x, y) = (corner.x as i32, corner.y as i32);
        layer.draw_pixmap(x, y, mirrored.as_ref(), &paint, identity, inside.as_ref());
        Ok(())
    }

    /// Runs a graph over pixels that were drawn under `upright`.
    fn apply(
        &mut self,
        graph: &runslice::filter::Filter<Arc<Scene>>,
        upright: Affine,
        pixels: &mut Pixmap,
    ) -> Result<(), Error> {
        let (width, height) = (pixels.width(), pixels.height());
        let target = filtra::cpu::PixmapMut::from_data(pixels.data_mut(), width, height);
        let [x_scale, _, _, y_scale, x, y] = upright.as_coeffs().map(|it| it as f32);
        let mut result = Ok(());
        filtra::apply(
            graph,
            target,
            &mut filtra::cpu::BufferPool::new(0),
            filtra::Transform::new(x_scale, y_scale, x, y),
            |image, subregion, rect, bytes| {
                let Some(mut drawn) =
                    Pixmap::new(rect.width(), rect.height()).filter(|_| result.is_ok())
                else {
                    return;
                };
                let transform = upright
                    .pre_translate((f64::from(subregion.x), f64::from(subregion.y)).into())
                    .then_translate(-Vec2::new(rect.x0.into(), rect.y0.into()));
                result = self.scene(image, transform, &mut drawn);
                bytes.copy_from_slice(drawn.data());
            },
        );
        result
    }

    fn filtered(
        &mut self,
        scene: &Scene,
        id: NodeId,
        transform: Affine,
        layer: &mut Pixmap,
    ) -> Result<(), Error> {
        let node = scene.node(id)?;
        let scale = axis_scales(transform);
        let turn = transform
            .with_translation(Vec2::ZERO)
            .pre_scale_non_uniform(1.0 / scale.x, 1.0 / scale.y);
        let upright = turn.inverse() * transform;
        // Filters can move what lies outside the picture into it.
        let (width, height) = (f64::from(layer.width()), f64::from(layer.height()));
        let near = turn.inverse().transform_rect_bbox(Rect::new(
            -width,
            -height,
            2.0 * width,
            2.0 * height,
        ));
        let content = upright.inverse().transform_rect_bbox(near);
        let content =
            content.intersect(loose_bounds(scene, node).inflate(2.0 / scale.x, 2.0 / scale.y));
        let graphs = node.filters().iter().scan(content, |bounds, filter| {
            let graph = filter.graph(*bounds);
            let runslice::filter::Rect { x, y, width, height } = graph.region;
            *bounds = Rect::new(x.into(), y.into(), (x + width).into(), (y + height).into());
            Some((graph, *bounds))
        });
        let graphs: Vec<_> = graphs.collect();
        let region = graphs
            .iter()
            .map(|(_, region)| upright.transform_rect_bbox(*region))
            .reduce(|a, b| a.union(b));
        let region = region.unwrap_or_default().intersect(near).expand();
        let Some(mut pixels) = self.pixmap(region.width() as u32, region.height() as u32)? else {
            return Ok(());
        };
        let upright = upright.then_translate(-region.origin().to_vec2());
        self.content(scene, node, upright, &mut pixels, None)?;

        for (graph, _) in graphs {
            self.apply(&graph, upright, &mut pixels)?;
        }
        let paint =
            sk::PixmapPaint { quality: sk::FilterQuality::Bilinear, ..sk::PixmapPaint::default() };
        layer.draw_pixmap(
            0,
            0,
            pixels.as_ref(),
            &paint,
            convert::transform(turn.pre_translate(region.origin().to_vec2())),
            None,
        );
        Ok(())
    }
}

fn axis_scales(transform: Affine) -> Vec2 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    Vec2::new(a.hypot(b), c.hypot(d))
}

/// A box that holds a node's content, in its own coordinates.
fn loose_bounds(scene: &Scene, node: &Node) -> Rect {
    if let Some(path) = node.path() {
        let reach = node.stroke().map_or(0.0, |(stroke, _)| {
            f64::from(convert::stroke(stroke).width) * stroke.miter_limit.max(2.0)
        });
        return path.to_bez_path().bounding_box().inflate(reach, reach);
    }
    let children = node.children().filter_map(|id| {
        Some((scene.scene_transform(scene.node(id).ok()?.parent()?).ok()?, scene.bounds(id).ok()??))
    });
    children
        .map(|(to_scene, bounds)| to_scene.inverse().transform_rect_bbox(bounds))
        .reduce(|a, b| a.union(b))
        .unwrap_or_default()
}

/// Blends a layer onto the canvas. tiny-skia's masks scale the source, which is not a clip for
/// operators that erase, so the clip is applied here.
fn composite(node: &Node, layer: &Pixmap, canvas: &mut Pixmap, clip: Option<&sk::Mask>) {
    let before = clip.map(|clip| (canvas.clone(), clip));
    let paint = sk::PixmapPaint {
        opacity: node.opacity(),
        blend_mode: convert::blend(node.blend()),
        ..sk::PixmapPaint::default()
    };
    canvas.draw_pixmap(0, 0, layer.as_ref(), &paint, sk::Transform::identity(), None);
    let Some((before, clip)) = before else { return };
    for ((after, &before), index) in canvas.data_mut().iter_mut().zip(before.data()).zip(0..) {
        let inside = u32::from(clip.data()[index / 4]);
        *after =
            ((u32::from(*after) * inside + u32::from(before) * (255 - inside) + 127) / 255) as u8;
    }
}
