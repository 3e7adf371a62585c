//! Records figures, each as what it is: a box, a rounded box, a segment or an outline.

use kurbo::Affine;
use peniko::Color;
use runslice_software::raster::{self, Coverage};
use runslice_software::{FillRule, FixedPoint, PixelRect, Premul};

use super::Recorder;
use super::paints::Priced;
use crate::geometry::{Fill, Frame, Geometry, Kind, PlacedRounded, ThinSegment, UprightBox};
use crate::render::budget::{PaintKind, Task};
use crate::render::placement::Placement;
use crate::render::plan::{DrawState, PaintRef, Side};
use crate::render::region::around;
use crate::scene::{Copies, DISC_STRAY, Figure, Primitive, Selected, SpriteLook};
use crate::style::premultiply;
use crate::{Antialias, NodeId, Scene};

/// A figure, and where and how it is drawn.
#[derive(Clone, Copy)]
pub(super) struct PlacedShape<'a> {
    pub(super) id: NodeId,
    pub(super) figure: &'a Figure,
    pub(super) placement: Placement,
    pub(super) opacity: f32,
    /// See [`DrawState::color`].
    pub(super) color: Option<Color>,
    /// That of its parent, but for the placement and the colour.
    pub(super) state: &'a DrawState,
}

impl PlacedShape<'_> {
    #[inline(always)]
    pub(super) fn local_scissor(&self) -> PixelRect {
        self.placement.to_local(self.state.scissor)
    }
}

/// What the sprites that look and lie alike share.
#[derive(Clone, Copy)]
struct Sprite {
    look: SpriteLook,
    transform: Affine,
    inside: UprightBox,
    paint: Priced,
}

