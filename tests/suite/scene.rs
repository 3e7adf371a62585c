//! The scene graph's edits, queries and refusals.

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Line, Rect};
use runslice::{
    Clip, Error, FillRule, Gradient, Group, Mask, MaskKind, NodeId, Order, Path, PixelFormat,
    PixelRect, Scene, Shape, Stroke, Target, View,
};
use runslice_tests::{Dice, seeded_bytes};

use crate::support::*;

fn square() -> Shape {
    Shape::new(Rect::new(0.0, 0.0, 10.0, 10.0)).fill(BLACK)
}

#[test]
fn nodes_move_among_siblings_and_between_groups() {
    let mut scene = Scene::new();
    let root = scene.root();
    let [a, b, c] = ["a", "b", "c"].map(|name| scene.add(root, Group::new().name(name)).unwrap());
    let order = |scene: &Scene| {
        scene.subtree(root).filter_map(|id| scene.node(id).unwrap().name()).collect::<String>()
    };
    for (id, place, expected) in [
        (a, Order::Front, "bca"),
        (c, Order::Back, "cba"),
        (a, Order::Behind(b), "cab"),
        (c, Order::InFrontOf(a), "acb"),
    ] {
        scene.reorder(id, place).unwrap();
        assert_eq!(order(&scene), expected);
    }
    scene.reparent(a, b, Order::Front).unwrap();
    assert_eq!((order(&scene).as_str(), scene.node(a).unwrap().parent()), ("cba", Some(b)));
    for refused in [
        scene.reparent(b, a, Order::Front),
        scene.reorder(c, Order::Behind(a)),
        scene.remove(root),
        scene.reparent(root, c, Order::Back),
    ] {
        assert!(matches!(refused, Err(Error::InvalidMove)));
    }
    scene.remove(b).unwrap();
    let reused = scene.add(root, square()).unwrap();
    assert!(
        matches!(scene.edit(a), Err(Error::StaleHandle))
            && scene.find("a").is_none()
            && scene.find("c") == Some(c)
    );
    assert!(matches!(scene.add(reused, square()), Err(Error::NotAGroup)));
    assert!(matches!(scene.edit(c).unwrap().set_fill(RED), Err(Error::NotAShape)));
}

#[test]
fn bad_numbers_are_refused_by_name() {
    let mut scene = Scene::new();
    for (shape, message) in [
        (Shape::new(Line::new((0.0, f64::NAN), (1.0, 1.0))), "a path coordinate is NaN"),
        (Shape::new(Circle::new((0.0, 0.0), f64::INFINITY)), "a path coordinate is"),
        (square().transform(Affine::scale(f64::INFINITY)), "a transform coefficient is inf"),
        (square().opacity(1.5), "an opacity is 1.5"),
        (square().stroke(-2.0, RED), "a stroke's width is -2"),
        (square().stroke(Stroke::new(1.0).dashes([1.0, -1.0], 0.0), RED), "a dash length is -1"),
        (
            square().fill(
                Gradient::new_linear((0.0, 0.0), (1.0, 0.0)).with_stops([(0.5, RED), (0.25, BLUE)]),
            ),
            "a gradient stop's offset is 0.25",
        ),
    ] {
        let error = scene.add(scene.root(), shape).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert_eq!(scene.node_count(), 1);
    assert!(
        Target::new(&mut [0; 63], 4, 4, 16, PixelFormat::Rgba8)
            .unwrap_err()
            .to_string()
            .contains("need 64 bytes")
    );
    assert!(
        Target::new(&mut [0; 99], 4, 4, 15, PixelFormat::Rgba8)
            .unwrap_err()
            .to_string()
            .contains("stride")
    );
}

#[test]
fn bounds_follow_curves_strokes_and_clips() {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), Group::new().transform(Affine::scale(2.0))).unwrap();
    assert_eq!(scene.bounds(group).unwrap(), None);
    let ring = scene
        .add(
            group,
            Shape::new(Circle::new((0.0, 0.0), 10.0))
                .stroke(2.0, BLACK)
                .transform(Affine::rotate(0.6)),
        )
        .unwrap();
    assert!((scene.bounds(ring).unwrap().unwrap().x1 - 22.0).abs() < 0.02);
    let frame =
        scene.add(group, square().stroke(2.0, RED).clip(Rect::new(-5.0, -5.0, 4.0, 40.0))).unwrap();
    assert_eq!(scene.bounds(frame).unwrap(), Some(Rect::new(-2.0, -2.0, 8.0, 22.0)));
}

