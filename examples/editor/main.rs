//! A small SVG editor: `cargo run --release --example editor -- [IN.svg [OUT.svg]]`.
//!
//! This file turns a window's events into the commands of `editor.rs`.

mod editor;

use std::error::Error;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::rc::Rc;

use runslice::kurbo::{Affine, Point, Rect, Size};
use runslice::{Color, Renderer, Target, View};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{ElementState, KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use crate::editor::Editor;

const HELP: &str = "\
Click or drag a marquee to select, and drag to move. Hold Shift to start a marquee on a shape.
r rotate   c recolour   d duplicate   u unite   Delete
Enter starts and ends typing into a text
z undo   y redo   s save as SVG   p save as PDF";

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Idle,
    Moving,
    /// From this corner.
    Marquee(Point),
    Typing,
}

struct App {
    editor: Editor,
    output: PathBuf,
    renderer: Renderer,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    pointer: Point,
    has_shift: bool,
    mode: Mode,
}

impl App {
    fn handle(&mut self, event: WindowEvent) -> Result<(), runslice::Error> {
        match event {
            WindowEvent::ModifiersChanged(keys) => self.has_shift = keys.state().shift_key(),
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => {
                self.editor.scene.checkpoint();
                let is_on_shape = !self.has_shift && self.editor.click(self.pointer);
                self.mode = if is_on_shape { Mode::Moving } else { Mode::Marquee(self.pointer) };
            }
            WindowEvent::MouseInput { .. } => self.mode = Mode::Idle,
            WindowEvent::CursorMoved { position, .. } => {
                self.follow(Point::new(position.x, position.y))?
            }
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match self.mode
            {
                Mode::Typing => self.type_in(&event)?,
                _ => self.command(event.logical_key.as_ref())?,
            },
            _ => return Ok(()),
        }
        // A drag, a typed word and a key's command are each one step of undo.
        if self.mode == Mode::Idle {
            self.editor.scene.checkpoint();
        }
        self.editor.show_selection(self.marquee())
    }

    fn follow(&mut self, to: Point) -> Result<(), runslice::Error> {
        let from = std::mem::replace(&mut self.pointer, to);
        if let Some(marquee) = self.marquee() {
            self.editor.enclose(marquee);
        } else if self.mode == Mode::Moving {
            let to_scene = self.editor.view.transform.inverse();
            self.editor.transform(Affine::translate(to_scene * to - to_scene * from))?;
        }
        Ok(())
    }

    fn marquee(&self) -> Option<Rect> {
        let Mode::Marquee(corner) = self.mode else { return None };
        Some(Rect::from_points(corner, self.pointer))
    }

    fn command(&mut self, key: Key<&str>) -> Result<(), runslice::Error> {
        match key {
            Key::Character("r") => self.editor.rotate(15.0)?,
            Key::Character("c") => self.editor.recolor()?,
            Key::Character("d") => self.editor.duplicate()?,
            Key::Character("u") => self.editor.unite()?,
            Key::Character("z") => _ = self.editor.scene.undo(),
            Key::Character("y") => _ = self.editor.scene.redo(),
            Key::Character("s") => self.editor.save(&self.output)?,
            Key::Character("p") => self.editor.save(&self.output.with_extension("pdf"))?,
            Key::Named(NamedKey::Delete) => self.editor.delete()?,
            Key::Named(NamedKey::Enter) => self.mode = Mode::Typing,
            _ => {}
        }
        Ok(())
    }

    fn type_in(&mut self, event: &KeyEvent) -> Result<(), runslice::Error> {
        match (&event.logical_key, &event.text) {
            (Key::Named(NamedKey::Enter | NamedKey::Escape), _) => self.mode = Mode::Idle,
            (Key::Named(NamedKey::Backspace), _) => self.editor.reword(|words| _ = words.pop())?,
            (Key::Character(_) | Key::Named(NamedKey::Space), Some(typed)) => {
                self.editor.reword(|words| words.push_str(typed))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let (width, height): (u32, u32) = surface.window().inner_size().into();
        let Some((columns, rows)) = NonZeroU32::new(width).zip(NonZeroU32::new(height)) else {
            return Ok(());
        };
        surface.resize(columns, rows)?;
        let window = Size::new(width.into(), height.into()).to_rect();
        self.editor.view =
            View::new().fit(self.editor.size.to_rect(), window).background(Color::WHITE);
        self.renderer.set_view(self.editor.view);
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age();
        // Only what changed is drawn. The `drag` example also presents only that.
        self.renderer.render(
            &self.editor.scene,
            &mut Target::xrgb(&mut buffer, width, height)?.with_age(age),
        )?;
        Ok(buffer.present()?)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let window = Window::default_attributes().with_title("runslice editor");
        let window = events.create_window(window.with_inner_size(LogicalSize::new(800, 500)));
        let window = Rc::new(window.expect("a window"));
        let context = softbuffer::Context::new(window.clone()).expect("a display");
        self.surface = Some(softbuffer::Surface::new(&context, window).expect("a surface"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => self.draw().expect("a frame"),
            event => {
                self.handle(event).unwrap_or_else(|error| eprintln!("error: {error}"));
                self.surface.iter().for_each(|surface| surface.window().request_redraw());
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/svg/badge.svg");
    let editor = Editor::open(&paths.next().unwrap_or(sample.into()))?;
    println!("{HELP}");
    Ok(EventLoop::new()?.run_app(&mut App {
        editor,
        output: paths.next().unwrap_or("edited.svg".into()),
        renderer: Renderer::new(),
        surface: None,
        pointer: Point::ZERO,
        has_shift: false,
        mode: Mode::Idle,
    })?)
}
