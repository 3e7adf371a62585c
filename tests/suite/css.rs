//! CSS. Each case must draw what its twin in plain SVG does.

use runslice::svg::{ColorScheme, Document, Options};
use runslice::{Error, Limit, Pixmap};

use crate::import::{options, picture};
use crate::support::*;

pub(crate) fn page(body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="60">{body}</svg>"#)
        .into()
}

#[track_caller]
pub(crate) fn assert_twins(rich: &str, plain: &str, options: &Options) {
    let ((got, warnings), (want, _)) =
        (picture(&page(rich), options), picture(&page(plain), options));
    let apart = got.bytes().iter().zip(want.bytes()).map(|(a, b)| a.abs_diff(*b)).max();
    // Their numbers differ in the last bits of an `f32`.
    assert!(ink(&want) > 3.0 && apart <= Some(1), "{rich}\nis {apart:?} from\n{plain}");
    assert_eq!(warnings, [""; 0], "{rich}");
}

/// The colour of a square in a group, under a style sheet.
fn color_under(css: &str, options: &Options) -> [u8; 4] {
    let body = format!(
        "<style><![CDATA[{css}]]></style><g class='g' lang='de-CH'><path class='first'/>\
         <rect id='r' class='a b' data-k='Left' width='9' height='9' fill='#111'/></g>"
    );
    let (pixmap, warnings) = picture(&page(&body), options);
    assert_eq!(warnings, [""; 0], "{css}");
    rgba(&pixmap, 4, 4)
}

#[test]
fn the_cascade_picks_the_declaration_that_a_browser_does() {
    for css in [
        "*{fill:lime}",
        "#r{fill:lime} .a.b{fill:red}",
        ".a{fill:red} .b{fill:lime}",
        "rect{fill:lime!important} #r{fill:red}",
        "rect{fill:lime;stroke-width:-1;font-style:bold}",
        ":root>g>rect:nth-child(2n):not(.c):last-of-type{fill:lime}",
        "g:has(>.first) :is(.a,#none){fill:lime} :where(#r){fill:red}",
        ".first~[data-k^=l i]:lang(de){fill:lime} rect:hover,rect::after{fill:red}",
        "rect:nth-child(1 of .a){fill:lime}",
        "@layer x,y; @layer y{rect{fill:lime}} @layer x{#r{fill:red}}",
        "rect{fill:lime} @layer x{#r{fill:red}}",
        "@layer x{rect{fill:lime!important}} #r{fill:red!important}",
        "@layer x{rect{fill:lime} @layer y{#r{fill:red}}}",
        "@layer x{rect{fill:lime}} rect{fill:red} #r{fill:revert-layer}",
        ".g{fill:lime; rect{fill:red} > .a{fill:inherit}}",
        ".g{fill:lime} rect{fill:red; .g &{fill:revert}}",
        "rect{fill:red; @media (50px < width <= 100px){fill:lime}}",
        "@media screen and (orientation:landscape){rect{fill:lime}} @media print,(min-width:7em){rect{fill:red}}",
        "@supports (fill:oklch(0 0 0)) and (not (a:b)){rect{fill:lime}} @supports (fill:9){rect{fill:red}}",
        "@namespace s url(http://www.w3.org/2000/svg); s|rect{fill:lime} |rect{fill:red}",
        ":root{--c:red} .g{--c:lime} rect{fill:var(--c)}",
        "rect{fill:var(--none,var(--nor,lime))}",
        "rect{--a:var(--b);--b:var(--a,red);fill:var(--b,lime)}",
        ".g{--g:255;--c:rgb(0 var(--g) 0)} rect{--g:0;fill:var(--c)}",
        ".g{color:lime} rect{FILL:CurrentColor}",
    ] {
        assert_eq!(color_under(css, &options()), [0, 255, 0, 255], "{css}");
    }
}

