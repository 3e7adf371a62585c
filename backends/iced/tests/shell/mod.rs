//! Runs the example app with no window, on our renderer or on iced's tiny-skia one.

use std::time::{Duration, Instant};

use iced::advanced::graphics::{Viewport, damage};
use iced::advanced::{clipboard, renderer};
use iced::keyboard::{self, Key, key};
use iced::theme::Base;
use iced::{Color, Event, Pixels, Point, Rectangle, Size, mouse, window};
use iced_runtime::user_interface::{Cache, UserInterface};
use runslice::{PixelFormat, Pixmap, Premul, Target};

use crate::app::{App, Draws, FONT};

impl Draws for iced_tiny_skia::Renderer {}

/// A renderer, and what its compositor keeps for a window with one buffer of BGRA.
pub(crate) trait Screen {
    type Renderer: Draws;

    fn new(viewport: &Viewport) -> Self;
    fn renderer(&mut self) -> &mut Self::Renderer;
    fn present(&mut self, viewport: &Viewport, background: Color, pixels: &mut [u8]);
}

pub(crate) struct Ours {
    pub(crate) renderer: runslice_iced::Renderer,
    /// Of the last frame.
    pub(crate) pixels_redrawn: u64,
    pub(crate) pixels_moved: u64,
}

impl Screen for Ours {
    type Renderer = runslice_iced::Renderer;

    fn new(_: &Viewport) -> Self {
        Self {
            renderer: Self::Renderer::new(FONT, Pixels(16.0)),
            pixels_redrawn: 0,
            pixels_moved: 0,
        }
    }

    fn renderer(&mut self) -> &mut Self::Renderer {
        &mut self.renderer
    }

    fn present(&mut self, viewport: &Viewport, background: Color, pixels: &mut [u8]) {
        let Size { width, height } = viewport.physical_size();
        let target =
            Target::new(pixels, width, height, 4 * width as usize, PixelFormat::Bgra8).unwrap();
        let damage = self
            .renderer
            .draw(&mut target.with_age(1), viewport.scale_factor(), background)
            .unwrap();
        self.pixels_redrawn = damage.redrawn().iter().map(|it| it.area()).sum();
        self.pixels_moved = damage.stats().pixels_moved;
    }
}

/// It tracks damage by the calls that its compositor makes.
pub(crate) struct TinySkia {
    renderer: iced_tiny_skia::Renderer,
    mask: tiny_skia::Mask,
    /// Without it the whole window is drawn.
    pub(crate) last: Option<(Vec<iced_tiny_skia::Layer>, Color)>,
    /// It then draws nothing.
    pub(crate) is_paused: bool,
}

impl Screen for TinySkia {
    type Renderer = iced_tiny_skia::Renderer;

    fn new(viewport: &Viewport) -> Self {
        let mask =
            tiny_skia::Mask::new(viewport.physical_width(), viewport.physical_height()).unwrap();
        Self {
            renderer: Self::Renderer::new(FONT, Pixels(16.0)),
            mask,
            last: None,
            is_paused: false,
        }
    }

    fn renderer(&mut self) -> &mut Self::Renderer {
        &mut self.renderer
    }

