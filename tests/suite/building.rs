//! Scenes that are built straight from the styled tree.

use runslice::svg::Document;
use runslice::{Paint, Pixmap};

use crate::import::{data_url, options, picture, svg};
use crate::support::*;

const GREEN: [u8; 4] = [0, 128, 0, 255];
const CLEAR: [u8; 4] = [0; 4];

#[track_caller]
fn quietly(file: &[u8]) -> Pixmap {
    let (picture, warnings) = picture(file, &options());
    assert_eq!(warnings, [""; 0]);
    picture
}

#[track_caller]
fn assert_alike(body: &str, plainly: &str) {
    let (got, want) = (quietly(&svg(body)), quietly(&svg(plainly)));
    assert!(ink(&want) > 0.0, "{plainly}");
    for (x, y) in every_pixel(&want) {
        assert!(alpha(&got, x, y).abs_diff(alpha(&want, x, y)) <= 8, "at {x}, {y} of {body}");
    }
}

#[test]
fn map_coordinates_keep_their_fractions() {
    let at = |origin: f64| {
        let [a, b, c] = [0.1, 0.35, 0.7].map(|it| origin + it);
        quietly(
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40" viewBox="{origin} {origin} 1 1">
                <path d="M{a} {a}H{b}V{b}H{a}z"/><rect x="{c}" y="{c}" width=".2" height=".2"/></svg>"#
            )
            .as_bytes(),
        )
    };
    let far = at(5_000_000.0);
    assert_eq!(ink(&far), 100.0 + 64.0);
    assert_is_crop(&far, &at(0.0), (0, 0));
}

