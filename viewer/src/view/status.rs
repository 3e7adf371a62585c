//! The fields of the status line.

use runslice::kurbo::Point;
use runslice::{NodeId, Scene};

use super::camera::Camera;

pub(super) fn zoom(scale: f64) -> String {
    match 100.0 * scale {
        percent @ 10.0..1e6 => format!("{percent:.0}%"),
        percent @ 0.1..10.0 => format!("{percent:.1}%"),
        percent => format!("{percent:.1e}%"),
    }
}

/// Where a pixel is in the drawing, with enough digits to tell it from the next.
pub(super) fn position(camera: &Camera, pixel: Point) -> String {
    let at = camera.view().transform.inverse() * pixel;
    let digits = (camera.scale().log10().ceil() as usize).min(10);
    format!("{:.digits$}, {:.digits$}", at.x, at.y)
}

/// A shape's id, or else that of the nearest group that has one.
pub(super) fn shape(scene: &Scene, id: NodeId) -> String {
    let lineage =
        std::iter::successors(scene.node(id).ok(), |node| scene.node(node.parent()?).ok());
    match lineage.enumerate().find_map(|(level, node)| Some((level, node.name()?))) {
        Some((0, name)) => format!("#{name:.80}"),
        Some((_, name)) => format!("a shape in #{name:.80}"),
        None => "a shape with no id".to_owned(),
    }
}
