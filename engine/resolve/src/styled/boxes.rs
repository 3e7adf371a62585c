//! Transforms, and the bounding boxes that `transform-box` measures them by.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use kurbo::{Affine, Rect, Shape, Size, Vec2};

use super::{Element, Presentation};
use crate::keywords::{ReferenceBox, Tag};
use crate::style::{Paint, Property, transform_of};

/// What lies deeper inside a group does not count towards its box.
const DEEPEST: usize = 64;

/// The boxes that were measured, by the number of their element.
#[derive(Default)]
pub(crate) struct KnownBoxes(Mutex<HashMap<usize, Option<Rect>>>);

impl KnownBoxes {
    fn all(&self) -> MutexGuard<'_, HashMap<usize, Option<Rect>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn forget(&self, is_stale: impl Fn(usize) -> bool) {
        self.all().retain(|&item, _| !is_stale(item));
    }
}

impl Element<'_> {
    /// All its transforms as one, about their origin. None if it has none, not even `none`.
    pub fn transform(self) -> Option<Affine> {
        self.transform_at(0)
    }

    /// The box of its geometry, before its own transform.
    pub fn fill_box(self) -> Option<Rect> {
        self.fill_box_at(0)
    }

    /// The box that its transforms are measured by, if its `transform-box` is `kind`.
    pub(crate) fn reference_box(self, kind: Option<ReferenceBox>) -> Rect {
        self.reference_box_at(kind, 0)
    }

    /// `depth` is how far it lies inside the element that is being measured.
    fn transform_at(self, depth: usize) -> Option<Affine> {
        let item = self.item();
        let pivot = if self.index == 0 { 0.5 } else { 0.0 };
        let reference = || self.reference_box_at(item.style.typed(Property::TransformBox), depth);
        let own = transform_of(&item.style, pivot, reference);
        let own = own.or_else(|| self.get(Property::Transform).map(|_| Affine::IDENTITY));
        match item.pose.as_ref().and_then(|pose| pose.motion) {
            Some(motion) => Some(motion * own.unwrap_or_default()),
            None => own,
        }
    }

    fn viewport(self) -> Size {
        let [width, height] = self.item().viewport;
        Size::new(width.into(), height.into())
    }

    fn reference_box_at(self, kind: Option<ReferenceBox>, depth: usize) -> Rect {
        let fill_box = || self.fill_box_at(depth).unwrap_or_default();
        match kind.filter(|_| self.index > 0) {
            Some(ReferenceBox::Fill) => fill_box(),
            Some(ReferenceBox::Stroke) => {
                let Presentation { stroke, stroke_width, .. } = Presentation::in_place(self);
                let reach = if stroke == Paint::None { 0.0 } else { stroke_width.px / 2.0 };
                fill_box().inflate(reach, reach)
            }
            Some(ReferenceBox::View) | None => self.viewport().to_rect(),
        }
    }

    fn fill_box_at(self, depth: usize) -> Option<Rect> {
        if let Some(&known) = self.styled.boxes.all().get(&self.index) {
            return known;
        }
        // An element that is met again inside itself has none.
        self.styled.boxes.all().insert(self.index, None);
        let measured = self.measure(depth);
        self.styled.boxes.all().insert(self.index, measured);
        measured
    }

    fn measure(self, depth: usize) -> Option<Rect> {
        let viewport = self.viewport();
        match self.tag()? {
            Tag::Image | Tag::ForeignObject | Tag::Rect => {
                let [width, height] = self.box_size(viewport);
                Some(Rect::from_origin_size(self.box_corner(viewport), (width?, height?)))
            }
            Tag::Text => {
                let content = self.text_content(viewport, &mut |_| true);
                self.styled.environment.host.text_box(&content.wording)
            }
            Tag::Use => self.shown()?.placed(depth),
            Tag::A | Tag::G | Tag::Svg | Tag::Switch | Tag::Symbol => {
                let members = self.children().filter(|child| child.tag() != Some(Tag::Symbol));
                members.filter_map(|child| child.placed(depth)).reduce(|a, b| a.union(b))
            }
            _ => {
                let path = self.outline(viewport).path;
                (path.elements().len() > 1).then(|| path.bounding_box())
            }
        }
    }

    /// Its box in its parent's coordinates.
    fn placed(self, depth: usize) -> Option<Rect> {
        let own =
            (depth < DEEPEST && self.is_displayed()).then(|| self.fill_box_at(depth + 1))??;
        // Browsers leave this out of the box of a `use` itself.
        let offset = match self.tag() {
            Some(Tag::Use) => self.point(["x", "y"], self.viewport()).to_vec2(),
            _ => Vec2::ZERO,
        };
        Some(self.transform_at(depth + 1).unwrap_or_default().transform_rect_bbox(own + offset))
    }
}
