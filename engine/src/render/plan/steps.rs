//! What a plan holds.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use kurbo::{Affine, Rect};
use peniko::{BlendMode, Color, Extend};
use runslice_software::PixelRect;
use runslice_software::raster::{MaskKind, Sampling, Shader};

use super::filter_layout::FilterTile;
use super::glass_layout::{BackdropRoot, GlassTile};
use super::shadow::Shadow;
use crate::render::placement::Placement;
use crate::scene::{Figure, Selected};
use crate::{Clip, NodeId, Paint, PaintOrder, Path, Scene};

pub(crate) static UNIT_SQUARE: LazyLock<Path> =
    LazyLock::new(|| Rect::new(0.0, 0.0, 1.0, 1.0).into());

/// Plain shapes are gathered into one step until it weighs this much.
pub(crate) const FULL_STEP: u32 = 1024;

/// The surroundings of some steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawState {
    /// Zero for the scene being drawn, or one more than an index into [`Plan::scenes`].
    pub(crate) scene: u32,
    pub(crate) placement: Placement,
    pub(crate) scissor: PixelRect,
    /// Whether outlines are kept. The cache is of one scene, so those of nested ones never are.
    pub(crate) is_cached: bool,
    /// That of the instance which is being drawn, if it has one.
    pub(crate) color: Option<Color>,
}

impl DrawState {
    /// The same, with another transform to local samples.
    pub(crate) fn with(self, transform: Affine) -> Self {
        Self { placement: self.placement.with(transform), ..self }
    }

    pub(crate) fn local_scissor(&self) -> PixelRect {
        self.placement.to_local(self.scissor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Fill,
    Stroke,
}

impl Side {
    /// Both sides, from back to front.
    #[inline]
    pub(crate) fn in_order(figure: &Figure) -> [Self; 2] {
        match figure.order {
            PaintOrder::FillThenStroke => [Self::Fill, Self::Stroke],
            PaintOrder::StrokeThenFill => [Self::Stroke, Self::Fill],
        }
    }

    #[inline]
    pub(crate) fn paint(self, figure: &Figure) -> Option<&Paint> {
        match self {
            Self::Fill => figure.fill.as_ref(),
            Self::Stroke => figure.stroke.as_ref().map(|(_, paint)| paint),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PaintRef {
    Own,
    Opaque,
    /// An index into [`Plan::pictures`].
    Picture(u32),
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// A range of [`Plan::selected`]: plain shapes, whose own transform and opacity are still to apply.
    Shapes(Range<u32>),
    /// A range of [`Plan::copies`] of a node of instances that shows a lone shape.
    Copies(NodeId, Range<u32>),
    Side(NodeId, Side, PaintRef),
    /// Fills the unit square, by whole pixels, with one of [`Plan::pictures`].
    Picture(u32),
    /// An index into [`Plan::shadows`].
    Shadow(u32),
    /// Replaces the pixels so far by those of one of [`Reuse::resumes`](super::Reuse::resumes).
    Resume(u8),
    /// Fills the scissor with an opaque colour.
    Sheet,
    PushLayer,
    PopLayer(u8, BlendMode),
    PopMask(MaskKind),
    /// With the samples that it covers fully.
    PushClip(PixelRect),
    /// An index into [`Plan::clips`].
    PopClip(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) action: Action,
    /// An index into [`Plan::states`].
    pub(crate) state: u32,
    /// About how many points it traces.
    pub(crate) weight: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub(crate) steps: Vec<Step>,
    pub(crate) states: Vec<DrawState>,
    pub(crate) scenes: Vec<Arc<Scene>>,
    /// What must be drawn off screen before the steps can be recorded.
    pub(crate) pictures: Vec<PictureRequest>,
    /// For each of those, once it is drawn, what paints it.
    pub(crate) shaders: Vec<Option<Shader>>,
    pub(crate) clips: Vec<Clip>,
    pub(crate) shadows: Vec<Shadow>,
    /// The sum of the steps' weights.
    pub(crate) weight: u64,
    /// The children in sight, group by group.
    pub(crate) selected: Vec<Selected>,
    /// The indices of the copies in sight, node by node.
    pub(crate) copies: Vec<u32>,
    /// Those that the walk is in, from the outside in, if the scene has glass.
    pub(super) backdrop_roots: Vec<BackdropRoot>,
}

impl Plan {
    /// The scene with this number in a [`DrawState`], where `own` is the one being drawn.
    #[inline]
    pub(crate) fn scene<'a>(&'a self, number: u32, own: &'a Scene) -> &'a Scene {
        number.checked_sub(1).map_or(own, |index| &self.scenes[index as usize])
    }

    /// Empties the plan, and lets go of what it shared.
    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.states.clear();
        self.scenes.clear();
        self.pictures.clear();
        self.shaders.clear();
        self.clips.clear();
        self.shadows.clear();
        self.selected.clear();
        self.copies.clear();
        self.backdrop_roots.clear();
        self.weight = 0;
    }
}

/// A picture that a step paints with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PictureRequest {
    /// The scene that it is drawn from, numbered as in a [`DrawState`].
    pub(crate) scene: u32,
    pub(crate) source: PictureSource,
    /// From its texels to local samples.
    pub(crate) to_canvas: Affine,
    pub(crate) sampling: Sampling,
    pub(crate) extend: Extend,
    pub(crate) opacity: u8,
    /// How deeply the walk had nested when it asked, and the memory that its layers held.
    pub(crate) depth: u64,
    pub(crate) held_bytes: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PictureSource {
    Filter(FilterTile),
    Glass(GlassTile),
    /// Some local pixels of the content of a group with this placement.
    Layer(NodeId, Placement, PixelRect),
    /// The whole scene under a transform, at a size.
    Pattern(Affine, (u32, u32)),
}
