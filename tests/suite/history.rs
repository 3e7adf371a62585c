//! Checkpoints, undo and redo.

use runslice::kurbo::{Affine, Rect};
use runslice::*;
use runslice_tests::{Dice, seeded_bytes};

use crate::support::*;

fn square(x: f64) -> Shape {
    Shape::new(Rect::new(x, 0.0, x + 8.0, 8.0)).fill(BLACK)
}

/// All that a program can see of the tree, apart from its looks.
fn outline(scene: &Scene) -> String {
    let node = |id| {
        let node = scene.node(id).unwrap();
        let settings = (node.transform(), node.opacity(), node.is_visible(), node.blend());
        format!(
            "{id:?} {:?} {:?} {settings:?} {:?}\n",
            node.parent(),
            node.name(),
            node.instance_transforms()
        )
    };
    let nodes: String = scene.subtree(scene.root()).map(node).collect();
    format!("{nodes} {} {:?}", scene.node_count(), ["a", "b"].map(|name| scene.find(name)))
}

/// The same scene, with no past: each node is added once, as it is.
fn rebuilt(scene: &Scene) -> Scene {
    let mut new = Scene::new();
    let mut handles = std::collections::HashMap::new();
    for id in scene.subtree(scene.root()) {
        let node = scene.node(id).unwrap();
        let parent = node.parent().map_or(new.root(), |parent| handles[&parent]);
        handles.insert(id, new.add(parent, node.clone()).unwrap());
    }
    new
}

#[test]
fn random_edits_undos_and_redos_give_the_bytes_of_a_scene_built_from_nothing() {
    let mut restored = 0;
    for seed in 0..60 {
        let bytes = seeded_bytes(seed, 40_000);
        let (mut dice, mut scene) = (Dice::tame(&bytes), Scene::new());
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut ids = vec![scene.root()];
        let (mut renderer, mut warm) = (Renderer::new(), Pixmap::new(96, 72).unwrap());
        let mut states: Vec<(Checkpoint, String, Pixmap)> = Vec::new();
        for _ in 0..24 {
            if states.is_empty() || rng.u8(..3) > 0 {
                (0..=rng.u8(..6)).for_each(|_| drop(dice.edit(&mut scene, &mut ids)));
                states.push((scene.checkpoint(), outline(&scene), render(&scene, AREA, 96, 72)));
            } else {
                let (checkpoint, tree, picture) = &states[rng.usize(..states.len())];
                if scene.restore(*checkpoint).is_ok() {
                    restored += 1;
                    assert_eq!(outline(&scene), *tree, "seed {seed}");
                    assert!(render(&scene, AREA, 96, 72).bytes() == picture.bytes(), "seed {seed}");
                }
            }
            renderer.render(&scene, &mut warm.target()).unwrap();

            assert!(warm.bytes() == render(&rebuilt(&scene), AREA, 96, 72).bytes(), "seed {seed}");
        }
    }
    assert!(restored > 200, "{restored}");
}

#[test]
fn an_undo_redraws_only_what_differs() {
    let mut scene = scene_of((0..2000).map(|x| square(10.0 * f64::from(x))));
    let third = scene.node(scene.root()).unwrap().children().nth(2).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(900, 100).unwrap());
    scene.checkpoint();
    scene.remove(third).unwrap();
    renderer.render(&scene, &mut pixmap.target()).unwrap();
    assert!(scene.undo());
    let damage = renderer.render(&scene, &mut pixmap.target()).unwrap();
    assert!(damage.redrawn().iter().map(|rect| rect.area()).sum::<u64>() <= 32 * 16);
    assert!(damage.stats().nodes_visited < 100);
    assert_eq!(alpha(&pixmap, 24, 4), 255);
}

