//! The clock of a drawing that moves.

use std::time::{Duration, Instant};

use anyhow::Result;
use runslice::Scene;

use super::demo::Orbits;
use crate::loaded::Animation;
use crate::report;

const FRAME: Duration = Duration::from_micros(16_667);

pub(super) enum Motion {
    BuiltIn(Orbits),
    File(Animation),
}

pub(super) struct Playback {
    motion: Motion,
    /// In seconds. That of a loop goes on past its duration.
    pub(super) time: f64,
    pub(super) is_paused: bool,
    /// The time that the scene shows, and when the clock was last read.
    shown: f64,
    last_frame: Instant,
}

impl Playback {
    /// The scene shows `time`.
    pub(super) fn new(motion: Motion, time: f64, is_paused: bool) -> Self {
        Self { motion, time, is_paused, shown: time, last_frame: Instant::now() }
    }

    /// The length of the time bar, if there is one.
    pub(super) fn duration(&self) -> Option<f64> {
        if let Motion::File(animation) = &self.motion { Some(animation.duration()) } else { None }
    }

    fn end(&self) -> f64 {
        match &self.motion {
            Motion::File(animation) if !animation.loops() => animation.duration(),
            _ => f64::INFINITY,
        }
    }

    /// The time within one cycle.
    pub(super) fn position(&self) -> f64 {
        match self.duration() {
            Some(cycle) if self.end() > cycle && self.time > cycle => self.time % cycle,
            _ => self.time.min(self.end()),
        }
    }

    pub(super) fn is_playing(&self) -> bool {
        !self.is_paused && self.time < self.end()
    }

    /// One that has ended starts again.
    pub(super) fn toggle_pause(&mut self) {
        self.is_paused = self.is_playing();
        self.seek(if self.time < self.end() { self.time } else { 0.0 });
    }

    /// Pauses, and goes some frames on or back.
    pub(super) fn step(&mut self, frames: f64) {
        let time = self.time + frames * FRAME.as_secs_f64();
        let cycle = self.duration().filter(|&it| time < -1e-6 && it < self.end());
        self.is_paused = true;
        self.seek(time + cycle.unwrap_or(0.0));
    }

    pub(super) fn seek(&mut self, time: f64) {
        (self.time, self.last_frame) = (time.clamp(0.0, self.end()), Instant::now());
    }

    /// When the scene is next due to move.
    pub(super) fn next_pose(&self) -> Option<Instant> {
        match self.shown == self.time {
            true => self.is_playing().then(|| self.last_frame + FRAME),
            false => Some(self.last_frame),
        }
    }

    /// Pauses if that fails.
    pub(super) fn pose(&mut self, scene: &mut Scene, now: Instant) -> Result<()> {
        if self.is_playing() {
            self.time = (self.time + (now - self.last_frame).as_secs_f64()).min(self.end());
        }
        (self.shown, self.last_frame) = (self.time, now);
        let posed = match &mut self.motion {
            Motion::BuiltIn(orbits) => orbits.pose(scene, self.time),
            Motion::File(animation) => report::catch_panic(|| animation.seek(scene, self.time)),
        };
        self.is_paused |= posed.is_err();
        posed
    }
}
