//! The boxes and circles that a chart has thousands of, in few bytes each. A long run of like ones
//! becomes one node of instances.

use plotters_backend::BackendCoord;
use runslice::kurbo::{Affine, Circle, Point, Rect, Shape as _};
use runslice::{Color, Error, Frame, Instances, PixelRect, Shape};

use crate::ink::Ink;

/// A shorter run stays as shapes, which a live chart can match one by one.
const FEWEST_INSTANCES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// Whole pixels of the picture.
    Box(PixelRect),
    /// It is centred on a pixel, and takes in those that its outline would pass through.
    Disc { center: BackendCoord, radius: u32 },
    /// The outline of a circle.
    Ring { center: BackendCoord, radius: u32, width: u32 },
}

impl Mark {
    pub(crate) fn bounds(self) -> Rect {
        let around = |center, reach: f64| Circle::new(middle(center), reach).bounding_box();
        match self {
            Self::Box(rect) => rect_of(rect),
            Self::Disc { center, radius } => around(center, f64::from(radius) + 0.5),
            Self::Ring { center, radius, width } => {
                around(center, f64::from(radius) + f64::from(width) / 2.0)
            }
        }
    }

    /// A circle moved to the pixel (0, 0), and the pixel that it came from.
    pub(crate) fn centered(mut self) -> Option<(Self, BackendCoord)> {
        let (Self::Disc { center, .. } | Self::Ring { center, .. }) = &mut self else {
            return None;
        };
        let from = std::mem::take(center);
        Some((self, from))
    }

    /// Whether both have one [`model`](Self::model).
    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Box(_), Self::Box(_)) | (Self::Disc { .. }, Self::Disc { .. }) => true,
            (Self::Ring { radius, width, .. }, Self::Ring { radius: other, width: wide, .. }) => {
                radius == other && width == wide
            }
            _ => false,
        }
    }

    /// The shape that its [`transform`](Self::transform) puts in place.
    fn model(self, color: Color) -> Shape {
        match self {
            Self::Box(_) => Shape::new(Rect::new(0.0, 0.0, 1.0, 1.0)).fill(color),
            Self::Disc { .. } => Shape::new(Circle::new(Point::ZERO, 1.0)).fill(color),
            Self::Ring { radius, width, .. } => {
                Shape::new(Circle::new(Point::ZERO, radius.into())).stroke(f64::from(width), color)
            }
        }
    }

    fn transform(self) -> Affine {
        match self {
            Self::Box(rect) => {
                let rect = rect_of(rect);
                Affine::new([rect.width(), 0.0, 0.0, rect.height(), rect.x0, rect.y0])
            }
            Self::Disc { center, radius } => {
                Affine::scale(f64::from(radius) + 0.5).then_translate(middle(center).to_vec2())
            }
            Self::Ring { center, .. } => Affine::translate(middle(center).to_vec2()),
        }
    }

    pub(crate) fn shape(self, color: Color) -> Shape {
        match self {
            // A group keeps a compact copy of a box that has no transform.
            Self::Box(rect) => Shape::new(rect_of(rect)).fill(color),
            _ => self.model(color).transform(self.transform()),
        }
    }
}

/// Draws marks in order.
pub(crate) fn draw_all(marks: &[(Mark, Ink)], frame: &mut Frame<'_>) -> Result<(), Error> {
    for run in marks.chunk_by(|(a, _), (b, _)| a.is_like(*b)) {
        if run.len() < FEWEST_INSTANCES {
            run.iter().for_each(|(mark, ink)| frame.draw(mark.shape(ink.color())));
            continue;
        }
        let (first, _) = run[0];
        let instances = Instances::of_shape(first.model(Color::BLACK))?
            .transforms(run.iter().map(|(mark, _)| mark.transform()))
            .colors(run.iter().map(|(_, ink)| ink.color()));
        frame.instances(instances);
    }
    Ok(())
}

fn middle((x, y): BackendCoord) -> Point {
    Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

fn rect_of(PixelRect { left, top, right, bottom }: PixelRect) -> Rect {
    Rect::new(left.into(), top.into(), right.into(), bottom.into())
}
