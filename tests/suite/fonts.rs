//! Which face draws SVG text.

use std::io::Write;

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use runslice::svg::{Document, Fonts, GenericFamily, Options, Resources};
use runslice::{Error, Limit};

use crate::css::{assert_twins, page};
use crate::import::{data_url, options, picture};
use crate::support::*;

fn text(attributes: &str, words: &str) -> String {
    format!("<text x='5' y='30' font-size='20' {attributes}>{words}</text>")
}

/// Hack is the serif family, and Ubuntu the sans-serif one.
fn with_all() -> Options {
    let mut options = options();
    let fonts = Fonts::new().bytes(HACK_REGULAR).bytes(UBUNTU_LIGHT);
    options.fonts =
        fonts.generic(GenericFamily::Serif, "hack").generic(GenericFamily::SansSerif, "Ubuntu");
    options
}

/// A font as WOFF, with each table claiming at least `claimed` bytes.
fn woff(font: &[u8], claimed: u32) -> Vec<u8> {
    let number = |at: usize| u32::from_be_bytes(font[at..at + 4].try_into().unwrap());
    let count = number(4) as usize >> 16;
    let (mut entries, mut tables) = (Vec::new(), Vec::new());
    for entry in (0..count).map(|index| 12 + 16 * index) {
        let table = &font[number(entry + 8) as usize..][..number(entry + 12) as usize];
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(table).unwrap();
        let packed = Some(encoder.finish().unwrap())
            .filter(|it| it.len() < table.len())
            .unwrap_or(table.to_vec());
        let start = 44 + 20 * count + tables.len();
        entries.extend([
            number(entry),
            start as u32,
            packed.len() as u32,
            claimed.max(table.len() as u32),
            number(entry + 4),
        ]);
        tables.extend(packed);
        tables.resize(tables.len().next_multiple_of(4), 0);
    }
    let length = (44 + 20 * count + tables.len()) as u32;
    let header = [
        u32::from_be_bytes(*b"wOFF"),
        number(0),
        length,
        number(4) & !0xffff,
        font.len() as u32,
        0,
        0,
        0,
        0,
        0,
        0,
    ];
    header.into_iter().chain(entries).flat_map(u32::to_be_bytes).chain(tables).collect()
}

#[test]
fn an_embedded_font_draws_as_an_installed_one_and_stays_in_its_document() {
    let (want, _) = picture(&page(&text("font-family='Ubuntu'", "Quay")), &with_all());
    let (folder, mut options) = (tempfile::tempdir().unwrap(), options());
    std::fs::write(folder.path().join("own.ttf"), UBUNTU_LIGHT).unwrap();
    options.resources = Resources::Under(folder.path().into());
    let words = text("font-family='own'", "Quay");
    for link in [data_url(UBUNTU_LIGHT), data_url(&woff(UBUNTU_LIGHT, 0)), "own.ttf".to_owned()] {
        let rule = format!(
            "<style>@font-face{{font-family:Own;src:local(Absent),url(gone.ttf),url({link})}}</style>"
        );
        assert!(picture(&page(&(rule + &words)), &options) == (want.clone(), Vec::new()));
    }
    let (after, warnings) = picture(&page(&words), &options);
    assert!(after != want && warnings[0].starts_with("the font \"own\" was not found"));
}

#[test]
fn faces_are_chosen_by_weight_style_and_range() {
    let rules = "<style>@font-face{font-family:a;src:local(Hack)}\
        @font-face{font-family:a;src:local('Ubuntu Light');unicode-range:U+3?}\
        @font-face{font-family:a;src:local(Ubuntu-Light);font-weight:600 900}\
        @font-face{font-family:a;src:local(Ubuntu-Light);font-style:italic}</style>";
    for (attributes, twin) in [
        ("", "a<tspan font-family='Ubuntu'>12</tspan> b"),
        ("font-weight='bold'", "<tspan font-family='Ubuntu'>a12 b</tspan>"),
        ("font-style='italic'", "<tspan font-family='Ubuntu'>a12 b</tspan>"),
    ] {
        let rich = rules.to_owned() + &text(&format!("font-family='a' {attributes}"), "a12 b");
        assert_twins(&rich, &text("xml:space='preserve'", twin), &with_all());
    }
}

