//! anyrender's calls, against values worked out by hand and against the same scene built directly.

use std::sync::Arc;

use anyrender::filters::FilterEffect;
use anyrender::{Filter, Glyph, ImageRenderer, PaintScene, render_to_buffer};
use runslice::kurbo::{Affine, BezPath, Cap, Circle, Line, Rect, Stroke, Vec2};
use runslice::peniko::{
    Blob, Compose, Fill, FontData, ImageAlphaType, ImageBrush, ImageData, ImageFormat, Mix,
    StyleRef,
};
use runslice::{Color, Gradient};
use runslice_anyrender::{RunsliceImageRenderer, RunslicePainter};

const SIDE: u32 = 64;
const ALL: Rect = Rect::new(0.0, 0.0, 64.0, 64.0);
const RED: Color = Color::from_rgb8(255, 0, 0);
const STILL: Affine = Affine::IDENTITY;

fn picture(draw: impl FnOnce(&mut RunslicePainter)) -> Vec<u8> {
    render_to_buffer::<RunsliceImageRenderer, _>(draw, SIDE, SIDE)
}

fn pixel(picture: &[u8], x: usize, y: usize) -> [u8; 4] {
    picture.as_chunks().0[y * SIDE as usize + x]
}

fn ink(picture: &[u8]) -> f64 {
    picture.iter().skip(3).step_by(4).map(|&alpha| f64::from(alpha) / 255.0).sum()
}

/// An upright bar: the font's "I".
fn letter(
    scene: &mut RunslicePainter,
    style: StyleRef<'_>,
    (hint, bolder, slant): (bool, f64, Option<Affine>),
) {
    let font = FontData::new(Blob::new(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)), 0);
    let glyphs = [Glyph { id: 44, x: 20.0, y: 50.4 }].into_iter();
    scene.draw_glyphs(
        &font,
        48.0,
        hint,
        &[],
        Vec2::new(bolder, bolder),
        style,
        RED,
        1.0,
        STILL,
        slant,
        glyphs,
    );
}

#[test]
fn layers_clip_by_their_rule_fade_and_erase() {
    let ring = BezPath::from_svg("M0 0H32V32H0ZM8 8H24V24H8Z").unwrap();
    let drawn = picture(|scene| {
        scene.push_layer(Fill::EvenOdd, Mix::Normal, 0.4, Affine::scale(2.0), &ring, None, None);
        scene.fill(Fill::NonZero, STILL, RED, None, &ALL);
        scene.push_layer(
            Fill::NonZero,
            Compose::DestIn,
            1.0,
            STILL,
            &Rect::new(0.0, 0.0, 64.0, 4.0),
            None,
            None,
        );
        scene.pop_layer();
        scene.pop_layer();
    });
    assert_eq!([2, 10, 32].map(|y| pixel(&drawn, 32, y)), [[0; 4], [102, 0, 0, 102], [0; 4]]);
}

#[test]
fn a_stroke_may_have_dashes_and_two_kinds_of_cap() {
    let stroked = |style: Stroke| {
        ink(&picture(|scene| {
            scene.stroke(&style, STILL, RED, None, &Line::new((10.0, 10.0), (50.0, 10.0)))
        }))
    };
    let pen = Stroke::new(4.0).with_caps(Cap::Butt);
    assert_eq!(stroked(pen.clone()), 160.0);
    assert_eq!(stroked(pen.clone().with_end_cap(Cap::Square)), 168.0);
    assert_eq!(stroked(pen.with_dashes(0.0, [5.0, 15.0])), 40.0);
}

#[test]
fn an_image_is_read_in_its_own_format_and_placed_by_the_brush() {
    let data = Blob::new(Arc::new([200, 0, 100, 200, 0, 0, 0, 0]));
    for (format, alpha_type, expected) in [
        (ImageFormat::Rgba8, ImageAlphaType::Alpha, [157, 0, 78, 200]),
        (ImageFormat::Bgra8, ImageAlphaType::AlphaPremultiplied, [100, 0, 200, 200]),
    ] {
        let image = ImageData { data: data.clone(), format, alpha_type, width: 2, height: 1 };
        let brush = ImageBrush::new(image).with_extend(runslice::Extend::Repeat);
        let drawn = picture(|scene| {
            scene.fill(
                Fill::NonZero,
                STILL,
                brush.as_ref(),
                Some(Affine::translate((1.0, 0.0))),
                &ALL,
            )
        });
        assert_eq!([pixel(&drawn, 4, 4), pixel(&drawn, 5, 4)], [[0; 4], expected]);
    }
}

