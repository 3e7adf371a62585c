//! The memory that frames are drawn into.

use runslice_software::{Encoding, Pixel, PixelFormat, PixelRect, Premul};

use super::frame_id::FrameId;
use crate::{Error, Limit, Limits};

/// What a target's pixels are known to show.
#[derive(Debug)]
pub(super) enum Memory<'a> {
    /// The frame that was last drawn through this target, if any.
    Own(Option<FrameId>),
    /// The same, kept by a pixmap.
    Lent(&'a mut Option<FrameId>),
    /// What the renderer drew this many frames ago.
    Age(u8),
}

/// A buffer that the caller owns.
///
/// A new target is drawn in full. It then remembers what it shows, so drawing into the same one
/// again redraws only what changed. If you must make a new target for each frame, as with
/// softbuffer, say how old its pixels are with [`with_age`](Self::with_age).
///
/// ```
/// use runslice::{Color, Renderer, Scene, Target, View};
///
/// let mut renderer = Renderer::new();
/// renderer.set_view(View::new().background(Color::from_rgb8(0, 128, 255)));
/// let mut pixels = vec![0_u32; 64 * 48];
/// renderer.render(&Scene::new(), &mut Target::xrgb(&mut pixels, 64, 48)?)?;
/// assert_eq!(pixels[0], 0x0000_80ff);
/// # Ok::<(), runslice::Error>(())
/// ```
pub struct Target<'a> {
    bytes: &'a mut [u8],
    width: u32,
    height: u32,
    stride: usize,
    format: PixelFormat,
    is_dithered: bool,
    pub(super) memory: Memory<'a>,
}

/// Rows of pixels to draw into.
pub(super) struct Rows<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) stride: usize,
    pub(super) encoding: Encoding,
}

impl<'a> Rows<'a> {
    /// Rows of `width` pixels in RGBA8, with no gap between them.
    pub(super) fn rgba8(bytes: &'a mut [u8], width: u32) -> Self {
        Self {
            bytes,
            stride: 4 * width as usize,
            encoding: Encoding::new(PixelFormat::Rgba8, None),
        }
    }
}

impl<'a> Target<'a> {
    /// A target whose rows start `stride` bytes apart. Bytes between rows are left alone.
    pub fn new(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let row = (u128::from(width) * format.bits_per_pixel() as u128).div_ceil(8);
        if (stride as u128) < row {
            return Err(Error::invalid_buffer(format!(
                "a stride of {stride} bytes is less than a row of {row}"
            )));
        }
        let needed =
            height.checked_sub(1).map_or(0, |rows| u128::from(rows) * stride as u128 + row);
        if (bytes.len() as u128) < needed {
            let given = bytes.len();
            return Err(Error::invalid_buffer(format!(
                "{width} x {height} pixels need {needed} bytes, and the buffer has {given}"
            )));
        }
        Ok(Self {
            stride: stride.min(bytes.len()),
            bytes,
            width,
            height,
            format,
            is_dithered: false,
            memory: Memory::Own(None),
        })
    }

    /// A target of `0x00RRGGBB` pixels with no gap between rows, as softbuffer has them.
    pub fn xrgb(pixels: &'a mut [u32], width: u32, height: u32) -> Result<Self, Error> {
        Self::new(
            bytemuck::cast_slice_mut(pixels),
            width,
            height,
            (width as usize).saturating_mul(4),
            PixelFormat::Xrgb,
        )
    }

    /// A target of RGB565 pixels with no gap between rows.
    pub fn rgb565(pixels: &'a mut [u16], width: u32, height: u32) -> Result<Self, Error> {
        Self::new(
            bytemuck::cast_slice_mut(pixels),
            width,
            height,
            (width as usize).saturating_mul(2),
            PixelFormat::Rgb565,
        )
    }

    /// Shows the tones between a format's levels as a fine pattern, in the greys and in RGB565.
    ///
    /// The pattern is fixed to the picture's pixels, so redrawn parts and targets at other
    /// [origins](crate::View::origin) join byte for byte. Black and white stay flat. What scrolls or pans is drawn anew, unless it
    /// moves by a multiple of 8 pixels.
    #[must_use]
    pub fn dithered(self) -> Self {
        Self { is_dithered: true, ..self }
    }

