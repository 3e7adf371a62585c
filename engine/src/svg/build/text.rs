//! `text` elements.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use kurbo::{Affine, Rect};
use runslice_resolve::{
    self as svg, Baseline, Decoration, Element, FromAttribute, PaintStep, Presentation, Tag,
    TextContent, TextRendering, ViewBox, Visibility, Wording,
};

use super::builder::Builder;
use super::paints::Surface;
use super::scope::{Built, PaintPosition, Purpose, Scope, has_effects};
use super::shapes::{pen, stroke_width};
use crate::import::warnings::Place;
use crate::scene::Common;
use crate::svg::text::{Dress, Errand, Ink, Layout, Lines, SetText, SpanGroup, TextPaint};
use crate::{Color, Error, Group, Node, PaintOrder};

/// A text that is ready to be added.
pub(super) struct Dressed {
    pub(super) wording: Wording,
    pub(super) layout: Layout,
    pub(super) bounds: Option<Rect>,
    /// For each span.
    pub(super) dresses: Box<[Arc<Dress>]>,
}

impl<'a> Builder<'a> {
    /// Adds a `text`. What is returned is in its own coordinates.
    pub(super) fn text(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: &Scope<'a>,
        transform: Affine,
    ) -> Result<Built, Error> {
        let TextContent { wording, elements } =
            element.text_content(scope.viewport, &mut |inner| self.is_drawn(inner, scope));
        self.counts.add_elements(elements.len() as u64 - 1)?;
        let layout = self.lay_out(&wording, element)?;
        let bounds = layout.bounds();
        let reach = if scope.presentation.stroke == svg::Paint::None {
            0.0
        } else {
            stroke_width(scope) / 2.0
        };
        let mut built = Built {
            fill_box: bounds,
            stroke_box: bounds.map(|it| it.inflate(reach, reach)),
            blends: false,
        };

        let mut dresses = vec![Arc::new(self.dress(
            element,
            wording.spans[0].baseline,
            scope,
            painted_box(bounds),
        )?)];
        let mut scopes = vec![Rc::new(scope.clone())];
        for (span, &inner) in wording.spans.iter().zip(&elements).skip(1) {
            let parent = span.parent.unwrap_or(0);
            if inner.sets_nothing() {
                dresses.push(dresses[parent].clone());
                scopes.push(scopes[parent].clone());
                continue;
            }
            let mut scope = scopes[parent].of_child(inner, Affine::IDENTITY);
            // It applies to a `text` as a whole.
            scope.presentation.text_rendering = scopes[0].presentation.text_rendering;
            let group =
                self.span_group(inner, &scope, dresses[parent].group.clone(), &mut built)?;
            dresses.push(
                Dress { group, ..self.dress(inner, span.baseline, &scope, painted_box(bounds))? }
                    .into(),
            );
            scopes.push(scope.into());
        }

        let mut common = self.common(element, scope, transform);
        self.add_effects(&mut common, element, scope, &mut built)?;
        self.add_text(
            paint_position,
            Dressed { wording, layout, bounds, dresses: dresses.into() },
            common,
            element,
        )?;
        Ok(built)
    }