#[test]
fn an_invalid_value_leaves_the_earlier_one_unless_a_variable_made_it() {
    for style in ["fill:lime;fill:rgba(0,50%,0,1)", "--n:4px;fill:red;fill:var(--n)"] {
        let body =
            format!("<g fill='lime'><rect width='9' height='9' style='x:1rem;{style}'/></g>");
        let (pixmap, warnings) = picture(&page(&body), &options());
        assert_eq!((rgba(&pixmap, 20, 4), warnings.len()), ([0, 255, 0, 255], 1), "{style}");
    }
}

#[test]
fn a_gradient_as_a_background_follows_its_box() {
    let blend = "<stop stop-color='red'/><stop offset='1' stop-color='blue'/>";
    let stripes = "<stop offset='.2' stop-color='red'/><stop offset='.5' stop-color='lime'/>\
        <stop offset='.8' stop-color='blue'/>";
    for (css, element, geometry, stops) in [
        ("linear-gradient(red, blue)", "linearGradient", "x2='0' y2='1'", blend),
        ("linear-gradient(.25turn, red 20px, lime, blue 80%)", "linearGradient", "", stripes),
        ("linear-gradient(to bottom right, red, blue)", "linearGradient", "y2='1'", blend),
        ("radial-gradient(closest-side, red, blue)", "radialGradient", "", blend),
        (
            "radial-gradient(circle at 20px bottom, red, blue)",
            "radialGradient",
            "gradientUnits='userSpaceOnUse' cx='20' cy='60' r='100'",
            blend,
        ),
    ] {
        let plain = format!(
            "<{element} id='g' {geometry}>{stops}</{element}><rect width='100' height='60' fill='url(#g)'/>"
        );
        assert_twins(&format!("<style>svg{{background:{css}}}</style>"), &plain, &options());
        let html = crate::labels::label(&format!("<div style='height:60px;background:{css}'/>"));
        assert_twins(&html, &plain, &options());
    }
}

#[test]
fn colours_of_levels_4_and_5_come_out_in_srgb() {
    for (color, want) in [
        ("rgb(20 90 220 / 100%)", [20, 90, 220, 255]),
        ("rgb(300 none 50%)", [255, 0, 128, 255]),
        ("hsl(0.5turn 100 25)", [0, 128, 128, 255]),
        ("hwb(120 20% 20%)", [51, 204, 51, 255]),
        ("lab(54.29 80.8 69.89)", [255, 0, 0, 255]),
        ("oklch(45.2% 0.313 264.05)", [0, 0, 255, 255]),
        ("color(srgb-linear 0.2159 0 1)", [128, 0, 255, 255]),
        ("color(display-p3 0 1 0)", [0, 255, 0, 255]),
        ("color-mix(in srgb, red 25%, blue)", [64, 0, 191, 255]),
        ("color-mix(in srgb, red, transparent)", [128, 0, 0, 128]),
        ("color-mix(in hsl longer hue, red, lime)", [0, 0, 255, 255]),
        ("rgb(from #102030 b calc(g * 2) r)", [48, 64, 16, 255]),
        ("light-dark(lime, red)", [0, 255, 0, 255]),
        ("LightGrey", [211, 211, 211, 255]),
    ] {
        assert_near(color_under(&format!("rect{{fill:{color}}}"), &options()), want, 1);
    }
}

#[test]
fn a_gradient_with_a_newer_colour_is_blended_in_oklab() {
    let middle = |color: &str| {
        let body = format!(
            "<linearGradient id='g'><stop stop-color='{color}'/><stop offset='1' stop-color='white'/>\
             </linearGradient><rect width='99' height='9' fill='url(#g)'/>"
        );
        rgba(&picture(&page(&body), &options()).0, 49, 4)
    };
    assert_near(middle("rgb(0 0 0)"), [128, 128, 128, 255], 1);
    assert_near(middle("oklch(0 0 0)"), [99, 99, 99, 255], 1);
}

