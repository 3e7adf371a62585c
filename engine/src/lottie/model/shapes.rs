//! What a shape layer holds.

use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::activity::Activity;
use super::contour::Contour;
use super::property::{List, Pair, Rgb, Scalar};
use super::transform::Transform;
use crate::{Cap, FillRule, Join, Mix};

/// Items are listed from the front. A style paints, and a modifier changes, the figures before it in its group and in the groups there.
pub(crate) enum Item {
    Group(Arc<ShapeGroup>),
    Repeater(Arc<Repeater>),
    Figure(Arc<Figure>),
    Modifier(Arc<Modifier>),
    Style(Arc<Style>),
}

pub(crate) struct ShapeGroup {
    pub(crate) name: Box<str>,
    pub(crate) items: Vec<Item>,
    pub(crate) transform: Option<Transform>,
    pub(crate) mix: Mix,
}

pub(crate) struct Repeater {
    /// All that stood before it.
    pub(crate) items: Vec<Item>,
    pub(crate) count: Scalar,
    pub(crate) most: usize,
    /// How many steps the first copy has taken.
    pub(crate) offset: Scalar,
    pub(crate) step: Transform,
    pub(crate) front_opacity: Scalar,
    pub(crate) back_opacity: Scalar,
    pub(crate) starts_in_front: bool,
    pub(crate) activity: Activity,
}

impl Repeater {
    /// The transform and the opacity of a copy, counted from the front, if there is one.
    pub(crate) fn copy(&self, index: usize, frame: f64) -> Option<(Affine, f64)> {
        let last = (self.count.number(frame).ceil() as usize).min(self.most).checked_sub(1)?;
        let from_back = last.checked_sub(index)?;
        let steps = if self.starts_in_front { index } else { from_back } as f64;
        let offset = self.offset.number(frame);
        let power = |factor: f64| {
            let part = 1.0 + (factor - 1.0) * offset.fract().abs();
            factor.powi((offset.trunc() + steps) as i32)
                * if offset < 0.0 { part.recip() } else { part }
        };
        let Vec2 { x, y } = self.step.scale.vector(frame) / 100.0;
        let anchor = self.step.anchor.vector(frame);
        let transform = Affine::translate(-anchor)
            .then_rotate(self.step.rotation.angle(frame) * (offset + steps))
            .then_scale_non_uniform(power(x), power(y))
            .then_translate(anchor + self.step.position.at(frame) * (offset + steps));
        let (front, back) = (self.front_opacity.share(frame), self.back_opacity.share(frame));
        Some((transform, front + (back - front) * index as f64 / last.max(1) as f64))
    }
}

pub(crate) struct Figure {
    pub(crate) geometry: Geometry,
    pub(crate) is_reversed: bool,
    pub(crate) activity: Activity,
}

pub(crate) enum Geometry {
    Path(Outline),
    Rectangle { center: Pair, size: Pair, radius: Scalar },
    Ellipse { center: Pair, size: Pair },
    Star(Box<Star>),
}

pub(crate) struct Outline {
    pub(crate) numbers: List,
    pub(crate) is_closed: bool,
}

pub(crate) struct Star {
    pub(crate) center: Pair,
    pub(crate) points: Scalar,
    pub(crate) rotation: Scalar,
    pub(crate) outer: Ring,
    /// A polygon has none.
    pub(crate) inner: Option<Ring>,
}

pub(crate) struct Ring {
    pub(crate) radius: Scalar,
    pub(crate) roundness: Scalar,
}

impl Outline {
    pub(crate) fn at(&self, frame: f64) -> Contour {
        Contour::of_numbers(&self.numbers.at(frame), self.is_closed)
    }
}

impl Figure {
    pub(crate) fn at(&self, frame: f64) -> Contour {
        let mut contour = match &self.geometry {
            Geometry::Path(outline) => outline.at(frame),
            Geometry::Rectangle { center, size, radius } => {
                Contour::rectangle(center.point(frame), size.vector(frame), radius.number(frame))
            }
            Geometry::Ellipse { center, size } => {
                Contour::ellipse(center.point(frame), size.vector(frame))
            }
            Geometry::Star(star) => {
                let ring =
                    |it: &Ring| [it.radius.number(frame), it.roundness.number(frame) / 100.0];
                let rings = Vec::from_iter([&star.outer].into_iter().chain(&star.inner).map(ring));
                let points = star.points.number(frame) as usize;
                Contour::star(star.center.point(frame), points, star.rotation.angle(frame), &rings)
            }
        };
        if self.is_reversed {
            contour.reverse();
        }
        contour
    }
}

pub(crate) struct Modifier {
    pub(crate) change: Change,
    pub(crate) activity: Activity,
}

pub(crate) enum Change {
    Trim(Trim),
    /// By a radius.
    RoundCorners(Scalar),
    /// By a percentage. A negative one puckers.
    Bloat(Scalar),
}

pub(crate) struct Trim {
    /// In percent.
    pub(crate) start: Scalar,
    pub(crate) end: Scalar,
    /// In degrees, of which 360 are the whole length.
    pub(crate) offset: Scalar,
    /// Whether its figures count as one, end to end.
    pub(crate) is_joint: bool,
}

/// A fill or a stroke.
pub(crate) struct Style {
    pub(crate) name: Box<str>,
    pub(crate) ink: Ink,
    pub(crate) pen: Option<Pen>,
    /// That of those two.
    pub(crate) activity: Activity,
    pub(crate) opacity: Scalar,
    pub(crate) rule: FillRule,
    pub(crate) mix: Mix,
}

pub(crate) enum Ink {
    Solid { color: Rgb, slot: Box<str> },
    Gradient(Box<Ramp>),
}

pub(crate) struct Ramp {
    pub(crate) start: Pair,
    pub(crate) end: Pair,
    /// A linear one has none.
    pub(crate) highlight: Option<Highlight>,
    /// An offset and three channels for each colour, and then an offset and an alpha for each opacity.
    pub(crate) stops: List,
    pub(crate) color_count: usize,
}

/// Where a radial gradient starts: at a percentage of its radius, and an angle from its end.
pub(crate) struct Highlight {
    pub(crate) length: Scalar,
    pub(crate) angle: Scalar,
}

pub(crate) struct Pen {
    pub(crate) width: Scalar,
    pub(crate) cap: Cap,
    pub(crate) join: Join,
    pub(crate) miter_limit: f64,
    pub(crate) dashes: Vec<Scalar>,
    pub(crate) dash_offset: Scalar,
}
