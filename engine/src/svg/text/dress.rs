//! How the spans of a text are painted.

use std::sync::Arc;

use kurbo::Affine;
use runslice_resolve::{Decorations, FilterStep};

use crate::scene::{Common, TextChange};
use crate::{Color, GradientPaint, Paint, PaintOrder, Path, Shape, Stroke};

#[derive(Clone, Debug)]
pub(in crate::svg) struct TextPaint {
    pub(in crate::svg) paint: Paint,
    /// Whether it is measured by the text's box.
    pub(in crate::svg) is_boxed: bool,
}

#[derive(Clone, Debug, Default)]
pub(in crate::svg) struct Ink {
    pub(in crate::svg) fill: Option<TextPaint>,
    pub(in crate::svg) stroke: Option<Box<(Stroke, TextPaint)>>,
    pub(in crate::svg) order: PaintOrder,
    pub(in crate::svg) is_aliased: bool,
}

/// The lines under, over and through a span.
#[derive(Clone, Debug)]
pub(in crate::svg) struct Lines {
    pub(in crate::svg) decorations: Decorations,
    /// In SVG, that of the element which asks for them. In HTML there is none: each has a colour, and lies on
    /// whole pixels.
    pub(in crate::svg) ink: Option<Ink>,
}

/// The group of a span that has an opacity or effects.
#[derive(Debug)]
pub(in crate::svg) struct SpanGroup {
    pub(in crate::svg) common: Common,
    pub(in crate::svg) outer: Option<Arc<SpanGroup>>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::svg) struct Dress {
    pub(in crate::svg) ink: Ink,
    pub(in crate::svg) is_hidden: bool,
    /// Whether only its outlines count, as in a clip.
    pub(in crate::svg) is_stencil: bool,
    pub(in crate::svg) lines: Option<Box<Lines>>,
    /// Drop shadows, of which the first lies on top.
    pub(in crate::svg) shadows: Box<[FilterStep]>,
    /// The innermost one around it.
    pub(in crate::svg) group: Option<Arc<SpanGroup>>,
}

impl From<Paint> for TextPaint {
    fn from(paint: Paint) -> Self {
        Self { paint, is_boxed: false }
    }
}

impl Ink {
    pub(in crate::svg) fn of_color(color: Color) -> Self {
        Self { fill: Some(Paint::from(color).into()), ..Self::default() }
    }

    pub(super) fn shape(&self, path: Path) -> Shape {
        let mut shape = Shape::new(path).paint_order(self.order);
        if let Some(fill) = &self.fill {
            shape = shape.fill(fill.paint.clone());
        }
        if let Some((stroke, paint)) = self.stroke.as_deref() {
            shape = shape.stroke(stroke.clone(), paint.paint.clone());
        }
        if self.is_aliased { shape.aliased() } else { shape }
    }

    fn paints_mut(&mut self) -> impl Iterator<Item = &mut TextPaint> {
        self.fill.iter_mut().chain(self.stroke.as_deref_mut().map(|(_, paint)| paint))
    }

    /// The same, all in one colour.
    pub(super) fn tinted(&self, color: Color) -> Self {
        let mut ink = self.clone();
        ink.paints_mut().for_each(|it| it.paint = color.into());
        ink
    }

    fn change(&mut self, change: TextChange<'_>) {
        match change {
            TextChange::Words(_) => {}
            TextChange::Fill(paint) => self.fill = paint.map(Into::into),
            TextChange::Stroke(stroke) => {
                self.stroke = stroke.map(|(stroke, paint)| (stroke, paint.into()).into())
            }
            TextChange::StrokePaint(paint) => {
                let stroke = self.stroke.take().map_or_else(|| Stroke::new(1.0), |old| old.0);
                self.stroke = Some((stroke, paint.into()).into());
            }
        }
    }
}

impl Dress {
    /// The same with other paints. `rebox` leads from the text's old box to its new one.
    pub(super) fn changed(&self, change: &TextChange<'_>, rebox: Affine) -> Self {
        let mut dress = self.clone();
        let of_lines = dress.lines.as_mut().and_then(|lines| lines.ink.as_mut());
        for ink in [&mut dress.ink].into_iter().chain(of_lines) {
            ink.change(change.clone());
            for TextPaint { paint, .. } in
                ink.paints_mut().filter(|it| it.is_boxed && rebox != Affine::IDENTITY)
            {
                match paint {
                    Paint::Gradient(gradient) => {
                        *gradient = GradientPaint::under(gradient, rebox).into()
                    }
                    Paint::Pattern(pattern) => {
                        Arc::make_mut(pattern).transform = rebox * pattern.transform
                    }
                    _ => {}
                }
            }
        }
        dress
    }
}
