//! Fills and strokes. A colour paints a path directly, and any other paint is clipped to it.

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use runslice::kurbo::{Affine, Vec2};
use runslice::{Cap, Color, Error, Extend, FillRule, Join, NodeId, Paint, Stroke};
use runslice_vector::{Excerpt, Side, is_conformal, scale_of, sides};

use crate::builder::{Builder, Compositing, Context};
use crate::file::{matrix, real};
use crate::gradients::Shading;
use crate::stream::{Stream, channels};
use crate::wash::Wash;

impl Builder<'_> {
    /// A shape that has an `alpha` has only one side.
    #[inline(never)]
    pub(crate) fn shape(
        &mut self,
        id: NodeId,
        alpha: f32,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        let to_stream = self.to_stream(context.sight);
        let shown = self.shown(context.sight);
        let placed = |side: Side| {
            let area = side.bounds(to_stream).filter(|it| it.overlaps(shown))?.intersect(shown);
            let transform = to_stream * transform_of(&side.paint);
            transform.inverse().is_finite().then_some((side, Wash { transform, area, alpha }))
        };
        let sides = sides(node, context.sight.transform, context.coloring)?;
        let sides = Vec::from_iter(sides.into_iter().filter_map(placed));
        let mut text = node.path().and_then(|path| path.text()).filter(|_| !sides.is_empty());
        if let Some(lacking) = sides.iter().find_map(|(side, wash)| lack(side, wash)) {
            let excerpt = Excerpt::content(context.scene, id, &[], context.pixel())?;
            stream.content.save_state();
            self.set_compositing(Compositing::faded(alpha), stream);
            self.picture(excerpt, context, lacking, stream)?;
            stream.content.restore_state();
        } else {
            for (side, wash) in sides {
                stream.note_ink(wash.area);
                stream.content.save_state();
                if let Paint::Solid(color) = side.paint {
                    let color = context.coloring.tint.apply(color);
                    self.set_compositing(Compositing::faded(alpha * color.components[3]), stream);
                    let is_lettered = side.pen.is_none()
                        && side.path.text().is_some()
                        && side.rule == FillRule::NonZero;
                    match text.take_if(|_| is_lettered) {
                        Some(text) => self.text(&text, color, to_stream, stream),
                        None => self.solid(&side, color, to_stream, stream)?,
                    }
                } else {
                    self.washed(side, wash, context, stream)?;
                }
                stream.content.restore_state();
            }
        }
        text.inspect(|text| self.unseen_text(text, to_stream, stream));
        Ok(())
    }

    fn solid(
        &mut self,
        side: &Side,
        color: Color,
        to_stream: Affine,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let transform = to_stream * side.transform;
        let Some(pen) = &side.pen else {
            stream.set_fill(color);
            self.job.count_points(stream.path(&side.path, transform, stream.step))?;
            match side.rule {
                FillRule::EvenOdd => stream.content.fill_even_odd(),
                FillRule::NonZero => stream.content.fill_nonzero(),
            };
            return Ok(());
        };
        // What is left once a transform that keeps the pen round is taken out.
        let scale = scale_of(transform);
        let squash = match is_conformal(transform) {
            true => Affine::IDENTITY,
            false => transform.with_translation(Vec2::ZERO).pre_scale(1.0 / scale),
        };
        if squash != Affine::IDENTITY {
            stream.content.transform(matrix(squash));
        }
        let [r, g, b] = channels(color);
        stream.content.set_stroke_rgb(r, g, b);
        set_pen(pen, side.width(), scale, stream);
        // A tenth of the step keeps the directions of short segments, which a wide pen shows.
        self.job.count_points(stream.path(
            &side.path,
            squash.inverse() * transform,
            stream.step / 10.0,
        ))?;
        stream.content.stroke();
        Ok(())
    }

    fn washed(
        &mut self,
        side: Side,
        wash: Wash,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let side = side.outlined(context.sight.transform)?;
        let transform = self.to_stream(context.sight) * side.transform;
        match stream.path(&side.path, transform, stream.step) {
            0 => return Ok(()),
            points => self.job.count_points(points)?,
        }
        stream.clip(side.rule);
        let tint = context.coloring.tint;
        match &side.paint {
            Paint::Gradient(paint) => self.gradient(paint, wash, tint, stream),
            Paint::Image(paint) if side.lies_on(paint) => self.image(paint, wash, tint, stream),
            Paint::Image(paint) => self.repeated_image(paint, wash, tint, stream),
            Paint::Pattern(pattern) => self.pattern(pattern, wash, tint, stream),
            _ => Ok(()),
        }
    }
}

/// From a paint's own coordinates to its shape's.
fn transform_of(paint: &Paint) -> Affine {
    match paint {
        Paint::Gradient(paint) => paint.transform(),
        Paint::Image(paint) => paint.transform,
        Paint::Pattern(pattern) => pattern.transform.pre_translate(pattern.tile.origin().to_vec2()),
        _ => Affine::IDENTITY,
    }
}

/// What PDF would need for a side's paint, and does not have.
fn lack(side: &Side, wash: &Wash) -> Option<&'static str> {
    match &side.paint {
        Paint::Solid(_) | Paint::Pattern(_) => None,
        Paint::Gradient(paint) => {
            Shading::of(paint, wash).is_none().then_some("gradients that repeat without end")
        }
        Paint::Image(paint) => (paint.extend == Extend::Pad && !side.lies_on(paint))
            .then_some("images whose sides go on"),
        _ => Some("such paints"),
    }
}

fn set_pen(pen: &Stroke, width: f64, scale: f64, stream: &mut Stream) {
    let content = &mut stream.content;
    content.set_line_width(real(width * scale));
    match pen.cap {
        Cap::Butt => {}
        Cap::Round => _ = content.set_line_cap(LineCapStyle::RoundCap),
        Cap::Square => _ = content.set_line_cap(LineCapStyle::ProjectingSquareCap),
    }
    match pen.join {
        Join::Round => content.set_line_join(LineJoinStyle::RoundJoin),
        Join::Bevel => content.set_line_join(LineJoinStyle::BevelJoin),
        _ => content.set_miter_limit(real(pen.miter_limit)),
    };
    if let Some((lengths, offset)) = pen.dash_pattern() {
        let phase = offset.rem_euclid(lengths.iter().sum());
        content.set_dash_pattern(
            lengths.iter().map(|length| real(length * scale)),
            real(phase * scale),
        );
    }
}
