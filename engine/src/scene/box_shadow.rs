//! Nodes whose drop shadow is that of a box, and boxes that are blurred.
//!
//! A card's shadow depends only on its outline, if the card is opaque and all else lies on it. Such a
//! shadow has a formula, and the card needs no filter.

use std::ops::ControlFlow;

use kurbo::{Affine, Vec2};
use peniko::Color;

use super::{Children, Content, Extent, Figure, Node, Scene};
use crate::rounded_box::RoundedBox;
use crate::{Join, StrokeWidth};

/// All in the node's coordinates, unless it says pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BoxShadow {
    pub(crate) silhouette: Silhouette,
    /// The opaque fill. None for a blurred box, which is all shadow.
    pub(crate) body: Option<RoundedBox>,
    pub(crate) offset: Vec2,
    pub(crate) deviation: f64,
    pub(crate) color: Color,
    /// Ink that is measured in pixels stays on the box from this many pixels to a unit.
    pub(crate) least_scale: f64,
}

/// What casts a shadow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Silhouette {
    pub(crate) outline: RoundedBox,
    /// The pixels that a stroke of a fixed width adds to that.
    pub(crate) border: f64,
}

impl Scene {
    pub(crate) fn box_shadow(&self, node: &Node) -> Option<BoxShadow> {
        let [filter] = node.filters() else { return None };
        if let Some(deviation) = filter.as_blur() {
            let figure = node.as_shape().filter(|it| it.stroke.is_none() && !it.is_aliased)?;
            return Some(BoxShadow {
                silhouette: Silhouette { outline: figure.path.as_rounded_box()?, border: 0.0 },
                body: None,
                offset: Vec2::ZERO,
                deviation,
                color: figure.fill.as_ref()?.as_color()?,
                least_scale: 0.0,
            });
        }
        let (offset, deviation, color) = filter.as_drop_shadow()?;
        let shadow_of = |figure: &Figure, transform: Affine| {
            figure.fill.as_ref().filter(|paint| paint.is_opaque())?;
            Some(BoxShadow {
                silhouette: Silhouette::of(figure, transform, deviation)?,
                body: Some(figure.path.as_rounded_box()?.transform(transform)?),
                offset,
                deviation,
                color,
                least_scale: 0.0,
            })
        };
        let Some(children) = node.as_group() else {
            return shadow_of(node.as_shape()?, Affine::IDENTITY);
        };
        let base = &self.nodes[children.ids().next().filter(|_| !children.blends())?];
        let mut shadow = shadow_of(bare_shape(base)?, base.transform())?;
        self.lay_children(children, base.position + 1, Affine::IDENTITY, &mut shadow)?;
        Some(shadow)
    }

    /// Lays the children from a position on onto the box. None if any sticks out.
    fn lay_children(
        &self,
        children: &Children,
        first: u32,
        transform: Affine,
        shadow: &mut BoxShadow,
    ) -> Option<()> {
        let silhouette = shadow.silhouette;
        let may_stick_out =
            |extent: &Extent| silhouette.scale_to_hold(extent.transform(transform)) != Some(0.0);
        let outcome = children.search(first..children.positions().end, may_stick_out, |child| {
            match self.lay(&self.nodes[child.id], transform, shadow) {
                Some(()) => ControlFlow::Continue(()),
                None => ControlFlow::Break(()),
            }
        });
        outcome.continue_value()
    }

