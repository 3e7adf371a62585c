//! What an interface asks of a text: its lines, an ellipsis, spacing, features, glyphs and carets.

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use runslice::*;

use crate::support::*;

/// At this size a unit of Hack is a hundredth, and its letters are this wide.
const SIZE: f64 = 20.48;
const LETTER: f64 = 12.33;

fn hack(words: &str) -> Text {
    Text::new(words, &Font::new(HACK_REGULAR).unwrap(), SIZE)
}

fn columns(words: &str, count: u8) -> Text {
    hack(words).wrap(LETTER * (f64::from(count) + 0.1))
}

fn picture(text: &Text) -> Pixmap {
    render(&scene_of(text.to_shapes(BLACK)), AREA, 140, 100)
}

fn glyphs(text: &Text) -> Vec<Glyph> {
    text.glyph_runs().iter().flat_map(|run| run.glyphs()).collect()
}

/// The y of its lowest ink.
fn foot(text: &Text) -> f64 {
    kurbo::Shape::bounding_box(&text.to_path().to_bez_path()).y1
}

#[track_caller]
fn assert_close(found: f64, want: f64) {
    assert!((found - want).abs() < 0.02, "{found} is not {want}");
}

#[test]
fn lines_tell_their_bytes_boxes_and_baselines() {
    let text = columns("HH HHHH\nH", 6).align(Align::End).line_height(2.0);
    let lines = text.lines();
    assert_eq!(Vec::from_iter(lines.iter().map(|it| it.bytes.clone())), [0..3, 3..8, 8..9]);
    for ((line, letters), top) in lines.iter().zip([2.0, 4.0, 1.0]).zip([0.0, 2.0, 4.0]) {
        assert_close(line.bounds.x1, 6.1 * LETTER);
        assert_close(line.bounds.width(), letters * LETTER);
        assert_close(line.bounds.y0, top * SIZE);
        assert_close(line.bounds.height(), 2.0 * SIZE);
        assert_close(line.ascent, 19.01);
        assert_close(line.descent, 4.83);
    }
    assert_close(lines[2].baseline, foot(&text));
    assert_close(hack("H").baseline(), foot(&hack("H")));
    assert_close(columns("H H H HHH", 6).align(Align::Justify).lines()[0].bounds.x1, 6.1 * LETTER);

    let [empty] = &hack("").lines()[..] else { panic!() };
    assert_eq!((empty.bytes.clone(), empty.bounds.width()), (0..0, 0.0));
    assert_close(empty.baseline, hack("H").baseline());
    let from_the_right = &columns("\u{5d0}\u{5d1} \u{5d0}\u{5d1}\u{5d2}", 4).lines()[0];
    assert_close(from_the_right.bounds.x1, 4.1 * LETTER);
    assert_close(from_the_right.bounds.width(), 2.0 * LETTER);
}

#[test]
fn too_many_lines_end_in_an_ellipsis() {
    for (words, lines, want) in [
        ("one two three", 1, "one two…"),
        ("one seventeen", 1, "one sev…"),
        ("one tw three", 1, "one tw…"),
        ("one two three four five", 2, "one two\nthree f…"),
        ("abcdefghijk", 1, "abcdefg…"),
        ("one\ntwo", 1, "one…"),
        ("one\r\ntwo", 0, "one…"),
        ("one\n\ntwo", 2, "one\n…"),
        ("abcdefgh\ni", 1, "abcdefg…"),
        ("abcdefgh", 1, "abcdefgh"),
        ("one two three", 2, "one two\nthree"),
        ("", 1, ""),
    ] {
        let (cut, want) = (columns(words, 8).max_lines(lines), columns(want, 8));
        assert!(picture(&cut) == picture(&want), "{words:?}");
        assert_eq!(cut.measure(), want.measure(), "{words:?}");
        assert_eq!(cut.lines().last().unwrap().bytes.end, words.len());
    }
    let cut = columns("abcdefghijk", 8).max_lines(1);
    assert!(picture(&cut.clone().ellipsis("")) == picture(&columns("abcdefgh", 8)));
    assert!(picture(&cut.clone().ellipsis(" >>")) == picture(&columns("abcde >>", 8)));
    assert_close(cut.caret(9).x0, 7.0 * LETTER);
    assert_eq!([7.2, 7.8].map(|x| cut.index_at((x * LETTER, 5.0))), [7, 11]);

    let red = |text: Text, start| text.span(start.., Span::new().paint(RED));
    let hidden = cut.span(9.., Span::new().paint(BLUE));
    assert!(picture(&red(hidden, 5)) == picture(&red(columns("abcdefg…", 8), 5)));
}

