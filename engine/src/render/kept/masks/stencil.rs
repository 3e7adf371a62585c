//! Works out the coverage of a small outline, with the backend that would fill it.

use runslice_software::raster::{
    Coverage, DisplayList, Outline, Outlines, Paint, Rasterizer, SimdLevel,
};
use runslice_software::{FillRule, PixelFormat, PixelRect, Premul};

#[derive(Debug)]
pub(crate) struct Stencil {
    list: DisplayList,
    rasterizer: Rasterizer,
    pixels: Vec<u8>,
}

impl Default for Stencil {
    fn default() -> Self {
        Self {
            list: DisplayList::new(0),
            rasterizer: Rasterizer::new(SimdLevel::Auto),
            pixels: Vec::new(),
        }
    }
}

impl Stencil {
    /// The bounds of what `trace` makes, at most 1,024 rows, and their coverage row by row.
    pub(crate) fn coverage(
        &mut self,
        rule: FillRule,
        trace: impl FnOnce(&mut Outlines) -> Outline,
    ) -> (PixelRect, &[u8]) {
        self.list.outlines().clear();
        let outline = trace(self.list.outlines());
        let bounds = outline.bounds();
        self.list.begin(bounds, 1024);
        self.list.fill(
            outline,
            rule,
            Coverage::Area,
            Paint::solid(Premul::from_rgba8([u8::MAX; 4])),
        );
        self.pixels.resize(4 * bounds.area() as usize, 0);
        if !bounds.is_empty() {
            self.rasterizer.draw(std::slice::from_ref(&self.list), 0, Premul::TRANSPARENT);
            self.rasterizer.store(
                PixelFormat::Rgba8,
                &mut self.pixels,
                4 * bounds.width() as usize,
            );
        }
        let count = bounds.area() as usize;
        (0..count).for_each(|index| self.pixels[index] = self.pixels[4 * index + 3]);
        (bounds, &self.pixels[..count])
    }
}
