//! What the viewer shows and how that responds to the user, apart from any window system.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use runslice::kurbo::{Point, Size, Vec2};
use runslice::{Antialias, Color, Hinting, PixelRect, Pixmap, View};

use super::camera::Camera;
use super::document::Document;
use super::marks::{self, Flashes};
use super::overlay::{Overlay, STATUS_HEIGHT, Slot};
use super::picture::{FrameKey, Picture, Source};
use super::playback::Playback;
use super::time_bar::{self, TimeBar};
use super::{loupe, screenshot, status};
use crate::args;
use crate::input::built_in_font;
use crate::report::printable;

const HELP: &str = "\
drag, arrows    pan
wheel, + -      zoom about the pointer
0 or f, 1       fit the window, 100%
click           highlight a shape, show its id
a               anti-aliasing: area, seamless, none
r               runslice, tiny-skia, their difference
b               background: chequered, white, dark
d               flash what each frame redraws
l               pixel loupe
space           pause or play
, .             a frame back, a frame on
n p, PgDn PgUp  the next file, the previous
s               save the view as PNG
h or ?          this help
q or Esc        quit";

const BACKGROUNDS: [Color; 3] = [Color::TRANSPARENT, Color::WHITE, Color::from_rgb8(32, 33, 36)];
const MODES: [(Antialias, &str); 3] =
    [(Antialias::Area, "area"), (Antialias::Seamless, "seamless"), (Antialias::None, "aliased")];
/// How near a click must come, in logical pixels.
const CLICK_TOLERANCE: f64 = 3.0;

pub(super) struct Viewer {
    pub(super) document: Document,

    /// In physical pixels.
    size: (u32, u32),
    scale_factor: f64,
    pub(super) camera: Camera,
    pub(super) pointer: Option<Point>,
    background: usize,
    mode: usize,
    hinting: Hinting,
    source: Source,
    shows_help: bool,
    shows_loupe: bool,
    shows_damage: bool,
    flashes: Flashes,
    /// The outcome of the last command, for the status line.
    notice: String,
    /// Whether a screenshot waits for the exact picture.
    is_saving: bool,

    picture: Picture,
    overlay: Overlay,
    /// Counts the frames that changed the picture.
    frames: u64,
}

impl Viewer {
    /// `wake` is called from another thread when a slow frame is ready to be shown.
    pub(super) fn new(
        document: Document,
        drawing: &args::Drawing,
        wake: impl Fn() + Send + 'static,
    ) -> Result<Self> {
        Ok(Self {
            camera: Camera::fit(document.page, document.page),
            document,
            size: (0, 0),
            scale_factor: 1.0,
            pointer: None,
            background: 0,
            mode: MODES.iter().position(|mode| mode.0 == drawing.antialias()).unwrap_or(0),
            hinting: drawing.hinting(),
            source: Source::Ours,
            shows_help: false,
            shows_loupe: false,
            shows_damage: false,
            flashes: Flashes::default(),
            notice: String::new(),
            is_saving: false,
            picture: Picture::new(drawing, wake)?,
            overlay: Overlay::new(built_in_font()?)?,
            frames: 0,
        })
    }

    /// A logical size for the window that suits the page.
    pub(super) fn preferred_size(&self) -> Size {
        let page = self.document.page;
        let page = page * (1000.0 / page.width).min(700.0 / page.height);
        Size::new(
            page.width.max(720.0),
            page.height.max(400.0)
                + STATUS_HEIGHT
                + self.time_bar().map_or(0.0, |_| time_bar::HEIGHT),
        )
        .round()
    }

    /// Takes a file that has been read. Returns whether that is another drawing, which is then fitted.
    pub(super) fn receive(&mut self) -> bool {
        let is_another = self.document.receive(Duration::ZERO);
        if is_another {
            self.picture.forget();
            self.camera = Camera::fit(self.document.page, self.area());
        }
        is_another
    }

    /// The window above the status line and any time bar.
    fn area(&self) -> Size {
        let status = f64::from(self.size.1) - (STATUS_HEIGHT * self.scale_factor).round();
        Size::new(self.size.0.into(), self.time_bar().map_or(status, |bar| bar.area.y0).max(1.0))
    }

    fn time_bar(&self) -> Option<TimeBar> {
        let window = Size::new(self.size.0.into(), self.size.1.into());
        self.document.playback.as_ref()?.duration().map(|_| TimeBar::new(window, self.scale_factor))
    }

