//! A frame's calls, in the order that iced paints them: layer by layer, and in each by [`Stage`].

use iced_graphics::core::renderer::Quad;
use iced_graphics::core::{Background, Transformation};
use runslice::kurbo::{Rect, TranslateScale, Vec2};

use crate::convert::{self, EVERYWHERE};
use crate::text::PlacedLine;

#[derive(Clone, Copy)]
enum Stage {
    Quads,
    #[cfg(feature = "canvas")]
    Shapes,
    #[cfg(any(feature = "image", feature = "svg"))]
    Pictures,
    Text,
}

#[derive(Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "quads are common, and a box would be an allocation each"
)]
pub(crate) enum Content {
    Quad(Quad, Background),
    #[cfg(feature = "canvas")]
    Shapes(crate::geometry::Shapes),
    #[cfg(any(feature = "image", feature = "svg"))]
    Picture(crate::picture::Picture),
    Line(PlacedLine),
}

impl Content {
    fn stage(&self) -> Stage {
        match self {
            Self::Quad(..) => Stage::Quads,
            #[cfg(feature = "canvas")]
            Self::Shapes(_) => Stage::Shapes,
            #[cfg(any(feature = "image", feature = "svg"))]
            Self::Picture(_) => Stage::Pictures,
            Self::Line(_) => Stage::Text,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) content: Content,
    pub(crate) clip: Rect,
    pub(crate) space: SpaceId,
}

/// The coordinates of one `start_transformation`, or by default the window's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpaceId {
    pub(crate) index: usize,
    /// How many transformations are open there.
    depth: usize,
}

#[derive(Debug)]
struct Space {
    parent: SpaceId,
    to_parent: TranslateScale,
}

#[derive(Debug, Default)]
pub(crate) struct Layer {
    pub(crate) bounds: Rect,
    /// That of its bounds.
    pub(crate) space: SpaceId,
    /// How many layers were open at its start.
    pub(crate) depth: usize,
    /// The outermost space that it has anything in. That of a scrollable is the one which scrolls.
    pub(crate) anchor: Option<SpaceId>,
    stages: [Vec<Item>; Stage::Text as usize + 1],
}

impl Layer {
    pub(crate) fn items(&self) -> impl Iterator<Item = &Item> {
        self.stages.iter().flatten()
    }
}

#[derive(Debug)]
pub(crate) struct Layers {
    /// In the order of their starts. Those past `count` only keep their memory.
    layers: Vec<Layer>,
    count: usize,
    open: Vec<usize>,
    /// All but the window's.
    spaces: Vec<Space>,
    space: SpaceId,
}

impl Default for Layers {
    fn default() -> Self {
        let (layers, open, spaces, space) = Default::default();
        let mut all = Self { layers, count: 0, open, spaces, space };
        all.reset(EVERYWHERE);
        all
    }
}

impl Layers {
    pub(crate) fn reset(&mut self, bounds: Rect) {
        self.layers.iter_mut().flat_map(|layer| &mut layer.stages).for_each(Vec::clear);
        self.count = 0;
        self.open.clear();
        self.spaces.clear();
        self.space = SpaceId::default();
        self.start_layer(bounds);
    }

    pub(crate) fn start_layer(&mut self, bounds: Rect) {
        self.use_space();
        if self.count == self.layers.len() {
            self.layers.push(Layer::default());
        }
        let stages = std::mem::take(&mut self.layers[self.count].stages);
        self.layers[self.count] =
            Layer { bounds, space: self.space, depth: self.open.len(), anchor: None, stages };
        self.open.push(self.count);
        self.count += 1;
    }

    pub(crate) fn end_layer(&mut self) {
        if self.open.len() > 1 {
            self.open.pop();
        }
    }

    pub(crate) fn start_transformation(&mut self, transformation: Transformation) {
        let shift = transformation.translation();
        let shift = Vec2::new(convert::number(shift.x), convert::number(shift.y));
        let to_parent = TranslateScale::new(shift, convert::number(transformation.scale_factor()));
        self.spaces.push(Space { parent: self.space, to_parent });
        self.space = SpaceId { index: self.spaces.len(), depth: self.space.depth + 1 };
    }

    pub(crate) fn end_transformation(&mut self) {
        if let Some(index) = self.space.index.checked_sub(1) {
            self.space = self.spaces[index].parent;
        }
    }

    pub(crate) fn add(&mut self, content: Content, clip: Rect) {
        let space = self.space;
        if let Some(layer) = self.use_space() {
            layer.stages[content.stage() as usize].push(Item { content, clip, space });
        }
    }

    /// Notes that the open layer has something in the present space.
    fn use_space(&mut self) -> Option<&mut Layer> {
        let layer = &mut self.layers[*self.open.last()?];
        if layer.anchor.is_none_or(|anchor| self.space.depth < anchor.depth) {
            layer.anchor = Some(self.space);
        }
        Some(layer)
    }

    pub(crate) fn all(&self) -> &[Layer] {
        &self.layers[..self.count]
    }

    /// From each space to pixels, by its index. Each moves by whole ones, so that a list scrolls by copy at any scale.
    pub(crate) fn to_pixels(&self, scale_factor: f64) -> Vec<TranslateScale> {
        let mut all = vec![TranslateScale::scale(scale_factor)];
        for Space { parent, to_parent } in &self.spaces {
            let outer = all[parent.index];
            let shift = to_parent.translation * outer.scale;
            let shift = Vec2::new(convert::whole(shift.x), convert::whole(shift.y));
            all.push(TranslateScale::new(outer.translation + shift, outer.scale * to_parent.scale));
        }
        all
    }
}
