//! The formats of small displays, their dither, and damage for their controllers.

use runslice::PixelFormat::*;
use runslice::kurbo::{Affine, Circle, Rect};
use runslice::*;
use runslice_tests::{Dice, seeded_bytes};

use crate::support::*;

const FORMATS: [PixelFormat; 7] = [Gray1, Gray2, Gray4, Gray8, Rgb565, Rgb565Be, Rgb888];

#[derive(Clone)]
struct Panel {
    format: PixelFormat,
    is_dithered: bool,
    size: (u32, u32),
    bytes: Vec<u8>,
}

impl Panel {
    fn new(format: PixelFormat, is_dithered: bool, size: (u32, u32)) -> Self {
        Self {
            format,
            is_dithered,
            size,
            bytes: vec![0; format.row_bytes(size.0) * size.1 as usize],
        }
    }

    fn target(&mut self) -> Target<'_> {
        let (width, height) = self.size;
        let stride = self.format.row_bytes(width);
        let target = Target::new(&mut self.bytes, width, height, stride, self.format).unwrap();
        if self.is_dithered { target.dithered() } else { target }
    }

    fn drawn(mut self, scene: &Scene, view: View) -> Self {
        Renderer::new().draw(scene, &view, &mut self.target()).unwrap();
        self
    }

    /// The bits of a pixel, read from the top of each byte down.
    fn pixel(&self, (x, y): (i32, i32)) -> u32 {
        let bits = self.format.bits_per_pixel();
        let start = 8 * self.format.row_bytes(self.size.0) * y as usize + bits * x as usize;
        (start..start + bits)
            .fold(0, |all, at| all << 1 | u32::from(self.bytes[at / 8] >> (7 - at % 8) & 1))
    }
}

fn flat(format: PixelFormat, is_dithered: bool, level: u8) -> Vec<u32> {
    let view = AREA.background(Color::from_rgb8(level, level, level));
    let panel = Panel::new(format, is_dithered, (8, 8)).drawn(&Scene::new(), view);
    grid(0..8, 0..8).map(|at| panel.pixel(at)).collect()
}

#[test]
fn pixels_are_packed_from_the_top_of_a_byte_and_other_bits_are_left_alone() {
    let colors = [[255, 255, 255], [255, 0, 0], [0, 255, 0]];
    let scene = scene_of((0..).zip(colors).map(|(x, [r, g, b])| {
        Shape::new(Rect::from_origin_size((f64::from(x), 0.0), (1.0, 1.0)))
            .fill(Color::from_rgb8(r, g, b))
    }));
    for (format, want) in [
        (Gray1, &[0b1010_0101][..]),
        (Gray2, &[0b1101_1001]),
        (Gray4, &[0xf3, 0xb5]),
        (Gray8, &[255, 54, 182]),
        (Rgb565Be, &[0xff, 0xff, 0xf8, 0x00, 0x07, 0xe0]),
        (Rgb888, colors.as_flattened()),
    ] {
        let mut panel = Panel::new(format, false, (3, 1));
        panel.bytes.fill(0b0100_0101);
        assert_eq!(panel.drawn(&scene, AREA).bytes, want, "{format:?}");
    }
    assert!(Target::new(&mut [0; 2], 17, 1, 2, Gray1).is_err());
}

#[test]
fn a_dither_has_the_mean_of_its_tone_and_leaves_levels_flat() {
    for format in [Gray1, Gray2, Gray4, Gray8] {
        let white = f64::from((1 << format.bits_per_pixel()) - 1);
        for level in 0..=255 {
            let exact = f64::from(level) / 255.0 * white;
            let pixels = flat(format, true, level);
            assert!(
                (f64::from(pixels.iter().sum::<u32>()) / 64.0 - exact).abs() <= 1.0 / 128.0 + 1e-9
            );
            assert!(pixels.iter().all(|&it| (f64::from(it) - exact).abs() < 1.0 - 1e-9));
            assert_eq!(flat(format, false, level), [exact.round() as u32; 64]);
        }
    }
    let half = flat(Gray1, true, 128);
    assert!((0..64).all(|at| half[at] == (at as u32 + at as u32 / 8) % 2));

    for level in 0..=255 {
        let pixels = flat(Rgb565Be, true, level);
        for (shift, top) in [(11, 31), (5, 63), (0, 31)] {
            let sum: u32 = pixels.iter().map(|it| it >> shift & top).sum();
            assert!(
                (f64::from(sum) / 64.0 - f64::from(level) / 255.0 * f64::from(top)).abs() <= 0.008
            );
        }
    }
    assert_eq!([0, 255].map(|level| flat(Rgb565, true, level)), [[0; 64], [0xffff; 64]]);
}

#[test]
fn parts_join_whatever_the_threads() {
    for seed in 0..28 {
        let (scene, view) = random_scene(seed, 12);
        let (format, is_dithered) = (FORMATS[seed as usize % 7], seed % 4 != 0);
        let view = view.origin((-9, -3));
        let whole = Panel::new(format, is_dithered, (101, 150)).drawn(&scene, view);
        let part = Panel::new(format, is_dithered, (45, 70)).drawn(&scene, view.origin((4, 8)));
        assert!(
            grid(0..45, 0..70).all(|(x, y)| part.pixel((x, y)) == whole.pixel((x + 13, y + 11)))
        );

        let mut shared = Panel::new(format, is_dithered, whole.size);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        pool.install(|| Renderer::new().draw(&scene, &view, &mut shared.target())).unwrap();
        assert!(shared.bytes == whole.bytes);

        let mut by_rows = Panel::new(format, is_dithered, whole.size);
        let pixels = Vec::from_iter(render(&scene, view.origin((0, 0)), 101, 150).pixels());
        (0..)
            .zip(pixels.chunks(101))
            .for_each(|(y, row)| by_rows.target().write_row(y, row.iter().copied()));
        assert!(by_rows.bytes == shared.drawn(&scene, view.origin((0, 0))).bytes);
    }
}

