//! Coverage of discs, rounded boxes and their borders, from each pixel's distance to the outline.
//!
//! A pixel gets the area that a straight edge at that distance would cover, with the direction that the
//! outline has there. In a corner of radius r it then loses L³/(24r), which is what lies between the arc
//! and a tangent that runs through the pixel for a length L. Along a side, the area is exact.

use core::ops::Neg;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x8, i32x16, u32x8};

use crate::PixelRect;
use crate::geometry::SHIFT;
use crate::raster::list::rounded::{Ring, Rounded};
use crate::raster::simd::{LANES, first_lanes, inlined_if_simd, lane_numbers, round};

const ONE: i32 = 1 << SHIFT;
/// The least distance from the core, which gives every pixel a direction.
const TINY: f32 = 1.0 / ONE as f32;
/// A pixel whose centre is this far from the outline is all inside or all outside: half of its diagonal,
/// and a little for rounding.
const CLEAR: f32 = 0.72;
/// The lanes for each end of a row, when both share one vector.
pub(super) const END: i32 = LANES as i32 / 2;

/// What the formula gives for one block in each of eight rows.
///
/// Each of its steps waits for the last. Two rows at a time, and no blending in between, leave the
/// processor others to take meanwhile.
#[derive(Default)]
pub(super) struct Levels([[f32; 2 * LANES]; LANES / 2]);

impl Levels {
    /// Fills in the first `count` rows. `across` gives the columns of each pair of them.
    #[inline(always)]
    pub(super) fn work_out<S: Simd>(
        &mut self,
        formula: Formula<S>,
        down: &Offsets<f32x8<S>>,
        count: usize,
        across: impl Fn(usize) -> Offsets<f32x16<S>>,
    ) {
        for (pair, levels) in self.0[..count.div_ceil(2)].iter_mut().enumerate() {
            *levels = *formula.level(across(pair), down.pair(pair));
        }
    }

    #[inline(always)]
    pub(super) fn coverage<S: Simd>(&self, simd: S, row: usize) -> u32x8<S> {
        round(f32x8::load_array_ref(simd, &self.0.as_flattened().as_chunks().0[row]))
            .cast_unsigned()
    }
}

/// A number for each pixel of one block, or of two.
pub(super) trait Places<S: Simd>: SimdInt<S, Element = i32> + Neg<Output = Self> {
    type Floats: SimdFloat<S, Element = f32> + SimdCvtFloat<Self>;
}

impl<S: Simd> Places<S> for i32x8<S> {
    type Floats = f32x8<S>;
}

impl<S: Simd> Places<S> for i32x16<S> {
    type Floats = f32x16<S>;
}

/// How far pixels' centres lie beyond a core along one axis, and what the formula needs of that.
#[derive(Clone, Copy)]
struct Offset<V> {
    /// At least [`TINY`].
    length: V,
    inverse: V,
    /// About how much of a corner's sliver falls in each pixel, which is none along a side.
    curved: V,
}

impl<V> Offset<V> {
    #[inline(always)]
    fn new<S: Simd>(beyond: V, least_curved: f32) -> Self
    where
        V: SimdFloat<S, Element = f32>,
    {
        let length = beyond.max(TINY);
        let inverse = V::splat(beyond.token(), 1.0) / length;
        Self { length, inverse, curved: (beyond * 2.0 + 0.5).max(least_curved).min(1.0) }
    }
}

/// Those from the two cores of a ring.
#[derive(Clone, Copy)]
pub(super) struct Offsets<V> {
    outer: Offset<V>,
    hole: Offset<V>,
}

impl<S: Simd> Offsets<f32x8<S>> {
    /// One lane's, in every lane.
    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Self {
        self.map(
            #[inline(always)]
            |all| f32x8::splat(all.token(), all[lane]),
        )
    }

    /// Two neighbouring lanes', each in a half.
    #[inline(always)]
    fn pair(&self, pair: usize) -> Offsets<f32x16<S>> {
        self.map(
            #[inline(always)]
            |all| f32x8::splat(all.token(), all[2 * pair]).combine(all[2 * pair + 1]),
        )
    }

    #[inline(always)]
    pub(super) fn twice(&self) -> Offsets<f32x16<S>> {
        self.map(
            #[inline(always)]
            |&all| all.combine(all),
        )
    }

    #[inline(always)]
    fn map<V>(&self, change: impl Fn(&f32x8<S>) -> V) -> Offsets<V> {
        let Self { outer, hole } = self;
        Offsets {
            outer: Offset {
                length: change(&outer.length),
                inverse: change(&outer.inverse),
                curved: change(&outer.curved),
            },
            hole: Offset {
                length: change(&hole.length),
                inverse: change(&hole.inverse),
                curved: change(&hole.curved),
            },
        }
    }
}

