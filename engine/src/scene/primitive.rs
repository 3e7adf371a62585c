//! Boxes, discs, rounded boxes and segments of one colour, and sprites, in few bytes.
//!
//! Drawing many of them is bound by memory, and a node with its path takes eight times as much. So
//! their group keeps these copies side by side, and a frame reads nothing else.

use kurbo::{Affine, Cap, Point, Rect, Vec2};
use runslice_software::Premul;

use super::Node;
use crate::path::Form;
use crate::style::premultiply;
use crate::{Extend, ImagePaint, Paint, Sampling, Stroke, StrokeWidth};

/// The most that the path of a [`Primitive::Disc`] lies from a circle, over its radius.
pub(crate) const DISC_STRAY: f64 = 0.001;

/// A plain shape. Only a disc or a sprite has a transform of its own, which moves it by `at`, and a colour has the node's opacity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Primitive {
    /// A fill.
    Box { rect: Rect, color: Premul, is_aliased: bool },
    /// A fill that is not aliased.
    Disc { center: Point, radius: f64, at: Vec2, color: Premul },
    /// The same for a box with round corners. See [`Form::Rounded`].
    Rounded { hull: Rect, radius: f64, stray: f32, color: Premul },
    /// A stroke with no dashes.
    Segment {
        ends: [Point; 2],
        width: f64,
        is_on_screen: bool,
        cap: Cap,
        color: Premul,
        is_aliased: bool,
    },
    /// A rectangle that shows all of an image, unscaled. Those with one `look` differ only in `at`.
    Sprite { look: SpriteLook, at: Vec2 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SpriteLook {
    image: usize,
    sampling: Sampling,
    extend: Extend,
}

impl Primitive {
    #[inline]
    pub(crate) fn of(node: &Node) -> Option<Self> {
        let figure = node.as_plain_shape()?;
        if let (Some(Paint::Image(paint)), None) = (&figure.fill, &figure.stroke) {
            let ImagePaint { ref image, transform, sampling, extend } = **paint;
            let (corner, shift) = (transform.translation(), node.transform().translation());
            let size = (f64::from(image.width()), f64::from(image.height()));
            let is_sprite = transform == Affine::translate(corner)
                && node.transform() == Affine::translate(shift)
                && node.opacity() == 1.0
                && !figure.is_aliased
                && figure.path.as_rect() == Some(Rect::from_origin_size(corner.to_point(), size));
            let look = SpriteLook { image: image.address(), sampling, extend };
            return is_sprite.then(|| Self::Sprite { look, at: corner + shift });
        }
        let is_aliased = figure.is_aliased;
        let color = |paint: &Paint| {
            Some(premultiply(paint.as_color()?, node.opacity()))
                .filter(|&it| it != Premul::TRANSPARENT)
        };
        if let Form::Rounded { radius, stray, is_disc: true, .. } = figure.path.form() {
            let at = node.transform().translation();
            let is_plain = node.transform() == Affine::translate(at)
                && figure.stroke.is_none()
                && !is_aliased
                && f64::from(stray) <= radius * DISC_STRAY;
            let fill = figure.fill.as_ref().filter(|_| is_plain)?;
            return Some(Self::Disc {
                center: figure.path.hull().center(),
                radius,
                at,
                color: color(fill)?,
            });
        }
        if node.transform() != Affine::IDENTITY {
            return None;
        }
        let Some((stroke, paint)) = &figure.stroke else {
            let color = || color(figure.fill.as_ref()?);
            return Some(match figure.path.form() {
                Form::Rounded { radius, stray, .. } if !is_aliased => {
                    Self::Rounded { hull: figure.path.hull(), radius, stray, color: color()? }
                }
                _ => Self::Box { rect: figure.path.as_rect()?, color: color()?, is_aliased },
            });
        };
        let ends = figure.path.as_line().filter(|_| stroke.dashes.is_none())?;
        let (width, is_on_screen) = match stroke.width {
            StrokeWidth::Local(width) => (width, false),
            StrokeWidth::Screen(width) => (width, true),
        };
        Some(Self::Segment {
            ends,
            width,
            is_on_screen,
            cap: stroke.cap,
            color: color(paint)?,
            is_aliased,
        })
    }

    /// Replaces its colour, if it has one.
    #[inline(always)]
    pub(crate) fn set_color(&mut self, new: Premul) {
        if let Self::Box { color, .. }
        | Self::Disc { color, .. }
        | Self::Rounded { color, .. }
        | Self::Segment { color, .. } = self
        {
            *color = new;
        }
    }

    /// The stroke of a segment, which has no joins.
    #[inline(always)]
    pub(crate) fn stroke(width: f64, is_on_screen: bool, cap: Cap) -> Stroke {
        if is_on_screen { Stroke::screen(width) } else { Stroke::new(width) }.cap(cap)
    }
}
