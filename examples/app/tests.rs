//! The app, driven without a window.

use runslice::kurbo::Point;
use runslice::{Error, Pixmap, Renderer, View};

use crate::ui::Ui;
use crate::{FIRST_SIZE, FRAME, theme};

struct Screen {
    renderer: Renderer,
    pixmap: Pixmap,
}

impl Screen {
    fn new() -> Result<Self, Error> {
        let mut renderer = Renderer::new();
        renderer.set_view(View::new().background(theme::PAGE));
        Ok(Self {
            renderer,
            pixmap: Pixmap::new(FIRST_SIZE.width as u32, FIRST_SIZE.height as u32)?,
        })
    }

    fn draw(&mut self, ui: &Ui) -> Result<&[u8], Error> {
        self.renderer.render(ui.scene(), &mut self.pixmap.target())?;
        Ok(self.pixmap.bytes())
    }

    /// Draws frames until the app is idle, and returns the last one.
    fn settle(&mut self, ui: &mut Ui) -> Result<Vec<u8>, Error> {
        for _ in 0..30 {
            if !ui.needs_frame() {
                assert!(self.pixmap.bytes() == Self::new()?.draw(ui)?, "a fresh renderer differs");
                return Ok(self.pixmap.bytes().to_vec());
            }
            ui.advance(2 * FRAME)?;
            self.draw(ui)?;
            ui.record_frame(FRAME);
        }
        panic!("the app is still drawing after a second");
    }
}

fn drag(ui: &mut Ui, from: (f64, f64), to: (f64, f64)) -> Result<(), Error> {
    ui.point_at(from.into())?;
    ui.press()?;
    ui.point_at(to.into())?;
    ui.release();
    Ok(())
}

#[test]
fn each_gesture_changes_the_picture_and_leaves_the_app_idle() -> Result<(), Error> {
    let (mut ui, mut screen) = (Ui::new(FIRST_SIZE)?, Screen::new()?);
    ui.record_frame(FRAME);
    let mut before = screen.settle(&mut ui)?;
    for (name, gesture) in [
        ("hover", (|ui| ui.point_at(Point::new(400.0, 230.0))) as fn(&mut Ui) -> _),
        ("wheel", |ui| {
            ui.scroll(100.0);
            Ok(())
        }),
        ("thumb", |ui| drag(ui, (1130.0, 100.0), (1130.0, 400.0))),
        ("panel", |ui| drag(ui, (900.0, 360.0), (300.0, 200.0))),
    ] {
        gesture(&mut ui)?;
        let after = screen.settle(&mut ui)?;
        assert!(after != before, "{name} changed nothing");
        before = after;
    }
    Ok(())
}

#[test]
fn a_dialog_holds_the_list_still_and_leaves_no_trace() -> Result<(), Error> {
    let (mut ui, mut screen) = (Ui::new(FIRST_SIZE)?, Screen::new()?);
    ui.record_frame(FRAME);
    ui.point_at(Point::new(100.0, 130.0))?;
    let before = screen.settle(&mut ui)?;
    ui.press()?;
    ui.scroll(300.0);
    assert!(screen.settle(&mut ui)? != before);
    ui.press()?;
    assert!(screen.settle(&mut ui)? == before);
    Ok(())
}
