//! What `index.js` calls. That checks the arguments' types, and is the package's interface.

#![cfg(target_family = "wasm")]

mod picture;

use runslice::kurbo::{Affine, Size};
use runslice::peniko::color::parse_color;
use runslice::png::{Compression, Encoder};
use runslice::svg::{ColorScheme, Options};
use runslice::{Fonts, Limit, PixelFormat, Renderer, Target, View};
use wasm_bindgen::prelude::*;

use crate::picture::Picture;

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
        Self { options }
    }

    /// Adds a font file.
    pub fn add_font(&mut self, file: Vec<u8>) {
        self.options.fonts = std::mem::take(&mut self.options.fonts).bytes(file);
    }

    /// Imports an SVG or a Lottie file.
    pub fn read(self, file: &[u8], default_family: Option<String>) -> Result<Drawing, JsError> {
        let mut options = self.options;
        let fonts = options.fonts.last_resort(epaint_default_fonts::HACK_REGULAR);
        options.fonts = default_family.into_iter().fold(fonts, Fonts::default_family);
        Ok(Drawing {
            picture: Picture::parse(file, options)?,
            renderer: Renderer::new(),
            pixels: Vec::new(),
        })
    }
}

/// An imported file, and what is kept from one picture of it to the next.
#[wasm_bindgen]
pub struct Drawing {
    picture: Picture,
    renderer: Renderer,
    /// The last picture that was not a PNG.
    pixels: Vec<u8>,
}

#[wasm_bindgen]
impl Drawing {
    /// The page's width and height.
    pub fn size(&self) -> Vec<f64> {
        let Size { width, height } = self.picture.size;
        vec![width, height]
    }

    /// What was guessed, replaced or left out.
    pub fn warnings(&self) -> Vec<String> {
        self.picture.warnings.clone()
    }

    /// In seconds, and zero if nothing moves.
    pub fn duration(&self) -> f64 {
        self.picture.motion.as_ref().map_or(0.0, |it| it.animation.duration())
    }

    /// Whether it goes on for ever.
    pub fn loops(&self) -> bool {
        self.picture.motion.as_ref().is_some_and(|it| it.animation.loops())
    }

    /// Sets the moment of the next pictures. With none they are the file's still picture.
    pub fn seek(&mut self, time: Option<f64>) -> Result<(), JsError> {
        Ok(self.picture.seek(time)?)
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
        encoder.render(&mut self.renderer, self.picture.scene(), width, height, &mut file)?;
        Ok(file)
    }

    /// Brings the pixels up to date, and returns the x, y, width and height of each part that changed.
    /// A preview is the last such picture, moved and scaled.
    pub fn draw(&mut self, width: u32, height: u32, is_preview: bool) -> Result<Vec<u32>, JsError> {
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
        let damage = draw(&mut self.renderer, self.picture.scene(), &mut target.with_age(age))?;
        Ok(damage
            .rects()
            .iter()
            .flat_map(|it| [it.left as u32, it.top as u32, it.width(), it.height()])
            .collect())
    }

    /// A part of what was drawn, which is `stride` pixels wide: RGBA that is not premultiplied, row by row.
    pub fn pixels(
        &self,
        stride: usize,
        x: usize,
        y: usize,
        width: usize,
        height: usize,
    ) -> Vec<u8> {
        let rows = self.pixels.chunks_exact(4 * stride).skip(y).take(height);
        Vec::from_iter(rows.map(|row| &row[4 * x..4 * (x + width)])).concat()
    }
}