impl Recorder<'_> {
    /// Records plain children of one group. Those that it keeps as primitives need no look at their nodes.
    #[inline(never)]
    pub(super) fn children(&mut self, scene: &Scene, shapes: &[Selected], state: &DrawState) {
        let parent = shapes.first().and_then(|shape| scene.nodes[shape.id].parent());
        let group = parent.and_then(|parent| scene.nodes[parent].as_group());
        let primitives =
            group.filter(|_| state.color.is_none()).map_or(&[][..], |it| it.primitives());
        let primitive_of = |shape: &Selected| primitives.get(shape.position as usize)?.as_ref();
        let mut sprite = None;
        for shape in shapes {
            let primitive = primitive_of(shape);
            debug_assert!(
                state.color.is_some()
                    || primitive.copied() == Primitive::of(&scene.nodes[shape.id])
            );
            let recorded = primitive.and_then(|it| {
                self.primitive(it, scene, shape.id, state.placement, state.scissor, &mut sprite)
            });
            if recorded.is_none() {
                self.child(scene, shape.id, state);
            }
        }
    }

    /// None unless it has the same kind on the canvas.
    #[inline(always)]
    fn primitive(
        &mut self,
        primitive: &Primitive,
        scene: &Scene,
        id: NodeId,
        placement: Placement,
        scissor: PixelRect,
        last_sprite: &mut Option<Sprite>,
    ) -> Option<()> {
        let canvas = &self.request.canvas;
        match *primitive {
            Primitive::Box { rect, color, is_aliased } => {
                let inside = UprightBox::of_rect(rect, placement.transform)?;
                let paint = Priced { paint: raster::Paint::solid(color), kind: PaintKind::Solid };
                self.list.set_offset(placement.offset);
                self.fill_box(inside, canvas.antialias_for(is_aliased).coverage(), paint, scissor);
            }
            Primitive::Disc { center, radius, at, color } => {
                let Placement { transform, offset, .. } = placement.child(Affine::translate(at));
                let inside = PlacedRounded::disc(center, radius, radius * DISC_STRAY, transform)
                    .filter(|_| canvas.antialias == Antialias::Area)?;
                let paint = Priced { paint: raster::Paint::solid(color), kind: PaintKind::Solid };
                self.list.set_offset(offset);
                self.fill_rounded(inside, paint, scissor);
            }
            Primitive::Rounded { hull, radius, stray, color } => {
                let inside =
                    PlacedRounded::in_hull(hull, radius, stray.into(), false, placement.transform)
                        .filter(|_| canvas.antialias == Antialias::Area)?;
                let paint = Priced { paint: raster::Paint::solid(color), kind: PaintKind::Solid };
                self.list.set_offset(placement.offset);
                self.fill_rounded(inside, paint, scissor);
            }
            Primitive::Segment { ends, width, is_on_screen, cap, color, is_aliased } => {
                let stroke = &Primitive::stroke(width, is_on_screen, cap);
                let segment = ThinSegment::new(
                    ends,
                    placement.transform,
                    stroke,
                    canvas.antialias_for(is_aliased),
                )?;
                self.list.set_offset(placement.offset);
                self.segment(segment, color, scissor);
            }
            Primitive::Sprite { look, at } => {
                let Placement { transform, offset, .. } = placement.child(Affine::translate(at));
                let sprite = match last_sprite {
                    Some(last) if last.look == look && last.transform == transform => last,
                    _ => last_sprite.insert(self.new_sprite(scene, id, look, transform)?),
                };
                self.list.set_offset(offset);
                self.fill_box(sprite.inside, canvas.antialias.coverage(), sprite.paint, scissor);
            }
        }
        Some(())
    }

    #[inline(never)]
    fn new_sprite(
        &mut self,
        scene: &Scene,
        id: NodeId,
        look: SpriteLook,
        transform: Affine,
    ) -> Option<Sprite> {
        let Some(crate::Paint::Image(paint)) = scene.nodes[id].fill() else { return None };
        let size = kurbo::Size::new(paint.image.width().into(), paint.image.height().into());
        let inside = UprightBox::of_rect(size.to_rect(), transform)?;
        Some(Sprite { look, transform, inside, paint: self.image(paint, transform, 1.0)? })
    }

    #[inline(never)]
    fn child(&mut self, scene: &Scene, id: NodeId, state: &DrawState) {
        let node = &scene.nodes[id];
        let Some(figure) = node.as_shape() else { return };
        let placement = state.placement.child(node.transform());
        let shape = PlacedShape {
            id,
            figure,
            placement,
            opacity: node.opacity(),
            color: state.color,
            state,
        };
        self.figure(&shape, &Side::in_order(figure), PaintRef::Own);
    }

    /// Records some copies of a lone shape.
    #[inline(never)]
    pub(super) fn copies(&mut self, copies: &Copies, indices: &[u32], state: &DrawState) {
        let Some(id) = copies.lone_shape() else { return };
        let node = &copies.content.nodes[id];
        let Some(figure) = node.as_shape() else { return };
        let primitive = Primitive::of(node);
        // A copy's colour goes to the fill, and a primitive with a stroke shows just that.
        let takes_color = figure.fill.is_none() || figure.stroke.is_none();
        let mut sprite = None;
        for &index in indices {
            let index = index as usize;
            let placement = state.placement.child(copies.transforms[index]).child(Affine::IDENTITY);
            let color = copies.colors.get(index).or(state.color.as_ref());
            let recorded = primitive.and_then(|mut it| {
                if let Some(color) = color.filter(|_| takes_color) {
                    it.set_color(premultiply(*color, node.opacity()));
                }
                self.primitive(&it, &copies.content, id, placement, state.scissor, &mut sprite)
            });
            if recorded.is_none() {
                let state = DrawState { placement, color: color.copied(), ..*state };
                self.child(&copies.content, id, &state);
            }
        }
    }

    /// Records some sides of a figure, in order.
    #[inline(always)]
    pub(super) fn figure(&mut self, shape: &PlacedShape<'_>, sides: &[Side], paint: PaintRef) {
        let canvas = &self.request.canvas;
        let antialias = canvas.antialias_for(shape.figure.is_aliased);
        self.list.set_offset(shape.placement.offset);
        match Kind::of(shape.figure, shape.placement.transform, antialias, canvas.samples().into())
        {
            Some(Kind::Box { inside, frame }) => {
                for &side in sides {
                    self.box_side(shape, side, paint, inside, frame);
                }
            }
            Some(Kind::Rounded { inside, border }) => {
                for &side in sides {
                    let Some(paint) = self.paint(shape, side, paint, 1.0) else { continue };
                    match border.filter(|_| side == Side::Stroke) {
                        Some(border) => {
                            let pixels = inside.length() * (2.0 + border.width);
                            self.work += Task::Rounded(pixels as u64, paint.kind).work();
                            self.list.fill_ring(border.outer, border.inner, paint.paint);
                        }
                        None => self.fill_rounded(inside, paint, shape.state.scissor),
                    }
                }
            }
            Some(Kind::Segment(segment)) => {
                let color = shape.color_of(Side::Stroke).filter(|_| sides.contains(&Side::Stroke));
                if let Some(color) = color {
                    self.segment(segment, premultiply(color, shape.opacity), shape.state.scissor);
                }
            }
            None => self.outlined(shape, sides, paint),
        }
    }

    #[inline(never)]
    fn outlined(&mut self, shape: &PlacedShape<'_>, sides: &[Side], paint: PaintRef) {
        let geometry = self.geometry(shape);
        for &side in sides {
            self.outline_side(shape, side, paint, &geometry);
        }
    }

    #[inline(always)]
    fn outline_side(
        &mut self,
        shape: &PlacedShape<'_>,
        side: Side,
        paint: PaintRef,
        geometry: &Geometry,
    ) {
        let figure = shape.figure;
        let scissor = shape.local_scissor();
        let (outline, ink) = match (side, geometry.fill) {
            (Side::Stroke, _) => (geometry.stroke, geometry.ink),
            (Side::Fill, Fill::Outline(outline)) => (outline, 1.0),
            (Side::Fill, Fill::Mask(mask)) => {
                let Some(color) = shape.color_of(side) else { return };
                self.work += Task::Mask(mask.bounds().intersect(scissor)).work();
                self.masks_painted += 1;
                return self.list.fill_mask(mask, premultiply(color, shape.opacity));
            }
        };
        let Some(Priced { paint, kind }) = self.paint(shape, side, paint, ink) else { return };
        let coverage = self.request.canvas.antialias_for(figure.is_aliased).coverage();
        let transform = shape.placement.transform;
        let edges =
            Task::Edges { outline, length: figure.path.length_bound(), transform, scissor }.work();
        let shown = outline.bounds().intersect(scissor);
        self.work += edges;
        match (side, geometry.thin) {
            (Side::Fill, _) => {
                self.work += Task::Fill(shown, kind).work();
                self.list.fill(outline, figure.rule, coverage, paint);
            }
            (Side::Stroke, None) => {
                self.work += Task::Stroke(shown, kind).work();
                if geometry.retraced.is_empty() {
                    return self.list.fill(outline, FillRule::NonZero, coverage, paint);
                }
                self.work += Task::Samples(edges).work();
                self.retracing_stroke(shape, geometry, paint);
            }
            (Side::Stroke, Some(thin)) => self.list.stroke(outline, thin, paint),
        }
    }

    /// Counts samples where the stroke lies on itself, and takes areas around that.
    #[inline(never)]
    fn retracing_stroke(
        &mut self,
        shape: &PlacedShape<'_>,
        geometry: &Geometry,
        paint: raster::Paint,
    ) {
        let scissor = shape.state.scissor;
        let offset = shape.placement.offset;
        let sampled = geometry.retraced.translate(offset.x, offset.y);
        for part in around(scissor, sampled) {
            self.list.set_scissor(part);
            self.list.fill(geometry.stroke, FillRule::NonZero, Coverage::Area, paint);
        }
        self.list.set_scissor(sampled.intersect(scissor));
        self.list.fill(geometry.stroke, FillRule::NonZero, Coverage::Sampled, paint);
        self.list.set_scissor(scissor);
    }

    #[inline(always)]
    fn box_side(
        &mut self,
        shape: &PlacedShape<'_>,
        side: Side,
        paint: PaintRef,
        inside: UprightBox,
        frame: Option<Frame>,
    ) {
        let frame = frame.filter(|_| side == Side::Stroke);
        let Some(paint) = self.paint(shape, side, paint, frame.map_or(1.0, |frame| frame.ink))
        else {
            return;
        };
        let coverage = self.request.canvas.antialias_for(shape.figure.is_aliased).coverage();
        let scissor = shape.state.scissor;
        let Some(Frame { outer, inner, .. }) = frame else {
            return self.fill_box(inside, coverage, paint, scissor);
        };
        let (width, height) = sides(outer);
        // However thin it is, each of its rows has two blocks.
        let rim = area((width + 16, height + 2)) - area(sides(inner));
        self.work += Task::Box(rim.min(pixels_in(outer, scissor)), paint.kind).work();
        self.list.fill_frame(outer, inner, coverage, paint.paint);
    }

    #[inline(always)]
    pub(super) fn fill_box(
        &mut self,
        inside: UprightBox,
        coverage: Coverage,
        paint: Priced,
        scissor: PixelRect,
    ) {
        self.work += Task::Box(pixels_in(inside.corners(), scissor), paint.kind).work();
        self.list.fill_box(inside.corners(), coverage, paint.paint);
    }

    #[inline(always)]
    fn fill_rounded(&mut self, inside: PlacedRounded, paint: Priced, scissor: PixelRect) {
        let shape = inside.fill();
        let bounds = shape.outer();
        let width = bounds.width().min(scissor.width());
        let height = bounds.height().min(scissor.height());
        self.work += Task::Box(area((width, height)), paint.kind).work();
        self.work += Task::Rounded(2 * u64::from(height), PaintKind::Solid).work();
        self.list.fill_rounded(shape, paint.paint);
    }

    #[inline(always)]
    fn segment(&mut self, segment: ThinSegment, color: Premul, scissor: PixelRect) {
        self.work += Task::Line(segment.steps().min(scissor.width().max(scissor.height()))).work();
        self.list.line(segment.from, segment.to, segment.pen, color);
    }
}

/// About the most pixels of `scissor` that a box can cover.
#[inline(always)]
fn pixels_in(corners: [FixedPoint; 2], scissor: PixelRect) -> u64 {
    let (width, height) = sides(corners);
    area((width.min(scissor.width()), height.min(scissor.height())))
}

/// About how many pixels it touches along each.
#[inline(always)]
fn sides([from, to]: [FixedPoint; 2]) -> (u32, u32) {
    let side = |a: i32, b: i32| a.abs_diff(b) / FixedPoint::ONE as u32 + 1;
    (side(from.x(), to.x()), side(from.y(), to.y()))
}

#[inline(always)]
fn area((width, height): (u32, u32)) -> u64 {
    u64::from(width) * u64::from(height)
}
