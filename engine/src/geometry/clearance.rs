//! How closely a path runs beside itself. Where that is under a pixel, the edges of its stroke share
//! pixels, and their areas would be counted twice.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};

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
            self.chords.clear();
            path.replay(Affine::IDENTITY, self);
            self.measure() as f32
        })
    }

    fn measure(&self) -> f64 {
        let pace = self.chords.iter().map(|chord| chord.length).sum::<f64>() / PROBES as f64;
        let (mut nearest, mut along) = ([f64::INFINITY; 2], pace / 2.0);
        for (index, chord) in self.chords.iter().enumerate() {
            while along < chord.length && pace > 0.0 {
                let probe = chord.from + chord.direction * along;
                let others = self.chords[..index].iter().chain(&self.chords[index + 1..]);
                let distance = others.fold(f64::INFINITY, |least, other| {
                    let (offset, sine) =
                        (probe - other.from, other.direction.cross(chord.direction));
                    let (ahead, aside) =
                        (offset.dot(other.direction), offset.cross(other.direction).abs());
                    let is_beside =
                        (sine.abs() < PARALLEL) & (ahead >= 0.0) & (ahead <= other.length);
                    if is_beside & (aside < least) { aside } else { least }
                });
                nearest = [nearest[0].min(distance), nearest[1].min(nearest[0].max(distance))];
                along += pace;
            }
            along -= chord.length;
        }
        nearest[1]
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