#[test]
fn a_dark_scheme_reaches_the_files_that_offer_one() {
    let mut options = options();
    options.color_scheme = ColorScheme::Dark;
    for (css, want) in [
        ("@media (prefers-color-scheme:dark){rect{fill:lime}}", [0, 255, 0, 255]),
        ("svg{color-scheme:light dark} rect{fill:light-dark(red,lime)}", [0, 255, 0, 255]),
        ("rect{fill:light-dark(lime,red)}", [0, 255, 0, 255]),
        ("svg{color-scheme:light dark} rect{fill:currentColor}", [255; 4]),
    ] {
        assert_eq!(color_under(css, &options), want, "{css}");
    }
}

#[test]
fn lengths_transforms_and_geometry_are_computed() {
    let square =
        |style: &str| format!("<rect x='20' y='10' width='20' height='10' style='{style}'/>");
    let moved = |by: &str| format!("<rect x='20' y='10' width='20' height='10' transform='{by}'/>");
    for (rich, plain) in [
        (
            "<rect x='1rem' y='10vh' width='calc(50% - 2em)' height='min(1in, 20px)'/>".to_owned(),
            "<rect x='16' y='6' width='18' height='20'/>".to_owned(),
        ),
        (
            "<circle style='cx:50%;cy:clamp(1px,30px,9em);r:calc((1px + 2px) * 3)'/>".to_owned(),
            "<circle cx='50' cy='30' r='9'/>".to_owned(),
        ),
        (
            "<path d='M0 0h1v1' style='d:path(\"M9 9h30v30z\")'/>".to_owned(),
            "<path d='M9 9h30v30z'/>".to_owned(),
        ),
        // Hack's 0 is 1233/2048 em wide, and its x 1120/2048 em high.
        (
            "<rect font-size='20.48' width='1ch' height='1ex'/>".to_owned(),
            "<rect width='12.33' height='11.2'/>".to_owned(),
        ),
        (
            "<line x2='calc(2rem + 8px)' y1='9' y2='9' stroke='red'/>".to_owned(),
            "<line x2='40' y1='9' y2='9' stroke='red'/>".to_owned(),
        ),
        (
            square("transform:translate(10%,1em) rotate(.05turn)"),
            moved("translate(10 16) rotate(18)"),
        ),
        (
            square("transform-box:fill-box;transform-origin:center;rotate:90deg"),
            moved("rotate(90 30 15)"),
        ),
        (
            square("transform-box:fill-box;transform-origin:bottom right;scale:2;translate:100%"),
            moved("translate(-20 -20) scale(2)"),
        ),
        (
            format!(
                "<defs><g id='a'>{}</g></defs><use href='#a' x='-9' style='transform-box:fill-box;scale:2'/>",
                square("")
            ),
            moved("translate(-38 -10) scale(2)"),
        ),
        (square("-webkit-transform:translate(9px)"), moved("translate(9)")),
        (
            square("transform:skewX(45deg);transform-origin:0 50%"),
            moved("translate(-30) skewX(45)"),
        ),
        (
            format!("<g style='transform-box:fill-box;translate:0 100%'>{}</g>", moved("scale(2)")),
            moved("translate(0 20) scale(2)"),
        ),
        (
            square("filter:drop-shadow(rgb(255 0 0) .5rem 1rem)"),
            square("filter:drop-shadow(8 16 red)"),
        ),
    ] {
        assert_twins(&rich, &plain, &options());
    }
}

#[test]
fn each_use_passes_on_its_own_variables_and_font_size() {
    assert_twins(
        "<defs><rect id='a' width='calc(1em + 1px)' height='9' fill='var(--c,blue)'/><use id='b' href='#a' y='20'/></defs>\
         <use href='#a'/><use href='#a' x='30' style='--c:red;font-size:4px'/><use href='#b' style='--c:lime'/>",
        "<rect width='17' height='9' fill='blue'/><rect x='30' width='5' height='9' fill='red'/>\
         <rect y='20' width='17' height='9' fill='lime'/>",
        &options(),
    );
}

