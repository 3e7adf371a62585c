//! The outline of a small polygon's mitered stroke: what the stroker makes, in one short loop.

use kurbo::{Affine, Point, Vec2};
use runslice_software::raster::Outlines;

use super::round::to_fixed;
use super::stroker::NO_LENGTH;

const MOST_CORNERS: usize = 16;

/// Adds both sides of the stroke, which must lie in the guard band. None, with nothing added, unless
/// every corner is mitered on the outside and has room for that on the inside.
#[inline]
pub(super) fn stroke(
    corners: &[Point],
    transform: Affine,
    radius: f64,
    miter_limit: f64,
    outlines: &mut Outlines,
) -> Option<()> {
    let mut joins = [(Point::ZERO, Vec2::ZERO); MOST_CORNERS];
    let joins = joins.get_mut(..corners.len())?;
    let heading = |from: Point, to: Point| {
        let length = (to - from).length();
        ((to - from) / length, length)
    };
    let mut at = transform * *corners.last()?;
    let (mut last, mut is_plain) = (heading(transform * corners[corners.len() - 2], at), true);
    for (join, &to) in joins.iter_mut().zip(corners) {
        let to = transform * to;
        let next = heading(at, to);
        let (sine, bend) = (last.0.cross(next.0).abs() * radius, 1.0 + last.0.dot(next.0));
        let room = if last.1 < next.1 { last.1 } else { next.1 };
        is_plain &= (room > NO_LENGTH)
            & (sine <= room)
            & (2.0 * sine < room * bend)
            & (bend * miter_limit * miter_limit >= 2.0);
        *join = (at, (last.0.turn_90() * radius + next.0.turn_90() * radius) / bend);
        (at, last) = (to, next);
    }
    let [(start, miter), rest @ ..] = is_plain.then_some(&*joins)? else { return None };
    outlines.move_to(to_fixed(*start + *miter));
    outlines.lines_to(rest.iter().map(|&(at, miter)| to_fixed(at + miter)));
    outlines.close();
    outlines.move_to(to_fixed(*start - *miter));
    outlines.lines_to(rest.iter().rev().map(|&(at, miter)| to_fixed(at - miter)));
    outlines.close();
    Some(())
}
