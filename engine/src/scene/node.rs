//! What a scene holds for each node.

use std::sync::Arc;

use kurbo::Affine;
use peniko::BlendMode;
use runslice_software::FillRule;

use super::children::Children;
use super::instances::Copies;
use super::{Extent, NodeId, bounding_box};
use crate::error::{require, require_finite};
use crate::{Clip, Error, Filter, Mask, Paint, Path, Scene, Stroke, StrokeWidth};

/// Which of a shape's two paints lies on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PaintOrder {
    /// The stroke.
    #[default]
    FillThenStroke,
    /// The fill.
    StrokeThenFill,
}

/// A node as [`Scene::node`] shows it. [`Group`](super::Group), [`Shape`](super::Shape) and
/// [`Instances`](super::Instances) build one, and [`Edit`](super::Edit) changes it.
///
/// Its content is filtered, laid over its filtered backdrop, masked, faded, blended and clipped, in that order.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) common: Common,
    pub(crate) content: Content,
    pub(super) parent: Option<NodeId>,
    /// Its place among the parent's children.
    pub(crate) position: u32,
    /// The scene's revision when its content or its filters last changed.
    pub(crate) revision: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Common {
    pub(crate) transform: Affine,
    pub(crate) opacity: f32,
    pub(crate) is_visible: bool,
    pub(crate) name: Option<Arc<str>>,
    pub(crate) effects: Option<Box<Effects>>,
}

/// What few nodes have, kept out of line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    pub(crate) clip: Option<Clip>,
    pub(crate) mask: Option<Mask>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) backdrop_filters: Vec<Filter>,
    pub(crate) blend: BlendMode,
    pub(crate) is_isolated: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Group(Box<Children>),
    Shape(Figure),
    Instances(Box<Copies>),
}

/// A painted path.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) path: Path,
    pub(crate) fill: Option<Paint>,
    pub(crate) stroke: Option<(Stroke, Paint)>,
    pub(crate) rule: FillRule,
    pub(crate) order: PaintOrder,
    pub(crate) is_aliased: bool,
    /// The scene's revision when anything that shapes its outlines last changed.
    pub(crate) outline_revision: u64,
}

impl Figure {
    /// Whether it is filled with one colour, and not stroked.
    pub(crate) fn is_plain_fill(&self) -> bool {
        matches!((&self.fill, &self.stroke), (Some(Paint::Solid(_)), None))
    }
}

impl Common {
    pub(crate) fn new() -> Self {
        Self {
            transform: Affine::IDENTITY,
            opacity: 1.0,
            is_visible: true,
            name: None,
            effects: None,
        }
    }

    pub(crate) fn effects_mut(&mut self) -> &mut Effects {
        self.effects.get_or_insert_default()
    }

    /// Makes a node whose effects all do nothing the same as one that never had any.
    pub(super) fn drop_idle_effects(&mut self) {
        self.effects.take_if(|effects| effects.clip.is_none() && !effects.need_layer());
    }
}

impl Effects {
    pub(crate) fn need_layer(&self) -> bool {
        self.is_isolated
            || self.mask.is_some()
            || !self.filters.is_empty()
            || !self.backdrop_filters.is_empty()
            || self.blend != BlendMode::default()
    }
}

impl Figure {
    pub(crate) fn paints(&self) -> impl Iterator<Item = &Paint> {
        self.fill.iter().chain(self.stroke.as_ref().map(|(_, paint)| paint))
    }

    pub(crate) fn extent(&self) -> Extent {
        if self.path.point_count() == 0 || self.paints().next().is_none() {
            return Extent::EMPTY;
        }
        let extent = Extent::new(self.path.hull());
        match self.stroke.as_ref().map(|(stroke, _)| (stroke.width, stroke.reach() / 2.0)) {
            None => extent,
            Some((StrokeWidth::Local(width), reach)) => extent.inflate(width * reach, 0.0),
            Some((StrokeWidth::Screen(width), reach)) => extent.inflate(0.0, width * reach),
        }
    }
}

impl Node {
    pub(super) fn new(mut common: Common, content: Content) -> Self {
        common.drop_idle_effects();
        Self { common, content, parent: None, position: 0, revision: 0 }
    }

    #[cfg(feature = "svg")]
    pub(crate) fn with_common(self, common: Common) -> Self {
        Self::new(common, self.content)
    }

    /// A copy of it alone.
    #[cfg(feature = "svg")]
    pub(crate) fn childless(&self) -> Self {
        match &self.content {
            Content::Instances(copies) => self.with_copies(copies.clone()),
            _ => self.look(),
        }
    }

