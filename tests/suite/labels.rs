//! HTML in `foreignObject`. Each case must draw what its twin in plain SVG does.
//!
//! The font is Hack at 20.48 px. Its letters are 12.33 px wide, and a line is 24 px with its baseline 19 down.

use runslice::svg::Document;

use crate::css::{assert_twins, page};
use crate::import::{options, picture};
use crate::support::*;

const LETTER: f64 = 12.33;

pub(crate) fn label(html: &str) -> String {
    format!(
        "<foreignObject width='100' height='60' font-size='20.48' fill='red' stroke='red' text-anchor='end'>\
         <div xmlns='http://www.w3.org/1999/xhtml'>{html}</div></foreignObject>"
    )
}

fn words(places: &[(f64, f64, &str)]) -> String {
    places
        .iter()
        .map(|(x, y, text)| format!("<text x='{x}' y='{y}' font-size='20.48'>{text}</text>"))
        .collect()
}

fn boxes(rects: &[[u32; 4]]) -> String {
    rects
        .iter()
        .map(|[x, y, w, h]| format!("<rect x='{x}' y='{y}' width='{w}' height='{h}'/>"))
        .collect()
}

#[test]
fn text_is_collapsed_wrapped_and_aligned() {
    for (html, places) in [
        ("\n a <span> b</span> ", &[(0.0, 19.0, "a b")][..]),
        ("abcd efgh ij", &[(0.0, 19.0, "abcd"), (0.0, 43.0, "efgh ij")]),
        ("<div style='white-space:nowrap'>abcd efgh ij</div>", &[(0.0, 19.0, "abcd efgh ij")]),
        ("a<br/>b<br/>", &[(0.0, 19.0, "a"), (0.0, 43.0, "b")]),
        ("<pre style='margin:0'> a\n  b</pre>", &[(LETTER, 19.0, "a"), (2.0 * LETTER, 43.0, "b")]),
        (
            "<center>abcd efgh</center>",
            &[(50.0 - 2.0 * LETTER, 19.0, "abcd"), (50.0 - 2.0 * LETTER, 43.0, "efgh")],
        ),
        (
            "<div style='text-align:right;line-height:30px'>ab</div>",
            &[(100.0 - 2.0 * LETTER, 22.0, "ab")],
        ),
        (
            "<div style='text-align:justify'>a b efghij</div>",
            &[(0.0, 19.0, "a"), (100.0 - LETTER, 19.0, "b"), (0.0, 43.0, "efghij")],
        ),
        (
            "<div style='max-width:30px;overflow-wrap:break-word'>abc</div>",
            &[(0.0, 19.0, "ab"), (0.0, 43.0, "c")],
        ),
        (
            "a<span style='vertical-align:-5px;margin-left:4px'>b</span>",
            &[(0.0, 19.0, "a"), (LETTER + 4.0, 24.0, "b")],
        ),
        ("<span><p style='margin:0'>a</p></span>b", &[(0.0, 19.0, "a"), (0.0, 43.0, "b")]),
        (
            "<ol start='3' type='a' style='margin:0'><li>x</li></ol>",
            &[(40.0 - 3.0 * LETTER, 19.0, "c."), (40.0, 19.0, "x")],
        ),
    ] {
        assert_twins(&label(html), &words(places), &options());
    }
}

#[test]
fn boxes_are_sized_and_placed() {
    let sheet = "<style>i{display:block;background:black} td{background:black;padding:0}</style>";
    let i = |style: &str| format!("<i style='{style}'/>");
    let within =
        |style: &str, inner: &[String]| format!("<div style='{style}'>{}</div>", inner.concat());
    let square = || i("width:10px;height:10px");
    for (html, rects) in [
        (i("height:5px;margin:4px 10% 6px") + &i("height:5px;margin-top:9px"), &[[10, 4, 80, 5], [0, 18, 100, 5]][..]),
        (i("width:20px;height:5px;padding:2px;margin:auto"), &[[38, 0, 24, 9]]),
        (i("width:20px;height:9px;padding:2px;box-sizing:border-box"), &[[0, 0, 20, 9]]),
        (within("border-left:3px solid;padding-top:1px", &[i("height:4px;margin:2px")]), &[[0, 0, 3, 7], [5, 3, 93, 4]]),
        (within("overflow:hidden;width:7px;height:4px", &[square()]), &[[0, 0, 7, 4]]),
        (i("display:inline-block;width:8px;height:8px"), &[[0, 11, 8, 8]]),
        (within("display:flex;height:40px;align-items:center;justify-content:space-between", &[square(), square()]), &[[0, 15, 10, 10], [90, 15, 10, 10]]),
        (within("display:flex;width:2px;height:2px;margin:20px;align-items:unsafe center;justify-content:center", &[i("min-width:10px;height:10px")]), &[[16, 16, 10, 10]]),
        (within("display:flex;gap:10px", &[square(), i("flex:1"), i("flex:6")]), &[[0, 0, 10, 10], [20, 0, 10, 10], [40, 0, 60, 10]]),
        (within("display:flex;flex-direction:column;align-items:end;height:50px;justify-content:end", &[square()]), &[[90, 40, 10, 10]]),
        (within("display:flex;flex-wrap:wrap;width:15px", &[square(), square()]), &[[0, 0, 10, 20]]),
        (within("display:table-cell;height:30px;vertical-align:middle", &[square()]), &[[0, 10, 10, 10]]),
        (within("position:relative;height:30px", &[i("position:absolute;right:5px;bottom:0;width:10px;height:10px")]), &[[85, 20, 10, 10]]),
        (
            "<table width='66'><tr><td width='20' height='8'/><td rowspan='2'/></tr><tr><td height='4'/></tr>\
             <tr><td colspan='2' height='3'/></tr></table>".to_owned(),
            &[[2, 2, 20, 8], [24, 2, 40, 14], [2, 12, 20, 4], [2, 18, 62, 3]],
        ),
    ] {
        assert_twins(&(sheet.to_owned() + &label(&html)), &boxes(rects), &options());
    }
}

