//! Reading Lottie: its containers, its faults and its limits.

use std::io::{Cursor, Write};

use fastrand::Rng;
use flate2::write::GzEncoder;
use runslice::lottie::{Document, Options, Resources, is_lottie};
use runslice::{Error, Limit, Limits};
use runslice_tests::{fuzz_lottie, seeded_bytes};
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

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
