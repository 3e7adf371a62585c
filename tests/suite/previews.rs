//! Snapped views, and the previews that stand in for frames during a gesture.

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Point, Rect};
use runslice::{
    Color, PixelFormat, PixelRect, Pixmap, Premul, Renderer, Scene, Shape, Target, View,
};

use crate::support::{AREA, BLUE, RED, every_pixel, render, scene_of};

const WIDTH: u32 = 61;
const HEIGHT: u32 = 43;

/// Neighbouring pixels differ, so that a preview cannot take the wrong one unnoticed.
fn confetti() -> Scene {
    let mut rng = Rng::with_seed(3);
    scene_of((0..900).map(|_| {
        let center = (rng.f64() * 120.0 - 30.0, rng.f64() * 100.0 - 30.0);
        let color = Color::from_rgba8(rng.u8(..), rng.u8(..), rng.u8(..), 150);
        Shape::new(Circle::new(center, 3.0)).fill(color)
    }))
}

fn random_view(rng: &mut Rng) -> View {
    let turn = if rng.bool() { 0.0 } else { rng.f64() * 7.0 };
    let mirror = if rng.u8(..4) == 0 { Affine::FLIP_X } else { Affine::IDENTITY };
    let transform = (mirror * Affine::rotate(turn))
        .then_scale(0.3 + 2.0 * rng.f64())
        .then_translate((rng.f64() * 60.0, rng.f64() * 40.0).into());
    AREA.transform(transform).origin((rng.i32(-9..9), rng.i32(-9..9))).background(BLUE)
}

/// Each pixel is the one of `last` under its centre, or else the blue background.
fn expected(last: &Pixmap, from: View, to: View, width: u32, height: u32) -> Vec<Premul> {
    let corner = |view: View| Point::new(view.origin.x.into(), view.origin.y.into()).to_vec2();
    let pixel = |(x, y): (i32, i32)| {
        let center = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) + corner(to);
        let at = (from.transform * (to.transform.inverse() * center) - corner(from)).floor();
        let pixel = last.pixel(at.x as u32, at.y as u32).filter(|_| at.x >= 0.0 && at.y >= 0.0);
        pixel.unwrap_or(Premul::from_rgba8([0, 0, 255, 255]))
    };
    every_pixel(&Pixmap::new(width, height).unwrap()).map(pixel).collect()
}

/// A buffer with a gap after each row.
#[derive(Clone, Debug, PartialEq)]
struct Buffer {
    bytes: Vec<u8>,
    format: PixelFormat,
}

impl Buffer {
    fn new(format: PixelFormat) -> Self {
        Self { bytes: vec![7; Self::stride(format) * HEIGHT as usize], format }
    }

    fn of(pixels: impl IntoIterator<Item = Premul>, format: PixelFormat) -> Self {
        let mut buffer = Self::new(format);
        let mut pixels = pixels.into_iter();
        (0..HEIGHT).for_each(|y| buffer.target(0).write_row(y, &mut pixels));
        buffer
    }

    fn stride(format: PixelFormat) -> usize {
        WIDTH as usize * format.bytes_per_pixel() + 5
    }

    fn target(&mut self, age: u8) -> Target<'_> {
        let stride = Self::stride(self.format);
        Target::new(&mut self.bytes, WIDTH, HEIGHT, stride, self.format).unwrap().with_age(age)
    }
}

#[test]
fn a_snapped_view_pans_by_copy_and_hits_what_it_shows() {
    let scene = scene_of([Shape::new(Rect::new(0.0, 0.0, 10.0, 10.0)).fill(RED)]);
    let mut renderer = Renderer::new();
    let mut pixmap = Pixmap::new(200, 100).unwrap();
    for step in -1..6 {
        let camera = Affine::translate((7.0 * f64::from(step), 0.2)).then_scale(1.5);
        let view = AREA.transform(camera).snapped();
        renderer.set_view(view);
        let stats = renderer.render(&scene, &mut pixmap.target()).unwrap().stats();
        assert_eq!(stats.pixels_moved > 0, step > -1);
        assert!((view.transform.translation() - camera.translation()).hypot() < 0.6);
        for x in 0..100 {
            let hit = scene.hit_point(&view, Point::new(f64::from(x) + 0.25, 5.5), 0.0);
            assert_eq!(pixmap.pixel(x, 5).unwrap().alpha(), if hit.is_empty() { 0 } else { 255 });
        }
    }
}

