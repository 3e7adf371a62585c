//! Small curved paths, flattened about their own origin so that their copies can share the chords.
//!
//! Every such path goes this way, repeated or not.

use kurbo::{Affine, Point, Vec2};
use runslice_software::FixedPoint;
use runslice_software::raster::{Outline, Outlines};

use super::LineSink;
use super::cull::CullRect;
use super::flatten::Flattener;
use super::round::{is_in_guard, to_fixed};
use crate::Path;
use crate::scene::bounding_box;

/// In units of the canvas. No curve of this size is large, so none is skipped for being out of sight.
const LARGEST: f64 = 40.0;
const MOST_POINTS: usize = 64;

/// The last path that was flattened.
#[derive(Debug, Default)]
pub(super) struct Flattened {
    /// The path's address, and its transform less the translation.
    key: Option<(usize, Affine)>,
    points: Vec<Point>,
    /// Where each subpath starts, and whether it is closed.
    subpaths: Vec<(usize, bool)>,
}

impl Flattened {
    pub(super) fn forget(&mut self) {
        self.key = None;
    }

    /// The outline that fills `path`, if that is small and has curves.
    #[inline]
    pub(super) fn outline(
        &mut self,
        path: &Path,
        transform: Affine,
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Option<Outline> {
        if !path.has_curves() || path.point_count() > MOST_POINTS {
            return None;
        }
        let (linear, shift) = (transform.with_translation(Vec2::ZERO), transform.translation());
        let hull = bounding_box(path.hull(), linear);
        let is_small = hull.width() <= LARGEST && hull.height() <= LARGEST;
        if !(is_small && is_in_guard(hull) && is_in_guard(hull.inflate(1.0, 1.0) + shift)) {
            return None;
        }
        if self.key.replace((path.address(), linear)) != self.key {
            self.points.clear();
            self.subpaths.clear();
            path.replay(linear, &mut Flattener::new(cull, self));
        }
        self.emit(outlines, |at| to_fixed(at + shift));
        cull.spend_points(self.points.len() + self.subpaths.len());
        Some(outlines.finish())
    }

    #[inline(always)]
    fn emit(&self, outlines: &mut Outlines, place: impl Fn(Point) -> FixedPoint) {
        for (index, &(start, is_closed)) in self.subpaths.iter().enumerate() {
            let end = self.subpaths.get(index + 1).map_or(self.points.len(), |next| next.0);
            outlines.move_to(place(self.points[start]));
            outlines.lines_to(self.points[start + 1..end].iter().map(|&to| place(to)));
            if is_closed {
                outlines.close();
            }
        }
    }
}

impl LineSink for Flattened {
    fn move_to(&mut self, to: Point) {
        self.subpaths.push((self.points.len(), false));
        self.points.push(to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        self.points.push(to);
    }

    fn close(&mut self) {
        if let Some((_, is_closed)) = self.subpaths.last_mut() {
            *is_closed = true;
        }
    }
}
