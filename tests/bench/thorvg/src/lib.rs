//! ThorVG's Lottie player on its software canvas, behind a safe interface.

#![cfg(feature = "player")]

use thorvg_sys::*;

/// One file, and the pixels that it is drawn into.
pub struct Player {
    animation: Tvg_Animation,
    canvas: Tvg_Canvas,
    pixels: Vec<u32>,
}

impl Player {
    /// The file fills `pixels`, which are in rows of `width`. None if ThorVG refuses it.
    pub fn new(json: &[u8], pixels: Vec<u32>, width: u32) -> Option<Self> {
        let height = u32::try_from(pixels.len()).ok()?.checked_div(width)?;
        let length = u32::try_from(json.len()).ok()?;
        // SAFETY: The handles are new, and live until `drop`. So do the pixels, which are never moved and are
        // as many as ThorVG is told. It copies the JSON.
        unsafe {
            tvg_engine_init(0);
            let canvas = tvg_swcanvas_create(Tvg_Engine_Option::TVG_ENGINE_OPTION_DEFAULT);
            let mut player = Self { animation: tvg_animation_new(), canvas, pixels };
            let picture = tvg_animation_get_picture(player.animation);
            let format = Tvg_Colorspace::TVG_COLORSPACE_ABGR8888;
            let results = [
                tvg_swcanvas_set_target(
                    canvas,
                    player.pixels.as_mut_ptr(),
                    width,
                    width,
                    height,
                    format,
                ),
                tvg_picture_load_data(
                    picture,
                    json.as_ptr().cast(),
                    length,
                    c"lottie".as_ptr(),
                    c"".as_ptr(),
                    true,
                ),
                tvg_picture_set_size(picture, width as f32, height as f32),
                tvg_canvas_add(canvas, picture),
            ];
            results.iter().all(|&result| result == Tvg_Result::TVG_RESULT_SUCCESS).then_some(player)
        }
    }

    /// Draws a frame, counted from the first.
    pub fn draw(&mut self, frame: f32) {
        // SAFETY: As in `new`. All drawing has ended once the canvas is synced.
        unsafe {
            tvg_animation_set_frame(self.animation, frame);
            tvg_canvas_update(self.canvas);
            tvg_canvas_draw(self.canvas, true);
            tvg_canvas_sync(self.canvas);
        }
    }

    /// Premultiplied, with red in the low byte.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        // SAFETY: Neither handle is used again.
        unsafe {
            tvg_canvas_destroy(self.canvas);
            tvg_animation_del(self.animation);
            tvg_engine_term();
        }
    }
}
