//! Wide strokes against the distance to their path, and at every zoom.

use std::f64::consts::PI;

use fastrand::Rng;
use runslice::kurbo::{Affine, BezPath, Circle, Line, ParamCurveNearest, Point, Rect, Shape as _};
use runslice::{Cap, Join, Limit, Limits, Path, Pixmap, Renderer, Shape, Stroke, TOLERANCE};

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