#[test]
fn hits_follow_fill_rules_strokes_clips_and_paint_order() {
    let mut scene = Scene::new();
    let twice: Path = [Rect::new(0.0, 0.0, 40.0, 40.0), Rect::new(10.0, 10.0, 30.0, 30.0)]
        .into_iter()
        .flat_map(|rect| Path::from(rect).to_bez_path())
        .collect();
    let frame =
        scene.add(scene.root(), Shape::new(twice).fill(RED).fill_rule(FillRule::EvenOdd)).unwrap();
    let group = scene
        .add(scene.root(), Group::new().clip(Clip::new(Circle::new((0.0, 20.0), 25.0))))
        .unwrap();
    let bar = scene
        .add(group, Shape::new(Line::new((0.0, 20.0), (40.0, 20.0))).stroke(4.0, BLUE))
        .unwrap();
    scene.add(scene.root(), square().hidden()).unwrap();

    let view = View::new().transform(Affine::scale(2.0));
    let at = |x: f64, y: f64, tolerance| scene.hit_point(&view, (2.0 * x, 2.0 * y), tolerance);
    assert_eq!(
        [at(5.0, 21.9, 0.0), at(5.0, 5.0, 0.0), at(20.0, 21.9, 0.0)],
        [vec![bar, frame], vec![frame], vec![bar]]
    );
    assert_eq!(
        [at(20.0, 22.5, 0.0), at(20.0, 22.5, 1.5), at(27.0, 20.0, 0.0)],
        [vec![], vec![bar], vec![]]
    );
    let within =
        |left, top, right, bottom| scene.hit_rect(&view, PixelRect::new(left, top, right, bottom));
    assert_eq!(
        [within(22, 22, 58, 34), within(51, 22, 58, 58), within(22, 22, 58, 38)],
        [vec![], vec![], vec![bar]]
    );
    assert_eq!(within(-1000, -1000, 1000, 1000), [bar, frame]);
}

#[test]
fn the_index_finds_what_a_scan_does_after_any_edits() {
    let (rng, mut scene) = (&mut Rng::with_seed(50), Scene::new());
    let mut placed = Vec::new();
    for step in 0..6000 {
        let (index, corner) = (
            rng.usize(..placed.len().max(1)),
            (f64::from(rng.i32(0..300)), f64::from(rng.i32(0..300))),
        );
        match if step < 500 { 0 } else { rng.u8(..5) } {
            0 => placed.push((
                scene.add(scene.root(), square().transform(Affine::translate(corner))).unwrap(),
                corner,
            )),
            1 => scene.remove(placed.remove(index).0).unwrap(),
            2 => {
                scene.reorder(placed[index].0, Order::Front).unwrap();
                placed[index..].rotate_left(1);
            }
            kind => {
                placed[index].1 =
                    if kind == 3 { corner } else { (placed[index].1.0 + 3.0, placed[index].1.1) };
                scene
                    .edit(placed[index].0)
                    .unwrap()
                    .set_transform(Affine::translate(placed[index].1))
                    .unwrap();
            }
        }
        let point = (corner.0 + 0.5, corner.1 + 0.5);
        let scanned = placed
            .iter()
            .rev()
            .filter(|(_, corner)| Rect::from_origin_size(*corner, (10.0, 10.0)).contains(point));
        assert_eq!(
            scene.hit_point(&AREA, point, 0.0),
            scanned.map(|&(id, _)| id).collect::<Vec<_>>()
        );
    }
}

#[test]
fn every_inked_pixel_is_near_a_hit() {
    for seed in 0..40 {
        let (bytes, mut scene) = (seeded_bytes(seed, 3000), Scene::new());
        let (mut dice, mut ids) = (Dice::tame(&bytes), vec![scene.root()]);
        (0..15).for_each(|_| drop(dice.edit(&mut scene, &mut ids)));
        for id in Vec::from_iter(scene.subtree(scene.root())) {
            scene.edit(id).unwrap().set_filters([]).unwrap().set_backdrop_filters([]).unwrap();
        }
        let picture = render(&scene, AREA, 110, 80);
        for (x, y) in
            lit(&picture).into_iter().step_by(37).filter(|&(x, y)| alpha(&picture, x, y) > 40)
        {
            assert!(
                !scene.hit_rect(&AREA, PixelRect::new(x, y, x + 1, y + 1).inflate(1)).is_empty(),
                "seed {seed} at {x}, {y}"
            );
        }
    }
}

#[test]
fn a_handle_is_stale_in_any_scene_that_never_had_its_node() {
    let (mut a, mut b) = (Scene::new(), Scene::new());
    let shared = a.add(a.root(), square()).unwrap();
    b.add(b.root(), square()).unwrap();
    assert!(matches!(b.remove(shared), Err(Error::StaleHandle)));
    assert!(matches!(b.add(a.root(), square()), Err(Error::StaleHandle)));
    assert_eq!(b.node_count(), 2);

    let mut earlier = a.clone();
    let since = a.add(a.root(), square()).unwrap();
    let next = earlier.add(earlier.root(), square()).unwrap();
    assert!(matches!(earlier.edit(since), Err(Error::StaleHandle)));
    assert!(matches!(a.node(next), Err(Error::StaleHandle)));
    for scene in [&mut a, &mut earlier] {
        scene.remove(shared).unwrap();
        scene.add(scene.root(), square()).unwrap();
        assert!(matches!(scene.node(shared), Err(Error::StaleHandle)));
        assert!(matches!(scene.node(Default::default()), Err(Error::StaleHandle)));
    }
}

