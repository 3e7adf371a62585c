//! What interfaces and heat maps are made of: translucent squares, a node each, placed at random.

use anyhow::Result;
use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Rect, Size};
use runslice::{Gradient, Image, ImagePaint, Shape};

use crate::scenes::{Drawing, SCREEN, color, point_in};

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Whole,
    Loose,
    Frame,
    Rounded,
    Disc,
    Linear,
    Radial,
    /// A rectangle with an image as its paint.
    Blit,
    /// The same pixels, through [`Shape::image`].
    Sprite,
}

pub(crate) const SIDES: [u32; 3] = [8, 32, 256];
/// Each kind's name, and its target for each side. Zero is none.
pub(crate) const ROWS: [(&str, Kind, [f64; 3]); 9] = [
    ("boxes", Kind::Whole, [0.0, 4.0, 0.0]),
    ("loose", Kind::Loose, [0.0; 3]),
    ("frames", Kind::Frame, [0.0; 3]),
    ("rounded", Kind::Rounded, [4.0, 2.8, 0.0]),
    ("discs", Kind::Disc, [4.0, 2.8, 1.5]),
    ("linear", Kind::Linear, [0.0; 3]),
    ("radial", Kind::Radial, [0.0; 3]),
    ("blits", Kind::Blit, [6.0, 6.0, 0.0]),
    ("image-nodes", Kind::Sprite, [0.0; 3]),
];
/// What the sides of a row's squares add up to.
const TOTAL_LENGTH: u32 = 160_000;
const ALPHA: u8 = 160;

pub(crate) fn squares(kind: Kind, side: u32) -> Result<Drawing> {
    let rng = &mut Rng::with_seed(1984);
    let texels = (0..side * side).flat_map(|_| color(rng, ALPHA).to_rgba8().to_u8_array());
    let image = Image::from_rgba(&texels.collect::<Vec<u8>>(), side, side)?;
    let size = Size::new(side.into(), side.into());
    Drawing::of((TOTAL_LENGTH / side) as usize, SCREEN, |rng| {
        let corner = point_in(rng, (SCREEN - size).to_rect());
        let square = Rect::from_origin_size(corner, size);
        let shaded = |gradient: Gradient, rng: &mut Rng| {
            Shape::new(square).fill(gradient.with_stops([(); 3].map(|()| color(rng, ALPHA))))
        };
        match kind {
            Kind::Whole => Shape::new(square.with_origin(corner.floor())).fill(color(rng, ALPHA)),
            Kind::Loose => Shape::new(square).fill(color(rng, ALPHA)),
            Kind::Frame => Shape::new(square).stroke(2.0, color(rng, ALPHA)),
            Kind::Rounded => {
                Shape::new(square.to_rounded_rect(size.width / 5.0)).fill(color(rng, ALPHA))
            }
            Kind::Disc => {
                Shape::new(Circle::new(square.center(), size.width / 2.0)).fill(color(rng, ALPHA))
            }
            Kind::Linear => shaded(Gradient::new_linear(corner, (square.x1, square.y1)), rng),
            Kind::Radial => shaded(Gradient::new_radial(square.center(), side as f32 / 2.0), rng),
            Kind::Blit => {
                let shift = Affine::translate(corner.floor().to_vec2());
                Shape::new(square.with_origin(corner.floor()))
                    .fill(ImagePaint::new(image.clone()).transform(shift))
            }
            Kind::Sprite => {
                Shape::image(image.clone()).transform(Affine::translate(corner.floor().to_vec2()))
            }
        }
    })
}
