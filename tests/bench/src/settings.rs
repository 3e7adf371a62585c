//! What hinting and small displays' formats cost: `scroll` and `text` with one of them, against the same without.

use anyhow::Result;
use runslice::{Hinting, PixelFormat, Renderer, Target};

use crate::interactions;
use crate::race::{Timed, race};
use crate::rows::Measured;
use crate::scenes::{self, Drawing};

/// They may cost a tenth more.
pub(crate) const TARGET: f64 = 1.0 / 1.1;

#[derive(Clone, Copy)]
pub(crate) struct Setting {
    hinting: Hinting,
    format: PixelFormat,
    is_dithered: bool,
}

const PLAIN: Setting =
    Setting { hinting: Hinting::None, format: PixelFormat::Rgba8, is_dithered: false };

pub(crate) const ALL: [(&str, Setting); 5] = [
    ("light", Setting { hinting: Hinting::Light, ..PLAIN }),
    ("full", Setting { hinting: Hinting::Full, ..PLAIN }),
    ("gray1", Setting { format: PixelFormat::Gray1, ..PLAIN }),
    ("gray4-dither", Setting { format: PixelFormat::Gray4, is_dithered: true, ..PLAIN }),
    ("rgb565-dither", Setting { format: PixelFormat::Rgb565, is_dithered: true, ..PLAIN }),
];

struct Screen {
    drawing: Drawing,
    setting: Setting,
    renderer: Renderer,
    bytes: Vec<u8>,
}

impl Screen {
    fn new(drawing: Drawing, setting: Setting, threads: usize) -> Self {
        let mut renderer = Renderer::new();
        renderer.set_threads(threads);
        renderer.set_view(drawing.view.hinting(setting.hinting));
        let bytes = vec![0; setting.format.row_bytes(drawing.width) * drawing.height as usize];
        Self { drawing, setting, renderer, bytes }
    }

    fn draw(&mut self, age: u8) {
        let Drawing { ref scene, width, height, .. } = self.drawing;
        let format = self.setting.format;
        let target = Target::new(&mut self.bytes, width, height, format.row_bytes(width), format);
        let target = target.expect("the buffer fits").with_age(age);
        let mut target = if self.setting.is_dithered { target.dithered() } else { target };
        self.renderer.render(scene, &mut target).expect("the scene is valid");
    }
}

pub(crate) fn text(setting: Setting, threads: usize) -> Result<Measured> {
    against_plain(setting, |setting| {
        let mut screen = Screen::new(scenes::text()?, setting, threads);
        Ok(move || {
            screen.renderer.clear_cache();
            screen.draw(0);
        })
    })
}

pub(crate) fn scroll(setting: Setting, threads: usize) -> Result<Measured> {
    against_plain(setting, |setting| {
        let (drawing, pose) = interactions::scrolling_list()?;
        let mut screen = Screen::new(drawing, setting, threads);
        let mut frame = 0;
        Ok(move || {
            frame += 1;
            pose(&mut screen.drawing.scene, frame).expect("the edits are valid");
            screen.draw(1);
        })
    })
}

fn against_plain<F: FnMut()>(
    setting: Setting,
    frames: impl Fn(Setting) -> Result<F>,
) -> Result<Measured> {
    let mut plain = Timed("our plain frame", frames(PLAIN)?);
    Ok(race(&mut Timed("runslice", frames(setting)?), &mut [&mut plain]).into())
}
