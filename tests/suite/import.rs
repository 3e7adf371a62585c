//! SVG files as people save them, and what is said about broken ones.

use std::io::{Cursor, Write};

use runslice::svg::{Document, Fonts, GenericFamily, Options, Resources};
use runslice::{Error, Pixmap};

use crate::support::*;

const CLEAN: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="90" height="20">
<text id="t" y="15" font-size="14">±é€&lt;</text><use xlink:href="#t" x="45"/></svg>"##;

pub(crate) fn options() -> Options {
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR);
    options
}

pub(crate) fn picture(file: &[u8], options: &Options) -> (Pixmap, Vec<String>) {
    let Document { scene, size, warnings, .. } = Document::parse(file, options).unwrap();
    (render(&scene, AREA, size.width as u32, size.height as u32), warnings)
}

pub(crate) fn svg(body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">{body}</svg>"#).into()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn image_file(format: image::ImageFormat, side: u32) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image::RgbImage::from_pixel(side, side, image::Rgb([0, 200, 0]))
        .write_to(&mut file, format)
        .unwrap();
    file.into_inner()
}

pub(crate) fn data_url(file: &[u8]) -> String {
    format!("data:,{}", file.iter().map(|byte| format!("%{byte:02x}")).collect::<String>())
}

pub(crate) fn embedded(file: &[u8]) -> String {
    format!(r#"<image width="8" height="8" href="{}"/>"#, data_url(file))
}

#[test]
fn every_way_of_saving_gives_the_same_picture() {
    let declared =
        |encoding: &str| format!("<?xml version=\"1.0\" encoding='{encoding}'?>\r\n{CLEAN}");
    let single_bytes = |text: &str, euro: u8| {
        text.chars().map(|c| if c == '€' { euro } else { c as u8 }).collect::<Vec<u8>>()
    };
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let (clean, _) = picture(CLEAN.as_bytes(), &options());
    assert!(ink(&clean) > 50.0);
    let variants: [Vec<u8>; 14] = [
        format!("\u{feff}{CLEAN}").into(),
        utf16(&format!("\u{feff}{}", declared("UTF-8")), u16::to_le_bytes),
        utf16(&declared("UTF-16"), u16::to_be_bytes),
        format!("\u{feff}{CLEAN}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        declared("utf-16").into(),
        single_bytes(&declared("ISO-8859-15"), 0xa4),
        single_bytes(&format!("\n<!-- é -->{}", declared("windows-1252")), 0x80),
        gzip(&utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)),
        format!("\n\n  <!-- <?xml?> -->\n{}\0\0", declared("UTF-8")).into(),
        CLEAN.replace("±é€", "&plusmn;&eacute;&euro;").into(),
        format!(
            "<!DOCTYPE svg [<!ENTITY nbsp 'é'>]><!-- &copy; -->{}",
            CLEAN.replace("±é", "&plusmn;&nbsp;")
        )
        .into(),
        CLEAN
            .replace(r#" xmlns:xlink="http://www.w3.org/1999/xlink""#, "")
            .replace("<use", "<use inkscape:label='x'")
            .into(),
        CLEAN.replace(r#" xmlns="http://www.w3.org/2000/svg""#, "").into(),
        CLEAN.replace('\n', "\r").into(),
    ];
    for (index, file) in variants.iter().enumerate() {
        assert_eq!(picture(file, &options()), (clean.clone(), vec![]), "variant {index}");
    }
    let (guessed, warnings) = picture(&single_bytes(CLEAN, 0x80), &options());
    assert!(guessed == clean && warnings.len() == 1 && warnings[0].contains("Windows-1252"));
}

#[test]
fn errors_name_the_cause_and_the_place_as_saved() {
    let cases: [(&[u8], &str); 13] = [
        (b"", "the file is empty"),
        (b" \n", "the file is empty"),
        (b"%PDF-1.7", "this is a PDF document, not an SVG"),
        (&image_file(image::ImageFormat::Png, 1), "this is a PNG image, not an SVG"),
        (
            b"<!DOCTYPE html><html><body><svg/><br></body></html>",
            "this is an HTML page, not an SVG",
        ),
        (b"hello", "line 1, column 1: this is not an SVG"),
        (
            b"<?xml version='1.0'?>\n<plist/>",
            "line 2, column 1: this is not an SVG: its root element is <plist>",
        ),
        (b"<svg>\r\n<g>\r\n", "line 3, column 1: the file ends before the drawing does"),
        (
            b"\n\n<?xml version='1.0'?><svg><a xlink:href='&eacute;&nbsp;'></b></svg>",
            "line 3, column 58: expected 'a' tag, not 'b'",
        ),
        (b"<svg>\r<g>&bogus;</g></svg>", "line 2, column 4: unknown entity reference 'bogus'"),
        (
            b"<svg>\n<path d='M0 0L5 NaN'/></svg>",
            "line 2, column 17: a coordinate of this <path> is NaN",
        ),
        (&gzip(CLEAN.as_bytes())[..40], "the gzip data is broken"),
        (b"<svg width='0' height='5'/>", "the SVG's width and height must be above zero"),
    ];
    for (file, start) in cases {
        let error = Document::parse(file, &options()).unwrap_err().to_string();
        assert!(error.starts_with(start), "{error:?} does not start with {start:?}");
    }
    assert!(matches!(Document::open("no/such/file.svg", &options()), Err(Error::Io(_))));
}

#[test]
fn text_never_vanishes_silently() {
    let file = svg(
        "<text y='7' font-family='\"Nowhere&#x9b;\"'>a</text><text y='7' font-family='\"Nowhere&#x9b;\"'>b</text>",
    );
    let (drawn, warnings) = picture(&file, &options());
    assert!(ink(&drawn) > 5.0);
    assert_eq!(warnings, ["the font \"Nowhere\u{fffd}\" was not found, so Hack is used (line 1)"]);
    assert_eq!(
        picture(&file, &Options::default()).1,
        ["text is not drawn, because there are no fonts (line 1)"]
    );
    assert_eq!(
        picture(&svg("<text>a\u{4e2d}</text>"), &options()).1,
        ["no font has the character U+4E2D (line 1)"]
    );
}

#[test]
fn fonts_load_only_for_text() {
    let mut options = options();
    options.fonts = options.fonts.file("no/such/font.ttf").generic(GenericFamily::Serif, "Hack");
    assert!(picture(&svg("<rect width='4' height='4'/>"), &options).1.is_empty());
    assert_eq!(
        picture(&svg("<text>a</text>"), &options).1,
        ["no font could be read from no/such/font.ttf"]
    );
}

#[test]
fn images_of_every_format_are_drawn() {
    use image::ImageFormat::*;
    // Any number of 0xff bytes may come before a marker.
    let mut padded = image_file(Jpeg, 4);
    let second_marker = 4 + usize::from(u16::from_be_bytes([padded[4], padded[5]]));
    padded.splice(second_marker..second_marker, [0xff; 3]);
    for file in [Png, Jpeg, Gif, WebP, Bmp]
        .map(|format| image_file(format, 4))
        .into_iter()
        .chain([padded, svg("<rect width='8' height='8' fill='#00c800'/>")])
    {
        assert_near(
            rgba(&picture(&svg(&embedded(&file)), &options()).0, 4, 4),
            [0, 200, 0, 255],
            2,
        );
    }
}

#[test]
fn linked_files_come_only_from_where_they_may() {
    let outer = tempfile::tempdir().unwrap();
    let inner = outer.path().join("drawing");
    std::fs::create_dir(&inner).unwrap();
    for path in [inner.join("in side.png"), outer.path().join("outside.png")] {
        std::fs::write(path, image_file(image::ImageFormat::Png, 4)).unwrap();
    }
    let is_drawn = |href: &str, resources: Resources| {
        let mut options = options();
        options.resources = resources;
        let (drawn, warnings) =
            picture(&svg(&format!("<image width='8' height='8' href='{href}'/>")), &options);
        assert_eq!(warnings.is_empty(), ink(&drawn) > 0.0, "{warnings:?}");
        warnings.is_empty()
    };
    let (under, anywhere) =
        (|| Resources::Under(inner.clone()), || Resources::Anywhere(inner.clone()));
    let absolute = outer.path().join("outside.png").display().to_string();
    assert!(
        is_drawn("in side.png", under())
            && is_drawn("in%20side.png", under())
            && is_drawn("../outside.png", anywhere())
    );
    assert!(
        !is_drawn("../outside.png", under())
            && !is_drawn(&absolute, under())
            && !is_drawn(&absolute, Resources::None)
    );
    let folder = inner.display();
    for link in [
        "in%20side.png?v=2#top".to_owned(),
        " ./in%20side.png#top ".to_owned(),
        format!("file:{folder}/in%20side.png"),
        format!("FILE://localhost{folder}/in%20side.png?v=2"),
        format!("file://{folder}/in side.png"),
    ] {
        assert!(is_drawn(&link, under()), "{link}");
    }
    assert!(!is_drawn("%2e%2e/outside.png?", under()) && !is_drawn("//host/a.png", anywhere()));
    assert!(!is_drawn(".", anywhere()) && !is_drawn("https://example.invalid/a.png", anywhere()));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, inner.join("link.png")).unwrap();
        assert!(!is_drawn("link.png", under()) && is_drawn("link.png", anywhere()));
    }
}

#[test]
fn an_imported_drawing_is_edited_by_id() {
    let file = svg(
        "<g id='all'><rect id='left' width='4' height='8' transform='scale(1)' opacity='.5'/><rect x='4' width='4' height='8'/></g>",
    );
    let mut scene = Document::parse(&file, &options()).unwrap().scene;
    scene.edit(scene.find("left").unwrap()).unwrap().set_fill(RED).unwrap();
    assert_eq!(scene.subtree(scene.find("all").unwrap()).count(), 3);
    assert_eq!(rgba(&render(&scene, AREA, 8, 8), 1, 1), [128, 0, 0, 128]);
}

#[test]
fn an_svg_in_an_image_stays_in_its_box() {
    let inner = embedded(&svg("<rect x='-20' y='-20' width='60' height='60'/>"));
    let file =
        svg(&inner.replace(r#"width="8" height="8""#, r#"x="2" y="1" width="4" height="4""#));
    assert_eq!(lit(&picture(&file, &options()).0), grid(2..6, 1..5).collect());
}

#[test]
fn a_language_takes_the_nearest_branch() {
    let chosen = |languages: &[&str], tags: [&str; 3]| {
        let branch = |at: usize| {
            format!("<rect x='{at}' width='1' height='1' systemLanguage='{}'/>", tags[at])
        };
        let mut options = options();
        options.languages = languages.iter().map(|&it| it.to_owned()).collect();
        let file = svg(&format!("<switch>{}</switch>", [0, 1, 2].map(branch).concat()));
        lit(&picture(&file, &options).0).first().map(|&(x, _)| tags[x as usize].to_owned())
    };
    assert_eq!(chosen(&["de-CH"], ["fr", "de-DE", "it, de"]).unwrap(), "it, de");
    assert_eq!(chosen(&["de-CH"], ["de", "de-DE", "de-ch"]).unwrap(), "de-ch");
    assert_eq!(chosen(&["zh-Hant-TW"], ["zh", "zh-Hans", "zh-Hant"]).unwrap(), "zh-Hant");
    assert_eq!(chosen(&["de"], ["fr", "de-AT", "de"]).unwrap(), "de-AT");
    assert_eq!(chosen(&["de-CH"], ["fr", "de-DE", "del"]), None);
}

#[test]
fn a_size_in_percent_counts_from_the_viewport() {
    let drawn = |root: &str, viewport| {
        let mut options = options();
        (options.viewport_width, options.viewport_height) = viewport;
        let file = format!("<svg {root}><rect width='50%' height='10'/></svg>");
        let (pixmap, _) = picture(file.as_bytes(), &options);
        (pixmap.width(), pixmap.height(), ink(&pixmap))
    };
    let window = (Some(300.0), Some(40.0));
    assert_eq!(drawn("width='100%' height='100%'", window), (300, 40, 1500.0));
    assert_eq!(drawn("width='100%'", window), (300, 40, 1500.0));
    assert_eq!(drawn("width='50%' height='20'", window), (300, 20, 750.0));
    assert_eq!(drawn("width='100%' height='100%'", (Some(300.0), None)), (300, 10, 1500.0));
    assert_eq!(drawn("width='100%' height='100%' viewBox='0 0 20 20'", window), (20, 20, 100.0));
}

#[test]
fn a_loop_of_uses_ends_on_any_stack() {
    let ring: String =
        (0..40).map(|at| format!("<use id='n{at}' href='#n{}'/>", (at + 1) % 40)).collect();
    let warnings = Document::parse(&svg(&ring), &options()).unwrap().warnings;
    assert!(warnings[0].contains("refers to what it is a part of"), "{warnings:?}");
}