    pub(super) fn is_on_time_bar(&self, at: Point) -> bool {
        self.time_bar().is_some_and(|bar| bar.takes(at))
    }

    /// Pauses at the time that the bar has at a point.
    pub(super) fn scrub(&mut self, at: Point) {
        if let Some((bar, playback)) = self.time_bar().zip(self.document.playback.as_mut()) {
            playback.is_paused = true;
            playback.seek(bar.share_at(at) * playback.duration().unwrap_or(0.0));
        }
    }

    fn view(&self) -> View {
        let view = self.camera.view().antialias(MODES[self.mode].0).hinting(self.hinting);
        view.background(BACKGROUNDS[self.background])
    }

    pub(super) fn zoom(&mut self, factor: f64) {
        self.camera.zoom(factor, self.pointer.unwrap_or(self.area().to_rect().center()));
    }

    pub(super) fn pan(&mut self, logical: Vec2) {
        self.camera.pan(logical * self.scale_factor);
    }

    pub(super) fn click(&mut self, at: Point) {
        self.document.select(&self.view(), at, CLICK_TOLERANCE * self.scale_factor);
        self.notice.clear();
    }

    pub(super) fn press(&mut self, key: char) {
        self.notice.clear();
        match key.to_ascii_lowercase() {
            '+' | '=' => self.zoom(std::f64::consts::SQRT_2),
            '-' | '_' => self.zoom(std::f64::consts::FRAC_1_SQRT_2),
            '0' | 'f' => self.camera = Camera::fit(self.document.page, self.area()),
            '1' => {
                self.camera = Camera::centered(self.document.page, self.area(), self.scale_factor)
            }
            'a' => self.mode = (self.mode + 1) % MODES.len(),
            'b' => self.background = (self.background + 1) % BACKGROUNDS.len(),
            'r' => self.source = self.source.next(),
            'd' => self.shows_damage ^= true,
            'l' => self.shows_loupe ^= true,
            'h' | '?' => self.shows_help ^= true,
            'n' => self.document.step(1),
            'p' => self.document.step(-1),
            's' => self.save(),
            ' ' => self.document.playback.iter_mut().for_each(Playback::toggle_pause),
            ',' => self.document.playback.iter_mut().for_each(|it| it.step(-1.0)),
            '.' => self.document.playback.iter_mut().for_each(|it| it.step(1.0)),
            _ => {}
        }
    }

    /// Saves the view, or leaves that to a later frame while the picture is not exact.
    fn save(&mut self) {
        self.is_saving = false;
        let saved = match self.draw_error() {
            _ if self.picture.is_exact() => {
                screenshot::save(self.picture.pixels(), self.document.file())
            }
            Some(error) if !self.picture.is_busy() => Err(anyhow!(error)),
            _ => {
                (self.is_saving, self.notice) = (true, "saving once drawn".to_owned());
                return;
            }
        };
        self.notice = saved
            .map_or_else(|error| format!("not saved: {error:#}"), |name| format!("saved {name}"));
    }

    fn draw_error(&self) -> Option<String> {
        self.picture.error().map(|error| format!("this view cannot be drawn: {error}"))
    }

    /// When the next frame is due if nothing happens before.
    pub(super) fn next_frame(&self) -> Option<Instant> {
        // The scene cannot move under a frame, whose end is an event of its own.
        let pose = self.document.next_pose().filter(|_| !self.picture.is_busy());
        [pose, self.flashes.until(), self.picture.next_update()].into_iter().flatten().min()
    }

