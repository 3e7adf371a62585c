//! Masks for copies of a small path that differ only by whole pixels, such as the icons of a list.
//!
//! A mask holds just the coverage that the fill has, so a shape is the same with one and without.

use kurbo::Affine;
use runslice_software::FillRule;
use runslice_software::raster::{CoverageMask, Outlines};

use super::Stencil;
use crate::geometry::{CullRect, coarse_fill_outline, is_in_guard};
use crate::scene::{Figure, bounding_box};
use crate::{Antialias, Path};

/// The longest side, in pixels.
const LARGEST: f64 = 64.0;
const SLOT_BITS: u32 = 7;

#[derive(Debug, Default)]
struct Slot {
    /// The hash of the last shape that came here. A shape gets a mask when it comes again.
    seen: u64,
    kept: Option<Kept>,
}

#[derive(Debug)]
struct Kept {
    /// Held so that no other path gets its address.
    path: Path,
    transform: Affine,
    rule: FillRule,
    mask: CoverageMask,
}

#[derive(Debug, Default)]
pub(crate) struct ShapeMasks {
    slots: Vec<Slot>,
}

impl ShapeMasks {
    pub(super) fn clear(&mut self) {
        self.slots.clear();
    }

    /// The mask of an anti-aliased fill, if it is small and has been seen just like this.
    #[inline]
    pub(crate) fn get(
        &mut self,
        figure: &Figure,
        transform: Affine,
        stencil: &mut Stencil,
        cull: &CullRect,
        outlines: &mut Outlines,
    ) -> Option<CoverageMask> {
        let path = &figure.path;
        let [a, _, _, _, e, f] = transform.as_coeffs();
        let mix = |hash: u64, value: f64| {
            (hash.rotate_left(29) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = [a, e, f].into_iter().fold(path.address() as u64, mix);
        self.slots.resize_with(1 << SLOT_BITS, Slot::default);
        let slot = &mut self.slots[(hash >> (u64::BITS - SLOT_BITS)) as usize];
        if let Some(kept) = &slot.kept
            && kept.path.address() == path.address()
            && kept.transform == transform
            && kept.rule == figure.rule
        {
            return Some(kept.mask);
        }
        if std::mem::replace(&mut slot.seen, hash) != hash {
            return None;
        }
        let hull = bounding_box(path.hull(), transform);
        if !(is_in_guard(hull.inflate(1.0, 1.0)) && hull.size().max_side() <= LARGEST) {
            return None;
        }
        let (bounds, levels) = cull.around(hull, |cull| {
            stencil.coverage(figure.rule, |out| {
                coarse_fill_outline(path, transform, Antialias::Area, cull, out)
            })
        });
        let mask = outlines.add_mask(bounds, |bytes| bytes.copy_from_slice(levels));
        slot.kept = Some(Kept { path: path.clone(), transform, rule: figure.rule, mask });
        Some(mask)
    }
}
