//! Where a chart goes: into an RGB buffer as it comes, or by way of a recording to a file or a target.

use std::path::{Path, PathBuf};

use plotters_backend::BackendCoord;
use runslice::png::Encoder;
use runslice::{Canvas, Error, PixelRect, Renderer, Target};

use crate::buffer::Buffer;
use crate::calls::Call;
use crate::ink::Ink;
use crate::live::LiveChart;
use crate::marks::Mark;
use crate::recording::{Images, Recording};

/// Past this many calls, and one for so many pixels, they take more memory than their picture.
const FEW_CALLS: usize = 4096;
const PIXELS_PER_CALL: usize = 64;

#[derive(Debug)]
pub(crate) enum Output<'a> {
    Buffer(Box<Buffer<'a>>),
    Recorded(Box<Recorded<'a>>),
    /// Why it cannot be drawn. Only presenting reports that.
    Refused(String),
}

#[derive(Debug)]
pub(crate) struct Recorded<'a> {
    recording: Recording,
    destination: Destination<'a>,
    size: (u32, u32),
    /// Whether it may keep a picture in place of many calls. A live chart's frame is compared call by call.
    flattens: bool,
}

#[derive(Debug)]
enum Destination<'a> {
    Png(PathBuf),
    Live(&'a mut LiveChart, Target<'a>),
}

impl<'a> Output<'a> {
    pub(crate) fn buffer(bytes: &'a mut [u8], size @ (width, height): (u32, u32)) -> Self {
        let length = bytes.len();
        match Buffer::new(bytes, size) {
            Some(buffer) => Self::Buffer(buffer.into()),
            None => Self::Refused(format!(
                "a buffer of {length} bytes is too small for {width} x {height} pixels"
            )),
        }
    }

    pub(crate) fn png(path: &Path, size: (u32, u32)) -> Self {
        if path.extension().is_some_and(|it| !it.eq_ignore_ascii_case("png")) {
            return Self::Refused(format!("{} is not named as a PNG file", path.display()));
        }
        Self::recorded(Destination::Png(path.to_owned()), size)
    }

    pub(crate) fn live(chart: &'a mut LiveChart, target: Target<'a>) -> Self {
        let size = (target.width(), target.height());
        Self::recorded(Destination::Live(chart, target), size)
    }

    fn recorded(destination: Destination<'a>, size: (u32, u32)) -> Self {
        let flattens = matches!(destination, Destination::Png(_));
        let recording = Recording::default();
        Self::Recorded(Box::new(Recorded { recording, destination, size, flattens }))
    }

    pub(crate) fn add(&mut self, call: Call) -> Result<(), Error> {
        match self {
            Self::Buffer(buffer) => buffer.add(call),
            Self::Recorded(recorded) => recorded.add(call),
            Self::Refused(_) => Ok(()),
        }
    }

    /// `rect` is a part of the picture, and not empty.
    #[inline]
    pub(crate) fn add_box(&mut self, rect: PixelRect, ink: Ink) -> Result<(), Error> {
        match self {
            Self::Buffer(buffer) => buffer.add_box(rect, ink),
            _ => self.add(Call::Mark(Mark::Box(rect), ink)),
        }
    }

    /// The pixel is one of the picture's.
    pub(crate) fn add_pixel(&mut self, at: BackendCoord, ink: Ink) -> Result<(), Error> {
        if let Self::Recorded(recorded) = self {
            recorded.recording.add_pixel(at, ink);
            return Ok(());
        }
        self.add_box(PixelRect::from_size(1, 1).translate(at.0, at.1), ink)
    }

    /// Drops what is not drawn yet, since something is about to hide it.
    pub(crate) fn forget(&mut self) {
        match self {
            Self::Buffer(buffer) => buffer.forget(),
            Self::Recorded(recorded) => recorded.recording = Recording::default(),
            Self::Refused(_) => {}
        }
    }

    pub(crate) fn present(&mut self) -> Result<(), Error> {
        match self {
            Self::Buffer(buffer) => buffer.present(),
            Self::Recorded(recorded) => recorded.present(),
            Self::Refused(reason) => {
                Err(std::io::Error::new(std::io::ErrorKind::InvalidInput, reason.clone()).into())
            }
        }
    }
}

impl Recorded<'_> {
    fn add(&mut self, call: Call) -> Result<(), Error> {
        let area = self.size.0 as usize * self.size.1 as usize;
        if self.flattens && self.recording.len() > FEW_CALLS.max(area / PIXELS_PER_CALL) {
            self.recording.flatten(self.size)?;
        }
        self.recording.add(call)
    }

    fn present(&mut self) -> Result<(), Error> {
        self.flattens = true;
        match &mut self.destination {
            Destination::Png(path) => {
                let mut canvas = Canvas::new();
                let scene = self.recording.replay(canvas.frame(), &mut Images::new())?;
                // The old file stays if the chart cannot be drawn.
                let mut file = Vec::new();
                let (width, height) = self.size;
                Encoder::new().render(&mut Renderer::new(), scene, width, height, &mut file)?;
                std::fs::write(path, file)?;
            }
            Destination::Live(LiveChart { canvas, renderer, damage, images, .. }, target) => {
                let scene = self.recording.replay(canvas.frame(), images)?;
                renderer.render(scene, target)?.rects().clone_into(damage);
            }
        }
        Ok(())
    }
}
