//! Bends the lines of a text along a path.
//!
//! Each cluster is turned as a whole, about the middle of its baseline, so marks and conjuncts stay together.

use kurbo::{Affine, Point, Rect, Vec2};

use super::run::{Run, RunGlyph};
use crate::{Path, PathMeasure};

/// A line under or through a text is bent in pieces of this share of its thickness, but in no more than so many.
const PIECE: f64 = 2.0;
const MOST_PIECES: f64 = 4096.0;

/// A path, and where a text lies on it.
pub(super) struct Track {
    measure: PathMeasure,
    is_closed: bool,
    /// From a point of the text to its distance along the path, and its distance to the right of that.
    shift: Vec2,
}

impl Track {
    /// `start` is the point of the text that lies on the path, at the distance that `distance_of` gives for
    /// the path's length.
    pub(super) fn new(path: &Path, start: Point, distance_of: impl FnOnce(f64) -> f64) -> Self {
        let measure = path.measure();
        let shift = Point::new(distance_of(measure.length()), 0.0) - start;
        Self { measure, is_closed: path.is_closed(), shift }
    }

    /// For each glyph of a run, from its ems to its place. None if it has run off the path.
    pub(super) fn frames(&self, run: &Run) -> Vec<Option<Affine>> {
        let face = run.face.describe();
        let mut frames = Vec::with_capacity(run.glyphs.len());
        for cluster in run.glyphs.chunk_by(|a, b| a.bytes == b.bytes) {
            let span = |glyph: &RunGlyph| (glyph.origin.x, run.size * face.advance(glyph.id));
            // A mark has no advance, and may lie anywhere.
            let wide = cluster.iter().map(span).filter(|&(_, advance)| advance > 0.0);
            let sides = wide.map(|(x, advance)| [x, x + advance]);
            let sides = sides.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            let frame = self.frame_at(sides.map_or(cluster[0].origin.x, |[a, b]| a.midpoint(b)));
            let own =
                |glyph: &RunGlyph| Affine::scale(run.size).then_translate(glyph.origin.to_vec2());
            frames.extend(cluster.iter().map(|glyph| Some(frame? * own(glyph))));
        }
        frames
    }

    /// What is left on the path of a line under or through the text.
    pub(super) fn bend(&self, line: Rect) -> Path {
        let pieces = (line.width() / (PIECE * line.height())).ceil().clamp(1.0, MOST_PIECES);
        let side = |y: f64| {
            (0..=pieces as u32).filter_map(move |step| {
                let x = line.x0 + line.width() * f64::from(step) / pieces;
                Some(self.frame_at(x)? * Point::new(x, y))
            })
        };
        Path::polygon(side(line.y0).chain(side(line.y1).rev()))
    }

    /// The transform that brings the text's points at this x to the path.
    fn frame_at(&self, x: f64) -> Option<Affine> {
        let length = self.measure.length();
        let distance = x + self.shift.x;
        let distance = if self.is_closed { distance.rem_euclid(length) } else { distance };
        let place = self.measure.at(distance).filter(|_| (0.0..=length).contains(&distance))?;
        let (Vec2 { x: cos, y: sin }, point) = (place.tangent, place.point);
        let frame = Affine::new([cos, sin, -sin, cos, point.x, point.y]);
        Some(frame.pre_translate(Vec2::new(-x, self.shift.y)))
    }
}
