//! Reading Lottie: its containers, its faults and its limits.

use std::io::{Cursor, Write};

use fastrand::Rng;
use flate2::write::GzEncoder;
use runslice::lottie::{Document, Options, Resources, is_lottie};
use runslice::{Error, Limit, Limits};
use runslice_tests::{fuzz_lottie, seeded_bytes};
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::import::image_file;
use crate::lottie::{at, movie, samples, solid, with};
use crate::support::*;

fn parse(file: impl ToString) -> Result<Document, Error> {
    Document::parse(file.to_string().as_bytes(), &Options::default())
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// With its keys in reverse, and one more in every object.
fn rewritten(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(rewritten)).join(",\n"))
        }
        Value::Object(members) => {
            let members =
                members.iter().rev().map(|(key, value)| format!("{key:?}: {}, ", rewritten(value)));
            format!("{{{}\"unknown\": {{\"k\": [\"x\"]}}}}", String::from_iter(members))
        }
        other => other.to_string(),
    }
}

#[test]
fn every_form_of_a_file_gives_one_picture() {
    for path in samples() {
        let plain = std::fs::read(path).unwrap();
        let expected = at(&mut Document::parse(&plain, &Options::default()).unwrap(), 1.0);
        let other = movie(json!([])).to_string();
        let forms = [
            ["\u{feff} ".as_bytes(), &plain].concat(),
            rewritten(&serde_json::from_slice(&plain).unwrap()).into(),
            gzipped(&plain),
            zipped(&[("animations/data.json", &plain)]),
            zipped(&[
                ("a/x.json", other.as_bytes()),
                ("a/y.json", &plain),
                ("manifest.json", br#"{"initial": {"animation": "y"}}"#),
            ]),
        ];
        for form in forms {
            assert!(
                is_lottie(&form)
                    && at(&mut Document::parse(&form, &Options::default()).unwrap(), 1.0)
                        == expected
            );
        }
    }
    assert!(
        ![b"<svg/>".to_vec(), gzipped(b"<svg/>"), zipped(&[("a.svg", b"<svg/>")])]
            .iter()
            .any(|it| is_lottie(it))
    );
}

#[test]
fn images_come_from_the_file_its_archive_or_the_allowed_folder() {
    const BLUE_DOT: &str = "data:image/gif;base64,R0lGODlhAQABAIAAAAAA/wAAACwAAAAAAQABAAACAkQBADs=";
    let photo = jpeg(1);
    let file = |folder: &str, name: &str| {
        let assets = json!({"assets": [{"id": "photo", "w": 20, "h": 40, "u": folder, "p": name}]});
        with(movie(json!([{"ty": 2, "nm": "frame", "refId": "photo"}])), assets)
            .to_string()
            .into_bytes()
    };
    let root = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(root.path().join("art/images")).unwrap();
    for name in ["art/images/a.jpg", "outside.jpg"] {
        std::fs::write(root.path().join(name), &photo).unwrap();
    }
    let mut options = Options::default();
    options.resources = Resources::Under(root.path().join("art"));
    let cases = [
        (file("", BLUE_DOT), None),
        (file("images/", "a.jpg"), None),
        (zipped(&[("a/x.json", &file("/i/", "b.jpg")), ("i/b.jpg", &photo)]), None),
        (file("../", "outside.jpg"), Some("outside the folder")),
        (file("https://example.invalid/", "a.jpg"), Some("network")),
    ];
    for (file, refusal) in cases {
        let mut document = Document::parse(&file, &options).unwrap();
        assert_eq!(ink(&at(&mut document, 0.0)), if refusal.is_some() { 0.0 } else { 800.0 });
        assert_eq!(document.warnings.len(), refusal.iter().len());
        assert!(document.warnings.concat().contains(refusal.unwrap_or_default()));
    }
}

#[test]
fn a_fault_names_its_place() {
    let message = |file: &str| parse(file).unwrap_err().to_string();
    let start = "{\"w\": 9, \"h\": 9, \"fr\": 1, \"op\": 1,\n\"layers\": [{\"ty\": 3}, ";
    assert_eq!(message(start), "line 2, column 22: the JSON is cut short");
    assert_eq!(
        message(&format!("{start}{{\"ty\": 3,\n\"ks\": {{\"p\": {{\"k\": [1, \"far\"]}}}}}}]}}")),
        "line 3, column 27: layers[1].ks.p.k[1] should be a number"
    );
    assert!(
        message(&format!("{start}{{\"ty\": 4, \"shapes\": 5}}]}}"))
            .ends_with("layers[1].shapes should be an array")
    );
    assert!(message(&format!("{start}{{}}]}}")).ends_with("layers[1] has no \"ty\""));
    assert!(message("{\"name\": \"package\"}").ends_with("it is not a Lottie animation"));
    assert!(
        message(&with(movie(json!([])), json!({"fr": 0})).to_string())
            .ends_with("fr should be above zero")
    );
}

#[test]
fn what_is_left_out_names_its_layer() {
    let cases = [
        (json!({"ks": {"r": {"k": 0, "x": "time * 9"}}}), "an expression is not run"),
        (json!({"ef": [{"ty": 34, "nm": "Puppet"}]}), "the effect \"Puppet\" is left out"),
        (json!({"ty": 4, "shapes": [{"ty": "zz"}]}), "a zig zag is left out"),
        (json!({"ty": 13}), "the camera is left out"),
        (json!({"ty": 0, "refId": "gone"}), "the asset \"gone\" is missing"),
        (json!({"parent": 7}), "the parent is missing"),
        (json!({"sc": "ff0000"}), "the solid's colour cannot be read"),
        (json!({"bm": 17}), "blend mode 17 is left out"),
        (json!({"sy": [{"ty": 0}]}), "a layer style is left out"),
        (
            json!({"masksProperties": [{"mode": "a", "f": {"k": [4, 4]}}]}),
            "a mask's feather is left out",
        ),
        (json!({"ty": 5, "t": {"d": {"k": [{"s": {"t": "Hi"}}]}}}), "the font \"\" was not found"),
    ];
    for (more, expected) in cases {
        let warnings = parse(movie(json!([with(solid("hero"), more)]))).unwrap().warnings;
        assert!(
            warnings.len() == 1
                && warnings[0].starts_with(&format!("in the layer \"hero\", {expected}")),
            "{warnings:?}"
        );
    }
}

#[test]
fn the_matte_of_a_matte_is_left_out_with_a_warning() {
    for hidden in ["td", "hd"] {
        let layers = json!([
            with(solid("far"), json!({"ind": 1, "td": 1})),
            with(solid("near"), json!({"ind": 2, "tt": 1, "tp": 1, hidden: 1})),
            with(solid("hero"), json!({"tt": 1, "tp": 2})),
        ]);
        let warnings = parse(movie(layers)).unwrap().warnings;
        assert_eq!(warnings, ["in the layer \"near\", the matte of this matte is left out"]);
    }
}

#[test]
fn what_layers_share_counts_for_each_of_them() {
    let copies = |leaf: Value| {
        let layers = json!(vec![json!({"ty": 0, "refId": "leaf"}); 100]);
        with(movie(layers), json!({"assets": [{"id": "leaf", "layers": [leaf]}]}))
    };
    let pictures = |keys: usize| {
        let asset = Value::from_iter((0..keys).map(|key| (key.to_string(), 0)));
        let layers = json!(vec![json!({"ty": 2, "refId": "photo"}); 100]);
        with(movie(layers), json!({"assets": [with(asset, json!({"id": "photo"}))]}))
    };
    let texts = |font: String| {
        let layers = json!(vec![json!({"ty": 5, "t": {"d": {"sid": "words"}}}); 100]);
        with(movie(layers), json!({"slots": {"words": {"p": {"k": [{"s": {"f": font}}]}}}}))
    };
    let effects = |count: usize| with(solid(""), json!({"ef": vec![json!({"ty": 21}); count]}));
    let mut options = Options::default();
    options.limits = Limits::default().with(Limit::Nodes, 2000).with(Limit::Points, 10_000);
    let cases = [
        (copies(effects(1)), copies(effects(20)), Limit::Nodes),
        (copies(solid("short")), copies(solid(&"long".repeat(2000))), Limit::Nodes),
        (pictures(1), pictures(200), Limit::Points),
        (texts("short".into()), texts("long".repeat(2000)), Limit::Points),
    ];
    for (small, large, expected) in cases {
        let [small, large] =
            [small, large].map(|file| Document::parse(file.to_string().as_bytes(), &options));
        small.unwrap();
        assert!(matches!(large, Err(Error::Limit { limit, .. }) if limit == expected));
    }
}

#[test]
fn assets_that_share_a_slot_share_its_image() {
    let layers = Value::from_iter((0..9).map(|id| json!({"ty": 2, "refId": id})));
    let assets = Value::from_iter((0..9).map(|id| json!({"id": id, "sid": "photo"})));
    let slots = json!({"photo": {"p": {"p": "a.png"}}});
    let file = with(movie(layers), json!({"assets": assets, "slots": slots})).to_string();
    let png = image_file(image::ImageFormat::Png, 4);
    let mut options = Options::default();
    options.limits = Limits::default().with(Limit::ImagePixels, 40);
    let archive = zipped(&[("a/x.json", file.as_bytes()), ("i/a.png", &png)]);
    assert_eq!(Document::parse(&archive, &options).unwrap().warnings, [""; 0]);
}

#[test]
fn loops_and_huge_counts_are_refused() {
    let shapes = |items: Vec<Value>| movie(json!([{"ty": 4, "shapes": items}]));
    let repeated = |count: f64, times: usize| {
        shapes(
            [vec![json!({"ty": "el"})], vec![json!({"ty": "rp", "c": {"k": count}}); times]]
                .concat(),
        )
    };
    // Each shows the next so many times.
    let chain = |length: usize, times: usize, last: usize| {
        let show = |id: usize| json!({"ty": 0, "refId": if id < length { id } else { last }});
        let assets = Vec::from_iter(
            (0..length).map(|id| json!({"id": id, "layers": vec![show(id + 1); times]})),
        );
        with(movie(json!([show(0)])), json!({"assets": assets}))
    };
    let cases = [
        (
            movie(json!([{"ty": 3, "ind": 1, "parent": 2}, {"ty": 3, "ind": 2, "parent": 1}]))
                .to_string(),
            "a loop of parents",
        ),
        (
            chain(3, 1, 1).to_string(),
            "assets[2].layers[0].refId is part of a loop of precompositions",
        ),
        (chain(5000, 1, 5000).to_string(), "128 precompositions, groups and repeaters"),
        (chain(60, 2, 60).to_string(), "1000000 parts"),
        (repeated(1e9, 1).to_string(), "1000000 parts"),
        (repeated(100.0, 12).to_string(), "1000000 parts"),
        (repeated(1.0, 5000).to_string(), "128 precompositions, groups and repeaters"),
        (
            shapes(vec![json!({"ty": "sr", "pt": {"k": 1e9}})]).to_string(),
            "100000 points of a star",
        ),
        (format!("{{\"layers\": {}", "[".repeat(100_000)), "127 levels of nesting"),
    ];
    for (file, expected) in cases {
        let message = parse(file).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }

    let mut options = Options::default();
    options.limits = Limits::default().with(Limit::UnpackedBytes, 1 << 16);
    let padded = format!("{}{}", movie(json!([])), " ".repeat(1 << 20));
    let numbers = with(movie(json!([])), json!({"extra": vec![0; 20_000]})).to_string();
    for file in
        [gzipped(padded.as_bytes()), zipped(&[("a/x.json", padded.as_bytes())]), numbers.into()]
    {
        assert!(matches!(
            Document::parse(&file, &options),
            Err(Error::Limit { limit: Limit::UnpackedBytes, .. })
        ));
    }
}

#[test]
fn damaged_files_are_played_or_refused() {
    (0..400).for_each(|seed| fuzz_lottie::play(&seeded_bytes(seed, 40)));
    let rng = &mut Rng::with_seed(61);
    let plain = std::fs::read(&samples()[5]).unwrap();
    for _ in 0..100 {
        for mut file in [plain.clone(), gzipped(&plain), zipped(&[("a/x.json", &plain)])] {
            let at = rng.usize(..file.len());
            file[at] = rng.u8(..);
            fuzz_lottie::play(&file);
        }
    }
}
