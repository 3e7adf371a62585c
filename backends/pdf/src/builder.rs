//! What the parts of the writer share while a file is made.

use std::collections::{HashMap, HashSet};

use pdf_writer::Ref;
use runslice::kurbo::{Affine, Rect};
use runslice::{Color, Error, FontFace, Mix, NodeId, Scene};
use runslice_vector::{Coloring, Job, Page, Sight, Tint};

use crate::file::File;
use crate::fonts::Fonts;

/// PDF's points to a pixel of the page.
pub(crate) const POINTS: f64 = 72.0 / 96.0;

pub(crate) struct Builder<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) file: File,
    pub(crate) fonts: Fonts,
    /// From the page's pixels to the coordinates of every stream.
    pub(crate) to_points: Affine,
    /// The object for each thing that is written once.
    pub(crate) known: HashMap<Key, Ref>,
}

/// Something that is written once. Images and scenes are known by their addresses, and numbers by their bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    State {
        alpha: u32,
        mix: u8,
        mask: Option<Ref>,
    },
    Image {
        address: usize,
        tint: Tint,
        is_smooth: bool,
    },
    Mask {
        address: usize,
        tint: Tint,
        sight: [u64; 10],
    },
    Tile {
        address: usize,
        tint: Tint,
        transform: [u64; 6],
        size: [u64; 2],
    },
    /// Each stop's offset, and then its values.
    Function(Vec<u32>),
}

/// How something is laid on what is behind it.
#[derive(Clone, Copy)]
pub(crate) struct Compositing {
    pub(crate) alpha: f32,
    pub(crate) mix: Mix,
    /// A soft mask's dictionary.
    pub(crate) mask: Option<Ref>,
}

impl Compositing {
    pub(crate) fn faded(alpha: f32) -> Self {
        Self { alpha, mix: Mix::Normal, mask: None }
    }
}

/// Where the walk is.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) sight: Sight,
    pub(crate) coloring: Coloring,
    /// What lies behind the scene.
    pub(crate) background: Color,
    /// The nodes that pixels stand in for.
    pub(crate) replaced: Option<&'a HashSet<NodeId>>,
}

impl<'a> Context<'a> {
    /// That of a nested scene's root.
    pub(crate) fn nested(scene: &'a Scene, sight: Sight, coloring: Coloring) -> Self {
        Self { scene, sight, coloring, background: Color::TRANSPARENT, replaced: None }
    }

    pub(crate) fn under(&self, transform: Affine) -> Self {
        Self { sight: self.sight.under(transform), ..*self }
    }

    /// The longest that a pixel of the page is here.
    pub(crate) fn pixel(&self) -> f64 {
        runslice_vector::scale_of(self.sight.transform.inverse())
    }
}

impl<'a> Builder<'a> {
    /// The faces in `refused` could not be cut down, and are written by their outlines.
    pub(crate) fn new(page: &'a Page, refused: Vec<FontFace>) -> Result<Self, Error> {
        Ok(Self {
            job: Job::new(page, "PDF")?,
            file: File::new(),
            fonts: Fonts::new(refused),
            to_points: Affine::new([POINTS, 0.0, 0.0, -POINTS, 0.0, POINTS * page.size.height]),
            known: HashMap::new(),
        })
    }

    /// From a context's coordinates to a stream's.
    pub(crate) fn to_stream(&self, sight: Sight) -> Affine {
        self.to_points * sight.transform
    }

    /// What can show, in a stream's coordinates.
    pub(crate) fn shown(&self, sight: Sight) -> Rect {
        self.to_points.transform_rect_bbox(sight.area)
    }

    /// The object that `write` makes the first time.
    pub(crate) fn once(
        &mut self,
        key: Key,
        write: impl FnOnce(&mut Self) -> Result<Ref, Error>,
    ) -> Result<Ref, Error> {
        if let Some(&object) = self.known.get(&key) {
            return Ok(object);
        }
        let object = write(self)?;
        self.known.insert(key, object);
        Ok(object)
    }
}
