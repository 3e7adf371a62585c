//! PNG files, read back by the `png` crate.

use std::io::Cursor;

use runslice::kurbo::{Affine, Circle};
use runslice::png::{Compression, Encoder};
use runslice::{Color, Pixmap, Premul, Renderer, Scene, Shape};

use crate::support::*;

const COMPRESSIONS: [Compression; 2] = [Compression::Fast, Compression::Small];

/// Checks that the file holds the pixels as 8-bit RGBA, and returns its size.
#[track_caller]
fn checked_size(pixmap: &Pixmap, compression: Compression) -> usize {
    let mut file = Vec::new();
    Encoder::new().compression(compression).write(pixmap, &mut file).unwrap();
    let mut options = png::DecodeOptions::default();
    options.set_ignore_checksums(false);
    let mut reader =
        png::Decoder::new_with_options(Cursor::new(&file), options).read_info().unwrap();
    assert_eq!(reader.output_color_type(), (png::ColorType::Rgba, png::BitDepth::Eight));
    let mut decoded = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut decoded).unwrap();
    reader.finish().unwrap();
    assert!(
        pixmap.pixels().flat_map(Premul::to_straight).eq(decoded),
        "{compression:?}, {pixmap:?}"
    );
    file.len()
}

#[test]
fn drawings_decode_to_their_pixels() {
    for seed in 0..24 {
        let ((scene, view), mut rng) = (random_scene(seed, 20), fastrand::Rng::with_seed(seed));
        let view = view.transform(Affine::scale(1.0 + 4.0 * rng.f64()));
        let pixmap = render(&scene, view, rng.u32(1..400), rng.u32(1..300));
        COMPRESSIONS.into_iter().for_each(|compression| _ = checked_size(&pixmap, compression));
    }
}

#[test]
fn noise_ramps_and_repeats_decode_to_their_pixels() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 2, 64, 65, 300, 8192] {
        let (height, mut row) = (40, vec![Premul::TRANSPARENT; width as usize]);
        let mut pixmap = Pixmap::new(width, height).unwrap();
        for y in 0..height {
            let (kind, phase) = (y / 8, rng.usize(..4));
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = Premul::from_rgba8(match kind {
                    0 => rng.u32(..).to_le_bytes(),
                    1 => [(x + phase) as u8, (x / 2) as u8, y as u8, 255],
                    2 if rng.u8(..) > 0 => continue,
                    2 | 3 => [0, 0, 0, rng.u8(..)],
                    _ => [0; 4],
                });
            }
            pixmap.target().write_row(y, row.iter().copied());
        }
        COMPRESSIONS.into_iter().for_each(|compression| _ = checked_size(&pixmap, compression));
    }
}

#[test]
fn a_flat_drawing_is_smaller_than_the_png_crate_makes_it() {
    let (mut scene, mut rng) = (Scene::new(), fastrand::Rng::with_seed(2));
    for _ in 0..12 {
        let disc = Circle::new((rng.f64() * 500.0, rng.f64() * 500.0), 20.0 + rng.f64() * 90.0);
        let color = Color::from_rgb8(rng.u8(..), rng.u8(..), rng.u8(..));
        scene.add(scene.root(), Shape::new(disc).fill(color)).unwrap();
    }
    let (pixmap, mut theirs) = (render(&scene, Default::default(), 500, 500), Vec::new());
    let mut encoder = png::Encoder::new(&mut theirs, 500, 500);
    encoder.set_color(png::ColorType::Rgba);
    let straight = Vec::from_iter(pixmap.pixels().flat_map(Premul::to_straight));
    encoder.write_header().unwrap().write_image_data(&straight).unwrap();
    let [fast, small] = COMPRESSIONS.map(|compression| checked_size(&pixmap, compression));
    assert!(small < fast && fast < theirs.len(), "{small}, {fast}, {}", theirs.len());
}

#[test]
fn a_file_has_the_same_bytes_on_any_number_of_threads() {
    let (scene, view) = random_scene(7, 30);
    for compression in COMPRESSIONS {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let (mut renderer, mut file) = (Renderer::new(), Vec::new());
            renderer.set_view(view.transform(Affine::scale(6.0)));
            renderer.set_threads(threads);
            let encoder = Encoder::new().compression(compression);
            encoder.render(&mut renderer, &scene, 600, 450, &mut file).unwrap();
            file
        });
        assert!(one == two && one == five, "{compression:?}");
    }
}

#[test]
fn a_file_is_the_same_whether_it_is_drawn_in_strips_or_written_whole() {
    for (seed, edits, width) in [(0, 20, 40), (1, 20, 300), (4, 600, 300), (5, 20, 2100)] {
        let (scene, view) = random_scene(seed, edits);
        let view = view.transform(Affine::scale(3.0));
        let mut whole = Vec::new();
        Encoder::new().write(&render(&scene, view, width, 300), &mut whole).unwrap();
        for threads in [1, 2] {
            let mut renderer = Renderer::new();
            renderer.set_view(view);
            renderer.set_threads(threads);
            let mut in_strips = Vec::new();
            Encoder::new().render(&mut renderer, &scene, width, 300, &mut in_strips).unwrap();
            assert!(in_strips == whole, "{width} px wide, on {threads} threads");
        }
    }
}
