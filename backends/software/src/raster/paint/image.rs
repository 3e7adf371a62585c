//! Images: texel positions stepped in 32.32 fixed point, and filtered on full vectors.

use alloc::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8, u32x16};
use peniko::Extend;

use super::mapping::Mapping;
use super::rows::Rows;
use crate::raster::simd::{Block, LANES, Pixels, Wide, load};
use crate::{Pixel, PixelRect, Premul};

/// A texel to the right for each column, and one down for each row.
const UNSCALED: [[i64; 2]; 2] = [[1 << 32, 0], [0, 1 << 32]];

/// How an image is read between its texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sampling {
    /// The nearest texel: hard-edged squares.
    Nearest,
    /// A linear blend of the four nearest.
    #[default]
    Bilinear,
    /// The Mitchell-Netravali filter over the sixteen nearest.
    Bicubic,
}

/// Shared pixels.
#[derive(Clone)]
pub struct Bitmap {
    texels: Arc<[Premul]>,
    width: u32,
    height: u32,
    is_opaque: bool,
}

impl Bitmap {
    /// `texels` go row by row. Returns `None` if there are none, 2^31 or more, or not `width` × `height`.
    pub fn new(texels: Arc<[Premul]>, width: u32, height: u32) -> Option<Self> {
        let fits = (1..1 << 31).contains(&(texels.len() as u64))
            && texels.len() as u64 == u64::from(width) * u64::from(height);
        let is_opaque = texels.iter().fold(u32::MAX, |all, texel| all & texel.0) >> 24 == 255;
        fits.then_some(Self { texels, width, height, is_opaque })
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The texels, row by row.
    pub fn texels(&self) -> &[Premul] {
        &self.texels
    }

    /// Overwrites a row from `at` rightward, as far as `colors` go and fit. Clones keep the old texels.
    pub fn write_row(&mut self, at: Pixel, colors: impl IntoIterator<Item = Premul>) {
        if !PixelRect::from_size(self.width, self.height).contains(at) {
            return;
        }
        let start = at.y as usize * self.width as usize;
        let row = &mut Arc::make_mut(&mut self.texels)[start..][at.x as usize..self.width as usize];
        for (texel, color) in row.iter_mut().zip(colors) {
            *texel = color;
            self.is_opaque &= color.alpha() == 255;
        }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.is_opaque
    }
}

impl core::fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "Bitmap({} x {})", self.width, self.height)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Image {
    bitmap: Bitmap,
    origin: Pixel,
    start: [i64; 2],
    right: [i64; 2],
    down: [i64; 2],
    /// On each axis, the whole and the fractional part of 0 to 7 steps to the right.
    offsets: [[Block; 2]; 2],
    sampling: Sampling,
    extend: Extend,
}

/// For each of eight pixels, the `N` × `N` texels around it and how far it is past the middle ones.
struct Taps<const N: usize> {
    texels: [[Block; N]; N],
    /// For x and for y, in 1/256 of a texel.
    fractions: [Block; 2],
}

/// The same for two texels a side.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Squares {
    /// The upper pairs and the lower ones.
    rows: [[[u32; 2]; LANES]; 2],
    /// Here they may be a whole texel.
    fractions: [Block; 2],
}

impl Image {
    pub(crate) fn new(
        bitmap: Bitmap,
        mapping: Mapping,
        sampling: Sampling,
        extend: Extend,
    ) -> Self {
        let fixed = |vector: [f64; 2]| vector.map(|c| (c * (1_u64 << 32) as f64) as i64);
        let mut start = fixed(mapping.start);
        let right = fixed(mapping.right);
        let down = fixed(mapping.down);
        // Filters measure from texel centres.
        let from_centers = start.map(|c| c.wrapping_sub(1 << 31));
        let is_aligned = [from_centers, right, down].as_flattened().iter().all(|&c| c as u32 == 0);
        let is_copy = is_aligned && [right, down] == UNSCALED;
        let sampling = if is_copy { Sampling::Nearest } else { sampling };
        if sampling != Sampling::Nearest {
            start = from_centers;
        }
        let offsets = right.map(|step| {
            [32, 0].map(|shift| {
                core::array::from_fn(|lane| (step.wrapping_mul(lane as i64) >> shift) as u32)
            })
        });
        Self { bitmap, origin: mapping.origin, start, right, down, offsets, sampling, extend }
    }

