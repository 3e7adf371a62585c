//! Points and rectangles, in whole pixels and in 1/1024 px.

/// Fractional bits of a fixed-point coordinate.
pub(crate) const SHIFT: u32 = 10;
/// One pixel in fixed-point units.
pub(crate) const ONE: i64 = 1 << SHIFT;
/// From a pixel's edge to its centre.
pub(crate) const HALF: i64 = ONE / 2;
/// Every pixel that a fixed-point coordinate can name.
#[cfg(feature = "alloc")]
pub(crate) const CANVAS: PixelRect = PixelRect::new(-(1 << 20), -(1 << 20), 1 << 20, 1 << 20);

/// A point whose coordinates count 1/1024 px.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FixedPoint {
    pub(crate) x: i32,
    pub(crate) y: i32,
}

impl FixedPoint {
    /// Units in one pixel.
    pub const ONE: i32 = ONE as i32;
    /// The largest coordinate, just under 2^20 px. A product of two differences stays below 2^62.
    pub const LIMIT: i32 = (1 << 30) - 1;

    /// The point at `x`, `y` in 1/1024 px, each clamped to ±[`LIMIT`](Self::LIMIT).
    #[inline]
    pub fn new(x: i32, y: i32) -> Self {
        Self { x: x.clamp(-Self::LIMIT, Self::LIMIT), y: y.clamp(-Self::LIMIT, Self::LIMIT) }
    }

    /// The same for coordinates that are known to be in range, sooner. Others wrap around.
    #[doc(hidden)]
    #[inline(always)]
    pub fn wrapping(x: i32, y: i32) -> Self {
        Self { x: x << 1 >> 1, y: y << 1 >> 1 }
    }

    /// The centre of a pixel.
    pub fn center_of(pixel: impl Into<Pixel>) -> Self {
        let Pixel { x, y } = pixel.into();
        let center = |at: i32| at.saturating_mul(Self::ONE).saturating_add(Self::ONE / 2);
        Self::new(center(x), center(y))
    }

    /// The horizontal coordinate, in 1/1024 px.
    #[inline]
    pub const fn x(self) -> i32 {
        self.x
    }

    /// The vertical coordinate, in 1/1024 px.
    #[inline]
    pub const fn y(self) -> i32 {
        self.y
    }

    /// The pixel that holds the point.
    #[inline]
    pub const fn pixel(self) -> Pixel {
        Pixel { x: self.x >> SHIFT, y: self.y >> SHIFT }
    }

    #[inline]
    pub(crate) fn to_i64(self) -> (i64, i64) {
        (self.x.into(), self.y.into())
    }
}

/// A pixel's column and row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pixel {
    /// The column.
    pub x: i32,
    /// The row, counted downward.
    pub y: i32,
}

impl Pixel {
    #[inline]
    pub(crate) fn to_i64(self) -> (i64, i64) {
        (self.x.into(), self.y.into())
    }
}

impl From<(i32, i32)> for Pixel {
    #[inline]
    fn from((x, y): (i32, i32)) -> Self {
        Self { x, y }
    }
}

impl From<Pixel> for (i32, i32) {
    #[inline]
    fn from(pixel: Pixel) -> Self {
        (pixel.x, pixel.y)
    }
}

/// The pixels in columns `left..right` of rows `top..bottom`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PixelRect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// The column after the last.
    pub right: i32,
    /// The row after the last.
    pub bottom: i32,
}

impl PixelRect {
    /// A rectangle with no pixels.
    pub const EMPTY: Self = Self::new(0, 0, 0, 0);

    /// The rectangle between four edges.
    #[inline]
    pub const fn new(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self { left, top, right, bottom }
    }

    /// The rectangle of this size at (0, 0).
    #[inline]
    pub const fn from_size(width: u32, height: u32) -> Self {
        Self::new(0, 0, 0_i32.saturating_add_unsigned(width), 0_i32.saturating_add_unsigned(height))
    }

    /// The number of columns.
    #[inline]
    pub const fn width(self) -> u32 {
        if self.right > self.left { self.right.abs_diff(self.left) } else { 0 }
    }

    /// The number of rows.
    #[inline]
    pub const fn height(self) -> u32 {
        if self.bottom > self.top { self.bottom.abs_diff(self.top) } else { 0 }
    }

    /// The number of pixels.
    #[inline]
    pub const fn area(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    /// Whether it holds no pixel.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    /// Whether it holds `pixel`.
    #[inline]
    pub fn contains(self, pixel: impl Into<Pixel>) -> bool {
        let Pixel { x, y } = pixel.into();
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    /// Whether it holds every pixel of `other`.
    #[inline]
    pub fn encloses(self, other: Self) -> bool {
        other.is_empty() || self.intersect(other) == other
    }

    /// The pixels that are in both.
    #[inline]
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    /// The smallest rectangle that holds the pixels of both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                left: self.left.min(other.left),
                top: self.top.min(other.top),
                right: self.right.max(other.right),
                bottom: self.bottom.max(other.bottom),
            },
        }
    }

    /// Moved right by `dx` and down by `dy`, stopping at the ends of `i32`.
    #[inline]
    #[must_use]
    pub const fn translate(self, dx: i32, dy: i32) -> Self {
        Self {
            left: self.left.saturating_add(dx),
            top: self.top.saturating_add(dy),
            right: self.right.saturating_add(dx),
            bottom: self.bottom.saturating_add(dy),
        }
    }

    /// Grown by `margin` on every side, or shrunk if that is negative.
    #[inline]
    #[must_use]
    pub const fn inflate(self, margin: i32) -> Self {
        Self {
            left: self.left.saturating_sub(margin),
            top: self.top.saturating_sub(margin),
            right: self.right.saturating_add(margin),
            bottom: self.bottom.saturating_add(margin),
        }
    }
}

/// Which winding numbers are inside a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// All but zero.
    #[default]
    NonZero,
    /// The odd ones.
    EvenOdd,
}

impl FillRule {
    /// Whether a point with this winding number is inside.
    #[inline]
    pub const fn contains(self, winding: i32) -> bool {
        match self {
            Self::NonZero => winding != 0,
            Self::EvenOdd => winding & 1 != 0,
        }
    }
}
