//! Small upright text: each glyph snaps to a quarter of a pixel, and has a mask for each such phase.
//! A shape's glyphs are added up into one mask, so that a line of text is one command.

use std::collections::HashMap;

use kurbo::{Affine, Point};
use runslice_software::raster::{CoverageMask, Outlines};
use runslice_software::{FillRule, PixelRect};

use super::Stencil;
use crate::Path;
use crate::geometry::{CullRect, POINT_BYTES, fill_outline, is_in_guard};
use crate::path::UprightGlyph;
use crate::scene::{bounding_box, pixels_of};

/// Positions to a pixel, on each axis.
const PHASES: i32 = 4;
/// The largest em and the largest glyph, in pixels.
const LARGEST_EM: f64 = 48.0;
const LARGEST_GLYPH: f64 = 512.0;
/// Text that has more square ems than this to a glyph is mostly gaps.
const SPARSEST: f64 = 4.0;
/// No frame makes them take more.
const MOST_BYTES: usize = 8 << 20;

#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    outline: usize,
    scale: [u64; 2],
    phase: [u8; 2],
}

#[derive(Debug)]
struct Glyph {
    /// Held so that no other path gets its address.
    _outline: Path,
    /// From the pixel that its origin lies in.
    bounds: PixelRect,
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
        stencil: &mut Stencil,
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Option<CoverageMask> {
        let text = path.glyphs()?;
        let [a, b, c, d, ..] = transform.as_coeffs();
        let scale = [a * text.size, d * text.size];
        let hull = bounding_box(path.hull(), transform);
        let em = scale[0].abs().max(scale[1].abs());
        let snaps = (b, c) == (0.0, 0.0)
            && em <= LARGEST_EM
            && hull.area() <= SPARSEST * em * em * text.placed.len() as f64
            && hull.size().max_side() < f64::from(u16::MAX - 8)
            && is_in_guard(hull.inflate(LARGEST_GLYPH, LARGEST_GLYPH))
            && text
                .placed
                .iter()
                .all(|glyph| glyph.outline.hull().size().max_side() * em <= LARGEST_GLYPH);
        if !snaps {
            return None;
        }
        let area =
            pixels_of(cull.cut(hull.inflate(0.25, 0.25)), PixelRect::EMPTY.inflate(i32::MAX / 2));
        if !cull.spend_points(area.area() as usize / POINT_BYTES) {
            return Some(CoverageMask::default());
        }
        Some(outlines.add_mask(area, |bytes| {
            for UprightGlyph { outline, origin, .. } in &text.placed {
                let Point { x, y } = transform * *origin;
                let [x, y] = [x, y].map(|at| (at * f64::from(PHASES) + 0.5).floor() as i32);
                let phase = [x, y].map(|at| at.rem_euclid(PHASES) as u8);
                let (bounds, levels) = self.glyph(outline, scale, phase, stencil, cull);
                add(
                    bounds.translate(x.div_euclid(PHASES), y.div_euclid(PHASES)),
                    levels,
                    area,
                    bytes,
                );
            }
        }))
    }

    fn glyph(
        &mut self,
        outline: &Path,
        scale: [f64; 2],
        phase: [u8; 2],
        stencil: &mut Stencil,
        cull: &CullRect,
    ) -> (PixelRect, &[u8]) {
        self.trim(MOST_BYTES);
        let key = Key { outline: outline.address(), scale: scale.map(f64::to_bits), phase };
        let glyph = self.glyphs.entry(key).or_insert_with(|| {
            let [x, y] = phase.map(|phase| f64::from(phase) / f64::from(PHASES));
            let transform = Affine::new([scale[0], 0.0, 0.0, scale[1], x, y]);
            let start = self.levels.len();
            let (bounds, levels) = cull.around(bounding_box(outline.hull(), transform), |cull| {
                stencil
                    .coverage(FillRule::NonZero, |out| fill_outline(outline, transform, cull, out))
            });
            self.levels.extend(levels);
            Glyph { _outline: outline.clone(), bounds, start }
        });
        (glyph.bounds, &self.levels[glyph.start..])
    }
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
