//! Unions, intersections and differences of paths, by linesweeper's sweep over their curves.
//!
//! The sweep can go wrong where curves touch as they run level, and near a cusp. So each result is probed beside the edges, and
//! if it is wrong the sweep is tried from another side.

mod probe;
mod tidy;

use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Affine, BezPath, Rect};
use linesweeper::topology::{BinaryWindingNumber, Topology};

use self::probe::is_right;
use crate::{Error, FillRule, Path};

/// The paths are scaled by a power of two until they are about this large.
const SIZE: f64 = 1024.0;

/// One way to run the sweep.
struct Attempt {
    /// The cosine and the sine of the angle that the paths are turned by.
    turn: [f64; 2],
    /// Edges that are nearer count as one.
    tolerance: f64,
    /// Each curve is first cut into this many, which tames one that nearly has a cusp.
    pieces: u8,
}

/// The first two round nothing. The others cut the curves in more places.
const ATTEMPTS: [Attempt; 7] = [
    Attempt { turn: [1.0, 0.0], tolerance: 1e-6, pieces: 1 },
    Attempt { turn: [0.0, 1.0], tolerance: 1e-6, pieces: 1 },
    Attempt { turn: [0.96, 0.28], tolerance: 1e-6, pieces: 1 },
    Attempt { turn: [1.0, 0.0], tolerance: 1e-6, pieces: 3 },
    Attempt { turn: [20.0 / 29.0, -21.0 / 29.0], tolerance: 1e-5, pieces: 5 },
    Attempt { turn: [5.0 / 13.0, 12.0 / 13.0], tolerance: 1e-4, pieces: 11 },
    Attempt { turn: [-15.0 / 17.0, 8.0 / 17.0], tolerance: 1e-3, pieces: 32 },
];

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
    /// The result is right to about 1/100,000 of the paths' size. If it cannot be made so, this fails with
    /// [`Error::Tangled`].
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
        let operands = [self, other].map(|path| tidy::operand(path, to_sweep));
        let is_inside = |[a, b]: [i32; 2]| op.keeps(rules[0].contains(a), rules[1].contains(b));
        let mut results = ATTEMPTS.iter().filter_map(|attempt| attempt.run(&operands, &is_inside));
        let result = results.find(|result| is_right(result, &operands, &is_inside));
        Ok((to_sweep.inverse() * result.ok_or(Error::Tangled)?).into())
    }
}

impl BooleanOp {
    fn keeps(self, is_in_first: bool, is_in_second: bool) -> bool {
        match self {
            Self::Union => is_in_first || is_in_second,
            Self::Intersection => is_in_first && is_in_second,
            Self::Difference => is_in_first && !is_in_second,
            Self::Exclusion => is_in_first != is_in_second,
        }
    }
}

impl Attempt {
    /// `is_inside` takes the winding number of each operand. None if the sweep gives up.
    fn run(
        &self,
        operands: &[BezPath; 2],
        is_inside: &dyn Fn([i32; 2]) -> bool,
    ) -> Option<BezPath> {
        let [cos, sin] = self.turn;
        let turn = Affine::new([cos, sin, -sin, cos, 0.0, 0.0]);
        let [first, second] =
            operands.each_ref().map(|operand| turn * tidy::cut(operand, self.pieces));
        let sweep = || {
            let topology = Topology::from_paths_binary(&first, &second, self.tolerance).ok()?;
            Some(topology.contours(|it: &BinaryWindingNumber| is_inside([it.shape_a, it.shape_b])))
        };
        let contours = catch_unwind(AssertUnwindSafe(sweep)).ok()??;
        let outlines = contours.contours().flat_map(|it| tidy::contour(&it.path, self.tolerance));
        Some(turn.inverse() * BezPath::from_iter(outlines))
    }
}

/// The transform that brings a box to the size and the place that the tolerances are for. It rounds no number
/// that is not far from the origin. None if the box has no size.
fn normalizer(hull: Rect) -> Option<Affine> {
    let scale = (SIZE / hull.size().max_side()).log2().round().exp2();
    let grain = 4.0 * SIZE / scale;
    let shift = (hull.center().to_vec2() / grain).round() * grain;
    Some(Affine::scale(scale).pre_translate(-shift))
        .filter(|it| it.is_finite() && it.inverse().is_finite())
}
