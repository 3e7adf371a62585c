//! Lists of transform functions as matrices, and the matrices between two others.

use std::f64::consts::{PI, TAU};

use kurbo::{Affine, Vec2};

use super::term::Term;
use crate::style::about;

/// Angles are in degrees, and come first.
pub(crate) fn of(functions: &[Term]) -> Affine {
    let matrix = |Term { name, numbers }: &Term| match (*name, &numbers[..]) {
        ("translate", &[x, y]) => Affine::translate((x, y)),
        ("scale", &[x, y]) => Affine::scale_non_uniform(x, y),
        ("rotate", &[angle, x, y]) => Affine::rotate_about(angle.to_radians(), (x, y)),
        ("rotate3d", &[angle, x, y, z]) => about([x, y, z], angle.to_radians()),
        ("skew", &[x, y]) => Affine::skew(x.to_radians().tan(), y.to_radians().tan()),
        (_, coefficients) => coefficients.try_into().map(Affine::new).unwrap_or_default(),
    };
    functions.iter().map(matrix).reduce(|outer, inner| outer * inner).unwrap_or_default()
}

/// Each is taken apart, and the parts are mixed. None if one flattens the plane.
pub(super) fn mix(from: Affine, to: Affine, share: f64) -> Option<Affine> {
    let (from, mut to) = (parts(from)?, parts(to)?);
    to[2] = from[2] + (to[2] - from[2] + PI).rem_euclid(TAU) - PI;
    let [x, y, angle, shear, width, height] =
        std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share);
    let turned = Affine::rotate(angle).then_translate(Vec2::new(x, y));
    Some(turned * Affine::skew(shear, 0.0) * Affine::scale_non_uniform(width, height))
}

/// The x and y of a translation, the angle of a rotation, a shear and two scales, of which the last apply first.
fn parts(matrix: Affine) -> Option<[f64; 6]> {
    let ([a, b, c, d, x, y], area) = (matrix.as_coeffs(), matrix.determinant());
    let (across, down) = (Vec2::new(a, b), Vec2::new(c, d));
    // Of a mirror image, browsers flip the axis that is flipped the more.
    let width = across.length() * if area < 0.0 && a < d { -1.0 } else { 1.0 };
    let height = area / width;
    (area != 0.0).then(|| [x, y, (across / width).atan2(), across.dot(down) / area, width, height])
}
