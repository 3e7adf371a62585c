//! vello_cpu, with its fast pipeline and one context for all frames.

use std::sync::Arc;

use runslice::{Color, FillRule, Join, Paint, Sampling, StrokeWidth};
use vello_cpu::color::PremulRgba8;
use vello_cpu::kurbo::{self, Affine, BezPath, Rect, Shape};
use vello_cpu::peniko::{Fill, ImageQuality, ImageSampler};
use vello_cpu::{
    ImageSource, PaintType, Pixmap, RasterizerSettings, RenderContext, RenderSettings, Resources,
    TargetInit,
};

use super::{GlyphRun, Op, convert_once};
use crate::race::Contender;
use crate::scenes::Drawing;

enum Geometry {
    Rect(Rect),
    Fill(BezPath, Fill),
    Stroke(BezPath, kurbo::Stroke),
}

enum Command {
    Draw {
        geometry: Geometry,
        transform: Affine,
        paint: PaintType,
        paint_transform: Affine,
        is_smooth: bool,
    },
    Shadow {
        rect: Rect,
        radius: f32,
        deviation: f32,
        transform: Affine,
        color: Color,
    },
    Glyphs {
        run: GlyphRun,
        transform: Affine,
        paint: PaintType,
        uses_atlas: bool,
    },
    PushClip(Geometry, Affine),
    PopClip,
    PushLayer(f32),
    PopLayer,
}

pub(crate) struct Vello {
    commands: Vec<Command>,
    context: RenderContext,
    resources: Resources,
    pixmap: Pixmap,
    settings: RasterizerSettings,
}

fn fill(path: &runslice::Path, rule: FillRule) -> Geometry {
    let path = path.to_bez_path();
    let rect = path.bounding_box();
    if path.elements().len() <= 6
        && path.segments().all(|segment| segment.as_line().is_some())
        && (path.area().abs() - rect.area()).abs() < 1e-6
    {
        return Geometry::Rect(rect);
    }
    Geometry::Fill(path, if rule == FillRule::EvenOdd { Fill::EvenOdd } else { Fill::NonZero })
}

fn stroke(pen: &runslice::Stroke) -> kurbo::Stroke {
    let width = if let StrokeWidth::Local(width) | StrokeWidth::Screen(width) = pen.width {
        width
    } else {
        1.0
    };
    let join = match pen.join {
        Join::Round => kurbo::Join::Round,
        Join::Bevel => kurbo::Join::Bevel,
        _ => kurbo::Join::Miter,
    };
    let (lengths, offset) = pen.dash_pattern().unwrap_or_default();
    kurbo::Stroke::new(width)
        .with_caps(pen.cap)
        .with_join(join)
        .with_miter_limit(pen.miter_limit)
        .with_dashes(offset, lengths)
}

impl Vello {
    pub(crate) fn new(drawing: &Drawing, ops: &[Op], threads: usize) -> Self {
        let (width, height) = (drawing.width as u16, drawing.height as u16);
        let num_threads = if threads > 1 { threads as u16 } else { 0 };
        Self {
            commands: commands(ops),
            context: RenderContext::new_with(
                width,
                height,
                RenderSettings { num_threads, ..RenderSettings::default() },
            ),
            resources: Resources::new(),
            pixmap: Pixmap::new(width, height),
            settings: RasterizerSettings {
                target_init: TargetInit::Clear(drawing.view.background),
                ..RasterizerSettings::default()
            },
        }
    }

    /// Changes what the next frames draw.
    pub(crate) fn set_ops(&mut self, ops: &[Op]) {
        self.commands = commands(ops);
    }
}

