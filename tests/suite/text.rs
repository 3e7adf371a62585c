//! Text in scenes: families, fallback, spans, colour glyphs and carets.

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use runslice::kurbo::{Rect, Shape as _};
use runslice::*;

use crate::support::*;

/// At this size Hack's letters are this wide.
const SIZE: f64 = 20.48;
const LETTER: f64 = 12.33;

fn fonts() -> Fonts {
    Fonts::new().bytes(UBUNTU_LIGHT).bytes(HACK_REGULAR).generic(GenericFamily::SansSerif, "Ubuntu")
}

fn hack(words: &str) -> Text {
    Text::new(words, &Font::new(HACK_REGULAR).unwrap(), SIZE)
}

fn picture(text: &Text) -> Pixmap {
    render(&scene_of(text.to_shapes(BLACK)), AREA, 120, 60)
}

#[test]
fn families_are_found_by_name_and_missing_ones_have_a_stand_in() {
    let of = |font: Font| picture(&Text::new("Quay", &font, SIZE));
    for (list, file) in [
        ("HACK", HACK_REGULAR),
        ("Absent, 'Hack', serif", HACK_REGULAR),
        ("Arial", UBUNTU_LIGHT),
        ("", UBUNTU_LIGHT),
    ] {
        assert!(of(Font::named(&fonts(), list).unwrap()) == of(Font::new(file).unwrap()), "{list}");
    }
    assert_eq!(Font::named(&Fonts::new(), "serif").unwrap_err().to_string(), "there are no fonts");
}

#[test]
fn only_the_characters_that_a_family_lacks_fall_back() {
    let text = Text::new("a⇒a", &Font::named(&fonts(), "Ubuntu").unwrap(), SIZE);
    assert!(picture(&text) == picture(&text.clone().span(1..4, Span::new().family("Hack"))));
    assert!(picture(&text) != picture(&text.clone().span(.., Span::new().family("Hack"))));
    assert!((text.selection(1..4)[0].width() - LETTER).abs() < 1e-3);
}

#[test]
fn a_label_is_placed_as_a_paragraph_is() {
    let mut rng = fastrand::Rng::with_seed(5);
    for file in [HACK_REGULAR, UBUNTU_LIGHT] {
        let font = Font::new(file).unwrap();
        let random = (0..200).map(|length| (0..length % 24).map(|_| rng.char(' '..='~')).collect());
        for words in random.chain(["AVATAR To fit 1/2", " 11.5 %"].map(String::from)) {
            let label = Text::new(&words, &font, 14.0);
            let room = label.measure() - label.clone().wrap(1e6).measure();
            assert!(room.to_vec2().hypot() < 1e-3, "{words}");
            let [quick, wrapped] = [label.clone(), label.wrap(1e6)].map(|text| {
                text.to_path().elements().filter_map(|it| it.end_point()).collect::<Vec<_>>()
            });
            assert_eq!(quick.len(), wrapped.len(), "{words}");
            assert!(quick.iter().zip(&wrapped).all(|(a, b)| a.distance(*b) < 1e-3), "{words}");
        }
    }
}

#[test]
fn spans_change_their_own_letters() {
    let painted = picture(&hack("|||").span(1..2, Span::new().paint(RED)));
    let column =
        |x: i32| (x..x + 12).map(|x| rgba(&painted, x, 12)).max_by_key(|it| it[3]).unwrap();
    assert_eq!([0, 12, 25].map(|x| column(x)[0] > 0), [false, true, false]);

    let bar = |span: Span| hack("|").span(.., span).to_path().to_bez_path().bounding_box();
    let plain = bar(Span::new());
    assert!((bar(Span::new().weight(700)).width() - plain.width() - SIZE / 32.0).abs() < 0.01);
    assert!(
        (bar(Span::new().italic()).width() - plain.width() - plain.height() / 4.0).abs() < 0.01
    );
    assert!((bar(Span::new().size(2.0 * SIZE)).height() - 2.0 * plain.height()).abs() < 0.01);
    let mixed = hack("||").span(1.., Span::new().size(2.0 * SIZE));
    assert!((mixed.measure().width - 3.0 * LETTER).abs() < 1e-3);
    assert!((mixed.to_path().to_bez_path().area().abs() - 5.0 * plain.area()).abs() < 0.1);

    for (span, rows) in [(Span::new().underline(), 19..25), (Span::new().strikethrough(), 11..16)] {
        let lit = lit(&picture(&hack(".  .").span(1..3, span)));
        let line: Vec<_> = lit.iter().filter(|(x, _)| (13..36).contains(x)).collect();
        assert!(line.len() >= 23 && line.iter().all(|(_, y)| rows.contains(y)), "{line:?}");
    }
    assert!(
        picture(&hack("é").span(1..99, Span::new().paint(RED)))
            == picture(&hack("é").span(.., Span::new().paint(RED)))
    );
}

