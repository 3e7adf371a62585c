//! The backend, through plotters.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use runslice::{Fonts, PixelRect, Pixmap};
use runslice_plotters::{LiveChart, RunsliceBackend};

type Area<'a> = DrawingArea<RunsliceBackend<'a>, plotters::coord::Shift>;

fn live() -> LiveChart {
    LiveChart::with_fonts(Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR))
}

fn picture(draw: impl Fn(&Area<'_>)) -> Pixmap {
    let mut pixmap = Pixmap::new(100, 80).unwrap();
    draw(&live().backend(pixmap.target()).into_drawing_area());
    pixmap
}

/// The box around all ink, and the sum of it in pixels.
fn ink(pixmap: &Pixmap) -> (PixelRect, f64) {
    let lit = (0..).zip(pixmap.pixels()).filter(|(_, pixel)| pixel.alpha() > 0);
    lit.fold((PixelRect::EMPTY, 0.0), |(all, sum), (at, pixel)| {
        let own = PixelRect::from_size(1, 1).translate(at % 100, at / 100);
        (all.union(own), sum + f64::from(pixel.alpha()) / 255.0)
    })
}

#[test]
fn upright_lines_and_boxes_take_whole_pixels() {
    let line = |width| {
        picture(|it| {
            it.draw(&PathElement::new([(10, 20), (30, 20)], BLACK.stroke_width(width))).unwrap()
        })
    };
    assert_eq!(ink(&line(1)), (PixelRect::new(10, 20, 31, 21), 21.0));
    assert_eq!(ink(&line(2)), (PixelRect::new(10, 19, 30, 21), 40.0));
    let rect = |style| picture(|it| it.draw(&Rectangle::new([(10, 20), (30, 25)], style)).unwrap());
    assert_eq!(ink(&rect(BLACK.filled())), (PixelRect::new(10, 20, 30, 25), 100.0));
    assert_eq!(ink(&rect(BLACK.into())), (PixelRect::new(10, 20, 31, 26), 50.0));
}

#[test]
fn text_lies_at_its_anchor_when_turned_too() {
    let text = |h_pos, turn: FontTransform| {
        let style =
            TextStyle::from(("sans-serif", 20)).pos(Pos::new(h_pos, VPos::Center)).transform(turn);
        ink(&picture(|it| it.draw_text("HHH", &style, (50, 40)).unwrap())).0
    };
    let [left, right] = [HPos::Left, HPos::Right].map(|it| text(it, FontTransform::None));
    assert!(
        (left.left - 50).abs() <= 1
            && (right.right - 50).abs() <= 1
            && (left.top + left.bottom - 80).abs() <= 2
    );
    let turned = text(HPos::Left, FontTransform::Rotate270);
    assert!(
        (turned.bottom - 40).abs() <= 1 && turned.height() == left.width(),
        "{turned:?} {left:?}"
    );
}

#[test]
fn few_pixels_and_many_are_drawn_alike_and_in_order() {
    for side in [4, 30] {
        let pixmap = picture(|area| {
            (0..side * side)
                .for_each(|at| area.draw_pixel((at % side + 5, at / side), &RED).unwrap());
            area.draw_pixel((5, 0), &BLUE.mix(0.2)).unwrap();
            area.draw(&Rectangle::new([(6, 0), (7, 1)], GREEN.filled())).unwrap();
        });
        assert_eq!(ink(&pixmap), (PixelRect::new(5, 0, side + 5, side), f64::from(side * side)));
        let row = [5, 6, 7].map(|x| pixmap.pixel(x, 0).unwrap().to_rgba8());
        assert_eq!(row, [[204, 0, 51, 255], [0, 255, 0, 255], [255, 0, 0, 255]]);
    }
}

#[test]
fn a_file_and_a_buffer_get_the_same_picture_even_without_a_present() {
    let (folder, mut buffer) = (tempfile::tempdir().unwrap(), vec![9; 3 * 20 * 10]);
    let path = folder.path().join("chart.png");
    for backend in
        [RunsliceBackend::new(&path, (20, 10)), RunsliceBackend::with_buffer(&mut buffer, (20, 10))]
    {
        let root = backend.into_drawing_area();
        root.fill(&WHITE).unwrap();
        root.draw(&Circle::new((9, 5), 4, RED.filled())).unwrap();
    }
    let mut rgba = vec![0; 4 * 20 * 10];
    let file = std::io::Cursor::new(std::fs::read(&path).unwrap());
    png::Decoder::new(file).read_info().unwrap().next_frame(&mut rgba).unwrap();
    assert!(rgba.chunks(4).map(|pixel| &pixel[..3]).eq(buffer.chunks(3)));
    assert_eq!((&buffer[..3], &buffer[3 * 109..][..3]), (&[255; 3][..], &[255, 0, 0][..]));

    let before = buffer.clone();
    RunsliceBackend::with_buffer(&mut buffer, (20, 10))
        .into_drawing_area()
        .draw_pixel((0, 0), &BLUE)
        .unwrap();
    assert!(buffer[..3] == [0, 0, 255] && buffer[3..] == before[3..]);

    assert!(RunsliceBackend::new(folder.path().join("chart.jpg"), (20, 10)).present().is_err());
    assert!(RunsliceBackend::with_buffer(&mut buffer, (20, 11)).present().is_err());
    assert!(
        RunsliceBackend::new(folder.path().join("absent/chart.png"), (20, 10)).present().is_err()
    );
}

#[test]
fn discs_and_polygons_take_in_their_outlines() {
    let disc = picture(|it| it.draw(&Circle::new((20, 20), 2, BLACK.filled())).unwrap());
    assert_eq!((ink(&disc).0, ink(&disc).1.round()), (PixelRect::new(18, 18, 23, 23), 20.0));
    let halves = picture(|area| {
        for corner in [(60, 10), (10, 47)] {
            area.draw(&Polygon::new([(10, 10), corner, (60, 47)], BLACK)).unwrap();
        }
    });
    assert!((12..46).all(|y| (12..59).all(|x| halves.pixel(x, y).unwrap().alpha() > 240)));
}

#[test]
fn what_cannot_show_is_no_error() {
    let mut pixmap = Pixmap::new(9, 9).unwrap();
    let mut live = live();
    let mut backend = live.backend(pixmap.target());
    backend.draw_circle((4, 4), 3, &RED.mix(f64::NAN), true).unwrap();
    backend.blit_bitmap((0, 0), (0, 0), &[]).unwrap();
    backend.present().unwrap();
    drop(backend);
    assert_eq!(ink(&pixmap).1, 0.0);
}

#[test]
fn very_many_calls_are_kept_as_their_picture() {
    let scatter = |backend: RunsliceBackend<'_>| {
        let root = backend.into_drawing_area();
        root.fill(&WHITE).unwrap();
        for at in 0..10_000 {
            let color = Palette99::pick(at as usize).mix(0.4);
            root.draw(&Circle::new((at * 37 % 101, at * 53 % 83), 2, color.filled())).unwrap();
        }
    };
    let (mut buffer, mut whole) = (vec![0; 3 * 100 * 80], Pixmap::new(100, 80).unwrap());
    scatter(live().backend(whole.target()));
    scatter(RunsliceBackend::with_buffer(&mut buffer, (100, 80)));
    assert!(whole.bytes().chunks(4).map(|pixel| &pixel[..3]).eq(buffer.chunks(3)));

    let folder = tempfile::tempdir().unwrap();
    let paths = ["flattened.png", "whole.png"].map(|name| folder.path().join(name));
    scatter(RunsliceBackend::new(&paths[0], (100, 80)));
    whole.save_png(&paths[1]).unwrap();
    let [flattened, whole] = paths.map(|path| std::fs::read(path).unwrap());
    assert!(flattened == whole);
}