    fn present(&mut self, viewport: &Viewport, background: Color, pixels: &mut [u8]) {
        if self.is_paused {
            return;
        }
        let all = Rectangle::with_size(viewport.logical_size());
        let layers = self.renderer.layers().to_vec();
        let changed = match self.last.take().filter(|last| last.1 == background) {
            Some((last, _)) => {
                damage::diff(&last, &layers, |it| vec![it.bounds], iced_tiny_skia::Layer::damage)
            }
            None => vec![all],
        };
        self.last = Some((layers, background));
        if !changed.is_empty() {
            let Size { width, height } = viewport.physical_size();
            let mut pixels = tiny_skia::PixmapMut::from_bytes(pixels, width, height).unwrap();
            self.renderer.draw(
                &mut pixels,
                &mut self.mask,
                viewport,
                &damage::group(changed, all),
                background,
            );
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    Idle,
    Hover(f32, f32),
    Click,
    /// Downward, in iced's units.
    Scroll(f32),
    Type(char),
}

impl Input {
    fn events(self) -> Vec<Event> {
        let left = mouse::Button::Left;
        match self {
            Self::Idle => Vec::new(),
            Self::Hover(x, y) => {
                vec![Event::Mouse(mouse::Event::CursorMoved { position: Point::new(x, y) })]
            }
            Self::Click => [mouse::Event::ButtonPressed(left), mouse::Event::ButtonReleased(left)]
                .map(Event::Mouse)
                .into(),
            Self::Scroll(by) => {
                vec![Event::Mouse(mouse::Event::WheelScrolled {
                    delta: mouse::ScrollDelta::Pixels { x: 0.0, y: -by },
                })]
            }
            Self::Type(letter) => {
                let key = Key::Character(letter.to_string().into());
                vec![Event::Keyboard(keyboard::Event::KeyPressed {
                    key: key.clone(),
                    modified_key: key,
                    physical_key: key::Physical::Unidentified(key::NativeCode::Unidentified),
                    location: keyboard::Location::Standard,
                    modifiers: keyboard::Modifiers::empty(),
                    text: Some(letter.to_string().into()),
                    repeat: false,
                })]
            }
        }
    }
}

pub(crate) struct Shell<S: Screen> {
    pub(crate) app: App<S::Renderer>,
    pub(crate) screen: S,
    pub(crate) viewport: Viewport,
    cache: Cache,
    cursor: mouse::Cursor,
    pixels: Vec<u8>,
    /// Every frame is drawn at this time, so that no caret blinks.
    start: Instant,
}

impl<S: Screen> Shell<S> {
    pub(crate) fn new(size: Size, scale_factor: f32) -> Self {
        let size =
            Size::new((size.width * scale_factor) as u32, (size.height * scale_factor) as u32);
        let viewport = Viewport::with_physical_size(size, scale_factor);
        Self {
            app: App::new(),
            screen: S::new(&viewport),
            viewport,
            cache: Cache::new(),
            cursor: mouse::Cursor::Unavailable,
            // Not zeros, whose pages the first frame would have to fetch.
            pixels: vec![1; 4 * (size.width * size.height) as usize],
            start: Instant::now(),
        }
    }

    /// Handles an input and draws a frame. Returns the time from iced's draw calls to finished pixels.
    pub(crate) fn frame(&mut self, input: Input) -> Duration {
        if let Input::Hover(x, y) = input {
            self.cursor = mouse::Cursor::Available(Point::new(x, y));
        }
        let size = self.viewport.logical_size();
        let renderer = self.screen.renderer();
        let mut messages = Vec::new();
        let mut ui =
            UserInterface::build(self.app.view(), size, std::mem::take(&mut self.cache), renderer);
        ui.update(&input.events(), self.cursor, renderer, &mut clipboard::Null, &mut messages);
        if !messages.is_empty() {
            let cache = ui.into_cache();
            messages.drain(..).for_each(|message| self.app.update(message));
            ui = UserInterface::build(self.app.view(), size, cache, renderer);
        }
        let redraw = Event::Window(window::Event::RedrawRequested(self.start));
        ui.update(&[redraw], self.cursor, renderer, &mut clipboard::Null, &mut messages);

        let theme = self.app.theme();
        let base = theme.base();
        let start = Instant::now();
        ui.draw(renderer, &theme, &renderer::Style { text_color: base.text_color }, self.cursor);
        self.screen.present(&self.viewport, base.background_color, &mut self.pixels);
        let time = start.elapsed();
        self.cache = ui.into_cache();
        time
    }

    pub(crate) fn picture(&self) -> Pixmap {
        pixmap(
            self.pixels.as_chunks().0.iter().map(|&[b, g, r, a]| [r, g, b, a]),
            self.viewport.physical_size(),
        )
    }
}

pub(crate) fn pixmap(rgba: impl IntoIterator<Item = [u8; 4]>, size: Size<u32>) -> Pixmap {
    let mut pixmap = Pixmap::new(size.width, size.height).unwrap();
    let mut pixels = rgba.into_iter().map(Premul::from_rgba8);
    let mut target = pixmap.target();
    (0..size.height).for_each(|y| target.write_row(y, pixels.by_ref().take(size.width as usize)));
    pixmap
}
