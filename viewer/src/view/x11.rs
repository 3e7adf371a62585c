//! Sends pixels to an X11 window, over a connection of its own.
//!
//! softbuffer could, but with its X11 support every run of the command loads Xlib before `main`,
//! which takes longer than drawing an icon.

use anyhow::{Result, ensure};
use runslice::PixelRect;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, Gcontext, ImageFormat, ImageOrder, Window};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// About how many pixels go in one request. The server draws them while the next are worked out.
const REQUEST_PIXELS: usize = 1 << 15;

pub(super) struct Surface {
    connection: RustConnection,
    window: Window,
    context: Gcontext,
    depth: u8,
}

impl Surface {
    /// The window's surface, if it is an X11 window.
    pub(super) fn new(window: &winit::window::Window) -> Result<Option<Self>> {
        let RawWindowHandle::Xlib(handle) = window.window_handle()?.as_raw() else {
            return Ok(None);
        };
        let ((connection, _), window) = (RustConnection::connect(None)?, handle.window as Window);
        let (setup, visual) =
            (connection.setup(), connection.get_window_attributes(window)?.reply()?.visual);
        let depth = connection.get_geometry(window)?.reply()?.depth;
        let mut visuals =
            setup.roots.iter().flat_map(|it| &it.allowed_depths).flat_map(|it| &it.visuals);
        ensure!(
            setup.pixmap_formats.iter().any(|it| (it.depth, it.bits_per_pixel) == (depth, 32))
                && visuals.any(
                    |it| (it.visual_id, it.red_mask, it.blue_mask) == (visual, 0xff_0000, 0xff)
                ),
            "its pixels are not 32-bit RGB"
        );
        let context = connection.generate_id()?;
        connection.create_gc(context, window, &Default::default())?.check()?;
        Ok(Some(Self { connection, window, context, depth }))
    }

    /// Shows `rects`, whose rows `fill` writes as `0RGB`, given the first pixel of each.
    pub(super) fn present(
        &self,
        rects: &[PixelRect],
        fill: impl Fn((usize, usize), &mut [u32]),
    ) -> Result<()> {
        let Self { ref connection, window, context, depth } = *self;
        let is_big_endian = connection.setup().image_byte_order == ImageOrder::MSB_FIRST;
        let mut pixels = Vec::new();
        for rect in rects {
            let width = rect.width() as usize;
            let most_rows = REQUEST_PIXELS.div_ceil(width);
            for top in (rect.top as usize..rect.bottom as usize).step_by(most_rows) {
                let rows = most_rows.min(rect.bottom as usize - top);
                pixels.resize(width * rows, 0);
                for (row, y) in pixels.chunks_mut(width).zip(top..) {
                    fill((rect.left as usize, y), row);
                }
                if is_big_endian != cfg!(target_endian = "big") {
                    pixels.iter_mut().for_each(|pixel| *pixel = pixel.swap_bytes());
                }
                let (x, y, width, height) =
                    (rect.left as i16, top as i16, width as u16, rows as u16);
                let (format, bytes) = (ImageFormat::Z_PIXMAP, bytemuck::cast_slice(&pixels));
                connection
                    .put_image(format, window, context, width, height, x, y, 0, depth, bytes)?
                    .ignore_error();
            }
        }
        // Waiting for the server keeps frames from piling up in a slow connection.
        Ok(connection.sync()?)
    }
}
