//! A small app: a palette to scroll through, a panel to drag and a dialog that fades.
//!
//! The scene is built once. Input edits a few of its nodes, and the renderer works out what to
//! draw again. This file is the window; `ui.rs` is the place to start reading.

mod dialog;
mod header;
mod inspector;
mod list;
mod palette;
#[cfg(test)]
mod tests;
mod theme;
mod ui;

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::{Duration, Instant};

use runslice::kurbo::{Affine, Point, Size};
use runslice::{Hinting, PixelRect, Renderer, Target, View};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use crate::ui::Ui;

const FIRST_SIZE: Size = Size::new(1140.0, 720.0);
const FRAME: Duration = Duration::from_micros(16_667);
/// How far a notch of the wheel scrolls.
const NOTCH: f64 = 100.0;

struct App {
    ui: Ui,
    renderer: Renderer,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    last_frame: Instant,
    /// The time that input has spent on edits for the next frame.
    editing: Duration,
}

impl App {
    /// Lays the app out for the window. It works in points, and the view turns those into pixels.
    fn fit_window(&mut self) -> Result<(), runslice::Error> {
        let Some(window) = self.surface.as_ref().map(|surface| surface.window()) else {
            return Ok(());
        };
        let scale = window.scale_factor();
        let size = window.inner_size().to_logical(scale);
        let view = View::new().background(theme::PAGE).hinting(Hinting::Light);
        self.renderer.set_view(view.transform(Affine::scale(scale)));
        self.ui.resize(Size::new(size.width, size.height), scale)
    }

    fn handle(&mut self, event: WindowEvent) -> Result<(), runslice::Error> {
        let start = Instant::now();
        let scale = self.surface.as_ref().map_or(1.0, |surface| surface.window().scale_factor());
        match event {
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.fit_window()?
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.ui.point_at(Point::new(position.x / scale, position.y / scale))?;
            }
            WindowEvent::CursorLeft { .. } => self.ui.leave()?,
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => match state {
                ElementState::Pressed => self.ui.press()?,
                ElementState::Released => self.ui.release(),
            },
            WindowEvent::MouseWheel { delta, .. } => self.ui.scroll(match delta {
                MouseScrollDelta::LineDelta(_, notches) => -f64::from(notches) * NOTCH,
                MouseScrollDelta::PixelDelta(pixels) => -pixels.y / scale,
            }),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => {
                self.ui.dismiss();
            }
            _ => {}
        }
        if self.ui.needs_frame() {
            self.editing += start.elapsed();
        }
        Ok(())
    }

    /// `is_exposed` says that the system lost the window's pixels, though our buffer has them.
    fn draw(&mut self, is_exposed: bool) -> Result<(), Box<dyn Error>> {
        // After a pause, an animation starts from its beginning and not from the last frame's time.
        let step = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().min(2 * FRAME);
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let size = surface.window().inner_size();
        let (Some(width), Some(height)) =
            (NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(self.ui.advance(step)?);
        };
        surface.resize(width, height)?;
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age();
        let mut target = Target::xrgb(&mut buffer, size.width, size.height)?.with_age(age);

        let start = Instant::now();
        self.ui.advance(step)?;
        let damage = self.renderer.render(self.ui.scene(), &mut target)?;
        self.ui.record_frame(std::mem::take(&mut self.editing) + start.elapsed());

        // The renderer counts each frame as presented, so present even one that changed nothing.
        let rects: Vec<_> = damage.rects().iter().filter_map(to_softbuffer).collect();
        Ok(if is_exposed { buffer.present() } else { buffer.present_with_damage(&rects) }?)
    }
}

fn to_softbuffer(rect: &PixelRect) -> Option<softbuffer::Rect> {
    Some(softbuffer::Rect {
        x: rect.left as u32,
        y: rect.top as u32,
        width: NonZeroU32::new(rect.width())?,
        height: NonZeroU32::new(rect.height())?,
    })
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let attributes = Window::default_attributes()
            .with_title("Swatches")
            .with_inner_size(LogicalSize::new(FIRST_SIZE.width, FIRST_SIZE.height))
            .with_min_inner_size(LogicalSize::new(720, 480));
        let window = Rc::new(events.create_window(attributes).expect("a window"));
        let context = softbuffer::Context::new(window.clone()).expect("a display");
        self.surface = Some(softbuffer::Surface::new(&context, window).expect("a surface"));
        self.fit_window().expect("a layout");
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => self.draw(true).expect("a frame"),
            event => self.handle(event).expect("valid edits"),
        }
    }

    /// Draws at most 60 frames a second while something changes, and otherwise sleeps.
    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.ui.needs_frame() && self.last_frame.elapsed() >= FRAME {
            self.draw(false).expect("a frame");
        }
        events.set_control_flow(match self.ui.needs_frame() {
            true => ControlFlow::WaitUntil(self.last_frame + FRAME),
            false => ControlFlow::Wait,
        });
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(EventLoop::new()?.run_app(&mut App {
        ui: Ui::new(FIRST_SIZE)?,
        renderer: Renderer::new(),
        surface: None,
        last_frame: Instant::now(),
        editing: Duration::ZERO,
    })?)
}
