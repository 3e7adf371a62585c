//! Opaque aliased segments, drawn in batches straight onto a layer.
//!
//! A batch that lies many times deep is drawn from front to back, and a segment is then skipped if
//! the columns that it crosses are full.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use fearless_simd::prelude::*;

use crate::PixelRect;
use crate::raster::composite::layer::{Layer, LayerRef};
use crate::raster::coverage::diamonds::Diamonds;
use crate::raster::list::{DisplayList, Hairline};
use crate::raster::simd::{LANES, first_lanes, load};

/// From the front a pixel costs more, and a column is seldom full until its ink is this deep.
const DEEP: u64 = 12;
/// The depth of a batch is judged from eight segments in this many.
const SAMPLED: usize = 512;

/// The hairlines that wait to be drawn. A batch may go on from one list to the next.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    /// A list's index, and a stretch of its hairlines for the band.
    stretches: Vec<(usize, Range<usize>)>,
    window: PixelRect,
    /// What is drawn so far from the front. Zero where nothing is.
    front: Layer,
    /// For each block of columns, how many to its left are not yet full.
    open_before: Vec<u32>,
}

impl Batch {
    /// Whether it must be drawn before a command, which with `Some` is more hairlines in that window.
    #[inline(always)]
    pub(crate) fn ends_before(&self, next: Option<PixelRect>) -> bool {
        !self.stretches.is_empty() && next != Some(self.window)
    }

    pub(crate) fn add(&mut self, list: usize, stretch: Range<usize>, window: PixelRect) {
        self.stretches.push((list, stretch));
        self.window = window;
    }

    /// Draws the batch and empties it.
    #[inline(never)]
    pub(crate) fn draw<S: Simd>(
        &mut self,
        simd: S,
        lists: &[DisplayList],
        band: usize,
        layer: &mut LayerRef<'_>,
    ) {
        let Self { stretches, window, front, open_before } = self;
        let (window, stretch) = (*window, |(list, range): &(usize, Range<usize>)| {
            &lists[*list].bins[band].hairlines[range.clone()]
        });
        let lines = stretches.iter().map(stretch);
        simd.vectorize(
            #[inline(always)]
            || {
                if ink(simd, lines.clone(), window) > DEEP * window.area() {
                    front.reshape(window);
                    draw_from_the_front(simd, lines, front, open_before);
                    layer.combine(
                        simd,
                        front,
                        #[inline(always)]
                        |front: S::u32s, behind| front.simd_eq(0).select(behind, front),
                    );
                } else {
                    for lines in lines {
                        draw_in_order(simd, lines, window, layer);
                    }
                }
            },
        );
        stretches.clear();
    }
}

/// The pixels of up to eight hairlines, and a bit for each one that has any.
#[inline(always)]
fn clip<S: Simd>(simd: S, lines: &[Hairline], window: PixelRect) -> (Diamonds<S>, u64) {
    let padded: [Hairline; LANES];
    let octet = match lines.first_chunk() {
        Some(octet) => octet,
        None => {
            padded = core::array::from_fn(|lane| lines[lane.min(lines.len() - 1)]);
            &padded
        }
    };
    let diamonds = Diamonds::new(simd, |lane| (octet[lane].from, octet[lane].to), window);
    let is_lit = diamonds.len.simd_gt(0) & first_lanes(simd, lines.len() as i32);
    (diamonds, is_lit.to_bitmask())
}

/// About how many pixels the lines light, or less if they are few.
#[inline(always)]
fn ink<'a, S: Simd>(
    simd: S,
    lines: impl Iterator<Item = &'a [Hairline]>,
    window: PixelRect,
) -> u64 {
    let mut sampled = 0;
    for lines in lines {
        for lines in lines.chunks_exact(SAMPLED) {
            sampled += clip(simd, &lines[..LANES], window).0.len.max(0).reduce_sum() as u64;
        }
    }
    sampled * (SAMPLED / LANES) as u64
}

#[inline(always)]
fn draw_in_order<S: Simd>(
    simd: S,
    lines: &[Hairline],
    window: PixelRect,
    layer: &mut LayerRef<'_>,
) {
    let area = layer.area;
    let stride = layer.stride;
    let pixels = &mut layer.pixels[..];
    for lines in lines.chunks(LANES) {
        let (diamonds, mut lit) = clip(simd, lines, window);
        let placed = diamonds.in_buffer(area, stride);
        while lit != 0 {
            let lane = lit.trailing_zeros() as usize % LANES;
            lit &= lit - 1;
            let color = lines[lane].color.0;
            placed.for_each_pixel(lane, pixels, |pixel| *pixel = color);
        }
    }
}

#[inline(always)]
fn draw_from_the_front<'a, S: Simd>(
    simd: S,
    lines: impl DoubleEndedIterator<Item = &'a [Hairline]>,
    front: &mut Layer,
    open_before: &mut Vec<u32>,
) {
    let window = front.area;
    let mut unchecked = 0;
    front.clear(0);
    open_before.clear();
    open_before.extend(0..=window.width().div_ceil(LANES as u32));
    for lines in lines.rev().flat_map(|lines| lines.rchunks(LANES)) {
        let (diamonds, lit) = clip(simd, lines, window);
        let [a, b] = diamonds.columns();
        let blocks = open_before.len() as i32 - 1;
        let first = ((a.min(b) - window.left) >> LANES.ilog2()).max(0).min(blocks);
        let end = (((a.max(b) - window.left) >> LANES.ilog2()) + 1).max(0).min(blocks);
        let mut shown = lit
            & (0..LANES).fold(0, |open, lane| {
                let is_open = open_before[first[lane] as usize] != open_before[end[lane] as usize];
                open | u64::from(is_open) << lane
            });
        let placed = diamonds.in_buffer(window, front.stride);
        let pixels = &mut front.pixels[..];
        while shown != 0 {
            let lane = shown.ilog2() as usize % LANES;
            shown ^= 1 << lane;
            let color = lines[lane].color.0;
            placed.for_each_pixel(lane, pixels, |pixel| {
                *pixel = select_unpredictable(*pixel == 0, color, *pixel);
            });
            unchecked += diamonds.len[lane] as u64;
        }
        if unchecked > window.area() / 2 {
            unchecked = 0;
            close_full_columns(simd, front, open_before);
        }
    }
}

#[inline(always)]
fn close_full_columns<S: Simd>(simd: S, front: &Layer, open_before: &mut [u32]) {
    let mut was_open = 0;
    let mut open = 0;
    for (block, count) in open_before[1..].iter_mut().enumerate() {
        if core::mem::replace(&mut was_open, *count) != *count {
            for y in front.area.top..front.area.bottom {
                if load(simd, &front.row(front.area, y)[block]).simd_eq(0).any_true() {
                    open += 1;
                    break;
                }
            }
        }
        *count = open;
    }
}
