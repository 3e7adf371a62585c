//! What a pipeline is asked to draw.

use runslice_software::{PixelRect, Premul};

use super::context::FrameContext;
use super::placement::Placement;
use super::view::PixelGrid;
use crate::geometry::CullRect;
use crate::scene::rect_of;
use crate::{Color, NodeId, Scene};

/// What a pipeline draws.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Scene,
    /// What is painted before a place, on the layer that is open there.
    Below {
        /// Those that lead to it from the root.
        positions: &'a [u32],
        /// How many of them lead to the group that has the layer.
        layer_depth: usize,
        /// That of the view, even if the layer has none.
        background: Premul,
    },
    /// What a node with a backdrop filter has behind it.
    Behind {
        glass: NodeId,
        root: NodeId,
        /// The root's.
        placement: Placement,
    },
    /// What a node holds, without its own transform and effects.
    ContentOf(NodeId),
    /// The same, just where a walk from the root places it.
    LayerOf(NodeId, Placement),
}

/// What one frame shows.
#[derive(Clone, Copy)]
pub(crate) struct RenderRequest<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) subject: Subject<'a>,
    pub(crate) canvas: PixelGrid,
    /// All the canvas pixels that this frame, or the next ones, will ask for.
    pub(crate) viewport: PixelRect,
    pub(crate) background: Premul,
    /// That of the instance which it is part of, if that has one.
    pub(crate) color: Option<Color>,
}

impl RenderRequest<'_> {
    /// Where traced outlines are right, in samples: enough around the target for a little panning.
    pub(crate) fn traced_area(&self) -> PixelRect {
        self.canvas.to_samples(self.viewport.inflate(128))
    }

    pub(crate) fn cull(&self, context: &FrameContext<'_>) -> CullRect {
        CullRect::new(
            rect_of(self.traced_area()),
            self.canvas.samples().into(),
            &context.settings.limits,
        )
    }
}
