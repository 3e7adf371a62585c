//! The hit tests that an editor needs: texts by their boxes, and what a marquee encloses.

use runslice::kurbo::{Affine, Circle, Line, Point, Rect};
use runslice::*;

use crate::support::*;

#[test]
fn all_of_a_texts_box_is_hit_and_nothing_beside_it() {
    for words in ["word", ".", "two\nlines"] {
        let text = Text::new(words, &ubuntu(), 20.0);
        let scene = scene_of([Shape::text(&text).transform(Affine::translate((10.0, 10.0)))]);
        let area = Rect::from_origin_size((10.0, 10.0), text.measure());
        let (exact, boxed) = (HitTest::new(&AREA), HitTest::new(&AREA).text_boxes());
        let mut inked = 0;
        for (x, y) in grid(0..80, 0..70) {
            let point = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            inked += exact.at(&scene, point).len();
            if area.inflate(-1.0, -1.0).contains(point) || !area.inflate(1.0, 1.0).contains(point) {
                assert_eq!(
                    boxed.at(&scene, point).len(),
                    usize::from(area.contains(point)),
                    "{words} {point:?}"
                );
            }
        }
        assert!((inked as f64) < area.area() / 3.0);
    }
}

#[test]
fn an_imported_text_is_hit_as_its_group() {
    let file = br#"<svg width="99" height="40"><text id="t" y="25" font-size="20">a <tspan fill="red">c</tspan></text></svg>"#;
    let scene = imported(file).scene;
    let (text, test) = (scene.find("t").unwrap(), HitTest::new(&AREA).text_boxes());
    assert_eq!(test.at(&scene, (12.0, 10.0)), [text]);
    assert_eq!(scene.hit_point(&AREA, (12.0, 10.0), 0.0), []);
    assert_eq!(test.touching(&scene, PixelRect::new(0, 0, 99, 40)), [text]);
    assert_eq!(test.enclosed(&scene, PixelRect::new(-1, 0, 99, 40)), [text]);
    assert_eq!(test.enclosed(&scene, PixelRect::new(-1, 0, 12, 40)), []);
}

#[test]
fn a_marquee_encloses_what_shows_only_inside_it() {
    let mut scene = Scene::new();
    let root = scene.root();
    let disc =
        scene.add(root, Shape::new(Circle::new((10.0, 10.0), 5.0)).stroke(2.0, BLACK)).unwrap();
    let pane = scene.add(root, Group::new().clip(Rect::new(5.0, 5.0, 15.0, 15.0))).unwrap();
    let clipped = scene.add(pane, Shape::new(Rect::new(0.0, 0.0, 99.0, 99.0)).fill(RED)).unwrap();
    let wire = scene
        .add(root, Shape::new(Line::new((6.0, 6.0), (9.0, 6.0))).stroke(Stroke::screen(10.0), BLUE))
        .unwrap();
    let test = HitTest::new(&AREA.transform(Affine::scale(2.0)).origin((4, 4)));
    let enclosed =
        |left, top, right, bottom| test.enclosed(&scene, PixelRect::new(left, top, right, bottom));
    assert_eq!(enclosed(0, 0, 40, 40), [wire, clipped, disc]);
    assert_eq!(enclosed(28, 28, 4, 4), [clipped, disc]);
    assert_eq!(enclosed(6, 6, 26, 26), [clipped]);
    assert_eq!(enclosed(7, 6, 26, 26), []);
}
