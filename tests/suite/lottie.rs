//! Playing Lottie: its pictures, its seeks, and what a caller replaces.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use runslice::kurbo::Affine;
use runslice::lottie::{Document, Options};
use runslice::{Fonts, Image, Limits, Pixmap, Play, Renderer, Shape};
use serde_json::{Value, json};

use crate::support::*;

pub(crate) fn samples() -> Vec<PathBuf> {
    let names = ["effects", "masks", "mattes", "shapes", "text", "../../examples/lottie/letter"];
    names
        .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("lottie/{name}.json")))
        .into()
}

/// 40 px a side, for 2 s at 10 frames a second.
pub(crate) fn movie(layers: Value) -> Value {
    json!({"w": 40, "h": 40, "fr": 10, "ip": 0, "op": 20, "layers": layers})
}

pub(crate) fn solid(name: &str) -> Value {
    json!({"ty": 1, "nm": name, "sw": 40, "sh": 40, "sc": "#ff0000"})
}

pub(crate) fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

fn open(file: &Value) -> Document {
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR);
    Document::parse(file.to_string().as_bytes(), &options).unwrap()
}

pub(crate) fn at(Document { scene, animation, size, .. }: &mut Document, seconds: f64) -> Pixmap {
    animation.seek(scene, seconds).unwrap();
    render(scene, AREA, size.width as u32, size.height as u32)
}

fn square(left: f64, top: f64, side: f64) -> Value {
    let (right, bottom) = (left + side, top + side);
    json!({"k": {"c": true, "v": [[left, top], [right, top], [right, bottom], [left, bottom]]}})
}

#[test]
fn pictures_match_lottie_webs() {
    for path in &samples()[..5] {
        let mut document = Document::open(path, &Options::default()).unwrap();
        assert_eq!(document.warnings, [""; 0]);
        for seconds in ["0.40001", "1.00001", "1.60001"] {
            let name = format!("{}@{seconds}.png", path.file_stem().unwrap().display());
            let file = std::fs::read(path.with_file_name(&name)).unwrap();
            let theirs = draw(
                Shape::image(Image::decode(&file, &Limits::default()).unwrap()),
                AREA,
                256,
                256,
            );
            // Two rasterizers shade edges differently.
            assert_eq!(
                wrong_pixels(&at(&mut document, seconds.parse().unwrap()), &theirs, 72),
                0,
                "{name}"
            );
        }
    }
}

#[test]
fn a_frame_reached_by_playing_equals_one_reached_by_a_seek() {
    let rng = &mut Rng::with_seed(2027);
    for (path, threads) in samples().into_iter().zip([1, 5].into_iter().cycle()) {
        let fresh = Document::open(&path, &Options::default()).unwrap();
        let Document { mut scene, mut animation, size, .. } = fresh.clone();
        let mut renderer = Renderer::new();
        renderer.set_threads(threads);
        let mut pixmap = Pixmap::new(size.width as u32, size.height as u32).unwrap();
        let mut time = 0.0;
        for step in 0..50 {
            time = if step % 8 == 7 { 5.0 * rng.f64() } else { time + 1.0 / 30.0 };
            if step == 40 {
                scene.checkpoint();
            }
            animation.seek(&mut scene, time).unwrap();
            renderer.render(&scene, &mut pixmap.target()).unwrap();
            assert!(pixmap == at(&mut fresh.clone(), time), "{} at {time}", path.display());
        }
    }
}

#[test]
fn a_frame_redraws_only_what_moved() {
    let Document { mut scene, mut animation, .. } =
        Document::open(&samples()[5], &Options::default()).unwrap();
    let nodes = Vec::from_iter(scene.subtree(scene.root()));
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(340, 170).unwrap());
    let mut redrawn_at = |seconds| {
        animation.seek(&mut scene, seconds).unwrap();
        renderer
            .render(&scene, &mut pixmap.target())
            .unwrap()
            .rects()
            .iter()
            .map(|it| it.area())
            .sum::<u64>()
    };
    assert_eq!([redrawn_at(0.3), redrawn_at(0.3)], [340 * 170, 0]);
    assert!((1..340 * 170 / 2).contains(&redrawn_at(0.34)));
    assert!(scene.subtree(scene.root()).eq(nodes));
}

