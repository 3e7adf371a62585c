//! Small upright text: each glyph snaps to a quarter of a pixel, or with hinting to a whole one, and has a mask for
//! each such phase. A shape's glyphs are added up into one mask, so that a line of text is one command.

use std::collections::HashMap;
use std::iter::repeat_n;

use kurbo::{Affine, Point};
use runslice_software::raster::{CoverageMask, Outlines};
use runslice_software::{FillRule, PixelRect};

use super::{Stencil, bilevel};
use crate::geometry::{
    CullRect, Fitted, Lift, POINT_BYTES, PixelGlyph, fill_outline, is_in_guard, nearest,
};
use crate::scene::{bounding_box, pixels_of};
use crate::{Hinting, Path};

/// Positions to a pixel, on each axis.
const PHASES: i32 = 4;
/// The largest em and the largest glyph, in pixels.
const LARGEST_EM: f64 = 48.0;
const LARGEST_GLYPH: f64 = 512.0;
/// Text that has more square ems than this to a glyph is mostly gaps.
const SPARSEST: f64 = 4.0;
/// The same for hinted text, which looks better from masks.
const SPARSEST_HINTED: f64 = 256.0;
/// No frame makes them take more.
const MOST_BYTES: usize = 8 << 20;

/// How the glyphs of one shape are turned into coverage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GlyphStyle {
    pub(crate) hinting: Hinting,
    pub(crate) lift: Lift,
    /// Whether each pixel is on or off.
    pub(crate) is_bilevel: bool,
    /// Along a pixel's side.
    pub(crate) samples: u8,
}

#[derive(Debug, PartialEq, Eq)]
struct Key {
    outline: usize,
    scale: [u64; 2],
    phase: [u8; 2],
    style: GlyphStyle,
}

/// Every glyph that is drawn is looked up, so this hashes as little as tells most of them apart.
impl std::hash::Hash for Key {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_usize(
            self.outline ^ usize::from(self.phase[0] | self.phase[1] << 2).rotate_right(4),
        );
        state.write_u64(self.scale[0] ^ self.scale[1].rotate_left(32));
    }
}

#[derive(Debug)]
struct Glyph {
    /// Held so that no other path gets its address.
    _outline: Path,
    /// In samples, from the pixel that its origin lies in.
    bounds: PixelRect,
    /// See [`Fitted::shift`].
    shift: f64,
    start: usize,
}

#[derive(Debug, Default)]
pub(crate) struct GlyphMasks {
    glyphs: HashMap<Key, Glyph>,
    levels: Vec<u8>,
}

impl GlyphMasks {
    pub(super) fn trim(&mut self, budget: usize) -> usize {
        if self.bytes() > budget {
            self.glyphs.clear();
            self.levels.clear();
        }
        self.bytes()
    }

    fn bytes(&self) -> usize {
        self.levels.len() + self.glyphs.len() * size_of::<(Key, Glyph)>()
    }

