//! No test here races the clock: each frame waits at a gate, and time passes only when told to.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use runslice::kurbo::{Affine, Circle, Rect};
use runslice::{Backend, Color, Limit, Limits, NodeId, Premul, Renderer, Shape, View};

use super::*;

const SIZE: (u32, u32) = (120, 80);
/// Only a test that has hung waits this long.
const FOREVER: Duration = Duration::from_secs(60);

struct Rig {
    picture: Picture,
    scene: Arc<Scene>,
    dot: NodeId,
    now: Instant,
    /// What a window would show that copies only the changed rectangles.
    screen: Vec<Option<Premul>>,
    /// Each frame that has come to the gate.
    started: Receiver<(FrameKey, CancelToken)>,
    gate: Sender<()>,
    woken: Receiver<()>,
}

impl Rig {
    fn on(builder: thread::Builder, limits: Limits) -> Self {
        let mut scene = Scene::new();
        let disc = Shape::new(Circle::new((50.0, 40.0), 33.3)).fill(Color::from_rgb8(250, 150, 0));
        scene.add(scene.root(), disc.stroke(1.5, Color::BLACK)).unwrap();
        let dot = Shape::new(Rect::new(10.0, 10.0, 14.0, 14.0)).fill(Color::BLACK);
        let dot = scene.add(scene.root(), dot).unwrap();

        let ((start, started), (gate, opened), (wake, woken)) = (channel(), channel(), channel());
        let opened = Arc::new(Mutex::new(opened));
        let new_painter = move || {
            let mut renderer = Renderer::new();
            renderer.set_limits(limits);
            move |request: Request| {
                start.send((request.key, request.cancel.clone()))?;
                opened.lock().unwrap().recv()?;
                let mut frame = painter::paint(&mut renderer, request)?;
                frame.time = Duration::ZERO;
                Ok(frame)
            }
        };
        let thread = RenderThread::start(builder, new_painter, move || _ = wake.send(()));
        let picture = Picture { patience: Duration::ZERO, ..Picture::on_thread(thread).unwrap() };
        let (scene, now) = (Arc::new(scene), Instant::now());
        Self { picture, scene, dot, now, screen: Vec::new(), started, gate, woken }
    }

    /// One that shows the exact frame of `home()`.
    fn new() -> Self {
        let mut rig = Self::on(thread::Builder::new(), Limits::default());
        rig.draw(home());
        rig
    }

    /// Also checks that the changed rectangles hold every change.
    fn update(&mut self, key: FrameKey) {
        self.picture.update(&self.scene, key, self.now).unwrap();
        let pixels = self.picture.pixels();
        assert_eq!((pixels.width(), pixels.height()), key.size);
        self.screen.resize(pixels.pixels().len(), None);
        for rect in &self.picture.changed {
            for (x, y) in positions(key.size) {
                let (column, row) = (x as i32, y as i32);
                if (rect.left..rect.right).contains(&column)
                    && (rect.top..rect.bottom).contains(&row)
                {
                    self.screen[(y * key.size.0 + x) as usize] = pixels.pixel(x, y);
                }
            }
        }
        assert!(self.screen.iter().copied().eq(pixels.pixels().map(Some)));
    }

    /// Updates, and returns the token of the frame that this must start.
    fn start(&mut self, key: FrameKey) -> CancelToken {
        self.update(key);
        let (started, token) = self.started.recv_timeout(FOREVER).unwrap();
        assert_eq!(started, key);
        token
    }

    /// Lets the frame at the gate run to its end.
    fn release(&self) {
        self.gate.send(()).unwrap();
        self.woken.recv_timeout(FOREVER).unwrap();
    }

    /// Releases the frame of `key`, and checks that it then shows.
    fn finish(&mut self, key: FrameKey) {
        self.release();
        self.update(key);
        assert!(self.picture.is_exact() && !self.picture.is_busy());
        assert_eq!(self.picture.pixels(), &self.fresh(key));
    }

    fn draw(&mut self, key: FrameKey) {
        self.start(key);
        self.finish(key);
    }

    fn fresh(&self, key: FrameKey) -> Pixmap {
        let mut pixels = Pixmap::new(key.size.0, key.size.1).unwrap();
        Renderer::new().draw(&self.scene, &key.view, &mut pixels.target()).unwrap();
        pixels
    }