    /// Brings both layers up to date for a window of this size, and returns them with what changed.
    pub(super) fn frame(
        &mut self,
        size: (u32, u32),
        scale_factor: f64,
    ) -> Result<([&Pixmap; 2], Vec<PixelRect>)> {
        let now = Instant::now();
        self.document.animate(now);
        if scale_factor != self.scale_factor && !self.camera.is_fitted {
            self.camera.zoom(scale_factor / self.scale_factor, Point::ZERO);
        }
        (self.size, self.scale_factor) = (size, scale_factor);
        if self.camera.is_fitted {
            self.camera = Camera::fit(self.document.page, self.area());
        }
        let Document { ref scene, generation, revision, .. } = self.document;
        let key = FrameKey { generation, revision, view: self.view(), size, source: self.source };
        self.picture.update(scene, key, now)?;
        self.frames += u64::from(!self.picture.changed.is_empty());
        if self.is_saving {
            self.save();
        }

        let error = self.document.load_error.clone().or_else(|| self.draw_error());
        self.overlay.resize(size, scale_factor)?;
        self.overlay.set_error(&printable(&error.unwrap_or_default()))?;
        self.overlay.set_help(if self.shows_help { HELP } else { "" })?;
        self.overlay.set_status(&printable(&self.status()))?;
        time_bar::update(&mut self.overlay, self.document.playback.as_ref())?;
        let transform = self.camera.view().transform;
        marks::highlight(&mut self.overlay, &self.document, transform, self.frames)?;
        let redrawn = if self.shows_damage { &self.picture.redrawn[..] } else { &[] };
        self.flashes.update(&mut self.overlay, redrawn, self.frames, now)?;
        let (view, loupe_at) = (self.view(), self.pointer.filter(|_| self.shows_loupe));
        let description = loupe_at.map(|at| format!("{at} {}", self.frames)).unwrap_or_default();
        self.overlay.set(Slot::Loupe, &description, |overlay| {
            loupe::build(
                overlay,
                self.picture.pixels(),
                (&self.document.scene, &view),
                loupe_at.unwrap_or_default(),
            )
        })?;

        let changed = [self.overlay.update()?, &self.picture.changed].concat();
        Ok(([self.picture.pixels(), self.overlay.pixels()], changed))
    }

    fn status(&self) -> String {
        let zoom = status::zoom(self.camera.scale() / self.scale_factor);
        let at =
            status::position(&self.camera, self.pointer.unwrap_or(self.area().to_rect().center()));
        let time = if self.document.is_reading() {
            "reading".to_owned()
        } else if self.picture.is_busy() && !self.picture.is_exact() {
            "drawing".to_owned()
        } else {
            format!("{:.1} ms", self.picture.frame_time.as_secs_f64() * 1000.0)
        };
        let subject = match self.document.selected {
            _ if !self.notice.is_empty() => self.notice.clone(),
            Some(id) => status::shape(&self.document.scene, id),
            None => "h for help".to_owned(),
        };
        format!("{zoom}  {at}  {time}  {}, {}  {subject}", self.source.name(), MODES[self.mode].1)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use clap::Parser;

    use super::*;

    #[test]
    fn a_dropped_file_replaces_the_built_in_scene_and_a_broken_one_does_not() {
        let args::Command::View(args) = args::Cli::parse_from(["runslice", "view"]).command else {
            panic!()
        };
        let (wake, woken) = channel();
        let (tell, told) = channel();
        let document = Document::new(&args, move || _ = tell.send(())).unwrap();
        let open = |viewer: &mut Viewer, path| {
            viewer.document.open(path);
            assert!(viewer.status().contains("reading"));
            told.recv_timeout(Duration::from_secs(60)).unwrap();
            viewer.receive()
        };
        let mut viewer = Viewer::new(document, &args.drawing, move || _ = wake.send(())).unwrap();
        let settle = |viewer: &mut Viewer| {
            while viewer.frame((200, 224), 1.0).is_ok() && viewer.picture.is_busy() {
                woken.recv_timeout(Duration::from_secs(60)).unwrap();
            }
        };
        let folder = tempfile::tempdir().unwrap();
        let (good, broken) = (folder.path().join("good.svg"), folder.path().join("broken.svg"));
        std::fs::write(&good, r#"<svg width="10" height="10"><rect id="box" width="10" height="10" fill="lime"/></svg>"#).unwrap();
        std::fs::write(&broken, "<svg").unwrap();
        assert!(viewer.next_frame().is_some());
        viewer.frame((200, 224), 1.0).unwrap();

        assert!(open(&mut viewer, &good) && !open(&mut viewer, &broken));
        settle(&mut viewer);
        assert_eq!(
            (viewer.document.title().as_str(), viewer.next_frame()),
            ("good.svg - runslice", None)
        );
        let ([picture, overlay], _) = viewer.frame((200, 224), 1.0).unwrap();
        assert_eq!(picture.pixel(100, 190).unwrap().to_rgba8(), [0, 255, 0, 255]);
        assert_eq!(overlay.pixel(100, 16).unwrap().to_rgba8(), [160, 24, 32, 255]);
        viewer.click(Point::new(100.0, 100.0));
        assert!(viewer.status().ends_with("#box"));
    }
}