#[test]
fn time_counts_from_the_in_point_and_comes_round() {
    let blink = with(solid("blink"), json!({"ip": 13, "op": 14}));
    let markers = json!([{"cm": "on", "tm": 13, "dr": 1}, {"cm": "{\"name\": \"late\"}", "tm": 25}, {"cm": "early", "tm": 0, "dr": 15}]);
    let mut document =
        open(&with(movie(json!([blink])), json!({"ip": 10, "op": 30, "markers": markers})));
    let animation = &document.animation;
    assert_eq!(
        [animation.duration(), animation.frame_rate(), animation.middle()],
        [2.0, 10.0, 1.0]
    );
    let markers =
        Vec::from_iter(animation.markers().iter().map(|it| (&*it.name, it.start, it.duration)));
    assert_eq!(markers, [("on", 0.3, 0.1), ("late", 1.5, 0.0), ("early", 0.0, 0.5)]);
    let shown =
        [0.29, 0.7 - 0.4, 0.39, 0.4, 2.3, 1e300].map(|time| alpha(&at(&mut document, time), 0, 0));
    assert_eq!(shown, [0, 255, 255, 0, 255, 0]);
    assert!(document.animation.seek(&mut document.scene, f64::NAN).is_err());
}

#[test]
fn keyframes_of_every_form_move_a_layer() {
    let ease = |x: Value, y: Value| json!({"o": {"x": x, "y": y}, "i": {"x": 1, "y": 1}});
    let from = |more: Value| json!({"k": [with(json!({"t": 0, "s": [0, 0]}), more), {"t": 10, "s": [20, 40]}]});
    let forms = [
        (from(json!({})), (10.0, 20.0)),
        (from(json!({"h": 1})), (0.0, 0.0)),
        (json!({"k": [{"t": 0, "s": [0, 0], "e": [20, 40]}, {"t": 10}]}), (10.0, 20.0)),
        (
            json!({"s": true, "x": {"k": 3}, "y": {"k": [{"t": 4, "s": [0]}, {"t": 8, "s": [8]}]}}),
            (3.0, 2.0),
        ),
        (from(ease(json!([0, 0]), json!([0, 1]))), (10.0, 35.0)),
        (from(json!({"to": [0, 20], "ti": [0, -20]})), (10.0, 20.0)),
    ];
    for (position, expected) in forms {
        let mut document =
            open(&movie(json!([with(solid("tile"), json!({"ks": {"p": position}}))])));
        at(&mut document, 0.5);
        let tile = document.scene.node(document.scene.find("tile").unwrap()).unwrap();
        assert!(
            (tile.transform().translation() - expected.into()).length() < 1e-3,
            "{position}: {tile:?}"
        );
    }
}

#[test]
fn a_precomposition_is_stretched_remapped_and_cut() {
    let blink = with(solid("blink"), json!({"ip": 3, "op": 4}));
    let remap = json!({"tm": {"k": [{"t": 0, "s": [1]}, {"t": 10, "s": [0]}]}});
    for (clock, frame) in [(json!({}), 3), (json!({"st": 2, "sr": 3}), 11), (remap, 7)] {
        let layer = with(json!({"ty": 0, "refId": "inner", "w": 20, "h": 40}), clock);
        let mut document = open(&with(
            movie(json!([layer])),
            json!({"assets": [{"id": "inner", "layers": [blink]}]}),
        ));
        let first =
            (0..20).find(|&frame| alpha(&at(&mut document, f64::from(frame) / 10.0), 19, 0) > 0);
        assert_eq!(first, Some(frame));
        assert_eq!(alpha(&at(&mut document, f64::from(frame) / 10.0), 20, 0), 0);
    }
}

/// lottie-web leaves stray copies here.
#[test]
fn a_repeater_repeats_another() {
    let repeater = |count: u32, step: [u32; 2]| json!({"ty": "rp", "c": {"k": count}, "tr": {"p": {"k": step}}});
    let shapes = json!([{"ty": "sh", "ks": square(0.0, 0.0, 1.0)}, {"ty": "fl"}, repeater(3, [2, 0]), repeater(2, [0, 5])]);
    let picture = at(&mut open(&movie(json!([{"ty": 4, "shapes": shapes}]))), 0.0);
    assert_eq!(lit(&picture), Pixels::from([(0, 0), (2, 0), (4, 0), (0, 5), (2, 5), (4, 5)]));
}

/// lottie-web has none of these.
#[test]
fn masks_and_mattes_of_the_rarer_modes_follow_the_specification() {
    let alphas = |layers: Value| {
        let picture = at(&mut open(&movie(layers)), 0.0);
        [5, 15, 25, 35].map(|at| alpha(&picture, at, at))
    };
    let second = |mask: Value| {
        let masks = json!([{"mode": "a", "pt": square(0.0, 0.0, 20.0)}, with(json!({"pt": square(10.0, 10.0, 20.0)}), mask)]);
        alphas(json!([with(solid("masked"), json!({"masksProperties": masks}))]))
    };
    assert_eq!(second(json!({"mode": "l"})), [255, 255, 255, 0]);
    assert_eq!(second(json!({"mode": "d"})), [0, 255, 0, 0]);
    assert_eq!(second(json!({"mode": "f"})), [255, 0, 255, 0]);
    assert_eq!(second(json!({"mode": "a", "inv": true})), [255, 255, 0, 255]);
    assert_eq!(second(json!({"mode": "s", "x": {"k": -7}})), [255, 255, 0, 0]);
    let gray = json!({"ty": 1, "td": 1, "sw": 20, "sh": 20, "sc": "#333333"});
    assert_eq!(
        alphas(json!([gray, with(solid("matted"), json!({"tt": 4}))])),
        [204, 204, 255, 255]
    );
}

