//! The layers and the clips that are open in a band.

use alloc::vec::Vec;

use fearless_simd::Simd;

use crate::PixelRect;
use crate::raster::composite::blend;
use crate::raster::composite::layer::{Layer, LayerRef};
use crate::raster::draw::{PaintScratch, restore_around};
use crate::raster::list::rounded::Ring;
use crate::raster::list::{Command, DisplayList, Op, polylines};

#[derive(Debug, Default)]
pub(crate) struct Stack {
    layers: Vec<Layer>,
    /// The pixels that open clips saved.
    saved: Vec<Layer>,
    pub(crate) spare: Vec<Layer>,
}

impl Stack {
    /// What commands draw on.
    #[inline(always)]
    pub(crate) fn top<'a>(&'a mut self, base: &'a mut LayerRef<'_>) -> LayerRef<'a> {
        match self.layers.last_mut() {
            Some(layer) => layer.open(),
            None => base.open(),
        }
    }

    /// Drops all that was left open.
    pub(crate) fn clear(&mut self) {
        self.spare.append(&mut self.layers);
        self.spare.append(&mut self.saved);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, op: Op, window: PixelRect, base: &mut LayerRef<'_>) {
        let mut layer = self.spare.pop().unwrap_or_default();
        layer.reshape(if window.is_empty() { PixelRect::EMPTY } else { window });
        if let Op::PushClip(inside) = op {
            layer.copy_around(inside, &self.top(base));
            self.saved.push(layer);
        } else {
            layer.clear(0);
            self.layers.push(layer);
        }
    }

    #[inline(always)]
    pub(crate) fn pop<S: Simd>(
        &mut self,
        simd: S,
        lists: &[DisplayList],
        command: &Command,
        scratch: &mut PaintScratch,
        base: &mut LayerRef<'_>,
    ) {
        let is_clip = matches!(command.op, Op::PopClip(_) | Op::PopRoundedClip(_));
        let Some(mut layer) = if is_clip { &mut self.saved } else { &mut self.layers }.pop() else {
            return;
        };
        let mut top = self.top(base);
        // It is enclosed unless a caller closed clips and layers out of order.
        if !layer.area.is_empty() && top.area.encloses(layer.area) {
            top.count_from(command.offset);
            layer.count_from(command.offset);
            match command.op {
                Op::PopLayer { opacity, blend } => {
                    blend::composite(simd, &layer, &mut top, opacity, blend)
                }
                Op::PopMask(kind) => blend::mask(simd, &layer, &mut top, kind),
                Op::PopClip(region) => {
                    scratch.restore(simd, polylines(lists, region.runs), region, &layer, top);
                }
                Op::PopRoundedClip(outer) => {
                    restore_around(simd, Ring { outer, hole: None }, &layer, top)
                }
                _ => {}
            }
        }
        self.spare.push(layer);
    }
}
