//! winit's events, turned into calls on the viewer.

use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use notify::RecommendedWatcher;
use runslice::PixelRect;
use runslice::kurbo::{Point, Vec2};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{
    DeviceEvent, DeviceId, ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent,
};
use winit::event_loop::{ActiveEventLoop, ControlFlow, DeviceEvents, EventLoopProxy};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use super::screen::{Presented, Screen};
use super::viewer::Viewer;
use super::visibility::Visibility;
use super::watch::watch;
use crate::report;

/// A save comes as several events, so reading waits until they stop for this long.
const SETTLE: Duration = Duration::from_millis(60);
/// In logical pixels.
const ARROW_STEP: f64 = 40.0;
const DRAG_THRESHOLD: f64 = 4.0;
/// A touchpad scrolls this many pixels for one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 50.0;
const ZOOM_PER_NOTCH: f64 = 1.25;

/// What other threads wake the event loop for.
pub(super) enum UserEvent {
    FileChanged,
    FileRead,
    FrameReady,
}

struct Drag {
    /// Where the pointer was when the picture last moved, or the button went down.
    anchor: Point,
    has_moved: bool,
}

pub(super) struct App {
    viewer: Viewer,
    proxy: EventLoopProxy<UserEvent>,
    window: Option<(Rc<Window>, Screen)>,
    watcher: Option<RecommendedWatcher>,
    reload_at: Option<Instant>,
    drag: Option<Drag>,
    /// Whether the button went down on the time bar, and is still held.
    is_scrubbing: bool,
    /// Whether the next turn of the wheel only repeats the last.
    is_wheel_released: bool,
    needs_frame: bool,
    visibility: Visibility,
    result: Result<()>,
}

impl App {
    pub(super) fn new(viewer: Viewer, proxy: EventLoopProxy<UserEvent>) -> Self {
        Self {
            viewer,
            proxy,
            window: None,
            watcher: None,
            reload_at: None,
            drag: None,
            is_scrubbing: false,
            is_wheel_released: false,
            needs_frame: true,
            visibility: Visibility::default(),
            result: Ok(()),
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        self.result
    }

    fn exit_on_error(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.result = result;
            events.exit();
        }
    }

    fn open_window(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let size = self.viewer.preferred_size();
        let attributes = Window::default_attributes()
            .with_title(self.viewer.document.title())
            .with_inner_size(LogicalSize::new(size.width, size.height));
        let window = Rc::new(events.create_window(attributes).context("cannot open a window")?);
        self.window = Some((window.clone(), Screen::new(&window)?));
        // The wheel turns over a window that has no focus too.
        events.listen_device_events(DeviceEvents::Always);
        self.follow_file();
        Ok(())
    }

    fn follow_file(&mut self) {
        self.window.iter().for_each(|(window, _)| window.set_title(&self.viewer.document.title()));
        let (Some(file), proxy) = (self.viewer.document.file(), self.proxy.clone()) else { return };
        // Sending fails only once the window is gone.
        let watcher = watch(file, move || drop(proxy.send_event(UserEvent::FileChanged)));
        self.watcher = watcher
            .inspect_err(|error| {
                report::warn(
                    &file.to_string_lossy(),
                    &format!("changes will not be noticed: {error}"),
                )
            })
            .ok();
    }

    fn draw(&mut self, is_exposed: bool) -> Result<()> {
        self.needs_frame = false;
        let Some((window, screen)) = &mut self.window else { return Ok(()) };
        let size = window.inner_size().into();
        let (layers, changed) = self.viewer.frame(size, window.scale_factor())?;
        let changed = if is_exposed { vec![PixelRect::from_size(size.0, size.1)] } else { changed };
        if screen.present(layers, changed)? == Presented::ToBeAnswered {
            self.visibility.await_answer();
        }
        Ok(())
    }

    /// No event says that it was minimized, but it then changes its size or loses the focus.
    fn check_minimized(&mut self) {
        let Some((window, _)) = &self.window else { return };
        self.visibility.is_minimized = window.is_minimized() == Some(true);
    }

    fn key(&mut self, events: &ActiveEventLoop, key: Key<&str>) {
        match key {
            Key::Named(NamedKey::Escape) | Key::Character("q" | "Q") => events.exit(),
            Key::Named(NamedKey::ArrowLeft) => self.viewer.pan(Vec2::new(ARROW_STEP, 0.0)),
            Key::Named(NamedKey::ArrowRight) => self.viewer.pan(Vec2::new(-ARROW_STEP, 0.0)),
            Key::Named(NamedKey::ArrowUp) => self.viewer.pan(Vec2::new(0.0, ARROW_STEP)),
            Key::Named(NamedKey::ArrowDown) => self.viewer.pan(Vec2::new(0.0, -ARROW_STEP)),
            Key::Named(NamedKey::Space) => self.viewer.press(' '),
            Key::Named(NamedKey::PageDown) => self.viewer.press('n'),
            Key::Named(NamedKey::PageUp) => self.viewer.press('p'),
            Key::Named(NamedKey::F1) => self.viewer.press('h'),
            Key::Character(text) => text.chars().for_each(|character| self.viewer.press(character)),
            _ => {}
        }
    }

