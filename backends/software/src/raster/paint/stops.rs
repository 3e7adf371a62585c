//! A gradient's colours, worked out for each pixel.
//!
//! A small shape reads few colours of a ramp, so making the table and fetching it from memory would be
//! most of its cost.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use crate::raster::simd::{Block, load, round};

/// The steps of t from 0 to 1, which are those of the shortest quick ramp.
pub(super) const LAST_SLOT: f32 = 255.0;

/// The two or three stops of a gradient, between which colours change evenly before they are premultiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stops {
    offsets: [f32; 3],
    colors: [[f32; 4]; 3],
}

impl Stops {
    /// From each stop's offset, and its red, green, blue and alpha.
    ///
    /// None unless there are two or three, the offsets rise, and all numbers lie in 0 to 1.
    pub fn new(stops: &[(f32, [f32; 4])]) -> Option<Self> {
        let stops = match *stops {
            [first, last] => [first, last, (2.0, last.1)],
            [first, middle, last] if last.0 <= 1.0 => [first, middle, last],
            _ => return None,
        };
        let (offsets @ [a, b, c], colors) = (stops.map(|it| it.0), stops.map(|it| it.1));
        let mut numbers = colors.as_flattened().iter().chain(&offsets[..2]);
        let rises = (b - a).min(c - b) >= 1.0 / LAST_SLOT;
        (rises && numbers.all(|number| (0.0..=1.0).contains(number)))
            .then_some(Self { offsets, colors })
    }

    pub(super) fn is_opaque(&self) -> bool {
        self.colors.iter().all(|color| color[3] == 1.0)
    }

    /// Replaces each slot by its colour. A negative one has none. One copy serves every blend.
    #[inline(never)]
    pub(super) fn shade<S: Simd>(&self, simd: S, slots: &mut [Block]) {
        simd.vectorize(
            #[inline(always)]
            || {
                let Self { offsets: [a, b, c], colors: [first, middle, last] } = *self;
                let [(early, from), (late, to)] = [(a, b), (b, c)]
                    .map(|(start, end)| (1.0 / (LAST_SLOT * (end - start)), start * LAST_SLOT));
                for block in slots {
                    let slot = load(simd, block).cast_signed();
                    let at: f32x8<S> = slot.to_float();
                    let early = ((at - from) * early).max(0.0).min(1.0);
                    let late = ((at - to) * late).max(0.0).min(1.0);
                    let channel = {
                        #[inline(always)]
                        |c: usize| {
                            early * (middle[c] - first[c]) + late * (last[c] - middle[c]) + first[c]
                        }
                    };
                    let color = premultiplied([channel(0), channel(1), channel(2)], channel(3));
                    *block = *(color & !(slot >> 31)).cast_unsigned();
                }
            },
        );
    }
}

/// Packs channels that are in 0 to 1, to within rounding.
#[inline(always)]
fn premultiplied<S: Simd>([red, green, blue]: [f32x8<S>; 3], alpha: f32x8<S>) -> i32x8<S> {
    let alpha = alpha * 255.0;
    let byte = {
        #[inline(always)]
        |channel: f32x8<S>| round((channel * alpha).min(alpha))
    };
    byte(red) | byte(green) << 8 | byte(blue) << 16 | round(alpha) << 24
}
