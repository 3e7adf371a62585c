//! One scene, view and mode give one picture, however it is drawn.

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Rect, Shape as _};
use runslice::{
    Backend, Color, Filter, Gradient, Path, PixelFormat, Pixmap, Renderer, Scene, Shape, SimdLevel,
    Target, filter,
};

use crate::support::*;

#[test]
fn simd_levels_and_regions_agree() {
    let rng = &mut Rng::with_seed(40);
    for seed in 0..120 {
        let (scene, view) = random_scene(seed, 40);
        let view = view.transform(Affine::scale([1.0, 1.0, 7.3][seed as usize % 3]));
        let whole = render(&scene, view, 400, 150);
        for level in [SimdLevel::Scalar, SimdLevel::Baseline, SimdLevel::Auto] {
            let (mut renderer, mut part) =
                (Renderer::new(), Pixmap::new(rng.u32(1..120), rng.u32(1..90)).unwrap());
            let origin = (rng.i32(0..280) / rng.i32(1..5), rng.i32(0..60));
            renderer.set_simd(level);
            renderer.draw(&scene, &view.origin(origin), &mut part.target()).unwrap();
            assert_is_crop(&part, &whole, origin);
        }
    }
}

#[test]
fn skipping_what_opaque_shapes_hide_changes_nothing() {
    let rng = &mut Rng::with_seed(41);
    for round in 0..30 {
        let mut shape = |index: u32| {
            let mut point = || (rng.f64() * 900.0 - 150.0, rng.f64() * 500.0 - 150.0);
            if index % 6 == 1 {
                return Shape::new(Path::polyline([point(), point()])).hairline(BLUE);
            }
            let path: Path = if index.is_multiple_of(2) {
                Rect::from_points(point(), point()).into()
            } else {
                Path::polygon([(); 5].map(|()| point()))
            };
            let gradient = Gradient::new_linear(point(), point()).with_stops([
                RED,
                Color::from_rgba8(
                    0,
                    index as u8 * 8,
                    90,
                    255 - u8::from(index.is_multiple_of(5)) * 99,
                ),
            ]);
            Shape::new(path).fill(gradient)
        };
        let (scene, view) =
            (scene_of((0..30).map(&mut shape)), if round % 2 == 0 { AREA } else { aliased() });
        let whole = render(&scene, view, 600, 200);
        // In a layer nothing is skipped, and on a transparent background the layer changes no byte.
        let mut layered = scene.clone();
        layered.edit(layered.root()).unwrap().set_isolated(true);
        assert!(whole == render(&layered, view, 600, 200), "round {round}");
    }
}

#[test]
fn a_filter_too_large_for_one_piece_has_no_seams_and_crops_alike() {
    let scene = scene_of([Shape::new(Rect::new(-3000.0, 1000.5, 3000.0, 1040.5))
        .fill(RED)
        .stroke(9000.0, BLUE.with_alpha(0.0))
        .filter(Filter::blur(6.0))]);
    let across = render(&scene, AREA.origin((1000, 980)), 48, 80);
    assert!(every_pixel(&across).all(|(x, y)| rgba(&across, x, y) == rgba(&across, 0, y)));
    assert!(
        (0..39).all(|y| alpha(&across, 0, y + 1).abs_diff(alpha(&across, 0, 79 - y)) <= 1)
            && alpha(&across, 0, 20).abs_diff(128) <= 2
    );
    assert_is_crop(&render(&scene, AREA.origin((1030, 1030)), 9, 9), &across, (30, 50));
}

#[test]
fn the_tiles_of_a_wide_blur_hold_the_bytes_of_one_piece() {
    // The region alone decides whether it is cut into tiles, and the two share a corner.
    let blurred = |deviation: f32, side: f32| {
        let mut graph = filter::Filter::new(filter::Rect::new(-37.0, -5.0, side, side));
        let blur =
            filter::GaussianBlur { std_dev_x: deviation, std_dev_y: 9.0, ..Default::default() };
        let blur = filter::Primitive::GaussianBlur(blur);
        graph.push(filter::Node::new(blur, [filter::Input::SourceGraphic]));
        let bars =
            (0..40).map(|at| Rect::from_origin_size((41.0 * f64::from(at), 990.0), (9.0, 30.0)));
        let bars: Path = bars.flat_map(|bar| bar.path_elements(0.1)).collect();
        let scene = scene_of([Shape::new(bars).fill(RED).filter(Filter::new(graph))]);
        render(&scene, AREA.origin((924, 1000)), 200, 48)
    };
    for deviation in [5.0, 21.0, 50.0, 140.0] {
        let whole = blurred(deviation, 2000.0);
        assert!(ink(&whole) > 100.0 && whole == blurred(deviation, 3000.0), "{deviation}");
    }
}

