//! What plotters has drawn so far, to be replayed on a canvas.

use std::collections::HashMap;

use plotters_backend::BackendCoord;
use runslice::{Canvas, Error, Frame, Image, PixelRect, Pixmap, Premul, Renderer, Scene};

use crate::calls::{Call, placed};
use crate::ink::Ink;
use crate::marks::{self, Mark};

/// More single pixels in a row than this become an image, unless they lie far apart.
const FEW_PIXELS: usize = 64;
const MOST_AREA_PER_PIXEL: u64 = 64;

/// Those of one frame, by their corners. A canvas takes an image as unchanged only if it is the same one.
pub(crate) type Images = HashMap<BackendCoord, Image>;

#[derive(Debug, Default)]
pub(crate) struct Recording {
    list: Vec<Call>,
    /// Those that were drawn after the last of the list.
    pixels: Vec<(BackendCoord, Ink)>,
}

impl Recording {
    pub(crate) fn add(&mut self, call: Call) -> Result<(), Error> {
        self.settle_pixels()?;
        self.list.push(call);
        Ok(())
    }

    pub(crate) fn add_pixel(&mut self, at: BackendCoord, ink: Ink) {
        self.pixels.push((at, ink));
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Replaces them all by their picture.
    pub(crate) fn flatten(&mut self, (width, height): (u32, u32)) -> Result<(), Error> {
        let (mut canvas, mut pixmap) = (Canvas::new(), Pixmap::new(width, height)?);
        let scene = self.replay(canvas.frame(), &mut Images::new())?;
        Renderer::new().render(scene, &mut pixmap.target())?;
        self.list = vec![Call::Image(Image::from_pixels(pixmap.pixels(), width, height)?, (0, 0))];
        Ok(())
    }

    /// `images` are those of the last frame, and become this one's.
    pub(crate) fn replay<'a>(
        &mut self,
        mut frame: Frame<'a>,
        images: &mut Images,
    ) -> Result<&'a Scene, Error> {
        self.settle_pixels()?;
        let before = std::mem::take(images);
        let mut marks = Vec::new();
        for call in &self.list {
            if !matches!(call, Call::Mark(..)) {
                marks::draw_all(&marks, &mut frame)?;
                marks.clear();
            }
            match call {
                Call::Mark(mark, ink) => marks.push((*mark, *ink)),
                Call::Polyline(line) => frame.draw(line.shape()),
                Call::Shape { shape, .. } => frame.draw((**shape).clone()),
                Call::Text(label) => {
                    frame.push_transform(label.transform);
                    frame.text(&label.text, (0.0, 0.0), label.color);
                    frame.pop();
                }
                Call::Image(new, at) => {
                    let is_same =
                        |old: &&Image| old.width() == new.width() && old.pixels() == new.pixels();
                    let image = before.get(at).filter(is_same).unwrap_or(new);
                    images.insert(*at, image.clone());
                    frame.draw(placed(image.clone(), *at));
                }
            }
        }
        marks::draw_all(&marks, &mut frame)?;
        frame.finish()
    }

    fn settle_pixels(&mut self) -> Result<(), Error> {
        let pixels = std::mem::take(&mut self.pixels);
        let square = |(x, y): BackendCoord| PixelRect::from_size(1, 1).translate(x, y);
        let Some(bounds) = pixels.iter().map(|&(at, _)| square(at)).reduce(PixelRect::union) else {
            return Ok(());
        };
        if pixels.len() <= FEW_PIXELS || bounds.area() > MOST_AREA_PER_PIXEL * pixels.len() as u64 {
            let boxes = pixels.into_iter().map(|(at, ink)| Call::Mark(Mark::Box(square(at)), ink));
            self.list.extend(boxes);
            return Ok(());
        }
        let width = bounds.width() as usize;
        let mut texels = vec![Premul::TRANSPARENT; bounds.area() as usize];
        for ((x, y), ink) in pixels {
            let texel = &mut texels[(y - bounds.top) as usize * width + (x - bounds.left) as usize];
            *texel = ink.premultiplied().over(*texel);
        }
        let image = Image::from_pixels(texels, bounds.width(), bounds.height())?;
        self.list.push(Call::Image(image, (bounds.left, bounds.top)));
        Ok(())
    }
}
