//! Transparency groups, soft masks, and the graphics states that lay them on the page.

use pdf_writer::types::{BlendMode, MaskType};
use pdf_writer::writers::SoftMask;
use pdf_writer::{Filter, Finish, Name, Ref};
use runslice::Mix;
use runslice::kurbo::Rect;

use crate::builder::{Builder, Compositing, Key};
use crate::file::{deflated, rectangle};
use crate::stream::Stream;

impl Builder<'_> {
    /// Writes a stream as an isolated group, which is cut off at `area`.
    pub(crate) fn form(&mut self, stream: &Stream, area: Rect) -> Ref {
        let object = self.file.reserve();
        let content = deflated(stream.content.as_bytes());
        let mut form = self.file.pdf.form_xobject(object, &content);
        form.filter(Filter::FlateDecode);
        form.bbox(rectangle(area));
        form.group().transparency().isolated(true).color_space().device_rgb();
        stream.list_resources(form.resources());
        object
    }

    /// The dictionary of a mask whose values come from a form.
    pub(crate) fn soft_mask(&mut self, form: Ref, kind: MaskType, is_inverted: bool) -> Ref {
        let inverse = is_inverted.then(|| {
            let function = self.file.reserve();
            self.file
                .pdf
                .exponential_function(function)
                .c0([1.0])
                .c1([0.0])
                .n(1.0)
                .domain([0.0, 1.0]);
            function
        });
        let object = self.file.reserve();
        let mut mask = self.file.pdf.indirect(object).start::<SoftMask<'_>>();
        mask.subtype(kind).group(form);
        inverse.inspect(|&function| _ = mask.transfer_function(function));
        object
    }

    /// Sets how what follows is laid on, until the state is restored.
    pub(crate) fn set_compositing(&mut self, compositing: Compositing, stream: &mut Stream) {
        let Compositing { alpha, mix, mask } = compositing;
        let alpha = (alpha.clamp(0.0, 1.0) * 1e4).round() / 1e4;
        if alpha == 1.0 && mix == Mix::Normal && mask.is_none() {
            return;
        }
        let key = Key::State { alpha: alpha.to_bits(), mix: mix as u8, mask };
        let write = || {
            let object = self.file.reserve();
            let mut state = self.file.pdf.ext_graphics(object);
            state.non_stroking_alpha(alpha).stroking_alpha(alpha).blend_mode(blend_mode(mix));
            mask.inspect(|&mask| _ = state.pair(Name(b"SMask"), mask));
            state.finish();
            object
        };
        stream.set_state(*self.known.entry(key).or_insert_with(write));
    }

    /// Lays a stream on another as one, as far as it lies in `shown`.
    pub(crate) fn lay(
        &mut self,
        layer: &Stream,
        compositing: Compositing,
        shown: Rect,
        stream: &mut Stream,
    ) {
        let Some(area) = layer.ink.map(|ink| ink.inflate(1.0, 1.0).intersect(shown)) else {
            return;
        };
        let form = self.form(layer, area);
        stream.content.save_state();
        self.set_compositing(compositing, stream);
        stream.paint_object(form, runslice::kurbo::Affine::IDENTITY);
        stream.content.restore_state();
        stream.note_ink(area);
    }
}

fn blend_mode(mix: Mix) -> BlendMode {
    match mix {
        Mix::Normal => BlendMode::Normal,
        Mix::Multiply => BlendMode::Multiply,
        Mix::Screen => BlendMode::Screen,
        Mix::Overlay => BlendMode::Overlay,
        Mix::Darken => BlendMode::Darken,
        Mix::Lighten => BlendMode::Lighten,
        Mix::ColorDodge => BlendMode::ColorDodge,
        Mix::ColorBurn => BlendMode::ColorBurn,
        Mix::HardLight => BlendMode::HardLight,
        Mix::SoftLight => BlendMode::SoftLight,
        Mix::Difference => BlendMode::Difference,
        Mix::Exclusion => BlendMode::Exclusion,
        Mix::Hue => BlendMode::Hue,
        Mix::Saturation => BlendMode::Saturation,
        Mix::Color => BlendMode::Color,
        Mix::Luminosity => BlendMode::Luminosity,
    }
}
