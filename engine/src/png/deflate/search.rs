//! Finds the cheapest way to spell the rows, as a shortest path through their bytes.
//!
//! A literal or a match is a step from one place to a later one, priced by how common its symbols
//! have been. Only the places that some step reaches are looked at, and inside a run of one colour
//! those are few.

use super::block::Block;
use super::compare::{PIXEL, common_bytes, hash};
use super::prices::{BIT, Prices};
use super::symbols::{LONGEST_MATCH, SHORTEST_MATCH, WINDOW};

/// This many bytes are searched at a time.
const PART: usize = 1 << 17;
/// How many earlier places with the same hash are tried: for each byte on average, and at most.
const TRIES_PER_BYTE: usize = 16;
const MOST_TRIES: usize = 256;
/// A place is passed over if one of the next few is reached for at most this much more.
const LOOK_AHEAD: usize = 8;
const SLACK: u32 = BIT;
/// A match may be cut to any length up to this, to make way for a better one.
const LONGEST_CUT: usize = 8;
/// A place is inside a run if this many bytes on each side of it repeat the pixel before.
const MARGIN: usize = 8;
const HASH_BITS: u32 = 15;

/// A literal if its length is 1, and otherwise a match.
#[derive(Clone, Copy, Default)]
struct Step {
    length: u16,
    distance: u16,
}

pub(super) struct Search {
    /// Up to a window of bytes that are done, and then those that wait.
    bytes: Vec<u8>,
    done: usize,
    stride: usize,
    /// What the parts so far have taught.
    prices: Option<Prices>,
    /// For each place, the one before it with the same hash, or 0. The insides of runs are left out.
    earlier: Vec<u32>,
    /// For each waiting place and the end, the least price of getting there, and that way's last step.
    totals: Vec<u32>,
    steps: Vec<Step>,
}

impl Search {
    pub(super) fn new(stride: usize) -> Self {
        let (bytes, earlier, totals, steps) = Default::default();
        Self { bytes, done: 0, stride, prices: None, earlier, totals, steps }
    }

    /// Has `fill` append the next row, which is added to `block` now or later.
    pub(super) fn add_row(&mut self, fill: impl FnOnce(&mut Vec<u8>), block: &mut Block) {
        if self.bytes.len() - self.done >= PART {
            self.flush(block);
        }
        fill(&mut self.bytes);
    }

    /// Adds all the waiting bytes to `block`.
    pub(super) fn flush(&mut self, block: &mut Block) {
        let depth = self.link();
        let passes = if self.prices.is_none() { 2 } else { 1 };
        let mut prices = self.prices.take().unwrap_or_default();
        for _ in 0..passes {
            self.find_steps(&prices, depth);
            let mut draft = Block::with_capacity(0);
            self.spell(&mut draft);
            prices.learn(&draft);
        }
        self.spell(block);
        self.prices = Some(prices);
        self.bytes.drain(..self.bytes.len().saturating_sub(WINDOW));
        self.done = self.bytes.len();
    }

    /// Fills in `earlier`, and returns how far back it is worth following.
    fn link(&mut self) -> usize {
        let (mut latest, mut at) = (vec![0; 1 << HASH_BITS], 0);
        let mut linked = 1;
        self.earlier.clear();
        self.earlier.resize(self.bytes.len(), 0);
        while let Some(&bytes) = self.bytes[at..].first_chunk() {
            self.earlier[at] = std::mem::replace(
                &mut latest[hash(u32::from_le_bytes(bytes).into(), HASH_BITS)],
                at as u32,
            );
            linked += 1;
            at += match is_inside_run(&self.bytes, at) {
                true => common_bytes(&self.bytes[at..], &self.bytes[at - PIXEL..]) - PIXEL,
                false => 1,
            };
        }
        (TRIES_PER_BYTE * self.bytes.len() / linked).min(MOST_TRIES)
    }

    fn find_steps(&mut self, prices: &Prices, depth: usize) {
        let Self { ref bytes, done, stride, ref earlier, ref mut totals, ref mut steps, .. } =
            *self;
        totals.clear();
        totals.resize(bytes.len() - done + 1, u32::MAX);
        totals[0] = 0;
        steps.resize(totals.len(), Step::default());
        for at in done..bytes.len() {
            let total = totals[at - done];
            let mut next = totals[at - done + 1..].iter().take(LOOK_AHEAD);
            if total == u32::MAX || next.any(|&later| later <= total + SLACK) {
                continue;
            }
            let mut offer = |length: usize, distance: usize, price: u32| {
                let to = at - done + length;
                if total + price < totals[to] {
                    totals[to] = total + price;
                    steps[to] = Step { length: length as u16, distance: distance as u16 };
                }
            };
            let ahead = &bytes[at..bytes.len().min(at + LONGEST_MATCH)];
            let (is_inside, reach) = (is_inside_run(bytes, at), at.min(WINDOW));
            if !is_inside {
                offer(1, 0, prices.literal(ahead[0]));
            }
            let mut try_match = |distance: usize, to_beat: usize| {
                if distance > reach || ahead.get(to_beat) != Some(&bytes[at - distance + to_beat]) {
                    return 0;
                }
                let (length, price) =
                    (common_bytes(ahead, &bytes[at - distance..]), prices.distance(distance));
                let shortest = SHORTEST_MATCH.max(to_beat + 1);
                if length >= shortest {
                    let cuts = shortest..if is_inside { 0 } else { length.min(LONGEST_CUT + 1) };
                    for length in cuts.chain([length]) {
                        offer(length, distance, price + prices.length(length));
                    }
                }
                length
            };
            let run = try_match(PIXEL, 0);
            let mut longest = run.max(try_match(1, 0));
            for distance in [stride, stride - PIXEL, stride + PIXEL] {
                try_match(distance, longest);
            }
            // What outlasts a run must have its end in the same place.
            for anchor in
                [Some(at), (run > PIXEL).then(|| at + run + 1 - PIXEL)].into_iter().flatten()
            {
                let before = |&place: &usize| Some(earlier[place] as usize).filter(|&it| it > 0);
                for place in std::iter::successors(before(&anchor), before).take(depth) {
                    if anchor - place > reach || longest == ahead.len() {
                        break;
                    }
                    longest = longest.max(try_match(anchor - place, longest));
                }
            }
        }
    }

    /// Adds the cheapest way to `block`.
    fn spell(&self, block: &mut Block) {
        let before =
            |&at: &usize| Some(at - usize::from(self.steps[at].length)).filter(|&it| it > 0);
        let ends: Vec<usize> = std::iter::successors(Some(self.totals.len() - 1), before).collect();
        for &end in ends.iter().rev() {
            match self.steps[end] {
                Step { length: 1, .. } => block.add_literals([self.bytes[self.done + end - 1]]),
                Step { length, distance } => block.add_match(length.into(), distance.into()),
            }
        }
    }
}

#[inline(always)]
fn is_inside_run(bytes: &[u8], at: usize) -> bool {
    let around = |at: usize| bytes[at - MARGIN..].first_chunk::<{ 2 * MARGIN }>();
    at >= MARGIN + PIXEL && around(at).is_some_and(|own| Some(own) == around(at - PIXEL))
}
