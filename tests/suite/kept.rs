//! What a renderer keeps between frames: that it saves the work it should, and changes no byte.

use runslice::kurbo::{Affine, Circle, Ellipse, Line, Rect};
use runslice::*;
use runslice_tests::{Dice, Reached, fuzz, seeded_bytes};

use crate::support::*;

const SIZE: (u32, u32) = (480, 320);
const ALL: u64 = SIZE.0 as u64 * SIZE.1 as u64;

/// A scene, and a renderer that has drawn it.
struct Warm {
    scene: Scene,
    renderer: Renderer,
    pixmap: Pixmap,
}

impl Warm {
    fn new(scene: Scene) -> Self {
        let mut warm =
            Self { scene, renderer: Renderer::new(), pixmap: Pixmap::new(SIZE.0, SIZE.1).unwrap() };
        warm.frame();
        warm
    }

    /// Draws a frame and checks it. Returns what it took, and how many pixels it redrew.
    #[track_caller]
    fn frame(&mut self) -> (Stats, u64) {
        let damage = self.renderer.render(&self.scene, &mut self.pixmap.target()).unwrap();
        let result = (damage.stats(), damage.redrawn().iter().map(|rect| rect.area()).sum());
        assert_is_crop(&self.pixmap, &render(&self.scene, AREA, SIZE.0, SIZE.1), (0, 0));
        result
    }

