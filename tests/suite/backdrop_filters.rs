//! Backdrop filters, and inverted masks.

use runslice::filter::FilterFunction;
use runslice::kurbo::{Affine, Circle, Rect};
use runslice::*;
use runslice_reference::Reference;

use crate::support::*;

fn invert() -> Filter {
    Filter::css(FilterFunction::Invert(1.0))
}

fn stripes(width: i32, height: f64) -> impl Iterator<Item = Shape> {
    (0..width)
        .step_by(16)
        .map(move |x| Shape::new(Rect::new(x.into(), 0.0, f64::from(x) + 8.0, height)).fill(BLACK))
}

#[test]
fn glass_filters_what_is_behind_it_and_not_what_is_in_front() {
    let bar = |x: f64, color| Shape::new(Rect::new(x, 0.0, x + 4.0, 20.0)).fill(color);
    let glass = Shape::new(Circle::new((10.0, 10.0), 9.0)).backdrop_filter(invert());
    let scene = scene_of([bar(4.0, RED), glass, bar(12.0, RED)]);
    let picture = render(&scene, AREA.background(BLUE), 20, 20);
    let colors = [(5, 10), (10, 10), (13, 10), (0, 0), (4, 0)].map(|(x, y)| rgba(&picture, x, y));
    assert_eq!(
        colors,
        [
            [0, 255, 255, 255],
            [255, 255, 0, 255],
            [255, 0, 0, 255],
            [0, 0, 255, 255],
            [255, 0, 0, 255]
        ]
    );
}

#[test]
fn glass_sees_no_farther_than_an_isolated_group() {
    for (group, want) in
        [(Group::new(), [0, 255, 255, 255]), (Group::new().isolated(), [255, 0, 0, 255])]
    {
        let mut scene = scene_of([Shape::new(Rect::new(0.0, 0.0, 9.0, 9.0)).fill(RED)]);
        let group = scene.add(scene.root(), group).unwrap();
        scene
            .add(group, Group::new().clip(Rect::new(2.0, 2.0, 7.0, 7.0)).backdrop_filter(invert()))
            .unwrap();
        assert_eq!(rgba(&render(&scene, AREA, 9, 9), 4, 4), want);
    }
}

#[test]
fn a_blur_has_no_seams_and_no_dark_sides_at_any_size() {
    for (deviation, view) in [(12.0, AREA), (12.0, seamless()), (90.0, AREA)] {
        let mut scene = scene_of(stripes(1200, 300.0));
        scene
            .add(
                scene.root(),
                Shape::new(Rect::new(4.0, 0.0, 1188.0, 300.0))
                    .backdrop_filter(Filter::blur(deviation)),
            )
            .unwrap();
        let picture = render(&scene, view.background(Color::WHITE), 1200, 300);
        for (x, y) in grid(4..1188, 0..300).step_by(7) {
            assert_near(rgba(&picture, x, y), [128, 128, 128, 255], 5);
        }
        let part = render(&scene, view.background(Color::WHITE).origin((500, 111)), 70, 40);
        assert_is_crop(&part, &picture, (500, 111));
    }
}

#[test]
fn the_reference_agrees() {
    let mut scene = scene_of(stripes(128, 96.0));
    let glass = Shape::new(Rect::new(-40.0, -25.0, 40.0, 25.0).to_rounded_rect(9.0))
        .fill(RED.with_alpha(0.2));
    let placed = Affine::rotate(0.3).then_translate((64.0, 48.0).into());
    scene
        .add(
            scene.root(),
            glass
                .backdrop_filter(Filter::blur(2.0))
                .backdrop_filter(invert())
                .transform(placed)
                .opacity(0.8),
        )
        .unwrap();
    let (view, mut theirs) = (AREA.background(Color::WHITE), Pixmap::new(128, 96).unwrap());
    Reference::new().draw(&scene, &view, &mut theirs.target()).unwrap();
    assert_eq!(wrong_pixels(&render(&scene, view, 128, 96), &theirs, 12), 0);
}

#[test]
fn an_edit_behind_glass_redraws_only_as_far_as_the_blur_reaches() {
    let mut scene = scene_of(stripes(1000, 600.0));
    let dot =
        scene.add(scene.root(), Shape::new(Circle::new((300.0, 300.0), 4.0)).fill(RED)).unwrap();
    let glass =
        Shape::new(Rect::new(100.0, 100.0, 900.0, 500.0)).backdrop_filter(Filter::blur(4.0));
    scene.add(scene.root(), glass).unwrap();
    let cursor =
        scene.add(scene.root(), Shape::new(Circle::new((600.0, 300.0), 4.0)).fill(RED)).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(1000, 600).unwrap());
    renderer.render(&scene, &mut pixmap.target()).unwrap();
    for (id, most) in [(dot, 96 * 80), (cursor, 32 * 32), (dot, 96 * 80)] {
        scene.edit(id).unwrap().transform_in_scene(Affine::translate((3.0, 0.0))).unwrap();
        let damage = renderer.render(&scene, &mut pixmap.target()).unwrap();
        assert!(
            damage.rects().iter().map(|rect| rect.area()).sum::<u64>() <= most,
            "{:?}",
            damage.rects()
        );
        assert!(pixmap.bytes() == render(&scene, AREA, 1000, 600).bytes());
    }
}

