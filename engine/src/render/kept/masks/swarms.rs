//! Masks for a tiny path that very many moving nodes share, one for each place within a pixel.
//!
//! A mask holds just the coverage that the fill has there. Such nodes need no outlines at all.

use std::hint::black_box;

use kurbo::{Affine, Vec2};
use runslice_software::raster::{CoverageMask, Outlines};
use runslice_software::{FillRule, Pixel};

use super::Stencil;
use crate::Path;
use crate::geometry::{CullRect, PHASES, Tracer, is_tiny, tiny_place};
use crate::scene::{Figure, bounding_box};

/// A path gets a table once this many of its copies have had to be traced in one frame.
const LEAST_COPIES: u32 = 1024;
const MOST_KINDS: usize = 16;
const PLACES: usize = (PHASES * PHASES) as usize;
/// The most that a table and its masks take.
const KIND_BYTES: usize = PLACES * (size_of::<CoverageMask>() + 14 * 14);

#[derive(Debug)]
struct Kind {
    /// Held so that no other path gets its address.
    path: Path,
    linear: Affine,
    rule: FillRule,
    copies: u32,
    /// Empty while it has few copies. A mask is the default until it is needed.
    table: Vec<CoverageMask>,
}

#[derive(Debug, Default)]
pub(crate) struct SwarmMasks {
    /// Those that have tables, and those whose copies are being counted.
    kinds: Vec<Kind>,
    counted: Vec<Kind>,
    /// How many may have tables.
    room: usize,
    mask_bytes: usize,
    wanted: Vec<(usize, [i32; 2])>,
}

impl Kind {
    #[inline(always)]
    fn is(&self, figure: &Figure, linear: Affine) -> bool {
        self.path.address() == figure.path.address()
            && self.linear == linear
            && self.rule == figure.rule
    }
}

impl SwarmMasks {
    /// Starts a frame in which new tables may take up to `budget` with the old.
    pub(crate) fn begin_frame(&mut self, budget: usize) {
        self.counted.clear();
        self.room = (budget / KIND_BYTES).min(MOST_KINDS);
    }

    pub(super) fn clear(&mut self) {
        self.kinds.clear();
        self.mask_bytes = 0;
    }

    /// What its masks take in the arenas.
    pub(super) fn mask_bytes(&self) -> usize {
        self.mask_bytes
    }

    /// Notes that an anti-aliased fill of a shared path is being traced.
    pub(crate) fn count(&mut self, figure: &Figure, transform: Affine) {
        let linear = transform.with_translation(Vec2::ZERO);
        if self.kinds.len() >= self.room {
            return;
        }
        if let Some(index) = self.counted.iter().position(|kind| kind.is(figure, linear)) {
            self.counted[index].copies += 1;
            if self.counted[index].copies == LEAST_COPIES {
                let table = vec![CoverageMask::default(); PLACES];
                self.kinds.push(Kind { table, ..self.counted.swap_remove(index) });
            }
        } else if self.counted.len() < MOST_KINDS && is_tiny(&figure.path, linear) {
            let (path, rule) = (figure.path.clone(), figure.rule);
            self.counted.push(Kind { path, linear, rule, copies: 1, table: Vec::new() });
        }
    }

    /// Reads the entries that some fills will need. They lie scattered in memory, and asked for together
    /// their cache misses overlap.
    #[inline]
    pub(crate) fn fetch<'a>(&mut self, fills: impl Iterator<Item = (&'a Figure, Affine)>) {
        if self.kinds.is_empty() {
            return;
        }
        let mut wanted = std::mem::take(&mut self.wanted);
        wanted.clear();
        wanted.extend(
            fills.filter_map(|fill| self.locate(fill)).map(|(kind, phase, _)| (kind, phase)),
        );
        black_box(
            wanted.iter().fold(0, |sum, &(kind, phase)| {
                sum ^ self.kinds[kind].table[index_of(phase)].bytes()
            }),
        );
        self.wanted = wanted;
    }

    /// Which kind a fill is of, its place within a pixel, and that pixel.
    #[inline(always)]
    fn locate(
        &self,
        (figure, transform): (&Figure, Affine),
    ) -> Option<(usize, [i32; 2], [i32; 2])> {
        let linear = transform.with_translation(Vec2::ZERO);
        let kind = self.kinds.iter().position(|kind| kind.is(figure, linear))?;
        let place = tiny_place(transform.translation())?;
        Some((kind, place.map(|at| at.rem_euclid(PHASES)), place.map(|at| at.div_euclid(PHASES))))
    }

    /// The mask of an anti-aliased fill, if its path has a table.
    #[inline(always)]
    pub(crate) fn get(
        &mut self,
        (figure, transform): (&Figure, Affine),
        tools: (&mut Stencil, &mut Tracer),
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Option<CoverageMask> {
        let (kind, phase, [x, y]) = self.locate((figure, transform))?;
        let Kind { linear, ref mut table, .. } = self.kinds[kind];
        let mask = &mut table[index_of(phase)];
        if mask.bytes() == 0 {
            *mask = draw((figure, linear, phase), tools, cull, outlines);
            self.mask_bytes += mask.bytes();
        }
        let bounds = mask.bounds();
        Some(mask.at(Pixel { x: bounds.left + x, y: bounds.top + y }))
    }
}

#[inline(always)]
fn index_of([x, y]: [i32; 2]) -> usize {
    (y * PHASES + x) as usize
}

#[cold]
fn draw(
    (Figure { path, rule, .. }, linear, [x, y]): (&Figure, Affine, [i32; 2]),
    (stencil, tracer): (&mut Stencil, &mut Tracer),
    cull: &CullRect,
    outlines: &mut Outlines,
) -> CoverageMask {
    let transform = linear.with_translation(Vec2::new(x.into(), y.into()) / f64::from(PHASES));
    let (bounds, levels) = cull.around(bounding_box(path.hull(), transform), |cull| {
        stencil.coverage(*rule, |out| tracer.fill(path, transform, cull, out))
    });
    outlines.add_mask(bounds, |bytes| bytes.copy_from_slice(levels))
}