    #[track_caller]
    fn after(&mut self, id: NodeId, edit: impl FnOnce(&mut Edit<'_>)) -> (Stats, u64) {
        edit(&mut self.scene.edit(id).unwrap());
        self.frame()
    }

    #[track_caller]
    fn after_move(&mut self, id: NodeId, to: (f64, f64)) -> (Stats, u64) {
        self.after(id, |edit| _ = edit.set_transform(Affine::translate(to)).unwrap())
    }
}

fn add_map(scene: &mut Scene, group: Group) -> NodeId {
    let map = scene.add(scene.root(), group).unwrap();
    for (x, y) in grid(0..48, 0..32) {
        let oval = Ellipse::new((f64::from(x) * 10.1, f64::from(y) * 10.1), (7.0, 6.0), 0.0);
        scene
            .add(map, Shape::new(oval).fill(Color::from_rgb8(5 * x as u8, 7 * y as u8, 99)))
            .unwrap();
    }
    map
}

fn text(words: &str, size: f64) -> Text {
    Text::new(words, &Font::new(epaint_default_fonts::HACK_REGULAR).unwrap(), size)
}

/// Returns the card and its label.
fn add_card(scene: &mut Scene, parent: NodeId, rect: Rect, filter: Filter) -> (NodeId, NodeId) {
    let card = Group::new().transform(Affine::translate(rect.origin().to_vec2())).filter(filter);
    let card = scene.add(parent, card).unwrap();
    scene
        .add(
            card,
            Shape::new(rect.size().to_rounded_rect(8.0)).fill(Color::WHITE).stroke(1.0, BLUE),
        )
        .unwrap();
    let label =
        Shape::text(&text("label", 14.0)).fill(BLACK).transform(Affine::translate((12.0, 12.0)));
    (card, scene.add(card, label).unwrap())
}

fn shadow() -> Filter {
    Filter::drop_shadow(0.0, 4.0, 3.0, BLACK.with_alpha(0.5))
}

#[test]
fn gestures_reach_all_that_is_kept_and_give_the_bytes_of_a_fresh_frame() {
    let reached: Reached =
        (0..96).map(|seed| fuzz::gestures(Dice::tame(&seeded_bytes(seed, 900)))).sum();
    let Reached { partial, scrolled, backdrop, mask, reused, repaired, evicted, interrupted } =
        reached;
    assert!(partial > 1000 && mask > 1000 && reused > 400, "{reached:?}");
    assert!(scrolled > 150 && backdrop > 300, "{reached:?}");
    assert!(repaired > 15 && interrupted > 30 && evicted > 4, "{reached:?}");
}

#[test]
fn a_list_scrolls_by_copy_in_a_square_pane_and_in_a_round_one() {
    for radius in [0.0, 12.0] {
        let pane = Rect::new(20.0, 20.0, 440.0, 300.0).to_rounded_rect(radius);
        let mut scene = Scene::new();
        add_map(&mut scene, Group::new());
        scene.add(scene.root(), Shape::new(pane).fill(RED)).unwrap();
        let pane = scene.add(scene.root(), Group::new().clip(Clip::new(pane))).unwrap();
        let list = scene.add(pane, Group::new()).unwrap();
        for top in (0..20).map(|row| 30.0 + 60.0 * f64::from(row)) {
            add_card(&mut scene, list, Rect::new(40.0, top, 400.0, top + 48.0), shadow());
        }
        let mut warm = Warm::new(scene);
        for step in 1..4 {
            let (stats, redrawn) = warm.after_move(list, (0.0, -9.0 * f64::from(step)));
            assert!(stats.pixels_moved > ALL / 2 && redrawn < ALL / 6, "{stats:?} {redrawn}");
            assert!(stats.shapes_flattened <= 2 && stats.pictures_drawn == 0, "{stats:?}");
        }
        assert_eq!(warm.after_move(list, (0.0, -30.5)).0.pixels_moved, 0);
    }
}

#[test]
fn a_move_by_whole_pixels_flattens_and_filters_nothing() {
    let mut scene = Scene::new();
    add_map(&mut scene, Group::new());
    let root = scene.root();
    let (card, _) =
        add_card(&mut scene, root, Rect::new(10.5, 10.25, 200.0, 100.0), Filter::blur(2.0));
    let mut warm = Warm::new(scene);
    let (stats, _) = warm.after_move(card, (21.5, 15.25));
    assert_eq!((stats.shapes_flattened, stats.pictures_drawn, stats.pictures_reused), (0, 0, 1));
}

#[test]
fn damage_follows_a_diagonal_and_spares_the_inside_of_a_box() {
    let mut scene = Scene::new();
    let line = Shape::new(Line::new((5.0, 5.0), (470.0, 300.0))).stroke(2.0, RED);
    let line = scene.add(scene.root(), line).unwrap();
    let selection = Shape::new(Rect::new(5.0, 5.0, 450.0, 300.0)).fill(BLUE.with_alpha(0.3));
    let selection = scene.add(scene.root(), selection).unwrap();
    let mut warm = Warm::new(scene);
    let (_, redrawn) =
        warm.after(line, |edit| _ = edit.set_path(Line::new((5.0, 5.0), (472.0, 305.0))).unwrap());
    assert!(redrawn < ALL / 6, "{redrawn}");
    let (_, redrawn) =
        warm.after(selection, |edit| _ = edit.set_path(Rect::new(5.0, 5.0, 458.0, 304.0)).unwrap());
    assert!(redrawn < ALL / 3, "{redrawn}");
}

#[test]
fn damage_holds_a_fill_that_ends_just_outside_the_window() {
    for beyond in 0..20 {
        let mut scene = Scene::new();
        add_map(&mut scene, Group::new());
        let shape = Shape::new(Rect::new(9.0, 9.0, 200.0, 200.0)).fill(RED);
        let id = scene.add(scene.root(), shape).unwrap();
        let corner = (f64::from(SIZE.0 + beyond), f64::from(SIZE.1 + beyond));
        let rect = Rect::from_points((300.0, 220.0), corner);
        Warm::new(scene).after(id, |edit| _ = edit.set_path(rect).unwrap());
    }
}

#[test]
fn what_lies_under_a_busy_node_is_drawn_once_until_it_changes() {
    let mut scene = Scene::new();
    let map = add_map(&mut scene, Group::new());
    let disc = scene.node(map).unwrap().children().nth(500).unwrap();
    let veil =
        scene.add(scene.root(), Shape::new(Rect::new(0.0, 0.0, 480.0, 320.0)).fill(BLACK)).unwrap();
    let mut warm = Warm::new(scene);
    let fade = |warm: &mut Warm, opacity| {
        warm.after(veil, |edit| _ = edit.set_opacity(opacity).unwrap()).0
    };
    fade(&mut warm, 0.9);
    assert_eq!(warm.renderer.bytes_kept(), 0, "one change keeps nothing");
    fade(&mut warm, 0.8);
    fade(&mut warm, 0.75);
    let stats = fade(&mut warm, 0.7);
    assert!(stats.pixels_over_backdrop == ALL && stats.nodes_visited < 5, "{stats:?}");

    warm.scene.edit(disc).unwrap().set_fill(RED).unwrap();
    let stats = fade(&mut warm, 0.6);
    assert!(stats.pixels_over_backdrop == ALL && stats.nodes_visited < 300, "{stats:?}");

    warm.renderer.set_cache_budget(0);
    let stats = fade(&mut warm, 0.5);
    assert_eq!((stats.pixels_over_backdrop, warm.renderer.bytes_kept()), (0, 0));
}

#[test]
fn a_large_group_that_fades_keeps_its_layer() {
    let mut scene = Scene::new();
    let map = add_map(&mut scene, Group::new());
    let mut warm = Warm::new(scene);
    let frames = [0.9, 0.8, 0.7, 0.6, 0.5]
        .map(|it| warm.after(map, |edit| _ = edit.set_opacity(it).unwrap()).0);
    assert!(frames[4].pictures_reused > 0 && frames[4].nodes_visited < 5, "{frames:?}");
    assert_eq!(warm.after_move(map, (3.0, 2.0)).0.shapes_flattened, 0);
}

#[test]
fn a_new_label_redraws_little_of_a_filtered_panel() {
    for (filter, repairs) in [(shadow(), 0), (Filter::blur(1.5), 1)] {
        let mut scene = Scene::new();
        let root = scene.root();
        let (_, label) = add_card(&mut scene, root, Rect::new(20.0, 20.0, 460.0, 300.0), filter);
        let (stats, redrawn) =
            Warm::new(scene).after(label, |edit| _ = edit.set_text(&text("other", 14.0)).unwrap());
        assert!(redrawn < ALL / 10, "{redrawn}");
        assert_eq!((stats.pictures_drawn, stats.pictures_repaired), (0, repairs));
    }
}

#[test]
fn a_change_in_a_filter_goes_along_with_a_scroll_in_the_same_frame() {
    let filters = [shadow(), Filter::blur(1.5)];
    let moves = [(0.0, 40.0), (0.0, -40.0), (40.0, 0.0), (-40.0, 0.0)];
    for (filter, to) in filters.iter().flat_map(|filter| moves.map(|to| (filter, to))) {
        for is_moved_first in [false, true] {
            let mut scene = Scene::new();
            let list = scene.add(scene.root(), Group::new()).unwrap();
            scene.add(list, Shape::new(Rect::new(10.0, 10.0, 470.0, 310.0)).fill(RED)).unwrap();
            let (card, _) =
                add_card(&mut scene, list, Rect::new(90.0, 90.0, 390.0, 230.0), filter.clone());
            let corners = [(12.0, 12.0), (280.0, 120.0)].map(|corner| {
                let badge = Rect::from_origin_size(corner, (8.0, 8.0));
                scene.add(card, Shape::new(badge).fill(BLUE)).unwrap()
            });
            let mut warm = Warm::new(scene);
            if is_moved_first {
                warm.scene.edit(list).unwrap().set_transform(Affine::translate(to)).unwrap();
            }
            corners.into_iter().for_each(|badge| warm.scene.remove(badge).unwrap());
            let (stats, redrawn) = warm.after_move(list, to);
            assert!(stats.pixels_moved > ALL / 2 && redrawn < ALL / 3, "{stats:?} {redrawn}");
        }
    }
}

fn add_box(scene: &mut Scene, parent: NodeId, rect: Rect, color: Color) -> NodeId {
    scene.add(parent, Shape::new(rect).fill(color)).unwrap()
}

#[test]
fn what_shows_through_a_hole_in_a_layer_does_not_scroll() {
    let mut scene = Scene::new();
    let root = scene.root();
    add_box(&mut scene, root, Rect::new(0.0, 150.0, 480.0, 160.0), RED);
    let layer = scene.add(root, Group::new().isolated()).unwrap();
    add_box(&mut scene, layer, Rect::new(20.0, 20.0, 460.0, 300.0), Color::WHITE);
    let list = scene.add(layer, Group::new()).unwrap();
    add_box(&mut scene, list, Rect::new(40.0, 40.0, 440.0, 60.0), BLUE);
    let hole = Shape::new(Rect::new(100.0, 100.0, 300.0, 220.0)).fill(BLACK);
    scene.add(list, hole.blend(Compose::DestOut)).unwrap();
    assert!(Warm::new(scene).after_move(list, (0.0, 20.0)).0.pixels_moved > 0);
}

#[test]
fn a_scroll_that_changes_a_cards_shadow_redraws_that() {
    for (is_on_panel, has_badge) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut scene = Scene::new();
        let mut parent = scene.root();
        if is_on_panel {
            parent = scene.add(parent, Group::new().filter(shadow())).unwrap();
            add_box(&mut scene, parent, Rect::new(5.0, 5.0, 475.0, 315.0), Color::WHITE);
        }
        let card = scene.add(parent, Group::new().filter(shadow())).unwrap();
        add_box(&mut scene, card, Rect::new(40.0, 40.0, 340.0, 280.0), Color::WHITE);
        let pane = scene.add(card, Group::new().clip(Rect::new(60.0, 60.0, 400.0, 260.0))).unwrap();
        let list = scene.add(pane, Group::new()).unwrap();
        add_box(&mut scene, list, Rect::new(200.0, 100.0, 400.0, 200.0), RED);
        // It sticks out too, until just after the move.
        let badge = Rect::new(30.0, 100.0, 50.0, 120.0);
        let badge = has_badge.then(|| add_box(&mut scene, card, badge, BLUE));
        let mut warm = Warm::new(scene);
        warm.scene.edit(list).unwrap().set_transform(Affine::translate((-80.0, 0.0))).unwrap();
        badge.into_iter().for_each(|badge| warm.scene.remove(badge).unwrap());
        warm.frame();
        assert!(warm.after_move(list, (-90.0, 0.0)).0.pixels_moved > 0);
    }
}

