//! Warm frames of what users do to an app, against vello_cpu drawing each frame whole.
//!
//! Our turn is the mean of a batch of frames in a row, edits included, so that work which is done
//! only now and then counts. The peer's is the mean of a few frames spread over the same batch.

pub(crate) mod canvas;
mod motions;
mod parts;
mod peer;

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use self::motions::Interaction;
use self::peer::{Lettering, WholeFrames};
use crate::race::{Contender, check_same_picture, race_for};
use crate::rows::{Measured, Ours};

/// The frames in a turn: a second of animation.
const BATCH: u32 = 60;
const PATIENCE: Duration = Duration::from_secs(5);

type Build = fn() -> Result<Interaction>;

/// Each row's name and target.
pub(crate) const ROWS: [(&str, f64, Build); 11] = [
    ("scroll", 10.0, || motions::scroll(9.0, None)),
    ("scroll-shadows", 30.0, || motions::scroll(9.0, Some(parts::SHADOW))),
    ("scroll-smooth", 5.0, || motions::scroll(9.37, Some(parts::SHADOW))),
    ("panel-drag", 200.0, motions::panel_drag),
    ("panel-label", 1000.0, motions::panel_label),
    ("rubber-line", 300.0, motions::rubber_line),
    ("selection", 300.0, motions::selection),
    ("sprites", 200.0, motions::sprites),
    ("fade", 150.0, motions::fade),
    ("zoom", 4.0, motions::zoom),
    ("particles", 3.0, motions::particles),
];

/// Our renderer, going through an interaction frame by frame.
struct WarmFrames {
    ours: Ours,
    pose: motions::Pose,
    /// The number of the last frame.
    frame: u32,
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
    let start = Instant::now();
    (0..BATCH).for_each(|_| ours.frame());
    start.elapsed().as_secs_f64() * 1000.0 / f64::from(BATCH)
}

pub(crate) fn measure(build: Build, threads: usize) -> Result<Measured> {
    let Interaction { drawing, pose, lines } = build()?;
    let mut warm = WarmFrames { ours: Ours::new("runslice", drawing, threads)?, pose, frame: 0 };
    let letterings: &[Lettering] = match lines.is_empty() {
        true => &[Lettering::Outlines],
        false => &[Lettering::Outlines, Lettering::Glyphs, Lettering::Atlas],
    };
    let mut peers = letterings
        .iter()
        .map(|&lettering| WholeFrames::new(build()?, lettering, threads))
        .collect::<Result<Vec<_>>>()?;
    let mut contenders: Vec<_> = peers.iter_mut().map(|peer| peer as &mut dyn Contender).collect();
    let outcome = race_for(PATIENCE, &mut warm, &mut contenders);

    for peer in &mut peers {
        peer.prepare(warm.frame)?;
        peer.frame();
        check_same_picture(&warm, peer, warm.ours.drawing.width)?;
    }
    let last = warm.picture().to_vec();
    let fresh = Ours::new("a fresh renderer", warm.ours.drawing, threads)?;
    ensure!(last == fresh.picture(), "frame {} differs from a fresh renderer's", warm.frame);
    Ok(outcome.into())
}
