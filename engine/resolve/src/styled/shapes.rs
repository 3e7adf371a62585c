//! The geometry of paths, basic shapes and boxes.

use std::f64::consts::SQRT_2;

use kurbo::{Point, Rect, Size, Vec2};
use svgtypes::NumberListParser;

use super::Element;
use crate::keywords::Tag;
use crate::outline::{self, Outline};
use crate::style::{Axis, Computed, Length, Property};

impl Element<'_> {
    /// A shape's outline, where percentages are of `viewport`. It is empty if the shape is not drawn.
    pub fn outline(self, viewport: Size) -> Outline {
        let length = |property| self.geometry(property, viewport);
        let center =
            || Point::new(length(Property::Cx).unwrap_or(0.0), length(Property::Cy).unwrap_or(0.0));
        // Where one radius is `auto`, it is the other.
        let radii = || {
            let (x, y) = (length(Property::Rx), length(Property::Ry));
            Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0))
        };
        let ellipse = |radii: Vec2| match radii.x > 0.0 && radii.y > 0.0 {
            true => outline::ellipse(center(), radii).into(),
            false => Outline::default(),
        };
        match (self.tag(), self.get(Property::D)) {
            (Some(Tag::Path), Some(Computed::Path(segments))) => {
                self.styled.count(segments.len());
                Outline::of(segments.iter().copied())
            }
            (Some(Tag::Path), None) => Outline::parse(self.text("d").unwrap_or_default()),
            (Some(Tag::Circle), _) => ellipse(Vec2::splat(length(Property::R).unwrap_or(0.0))),
            (Some(Tag::Ellipse), _) => ellipse(radii()),
            (Some(Tag::Rect), _) => {
                let [width, height] = self.box_size(viewport).map(|side| side.unwrap_or(0.0));
                let area = Rect::from_origin_size(self.box_corner(viewport), (width, height));
                let radii = Vec2::new(radii().x.min(width / 2.0), radii().y.min(height / 2.0));
                match width > 0.0 && height > 0.0 {
                    true => outline::rounded_box(area, [radii; 4]).into(),
                    false => Outline::default(),
                }
            }
            (Some(Tag::Line), _) => {
                outline::polyline([["x1", "y1"], ["x2", "y2"]].map(|it| self.point(it, viewport)))
                    .into()
            }
            (Some(tag @ (Tag::Polygon | Tag::Polyline)), _) => self.points(tag == Tag::Polygon),
            _ => Outline::default(),
        }
    }

    /// The `x` and `y` of a `rect`, an `image` or a `foreignObject`.
    pub fn box_corner(self, viewport: Size) -> Point {
        let [x, y] =
            [Property::X, Property::Y].map(|it| self.geometry(it, viewport).unwrap_or(0.0));
        Point::new(x, y)
    }

    /// Their `width` and `height`, unless those are `auto`.
    pub fn box_size(self, viewport: Size) -> [Option<f64>; 2] {
        [Property::Width, Property::Height].map(|side| self.geometry(side, viewport))
    }

    /// The point that two attributes give. They are 0 where absent.
    pub fn point(self, [x, y]: [&str; 2], viewport: Size) -> Point {
        let along = |name, basis| self.attribute(name).map_or(0.0, |it: Length| it.resolve(basis));
        Point::new(along(x, viewport.width), along(y, viewport.height))
    }

    fn geometry(self, property: Property, viewport: Size) -> Option<f64> {
        let basis = match property.axis() {
            Axis::X => viewport.width,
            Axis::Y => viewport.height,
            Axis::Diagonal => viewport.to_vec2().length() / SQRT_2,
        };
        Some(self.item().style.length(property)?.resolve(basis))
    }

    fn points(self, is_closed: bool) -> Outline {
        let mut is_cut_short = false;
        let numbers = match self.animated_numbers("points") {
            Some(numbers) => numbers.to_vec(),
            None => {
                let numbers =
                    NumberListParser::from(self.text("points").unwrap_or_default().trim_end());
                numbers.map_while(|it| it.inspect_err(|_| is_cut_short = true).ok()).collect()
            }
        };
        let (points, odd) = numbers.as_chunks();
        let mut path = outline::polyline(points.iter().map(|&[x, y]| Point::new(x, y)));
        if is_closed && points.len() > 1 {
            path.close_path();
        }
        Outline { is_cut_short: is_cut_short || !odd.is_empty(), ..path.into() }
    }
}