    /// Checks that each pixel is the one of `last` that `source` names, or white outside it.
    fn assert_preview(&self, last: &Pixmap, source: impl Fn(i32, i32) -> (i32, i32)) {
        let (pixels, white) = (self.picture.pixels(), Premul::from_rgba8([255; 4]));
        assert!(!self.picture.is_exact());
        for (x, y) in positions((pixels.width(), pixels.height())) {
            let from = source(x as i32, y as i32);
            let expected = last.pixel(from.0 as u32, from.1 as u32).unwrap_or(white);
            assert_eq!(pixels.pixel(x, y), Some(expected), "at {x}, {y}");
        }
    }

    fn redrawn_area(&self) -> u64 {
        self.picture.redrawn.iter().map(|rect| rect.area()).sum()
    }
}

fn positions((width, height): (u32, u32)) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

fn key(scale: f64, offset: (f64, f64)) -> FrameKey {
    let transform = Affine::scale(scale).then_translate(offset.into());
    let view = View::new().transform(transform).background(Color::WHITE);
    FrameKey { generation: 0, revision: 0, view, size: SIZE, source: Source::Ours }
}

fn home() -> FrameKey {
    key(1.0, (0.0, 0.0))
}

#[test]
fn a_zoom_shows_the_last_frame_scaled_and_then_the_exact_one() {
    let (mut rig, zoomed) = (Rig::new(), key(2.0, (-30.0, -20.0)));
    rig.start(zoomed);
    rig.assert_preview(&rig.fresh(home()), |x, y| ((x + 30) / 2, (y + 20) / 2));
    assert_ne!(rig.picture.pixels(), &rig.fresh(zoomed));
    rig.update(zoomed);
    assert!(rig.picture.changed.is_empty());
    rig.finish(zoomed);
}

#[test]
fn a_resize_shows_the_last_frame_on_the_background_and_then_the_exact_one() {
    let (mut rig, resized) =
        (Rig::new(), FrameKey { size: (70, 90), ..key(1.0 / 3.0, (5.0, 30.0)) });
    rig.start(resized);
    rig.assert_preview(&rig.fresh(home()), |x, y| (3 * (x - 5) + 1, 3 * (y - 30) + 1));
    rig.finish(resized);
}

#[test]
fn a_quick_frame_shows_with_no_preview() {
    let (mut rig, zoomed) = (Rig::new(), key(2.0, (0.0, 0.0)));
    rig.picture.patience = FOREVER;
    rig.gate.send(()).unwrap();
    rig.update(zoomed);
    assert_eq!(rig.picture.pixels(), &rig.fresh(zoomed));
}

#[test]
fn a_stale_frame_is_cancelled_and_only_the_newest_view_is_drawn() {
    let (mut rig, newest) = (Rig::new(), key(4.0, (0.0, 0.0)));
    let token = rig.start(key(2.0, (0.0, 0.0)));
    assert!(!token.is_cancelled());
    rig.update(key(3.0, (0.0, 0.0)));
    assert!(token.is_cancelled());
    rig.update(newest);
    rig.release();
    rig.start(newest);
    rig.assert_preview(&rig.fresh(home()), |x, y| (x / 4, y / 4));
    assert_eq!(rig.picture.error(), None);
    rig.finish(newest);
}

#[test]
fn the_painter_stops_for_a_cancelled_request() {
    let (scene, cancel) = (Arc::new(Scene::new()), CancelToken::new());
    cancel.cancel();
    let result =
        painter::paint(&mut Renderer::new(), Request { key: home(), scene, base: None, cancel });
    assert!(matches!(result.err().unwrap().downcast(), Ok(runslice::Error::Cancelled)));
}

#[test]
fn a_pan_after_a_cancelled_frame_draws_only_its_edge() {
    let (mut rig, panned) = (Rig::new(), key(1.0, (7.0, 0.0)));
    let token = rig.start(key(2.0, (0.0, 0.0)));
    rig.update(panned);
    assert!(token.is_cancelled());
    rig.release();
    rig.draw(panned);
    assert_eq!(rig.picture.redrawn, [PixelRect::new(0, 0, 7, 80)]);
}

