//! The fuzz targets on seeded input, and the faults that they have shown.

use fastrand::Rng;
use runslice_tests::{Dice, fuzz, seeded_bytes};

#[test]
fn no_numbers_or_handles_make_the_api_panic() {
    (0..300).for_each(|seed| _ = fuzz::edits(Dice::wild(&seeded_bytes(seed, 1200))));
    (0..60).for_each(|seed| _ = fuzz::gestures(Dice::wild(&seeded_bytes(seed, 900))));
}

#[test]
fn the_backend_takes_any_commands() {
    (0..1500).for_each(|seed| fuzz::rasterizer(&seeded_bytes(seed, 700)));
}

#[test]
fn any_css_and_html_is_drawn_or_refused() {
    (0..1500).for_each(|seed| fuzz::styles(&seeded_bytes(seed, 3000)));
}

#[test]
fn damaged_files_are_drawn_or_refused() {
    const WORDS: [&str; 12] = [
        "&",
        "&nbsp;",
        "<!--",
        "<![CDATA[",
        "<!ENTITY a '",
        "<?xml ",
        "x:",
        "\u{e9}",
        "1e38",
        "-",
        "\0",
        "9999",
    ];
    let rng = &mut Rng::with_seed(60);
    for _ in 0..1500 {
        let mut file = include_bytes!("../../examples/svg/harbour.svg").to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..file.len());
            let digit =
                file[at..].iter().position(u8::is_ascii_digit).map_or(at, |ahead| at + ahead);
            match rng.u8(..5) {
                0 => file[at] = rng.u8(..),
                1 => file.truncate(at + 1),
                2 => drop(file.splice(at..at, WORDS[rng.usize(..WORDS.len())].bytes())),
                _ => drop(file.splice(digit..digit, WORDS[rng.usize(8..12)].bytes())),
            }
        }
        fuzz::import(&file);
    }
}