#[test]
fn text_takes_its_spaces_case_and_direction_from_css() {
    let text =
        |attributes: &str, words: &str| format!("<text x='50' y='20' {attributes}>{words}</text>");
    for (rich, plain) in [
        (text("style='white-space:pre'", " a  b"), text("xml:space='preserve'", " a  b")),
        (
            text("style='white-space-collapse:preserve'", "a  b"),
            text("xml:space='preserve'", "a  b"),
        ),
        (text("style='text-transform:capitalize'", " a\n it's "), text("", "A It's")),
        (text("style='font:normal 1.25rem/2 serif'", "ab"), text("font-size='20'", "ab")),
        (text("baseline-shift='5'", "ab"), text("dy='-5'", "ab")),
        (text("font-size='x-large'", "ab"), text("font-size='24'", "ab")),
        (text("direction='rtl'", "ab!"), text("text-anchor='end'", "!ab")),
    ] {
        assert_twins(&rich, &plain, &options());
    }
}

fn zoomed(file: &str, zoom: f64, (width, height): (u32, u32)) -> Pixmap {
    let scene = Document::parse(file.as_bytes(), &options()).unwrap().scene;
    render(&scene, AREA.transform(runslice::kurbo::Affine::scale(zoom)), width, height)
}

#[test]
fn a_stroke_that_does_not_scale_keeps_its_width() {
    let file = "<svg width='20' height='20' viewBox='0 0 10 10'><g stroke='red' stroke-width='2' \
        vector-effect='non-scaling-stroke'><path d='M0 2h10' vector-effect='inherit'/><path d='M0 7h10'/></g></svg>";
    assert_eq!(ink(&zoomed(file, 3.0, (60, 60))), 60.0 * (2.0 + 12.0));
}

#[test]
fn the_background_covers_the_pixels_that_the_page_ends_in() {
    for (color, want) in [("navy", [0, 0, 128, 255]), ("rgb(0 0 255 / 40%)", [0, 0, 102, 102])] {
        let file = format!(
            "<svg width='10.3' height='4.05' viewBox='0 0 1 9' style='background:{color}'/>"
        );
        for (zoom, size) in [(1.0, (11, 5)), (0.3, (4, 2)), (7.0, (73, 29))] {
            assert!(
                zoomed(&file, zoom, size).pixels().all(|pixel| pixel.to_rgba8() == want),
                "{file} at {zoom}"
            );
        }
    }
}

#[test]
fn a_photograph_is_turned_as_its_exif_says() {
    use image::ImageEncoder;
    let (mut file, pixels) = (Vec::new(), [255, 0, 0, 0, 0, 255]);
    let mut encoder = image::codecs::png::PngEncoder::new(&mut file);
    // One entry, the orientation, says to turn it a quarter clockwise.
    encoder
        .set_exif_metadata(
            b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".into(),
        )
        .unwrap();
    encoder.write_image(&pixels, 2, 1, image::ExtendedColorType::Rgb8).unwrap();
    let image = runslice::Image::decode(&file, &Default::default()).unwrap();
    assert_eq!(
        (image.width(), image.height(), image.pixels()[0].to_rgba8()),
        (1, 2, [255, 0, 0, 255])
    );
}

#[test]
fn a_class_for_each_shape_takes_work_in_proportion() {
    for count in [1000, 8000] {
        let rules: String = (0..count).map(|n| format!("#root .c{n}{{fill:#{n:06x}}}")).collect();
        let shapes: String =
            (0..count).map(|n| format!("<rect class='c{n}' width='1' height='1'/>")).collect();
        let mut options = options();
        options.limits = options.limits.with(Limit::Work, 10_000 * count);
        let file = format!("<svg id='root'><style>{rules}</style>{shapes}</svg>");
        assert!(
            Document::parse(file.as_bytes(), &options).unwrap().scene.node_count() > count as usize
        );
    }
}

