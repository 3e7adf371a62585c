//! What one of plotters' calls draws.

use plotters_backend::BackendCoord;
use runslice::kurbo::{Affine, Point, Rect};
use runslice::{Cap, Color, Image, Join, Path, Shape, Stroke, Text};

use crate::ink::Ink;
use crate::marks::Mark;

#[derive(Debug)]
pub(crate) enum Call {
    Mark(Mark, Ink),
    Polyline(Polyline),
    /// All its ink is within the bounds.
    Shape {
        shape: Box<Shape>,
        bounds: Rect,
    },
    Text(Box<Label>),
    /// With its top left corner.
    Image(Image, BackendCoord),
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) text: Text,
    pub(crate) transform: Affine,
    pub(crate) color: Color,
}

#[derive(Debug)]
pub(crate) struct Polyline {
    pub(crate) points: Vec<Point>,
    pub(crate) width: u32,
    pub(crate) color: Color,
}

impl Polyline {
    pub(crate) fn shape(&self) -> Shape {
        // A thin line takes the pixels at both of its ends.
        let cap = if self.width == 1 { Cap::Square } else { Cap::Butt };
        let stroke = Stroke::new(self.width.into()).cap(cap).join(Join::Round);
        Shape::new(Path::polyline(self.points.iter().copied())).stroke(stroke, self.color)
    }
}

pub(crate) fn placed(image: Image, (x, y): BackendCoord) -> Shape {
    Shape::image(image).transform(Affine::translate((f64::from(x), f64::from(y))))
}
