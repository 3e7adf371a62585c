//! Distances along paths, the outlines of strokes, and text on a path.

use std::f64::consts::{PI, TAU};

use runslice::kurbo::{Affine, Circle, CubicBez, Line, PathEl, Point, Shape as _, Vec2};
use runslice::*;

use crate::support::*;

#[test]
fn places_on_a_circle_follow_its_angle() {
    let measure = Path::from(Circle::new((0.0, 0.0), 10.0).to_path(1e-9)).measure();
    assert!((measure.length() - 10.0 * TAU).abs() < 1e-6);
    for angle in (0..20).map(|step| f64::from(step) * 0.3) {
        let (place, radius) = (measure.at(10.0 * angle).unwrap(), Vec2::from_angle(angle));
        assert!((place.point.to_vec2() - 10.0 * radius).length() < 1e-5);
        assert!((place.tangent - radius.turn_90()).length() < 1e-5);
        let nearest = measure.nearest((25.0 * radius).to_point()).unwrap();
        assert!(
            (nearest.distance - place.distance)
                .rem_euclid(10.0 * TAU)
                .min((place.distance - nearest.distance).abs())
                < 1e-4
        );
    }
    let half = measure.trim(5.0 * PI..15.0 * PI);
    assert!(half.elements().skip(1).all(|it| matches!(it, PathEl::CurveTo(..))));
    assert!((half.measure().length() - 10.0 * PI).abs() < 1e-5);
    assert_eq!(measure.trim(-1.0..99.0).elements().last(), Some(PathEl::ClosePath));
}

#[test]
fn odd_paths_and_distances_have_answers() {
    let dot = Path::polyline([(1.0, 1.0), (1.0, 1.0)]).measure();
    assert_eq!((dot.length(), dot.at(0.0), dot.nearest((0.0, 0.0))), (0.0, None, None));
    let two: Path = [Line::new((0.0, 0.0), (4.0, 0.0)), Line::new((0.0, 9.0), (0.0, 15.0))]
        .iter()
        .flat_map(|it| it.path_elements(0.1))
        .collect();
    let two = two.measure();
    assert_eq!(two.length(), 10.0);
    assert_eq!(
        [-1.0, f64::NAN, 4.0, 1e9].map(|at| two.at(at).unwrap().point.y),
        [0.0, 0.0, 9.0, 15.0]
    );
    assert_eq!(
        two.trim(3.0..5.0).elements().filter(|it| matches!(it, PathEl::MoveTo(_))).count(),
        2
    );
    assert_eq!(two.trim(std::ops::Range { start: 5.0, end: 3.0 }).elements().count(), 0);
    let lazy = Path::from(CubicBez::new((0.0, 0.0), (0.0, 0.0), (0.0, 9.0), (0.0, 9.0))).measure();
    assert_eq!([0.0, 9.0].map(|at| lazy.at(at).unwrap().tangent), [Vec2::new(0.0, 1.0); 2]);
}

#[test]
fn a_strokes_outline_fills_what_the_stroke_paints() {
    let mut rng = fastrand::Rng::with_seed(5);
    for case in 0..300 {
        let mut point = || Point::new(rng.f64() * 64.0, rng.f64() * 64.0);
        let elements = [
            PathEl::MoveTo(point()),
            PathEl::LineTo(point()),
            PathEl::CurveTo(point(), point(), point()),
            PathEl::ClosePath,
        ];
        let path: Path = elements.into_iter().take(2 + case % 3).collect();
        let stroke = Stroke::new(1.5 + rng.f64() * 12.0)
            .cap([Cap::Butt, Cap::Round, Cap::Square][rng.usize(..3)])
            .join([Join::Miter, Join::MiterClip, Join::Round, Join::Bevel][rng.usize(..4)]);
        let stroke = if rng.bool() {
            stroke.dashes([rng.f64() * 20.0, 16.0], rng.f64() * 9.0)
        } else {
            stroke
        };
        let outline = path.stroke_outline(&stroke, 0.01).unwrap();
        let view = seamless().transform(Affine::scale(2.0));
        let [filled, stroked] =
            [Shape::new(outline).fill(BLACK), Shape::new(path).stroke(stroke, BLACK)]
                .map(|shape| draw(shape, view, 128, 128));
        assert!(wrong_pixels(&filled, &stroked, 40) <= 2, "case {case}");
    }
    let line = Path::from(Line::new((0.0, 0.0), (1e9, 0.0)));
    assert!(matches!(
        line.stroke_outline(&Stroke::new(1.0).dashes([1.0], 0.0), 0.1),
        Err(Error::Limit { .. })
    ));
    assert!(line.stroke_outline(&Stroke::new(1.0), 0.0).is_err());
}