#[test]
fn colours_are_replaced_by_name_or_slot() {
    let part = |name: &str, left: f64, color: Value| json!({"ty": "gr", "nm": name, "it": [{"ty": "sh", "ks": square(left, 0.0, 10.0)}, {"ty": "fl", "nm": "ink", "c": color}]});
    let fading = json!({"k": [{"t": 0, "s": [0, 0, 0]}, {"t": 20, "s": [0, 0, 0.1]}]});
    let parts =
        [part("left", 0.0, fading), part("right", 10.0, json!({"sid": "accent", "k": [0, 0, 0]}))];
    let file = movie(json!([{"ty": 4, "nm": "logo", "shapes": parts}, solid("paper")]));
    let file = with(file, json!({"slots": {"accent": {"p": {"k": [0, 1, 0]}}}}));
    assert_eq!(rgba(&at(&mut open(&file), 0.0), 15, 5), [0, 255, 0, 255]);
    let cases = [
        ("left", [true, false, false]),
        ("accent", [false, true, false]),
        ("ink", [true, true, false]),
        ("logo", [true, true, false]),
        ("paper", [false, false, true]),
        ("", [false; 3]),
    ];
    for (name, expected) in cases {
        let mut document = open(&file);
        let is_found = document.animation.set_color(&mut document.scene, name, BLUE).unwrap();
        assert_eq!(is_found, expected.contains(&true));
        for picture in [render(&document.scene, AREA, 40, 40), at(&mut document, 1.0)] {
            assert_eq!(
                [5, 15, 25].map(|x| rgba(&picture, x, 5) == [0, 0, 255, 255]),
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn words_are_replaced_by_name_or_slot() {
    let file = |words: &str| {
        let paragraph = json!({"t": words, "f": "mono", "s": 14, "fc": [0, 0, 0]});
        let text = json!({"d": {"sid": "greeting", "k": [{"t": 0, "s": paragraph}]}});
        let layer = json!({"ty": 5, "nm": "title", "ks": {"p": {"k": [2, 16]}}, "t": text});
        open(&with(
            movie(json!([layer])),
            json!({"fonts": {"list": [{"fName": "mono", "fFamily": "Hack"}]}}),
        ))
    };
    let expected = at(&mut file("To\ryou"), 0.0);
    assert!(ink(&expected) > 50.0 && expected != at(&mut file("Hi"), 0.0));
    for name in ["title", "greeting"] {
        let mut document = file("Hi");
        assert!(!document.animation.set_text(&mut document.scene, "other", "No").unwrap());
        assert!(document.animation.set_text(&mut document.scene, name, "To\nyou").unwrap());
        assert!(document.warnings.is_empty() && at(&mut document, 1.0) == expected);
    }
}

#[test]
fn text_that_is_only_stroked_takes_a_new_colour_in_its_stroke() {
    let file = |color: [u8; 3]| {
        let paragraph = json!({"t": "O", "f": "mono", "s": 40, "sc": color, "sw": 1});
        let text = json!({"d": {"k": [{"t": 0, "s": paragraph}]}});
        let layer = json!({"ty": 5, "nm": "title", "ks": {"p": {"k": [2, 36]}}, "t": text});
        let fonts = json!({"list": [{"fName": "mono", "fFamily": "Hack"}]});
        open(&with(movie(json!([layer])), json!({"fonts": fonts})))
    };
    let expected = at(&mut file([1, 0, 0]), 0.0);
    let mut document = file([0, 0, 1]);
    assert!(document.animation.set_color(&mut document.scene, "title", RED).unwrap());
    assert!(ink(&expected) > 50.0 && at(&mut document, 0.0) == expected);
}

#[test]
fn a_callers_edits_stay_where_nothing_is_animated() {
    let fading = json!({"ks": {"o": {"k": [{"t": 0, "s": [100]}, {"t": 20, "s": [0]}]}}});
    let mut document = open(&movie(json!([solid("cover"), with(solid("tile"), fading)])));
    let [cover, tile] = ["cover", "tile"].map(|name| document.scene.find(name).unwrap());
    document.scene.edit(cover).unwrap().set_visible(false);
    document.scene.edit(tile).unwrap().set_transform(Affine::translate((20.0, 0.0))).unwrap();
    let picture = at(&mut document, 1.6);
    assert_eq!([alpha(&picture, 10, 0), alpha(&picture, 30, 0)], [0, 51]);
}