#[test]
fn a_change_in_a_card_is_erased_at_the_scale_that_it_had() {
    let mut scene = Scene::new();
    let card = Group::new().filter(shadow()).transform(Affine::translate((100.0, 100.0)));
    let card = scene.add(scene.root(), card).unwrap();
    add_box(&mut scene, card, Rect::new(0.0, 0.0, 20.0, 20.0), Color::WHITE);
    let halo = Stroke::screen(120.0).join(Join::Round);
    let dot = scene.add(card, Shape::new(Circle::new((10.0, 10.0), 1.0)).stroke(halo, RED));
    let mut warm = Warm::new(scene);
    warm.scene.remove(dot.unwrap()).unwrap();
    let larger = Affine::scale(8.0).then_translate((250.0, 100.0).into());
    warm.after(card, |edit| _ = edit.set_transform(larger).unwrap());
    assert_eq!(alpha(&warm.pixmap, 110, 60), 0);
}

#[test]
fn a_pen_of_pixels_reaches_further_in_a_skewed_filter() {
    for slant in [2.0, 6.0] {
        let mut scene = Scene::new();
        let skew = Affine::translate((240.0, 160.0)) * Affine::skew(slant, 0.0);
        let group = Group::new().filter(Filter::blur(0.1)).transform(skew);
        let group = scene.add(scene.root(), group).unwrap();
        add_box(&mut scene, group, Rect::new(-100.0, -50.0, 100.0, 50.0), Color::WHITE);
        let halo = Stroke::screen(240.0).join(Join::Round);
        let dot = Shape::new(Circle::new((0.0, 0.0), 1.0)).stroke(halo, RED);
        let dot = scene.add(group, dot).unwrap();
        Warm::new(scene).after(dot, |edit| _ = edit.set_stroke_paint(BLUE).unwrap());
    }
}