    /// The text that a group of outlines stands for, if runslice has saved it. That needs no font until its words change.
    pub(super) fn saved_text(
        &mut self,
        group: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<Option<SetText>, Error> {
        let Some(area) = group.source().attribute("data-runslice-text") else { return Ok(None) };
        let defs = group.children().next().filter(|it| it.tag() == Some(Tag::Defs));
        let Some(model) =
            defs.and_then(|it| it.children().next()).filter(|it| it.tag() == Some(Tag::Text))
        else {
            return Ok(None);
        };
        let bounds = ViewBox::read(area, group).map(|ViewBox(area)| area);
        let wording = model.text_content(scope.viewport, &mut |_| true).wording;
        let scope = scope.of_child(model, Affine::IDENTITY);
        let dress =
            Arc::new(self.dress(model, wording.spans[0].baseline, &scope, painted_box(bounds))?);
        Ok(Some(SetText {
            words: group.source().attribute("aria-label").map(Into::into),
            dresses: vec![dress; wording.spans.len()].into(),
            wording,
            bounds,
            painted_box: painted_box(bounds).filter(|it| it.area() > 0.0),
            typesetter: self.host.assets.typesetter.clone(),
            is_outlined: true,
        }))
    }

    /// It warns of the fonts and the characters that are missing, at `element`.
    pub(super) fn lay_out(&self, wording: &Wording, element: Element<'_>) -> Result<Layout, Error> {
        let file = element.source().document().input_text();
        let mention = &|family: &str| first_mention(file, family);
        let errand =
            Errand { place: Some(Place::of(element.source())), mention, ..self.host.errand() };
        self.host.assets.typesetter.lay_out(wording, errand)
    }

    pub(super) fn add_text(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        text: Dressed,
        common: Common,
        element: Element<'a>,
    ) -> Result<(), Error> {
        let Dressed { mut wording, layout, bounds, dresses } = text;
        let node = Node::from(Group::new()).with_common(common);
        let Some(group) = self.add(paint_position.scene, paint_position.parent, node, element)?
        else {
            return Ok(());
        };
        wording.shrink_to_fit();
        let typesetter = self.host.assets.typesetter.clone();
        let painted_box = painted_box(bounds).filter(|it| it.area() > 0.0);
        let text = SetText {
            wording,
            words: None,
            dresses,
            bounds,
            painted_box,
            typesetter,
            is_outlined: false,
        };
        let drawn = text.draw(&layout, paint_position.scene, group, &mut |path| {
            self.counts.add_points(path.point_count())
        });
        drawn.or_else(|error| {
            self.leave_out(element, error).and_then(|()| paint_position.scene.remove(group))
        })
    }

    /// The innermost group around the glyphs of a span. Its effects are measured by the whole text, of which
    /// so much was `built`.
    fn span_group(
        &mut self,
        span: Element<'a>,
        scope: &Scope<'a>,
        outer: Option<Arc<SpanGroup>>,
        built: &mut Built,
    ) -> Result<Option<Arc<SpanGroup>>, Error> {
        let mut common = Common { name: None, ..self.common(span, scope, Affine::IDENTITY) };
        if common.opacity == 1.0 && common.effects.is_none() && !has_effects(span) {
            return Ok(outer);
        }
        let mut own = Built { blends: false, ..*built };
        self.add_effects(&mut common, span, scope, &mut own)?;
        built.blends |= own.blends;
        Ok(Some(SpanGroup { common, outer }.into()))
    }

    fn dress(
        &mut self,
        element: Element<'a>,
        baseline: Baseline,
        scope: &Scope<'a>,
        bounds: Option<Rect>,
    ) -> Result<Dress, Error> {
        let is_hidden = scope.presentation.visibility != Visibility::Visible;
        if scope.purpose == Purpose::Clip {
            let ink = Ink {
                is_aliased: self.aliases(&scope.presentation),
                ..Ink::of_color(Color::WHITE)
            };
            return Ok(Dress { ink, is_hidden, is_stencil: true, ..Dress::default() });
        }
        let lines = match scope.decorator.as_deref() {
            Some((decorations, presentation)) => {
                // Around a central baseline, an underline lies below the em.
                let lower = |line: Decoration| Decoration {
                    is_under_all: line.is_under_all || baseline == Baseline::Central,
                    ..line
                };
                let scope = &Scope { presentation: presentation.clone(), ..scope.clone() };
                Some(
                    Lines {
                        decorations: decorations.map(|line| line.map(lower)),
                        ink: Some(self.ink(element, scope, bounds)?),
                    }
                    .into(),
                )
            }
            None => None,
        };
        self.counts.add_elements(element.text_shadows().len() as u64)?;
        let ink = self.ink(element, scope, bounds)?;
        Ok(Dress {
            ink,
            is_hidden,
            lines,
            shadows: element.text_shadows().into(),
            ..Dress::default()
        })
    }

    fn ink(
        &mut self,
        element: Element<'a>,
        scope: &Scope<'a>,
        bounds: Option<Rect>,
    ) -> Result<Ink, Error> {
        let presentation = &scope.presentation;
        let mut paint = |paint, opacity| {
            let is_boxed = Cell::new(false);
            let fill_box = &|| {
                is_boxed.set(true);
                bounds
            };
            let paint = self.paint(
                paint,
                Surface { element, scope, fill_box, transform: Affine::IDENTITY, opacity },
            )?;
            Ok::<_, Error>(paint.map(|paint| TextPaint { paint, is_boxed: is_boxed.get() }))
        };
        let fill = paint(&presentation.fill, presentation.fill_opacity)?;
        let stroke = match stroke_width(scope) > 0.0 {
            true => paint(&presentation.stroke, presentation.stroke_opacity)?,
            false => None,
        };
        Ok(Ink {
            fill,
            stroke: stroke.map(|paint| (pen(None, element, scope), paint).into()),
            order: match presentation.paint_order.iter().find(|&&step| step != PaintStep::Markers) {
                Some(PaintStep::Stroke) => PaintOrder::StrokeThenFill,
                _ => PaintOrder::FillThenStroke,
            },
            is_aliased: self.aliases(presentation),
        })
    }

    pub(super) fn aliases(&self, presentation: &Presentation) -> bool {
        presentation
            .text_rendering
            .map_or(self.options.aliases_text, |it| it == TextRendering::Aliased)
    }
}

/// The box that a text's paints are made for. One with no words has them ready for those that it may get.
fn painted_box(bounds: Option<Rect>) -> Option<Rect> {
    bounds.or(Some(Rect::new(0.0, 0.0, 1.0, 1.0)))
}

/// Where the text of a file first names a family.
fn first_mention(file: &str, family: &str) -> Option<Place> {
    let is_value = |&at: &usize| {
        let before = &file[file.floor_char_boundary(at.saturating_sub(200))..at];
        before.rsplit(['<', '>', '{', '}']).next().is_some_and(|tag| tag.contains("font"))
    };
    file.match_indices(family).map(|(at, _)| at).find(is_value).map(Place::at)
}
