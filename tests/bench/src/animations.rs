//! Playing animated SVG, seeks included.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use resvg::usvg;
use runslice::svg::{Animation, Document, Options};

use tiny_skia::{Color, Pixmap, Transform};

use crate::race::{Contender, Outcome, Standing, check_same_picture, median, race, race_for};
use crate::rows::{Measured, Ours};
use crate::{exports, moments, scenes};

const SIDE: f64 = 512.0;
const FPS: f64 = 60.0;
/// A turn plays a file to its end, or for this long.
const MOST_SECONDS: f64 = 2.0;
const PATIENCE: Duration = Duration::from_millis(500);

/// An arc that turns, and grows and shrinks, on 3% of the page's width.
const SPINNER: &str = "<svg x='53%' y='38%' width='3%' height='6%' viewBox='-12 -12 24 24'>\
    <circle r='9.5' fill='none' stroke='#1a73e8' stroke-width='3' stroke-linecap='round'>\
    <animate attributeName='stroke-dasharray' values='1 60;45 60;1 60' dur='1.5s' repeatCount='indefinite'/>\
    <animateTransform attributeName='transform' type='rotate' to='360' dur='1s' repeatCount='indefinite'/>\
    </circle></svg>";

struct Playing {
    ours: Ours,
    animation: Animation,
    times: Vec<f64>,
}

impl Playing {
    fn new(text: &str, size: (f64, Option<f64>), threads: usize) -> Result<Self> {
        let mut options = Options::default();
        options.time = Some(0.0);
        let mut document = Document::parse(text.as_bytes(), &options)?;
        let animation = document.animation.take().context("nothing in it is animated")?;
        let frames = (FPS * animation.duration().min(MOST_SECONDS)).ceil().max(1.0) as u32;
        let times = (0..frames).map(|frame| f64::from(frame) / FPS).collect();
        let ours = Ours::new("runslice", scenes::fitted(document, size.0, size.1), threads)?;
        Ok(Self { ours, animation, times })
    }
}

impl Contender for Playing {
    fn name(&self) -> &'static str {
        self.ours.name()
    }

    fn frame(&mut self) {
        for &time in &self.times {
            self.animation
                .seek(&mut self.ours.drawing.scene, time)
                .expect("the moment can be shown");
            self.ours.warm_frame();
        }
    }

    fn turn(&mut self) -> f64 {
        mean_frame(self.times.len(), self)
    }

    fn picture(&self) -> &[u8] {
        self.ours.picture()
    }
}

/// usvg and tiny-skia, given each moment as plain SVG.
struct Reparsing {
    moments: Vec<String>,
    pixmap: Pixmap,
    transform: Transform,
}

impl Contender for Reparsing {
    fn name(&self) -> &'static str {
        "resvg"
    }

    fn frame(&mut self) {
        let (options, resolvers) = Default::default();
        for text in &self.moments {
            let tree =
                usvg::Tree::from_str(text, &options, &resolvers).expect("the moment is plain SVG");
            self.pixmap.fill(Color::WHITE);
            resvg::render(&tree, self.transform, &mut self.pixmap.as_mut());
        }
    }

    fn turn(&mut self) -> f64 {
        mean_frame(self.moments.len(), self)
    }

    fn picture(&self) -> &[u8] {
        self.pixmap.data()
    }
}

/// In milliseconds, for a contender whose `frame` plays so many.
pub(crate) fn mean_frame(count: usize, contender: &mut dyn Contender) -> f64 {
    let start = Instant::now();
    contender.frame();
    start.elapsed().as_secs_f64() * 1000.0 / count as f64
}

fn race_file(path: &Path, threads: usize) -> Result<Outcome> {
    let text = std::fs::read_to_string(path)?;
    let mut ours = Playing::new(&text, (SIDE, Some(SIDE)), threads)?;
    let mut peer = Reparsing {
        moments: moments::plain(&text, &ours.times)?,
        pixmap: Pixmap::new(SIDE as u32, SIDE as u32).context("the size is valid")?,
        transform: runslice_reference::convert::transform(ours.ours.drawing.view.transform),
    };
    let outcome = race_for(PATIENCE, &mut ours, &mut [&mut peer]);
    check_same_picture(&ours, &peer, SIDE as u32).map(|()| outcome)
}

/// The median of the SVG files under a folder.
pub(crate) fn files(folder: &Path, threads: usize) -> Result<Measured> {
    let each = |path: std::path::PathBuf| {
        race_file(&path, threads).with_context(|| path.display().to_string())
    };
    let outcomes = exports::drawings(folder)?.into_iter().map(each).collect::<Result<Vec<_>>>()?;
    let middle = |of: fn(&Outcome) -> f64| median(outcomes.iter().map(of));
    let peer = Standing {
        name: "resvg",
        ms: middle(|it| it.peers[0].ms),
        ratio: middle(|it| it.peers[0].ratio),
    };
    let least = outcomes.iter().map(|it| it.peers[0].ratio).fold(f64::MAX, f64::min);
    Ok(Measured {
        outcome: Outcome { ours_ms: middle(|it| it.ours_ms), peers: vec![peer] },
        note: format!("the lowest of {} files is {least:.1}", outcomes.len()),
    })
}

/// A spinner on top of a file, against our cold frame of that file.
pub(crate) fn spinner(path: &Path, threads: usize) -> Result<Measured> {
    let mut text = std::fs::read_to_string(path)?;
    text.insert_str(text.rfind("</svg>").context("the file has no end tag")?, SPINNER);
    let mut cold = Ours::new("our cold frame", scenes::svg(path, 1920.0, None)?, threads)?;
    Ok(race(&mut Playing::new(&text, (1920.0, None), threads)?, &mut [&mut cold]).into())
}