    /// The same for one node, whose extent may stick out at the corners where its ink does not.
    fn lay(&self, node: &Node, parent: Affine, shadow: &mut BoxShadow) -> Option<()> {
        let transform = parent * node.transform();
        let clip = node
            .clip()
            .and_then(|it| it.path.as_rounded_box()?.transform(transform * it.transform));
        if clip.is_some_and(|clip| shadow.silhouette.clearance_of(clip) > 0.0) {
            return Some(());
        }
        if let Some(border) = bare_shape(node).and_then(|it| shadow.bordered_by(it, transform)) {
            shadow.silhouette = border;
            return Some(());
        }
        if let Some(scale) = shadow.silhouette.scale_to_hold(node.extent().transform(parent)) {
            shadow.least_scale = shadow.least_scale.max(scale);
            return Some(());
        }
        match &node.content {
            _ if !node.filters().is_empty() => None,
            Content::Group(children) => {
                self.lay_children(children, children.positions().start, transform, shadow)
            }
            Content::Instances(_) => None,
            Content::Shape(figure) => {
                let reach = match figure.stroke.as_ref().map(|(stroke, _)| stroke.width) {
                    Some(StrokeWidth::Local(width)) => width / 2.0,
                    Some(StrokeWidth::Screen(width)) => (width <= 1.0).then_some(0.0)?,
                    None => 0.0,
                };
                let ink = figure.path.as_rounded_box()?.inflate(reach).transform(transform)?;
                (shadow.silhouette.clearance_of(ink) > 0.0).then_some(())
            }
        }
    }
}

/// Its figure, if that is drawn with no effect.
fn bare_shape(node: &Node) -> Option<&Figure> {
    node.as_shape().filter(|_| node.is_visible() && !node.is_isolated() && node.clip().is_none())
}

impl BoxShadow {
    /// Its silhouette with the stroke of a figure, if that has the body's own outline.
    fn bordered_by(&self, figure: &Figure, transform: Affine) -> Option<Silhouette> {
        let is_border = figure.path.as_rounded_box()?.transform(transform) == self.body;
        let other = Silhouette::of(figure, transform, self.deviation).filter(|_| is_border)?;
        let own = self.silhouette;
        let is_wider = other.outline.rect.width() > own.outline.rect.width();
        Some(Silhouette {
            outline: if is_wider { other.outline } else { own.outline },
            border: own.border.max(other.border),
        })
    }
}

impl Silhouette {
    /// That of a box with its border.
    fn of(figure: &Figure, transform: Affine, deviation: f64) -> Option<Self> {
        let own = figure.path.as_rounded_box().filter(|_| !figure.is_aliased)?;
        let bare = Self { outline: own.transform(transform)?, border: 0.0 };
        let Some((stroke, paint)) = &figure.stroke else { return Some(bare) };
        let alpha = match paint.as_color() {
            Some(color) => f64::from(color.components[3].clamp(0.0, 1.0)),
            None => paint.is_opaque().then_some(1.0)?,
        };
        // Once blurred, a narrow border shows only by how much ink it adds.
        let is_exact = alpha == 1.0
            && (own.radius > 0.0 || (stroke.join == Join::Miter && stroke.miter_limit >= 2.0));
        match stroke.width {
            _ if stroke.dashes.is_some() || !figure.path.is_closed() => None,
            StrokeWidth::Local(width)
                if is_exact || width * transform.as_coeffs()[0].abs() <= deviation =>
            {
                Some(Self {
                    outline: own.inflate(alpha * width / 2.0).transform(transform)?,
                    ..bare
                })
            }
            StrokeWidth::Screen(width) if is_exact || width <= 1.0 => {
                Some(Self { border: alpha * width / 2.0, ..bare })
            }
            _ => None,
        }
    }

    /// It is positive for a box that just fits.
    fn clearance_of(&self, other: RoundedBox) -> f64 {
        self.outline.clearance_of(other) + 1e-6 * self.outline.rect.size().max_side()
    }

    /// The pixels to a unit from which it holds `extent`, but for one pixel, if it ever does.
    fn scale_to_hold(&self, extent: Extent) -> Option<f64> {
        if extent.is_empty() {
            return Some(0.0);
        }
        let clearance = self.clearance_of(RoundedBox { rect: extent.rect, radius: 0.0 });
        (clearance > 0.0).then(|| f64::from(extent.pad - 1.0).max(0.0) / clearance)
    }
}