#[test]
fn text_along_a_straight_path_is_the_text_turned() {
    let text = Text::new("Tjo fi", &ubuntu(), 30.0);
    let straight = text.to_path();
    let baseline = straight.text().unwrap().glyphs[0].transform.translation().y;
    let width = text.measure().width;
    for (align, start) in [(Align::Start, 7.0), (Align::Center, 107.0 - width / 2.0)] {
        let along =
            text.clone().align(align).along(Line::new((50.0, 0.0), (50.0, 200.0)), 7.0).to_path();
        let turn = Affine::translate((start, -baseline))
            .then_rotate(PI / 2.0)
            .then_translate((50.0, 0.0).into());
        let [got, want] =
            [along.to_bez_path(), turn * straight.to_bez_path()].map(|it| it.bounding_box());
        assert!(
            got.origin().distance(want.origin()) < 0.01 && (got.area() - want.area()).abs() < 0.5,
            "{got:?} {want:?}"
        );
        assert_eq!(along.text().unwrap().words, "Tjo fi");
    }
    let cut = text.along(Line::new((0.0, 0.0), (25.0, 0.0)), 0.0).to_path();
    assert_eq!(cut.text().unwrap().words, "Tj");
}

#[test]
fn a_letter_and_its_mark_turn_as_one_round_a_circle() {
    let font = Font::new(epaint_default_fonts::HACK_REGULAR).unwrap();
    let circle = Circle::new((0.0, 0.0), 40.0);
    let text =
        Text::new("aq\u{301}\u{323}bcdefghijklmnopqrstuvw", &font, 20.0).along(circle, 100.0);
    let path = text.to_path();
    let PathText { glyphs, .. } = path.text().unwrap();
    assert_eq!(glyphs.len(), 26, "what passes the end of a closed path goes on from its start");
    for cluster in glyphs.chunk_by(|a, b| a.bytes == b.bytes) {
        let middle =
            cluster[0].transform * Point::new(cluster[0].face.advance(cluster[0].id) / 2.0, 0.0);
        assert!((middle.to_vec2().length() - 40.0).abs() < 0.02);
        assert!(
            cluster
                .iter()
                .all(|it| it.transform.as_coeffs()[..4] == cluster[0].transform.as_coeffs()[..4])
        );
    }
    assert_eq!(glyphs[3].bytes, 1..6);
    let underlined = text.span(..3, Span::new().underline()).to_shapes(BLACK);
    assert!(underlined.into_iter().any(|it| Node::from(it).path().unwrap().text().is_none()));
}

#[test]
fn each_glyph_knows_its_characters_in_either_direction() {
    let text = Text::new("office \u{202e}ab\u{202c}\nz", &ubuntu(), 20.0);
    for (text, want) in
        [(text, "o|ffi|c|e|b|a|z"), (Text::new("office z", &ubuntu(), 20.0), "o|ffi|c|e|z")]
    {
        let path = text.to_path();
        let PathText { words, glyphs, .. } = path.text().unwrap();
        let clusters = Vec::from_iter(
            glyphs.iter().map(|it| words[it.bytes.clone()].trim_matches(['\u{202e}', '\u{202c}'])),
        );
        assert_eq!(clusters.join("|"), want);
        assert_eq!(glyphs[0].face.family().as_deref(), Some("Ubuntu"));
        assert_eq!(glyphs[0].face.character(glyphs[0].id), Some('o'));
    }
}
