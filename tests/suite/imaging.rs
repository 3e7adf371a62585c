//! Paints, layers, masks, filters and text: against values worked out by hand, and against tiny-skia.

use std::f32::consts::TAU;

use runslice::filter::FilterFunction;
use runslice::kurbo::{Affine, Circle, Point, Rect, Vec2};
use runslice::*;
use runslice_reference::{Difference, Reference};

use crate::support::*;

const ALL: Rect = Rect::new(0.0, 0.0, 64.0, 64.0);

fn painted(paint: impl Into<Paint>) -> Pixmap {
    draw(Shape::new(ALL).fill(paint), AREA, 64, 64)
}

fn both(scene: &Scene, view: View) -> (Pixmap, Pixmap) {
    let mut theirs = Pixmap::new(64, 64).unwrap();
    Reference::new().draw(scene, &view, &mut theirs.target()).unwrap();
    (render(scene, view, 64, 64), theirs)
}

#[test]
fn gradients_have_the_colour_of_their_parameter() {
    let grey = |gradient: Gradient, extend| {
        painted(gradient.with_extend(extend).with_stops([BLACK, Color::WHITE]))
    };
    type Parameter = fn(f64, f64) -> f64;
    type Wrap = fn(f64) -> f64;
    let shapes: [(Gradient, Parameter); 3] = [
        (Gradient::new_linear((10.0, 0.0), (30.0, 10.0)), |x, y| {
            ((x - 10.0) * 20.0 + y * 10.0) / 500.0
        }),
        (Gradient::new_two_point_radial((32.0, 32.0), 5.0, (32.0, 32.0), 15.0), |x, y| {
            ((x - 32.0).hypot(y - 32.0) - 5.0) / 10.0
        }),
        (Gradient::new_sweep((32.0, 32.0), 1.0, 3.0), |x, y| {
            ((y - 32.0).atan2(x - 32.0).rem_euclid(TAU.into()) - 1.0) / 2.0
        }),
    ];
    let extends: [(Extend, Wrap); 3] = [
        (Extend::Pad, |t| t.clamp(0.0, 1.0)),
        (Extend::Repeat, |t| t.rem_euclid(1.0)),
        (Extend::Reflect, |t| 1.0 - (t.rem_euclid(2.0) - 1.0).abs()),
    ];
    for ((gradient, parameter), (extend, fold)) in
        shapes.iter().flat_map(|shape| extends.map(|extend| (shape, extend)))
    {
        let picture = grey(gradient.clone(), extend);
        for (x, y) in every_pixel(&picture) {
            let t = parameter(f64::from(x) + 0.5, f64::from(y) + 0.5);
            let level = (255.0 * fold(t)).round() as u8;
            if (t - t.round()).abs() > 1e-3 {
                assert_near(rgba(&picture, x, y), [level, level, level, 255], 1);
            }
        }
    }
}

#[test]
fn a_small_gradient_has_its_colours_whatever_its_stops() {
    let colors = [[250, 20, 0, 255], [0, 200, 90, 140], [30, 0, 255, 140], [255, 255, 255, 0]];
    let colors = colors.map(|[r, g, b, a]| Color::from_rgba8(r, g, b, a));
    let lists: [&[(f32, usize)]; 6] = [
        &[(0.0, 1), (1.0, 2)],
        &[(0.0, 0), (1.0, 3)],
        &[(0.2, 0), (0.8, 1)],
        &[(0.2, 1), (0.4, 2), (0.8, 1)],
        &[(0.0, 0), (0.6, 1), (1.0, 3)],
        &[(0.0, 0), (0.2, 1), (0.6, 2), (1.0, 3)],
    ];
    let spaces = [
        peniko::InterpolationAlphaSpace::Premultiplied,
        peniko::InterpolationAlphaSpace::Unpremultiplied,
    ];
    for (stops, space) in lists.iter().flat_map(|stops| spaces.map(|space| (stops, space))) {
        let stops: Vec<_> = stops.iter().map(|&(offset, color)| (offset, colors[color])).collect();
        // Each pixel's t is a multiple of 1/5, and so of 1/255.
        let gradient = Gradient::new_linear((20.5, 0.0), (25.5, 0.0))
            .with_interpolation_alpha_space(space)
            .with_stops(&stops[..]);
        let oracle = GradientPaint::new(gradient.clone(), Affine::IDENTITY);
        let mut scene = Scene::new();
        scene.add(scene.root(), Shape::new(ALL).fill(gradient)).unwrap();
        let picture = render(&scene, View::new(), 64, 64);
        for (x, y) in every_pixel(&picture) {
            let color = oracle.color_at((x as f32 - 20.0) / 5.0).premultiply();
            assert_near(rgba(&picture, x, y), color.to_rgba8().to_u8_array(), 1);
        }
    }
}