#[test]
fn a_basic_shape_clips_in_its_box() {
    for (shape, plainly) in [
        ("inset(1px 2px)", r#"<rect x="4" y="1" width="2" height="2"/>"#),
        ("inset(25% 50% 0 0)", r#"<rect x="2" y="1" width="3" height="3"/>"#),
        ("inset(0 50% 0 0) view-box", r#"<rect x="2" width="2" height="4"/>"#),
        ("circle()", r#"<circle cx="5" cy="2" r="2"/>"#),
        ("ellipse(2px 1px at 2px 1px)", r#"<ellipse cx="4" cy="1" rx="2" ry="1"/>"#),
        ("polygon(0 0, 100% 0, 0 100%)", r#"<path d="M2 0h6L2 4z"/>"#),
        ("path('M1 1h2v2z')", r#"<path d="M3 1h2v2z"/>"#),
    ] {
        assert_alike(
            &format!(r#"<rect x="2" width="6" height="4" style="clip-path: {shape}"/>"#),
            plainly,
        );
    }
}

#[test]
fn an_element_whose_filter_is_missing_is_drawn_without_it() {
    let file = svg(r##"<rect width="8" height="8" fill="green" filter="url(#gone)"/>"##);
    let (picture, warnings) = picture(&file, &options());
    assert_eq!(rgba(&picture, 4, 4), GREEN);
    assert!(matches!(&warnings[..], [only] if only.contains("#gone")), "{warnings:?}");
}

#[test]
fn markers_stand_only_at_the_ends_of_an_arc_and_never_on_a_basic_shape() {
    let marked = |shape: &str| {
        let file = svg(&format!(
            r#"<marker id="m" markerUnits="userSpaceOnUse"><rect width="1" height="1"/></marker>
            <g fill="none" style="marker: url(#m)">{shape}</g>"#
        ));
        Vec::from_iter(lit(&quietly(&file)))
    };
    assert_eq!(marked(r#"<path d="M1 4A3 3 0 1 1 4 7"/>"#), [(1, 4), (4, 7)]);
    assert_eq!(
        marked(r#"<rect x="1" y="1" width="4" height="4"/><circle cx="4" cy="4" r="2"/>"#),
        []
    );
}

#[test]
fn a_link_may_escape_its_id() {
    assert_alike(
        r##"<defs><rect id="a b" width="4" height="4"/></defs><use href="#a%20b"/>"##,
        r#"<rect width="4" height="4"/>"#,
    );
}

#[test]
fn a_view_box_of_no_size_shows_nothing() {
    let file = svg(r#"<svg viewBox="0 0 0 8"><rect width="8" height="8"/></svg>"#);
    assert_eq!(rgba(&quietly(&file), 4, 4), CLEAR);
}

#[test]
fn shapes_share_the_gradient_that_they_name() {
    let file = svg(
        r#"<linearGradient id="g" gradientUnits="userSpaceOnUse"><stop/><stop offset="1" stop-color="red"/></linearGradient>
        <g fill="url(#g)"><rect id="a" width="2" height="2"/><circle id="b" r="3"/></g>"#,
    );
    let Document { scene, .. } = Document::parse(&file, &options()).unwrap();
    let [a, b] = ["a", "b"].map(|id| match scene.node(scene.find(id).unwrap()).unwrap().fill() {
        Some(Paint::Gradient(gradient)) => gradient.clone(),
        other => panic!("{other:?}"),
    });
    assert!(std::sync::Arc::ptr_eq(&a, &b));
}

#[test]
fn the_deepest_nesting_takes_little_stack() {
    let body = format!(
        r#"{}<rect width="8" height="8" fill="green"/>{}"#,
        "<g>".repeat(1000),
        "</g>".repeat(1000)
    );
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    let import = move || Document::parse(&svg(&body), &options()).unwrap();
    let document = thread.spawn(import).unwrap().join().unwrap();
    assert_eq!(rgba(&render(&document.scene, AREA, 8, 8), 4, 4), GREEN);
}

#[test]
fn a_filter_region_keeps_every_pixel_that_it_touches() {
    let shape = r#"x="1.9" y="1.9" width="3.95" height="3.95""#;
    assert_alike(
        &format!(
            r#"<filter id="f" filterUnits="userSpaceOnUse" {shape}><feOffset/></filter><rect {shape} filter="url(#f)"/>"#
        ),
        &format!("<rect {shape}/>"),
    );
}

#[test]
fn a_paint_whose_transform_has_no_area_gives_way_to_its_fallback() {
    for server in [
        r#"<linearGradient id="s" gradientTransform="scale(0)"><stop/><stop offset="1"/></linearGradient>"#,
        r#"<pattern id="s" width="1" height="1" patternTransform="scale(0)"><rect width="8" height="8"/></pattern>"#,
    ] {
        let file = svg(&format!(r#"{server}<rect width="8" height="8" fill="url(#s) green"/>"#));
        assert_eq!(rgba(&quietly(&file), 4, 4), GREEN, "{server}");
    }
}

#[test]
fn a_marker_at_a_u_turn_points_to_the_left() {
    for (path, pixel) in
        [("M0 4H4H0", (4, 3)), ("M8 4H4H8", (3, 4)), ("M4 0V4V0", (4, 4)), ("M4 8V4V8", (3, 3))]
    {
        let file = svg(&format!(
            r#"<marker id="m" orient="auto"><rect width="1" height="1"/></marker><path d="{path}" marker-mid="url(#m)"/>"#
        ));
        assert_eq!(Vec::from_iter(lit(&quietly(&file))), [pixel], "{path}");
    }
}

#[test]
fn a_context_passes_on_the_current_colour_as_a_keyword() {
    let file =
        svg(r##"<defs><rect id="r" width="8" height="8" color="green" fill="context-fill"/></defs>
        <use href="#r" color="red" fill="currentColor"/>"##);
    assert_eq!(rgba(&quietly(&file), 4, 4), GREEN);
}

#[test]
fn a_shadow_and_a_blur_are_not_cut_off_at_the_box() {
    let shadowed =
        r#"<path d="M0 1H8" stroke="black" stroke-width="2" filter="drop-shadow(0 5px)"/>"#;
    assert_alike(shadowed, r#"<path d="M0 1H8M0 6H8" stroke="black" stroke-width="2"/>"#);
    let blurred = quietly(&svg(r#"<rect y="1" width="8" height="1" filter="blur(2px)"/>"#));
    assert!(alpha(&blurred, 4, 4) > 8);
}

#[test]
fn a_mask_of_css_is_sized_placed_repeated_and_joined() {
    let solid = "linear-gradient(red,red)";
    let left_half = data_url(b"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 1'><rect width='1' height='1'/></svg>");
    let two = |composite| {
        format!("mask:{solid} 0 0/6px 8px no-repeat {composite},{solid} right/6px 2px no-repeat")
    };
    for (style, outline) in [
        ("mask-image:linear-gradient(90deg,red 50%,transparent 50%)".to_owned(), "M0 0h4v8H0z"),
        (format!("-webkit-mask:{solid} right 1px bottom 2px/3px 50% no-repeat"), "M4 2h3v4H4z"),
        (format!("mask:{solid} 0 1px/3px 2px space no-repeat"), "M0 1h3v2H0zM5 1h3v2H5z"),
        (format!("mask:url({left_half}) no-repeat center"), "M0 2h4v4H0z"),
        (format!("mask:url({left_half}) 0 0/4.4px round no-repeat"), "M0 0h2v2H0zM4 0h2v2H4z"),
        ("mask:linear-gradient(white 50%,black 50%) luminance".to_owned(), "M0 0h8v4H0z"),
        ("mask:conic-gradient(from 90deg,red 90deg,transparent 0)".to_owned(), "M4 4h4v4H4z"),
        (
            "mask:repeating-linear-gradient(red 0 2px,transparent 2px 4px)".to_owned(),
            "M0 0h8v2H0zM0 4h8v2H0z",
        ),
        (two("add"), "M0 0h6v3h2v2H6v3H0z"),
        (two("intersect"), "M2 3h4v2H2z"),
        (two("subtract"), "M0 0h6v3H2v2h4v3H0z"),
        (two("exclude"), "M0 0h6v3H2v2h4v3H0zM6 3h2v2H6z"),
    ] {
        let masked = format!("<rect width='8' height='8' style='{style}'/>");
        let (got, wanted) =
            (quietly(&svg(&masked)), quietly(&svg(&format!("<path d='{outline}'/>"))));
        assert!(lit(&got) == lit(&wanted) && ink(&got) == ink(&wanted), "{style}: {:?}", lit(&got));
    }
}

#[test]
fn an_image_with_only_a_view_box_fits_itself_unless_its_element_says_how() {
    let link = data_url(b"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1 1' preserveAspectRatio='xMinYMin'><rect width='1' height='1'/></svg>");
    let image = |attribute| format!("<image width='8' height='2' href='{link}' {attribute}/>");
    assert_alike(&image(""), "<rect width='2' height='2'/>");
    assert_alike(&image("preserveAspectRatio='xMaxYMax'"), "<rect x='6' width='2' height='2'/>");
}

#[test]
fn the_markers_of_a_stroke_that_does_not_scale_do_not_either() {
    assert_alike(
        "<marker id='m'><rect width='1' height='1'/></marker>\
         <path d='M0 0h1' transform='scale(4)' stroke-width='2' vector-effect='non-scaling-stroke' marker-start='url(#m)'/>",
        "<rect width='2' height='2'/>",
    );
}

#[test]
fn a_mask_lies_over_the_box_of_the_fill_and_is_cut_to_that_of_the_stroke() {
    let stroked = |mask| {
        format!(
            "<rect x='2' y='2' width='4' height='4' stroke='red' stroke-width='2' style='mask:linear-gradient(red,red) {mask}'/>"
        )
    };
    let whole = "<rect x='1' y='1' width='6' height='6'/>";
    assert_alike(&stroked("no-repeat"), "<rect x='2' y='2' width='4' height='4'/>");
    assert_alike(&stroked("no-repeat stroke-box"), whole);
    assert_alike(&stroked("repeat"), whole);
}
