//! A chart of a million points that scrolls as readings arrive.
//!
//! The series is a row of nodes, one for each batch of readings. A frame adds one, removes the
//! oldest and moves the view by whole pixels, so the renderer draws only the strip that is new.

use std::collections::VecDeque;
use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::{Duration, Instant};

use runslice::kurbo::Affine;
use runslice::{Color, NodeId, Path, Renderer, Scene, Shape, Target, View};
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

const POINTS: u64 = 1_000_000;
const BATCH: u64 = 5000;

struct Chart {
    scene: Scene,
    renderer: Renderer,
    batches: VecDeque<NodeId>,
    readings: u64,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
}

/// A stand-in for a sensor: two waves and some noise, between -1 and 1.
fn reading(index: u64) -> f64 {
    let noise = ((index.wrapping_mul(index) ^ index).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40)
        as f64
        / f64::from(1 << 24)
        - 0.5;
    0.55 * (index as f64 / 60_000.0).sin()
        + 0.2 * (index as f64 / 7000.0).sin()
        + 0.4 * noise * (index as f64 / 90_000.0).cos()
}

impl Chart {
    fn receive_batch(&mut self) -> Result<(), runslice::Error> {
        // Batches share their end points, so the line has no gaps.
        let points =
            (self.readings..=self.readings + BATCH).map(|index| (index as f64, reading(index)));
        self.batches.push_back(self.scene.add(
            self.scene.root(),
            Shape::new(Path::polyline(points)).hairline(Color::from_rgb8(90, 210, 160)),
        )?);
        self.readings += BATCH;
        match self.batches.len() as u64 * BATCH > POINTS {
            true => self.batches.pop_front().map_or(Ok(()), |oldest| self.scene.remove(oldest)),
            false => Ok(()),
        }
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let (window, size) = (surface.window().clone(), surface.window().inner_size());
        let (Some(width), Some(height)) =
            (NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        let (across, half_height) =
            (f64::from(size.width) / POINTS as f64, f64::from(size.height) / 2.0);
        let scrolled = ((self.readings - POINTS) as f64 * across).round();
        let transform = Affine::new([across, 0.0, 0.0, -half_height, -scrolled, half_height]);
        self.renderer
            .set_view(View::new().transform(transform).background(Color::from_rgb8(18, 22, 30)));

        surface.resize(width, height)?;
        let mut buffer = surface.buffer_mut()?;
        let (age, start) = (buffer.age(), Instant::now());
        self.renderer.render(
            &self.scene,
            &mut Target::xrgb(&mut buffer, size.width, size.height)?.with_age(age),
        )?;
        window.set_title(&format!(
            "{POINTS} points in {:.1} ms",
            start.elapsed().as_secs_f64() * 1000.0
        ));
        Ok(buffer.present()?)
    }
}

impl ApplicationHandler for Chart {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let window = Rc::new(events.create_window(Window::default_attributes()).expect("a window"));
        let context = softbuffer::Context::new(window.clone()).expect("a display");
        self.surface = Some(softbuffer::Surface::new(&context, window).expect("a surface"));
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::Init | StartCause::ResumeTimeReached { .. } = cause {
            self.receive_batch().expect("finite readings");
            self.surface.iter().for_each(|surface| surface.window().request_redraw());
            events.set_control_flow(ControlFlow::wait_duration(Duration::from_millis(16)));
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => self.draw().expect("a frame"),
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut chart = Chart {
        scene: Scene::new(),
        renderer: Renderer::new(),
        batches: VecDeque::new(),
        readings: 0,
        surface: None,
    };
    while chart.readings < POINTS {
        chart.receive_batch()?;
    }
    Ok(EventLoop::new()?.run_app(&mut chart)?)
}
