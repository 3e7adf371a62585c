//! Rows of red, green and blue bytes, and what is done to boxes of them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u16x8, u32x4};
use runslice::{Color, Error, Image, PixelRect, Premul};

const PIXEL: usize = 3;
/// Bytes are blended this many at a time.
const LANES: usize = 16;

pub(super) struct Rgb<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    level: Level,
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
            dispatch!(self.level, simd => self.fill(simd, rect, [red, green, blue]));
        } else {
            for start in self.starts(rect) {
                self.bytes[start..][..length].as_chunks_mut().0.fill([red, green, blue]);
            }
        }
    }

    /// A row has at least [`LANES`] bytes. Its last ones may overlap those before.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, rect: PixelRect, color: [u8; PIXEL]) {
        let pattern = pattern(simd, color);
        let length = PIXEL * rect.width() as usize;
        for start in self.starts(rect) {
            let row = &mut self.bytes[start..][..length];
            for_each_vector(
                row,
                pattern,
                #[inline(always)]
                |lanes, source| source.store_array(lanes),
            );
            pattern[PIXEL - 1].store_slice(&mut row[length - LANES..]);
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

/// Sixteen pixels of one colour, after which the channels fall in the same lanes again.
#[inline(always)]
fn pattern<S: Simd>(simd: S, [red, green, blue]: [u8; PIXEL]) -> [u8x16<S>; PIXEL] {
    const CHANNELS: [[u8; PIXEL]; LANES] = [[0, 1, 2]; LANES];
    let color: u8x16<S> = u32x4::splat(simd, u32::from_ne_bytes([red, green, blue, 0])).bitcast();
    let channels = CHANNELS.as_flattened().as_chunks().0;
    [
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[0])),
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[1])),
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[2])),
    ]
}

/// Gives `paint` each whole vector of `row`, with the part of `pattern` that falls on it.
#[inline(always)]
fn for_each_vector<S: Simd>(
    row: &mut [u8],
    pattern: [u8x16<S>; PIXEL],
    paint: impl Fn(&mut [u8; LANES], u8x16<S>),
) {
    let (periods, rest) = row.as_chunks_mut().0.as_chunks_mut::<PIXEL>();
    for [first, second, third] in periods {
        paint(first, pattern[0]);
        paint(second, pattern[1]);
        paint(third, pattern[2]);
    }
    if let Some(first) = rest.first_mut() {
        paint(first, pattern[0]);
    }
    if let Some(second) = rest.get_mut(1) {
        paint(second, pattern[1]);
    }
}

/// `source + backdrop · kept / 255` in each lane, rounded to nearest as [`Premul::over`] does.
#[inline(always)]
fn over<S: Simd>(source: u8x16<S>, backdrop: u8x16<S>, kept: u16x8<S>) -> u8x16<S> {
    let pairs: u16x8<S> = backdrop.bitcast();
    let even = (pairs & 0xff) * kept + 128;
    let odd = (pairs >> 8) * kept + 128;
    let scaled = (even + (even >> 8)) >> 8 | (odd + (odd >> 8)) & 0xff00;
    source + scaled.bitcast::<u8x16<S>>()
}

/// Fills `padded` with the first pixels of `rgb`, four bytes apart. The fourth is left to chance.
#[inline(always)]
fn spread<S: Simd>(simd: S, mut rgb: &[u8], mut padded: &mut [u8]) {
    let order = u8x16::load_array(simd, [0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0]);
    while let (Some(from), Some(to)) = (rgb.first_chunk(), padded.first_chunk_mut()) {
        u8x16::load_array_ref(simd, from).swizzle_dyn_within_blocks(order).store_array(to);
        rgb = &rgb[4 * PIXEL..];
        padded = &mut padded[LANES..];
    }
    for (to, from) in padded.chunks_exact_mut(4).zip(rgb.chunks_exact(PIXEL)) {
        to[..PIXEL].copy_from_slice(from);
    }
}

/// Copies all but the alpha of each pixel.
#[inline(always)]
fn pack<S: Simd>(simd: S, rgba: &[u8], rgb: &mut [u8]) {
    let order = u8x16::load_array(simd, [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0]);
    let (from_fours, from_rest) = rgba.as_chunks();
    let (fours, rest) = rgb.as_chunks_mut::<{ 4 * PIXEL }>();
    for (to, from) in fours.iter_mut().zip(from_fours) {
        let packed = u8x16::load_array_ref(simd, from).swizzle_dyn_within_blocks(order);
        to.copy_from_slice(&packed.as_slice()[..4 * PIXEL]);
    }
    for (to, from) in rest.chunks_exact_mut(PIXEL).zip(from_rest.chunks_exact(4)) {
        to.copy_from_slice(&from[..PIXEL]);
    }
}