    /// A copy of all but its children and its instances. Assigning that leaves those as they are.
    pub(super) fn look(&self) -> Self {
        let content = match &self.content {
            Content::Shape(figure) => Content::Shape(figure.clone()),
            Content::Group(children) => Content::Group(children.emptied().into()),
            Content::Instances(_) => Content::Group(Children::new().into()),
        };
        Self::new(self.common.clone(), content)
    }

    pub(super) fn with_copies(&self, copies: Box<Copies>) -> Self {
        Self::new(self.common.clone(), Content::Instances(copies))
    }

    /// The group that holds it. The root has none.
    pub fn parent(&self) -> Option<NodeId> {
        self.parent
    }

    /// A group's children from back to front. A shape has none.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + '_ {
        self.as_group().into_iter().flat_map(Children::ids)
    }

    /// The name that [`Scene::find`] knows it by; in an imported SVG, its `id`.
    pub fn name(&self) -> Option<&str> {
        self.common.name.as_deref()
    }

    /// From its own coordinates to its parent's.
    pub fn transform(&self) -> Affine {
        self.common.transform
    }

    /// From 0 to 1.
    pub fn opacity(&self) -> f32 {
        self.common.opacity
    }

    /// Whether it is drawn, as long as its parents are.
    pub fn is_visible(&self) -> bool {
        self.common.is_visible
    }

    /// Its clip.
    pub fn clip(&self) -> Option<&Clip> {
        self.common.effects.as_ref()?.clip.as_ref()
    }

    /// Its mask.
    pub fn mask(&self) -> Option<&Mask> {
        self.common.effects.as_ref()?.mask.as_ref()
    }

    /// Its filters, in the order that they apply.
    pub fn filters(&self) -> &[Filter] {
        self.common.effects.as_ref().map_or(&[], |effects| &effects.filters)
    }

    /// How it blends with what is below it.
    pub fn blend(&self) -> BlendMode {
        self.common.effects.as_ref().map(|effects| effects.blend).unwrap_or_default()
    }

    /// Whether it is drawn on a layer of its own, so that blend modes inside it stop there. Opacity,
    /// a mask, a filter, a backdrop filter and a blend mode each imply that.
    pub fn is_isolated(&self) -> bool {
        self.common.opacity < 1.0 || self.common.effects.as_deref().is_some_and(Effects::need_layer)
    }

    /// A shape's path. A group has none.
    pub fn path(&self) -> Option<&Path> {
        self.as_shape().map(|figure| &figure.path)
    }

    /// A shape's fill.
    pub fn fill(&self) -> Option<&Paint> {
        self.as_shape()?.fill.as_ref()
    }

    /// A shape's fill rule.
    pub fn fill_rule(&self) -> FillRule {
        self.as_shape().map(|figure| figure.rule).unwrap_or_default()
    }

    /// A shape's stroke and its paint.
    pub fn stroke(&self) -> Option<(&Stroke, &Paint)> {
        self.as_shape()?.stroke.as_ref().map(|(stroke, paint)| (stroke, paint))
    }

    /// Which of a shape's paints lies on top.
    pub fn paint_order(&self) -> PaintOrder {
        self.as_shape().map(|figure| figure.order).unwrap_or_default()
    }

    /// Whether a shape takes whole pixels even where the view is anti-aliased.
    pub fn is_aliased(&self) -> bool {
        self.as_shape().is_some_and(|figure| figure.is_aliased)
    }

    /// Whether it is isolated by name, and not only on account of another effect.
    pub(super) fn asks_for_isolation(&self) -> bool {
        self.common.effects.as_ref().is_some_and(|effects| effects.is_isolated)
    }

    pub(crate) fn as_group(&self) -> Option<&Children> {
        if let Content::Group(children) = &self.content { Some(children) } else { None }
    }

    #[inline]
    pub(crate) fn as_shape(&self) -> Option<&Figure> {
        if let Content::Shape(figure) = &self.content { Some(figure) } else { None }
    }

    /// Whether it, or anything in it, has a blend mode.
    pub(crate) fn blends(&self) -> bool {
        self.blend() != BlendMode::default()
            || match &self.content {
                Content::Group(children) => children.blends(),
                Content::Shape(_) => false,
                Content::Instances(copies) => copies.content.blends(),
            }
    }

    /// Whether it is drawn on a layer. A filter's result is one already, and what lies on a box with a
    /// shadow blends with nothing else.
    pub(crate) fn opens_layer(&self) -> bool {
        let is_plain =
            self.opacity() == 1.0 && self.mask().is_none() && self.blend() == BlendMode::default();
        self.is_isolated() && (self.filters().is_empty() || !is_plain)
    }

    /// The figure, if it can be drawn in one go: its opacity folds into its only paint, if any.
    pub(crate) fn as_plain_shape(&self) -> Option<&Figure> {
        self.as_shape().filter(|figure| {
            self.common.effects.is_none()
                && (self.common.opacity == 1.0 || figure.paints().count() == 1)
                && !figure.paints().any(|paint| matches!(paint, Paint::Pattern(_)))
        })
    }

    /// Where its content lies before any effect, in its own coordinates.
    pub(crate) fn content_extent(&self) -> Extent {
        match &self.content {
            Content::Group(children) => children.extent(),
            Content::Shape(figure) => figure.extent(),
            Content::Instances(copies) => copies.extent(),
        }
    }

    /// Where `content` lies after the filters, in its own coordinates.
    pub(crate) fn filtered(&self, content: Extent) -> Extent {
        self.filters().iter().fold(content, |extent, filter| {
            match (filter.region(), filter.reach()) {
                (Some(region), _) => Extent::new(region).inflate(0.0, 2.0),
                (None, (local, pixels)) => extent.inflate(local, pixels + 4.0),
            }
        })
    }

    /// Where `content` shows after every effect, in the parent's coordinates.
    #[inline(always)]
    pub(crate) fn outward(&self, content: Extent) -> Extent {
        self.outward_in(self.clip(), content)
    }

    /// The same, with any clip.
    #[inline(always)]
    pub(super) fn outward_in(&self, clip: Option<&Clip>, content: Extent) -> Extent {
        self.composited(clip, self.filtered(content))
    }

    /// Where ink shows that no filter of this node applies to.
    #[inline(always)]
    fn composited(&self, clip: Option<&Clip>, mut extent: Extent) -> Extent {
        if !self.common.is_visible {
            return Extent::EMPTY;
        }
        if self.blend().is_destructive() {
            extent = extent.union(Extent::EVERYWHERE);
        }
        if let Some(clip) = clip {
            extent = extent.within(bounding_box(clip.path.hull(), clip.transform));
        }
        extent.transform(self.common.transform)
    }

    pub(crate) fn extent(&self) -> Extent {
        let ink = self.filtered(self.content_extent());
        let glass = self.glass_box().map(Extent::new);
        self.composited(self.clip(), glass.map_or(ink, |glass| glass.union(ink)))
    }

    /// Checks every number, and returns how deeply it nests other scenes.
    pub(crate) fn check(&self) -> Result<u32, Error> {
        check_transform(self.common.transform)?;
        check_opacity(self.common.opacity)?;
        self.clip().map_or(Ok(()), Clip::check)?;
        let filters = || self.filters().iter().chain(self.backdrop_filters());
        filters().try_for_each(Filter::check)?;
        let mut nesting = nesting_of(
            filters().flat_map(Filter::scenes).chain(self.mask().map(|mask| &mask.content)),
        )?;
        if let Some(figure) = self.as_shape() {
            figure.path.check()?;
            figure.stroke.as_ref().map_or(Ok(()), |(stroke, _)| stroke.check())?;
            for paint in figure.paints() {
                nesting = nesting.max(check_paint(paint)?);
            }
        }
        Ok(nesting.max(self.as_copies().map_or(Ok(0), Copies::check)?))
    }
}

pub(super) fn check_transform(transform: Affine) -> Result<(), Error> {
    require_finite("a transform coefficient", transform.as_coeffs())
}

pub(super) fn check_opacity(opacity: f32) -> Result<(), Error> {
    require((0.0..=1.0).contains(&opacity), "an opacity", opacity.into(), "from 0 to 1")
}

/// Checks a paint, and returns how deeply it nests other scenes.
pub(super) fn check_paint(paint: &Paint) -> Result<u32, Error> {
    paint.check()?;
    nesting_of(if let Paint::Pattern(pattern) = paint { Some(&pattern.content) } else { None })
}

/// How deeply a scene that refers to `scenes` nests. Dropping one recurses that deep.
pub(super) fn nesting_of<'a>(
    scenes: impl IntoIterator<Item = &'a Arc<Scene>>,
) -> Result<u32, Error> {
    const MOST: u32 = 64;
    match scenes.into_iter().map(|scene| scene.nesting + 1).max().unwrap_or(0) {
        nesting @ ..=MOST => Ok(nesting),
        _ => Err(crate::Limit::Depth
            .passed(MOST.into(), "masks, patterns and filter images in one another")),
    }
}
