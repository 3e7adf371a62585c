//! How SVG text is set, and how a program reads and changes it. At 20.48 px a letter of Hack is 12.33 px wide.

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use runslice::kurbo::Point;
use runslice::svg::{Document, Fonts, Options};
use runslice::{Align, Error, Pixmap, Renderer, Scene};

use crate::import::{data_url, options};
use crate::support::*;
use crate::text::red_font;

fn import(body: &str, options: &Options) -> Scene {
    let file = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='160' height='100' font-size='20.48'>{body}</svg>"
    );
    let document = Document::parse(file.as_bytes(), options).unwrap();
    assert_eq!(document.warnings, [""; 0]);
    document.scene
}

fn picture(scene: &Scene) -> Pixmap {
    render(scene, AREA, 160, 100)
}

#[track_caller]
fn assert_alike(got: &Pixmap, wanted: &Pixmap, what: &str) {
    assert!(ink(wanted) > 10.0, "{what}");
    let differences = got.bytes().iter().zip(wanted.bytes()).map(|(a, b)| a.abs_diff(*b));
    assert!(differences.max().unwrap() <= 40, "{what}");
}

#[test]
fn each_property_sets_text_as_its_plain_form_does() {
    let at = |x: f64, words: &str| format!("<text x='{x}' y='40'>{words}</text>");
    let styled =
        |style: &str, words: &str| format!("<text x='20' y='40' style='{style}'>{words}</text>");
    for (body, plainly) in [
        (styled("letter-spacing:10px", "ab"), at(20.0, "a") + &at(42.33, "b")),
        (styled("letter-spacing:10px;text-anchor:end", "a"), at(-2.33, "a")),
        (styled("font-variant:small-caps", "Aa"), at(20.0, "A<tspan font-size='14.336'>A</tspan>")),
        (styled("font-size-adjust:ch-width 1.2041", "a"), styled("font-size:200%", "a")),
        (styled("text-shadow:30px 0 red", "a"), at(20.0, "a") + &at(50.0, "<tspan fill='red'>a</tspan>")),
        (at(20.0, "a<tspan opacity='.5'>b</tspan>"), at(20.0, "a<tspan fill-opacity='.5'>b</tspan>")),
        (styled("direction:rtl;unicode-bidi:bidi-override;text-anchor:end", "abc"), at(20.0, "cba")),
        (
            "<text x='20' y='40' textLength='92.33'>a<tspan>b</tspan>c</text>".to_owned(),
            at(20.0, "a") + &at(60.0, "b") + &at(100.0, "c"),
        ),
        (
            "<path id='p' d='M20 40h99'/><text><textPath href='#p' startOffset='9'>ab</textPath></text>".to_owned(),
            at(29.0, "ab"),
        ),
        (
            "<text x='50' y='9' writing-mode='tb'>ab</text>".to_owned(),
            "<text transform='translate(50 9) rotate(90)' dominant-baseline='central'>ab</text>".to_owned(),
        ),
        (
            format!("<style>@font-face{{font-family:A;src:url({});size-adjust:200%}}</style>", data_url(HACK_REGULAR)) + &styled("font-family:A", "a"),
            styled("font-size:200%", "a"),
        ),
    ] {
        let [got, wanted] = [&body, &plainly].map(|it| picture(&import(it, &options())));
        assert_alike(&got, &wanted, &plainly);
    }
}

