//! A frame redraws what changed, and comes out as a fresh one would.

use runslice::kurbo::{Affine, BezPath, Circle, Ellipse, Point, Rect, Vec2};
use runslice::{
    Cap, Color, Damage, Filter, Group, Join, Path, PixelRect, Pixmap, Renderer, Scene, Shape,
    Stroke, View,
};
use runslice_tests::{Dice, fuzz, seeded_bytes};

use crate::support::*;

struct Window(Renderer, Pixmap);

impl Window {
    fn new(width: u32, height: u32) -> Self {
        Self(Renderer::new(), Pixmap::new(width, height).unwrap())
    }

    #[track_caller]
    fn frame(&mut self, scene: &Scene) -> Damage {
        let damage = self.0.render(scene, &mut self.1.target()).unwrap().clone();
        assert!(
            self.1 == render(scene, self.0.view(), self.1.width(), self.1.height()),
            "the frame differs from a fresh one"
        );
        damage
    }
}

fn redrawn_area(damage: &Damage) -> u64 {
    damage.redrawn().iter().map(|rect| rect.area()).sum()
}

/// 10,000 ovals that share one path, 8 px apart.
fn field() -> Scene {
    let oval = Path::from(Ellipse::new((4.0, 4.0), (3.3, 3.0), 0.0));
    scene_of(grid(0..100, 0..100).map(|(x, y)| {
        Shape::new(oval.clone())
            .fill(BLUE)
            .transform(Affine::translate((f64::from(8 * x), f64::from(8 * y))))
    }))
}

#[test]
fn random_edits_of_every_kind_give_the_bytes_of_a_fresh_frame() {
    let partial_frames: usize =
        (0..150).map(|seed| fuzz::edits(Dice::tame(&seeded_bytes(seed, 3000))).partial).sum();
    assert!(partial_frames > 1000, "only {partial_frames} frames were partial");
}

#[test]
fn moving_a_group_leaves_no_stale_pixels() {
    let grey = Color::from_rgb8(128, 128, 128);
    let (mut scene, mut window) =
        (scene_of([Shape::new(Rect::new(0.0, 0.0, 20.0, 16.0)).fill(grey)]), Window::new(32, 16));
    let group = scene.add(scene.root(), Group::new()).unwrap();
    scene.add(group, Shape::new(Rect::new(8.0, 4.0, 14.0, 10.0)).fill(RED)).unwrap();
    scene
        .add(group, Shape::new(Rect::new(11.0, 2.0, 13.0, 12.0)).fill(Color::from_rgb8(0, 255, 0)))
        .unwrap();
    window.frame(&scene);
    scene.edit(group).unwrap().set_transform(Affine::translate((8.0, 0.0))).unwrap();
    assert!(redrawn_area(&window.frame(&scene)) < 32 * 16);
    assert_eq!(rgba(&window.1, 9, 6), [128, 128, 128, 255]);
}

#[test]
fn translucent_content_does_not_drift() {
    let faint = |rect| Shape::new(rect).fill(BLACK.with_alpha(90.0 / 255.0));
    let (mut scene, mut window) =
        (scene_of([faint(Rect::new(4.0, 4.0, 20.0, 20.0))]), Window::new(24, 24));
    let movers = [(2.0, 1.0), (17.0, -1.0)].map(|(x, speed)| {
        (scene.add(scene.root(), faint(Rect::new(x, 9.0, x + 5.0, 14.0))).unwrap(), speed)
    });
    for step in 0..=10 {
        for (id, speed) in movers {
            scene
                .edit(id)
                .unwrap()
                .set_transform(Affine::translate((speed * f64::from(step), 0.0)))
                .unwrap();
        }
        assert!(!window.frame(&scene).is_empty());
    }
}

