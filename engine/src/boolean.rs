//! Unions, intersections and differences of paths, by linesweeper's sweep over their curves.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Affine, BezPath, PathEl, Rect};
use linesweeper::topology::{BinaryWindingNumber, Topology};

use crate::{Error, FillRule, Path};

/// The paths are scaled by a power of two until they reach about this far from their middle.
const REACH: f64 = 1024.0;
/// At that size, edges that are nearer count as one. The others are for when the sweep gives up.
const TOLERANCES: [f64; 3] = [1e-6, 1e-5, 1e-3];

/// Which parts of two regions [`Path::combine`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BooleanOp {
    /// What is in either.
    Union,
    /// What is in both.
    Intersection,
    /// What is in the first and not in the second.
    Difference,
    /// What is in just one.
    Exclusion,
}

impl Path {
    /// Combines the regions that two paths fill by the non-zero rule. Curves stay curves, and are cut
    /// where they cross. Either rule fills the result alike, and it is empty if nothing is left.
    ///
    /// Edges that lie within about a billionth of the paths' size count as one.
    ///
    /// ```
    /// use runslice::kurbo::Circle;
    /// use runslice::{BooleanOp, Path};
    ///
    /// let (sun, shade) = (Circle::new((0.0, 0.0), 10.0), Circle::new((6.0, 0.0), 9.0));
    /// let crescent = Path::from(sun).combine(&shade.into(), BooleanOp::Difference)?;
    /// assert!(crescent.elements().count() < 20);
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn combine(&self, other: &Self, op: BooleanOp) -> Result<Self, Error> {
        self.combine_by(other, op, [FillRule::NonZero; 2])
    }

    /// The same, with a fill rule for each of the two.
    pub fn combine_by(
        &self,
        other: &Self,
        op: BooleanOp,
        rules: [FillRule; 2],
    ) -> Result<Self, Error> {
        self.check()?;
        other.check()?;
        let hulls = [self, other].into_iter().filter(|it| it.point_count() > 0).map(Self::hull);
        let Some(to_sweep) = hulls.reduce(|a, b| a.union(b)).and_then(normalizer) else {
            return Ok(Self::default());
        };
        let [first, second] = [self, other].map(|path| closed(path, to_sweep));
        let is_inside = |winding: &BinaryWindingNumber| {
            let (a, b) = (rules[0].contains(winding.shape_a), rules[1].contains(winding.shape_b));
            match op {
                BooleanOp::Union => a || b,
                BooleanOp::Intersection => a && b,
                BooleanOp::Difference => a && !b,
                BooleanOp::Exclusion => a != b,
            }
        };
        let sweep = |tolerance| {
            let contours = || {
                Topology::from_paths_binary(&first, &second, tolerance)
                    .map(|topology| topology.contours(is_inside))
            };
            catch_unwind(AssertUnwindSafe(contours)).ok()?.ok()
        };
        let contours = TOLERANCES.into_iter().find_map(sweep).ok_or(Error::Tangled)?;
        let back = to_sweep.inverse();
        Ok(contours.contours().flat_map(|it| it.path.iter()).map(|it| back * it).collect())
    }
}

/// The transform that brings a box to the size and the place that the tolerances are for. It rounds no number
/// that is not far from the origin. None if the box has no size.
fn normalizer(hull: Rect) -> Option<Affine> {
    let scale = (REACH / hull.size().max_side()).log2().round().exp2();
    let grain = 4.0 * REACH / scale;
    let shift = (hull.center().to_vec2() / grain).round() * grain;
    Some(Affine::scale(scale).pre_translate(-shift))
        .filter(|it| it.is_finite() && it.inverse().is_finite())
}

/// With each subpath closed, as a fill takes it.
fn closed(path: &Path, transform: Affine) -> BezPath {
    let elements = Vec::from_iter(path.elements().filter(|it| *it != PathEl::ClosePath));
    let subpaths = elements.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    let closed = |subpath: &'_ [PathEl]| {
        Vec::from_iter(subpath.iter().map(|&it| transform * it).chain([PathEl::ClosePath]))
    };
    subpaths.filter(|subpath| subpath.len() > 1).flat_map(closed).collect()
}
