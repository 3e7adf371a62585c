//! Discs, rounded boxes and their borders, which are drawn from a formula.

use fastrand::Rng;
use runslice::kurbo::{
    self, Affine, BezPath, Circle, Ellipse, Point, Rect, RoundedRect, Shape as _,
};
use runslice::svg::{Document, Options};
use runslice::*;

use crate::support::*;

const SIDE: u32 = 96;

/// The same curves, in a path that is not known for what it is.
fn disguised(shape: impl kurbo::Shape) -> Path {
    let mut path: BezPath = Path::from(shape).to_bez_path();
    path.move_to((1.0, 1.0));
    path.into()
}

/// How far inside the outline a point lies.
fn depth(shape: RoundedRect, point: Point) -> f64 {
    let radius = shape.radii().top_left;
    let core = shape.rect().inflate(-radius, -radius);
    let x = (core.x0 - point.x).max(point.x - core.x1);
    let y = (core.y0 - point.y).max(point.y - core.y1);
    radius - x.max(0.0).hypot(y.max(0.0)) - x.max(y).min(0.0)
}

#[derive(Debug, Default)]
struct Errors {
    squares: f64,
    worst: f64,
}

impl Errors {
    /// Against 16 × 16 samples in each pixel.
    fn add(&mut self, picture: &Pixmap, shape: RoundedRect, depths: std::ops::Range<f64>) {
        for (x, y) in every_pixel(picture) {
            let corner = Point::new(x.into(), y.into());
            let middle = depth(shape, corner + (0.5, 0.5));
            let is_near = (middle - depths.start).abs() < 1.0 || (middle - depths.end).abs() < 1.0;
            let holds = |&(i, j): &(i32, i32)| {
                let sample = corner + ((f64::from(i) + 0.5) / 16.0, (f64::from(j) + 0.5) / 16.0);
                depths.contains(&depth(shape, sample))
            };
            let share = match is_near {
                true => grid(0..16, 0..16).filter(holds).count() as f64 / 256.0,
                false => f64::from(u8::from(depths.contains(&middle))),
            };
            let error = (f64::from(alpha(picture, x, y)) - 255.0 * share).abs();
            assert!(is_near || error == 0.0, "{x}, {y} of {shape:?}");
            self.squares += error * error;
            self.worst = self.worst.max(error);
        }
    }
}

fn random_shape(rng: &mut Rng, radii: std::ops::Range<f64>) -> RoundedRect {
    let radius = radii.start + rng.f64() * (radii.end - radii.start);
    let straight = if rng.bool() { (0.0, 0.0) } else { (20.0 * rng.f64(), 20.0 * rng.f64()) };
    let center = (47.0 + rng.f64(), 47.0 + rng.f64());
    Rect::from_center_size(center, straight).inflate(radius, radius).to_rounded_rect(radius)
}

#[test]
fn the_formula_is_as_close_to_supersampling_as_chords_are() {
    let mut rng = Rng::with_seed(3);
    for radii in [1.0..1.5, 1.5..3.0, 3.0..8.0, 8.0..32.0] {
        for width in [None, Some(0.4), Some(1.0), Some(2.5)] {
            let [mut formula, mut chords] = [(); 2].map(|()| Errors::default());
            let more = width.unwrap_or(0.0) / 2.0;
            for _ in 0..30 {
                let shape = random_shape(&mut rng, radii.start + more..radii.end + more);
                for (errors, path) in
                    [(&mut formula, shape.into()), (&mut chords, disguised(shape))]
                {
                    let (node, depths) = match width {
                        Some(width) => (Shape::new(path).stroke(width, BLACK), -more..more),
                        None => (Shape::new(path).fill(BLACK), 0.0..f64::MAX),
                    };
                    errors.add(&draw(node, AREA, SIDE, SIDE), shape, depths);
                }
            }
            let report = format!("{radii:?} {width:?}: {formula:?} against {chords:?}");
            println!("{report}");
            assert!(formula.worst <= 11.0, "{report}");
            assert!(formula.worst <= chords.worst, "{report}");
            // The smallest fills are level, to within 1% in the root of the mean square.
            let ratio = (formula.squares / chords.squares).sqrt();
            let is_smallest_fill = radii.end <= 1.5 && width.is_none();
            assert!(ratio < if is_smallest_fill { 1.01 } else { 1.0 }, "{report}");
        }
    }
}

#[test]
fn sides_on_whole_pixels_are_crisp() {
    let shape = Rect::new(10.0, 10.0, 70.0, 50.0).to_rounded_rect(2.0);
    let filled = draw(Shape::new(shape).fill(BLACK), AREA, SIDE, SIDE);
    for x in 12..68 {
        assert_eq!([9, 10, 49, 50].map(|y| alpha(&filled, x, y)), [0, 255, 255, 0], "{x}");
    }
    let border = Rect::new(10.5, 10.5, 69.5, 49.5).to_rounded_rect(4.5);
    let stroked = draw(Shape::new(border).stroke(1.0, BLACK), AREA, SIDE, SIDE);
    for y in 15..45 {
        assert_eq!(
            [9, 10, 11, 68, 69, 70].map(|x| alpha(&stroked, x, y)),
            [0, 255, 0, 0, 255, 0],
            "{y}"
        );
    }
}