#[test]
fn a_long_linear_gradient_is_right_at_every_angle_and_crops_alike() {
    for (turn, extend) in (0..24).zip([Extend::Pad, Extend::Reflect].into_iter().cycle()) {
        // Every sixth runs exactly along an axis.
        let axis = (Vec2::from_angle(f64::from(turn) * f64::from(TAU) / 24.0) * 160.0).round();
        let start = Point::new(600.3, 50.0) - axis / 2.0;
        let gradient = Gradient::new_linear(start, start + axis).with_extend(extend);
        let shape = Shape::new(Rect::new(-1.0, -1.0, 1300.0, 90.0))
            .fill(gradient.with_stops([BLACK, Color::WHITE]));
        let whole = draw(shape.clone(), AREA, 1203, 70);
        for (x, y) in every_pixel(&whole) {
            let t = (Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - start).dot(axis)
                / axis.hypot2();
            let t = if extend == Extend::Pad {
                t.clamp(0.0, 1.0)
            } else {
                1.0 - (t.rem_euclid(2.0) - 1.0).abs()
            };
            let level = f64::from(rgba(&whole, x, y)[0]);
            assert!((level - 255.0 * t).abs() <= 0.626, "turn {turn} at {x}, {y}");
        }
        // A window this small shares no colours between its rows.
        assert_is_crop(&draw(shape, AREA.origin((551, 61)), 90, 2), &whole, (551, 61));
    }
}

#[test]
fn a_hard_stop_stays_in_place_and_a_cone_paints_only_itself() {
    let stops = [(0.0, RED), (0.3, RED), (0.3, BLUE), (1.0, BLUE)];
    let picture = painted(Gradient::new_linear((-2968.0, 0.0), (7032.0, 0.0)).with_stops(stops));
    assert_eq!(
        [rgba(&picture, 30, 0), rgba(&picture, 33, 0)],
        [[255, 0, 0, 255], [0, 0, 255, 255]]
    );
    let cone = painted(
        Gradient::new_two_point_radial((20.0, 32.0), 2.0, (40.0, 32.0), 8.0)
            .with_stops([RED, BLUE]),
    );
    assert_eq!([alpha(&cone, 40, 32), alpha(&cone, 20, 10), alpha(&cone, 5, 32)], [255, 0, 0]);
}

#[test]
fn images_sample_as_asked_and_do_not_shimmer_when_small() {
    let pair = Image::from_rgba(&[0, 0, 0, 255, 255, 255, 255, 255], 2, 1).unwrap();
    let row = |sampling| {
        let picture =
            painted(ImagePaint::new(pair.clone()).transform(Affine::scale(4.0)).sampling(sampling));
        (0..8).map(|x| rgba(&picture, x, 0)[0]).collect::<Vec<_>>()
    };
    assert_eq!(row(Sampling::Nearest), [0, 0, 0, 0, 255, 255, 255, 255]);
    assert_eq!(row(Sampling::Bilinear), [0, 0, 32, 96, 159, 223, 255, 255]);
    assert!(
        row(Sampling::Bicubic).is_sorted()
            && row(Sampling::Bicubic)[3].abs_diff(255 - row(Sampling::Bicubic)[4]) <= 1
    );

    let stripes = Image::from_pixels(
        (0..999 * 30).map(|index| if index % 999 % 3 == 0 { Premul::WHITE } else { Premul::BLACK }),
        999,
        30,
    )
    .unwrap();
    // A mean of 16 texels or more is off by at most two thirds of one: 11 levels. Sampling alone gives 170.
    for (scale, shift) in [(0.05, 0.0), (0.043, 0.37), (0.011, 0.8)] {
        let transform = Affine::scale_non_uniform(scale, 2.0).then_translate((shift, 0.0).into());
        let picture =
            painted(ImagePaint::new(stripes.clone()).transform(transform).extend(Extend::Repeat));
        every_pixel(&picture)
            .for_each(|(x, y)| assert_near(rgba(&picture, x, y), [85, 85, 85, 255], 11));
    }
}