    /// Says that the buffer holds, untouched, what the renderer drew `age` frames ago: 1 for a single
    /// buffer, 2 for one of a pair, and 0 if that is not known. A change of size is noticed.
    #[must_use]
    pub fn with_age(mut self, age: u8) -> Self {
        self.remember(None);
        Self { memory: Memory::Age(age), ..self }
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// How its pixels are stored.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// The whole buffer.
    pub fn bytes(&self) -> &[u8] {
        self.bytes
    }

    /// Overwrites row `y` from its start, for a [`Backend`](crate::Backend) of your own. What does
    /// not fit is ignored.
    pub fn write_row(&mut self, y: u32, colors: impl IntoIterator<Item = Premul>) {
        self.remember(None);
        if y < self.height {
            self.encoding(Pixel::default()).at(0, y).encode(
                colors.into_iter().take(self.width as usize),
                &mut self.bytes[y as usize * self.stride..],
            );
        }
    }

    pub(super) fn remember(&mut self, frame_id: Option<FrameId>) {
        match &mut self.memory {
            Memory::Lent(memory) => **memory = frame_id,
            memory => *memory = Memory::Own(frame_id),
        }
    }

    /// That of its pixels, if its corner is at `origin` in the picture.
    pub(super) fn encoding(&self, origin: Pixel) -> Encoding {
        Encoding::new(self.format, self.is_dithered.then_some(origin))
    }

    pub(super) fn rows(&mut self, now: &FrameId) -> Rows<'_> {
        Rows { bytes: self.bytes, stride: self.stride, encoding: now.view_key.encoding }
    }

    /// The length of a row, without the gap after it.
    pub(super) fn row_bytes(&self) -> usize {
        self.format.row_bytes(self.width)
    }

    pub(super) fn row(&self, y: u32) -> &[u8] {
        &self.bytes[y as usize * self.stride..][..self.row_bytes()]
    }

    pub(super) fn row_mut(&mut self, y: u32) -> &mut [u8] {
        let length = self.row_bytes();
        &mut self.bytes[y as usize * self.stride..][..length]
    }

    /// Moves the pixels that land in `kept` right by `dx` and down by `dy`. Both places start and end between bytes.
    pub(super) fn scroll(&mut self, kept: PixelRect, dx: i32, dy: i32) {
        let length = self.format.row_bytes(kept.width());
        for step in 0..kept.height() as i32 {
            let y = if dy > 0 { kept.bottom - 1 - step } else { kept.top + step };
            let (from, to) = (self.offset(kept.left - dx, y - dy), self.offset(kept.left, y));
            self.bytes.copy_within(from..from + length, to);
        }
    }

    fn offset(&self, x: i32, y: i32) -> usize {
        y as usize * self.stride + self.format.row_bytes(x as u32)
    }
}

impl std::fmt::Debug for Target<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Target({} x {}, {:?})", self.width, self.height, self.format)
    }
}

/// A buffer of premultiplied RGBA8 that remembers what it shows, so that each frame drawn into it
/// costs only what changed.
#[derive(Clone)]
pub struct Pixmap {
    bytes: Vec<u8>,
    width: u32,
    height: u32,
    shows: Option<FrameId>,
}

impl Pixmap {
    /// A transparent pixmap, of at most the default [`Limit::OutputPixels`].
    pub fn new(width: u32, height: u32) -> Result<Self, Error> {
        let pixels = u64::from(width) * u64::from(height);
        Limits::default().check(Limit::OutputPixels, pixels)?;
        let mut bytes = Vec::new();
        let length = usize::try_from(pixels * 4).unwrap_or(usize::MAX);
        bytes.try_reserve_exact(length).map_err(|_| {
            Error::invalid_buffer(format!("no memory for {width} x {height} pixels"))
        })?;
        bytes.resize(length, 0);
        Ok(Self { bytes, width, height, shows: None })
    }

    /// The target to draw into.
    pub fn target(&mut self) -> Target<'_> {
        let width = self.width;
        let height = self.height;
        let memory = Memory::Lent(&mut self.shows);
        Target {
            bytes: &mut self.bytes,
            width,
            height,
            stride: width as usize * 4,
            format: PixelFormat::Rgba8,
            is_dithered: false,
            memory,
        }
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green, blue and alpha for each pixel, row by row.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The pixels, row by row.
    pub fn pixels(&self) -> impl ExactSizeIterator<Item = Premul> + '_ {
        self.bytes.as_chunks().0.iter().map(|&pixel| Premul::from_rgba8(pixel))
    }

    /// One pixel, if it is inside.
    pub fn pixel(&self, x: u32, y: u32) -> Option<Premul> {
        let pixel = self
            .bytes
            .as_chunks()
            .0
            .get((y as usize).checked_mul(self.width as usize)? + x as usize);
        pixel.filter(|_| x < self.width).map(|&pixel| Premul::from_rgba8(pixel))
    }
}

impl PartialEq for Pixmap {
    /// Whether the sizes and the pixels are the same.
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.height, &self.bytes) == (other.width, other.height, &other.bytes)
    }
}

impl Eq for Pixmap {}

impl std::fmt::Debug for Pixmap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Pixmap({} x {})", self.width, self.height)
    }
}
