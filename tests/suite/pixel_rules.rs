//! The renderer's lines and fills against exact oracles.

use std::f64::consts::TAU;

use fastrand::Rng;
use runslice::kurbo::{Circle, CubicBez, Line, ParamCurveNearest, Point, Rect, Shape as _, Vec2};
use runslice::{Backend, Color, FillRule, Path, PixelRect, Pixmap, Renderer, Shape, TOLERANCE};
use runslice_software::toolkit::{self, Axis, EntryLine, PolygonSpans, Surface};
use runslice_tests::oracle::{self, Fixed};

use crate::support::*;

fn hairline(points: &[Fixed]) -> Shape {
    Shape::new(Path::polyline(points.iter().map(in_pixels)))
        .hairline(BLACK.with_alpha(100.0 / 255.0))
}

fn polygon(corners: &[Fixed], rule: FillRule) -> Shape {
    Shape::new(Path::polygon(corners.iter().map(in_pixels))).fill(BLACK).fill_rule(rule)
}

/// One in four is so small that it may miss every diamond.
fn random_path(rng: &mut Rng, count: usize) -> Vec<Fixed> {
    let mut points: Vec<Fixed> = (0..count).map(|_| random_point(rng)).collect();
    if rng.u8(..4) == 0 {
        let start = points[0];
        points[1..].iter_mut().for_each(|point| {
            *point = (start.0 + 128 * rng.i64(-4..5), start.1 + 128 * rng.i64(-4..5))
        });
    }
    points
}

fn opaque_segment(ends: &[Fixed], [r, g, b, _]: [u8; 4]) -> Shape {
    Shape::new(Line::new(in_pixels(&ends[0]), in_pixels(&ends[1])))
        .hairline(Color::from_rgb8(r, g, b))
}