/// A stretch of columns in each of eight rows.
#[derive(Clone, Copy)]
pub(super) struct Columns<S: Simd> {
    pub(super) left: i32x8<S>,
    pub(super) right: i32x8<S>,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    fn intersect(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.min(other.right) }
    }
}

/// Eight rows.
pub(super) struct Rows<S: Simd> {
    pub(super) down: Offsets<f32x8<S>>,
    /// What must be painted.
    pub(super) inked: Columns<S>,
    /// Where the coverage is constant, and what it is there.
    pub(super) flat: Columns<S>,
    pub(super) levels: u32x8<S>,
}

impl<S: Simd> Rows<S> {
    /// Whether one has two blocks or more, and is flat but for its [`ends`](Self::ends).
    #[inline(always)]
    pub(super) fn has_short_ends(&self, lane: usize) -> bool {
        let Self { inked, flat, .. } = self;
        flat.left[lane] - inked.left[lane] <= END
            && inked.right[lane] - flat.right[lane] <= END
            && inked.right[lane] - inked.left[lane] >= 2 * LANES as i32
    }

    /// The first and the last [`END`] columns of each of a pair.
    #[inline(always)]
    pub(super) fn ends(&self, pair: usize) -> i32x16<S> {
        self.ends_of(2 * pair).combine(self.ends_of(2 * pair + 1))
    }

    #[inline(always)]
    fn ends_of(&self, lane: usize) -> i32x8<S> {
        let simd = self.levels.token();
        let first = i32x8::splat(simd, self.inked.left[lane]);
        let last = i32x8::splat(simd, self.inked.right[lane] - LANES as i32);
        first_lanes(simd, END).select(first, last) + lane_numbers(simd)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Formula<S: Simd> {
    outer: Outline<S>,
    hole: Option<Outline<S>>,
}

impl<S: Simd> Formula<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, ring: &Ring) -> Self {
        let hole = ring.hole.map(|hole| Outline::new(simd, hole));
        Self { outer: Outline::new(simd, ring.outer), hole }
    }

    #[inline(always)]
    pub(super) fn simd(self) -> S {
        self.outer.simd
    }

    #[inline(always)]
    pub(super) fn across<V: Places<S>>(self, columns: V) -> Offsets<V::Floats> {
        let outer = self.outer.across(columns);
        let Some(hole) = self.hole else { return Offsets { outer, hole: outer } };
        Offsets { outer, hole: hole.across(columns) }
    }

    #[inline(always)]
    pub(super) fn down(self, rows: i32x8<S>) -> Offsets<f32x8<S>> {
        let outer = self.outer.down(rows);
        let Some(hole) = self.hole else { return Offsets { outer, hole: outer } };
        Offsets { outer, hole: hole.down(rows) }
    }

    /// From 0 to 255.
    #[inline(always)]
    pub(super) fn coverage(self, across: Offsets<f32x8<S>>, down: Offsets<f32x8<S>>) -> u32x8<S> {
        round(self.level(across, down)).cast_unsigned()
    }

    /// The same before it is rounded.
    #[inline(always)]
    fn level<V: SimdFloat<S, Element = f32>>(self, across: Offsets<V>, down: Offsets<V>) -> V {
        let level = self.outer.level(across.outer, down.outer);
        let Some(hole) = self.hole else { return level };
        (level - hole.level(across.hole, down.hole)).max(0.0)
    }

    /// Those from `top` on. Unless it `skips_blanks`, all of the window counts as inked.
    #[inline(always)]
    pub(super) fn rows(self, top: i32, window: PixelRect, skips_blanks: bool) -> Rows<S> {
        inlined_if_simd(
            self.simd(),
            #[inline(always)]
            || {
                let simd = self.simd();
                let down = self.down(lane_numbers(simd) + top);
                let all = Columns {
                    left: i32x8::splat(simd, window.left),
                    right: i32x8::splat(simd, window.right),
                };
                let inked = if skips_blanks {
                    all.intersect(self.outer.inked(down.outer.length))
                } else {
                    all
                };
                let mut flat = all.intersect(self.outer.flat(down.outer.length, all));
                if let Some(hole) = self.hole {
                    flat = flat.intersect(hole.flat(down.hole.length, all));
                }
                let middle = Offset::new(f32x8::splat(simd, -1.0), 0.0);
                Rows {
                    down,
                    inked,
                    flat,
                    levels: self.coverage(Offsets { outer: middle, hole: middle }, down),
                }
            },
        )
    }
}