#[test]
fn patterns_repeat_and_stay_sharp_at_any_zoom() {
    let pattern = Pattern::new(
        scene_of([Shape::new(Rect::new(0.0, 0.0, 4.0, 40.0)).fill(RED)]),
        Rect::new(1.0, 0.0, 9.0, 8.0),
    );
    assert_eq!(
        lit(&painted(pattern.clone())),
        grid(0..64, 0..64).filter(|(x, _)| (x + 7) % 8 < 4).collect()
    );
    let view = AREA.transform(
        Affine::translate((-13.0, -16.0)).then_scale(1e6).then_translate((20.0, 30.0).into()),
    );
    let zoomed = draw(Shape::new(ALL).fill(pattern), view, 64, 64);
    assert_eq!((lit(&zoomed), ink(&zoomed)), (grid(0..20, 0..64).collect(), 1280.0));
}

#[test]
fn every_blend_mode_and_operator_agrees_with_tiny_skia() {
    use {Compose::*, Mix::*};
    let mixes = [
        Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn, HardLight, SoftLight,
        Difference, Exclusion, Hue, Saturation, Color, Luminosity,
    ];
    let operators = [
        Clear, Copy, Dest, SrcOver, DestOver, SrcIn, DestIn, SrcOut, DestOut, SrcAtop, DestAtop,
        Xor, Plus,
    ];
    let noise = |seed| {
        Shape::image(
            Image::from_rgba(&runslice_tests::seeded_bytes(seed, 4 * 48 * 48), 48, 48).unwrap(),
        )
    };
    for blend in mixes.map(BlendMode::from).into_iter().chain(operators.map(BlendMode::from)) {
        let (ours, theirs) = both(
            &scene_of([noise(1), noise(2).transform(Affine::translate((9.0, 9.0))).blend(blend)]),
            AREA,
        );
        // tiny-skia rounds to eight bits between steps, and leaves out one clamp of the non-separable modes.
        let difference = runslice_reference::Difference::between(&ours, &theirs);
        assert!(
            difference.largest <= 3 || (blend.mix as u8 >= Hue as u8 && difference.mean < 1.0),
            "{blend:?}: {difference:?}"
        );
    }
}

#[test]
fn a_group_fades_as_one_and_isolates_blends() {
    let mut scene = scene_of([Shape::new(ALL).fill(Color::WHITE)]);
    let group = scene.add(scene.root(), Group::new()).unwrap();
    scene.add(group, Shape::new(Rect::new(0.0, 0.0, 8.0, 8.0)).fill(RED)).unwrap();
    scene
        .add(group, Shape::new(Rect::new(4.0, 0.0, 12.0, 8.0)).fill(BLUE).blend(Mix::Difference))
        .unwrap();
    let colors = |scene: &Scene| [6, 10].map(|x| rgba(&render(scene, AREA, 16, 8), x, 4));
    assert_eq!(colors(&scene), [[255, 0, 255, 255], [255, 255, 0, 255]]);
    scene.edit(group).unwrap().set_isolated(true);
    assert_eq!(colors(&scene), [[255, 0, 255, 255], [0, 0, 255, 255]]);
    scene.edit(group).unwrap().set_isolated(false).set_opacity(0.5).unwrap();
    assert_eq!(colors(&scene), [[255, 127, 255, 255], [127, 127, 255, 255]]);
}

#[test]
fn clips_nest_and_let_no_hidden_colour_fringe_their_edge() {
    let mut scene = Scene::new();
    let outer =
        scene.add(scene.root(), Group::new().clip(Rect::new(2.5, 0.0, 30.0, 30.0))).unwrap();
    let inner = scene
        .add(
            outer,
            Group::new().clip(Path::polygon([
                (0.0, 0.0),
                (9.0, 0.0),
                (9.0, 6.0),
                (0.0, 6.0),
                (-1.0, 3.0),
            ])),
        )
        .unwrap();
    for color in [RED, BLUE] {
        scene.add(inner, Shape::new(ALL).fill(color)).unwrap();
    }
    let picture = render(&scene, AREA, 16, 16);
    assert_eq!(
        (lit(&picture), rgba(&picture, 2, 2)),
        (grid(2..9, 0..6).collect(), [0, 0, 128, 128])
    );
}

#[test]
fn masks_count_opacity_or_luminance() {
    let through = |kind| {
        let mask = Mask::new(
            scene_of([
                Shape::new(Rect::new(0.0, 0.0, 4.0, 4.0)).fill(Color::from_rgba8(0, 128, 0, 204))
            ]),
            kind,
        );
        let picture = draw(Shape::new(ALL).fill(RED).mask(mask), AREA, 8, 8);
        (alpha(&picture, 1, 1), lit(&picture).len())
    };
    assert_eq!(
        [MaskKind::Alpha, MaskKind::Luminance, MaskKind::LinearLuminance].map(through),
        [(204, 16), (73, 16), (31, 16)]
    );
}