#[test]
fn a_node_that_an_undo_puts_elsewhere_loses_its_backdrop() {
    let mut scene = Scene::new();
    let root = scene.root();
    add_map(&mut scene, Group::new());
    let busy = add_box(&mut scene, root, Rect::new(0.0, 0.0, 20.0, 20.0), BLUE);
    let next = add_box(&mut scene, root, Rect::new(440.0, 10.0, 450.0, 20.0), BLACK);
    add_box(&mut scene, root, Rect::new(64.0, 64.0, 128.0, 128.0), RED);
    let mut warm = Warm::new(scene);
    let moves = [(80.0, 80.0), (84.0, 80.0), (88.0, 80.0), (400.0, 250.0)];
    assert!(moves.map(|to| warm.after_move(busy, to))[2].0.pixels_over_backdrop > 0);
    warm.scene.checkpoint();
    warm.scene.remove(busy).unwrap();
    warm.scene.without_history(|scene| scene.remove(next)).unwrap();
    assert!(warm.scene.undo());
    warm.frame();
    warm.after_move(busy, (80.0, 80.0));
}

#[test]
fn the_formula_for_a_shadow_agrees_with_the_filter() {
    for (radius, deviation, size) in
        [(0.0, 1.0, 60.0), (8.0, 7.0, 150.3), (30.0, 2.0, 60.0), (3.0, 12.0, 20.5)]
    {
        let shape =
            Shape::new(Rect::from_origin_size((50.3, 50.0), (size, 64.0)).to_rounded_rect(radius))
                .fill(RED);
        let filter = Filter::drop_shadow(3.4, 4.0, deviation, BLUE);
        let [formula, filtered] =
            [vec![filter.clone()], vec![filter, Filter::blur(0.0)]].map(|filters| {
                let mut scene = Scene::new();
                let group = scene
                    .add(scene.root(), filters.into_iter().fold(Group::new(), Group::filter))
                    .unwrap();
                scene.add(group, shape.clone()).unwrap();
                let mut pixmap = Pixmap::new(260, 180).unwrap();
                let pictures = Renderer::new()
                    .render(&scene, &mut pixmap.target())
                    .unwrap()
                    .stats()
                    .pictures_drawn;
                (pixmap, pictures)
            });
        assert_eq!((formula.1, filtered.1), (0, 1));
        every_pixel(&formula.0)
            .for_each(|(x, y)| assert_near(rgba(&formula.0, x, y), rgba(&filtered.0, x, y), 6));
    }
}

