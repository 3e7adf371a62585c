//! Outlines that are fitted to pixels, by skrifa. A face remembers them for the sizes that were used last.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use kurbo::BezPath;
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, GlyphStyles, HintingInstance, HintingOptions, SmoothMode, Target};

use super::FontFace;
use crate::Hinting;

const MOST_SIZES: usize = 16;
/// Of one size.
const MOST_GLYPHS: usize = 1024;

/// What a face has hinted. It is no part of what the face is, so all are equal, and a copy starts empty.
#[derive(Default)]
pub(crate) struct Hints {
    /// Whether its text is drawn unhinted in any view.
    pub(crate) is_off: bool,
    sizes: Mutex<Sizes>,
}

#[derive(Default)]
struct Sizes {
    /// The script of each glyph, which the automatic hinter works out once for all sizes.
    styles: Option<GlyphStyles>,
    /// The latest comes last.
    strikes: Vec<Strike>,
}

/// The glyphs of one size and mode.
struct Strike {
    size: f32,
    hinting: Hinting,
    /// None if the font's instructions are broken.
    hinter: Option<HintingInstance>,
    outlines: HashMap<u32, Option<BezPath>>,
}

impl FontFace {
    /// As [`outline`](Self::outline), fitted to `size` pixels to the em.
    pub(crate) fn hinted_outline(
        &self,
        glyph: u32,
        size: f32,
        hinting: Hinting,
    ) -> Option<BezPath> {
        let mut sizes = self.hints.sizes.lock().unwrap_or_else(PoisonError::into_inner);
        let Strike { hinter, outlines, .. } = sizes.strike(self, size, hinting)?;
        if outlines.len() >= MOST_GLYPHS {
            outlines.clear();
        }
        let hinted = || self.altered(self.read(glyph, hinter.as_ref()?.into(), size)?);
        outlines.entry(glyph).or_insert_with(hinted).clone()
    }
}

impl Sizes {
    fn strike(&mut self, face: &FontFace, size: f32, hinting: Hinting) -> Option<&mut Strike> {
        let known = self.strikes.iter().rposition(|it| it.size == size && it.hinting == hinting);
        let strike = match known {
            Some(index) => self.strikes.remove(index),
            None => {
                let hinter = self.hinter(face, size, hinting);
                Strike { size, hinting, hinter, outlines: HashMap::new() }
            }
        };
        if self.strikes.len() == MOST_SIZES {
            self.strikes.remove(0);
        }
        self.strikes.push(strike);
        self.strikes.last_mut()
    }

    /// As in FreeType, light hinting is automatic, and full hinting runs the font's instructions if it has any.
    fn hinter(&mut self, face: &FontFace, size: f32, hinting: Hinting) -> Option<HintingInstance> {
        let outlines = face.tables()?.outline_glyphs();
        let is_full = hinting == Hinting::Full;
        let engine = if is_full && outlines.prefer_interpreter() {
            Engine::Interpreter
        } else {
            Engine::Auto(Some(
                self.styles.get_or_insert_with(|| GlyphStyles::new(&outlines)).clone(),
            ))
        };
        let target = if is_full { Target::Mono } else { SmoothMode::Light.into() };
        let location = LocationRef::new(&face.coords);
        HintingInstance::new(
            &outlines,
            Size::new(size),
            location,
            HintingOptions { engine, target },
        )
        .ok()
    }
}

impl Hints {
    pub(crate) fn new(is_off: bool) -> Self {
        Self { is_off, ..Self::default() }
    }
}

impl Clone for Hints {
    fn clone(&self) -> Self {
        Self::new(self.is_off)
    }
}

impl PartialEq for Hints {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Hints {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Hints").field("is_off", &self.is_off).finish_non_exhaustive()
    }
}
