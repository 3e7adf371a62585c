//! Where a pixel lies in a gradient or an image.

use crate::Pixel;
use crate::geometry::CANVAS;

/// An affine map from pixels to a shader's own space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapping {
    /// The pixel that the map is measured from. Gradients work in `f32`, so choose one near the
    /// place where their colour changes.
    pub origin: Pixel,
    /// Where the centre of that pixel lands.
    pub start: [f64; 2],
    /// What one pixel to the right adds.
    pub right: [f64; 2],
    /// What one pixel down adds.
    pub down: [f64; 2],
}

impl Mapping {
    /// The same map from the nearest pixel of the canvas, which keeps distances from it small.
    pub(super) fn measured_on_canvas(self) -> Self {
        let Pixel { x, y } = self.origin;
        let origin =
            Pixel { x: x.clamp(CANVAS.left, CANVAS.right), y: y.clamp(CANVAS.top, CANVAS.bottom) };
        let (dx, dy) = (f64::from(origin.x - x), f64::from(origin.y - y));
        let start =
            [0, 1].map(|axis| self.start[axis] + dx * self.right[axis] + dy * self.down[axis]);
        Self { origin, start, ..self }
    }
}
