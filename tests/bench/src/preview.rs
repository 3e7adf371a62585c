//! The row `preview`: the frames of a zoom gesture, made from the last exact one.

use std::time::Instant;

use anyhow::Result;
use runslice::kurbo::Affine;
use runslice::{Pixmap, Renderer};

use crate::race::{Contender, median, race};
use crate::rows::{Measured, Ours, larger_map};
use crate::scenes::{Drawing, SCREEN};

/// The previews of one gesture. The first also copies the exact frame.
const STEPS: i32 = 20;
const ZOOM_PER_STEP: f64 = 1.02;
const TARGET_MS: f64 = 3.0;

struct Gesture {
    drawing: Drawing,
    renderer: Renderer,
    pixmap: Pixmap,
    /// In radians.
    turn_per_step: f64,
    /// Gestures zoom in and out by turns.
    zooms_in: bool,
    first_ms: Vec<f64>,
}

impl Gesture {
    fn new(turn_per_step: f64, threads: usize) -> Result<Self> {
        let drawing = larger_map(1)?;
        let pixmap = Pixmap::new(drawing.width, drawing.height)?;
        let mut renderer = Renderer::new();
        renderer.set_threads(threads);
        Ok(Self { drawing, renderer, pixmap, turn_per_step, zooms_in: true, first_ms: Vec::new() })
    }

    fn time_step(&mut self, step: i32) -> f64 {
        let middle = SCREEN.to_rect().center();
        let zoom = ZOOM_PER_STEP.powi(if self.zooms_in { step } else { -step });
        let motion = Affine::scale_about(zoom, middle)
            .then_rotate_about(self.turn_per_step * f64::from(step), middle);
        let view = self.drawing.view;
        self.renderer.set_view(view.transform(motion * view.transform));
        let start = Instant::now();
        let drawn = self.renderer.preview(&self.drawing.scene, &mut self.pixmap.target());
        assert!(drawn.is_ok_and(|damage| damage.redrawn().is_empty()));
        start.elapsed().as_secs_f64() * 1000.0
    }
}

impl Contender for Gesture {
    fn name(&self) -> &'static str {
        "runslice"
    }

    /// The exact frame that a gesture starts from.
    fn frame(&mut self) {
        self.renderer.set_view(self.drawing.view);
        // The second is a frame at rest, after which the next gesture must make its own copy.
        for _ in 0..2 {
            assert!(self.renderer.render(&self.drawing.scene, &mut self.pixmap.target()).is_ok());
        }
    }

    fn turn(&mut self) -> f64 {
        self.frame();
        self.zooms_in ^= true;
        let times: Vec<f64> = (1..=STEPS).map(|step| self.time_step(step)).collect();
        self.first_ms.push(times[0]);
        times.iter().sum::<f64>() / f64::from(STEPS)
    }
}

pub(crate) fn measure(threads: usize) -> Result<Measured> {
    let mut zoom = Gesture::new(0.0, threads)?;
    let mut exact = Ours::new("our exact frame", larger_map(1)?, threads)?;
    let outcome = race(&mut zoom, &mut [&mut exact]);
    let mut twist = Gesture::new(0.02, threads)?;
    let note = format!(
        "a gesture's first {:.2} ms, with a turn {:.2} ms; under {TARGET_MS} ms {}",
        median(zoom.first_ms),
        median((0..6).map(|_| twist.turn())),
        if outcome.ours_ms < TARGET_MS { "met" } else { "**missed**" },
    );
    Ok(Measured { outcome, note })
}