#[test]
fn damage_holds_ink_outside_the_geometry() {
    let (mut scene, mut window) = (Scene::new(), Window::new(32, 32));
    let square = scene
        .add(
            scene.root(),
            Shape::new(Rect::new(12.0, 12.0, 20.0, 20.0)).stroke(8.0, RED.with_alpha(0.5)),
        )
        .unwrap();
    let dot =
        scene.add(scene.root(), Shape::new(Circle::new((9.0, 16.0), 1.0)).fill(BLACK)).unwrap();
    for toggle in 0..=5 {
        scene.edit(dot).unwrap().set_visible(toggle % 2 == 0);
        window.frame(&scene);
    }
    scene.remove(square).unwrap();
    window.frame(&scene);
    assert_eq!(ink(&window.1), 0.0);
}

#[test]
fn damage_follows_a_stroke_closely_and_holds_its_miters() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..400 {
        let mut path = BezPath::new();
        let mut at = Point::new(128.0, 128.0);
        path.move_to(at);
        for _ in 0..rng.u8(1..6) {
            let [a, b, to] = [(); 3].map(|()| {
                let step = [0.0, 1e-7, 0.3, 60.0, 60.0, 60.0][rng.usize(..6)];
                at += Vec2::from_angle(7.0 * rng.f64()) * step;
                at
            });
            match rng.u8(..7) {
                0..3 => path.line_to(to),
                3..6 => path.curve_to(a, b, to),
                _ => path.close_path(),
            }
        }
        let width = 2.0 + 14.0 * rng.f64();
        let stroke = if rng.u8(..4) == 0 { Stroke::screen(width) } else { Stroke::new(width) };
        let stroke = stroke.join([Join::Miter, Join::MiterClip][rng.usize(..2)]).miter_limit(10.0);
        let stroke =
            if rng.bool() { stroke.cap(Cap::Square).dashes([70.0, 30.0], 0.0) } else { stroke };
        let shape = Shape::new(path).stroke(stroke, Color::BLACK);
        let mut scene = scene_of([if rng.bool() { shape.fill(Color::WHITE) } else { shape }]);
        let (id, mut window) = (scene.subtree(scene.root()).last().unwrap(), Window::new(256, 256));
        for _ in 0..3 {
            let skew = Affine::skew(rng.f64() - 0.5, 0.0)
                * Affine::scale_non_uniform(0.3 + rng.f64(), 1.0);
            scene
                .edit(id)
                .unwrap()
                .set_transform(skew.then_rotate_about(rng.f64(), (128.0, 128.0)))
                .unwrap();
            window.frame(&scene);
        }
    }

    let ring = Shape::new(Circle::new((128.0, 128.0), 100.0));
    let mut scene = scene_of([ring.stroke(Stroke::new(8.0).miter_limit(10.0), Color::BLACK)]);
    let (id, mut window) = (scene.subtree(scene.root()).last().unwrap(), Window::new(256, 256));
    window.frame(&scene);
    scene.edit(id).unwrap().set_stroke_paint(Color::WHITE).unwrap();
    assert!(redrawn_area(&window.frame(&scene)) < 256 * 256 / 2);
}

#[test]
fn a_new_background_damages_everything() {
    let (scene, mut window) = (Scene::new(), Window::new(8, 8));
    for color in [Color::WHITE, BLUE] {
        window.0.set_view(View::new().background(color));
        assert_eq!(window.frame(&scene).rects(), [PixelRect::from_size(8, 8)]);
    }
    assert!(window.1.pixels().all(|pixel| pixel.to_rgba8() == [0, 0, 255, 255]));
}

