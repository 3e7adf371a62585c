//! How closely a path runs beside itself. Where that is under a pixel, the edges of its stroke share
//! pixels, and their areas would be counted twice.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Rect, Vec2};

use crate::Path;
use crate::path::PathSink;

/// It is measured at this many points, evenly along the path. The second nearest counts, so that one
/// chance crossing does not.
const PROBES: usize = 24;
const CHORDS_PER_CURVE: u32 = 8;
/// A longer path is not measured.
const MOST_POINTS: usize = 4096;
/// Stretches run beside each other if the sine of their angle is under this.
const PARALLEL: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
struct Chord {
    from: Point,
    direction: Vec2,
    length: f64,
}

impl Chord {
    /// How far it runs beside `probe`, a point of a chord with this `direction`, if it does.
    #[inline(always)]
    fn distance_beside(&self, probe: Point, direction: Vec2) -> f64 {
        let offset = probe - self.from;
        let ahead = offset.dot(self.direction);
        let is_parallel = self.direction.cross(direction).abs() < PARALLEL;
        let is_beside = is_parallel & (ahead >= 0.0) & (ahead <= self.length);
        if is_beside { offset.cross(self.direction).abs() } else { f64::INFINITY }
    }
}

/// Measures paths. It holds only scratch memory.
#[derive(Debug, Default)]
pub(super) struct Gauge {
    chords: Vec<Chord>,
    start: Point,
    at: Point,
}

impl Gauge {
    /// In the path's units. It is infinite unless about a twelfth of the path has another part beside it.
    pub(super) fn clearance(&mut self, path: &Path) -> f32 {
        if !(2..=MOST_POINTS).contains(&path.point_count()) || path.as_line().is_some() {
            return f32::INFINITY;
        }
        path.clearance_or(|| {
            self.load(path);
            let mut distances = self.distances();
            distances.sort_unstable_by(f64::total_cmp);
            distances[1] as f32
        })
    }

    /// A box around the stretches that have another part within `distance`, from the probe before to the one after.
    /// None if the path's chords average less than `least_chord`.
    pub(super) fn crowded_part(
        &mut self,
        path: &Path,
        distance: f64,
        least_chord: f64,
    ) -> Option<Rect> {
        self.load(path);
        let pace = self.pace();
        if pace * (PROBES as f64) < least_chord * self.chords.len() as f64 {
            return None;
        }
        let mut part = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);
        for (probe, _) in (0..).zip(self.distances()).filter(|&(_, it)| it <= distance) {
            let mut along = (f64::from(probe) + 0.5) * pace;
            for chord in &self.chords {
                let [from, to] = [along - pace, along + pace].map(|it| it.clamp(0.0, chord.length));
                if from < to {
                    part = part.union_pt(chord.from + chord.direction * from);
                    part = part.union_pt(chord.from + chord.direction * to);
                }
                along -= chord.length;
            }
        }
        // Curves bulge beyond these few chords.
        Some(part.inflate(pace / 4.0, pace / 4.0))
    }

    fn load(&mut self, path: &Path) {
        self.chords.clear();
        path.replay(Affine::IDENTITY, self);
    }

    /// How far it is along the path from one probe to the next.
    fn pace(&self) -> f64 {
        self.chords.iter().map(|chord| chord.length).sum::<f64>() / PROBES as f64
    }

    /// From each probe to the nearest part that runs beside it.
    fn distances(&self) -> [f64; PROBES] {
        let pace = self.pace();
        let mut distances = [f64::INFINITY; PROBES];
        let mut unmeasured = distances.iter_mut();
        let mut along = pace / 2.0;
        for (index, chord) in self.chords.iter().enumerate() {
            while along < chord.length
                && let Some(distance) = unmeasured.next()
            {
                let probe = chord.from + chord.direction * along;
                let others = self.chords[..index].iter().chain(&self.chords[index + 1..]);
                *distance = others
                    .map(|other| other.distance_beside(probe, chord.direction))
                    .fold(f64::INFINITY, |least, it| if it < least { it } else { least });
                along += pace;
            }
            along -= chord.length;
        }
        distances
    }
}

impl PathSink for Gauge {
    fn move_to(&mut self, to: Point) {
        (self.start, self.at) = (to, to);
    }

    fn line_to(&mut self, to: Point) {
        let from = std::mem::replace(&mut self.at, to);
        let length = (to - from).length();
        if length > 0.0 {
            self.chords.push(Chord { from, direction: (to - from) / length, length });
        }
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        let curve = CubicBez::new(self.at, first, second, to);
        for chord in 1..CHORDS_PER_CURVE {
            self.line_to(curve.eval(f64::from(chord) / f64::from(CHORDS_PER_CURVE)));
        }
        self.line_to(to);
    }

    fn close(&mut self) {
        self.line_to(self.start);
    }

    fn finish(&mut self) {}
}
