//! The toolkit's lines against the papers' tables and exact oracles.

use fastrand::Rng;
use runslice_software::toolkit::{Axis, EntryLine, Line, Surface, Tie};
use runslice_software::{FixedPoint, Pixel, PixelRect};
use runslice_tests::oracle;

use crate::support::*;

fn table<I: Iterator<Item = Pixel>>(mut line: I, error: fn(&I) -> i64) -> Vec<(i32, i32, i64)> {
    std::iter::from_fn(|| {
        let error = error(&line);
        line.next().map(|pixel| (pixel.x, pixel.y, error))
    })
    .collect()
}

fn random_pixel(rng: &mut Rng) -> (i32, i32) {
    let mut coordinate = || match rng.u8(..8) {
        0 => rng.i32(..),
        1 => [i32::MIN, i32::MAX][rng.usize(..2)],
        _ => rng.i32(-30..30),
    };
    (coordinate(), coordinate())
}

#[test]
fn joys_integer_table() {
    assert_eq!(
        table(Line::floor((0, 0), (5, 3)), Line::error),
        [(0, 0, -2), (1, 0, 1), (2, 1, -1), (3, 1, 2), (4, 2, 0)]
    );
}

#[test]
fn joys_real_endpoint_tables() {
    // (0.75, 0.25) to (4.3, 2.8). The notes print each error one higher, from a floor taken the wrong way.
    let line = |y| EntryLine::new(FixedPoint::new(768, y), FixedPoint::new(4403, 2867), Axis::X);
    let steps = table(line(256), EntryLine::error);
    assert_eq!(steps, [(0, 0, -2074), (1, 0, 537), (2, 1, -487), (3, 1, 2124), (4, 2, 1100)]);
    for (step, epsilon) in steps.iter().zip([-0.57042, 0.14789, -0.1338, 0.58451, 0.30282]) {
        assert!((step.2 as f64 / 3635.0 - epsilon).abs() < 5e-4);
    }
    // The start that the notes name, y = 0.125, lights the same pixels from another error.
    assert!(line(128).eq(line(256)));
    assert!((line(128).error() as f64 / 3635.0 + 0.68662).abs() < 5e-4);
}

#[test]
fn a_vertical_line_on_a_whole_x_stays_in_its_column() {
    assert!(
        EntryLine::new(FixedPoint::new(3072, 100), FixedPoint::new(3072, 5000), Axis::Y)
            .eq((0..5).map(|y| Pixel { x: 3, y }))
    );
}

#[test]
fn the_midpoint_error_is_the_textbook_one() {
    assert_eq!(
        table(Line::midpoint((0, 0), (5, -2), Tie::Step), Line::error)[..4],
        [(0, 0, -1), (1, 0, 3), (2, -1, -3), (3, -1, 1)]
    );
}

#[test]
fn integer_lines_match_exact_arithmetic_over_all_of_i32() {
    let rng = &mut Rng::with_seed(10);
    for _ in 0..20_000 {
        let (from, to) = (random_pixel(rng), random_pixel(rng));
        let (dx, dy) =
            (i128::from(to.0) - i128::from(from.0), i128::from(to.1) - i128::from(from.1));
        let (is_steep, length) = (dy.abs() > dx.abs(), dx.abs().max(dy.abs()));
        let step = [0, length, length / 2, rng.i128(0..=length)][rng.usize(..4)];
        // Each coordinate is start + step·delta / length, rounded in the algorithm's way.
        let pixel = |round: &dyn Fn(i128, i128) -> i128| Pixel {
            x: (from.0 as i128 + round(step * dx, dx)) as i32,
            y: (from.1 as i128 + round(step * dy, dy)) as i32,
        };
        let floor = pixel(&|product, _| product.div_euclid(length.max(1)));
        assert_eq!(Line::floor(from, to).nth(step as usize), (step < length).then_some(floor));
        for (tie, steps_on_tie) in [
            (Tie::Step, true),
            (Tie::Stay, false),
            (Tie::Ordered, if is_steep { dy < 0 } else { dx < 0 }),
        ] {
            let nearest = pixel(&|product, delta| {
                delta.signum()
                    * ((2 * product.abs() + length - i128::from(!steps_on_tie))
                        / (2 * length).max(1))
            });
            assert_eq!(
                Line::midpoint(from, to, tie).nth(step as usize),
                Some(nearest),
                "{from:?} {to:?} {tie:?}"
            );
            let around = PixelRect::new(0, 0, 1, 1).translate(nearest.x, nearest.y).inflate(3);
            assert_eq!(
                Line::midpoint(from, to, tie).clip(around).any(|pixel| pixel == nearest),
                around.contains(nearest)
            );
        }
    }
}

#[test]
fn run_slice_equals_midpoint_on_every_line_in_a_64_px_box() {
    // A line's shape depends on its two deltas alone, so these are all the lines there are.
    for (dx, dy) in grid(-63..64, -63..64) {
        for tie in [Tie::Step, Tie::Stay, Tie::Ordered] {
            let from = (0.max(-dx), 0.max(-dy));
            let line = Line::midpoint(from, (from.0 + dx, from.1 + dy), tie);
            assert_eq!(line.clone().runs().count() as i32, dx.abs().min(dy.abs()) + 1);
            assert!(line.clone().runs().flat_map(|run| run.pixels()).eq(line), "{dx}, {dy}");
        }
        let forth: Vec<_> = Line::midpoint((0, 0), (dx, dy), Tie::Ordered).collect();
        assert!(Line::midpoint((dx, dy), (0, 0), Tie::Ordered).eq(forth.into_iter().rev()));
    }
}

