//! What a fill or a stroke paints with.

use kurbo::{Affine, Rect};
use runslice_resolve::{self as svg, Element, Tag};

use super::builder::Builder;
use super::links::Role;
use super::scope::{Context, Scope};
use crate::svg::colors::color;
use crate::{Error, Paint};

/// Something that is to be painted.
#[derive(Clone, Copy)]
pub(super) struct Surface<'s, 'a> {
    pub(super) element: Element<'a>,
    pub(super) scope: &'s Scope<'a>,
    /// Its bounding box, which takes some work.
    pub(super) fill_box: &'s dyn Fn() -> Option<Rect>,
    /// From the coordinates of that to those of the shape that gets the paint.
    pub(super) transform: Affine,
    pub(super) opacity: f32,
}

/// What a gradient or a pattern gives.
pub(super) enum Served {
    Paint(Paint),
    Nothing,
    /// The paint's fallback applies.
    Unusable,
}

impl<'a> Builder<'a> {
    pub(super) fn paint(
        &mut self,
        paint: &svg::Paint,
        surface: Surface<'_, 'a>,
    ) -> Result<Option<Paint>, Error> {
        let Surface { element, scope, opacity, .. } = surface;
        let link = match paint {
            svg::Paint::None => return Ok(None),
            svg::Paint::Color(own) => return Ok(Some(color(*own, opacity).into())),
            svg::Paint::CurrentColor => {
                return Ok(Some(color(scope.presentation.color, opacity).into()));
            }
            svg::Paint::ContextFill | svg::Paint::ContextStroke => {
                return self.context_paint(paint, surface);
            }
            svg::Paint::Server(link) => link,
        };
        let served = match self.resource(element, link, Role::Paint) {
            Some(pattern) if pattern.tag() == Some(Tag::Pattern) => {
                self.pattern(pattern, surface)?
            }
            Some(gradient) => self.gradient(gradient, surface)?,
            None => Served::Unusable,
        };
        match (served, &link.fallback) {
            (Served::Paint(paint), _) => Ok(Some(paint)),
            (Served::Unusable, Some(fallback)) => self.paint(fallback, surface),
            _ => Ok(None),
        }
    }

    /// The paint of the `use` or of the marked shape, placed as it is there. That may be its context's in turn.
    fn context_paint(
        &mut self,
        paint: &svg::Paint,
        surface: Surface<'_, 'a>,
    ) -> Result<Option<Paint>, Error> {
        let Surface { mut scope, mut transform, .. } = surface;
        let mut paint = paint;
        while let Some(Context { element, scope: outer }) = scope.context.as_deref() {
            transform *= scope.to_context.inverse();
            let presentation = &outer.presentation;
            paint = if *paint == svg::Paint::ContextFill {
                &presentation.fill
            } else {
                &presentation.stroke
            };
            // As in browsers, the keyword is passed on and not its colour.
            if *paint == svg::Paint::CurrentColor {
                return self.paint(paint, surface);
            }
            if !matches!(paint, svg::Paint::ContextFill | svg::Paint::ContextStroke) {
                let fill_box = &|| element.fill_box();
                return self.paint(paint, Surface { scope: outer, fill_box, transform, ..surface });
            }
            scope = outer;
        }
        Ok(None)
    }

    /// The bounding box of a surface, unless it has no area.
    pub(super) fn paint_box(&self, surface: Surface<'_, 'a>) -> Option<Rect> {
        let area = (surface.fill_box)()?;
        // A fill of no area would show nothing anyway.
        let is_stroked = matches!(surface.scope.presentation.stroke, svg::Paint::Server(_));
        match is_stroked {
            true => self.unit_box(surface.element, &super::scope::Built::of_box(area)),
            false => Some(area).filter(|area| area.area() > 0.0),
        }
    }
}
