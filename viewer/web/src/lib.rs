//! What `index.js` calls. That checks the arguments' types, and is the package's interface.

#![cfg(target_family = "wasm")]

use runslice::kurbo::{Affine, Size};
use runslice::peniko::color::parse_color;
use runslice::png::{Compression, Encoder};
use runslice::svg::{ColorScheme, Document, Options};
use runslice::{Fonts, Limit, PixelFormat, Renderer, Target, View};
use wasm_bindgen::prelude::*;

/// The size of the module's memory, which grows and never shrinks.
#[wasm_bindgen]
pub fn memory_bytes() -> f64 {
    const PAGE_BYTES: f64 = 65536.0;
    core::arch::wasm32::memory_size::<0>() as f64 * PAGE_BYTES
}

/// How to read a drawing.
#[wasm_bindgen]
#[derive(Default)]
pub struct Reader {
    options: Options,
}

#[wasm_bindgen]
impl Reader {
    /// A reader with no fonts.
    #[wasm_bindgen(constructor)]
    pub fn new(
        dpi: f32,
        languages: Vec<String>,
        prefers_dark: bool,
        stylesheet: Option<String>,
    ) -> Self {
        let mut options = Options::default();
        (options.dpi, options.languages, options.stylesheet) = (dpi, languages, stylesheet);
        options.color_scheme = if prefers_dark { ColorScheme::Dark } else { ColorScheme::Light };
        options.settles = true;
        Self { options }
    }

    /// Adds a font file.
    pub fn add_font(&mut self, file: Vec<u8>) {
        self.options.fonts = std::mem::take(&mut self.options.fonts).bytes(file);
    }

    /// Imports an SVG file.
    pub fn read(self, file: &[u8], default_family: Option<String>) -> Result<Drawing, JsError> {
        let mut options = self.options;
        let fonts = options.fonts.last_resort(epaint_default_fonts::HACK_REGULAR);
        options.fonts = default_family.into_iter().fold(fonts, Fonts::default_family);
        Ok(Drawing {
            document: Document::parse(file, &options)?,
            renderer: Renderer::new(),
            pixels: Vec::new(),
        })
    }
}

/// An imported file, and what is kept from one picture of it to the next.
#[wasm_bindgen]
pub struct Drawing {
    document: Document,
    renderer: Renderer,
    /// The last picture that was not a PNG.
    pixels: Vec<u8>,
}

#[wasm_bindgen]
impl Drawing {
    /// The page's width and height.
    pub fn size(&self) -> Vec<f64> {
        let Size { width, height } = self.document.size;
        vec![width, height]
    }

    /// What was guessed, replaced or left out.
    pub fn warnings(&self) -> Vec<String> {
        self.document.warnings.clone()
    }

    /// Sets the scale of the next pictures, their top left pixel, and the CSS colour behind them.
    pub fn set_view(
        &mut self,
        scale: f64,
        x: i32,
        y: i32,
        background: &str,
    ) -> Result<(), JsError> {
        let color = parse_color(background)
            .map_err(|_| JsError::new(&format!("{background:?} is not a CSS colour")))?;
        let view = View::new().transform(Affine::scale(scale)).origin((x, y));
        self.renderer.set_view(view.background(color.to_alpha_color()));
        Ok(())
    }

    /// A PNG file.
    pub fn png(&mut self, width: u32, height: u32, is_small: bool) -> Result<Vec<u8>, JsError> {
        let (encoder, mut file) = (Encoder::new(), Vec::new());
        let encoder =
            encoder.compression(if is_small { Compression::Small } else { Compression::Fast });
        self.pixels = Vec::new();
        encoder.render(&mut self.renderer, &self.document.scene, width, height, &mut file)?;
        Ok(file)
    }

    /// RGBA that is not premultiplied, row by row. A preview is the last such picture, moved and scaled.
    pub fn pixels(
        &mut self,
        width: u32,
        height: u32,
        is_preview: bool,
    ) -> Result<Vec<u8>, JsError> {
        // The picture is held here, again on its way out, and once more to make previews from.
        let copies = 2 + u64::from(is_preview);
        self.renderer.limits().check(
            Limit::LayerBytes,
            (u64::from(width) * u64::from(height)).saturating_mul(copies * 4),
        )?;
        let (stride, age) = (4 * width as usize, u8::from(!self.pixels.is_empty()));
        self.pixels.resize(stride * height as usize, 0);
        let target =
            Target::new(&mut self.pixels, width, height, stride, PixelFormat::StraightRgba8)?;
        let draw = if is_preview { Renderer::preview } else { Renderer::render };
        draw(&mut self.renderer, &self.document.scene, &mut target.with_age(age))?;
        Ok(self.pixels.clone())
    }
}
