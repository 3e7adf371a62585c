use std::collections::BTreeSet;

use fastrand::Rng;
use runslice::kurbo::Point;
use runslice::{Antialias, Backend, Color, Node, Pixmap, Renderer, Scene, Shape, View};
use runslice_software::FixedPoint;
use runslice_tests::oracle::Fixed;
use runslice_tests::{Dice, seeded_bytes};

pub(crate) const AREA: View = View::new();
pub(crate) const BLACK: Color = Color::BLACK;
pub(crate) const RED: Color = Color::from_rgb8(255, 0, 0);
pub(crate) const BLUE: Color = Color::from_rgb8(0, 0, 255);

pub(crate) type Pixels = BTreeSet<(i32, i32)>;

pub(crate) fn aliased() -> View {
    AREA.antialias(Antialias::None)
}

pub(crate) fn seamless() -> View {
    AREA.antialias(Antialias::Seamless)
}

pub(crate) fn scene_of(nodes: impl IntoIterator<Item = impl Into<Node>>) -> Scene {
    let mut scene = Scene::new();
    for node in nodes {
        scene.add(scene.root(), node).unwrap();
    }
    scene
}

pub(crate) fn render(scene: &Scene, view: View, width: u32, height: u32) -> Pixmap {
    let mut pixmap = Pixmap::new(width, height).unwrap();
    Renderer::new().draw(scene, &view, &mut pixmap.target()).unwrap();
    pixmap
}

pub(crate) fn draw(shape: Shape, view: View, width: u32, height: u32) -> Pixmap {
    render(&scene_of([shape]), view, width, height)
}

pub(crate) fn rgba(pixmap: &Pixmap, x: i32, y: i32) -> [u8; 4] {
    pixmap.pixel(x as u32, y as u32).unwrap().to_rgba8()
}

pub(crate) fn alpha(pixmap: &Pixmap, x: i32, y: i32) -> u8 {
    rgba(pixmap, x, y)[3]
}

pub(crate) fn grid(
    xs: std::ops::Range<i32>,
    ys: std::ops::Range<i32>,
) -> impl Iterator<Item = (i32, i32)> + Clone {
    ys.flat_map(move |y| xs.clone().map(move |x| (x, y)))
}

pub(crate) fn every_pixel(pixmap: &Pixmap) -> impl Iterator<Item = (i32, i32)> + Clone + use<> {
    grid(0..pixmap.width() as i32, 0..pixmap.height() as i32)
}

pub(crate) fn lit(pixmap: &Pixmap) -> Pixels {
    every_pixel(pixmap).filter(|&(x, y)| alpha(pixmap, x, y) > 0).collect()
}

/// The sum of the alphas, in pixels.
pub(crate) fn ink(pixmap: &Pixmap) -> f64 {
    pixmap.pixels().map(|pixel| f64::from(pixel.alpha()) / 255.0).sum()
}

#[track_caller]
pub(crate) fn assert_is_crop(part: &Pixmap, whole: &Pixmap, (left, top): (i32, i32)) {
    for (x, y) in every_pixel(part) {
        assert_eq!(rgba(part, x, y), rgba(whole, left + x, top + y), "at {x}, {y} of the part");
    }
}

#[track_caller]
pub(crate) fn assert_near(got: [u8; 4], want: [u8; 4], slack: u8) {
    assert!(
        got.iter().zip(want).all(|(got, want)| got.abs_diff(want) <= slack),
        "{got:?} is not {want:?}"
    );
}

/// A point around a 16 px canvas: often on a half pixel, and sometimes very far off.
pub(crate) fn random_point(rng: &mut Rng) -> Fixed {
    let reach = if rng.u8(..8) == 0 { 1_000_000_000 } else { 4096 };
    let grain = [1, 256, 512][rng.usize(..3)];
    (rng.i64(-reach..16384 + reach) / grain * grain, rng.i64(-reach..16384 + reach) / grain * grain)
}

