//! Rows of red, green and blue bytes, and what is done to boxes of them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u16x8};
use runslice::{Color, Error, Image, PixelRect, Premul};

use super::lanes::{LANES, PIXEL, cover, cover_part, for_each_vector, over, pack, pattern, spread};

pub(super) struct Rgb<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    level: Level,
}

/// A shape's coverage, once for each channel, in rows that zeroes pad to whole vectors.
#[derive(Debug)]
pub(super) struct Stamp {
    coverage: Vec<u8>,
    stride: usize,
}

impl Stamp {
    /// From one byte for each pixel, in rows of `width`.
    pub(super) fn new(pixels: &[u8], width: usize) -> Self {
        let stride = (PIXEL * width).next_multiple_of(LANES);
        let mut coverage = Vec::new();
        for row in pixels.chunks(width) {
            coverage.extend(row.iter().flat_map(|&level| [level; PIXEL]));
            coverage.resize(coverage.len().next_multiple_of(stride), 0);
        }
        Self { coverage, stride }
    }
}

impl<'a> Rgb<'a> {
    /// None if there are too few bytes. Every box given later must lie within the size.
    pub(super) fn new(bytes: &'a mut [u8], (width, height): (u32, u32)) -> Option<Self> {
        let stride = PIXEL.checked_mul(width as usize)?;
        let bytes = bytes.get_mut(..stride.checked_mul(height as usize)?)?;
        Some(Self { bytes, stride, level: Level::new() })
    }

    /// Where each row of `rect` starts.
    fn starts(&self, rect: PixelRect) -> impl Iterator<Item = usize> + use<> {
        let stride = self.stride;
        (rect.top..rect.bottom).map(move |y| y as usize * stride + PIXEL * rect.left as usize)
    }

    /// Paints `color` over `rect`, to the bytes that the engine would give.
    #[inline]
    pub(super) fn paint(&mut self, rect: PixelRect, color: Premul) {
        let [red, green, blue, alpha] = color.to_rgba8();
        let length = PIXEL * rect.width() as usize;
        if alpha < 255 {
            dispatch!(self.level, simd => self.blend(simd, rect, color));
        } else if length == self.stride && red == green && green == blue {
            // The usual background, which `memset` writes without reading the memory first.
            self.bytes[rect.top as usize * length..rect.bottom as usize * length].fill(red);
        } else if length >= LANES {
            self.fill(rect, [red, green, blue]);
        } else {
            for start in self.starts(rect) {
                self.bytes[start..][..length].as_chunks_mut().0.fill([red, green, blue]);
            }
        }
    }

    /// A row has at least [`LANES`] bytes. Each write is five pixels, and a byte of the pixel beside them.
    #[inline]
    fn fill(&mut self, rect: PixelRect, [red, green, blue]: [u8; PIXEL]) {
        const FIVE_PIXELS: u128 = 1 | 1 << 24 | 1 << 48 | 1 << 72 | 1 << 96;
        let five = u128::from(u32::from_le_bytes([red, green, blue, 0])) * FIVE_PIXELS;
        let leading = (five | u128::from(red) << 120).to_le_bytes();
        let trailing = (five << 8 | u128::from(blue)).to_le_bytes();
        let last = PIXEL * rect.width() as usize - LANES;
        for start in self.starts(rect) {
            let row = &mut self.bytes[start..][..last + LANES];
            let mut at = 0;
            while at < last {
                row[at..at + LANES].copy_from_slice(&leading);
                at += 5 * PIXEL;
            }
            row[last..].copy_from_slice(&trailing);
        }
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, rect: PixelRect, color: Premul) {
        let [red, green, blue, alpha] = color.to_rgba8();
        let pattern = pattern(simd, [red, green, blue]);
        let kept = u16x8::splat(simd, (255 - alpha).into());
        let length = PIXEL * rect.width() as usize;
        let (whole, odd) = (length / LANES, length % LANES);
        let last_source = pattern[whole % PIXEL];
        // A row's last lanes reach past it, and leave what is there as it is.
        let is_in_row = u8x16::from_fn(simd, |lane| lane as u8).simd_lt(odd as u8);
        for start in self.starts(rect) {
            let (row, after) = self.bytes[start..].split_at_mut(whole * LANES);
            for_each_vector(
                row,
                pattern,
                #[inline(always)]
                |lanes, source| {
                    over(source, u8x16::load_array_ref(simd, lanes), kept).store_array(lanes);
                },
            );
            if let Some(lanes) = after.first_chunk_mut() {
                let backdrop = u8x16::load_array_ref(simd, lanes);
                is_in_row.select(over(last_source, backdrop, kept), backdrop).store_array(lanes);
            } else {
                let mut lanes = [0; LANES];
                lanes[..odd].copy_from_slice(&after[..odd]);
                let blended = over(last_source, u8x16::load_array(simd, lanes), kept);
                after[..odd].copy_from_slice(&blended.as_slice()[..odd]);
            }
        }
    }