#[test]
fn a_frame_costs_what_changed() {
    let (mut scene, mut window) = (field(), Window::new(640, 640));
    let disc = scene.subtree(scene.root()).nth(3030).unwrap();
    assert!(window.frame(&scene).stats().shapes_flattened >= 6400);
    let idle = window.frame(&scene);
    assert!(idle.is_empty() && idle.stats() == Default::default());

    scene.edit(disc).unwrap().set_fill(RED).unwrap();
    let recoloured = window.frame(&scene);
    assert!(
        recoloured.stats().shapes_flattened == 0
            && recoloured.stats().nodes_visited < 100
            && redrawn_area(&recoloured) < 200
    );

    scene.edit(disc).unwrap().set_transform(Affine::translate((500.5, 20.5))).unwrap();
    let moved = window.frame(&scene);
    assert!(
        moved.stats().shapes_flattened == 1
            && moved.stats().nodes_visited < 200
            && moved.rects().len() == 2
    );

    window.0.set_view(View::new().transform(Affine::translate((-8.0, 0.0))));
    let panned = window.frame(&scene);
    assert_eq!(
        (panned.redrawn(), panned.rects()),
        (&[PixelRect::new(632, 0, 640, 640)][..], &[PixelRect::from_size(640, 640)][..])
    );
    assert!(panned.stats().shapes_flattened <= 100);
}

#[test]
fn the_cache_keeps_to_its_budget() {
    let (mut scene, mut window) = (field(), Window::new(200, 200));
    let disc = scene.subtree(scene.root()).nth(505).unwrap();
    window.0.set_cache_budget(1000);
    window.frame(&scene);
    scene.edit(disc).unwrap().set_fill(RED).unwrap();
    assert!(window.frame(&scene).stats().shapes_flattened > 0);
}

#[test]
fn renderers_follow_one_scene_at_their_own_pace() {
    let (mut scene, mut eager, mut lazy) = (field(), Window::new(100, 100), Window::new(90, 60));
    lazy.0.set_view(View::new().transform(Affine::rotate(0.2).then_scale(0.7)));
    let discs: Vec<_> = scene.subtree(scene.root()).skip(1).collect();
    for (step, count) in [1, 5, 0, 9000, 2].into_iter().cycle().take(15).enumerate() {
        discs.iter().skip(step).take(count).for_each(|&id| {
            _ = scene.edit(id).unwrap().set_fill(RED.with_alpha(step as f32 / 15.0)).unwrap()
        });
        eager.frame(&scene);
        if step % 3 == 0 {
            lazy.frame(&scene);
        }
    }
    assert_eq!(redrawn_area(&eager.frame(&scene.clone())), 100 * 100, "a clone is another scene");
}

#[test]
fn an_unchanged_filtered_group_is_not_filtered_again() {
    let (mut scene, mut window) = (Scene::new(), Window::new(64, 64));
    let group = scene.add(scene.root(), Group::new().filter(Filter::blur(3.0))).unwrap();
    let inside = scene.add(group, Shape::new(Circle::new((30.0, 30.0), 12.0)).fill(RED)).unwrap();
    let over =
        scene.add(scene.root(), Shape::new(Circle::new((25.0, 25.0), 4.0)).fill(BLUE)).unwrap();
    assert_eq!(window.frame(&scene).stats().pictures_drawn, 1);
    scene.edit(over).unwrap().set_transform(Affine::translate((5.0, 2.0))).unwrap();
    scene.edit(group).unwrap().set_opacity(0.7).unwrap();
    window.0.set_view(View::new().transform(Affine::translate((3.0, 0.0))));
    assert_eq!(window.frame(&scene).stats().pictures_drawn, 0);
    scene.edit(inside).unwrap().set_fill(BLUE).unwrap();
    assert_eq!(window.frame(&scene).stats().pictures_drawn, 1);
}

#[test]
fn outlines_are_cached_for_a_scene_that_follows_a_much_edited_one() {
    let disc = || Shape::new(Ellipse::new((8.0, 8.0), (5.0, 4.0), 0.0)).fill(RED);
    let (mut edited, fresh) = (Scene::new(), scene_of([disc()]));
    let first = edited.add(edited.root(), disc()).unwrap();
    edited.remove(first).unwrap();
    edited.add(edited.root(), disc()).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(16, 16).unwrap());
    let flattened = [&edited, &edited, &fresh, &fresh].map(|scene| {
        renderer.render(scene, &mut pixmap.target().with_age(0)).unwrap().stats().shapes_flattened
    });
    assert_eq!(flattened, [1, 0, 1, 0]);
}