#[test]
fn an_unchanged_bitmap_is_not_redrawn() {
    let (mut live, mut pixmap) = (live(), Pixmap::new(100, 80).unwrap());
    for (shade, is_redrawn) in [(7, true), (7, false), (8, true)] {
        live.backend(pixmap.target()).blit_bitmap((5, 5), (4, 4), &[shade; 48]).unwrap();
        assert_eq!(
            (!live.damage().is_empty(), pixmap.pixel(5, 5).unwrap().to_rgba8()[0]),
            (is_redrawn, shade)
        );
    }
}

#[test]
fn a_live_chart_redraws_only_its_plot() {
    let frame = |live: &mut LiveChart, pixmap: &mut Pixmap, phase: f64| {
        let root = live.backend(pixmap.target()).into_drawing_area();
        root.fill(&WHITE).unwrap();
        let mut builder = ChartBuilder::on(&root);
        builder.caption("Live", ("sans-serif", 30)).set_all_label_area_size(80);
        let mut chart = builder.build_cartesian_2d(0.0..10.0, -2.0..2.0).unwrap();
        chart.configure_mesh().draw().unwrap();
        let wave = (0..=100).map(|x| f64::from(x) / 10.0).map(|x| (x, (x + phase).sin()));
        chart.draw_series(LineSeries::new(wave, RED)).unwrap();
        root.present().unwrap();
        chart.plotting_area().get_pixel_range()
    };
    let (mut kept, [mut pixmap, mut fresh]) =
        (live(), [(); 2].map(|()| Pixmap::new(640, 480).unwrap()));
    frame(&mut kept, &mut pixmap, 0.0);
    let (xs, ys) = frame(&mut kept, &mut pixmap, 0.3);
    frame(&mut live(), &mut fresh, 0.3);
    let plot = PixelRect::new(xs.start - 16, ys.start, xs.end + 16, ys.end);
    assert!(pixmap == fresh && !kept.damage().is_empty());
    assert!(kept.damage().iter().all(|&rect| plot.encloses(rect)), "{:?}", kept.damage());
}