#[test]
fn code_in_text_of_no_size_is_smaller() {
    for (style, size) in [("font-size:medium", 13), ("font-size:16px", 16)] {
        let html = format!(
            "<div style='{style};line-height:0'><br/><code style='display:block;padding:30px 0 0'>|</code></div>"
        );
        let ink_of = |body: &str| ink(&picture(&page(body), &options()).0);
        let want = ink_of(&format!("<text y='30' font-size='{size}'>|</text>"));
        assert!((ink_of(&label(&html)) - want).abs() < 0.1, "{style}");
    }
}

#[test]
fn a_group_underlines_its_label_as_html_would() {
    let rich = format!("<g style='text-decoration:underline'>{}</g>", label("agb"));
    assert_twins(&rich, &label("<u>agb</u>"), &options());
}

#[test]
fn a_switch_takes_html_and_passes_over_what_a_browser_would() {
    let branch = |condition: &str| {
        label("a").replace("<foreignObject", &format!("<foreignObject {condition}"))
    };
    for (condition, drawn) in [
        ("requiredFeatures='http://www.w3.org/TR/SVG11/feature#Extensibility'", "a"),
        ("requiredExtensions='http://www.w3.org/1999/xhtml'", "a"),
        ("requiredExtensions='http://ns.adobe.com/AdobeIllustrator/10.0/'", "b"),
        ("systemLanguage='fr'", "b"),
    ] {
        let rich = format!("<switch>{}{}</switch>", branch(condition), words(&[(0.0, 19.0, "b")]));
        assert_twins(&rich, &words(&[(0.0, 19.0, drawn)]), &options());
    }
}

#[test]
fn what_is_beyond_the_subset_keeps_its_text_and_is_named() {
    let (want, _) = picture(&page(&words(&[(0.0, 19.0, "a")])), &options());
    for (html, start) in [
        ("<div style='display:grid'>a</div>", "display \"grid\""),
        ("<div style='float:left'>a</div>", "float \"left\""),
        ("<math>a</math>", "the element \"math\""),
        (
            "a<img src='https://example.org/a.png'/>",
            "the image \"https://example.org/a.png\" is left out",
        ),
        ("<style>div div::after{content:'b'}</style><div>a</div>", "the content"),
    ] {
        let (got, warnings) = picture(&page(&label(html)), &options());
        assert!(
            got == want && matches!(&warnings[..], [one] if one.starts_with(start)),
            "{html}: {warnings:?}"
        );
    }
}

#[test]
fn a_label_keeps_its_id_and_can_be_exported_alone() {
    let (mut options, named) =
        (options(), label("a").replace("<foreignObject", "<foreignObject id='it'"));
    let want = picture(&page(&named), &options).0;
    options.element = Some("it".to_owned());
    assert!(ink(&want) > 10.0 && picture(&page(&(named + "<circle r='50'/>")), &options).0 == want);
}

#[test]
fn html_that_nests_deeply_is_refused() {
    let nested = |depth: usize| {
        page(&label(&format!("{}a{}", "<div>".repeat(depth), "</div>".repeat(depth))))
    };
    assert!(ink(&picture(&nested(45), &options()).0) > 10.0);
    assert!(
        Document::parse(&nested(60), &options())
            .unwrap_err()
            .to_string()
            .contains("nests over 48 deep")
    );
}