#[test]
fn more_spans_than_the_layout_holds_are_left_out() {
    let large = |text: Text, at: usize| text.span(2 * at..=2 * at, Span::new().size(2.0 * SIZE));
    let text = (0..70_000).fold(hack(&"a\n".repeat(70_000)), large);
    let widths = [15_999, 16_000].map(|line| text.caret(2 * line + 1).x0 / LETTER);
    assert_eq!(widths.map(f64::round), [2.0, 1.0]);
}

#[test]
fn carets_selections_and_clicks_agree() {
    let text = hack("abc déf").wrap(5.0 * LETTER).line_height(1.25);
    let (line, near) = (1.25 * SIZE, |a: Rect, b: Rect| {
        a.origin().distance(b.origin()) + (a.size() - b.size()).to_vec2().length() < 0.01
    });
    for (index, column, row) in
        [(0, 0.0, 0.0), (2, 2.0, 0.0), (4, 0.0, 1.0), (7, 2.0, 1.0), (8, 3.0, 1.0)]
    {
        let caret = text.caret(index);
        assert!(
            near(caret, Rect::from_origin_size((column * LETTER, row * line), (0.0, line))),
            "{index}: {caret}"
        );
        assert_eq!(text.index_at(caret.center() + (2.0, 0.0)), index);
    }
    assert_eq!((text.index_at((500.0, 5.0)), text.index_at((500.0, 500.0))), (3, 8));
    let [first, second] = text.selection(1..5)[..] else { panic!("two lines") };
    assert!(
        near(first, Rect::new(LETTER, 0.0, 4.0 * LETTER, line))
            && near(second, Rect::new(0.0, line, LETTER, 2.0 * line))
    );
    assert!(text.selection(2..2).is_empty() && text.caret(usize::MAX) == text.caret(8));
    assert_eq!((hack("").index_at((9.0, 9.0)), hack("").caret(3).x0), (0, 0.0));
}

/// Hack, in which every glyph up to 2000 is itself in the palette's red.
pub(crate) fn red_font() -> Vec<u8> {
    const COUNT: u16 = 2000;
    let words = |words: &[u16]| words.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
    let mut layers = words(&[0, COUNT, 0, 14, 0, 14 + 6 * COUNT, COUNT]);
    layers.extend((0..COUNT).flat_map(|id| words(&[id, id, 1])));
    layers.extend((0..COUNT).flat_map(|id| words(&[id, 0])));
    let palette = [words(&[0, 1, 1, 1, 0, 14, 0]), vec![0, 0, 255, 255]].concat();

    let count = usize::from(HACK_REGULAR[5]);
    let mut entries: Vec<_> =
        HACK_REGULAR[12..].chunks(16).take(count).map(<[u8]>::to_vec).collect();
    let mut tables = HACK_REGULAR.to_vec();
    for (tag, table) in [(b"COLR", layers), (b"CPAL", palette)] {
        entries.push(
            [*tag, [0; 4], (tables.len() as u32).to_be_bytes(), (table.len() as u32).to_be_bytes()]
                .concat(),
        );
        tables.extend(table);
    }
    entries.sort();
    let start = 12 + 16 * entries.len() as u32;
    for entry in &mut entries {
        let offset = u32::from_be_bytes(entry[8..12].try_into().unwrap()) + start;
        entry[8..12].copy_from_slice(&offset.to_be_bytes());
    }
    [words(&[1, 0, entries.len() as u16, 0, 0, 0]), entries.concat(), tables].concat()
}

#[test]
fn carets_follow_right_to_left_lines_and_empty_ones() {
    let text = hack("אב\nגד\n").wrap(4.0 * LETTER).line_height(1.25);
    let cell = |at: Rect| ((at.x0 / LETTER).round(), (at.y0 / (1.25 * SIZE)).round());
    for (index, place) in [
        (0, (4.0, 0.0)),
        (2, (3.0, 0.0)),
        (4, (2.0, 0.0)),
        (5, (4.0, 1.0)),
        (9, (2.0, 1.0)),
        (10, (4.0, 2.0)),
    ] {
        assert_eq!(cell(text.caret(index)), place, "{index}");
        assert_eq!(text.index_at(text.caret(index).center()), index);
    }
    assert_eq!(text.index_at((-99.0, 5.0)), 4);
    assert_eq!(
        Vec::from_iter(text.selection(2..7).into_iter().map(|it| (it.x1 / LETTER).round())),
        [3.0, 4.0]
    );
    assert!(text.selection(1..1).is_empty());

    let empty = hack("").wrap(100.0).align(Align::End);
    assert_eq!((empty.measure().width, empty.caret(0).x0), (0.0, 100.0));
}