    fn pointer_moved(&mut self, to: Point) {
        self.viewer.pointer = Some(to);
        if self.is_scrubbing {
            return self.viewer.scrub(to);
        }
        if let Some(drag) = self
            .drag
            .as_mut()
            .filter(|drag| drag.has_moved || drag.anchor.distance(to) >= DRAG_THRESHOLD)
        {
            self.viewer.camera.pan(to - drag.anchor);
            *drag = Drag { anchor: to, has_moved: true };
        }
    }

    fn button(&mut self, state: ElementState) {
        let pressed = self.viewer.pointer.filter(|_| state.is_pressed());
        self.is_scrubbing = pressed.is_some_and(|at| self.viewer.is_on_time_bar(at));
        if let Some(at) = pressed.filter(|_| self.is_scrubbing) {
            return self.viewer.scrub(at);
        }
        let pressed = pressed.map(|anchor| Drag { anchor, has_moved: false });
        if let Some(Drag { anchor, has_moved: false }) = std::mem::replace(&mut self.drag, pressed)
        {
            self.viewer.click(anchor + Vec2::new(0.5, 0.5));
        }
    }
}

impl ApplicationHandler<UserEvent> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.window.is_none() {
            let result = self.open_window(events);
            self.exit_on_error(events, result);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, event: UserEvent) {
        match event {
            UserEvent::FileChanged => self.reload_at = Some(Instant::now() + SETTLE),
            UserEvent::FileRead => {
                if self.viewer.receive() {
                    self.follow_file();
                }
                self.needs_frame = true;
            }
            UserEvent::FrameReady => self.needs_frame = true,
        }
    }

    /// Where X11 has a wheel as buttons 4 to 7, winit reports a turn for both the press and the
    /// release. The raw event that comes just before each tells them apart.
    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        self.is_wheel_released = cfg!(all(unix, not(target_vendor = "apple")))
            && matches!(
                event,
                DeviceEvent::Button { button: 4..=7, state: ElementState::Released }
            );
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return events.exit(),
            WindowEvent::RedrawRequested if self.visibility.take_answer() => return,
            // We did not ask for this one, so the system has lost the window's pixels.
            WindowEvent::RedrawRequested => {
                self.check_minimized();
                let result = self.draw(true);
                return self.exit_on_error(events, result);
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, .. },
                is_synthetic: false,
                ..
            } => {
                self.key(events, logical_key.as_ref());
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer_moved(Point::new(position.x, position.y))
            }
            WindowEvent::CursorLeft { .. } if self.drag.is_none() => self.viewer.pointer = None,
            WindowEvent::MouseInput {
                state,
                button: MouseButton::Left | MouseButton::Middle,
                ..
            } => self.button(state),
            WindowEvent::MouseWheel { .. } if std::mem::take(&mut self.is_wheel_released) => return,
            WindowEvent::MouseWheel { delta, .. } => {
                self.viewer.zoom(ZOOM_PER_NOTCH.powf(match delta {
                    MouseScrollDelta::LineDelta(_, notches) => notches.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
                }))
            }
            WindowEvent::PinchGesture { delta, .. } => self.viewer.zoom(1.0 + delta),
            WindowEvent::DroppedFile(path) => self.viewer.document.open(&path),
            WindowEvent::Occluded(is_occluded) => {
                self.visibility.is_occluded = is_occluded;
                self.check_minimized();
            }
            WindowEvent::Resized(_) | WindowEvent::Focused(_) => self.check_minimized(),
            WindowEvent::ScaleFactorChanged { .. } => {}
            _ => return,
        }
        self.needs_frame = true;
    }

    /// Draws once for all the events that came, and then sleeps until something is due.
    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let now = Instant::now();
        let is_shown = |app: &Self| app.visibility.wants_frame() && !events.exiting();
        if self.reload_at.take_if(|due| *due <= now).is_some() {
            self.follow_file();
            self.viewer.document.reload();
            self.needs_frame = true;
        }
        if is_shown(self)
            && (self.needs_frame || self.viewer.next_frame().is_some_and(|due| due <= now))
        {
            let result = self.draw(false);
            self.exit_on_error(events, result);
        }
        let due = self
            .viewer
            .next_frame()
            .filter(|_| is_shown(self))
            .into_iter()
            .chain(self.reload_at)
            .min();
        events.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}
