//! Works out the coverage of a small outline, with the backend that would fill it.

use runslice_software::raster::{
    Coverage, DisplayList, Outline, Outlines, Paint, Rasterizer, SimdLevel,
};
use runslice_software::{FillRule, PixelFormat, PixelRect, Premul};

#[derive(Debug, Default)]
pub(crate) struct Stencil {
    /// Made when first needed, since most renderers never do.
    tools: Option<Box<(DisplayList, Rasterizer)>>,
    simd: SimdLevel,
    pixels: Vec<u8>,
}

impl Stencil {
    pub(crate) fn set_simd(&mut self, simd: SimdLevel) {
        if std::mem::replace(&mut self.simd, simd) != simd {
            self.tools = None;
        }
    }

    /// The bounds of what `trace` makes, at most 1,024 rows, and their coverage row by row.
    pub(crate) fn coverage(
        &mut self,
        rule: FillRule,
        trace: impl FnOnce(&mut Outlines) -> Outline,
    ) -> (PixelRect, &[u8]) {
        let tools = || Box::new((DisplayList::new(0), Rasterizer::new(self.simd)));
        let (list, rasterizer) = &mut **self.tools.get_or_insert_with(tools);
        list.outlines().clear();
        let outline = trace(list.outlines());
        let bounds = outline.bounds();
        list.begin(bounds, 1024);
        list.fill(outline, rule, Coverage::Area, Paint::solid(Premul::from_rgba8([u8::MAX; 4])));
        self.pixels.resize(4 * bounds.area() as usize, 0);
        if !bounds.is_empty() {
            rasterizer.draw(std::slice::from_ref(list), 0, Premul::TRANSPARENT);
            rasterizer.store(PixelFormat::Rgba8, &mut self.pixels, 4 * bounds.width() as usize);
        }
        let count = bounds.area() as usize;
        (0..count).for_each(|index| self.pixels[index] = self.pixels[4 * index + 3]);
        (bounds, &self.pixels[..count])
    }
}
