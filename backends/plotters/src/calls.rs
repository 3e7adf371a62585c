//! What plotters has drawn so far.

use std::collections::HashMap;

use plotters_backend::BackendCoord;
use runslice::kurbo::{Affine, Rect};
use runslice::{Canvas, Color, Error, Frame, Image, Pixmap, Premul, Renderer, Shape, Text};

/// More single pixels in a row than this become an image, unless they lie far apart.
const FEW_PIXELS: usize = 64;
const MOST_AREA_PER_PIXEL: f64 = 64.0;

#[derive(Debug)]
pub(crate) enum Call {
    Shape(Shape),
    Text(Label),
    Image(Image, BackendCoord),
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) text: Text,
    pub(crate) transform: Affine,
    pub(crate) color: Color,
    /// Its width is multiplied by this.
    pub(crate) narrowing: f64,
}

/// Those of one frame, by their corners. A canvas takes an image as unchanged only if it is the same one.
pub(crate) type Images = HashMap<BackendCoord, Image>;

#[derive(Debug, Default)]
pub(crate) struct Calls {
    list: Vec<Call>,
    /// Those that were drawn after the last of the list.
    pixels: Vec<(BackendCoord, Color)>,
}

impl Calls {
    pub(crate) fn over(backdrop: Image) -> Self {
        Self { list: vec![Call::Image(backdrop, (0, 0))], pixels: Vec::new() }
    }

    pub(crate) fn add(&mut self, call: Call) -> Result<(), Error> {
        self.settle_pixels()?;
        self.list.push(call);
        Ok(())
    }

    pub(crate) fn add_pixel(&mut self, at: BackendCoord, color: Color) {
        self.pixels.push((at, color));
    }

    /// Sets the narrowing of the last texts.
    pub(crate) fn narrow(&mut self, count: usize, narrowing: f64) {
        for call in self.list.iter_mut().rev().take(count) {
            if let Call::Text(label) = call {
                label.narrowing = narrowing;
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Replaces them all by their picture.
    pub(crate) fn flatten(&mut self, (width, height): (u32, u32)) -> Result<(), Error> {
        let (mut canvas, mut pixmap) = (Canvas::new(), Pixmap::new(width, height)?);
        let mut frame = canvas.frame();
        self.replay(&mut frame, &mut Images::new())?;
        Renderer::new().render(frame.finish()?, &mut pixmap.target())?;
        *self = Self::over(Image::from_pixels(pixmap.pixels(), width, height)?);
        Ok(())
    }

    /// `images` are those of the last frame, and become this one's.
    pub(crate) fn replay(
        &mut self,
        frame: &mut Frame<'_>,
        images: &mut Images,
    ) -> Result<(), Error> {
        self.settle_pixels()?;
        let before = std::mem::take(images);
        for call in &self.list {
            match call {
                Call::Shape(shape) => frame.draw(shape.clone()),
                Call::Text(Label { text, transform, color, narrowing }) => {
                    frame.push_transform(transform.pre_scale_non_uniform(*narrowing, 1.0));
                    frame.text(text, (0.0, 0.0), *color);
                    frame.pop();
                }
                Call::Image(new, at @ (x, y)) => {
                    let is_same =
                        |old: &&Image| old.width() == new.width() && old.pixels() == new.pixels();
                    let image = before.get(at).filter(is_same).unwrap_or(new);
                    images.insert(*at, image.clone());
                    let shift = Affine::translate((f64::from(*x), f64::from(*y)));
                    frame.draw(Shape::image(image.clone()).transform(shift));
                }
            }
        }
        Ok(())
    }

    fn settle_pixels(&mut self) -> Result<(), Error> {
        let pixels = std::mem::take(&mut self.pixels);
        let square =
            |(x, y): BackendCoord| Rect::from_origin_size((f64::from(x), f64::from(y)), (1.0, 1.0));
        let Some(bounds) = pixels.iter().map(|&(at, _)| square(at)).reduce(|a, b| a.union(b))
        else {
            return Ok(());
        };
        if pixels.len() <= FEW_PIXELS || bounds.area() > MOST_AREA_PER_PIXEL * pixels.len() as f64 {
            self.list.extend(
                pixels
                    .into_iter()
                    .map(|(at, color)| Call::Shape(Shape::new(square(at)).fill(color))),
            );
            return Ok(());
        }
        let (width, mut texels) =
            (bounds.width() as usize, vec![Premul::TRANSPARENT; bounds.area() as usize]);
        for ((x, y), color) in pixels {
            let texel = &mut texels
                [(y - bounds.y0 as i32) as usize * width + (x - bounds.x0 as i32) as usize];
            *texel = over(Premul::from_straight(color.to_rgba8().to_u8_array()), *texel);
        }
        let image = Image::from_pixels(texels, width as u32, bounds.height() as u32)?;
        self.list.push(Call::Image(image, (bounds.x0 as i32, bounds.y0 as i32)));
        Ok(())
    }
}

fn over(source: Premul, backdrop: Premul) -> Premul {
    let (own, behind, shows) =
        (source.to_rgba8(), backdrop.to_rgba8(), u16::from(255 - source.alpha()));
    Premul::from_rgba8(std::array::from_fn(|at| {
        own[at] + ((u16::from(behind[at]) * shows + 127) / 255) as u8
    }))
}
