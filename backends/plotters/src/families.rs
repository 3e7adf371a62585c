//! The fonts that plotters names, each looked up once.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use runslice::{Error, Font, Fonts};

use crate::measuring::provide_font;

/// More names than this are not remembered.
const MOST_FAMILIES: usize = 64;

#[derive(Debug)]
pub(crate) struct Families {
    fonts: Fonts,
    found: Mutex<HashMap<String, Font>>,
}

impl Families {
    pub(crate) fn new(fonts: Fonts) -> Arc<Self> {
        ["sans-serif", "serif", "monospace"].into_iter().for_each(provide_font);
        Arc::new(Self { fonts, found: Mutex::default() })
    }

    /// Those of the system, or a built-in one. All charts share them, and so the glyphs that they remember.
    pub(crate) fn system() -> Arc<Self> {
        static SYSTEM: LazyLock<Arc<Families>> = LazyLock::new(|| {
            Families::new(Fonts::new().system().last_resort(epaint_default_fonts::UBUNTU_LIGHT))
        });
        SYSTEM.clone()
    }

    pub(crate) fn font(&self, family: &str) -> Result<Font, Error> {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(font) = found.get(family) {
            return Ok(font.clone());
        }
        if found.len() >= MOST_FAMILIES {
            found.clear();
        }
        provide_font(family);
        let font = Font::named(&self.fonts, family)?;
        found.insert(family.to_owned(), font.clone());
        Ok(font)
    }
}