#[test]
fn css_that_multiplies_or_nests_without_end_is_refused() {
    let doubling: String =
        (0..40).map(|n| format!("--v{}:var(--v{n}) var(--v{n});", n + 1)).collect();
    let chain: String = (0..500).map(|n| format!("--v{}:f(var(--v{n}));", n + 1)).collect();
    for (css, part) in [
        (format!("g{{--v0:a;{doubling}}}"), "over 65536 parts"),
        (format!("g{{--v0:a;{chain}}}"), "over 100 deep"),
        ("g{".repeat(1000), "nest over 32 deep"),
        (format!("g{{{}fill:red", "&&&&&&&&{".repeat(20)), "selector has over"),
        (format!("{}g{{fill:red}}", "g+".repeat(5000)), "selector has over"),
    ] {
        let error =
            Document::parse(&page(&format!("<style><![CDATA[{css}]]></style><g/>")), &options())
                .unwrap_err();
        assert!(error.to_string().contains(part), "{error}");
    }
    let mut options = options();
    options.limits = options.limits.with(Limit::Work, 20_000_000);
    let costly = format!("<style>{}</style>{}", "a~*{fill:red}".repeat(100), "<g/>".repeat(2000));
    assert!(matches!(
        Document::parse(&page(&costly), &options),
        Err(Error::Limit { limit: Limit::Work, .. })
    ));
}

fn centre_of(body: &str) -> [u8; 4] {
    rgba(&crate::import::picture(&crate::import::svg(body), &Options::default()).0, 4, 4)
}

#[test]
fn selectors_see_nothing_outside_what_a_use_shows() {
    for (rule, applies) in [
        (".around rect", false),
        ("use rect", false),
        ("circle + g rect", false),
        ("g:first-child > rect", true),
        ("#shown rect", true),
    ] {
        let body = format!(
            r##"<style>{rule} {{ fill: red }}</style><use href="#shown"/>
            <defs class="around"><circle/><g id="shown"><rect width="8" height="8"/></g></defs>"##
        );
        assert_eq!(centre_of(&body)[0] == 255, applies, "{rule}");
    }
}

#[test]
fn many_rules_for_one_kind_of_element_take_work_in_proportion() {
    const COUNT: usize = 1000;
    let all = |each: &dyn Fn(usize) -> String| String::from_iter((0..COUNT).map(each));
    let shape =
        |n| format!(r#"<g id="g{n}"><rect class="a" data-n="{n}" width="8" height="8"/></g>"#);
    let mut options = Options::default();
    options.limits = options.limits.with(runslice::Limit::Work, 20_000 * COUNT as u64);
    for sheets in [
        all(&|n| format!("<style>#g{n} rect {{ fill: red }}</style>")),
        all(&|n| format!("<style>[data-n='{n}'] {{ fill: red }}</style>")),
        all(&|n| format!("<style>.a {{ fill: {} }}</style>", ["blue", "red"][n % 2])),
    ] {
        let (picture, _) =
            crate::import::picture(&crate::import::svg(&(sheets + &all(&shape))), &options);
        assert_eq!(rgba(&picture, 4, 4), [255, 0, 0, 255]);
    }
}

#[test]
fn variables_that_are_large_on_every_element_are_refused_before_they_fill_memory() {
    let doubling =
        String::from_iter((0..12).map(|n| format!("--a{}: var(--a{n}) var(--a{n});", n + 1)));
    let file = |count| {
        page(&format!("<style>* {{ --a0: x x; {doubling} }}</style>{}", "<g/>".repeat(count)))
    };
    Document::parse(&file(10), &options()).unwrap();
    let refusal = Document::parse(&file(500), &options()).map(drop).unwrap_err();
    assert!(matches!(refusal, Error::Limit { limit: Limit::Work, .. }), "{refusal}");
}
