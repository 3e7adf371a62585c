//! Nodes that show shared content many times.

use std::sync::Arc;

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Line, Rect};
use runslice::*;
use runslice_reference::Reference;

use crate::support::*;

const SIDE: u32 = 160;

/// A marker with an outline, a stroke with no fill, and a blurred part, in this colour.
fn symbol(color: Color) -> [Shape; 3] {
    [
        Shape::new(Circle::new((0.0, 0.0), 5.0)).fill(color).stroke(1.0, BLACK),
        Shape::new(Line::new((-8.0, 0.0), (8.0, 3.0))).stroke(2.0, color),
        Shape::new(Path::polygon([(2.0, 2.0), (9.0, 3.0), (4.0, 9.0)]))
            .fill(color)
            .filter(Filter::blur(1.0)),
    ]
}

fn places(rng: &mut Rng, count: usize) -> Vec<Affine> {
    let place = |_| {
        let shift = Affine::translate((200.0 * rng.f64() - 20.0, 200.0 * rng.f64() - 20.0));
        if rng.bool() {
            shift
        } else {
            shift.pre_rotate(6.0 * rng.f64()).pre_scale(0.5 + rng.f64())
        }
    };
    (0..count).map(place).collect()
}

fn dots(transforms: &[Affine]) -> Instances {
    let dot = Shape::new(Circle::new((0.0, 0.0), 3.0)).fill(BLACK);
    Instances::of_shape(dot).unwrap().transforms(transforms.iter().copied())
}

#[test]
fn copies_have_the_bytes_of_groups_with_their_transforms_and_colours() {
    let rng = &mut Rng::with_seed(1);
    for parts in [1, 3] {
        let transforms = places(rng, 60);
        let colors: Vec<_> =
            (0..50).map(|_| Color::from_rgba8(rng.u8(..), 99, rng.u8(..), rng.u8(..))).collect();
        let content = scene_of(symbol(RED).into_iter().take(parts));
        let instanced = scene_of([Instances::new(content)
            .transforms(transforms.clone())
            .colors(colors.clone())]);
        let mut expanded = Scene::new();
        for (index, &transform) in transforms.iter().enumerate() {
            let group = expanded.add(expanded.root(), Group::new().transform(transform)).unwrap();
            for shape in symbol(colors.get(index).copied().unwrap_or(RED)).into_iter().take(parts) {
                expanded.add(group, shape).unwrap();
            }
        }
        for view in [AREA, aliased(), seamless()] {
            assert_is_crop(
                &render(&instanced, view, SIDE, SIDE),
                &render(&expanded, view, SIDE, SIDE),
                (0, 0),
            );
        }
        let scenes = [&instanced, &expanded];
        let [ours, theirs] = scenes.map(|scene| scene.bounds(scene.root()).unwrap().unwrap());
        assert!(
            (ours.origin() - theirs.origin()).length() + (ours.area() - theirs.area()).abs() < 1e-6
        );
        let [ours, theirs] = scenes.map(|scene| {
            let mut pixmap = Pixmap::new(SIDE, SIDE).unwrap();
            Reference::new().draw(scene, &AREA, &mut pixmap.target()).unwrap();
            pixmap
        });
        assert!(ink(&ours) > 100.0 && ours == theirs);
    }
}

#[test]
fn copies_of_a_simple_shape_have_the_bytes_that_it_has_when_drawn_in_full() {
    let rng = &mut Rng::with_seed(7);
    let disc = || Shape::new(Circle::new((1.3, -0.4), 4.2));
    let line = || Shape::new(Line::new((-8.0, 0.0), (8.0, 3.0)));
    let shapes: [&dyn Fn(Color) -> Shape; 5] = [
        &|color| disc().fill(color),
        &|color| disc().fill(color).transform(Affine::translate((2.7, 0.1))),
        &|color| Shape::new(Rect::new(-3.2, -2.0, 4.0, 5.5)).fill(color),
        &|color| line().stroke(0.8, color),
        &|color| line().fill(color).stroke(0.8, BLACK),
    ];
    for (number, shape) in shapes.into_iter().enumerate() {
        let transforms = places(rng, 40);
        let colors: Vec<_> =
            (0..30).map(|_| Color::from_rgba8(rng.u8(..), 99, rng.u8(..), rng.u8(..))).collect();
        // A copy of several shapes that has a colour is drawn from its nodes.
        let lone = Instances::of_shape(shape(RED)).unwrap();
        let with_blank = Instances::new(scene_of([shape(RED), disc()]));
        let [quick, full] = [lone, with_blank]
            .map(|it| scene_of([it.transforms(transforms.clone()).colors(colors.clone())]));
        for view in [AREA, aliased(), seamless()] {
            let [quick, full] = [&quick, &full].map(|scene| render(scene, view, SIDE, SIDE));
            assert!(ink(&quick) > 50.0 && quick == full, "shape {number}");
        }
    }
}

