//! What a file asks for and does not get is named once, with its line. What is harmless is not.

use crate::import::{embedded, image_file, options, picture, svg};

/// The warnings for `body` on line 3, above a square.
fn warnings(body: &str) -> Vec<String> {
    picture(&svg(&format!("\r\n\n{body}\n<rect class='c' width='4' height='4'/>")), &options()).1
}

#[test]
fn each_omission_is_named_with_its_line() {
    let png = image_file(image::ImageFormat::Png, 4);
    for (body, start) in [
        ("<use href='#gone'/>", r##"<use> links to "#gone", which is not in the file"##),
        (
            "<use href='icons.svg#a'/>",
            r##"<use> links to "icons.svg#a", which is in another file"##,
        ),
        ("<use/>", "<use> has no href"),
        (
            "<pattern id='p' href='#p' width='1' height='1'/><g fill='url(#p)'/>",
            "<pattern> refers to what it is",
        ),
        ("<g mask='url(data:,a)'/>", "an embedded image is left out"),
        (
            "<g filter='url(data:,a)'/>",
            r#"<g> asks for the filter "data:,a", which is not supported"#,
        ),
        ("<text>a\u{4e00}</text>", "no font has the character U+4E00"),
        ("<g id='a'><use href='#a'/></g>", "<use> refers to what it is a part of"),
        ("<text><textPath href='#p'>a</textPath></text>", r##"<textPath> links to "#p""##),
        (&embedded(b"junk"), "an embedded image is left out"),
        (&embedded(&png[..png.len() / 2]), "an embedded image is left out"),
        ("<image href='data:image/png;base64,iV*BOR'/>", "an embedded image is left out"),
        ("<image href='a.png'/>", r#"the image "a.png" is left out"#),
        (
            &embedded(&svg("<video/>")),
            "<video> is not supported, and is ignored (line 1), in an embedded",
        ),
        ("<g filter='url(#f)'/>", r##"<g> asks for the filter "#f", which is not in the file"##),
        ("<path style=\"fill: url('#p')\"/>", r##"<path> asks for the fill "#p", which is not"##),
        ("<g id='g'/><g stroke='url(#g)'/>", r##"<g> asks for the stroke "#g", which is a <g>"##),
        (
            "<pattern id='p' width='1'/><g fill='url(#p)'/>",
            "<g> asks for the fill \"#p\", which has no size",
        ),
        ("<g mask='url(#m)'/>", "<g> asks for the mask"),
        ("<clipPath id='k'><g/></clipPath><g clip-path='url(#k)'/>", "<g> cannot be a part"),
        (
            "<filter id='f'><feBlend in='FillPaint'/></filter><circle r='1' filter='url(#f)'/>",
            r#"in "FillPaint""#,
        ),
        (
            "<linearGradient id='l'><stop/><stop offset='1'/></linearGradient><g stroke='url(#l)'><path d='M0 1h5'/></g>",
            "<path> has no area",
        ),
        ("<style>.c{clip-path:star(4px)}</style>", r#"clip-path "star(4px)" is not supported"#),
        ("<style>rect:odd{fill:red}</style>", r#"the rule for "rect:odd" is skipped"#),
        ("<style>.c{fill:red;fill:blue(2)}</style>", r#"fill "blue(2)" is not supported"#),
        ("<style>.c{offset-path:ray(0)}</style>", r#"offset-path "ray(0)" is not supported"#),
        (
            "<style>svg{background:url(a.png)}</style>",
            r#"background "url(a.png)" is not supported"#,
        ),
        (
            "<style>@keyframes spin{to{opacity:0}}.c{animation:spin 1s}</style>",
            "animation is not played, so @keyframes",
        ),
        ("<style>@container (width>1px){.c{fill:red}}</style>", r#"@container "(width>1px)""#),
        ("<style>@import url(a.css);</style>", "@import"),
        ("<g style='fill:red;perspective:9px'/>", r#"perspective "9px" is not supported"#),
        ("<style>g{fill:red}</style><use href='#gone'/>", r##"<use> links to "#gone""##),
        ("<blink/>", "<blink> is not supported"),
        ("<rect><set/></rect>", "animation is not played, so <set>"),
        ("<g vector-effect='fixed-position'/>", "vector-effect"),
        (
            "<polyline points='0,0 4,4 undefined,1'/>",
            r#"<polyline> is drawn only up to "undefined""#,
        ),
        ("<polygon points='0,0 4,4 1,4 7'/>", "<polygon> has an odd count"),
        ("<path d='M0 0L1e39 4'/>", "<path> has a number beyond 3.4e38"),
        ("<path d='M0 0L4 4L5'/>", "<path> loses its last segment"),
        ("<circle r='NaN'/>", r#"r "NaN" is not supported, and is ignored on <circle>"#),
        ("<rect width='-1' height='1'/>", r#"width "-1""#),
        ("<?xml-stylesheet href='a.css'?>", "<?xml-stylesheet?>"),
    ] {
        let found = warnings(body);
        assert!(
            matches!(&found[..], [one] if one.starts_with(start) && one.ends_with(" (line 3)")),
            "{body}: {found:?}"
        );
    }
}

#[test]
fn what_no_browser_would_show_is_not_reported() {
    for body in [
        "<rect width='0' height='4'/><circle r='0'/><path d=''/><polyline points='1,1'/><text/>",
        "<title>a</title><metadata><rdf xmlns='urn:a'><use/></rdf></metadata><g transform=''/>",
        "<defs><use href='#gone'/></defs><g display='none'><video/></g>",
        "<style>.h{display:none}</style><use class='h' href='#gone'/>",
        "<g fill='url(#gone) red' clip-path='none' filter='none'/>",
        "<style>@keyframes a{to{opacity:0}} @font-face{font-family:a;src:url(gone.ttf)}</style>",
        "<switch><foreignObject/><g/></switch><switch><g/><video/></switch>",
        "<style>.c:hover{rotate:9deg} .absent:not(g){fill:red} .absent{rotate:9deg}</style>",
        "<style>@charset 'utf-8';@media print{.c{fill:red}} .c{cursor:pointer; /* a */ fill:red !important}</style>",
        "<path style='-inkscape-stroke:none;line-height:1;text-transform:uppercase;vector-effect:none'/>",
    ] {
        assert_eq!(warnings(body), [""; 0], "{body}");
    }
}

#[test]
fn repeats_fold_into_one_line_with_a_count() {
    assert_eq!(
        warnings(&"<use href='#gone'/>\n".repeat(700)),
        [r##"<use> links to "#gone", which is not in the file (700 times, first on line 3)"##]
    );
    let found = warnings(&(0..700).map(|id| format!("<use href='#n{id}'/>\n")).collect::<String>());
    assert!(found.len() == 6 && found[5].ends_with("(695 like it, first on line 8)"), "{found:?}");
}

#[test]
fn a_declaration_has_its_own_line_in_either_style_sheet() {
    let css = "\r\n.c {\r\n  fill: red;\r\n  zoom: 2;\r\n}";
    assert!(warnings(&format!("<style><![CDATA[{css}]]></style>"))[0].ends_with("(line 6)"));
    let mut options = options();
    options.stylesheet = Some(css.to_owned());
    assert!(
        picture(&svg("<g class='c'/>"), &options).1[0].ends_with("(line 4 of the style sheet)")
    );
}

#[test]
fn warnings_come_as_data_too() {
    use runslice::svg::WarningKind::*;

    let file = svg(
        "\n<use href='#a'/><use href='#a'/>\n<blink/>\n<text font-family='Futura'>a</text>\n<image href='a.png'/>",
    );
    let document = runslice::svg::Document::parse(&file, &options()).unwrap();
    let details = &document.warning_details;
    let found = Vec::from_iter(details.iter().map(|it| (it.kind, it.line, it.count)));
    assert_eq!(
        found,
        [(Link, Some(2), 2), (Unsupported, Some(3), 1), (Font, Some(4), 1), (Image, Some(5), 1)]
    );
    assert_eq!(details[1].message, "<blink> is not supported, and is ignored");
    assert_eq!(Vec::from_iter(details.iter().map(ToString::to_string)), document.warnings);
}