#[test]
fn hairlines_light_the_diamonds_they_meet_once_each() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..6000 {
        let count = rng.usize(2..5);
        let points = random_path(rng, count);
        let picture = draw(hairline(&points), aliased(), 16, 16);
        for (x, y) in every_pixel(&picture) {
            assert_eq!(
                alpha(&picture, x, y),
                100 * u8::from(oracle::hairline_lights(&points, (x, y))),
                "{points:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn opaque_segments_light_the_diamonds_they_meet_in_order() {
    let rng = &mut Rng::with_seed(11);
    for _ in 0..4000 {
        let segments: Vec<_> =
            (0..rng.u8(1..12)).map(|index| (random_path(rng, 2), [index, 0, 0, 255])).collect();
        let scene = scene_of(segments.iter().map(|(ends, color)| opaque_segment(ends, *color)));
        let (left, top) = (rng.i32(-3..6), rng.i32(-3..6));
        let picture = render(&scene, aliased().origin((left, top)), 12, 12);
        for (x, y) in every_pixel(&picture) {
            let front = segments
                .iter()
                .rfind(|(ends, _)| oracle::hairline_lights(ends, (left + x, top + y)));
            assert_eq!(
                rgba(&picture, x, y),
                front.map_or([0; 4], |front| front.1),
                "{segments:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn segments_that_lie_many_deep_hide_only_what_they_cover() {
    const SIZE: (u32, u32) = (101, 90);
    let rng = &mut Rng::with_seed(12);
    let backdrop = Shape::new(Rect::new(0.0, 0.0, 200.0, 200.0)).fill(BLUE);
    let mut expected = vec![[0, 0, 255, 255]; (SIZE.0 * SIZE.1) as usize];
    let mut surface = Surface::new(&mut expected, SIZE.0, SIZE.1, SIZE.0 as usize).unwrap();
    // They pass three sides, and thin out to nothing before the fourth.
    let segments = (0..20_000_u32).map(|index| {
        let ends = [(); 2].map(|()| (rng.i64(-20_000..99_000), rng.i64(-20_000..110_000)));
        let color = (index | 0xff << 24).to_le_bytes();
        surface.line(toolkit::Line::hairline(fixed(ends[0]), fixed(ends[1])), color);
        opaque_segment(&ends, color)
    });
    let scene = scene_of([backdrop].into_iter().chain(segments));
    for threads in [1, 3] {
        let (mut renderer, mut picture) = (Renderer::new(), Pixmap::new(SIZE.0, SIZE.1).unwrap());
        renderer.set_threads(threads);
        renderer.draw(&scene, &aliased(), &mut picture.target()).unwrap();
        assert!(picture.bytes() == expected.as_flattened(), "{threads} threads");
    }
}

#[test]
fn aliased_fills_light_the_centres_inside() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..4000 {
        let corners: Vec<Fixed> = (0..rng.usize(3..8)).map(|_| random_point(rng)).collect();
        let (rule, width) = (
            if rng.bool() { FillRule::NonZero } else { FillRule::EvenOdd },
            [16, 50][rng.usize(..2)],
        );
        let expected: Pixels = grid(0..width, 0..16)
            .filter(|&pixel| oracle::fill_lights(&corners, rule, pixel))
            .collect();
        assert_eq!(
            lit(&draw(polygon(&corners, rule), aliased(), width as u32, 16)),
            expected,
            "{corners:?}"
        );

        let points: Vec<_> = corners.iter().copied().map(fixed).collect();
        let spans = PolygonSpans::new(&points, rule).clip(PixelRect::new(0, 0, width, 16));
        let spanned: Vec<_> =
            spans.flat_map(|span| (span.left..span.right).map(move |x| (x, span.y))).collect();
        assert_eq!(
            (spanned.len(), Pixels::from_iter(spanned)),
            (expected.len(), expected),
            "{corners:?}"
        );
    }
}

#[test]
fn area_coverage_is_within_one_level_of_exact() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..1500 {
        // A star never overlaps itself. Some are tiny, and some reach far off the canvas.
        let (center, size) = (
            Point::new(rng.f64() * 48.0, rng.f64() * 16.0),
            [0.7, 6.0, 40.0, 900_000.0][rng.usize(..4)],
        );
        let count = rng.u32(4..40);
        let corner = |index| {
            center
                + Vec2::from_angle(TAU * (f64::from(index) + 0.9 * rng.f64()) / f64::from(count))
                    * size
                    * rng.f64().powi(4).max(1e-6)
        };
        let corners: Vec<Point> = (0..count)
            .map(corner)
            .map(|p| Point::new((p.x * 1024.0).round() / 1024.0, (p.y * 1024.0).round() / 1024.0))
            .collect();
        let picture = draw(Shape::new(Path::polygon(corners.clone())).fill(BLACK), AREA, 48, 16);
        for (x, y) in every_pixel(&picture) {
            let exact = 255.0 * oracle::covered_area(&corners, (x, y));
            assert!(
                (f64::from(alpha(&picture, x, y)) - exact).abs() <= 1.0,
                "{corners:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn upright_edges_on_pixel_borders_leave_no_trace_however_many_coincide() {
    for right in [9.0, 60.0] {
        let rect = Rect::new(3.0, 2.0, right, 5.0);
        let pile: Path = (0..300).flat_map(|_| rect.path_elements(0.1)).collect();
        let picture = draw(Shape::new(pile).fill(BLACK), AREA, 64, 8);
        assert_eq!(
            (lit(&picture), ink(&picture)),
            (grid(3..right as i32, 2..5).collect(), rect.area())
        );
    }
}

#[test]
fn endpoints_round_once_with_halves_upward() {
    // The pixel's centre is inside until the left side passes it.
    let lit_from = |left: f64| {
        lit(&draw(Shape::new(Rect::new(left, 0.0, 1.0, 1.0)).fill(BLACK), aliased(), 1, 1)).len()
    };
    assert_eq!((lit_from(0.5 + 0.49 / 1024.0), lit_from(0.5 + 0.5 / 1024.0)), (1, 0));
}

fn ink_and_center(line: Line, width: f64) -> (f64, Point, Pixmap) {
    let picture = draw(Shape::new(line).stroke(width, BLACK), AREA, 64, 64);
    let weighed = every_pixel(&picture).map(|(x, y)| {
        Vec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5) * f64::from(alpha(&picture, x, y)) / 255.0
    });
    (
        ink(&picture),
        (weighed.fold(Vec2::ZERO, |sum, moment| sum + moment) / ink(&picture)).to_point(),
        picture,
    )
}

#[test]
fn thin_strokes_keep_their_ink_at_every_angle_and_do_not_jump_at_one_pixel() {
    let rng = &mut Rng::with_seed(4);
    for degrees in 0..360 {
        let (middle, length) =
            (Point::new(31.0 + rng.f64(), 31.0 + rng.f64()), 3.0 + 50.0 * rng.f64());
        let half = Vec2::from_angle(f64::from(degrees).to_radians()) * length / 2.0;
        let line = Line::new(middle - half, middle + half);
        for width in [0.15, 0.5, 0.999, 1.0, 1.002] {
            let (ink, center, _) = ink_and_center(line, width);
            assert!(
                (ink / (length * width) - 1.0).abs() < 0.03,
                "{line:?} at width {width} has ink {ink}"
            );
            assert!(
                width < 0.9 || center.distance(middle) < 0.12,
                "{line:?} at width {width} is centred on {center}"
            );
        }
        let (stepped, outlined) = (ink_and_center(line, 1.0).2, ink_and_center(line, 1.002).2);
        let is_along = |&(x, y): &(i32, i32)| {
            middle.distance(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)) < length / 2.0 - 1.5
        };
        // A box stands in for the true trapezoid across the line, which differs by up to slope / 8.
        assert!(
            every_pixel(&stepped)
                .filter(is_along)
                .all(|(x, y)| alpha(&stepped, x, y).abs_diff(alpha(&outlined, x, y)) <= 33),
            "{line:?}"
        );
    }
}

#[test]
fn curves_stay_within_the_tolerance_and_discs_keep_their_area() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..40 {
        let [p0, p1, p2, p3] =
            [(); 4].map(|()| Point::new(rng.f64() * 900.0 - 420.0, rng.f64() * 900.0 - 420.0));
        let (curve, closing) = (CubicBez::new(p0, p1, p2, p3), Line::new(p3, p0));
        let mut path = curve.to_path(0.0);
        path.close_path();
        let picture = draw(Shape::new(curve).fill(BLACK), aliased(), 64, 64);
        for (x, y) in every_pixel(&picture) {
            let center = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            if (alpha(&picture, x, y) > 0) != path.contains(center) {
                assert!(
                    curve
                        .nearest(center, 1e-6)
                        .distance_sq
                        .min(closing.nearest(center, 0.0).distance_sq)
                        .sqrt()
                        <= TOLERANCE + 0.001
                );
            }
        }
    }
    for radius in [2.0, 5.0, 20.0] {
        let disc = Circle::new((24.3, 24.6), radius);
        assert!(
            (ink(&draw(Shape::new(disc).fill(BLACK), AREA, 48, 48)) / disc.area() - 1.0).abs()
                < 0.012,
            "radius {radius}"
        );
    }
}

#[test]
fn seamless_triangulations_are_opaque_inside() {
    let rng = &mut Rng::with_seed(6);
    let mut triangles =
        vec![[(2.3, 1.7), (61.2, 1.7), (61.2, 46.4)], [(2.3, 1.7), (61.2, 46.4), (2.3, 46.4)]];
    for _ in 0..150 {
        let [a, b, c] = triangles.swap_remove(rng.usize(..triangles.len()));
        let inside = Point::from(a)
            .lerp(Point::from(b).lerp(c.into(), 0.2 + 0.6 * rng.f64()), 0.2 + 0.6 * rng.f64())
            .into();
        triangles.extend([[a, b, inside], [b, c, inside], [c, a, inside]]);
    }
    let scene = scene_of(
        triangles.into_iter().map(|corners| Shape::new(Path::polygon(corners)).fill(BLUE)),
    );
    let gaps = |view| {
        let picture = render(&scene, view, 64, 48);
        grid(3..61, 2..46).filter(|&(x, y)| alpha(&picture, x, y) < 255).count()
    };
    assert_eq!((gaps(seamless()), gaps(aliased())), (0, 0));
    assert!(gaps(AREA) > 500);
}

/// Worked cases that are kept outside the repository.
#[test]
fn shared_vectors_match() {
    let Ok(text) = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../shared/raster/vectors.json"
    )) else {
        return eprintln!("skipped: there is no ../shared/raster/vectors.json");
    };
    let vectors: serde_json::Value = serde_json::from_str(&text).unwrap();
    let cases = |kind: &str| {
        let read = |case: &serde_json::Value| -> (Vec<Fixed>, Vec<(i32, i32)>, bool) {
            (
                serde_json::from_value(case["points"].clone()).unwrap(),
                serde_json::from_value(case["pixels"].clone()).unwrap(),
                case["even_odd"] == true,
            )
        };
        vectors[kind].as_array().unwrap().iter().map(read).collect::<Vec<_>>()
    };
    for (points, pixels, _) in cases("hairline") {
        assert_eq!(
            lit(&draw(hairline(&points), aliased().origin((-16, -16)), 64, 64)),
            pixels.iter().map(|(x, y)| (x + 16, y + 16)).collect()
        );
    }
    for (points, pixels, is_even_odd) in cases("fill") {
        let rule = if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        assert_eq!(
            lit(&draw(polygon(&points, rule), aliased(), 16, 16)),
            Pixels::from_iter(pixels)
        );
    }
    for (kind, axis) in [("column_entry", Axis::X), ("row_entry", Axis::Y)] {
        for (points, pixels, _) in cases(kind) {
            assert_eq!(
                EntryLine::new(fixed(points[0]), fixed(points[1]), axis)
                    .map(Into::into)
                    .collect::<Vec<(i32, i32)>>(),
                pixels
            );
        }
    }
}