    /// The mask of a path, if that is text which snaps.
    #[inline]
    pub(crate) fn text(
        &mut self,
        path: &Path,
        transform: Affine,
        style: GlyphStyle,
        stencil: &mut Stencil,
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Option<CoverageMask> {
        let samples = f64::from(style.samples);
        let to_pixels = transform.then_scale(1.0 / samples);
        let hull = bounding_box(path.hull(), transform);
        let mut square_ems = 0.0;
        for glyph in PixelGlyph::all(path, to_pixels) {
            let (outline, em) = glyph.map(|it| (it.outline, it.em()))?;
            let is_small =
                em <= LARGEST_EM && outline.hull().size().max_side() * em <= LARGEST_GLYPH;
            square_ems += is_small.then_some(em * em)?;
        }
        let (sparsest, margin) = match style.hinting {
            Hinting::None => (SPARSEST, 0.25),
            _ => (SPARSEST_HINTED, 2.0 * samples),
        };
        let snaps = hull.area() <= sparsest * square_ems * samples * samples
            && hull.size().max_side() < f64::from(u16::MAX - 8) - 2.0 * margin.floor()
            && is_in_guard(hull.inflate(LARGEST_GLYPH * samples, LARGEST_GLYPH * samples));
        if !snaps {
            return None;
        }
        let area = pixels_of(
            cull.cut(hull.inflate(margin, margin)),
            PixelRect::EMPTY.inflate(i32::MAX / 2),
        );
        if !cull.spend_points(area.area() as usize / POINT_BYTES) {
            return Some(CoverageMask::default());
        }
        let mask = outlines.add_mask(area, |bytes| {
            for glyph in PixelGlyph::all(path, to_pixels).flatten() {
                let (bounds, levels) = self.glyph(glyph, style, stencil, cull);
                add(bounds, levels, area, bytes);
            }
        });
        // Hinting seldom uses its margin.
        Some(if style.hinting == Hinting::None { mask } else { outlines.without_blank_rows(mask) })
    }

    /// The samples that a glyph takes, and their coverage.
    #[inline]
    fn glyph(
        &mut self,
        glyph: PixelGlyph<'_>,
        style: GlyphStyle,
        stencil: &mut Stencil,
        cull: &CullRect,
    ) -> (PixelRect, &[u8]) {
        self.trim(MOST_BYTES);
        // Bilevel glyphs keep their shapes only on whole pixels.
        let snapping = if style.is_bilevel { Hinting::Full } else { style.hinting };
        let Point { x, y } = glyph.origin;
        // These are in quarters of a pixel. A whole pixel's x is known only with the glyph's shift.
        let [x_quarters, y_quarters] = match snapping {
            Hinting::None => [x, y].map(|at| nearest(at * f64::from(PHASES))),
            Hinting::Light => [nearest(x * f64::from(PHASES)), nearest(y).saturating_mul(PHASES)],
            Hinting::Full => [0, nearest(y).saturating_mul(PHASES)],
        };
        let phase = [x_quarters, y_quarters].map(|at| at.rem_euclid(PHASES) as u8);
        let scale = [glyph.scale.x, glyph.scale.y].map(f64::to_bits);
        let key = Key { outline: glyph.outline.address(), scale, phase, style };
        let new = || Glyph::new(glyph, phase, style, stencil, cull, &mut self.levels);
        let known = self.glyphs.entry(key).or_insert_with(new);
        let column = match snapping {
            Hinting::Full => nearest(x + known.shift),
            _ => x_quarters.div_euclid(PHASES),
        };
        let [x, y] =
            [column, y_quarters.div_euclid(PHASES)].map(|at| at * i32::from(style.samples));
        (known.bounds.translate(x, y), &self.levels[known.start..])
    }
}

impl Glyph {
    /// Appends its coverage to `levels`.
    #[inline(never)]
    fn new(
        glyph: PixelGlyph<'_>,
        phase: [u8; 2],
        style: GlyphStyle,
        stencil: &mut Stencil,
        cull: &CullRect,
        levels: &mut Vec<u8>,
    ) -> Self {
        let Fitted { outline, shift } = glyph.fitted(style.hinting);
        let [x, y] = phase.map(|phase| f64::from(phase) / f64::from(PHASES));
        let transform = Affine::new([glyph.scale.x, 0.0, 0.0, glyph.scale.y, x, y]);
        let start = levels.len();
        let mut store = |bounds, coverage: &[u8]| enlarge(bounds, coverage, style.samples, levels);
        let bounds = if style.is_bilevel {
            let (bounds, coverage) = bilevel::coverage(&outline, transform);
            store(bounds, &coverage)
        } else {
            let (bounds, coverage) = cull.around(bounding_box(outline.hull(), transform), |cull| {
                stencil
                    .coverage(FillRule::NonZero, |out| fill_outline(&outline, transform, cull, out))
            });
            store(bounds, coverage)
        };
        style.lift.apply(&mut levels[start..]);
        Self { _outline: glyph.outline.clone(), bounds, shift, start }
    }
}

/// Appends the coverage of some pixels to `levels`, once for each of their samples. Returns those samples.
fn enlarge(bounds: PixelRect, coverage: &[u8], samples: u8, levels: &mut Vec<u8>) -> PixelRect {
    if samples == 1 || bounds.is_empty() {
        levels.extend(coverage);
        return bounds;
    }
    for row in
        coverage.chunks(bounds.width() as usize).flat_map(|row| repeat_n(row, samples.into()))
    {
        levels.extend(row.iter().flat_map(|&level| repeat_n(level, samples.into())));
    }
    let PixelRect { left, top, right, bottom } = bounds;
    let [left, top, right, bottom] =
        [left, top, right, bottom].map(|side| side * i32::from(samples));
    PixelRect::new(left, top, right, bottom)
}

/// Adds a glyph's coverage to that of `area`, where they meet.
fn add(bounds: PixelRect, levels: &[u8], area: PixelRect, sums: &mut [u8]) {
    let shared = bounds.intersect(area);
    if shared.is_empty() {
        return;
    }
    for y in shared.top..shared.bottom {
        let start = |of: PixelRect| {
            (y - of.top) as usize * of.width() as usize + (shared.left - of.left) as usize
        };
        let levels = &levels[start(bounds)..][..shared.width() as usize];
        for (sum, level) in sums[start(area)..].iter_mut().zip(levels) {
            *sum = sum.saturating_add(*level);
        }
    }
}