#[test]
fn hits_and_bounds_follow_an_imported_clip_of_two_shapes() {
    let file = "<svg width='100' height='100'>\
        <clipPath id='two'><rect width='10' height='10'/><rect x='20' width='10' height='10'/></clipPath>\
        <rect id='box' width='100' height='100' clip-path='url(#two)'/></svg>";
    let scene = runslice::svg::Document::parse(file.as_bytes(), &Default::default()).unwrap().scene;
    let shape = scene.find("box").unwrap();
    assert_eq!(scene.bounds(scene.root()).unwrap(), Some(Rect::new(0.0, 0.0, 30.0, 10.0)));
    assert_eq!(scene.hit_point(&AREA, (29.9, 5.0), 0.0), [shape]);
    for missed in [(80.0, 80.0), (15.0, 5.0), (30.1, 5.0)] {
        assert_eq!(scene.hit_point(&AREA, missed, 0.0), []);
    }
    assert_eq!(scene.hit_rect(&AREA, PixelRect::new(29, 9, 90, 90)), [shape]);
    for missed in [PixelRect::new(10, -5, 20, 200), PixelRect::new(30, 0, 90, 90)] {
        assert_eq!(scene.hit_rect(&AREA, missed), []);
    }
}

#[test]
fn a_masked_shape_is_hit_just_where_it_is_drawn() {
    let white = Shape::new(Rect::new(1.0, 1.0, 9.0, 20.0)).fill(runslice::Color::WHITE);
    let hole = Shape::new(Rect::new(3.0, 3.0, 6.0, 6.0)).fill(BLACK);
    let content = std::sync::Arc::new(scene_of([white, hole]));
    let view = AREA.transform(Affine::scale(2.0)).origin((4, -2));
    for kind in [MaskKind::Alpha, MaskKind::Luminance] {
        let mut scene = Scene::new();
        let group = Group::new().transform(Affine::translate((5.0, 2.0)));
        let group = scene.add(scene.root(), group.mask(Mask::new(content.clone(), kind))).unwrap();
        scene.add(group, square()).unwrap();
        assert_eq!(scene.bounds(group).unwrap(), Some(Rect::new(6.0, 3.0, 14.0, 12.0)));
        let picture = render(&scene, view, 32, 32);
        for (x, y) in every_pixel(&picture) {
            let centre = (f64::from(x) + 0.5, f64::from(y) + 0.5);
            let count = usize::from(alpha(&picture, x, y) > 0);
            assert_eq!(scene.hit_point(&view, centre, 0.0).len(), count, "{x}, {y}");
            assert_eq!(scene.hit_rect(&view, PixelRect::new(x, y, x + 1, y + 1)).len(), count);
        }
    }
    let hidden = scene_of([square().mask(Mask::new(Scene::new(), MaskKind::Alpha))]);
    assert_eq!(hidden.bounds(hidden.root()).unwrap(), None);
    assert_eq!(hidden.hit_rect(&AREA, PixelRect::new(-9, -9, 99, 99)), []);
}

#[test]
fn a_marquee_may_be_dragged_in_any_direction() {
    let scene = scene_of([square()]);
    for [left, top, right, bottom] in [[20, 20, 5, 5], [20, 5, 5, 20], [5, 20, 20, 5]] {
        assert_eq!(scene.hit_rect(&AREA, PixelRect::new(left, top, right, bottom)).len(), 1);
    }
    assert_eq!(scene.hit_rect(&AREA, PixelRect::new(20, 20, 10, 10)), []);
}

#[test]
fn children_keep_their_order_and_their_bounds_through_any_edits() {
    for seed in 0..6 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut scene = Scene::new();
        let root = scene.root();
        // Each with the column that it stands in.
        let mut model: Vec<(NodeId, f64)> = Vec::new();
        for step in 0..4000 {
            let removes = rng.u8(..10) < if step % 2000 < 1300 { 1 } else { 9 };
            if removes && !model.is_empty() {
                scene.remove(model.remove(rng.usize(..model.len())).0).unwrap();
            } else {
                let x = f64::from(rng.u16(..500)) * 10.0;
                let id = scene
                    .add(root, Shape::new(Rect::new(x, 0.0, x + 5.0, 5.0)).fill(BLACK))
                    .unwrap();
                let at = [0, 1, model.len() / 2, rng.usize(..=model.len()), model.len()]
                    [(seed as usize + step / 700) % 5];
                let at = at.min(model.len());
                let order = match (at.checked_sub(1), model.get(at)) {
                    (Some(back), _) if rng.bool() => Order::InFrontOf(model[back].0),
                    (None, _) if rng.bool() => Order::Back,
                    (_, Some(&(front, _))) => Order::Behind(front),
                    _ => Order::Front,
                };
                scene.reorder(id, order).unwrap();
                model.insert(at, (id, x));
            }
            if step % 37 == 0 {
                assert!(scene.node(root).unwrap().children().eq(model.iter().map(|it| it.0)));
                let x = model.first().map_or(0.0, |it| it.1);
                let there = model.iter().rev().filter(|it| it.1 == x).map(|it| it.0);
                assert_eq!(
                    scene.hit_point(&View::new(), (x + 2.0, 2.0), 0.0),
                    Vec::from_iter(there)
                );
            }
        }
    }
}