#[test]
fn features_and_kerning_choose_the_glyphs_and_their_places() {
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(UBUNTU_LIGHT);
    let drawn = |style: &str| {
        picture(&import(&format!("<text y='40' style='{style}'>AVA 1/2</text>"), &options))
    };
    assert!(drawn("font-kerning:none") != drawn(""));
    assert!(drawn("font-kerning:none") == drawn(r#"font-feature-settings:"kern" 0"#));
    assert!(drawn("font-kerning:none;font:1em serif") == drawn("font-family:serif"));
    assert!(drawn("font-variant-numeric:diagonal-fractions") != drawn(""));
    assert!(
        drawn("font-variant-numeric:diagonal-fractions")
            == drawn(r#"font-feature-settings:"frac""#)
    );
}

#[test]
fn a_cluster_that_asks_for_colour_gets_it_and_its_neighbours_keep_their_font() {
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(UBUNTU_LIGHT).bytes(red_font());
    let drawn = |words: &str| {
        picture(&import(&format!("<text y='40' font-family='Ubuntu'>{words}</text>"), &options))
    };
    let black = |picture: &Pixmap| {
        Vec::from_iter(lit(picture).into_iter().filter(|&(x, y)| rgba(picture, x, y)[0] == 0))
    };
    let mixed = drawn("ab #\u{fe0f}");
    assert_eq!(black(&mixed), black(&drawn("ab")));
    assert!(lit(&mixed).len() > black(&mixed).len() + 20);
    assert_eq!(black(&drawn("ab #")).len(), lit(&drawn("ab #")).len());
}

#[test]
fn a_text_tells_its_words_font_and_anchor() {
    let body = "<text id='t' x='80' y='30' font-family='Hack, serif' font-weight='bold' text-anchor='middle'>\
                One <tspan>two</tspan><tspan x='80' dy='20'>three</tspan></text><rect id='r' width='1' height='1'/>";
    let mut scene = import(body, &options());
    let text = scene.node(scene.find("t").unwrap()).unwrap().text().unwrap();
    assert_eq!(
        (&*text.words, text.anchor, text.align),
        ("One two\nthree", Point::new(80.0, 30.0), Align::Center)
    );
    assert_eq!(
        (text.families, text.weight, text.size as f32),
        (vec!["Hack".to_owned(), "serif".to_owned()], 700, 20.48)
    );

    let shape = scene.find("r").unwrap();
    assert_eq!(scene.node(shape).unwrap().text(), None);
    assert!(matches!(scene.edit(shape).unwrap().set_words("a"), Err(Error::NotAText)));
}

#[test]
fn new_words_look_as_if_the_file_had_them() {
    let embedded = format!(
        "<style>@font-face{{font-family:Own;src:url({})}}text{{font-family:Own}}</style>",
        data_url(UBUNTU_LIGHT)
    );
    let shade = "<linearGradient id='g'><stop stop-color='red'/><stop offset='1' stop-color='blue'/></linearGradient>";
    for template in [
        "<text id='t' x='80' y='40' text-anchor='middle' text-decoration='underline'>@</text>".to_owned(),
        "<text id='t' transform='rotate(20)'><tspan x='150' y='20' text-anchor='end' fill='red' stroke='blue'>@</tspan></text>".to_owned(),
        "<path id='p' d='M9 80Q80 0 150 80' fill='none'/><text id='t'><textPath href='#p' startOffset='9'>@</textPath></text>".to_owned(),
        format!("{shade}<text id='t' y='40' fill='url(#g)'>@</text>"),
        format!("{embedded}<text id='t' y='40'>@</text>").replace("@font", "&#64;font"),
    ] {
        for old in ["Name", ""] {
            let mut scene = import(&template.replace('@', old), &options());
            let (mut renderer, mut warm) = (Renderer::new(), Pixmap::new(160, 100).unwrap());
            renderer.render(&scene, &mut warm.target()).unwrap();

            let text = scene.find("t").unwrap();
            scene.edit(text).unwrap().set_words("Ada Byron").unwrap();
            renderer.render(&scene, &mut warm.target()).unwrap();
            assert!(warm == picture(&scene));
            assert_alike(&warm, &picture(&import(&template.replace('@', "Ada Byron"), &options())), &template);
        }
    }
}

#[test]
fn a_text_is_recoloured_in_one_call_and_still_has_shapes_to_walk() {
    let text = |fill| {
        format!(
            "<text id='t' y='40' text-decoration='underline' fill='{fill}'>a<tspan dy='5'>b</tspan></text>"
        )
    };
    let mut scene = import(&text("blue"), &options());
    let id = scene.find("t").unwrap();
    scene.edit(id).unwrap().set_fill(RED).unwrap();
    assert!(picture(&scene) == picture(&import(&text("red"), &options())));

    let shapes =
        Vec::from_iter(scene.subtree(id).filter(|&it| scene.node(it).unwrap().path().is_some()));
    shapes.into_iter().for_each(|shape| _ = scene.edit(shape).unwrap().set_fill(BLUE).unwrap());
    assert!(picture(&scene) == picture(&import(&text("blue"), &options())));
}
