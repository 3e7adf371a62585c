//! `foreignObject` elements, from the marks of their HTML.

use kurbo::{Affine, Rect};
use runslice_resolve::{Element, LabelText, Layer, Mark};

use super::builder::Builder;
use super::images::Fitted;

use super::scope::{Built, PaintPosition, Scope};
use super::text::Dressed;
use crate::scene::Common;
use crate::svg::background;
use crate::svg::colors::color;
use crate::svg::text::{Dress, Ink, Lines};
use crate::{Cap, Clip, Error, FillRule, Group, Node, NodeId, Shape, Stroke};

impl<'a> Builder<'a> {
    /// Adds a `foreignObject`. What is returned is in its own coordinates.
    pub(super) fn label(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: &Scope<'a>,
        transform: Affine,
    ) -> Result<Built, Error> {
        let [width, height] = element.box_size(scope.viewport).map(|side| side.unwrap_or(0.0));
        let area = Rect::from_origin_size(element.box_corner(scope.viewport), (width, height));
        let marks = self.host.checked(element.label(area))?;
        self.counts.add_elements(marks.len() as u64)?;
        element.source().descendants().for_each(|node| _ = self.reports.show(node));
        let mut built = Built::of_box(area);
        let mut common = self.common(element, scope, transform);
        self.add_effects(&mut common, element, scope, &mut built)?;
        let node = Node::from(Group::new()).with_common(common);
        // None for a group that is left out, with all in it.
        let mut open =
            vec![self.add(paint_position.scene, paint_position.parent, node, element)?];
        for mark in marks {
            match (mark, open.last().copied().flatten()) {
                (Mark::Leave, _) => _ = open.pop(),
                (Mark::Enter(_), None) => open.push(None),
                (_, None) => {}
                (Mark::Enter(layer), Some(parent)) => open.push(self.layer(
                    &mut paint_position.in_group(parent),
                    layer,
                    element,
                    scope,
                )?),
                (mark, Some(parent)) => {
                    self.mark(&mut paint_position.in_group(parent), mark, element, scope)?
                }
            }
        }
        Ok(built)
    }

    fn layer(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        layer: Layer,
        label: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<Option<NodeId>, Error> {
        let common = self.layer_effects(layer, label, scope)?;
        self.add(
            paint_position.scene,
            paint_position.parent,
            Node::from(Group::new()).with_common(common),
            label,
        )
    }

    fn layer_effects(
        &mut self,
        layer: Layer,
        label: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<Common, Error> {
        let mut common =
            Common { transform: layer.transform, opacity: layer.opacity, ..Common::new() };
        common.effects_mut().filters =
            self.filters(&layer.filters, label, scope, &Built::of_box(layer.area))?;
        common.effects_mut().clip = layer.clip.map(Clip::new);
        Ok(common)
    }

    fn mark(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        mark: Mark<'_>,
        label: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<(), Error> {
        let shape = match mark {
            Mark::Enter(_) | Mark::Leave => return Ok(()),
            Mark::Text(text) => return self.label_text(paint_position, *text, label, scope),
            Mark::Image { area, link } => {
                let Some(picture) = self.host.images.at(link, None)?.filter(|_| area.area() > 0.0)
                else {
                    return Ok(());
                };
                let picture = self.host.images.within(picture, link, area.size())?;
                return self.place_picture(
                    paint_position,
                    Fitted::stretched(picture, area),
                    Common::new(),
                    label,
                    scope,
                );
            }
            Mark::Backdrop { outline, layer } => {
                let mut common = self.layer_effects(layer, label, scope)?;
                let effects = common.effects_mut();
                effects.backdrop_filters = std::mem::take(&mut effects.filters);
                let glass = Node::from(Shape::new(outline)).with_common(common);
                return self
                    .add(paint_position.scene, paint_position.parent, glass, label)
                    .map(drop);
            }
            Mark::Fill { outline, color: own } => Shape::new(outline).fill(color(own, 1.0)),
            Mark::Gradient { outline, ramp } => Shape::new(outline).fill(background::paint(&ramp)),
            Mark::Dashes { line, width, pattern, color: own } => Shape::new(line)
                .stroke(Stroke::new(width).cap(Cap::Butt).dashes(pattern, 0.0), color(own, 1.0)),
        };
        let shape = if self.options.aliases_shapes { shape.aliased() } else { shape };
        self.add(
            paint_position.scene,
            paint_position.parent,
            shape.fill_rule(FillRule::EvenOdd).into(),
            label,
        )
        .map(drop)
    }

    fn label_text(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        text: LabelText,
        label: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<(), Error> {
        let LabelText { wording, color: own, opacity, decorations, shadows } = text;
        let layout = self.lay_out(&wording, label)?;
        let dress = Dress {
            ink: Ink {
                is_aliased: self.aliases(&scope.presentation),
                ..Ink::of_color(color(own, 1.0))
            },
            lines: decorations
                .iter()
                .any(Option::is_some)
                .then(|| Lines { decorations, ink: None }.into()),
            shadows: shadows.into(),
            ..Dress::default()
        };
        let text =
            Dressed { wording, bounds: layout.bounds(), layout, dresses: [dress.into()].into() };
        self.add_text(paint_position, text, Common { opacity, ..Common::new() }, label)
    }
}
