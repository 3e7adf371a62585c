//! Finds where a row's pixels have occurred before, in one pass.
//!
//! In a drawing most pixels repeat the one to their left. Most others repeat the one above, or
//! are a shade that an edge has had lately. So only those places are tried.

use std::hint::select_unpredictable;

use super::block::Block;
use super::compare::{PIXEL, common_pixels, hash};
use super::symbols::{LONGEST_MATCH, SHORTEST_MATCH, WINDOW};

const HASH_BITS: u32 = 12;
/// The longest match, in whole pixels rounded up.
const REACH: usize = LONGEST_MATCH.next_multiple_of(PIXEL);

pub(super) struct Matcher {
    /// The latest rows, each with its filter's number in front.
    bytes: Vec<u8>,
    stride: usize,
    /// How many bytes have been dropped before them, modulo 2^32.
    dropped: u32,
    /// By their hashes, where in the stream each pixel and each pair of pixels last was.
    pixels: Box<[u32; 1 << HASH_BITS]>,
    pairs: Box<[u32; 1 << HASH_BITS]>,
    /// How many of the last bytes repeat those a pixel before, and are not in a block yet.
    run: usize,
}

impl Matcher {
    pub(super) fn new(stride: usize) -> Self {
        let (bytes, pixels) = (Vec::with_capacity(most_bytes(stride) + stride), Box::new([0; _]));
        Self { bytes, stride, dropped: 0, pairs: pixels.clone(), pixels, run: 0 }
    }

    /// Has `fill` append the next row, and adds that to `block` but for a run at its end.
    pub(super) fn add_row(&mut self, fill: impl FnOnce(&mut Vec<u8>), block: &mut Block) {
        if self.bytes.len() > most_bytes(self.stride) {
            let old = self.bytes.drain(..self.bytes.len() - WINDOW).len();
            self.dropped = self.dropped.wrapping_add(old as u32);
        }
        let at = self.bytes.len();
        fill(&mut self.bytes);
        let mut cursor = Cursor { bytes: &self.bytes, at, run: self.run, block };
        cursor.start_row(self.stride);
        while cursor.at < cursor.bytes.len() {
            let (pixel, place) = (cursor.pixel(0), self.dropped.wrapping_add(cursor.at as u32));
            let since =
                |last: &mut u32| place.wrapping_sub(std::mem::replace(last, place)) as usize;
            let pair = cursor.pair(0);
            let seen = [
                since(&mut self.pairs[hash(pair, HASH_BITS)]),
                since(&mut self.pixels[hash(u32::from_le_bytes(pixel).into(), HASH_BITS)]),
            ];
            // Which of them is best cannot be foreseen, so it is picked without a branch.
            let (mut distance, mut agreed) = (self.stride, cursor.agreement(self.stride, pair));
            for other in seen {
                let agrees = cursor.agreement(other, pair);
                (distance, agreed) =
                    (select_unpredictable(agrees > agreed, other, distance), agreed.max(agrees));
            }
            let keeps_color = cursor.reaches(PIXEL) && (cursor.pair(PIXEL) ^ pair) << 40 == 0;
            // A distance takes more bits than one alpha, or than what a filter leaves of a smooth pixel.
            if agreed > u32::from(keeps_color | is_near_zero(pixel)) {
                cursor.copy(distance, cursor.match_length(distance));
            } else {
                cursor.spell(pixel, keeps_color);
            }
        }
        self.run = cursor.run;
    }

    /// Adds what is left to `block`.
    pub(super) fn flush(&mut self, block: &mut Block) {
        if self.run > 0 {
            block.add_match(std::mem::take(&mut self.run), PIXEL);
        }
    }
}

/// Past this, all but a window of the rows is dropped. That moves the window, so it must not happen every row.
fn most_bytes(stride: usize) -> usize {
    WINDOW + (8 * stride).clamp(WINDOW, 4 * WINDOW)
}

/// A place in the last row of `bytes`. All before it is in `block`, but for the last `run` bytes.
struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    run: usize,
    block: &'a mut Block,
}