#[test]
fn an_edit_after_an_undo_ends_what_could_be_redone() {
    let mut scene = Scene::new();
    assert!(!scene.undo() && !scene.can_undo());
    let empty = scene.checkpoint();
    let first = scene.add(scene.root(), square(0.0)).unwrap();
    let one = scene.checkpoint();
    assert_eq!(scene.checkpoint(), one);
    scene.edit(first).unwrap().set_fill(BLACK).unwrap().set_name(None);
    assert_eq!(scene.checkpoint(), one, "an edit that changes nothing is no step");

    assert!(scene.undo() && scene.can_redo() && !scene.can_undo());
    let second = scene.add(scene.root(), square(9.0)).unwrap();
    assert!(!scene.can_redo() && !scene.redo());
    assert!(matches!(scene.restore(one), Err(Error::StaleCheckpoint)));
    assert!(scene.node(first).is_err() && scene.node(second).is_ok());
    scene.restore(empty).unwrap();
    assert_eq!(scene.node_count(), 1);
    assert!(matches!(Scene::new().restore(empty), Err(Error::StaleCheckpoint)));
}

#[test]
fn a_bounded_history_forgets_its_oldest_steps_and_frees_their_nodes() {
    let image = Image::from_rgba(&[9; 4], 1, 1).unwrap();
    let paint = std::sync::Arc::new(ImagePaint::new(image));
    let mut scene = scene_of([square(0.0).fill(Paint::Image(paint.clone())), square(9.0)]);
    let [first, second] = Vec::from_iter(scene.node(scene.root()).unwrap().children())[..] else {
        panic!()
    };
    scene.set_history_limit(3);
    let start = scene.checkpoint();
    scene.remove(first).unwrap();
    for step in 1..=3 {
        scene.checkpoint();
        assert_eq!(std::sync::Arc::strong_count(&paint), 2);
        scene.edit(second).unwrap().set_opacity(1.0 / step as f32 - 0.1).unwrap();
    }
    assert!(scene.restore(start).is_err());
    scene.checkpoint();
    assert_eq!(std::sync::Arc::strong_count(&paint), 1);
    assert_eq!(std::iter::repeat_with(|| scene.undo()).take_while(|&did| did).count(), 3);
    scene.clear_history();
    assert!(!scene.can_redo());
}

#[test]
fn edits_without_history_outlast_undo_and_redo() {
    let mut scene = scene_of([square(0.0)]);
    let shape = scene.node(scene.root()).unwrap().children().next().unwrap();
    scene.checkpoint();
    scene.remove(shape).unwrap();
    let cursor = scene.without_history(|scene| scene.add(scene.root(), square(20.0))).unwrap();
    assert!(scene.undo());
    scene
        .without_history(|scene| scene.edit(cursor)?.set_transform(Affine::scale(2.0)).map(drop))
        .unwrap();
    assert!(scene.node(shape).is_ok() && scene.redo());
    assert_eq!(scene.node(cursor).unwrap().transform(), Affine::scale(2.0));

    // A node whose group has gone meanwhile stays away.
    let group = scene.add(scene.root(), Group::new()).unwrap();
    let inner = scene.add(group, square(0.0)).unwrap();
    scene.checkpoint();
    scene.remove(inner).unwrap();
    scene.without_history(|scene| scene.remove(group)).unwrap();
    assert!(scene.undo() && scene.node(inner).is_err());
    assert_eq!(scene.node_count(), 2);
}

#[test]
fn the_words_of_a_text_are_undone() {
    let mut scene =
        imported(br#"<svg width="99" height="30"><text id="t" y="20">One</text></svg>"#).scene;
    let (text, before) = (scene.find("t").unwrap(), render(&scene, AREA, 99, 30));
    scene.checkpoint();
    scene.edit(text).unwrap().set_words("Two\nlines").unwrap().set_fill(RED).unwrap();
    assert!(scene.undo());
    assert_eq!(scene.node(text).unwrap().text().unwrap().words, "One");
    assert!(render(&scene, AREA, 99, 30).bytes() == before.bytes());
    assert!(scene.redo());
    assert_eq!(scene.node(text).unwrap().text().unwrap().words, "Two\nlines");
}
