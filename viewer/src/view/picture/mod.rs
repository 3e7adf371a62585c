//! The drawing's pixels, from whichever backend is chosen.

use std::time::{Duration, Instant};

use anyhow::Result;
use runslice::{Backend, PixelRect, Pixmap, Renderer, Scene, View};
use runslice_reference::{Reference, heat_map};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Ours,
    TinySkia,
    Difference,
}

impl Source {
    pub(super) fn next(self) -> Self {
        match self {
            Self::Ours => Self::TinySkia,
            Self::TinySkia => Self::Difference,
            Self::Difference => Self::Ours,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ours => "runslice",
            Self::TinySkia => "tiny-skia",
            Self::Difference => "difference",
        }
    }
}

pub(super) struct Picture {
    renderer: Renderer,
    ours: Pixmap,
    /// What is shown instead of ours, and which source it is from.
    other: Option<(Source, Pixmap)>,
    /// What the last update changed, and what of that it drew anew.
    pub(super) changed: Vec<PixelRect>,
    pub(super) redrawn: Vec<PixelRect>,
    /// How long the last frame that drew anything took.
    pub(super) frame_time: Duration,
}

impl Picture {
    pub(super) fn new(renderer: Renderer) -> Result<Self> {
        Ok(Self {
            renderer,
            ours: Pixmap::new(0, 0)?,
            other: None,
            changed: Vec::new(),
            redrawn: Vec::new(),
            frame_time: Duration::ZERO,
        })
    }

    pub(super) fn pixels(&self) -> &Pixmap {
        self.other.as_ref().map_or(&self.ours, |(_, pixels)| pixels)
    }

    pub(super) fn update(
        &mut self,
        scene: &Scene,
        view: View,
        (width, height): (u32, u32),
        source: Source,
    ) -> Result<()> {
        let whole = vec![PixelRect::from_size(width, height)];
        if (self.ours.width(), self.ours.height()) != (width, height) {
            (self.ours, self.other) = (Pixmap::new(width, height)?, None);
        }
        // If drawing fails, any pixel may have changed.
        (self.changed, self.redrawn) = (whole.clone(), Vec::new());
        let start = Instant::now();
        self.renderer.set_view(view);
        let damage = self.renderer.render(scene, &mut self.ours.target())?;
        let is_same_source =
            self.other.as_ref().map_or(Source::Ours, |(source, _)| *source) == source;
        if is_same_source && (source == Source::Ours || damage.is_empty()) {
            (self.changed, self.redrawn) = (damage.rects().to_vec(), damage.redrawn().to_vec());
            if !damage.is_empty() {
                self.frame_time = start.elapsed();
            }
            return Ok(());
        }
        self.other = None;
        if source != Source::Ours {
            let (start, mut theirs) = (Instant::now(), Pixmap::new(width, height)?);
            Reference::new().draw(scene, &view, &mut theirs.target())?;
            (self.frame_time, self.redrawn) = (start.elapsed(), whole);
            self.other = Some((
                source,
                if source == Source::Difference { heat_map(&self.ours, &theirs) } else { theirs },
            ));
        }
        Ok(())
    }
}