pub(crate) fn fixed((x, y): Fixed) -> FixedPoint {
    FixedPoint::new(x as i32, y as i32)
}

pub(crate) fn in_pixels(&(x, y): &Fixed) -> Point {
    Point::new(x as f64 / 1024.0, y as f64 / 1024.0)
}

pub(crate) fn random_scene(seed: u64, edits: usize) -> (Scene, View) {
    let (bytes, mut scene) = (seeded_bytes(seed, 300 * edits), Scene::new());
    let (mut dice, mut ids) = (Dice::tame(&bytes), vec![scene.root()]);
    (0..edits).for_each(|_| drop(dice.edit(&mut scene, &mut ids)));
    (
        scene,
        AREA.antialias(
            [Antialias::Area, Antialias::Area, Antialias::None, Antialias::Seamless]
                [seed as usize % 4],
        ),
    )
}

/// How many pixels of either picture lie more than `slack` outside the range of their 3 × 3 neighbours in the
/// other. Two renderers that shade edges in their own ways have none.
pub(crate) fn wrong_pixels(a: &Pixmap, b: &Pixmap, slack: u8) -> usize {
    let is_outside = |a: &Pixmap, b: &Pixmap, (x, y): (i32, i32)| {
        let near = grid(
            (x - 1).max(0)..(x + 2).min(b.width() as i32),
            (y - 1).max(0)..(y + 2).min(b.height() as i32),
        );
        (0..4).any(|channel| {
            let (own, levels) =
                (rgba(a, x, y)[channel], near.clone().map(|(x, y)| rgba(b, x, y)[channel]));
            own.saturating_add(slack) < levels.clone().min().unwrap()
                || own.saturating_sub(slack) > levels.max().unwrap()
        })
    };
    let differing = every_pixel(a).filter(|&(x, y)| rgba(a, x, y) != rgba(b, x, y));
    differing.filter(|&at| is_outside(a, b, at) || is_outside(b, a, at)).count()
}

pub(crate) fn ubuntu() -> runslice::Font {
    runslice::Font::new(epaint_default_fonts::UBUNTU_LIGHT).unwrap()
}

/// Imports a file with one font.
pub(crate) fn imported(file: &[u8]) -> runslice::svg::Document {
    let mut options = runslice::svg::Options::default();
    options.fonts = options.fonts.bytes(epaint_default_fonts::UBUNTU_LIGHT);
    runslice::svg::Document::parse(file, &options).unwrap()
}

/// A JPEG of 16 × 8 pixels, whose top left quarter is red and the rest blue, with an EXIF orientation.
pub(crate) fn jpeg(orientation: u8) -> Vec<u8> {
    let pixels = image::RgbImage::from_fn(16, 8, |x, y| {
        if x < 8 && y < 4 { [255, 0, 0] } else { [0, 0, 255] }.into()
    });
    let mut file = Vec::new();
    image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 100)
        .encode_image(&pixels)
        .unwrap();
    let exif = [
        &b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..],
        &[orientation],
        &[0; 6],
    ]
    .concat();
    file.splice(2..2, exif);
    file
}

pub(crate) fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

/// Scenes of 40 px a side, with a mask whose value does not follow from those of its colours.
pub(crate) fn mixing_masks() -> [Scene; 2] {
    let masks = [
        r##"<mask id="m" color-interpolation="linearRGB"><rect width="40" height="40" fill="#fff"/>
            <rect width="40" height="40" fill-opacity=".5"/></mask>"##,
        r##"<mask id="m"><rect width="40" height="40" fill="#f00"/>
            <rect width="40" height="40" fill="#0f0" style="mix-blend-mode:difference"/></mask>"##,
    ];
    masks.map(|mask| {
        let file = format!(
            r#"<svg width="40" height="40">{mask}<path d="M0 0h40v40H0" mask="url(#m)"/></svg>"#
        );
        imported(file.as_bytes()).scene
    })
}
