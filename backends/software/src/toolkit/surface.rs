//! Drawing straight into the caller's buffer.

use super::{Axis, Line};
use crate::{Pixel, PixelRect};

/// The pixels in columns `left..right` of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The row.
    pub y: i32,
    /// The first column.
    pub left: i32,
    /// The column after the last.
    pub right: i32,
}

/// Up to this many pixels, stepping through a line beats setting up its runs.
const SHORT_LINE: i64 = 24;

/// A buffer of pixels of any type. Drawing overwrites them, and is clipped to the buffer.
///
/// [`Premul`](crate::Premul) makes the values: `u16` for RGB565, `u8` for A8, and `u32` or
/// `[u8; 4]` for the 32-bit formats.
#[derive(Debug)]
pub struct Surface<'a, P> {
    pixels: &'a mut [P],
    area: PixelRect,
    stride: usize,
}

impl<'a, P: Copy> Surface<'a, P> {
    /// A surface whose rows start `stride` pixels apart, or `None` if they overlap or do not fit.
    pub fn new(pixels: &'a mut [P], width: u32, height: u32, stride: usize) -> Option<Self> {
        let last_row = stride.checked_mul(height.saturating_sub(1) as usize)?;
        let needed = last_row.checked_add(if height == 0 { 0 } else { width as usize })?;
        let fits = width as usize <= stride && needed <= pixels.len();
        // With one row the stride is never used, and a huge one would overflow the steps.
        let stride = stride.min(pixels.len());
        fits.then(|| Self { pixels, area: PixelRect::from_size(width, height), stride })
    }

    /// Makes the buffer stand for the part of a larger picture that starts at `origin`, so that a
    /// display can be drawn a few rows at a time.
    #[must_use]
    pub fn at(mut self, origin: impl Into<Pixel>) -> Self {
        let Pixel { x, y } = origin.into();
        self.area = PixelRect::from_size(self.area.width(), self.area.height()).translate(x, y);
        self
    }

    /// The pixels that the buffer stands for.
    pub fn area(&self) -> PixelRect {
        self.area
    }

    /// Sets every pixel.
    pub fn clear(&mut self, value: P) {
        let PixelRect { left, top, right, bottom } = self.area;
        self.spans((top..bottom).map(|y| Span { y, left, right }), value);
    }

    /// Draws a line, at the cost of its visible part.
    #[inline(always)]
    pub fn line(&mut self, line: Line, value: P) {
        if (line.remaining <= SHORT_LINE) & line.is_well_inside(self.area) {
            self.step(line, value);
        } else {
            self.long_or_cut_line(line, value);
        }
    }

    /// Kept apart, so that a short line's registers are not spilled for it: in a large buffer, those
    /// stores would queue up behind the pixels' cache misses.
    #[inline(never)]
    fn long_or_cut_line(&mut self, line: Line, value: P) {
        let line = line.clip(self.area);
        let (rise, run) = (line.passive.rise().abs(), line.passive.run);
        if line.axis == Axis::Y || 2 * rise > run {
            return self.step(line, value);
        }
        match run / rise.max(1) {
            ..4 => self.fill_runs(line, [value; 2]),
            4..8 => self.fill_runs(line, [value; 4]),
            _ => self.fill_runs(line, [value; 8]),
        }
    }

    /// Two blocks, one at each end, cover a run of `N` to `2 * N` pixels with no branch on whether
    /// it is of the longer kind.
    #[inline(always)]
    fn fill_runs<const N: usize>(&mut self, line: Line, block: [P; N]) {
        let (origin, pixels) = (Pixel { x: self.area.left, y: self.area.top }, &mut *self.pixels);
        line.for_each_row(origin, self.stride, |start, length| {
            let run = &mut pixels[start..][..length];
            if (N..=2 * N).contains(&length) {
                run[..N].copy_from_slice(&block);
                run[length - N..].copy_from_slice(&block);
            } else {
                run.fill(block[0]);
            }
        });
    }

    #[inline(always)]
    fn step(&mut self, line: Line, value: P) {
        let (origin, pixels) = (Pixel { x: self.area.left, y: self.area.top }, &mut *self.pixels);
        line.for_each_index(origin, self.stride, |index| pixels[index] = value);
    }

    /// Sets single pixels, such as those of a curve.
    pub fn pixels(&mut self, pixels: impl IntoIterator<Item = Pixel>, value: P) {
        for pixel in pixels {
            if self.area.contains(pixel) {
                self.pixels[self.index(pixel)] = value;
            }
        }
    }

    /// Fills spans, such as those of a polygon.
    pub fn spans(&mut self, spans: impl IntoIterator<Item = Span>, value: P) {
        for Span { y, left, right } in spans {
            let row = PixelRect::new(left, y, right, y.saturating_add(1)).intersect(self.area);
            if !row.is_empty() {
                let start = self.index(Pixel { x: row.left, y });
                self.pixels[start..][..row.width() as usize].fill(value);
            }
        }
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.area.top) as usize * self.stride + (pixel.x - self.area.left) as usize
    }
}
