//! Takes anyrender's calls, and plays them on a canvas.

use std::sync::Arc;

use anyrender::{NormalizedCoord, PaintRef, PaintScene, RenderContext};
use runslice::kurbo::{self, Affine, Rect, Vec2};
use runslice::peniko::{Fill, FontData, StyleRef};
use runslice::{
    BlendMode, Canvas, Clip, Color, Error, Filter, Font, Glyph, GlyphRun, Group, Node, Path, Scene,
    Shape,
};

use crate::brushes::{self, Images};
use crate::filters::{self, Matrices};
use crate::recent::Recent;

/// By the id of the file. None for one that cannot be read.
type Fonts = Recent<u64, Option<Font>>;

/// A font is kept for this many frames that do not use it. Images may be large, and go at once.
const FONT_PATIENCE: u64 = 600;

#[derive(Debug)]
enum Call {
    Draw(Shape),
    Push(Group),
    Pop,
}

/// Turns anyrender's calls into a [`Scene`], which it edits from one frame to the next.
///
/// The two renderers each have one. Use it yourself to draw into a [`Target`](runslice::Target) of
/// your own, or to export.
#[derive(Debug, Default)]
pub struct RunslicePainter {
    calls: Vec<Call>,
    canvas: Canvas,
    fonts: Fonts,
    images: Images,
    matrices: Matrices,
    /// Of the frame that is being drawn, and of the last one.
    skipping: Vec<Error>,
    skipped: Vec<Error>,
}

impl RunslicePainter {
    /// A painter with nothing on it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the frame, and starts an empty one. It fails only if layers nest too deeply.
    pub fn finish(&mut self) -> Result<&Scene, Error> {
        // anyrender's calls cannot fail, so one bad number must not cost the frame.
        let result = self.play().or_else(|_| {
            self.drop_invalid_calls();
            self.play()
        });
        self.calls.clear();
        self.skipped = std::mem::take(&mut self.skipping);
        self.fonts.end_frame(FONT_PATIENCE);
        self.images.end_frame(1);
        self.matrices.end_frame(1);
        result.map(|()| self.canvas.scene())
    }

    /// For each call that the last frame left out, why: a font that cannot be read, or a number that is not finite.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    fn play(&mut self) -> Result<(), Error> {
        let mut frame = self.canvas.frame();
        for call in &self.calls {
            match call {
                Call::Draw(shape) => frame.draw(shape.clone()),
                Call::Push(group) => frame.push(group.clone()),
                Call::Pop => frame.pop(),
            }
        }
        frame.finish().map(drop)
    }

    fn drop_invalid_calls(&mut self) {
        let mut trial = Scene::new();
        let mut is_valid = |node: Node| {
            trial.add(trial.root(), node).map_err(|error| self.skipping.push(error)).is_ok()
        };
        self.calls.retain_mut(|call| match call {
            Call::Draw(shape) => is_valid(shape.clone().into()),
            Call::Push(group) if !is_valid(group.clone().into()) => {
                *group = Group::new().hidden();
                true
            }
            Call::Push(_) | Call::Pop => true,
        });
    }

    fn draw(
        &mut self,
        path: Path,
        style: StyleRef<'_>,
        (paint, opacity): (runslice::Paint, f32),
        transform: Affine,
    ) {
        const TOLERANCE: f64 = 0.01;
        let shape = match style {
            StyleRef::Fill(fill) => Shape::new(path).fill_rule(brushes::rule(fill)).fill(paint),
            StyleRef::Stroke(style) => match brushes::stroke(style) {
                Some(stroke) => Shape::new(path).stroke(stroke, paint),
                None if !path.to_bez_path().is_finite() => return,
                None => Shape::new(kurbo::stroke(
                    path.elements(),
                    style,
                    &Default::default(),
                    TOLERANCE,
                ))
                .fill(paint),
            },
        };
        self.calls.push(Call::Draw(shape.transform(transform).opacity(opacity.clamp(0.0, 1.0))));
    }
}

fn clip(fill: Fill, transform: Affine, shape: &impl kurbo::Shape) -> Clip {
    Clip::new(shape).rule(brushes::rule(fill)).transform(transform)
}

impl RenderContext for RunslicePainter {}

impl PaintScene for RunslicePainter {
    fn reset(&mut self) {
        self.skipping.clear();
        self.calls.clear();
    }

