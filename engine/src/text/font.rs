//! A family to set text in, with what stands in for it.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use parley::{FontFamily, FontFamilyName, LayoutContext, PositionedLayoutItem, StyleProperty};

use super::drawings::Drawings;
use super::face::{Face, LAYOUT_SIZE};
use super::families::{self, Families, Name};
use super::label::Labeler;
use crate::Error;
use crate::fonts::{FaceFile, Fonts, GenericFamily, aliases};

/// A TrueType or OpenType font, or a list of families. Cloning shares it, and all that it has worked out.
#[derive(Clone)]
pub struct Font(pub(super) Arc<Shared>);

pub(super) struct Shared {
    /// There is at least one.
    pub(super) names: Vec<Name>,
    /// The regular face of the first.
    pub(super) face: Face,
    /// Its lines, which those of other faces follow so as to run on: how high each starts, and how thick it is.
    pub(super) underline: [f32; 2],
    pub(super) strikethrough: [f32; 2],
    pub(super) drawings: Drawings,
    shapers: Mutex<Shapers>,
}

pub(super) struct Shapers {
    pub(super) families: Families,
    /// The brush of a span that has a paint is its number.
    pub(super) layouts: LayoutContext<Option<usize>>,
    pub(super) labeler: Option<Labeler>,
}

impl Font {
    /// The font in the bytes of a font file; of a collection, the first family.
    ///
    /// It needs no name. One with no character map is of use only in a [`GlyphRun`](super::GlyphRun).
    pub fn new(file: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let mut families = Families::new(Fonts::new());
        let name = families.add_file(FaceFile::new(file).completed());
        Self::of(families, name.into_iter().collect())
            .ok_or_else(|| Error::malformed("this is not a TrueType or OpenType font"))
    }

    /// Families of `fonts`, as CSS lists them, in any case. A character that they lack is drawn in any
    /// font that has it.
    ///
    /// Common families find their equivalents, as Arial does Liberation Sans. If none is found, the
    /// sans-serif family stands in, so this fails only if `fonts` has none at all.
    ///
    /// ```
    /// use runslice::{Font, Fonts};
    ///
    /// # let font_file = epaint_default_fonts::UBUNTU_LIGHT;
    /// let fonts = Fonts::new().system().last_resort(font_file);
    /// let font = Font::named(&fonts, "Inter, Helvetica, sans-serif")?;
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn named(fonts: &Fonts, list: &str) -> Result<Self, Error> {
        let list = fonts.default_family.as_deref().filter(|_| list.is_empty()).unwrap_or(list);
        let mut families = Families::new(fonts.clone());
        let mut names = families.listed(list);
        if names.is_empty() {
            let kind = families::names(list).find_map(|name| aliases::kind(&name));
            names = families
                .listed(fonts.loaded().generic_name(kind.unwrap_or(GenericFamily::SansSerif)));
        }
        Self::of(families, names).ok_or_else(|| {
            Error::malformed(
                fonts.loaded().problems.first().map_or("there are no fonts", |first| first),
            )
        })
    }

    fn of(mut families: Families, names: Vec<Name>) -> Option<Self> {
        let mut layouts = LayoutContext::new();
        let mut builder = layouts.ranged_builder(&mut families.context, " ", 1.0, false);
        builder.push_default(FontFamily::Single(FontFamilyName::named(names.first()?)));
        builder.push_default(StyleProperty::FontSize(LAYOUT_SIZE as f32));
        let mut layout = builder.build(" ");
        layout.break_all_lines(None);
        let PositionedLayoutItem::GlyphRun(space) = layout.lines().next()?.items().next()? else {
            return None;
        };
        let (face, metrics) = (Face::of(space.run()), space.run().font_metrics());
        let underline = [metrics.underline_offset, metrics.underline_size];
        let strikethrough = [metrics.strikethrough_offset, metrics.strikethrough_size];
        let labeler = Labeler::new(face.clone(), space.baseline(), layout.height());
        let shapers = Mutex::new(Shapers { families, layouts, labeler });
        Some(Self(Arc::new(Shared {
            names,
            face,
            underline,
            strikethrough,
            drawings: Drawings::default(),
            shapers,
        })))
    }

    pub(super) fn shapers(&self) -> MutexGuard<'_, Shapers> {
        self.0.shapers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// Its file never changes, and all that it remembers lies behind locks.
impl UnwindSafe for Font {}
impl RefUnwindSafe for Font {}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Font({:?})", self.0.names.join(", "))
    }
}
