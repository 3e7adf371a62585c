//! The coverage of a blurred rounded box, from a formula.
//!
//! A blurred rectangle is the product of two blurred intervals. Round corners are cut into steps
//! much finer than the blur, which makes the box a sum of rectangles. Only the corners are worked
//! out: the mask's middle row and column are stretched over the rest.

use std::collections::VecDeque;

use kurbo::{Rect, Vec2};
use runslice_software::raster::{CoverageMask, Outlines};
use runslice_software::{Pixel, PixelRect};

use crate::rounded_box::RoundedBox;

/// A blur is cut off at this many deviations.
const REACH: f64 = 3.0;
const STEPS_PER_DEVIATION: f64 = 3.0;
const MOST_KEPT: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct ShadowMasks {
    /// Each with its box, counted from the mask's corner, and its deviation.
    kept: VecDeque<((RoundedBox, f64), CoverageMask)>,
    /// A row of levels for each step, and the sum of those for one row of pixels.
    across: Vec<f32>,
    sums: Vec<f32>,
}

impl ShadowMasks {
    pub(super) fn clear(&mut self) {
        self.kept.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.kept.iter().map(|(_, mask)| mask.bytes()).sum()
    }

    /// The shadow's mask, and how many pixels were worked out for it.
    pub(crate) fn get(
        &mut self,
        RoundedBox { rect, radius }: RoundedBox,
        deviation: f64,
        outlines: &mut Outlines,
    ) -> (CoverageMask, u64) {
        let bounds = rect.inflate(REACH * deviation, REACH * deviation).expand();
        let longest = 2.0 * (radius + 2.0 * REACH * deviation).ceil() + 3.0;
        let size = Vec2::new(bounds.width().min(longest), bounds.height().min(longest));
        let corner = bounds.origin().to_vec2();
        let more = bounds.size().to_vec2() - size;
        let rect = Rect { x1: rect.x1 - more.x, y1: rect.y1 - more.y, ..rect } - corner;
        let key = (RoundedBox { rect, radius }, deviation);
        let (mask, work) = match self.kept.iter().find(|(kept, _)| *kept == key) {
            Some(&(_, mask)) => (mask, 0),
            None => {
                let area = PixelRect::from_size(size.x as u32, size.y as u32);
                let mask = outlines.add_mask(area, |bytes| self.blur(key, size.x as usize, bytes));
                self.kept.truncate(MOST_KEPT - 1);
                self.kept.push_front((key, mask));
                (mask, area.area())
            }
        };
        (
            mask.stretched(more.x as u32, more.y as u32)
                .at(Pixel { x: corner.x as i32, y: corner.y as i32 }),
            work,
        )
    }

    fn blur(
        &mut self,
        (RoundedBox { rect, radius }, deviation): (RoundedBox, f64),
        width: usize,
        bytes: &mut [u8],
    ) {
        // A pixel averages over its own width as well.
        let blurred = interval((deviation * deviation + 1.0 / 12.0).sqrt());
        let steps = (STEPS_PER_DEVIATION * radius / deviation).ceil() as usize;
        // How far in from the side and from the top the arc is, from the side's end on. This takes no
        // sine, whose last bits differ between systems.
        let inset = |step: f64| {
            let t = step / steps.max(1) as f64;
            Vec2::new(2.0 * t * t, (1.0 - t) * (1.0 - t)) * radius / (1.0 + t * t)
        };
        self.across.clear();
        for step in 0..=steps {
            let inset = inset((step as f64 - 0.5).max(0.0)).x;
            self.across.extend((0..width).map(|x| blurred(x, rect.x0 + inset, rect.x1 - inset)));
        }
        for (y, row) in bytes.chunks_exact_mut(width).enumerate() {
            self.sums.clear();
            self.sums.resize(width, 0.5);
            let mut before = 0.0;
            for (step, across) in self.across.chunks_exact(width).enumerate() {
                let inset = inset(step as f64).y;
                let so_far = u8::MAX as f32 * blurred(y, rect.y0 + inset, rect.y1 - inset);
                let weight = so_far - std::mem::replace(&mut before, so_far);
                if weight > 1e-3 {
                    self.sums
                        .iter_mut()
                        .zip(across)
                        .for_each(|(sum, level)| *sum += weight * level);
                }
            }
            row.iter_mut().zip(&self.sums).for_each(|(byte, &sum)| *byte = sum as u8);
        }
    }
}

/// The level at a pixel's centre of an interval that is blurred with this deviation.
fn interval(deviation: f64) -> impl Fn(usize, f64, f64) -> f32 {
    let scale = std::f64::consts::FRAC_1_SQRT_2 / deviation;
    move |pixel, from, to| {
        let [from, to] = [from, to].map(|end| erf(((pixel as f64 + 0.5 - end) * scale) as f32));
        (from - to) / 2.0
    }
}

/// Formula 7.1.28 of Abramowitz and Stegun.
fn erf(x: f32) -> f32 {
    const TERMS: [f32; 7] =
        [4.30638e-5, 2.765672e-4, 1.520143e-4, 9.270527e-3, 4.228201e-2, 7.0523078e-2, 1.0];
    let base = TERMS.into_iter().fold(0.0, |sum, term| sum * x.abs().min(4.0) + term);
    (1.0 - 1.0 / (0..4).fold(base, |power, _| power * power)).copysign(x)
}
