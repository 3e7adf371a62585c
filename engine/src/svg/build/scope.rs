//! What goes down the tree as it is built, and what comes back up.

use std::f64::consts::SQRT_2;
use std::rc::Rc;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use runslice_resolve::{Decorations, Element, Presentation, ReferenceBox};

use crate::{Clip, Mask, NodeId, Scene};

/// What a subtree is built for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To be drawn, and found by id.
    Named,
    /// To be drawn, as one of perhaps many copies.
    Unnamed,
    /// Only where it is filled counts.
    Clip,
}

/// What an element takes from those around it.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub(super) presentation: Presentation,
    pub(super) decorator: Decorator,
    /// What percentages are of.
    pub(super) viewport: Size,
    pub(super) purpose: Purpose,
    /// Where `context-fill` and `context-stroke` come from, if anywhere.
    pub(super) context: Option<Rc<Context<'a>>>,
    /// From its coordinates to those of that context.
    pub(super) to_context: Affine,
    /// Whether anything around it needs its bounding box.
    pub(super) is_measured: bool,
    pub(super) depth: u64,
}

/// The lines that the text in an element gets, if any, and what they are painted as: the nearest element
/// that asks for one.
pub(super) type Decorator = Option<Arc<(Decorations, Presentation)>>;

/// A `use`, or a shape that has markers.
pub(super) struct Context<'a> {
    pub(super) element: Element<'a>,
    pub(super) scope: Scope<'a>,
}

impl<'a> Scope<'a> {
    /// That of the root's parent.
    pub(super) fn new(viewport: Size) -> Self {
        Self {
            presentation: Presentation::default(),
            decorator: None,
            viewport,
            purpose: Purpose::Named,
            context: None,
            to_context: Affine::IDENTITY,
            is_measured: false,
            depth: 0,
        }
    }

    /// That of an element in this one, which has a transform of its own.
    pub(super) fn of_child(&self, element: Element<'a>, transform: Affine) -> Self {
        let presentation = self.presentation.of_child(element);
        let decorator = match element.decorations() {
            [None, None, None] => self.decorator.clone(),
            own => {
                let outer = self.decorator.as_ref().map_or([None; 3], |it| it.0);
                Some(Arc::new((
                    std::array::from_fn(|side| own[side].or(outer[side])),
                    presentation.clone(),
                )))
            }
        };
        Self {
            presentation,
            decorator,
            context: self.context.clone(),
            to_context: self.to_context * transform,
            is_measured: self.is_measured || has_effects(element),
            depth: self.depth + 1,
            ..*self
        }
    }

    /// That of a resource which an element with this one refers to. It inherits from where it is written.
    pub(super) fn of_resource(&self, resource: Element<'a>, purpose: Purpose) -> Self {
        Self {
            presentation: Presentation::in_place(resource),
            purpose,
            depth: self.depth + 1,
            ..Self::new(self.viewport)
        }
    }

    /// What 100% is for a length that has no direction.
    pub(super) fn diagonal(&self) -> f64 {
        self.viewport.to_vec2().length() / SQRT_2
    }
}

pub(super) fn has_effects(element: Element<'_>) -> bool {
    element.clip_path().is_some() || element.has_mask() || !element.filters().is_empty()
}

/// What the values of CSS are measured by in an element of which so much was `built`. For the root, that is
/// the page.
pub(super) fn css_boxes(element: Element<'_>, scope: &Scope<'_>, built: &Built) -> Built {
    if element.number() == 0 { Built::of_box(scope.viewport.to_rect()) } else { *built }
}

/// Where nodes are added.
pub(super) struct PaintPosition<'s> {
    pub(super) scene: &'s mut Scene,
    pub(super) parent: NodeId,
}

impl<'s> PaintPosition<'s> {
    pub(super) fn root(scene: &'s mut Scene) -> Self {
        Self { parent: scene.root(), scene }
    }

    pub(super) fn in_group(&mut self, parent: NodeId) -> PaintPosition<'_> {
        PaintPosition { scene: self.scene, parent }
    }
}

/// What is known of something that was built.
#[derive(Clone, Copy, Default)]
pub(super) struct Built {
    /// The box of its geometry, if that was measured.
    pub(super) fill_box: Option<Rect>,
    /// The same with half of each stroke's width around it.
    pub(super) stroke_box: Option<Rect>,
    /// Whether anything in it blends with what lies below it.
    pub(super) blends: bool,
}

impl Built {
    pub(super) fn of_box(area: Rect) -> Self {
        Self { fill_box: Some(area), stroke_box: Some(area), blends: false }
    }

    pub(super) fn transformed(self, transform: Affine) -> Self {
        let moved = |area: Option<Rect>| area.map(|it| transform.transform_rect_bbox(it));
        Self { fill_box: moved(self.fill_box), stroke_box: moved(self.stroke_box), ..self }
    }

    pub(super) fn take_in(&mut self, other: Self) {
        let union =
            |a: Option<Rect>, b: Option<Rect>| a.into_iter().chain(b).reduce(|a, b| a.union(b));
        self.fill_box = union(self.fill_box, other.fill_box);
        self.stroke_box = union(self.stroke_box, other.stroke_box);
        self.blends |= other.blends;
    }

    /// One of its boxes, where `viewport` is the size of the nearest one.
    pub(super) fn reference_box(&self, which: ReferenceBox, viewport: Size) -> Rect {
        match which {
            ReferenceBox::Fill => self.fill_box.unwrap_or_default(),
            ReferenceBox::Stroke => self.stroke_box.unwrap_or_default(),
            ReferenceBox::View => viewport.to_rect(),
        }
    }

    /// The box of its geometry, if things can be measured by that.
    pub(super) fn unit_box(&self) -> Option<Rect> {
        self.fill_box.filter(|area| area.area() > 0.0)
    }
}

/// A `clip-path`: one outline, or else the union of several, which takes a mask.
#[derive(Clone)]
pub(super) enum Stencil {
    Clip(Clip),
    Mask(Mask),
}
