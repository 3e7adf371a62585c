//! What interfaces and heat maps are made of: translucent squares, a node each, placed at random.

use anyhow::Result;
use fastrand::Rng;
use runslice::kurbo::{Affine, Rect, Size};
use runslice::{Gradient, Image, Shape};

use crate::scenes::{Drawing, SCREEN, color, point_in};

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Whole,
    Loose,
    Frame,
    Rounded,
    Linear,
    Radial,
    Blit,
}

pub(crate) const SIDES: [u32; 3] = [8, 32, 256];
/// Each kind's name, and its target for each side.
pub(crate) const ROWS: [(&str, Kind, [f64; 3]); 7] = [
    ("boxes", Kind::Whole, [7.0, 8.0, 2.0]),
    ("loose", Kind::Loose, [4.0, 3.0, 1.6]),
    ("frames", Kind::Frame, [4.0, 3.0, 2.5]),
    ("rounded", Kind::Rounded, [2.5, 2.0, 1.6]),
    ("linear", Kind::Linear, [5.0, 2.0, 3.0]),
    ("radial", Kind::Radial, [5.5, 2.5, 2.0]),
    ("blits", Kind::Blit, [12.0, 9.0, 5.5]),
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
            Kind::Linear => shaded(Gradient::new_linear(corner, (square.x1, square.y1)), rng),
            Kind::Radial => shaded(Gradient::new_radial(square.center(), side as f32 / 2.0), rng),
            Kind::Blit => {
                Shape::image(image.clone()).transform(Affine::translate(corner.floor().to_vec2()))
            }
        }
    })
}