#[test]
fn filters_follow_one_another_in_the_units_of_their_layer() {
    let effects =
        [FilterEffect::drop_shadow(10.0, 0.0, 0.0, Color::BLACK), FilterEffect::invert(1.0)];
    let chain = Arc::new(Filter::linear_list(effects.into_iter()));
    let drawn = picture(|scene| {
        scene.push_layer(
            Fill::NonZero,
            Mix::Normal,
            1.0,
            Affine::scale(2.0),
            &ALL,
            Some(chain),
            None,
        );
        scene.fill(Fill::NonZero, STILL, RED, None, &Rect::new(4.0, 4.0, 12.0, 12.0));
    });
    assert_eq!([8, 18, 28].map(|x| pixel(&drawn, x, 8)), [[0, 255, 255, 255], [0; 4], [255; 4]]);
}

#[test]
fn glyphs_are_snapped_emboldened_slanted_and_stroked() {
    let drawn = |style: StyleRef<'_>, settings| picture(|scene| letter(scene, style, settings));
    let row_ink = |picture: &[u8], y: usize| ink(&picture[4 * 64 * y..4 * 64 * (y + 1)]);
    let first_lit = |picture: &[u8], y| (0..64).find(|&x| pixel(picture, x, y)[3] > 128).unwrap();
    let filled = |settings| drawn(Fill::NonZero.into(), settings);

    let plain = filled((false, 0.0, None));
    assert!(row_ink(&plain, 50) > 0.5);
    assert_eq!(row_ink(&filled((true, 0.0, None)), 50), 0.0);
    assert!((row_ink(&filled((false, 1.0, None)), 30) - row_ink(&plain, 30) - 2.0).abs() < 0.2);
    let slanted = filled((false, 0.0, Some(Affine::skew(0.25, 0.0))));
    assert_eq!(first_lit(&slanted, 30) - first_lit(&plain, 30), 5);
    let stroked = drawn((&Stroke::new(0.5)).into(), (false, 0.0, None));
    assert!((row_ink(&stroked, 30) - 1.0).abs() < 0.05);
}

#[test]
fn a_bad_call_costs_only_itself() {
    let good = |scene: &mut RunslicePainter| {
        scene.fill(Fill::NonZero, STILL, RED, None, &Circle::new((30.0, 30.0), 9.0))
    };
    let drawn = picture(|scene| {
        scene.fill(Fill::NonZero, STILL, RED, None, &ALL);
        scene.reset();
        scene.pop_layer();
        scene.fill(Fill::NonZero, Affine::scale(f64::NAN), RED, None, &ALL);
        scene.push_clip_layer(Fill::NonZero, STILL, &Rect::new(0.0, 0.0, f64::INFINITY, f64::NAN));
        scene.fill(Fill::NonZero, STILL, RED, None, &ALL);
        scene.pop_layer();
        good(scene);
    });
    assert_eq!(drawn, picture(good));
}

#[test]
fn a_frame_redraws_what_changed_and_equals_a_first_one() {
    let font = FontData::new(Blob::new(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)), 0);
    let data = Blob::new(Arc::new([9; 16]));
    let image = ImageBrush::new(ImageData {
        data,
        format: ImageFormat::Rgba8,
        alpha_type: ImageAlphaType::Alpha,
        width: 2,
        height: 2,
    });
    let frame = |scene: &mut RunslicePainter, x: f64| {
        let stops = [(0.5, RED), (0.2, Color::WHITE), (1.5, RED)];
        let gradient = Gradient::new_linear((0.0, 0.0), (64.0, 0.0)).with_stops(stops);
        let sepia = Arc::new(Filter::single(FilterEffect::sepia(0.5)));
        scene.push_layer(Fill::NonZero, Mix::Normal, 0.9, STILL, &ALL, Some(sepia), None);
        scene.fill(Fill::NonZero, STILL, &gradient, None, &ALL);
        scene.pop_layer();
        scene.draw_image(image.as_ref(), Affine::scale(20.0));
        scene.draw_box_shadow(STILL, ALL.inset(-20.0), Color::BLACK, 4.0, 3.0);
        let glyphs = [Glyph { id: 44, x: 40.0, y: 50.0 }].into_iter();
        scene.draw_glyphs(
            &font,
            16.0,
            true,
            &[],
            Vec2::ZERO,
            Fill::NonZero,
            RED,
            0.5,
            STILL,
            None,
            glyphs,
        );
        scene.fill(Fill::NonZero, STILL, RED, None, &Rect::new(x, 2.0, x + 4.0, 6.0));
    };
    let (mut renderer, mut pixels) = (RunsliceImageRenderer::new(SIDE, SIDE), Vec::new());
    for (x, most_changed) in [(2.0, 64 * 64), (2.0, 0), (5.0, 200)] {
        pixels.fill(77);
        renderer.render_to_vec(|scene| frame(scene, x), &mut pixels);
        assert!(
            renderer.outcome().unwrap().iter().map(|rect| rect.area()).sum::<u64>() <= most_changed
        );
        assert_eq!(pixels, picture(|scene| frame(scene, x)));
    }
    assert_eq!(pixel(&pixels, 60, 60)[3], 230);
    renderer.render(|scene| frame(scene, 0.0), &mut [0; 8]);
    assert!(renderer.outcome().is_err());
}

