//! A winit app of one's own: drag the shapes, and only what changed is drawn and presented.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;

use runslice::kurbo::{Affine, Circle, Point, RoundedRect};
use runslice::{Color, NodeId, Order, PixelRect, Renderer, Scene, Shape, Target, View};
use winit::application::ApplicationHandler;
use winit::event::{ElementState, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

struct App {
    scene: Scene,
    renderer: Renderer,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    pointer: Point,
    held: Option<NodeId>,
}

impl App {
    fn handle(&mut self, event: WindowEvent) -> Result<(), Box<dyn Error>> {
        match event {
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => {
                self.held =
                    self.scene.hit_point(&self.renderer.view(), self.pointer, 2.0).first().copied();
                self.held.map_or(Ok(()), |id| self.scene.reorder(id, Order::Front))?;
            }
            WindowEvent::MouseInput { .. } => self.held = None,
            WindowEvent::CursorMoved { position, .. } => {
                let to = Point::new(position.x, position.y);
                let step = to - std::mem::replace(&mut self.pointer, to);
                if let Some(id) = self.held {
                    let moved = self.scene.node(id)?.transform().then_translate(step);
                    self.scene.edit(id)?.set_transform(moved)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `is_exposed` says that the system lost the window's pixels, though our buffer has them.
    fn draw(&mut self, is_exposed: bool) -> Result<(), Box<dyn Error>> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let size = surface.window().inner_size();
        let (Some(width), Some(height)) =
            (NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        surface.resize(width, height)?;
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age();
        let damage = self.renderer.render(
            &self.scene,
            &mut Target::xrgb(&mut buffer, size.width, size.height)?.with_age(age),
        )?;

        // The renderer counts each frame as presented, so present even one that changed nothing.
        let rect = |rect: &PixelRect| {
            Some(softbuffer::Rect {
                x: rect.left as u32,
                y: rect.top as u32,
                width: NonZeroU32::new(rect.width())?,
                height: NonZeroU32::new(rect.height())?,
            })
        };
        let rects: Vec<_> = damage.rects().iter().filter_map(rect).collect();
        Ok(if is_exposed { buffer.present() } else { buffer.present_with_damage(&rects) }?)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let window = Rc::new(
            events
                .create_window(Window::default_attributes().with_title("Drag the shapes"))
                .expect("a window"),
        );
        let context = softbuffer::Context::new(window.clone()).expect("a display");
        self.surface = Some(softbuffer::Surface::new(&context, window).expect("a surface"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let is_exposed = event == WindowEvent::RedrawRequested;
        if event == WindowEvent::CloseRequested {
            events.exit();
        } else if is_exposed
            || matches!(event, WindowEvent::MouseInput { .. } | WindowEvent::CursorMoved { .. })
        {
            self.handle(event).and_then(|()| self.draw(is_exposed)).expect("a frame");
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut scene, mut renderer) = (Scene::new(), Renderer::new());
    renderer.set_view(View::new().background(Color::from_rgb8(245, 243, 238)));
    for index in 0..12_u8 {
        let shape = if index % 2 == 0 {
            Shape::new(Circle::new((0.0, 0.0), 55.0))
        } else {
            Shape::new(RoundedRect::new(-55.0, -45.0, 55.0, 45.0, 14.0))
        };
        let place = Affine::translate((
            130.0 + 180.0 * f64::from(index % 4),
            120.0 + 170.0 * f64::from(index / 4),
        ));
        scene.add(
            scene.root(),
            shape
                .fill(Color::from_rgba8(20 * index, 130, 250 - 18 * index, 220))
                .stroke(3.0, Color::BLACK)
                .transform(place),
        )?;
    }
    Ok(EventLoop::new()?.run_app(&mut App {
        scene,
        renderer,
        surface: None,
        pointer: Point::ZERO,
        held: None,
    })?)
}
