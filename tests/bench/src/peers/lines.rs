//! Aliased lines drawn straight into a buffer: by clipline, imageproc and our toolkit.

use image::{Rgba, RgbaImage};
use runslice::Color;
use runslice_software::toolkit::{Line, Surface, Tie};

use crate::race::Contender;
use crate::scenes::SCREEN;

const WIDTH: u32 = SCREEN.width as u32;
const HEIGHT: u32 = SCREEN.height as u32;

type Segment = ((i32, i32), (i32, i32), [u8; 4]);

pub(crate) struct Direct {
    name: &'static str,
    segments: Vec<Segment>,
    image: RgbaImage,
    draw: fn(&mut RgbaImage, &[Segment]),
}

impl Direct {
    fn new(
        name: &'static str,
        lines: &[(runslice::kurbo::Line, Color)],
        draw: fn(&mut RgbaImage, &[Segment]),
    ) -> Self {
        let pixel = |point: runslice::kurbo::Point| (point.x as i32, point.y as i32);
        let segments = lines
            .iter()
            .map(|(line, color)| (pixel(line.p0), pixel(line.p1), color.to_rgba8().to_u8_array()))
            .collect();
        Self { name, segments, image: RgbaImage::new(WIDTH, HEIGHT), draw }
    }

    pub(crate) fn toolkit(lines: &[(runslice::kurbo::Line, Color)]) -> Self {
        Self::new("runslice", lines, |image, segments| {
            let Some(mut surface) =
                Surface::new(image.as_chunks_mut().0, WIDTH, HEIGHT, WIDTH as usize)
            else {
                return;
            };
            segments.iter().for_each(|&(from, to, color)| {
                surface.line(Line::midpoint(from, to, Tie::Step), color)
            });
        })
    }

    pub(crate) fn clipline(lines: &[(runslice::kurbo::Line, Color)]) -> Self {
        Self::new("clipline", lines, |image, segments| {
            let (Some(clip), pixels) =
                (clipline::Clip::<i32>::from_size(WIDTH, HEIGHT), image.as_chunks_mut().0)
            else {
                return;
            };
            for &(from, to, color) in segments {
                let mut set =
                    |(x, y): (u32, u32)| pixels[y as usize * WIDTH as usize + x as usize] = color;
                if let Some(line) = clip.line_b_proj(from.0, from.1, to.0, to.1) {
                    line.for_each(&mut set);
                }
                // clipline stops short of the last pixel, which the others draw.
                if let Some(last) = clip.point_proj(to.0, to.1) {
                    set(last);
                }
            }
        })
    }

    pub(crate) fn imageproc(lines: &[(runslice::kurbo::Line, Color)]) -> Self {
        Self::new("imageproc", lines, |image, segments| {
            for &(from, to, color) in segments {
                let [from, to] = [from, to].map(|(x, y)| (x as f32, y as f32));
                imageproc::drawing::draw_line_segment_mut(image, from, to, Rgba(color));
            }
        })
    }
}

impl Contender for Direct {
    fn name(&self) -> &'static str {
        self.name
    }

    fn frame(&mut self) {
        self.image.fill(255);
        (self.draw)(&mut self.image, &self.segments);
    }

    fn picture(&self) -> &[u8] {
        &self.image
    }
}
