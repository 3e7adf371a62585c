//! What lasts from one drawing of a chart to the next.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::LazyLock;

use runslice::{Canvas, Error, Font, Fonts, PixelRect, Renderer};

use crate::calls::Images;
use crate::measuring::provide_font;

/// They are looked for once.
static SYSTEM_FONTS: LazyLock<Fonts> =
    LazyLock::new(|| Fonts::new().system().last_resort(epaint_default_fonts::UBUNTU_LIGHT));

/// A chart that is drawn whole for every frame, of which only what changed is redrawn.
///
/// ```
/// use plotters::prelude::*;
/// use runslice::Pixmap;
/// use runslice_plotters::LiveChart;
///
/// let (mut live, mut pixmap) = (LiveChart::new(), Pixmap::new(640, 480)?);
/// for x in [100, 110] {
///     let root = live.backend(pixmap.target()).into_drawing_area();
///     root.fill(&WHITE)?;
///     root.draw(&Circle::new((x, 100), 20, RED.filled()))?;
///     root.present()?;
/// }
/// println!("{:?}", live.damage()); // around the disc only
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LiveChart {
    pub(crate) canvas: Canvas,
    pub(crate) renderer: Renderer,
    pub(crate) damage: Vec<PixelRect>,
    pub(crate) images: Images,
    fonts: Fonts,
    /// plotters measures text through a shared reference.
    families: RefCell<HashMap<String, Font>>,
}

impl LiveChart {
    /// A chart whose text is in the system's fonts, or in a built-in one if there are none.
    pub fn new() -> Self {
        Self::with_fonts(SYSTEM_FONTS.clone())
    }

    /// A chart whose text is in these fonts.
    pub fn with_fonts(fonts: Fonts) -> Self {
        ["sans-serif", "serif", "monospace"].into_iter().for_each(provide_font);
        let (canvas, renderer, damage, images, families) = Default::default();
        Self { canvas, renderer, damage, images, fonts, families }
    }

    /// The pixels that the last frame changed.
    pub fn damage(&self) -> &[PixelRect] {
        &self.damage
    }

    pub(crate) fn font(&self, family: &str) -> Result<Font, Error> {
        let mut families = self.families.borrow_mut();
        if !families.contains_key(family) {
            provide_font(family);
            families.insert(family.to_owned(), Font::named(&self.fonts, family)?);
        }
        Ok(families[family].clone())
    }
}

impl Default for LiveChart {
    fn default() -> Self {
        Self::new()
    }
}