#[test]
fn previews_in_any_format_come_from_the_exact_frame_and_the_next_frame_is_exact() {
    use PixelFormat::{A8, Bgra8, Rgb565, Rgba8, StraightRgba8, Xrgb};
    let scene = confetti();
    let mut rng = Rng::with_seed(1);
    for format in [Rgba8, Bgra8, StraightRgba8, Xrgb, Rgb565, A8] {
        let mut renderer = Renderer::new();
        let mut buffer = Buffer::new(format);
        for _ in 0..4 {
            let from = renderer.view();
            let last = render(&scene, from, WIDTH, HEIGHT);
            renderer.render(&scene, &mut buffer.target(1)).unwrap();
            assert_eq!(buffer, Buffer::of(last.pixels(), format));
            for _ in 0..5 {
                let to = random_view(&mut rng);
                renderer.set_view(to);
                let damage = renderer.preview(&scene, &mut buffer.target(1)).unwrap();
                assert_eq!(damage.rects(), [PixelRect::from_size(WIDTH, HEIGHT)]);
                assert_eq!(damage.stats().nodes_visited, 0);
                assert_eq!(buffer, Buffer::of(expected(&last, from, to, WIDTH, HEIGHT), format));

                let mut other = Buffer::new(format);
                last.preview(&from, &to, &mut other.target(0)).unwrap();
                assert_eq!(other, buffer);
            }
        }
    }
}

#[test]
fn buffers_that_take_turns_are_exact_after_any_previews() {
    let scene = confetti();
    let mut rng = Rng::with_seed(2);
    let views = [AREA, AREA.origin((3, 0)), AREA.transform(Affine::scale(1.5))];
    for count in 1..=3 {
        let mut renderer = Renderer::new();
        let mut buffers = vec![Buffer::new(PixelFormat::Xrgb); count];
        let mut shows_preview = false;
        for frame in 0..120 {
            let view = views[rng.usize(..3)];
            let buffer = &mut buffers[frame % count];
            let mut target = buffer.target(if frame < count { 0 } else { count as u8 });
            renderer.set_view(view);
            if rng.bool() {
                let is_drawn = !renderer.preview(&scene, &mut target).unwrap().redrawn().is_empty();
                assert!(!(shows_preview && is_drawn));
                shows_preview = !is_drawn;
                continue;
            }
            let damage = renderer.render(&scene, &mut target).unwrap();
            if std::mem::take(&mut shows_preview) {
                assert_eq!(damage.rects(), [PixelRect::from_size(WIDTH, HEIGHT)]);
            }
            let exact = render(&scene, view, WIDTH, HEIGHT);
            assert_eq!(*buffer, Buffer::of(exact.pixels(), PixelFormat::Xrgb));
        }
    }
}

#[test]
fn with_no_frame_to_go_on_a_preview_is_exact_and_serves_the_next_at_any_size() {
    let scene = confetti();
    let from = AREA.background(BLUE);
    let mut renderer = Renderer::new();
    let mut first = Pixmap::new(WIDTH, HEIGHT).unwrap();
    renderer.set_view(from);
    renderer.render(&Scene::new(), &mut first.target()).unwrap();
    renderer.preview(&scene, &mut first.target()).unwrap();
    assert_eq!(first, render(&scene, from, WIDTH, HEIGHT));

    let to = from.transform(Affine::scale(1.371));
    renderer.set_view(to);
    for (width, height) in [(90, 20), (0, 5), (5, 0), (30, 70)] {
        let mut resized = Pixmap::new(width, height).unwrap();
        renderer.preview(&scene, &mut resized.target()).unwrap();
        assert!(resized.pixels().eq(expected(&first, from, to, width, height)));
    }
}

#[test]
fn a_view_that_is_not_finite_is_an_error_and_extreme_ones_show_the_background() {
    let scene = confetti();
    let home = AREA.background(BLUE);
    let exact = render(&scene, home, WIDTH, HEIGHT);
    let mut renderer = Renderer::new();
    let mut pixmap = Pixmap::new(WIDTH, HEIGHT).unwrap();
    renderer.set_view(home);
    renderer.render(&scene, &mut pixmap.target()).unwrap();

    let broken = home.transform(Affine::translate((f64::NAN, 0.0))).snapped();
    renderer.set_view(broken);
    assert!(renderer.preview(&scene, &mut pixmap.target()).is_err());
    assert!(exact.preview(&home, &broken, &mut pixmap.target()).is_err());

    let far = Affine::translate((1e300, -1e300));
    for transform in [Affine::scale(0.0), Affine::scale(1e-200), Affine::scale(1e-12), far] {
        renderer.set_view(home.transform(transform));
        renderer.preview(&scene, &mut pixmap.target()).unwrap();
        assert!(pixmap.pixels().all(|pixel| pixel.to_rgba8() == [0, 0, 255, 255]));
    }
    renderer.set_view(home);
    assert!(renderer.preview(&scene, &mut pixmap.target()).unwrap().redrawn().is_empty());
    assert_eq!(pixmap, exact);
}