#[test]
fn the_formula_for_a_blurred_box_is_a_gaussian_blur() {
    for (radius, deviation) in [(0.0, 1.0), (8.0, 7.0), (30.0, 2.0)] {
        let rect = Rect::new(30.3, 30.0, 110.0, 94.6).to_rounded_rect(radius);
        let shape = Shape::new(rect).fill(BLUE.with_alpha(0.8));
        let (sharp, mut pixmap) =
            (draw(shape.clone(), AREA, 140, 130), Pixmap::new(140, 130).unwrap());
        let scene = scene_of([shape.filter(Filter::blur(deviation as f32))]);
        assert_eq!(
            Renderer::new().render(&scene, &mut pixmap.target()).unwrap().stats().pictures_drawn,
            0
        );
        let weight = |by: i32| {
            (-0.5 * (f64::from(by) / deviation).powi(2)).exp()
                / (deviation * std::f64::consts::TAU.sqrt())
        };
        for (x, y) in grid(0..140, 0..130).step_by(17) {
            let near = grid((x - 28).max(0)..(x + 29).min(140), (y - 28).max(0)..(y + 29).min(130));
            let want: f64 = near
                .map(|(u, v)| weight(u - x) * weight(v - y) * f64::from(alpha(&sharp, u, v)))
                .sum();
            assert!(
                (f64::from(alpha(&pixmap, x, y)) - want).abs() <= 4.0,
                "{deviation}: {x} {y} is not {want}"
            );
        }
    }
}

#[test]
fn small_text_snaps_to_a_quarter_pixel_and_large_text_keeps_its_place() {
    let at = |path: &Path, x: f64| {
        draw(
            Shape::new(path.clone()).fill(BLACK).transform(Affine::translate((x, 3.0))),
            AREA,
            80,
            80,
        )
    };
    let [small, large] = [16.0, 60.0].map(|size| text("R", size).to_path());
    assert_eq!(at(&small, 5.2), at(&small, 5.3));
    assert_ne!(at(&small, 5.2), at(&small, 5.4));
    let [small_outline, large_outline] =
        [&small, &large].map(|path| Path::from(path.to_bez_path()));
    assert_eq!(at(&large, 5.2), at(&large_outline, 5.2));
    let (snapped, exact) = (at(&small, 5.2), at(&small_outline, 5.25));
    assert!((ink(&snapped) / ink(&exact) - 1.0).abs() < 0.01);
}

#[test]
fn a_repeated_shape_has_the_same_bytes_through_a_mask() {
    let oval = Ellipse::new((9.3, 8.6), (6.2, 4.0), 0.0);
    let scene_with = |path: &dyn Fn() -> Path| {
        let copy = |x: i32| {
            Shape::new(path())
                .fill(BLUE.with_alpha(0.6))
                .transform(Affine::translate((f64::from(7 * x), 0.0)))
        };
        let (scene, mut pixmap) = (scene_of((0..8).map(copy)), Pixmap::new(70, 18).unwrap());
        let masks =
            Renderer::new().render(&scene, &mut pixmap.target()).unwrap().stats().masks_painted;
        (pixmap, masks)
    };
    let shared = Path::from(oval);
    let ((masked, masks), (filled, none)) =
        (scene_with(&|| shared.clone()), scene_with(&|| oval.into()));
    assert_eq!((masks, none), (7, 0));
    assert_eq!(masked, filled);
}

#[test]
fn moving_discs_need_no_outlines() {
    let (disc, mut rng) = (Path::from(Circle::new((0.3, -1.0), 2.5)), fastrand::Rng::with_seed(7));
    let mut warm =
        Warm::new(scene_of((0..3000).map(|_| Shape::new(disc.clone()).fill(BLUE.with_alpha(0.6)))));
    for id in Vec::from_iter(warm.scene.subtree(warm.scene.root()).skip(1)) {
        let to = Affine::translate((rng.f64() * 480.0, rng.f64() * 320.0));
        warm.scene.edit(id).unwrap().set_transform(to).unwrap();
    }
    assert_eq!(warm.frame().0.shapes_flattened, 0);
}
