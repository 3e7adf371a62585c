//! Boxes, frames, straight rows and blits take short cuts, and must give the bytes of their outlines.

use fastrand::Rng;
use runslice::kurbo::{Affine, Point, Rect, Shape as _};
use runslice::{Color, Gradient, Image, Join, Path, Pixmap, Renderer, Scene, Shape, Stroke};
use runslice_software::raster::{
    Bitmap, Coverage, DisplayList, Extend, GradientShape, Mapping, Outline, Paint, Rasterizer,
    Sampling, Shader, SimdLevel,
};
use runslice_software::{FillRule, FixedPoint, Pixel, PixelFormat, PixelRect, Premul};

use crate::support::*;

const AREA_SIZE: (u32, u32) = (150, 70);
const LEVELS: [SimdLevel; 3] = [SimdLevel::Auto, SimdLevel::Baseline, SimdLevel::Scalar];

type Corners = [FixedPoint; 2];

fn random_color(rng: &mut Rng, is_opaque: bool) -> Premul {
    let alpha = if is_opaque { 255 } else { rng.u8(..) };
    Premul::from_straight([rng.u8(..), rng.u8(..), rng.u8(..), alpha])
}

fn random_paint(rng: &mut Rng, list: &mut DisplayList) -> Paint {
    let (is_opaque, origin) = (rng.bool(), Pixel { x: rng.i32(-30..5), y: rng.i32(-30..5) });
    let mapping = |right, down| Mapping { origin, start: [0.5; 2], right, down };
    let shader = match rng.u8(..4) {
        0 | 1 => return Paint::solid(random_color(rng, is_opaque)),
        2 => Shader::gradient(
            GradientShape::Radial { shift: 0.0, radius: 0.0, growth: 1.0 },
            mapping([0.02, 0.0], [0.0, 0.03]),
            (0..256).map(|_| random_color(rng, is_opaque)).collect(),
            Extend::Reflect,
        ),
        _ => {
            let texels = (0..170 * 90).map(|_| random_color(rng, is_opaque)).collect();
            let bitmap = Bitmap::new(texels, 170, 90).unwrap();
            Shader::image(bitmap, mapping([1.0, 0.0], [0.0, 1.0]), Sampling::Bilinear, Extend::Pad)
        }
    };
    list.shade(shader.faded(if rng.u8(..4) == 0 { 100 } else { 255 }))
}

/// Often on whole or half pixels, often small, and sometimes reaching very far.
fn random_box(rng: &mut Rng) -> Corners {
    let (grain, most) = ([1, 512, 1024][rng.usize(..3)], [2, 12, 160, 500_000][rng.usize(..4)]);
    let (x, y) = (rng.i32(-9000..150_000), rng.i32(-9000..70_000));
    let (dx, dy) = (rng.i32(-1024 * most..1024 * most), rng.i32(-1024 * most..1024 * most));
    [(x, y), (x + dx, y + dy)].map(|(x, y)| FixedPoint::new(x / grain * grain, y / grain * grain))
}

fn ring([a, b]: Corners) -> Vec<FixedPoint> {
    let (left, right) = (a.x().min(b.x()), a.x().max(b.x()));
    let (top, bottom) = (a.y().min(b.y()), a.y().max(b.y()));
    let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
    corners.map(|(x, y)| FixedPoint::new(x, y)).into()
}

/// With `is_cut`, upright edges are cut at every eighth row, so that no rows count as straight.
fn outline(list: &mut DisplayList, rings: &[Vec<FixedPoint>], is_cut: bool) -> Outline {
    let outlines = list.outlines();
    for ring in rings {
        outlines.move_to(ring[0]);
        for (from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let rows = (-2..12).map(|row| row * 8 * FixedPoint::ONE);
            let mut cuts: Vec<i32> = rows.filter(|&y| (from.y() < y) != (to.y() < y)).collect();
            cuts.sort_by_key(|y| y.abs_diff(from.y()));
            if is_cut && from.x() == to.x() {
                outlines.lines_to(cuts.into_iter().map(|y| FixedPoint::new(to.x(), y)));
            }
            outlines.line_to(to);
        }
    }
    outlines.finish()
}

/// Draws several shapes, which `add` makes from the same numbers whichever way it draws them.
fn picture(
    seed: u64,
    level: SimdLevel,
    add: impl Fn(&mut Rng, &mut DisplayList, Coverage, Paint),
) -> Vec<u8> {
    let (rng, (width, height)) = (&mut Rng::with_seed(seed), AREA_SIZE);
    let (mut list, rows) = (DisplayList::new(0), 1 << rng.u32(2..8));
    list.begin(PixelRect::from_size(width, height), rows);
    for _ in 0..6 {
        list.set_offset(Pixel { x: rng.i32(-5..5), y: rng.i32(-5..5) });
        let coverage = if rng.u8(..4) == 0 { Coverage::Center } else { Coverage::Area };
        let paint = random_paint(rng, &mut list);
        add(rng, &mut list, coverage, paint);
    }
    let (stride, mut rasterizer) = (4 * width as usize, Rasterizer::new(level));
    let mut bytes = vec![0; stride * height as usize];
    for (band, rows) in bytes.chunks_mut(stride * rows as usize).enumerate() {
        rasterizer.draw(std::slice::from_ref(&list), band, Premul::from_rgba8([9, 40, 90, 200]));
        rasterizer.store(PixelFormat::Rgba8, rows, stride);
    }
    bytes
}