/// The workspace has plotters' `ab_glyph` feature. `.ci/features` runs this without it too.
#[test]
fn a_legends_text_stays_in_its_box() {
    for label in ["WWW MEMORY", "a rather long label", "ill"] {
        let mut pixmap = Pixmap::new(400, 120).unwrap();
        let mut live = live();
        let root = live.backend(pixmap.target()).into_drawing_area();
        let mut chart = ChartBuilder::on(&root).build_cartesian_2d(0..9, 0..9).unwrap();
        for label in ["first", label, "last"] {
            chart.draw_series(LineSeries::new([], RED)).unwrap().label(label);
        }
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperLeft).label_font(("sans-serif", 24, &BLUE));
        legend.border_style(RED).draw().unwrap();
        root.present().unwrap();
        drop((chart, root));
        let right_of = |channel: usize| {
            let pixels = pixmap.pixels().enumerate();
            pixels
                .filter(|(_, it)| it.to_rgba8()[channel] > 0)
                .map(|(at, _)| at % 400)
                .max()
                .unwrap()
        };
        let (border, text) = (right_of(0), right_of(2));
        assert!(text > 70 && text + 3 <= border, "{label}: {text} in {border}");
    }
}

#[test]
fn text_of_no_proper_size_is_left_out_and_the_rest_is_drawn() {
    for size in [f64::NAN, f64::INFINITY, -9.0, 1e300] {
        let pixmap = picture(|area| {
            area.draw(&Rectangle::new([(10, 20), (30, 25)], BLACK.filled())).unwrap();
            let style = TextStyle::from(("sans-serif", size));
            area.draw_text("words", &style, (50, 40)).unwrap();
            assert_eq!(area.estimate_text_size("words", &style).unwrap(), (0, 0));
            area.present().unwrap();
        });
        assert_eq!(ink(&pixmap), (PixelRect::new(10, 20, 30, 25), 100.0));
    }
}

/// Seeded calls of every kind, some of them far off the picture.
fn scribble(backend: &mut RunsliceBackend<'_>, seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let point = |rng: &mut fastrand::Rng| match rng.u8(..60) {
        0 => (rng.i32(-100_000..100_000), rng.i32(-100_000..100_000)),
        _ => (rng.i32(-10..220), rng.i32(-10..160)),
    };
    let (width, height) = backend.get_size();
    backend.draw_rect((0, 0), (width as i32, height as i32), &WHITE, true).unwrap();
    for _ in 0..rng.usize(1..120) {
        let alpha = [1.0, 0.5, rng.f64()][rng.usize(..3)];
        let color = RGBColor(rng.u8(..), rng.u8(..), rng.u8(..)).mix(alpha);
        let style = color.stroke_width(rng.u32(..5));
        let from = point(&mut rng);
        let near = (from.0 + rng.i32(-20..20), from.1 + rng.i32(-20..20));
        let to = if rng.bool() { near } else { point(&mut rng) };
        match rng.u8(..14) {
            0 => backend.draw_line(from, to, &style),
            1 => backend.draw_path([from, near, to], &style),
            2 => backend.draw_circle(from, rng.u32(..12), &style, rng.bool()),
            3 => backend.fill_polygon([from, near, to], &style),
            4 => {
                let font = ("sans-serif", rng.u32(8..60), FontStyle::Italic).into_font();
                backend.draw_text("fjÅ 12", &font.color(&color), from)
            }
            5 => backend.blit_bitmap(from, (3, 2), &[rng.u8(..); 18]),
            6 => backend.draw_line(from, (from.0, to.1), &style),
            7 => backend.draw_line(from, (to.0, from.1), &style),
            8 => backend.draw_pixel(from, color.to_backend_color()),
            9 => (0..100).try_for_each(|_| {
                backend.draw_circle(point(&mut rng), rng.u32(1..4), &style, alpha < 1.0)
            }),
            10 => (0..100).try_for_each(|_| {
                let (x, y) = point(&mut rng);
                backend.draw_rect((x, y), (x + 7, y + 4), &style, true)
            }),
            _ => backend.draw_rect(from, to, &style, rng.bool()),
        }
        .unwrap();
    }
    backend.present().unwrap();
}