    #[inline(always)]
    fn place(&self, at: Pixel) -> [i64; 2] {
        let dx = i64::from(at.x) - i64::from(self.origin.x);
        let dy = i64::from(at.y) - i64::from(self.origin.y);
        [0, 1].map(|axis| {
            self.start[axis]
                .wrapping_add(dx.wrapping_mul(self.right[axis]))
                .wrapping_add(dy.wrapping_mul(self.down[axis]))
        })
    }

    /// The texels under `window`, if there is one for each of its pixels.
    #[inline(always)]
    pub(crate) fn texels(&self, window: PixelRect) -> Option<Rows<'_, Premul>> {
        let Bitmap { ref texels, width, height, is_opaque } = self.bitmap;
        let corner = Pixel { x: window.left, y: window.top };
        let [x, y] = self.place(corner).map(|at| u64::from((at >> 32) as u32));
        let is_copy = self.sampling == Sampling::Nearest
            && self.right == UNSCALED[0]
            && self.down == UNSCALED[1];
        let is_inside = x + u64::from(window.width()) <= width.into()
            && y + u64::from(window.height()) <= height.into();
        if !(is_copy && is_inside) {
            return None;
        }
        let colors = &texels[(y * u64::from(width) + x) as usize..];
        Some(Rows { colors, corner, stride: width as usize, is_opaque })
    }

    #[inline(always)]
    pub(crate) fn shade<S: Simd>(
        &self,
        simd: S,
        at: Pixel,
        colors: &mut [Block],
        squares: &mut [Squares],
    ) {
        let mut place = self.place(at);
        if self.sampling == Sampling::Nearest
            && self.right == UNSCALED[0]
            && let Some(texels) = self.row_from(place, colors.len() * LANES)
        {
            let (copied, beyond) = colors.as_flattened_mut().split_at_mut(texels.len());
            for (color, texel) in copied.iter_mut().zip(texels) {
                *color = texel.0;
            }
            return beyond.fill(texels[texels.len() - 1].0);
        }
        match self.sampling {
            Sampling::Nearest => colors.iter_mut().for_each(
                #[inline(always)]
                |block| *block = self.gather::<S, 1>(simd, &mut place).texels[0][0],
            ),
            // Texels are fetched well before vectors load them, or those would wait for each store.
            Sampling::Bilinear => {
                for colors in colors.chunks_mut(squares.len()) {
                    for squares in &mut squares[..colors.len()] {
                        self.gather_squares(simd, &mut place, squares);
                    }
                    for (block, squares) in colors.iter_mut().zip(&*squares) {
                        *block = *bilinear(simd, squares);
                    }
                }
            }
            Sampling::Bicubic => colors.iter_mut().for_each(
                #[inline(always)]
                |block| *block = *bicubic(simd, &self.gather(simd, &mut place)),
            ),
        }
    }

    /// [`gather`](Self::gather) for two texels a side, which it fetches in pairs.
    #[inline(always)]
    fn gather_squares<S: Simd>(&self, simd: S, place: &mut [i64; 2], squares: &mut Squares) {
        let Bitmap { ref texels, width, height, .. } = self.bitmap;
        let (mut x, mut across) = self.lanes::<S, 2>(simd, &mut place[0], 0, width);
        let (mut y, mut down) = self.lanes::<S, 2>(simd, &mut place[1], 1, height);
        let is_inside =
            x.cast_unsigned().simd_lt(width - 1) & y.cast_unsigned().simd_lt(height - 1);
        if !is_inside.all_true() {
            if self.extend != Extend::Pad || width < 2 || height < 2 {
                squares.fractions = [*across, *down];
                return self.gather_wrapped_squares(*x, *y, squares);
            }
            ((x, across), (y, down)) = (padded(x, across, width), padded(y, down, height));
        }
        squares.fractions = [*across, *down];
        let corners = y.cast_unsigned() * width + x.cast_unsigned();
        let lower = &texels[width as usize..];
        let upper = &texels[..lower.len()];
        for lane in 0..LANES {
            let pair = corners[lane] as usize..corners[lane] as usize + 2;
            let upper = &upper[pair.clone()];
            let lower = &lower[pair];
            squares.rows[0][lane] = [upper[0].0, upper[1].0];
            squares.rows[1][lane] = [lower[0].0, lower[1].0];
        }
    }

    #[inline(never)]
    fn gather_wrapped_squares(&self, x: [i32; LANES], y: [i32; LANES], squares: &mut Squares) {
        let mut taps = Taps { texels: [[[0; LANES]; 2]; 2], fractions: [[0; LANES]; 2] };
        self.gather_wrapped(x, y, &mut taps);
        for (row, [left, right]) in squares.rows.iter_mut().zip(taps.texels) {
            *row = core::array::from_fn(|lane| [left[lane], right[lane]]);
        }
    }

    /// Up to `len` texels from `place` rightward, if it is inside and any more would repeat the last.
    #[inline(always)]
    fn row_from(&self, place: [i64; 2], len: usize) -> Option<&[Premul]> {
        let Bitmap { texels, width, height, .. } = &self.bitmap;
        let [x, y] = place.map(|at| (at >> 32) as u64);
        if x >= u64::from(*width) || y >= u64::from(*height) {
            return None;
        }
        let row = &texels[y as usize * *width as usize..][x as usize..*width as usize];
        row.get(..len).or((self.extend == Extend::Pad).then_some(row))
    }

    /// Fetches the taps of the eight pixels from `place`, and moves it past them.
    #[inline(always)]
    fn gather<S: Simd, const N: usize>(&self, simd: S, place: &mut [i64; 2]) -> Taps<N> {
        let texels = &self.bitmap.texels[..];
        let width = self.bitmap.width;
        let height = self.bitmap.height;
        let (x, across) = self.lanes::<S, N>(simd, &mut place[0], 0, width);
        let (y, down) = self.lanes::<S, N>(simd, &mut place[1], 1, height);
        let mut taps = Taps { texels: [[[0; LANES]; N]; N], fractions: [*across, *down] };
        let free_x = width.saturating_sub(N as u32 - 1);
        let free_y = height.saturating_sub(N as u32 - 1);
        if (x.cast_unsigned().simd_lt(free_x) & y.cast_unsigned().simd_lt(free_y)).all_true() {
            let corners = y.cast_unsigned() * width + x.cast_unsigned();
            let width = width as usize;
            for lane in 0..LANES {
                let square = &texels[corners[lane] as usize..][..(N - 1) * width + N];
                for (j, row) in taps.texels.iter_mut().enumerate() {
                    let line = &square[j * width..][..N];
                    (0..N).for_each(
                        #[inline(always)]
                        |i| row[i][lane] = line[i].0,
                    );
                }
            }
        } else {
            self.gather_wrapped(*x, *y, &mut taps);
        }
        taps
    }

    /// On one axis, each pixel's first texel and its fraction.
    #[inline(always)]
    fn lanes<S: Simd, const N: usize>(
        &self,
        simd: S,
        place: &mut i64,
        axis: usize,
        len: u32,
    ) -> (i32x8<S>, u32x8<S>) {
        let period = i64::from(len) << 32;
        if self.extend == Extend::Repeat && !(0..period).contains(place) {
            *place = place.rem_euclid(period);
        }
        let [whole, fraction] = &self.offsets[axis];
        let low = load(simd, fraction) + *place as u32;
        let carries = low.simd_lt(*place as u32).to_vector();
        let first = load(simd, whole).cast_signed() - carries
            + ((*place >> 32) as i32).wrapping_sub((N as i32 - 1) / 2);
        *place = place.wrapping_add(self.right[axis].wrapping_mul(LANES as i64));
        (first, low >> 24)
    }

    #[inline(never)]
    fn gather_wrapped<const N: usize>(&self, x: [i32; LANES], y: [i32; LANES], taps: &mut Taps<N>) {
        let texels = &self.bitmap.texels[..];
        let width = self.bitmap.width.into();
        let height = self.bitmap.height.into();
        for lane in 0..LANES {
            let columns: [i64; N] =
                core::array::from_fn(|i| self.wrap(i64::from(x[lane]) + i as i64, width));
            for (j, row) in taps.texels.iter_mut().enumerate() {
                let line = self.wrap(i64::from(y[lane]) + j as i64, height) * width;
                (0..N).for_each(|i| row[i][lane] = texels[(line + columns[i]) as usize].0);
            }
        }
    }

    #[inline(always)]
    fn wrap(&self, index: i64, len: i64) -> i64 {
        match self.extend {
            _ if (0..len).contains(&index) => index,
            Extend::Pad => index.max(0).min(len - 1),
            Extend::Repeat => index.rem_euclid(len),
            Extend::Reflect => {
                let index = index.rem_euclid(2 * len);
                index.min(2 * len - 1 - index)
            }
        }
    }
}