fn word(scene: &mut RunslicePainter, font: &FontData, bolder: f64, slant: Option<Affine>) {
    let glyphs = (0..4).map(|at| Glyph { id: 44 + at, x: 4.0 + 14.0 * at as f32, y: 30.0 });
    let bolder = Vec2::new(bolder, bolder);
    scene.draw_glyphs(
        font,
        16.0,
        false,
        &[],
        bolder,
        Fill::NonZero,
        RED,
        1.0,
        STILL,
        slant,
        glyphs,
    );
}

#[test]
fn altered_glyphs_are_made_once_and_go_through_the_masks() {
    let font = FontData::new(Blob::new(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)), 0);
    for (bolder, slant) in [(0.3, None), (0.0, Some(Affine::skew(0.25, 0.0))), (0.2, Some(STILL))] {
        let (mut painter, mut renderer) = (RunslicePainter::new(), runslice::Renderer::new());
        let mut pixmap = runslice::Pixmap::new(SIDE, SIDE).unwrap();
        let mut frame = || {
            word(&mut painter, &font, bolder, slant);
            renderer.render(painter.finish().unwrap(), &mut pixmap.target()).unwrap().clone()
        };
        assert!(frame().stats().masks_painted > 0);
        assert!(frame().is_empty());
    }
    assert_eq!(ink(&picture(|scene| word(scene, &font, f64::NAN, None))), 0.0);
}

#[test]
fn a_stripped_font_is_drawn_and_a_broken_one_is_reported() {
    let whole = epaint_default_fonts::UBUNTU_LIGHT;
    let mut stripped = whole.to_vec();
    for entry in stripped[12..].chunks_mut(16).take(whole[5].into()) {
        entry[3] += u8::from(entry.starts_with(b"name") || entry.starts_with(b"cmap"));
    }
    let (mut renderer, mut pixels) = (RunsliceImageRenderer::new(SIDE, SIDE), Vec::new());
    let mut frame = |file: &[u8]| {
        let font = FontData::new(Blob::new(Arc::new(file.to_vec())), 0);
        renderer.render_to_vec(|scene| word(scene, &font, 0.0, None), &mut pixels);
        assert!(renderer.outcome().is_ok());
        (ink(&pixels), Vec::from_iter(renderer.skipped().iter().map(ToString::to_string)))
    };
    assert_eq!(frame(b"no font"), (0.0, vec!["this is not a TrueType or OpenType font".into()]));
    let (drawn, skipped) = frame(&stripped);
    assert!(drawn > 20.0 && skipped.is_empty() && drawn == frame(whole).0);
}

#[test]
fn a_layers_backdrop_filter_applies_within_its_clip() {
    let drawn = picture(|scene| {
        scene.fill(Fill::NonZero, STILL, RED, None, &ALL);
        let invert = Arc::new(Filter::linear_list([FilterEffect::invert(1.0)].into_iter()));
        let disc = Circle::new((16.0, 16.0), 10.0);
        scene.push_layer(
            Fill::NonZero,
            Mix::Normal,
            1.0,
            Affine::scale(2.0),
            &disc,
            None,
            Some(invert),
        );
        scene.pop_layer();
    });
    assert_eq!([32, 14].map(|at| pixel(&drawn, at, at)), [[0, 255, 255, 255], [255, 0, 0, 255]]);
}