/// `add` is told whether to take the short cut.
fn assert_same_bytes(add: impl Fn(bool, &mut Rng, &mut DisplayList, Coverage, Paint)) {
    for seed in 0..240 {
        let draw = |is_short, level| {
            picture(seed, level, |rng, list, coverage, paint| {
                add(is_short, rng, list, coverage, paint)
            })
        };
        assert!(
            draw(true, LEVELS[seed as usize % 3]) == draw(false, SimdLevel::Auto),
            "seed {seed}"
        );
    }
}

#[test]
fn a_box_has_the_bytes_of_its_outline() {
    assert_same_bytes(|is_short, rng, list, coverage, paint| {
        let corners = random_box(rng);
        if is_short {
            return list.fill_box(corners, coverage, paint);
        }
        let outline = outline(list, &[ring(corners)], true);
        list.fill(outline, FillRule::NonZero, coverage, paint);
    });
}

#[test]
fn a_frame_has_the_bytes_of_its_outline() {
    assert_same_bytes(|is_short, rng, list, coverage, paint| {
        let (outer, hole) = (random_box(rng), rng.i32(0..4000));
        let [first, _, last, _] = ring(outer)[..] else { unreachable!() };
        let inset = hole.min((last.x() - first.x()) / 2).min((last.y() - first.y()) / 2);
        let inner = [(first, inset), (last, -inset)]
            .map(|(at, by)| FixedPoint::new(at.x() + by, at.y() + by));
        if is_short {
            return list.fill_frame(outer, inner, coverage, paint);
        }
        let outline = outline(list, &[ring(outer), ring(inner).into_iter().rev().collect()], true);
        list.fill(outline, FillRule::NonZero, coverage, paint);
    });
}

#[test]
fn straight_rows_have_the_bytes_of_their_edges_in_fills_and_clips() {
    assert_same_bytes(|is_short, rng, list, coverage, paint| {
        let mut rings = Vec::new();
        for _ in 0..rng.u8(1..4) {
            let mut ring = ring(random_box(rng));
            let gable = FixedPoint::new(rng.i32(0..150_000), ring[0].y() + rng.i32(-9000..9000));
            ring.insert(1, gable);
            rings.push(if rng.bool() { ring } else { ring.into_iter().rev().collect() });
        }
        let outline = outline(list, &rings, !is_short);
        let rule = if rng.bool() { FillRule::NonZero } else { FillRule::EvenOdd };
        if rng.bool() {
            return list.fill(outline, rule, coverage, paint);
        }
        list.push_clip();
        list.fill_box([FixedPoint::new(0, 0), FixedPoint::new(140_000, 60_000)], coverage, paint);
        list.pop_clip(outline, rule, coverage);
    });
}

/// The same rectangle, which no longer counts as one.
fn with_extra_corner(rect: Rect) -> Path {
    let Rect { x0, y0, x1, y1 } = rect;
    Path::polygon([(x0, y0), (rect.center().x, y0), (x1, y0), (x1, y1), (x0, y1)])
}

fn draw_counting(shape: Shape, view: runslice::View) -> (Pixmap, usize) {
    let mut pixmap = Pixmap::new(64, 64).unwrap();
    let mut renderer = Renderer::new();
    renderer.set_view(view);
    let stats = renderer.render(&scene_of([shape]), &mut pixmap.target()).unwrap().stats();
    (pixmap, stats.shapes_flattened)
}

#[test]
fn an_upright_rectangle_is_never_flattened_and_looks_like_any_polygon() {
    let rng = &mut Rng::with_seed(13);
    let image = Image::from_rgba(&runslice_tests::seeded_bytes(1, 4 * 64 * 64), 64, 64).unwrap();
    for round in 0..150 {
        let mut sixteenths = |range: std::ops::Range<i32>| f64::from(rng.i32(range)) / 16.0;
        let corner = Point::new(sixteenths(-200..200), sixteenths(-200..200));
        let rect = Rect::from_origin_size(corner, (sixteenths(200..400), sixteenths(200..400)));
        let stroke = Stroke::new(sixteenths(36..60));
        let [a, b] = [(); 2].map(|()| [1.0, -1.0, 0.5, 2.0][rng.usize(..4)]);
        let turn =
            if rng.bool() { [a, 0.0, 0.0, b, 30.25, 31.0] } else { [0.0, a, b, 0.0, 30.0, 31.5] };
        let paint: runslice::Paint = match round % 5 {
            0 => image.clone().into(),
            1 => Gradient::new_linear(corner, (20.0, 9.0))
                .with_stops([RED, Color::TRANSPARENT])
                .into(),
            _ => BLUE.with_alpha(0.6).into(),
        };
        let shape = |path: Path| {
            let shape = Shape::new(path).fill(paint.clone()).transform(Affine::new(turn));
            if round % 2 == 0 { shape } else { shape.stroke(stroke.clone(), paint.clone()) }
        };
        let view = [AREA, aliased(), seamless()][round % 3];
        let (boxed, flattened) = draw_counting(shape(rect.into()), view);
        assert_eq!(flattened, 0);
        assert_is_crop(&boxed, &draw(shape(with_extra_corner(rect)), view, 64, 64), (0, 0));
    }
}

