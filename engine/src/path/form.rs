//! What a path is, however it was made. That is found once, and decides how it is drawn.

use std::f64::consts::PI;

use kurbo::{PathEl, Point, Rect, Size};

use super::{Data, Verb};
use crate::rounded_box::RoundedBox;

/// No way of drawing a rounded box takes more points.
const MOST_POINTS: usize = 64;
/// A path may stray from a rounded box by this share of the radius, and this share of the size.
const SLACK: f64 = 1e-3;
const NOISE: f64 = 1e-6;
/// The weights of a cubic's four points, at the end of each quarter of it.
const QUARTERS: [[f64; 4]; 4] = [
    [27.0 / 64.0, 27.0 / 64.0, 9.0 / 64.0, 1.0 / 64.0],
    [0.125, 0.375, 0.375, 0.125],
    [1.0 / 64.0, 9.0 / 64.0, 27.0 / 64.0, 27.0 / 64.0],
    [0.0, 0.0, 0.0, 1.0],
];

/// With the hull, it says all about the path, whose points then need not be read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Form {
    #[default]
    Other,
    /// One segment, which may run leftward or upward.
    Line { is_leftward: bool, is_upward: bool },
    /// An upright rectangle. One that is not closed lacks a join, and perhaps a side.
    Box { is_closed: bool },
    /// An upright box with equal round corners, or a disc in the middle of the hull.
    Rounded {
        radius: f64,
        /// How far the path lies from that at most.
        stray: f32,
        is_disc: bool,
        is_closed: bool,
    },
}

impl Data {
    /// Sets its form. A disc's hull grows until they have one centre.
    pub(super) fn classify(&mut self, has_curves: bool) {
        let is_closed = self.verbs.last() == Some(&Verb::Close);
        self.form = match (&self.verbs[..], &self.points[..]) {
            ([Verb::Move, Verb::Lines(1)], [from, to]) => {
                Form::Line { is_leftward: to.x < from.x, is_upward: to.y < from.y }
            }
            (
                [Verb::Move, Verb::Lines(3 | 4)] | [Verb::Move, Verb::Lines(3 | 4), Verb::Close],
                &[a, b, c, d, ref rest @ ..],
            ) => {
                let (beside, above) = (Point::new(c.x, a.y), Point::new(a.x, c.y));
                let is_rect = ((b, d) == (beside, above) || (b, d) == (above, beside))
                    && rest.iter().all(|&end| end == a);
                if is_rect { Form::Box { is_closed } } else { Form::Other }
            }
            ([Verb::Move, rest @ ..], points)
                if points.len() <= MOST_POINTS
                    && !rest.contains(&Verb::Move)
                    && (has_curves || self.starts_on_hull()) =>
            {
                self.round_form(is_closed).unwrap_or_default()
            }
            _ => Form::Other,
        };
    }

    fn starts_on_hull(&self) -> bool {
        let Rect { x0, y0, x1, y1 } = self.hull;
        self.points.iter().take(3).all(|at| at.x == x0 || at.x == x1 || at.y == y0 || at.y == y1)
    }

    fn round_form(&mut self, is_closed: bool) -> Option<Form> {
        let checked = |shape: RoundedBox| Some((shape, self.stray_from(shape)?));
        let (shape, stray) = checked(self.box_in_hull()?).or_else(|| checked(self.circle()?))?;
        let size = shape.rect.size();
        if shape.radius == 0.0 {
            return (stray <= NOISE * NOISE * size.max_side()).then_some(Form::Box { is_closed });
        }
        let center = shape.rect.center();
        let is_disc = size.max_side() * (1.0 - NOISE) <= 2.0 * shape.radius;
        if shape.rect != self.hull {
            let Rect { x0, y0, x1, y1 } = self.hull - center.to_vec2();
            let size = Size::new(x1.max(-x0), y1.max(-y0)) * 2.0;
            self.hull = self.hull.union(Rect::from_center_size(center, size));
        }
        Some(Form::Rounded { radius: shape.radius, stray: stray as f32, is_disc, is_closed })
    }

    /// The only rounded box that it can be, if its curves are cut where they turn upright.
    fn box_in_hull(&self) -> Option<RoundedBox> {
        let (rect, size) = (self.hull, self.hull.size());
        let left_side = self.ends().filter(|end| end.x <= rect.x0 + NOISE * size.max_side());
        let radius = left_side.fold(size.min_side() / 2.0, |least, end| least.min(end.y - rect.y0));
        (size.min_side() > 0.0).then_some(RoundedBox { rect, radius })
    }

    /// The only disc that it can be, wherever its curves are cut.
    fn circle(&self) -> Option<RoundedBox> {
        let count = self.ends().count();
        let end = |share: usize| self.ends().nth(count * share / 3);
        let start = end(0)?;
        let (a, b) = (end(1)? - start, end(2)? - start);
        let to_center = (a * b.hypot2() - b * a.hypot2()).turn_90() / (2.0 * a.cross(b));
        let radius = to_center.length();
        let rect = Rect::from_center_size(start + to_center, (2.0 * radius, 2.0 * radius));
        (radius < self.hull.size().min_side()).then_some(RoundedBox { rect, radius })
    }

    fn ends(&self) -> impl Iterator<Item = Point> {
        self.elements(|at| at).filter_map(|element| element.end_point())
    }

    /// None if that is too far. A path that keeps to an outline and encloses its area goes once round it.
    fn stray_from(&self, shape: RoundedBox) -> Option<f64> {
        let RoundedBox { rect, radius } = shape;
        let slack = SLACK * radius + NOISE * rect.size().max_side();
        let start = *self.points.first()?;
        let mut stray = 0.0_f64;
        let mut area = 0.0;
        let mut from = start;
        for element in self.elements(|at| at).skip(1).chain([PathEl::LineTo(start)]) {
            let [first, second, to] = match element {
                PathEl::LineTo(to) => [from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to],
                PathEl::CurveTo(first, second, to) => [first, second, to],
                _ => continue,
            };
            let [p0, p1, p2, p3] = [from, first, second, to].map(|point| point - start);
            for [a, b, c, d] in QUARTERS {
                let distance = shape.depth_of(start + (p0 * a + p1 * b + p2 * c + p3 * d)).abs();
                stray = stray.max((distance <= slack).then_some(distance)?);
            }
            // By Green's theorem.
            let twenty_times =
                p0.cross(p1 * 6.0 + p2 * 3.0 + p3) + 3.0 * p1.cross(p2 + p3) + 6.0 * p2.cross(p3);
            area += twenty_times / 20.0;
            from = to;
        }
        let missing = rect.area() - (4.0 - PI) * radius * radius - area.abs();
        (missing.abs() <= slack * 2.0 * (rect.width() + rect.height())).then_some(stray)
    }
}
