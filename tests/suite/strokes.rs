//! Wide strokes against the distance to their path, and at every zoom.

use std::f64::consts::PI;

use fastrand::Rng;
use runslice::kurbo::{
    Affine, BezPath, Circle, CubicBez, Line, ParamCurveNearest, Point, Rect, Shape as _,
};
use runslice::{
    Backend, Cap, Join, Limit, Limits, Path, Pixmap, Renderer, Shape, SimdLevel, Stroke, TOLERANCE,
};

use crate::support::*;

#[test]
fn a_round_stroke_is_all_within_half_its_width_under_any_transform() {
    let rng = &mut Rng::with_seed(30);
    for round in 0..300 {
        let mut point = || Point::new(rng.f64() * 40.0, rng.f64() * 40.0);
        let mut path = BezPath::new();
        path.move_to(point());
        (0..3).for_each(|index| {
            if (round + index) % 3 == 0 {
                path.curve_to(point(), point(), point())
            } else {
                path.line_to(point())
            }
        });
        if round % 2 == 0 {
            path.close_path();
        }
        let radius = 0.7 + 12.0 * rng.f64().powi(2);
        let transform = if round % 4 == 0 {
            Affine::new([1.2, 0.3, -0.5, 0.6, 12.0, 3.0])
        } else {
            Affine::IDENTITY
        };
        let shape = Shape::new(path.clone())
            .stroke(Stroke::new(2.0 * radius).cap(Cap::Round).join(Join::Round), BLACK);
        let picture = draw(shape.transform(transform), aliased(), 44, 44);
        for (x, y) in every_pixel(&picture) {
            let center = transform.inverse() * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            let distance = path
                .segments()
                .map(|segment| segment.nearest(center, 1e-4).distance_sq)
                .fold(f64::MAX, f64::min)
                .sqrt();
            let is_right = (alpha(&picture, x, y) > 0) == (distance < radius);
            assert!(
                is_right || (distance - radius).abs() < 2.0 * TOLERANCE,
                "{} at radius {radius}: {x}, {y} is {distance} away",
                path.to_svg()
            );
        }
    }
}

#[test]
fn joins_have_their_exact_areas() {
    // Two arms of 20 × 8 at a right angle overlap in a 4 × 4 square, and leave one open outside.
    let corner = |stroke: Stroke| {
        ink(&draw(
            Shape::new(Path::polyline([(10.3, 10.2), (30.3, 10.2), (30.3, 30.2)]))
                .stroke(stroke, BLACK),
            AREA,
            40,
            40,
        )) - 304.0
    };
    let (pen, tip) = (Stroke::new(8.0), 4.0 * 2_f64.sqrt() - 4.0 * 1.2);
    for (stroke, area) in [
        (pen.clone(), 16.0),
        (pen.clone().join(Join::Bevel), 8.0),
        (pen.clone().join(Join::Round), 4.0 * PI),
        (pen.clone().miter_limit(1.4), 8.0),
        (pen.clone().miter_limit(1.2).join(Join::MiterClip), 16.0 - tip * tip),
        (pen.cap(Cap::Square), 16.0 + 64.0),
    ] {
        assert!(
            (corner(stroke.clone()) - area).abs() < 0.25,
            "{stroke:?} adds {}",
            corner(stroke.clone())
        );
    }
}

#[test]
fn a_screen_stroke_keeps_its_width_and_dashes_under_any_transform() {
    let shape = Shape::new(Line::new((0.0, 100.0), (1.0, 100.0)))
        .stroke(Stroke::screen(4.0).dashes([5.0, 3.0], 0.0), BLACK);
    let picture = draw(shape.transform(Affine::scale_non_uniform(16.0, 0.05)), AREA, 20, 10);
    assert_eq!(lit(&picture), grid(0..16, 3..7).filter(|(x, _)| x % 8 < 5).collect());
}

#[test]
fn a_dash_runs_through_the_start_of_a_closed_path() {
    let picture = draw(
        Shape::new(Rect::new(4.0, 4.0, 14.0, 14.0))
            .stroke(Stroke::new(4.0).dashes([6.0, 4.0], 3.0), BLACK),
        AREA,
        18,
        18,
    );
    assert_eq!(
        [(2, 2), (15, 2), (2, 15), (15, 15), (9, 4)].map(|(x, y)| alpha(&picture, x, y)),
        [255, 255, 255, 255, 0]
    );
}

