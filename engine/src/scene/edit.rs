//! Changes to one node. Each is checked, applied and recorded as damage.

use kurbo::Affine;
use peniko::BlendMode;
use runslice_software::FillRule;

use super::assign::{agree, are_same_filters};
use super::journal::Cause;
use super::names::Rank;
use super::node::{
    Common, Content, Effects, Figure, check_opacity, check_paint, check_transform, nesting_of,
};
use super::{Node, NodeId, PaintOrder, Scene};
use crate::{Clip, Error, Filter, Mask, Paint, Path, Stroke};

/// A node that is being changed. See [`Scene::edit`].
///
/// A setter that changes nothing records nothing, so the next frame has nothing to redraw for it.
///
/// The setters for a path and its paints fail on a group with [`Error::NotAShape`]. An imported text is a
/// group that takes those for its fill and its stroke, which then apply to all its glyphs and lines.
#[derive(Debug)]
pub struct Edit<'a> {
    pub(super) scene: &'a mut Scene,
    pub(super) id: NodeId,
}

/// How much of a shape a change touches.
#[derive(PartialEq)]
enum Scope {
    Nothing,
    /// Its flattened outlines stay good.
    Paints,
    Outlines,
}

impl Scope {
    fn paints_unless(is_same: bool) -> Self {
        if is_same { Self::Nothing } else { Self::Paints }
    }

    fn outlines_unless(is_same: bool) -> Self {
        if is_same { Self::Nothing } else { Self::Outlines }
    }
}

