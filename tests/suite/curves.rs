//! The toolkit's curves against their stated bounds.

use std::f64::consts::TAU;

use fastrand::Rng;
use runslice::kurbo::{CubicBez, ParamCurve, Point, QuadBez};
use runslice_software::Pixel;
use runslice_software::toolkit::{Bezier, Ellipse};

use crate::support::*;

/// Checks that no pixel comes twice, that all touch, that each is within `bound` of the curve, and
/// that no part of the curve is far from them. `size` is about the curve's length.
#[track_caller]
fn check(
    pixels: impl Iterator<Item = Pixel>,
    curve: impl Fn(f64) -> Point,
    size: f64,
    bound: f64,
    what: &str,
) -> Pixels {
    let list: Vec<(i32, i32)> = pixels.map(Into::into).collect();
    let set = Pixels::from_iter(list.iter().copied());
    assert_eq!(list.len(), set.len(), "{what} lights a pixel twice");

    let around = |(x, y): (i32, i32)| grid(x - 1..x + 2, y - 1..y + 2);
    let (mut unreached, mut pending) = (set.clone(), vec![list[0]]);
    while let Some(pixel) = pending.pop() {
        pending.extend(around(pixel).filter(|near| unreached.remove(near)));
    }
    assert!(unreached.is_empty(), "{what} is not connected");

    let (mut far, samples) = (set.clone(), (40.0 * size + 40.0) as u32);
    for point in (0..=samples).map(|step| curve(f64::from(step) / f64::from(samples))) {
        let near = || around((point.x.round() as i32, point.y.round() as i32));
        assert!(near().any(|pixel| set.contains(&pixel)), "{what} misses {point}");
        near()
            .filter(|&(x, y)| point.distance(Point::new(x.into(), y.into())) <= bound + 0.02)
            .for_each(|pixel| _ = far.remove(&pixel));
    }
    assert!(far.is_empty(), "{what} strays to {far:?}");
    set
}

#[test]
fn ellipses_meet_their_bounds_however_thin() {
    for (a, b) in grid(0..18, 0..18).chain([(1, 300), (400, 2), (0, 90), (77, 77), (700, 450)]) {
        let curve = |t: f64| {
            Point::new(5.0 + f64::from(a) * (TAU * t).cos(), -3.0 + f64::from(b) * (TAU * t).sin())
        };
        let ellipse = Ellipse::new((5, -3), a as u16, b as u16);
        let outline =
            check(ellipse.clone(), curve, TAU * f64::from(a.max(b)), 0.5, &format!("{a} x {b}"));
        assert!(
            [(5 + a, -3), (5 - a, -3), (5, -3 + b), (5, -3 - b)]
                .iter()
                .all(|tip| outline.contains(tip))
        );

        let mut spans: Vec<_> =
            ellipse.spans().map(|span| (span.y, span.left, span.right)).collect();
        spans.sort();
        let row = |y| outline.iter().filter(move |pixel| pixel.1 == y).map(|pixel| pixel.0);
        assert_eq!(
            spans,
            (-3 - b..=-3 + b)
                .map(|y| (y, row(y).min().unwrap(), row(y).max().unwrap() + 1))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn circles_are_the_nearest_pixels_and_the_largest_does_not_overflow() {
    for radius in [1, 2, 5, 31, 100, u16::MAX] {
        let mut circle = Ellipse::circle((0, 0), radius);
        while let (error, Some(Pixel { x, y })) = (circle.error(), circle.next()) {
            let (r, long, short) = (
                i128::from(radius),
                i128::from(x.abs().max(y.abs())),
                i128::from(x.abs().min(y.abs())),
            );
            assert_eq!(i128::from(error), r * r * (long * long + short * short - r * r));
            assert_eq!(
                long as f64,
                ((r * r - short * short) as f64).sqrt().round(),
                "radius {radius} at {x}, {y}"
            );
        }
    }
    assert!(Ellipse::circle((i32::MAX, i32::MIN), 3).all(|pixel| pixel.x > 0 && pixel.y < 0));
}

#[test]
fn beziers_meet_their_bounds_through_loops_and_cusps() {
    let rng = &mut Rng::with_seed(20);
    let special = [
        [(0, 0), (60, 40), (0, 40), (60, 0)],
        [(0, 0), (90, 40), (-30, 40), (60, 0)],
        [(0, 0), (200, 1), (-200, 1), (0, 0)],
        [(0, 0), (50, 50), (50, 50), (0, 0)],
        [(3, 3); 4],
        [(i16::MIN, i16::MAX), (-32000, 32000), (-32700, 32000), (-32000, i16::MAX)],
    ];
    let random = (0..600).map(|index| {
        [(); 4].map(|()| (rng.i16(-80..80) / (1 + index % 12), rng.i16(-80..80) / (1 + index % 7)))
    });
    for controls in special.into_iter().chain(random) {
        let [p0, p1, p2, p3] = controls.map(|(x, y)| Point::new(x.into(), y.into()));
        let size = 3.0 * p0.distance(p1).max(p1.distance(p2)).max(p2.distance(p3));
        let [c0, c1, c2, c3] = controls;
        let as_pixel = |(x, y): (i16, i16)| (i32::from(x), i32::from(y));
        let cubic = check(
            Bezier::cubic(controls),
            |t| CubicBez::new(p0, p1, p2, p3).eval(t),
            size,
            0.63,
            &format!("{controls:?}"),
        );
        let quadratic = check(
            Bezier::quadratic([c0, c1, c2]),
            |t| QuadBez::new(p0, p1, p2).eval(t),
            size,
            0.63,
            &format!("{controls:?}"),
        );
        assert!(cubic.contains(&as_pixel(c3)) && quadratic.contains(&as_pixel(c2)));
        assert_eq!(Bezier::cubic(controls).next(), Some(as_pixel(c0).into()));
    }
    let (low, high) = (i16::MIN, i16::MAX);
    assert_eq!(
        Bezier::cubic([(low, low), (high, high), (low, high), (high, low)]).last(),
        Some((32767, -32768).into())
    );
}