#[test]
fn a_pan_lets_the_frame_finish_and_builds_on_it_unless_they_share_no_pixel() {
    let (mut rig, zoomed, panned) = (Rig::new(), key(2.0, (0.3, 0.3)), key(2.0, (0.3, 9.3)));
    let token = rig.start(zoomed);
    rig.update(panned);
    assert!(!token.is_cancelled());
    rig.release();
    rig.start(panned);
    rig.assert_preview(&rig.fresh(zoomed), |x, y| (x, y - 9));
    rig.finish(panned);
    assert_eq!(rig.picture.redrawn, [PixelRect::new(0, 0, 120, 9)]);

    let token = rig.start(zoomed);
    rig.update(key(2.0, (120.3, 0.3)));
    assert!(token.is_cancelled());
}

#[test]
fn going_back_to_the_last_frame_shows_it_and_draws_nothing() {
    let mut rig = Rig::new();
    let token = rig.start(key(1.0, (7.0, 0.0)));
    rig.update(home());
    assert!(token.is_cancelled() && rig.picture.is_exact());
    rig.finish(home());
}

#[test]
fn a_steady_zoom_gets_a_frame_now_and_then() {
    let (mut rig, zoom) = (Rig::new(), |scale| key(scale, (0.0, 0.0)));
    let starve = |rig: &mut Rig, scale| {
        rig.start(zoom(scale));
        rig.now += GRACE;
        rig.update(zoom(scale + 1.0));
        rig.release();
        let token = rig.start(zoom(scale + 1.0));
        rig.update(zoom(6.0));
        assert!(!token.is_cancelled());
        assert_eq!(rig.picture.next_update(), Some(rig.now + GRACE));
        token
    };
    starve(&mut rig, 2.0);
    rig.release();
    rig.start(zoom(6.0));
    rig.assert_preview(&rig.fresh(zoom(3.0)), |x, y| (x / 2, y / 2));
    rig.finish(zoom(6.0));

    // One that outstays its grace is cancelled after all.
    let token = starve(&mut rig, 8.0);
    rig.now += GRACE;
    rig.update(zoom(10.0));
    assert!(token.is_cancelled() && rig.picture.next_update().is_none());
}

#[test]
fn edits_redraw_only_their_damage() {
    let mut rig = Rig::new();
    for (revision, x) in (1..).zip([5.0, 40.0, 5.0, 0.0]) {
        let scene = Arc::get_mut(&mut rig.scene).unwrap();
        scene.edit(rig.dot).unwrap().set_transform(Affine::translate((x, 0.0))).unwrap();
        rig.draw(FrameKey { revision, ..home() });
        assert!((1..600).contains(&rig.redrawn_area()));
        assert_eq!(rig.picture.changed, rig.picture.redrawn);
    }
}

#[test]
fn another_source_shows_and_leaves_no_trace() {
    let (mut rig, difference) = (Rig::new(), FrameKey { source: Source::Difference, ..home() });
    rig.start(difference);
    rig.release();
    rig.update(difference);
    assert_ne!(rig.picture.pixels(), &rig.fresh(home()));
    rig.draw(home());
}

#[test]
fn a_forgotten_drawing_is_no_preview() {
    let (mut rig, other) = (Rig::new(), FrameKey { generation: 1, ..home() });
    rig.start(key(2.0, (0.0, 0.0)));
    rig.release();
    rig.picture.forget();
    rig.start(other);
    rig.assert_preview(&Pixmap::new(0, 0).unwrap(), |x, y| (x, y));
    rig.finish(other);
}

#[test]
fn a_frame_past_a_limit_is_reported_and_not_tried_again() {
    let limits = Limits::default().with(Limit::OutputPixels, 10_000);
    let mut rig = Rig::on(thread::Builder::new(), limits);
    let large = FrameKey { size: (200, 200), ..home() };
    rig.draw(home());
    rig.start(large);
    rig.release();
    for _ in 0..2 {
        rig.update(large);
        assert!(rig.picture.error().unwrap().contains("10000") && !rig.picture.is_busy());
    }
    rig.update(home());
    assert_eq!((rig.picture.error(), rig.picture.pixels()), (None, &rig.fresh(home())));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn without_a_thread_every_frame_is_exact_at_once() {
    // No system has room for this stack.
    let mut rig = Rig::on(thread::Builder::new().stack_size(1 << 60), Limits::default());
    for key in [home(), key(2.0, (0.0, 0.0))] {
        rig.gate.send(()).unwrap();
        rig.update(key);
        assert_eq!(rig.picture.pixels(), &rig.fresh(key));
    }
    assert!(rig.woken.try_recv().is_err());
}
