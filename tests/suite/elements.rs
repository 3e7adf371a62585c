//! Importing one element of a drawing, and measuring them all.

use runslice::kurbo::Rect;
use runslice::svg::Document;

use crate::import::options;
use crate::support::*;

const DEFINITIONS: &str = "<marker id='m' overflow='visible' markerUnits='userSpaceOnUse'>\
    <rect x='-3' y='-3' width='6' height='6'/></marker><filter id='f' filterUnits='userSpaceOnUse' \
    x='0' y='0' width='40' height='30'><feDropShadow dy='9' stdDeviation='0'/></filter>";

fn import(body: &str, element: Option<&str>) -> Result<Document, runslice::Error> {
    let mut options = options();
    (options.element, options.measures_boxes) = (element.map(str::to_owned), true);
    let file = format!("<svg id='root' width='40' height='40'>{DEFINITIONS}{body}</svg>");
    Document::parse(file.as_bytes(), &options)
}

#[test]
fn an_element_comes_with_all_that_it_draws_and_nothing_else() {
    let line = "d='M10 10H30' stroke='red' marker-end='url(#m)'";
    let square = "x='5' y='5' width='9' height='9'";
    for element in [
        format!("<path id='it' {line}/>"),
        format!("<path id='it' {line} paint-order='markers' opacity='.5'/>"),
        format!("<path id='it' {line} paint-order='fill markers stroke'/>"),
        "<text id='it' y='12' filter='url(#f)'>ab</text>".to_owned(),
        format!("<svg id='it' x='4'><rect {square}/><path {line}/></svg>"),
        format!("<switch id='it' transform='scale(2)'><rect {square}/></switch>"),
        format!("<switch><path id='it' {line}/><rect {square}/></switch>"),
        format!("<g id='it'><rect {square}/></g>"),
        format!(
            "<style>use{{fill:red;opacity:.2}} g>rect{{stroke:blue}}</style><rect id='it' {square}/>"
        ),
    ] {
        let inside =
            |rest: &str| format!("<g fill='lime' transform='translate(1 2)'>{element}{rest}</g>");
        let alone = render(&import(&inside(""), None).unwrap().scene, AREA, 40, 40);
        for id in ["it", "it &amp; co", "a'b"] {
            let crowded = inside("<circle r='99'/>").replace("'it'", &format!("\"{id}\""));
            let id = id.replace("&amp;", "&");
            let scene = import(&crowded, Some(&id)).unwrap().scene;
            assert!(ink(&alone) > 20.0 && render(&scene, AREA, 40, 40) == alone, "{crowded}");
            let bounds = scene.bounds(scene.find(&id).unwrap()).unwrap().unwrap().expand();
            assert!(
                lit(&alone).iter().all(|&(x, y)| bounds.contains((f64::from(x), f64::from(y))))
            );
        }
    }
}

#[test]
fn the_root_is_an_element_and_what_is_not_drawn_is_none() {
    let body = "<circle r='9'/><defs><rect id='a' width='1' height='1'/></defs>\
        <switch><circle r='1'/><circle id='b' r='2'/></switch>";
    let scene = import(body, Some("root")).unwrap().scene;
    assert_eq!(
        scene.bounds(scene.find("root").unwrap()).unwrap(),
        Some(Rect::new(0.0, 0.0, 9.0, 9.0))
    );
    for id in ["a", "b", "c"] {
        let error = import(body, Some(id)).unwrap_err().to_string();
        assert_eq!(error, format!("nothing that is drawn has the id \"{id}\""));
    }
}

#[test]
fn a_shape_measures_its_geometry_and_a_group_its_strokes_too() {
    let body = "<g id='g' transform='scale(2)'><rect id='r' x='2' y='3' width='4' height='5' stroke='red'/></g>";
    let boxes = import(body, None).unwrap().boxes;
    let (group, shape) = (Rect::new(3.0, 5.0, 13.0, 17.0), Rect::new(4.0, 6.0, 12.0, 16.0));
    assert_eq!(boxes.drawing, Some(group));
    assert_eq!(boxes.elements, [("g".to_owned(), group), ("r".to_owned(), shape)]);
}
