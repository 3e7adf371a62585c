//! The boxes and circles that a chart has thousands of, in few bytes each.

use plotters_backend::BackendCoord;
use runslice::kurbo::{Circle, Point, Rect, Shape as _};
use runslice::{PixelRect, Shape};

use crate::ink::Ink;

#[derive(Clone, Copy, Debug)]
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

    pub(crate) fn shape(self, ink: Ink) -> Shape {
        let color = ink.color();
        match self {
            Self::Box(rect) => Shape::new(rect_of(rect)).fill(color),
            Self::Disc { center, radius } => {
                Shape::new(Circle::new(middle(center), f64::from(radius) + 0.5)).fill(color)
            }
            Self::Ring { center, radius, width } => {
                Shape::new(Circle::new(middle(center), radius.into()))
                    .stroke(f64::from(width), color)
            }
        }
    }
}

fn middle((x, y): BackendCoord) -> Point {
    Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

pub(crate) fn rect_of(PixelRect { left, top, right, bottom }: PixelRect) -> Rect {
    Rect::new(left.into(), top.into(), right.into(), bottom.into())
}
