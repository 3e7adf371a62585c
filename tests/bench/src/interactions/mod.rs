//! Warm frames of what users do to an app, against vello_cpu drawing each frame whole.
//!
//! Our turn is the mean of a batch of frames in a row, edits included, so that work which is done
//! only now and then counts. The peer's is the mean of a few frames spread over the same batch.

pub(crate) mod canvas;
pub(crate) mod cliffs;
mod motions;
mod parts;
mod peer;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use self::motions::Interaction;
use self::peer::{Lettering, WholeFrames};
use crate::race::{Contender, Outcome, check_same_picture, median, race_for};
use crate::rows::{Measured, Ours};
use crate::scenes::Drawing;

/// The frames in a turn: a second of animation.
const BATCH: u32 = 60;
const PATIENCE: Duration = Duration::from_secs(5);

type Build = fn() -> Result<Interaction>;

/// Each row's name and target.
pub(crate) const ROWS: [(&str, f64, Build); 12] = [
    ("scroll", 10.0, || motions::scroll(9.0, None)),
    ("scroll-shadows", 30.0, || motions::scroll(9.0, Some(parts::SHADOW))),
    ("scroll-smooth", 5.0, || motions::scroll(9.37, Some(parts::SHADOW))),
    ("panel-drag", 200.0, motions::panel_drag),
    ("panel-label", 1000.0, motions::panel_label),
    ("rubber-line", 300.0, motions::rubber_line),
    ("selection", 300.0, motions::selection),
    ("sprites", 200.0, motions::sprites),
    ("fade", 150.0, motions::fade),
    ("zoom", 4.2, motions::zoom),
    ("particles", 6.0, motions::particles),
    ("particles-instanced", 11.0, motions::instanced_particles),
];

/// The rows that time the start of a gesture.
pub(crate) const START_ROWS: [(&str, f64, Build); 3] = [
    ("panel-drag-start", 300.0, motions::panel_drag),
    ("sprites-start", 200.0, motions::sprites),
    ("selection-start", 400.0, motions::selection),
];
/// The frames of a gesture that count as its start.
const START: RangeInclusive<u32> = 8..=28;

/// Our renderer, going through an interaction frame by frame.
struct WarmFrames {
    ours: Ours,
    pose: motions::Pose,
    /// The number of the last frame.
    frame: u32,
}

impl WarmFrames {
    fn new(Interaction { drawing, pose, .. }: Interaction, threads: usize) -> Result<Self> {
        Ok(Self { ours: Ours::new("runslice", drawing, threads)?, pose, frame: 0 })
    }

    fn check_against_fresh(self, threads: usize) -> Result<()> {
        let last = self.picture().to_vec();
        let fresh = Ours::new("a fresh renderer", self.ours.drawing, threads)?;
        ensure!(last == fresh.picture(), "frame {} differs from a fresh renderer's", self.frame);
        Ok(())
    }
}

/// A gesture that starts anew in each turn, from a still scene and a renderer that has drawn it once.
struct Starts {
    warm: WarmFrames,
    /// The milliseconds of the slowest frame before the start, in each turn.
    slowest: Vec<f64>,
}

impl Contender for Starts {
    fn name(&self) -> &'static str {
        self.warm.name()
    }

    fn frame(&mut self) {
        self.warm.frame();
    }

    fn turn(&mut self) -> f64 {
        let warm = &mut self.warm;
        warm.frame = 0;
        (warm.pose)(&mut warm.ours.drawing.scene, 0).expect("the edits are valid");
        warm.ours.start_afresh();
        warm.ours.frame();
        warm.ours.warm_frame();
        let earlier = (1..*START.start()).map(|_| mean_of(1, warm));
        self.slowest.push(earlier.fold(0.0, f64::max));
        mean_of(START.count() as u32, warm)
    }
}

impl Contender for WarmFrames {
    fn name(&self) -> &'static str {
        self.ours.name()
    }

    fn frame(&mut self) {
        self.frame += 1;
        (self.pose)(&mut self.ours.drawing.scene, self.frame).expect("the edits are valid");
        self.ours.warm_frame();
    }

    fn turn(&mut self) -> f64 {
        batch(self)
    }

    fn picture(&self) -> &[u8] {
        self.ours.picture()
    }
}

/// The mean milliseconds of a batch of frames.
fn batch(ours: &mut impl Contender) -> f64 {
    mean_of(BATCH, ours)
}

fn mean_of(frames: u32, ours: &mut impl Contender) -> f64 {
    let start = Instant::now();
    (0..frames).for_each(|_| ours.frame());
    start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames)
}

fn peers_for(build: Build, threads: usize) -> Result<Vec<WholeFrames>> {
    let letterings: &[Lettering] = match build()?.lines.is_empty() {
        true => &[Lettering::Outlines],
        false => &[Lettering::Outlines, Lettering::Glyphs, Lettering::Atlas],
    };
    letterings.iter().map(|&lettering| WholeFrames::new(build()?, lettering, threads)).collect()
}

fn race_peers(ours: &mut dyn Contender, peers: &mut [WholeFrames]) -> Outcome {
    let mut contenders: Vec<_> = peers.iter_mut().map(|peer| peer as &mut dyn Contender).collect();
    race_for(PATIENCE, ours, &mut contenders)
}

/// Fails unless the peers and a fresh renderer draw our last frame.
fn check(warm: WarmFrames, peers: &mut [WholeFrames], threads: usize) -> Result<()> {
    for peer in peers {
        peer.prepare(warm.frame)?;
        peer.frame();
        check_same_picture(&warm, peer, warm.ours.drawing.width)?;
    }
    warm.check_against_fresh(threads)
}

pub(crate) fn measure(build: Build, threads: usize) -> Result<Measured> {
    let mut warm = WarmFrames::new(build()?, threads)?;
    let mut peers = peers_for(build, threads)?;
    let outcome = race_peers(&mut warm, &mut peers);
    check(warm, &mut peers, threads)?;
    Ok(outcome.into())
}

pub(crate) fn measure_start(build: Build, threads: usize) -> Result<Measured> {
    let mut starts = Starts { warm: WarmFrames::new(build()?, threads)?, slowest: Vec::new() };
    let mut peers = peers_for(build, threads)?;
    let outcome = race_peers(&mut starts, &mut peers);
    check(starts.warm, &mut peers, threads)?;
    let note = format!("the slowest earlier frame takes {:.1} ms", median(starts.slowest));
    Ok(Measured { outcome, note })
}

/// The scene and the edits of `scroll`.
pub(crate) fn scrolling_list() -> Result<(Drawing, motions::Pose)> {
    let Interaction { drawing, pose, .. } = motions::scroll(9.0, None)?;
    Ok((drawing, pose))
}