impl Cursor<'_> {
    /// The four bytes that start `distance` back.
    #[inline(always)]
    fn pixel(&self, distance: usize) -> [u8; PIXEL] {
        *self.bytes[self.at - distance..].first_chunk().expect("a row ends with a whole pixel")
    }

    /// The same and the next four, as a number. Past the end of the row those are zeroes.
    #[inline(always)]
    fn pair(&self, distance: usize) -> u64 {
        match self.bytes[self.at - distance..].first_chunk() {
            Some(&pair) => u64::from_le_bytes(pair),
            None => u32::from_le_bytes(self.pixel(distance)).into(),
        }
    }

    /// How many pixels of `pair` are `distance` back, from its first.
    #[inline(always)]
    fn agreement(&self, distance: usize, pair: u64) -> u32 {
        let reaches = self.reaches(distance);
        let difference = self.pair(select_unpredictable(reaches, distance, 0)) ^ pair;
        (difference | u64::from(!reaches)).trailing_zeros() / u32::BITS
    }

    #[inline(always)]
    fn reaches(&self, distance: usize) -> bool {
        distance.wrapping_sub(1) < self.at.min(WINDOW)
    }

    /// The bytes in the pixels from here on that are also `distance` back, up to [`REACH`].
    #[inline(always)]
    fn match_length(&self, distance: usize) -> usize {
        let ahead = &self.bytes[self.at..self.bytes.len().min(self.at + REACH)];
        common_pixels(ahead, &self.bytes[self.at - distance..])
    }

    /// Passes the filter's number, and any pixels that can go with it.
    fn start_row(&mut self, stride: usize) {
        let (filter, start) = (self.bytes[self.at], self.at);
        self.at += 1;
        let is_blank = self.pixel(0) == [0; PIXEL];
        if is_blank && self.run > 0 && self.bytes[start - PIXEL..=start] == [0; PIXEL + 1] {
            self.run += 1;
            return self.extend_run();
        }
        let is_as_above = stride <= start.min(WINDOW) && self.bytes[start - stride] == filter;
        let length = if is_as_above { self.match_length(stride) } else { 0 };
        if length > 0 {
            self.at = start;
            return self.copy(stride, 1 + length);
        }
        self.end_run();
        self.block.add_literals([filter]);
    }

    /// Passes one pixel without a match, and the run after it.
    #[inline(always)]
    fn spell(&mut self, pixel: [u8; PIXEL], keeps_color: bool) {
        self.end_run();
        match keeps_color {
            true => self.block.add_alpha(pixel[3]),
            false => self.block.add_literals(pixel),
        }
        self.at += PIXEL;
        self.extend_run();
    }

    /// Passes `length` bytes that are also `distance` back and end with a pixel, and the run after them.
    #[inline(always)]
    fn copy(&mut self, distance: usize, length: usize) {
        let (bytes, mut start, end) = (self.bytes, self.at, self.at + length);
        // A run is spelt as longest matches and an odd one, which this match may take over.
        let (odd, from) = (self.run % LONGEST_MATCH, start - distance);
        if (1..=from).contains(&odd)
            && bytes[from - 1] == bytes[start - 1]
            && bytes[from - odd..from] == bytes[start - odd..start]
            && (odd + length <= LONGEST_MATCH || self.is_run(start - odd + LONGEST_MATCH, end))
        {
            (start, self.run) = (start - odd, self.run - odd);
        }
        self.end_run();
        self.at = end;
        // A far distance takes many bits, which a second match would spell again.
        let (cut, over) = (start + LONGEST_MATCH, (end - start).saturating_sub(LONGEST_MATCH));
        if over == 0 {
            self.block.add_match(end - start, distance);
        } else if (over >= SHORTEST_MATCH || self.repeats()) && self.is_run(cut, end) {
            self.block.add_match(LONGEST_MATCH, distance);
            self.run = over;
        } else {
            self.at -= PIXEL;
            self.block.add_match(self.at - start, distance);
        }
        self.extend_run();
    }

    /// Whether there is a next pixel, and it repeats the one before.
    #[inline(always)]
    fn repeats(&self) -> bool {
        self.at < self.bytes.len() && self.pixel(0) == self.pixel(PIXEL)
    }

    /// Whether the bytes from `start` to `end` repeat those a pixel before.
    #[inline(always)]
    fn is_run(&self, start: usize, end: usize) -> bool {
        self.bytes[start..end] == self.bytes[start - PIXEL..end - PIXEL]
    }

    /// Passes the pixels that repeat the one before.
    #[inline(always)]
    fn extend_run(&mut self) {
        if self.repeats() {
            let length = common_pixels(&self.bytes[self.at..], &self.bytes[self.at - PIXEL..]);
            (self.at, self.run) = (self.at + length, self.run + length);
        }
    }

    #[inline(always)]
    fn end_run(&mut self) {
        if self.run > 0 {
            self.block.add_match(std::mem::take(&mut self.run), PIXEL);
        }
    }
}

#[inline(always)]
fn is_near_zero(pixel: [u8; PIXEL]) -> bool {
    u32::from_ne_bytes(pixel.map(|byte| byte.wrapping_add(2))) & 0xfcfc_fcfc == 0
}