#[test]
fn new_arrays_redraw_only_the_copies_that_differ() {
    let mut transforms = places(&mut Rng::with_seed(2), 400);
    let mut scene = Scene::new();
    let id = scene.add(scene.root(), dots(&transforms)).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(SIDE, SIDE).unwrap());
    let mut redrawn = |scene: &Scene| {
        let damage = renderer.render(scene, &mut pixmap.target()).unwrap();
        let area: u64 = damage.redrawn().iter().map(|rect| rect.area()).sum();
        assert_is_crop(&pixmap, &render(scene, AREA, SIDE, SIDE), (0, 0));
        area
    };
    redrawn(&scene);
    scene.edit(id).unwrap().set_instance_transforms(transforms.clone()).unwrap();
    assert_eq!(redrawn(&scene), 0);

    transforms[0] = Affine::translate((80.0, 80.0));
    transforms.push(Affine::translate((20.0, 140.0)));
    scene.edit(id).unwrap().set_instance_transforms(transforms.clone()).unwrap();
    assert!((1..800).contains(&redrawn(&scene)));
    scene.edit(id).unwrap().set_instance_colors([RED]).unwrap();
    assert!((1..200).contains(&redrawn(&scene)));

    transforms.reverse();
    transforms.truncate(100);
    scene.edit(id).unwrap().set_instance_transforms(transforms.clone()).unwrap();
    redrawn(&scene);
    assert_eq!(scene.node(id).unwrap().instance_transforms(), transforms);
}

#[test]
fn copies_out_of_view_are_not_looked_at() {
    let far = (0..100_000)
        .map(|x| Affine::translate((f64::from(x % 300) * 40.0, f64::from(x / 300) * 40.0)));
    let scene = scene_of([dots(&Vec::from_iter(far))]);
    let mut pixmap = Pixmap::new(SIDE, SIDE).unwrap();
    let stats = Renderer::new().render(&scene, &mut pixmap.target()).unwrap().stats();
    assert!(stats.nodes_visited < 200 && ink(&pixmap) > 300.0, "{stats:?}");
}

#[test]
fn hits_give_the_node_and_the_indices_front_first_within_its_clips() {
    let transforms = [10.0, 50.0, 12.0, 90.0].map(|x| Affine::translate((x, 10.0)));
    let mut scene = Scene::new();
    let pane =
        Group::new().clip(Rect::new(0.0, 0.0, 70.0, 70.0)).transform(Affine::translate((0.0, 5.0)));
    let pane = scene.add(scene.root(), pane).unwrap();
    let id = scene.add(pane, dots(&transforms)).unwrap();
    let hits = |x: f64, tolerance| scene.hit_instances(id, &AREA, (x, 15.0), tolerance).unwrap();
    assert_eq!(
        [hits(11.0, 0.0), hits(55.0, 0.0), hits(55.0, 2.5), hits(90.0, 0.0)],
        [vec![2, 0], vec![], vec![1], vec![]]
    );
    assert_eq!(scene.hit_point(&AREA, (11.0, 15.0), 0.0), [id]);
    assert_eq!(scene.hit_point(&AREA, (30.0, 15.0), 0.0), []);
    assert_eq!(scene.hit_rect(&AREA, PixelRect::new(40, 0, 49, 30)), [id]);
    assert!(matches!(scene.hit_instances(pane, &AREA, (0.0, 0.0), 0.0), Err(Error::NotInstances)));
}

#[test]
fn a_refused_array_leaves_the_copies_as_they_were() {
    let transforms = [Affine::translate((10.0, 10.0))];
    let wrong = Affine::translate((f64::NAN, 0.0));
    let mut scene = Scene::new();
    assert!(matches!(scene.add(scene.root(), dots(&[wrong])), Err(Error::InvalidNumber { .. })));
    let id = scene.add(scene.root(), dots(&transforms)).unwrap();
    assert!(scene.edit(id).unwrap().set_instance_transforms([Affine::IDENTITY, wrong]).is_err());
    assert!(scene.edit(id).unwrap().set_instance_colors([RED.with_alpha(f32::INFINITY)]).is_err());
    assert_eq!(scene.node(id).unwrap().instance_transforms(), transforms);
    assert!(scene.node(id).unwrap().instance_colors().is_empty());
    assert!(matches!(scene.add(id, Group::new()), Err(Error::NotAGroup)));
    let root = scene.root();
    assert!(matches!(scene.edit(root).unwrap().set_instance_colors([]), Err(Error::NotInstances)));
}

#[test]
fn a_canvas_redraws_only_the_copies_that_differ() {
    let mut transforms = places(&mut Rng::with_seed(3), 300);
    let (mut canvas, mut renderer) = (Canvas::new(), Renderer::new());
    let mut pixmap = Pixmap::new(SIDE, SIDE).unwrap();
    let symbol = Arc::new(scene_of(symbol(BLUE)));
    let areas = [0, 1, 2, 3].map(|number| {
        let mut frame = canvas.frame();
        transforms[0] = Affine::translate((50.0 + f64::from(number), 50.0));
        match number {
            ..=1 => frame.instances(dots(&transforms)),
            2 => frame.instances(Instances::new(symbol.clone()).transforms(transforms.clone())),
            _ => frame.fill(Circle::new((9.0, 9.0), 5.0), RED),
        }
        let scene = frame.finish().unwrap();
        let damage = renderer.render(scene, &mut pixmap.target()).unwrap();
        let area: u64 = damage.redrawn().iter().map(|rect| rect.area()).sum();
        assert_is_crop(&pixmap, &render(scene, AREA, SIDE, SIDE), (0, 0));
        area
    });
    assert!((1..300).contains(&areas[1]), "{areas:?}");
    assert_eq!(canvas.scene().node_count(), 2);
}
