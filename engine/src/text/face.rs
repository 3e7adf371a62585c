//! One face at one instance, as a key to its glyphs.

use parley::fontique::Blob;
use skrifa::FontRef;
use skrifa::instance::NormalizedCoord;
use smallvec::SmallVec;

use crate::fonts::{Alteration, FontFace, Hints};

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
pub(super) const LAYOUT_SIZE: f64 = 1024.0;

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub(crate) file: Blob<u8>,
    pub(crate) variant: Variant,
}

/// All that picks outlines from a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) index: u32,
    /// Normalized, one for each axis. Most fonts have none, and some processors are slow to compare two empty `Vec`s.
    pub(crate) coords: SmallVec<[i16; 8]>,
    pub(crate) is_emboldened: bool,
    pub(crate) is_slanted: bool,
    pub(crate) alteration: Option<Alteration>,
    pub(crate) is_unhinted: bool,
}

impl Face {
    pub(super) fn of(run: &parley::Run<'_, impl parley::Brush>) -> Self {
        let variant = Variant {
            index: run.font().index,
            coords: run.normalized_coords().iter().map(|coord| coord.to_bits()).collect(),
            is_emboldened: run.synthesis().embolden() && run.font_attrs().weight.value() >= 600.0,
            is_slanted: run.synthesis().skew().is_some(),
            ..Variant::default()
        };
        Self { file: run.font().data.clone(), variant }
    }

    pub(super) fn describe(&self) -> FontFace {
        FontFace {
            file: self.file.clone(),
            index: self.variant.index,
            coords: self.location(),
            is_emboldened: self.variant.is_emboldened,
            is_slanted: self.variant.is_slanted,
            alteration: self.variant.alteration,
            hints: Hints::new(self.variant.is_unhinted),
        }
    }

    pub(super) fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.file.as_ref(), self.variant.index).ok()
    }

    pub(super) fn location(&self) -> Vec<NormalizedCoord> {
        self.variant.coords.iter().copied().map(NormalizedCoord::from_bits).collect()
    }
}