#[test]
fn names_match_in_any_case_and_common_ones_find_their_kind() {
    let ubuntu = picture(&page(&text("font-family='Ubuntu'", "Quay")), &with_all()).0;
    for family in ["UBUNTU", "Absent, ubuntu", "system-ui", "Sans", "Arial", "helvetica"] {
        assert!(
            picture(&page(&text(&format!("font-family='{family}'"), "Quay")), &with_all()).0
                == ubuntu,
            "{family}"
        );
    }
}

#[test]
fn only_the_characters_that_a_font_lacks_fall_back() {
    let apart = "<text x='5' y='30' font-size='20' font-family='Ubuntu'>Qa</text>";
    let (alone, both) = (
        picture(&page(apart), &with_all()).0,
        picture(&page(&apart.replace("Qa", "Qa⇒")), &with_all()).0,
    );
    let right = lit(&alone).last().unwrap().0;
    assert!(grid(0..right, 0..60).all(|(x, y)| rgba(&alone, x, y) == rgba(&both, x, y)));
    assert!(ink(&both) > ink(&alone) + 10.0);
}

#[test]
fn bold_and_italic_are_synthesized_where_the_family_lacks_them() {
    let stem = |attributes: &str| {
        picture(
            &page(&format!("<text x='5' y='50' font-size='48' {attributes}>|</text>")),
            &options(),
        )
        .0
    };
    let row = |pixmap: &runslice::Pixmap, y: i32| {
        let weights = (0..100).map(|x| (f64::from(x), f64::from(alpha(pixmap, x, y)) / 255.0));
        let (moment, width) =
            weights.fold((0.0, 0.0), |(moment, width), (x, own)| (moment + x * own, width + own));
        (moment / width, width)
    };
    let (plain, bold, italic) = (stem(""), stem("font-weight='bold'"), stem("font-style='italic'"));
    assert!((row(&bold, 30).1 - row(&plain, 30).1 - 48.0 / 32.0).abs() < 0.05);
    assert!((row(&italic, 25).0 - row(&italic, 45).0 - 5.0).abs() < 0.05);
    assert!((row(&italic, 49).0 - row(&plain, 49).0).abs() < 0.2);
}

#[test]
fn small_text_has_a_browsers_underline() {
    let (pixmap, _) = picture(
        &page("<text y='28.5' font-size='20' text-decoration='underline'>. .</text>"),
        &options(),
    );
    assert_eq!([29, 30, 31, 32].map(|y| alpha(&pixmap, 18, y)), [0, 255, 255, 0]);
}

#[test]
fn a_last_resort_draws_the_text_and_says_how_to_add_fonts() {
    let mut options = options();
    options.fonts = Fonts::new().last_resort(HACK_REGULAR);
    let (pixmap, warnings) = picture(&page(&text("font-family='Arial'", "Quay")), &options);
    assert!(ink(&pixmap) > 50.0);
    assert!(
        matches!(&warnings[..], [one] if one.starts_with("there are no fonts")),
        "{warnings:?}"
    );
}

#[test]
fn a_font_that_is_broken_is_named_and_one_that_unpacks_hugely_is_refused() {
    let file = |font: &[u8]| {
        page(&format!(
            "\n<style>@font-face{{font-family:a;src:url({})}}</style>{}",
            data_url(font),
            text("font-family='a'", "a")
        ))
    };
    let (pixmap, warnings) = picture(&file(b"wOF2 junk"), &options());
    assert!(ink(&pixmap) > 10.0);
    assert_eq!(
        warnings,
        ["the font \"a\" is left out: it is not a TTF, OTF, WOFF or WOFF2 file (line 2)"]
    );
    let refusal = Document::parse(&file(&woff(UBUNTU_LIGHT, 1 << 30)), &options());
    assert!(matches!(refusal, Err(Error::Limit { limit: Limit::UnpackedBytes, .. })));
}
