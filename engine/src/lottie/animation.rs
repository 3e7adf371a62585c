//! Moves an imported scene from one frame to another.

use super::model::Movie;
use super::stage::{Layers, Meter, Recolor};
use crate::error::{require_finite, require_length};
use crate::{Color, Error, Limits, Play, Scene};

/// A time that is this near to a whole frame, in frames, is that frame. So rounding never shows the one before.
const SNAP: f64 = 1e-6;

/// A stretch of an [`Animation`] that its author has named.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marker {
    /// Its name.
    pub name: String,
    /// In seconds, as [`seek`](Play::seek) takes them.
    pub start: f64,
    /// In seconds. Zero for a single moment.
    pub duration: f64,
}

/// The motion of a [`Document`](super::Document). It is played through [`Play`], and starts again after its duration.
///
/// Your own edits to the scene stay, unless they are to a part that is animated, or to the clip, the mask or
/// the filters of a layer that has masks or effects. Hide a layer that you do not want: a seek fails if it misses a node.
#[derive(Clone)]
pub struct Animation {
    layers: Layers,
    limits: Limits,
    frame_rate: f64,
    first_frame: f64,
    frame_count: f64,
    markers: Vec<Marker>,
    /// The one that the scene shows.
    frame: f64,
}

impl Animation {
    /// Fills an empty scene with the first frame.
    pub(super) fn new(movie: Movie, scene: &mut Scene, limits: Limits) -> Result<Self, Error> {
        let Movie { frame_rate, frames, .. } = movie;
        let root = scene.root();
        scene
            .edit(root)?
            .set_isolated(movie.content.blends)
            .set_clip(Some(movie.size.to_rect().into()))?;
        let markers = movie.cues.into_iter().map(|cue| Marker {
            name: cue.name,
            start: (cue.frames.start - frames.start).max(0.0) / frame_rate,
            duration: (cue.frames.end - cue.frames.start.max(frames.start)).max(0.0) / frame_rate,
        });
        let mut animation = Self {
            layers: Layers::build(&movie.content, scene, root, &mut Meter::new(&limits))?,
            limits,
            frame_rate,
            first_frame: frames.start,
            frame_count: (frames.end - frames.start).max(0.0),
            markers: markers.collect(),
            frame: frames.start,
        };
        animation.show(scene)?;
        Ok(animation)
    }

    /// The frames a second that it was made for. A seek between two frames shows what lies between them.
    pub fn frame_rate(&self) -> f64 {
        self.frame_rate
    }

    /// In seconds: the time of its middle frame, which stands for it in a still picture.
    pub fn middle(&self) -> f64 {
        let frame = (self.first_frame + self.frame_count / 2.0).round() - self.first_frame;
        if (0.0..self.frame_count).contains(&frame) { frame / self.frame_rate } else { 0.0 }
    }

    /// Its markers, in the order of the file.
    pub fn markers(&self) -> &[Marker] {
        &self.markers
    }

    /// Gives one colour, from now on, to what has this name or this slot. Returns whether anything has.
    ///
    /// The name is that of a fill or a stroke, or of a group or a layer, which stands for all those in it and for
    /// its solids and its text. Gradients and images keep their colours.
    pub fn set_color(
        &mut self,
        scene: &mut Scene,
        name: &str,
        color: Color,
    ) -> Result<bool, Error> {
        require_finite("a colour component", color.components.map(f64::from))?;
        let is_found = self.layers.recolor(Recolor::new(name, color));
        self.show(scene).map(|()| is_found)
    }

    /// Gives other words, from now on, to the text layers that have this name or this slot. Returns whether any has.
    ///
    /// A character whose glyph the file does not hold comes from the fonts of the [`Options`](super::Options).
    /// Words that pass a limit are kept too, so seeks fail until you give shorter ones.
    pub fn set_text(&mut self, scene: &mut Scene, name: &str, words: &str) -> Result<bool, Error> {
        self.limits.check(crate::Limit::Nodes, words.len() as u64)?;
        let is_found = self.layers.reword(name, &words.into());
        self.show(scene).map(|()| is_found)
    }

    /// Each frame has the limits to itself.
    fn show(&mut self, scene: &mut Scene) -> Result<(), Error> {
        self.layers.show(self.frame, scene, &mut Meter::new(&self.limits))
    }
}

impl Play for Animation {
    fn duration(&self) -> f64 {
        self.frame_count / self.frame_rate
    }

    fn loops(&self) -> bool {
        self.frame_count > 0.0
    }

    fn seek(&mut self, scene: &mut Scene, seconds: f64) -> Result<(), Error> {
        require_length("the time", seconds)?;
        let snapped =
            |frame: f64| if (frame - frame.round()).abs() < SNAP { frame.round() } else { frame };
        // With no frames, or past all that a number can count, this is NaN.
        let played = snapped(seconds * self.frame_rate) % self.frame_count;
        self.frame = snapped(self.first_frame + played.max(0.0));
        self.show(scene)
    }
}

impl std::fmt::Debug for Animation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Animation")
            .field("duration", &self.duration())
            .field("frame_rate", &self.frame_rate)
            .finish_non_exhaustive()
    }
}
