//! The SVG drawings that iced's handles stand for.

use std::sync::{Arc, LazyLock};

use iced_graphics::core::svg::{Data, Handle};
use runslice::kurbo::{Affine, Size};
use runslice::svg::{Document, Options};
use runslice::{Color, Fonts, Frame, Group, Instances, Mask, MaskKind, Scene, Shape};

use crate::recent::Recent;

/// A drawing is kept for this many frames that do not use it.
const PATIENCE: u32 = 120;

/// The system's fonts are looked for when a drawing first has text.
static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::default();
    options.fonts = Fonts::new().system();
    options
});

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    scene: Arc<Scene>,
    pub(crate) size: Size,
}

impl Drawing {
    pub(crate) fn draw(
        &self,
        transform: Affine,
        tint: Option<Color>,
        opacity: f32,
        frame: &mut Frame<'_>,
    ) {
        let page = self.size.to_rect();
        if let Some(tint) = tint {
            // As in iced's other renderers, the tint's alpha is not used.
            let shape = Shape::new(page).fill(tint.with_alpha(1.0)).transform(transform);
            return frame
                .draw(shape.opacity(opacity).mask(Mask::new(self.scene.clone(), MaskKind::Alpha)));
        }
        frame.push(Group::new().isolated().transform(transform).clip(page).opacity(opacity));
        frame.instances(Instances::new(self.scene.clone()).transforms([Affine::IDENTITY]));
        frame.pop();
    }
}

#[derive(Debug, Default)]
pub(crate) struct Drawings(Recent<u64, Option<Drawing>>);

impl Drawings {
    pub(crate) fn get(&mut self, handle: &Handle) -> Option<Drawing> {
        self.0.get(&handle.id(), || {
            let document = match handle.data() {
                Data::Path(path) => Document::open(path, &OPTIONS),
                Data::Bytes(bytes) => Document::parse(bytes, &OPTIONS),
            };
            let Document { scene, size, .. } =
                document.inspect_err(|error| log::warn!("{:?}: {error}", handle.data())).ok()?;
            (!size.is_zero_area()).then(|| Drawing { scene: scene.into(), size })
        })
    }

    pub(crate) fn end_frame(&mut self) {
        self.0.end_frame(|_, idle| idle <= PATIENCE);
    }
}
