//! Takes iced's calls, and draws the frame that they make.

use iced_graphics::core::renderer::{Headless, Quad};
use iced_graphics::core::{
    self, Background, Color, Font, Pixels, Point, Rectangle, Size, Transformation, image,
};
use iced_graphics::text::cosmic_text::Buffer;
use iced_graphics::text::{Editor, Paragraph, Raw};
use runslice::{Canvas, Damage, Error, Hinting, PixelFormat, Target, View};

use crate::convert::{self, EVERYWHERE};
use crate::layers::{Content, Layers};
#[cfg(any(feature = "image", feature = "svg"))]
use crate::picture::{Picture, Source};
use crate::quads::Outlines;
use crate::replay::replay;
use crate::text::{Lines, Strings};

pub(crate) const NAME: &str = "runslice";

/// The renderer of one window. iced makes it, for an app whose [`Element`](crate::Element)s name it.
#[derive(Debug)]
pub struct Renderer {
    default_font: Font,
    default_text_size: Pixels,
    layers: Layers,
    canvas: Canvas,
    engine: runslice::Renderer,
    outlines: Outlines,
    lines: Lines,
    strings: Strings,
    #[cfg(feature = "image")]
    images: std::cell::RefCell<crate::images::Images>,
    #[cfg(feature = "svg")]
    drawings: std::cell::RefCell<crate::drawings::Drawings>,
}

impl Renderer {
    /// A renderer for a shell of your own, which has iced draw its widgets and then calls [`draw`](Self::draw).
    pub fn new(default_font: Font, default_text_size: Pixels) -> Self {
        Self {
            default_font,
            default_text_size,
            layers: Layers::default(),
            canvas: Canvas::new(),
            engine: runslice::Renderer::new(),
            outlines: Outlines::default(),
            lines: Lines::default(),
            strings: Strings::default(),
            #[cfg(feature = "image")]
            images: Default::default(),
            #[cfg(feature = "svg")]
            drawings: Default::default(),
        }
    }

    /// Brings `target` up to date with what the widgets last drew, at `scale_factor` pixels to iced's unit.
    pub fn draw(
        &mut self,
        target: &mut Target<'_>,
        scale_factor: f32,
        background: Color,
    ) -> Result<&Damage, Error> {
        // A frame that the engine never sees would put the ages of later buffers out of step.
        self.update_scene(scale_factor).inspect_err(|_| self.engine = runslice::Renderer::new())?;
        self.engine.set_view(view(background));
        self.engine.render(self.canvas.scene(), target)
    }

    fn update_scene(&mut self, scale_factor: f32) -> Result<(), Error> {
        let mut frame = self.canvas.frame();
        replay(&self.layers, scale_factor.into(), &mut self.outlines, &mut frame);
        frame.finish().map(drop)
    }

    /// An engine of its own leaves the window's in step with its buffers.
    fn draw_rgba(
        &mut self,
        bytes: &mut [u8],
        size: Size<u32>,
        scale_factor: f32,
        background: Color,
    ) -> Result<(), Error> {
        self.update_scene(scale_factor)?;
        let format = PixelFormat::StraightRgba8;
        let mut target =
            Target::new(bytes, size.width, size.height, format.row_bytes(size.width), format)?;
        let mut engine = runslice::Renderer::new();
        engine.set_view(view(background));
        engine.render(self.canvas.scene(), &mut target).map(drop)
    }

    fn fill_buffer(&mut self, buffer: &Buffer, corner: Point, color: Color, clip: Rectangle) {
        let clip = convert::rect(clip);
        self.lines
            .place(buffer, corner, color, clip, |line| self.layers.add(Content::Line(line), clip));
    }

    fn fill_string(&mut self, text: &core::Text, at: Point, color: Color, clip: Rectangle) {
        let Some((buffer, corner)) = self.strings.lay_out(text, at) else { return };
        let clip = convert::rect(clip);
        self.lines
            .place(buffer, corner, color, clip, |line| self.layers.add(Content::Line(line), clip));
    }
}

fn view(background: Color) -> View {
    View::new().background(convert::color(background)).hinting(Hinting::Light)
}

impl core::Renderer for Renderer {
    fn start_layer(&mut self, bounds: Rectangle) {
        self.layers.start_layer(convert::rect(bounds));
    }

    fn end_layer(&mut self) {
        self.layers.end_layer();
    }

    fn start_transformation(&mut self, transformation: Transformation) {
        self.layers.start_transformation(transformation);
    }

    fn end_transformation(&mut self) {
        self.layers.end_transformation();
    }

    fn fill_quad(&mut self, quad: Quad, background: impl Into<Background>) {
        self.layers.add(Content::Quad(quad, background.into()), EVERYWHERE);
    }

    fn reset(&mut self, new_bounds: Rectangle) {
        self.layers.reset(convert::rect(new_bounds));
        self.outlines.end_frame();
        self.lines.end_frame();
        self.strings.end_frame();
        #[cfg(feature = "image")]
        self.images.get_mut().end_frame();
        #[cfg(feature = "svg")]
        self.drawings.get_mut().end_frame();
    }

    fn allocate_image(
        &mut self,
        _handle: &image::Handle,
        callback: impl FnOnce(Result<image::Allocation, image::Error>) + Send + 'static,
    ) {
        #[cfg(feature = "image")]
        callback(self.images.get_mut().allocate(_handle));
        #[cfg(not(feature = "image"))]
        callback(Err(image::Error::Unsupported));
    }
}

impl core::text::Renderer for Renderer {
    type Font = Font;
    type Paragraph = Paragraph;
    type Editor = Editor;

