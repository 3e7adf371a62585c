//! Rasterizes the recorded lists band by band, each thread taking the next.

use runslice_software::raster::{DisplayList, Ground, Rasterizer};
use runslice_software::{Encoding, PixelFormat, PixelRect};

use super::{Pass, Pipeline};
use crate::Error;
use crate::render::context::FrameContext;
use crate::render::region::Region;
use crate::render::request::RenderRequest;
use crate::render::target::Rows;
use crate::render::view::PixelGrid;
use crate::threads::share;

/// The parts of a band are drawn as one if they take this share of the box around them.
const DENSE_SHARE: f64 = 0.25;

/// What all the bands of a pass share.
struct Bands<'a> {
    lists: &'a [DisplayList],
    ground: Ground<'a>,
    canvas: PixelGrid,
    region: &'a Region,
    /// How many a band has.
    rows: usize,
    encoding: Encoding,
    stride: usize,
}

impl Pipeline {
    pub(super) fn rasterize(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        Pass { region, kept, .. }: Pass<'_>,
        work: u64,
        band_rows: u32,
        Rows { bytes, stride, encoding }: Rows<'_>,
    ) -> Result<(), Error> {
        if std::mem::replace(&mut self.simd, context.settings.simd) != context.settings.simd {
            self.rasterizers.clear();
        }
        let count = self.lists[0].bands();
        let threads = context.threads_for(work).min(count);
        self.rasterizers
            .resize_with(self.rasterizers.len().max(threads), || Rasterizer::new(self.simd));
        let bands = Bands {
            lists: &self.lists,
            ground: Ground { background: request.background, kept },
            canvas: request.canvas,
            region,
            rows: band_rows as usize / request.canvas.samples() as usize,
            encoding,
            stride,
        };
        let bytes = &mut bytes[(region.bounds().top - region.window().top) as usize * stride..];
        let draw = |rasterizer: &mut Rasterizer, band: usize, bytes: &mut [u8]| {
            context.check_cancelled().map(|()| bands.draw(rasterizer, band, bytes))
        };
        match &mut self.rasterizers[..threads] {
            // Alone, it can lend each band the rows after it too, which drawing in place may need.
            [rasterizer] => (0..count).try_for_each(|band| {
                draw(rasterizer, band, &mut bytes[band * bands.rows * stride..])
            }),
            all => {
                let tasks = (0..count).zip(bytes.chunks_mut(stride * bands.rows));
                share(all, tasks, |rasterizer, (band, bytes)| draw(rasterizer, band, bytes))
            }
        }
    }
}

impl Bands<'_> {
    /// `bytes` start at the window's side, in the band's first row.
    fn draw(&self, rasterizer: &mut Rasterizer, band: usize, bytes: &mut [u8]) {
        let Self { lists, ground, canvas, region, encoding, stride, .. } = *self;
        let top = region.bounds().top + (band * self.rows) as i32;
        let area = PixelRect { top, bottom: top + self.rows as i32, ..region.bounds() };
        let parts =
            region.rects().iter().map(|rect| rect.intersect(area)).filter(|part| !part.is_empty());
        let window = region.window();
        let column_of = |part: PixelRect| part.left.abs_diff(window.left);
        let start_of = |part: PixelRect| {
            (part.top - top) as usize * stride + encoding.byte_of(column_of(part))
        };
        let encoding_of =
            |part: PixelRect| encoding.at(column_of(part), part.top.abs_diff(window.top));
        if let Some(all) = self.merged(band, parts.clone()) {
            rasterizer.draw_over(lists, band, all, ground);
            return parts.for_each(|part| {
                rasterizer.store_part(part, encoding_of(part), &mut bytes[start_of(part)..], stride)
            });
        }
        for part in parts {
            let rows = &mut bytes[start_of(part)..];
            let is_own_format = encoding.format == PixelFormat::Rgba8 && canvas.samples() == 1;
            if is_own_format && rasterizer.draw_in_place(lists, band, part, ground, rows, stride) {
                continue;
            }
            rasterizer.draw_over(lists, band, canvas.to_samples(part), ground);
            if canvas.samples() > 1 {
                rasterizer.resolve_samples();
            }
            rasterizer.store_encoded(encoding_of(part), rows, stride);
        }
    }

    /// The box around a band's parts, if drawing that once is quicker than drawing each. The lists hold only what
    /// touches the parts, so that takes no more than a whole band would.
    fn merged(
        &self,
        band: usize,
        parts: impl Iterator<Item = PixelRect> + Clone,
    ) -> Option<PixelRect> {
        let count = parts.clone().count() as u64;
        if count < 2 || self.canvas.samples() > 1 {
            return None;
        }
        let all = parts.clone().fold(PixelRect::EMPTY, PixelRect::union);
        let covered: u64 = parts.map(PixelRect::area).sum();
        // Each part looks at all the commands, which takes about as long for each as a pixel does.
        let commands: usize = self.lists.iter().map(|list| list.commands_in(band)).sum();
        let looks = count * commands as u64;
        (looks > all.area()
            || (looks > all.area() / 16 && covered as f64 >= DENSE_SHARE * all.area() as f64))
            .then_some(all)
    }
}
