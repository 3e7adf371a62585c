//! What a path is, however it was made. That is found once, and decides how it is drawn.

use std::f64::consts::PI;

use kurbo::{Affine, Line, ParamCurve, ParamCurveArea, PathEl, PathSeg, Point, Rect, Size};

use super::{Data, Verb};
use crate::rounded_box::RoundedBox;

/// No way of drawing a rounded box takes more points.
const MOST_POINTS: usize = 64;
/// A path may stray from a rounded box by this share of the radius, and this share of the size.
const SLACK: f64 = 1e-3;
const NOISE: f64 = 1e-6;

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
        let from_start = Affine::translate(-start.to_vec2());
        let closing = PathSeg::Line(Line::new(*self.points.last()?, start));
        let drawn = self.elements(|at| at).filter(|element| *element != PathEl::ClosePath);
        let mut stray = 0.0_f64;
        let mut area = 0.0;
        for segment in kurbo::segments(drawn).chain([closing]) {
            for t in [0.25, 0.5, 0.75, 1.0] {
                let distance = shape.depth_of(segment.eval(t)).abs();
                stray = stray.max((distance <= slack).then_some(distance)?);
            }
            area += (from_start * segment).signed_area();
        }
        let missing = rect.area() - (4.0 - PI) * radius * radius - area.abs();
        (missing.abs() <= slack * 2.0 * (rect.width() + rect.height())).then_some(stray)
    }
}