#[test]
fn glass_on_a_shadowed_panel_follows_edits_while_its_content_is_busy() {
    let mut scene = Scene::new();
    let area = Rect::new(8.0, 8.0, 392.0, 192.0);
    let panel = Group::new().filter(Filter::drop_shadow(0.0, 2.0, 3.0, BLACK));
    let panel = scene.add(scene.root(), panel).unwrap();
    scene.add(panel, Shape::new(area).fill(Color::WHITE)).unwrap();
    let pane = scene.add(panel, Group::new().clip(area)).unwrap();
    let dot = |x| Shape::new(Circle::new((x, 100.0), 9.0)).fill(RED);
    let behind = scene.add(pane, dot(300.0)).unwrap();
    let glass = scene.add(pane, Group::new().clip(area).backdrop_filter(invert())).unwrap();
    for stripe in stripes(400, 20.0) {
        scene.add(glass, stripe).unwrap();
    }
    let inside = scene.add(glass, dot(100.0)).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(400, 200).unwrap());
    for id in [inside, inside, inside, inside, behind, inside, behind] {
        scene.edit(id).unwrap().transform_in_scene(Affine::translate((3.0, 0.0))).unwrap();
        renderer.render(&scene, &mut pixmap.target()).unwrap();
        assert!(pixmap.bytes() == render(&scene, AREA, 400, 200).bytes());
    }
}

#[test]
fn a_pile_of_glass_is_drawn_or_refused_in_good_time() {
    let pane = Shape::new(Rect::new(0.0, 0.0, 16.0, 16.0)).backdrop_filter(invert());
    let view = AREA.background(RED);
    assert_eq!(
        rgba(&render(&scene_of(vec![pane.clone(); 31]), view, 16, 16), 8, 8),
        [0, 255, 255, 255]
    );
    let mut pixmap = Pixmap::new(16, 16).unwrap();
    let result = Renderer::new().draw(&scene_of(vec![pane; 500]), &view, &mut pixmap.target());
    assert!(matches!(result, Ok(()) | Err(Error::Limit { .. })));
}

#[test]
fn a_label_has_the_backdrop_filter_of_its_css() {
    let document = imported(
        br#"<svg width="40" height="20"><rect width="40" height="20" fill="red"/><foreignObject width="40" height="20">
        <div xmlns="http://www.w3.org/1999/xhtml" style="width:20px;height:20px;border-radius:9px;opacity:.5;backdrop-filter:invert(1)"/>
        </foreignObject></svg>"#,
    );
    assert_eq!(document.warnings, [""; 0]);
    let picture = render(&document.scene, AREA, 40, 20);
    assert_near(rgba(&picture, 10, 10), [127, 128, 128, 255], 1);
    assert_eq!([rgba(&picture, 0, 0), rgba(&picture, 30, 10)], [[255, 0, 0, 255]; 2]);
}

#[test]
fn an_inverted_mask_shows_what_the_mask_hides() {
    for kind in [MaskKind::Alpha, MaskKind::Luminance, MaskKind::LinearLuminance] {
        let shade = Gradient::new_linear((0.0, 0.0), (20.0, 0.0))
            .with_stops([RED.with_alpha(0.3), Color::WHITE]);
        let mask =
            Mask::new(scene_of([Shape::new(Circle::new((16.0, 16.0), 11.0)).fill(shade)]), kind);
        let [plain, inverted] = [mask.clone(), mask.inverted()].map(|mask| {
            scene_of([Shape::new(Rect::new(0.0, 0.0, 32.0, 32.0)).fill(BLACK).mask(mask)])
        });
        let [a, b] = [&plain, &inverted].map(|scene| render(scene, AREA, 32, 32));
        assert!(every_pixel(&a).all(|(x, y)| alpha(&a, x, y) == 255 - alpha(&b, x, y)));
        assert_eq!(
            [(1.0, 1.0), (23.0, 16.0)].map(|at| inverted.hit_point(&AREA, at, 0.0).len()),
            [1, 0]
        );
        assert_eq!(inverted.hit_rect(&AREA, PixelRect::new(0, 0, 2, 2)).len(), 1);
        assert_eq!(
            inverted.bounds(inverted.root()).unwrap(),
            Some(Rect::new(0.0, 0.0, 32.0, 32.0))
        );
    }
}