fn flattened(scene: &Scene) -> usize {
    let mut pixmap = Pixmap::new(SIDE, SIDE).unwrap();
    let count =
        Renderer::new().render(scene, &mut pixmap.target()).unwrap().stats().shapes_flattened;
    assert!(ink(&pixmap) > 50.0);
    count
}

#[test]
fn discs_and_rounded_boxes_need_no_outline_however_they_arrive() {
    let disc = Circle::new((40.0, 40.0), 17.3);
    let rounded = Rect::new(9.5, 9.0, 70.2, 60.0).to_rounded_rect(7.0);
    let turn = |angle| Affine::rotate_about(angle, (40.0, 40.0));
    let quarter_turn = Affine::new([0.0, 1.0, -1.0, 0.0, 80.0, 0.0]);
    for shape in [
        Shape::new(disc).stroke(1.5, RED),
        Shape::new(disc).transform(turn(0.7).pre_scale(1.1)),
        Shape::new(turn(0.3) * disc.to_path(1e-3)),
        Shape::new(Ellipse::new((40.0, 40.0), (12.0, 12.0), 0.4)),
        Shape::new(rounded).hairline(RED),
        Shape::new(rounded.to_path(0.1)).transform(quarter_turn),
        Shape::new(Rect::new(9.5, 9.0, 70.2, 60.0).to_rounded_rect(0.0)),
    ] {
        assert_eq!(flattened(&scene_of([shape.clone().fill(BLACK)])), 0, "{shape:?}");
    }
    for element in [
        r#"<circle cx="40" cy="40" r="21.7" stroke="red"/>"#,
        r#"<rect x="5" y="6" width="70" height="40" rx="9" stroke="red" stroke-width="3"/>"#,
        r#"<path d="M20 40a20 20 0 1 0 40 0a20 20 0 1 0-40 0z"/>"#,
    ] {
        let file = format!(r#"<svg width="96" height="96">{element}</svg>"#);
        let document = Document::parse(file.as_bytes(), &Options::default()).unwrap();
        assert_eq!(flattened(&document.scene), 0, "{element}");
    }
}

#[test]
fn shapes_that_only_resemble_them_keep_their_outlines() {
    let rect = Rect::new(9.5, 9.0, 70.2, 60.0);
    let disc = Circle::new((40.0, 40.0), 20.0);
    let twice: BezPath =
        disc.path_elements(1e-3).take(5).chain(disc.path_elements(1e-3).skip(1)).collect();
    for shape in [
        Shape::new(Ellipse::new((40.0, 40.0), (20.0, 19.9), 0.0)),
        Shape::new(rect.to_rounded_rect((7.0, 7.0, 7.0, 7.2))),
        Shape::new(rect.to_rounded_rect(7.0)).transform(Affine::rotate(0.01)),
        Shape::new(disc).transform(Affine::scale_non_uniform(1.0, 1.01)),
        Shape::new(disc).stroke(Stroke::new(2.0).dashes([3.0, 3.0], 0.0), RED),
        Shape::new(disc.segment(0.0, 0.0, 6.2)),
        Shape::new(twice),
    ] {
        assert_eq!(flattened(&scene_of([shape.clone().fill(BLACK)])), 1, "{shape:?}");
    }
}

#[test]
fn a_rounded_clip_lets_through_what_the_fill_covers() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..40 {
        let shape = random_shape(&mut rng, 1.0..35.0);
        let everything = Shape::new(Rect::new(-9.0, -9.0, 200.0, 200.0)).fill(BLACK);
        let clipped = draw(everything.clip(shape), AREA, SIDE, SIDE);
        assert_is_crop(&clipped, &draw(Shape::new(shape).fill(BLACK), AREA, SIDE, SIDE), (0, 0));
    }
}

#[test]
fn spans_have_the_coverage_that_single_columns_do() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..30 {
        let scale = 1.0 + 2.0 * rng.f64();
        let shape = Shape::new(random_shape(&mut rng, 2.0..35.0)).transform(Affine::scale(scale));
        let shape = match rng.bool() {
            true => shape.fill(BLUE.with_alpha(0.7)),
            false => shape.stroke(2.0 * rng.f64(), BLUE),
        };
        let scene = scene_of([shape]);
        let whole = render(&scene, AREA, 3 * SIDE, 3 * SIDE);
        for left in (0..3 * SIDE as i32).step_by(12) {
            assert_is_crop(
                &render(&scene, AREA.origin((left, 0)), 12, 3 * SIDE),
                &whole,
                (left, 0),
            );
        }
    }
}