#[test]
fn filters_follow_rotation_and_skew_in_every_mode() {
    for transform in [
        Affine::IDENTITY,
        Affine::rotate_about(0.7, (32.0, 32.0)),
        Affine::new([1.0, 0.3, 0.5, 1.0, -14.0, -9.0]),
        Affine::FLIP_X.then_translate((64.0, 0.0).into()),
    ] {
        let shadow = Filter::drop_shadow(14.0, 0.0, 1.0, BLUE);
        let shape = Shape::new(Circle::new((26.0, 32.0), 6.0))
            .fill(RED)
            .filter(shadow)
            .filter(Filter::css(FilterFunction::Opacity(0.8)));
        let scene = scene_of([shape.transform(transform)]);
        for view in [AREA, aliased(), seamless()] {
            let (ours, theirs) = both(&scene, view);
            let at = |x: f64| transform * runslice::kurbo::Point::new(x, 32.0);
            assert_near(rgba(&ours, at(26.0).x as i32, at(26.0).y as i32), [204, 0, 0, 204], 1);
            assert_near(rgba(&ours, at(40.0).x as i32, at(40.0).y as i32), [0, 0, 204, 204], 1);
            assert!(
                Difference::between(&ours, &theirs).wrong_pixels <= 2,
                "{transform:?} {view:?}"
            );
        }
    }
}

#[test]
fn the_reference_draws_masks_patterns_and_screen_strokes_and_a_difference_notices_faults() {
    let dot = || scene_of([Shape::new(Circle::new((6.0, 6.0), 5.0)).fill(Color::WHITE)]);
    let mut scene = scene_of([
        Shape::new(Circle::new((20.0, 20.0), 18.0))
            .fill(Pattern::new(dot(), Rect::new(0.0, 0.0, 12.0, 12.0)))
            .stroke(Stroke::screen(3.0), RED),
        Shape::new(ALL)
            .fill(BLUE)
            .mask(Mask::new(dot(), MaskKind::Luminance))
            .transform(Affine::scale(2.0).then_translate((34.0, 34.0).into())),
    ]);
    let (ours, theirs) = both(&scene, AREA.background(BLACK));
    assert_eq!(Difference::between(&ours, &theirs).wrong_pixels, 0);
    scene.edit(scene.root()).unwrap().set_transform(Affine::translate((2.0, 0.0))).unwrap();
    assert!(Difference::between(&ours, &both(&scene, AREA.background(BLACK)).1).wrong_pixels > 100);
}

#[test]
fn text_wraps_aligns_and_scales() {
    let font = Font::new(epaint_default_fonts::HACK_REGULAR).unwrap();
    let text = Text::new("ab cd", &font, 20.0).line_height(1.5);
    // Every glyph of this font is 1233/2048 em wide.
    assert!(
        (text.measure().width - 5.0 * 20.0 * 1233.0 / 2048.0).abs() < 0.1
            && text.measure().height == 30.0
    );
    assert_eq!(text.clone().wrap(50.0).measure().height, 60.0);
    let left_of = |align| {
        lit(&draw(Shape::text(&text.clone().wrap(50.0).align(align)), AREA, 64, 64))
            .first()
            .unwrap()
            .0
    };
    assert_eq!([Align::Start, Align::Center, Align::End].map(left_of), [1, 14, 27]);
    assert!(Font::new(b"not a font").unwrap_err().to_string().contains("not a TrueType"));
}

#[test]
fn a_collection_gives_its_first_family() {
    use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
    let collection = |fonts: [&[u8]; 2]| {
        let mut file = [&b"ttcf"[..], &[0, 1, 0, 0, 0, 0, 0, 2], &[0; 8]].concat();
        for (index, font) in fonts.into_iter().enumerate() {
            file.resize(file.len().next_multiple_of(4), 0);
            let start = file.len();
            file.extend(font);
            // The font's place in the header, and that of each of its tables, count from the file's start.
            let tables = (0..usize::from(font[5])).map(|table| start + 20 + 16 * table);
            for at in tables.chain([12 + 4 * index]) {
                let offset =
                    u32::from_be_bytes(file[at..at + 4].try_into().unwrap()) + start as u32;
                file[at..at + 4].copy_from_slice(&offset.to_be_bytes());
            }
        }
        file
    };
    let width = |file: Vec<u8>| Text::new("ill", &Font::new(file).unwrap(), 20.0).measure().width;
    for fonts in [[HACK_REGULAR, UBUNTU_LIGHT], [UBUNTU_LIGHT, HACK_REGULAR]].repeat(10) {
        assert_eq!(width(collection(fonts)), width(fonts[0].to_vec()));
    }
}