#[test]
fn the_small_tiles_of_a_narrow_filter_hold_the_bytes_of_one_piece() {
    use filter::Primitive::{GaussianBlur, Morphology, Offset};
    let filtered = |primitive: &filter::Primitive<_>, side: f32| {
        let mut graph = filter::Filter::new(filter::Rect::new(-37.0, -5.0, side, side));
        graph.push(filter::Node::new(primitive.clone(), [filter::Input::SourceGraphic]));
        let disc = Shape::new(Circle::new((250.0, 262.0), 11.0)).fill(RED.with_alpha(0.7));
        render(&scene_of([disc.filter(Filter::new(graph))]), AREA.origin((226, 226)), 60, 60)
    };
    let operator = filter::MorphologyOperator::Dilate;
    for primitive in [
        GaussianBlur(filter::GaussianBlur { std_dev_x: 1.3, std_dev_y: 0.6, ..Default::default() }),
        Morphology(filter::Morphology { operator, radius_x: 7.0, radius_y: 2.0 }),
        Offset(filter::Offset { dx: 6.0, dy: -7.0 }),
    ] {
        let whole = filtered(&primitive, 500.0);
        assert!(ink(&whole) > 100.0 && whole == filtered(&primitive, 900.0), "{primitive:?}");
    }
}

#[test]
fn every_format_holds_the_same_picture_and_leaves_the_gaps_alone() {
    let (mut scene, view) = (Scene::new(), AREA);
    let shading =
        Gradient::new_sweep((20.0, 30.0), 0.0, 6.0).with_stops([RED, BLUE.with_alpha(0.0)]);
    scene.add(scene.root(), Shape::new(Circle::new((20.0, 30.0), 25.0)).fill(shading)).unwrap();
    let whole = render(&scene, view, 45, 70);
    assert!(ink(&whole) > 100.0);
    for format in [
        PixelFormat::Rgba8,
        PixelFormat::Bgra8,
        PixelFormat::StraightRgba8,
        PixelFormat::Xrgb,
        PixelFormat::Rgb565,
        PixelFormat::A8,
    ] {
        let (size, stride) = (format.bytes_per_pixel(), 45 * format.bytes_per_pixel() + 3);
        let mut bytes = vec![0xa5; 70 * stride - 3];
        Renderer::new()
            .draw(&scene, &view, &mut Target::new(&mut bytes, 45, 70, stride, format).unwrap())
            .unwrap();
        for (x, y) in every_pixel(&whole) {
            let [r, g, b, a] = rgba(&whole, x, y);
            let bits = |channel: u8, most: f64| (f64::from(channel) * most / 255.0).round() as u16;
            let expected = match format {
                PixelFormat::Bgra8 => vec![b, g, r, a],
                PixelFormat::StraightRgba8 => [r, g, b]
                    .map(|c| (f64::from(c) * 255.0 / f64::from(a)).round() as u8)
                    .into_iter()
                    .chain([a])
                    .collect(),
                PixelFormat::Xrgb => u32::from_be_bytes([0, r, g, b]).to_ne_bytes().to_vec(),
                PixelFormat::Rgb565 => (bits(r, 31.0) << 11 | bits(g, 63.0) << 5 | bits(b, 31.0))
                    .to_ne_bytes()
                    .to_vec(),
                PixelFormat::A8 => vec![a],
                _ => vec![r, g, b, a],
            };
            assert_eq!(
                bytes[y as usize * stride + x as usize * size..][..size],
                expected,
                "{format:?}"
            );
        }
        assert!(bytes.chunks_exact(stride).all(|row| row[45 * size..] == [0xa5; 3]));
    }
}
