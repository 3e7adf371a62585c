//! What is built once for all the elements that see it alike.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{Rect, Size};
use runslice_resolve::{Changes, Element};

use super::scope::Stencil;
use crate::svg::images::Picture;
use crate::{Filter, Mask, Paint, Path, Scene};

pub(super) type Store<T> = HashMap<Key, Resource<T>>;

#[derive(Clone)]
pub(super) struct Resource<T> {
    pub(super) value: T,
    /// How many elements it draws, with those of the resources in it.
    pub(super) elements: u64,
}

/// What was made of an element, for the next that asks for it.
#[derive(Default)]
pub(in crate::svg) struct Shared {
    /// Whether it serves one seek after another, so that anything may be asked for again.
    pub(super) is_lasting: bool,
    /// By the element's number.
    pub(super) paths: HashMap<usize, Path>,

    pub(super) pictures: HashMap<usize, Option<Picture>>,
    pub(super) gradients: HashMap<Key, Option<Paint>>,
    pub(super) tiles: Store<Arc<Scene>>,
    pub(super) clips: Store<Stencil>,
    pub(super) masks: Store<Mask>,
    pub(super) filters: Store<Filter>,
}

impl Shared {
    pub(in crate::svg) fn lasting() -> Self {
        Self { is_lasting: true, ..Self::default() }
    }

    /// Drops what a seek has changed, or with none all.
    pub(in crate::svg) fn forget(&mut self, changes: Option<&Changes>) {
        fn sift<T>(store: &mut HashMap<Key, T>, changes: &Changes) {
            /// An animated box or opacity makes new keys for ever.
            const MOST: usize = 1024;
            let is_full = store.len() > MOST;
            store.retain(|key, _| !is_full && !changes.touches(key.element));
        }
        let Some(changes) = changes else { return *self = Self::lasting() };
        for element in &changes.reshaped {
            self.paths.remove(element);
            self.pictures.remove(element);
        }
        sift(&mut self.gradients, changes);
        sift(&mut self.tiles, changes);
        sift(&mut self.clips, changes);
        sift(&mut self.masks, changes);
        sift(&mut self.filters, changes);
    }
}

/// A resource, and the bits of the numbers from outside that it depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    element: usize,
    viewport: [u64; 2],
    area: Option<[u64; 4]>,
    opacity: u32,
}

impl Key {
    pub(super) fn new(element: Element<'_>, viewport: Size) -> Self {
        let viewport = [viewport.width, viewport.height].map(f64::to_bits);
        Self { element: element.number(), viewport, area: None, opacity: 0 }
    }

    pub(super) fn within(self, area: Option<Rect>) -> Self {
        Self { area: area.map(|it| [it.x0, it.y0, it.x1, it.y1].map(f64::to_bits)), ..self }
    }

    pub(super) fn faded(self, opacity: f32) -> Self {
        Self { opacity: opacity.to_bits(), ..self }
    }
}