#[test]
fn a_buffer_gets_the_bytes_of_one_scene_of_all_the_calls() {
    for seed in 0..150 {
        let size @ (width, height) = (200 + seed as u32 % 13, 150);
        let mut whole = Pixmap::new(width, height).unwrap();
        scribble(&mut LiveChart::new().backend(whole.target()), seed);
        let length = 3 * (width * height) as usize;
        let mut buffer = vec![9; length + 20];
        scribble(&mut RunsliceBackend::with_buffer(&mut buffer, size), seed);
        let mut pairs = whole.bytes().chunks(4).zip(buffer.chunks(3));
        assert_eq!(pairs.position(|(rgba, rgb)| rgba[..3] != *rgb), None, "seed {seed}");
        assert_eq!(buffer[length..], [9; 20]);
    }
}

#[test]
fn the_farthest_coordinates_and_the_smallest_buffers_are_no_trouble() {
    for size @ (width, height) in [(0, 0), (0, 40), (40, 0), (1, 1), (5, 3)] {
        let mut buffer = vec![0; 3 * (width * height) as usize];
        let mut backend = RunsliceBackend::with_buffer(&mut buffer, size);
        let (low, high) = ((i32::MIN, i32::MIN), (i32::MAX, i32::MAX));
        backend.draw_line(low, high, &BLUE).unwrap();
        backend.draw_circle(high, 3, &BLUE, true).unwrap();
        backend.draw_line(low, (i32::MAX, i32::MIN), &BLUE.stroke_width(2)).unwrap();
        backend.draw_rect(low, high, &RED.stroke_width(u32::MAX), false).unwrap();
        backend.draw_rect((0, 0), (0, 0), &RED.stroke_width(u32::MAX), false).unwrap();
        backend.present().unwrap();
        drop(backend);
        assert!(buffer.chunks(3).all(|pixel| pixel == [255, 0, 0]));
    }
}

#[test]
fn the_rims_of_a_pie_and_a_doughnut_are_round() {
    for (radius, hole) in [(30.0, 0.0), (140.0, 0.0), (140.0, 70.0), (90.5, 30.0)] {
        let mut pixmap = Pixmap::new(300, 300).unwrap();
        let mut pie = Pie::new(&(150, 150), &radius, &[9.0, 3.0, 2.0], &[BLACK; 3], &[""; 3]);
        pie.donut_hole(hole);
        live().backend(pixmap.target()).into_drawing_area().draw(&pie).unwrap();
        for (at, pixel) in (0..).zip(pixmap.pixels()) {
            let distance = f64::from(at % 300 - 150).hypot(f64::from(at / 300 - 150));
            let depth = (radius - distance).min(if hole > 0.0 { distance - hole } else { 9.0 });
            // A slice takes in its outline, which is half a pixel more.
            let expected = (depth + 1.0).clamp(0.0, 1.0);
            // Rounded points are up to 0.7 off. Where two slices meet, both cover the pixel.
            let error = f64::from(pixel.alpha()) / 255.0 - expected;
            assert!(error.abs() < 0.35, "{error} at {distance} of {radius}, {hole}");
        }
    }
}

#[test]
fn a_polygon_of_small_steps_that_is_no_slice_keeps_its_corners() {
    let stairs = (0..40).flat_map(|step| [(10 + step, 10 + step), (11 + step, 10 + step)]);
    let points: Vec<_> = stairs.chain([(50, 50), (10, 50)]).collect();
    for first in [0, points.len() - 1] {
        let mut points = points.clone();
        points.rotate_left(first);
        let pixmap = picture(|it| it.draw(&Polygon::new(points.clone(), BLACK.mix(0.4))).unwrap());
        assert!(pixmap.pixels().all(|pixel| [0, 102].contains(&pixel.alpha())));
        assert_eq!(ink(&pixmap).1.round(), 0.4 * 820.0);
    }
}
