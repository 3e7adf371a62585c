//! Rasterizes the recorded lists band by band, each thread taking the next.

use runslice_software::PixelRect;
use runslice_software::raster::{Backdrop, Rasterizer};

use super::{Pass, Pipeline};
use crate::Error;
use crate::render::context::FrameContext;
use crate::render::request::RenderRequest;
use crate::render::target::Rows;
use crate::threads::share;

impl Pipeline {
    pub(super) fn rasterize(
        &mut self,
        context: FrameContext<'_>,
        (request, Pass { region, backdrop, .. }): (&RenderRequest<'_>, Pass<'_>),
        work: u64,
        band_rows: u32,
        rows: Rows<'_>,
    ) -> Result<(), Error> {
        if std::mem::replace(&mut self.simd, context.settings.simd) != context.settings.simd {
            self.rasterizers.clear();
        }
        let (lists, samples) = (&self.lists[..], request.canvas.samples() as usize);
        let threads = context.threads_for(work).min(lists[0].bands());
        self.rasterizers
            .resize_with(self.rasterizers.len().max(threads), || Rasterizer::new(self.simd));
        let (Rows { bytes, stride, format }, window, bounds) =
            (rows, region.window(), region.bounds());
        let band_rows = band_rows as usize / samples;
        let bands =
            bytes[(bounds.top - window.top) as usize * stride..].chunks_mut(stride * band_rows);
        share(
            &mut self.rasterizers[..threads],
            (0..lists[0].bands()).zip(bands),
            |rasterizer, (band, bytes)| {
                context.check_cancelled()?;
                let top = bounds.top + (band * band_rows) as i32;
                let area = PixelRect { top, bottom: top + band_rows as i32, ..bounds };
                for part in region
                    .rects()
                    .iter()
                    .map(|rect| rect.intersect(area))
                    .filter(|part| !part.is_empty())
                {
                    let column = (part.left - window.left) as usize;
                    let backdrop = backdrop.map_or(Backdrop::Color(request.background), |pixels| {
                        let stride = 4 * window.width() as usize;
                        Backdrop::Rgba8 {
                            rows: &pixels[(part.top - window.top) as usize * stride + 4 * column..],
                            stride,
                        }
                    });
                    rasterizer.draw_part(lists, band, request.canvas.to_samples(part), backdrop);
                    if samples > 1 {
                        rasterizer.resolve_samples();
                    }
                    let start =
                        (part.top - top) as usize * stride + column * format.bytes_per_pixel();
                    rasterizer.store(format, &mut bytes[start..], stride);
                }
                Ok(())
            },
        )
    }
}