/// Draws a frame, and checks that a screen which is sent only its aligned damage shows a fresh one. Returns the area sent,
/// and that which was moved.
fn show(renderer: &mut Renderer, scene: &Scene, [buffer, screen]: &mut [Panel; 2]) -> [u64; 2] {
    let damage = renderer.render(scene, &mut buffer.target().with_age(1)).unwrap();
    let (rects, moved) = (damage.aligned(8, 2), damage.stats().pixels_moved);
    let stride = buffer.format.row_bytes(buffer.size.0);
    for (index, rect) in rects.iter().enumerate() {
        assert!(rect.left % 8 == 0 && (rect.right % 8 == 0 || rect.right as u32 == buffer.size.0));
        assert!(rect.top % 2 == 0 && rect.bottom % 2 == 0);
        assert!(rects[..index].iter().all(|other| other.intersect(*rect).is_empty()));
        let [left, right] = [rect.left, rect.right].map(|x| buffer.format.row_bytes(x as u32));
        for start in (rect.top..rect.bottom).map(|y| stride * y as usize) {
            screen.bytes[start + left..start + right]
                .copy_from_slice(&buffer.bytes[start + left..start + right]);
        }
    }
    let fresh =
        Panel::new(buffer.format, buffer.is_dithered, buffer.size).drawn(scene, renderer.view());
    assert!(buffer.bytes == fresh.bytes && screen.bytes == fresh.bytes, "{:?}", buffer.format);
    [rects.iter().map(|rect| rect.area()).sum(), moved]
}

#[test]
fn warm_frames_have_the_bytes_of_fresh_ones() {
    let mut partial = 0;
    for seed in 0..28 {
        let (bytes, mut scene, mut renderer) =
            (seeded_bytes(seed, 3000), Scene::new(), Renderer::new());
        let (mut dice, mut ids) = (Dice::tame(&bytes), vec![scene.root()]);
        let mut panels =
            [(); 2].map(|()| Panel::new(FORMATS[seed as usize % 7], seed % 4 != 0, (109, 80)));
        renderer.set_view(AREA.background(Color::from_rgb8(90, 120, 200)));
        for step in 0..30 {
            dice.edit(&mut scene, &mut ids).ok();
            if step % 5 == 4 {
                renderer.set_view(dice.view(renderer.view()));
            }
            partial +=
                u32::from((1..109 * 80).contains(&show(&mut renderer, &scene, &mut panels)[0]));
        }
    }
    assert!(partial > 60, "{partial}");
}

#[test]
fn a_list_scrolls_by_any_step() {
    for (format, is_dithered) in [(Gray1, false), (Gray2, true), (Rgb565, true), (Rgb888, true)] {
        let frame = Rect::new(13.0, 9.0, 290.0, 270.0);
        let mut scene = scene_of([Shape::new(frame).fill(Color::from_rgb8(200, 190, 170))]);
        let pane = scene.add(scene.root(), Group::new().clip(frame)).unwrap();
        let list = scene.add(pane, Group::new()).unwrap();
        for (x, y) in grid(0..16, 0..16) {
            let dot = Circle::new((f64::from(x) * 21.0, f64::from(y) * 21.0), 8.0);
            scene.add(list, Shape::new(dot).fill(Color::from_rgb8(15 * x as u8, 70, 9))).unwrap();
        }
        let mut panels = [(); 2].map(|()| Panel::new(format, is_dithered, (400, 300)));
        let mut renderer = Renderer::new();
        show(&mut renderer, &scene, &mut panels);
        let mut at = Affine::IDENTITY;
        for (step, is_copied) in [
            ((0.0, -3.0), !is_dithered || format == Rgb888),
            ((-5.0, 0.0), format == Rgb888),
            ((0.0, -8.0), true),
            ((-16.0, 8.0), true),
        ] {
            at = at.then_translate(step.into());
            scene.edit(list).unwrap().set_transform(at).unwrap();
            let [sent, moved] = show(&mut renderer, &scene, &mut panels);
            assert!(sent < 400 * 300);
            assert_eq!(moved > 0, is_copied, "{format:?} {step:?}");
        }
    }
}

#[test]
fn a_preview_fills_a_packed_target() {
    let scene = scene_of([Shape::new(Rect::new(3.0, 2.0, 9.0, 7.0)).fill(Color::WHITE)]);
    let moved = AREA.transform(Affine::translate((5.0, 1.0)));
    let [mut first, mut second] = [(); 2].map(|()| Panel::new(Gray1, false, (21, 9)));
    let exact = first.clone().drawn(&scene, moved);
    render(&scene, AREA, 21, 9).preview(&AREA, &moved, &mut first.target()).unwrap();
    let mut renderer = Renderer::new();
    renderer.render(&scene, &mut second.target()).unwrap();
    renderer.set_view(moved);
    renderer.preview(&scene, &mut second.target().with_age(1)).unwrap();
    assert!(first.bytes == exact.bytes && second.bytes == exact.bytes);
}
