//! Timing: contenders take turns, and the result is the median of the paired ratios.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// Rounds go on for this long, within these counts.
const PATIENCE: Duration = Duration::from_secs(2);
const ROUNDS: std::ops::RangeInclusive<usize> = 3..=25;
/// A frame quicker than this is repeated within its turn.
const SHORTEST_TURN: Duration = Duration::from_millis(5);
/// A peer that takes this long, and is far behind the fastest one, is timed only once.
const SLOW_MS: f64 = 1000.0;

/// Pictures are compared by the means of squares of this side, since each renderer has its own
/// rule for edges and thin lines.
const BLOCK: usize = 16;
/// The most that those may differ on average, in levels of 255.
const BLOCK_SLACK: f64 = 8.0;

pub(crate) trait Contender {
    fn name(&self) -> &'static str;

    /// Drops the context that is otherwise reused, for rows that include setting it up.
    fn start_afresh(&mut self) {}

    fn frame(&mut self);

    /// Takes one turn, and returns the milliseconds for a frame.
    fn turn(&mut self) -> f64 {
        let (start, mut frames) = (Instant::now(), 0.0);
        while start.elapsed() < SHORTEST_TURN {
            self.frame();
            frames += 1.0;
        }
        start.elapsed().as_secs_f64() * 1000.0 / frames
    }

    /// The last frame as RGBA, or nothing if this contender has no picture to compare.
    fn picture(&self) -> &[u8] {
        &[]
    }
}

/// A contender that is just something to time.
pub(crate) struct Timed<F>(pub(crate) &'static str, pub(crate) F);

impl<F: FnMut()> Contender for Timed<F> {
    fn name(&self) -> &'static str {
        self.0
    }

    fn frame(&mut self) {
        (self.1)();
    }
}

/// Another contender, set up anew for every frame.
pub(crate) struct Afresh<C>(pub(crate) C);

impl<C: Contender> Contender for Afresh<C> {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn frame(&mut self) {
        self.0.start_afresh();
        self.0.frame();
    }

    fn picture(&self) -> &[u8] {
        self.0.picture()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub(crate) name: &'static str,
    pub(crate) ms: f64,
    /// Its time over ours.
    pub(crate) ratio: f64,
}

pub(crate) struct Outcome {
    pub(crate) ours_ms: f64,
    /// The fastest first.
    pub(crate) peers: Vec<Standing>,
}

pub(crate) fn race(ours: &mut dyn Contender, peers: &mut [&mut dyn Contender]) -> Outcome {
    race_for(PATIENCE, ours, peers)
}

/// A race whose rounds go on for `patience`, for contenders with long turns.
pub(crate) fn race_for(
    patience: Duration,
    ours: &mut dyn Contender,
    peers: &mut [&mut dyn Contender],
) -> Outcome {
    ours.turn();
    let first: Vec<f64> = peers.iter_mut().map(|peer| peer.turn()).collect();
    let cutoff = first.iter().fold(f64::MAX, |best, &ms| best.min(1.5 * ms)).max(SLOW_MS);
    let (start, mut own, mut others) = (Instant::now(), Vec::new(), vec![Vec::new(); peers.len()]);
    while own.len() < *ROUNDS.start() || (own.len() < *ROUNDS.end() && start.elapsed() < patience) {
        own.push(ours.turn());
        for ((peer, times), &first) in peers.iter_mut().zip(&mut others).zip(&first) {
            times.push(if first > cutoff { first } else { peer.turn() });
        }
    }
    let standing = |(peer, times): (&&mut dyn Contender, Vec<f64>)| Standing {
        name: peer.name(),
        ratio: median(times.iter().zip(&own).map(|(theirs, ours)| theirs / ours)),
        ms: median(times),
    };
    let mut peers: Vec<Standing> = peers.iter().zip(others).map(standing).collect();
    peers.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    Outcome { ours_ms: median(own), peers }
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Fails unless `peer` drew the picture that we did.
pub(crate) fn check_same_picture(
    ours: &dyn Contender,
    peer: &dyn Contender,
    width: u32,
) -> Result<()> {
    let (a, b, stride) = (ours.picture(), peer.picture(), 4 * width as usize);
    ensure!(a.len() == b.len() && !a.is_empty(), "{} drew a picture of another size", peer.name());
    let (mut apart, mut from_blank) = (0, 0);
    for (a, b) in a.chunks(stride * BLOCK).zip(b.chunks(stride * BLOCK)) {
        let mut sums = vec![(0_i64, 0_i64); 4 * (width as usize).div_ceil(BLOCK)];
        for (index, (&a, &b)) in a.iter().zip(b).enumerate() {
            let sum = &mut sums[index % stride / (4 * BLOCK) * 4 + index % 4];
            *sum = (sum.0 + i64::from(a) - i64::from(b), sum.1 + 255 - i64::from(a));
        }
        apart += sums.iter().map(|sum| sum.0.abs()).sum::<i64>();
        from_blank += sums.iter().map(|sum| sum.1).sum::<i64>();
    }
    // In a picture that is mostly empty, the difference must also be small beside the ink.
    let mean = apart as f64 / a.len() as f64;
    ensure!(
        mean <= BLOCK_SLACK && apart <= from_blank / 4,
        "{} drew another picture: blocks differ by {mean:.1} on average",
        peer.name()
    );
    Ok(())
}
