//! The window renderer on the X server of `DISPLAY`, whose pixels are read back and scribbled on.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyrender::{PaintScene, WindowRenderer};
use runslice::kurbo::{Affine, Rect};
use runslice::peniko::{Color, Fill};
use runslice_anyrender::RunsliceWindowRenderer;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::platform::x11::EventLoopBuilderExtX11;
use winit::window::{Window, WindowId};
use x11rb::protocol::xproto::{
    ConnectionExt, CreateGCAux, GcontextWrapper, ImageFormat, Rectangle,
};

const WHITE: u32 = 0xff_ffff;
const RED: u32 = 0xff_0000;
const GREEN: u32 = 0x00_ff00;

/// Keeps the window, once it can be drawn in.
#[derive(Default)]
struct Opener {
    window: Option<Arc<Window>>,
    is_shown: bool,
}

impl ApplicationHandler for Opener {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.window = Some(Arc::new(events.create_window(Window::default_attributes()).unwrap()));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.is_shown |= event == WindowEvent::RedrawRequested;
    }
}

#[test]
fn pixels_that_the_window_lost_come_back_while_other_things_move() {
    let mut events = EventLoop::builder().with_any_thread(true).build().unwrap();
    let (mut opener, start) = (Opener::default(), Instant::now());
    // The event loop is what sends the requests to the server.
    let mut pump = |opener: &mut Opener| {
        assert!(start.elapsed() < Duration::from_secs(60), "the window never showed it");
        events.pump_app_events(Some(Duration::from_millis(10)), opener);
    };
    while !opener.is_shown {
        pump(&mut opener);
    }
    let window = opener.window.clone().unwrap();
    let (server, id) = (x11rb::connect(None).unwrap().0, u64::from(window.id()) as u32);
    let pixel = |x: i16| {
        let image =
            server.get_image(ImageFormat::Z_PIXMAP, id, x, 20, 1, 1, !0).unwrap().reply().unwrap();
        u32::from_le_bytes(image.data[..4].try_into().unwrap()) & WHITE
    };
    let mut renderer = RunsliceWindowRenderer::new();
    renderer.resume(window, 400, 100, || {});
    assert!(renderer.complete_resume());
    let mut draw_and_expect = |x: f64, expected: [u32; 3]| {
        let (square, red) = (Rect::new(x, 10.0, x + 20.0, 30.0), Color::from_rgb8(255, 0, 0));
        renderer.render(|scene| scene.fill(Fill::NonZero, Affine::IDENTITY, red, None, &square));
        assert!(renderer.error().is_none());
        while [15, 45, 300].map(pixel) != expected {
            pump(&mut opener);
        }
    };

    draw_and_expect(10.0, [RED, WHITE, WHITE]);
    let pen =
        GcontextWrapper::create_gc(&server, id, &CreateGCAux::new().foreground(GREEN)).unwrap();
    let scribble = [Rectangle { x: 290, y: 10, width: 20, height: 20 }];
    // The square moves in the first of these frames, and nothing does in the second.
    for _ in 0..2 {
        server.poly_fill_rectangle(id, pen.gcontext(), &scribble).unwrap().check().unwrap();
        assert_eq!(pixel(300), GREEN);
        draw_and_expect(40.0, [WHITE, RED, WHITE]);
    }
}