#[test]
fn any_text_has_carets_on_its_characters_and_selections_in_its_box() {
    let mut rng = fastrand::Rng::with_seed(9);
    let characters =
        ['a', ' ', '\n', '\r', '\t', 'א', 'ا', '中', '\u{fe0f}', '\u{200d}', '\u{301}', '😀'];
    for _ in 0..1000 {
        let words: String =
            (0..rng.usize(..9)).map(|_| characters[rng.usize(..characters.len())]).collect();
        let text = hack(&words).wrap(25.0 + 50.0 * rng.f64());
        let (index, height) = (rng.usize(..=words.len()), text.measure().height);
        assert!(
            words.is_char_boundary(text.index_at((80.0 * rng.f64(), height * rng.f64()))),
            "{words:?}"
        );
        let boxes = text.selection(index..).into_iter().chain([text.caret(index)]);
        assert!(boxes.into_iter().all(|it| it.y0 > -1.0 && it.y1 < height + 1.0), "{words:?}");
    }
}

#[test]
fn a_tab_is_a_space_and_an_underline_runs_on_through_other_fonts() {
    assert!(picture(&hack("a\tb")) == picture(&hack("a b").wrap(999.0)));
    let text = Text::new("a⇒a", &Font::named(&fonts(), "Ubuntu").unwrap(), SIZE);
    let shapes = text.span(.., Span::new().underline()).to_shapes(BLACK);
    let rows = |shape: Shape| Node::from(shape).path().unwrap().to_bez_path().bounding_box();
    let lines = Vec::from_iter(
        shapes.into_iter().map(rows).filter(|it| it.height() < 3.0).map(|it| (it.y0, it.y1)),
    );
    assert_eq!(lines, [lines[0]; 3]);
}

#[test]
fn a_selector_asks_for_colour_whatever_the_family() {
    let fonts = Fonts::new()
        .bytes(red_font())
        .bytes(UBUNTU_LIGHT)
        .generic(GenericFamily::SansSerif, "Hack");
    let is_red = |words: &str, span: Span| {
        let text = Text::new(words, &Font::named(&fonts, "Ubuntu").unwrap(), 48.0).span(.., span);
        picture(&text).pixels().any(|it| it.to_rgba8()[0] > 0)
    };
    assert!(!is_red("#", Span::new()));
    assert!(is_red("#\u{fe0f}", Span::new()) && is_red("#\u{fe0f}", Span::new().family("Ubuntu")));
}

#[test]
fn a_colour_glyph_has_its_own_colours_and_its_outlines_place() {
    let [colored, plain] = [red_font(), HACK_REGULAR.to_vec()]
        .map(|file| picture(&Text::new("Ag", &Font::new(file).unwrap(), 48.0)));
    assert!(colored.pixels().all(|it| it.to_rgba8()[0] == it.alpha()));
    assert!((ink(&colored) / ink(&plain) - 1.0).abs() < 0.02);
    assert!(
        every_pixel(&plain).all(|(x, y)| alpha(&colored, x, y).abs_diff(alpha(&plain, x, y)) < 128)
    );
}

/// Hack, with these tables hidden under other tags.
fn stripped(tags: &[&[u8; 4]]) -> Vec<u8> {
    let mut file = HACK_REGULAR.to_vec();
    let count = usize::from(file[5]);
    for entry in file[12..].chunks_mut(16).take(count) {
        entry[3] += u8::from(tags.iter().any(|tag| entry.starts_with(*tag)));
    }
    assert_ne!(file, HACK_REGULAR);
    file
}

#[test]
fn a_font_needs_no_name_and_for_glyph_runs_no_character_map() {
    let picture = |path: Path| draw(Shape::new(path).fill(BLACK), AREA, 90, 30);
    let words = |font: &Font| picture(Text::new("Año 9", font, SIZE).to_path());
    let glyphs = |font: &Font| {
        let glyphs = (0..5).map(|at| Glyph { id: 40 + at, x: 15.0 * at as f32, y: 22.0 });
        picture(GlyphRun::new(font, SIZE, glyphs).to_path())
    };
    let whole = Font::new(HACK_REGULAR).unwrap();
    assert!(ink(&words(&whole)) > 99.0 && ink(&glyphs(&whole)) > 99.0);
    for nameless in [
        Font::new(stripped(&[b"name"])),
        Font::named(&Fonts::new().bytes(stripped(&[b"name"])), "serif"),
    ] {
        assert!(words(&nameless.unwrap()) == words(&whole));
    }
    for tags in [&[b"name"][..], &[b"cmap"], &[b"name", b"cmap", b"OS/2", b"post"]] {
        let font = Font::new(stripped(tags)).unwrap();
        assert!(glyphs(&font) == glyphs(&whole), "{tags:?}");
        assert!(Text::new("any words", &font, SIZE).measure().width > 0.0);
    }
    assert!(Font::new(b"not a font").is_err() && Font::new(&HACK_REGULAR[..100]).is_err());
}
