//! What the engine is to draw: a scene of all that is not painted as boxes, and the tiles that it touches.

use runslice::{Error, Group, Node, NodeId, PixelRect, Scene, Shape};

use super::tiles::Tiles;
use crate::calls::{Call, placed};

#[derive(Debug)]
pub(super) struct Smooth {
    scene: Scene,
    /// The group behind all else, for what the buffer holds.
    backdrop: Option<NodeId>,
    pub(super) tiles: Tiles,
}

impl Smooth {
    pub(super) fn new(picture: PixelRect) -> Self {
        Self { scene: Scene::new(), backdrop: None, tiles: Tiles::new(picture) }
    }

    pub(super) fn clear(&mut self) {
        if self.backdrop.take().is_some() {
            self.scene = Scene::new();
            self.tiles.clear();
        }
    }

    pub(super) fn add(&mut self, call: Call) -> Result<(), Error> {
        match call {
            Call::Mark(mark, ink) => {
                if self.tiles.mark(mark.bounds()) {
                    self.add_node(mark.shape(ink.color()))?;
                }
            }
            Call::Polyline(line) => {
                self.tiles.mark_along(&line.points, f64::from(line.width) / 2.0);
                self.add_node(line.shape())?;
            }
            Call::Shape { shape, bounds } => {
                self.tiles.mark(bounds);
                self.add_node(*shape)?;
            }
            Call::Text(label) => {
                let group = self.add_node(Group::new().transform(label.transform))?;
                for shape in label.text.to_shapes(label.color) {
                    self.scene.add(group, shape)?;
                }
                self.mark_node(group)?;
            }
            Call::Image(image, at) => {
                let id = self.add_node(placed(image, at))?;
                self.mark_node(id)?;
            }
        }
        Ok(())
    }

    /// Adds a node in front, and marks nothing.
    pub(super) fn add_node(&mut self, node: impl Into<Node>) -> Result<NodeId, Error> {
        self.backdrop()?;
        self.scene.add(self.scene.root(), node)
    }

    /// Calls `draw` with the scene over `shapes`.
    pub(super) fn over(
        &mut self,
        shapes: Vec<Shape>,
        draw: impl FnOnce(&Scene) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if shapes.is_empty() {
            return draw(&self.scene);
        }
        let backdrop = self.backdrop()?;
        let group = self.scene.add(backdrop, Group::new())?;
        for shape in shapes {
            self.scene.add(group, shape)?;
        }
        draw(&self.scene)?;
        self.scene.remove(group)
    }

    fn backdrop(&mut self) -> Result<NodeId, Error> {
        match self.backdrop {
            Some(backdrop) => Ok(backdrop),
            None => Ok(*self.backdrop.insert(self.scene.add(self.scene.root(), Group::new())?)),
        }
    }

    fn mark_node(&mut self, id: NodeId) -> Result<(), Error> {
        if let Some(bounds) = self.scene.bounds(id)? {
            self.tiles.mark(bounds);
        }
        Ok(())
    }
}
