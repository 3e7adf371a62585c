//! Copying, grouping, and moving nodes about the tree.

use runslice::kurbo::{Affine, Point, Rect};
use runslice::*;

use crate::support::*;

fn square() -> Shape {
    Shape::new(Rect::new(0.0, 0.0, 10.0, 10.0)).fill(BLACK)
}

fn children(scene: &Scene, id: NodeId) -> Vec<NodeId> {
    scene.node(id).unwrap().children().collect()
}

#[track_caller]
fn assert_placed(scene: &Scene, id: NodeId, transform: Affine) {
    let own = scene.scene_transform(id).unwrap().as_coeffs();
    assert!(own.iter().zip(transform.as_coeffs()).all(|(a, b)| (a - b).abs() < 1e-9), "{own:?}");
}

#[test]
fn a_copy_of_a_random_scene_has_its_pixels_and_shares_its_paths() {
    for seed in 0..40 {
        let (source, view) = random_scene(seed, 40);
        let mut scene = Scene::new();
        let copied = scene.copy_from(&source, source.root(), scene.root(), Order::Front).unwrap();
        assert!(
            render(&scene, view, 96, 72).bytes() == render(&source, view, 96, 72).bytes(),
            "seed {seed}"
        );
        let copies = Vec::from_iter(source.subtree(source.root()).map(|id| copied[id]));
        assert_eq!(copies, Vec::from_iter(scene.subtree(copied.root)));
        for (&old, &new) in &copied.handles {
            let address = |node: &Node| node.path().map(Path::address);
            assert_eq!(address(source.node(old).unwrap()), address(scene.node(new).unwrap()));
        }
    }
}

#[test]
fn a_group_can_be_copied_into_itself_and_the_originals_keep_their_names() {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), Group::new().name("g")).unwrap();
    let shape = scene.add(group, square()).unwrap();
    let copy = scene.copy(group, group, Order::Behind(shape)).unwrap();
    assert_eq!(children(&scene, group), [copy.root, shape]);
    assert_eq!(children(&scene, copy.root), [copy[shape]]);
    assert_eq!(scene.find("g"), Some(group));
    assert!(matches!(scene.copy(group, shape, Order::Front), Err(Error::NotAGroup)));
    assert!(matches!(scene.duplicate(scene.root()), Err(Error::InvalidMove)));
    assert_eq!(scene.node_count(), 5);
}

#[test]
fn a_node_from_another_scene_is_redrawn_after_every_edit() {
    let triangle = |size: f64| Path::polygon([(0.0, 0.0), (size, 1.0), (1.0, size)]);
    let mut source = scene_of([square()]);
    let id = children(&source, source.root())[0];
    source.edit(id).unwrap().set_path(triangle(9.0)).unwrap();
    // Both scenes have now had as many edits, but one.
    let mut scene = scene_of([source.node(id).unwrap().clone()]);
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(32, 32).unwrap());
    renderer.render(&scene, &mut pixmap.target()).unwrap();
    scene.edit(children(&scene, scene.root())[0]).unwrap().set_path(triangle(30.0)).unwrap();
    renderer.render(&scene, &mut pixmap.target()).unwrap();
    assert!(pixmap.bytes() == render(&scene, AREA, 32, 32).bytes());
}

#[test]
fn a_placed_document_is_fitted_and_cut_to_its_page() {
    let logo = imported(
        br#"<svg width="10" height="10"><rect id="r" x="-5" width="30" height="5"/></svg>"#,
    );
    let mut scene = Scene::new();
    let root = scene.root();
    let placed = logo.place(&mut scene, root, Rect::new(0.0, 0.0, 40.0, 20.0)).unwrap();
    assert_eq!(lit(&render(&scene, AREA, 40, 20)), grid(10..30, 0..10).collect());
    assert_eq!(scene.find("r"), Some(placed[logo.scene.find("r").unwrap()]));
}

#[test]
fn moving_grouping_and_ungrouping_keep_each_place_and_the_paint_order() {
    let mut scene = Scene::new();
    let root = scene.root();
    let turned =
        scene.add(root, Group::new().transform(Affine::rotate(0.7).then_scale(3.0))).unwrap();
    let skewed = scene.add(root, Group::new().transform(Affine::skew(0.4, 0.1))).unwrap();
    let shapes = [turned, turned, skewed, skewed].map(|parent| {
        scene.add(parent, square().transform(Affine::translate((7.0, -2.0)))).unwrap()
    });
    let places = shapes.map(|id| scene.scene_transform(id).unwrap());
    let assert_all =
        |scene: &Scene| (0..4).for_each(|at| assert_placed(scene, shapes[at], places[at]));

    let group = scene.group([shapes[2], shapes[0], shapes[2]]).unwrap();
    assert_eq!(children(&scene, group), [shapes[0], shapes[2]]);
    assert_eq!(children(&scene, skewed), [group, shapes[3]]);
    assert_eq!(scene.node(shapes[2]).unwrap().transform(), Affine::translate((7.0, -2.0)));
    assert_all(&scene);
    scene.move_into(group, turned, Order::Back).unwrap();
    assert_all(&scene);
    scene.edit(group).unwrap().set_opacity(0.5).unwrap();
    assert_eq!(scene.ungroup(group).unwrap(), [shapes[0], shapes[2]]);
    assert_eq!(children(&scene, turned), [shapes[0], shapes[2], shapes[1]]);
    assert_eq!(scene.node(shapes[0]).unwrap().opacity(), 0.5);
    assert_all(&scene);

    let both = scene.group([shapes[1], turned, skewed]).unwrap();
    assert_eq!(children(&scene, both), [turned, skewed]);
}

#[test]
fn a_move_that_cannot_keep_a_place_changes_nothing() {
    let mut scene = scene_of([square()]);
    let shape = children(&scene, scene.root())[0];
    let flat = scene
        .add(scene.root(), Group::new().transform(Affine::scale_non_uniform(1.0, 0.0)))
        .unwrap();
    let inner = scene.add(flat, square()).unwrap();
    scene.checkpoint();
    assert!(matches!(scene.move_into(shape, flat, Order::Front), Err(Error::InvalidNumber { .. })));
    assert!(scene.group([shape, inner]).is_err() && scene.group([scene.root()]).is_err());
    assert!(scene.edit(inner).unwrap().transform_in_scene(Affine::scale(2.0)).is_err());
    assert!(matches!(scene.ungroup(shape), Err(Error::NotAGroup)));
    assert!(!scene.can_undo());
}

#[test]
fn a_transform_in_the_scene_holds_whatever_the_groups_around() {
    let mut scene = Scene::new();
    let around =
        Affine::rotate(1.1).then_scale_non_uniform(2.0, 0.3).then_translate((40.0, 9.0).into());
    let group = scene.add(scene.root(), Group::new().transform(around)).unwrap();
    let shape = scene.add(group, square()).unwrap();
    let drag = Affine::translate((3.0, 5.0));
    scene.edit(shape).unwrap().transform_in_scene(drag).unwrap();
    assert_eq!(scene.node(shape).unwrap().transform().as_coeffs()[..4], [1.0, 0.0, 0.0, 1.0]);
    let turn = Affine::rotate_about(0.5, Point::new(8.0, 8.0));
    scene.edit(shape).unwrap().transform_in_scene(turn).unwrap();
    assert_placed(&scene, shape, turn * drag * around);
}
