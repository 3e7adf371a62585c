//! CSS's basic shapes, and their outlines in a box.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect, Vec2};

use super::length::Length;
use crate::keywords::{FillRule, ReferenceBox};
use crate::outline;

/// A `clip-path` that is no link.
#[derive(Clone, Debug, PartialEq)]
pub struct BasicShape {
    pub(super) form: Form,
    /// What it is measured in.
    pub reference: ReferenceBox,
    /// Which side of its outline is inside.
    pub rule: FillRule,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Circle {
        radius: Radius,
        center: [Length; 2],
    },
    Ellipse {
        radii: [Radius; 2],
        center: [Length; 2],
    },
    /// Sides go clockwise from the top, and corners from the top left.
    Inset {
        sides: [Length; 4],
        corners: [[Length; 2]; 4],
    },
    Polygon(Vec<[Length; 2]>),
    Path(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Radius {
    Length(Length),
    ClosestSide,
    FarthestSide,
}

impl Radius {
    /// `sides` are the distances from the centre to those that count.
    fn resolve(self, basis: f64, sides: &[f64]) -> f64 {
        let sides = sides.iter().map(|side| side.abs());
        match self {
            Self::Length(length) => length.resolve(basis).max(0.0),
            Self::ClosestSide => sides.fold(f64::INFINITY, f64::min),
            Self::FarthestSide => sides.fold(0.0, f64::max),
        }
    }
}

impl BasicShape {
    /// Its outline, where `area` is its reference box.
    pub fn outline(&self, area: Rect) -> BezPath {
        let (width, height) = (area.width(), area.height());
        let vector = |[x, y]: [Length; 2]| Vec2::new(x.resolve(width), y.resolve(height));
        let mut path = match &self.form {
            Form::Circle { radius, center } => {
                let Vec2 { x, y } = vector(*center);
                let diagonal = width.hypot(height) / SQRT_2;
                let radius = radius.resolve(diagonal, &[x, width - x, y, height - y]);
                outline::ellipse((x, y).into(), Vec2::splat(radius))
            }
            Form::Ellipse { radii: [across, down], center } => {
                let Vec2 { x, y } = vector(*center);
                let across = across.resolve(width, &[x, width - x]);
                let down = down.resolve(height, &[y, height - y]);
                outline::ellipse((x, y).into(), Vec2::new(across, down))
            }
            Form::Inset { sides: [top, right, bottom, left], corners } => {
                let start = vector([*left, *top]);
                let size = area.size().to_vec2() - start - vector([*right, *bottom]);
                let inner =
                    Rect::from_origin_size(start.to_point(), (size.x.max(0.0), size.y.max(0.0)));
                outline::rounded_box(inner, corners.map(vector))
            }
            Form::Polygon(points) => {
                outline::polyline(points.iter().map(|&at| vector(at).to_point()))
            }
            Form::Path(data) => outline::Outline::parse(data).path,
        };
        path.apply_affine(Affine::translate(area.origin().to_vec2()));
        path
    }
}
