//! Nodes whose drop shadow is that of a box, and boxes that are blurred.
//!
//! A card's shadow depends only on its outline, if the card is opaque and all else lies on it. Such a
//! shadow has a formula, and the card needs no filter. The answer here follows from the scene as it
//! is, and never from how loose its extents have become.

use kurbo::{Affine, Point, Vec2};
use peniko::Color;

use super::{Extent, Figure, Node, Scene};
use crate::rounded_box::RoundedBox;
use crate::{Join, StrokeWidth};

/// All in the node's coordinates, unless it says pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BoxShadow {
    /// What casts it, and the pixels that a stroke of a fixed width adds to that.
    pub(crate) silhouette: (RoundedBox, f64),
    /// The opaque fill. None for a blurred box, which is all shadow.
    pub(crate) body: Option<RoundedBox>,
    pub(crate) offset: Vec2,
    pub(crate) deviation: f64,
    pub(crate) color: Color,
    /// Ink that is measured in pixels stays on the box from this many pixels to a unit.
    pub(crate) least_scale: f64,
}

impl Scene {
    pub(crate) fn box_shadow(&self, node: &Node) -> Option<BoxShadow> {
        let [filter] = node.filters() else { return None };
        if let Some(deviation) = filter.as_blur() {
            let figure = node.as_shape().filter(|it| it.stroke.is_none() && !it.is_aliased)?;
            let color = figure.fill.as_ref()?.as_color()?;
            let (silhouette, offset) = ((figure.path.as_rounded_box()?, 0.0), Vec2::ZERO);
            return Some(BoxShadow {
                silhouette,
                body: None,
                offset,
                deviation,
                color,
                least_scale: 0.0,
            });
        }
        let (offset, deviation, color) = filter.as_drop_shadow()?;
        let Some(children) = node.as_group() else {
            let (body, silhouette) = silhouette(node.as_shape()?, Affine::IDENTITY, deviation)?;
            return Some(BoxShadow {
                silhouette,
                body: Some(body),
                offset,
                deviation,
                color,
                least_scale: 0.0,
            });
        };
        let mut ids = children.ids().filter(|_| !children.blends());
        let base = ids.next().map(|id| &self.nodes[id]);
        let base =
            base.filter(|base| base.is_visible() && !base.is_isolated() && base.clip().is_none())?;
        let (body, silhouette) = silhouette(base.as_shape()?, base.transform(), deviation)?;
        let mut least_scale = 0.0_f64;
        for child in children.all()[base.position as usize + 1..].iter() {
            if scale_to_hold(silhouette.0, child.extent) != Some(0.0) {
                let child = &self.nodes[child.id];
                let exact = child.extent();
                least_scale = least_scale.max(scale_to_hold(silhouette.0, exact)?);
            }
        }
        Some(BoxShadow { silhouette, body: Some(body), offset, deviation, color, least_scale })
    }
}

/// The fill of an opaque box, and its outline with its border.
fn silhouette(
    figure: &Figure,
    transform: Affine,
    deviation: f64,
) -> Option<(RoundedBox, (RoundedBox, f64))> {
    figure.fill.as_ref().filter(|paint| paint.is_opaque() && !figure.is_aliased)?;
    let own = figure.path.as_rounded_box()?;
    let body = own.transform(transform)?;
    let Some((stroke, paint)) = &figure.stroke else { return Some((body, (body, 0.0))) };
    let alpha = match paint.as_color() {
        Some(color) => f64::from(color.components[3].clamp(0.0, 1.0)),
        None => paint.is_opaque().then_some(1.0)?,
    };
    // Once blurred, a narrow border shows only by how much ink it adds.
    let is_exact = alpha == 1.0
        && (own.radius > 0.0 || (stroke.join == Join::Miter && stroke.miter_limit >= 2.0));
    let outline = match stroke.width {
        _ if stroke.dashes.is_some() || !figure.path.is_closed() => return None,
        StrokeWidth::Local(width)
            if is_exact || width * transform.as_coeffs()[0].abs() <= deviation =>
        {
            (own.inflate(alpha * width / 2.0).transform(transform)?, 0.0)
        }
        StrokeWidth::Screen(width) if is_exact || width <= 1.0 => (body, alpha * width / 2.0),
        _ => return None,
    };
    Some((body, outline))
}

/// The pixels to a unit from which `extent` lies in `outline`, but for one pixel, if it ever does.
fn scale_to_hold(outline: RoundedBox, extent @ Extent { rect, pad }: Extent) -> Option<f64> {
    if extent.is_empty() {
        return Some(0.0);
    }
    let corners = [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x0, rect.y1), (rect.x1, rect.y1)];
    let depths = corners.map(|corner| outline.depth_of(Point::from(corner)));
    let clearance =
        depths.into_iter().fold(f64::INFINITY, f64::min) + 1e-6 * outline.rect.size().max_side();
    (clearance > 0.0).then(|| f64::from(pad - 1.0).max(0.0) / clearance)
}