    fn push_layer(
        &mut self,
        fill: Fill,
        blend: impl Into<BlendMode>,
        alpha: f32,
        transform: Affine,
        shape: &impl kurbo::Shape,
        filter: Option<Arc<anyrender::Filter>>,
        backdrop_filter: Option<Arc<anyrender::Filter>>,
    ) {
        let mut layer = Group::new().isolated().opacity(alpha.clamp(0.0, 1.0)).blend(blend);
        let place = (transform, shape.bounding_box());
        if let Some(chain) = filter {
            layer = filters::convert(&chain, place, &mut self.matrices).fold(layer, Group::filter);
        }
        if let Some(chain) = backdrop_filter {
            let filters = filters::convert(&chain, place, &mut self.matrices);
            layer = filters.fold(layer, Group::backdrop_filter);
        }
        self.calls.push(Call::Push(layer.clip(clip(fill, transform, shape))));
    }

    fn push_clip_layer(&mut self, fill: Fill, transform: Affine, shape: &impl kurbo::Shape) {
        self.calls.push(Call::Push(Group::new().clip(clip(fill, transform, shape))));
    }

    fn pop_layer(&mut self) {
        self.calls.push(Call::Pop);
    }

    fn stroke<'a>(
        &mut self,
        style: &kurbo::Stroke,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl kurbo::Shape,
    ) {
        if let Some(paint) = brushes::paint(brush.into(), brush_transform, &mut self.images) {
            self.draw(shape.into(), style.into(), paint, transform);
        }
    }

    fn fill<'a>(
        &mut self,
        style: Fill,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl kurbo::Shape,
    ) {
        if let Some(paint) = brushes::paint(brush.into(), brush_transform, &mut self.images) {
            self.draw(shape.into(), style.into(), paint, transform);
        }
    }

    fn draw_glyphs<'a, 's: 'a>(
        &'s mut self,
        font: &'a FontData,
        font_size: f32,
        hint: bool,
        normalized_coords: &'a [NormalizedCoord],
        embolden: Vec2,
        style: impl Into<StyleRef<'a>>,
        brush: impl Into<PaintRef<'a>>,
        brush_alpha: f32,
        transform: Affine,
        glyph_transform: Option<Affine>,
        glyphs: impl Iterator<Item = anyrender::Glyph> + Clone,
    ) {
        let file = &font.data;
        let Some(own) = self.fonts.get(file.id(), || Font::new(file.clone()).ok()) else {
            // An error cannot be kept and copied, and a refusal is quick.
            return self.skipping.extend(Font::new(file.clone()).err());
        };
        let Some((paint, opacity)) = brushes::paint(brush.into(), None, &mut self.images) else {
            return;
        };
        let (style, opacity) = (style.into(), (opacity * brush_alpha).clamp(0.0, 1.0));
        let glyphs = glyphs.map(|anyrender::Glyph { id, x, y }| Glyph { id, x, y });
        // anyrender's has y pointing up, as in a font.
        let glyph_transform = Affine::FLIP_Y * glyph_transform.unwrap_or_default() * Affine::FLIP_Y;
        let run = GlyphRun::new(&own, font_size.into(), glyphs)
            .face_index(font.index)
            .normalized_coords(normalized_coords)
            .alter_glyphs(embolden, glyph_transform);
        let run = if hint { run } else { run.unhinted() };
        // Only the shapes of a run have its colour glyphs.
        let shapes = run.to_shapes(paint.clone());
        if matches!(style, StyleRef::Stroke(_)) && !shapes.iter().any(is_color_glyph) {
            return self.draw(run.to_path(), style, (paint, opacity), transform);
        }
        self.calls.push(Call::Push(Group::new().transform(transform)));
        self.calls.extend(shapes.into_iter().map(|shape| Call::Draw(shape.opacity(opacity))));
        self.calls.push(Call::Pop);
    }

    fn draw_box_shadow(
        &mut self,
        transform: Affine,
        rect: Rect,
        color: Color,
        radius: f64,
        std_dev: f64,
    ) {
        let shape =
            if radius > 0.0 { Shape::new(rect.to_rounded_rect(radius)) } else { Shape::new(rect) };
        let shape = if std_dev > 0.0 { shape.filter(Filter::blur(std_dev as f32)) } else { shape };
        self.calls.push(Call::Draw(shape.fill(color).transform(transform)));
    }
}

/// Whether one of a run's shapes is a colour glyph, which is placed by a transform of its own.
fn is_color_glyph(shape: &Shape) -> bool {
    Node::from(shape.clone()).transform() != Affine::IDENTITY
}
