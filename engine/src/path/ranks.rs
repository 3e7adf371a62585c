//! How much each corner of a path's polylines matters, by the method of Douglas and Peucker.

use kurbo::{Affine, Point};

use super::{Path, PathSink, Verb};

/// Polylines are ranked in pieces of this many corners, which bounds the time that any shape takes.
const PIECE: usize = 64;

impl Path {
    /// As [`replay`](Self::replay), less the corners without which it stays within `tolerance` of itself.
    pub(crate) fn replay_coarsely(
        &self,
        transform: Affine,
        tolerance: f64,
        sink: &mut impl PathSink,
    ) {
        let ranks = self.0.ranks.get_or_init(|| Box::new(self.ranks()));
        let tolerance = tolerance as f32;
        let mut kept = [Point::ZERO; PIECE];
        self.replay_with(transform, sink, |sink, corners| {
            let pieces =
                self.0.points[corners.clone()].chunks(PIECE).zip(ranks[corners].chunks(PIECE));
            for (points, ranks) in pieces {
                let mut count = 0;
                for (&point, &rank) in points.iter().zip(ranks) {
                    kept[count % PIECE] = point;
                    count += usize::from(rank >= tolerance);
                }
                sink.lines_to(&kept[..count], transform);
            }
        });
    }

    /// For each point, the largest tolerance that needs it.
    #[cold]
    fn ranks(&self) -> Box<[f32]> {
        let points = &self.0.points;
        let mut ranks = vec![f32::INFINITY; points.len()];
        let mut next = 0;
        for &verb in &self.0.verbs {
            let end = next + verb.point_count();
            if let Verb::Lines(_) = verb {
                for first in (next - 1..end - 1).step_by(PIECE) {
                    let piece = first..end.min(first + PIECE + 1);
                    rank_between_ends(&points[piece.clone()], &mut ranks[piece], f32::INFINITY);
                }
            }
            next = end;
        }
        ranks.into()
    }
}

/// No point outranks the one that made its stretch, whose rank is `most`.
fn rank_between_ends(points: &[Point], ranks: &mut [f32], most: f32) {
    let &[from, ref between @ .., to] = points else { return };
    if between.is_empty() {
        return;
    }
    let chord = to - from;
    let per_square = 1.0 / (chord.hypot2() + f64::MIN_POSITIVE);
    let (mut farthest, mut square) = (1, 0.0);
    for (index, &point) in (1..).zip(between) {
        let along = ((point - from).dot(chord) * per_square).clamp(0.0, 1.0);
        let own = (point - from - chord * along).hypot2();
        if own > square {
            (farthest, square) = (index, own);
        }
    }
    let rank = (square.sqrt() as f32).min(most);
    ranks[farthest] = rank;
    rank_between_ends(&points[..=farthest], &mut ranks[..=farthest], rank);
    rank_between_ends(&points[farthest..], &mut ranks[farthest..], rank);
}
