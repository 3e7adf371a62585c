//! What the header of a JPEG file says.

use std::borrow::Cow;
use std::ops::Range;

use runslice::kurbo::Affine;
use runslice::{Image, Jpeg};

const EXIF: u8 = 0xe1;
const START_OF_SCAN: u8 = 0xda;
/// Baseline, extended and progressive.
const STARTS_OF_FRAME: [u8; 3] = [0xc0, 0xc1, 0xc2];

/// A JPEG that every reader decodes alike: grey or in three channels, of 8 bits each.
#[derive(Debug)]
pub struct StoredJpeg<'a> {
    /// The file, and what decoding has done to it.
    pub source: &'a Jpeg,
    /// Its columns, before it is turned.
    pub width: u32,
    /// Its rows.
    pub height: u32,
    /// Whether it has one channel.
    pub is_gray: bool,
}

impl<'a> StoredJpeg<'a> {
    /// That which an image was decoded from.
    pub fn of(image: &'a Image) -> Option<Self> {
        let source = image.jpeg()?;
        let (_, frame) = segments(&source.file).find(|(kind, _)| STARTS_OF_FRAME.contains(kind))?;
        let &[_, _, _, _, 8, h0, h1, w0, w1, channels @ (1 | 3), ..] = &source.file[frame] else {
            return None;
        };
        Some(Self {
            source,
            width: u16::from_be_bytes([w0, w1]).into(),
            height: u16::from_be_bytes([h0, h1]).into(),
            is_gray: channels == 1,
        })
    }

    /// The file, less its EXIF if that asks for a turn. Some readers would make it and some not.
    pub fn unturned_file(&self) -> Cow<'a, [u8]> {
        let file = &self.source.file;
        if self.source.orientation == Affine::IDENTITY {
            return Cow::Borrowed(file);
        }
        let mut plain = Vec::with_capacity(file.len());
        let mut next = 0;
        for (_, exif) in segments(file).filter(|&(kind, _)| kind == EXIF) {
            plain.extend_from_slice(&file[next..exif.start]);
            next = exif.end;
        }
        plain.extend_from_slice(&file[next..]);
        Cow::Owned(plain)
    }
}

/// The marker of each segment before the first scan, and its bytes from that marker on.
fn segments(file: &[u8]) -> impl Iterator<Item = (u8, Range<usize>)> {
    let mut start = 2;
    std::iter::from_fn(move || {
        while file.get(start..start + 2)? == [0xff, 0xff] {
            start += 1;
        }
        let &[0xff, kind, high, low, ..] = file.get(start..)? else { return None };
        let bytes = start..start + 2 + usize::from(u16::from_be_bytes([high, low]));
        start = bytes.end;
        (kind != START_OF_SCAN && bytes.end <= file.len()).then_some((kind, bytes))
    })
}
