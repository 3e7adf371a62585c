//! What lasts from one drawing of a chart to the next.

use std::sync::Arc;

use runslice::{Canvas, Fonts, PixelRect, Renderer};

use crate::families::Families;
use crate::recording::Images;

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
    pub(crate) families: Arc<Families>,
}

impl LiveChart {
    /// A chart whose text is in the system's fonts, or in a built-in one if there are none.
    pub fn new() -> Self {
        Self::of(Families::system())
    }

    /// A chart whose text is in these fonts.
    pub fn with_fonts(fonts: Fonts) -> Self {
        Self::of(Families::new(fonts))
    }

    fn of(families: Arc<Families>) -> Self {
        Self {
            canvas: Canvas::new(),
            renderer: Renderer::new(),
            damage: Vec::new(),
            images: Images::new(),
            families,
        }
    }

    /// The pixels that the last frame changed.
    pub fn damage(&self) -> &[PixelRect] {
        &self.damage
    }
}

impl Default for LiveChart {
    fn default() -> Self {
        Self::new()
    }
}
