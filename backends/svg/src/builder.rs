//! What the parts of the writer share while a file is made.

use std::collections::{HashMap, HashSet};

use runslice::kurbo::{Affine, Rect};
use runslice::{Clip, Color, Error, NodeId, Paint, PlacedText, Scene};
use runslice_vector::{Coloring, Job, Page, Sight, Tint, WarningKind, paints};

use crate::defs::Defs;
use crate::element::{Element, is_allowed};
use crate::numbers::Precision;

/// How text is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextMode {
    /// As outlines, which need no font. Its words are kept beside them, and runslice reads it as a text again.
    #[default]
    Outlines,
    /// As `text` elements, which other programs can edit, and draw with the fonts that they have.
    Elements,
}

pub(crate) struct Builder<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) defs: Defs,
    pub(crate) text_mode: TextMode,
    /// How many nodes have each path and each image, by its address.
    uses: HashMap<usize, u32>,
    /// The nested scenes that those counts take in.
    counted: HashSet<usize>,
    /// The id of each thing that was defined, so that it is not made again.
    pub(crate) known: HashMap<Key, String>,
    /// Counts what is right only for one place on the page, and so cannot be shared with another.
    pub(crate) bound_to_page: u64,
}

/// Something that is defined once. Paths, images and scenes are known by their addresses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Path(usize),
    Image(usize),
    Glyph {
        outline: usize,
        size: u64,
    },
    Scene {
        address: usize,
        precision: Precision,
        tint: Tint,
        instance_alpha: Option<u32>,
    },
    /// The first gradient with these stops, and these kinds of attribute.
    Stops(Element),
}

/// Where the walk is.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) sight: Sight,
    /// The pixels that can show, and those beyond them that the filters around read.
    pub(crate) read: Rect,
    pub(crate) coloring: Coloring,
    /// What lies behind the scene.
    pub(crate) background: Color,
    /// Whether names become ids. Those of nested scenes do not.
    pub(crate) has_names: bool,
    /// The nodes that pixels stand in for.
    pub(crate) replaced: Option<&'a HashSet<NodeId>>,
    /// Those of the groups around, which could not apply them without isolating what blends in them.
    pub(crate) clips: &'a [Clip],
    /// The imported text that it is in.
    pub(crate) text: Option<&'a PlacedText>,
}

impl<'a> Context<'a> {
    /// That of a nested scene's root.
    pub(crate) fn nested(scene: &'a Scene, sight: Sight, coloring: Coloring) -> Self {
        Self {
            scene,
            sight,
            read: sight.area,
            coloring,
            background: Color::TRANSPARENT,
            has_names: false,
            replaced: None,
            clips: &[],
            text: None,
        }
    }

    pub(crate) fn under(&self, transform: Affine) -> Self {
        Self { sight: self.sight.under(transform), ..*self }
    }

    pub(crate) fn precision(&self) -> Precision {
        Precision::of(self.sight)
    }

    /// The longest that a pixel of the page is here.
    pub(crate) fn pixel(&self) -> f64 {
        runslice_vector::scale_of(self.sight.transform.inverse())
    }
}

impl<'a> Builder<'a> {
    pub(crate) fn new(page: &'a Page, text_mode: TextMode, scene: &Scene) -> Result<Self, Error> {
        let mut builder = Self {
            job: Job::new(page, "SVG")?,
            defs: Defs::new(scene),
            text_mode,
            uses: HashMap::new(),
            counted: HashSet::new(),
            known: HashMap::new(),
            bound_to_page: 0,
        };
        builder.count_uses(scene);
        Ok(builder)
    }

    fn count_uses(&mut self, scene: &Scene) {
        if !self.counted.insert(std::ptr::from_ref(scene).addr()) {
            return;
        }
        for node in scene.subtree(scene.root()).filter_map(|id| scene.node(id).ok()) {
            node.path().inspect(|path| *self.uses.entry(path.address()).or_default() += 1);
            for paint in paints(node) {
                match paint {
                    Paint::Image(paint) => {
                        *self.uses.entry(paint.image.pixels().as_ptr().addr()).or_default() += 1;
                    }
                    Paint::Pattern(pattern) => self.count_uses(&pattern.content),
                    _ => {}
                }
            }
            let mask = node.mask().map(|mask| &mask.content);
            mask.into_iter().chain(node.instance_content()).for_each(|it| self.count_uses(it));
        }
    }

    /// Whether several nodes have the path or the image at this address.
    pub(crate) fn is_shared(&self, address: usize) -> bool {
        self.uses.get(&address).is_some_and(|&count| count > 1)
    }

    /// The id of what `make` gives. Unless that is bound to its place on the page, it is made only once.
    pub(crate) fn define_once(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> Result<Element, Error>,
    ) -> Result<String, Error> {
        if let Some(id) = self.known.get(&key) {
            return Ok(id.clone());
        }
        let before = self.bound_to_page;
        let element = make(self)?;
        let id = self.defs.define(element);
        if self.bound_to_page == before {
            self.known.insert(key, id.clone());
        }
        Ok(id)
    }

    /// Warns if a name or some words will not be written as they are.
    pub(crate) fn check_characters(&mut self, text: &str) {
        if !text.chars().all(is_allowed) {
            let message =
                "XML cannot hold a control character in a name or a text, so it is replaced";
            self.job.warn(WarningKind::Changed, message.to_owned());
        }
    }
}