fn commands(ops: &[Op]) -> Vec<Command> {
    let mut images = Vec::new();
    let mut paint_of = |paint: &Paint| -> (PaintType, Affine) {
        match paint {
            Paint::Gradient(paint) => (paint.gradient().clone().into(), paint.transform()),
            Paint::Image(paint) => {
                let pixmap = convert_once(&mut images, &paint.image, |bytes| {
                    let mut pixmap =
                        Pixmap::new(paint.image.width() as u16, paint.image.height() as u16);
                    pixmap
                        .data_mut()
                        .iter_mut()
                        .zip(bytes.as_chunks().0)
                        .for_each(|(own, &pixel)| *own = PremulRgba8::from_u8_array(pixel));
                    Arc::new(pixmap)
                });
                let quality = match paint.sampling {
                    Sampling::Nearest => ImageQuality::Low,
                    Sampling::Bicubic => ImageQuality::High,
                    _ => ImageQuality::Medium,
                };
                let sampler = ImageSampler::new().with_extend(paint.extend).with_quality(quality);
                (
                    vello_cpu::Image { image: ImageSource::Pixmap(pixmap), sampler }.into(),
                    paint.transform,
                )
            }
            Paint::Solid(color) => ((*color).into(), Affine::IDENTITY),
            _ => (Color::TRANSPARENT.into(), Affine::IDENTITY),
        }
    };
    let command = |op: &Op| match op {
        Op::Draw { path, transform, rule, pen, paint, is_smooth } => {
            let geometry = pen.as_ref().map_or_else(
                || fill(path, *rule),
                |pen| Geometry::Stroke(path.to_bez_path(), stroke(pen)),
            );
            let (paint, paint_transform) = paint_of(paint);
            Command::Draw {
                geometry,
                transform: *transform,
                paint,
                paint_transform,
                is_smooth: *is_smooth,
            }
        }
        &Op::Shadow { outline, deviation, transform, color } => {
            let (rect, radius) = (outline.rect(), outline.radii().top_left as f32);
            Command::Shadow { rect, radius, deviation, transform, color }
        }
        &Op::Glyphs { ref run, transform, ref paint, uses_atlas } => {
            Command::Glyphs { run: run.clone(), transform, paint: paint_of(paint).0, uses_atlas }
        }
        Op::PushClip(clip) => Command::PushClip(fill(&clip.path, clip.rule), clip.transform),
        Op::PopClip => Command::PopClip,
        Op::PushLayer(opacity) => Command::PushLayer(*opacity),
        Op::PopLayer => Command::PopLayer,
    };
    ops.iter().map(command).collect()
}

impl Contender for Vello {
    fn name(&self) -> &'static str {
        "vello_cpu"
    }

    fn start_afresh(&mut self) {
        self.context = RenderContext::new_with(
            self.context.width(),
            self.context.height(),
            *self.context.render_settings(),
        );
    }

    fn frame(&mut self) {
        let context = &mut self.context;
        context.reset();
        for command in &self.commands {
            match command {
                Command::Draw { geometry, transform, paint, paint_transform, is_smooth } => {
                    context.set_transform(*transform);
                    context.set_paint(paint.clone());
                    context.set_paint_transform(*paint_transform);
                    context.set_aliasing_threshold((!is_smooth).then_some(128));
                    match geometry {
                        Geometry::Rect(rect) => context.fill_rect(rect),
                        Geometry::Fill(path, rule) => {
                            context.set_fill_rule(*rule);
                            context.fill_path(path);
                        }
                        Geometry::Stroke(path, stroke) => {
                            context.set_stroke(stroke.clone());
                            context.stroke_path(path);
                        }
                    }
                }
                Command::Shadow { rect, radius, deviation, transform, color } => {
                    context.set_transform(*transform);
                    context.set_paint(*color);
                    context.fill_blurred_rounded_rect(rect, *radius, *deviation);
                }
                Command::Glyphs { run, transform, paint, uses_atlas } => {
                    context.set_transform(*transform);
                    context.set_paint(paint.clone());
                    context
                        .glyph_run(&mut self.resources, &run.font)
                        .font_size(run.size)
                        .hint(false)
                        .atlas_cache(*uses_atlas)
                        .fill_glyphs(run.glyphs.iter().copied())
                        .expect("the font has outlines");
                }
                Command::PushClip(geometry, transform) => {
                    context.set_transform(*transform);
                    match geometry {
                        Geometry::Rect(rect) => context.push_clip_rect(rect),
                        Geometry::Fill(path, rule) => {
                            context.set_fill_rule(*rule);
                            context.push_clip_path(path);
                        }
                        Geometry::Stroke(path, _) => context.push_clip_path(path),
                    }
                }
                Command::PopClip => context.pop_clip(),
                Command::PushLayer(opacity) => context.push_opacity_layer(*opacity),
                Command::PopLayer => context.pop_layer(),
            }
        }
        context.flush();
        context.render_with(&mut self.pixmap, &mut self.resources, self.settings);
    }

    fn picture(&self) -> &[u8] {
        self.pixmap.data_as_u8_slice()
    }
}