#[test]
fn any_text_keeps_to_its_most_lines() {
    let font = Font::new(UBUNTU_LIGHT).unwrap();
    let pieces = [
        "a",
        "fi",
        " ",
        "  ",
        "\n",
        "\r\n",
        "e\u{301}",
        "\u{5d0}\u{5d1}",
        "-",
        "\t",
        "long word",
        "\u{2028}",
    ];
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let words: String =
            (0..rng.usize(..14)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let most = rng.usize(1..4);
        let text = Text::new(&words, &font, 10.0).wrap(60.0 * rng.f64()).max_lines(most);
        let text = text.ellipsis(["…", "", "...", "\n"][rng.usize(..4)]);
        let text =
            text.span(rng.usize(..9)..rng.usize(..20), Span::new().size(14.0).letter_spacing(1.0));
        assert!(text.lines().len() <= most, "{seed}");
        let point = (70.0 * rng.f64(), 40.0 * rng.f64());
        assert!(words.is_char_boundary(text.index_at(point)), "{seed}");
        assert!(words.is_char_boundary(text.position_at(point).index), "{seed}");
    }
}

#[test]
fn a_canvas_tells_texts_apart_by_their_ellipsis() {
    let (mut canvas, whole) = (Canvas::new(), columns("abcdefghijk", 8));
    for text in [whole.clone(), whole.clone().max_lines(1), whole.max_lines(1).ellipsis("!")] {
        let mut frame = canvas.frame();
        frame.text(&text, (0.0, 0.0), BLACK);
        frame.finish().unwrap();
        assert!(render(canvas.scene(), AREA, 140, 100) == picture(&text));
    }
}

#[test]
fn letters_are_spaced_and_features_apply() {
    let spaced = glyphs(&hack("abcd").span(1..3, Span::new().letter_spacing(2.0)));
    for (glyph, added) in spaced.iter().zip([0.0, LETTER, 2.0 * LETTER + 2.0, 3.0 * LETTER + 4.0]) {
        assert_close(glyph.x.into(), added);
    }
    let font = Font::new(UBUNTU_LIGHT).unwrap();
    let with = |words, span| Text::new(words, &font, SIZE).span(.., span);
    let count = |span| glyphs(&with("fi", span)).len();
    assert_eq!([count(Span::new()), count(Span::new().feature(*b"liga", 0))], [1, 2]);
    assert_eq!(count(Span::new().letter_spacing(1.0)), 2);
    let widths = |tag: &[u8; 4]| {
        ["111", "000"].map(|it| with(it, Span::new().feature(*tag, 1)).measure().width)
    };
    assert!(widths(b"pnum")[0] < widths(b"pnum")[1]);
    assert_close(widths(b"tnum")[0], widths(b"tnum")[1]);
}

#[test]
fn glyph_runs_draw_what_their_text_does() {
    let text = columns("ab é cd", 4).span(3..5, Span::new().size(30.0));
    let runs = text.glyph_runs();
    let large = runs.iter().find(|run| run.size() > 29.0).unwrap();
    assert_eq!(Vec::from_iter(large.clusters().map(|bytes| &"ab é cd"[bytes])), ["é"]);
    assert_eq!(large.face(), runs[0].face());
    let font = Font::new(HACK_REGULAR).unwrap();
    let again =
        runs.iter().flat_map(|run| GlyphRun::new(&font, run.size(), run.glyphs()).to_shapes(BLACK));
    assert_eq!(wrong_pixels(&render(&scene_of(again), AREA, 140, 100), &picture(&text), 1), 0);
}

#[test]
fn affinity_picks_between_the_two_places_of_an_index() {
    let at = |index, affinity| TextPosition { index, affinity };
    let wrapped = columns("abcdefg\nh", 4);
    let end = wrapped.position_at((99.0, 5.0));
    assert_eq!(end, at(4, Affinity::Upstream));
    assert_close(wrapped.caret_at(end).x0, 4.0 * LETTER);
    assert_eq!(wrapped.caret_at(end).y0, wrapped.caret(0).y0);
    assert_eq!(wrapped.position_at((-5.0, 30.0)), at(4, Affinity::Downstream));
    assert_eq!(wrapped.caret_at(at(4, Affinity::Downstream)), wrapped.caret(4));
    for index in [0, 2, 7, 8, 9, 99] {
        assert_eq!(wrapped.caret_at(at(index, Affinity::Upstream)), wrapped.caret(index));
    }

    let mixed = hack("ab\u{5d0}\u{5d1}c");
    assert_close(mixed.caret_at(at(2, Affinity::Upstream)).x0, 2.0 * LETTER);
    assert_close(mixed.caret_at(at(2, Affinity::Downstream)).x0, 4.0 * LETTER);
    for x in (0..10).map(|half| (f64::from(half) + 0.5) / 2.0) {
        assert_close(mixed.caret_at(mixed.position_at((x * LETTER, 5.0))).x0, x.round() * LETTER);
    }
}