#[test]
fn a_dash_as_wide_as_its_circle_is_a_pie_slice() {
    let stroke = Stroke::new(30.0).dashes([7.5 * PI, 100.0], 0.0);
    let picture =
        draw(Shape::new(Circle::new((32.0, 32.0), 15.0)).stroke(stroke, BLACK), AREA, 64, 64);
    assert!((ink(&picture) / (PI * 900.0 / 4.0) - 1.0).abs() < 0.005);
    assert!(every_pixel(&picture).all(|(x, y)| (x >= 32 && y >= 32) || alpha(&picture, x, y) < 30));
}

#[test]
fn zoom_from_a_millionth_to_a_billion_is_right_and_costs_what_is_visible() {
    // The pen's outer side passes through (11, 0), where the first dash starts after a gap.
    let stroke = Stroke::new(2.0).dashes([0.1, 0.47], 0.0).join(Join::Round);
    let scene = scene_of([Shape::new(Circle::new((0.0, 0.0), 10.0).to_path(1e-12))
        .fill(BLUE)
        .stroke(stroke, RED)]);
    let (mut renderer, mut picture) = (Renderer::new(), Pixmap::new(32, 32).unwrap());
    renderer.set_limits(Limits::default().with(Limit::Points, 300_000).with(Limit::Dashes, 2000));
    for exponent in -6..=9 {
        let zoom = 10_f64.powi(exponent);
        renderer.set_view(AREA.transform(
            Affine::translate((-11.0, 0.0)).then_scale(zoom).then_translate((16.0, 16.0).into()),
        ));
        renderer.render(&scene, &mut picture.target()).unwrap();
        match exponent {
            ..=-3 => assert_eq!(ink(&picture), 0.0),
            4.. => {
                assert!(
                    grid(0..16, 16..32).all(|(x, y)| f64::from(alpha(&picture, x, y))
                        >= 255.0 * (1.0 - 2.0 * TOLERANCE)),
                    "zoom {zoom}"
                );
                assert!((ink(&picture) - 256.0).abs() < 16.0 * 2.0 * TOLERANCE, "zoom {zoom}");
            }
            _ => assert!(ink(&picture) > 0.0, "zoom {zoom}"),
        }
    }
}

#[test]
fn a_dashed_curve_too_long_to_halve_still_costs_what_is_visible() {
    let curve = CubicBez::new((0.0, 16.0), (1e30, 16.0), (2e30, 16.0), (3e30, 16.0));
    let scene = scene_of([Shape::new(curve).stroke(Stroke::new(2.0).dashes([4.0, 4.0], 0.0), RED)]);
    let (mut renderer, mut picture) = (Renderer::new(), Pixmap::new(32, 32).unwrap());
    renderer.set_limits(Limits::default().with(Limit::Dashes, 2000));
    renderer.render(&scene, &mut picture.target()).unwrap();
    assert_eq!(ink(&picture).round(), 32.0);
}

#[test]
fn a_dense_series_covers_what_all_its_segments_do() {
    let rng = &mut Rng::with_seed(31);
    let points: Vec<_> = (0..20_000)
        .map(|index| {
            (
                4.0 + f64::from(index) / 500.0,
                30.0 + 25.0 * (rng.f64() - 0.5) * (f64::from(index) / 3000.0).sin(),
            )
        })
        .collect();
    let stroke = Stroke::new(1.5).join(Join::Round).cap(Cap::Round);
    let thinned = draw(
        Shape::new(Path::polyline(points.clone())).stroke(stroke.clone(), BLACK),
        seamless(),
        48,
        60,
    );
    let pieces = (0..20).map(|piece| {
        Shape::new(Path::polyline(points[piece * 1000..].iter().copied().take(1001)))
            .stroke(stroke.clone(), BLACK)
    });
    let exact = render(&scene_of(pieces), seamless(), 48, 60);
    assert!(
        every_pixel(&exact).all(|(x, y)| alpha(&exact, x, y).abs_diff(alpha(&thinned, x, y)) <= 64)
    );
    assert!((ink(&thinned) / ink(&exact) - 1.0).abs() < 0.01);
}

#[test]
fn a_mitered_polygon_is_the_same_whether_or_not_it_repeats_its_first_corner() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let corners = Vec::from_iter(
            (0..rng.usize(3..7)).map(|_| (4.0 + rng.f64() * 40.0, 4.0 + rng.f64() * 40.0)),
        );
        let stroke = Stroke::new(1.1 + 3.0 * rng.f64()).join(Join::Miter);
        let [quick, general] = [0, 1].map(|repeats| {
            let path = Path::polygon(corners.iter().chain(&corners[..repeats]).copied());
            draw(Shape::new(path).stroke(stroke.clone(), BLACK), AREA, 48, 48)
        });
        assert_is_crop(&quick, &general, (0, 0));
    }
}

