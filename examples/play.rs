//! Plays an animated SVG or a Lottie file in a window: the file that is named, or else one of ours.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::{Duration, Instant};

use runslice::kurbo::{Rect, Size};
use runslice::{Color, Play, Renderer, Scene, Target, View, lottie, svg};
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

const FRAME: Duration = Duration::from_micros(16_667);

struct Player {
    scene: Scene,
    page: Size,
    animation: Box<dyn Play>,
    start: Instant,
    renderer: Renderer,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
}

impl Player {
    fn new(scene: Scene, page: Size, animation: impl Play + 'static) -> Self {
        let animation = Box::new(animation);
        Self {
            scene,
            page,
            animation,
            start: Instant::now(),
            renderer: Renderer::new(),
            surface: None,
        }
    }

    fn draw(&mut self, events: &ActiveEventLoop) -> Result<(), Box<dyn Error>> {
        let time = self.start.elapsed().as_secs_f64();
        self.animation.seek(&mut self.scene, time)?;
        events.set_control_flow(match self.animation.loops() || time < self.animation.duration() {
            true => ControlFlow::wait_duration(FRAME),
            false => ControlFlow::Wait,
        });

        let Some(surface) = &mut self.surface else { return Ok(()) };
        let (width, height): (u32, u32) = surface.window().inner_size().into();
        let Some(sides) = NonZeroU32::new(width).zip(NonZeroU32::new(height)) else {
            return Ok(());
        };
        surface.resize(sides.0, sides.1)?;
        let window = Rect::new(0.0, 0.0, width.into(), height.into());
        self.renderer
            .set_view(View::new().background(Color::WHITE).fit(self.page.to_rect(), window));
        // With the buffer's age, only what moved is drawn. `drag.rs` also presents only that.
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age();
        self.renderer
            .render(&self.scene, &mut Target::xrgb(&mut buffer, width, height)?.with_age(age))?;
        Ok(buffer.present()?)
    }
}

impl ApplicationHandler for Player {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let attributes = Window::default_attributes().with_title("An animated SVG");
        let window = Rc::new(events.create_window(attributes).expect("a window"));
        let context = softbuffer::Context::new(window.clone()).expect("a display");
        self.surface = Some(softbuffer::Surface::new(&context, window).expect("a surface"));
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::ResumeTimeReached { .. } = cause {
            self.draw(events).expect("a frame");
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => self.draw(events).expect("a frame"),
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => include_bytes!("svg/voyage.svg").into(),
    };
    let mut player = if lottie::is_lottie(&file) {
        let document = lottie::Document::parse(&file, &lottie::Options::default())?;
        Player::new(document.scene, document.size, document.animation)
    } else {
        let mut options = svg::Options::default();
        options.time = Some(0.0);
        let document = svg::Document::parse(&file, &options)?;
        Player::new(
            document.scene,
            document.size,
            document.animation.ok_or("nothing in the file is animated")?,
        )
    };
    Ok(EventLoop::new()?.run_app(&mut player)?)
}