/// Moves pairs of texels inside an axis of two or more, with all the weight on the one at its end.
#[inline(always)]
fn padded<S: Simd>(first: i32x8<S>, fraction: u32x8<S>, len: u32) -> (i32x8<S>, u32x8<S>) {
    let inside = first.max(0).min(len as i32 - 2);
    let weight = first.simd_gt(inside).to_vector().cast_unsigned() & 256;
    (inside, first.simd_eq(inside).select(fraction, weight))
}

#[inline(always)]
fn bilinear<S: Simd>(simd: S, Squares { rows, fractions }: &Squares) -> u32x8<S> {
    let across = load(simd, &fractions[0]);
    let upper = u32x16::from_slice(simd, rows[0].as_flattened());
    let lower = u32x16::from_slice(simd, rows[1].as_flattened());
    let (left, right) = upper.deinterleave(lower);
    let (upper, lower) = between(left, right, across.combine(across)).split();
    between(upper, lower, load(simd, &fractions[1]))
}

/// (a · (256 − share) + b · share) / 256, rounded.
#[inline(always)]
fn between<S: Simd, V: Pixels<S>>(a: V, b: V, share: V) -> V {
    let (a, b) = (Wide::new(a), Wide::new(b));
    let share: V::Halves = (share | share << 16).bitcast();
    let even = (a.0 << 8) + (b.0 - a.0) * share + 128;
    let odd = (a.1 << 8) + (b.1 - a.1) * share + 128;
    (even >> 8 | odd & 0xff00).bitcast()
}

