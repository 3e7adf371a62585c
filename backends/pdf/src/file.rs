//! The objects of a PDF file, and the numbers in them.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Pdf, Ref};
use runslice::kurbo::{Affine, Rect};

/// No reader takes larger numbers.
const LARGEST: f64 = 2e9;

pub(crate) struct File {
    pub(crate) pdf: Pdf,
    next: Ref,
}

impl File {
    pub(crate) fn new() -> Self {
        Self { pdf: Pdf::new(), next: Ref::new(1) }
    }

    /// The number for another object.
    pub(crate) fn reserve(&mut self) -> Ref {
        self.next.bump()
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.pdf.finish()
    }
}

/// For `FlateDecode`.
pub(crate) fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .expect("a vector takes all that is written")
}

pub(crate) fn real(value: f64) -> f32 {
    if value.abs() > 1e-12 { value.clamp(-LARGEST, LARGEST) as f32 } else { 0.0 }
}

pub(crate) fn matrix(transform: Affine) -> [f32; 6] {
    transform.as_coeffs().map(real)
}

pub(crate) fn rectangle(Rect { x0, y0, x1, y1 }: Rect) -> pdf_writer::Rect {
    pdf_writer::Rect::new(real(x0), real(y0), real(x1), real(y1))
}