    /// Paints `color` through a stamp that lies on `rect`, of which `shown` is in the picture.
    pub(super) fn stamp(
        &mut self,
        stamp: &Stamp,
        rect: PixelRect,
        shown: PixelRect,
        color: Premul,
    ) {
        let [red, green, blue, alpha] = color.to_rgba8();
        let skipped = PIXEL * (shown.left - rect.left) as usize;
        let length = PIXEL * shown.width() as usize;
        let is_whole = shown.width() == rect.width();
        let rows = stamp.coverage.chunks_exact(stamp.stride).skip((shown.top - rect.top) as usize);
        dispatch!(self.level, simd => {
            let pattern = pattern(simd, [red, green, blue]);
            for (start, coverage) in self.starts(shown).zip(rows) {
                let bytes = &mut self.bytes[start..];
                match bytes.get_mut(..coverage.len()).filter(|_| is_whole) {
                    Some(row) => cover(pattern, alpha, coverage, row),
                    None => cover_part(pattern, alpha, &coverage[skipped..], &mut bytes[..length]),
                }
            }
        });
    }

    /// The colour of `rect`, if it has only one.
    pub(super) fn flat_color(&self, rect: PixelRect) -> Option<Color> {
        let length = PIXEL * rect.width() as usize;
        let mut rows = self.starts(rect).map(|start| &self.bytes[start..][..length]);
        let first = rows.next()?;
        let is_flat = first[PIXEL..] == first[..length - PIXEL] && rows.all(|row| row == first);
        is_flat.then(|| Color::from_rgb8(first[0], first[1], first[2]))
    }

    /// The pixels of `rect`. They pass through `scratch`, which has four bytes for each.
    pub(super) fn read(&self, rect: PixelRect, scratch: &mut [u8]) -> Result<Image, Error> {
        let scratch = &mut scratch[..4 * rect.area() as usize];
        let rows = self.starts(rect).zip(scratch.chunks_mut(4 * rect.width() as usize));
        dispatch!(self.level, simd => for (start, row) in rows {
            spread(simd, &self.bytes[start..], row);
        });
        let opaque =
            |&padded| Premul::from_rgba8((u32::from_le_bytes(padded) | 255 << 24).to_le_bytes());
        Image::from_pixels(scratch.as_chunks().0.iter().map(opaque), rect.width(), rect.height())
    }

    /// Sets the pixels of `rect` from opaque RGBA, whose rows start `stride` bytes apart.
    pub(super) fn write(&mut self, rect: PixelRect, rgba: &[u8], stride: usize) {
        let width = rect.width() as usize;
        dispatch!(self.level, simd => for (start, row) in self.starts(rect).zip(rgba.chunks(stride)) {
            pack(simd, &row[..4 * width], &mut self.bytes[start..][..PIXEL * width]);
        });
    }
}

impl std::fmt::Debug for Rgb<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Rgb({} bytes)", self.bytes.len())
    }
}