#[test]
fn hairlines_run_from_the_first_point_to_the_second() {
    let rng = &mut Rng::with_seed(11);
    for _ in 0..5000 {
        let (from, to) = (random_point(rng), random_point(rng));
        let pixels: Vec<(i32, i32)> = Line::hairline(fixed(from), fixed(to))
            .clip(PixelRect::new(-4, -4, 20, 20))
            .map(Into::into)
            .collect();
        assert_eq!(
            Pixels::from_iter(pixels.clone()),
            grid(-4..20, -4..20)
                .filter(|&pixel| oracle::hairline_lights(&[from, to], pixel))
                .collect()
        );
        for pair in pixels.windows(2) {
            let step = (i64::from(pair[1].0 - pair[0].0), i64::from(pair[1].1 - pair[0].1));
            assert!(
                step.0.abs().max(step.1.abs()) == 1
                    && step.0 * (to.0 - from.0) + step.1 * (to.1 - from.1) > 0
            );
        }
    }
}

#[test]
fn entry_lines_light_where_the_line_enters() {
    let rng = &mut Rng::with_seed(12);
    for _ in 0..5000 {
        let (from, to) = (random_point(rng), random_point(rng));
        let (first, last, way) = (from.0 >> 10, to.0 >> 10, if to.0 >= from.0 { 1 } else { -1 });
        let row_at = |column: i64| {
            let (entry, run) =
                (1024 * (column + i64::from(way < 0)), i128::from((to.0 - from.0) * way));
            let rise = i128::from((entry - from.0) * way) * i128::from(to.1 - from.1);
            if column == first {
                from.1 >> 10
            } else {
                (i128::from(from.1) * run + rise).div_euclid(1024 * run) as i64
            }
        };
        let expected = || {
            (0..=(last - first).abs())
                .map(|step| first + step * way)
                .map(|column| (column as i32, row_at(column) as i32))
                .take(40)
        };
        let swapped = |(x, y): oracle::Fixed| fixed((y, x));
        assert!(
            EntryLine::new(fixed(from), fixed(to), Axis::X)
                .take(40)
                .map(|pixel| (pixel.x, pixel.y))
                .eq(expected()),
            "{from:?} {to:?}"
        );
        assert!(
            EntryLine::new(swapped(from), swapped(to), Axis::Y)
                .take(40)
                .map(|pixel| (pixel.y, pixel.x))
                .eq(expected())
        );
    }
}

#[test]
fn clipping_keeps_pixels_and_errors_and_a_surface_draws_just_those() {
    let rng = &mut Rng::with_seed(13);
    for _ in 0..20_000 {
        let [from, to] =
            [(); 2].map(|()| (rng.i32(-90..90), rng.i32(-40..40) / [1, 1, 20][rng.usize(..3)]));
        let [a, b] = [from, to].map(|(x, y)| {
            FixedPoint::new(x * 1024 + 256 * rng.i32(0..4), y * 1024 + rng.i32(0..1024))
        });
        let rect = PixelRect::from_size(rng.u32(..70), rng.u32(..40))
            .translate(rng.i32(-50..20), rng.i32(-30..10));
        let inside = |steps: Vec<(i32, i32, i64)>| {
            steps.into_iter().filter(|&(x, y, _)| rect.contains((x, y))).collect::<Vec<_>>()
        };
        let entry = EntryLine::new(a, b, if rng.bool() { Axis::X } else { Axis::Y });
        assert_eq!(
            table(entry.clone().clip(rect), EntryLine::error),
            inside(table(entry, EntryLine::error))
        );

        let line =
            [Line::midpoint(from, to, Tie::Stay), Line::floor(from, to), Line::hairline(a, b)]
                [rng.usize(..3)]
            .clone();
        assert_eq!(
            table(line.clone().clip(rect), Line::error),
            inside(table(line.clone(), Line::error))
        );
        let (mut direct, mut one_by_one) = ([0_u16; 75 * 40], [0_u16; 75 * 40]);
        let surface = |pixels| {
            Surface::new(pixels, rect.width(), rect.height(), 75).unwrap().at((rect.left, rect.top))
        };
        surface(&mut direct).line(line.clone(), 7);
        surface(&mut one_by_one).pixels(line.clone(), 7);
        assert!(
            direct == one_by_one
                && direct.iter().filter(|&&pixel| pixel == 7).count() == line.clip(rect).count()
        );
    }
}

#[test]
fn a_surface_refuses_a_buffer_that_does_not_fit() {
    assert!(Surface::new(&mut [0_u8; 23], 4, 4, 6).is_some());
    assert!(Surface::new(&mut [0_u8; 21], 4, 4, 6).is_none());
    assert!(Surface::new(&mut [0_u8; 99], 4, 4, 3).is_none());
    assert!(Surface::new(&mut [0_u8; 99], 4, 4, usize::MAX).is_none());
}
