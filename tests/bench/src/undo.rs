//! The row `undo-500k`: a checkpoint, one edit and its undo, each with its frame.

use anyhow::Result;
use runslice::kurbo::Affine;
use runslice::{Color, NodeId, Scene};

use crate::race::{Timed, race};
use crate::rows::{Measured, Ours, larger_map};

const TARGET_MS: f64 = 1.0;

/// Recolours, moves, duplicates and removes by turns, each time another of the shapes in the map.
fn step(mut ours: Ours) -> impl FnMut() {
    let scene = &ours.drawing.scene;
    let is_shape = |&id: &NodeId| scene.node(id).is_ok_and(|node| node.path().is_some());
    let shapes = Vec::from_iter(scene.subtree(scene.root()).filter(is_shape));
    let mut turn = 0;
    ours.warm_frame();
    move || {
        turn += 1;
        ours.drawing.scene.checkpoint();
        assert!(edit(&mut ours.drawing.scene, shapes[turn * 7919 % shapes.len()], turn).is_ok());
        ours.warm_frame();
        assert!(ours.drawing.scene.undo());
        ours.warm_frame();
    }
}

fn edit(scene: &mut Scene, id: NodeId, turn: usize) -> Result<(), runslice::Error> {
    match turn % 4 {
        0 => scene.edit(id)?.set_fill(Color::from_rgb8(255, 0, 1)).map(drop),
        1 => scene.edit(id)?.transform_in_scene(Affine::translate((9.5, 4.0))).map(drop),
        2 => scene.duplicate(id).map(drop),
        _ => scene.remove(id),
    }
}

pub(crate) fn measure(threads: usize) -> Result<Measured> {
    let large = step(Ours::new("runslice", larger_map(10)?, threads)?);
    let small = step(Ours::new("runslice", larger_map(1)?, threads)?);
    let outcome =
        race(&mut Timed("runslice", large), &mut [&mut Timed("our undo among 50,000", small)]);
    let verdict = if outcome.ours_ms < TARGET_MS { "met" } else { "**missed**" };
    Ok(Measured { outcome, note: format!("under {TARGET_MS} ms {verdict}") })
}