#[inline(always)]
fn bicubic<S: Simd>(simd: S, taps: &Taps<4>) -> u32x8<S> {
    let (across, down) =
        (mitchell(load(simd, &taps.fractions[0])), mitchell(load(simd, &taps.fractions[1])));
    let mut sums = [f32x8::splat(simd, 0.5); 4];
    for (row, down) in taps.texels.iter().zip(down) {
        for (texels, across) in row.iter().zip(across) {
            let texels = load(simd, texels).cast_signed();
            let weight = across * down;
            for (channel, sum) in (0..).zip(&mut sums) {
                *sum += (texels >> (8 * channel) & 0xff).to_float::<f32x8<S>>() * weight;
            }
        }
    }
    // The filter overshoots, so keep the result a valid premultiplied colour.
    let alpha = sums[3].to_int::<i32x8<S>>().max(0).min(255);
    let mut color = alpha << 24;
    for (channel, sum) in (0..3).zip(sums) {
        color |= sum.to_int::<i32x8<S>>().max(0).min(alpha) << (8 * channel);
    }
    color.cast_unsigned()
}

/// The weights of four texels in a row, with B = C = 1/3.
#[inline(always)]
fn mitchell<S: Simd>(fraction: u32x8<S>) -> [f32x8<S>; 4] {
    #[inline(always)]
    fn near_and_far<S: Simd>(t: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
        (
            ((t * (-21.0 / 18.0) + 1.5) * t + 0.5) * t + 1.0 / 18.0,
            (t * (7.0 / 18.0) - 6.0 / 18.0) * t * t,
        )
    }
    let t = fraction.cast_signed().to_float::<f32x8<S>>() * (1.0 / 256.0);
    let ((second, first), (third, fourth)) = (near_and_far(-t + 1.0), near_and_far(t));
    [first, second, third, fourth]
}