/// One rounded box. Its lengths are in pixels.
#[derive(Clone, Copy)]
struct Outline<S: Simd> {
    simd: S,
    shape: Rounded,
    radius: f32,
    /// 255/(24r).
    sag: f32,
    /// The least share of a pixel's edge that is curved: all of it for a disc.
    least_curved: f32,
}

impl<S: Simd> Outline<S> {
    #[inline(always)]
    fn new(simd: S, shape: Rounded) -> Self {
        let radius = shape.radius as f32 * TINY;
        let is_disc = shape.core.left == shape.core.right && shape.core.top == shape.core.bottom;
        Self {
            simd,
            shape,
            radius,
            sag: 255.0 / (24.0 * radius),
            least_curved: u8::from(is_disc).into(),
        }
    }

    #[inline(always)]
    fn across<V: Places<S>>(self, columns: V) -> Offset<V::Floats> {
        self.offset(columns, self.shape.core.left, self.shape.core.right)
    }

    #[inline(always)]
    fn down(self, rows: i32x8<S>) -> Offset<f32x8<S>> {
        self.offset(rows, self.shape.core.top, self.shape.core.bottom)
    }

    #[inline(always)]
    fn offset<V: Places<S>>(self, pixels: V, from: i32, to: i32) -> Offset<V::Floats> {
        inlined_if_simd(
            self.simd,
            #[inline(always)]
            || Offset::new(beyond(pixels, from, to), self.least_curved),
        )
    }

    /// 255 times the area that it covers of the pixels with these offsets.
    ///
    /// An edge with the normal (a, b), a ≥ b, at a distance s from a pixel's centre, cuts t = (a + b)/2 − s
    /// deep into it. That takes a triangle of t²/2ab until t = b, and then (t − b)/a more. Here a, b and t
    /// are all left multiplied by the distance from the core, which cancels.
    #[inline(always)]
    fn level<V: SimdFloat<S, Element = f32>>(self, x: Offset<V>, y: Offset<V>) -> V {
        inlined_if_simd(
            self.simd,
            #[inline(always)]
            || {
                let distance = (x.length * x.length + y.length * y.length).sqrt();
                let inside = -distance + self.radius;
                let depth = ((x.length + y.length) * 0.5 - inside.abs() * distance).max(0.0);
                let triangle = depth.min(x.length.min(y.length));
                let base = triangle * (x.inverse * y.inverse);
                let cut = base * 127.5 * (depth + depth - triangle);
                let length = base * distance;
                let sliver = length * length * (length * (x.curved.min(y.curved) * self.sag));
                ((-cut + 127.5).copysign(inside) + (-sliver + 127.5)).max(0.0)
            },
        )
    }

    /// The columns outside which these rows have no coverage.
    #[inline(always)]
    fn inked(self, y: f32x8<S>) -> Columns<S> {
        self.within(half_chord(self.radius + CLEAR, y))
    }

    /// The columns in which these rows have the coverage of their middle. `all` stands for any.
    #[inline(always)]
    fn flat(self, y: f32x8<S>, all: Columns<S>) -> Columns<S> {
        let reach = self.radius - CLEAR;
        let side = f32x8::splat(self.simd, -0.5);
        let columns = self.within(y.simd_lt(reach).select(half_chord(reach, y), side));
        let is_blank = y.simd_ge(self.radius + CLEAR);
        Columns {
            left: is_blank.select(all.left, columns.left),
            right: is_blank.select(all.right, columns.right),
        }
    }

    /// The columns whose centres lie at most `reach` beyond the core.
    #[inline(always)]
    fn within(self, reach: f32x8<S>) -> Columns<S> {
        let reach = round(reach * ONE as f32);
        let core = self.shape.core;
        Columns {
            left: (-reach + (core.left + ONE / 2 - 1)) >> SHIFT,
            right: (reach + (core.right + ONE / 2)) >> SHIFT,
        }
    }
}

/// How far the centres of some columns or rows lie outside `from..to`, or inside as far as -1 px.
#[inline(always)]
fn beyond<S: Simd, V: Places<S>>(pixels: V, from: i32, to: i32) -> V::Floats {
    let starts = pixels << SHIFT;
    (-starts + (from - ONE / 2)).max(starts - (to - ONE / 2)).max(-ONE).to_float::<V::Floats>()
        * TINY
}

/// Half of the chord that a circle has at the height `y`.
#[inline(always)]
fn half_chord<S: Simd>(radius: f32, y: f32x8<S>) -> f32x8<S> {
    (-(y * y) + radius * radius).max(0.0).sqrt()
}
