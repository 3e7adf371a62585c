//! Bounds on what one file or one frame may cost.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Error;

/// Something that is limited. [`Limits`] holds the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The size of an SVG or Lottie file, and of its linked files together. 256 MiB.
    InputBytes,
    /// The size of such a file once gzip, zip and entities are unpacked. 256 MiB.
    UnpackedBytes,
    /// How deeply elements and groups nest, through references too. 1,024.
    Depth,
    /// The elements of a file once `use`, markers, repeaters and other references are expanded. 1,000,000.
    Nodes,
    /// The pixels of an image, and of all the images of a file together. 2^27.
    ImagePixels,
    /// The visible dashes in a frame. 5,000,000.
    Dashes,
    /// The points that a frame's paths flatten to, and that a file's paths expand to. 50,000,000.
    Points,
    /// The memory for a frame's layers, patterns and filters. 1 GiB.
    LayerBytes,
    /// The pixels of a target or an exported picture. 2^31.
    OutputPixels,
    /// The estimated cost of an import, and of a frame or an export beyond 200 units for each pixel of
    /// output. A unit is about a nanosecond of one core. 6,000,000,000.
    Work,
}

impl Limit {
    /// Each limit's default and unit, in the order of the variants.
    const TABLE: [(u64, &str); 10] = [
        (256 << 20, "bytes of input"),
        (256 << 20, "bytes of unpacked input"),
        (1024, "levels of nesting"),
        (1_000_000, "elements after references are expanded"),
        (1 << 27, "decoded image pixels"),
        (5_000_000, "dashes"),
        (50_000_000, "path points"),
        (1 << 30, "bytes of layer and filter memory"),
        (1 << 31, "output pixels"),
        (6_000_000_000, "units of drawing work"),
    ];

    /// The error for passing `allowed` of this limit's kind, counted in `unit`.
    pub(crate) fn passed(self, allowed: u64, unit: &'static str) -> Error {
        Error::Limit { limit: self, allowed, unit }
    }

    fn unit(self) -> &'static str {
        Self::TABLE[self as usize].1
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.unit())
    }
}

/// A value for each [`Limit`]. Past one, a call fails with [`Error::Limit`].
///
/// ```
/// use runslice::{Limit, Limits, Renderer};
///
/// let mut renderer = Renderer::new();
/// renderer.set_limits(Limits::default().with(Limit::OutputPixels, 4096 * 4096));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::TABLE.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(Limit::TABLE.map(|(default, _)| default))
    }
}

impl Limits {
    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// These limits with one changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// Fails if `amount` is past `limit`.
    pub fn check(&self, limit: Limit, amount: u64) -> Result<(), Error> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.error(limit)) }
    }

    /// The same, for an amount whose `unit` is not the limit's usual one.
    #[cfg(any(feature = "lottie", feature = "svg"))]
    pub(crate) fn check_as(
        &self,
        limit: Limit,
        amount: u64,
        unit: &'static str,
    ) -> Result<(), Error> {
        self.check(limit, amount).map_err(|_| limit.passed(self.get(limit), unit))
    }

    pub(crate) fn error(&self, limit: Limit) -> Error {
        limit.passed(self.get(limit), limit.unit())
    }
}

/// Stops a render from another thread. Clones share one flag.
///
/// ```
/// use runslice::{CancelToken, Error, Pixmap, Renderer, Scene};
///
/// let (mut renderer, token) = (Renderer::new(), CancelToken::new());
/// renderer.set_cancel_token(token.clone());
/// token.cancel();
/// let result = renderer.render(&Scene::new(), &mut Pixmap::new(8, 8)?.target()).map(drop);
/// assert!(matches!(result, Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes renders with this token fail with [`Error::Cancelled`], now and from now on.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