#[test]
fn a_thin_frame_has_the_ink_of_its_sides_and_a_crisp_one_has_whole_corners() {
    let rect = Rect::new(10.3, 8.6, 50.1, 40.9);
    for width in [0.2, 0.5, 1.0] {
        let framed = draw(Shape::new(rect).stroke(width, BLACK), AREA, 64, 64);
        assert!((ink(&framed) / (rect.perimeter(0.0) * width) - 1.0).abs() < 0.01);
        let stepped = draw(Shape::new(with_extra_corner(rect)).stroke(width, BLACK), AREA, 64, 64);
        for (x, y) in grid(12..48, 0..64).chain(grid(0..64, 11..39)) {
            assert_near(rgba(&framed, x, y), rgba(&stepped, x, y), 1);
        }
    }
    let crisp = draw(Shape::new(Rect::new(1.5, 1.5, 6.5, 4.5)).stroke(1.0, BLACK), AREA, 8, 8);
    assert_eq!((lit(&crisp).len(), ink(&crisp)), (16, 16.0));
}

#[test]
fn a_rectangle_keeps_its_joins_dashes_and_open_side() {
    let rect = Rect::new(10.0, 10.0, 30.0, 30.0);
    let ink_of = |path: Path, stroke: Stroke| {
        ink(&draw(Shape::new(path).stroke(stroke, BLACK), AREA, 40, 40))
    };
    let (pen, open) = (
        Stroke::new(4.0),
        Path::polyline([(10.0, 10.0), (30.0, 10.0), (30.0, 30.0), (10.0, 30.0)]),
    );
    assert_eq!(ink_of(rect.into(), pen.clone()), 320.0);
    assert_eq!(ink_of(rect.into(), pen.clone().join(Join::Bevel)).round(), 312.0);
    assert_eq!(ink_of(rect.into(), pen.clone().miter_limit(1.4)).round(), 312.0);
    assert_eq!(ink_of(rect.into(), pen.clone().dashes([10.0, 10.0], -5.0)), 160.0);
    assert_eq!(ink_of(open, pen), 240.0);
    assert_eq!(ink_of(Rect::new(10.0, 10.0, 12.0, 30.0).into(), Stroke::new(4.0)), 144.0);
}

#[test]
fn sprites_side_by_side_are_drawn_as_they_are_in_groups_of_their_own() {
    let rng = &mut Rng::with_seed(5);
    let images = [1, 2].map(|seed| {
        Image::from_rgba(&runslice_tests::seeded_bytes(seed, 4 * 9 * 6), 9, 6).unwrap()
    });
    for round in 0..30 {
        let (mut together, mut apart) = (Scene::new(), Scene::new());
        for _ in 0..40 {
            let fraction = if rng.u8(..12) == 0 { 0.25 } else { 0.0 };
            let at = (f64::from(rng.i32(-9..64)) + fraction, f64::from(rng.i32(-9..64)));
            let sprite = Shape::image(images[usize::from(rng.u8(..12) == 0)].clone())
                .transform(Affine::translate(at));
            together.add(together.root(), sprite.clone()).unwrap();
            let group = apart.add(apart.root(), runslice::Group::new()).unwrap();
            apart.add(group, sprite).unwrap();
        }
        let zoom = [Affine::IDENTITY, Affine::scale(2.0), Affine::rotate(0.2)][round % 3];
        let view = [AREA, aliased(), seamless()][round / 3 % 3].transform(zoom);
        assert_is_crop(&render(&together, view, 64, 64), &render(&apart, view, 64, 64), (0, 0));
    }
}

#[test]
fn copies_of_an_image_each_keep_their_own_place_and_opacity() {
    let image = Image::from_rgba(&runslice_tests::seeded_bytes(2, 4 * 11 * 5), 11, 5).unwrap();
    let copies =
        [(0.0, 1.0), (12.0, 1.0), (24.0, 0.5), (36.5, 0.5), (49.0, 1.0)].map(|(x, opacity)| {
            Shape::image(image.clone()).transform(Affine::translate((x, 0.0))).opacity(opacity)
        });
    let together = render(&scene_of(copies.clone()), AREA, 60, 5);
    for copy in copies {
        let alone = draw(copy, AREA, 60, 5);
        assert!(lit(&alone).into_iter().all(|(x, y)| rgba(&alone, x, y) == rgba(&together, x, y)));
    }
    for ((x, y), texel) in grid(49..60, 0..5).zip(image.pixels()) {
        assert_eq!(rgba(&together, x, y), texel.to_rgba8());
    }
}
