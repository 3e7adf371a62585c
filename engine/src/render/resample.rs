//! Moves, scales and turns finished pixels. Each new pixel is the old one under its centre.
//!
//! That takes the same short time at any zoom, and needs to know only how many bytes a pixel has.

use std::ops::Range;

use kurbo::{Affine, Point};
use runslice_software::Premul;

use super::target::Target;

/// Places in the source are stepped with this many bits of fraction.
const FRACTION_BITS: u32 = 32;

/// Rows of pixels in the target's format, with no gap between them.
pub(super) struct Source<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) width: u32,
    pub(super) height: u32,
    /// From the target's pixels to these. If it is not finite, none of them shows.
    pub(super) from_target: Affine,
}

/// Fills `target` from `source`, and with `background` where that does not reach.
pub(super) fn resample(source: &Source<'_>, background: Premul, target: &mut Target<'_>) {
    match target.format().bytes_per_pixel() {
        1 => resample_pixels::<1>(source, background, target),
        2 => resample_pixels::<2>(source, background, target),
        3 => resample_pixels::<3>(source, background, target),
        _ => resample_pixels::<4>(source, background, target),
    }
}

fn resample_pixels<const N: usize>(
    source: &Source<'_>,
    background: Premul,
    target: &mut Target<'_>,
) {
    let mut blank = [0; N];
    target.format().encode([background], &mut blank);
    let pixels = source.bytes.as_chunks::<N>().0;
    let source_width = source.width as usize;
    for y in 0..target.height() {
        let row = target.row_mut(y).as_chunks_mut::<N>().0;
        let Span { columns, mut across, mut down } = Span::of_row(source, y, row.len());
        row[..columns.start].fill(blank);
        row[columns.end..].fill(blank);
        if down.step == 0 && !columns.is_empty() {
            let line = &pixels[down.next() * source_width..];
            row[columns].fill_with(|| line[across.next()]);
        } else {
            row[columns].fill_with(|| pixels[down.next() * source_width + across.next()]);
        }
    }
}

/// The part of a row of the target that lies on the source, and the way that it takes there.
struct Span {
    columns: Range<usize>,
    across: Walk,
    down: Walk,
}

impl Span {
    fn of_row(source: &Source<'_>, y: u32, width: usize) -> Self {
        let [dx, dy, ..] = source.from_target.as_coeffs();
        let center = |x: usize| source.from_target * Point::new(x as f64 + 0.5, f64::from(y) + 0.5);
        let within_width = steps_within(center(0).x, dx, source.width, width);
        let within_height = steps_within(center(0).y, dy, source.height, width);
        let start = within_width.start.max(within_height.start);
        let count = within_width.end.min(within_height.end).saturating_sub(start);
        Self {
            columns: start..start + count,
            across: Walk::new(center(start).x, dx, source.width, count),
            down: Walk::new(center(start).y, dy, source.height, count),
        }
    }
}

/// Those `i` below `count` for which `first + i·step` lies in `0..size`, but for rounding.
fn steps_within(first: f64, step: f64, size: u32, count: usize) -> Range<usize> {
    let size = f64::from(size);
    if step == 0.0 || !(first + step).is_finite() {
        let is_inside = step == 0.0 && (0.0..size).contains(&first);
        return 0..if is_inside { count } else { 0 };
    }
    // The cast takes what is negative to 0.
    let reaches = |side: f64| (((side - first) / step).ceil() as usize).min(count);
    if step > 0.0 { reaches(0.0)..reaches(size) } else { reaches(size)..reaches(0.0) }
}

/// One coordinate in the source, along a row of the target.
struct Walk {
    at: i64,
    step: i64,
}

impl Walk {
    /// One of `count` places, which stay within `0..size` however they were rounded.
    fn new(first: f64, step: f64, size: u32, count: usize) -> Self {
        let steps = count.saturating_sub(1);
        let end = (i64::from(size) << FRACTION_BITS).max(1);
        let fixed = |at: f64| ((at * (1_u64 << FRACTION_BITS) as f64) as i64).clamp(0, end - 1);
        let at = fixed(first);
        // The quotient is cut towards zero, so the last place lies between the two ends.
        Self { at, step: (fixed(first + step * steps as f64) - at) / steps.max(1) as i64 }
    }

    /// The pixel that it is in, before it takes a step.
    #[inline(always)]
    fn next(&mut self) -> usize {
        let pixel = (self.at >> FRACTION_BITS) as usize;
        self.at += self.step;
        pixel
    }
}