    // The font that iced_graphics loads, and where its signs are.
    const ICON_FONT: Font = Font::with_name("Iced-Icons");
    const CHECKMARK_ICON: char = '\u{f00c}';
    const ARROW_DOWN_ICON: char = '\u{e800}';
    const ICED_LOGO: char = '\u{e801}';
    const SCROLL_UP_ICON: char = '\u{e802}';
    const SCROLL_DOWN_ICON: char = '\u{e803}';
    const SCROLL_LEFT_ICON: char = '\u{e804}';
    const SCROLL_RIGHT_ICON: char = '\u{e805}';

    fn default_font(&self) -> Font {
        self.default_font
    }

    fn default_size(&self) -> Pixels {
        self.default_text_size
    }

    fn fill_paragraph(
        &mut self,
        paragraph: &Paragraph,
        corner: Point,
        color: Color,
        clip: Rectangle,
    ) {
        self.fill_buffer(paragraph.buffer(), corner, color, clip);
    }

    fn fill_editor(&mut self, editor: &Editor, corner: Point, color: Color, clip: Rectangle) {
        self.fill_buffer(editor.buffer(), corner, color, clip);
    }

    fn fill_text(&mut self, text: core::Text, at: Point, color: Color, clip: Rectangle) {
        self.fill_string(&text, at, color, clip);
    }
}

impl iced_graphics::text::Renderer for Renderer {
    fn fill_raw(&mut self, raw: Raw) {
        if let Some(buffer) = raw.buffer.upgrade() {
            self.fill_buffer(&buffer, raw.position, raw.color, raw.clip_bounds);
        }
    }
}

#[cfg(feature = "canvas")]
impl iced_graphics::geometry::Renderer for Renderer {
    type Geometry = crate::Geometry;
    type Frame = crate::Frame;

    fn new_frame(&self, bounds: Rectangle) -> crate::Frame {
        crate::Frame::new(bounds)
    }

    fn draw_geometry(&mut self, geometry: crate::Geometry) {
        use crate::geometry::Part;
        for part in geometry.0.iter() {
            match part {
                Part::Shapes(shapes, clip) => {
                    self.layers.add(Content::Shapes(shapes.clone()), *clip)
                }
                Part::Text { text, at, color, clip } => self.fill_string(text, *at, *color, *clip),
                #[cfg(feature = "image")]
                Part::Picture(iced_graphics::Image::Raster { image, bounds, clip_bounds }) => {
                    image::Renderer::draw_image(self, image.clone(), *bounds, *clip_bounds);
                }
                #[cfg(feature = "svg")]
                Part::Picture(iced_graphics::Image::Vector { svg, bounds, clip_bounds }) => {
                    core::svg::Renderer::draw_svg(self, svg.clone(), *bounds, *clip_bounds);
                }
                #[cfg(not(all(feature = "image", feature = "svg")))]
                Part::Picture(_) => log::warn!(
                    "a canvas needs runslice-iced's features `image` and `svg` for those"
                ),
            }
        }
    }
}

#[cfg(feature = "image")]
impl image::Renderer for Renderer {
    type Handle = image::Handle;

    fn load_image(&self, handle: &image::Handle) -> Result<image::Allocation, image::Error> {
        self.images.borrow_mut().allocate(handle)
    }

    fn measure_image(&self, handle: &image::Handle) -> Option<Size<u32>> {
        self.images.borrow_mut().get(handle).map(|it| Size::new(it.width(), it.height()))
    }

    fn draw_image(&mut self, image: core::Image, bounds: Rectangle, clip: Rectangle) {
        let Some(pixels) = self.images.get_mut().get(&image.handle) else { return };
        let sampling = match image.filter_method {
            image::FilterMethod::Linear => runslice::Sampling::Bilinear,
            image::FilterMethod::Nearest => runslice::Sampling::Nearest,
        };
        let picture = Picture {
            source: Source::Image(runslice::ImagePaint::new(pixels).sampling(sampling)),
            bounds: convert::rect(bounds),
            rotation: convert::number(image.rotation.0),
            opacity: convert::share(image.opacity),
            radius: image.border_radius,
            snaps: image.snap,
        };
        self.layers.add(Content::Picture(picture), convert::rect(clip));
    }
}

#[cfg(feature = "svg")]
impl core::svg::Renderer for Renderer {
    fn measure_svg(&self, handle: &core::svg::Handle) -> Size<u32> {
        let size = self.drawings.borrow_mut().get(handle).map(|it| it.size).unwrap_or_default();
        Size::new(size.width as u32, size.height as u32)
    }

    fn draw_svg(&mut self, svg: core::Svg, bounds: Rectangle, clip: Rectangle) {
        let Some(drawing) = self.drawings.get_mut().get(&svg.handle) else { return };
        let picture = Picture {
            source: Source::Drawing { drawing, tint: svg.color.map(convert::color) },
            bounds: convert::rect(bounds),
            rotation: convert::number(svg.rotation.0),
            opacity: convert::share(svg.opacity),
            radius: Default::default(),
            snaps: true,
        };
        self.layers.add(Content::Picture(picture), convert::rect(clip));
    }
}

impl Headless for Renderer {
    async fn new(
        default_font: Font,
        default_text_size: Pixels,
        backend: Option<&str>,
    ) -> Option<Self> {
        backend.is_none_or(|name| name == NAME).then(|| Self::new(default_font, default_text_size))
    }

    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn screenshot(&mut self, size: Size<u32>, scale_factor: f32, background: Color) -> Vec<u8> {
        let mut bytes = vec![0; 4 * size.width as usize * size.height as usize];
        if let Err(error) = self.draw_rgba(&mut bytes, size, scale_factor, background) {
            log::error!("a screenshot could not be drawn: {error}");
        }
        bytes
    }
}