impl Edit<'_> {
    /// Sets the transform from the node's coordinates to its parent's.
    pub fn set_transform(&mut self, transform: Affine) -> Result<&mut Self, Error> {
        check_transform(transform)?;
        if self.node().transform() != transform {
            self.scene.change(self.id, Cause::Move, |node, _| node.common.transform = transform);
        }
        Ok(self)
    }

    /// Sets the opacity of the node as a whole, from 0 to 1.
    pub fn set_opacity(&mut self, opacity: f32) -> Result<&mut Self, Error> {
        check_opacity(opacity)?;
        Ok(self.common(self.node().opacity() == opacity, |common| common.opacity = opacity))
    }

    /// Shows or hides the node.
    pub fn set_visible(&mut self, is_visible: bool) -> &mut Self {
        self.common(self.node().is_visible() == is_visible, |common| common.is_visible = is_visible)
    }

    /// Sets or removes the name that [`Scene::find`] knows it by.
    pub fn set_name(&mut self, name: Option<&str>) -> &mut Self {
        self.scene.rename(self.id, name.map(Into::into), Rank::LAST);
        self
    }

    /// Sets or removes the clip.
    pub fn set_clip(&mut self, clip: Option<Clip>) -> Result<&mut Self, Error> {
        clip.as_ref().map_or(Ok(()), Clip::check)?;
        let is_same = agree(self.node().clip(), clip.as_ref(), Clip::is_same);
        Ok(self.effects(is_same, |effects| effects.clip = clip))
    }

    /// Sets or removes the mask.
    pub fn set_mask(&mut self, mask: Option<Mask>) -> Result<&mut Self, Error> {
        self.nest(nesting_of(mask.as_ref().map(|mask| &mask.content))?);
        let is_same = agree(self.node().mask(), mask.as_ref(), Mask::is_same);
        Ok(self.effects(is_same, |effects| effects.mask = mask))
    }

    /// Replaces the filters.
    pub fn set_filters(
        &mut self,
        filters: impl IntoIterator<Item = Filter>,
    ) -> Result<&mut Self, Error> {
        let filters = self.accept_filters(filters.into_iter().collect())?;
        if !are_same_filters(self.node().filters(), &filters) {
            self.scene.change(self.id, Cause::Edit, |node, revision| {
                node.common.effects_mut().filters = filters;
                node.common.drop_idle_effects();
                node.revision = revision;
            });
        }
        Ok(self)
    }

    /// Replaces the filters of its backdrop. See [`Shape::backdrop_filter`](crate::Shape::backdrop_filter).
    pub fn set_backdrop_filters(
        &mut self,
        filters: impl IntoIterator<Item = Filter>,
    ) -> Result<&mut Self, Error> {
        let filters = self.accept_filters(filters.into_iter().collect())?;
        let is_same = are_same_filters(self.node().backdrop_filters(), &filters);
        Ok(self.effects(is_same, |effects| effects.backdrop_filters = filters))
    }

    /// Sets the blend mode, the Porter-Duff operator or both.
    pub fn set_blend(&mut self, blend: impl Into<BlendMode>) -> &mut Self {
        let blend = blend.into();
        self.effects(self.node().blend() == blend, |effects| effects.blend = blend)
    }

    /// Sets whether the blend modes of its children stop at this node.
    pub fn set_isolated(&mut self, is_isolated: bool) -> &mut Self {
        let is_same = self.node().asks_for_isolation() == is_isolated;
        self.effects(is_same, |effects| effects.is_isolated = is_isolated)
    }

    /// Replaces the path.
    pub fn set_path(&mut self, path: impl Into<Path>) -> Result<&mut Self, Error> {
        let path = path.into();
        path.check()?;
        let scope = Scope::outlines_unless(self.shape()?.path.is_same(&path));
        Ok(self.figure(scope, |figure| figure.path = path))
    }

    /// Replaces the path by the outlines of `text`.
    #[cfg(feature = "text")]
    pub fn set_text(&mut self, text: &crate::Text) -> Result<&mut Self, Error> {
        self.set_path(text.to_path())
    }

    /// Fills the path with `paint`.
    pub fn set_fill(&mut self, paint: impl Into<Paint>) -> Result<&mut Self, Error> {
        let paint = self.accept(paint.into())?;
        #[cfg(all(feature = "svg", feature = "text"))]
        if self.is_text() {
            return self.change_text(super::TextChange::Fill(Some(paint)));
        }
        // A fill of one colour may be kept as a mask, which no other paint can use.
        let scope = match &self.shape()?.fill {
            Some(old) if old.as_color().is_some() == paint.as_color().is_some() => {
                Scope::paints_unless(old.is_same(&paint))
            }
            _ => Scope::Outlines,
        };
        Ok(self.figure(scope, |figure| figure.fill = Some(paint)))
    }

    /// Leaves the path unfilled.
    pub fn remove_fill(&mut self) -> Result<&mut Self, Error> {
        #[cfg(all(feature = "svg", feature = "text"))]
        if self.is_text() {
            return self.change_text(super::TextChange::Fill(None));
        }

        let scope = Scope::outlines_unless(self.shape()?.fill.is_none());
        Ok(self.figure(scope, |figure| figure.fill = None))
    }

    /// Sets the fill rule.
    pub fn set_fill_rule(&mut self, rule: FillRule) -> Result<&mut Self, Error> {
        let scope = Scope::outlines_unless(self.shape()?.rule == rule);
        Ok(self.figure(scope, |figure| figure.rule = rule))
    }

    /// Strokes the path, with a [`Stroke`] or just a width.
    pub fn set_stroke(
        &mut self,
        stroke: impl Into<Stroke>,
        paint: impl Into<Paint>,
    ) -> Result<&mut Self, Error> {
        let (stroke, paint) = (stroke.into(), self.accept(paint.into())?);
        stroke.check()?;
        #[cfg(all(feature = "svg", feature = "text"))]
        if self.is_text() {
            return self.change_text(super::TextChange::Stroke(Some((stroke, paint))));
        }

        let scope = match &self.shape()?.stroke {
            Some((old, old_paint)) if *old == stroke => {
                Scope::paints_unless(old_paint.is_same(&paint))
            }
            _ => Scope::Outlines,
        };
        Ok(self.figure(scope, |figure| figure.stroke = Some((stroke, paint))))
    }

    /// Paints the stroke with `paint` and keeps its shape. A path with no stroke gets one of width 1.
    pub fn set_stroke_paint(&mut self, paint: impl Into<Paint>) -> Result<&mut Self, Error> {
        #[cfg(all(feature = "svg", feature = "text"))]
        if self.is_text() {
            let paint = self.accept(paint.into())?;
            return self.change_text(super::TextChange::StrokePaint(paint));
        }
        let stroke = self.scene.nodes[self.id]
            .stroke()
            .map_or_else(|| Stroke::new(1.0), |(stroke, _)| stroke.clone());
        self.set_stroke(stroke, paint)
    }

    /// Leaves the path unstroked.
    pub fn remove_stroke(&mut self) -> Result<&mut Self, Error> {
        #[cfg(all(feature = "svg", feature = "text"))]
        if self.is_text() {
            return self.change_text(super::TextChange::Stroke(None));
        }

        let scope = Scope::outlines_unless(self.shape()?.stroke.is_none());
        Ok(self.figure(scope, |figure| figure.stroke = None))
    }

    /// Sets which paint lies on top.
    pub fn set_paint_order(&mut self, order: PaintOrder) -> Result<&mut Self, Error> {
        let scope = Scope::paints_unless(self.shape()?.order == order);
        Ok(self.figure(scope, |figure| figure.order = order))
    }

    /// Sets whether the shape takes whole pixels even where the view is anti-aliased.
    pub fn set_aliased(&mut self, is_aliased: bool) -> Result<&mut Self, Error> {
        let scope = Scope::outlines_unless(self.shape()?.is_aliased == is_aliased);
        Ok(self.figure(scope, |figure| figure.is_aliased = is_aliased))
    }

    fn accept(&mut self, paint: Paint) -> Result<Paint, Error> {
        self.nest(check_paint(&paint)?);
        Ok(paint)
    }

    fn accept_filters(&mut self, filters: Vec<Filter>) -> Result<Vec<Filter>, Error> {
        filters.iter().try_for_each(Filter::check)?;
        self.nest(nesting_of(filters.iter().flat_map(Filter::scenes))?);
        Ok(filters)
    }

    fn nest(&mut self, nesting: u32) {
        self.scene.nesting = self.scene.nesting.max(nesting);
    }

    pub(super) fn node(&self) -> &Node {
        &self.scene.nodes[self.id]
    }

    fn shape(&self) -> Result<&Figure, Error> {
        self.node().as_shape().ok_or(Error::NotAShape)
    }

    /// These apply after the filters, so the node's revision, which keys their result, stays.
    fn common(&mut self, is_same: bool, change: impl FnOnce(&mut Common)) -> &mut Self {
        if !is_same {
            self.scene.change(self.id, Cause::Edit, |node, _| change(&mut node.common));
        }
        self
    }

    fn effects(&mut self, is_same: bool, change: impl FnOnce(&mut Effects)) -> &mut Self {
        self.common(is_same, |common| {
            change(common.effects_mut());
            common.drop_idle_effects();
        })
    }

    fn figure(&mut self, scope: Scope, change: impl FnOnce(&mut Figure)) -> &mut Self {
        if scope == Scope::Nothing {
            return self;
        }
        self.scene.change(self.id, Cause::Edit, |node, revision| {
            node.revision = revision;
            if let Content::Shape(figure) = &mut node.content {
                change(figure);
                if scope == Scope::Outlines {
                    figure.outline_revision = revision;
                }
            }
        });
        self
    }
}