/// The mean difference, in levels, from the same stroke drawn aliased at 16 times the size, over the
/// pixels where either has ink.
fn error_against_supersampling(path: &Path, width: f64) -> f64 {
    let shape = Shape::new(path.clone()).stroke(width, BLACK);
    let fine = draw(shape.clone().transform(Affine::scale(16.0)), aliased(), 16 * 64, 16 * 48);
    let drawn = draw(shape, AREA, 64, 48);
    let levels = every_pixel(&drawn).map(|(x, y)| {
        let samples = grid(16 * x..16 * x + 16, 16 * y..16 * y + 16);
        let sum: f64 = samples.map(|(x, y)| f64::from(alpha(&fine, x, y))).sum();
        (sum / 256.0, f64::from(alpha(&drawn, x, y)))
    });
    let errors: Vec<f64> =
        levels.filter(|(a, b)| a + b > 0.0).map(|(a, b)| (a - b).abs()).collect();
    errors.iter().sum::<f64>() / errors.len() as f64
}

fn retracing_paths() -> [Path; 6] {
    [
        // Each side twice, as curves that are straight.
        "M5.3 6.2C20 6.2 30 6.2 57.6 6.2M5.3 6.2C10 6.2 40 6.2 57.6 6.2M57.6 6.2V41.4M57.6 6.2V41.4",
        "M4 5L60 40L4 5L60 40",
        "M3 20L61 23.5L3 20.3",
        "M5 40C10 -10 50 -10 58 40M5.2 40.1C10.3 -10 50 -9.6 58.1 40",
        "M10.4 8.3H50.2V40.6H10.4ZM10.4 8.3H50.2V40.6H10.4ZM10.4 8.3V40.6H50.2V8.3Z",
        // Only in part.
        "M35 24.9L58.3 24.4L35 24.9M58.3 24.4V42.2L6.2 41.6L5.3 5.4L57.1 6.3",
    ]
    .map(|data| BezPath::from_svg(data).unwrap().into())
}

#[test]
fn a_stroke_that_lies_on_itself_is_no_darker_for_it() {
    for (index, path) in retracing_paths().iter().enumerate() {
        for width in [1.3, 2.5] {
            let error = error_against_supersampling(path, width);
            assert!(error < 6.0, "path {index}, {width} px wide, is off by {error}");
        }
    }
}

#[test]
fn away_from_where_it_lies_on_itself_a_stroke_has_its_exact_area() {
    let sides = "M58.3 24.4V42.2L6.2 41.6L5.3 5.4L57.1 6.3";
    let paths = [sides.to_owned(), format!("M58.3 24.4L35 24.9L58.3 24.4{sides}")];
    let [plain, spoked] = paths.map(|data| Path::from(BezPath::from_svg(&data).unwrap()));
    assert!(error_against_supersampling(&spoked, 1.3) < 3.0);
    let [plain, spoked] =
        [plain, spoked].map(|path| draw(Shape::new(path).stroke(1.3, BLACK), AREA, 64, 48));
    for (x, y) in grid(0..24, 0..48) {
        assert_eq!(alpha(&spoked, x, y), alpha(&plain, x, y), "at {x}, {y}");
    }
}

#[test]
fn a_stroke_that_lies_on_itself_is_the_same_in_any_region_and_at_any_simd_level() {
    let rng = &mut Rng::with_seed(5);
    for path in retracing_paths() {
        let shape =
            Shape::new(path).stroke(0.5, RED).transform(Affine::scale_non_uniform(9.0, 3.0));
        let scene = scene_of([shape]);
        let whole = render(&scene, AREA, 576, 144);
        for level in [SimdLevel::Auto, SimdLevel::Baseline, SimdLevel::Scalar].repeat(4) {
            let (left, top) = (rng.i32(0..400), rng.i32(0..80));
            let mut part = Pixmap::new(rng.u32(1..176), rng.u32(1..64)).unwrap();
            let mut renderer = Renderer::new();
            renderer.set_simd(level);
            renderer.draw(&scene, &AREA.origin((left, top)), &mut part.target()).unwrap();
            assert_is_crop(&part, &whole, (left, top));
        }
    }
}

#[test]
fn a_line_that_turns_right_back_keeps_its_full_width() {
    for step in 1..200 {
        let (end, slope) = (30.0 + f64::from(step) / 30.0, f64::from(step % 7) / 10.0);
        let at = |x: f64| (x, 5.0 + slope * x);
        let stroked = |points: &[f64]| {
            let path = runslice::Path::polyline(points.iter().map(|&x| at(x)));
            ink(&draw(Shape::new(path).stroke(3.0, BLACK), AREA, 40, 40))
        };
        assert!((stroked(&[4.0, end, end - 0.03]) - stroked(&[4.0, end])).abs() < 1.0, "to {end}");
    }
}
