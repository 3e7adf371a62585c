//! What the viewer shows and how that responds to the user, apart from any window system.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use runslice::kurbo::{Point, Rect, Size, Vec2};
use runslice::png::Encoder;
use runslice::{
    Antialias, Clip, Color, Join, NodeId, PixelRect, Pixmap, Scene, Shape, Stroke, View,
};

use super::camera::Camera;
use super::demo::{self, Orbits};
use super::loupe;
use super::overlay::{Overlay, STATUS_HEIGHT, Slot};
use super::picture::{Picture, Source};
use crate::input::{Reader, built_in_font, display_name, is_standard_stream};
use crate::report::printable;
use crate::{args, pool};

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
space           pause the built-in scene
s               save the view as PNG
h or ?          this help
q or Esc        quit";

const BACKGROUNDS: [Color; 3] = [Color::TRANSPARENT, Color::WHITE, Color::from_rgb8(32, 33, 36)];
const MODES: [(Antialias, &str); 3] =
    [(Antialias::Area, "area"), (Antialias::Seamless, "seamless"), (Antialias::None, "aliased")];
const FRAME: Duration = Duration::from_micros(16_667);
const FLASH: Duration = Duration::from_millis(150);
/// How near a click must come, in logical pixels.
const CLICK_TOLERANCE: f64 = 3.0;

/// The built-in scene's clock.
struct Animation {
    orbits: Orbits,
    shown: Duration,
    /// When it was last posed, unless it is paused.
    last_frame: Option<Instant>,
}

pub(super) struct Viewer {
    reader: Reader,
    path: Option<PathBuf>,
    scene: Scene,
    page: Size,
    animation: Option<Animation>,
    /// Why the file as it is now could not be loaded.
    load_error: Option<String>,

    /// In physical pixels.
    size: (u32, u32),
    scale_factor: f64,
    pub(super) camera: Camera,
    pub(super) pointer: Option<Point>,
    background: usize,
    mode: usize,
    source: Source,
    selected: Option<NodeId>,
    shows_help: bool,
    shows_loupe: bool,
    shows_damage: bool,
    flash_until: Option<Instant>,
    /// The outcome of the last command, for the status line.
    notice: String,

    picture: Picture,
    overlay: Overlay,
    /// Counts the frames that changed the picture.
    frames: u64,
}

impl Viewer {
    pub(super) fn new(args: &args::View) -> Result<Self> {
        let (reader, font) = (Reader::new(&args.reading)?, built_in_font()?);
        let (scene, page, animation) = match &args.input {
            Some(path) => load(&reader, path).map(|(scene, page)| (scene, page, None))?,
            None => {
                let (scene, orbits) = demo::build(&font)?;
                (
                    scene,
                    demo::PAGE,
                    Some(Animation {
                        orbits,
                        shown: Duration::ZERO,
                        last_frame: Some(Instant::now()),
                    }),
                )
            }
        };
        Ok(Self {
            reader,
            path: args.input.clone(),
            scene,
            page,
            animation,
            load_error: None,
            size: (0, 0),
            scale_factor: 1.0,
            camera: Camera::fit(page, page),
            pointer: None,
            background: 0,
            mode: MODES.iter().position(|mode| mode.0 == args.drawing.antialias()).unwrap_or(0),
            source: Source::Ours,
            selected: None,
            shows_help: false,
            shows_loupe: false,
            shows_damage: false,
            flash_until: None,
            notice: String::new(),
            picture: Picture::new(args.drawing.renderer(pool::start(args.drawing.threads())))?,
            overlay: Overlay::new(font)?,
            frames: 0,
        })
    }

    /// The file to watch.
    pub(super) fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|path| !is_standard_stream(path))
    }

    pub(super) fn title(&self) -> String {
        let name = self.file().and_then(Path::file_name);
        name.map_or("runslice".to_owned(), |name| {
            format!("{} - runslice", printable(&name.to_string_lossy()))
        })
    }

    /// A logical size for the window that suits the page.
    pub(super) fn preferred_size(&self) -> Size {
        let page = self.page * (1000.0 / self.page.width).min(700.0 / self.page.height);
        Size::new(page.width.max(720.0), page.height.max(400.0) + STATUS_HEIGHT).round()
    }

    /// Shows another file, fitted. Returns whether it could be loaded.
    pub(super) fn open(&mut self, path: &Path) -> bool {
        let is_loaded = self.show(path);
        if is_loaded {
            (self.path, self.animation) = (Some(path.to_owned()), None);
            self.camera = Camera::fit(self.page, self.area());
        }
        is_loaded
    }

    /// Reads the file again and keeps the view.
    pub(super) fn reload(&mut self) {
        let name = self.selected.and_then(|id| self.scene.node(id).ok()?.name().map(str::to_owned));
        if self.file().map(Path::to_owned).is_some_and(|path| self.show(&path)) {
            self.selected = name.and_then(|name| self.scene.find(&name));
        }
    }

    fn show(&mut self, path: &Path) -> bool {
        self.load_error = match load(&self.reader, path) {
            Ok((scene, page)) => {
                (self.scene, self.page, self.selected) = (scene, page, None);
                None
            }
            Err(error) => Some(format!("{error:#}")),
        };
        self.load_error.is_none()
    }

    /// The window above the status line.
    fn area(&self) -> Size {
        Size::new(
            self.size.0.into(),
            (f64::from(self.size.1) - (STATUS_HEIGHT * self.scale_factor).round()).max(1.0),
        )
    }

    fn view(&self) -> View {
        View::new()
            .transform(self.camera.transform())
            .antialias(MODES[self.mode].0)
            .background(BACKGROUNDS[self.background])
    }

    pub(super) fn zoom(&mut self, factor: f64) {
        self.camera.zoom(factor, self.pointer.unwrap_or(self.area().to_rect().center()));
    }

    pub(super) fn pan(&mut self, logical: Vec2) {
        self.camera.pan(logical * self.scale_factor);
    }

    pub(super) fn click(&mut self, at: Point) {
        let hit = |tolerance| {
            self.scene.hit_point(&self.view(), at, tolerance * self.scale_factor).first().copied()
        };
        // A thin line near the pointer wins over what lies behind it, and a neighbouring fill does not.
        let is_line = |&id: &NodeId| self.scene.node(id).is_ok_and(|node| node.fill().is_none());
        self.selected = hit(CLICK_TOLERANCE)
            .filter(is_line)
            .or_else(|| hit(0.0))
            .or_else(|| hit(CLICK_TOLERANCE));
        self.notice.clear();
    }

    pub(super) fn press(&mut self, key: char) {
        self.notice.clear();
        match key.to_ascii_lowercase() {
            '+' | '=' => self.zoom(std::f64::consts::SQRT_2),
            '-' | '_' => self.zoom(std::f64::consts::FRAC_1_SQRT_2),
            '0' | 'f' => self.camera = Camera::fit(self.page, self.area()),
            '1' => self.camera = Camera::centered(self.page, self.area(), self.scale_factor),
            'a' => self.mode = (self.mode + 1) % MODES.len(),
            'b' => self.background = (self.background + 1) % BACKGROUNDS.len(),
            'r' => self.source = self.source.next(),
            'd' => self.shows_damage ^= true,
            'l' => self.shows_loupe ^= true,
            'h' | '?' => self.shows_help ^= true,
            's' => {
                self.notice = self.save().map_or_else(
                    |error| format!("not saved: {error:#}"),
                    |name| format!("saved {name}"),
                )
            }
            ' ' => self
                .animation
                .iter_mut()
                .for_each(|clock| clock.last_frame = clock.last_frame.xor(Some(Instant::now()))),
            _ => {}
        }
    }

    /// Writes the view to a new file in the current folder, and returns its name.
    fn save(&self) -> Result<String> {
        let stem = self
            .file()
            .and_then(Path::file_stem)
            .map_or("runslice".into(), |stem| stem.to_string_lossy());
        let mut number = 1;
        loop {
            let name = format!("{stem}-view-{number}.png");
            match File::create_new(&name) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                file => {
                    Encoder::new()
                        .write(self.picture.pixels(), file?)
                        .inspect_err(|_| drop(std::fs::remove_file(&name)))?;
                    return Ok(name);
                }
            }
        }
    }

    /// When the next frame is due if nothing happens before.
    pub(super) fn next_frame(&self) -> Option<Instant> {
        let animated = self.animation.as_ref().and_then(|clock| Some(clock.last_frame? + FRAME));
        animated.into_iter().chain(self.flash_until).min()
    }

    /// Brings both layers up to date for a window of this size, and returns them with what changed.
    pub(super) fn frame(
        &mut self,
        size: (u32, u32),
        scale_factor: f64,
    ) -> Result<([&Pixmap; 2], Vec<PixelRect>)> {
        let now = Instant::now();
        if let Some(Animation { orbits, shown, last_frame: Some(last) }) = &mut self.animation {
            *shown += now - std::mem::replace(last, now);
            orbits.pose(&mut self.scene, shown.as_secs_f64())?;
        }
        if scale_factor != self.scale_factor && !self.camera.is_fitted {
            self.camera.zoom(scale_factor / self.scale_factor, Point::ZERO);
        }
        (self.size, self.scale_factor) = (size, scale_factor);
        if self.camera.is_fitted {
            self.camera = Camera::fit(self.page, self.area());
        }
        let drawn = self.picture.update(&self.scene, self.view(), size, self.source);
        self.frames += u64::from(!self.picture.changed.is_empty());

        let error = self
            .load_error
            .clone()
            .or(drawn.err().map(|error| format!("this view cannot be drawn: {error:#}")));
        self.overlay.resize(size, scale_factor)?;
        self.overlay.set_error(&printable(&error.unwrap_or_default()))?;
        self.overlay.set_help(if self.shows_help { HELP } else { "" })?;
        self.overlay.set_status(&printable(&self.status()))?;
        self.place_highlight()?;
        self.place_flashes(now)?;
        let (view, loupe_at) = (self.view(), self.pointer.filter(|_| self.shows_loupe));
        let description = loupe_at.map(|at| format!("{at} {}", self.frames)).unwrap_or_default();
        self.overlay.set(Slot::Loupe, &description, |overlay| {
            loupe::build(
                overlay,
                self.picture.pixels(),
                (&self.scene, &view),
                loupe_at.unwrap_or_default(),
            )
        })?;

        let changed = [self.overlay.update()?, &self.picture.changed].concat();
        Ok(([self.picture.pixels(), self.overlay.pixels()], changed))
    }

    fn place_highlight(&mut self) -> Result<()> {
        let Some((id, path)) =
            self.selected.and_then(|id| Some((id, self.scene.node(id).ok()?.path()?)))
        else {
            return self.overlay.set(Slot::Highlight, "", |_| Ok(Vec::new()));
        };
        let transform = self.camera.transform() * self.scene.scene_transform(id)?;
        let outline = |width: f64, color| {
            Shape::new(path.clone())
                .transform(transform)
                .stroke(Stroke::screen(width * self.scale_factor).join(Join::Round), color)
        };
        let shapes = |_: &Overlay| {
            Ok(if transform.is_finite() {
                vec![outline(4.0, Color::WHITE), outline(2.0, Color::from_rgb8(255, 0, 170))]
            } else {
                Vec::new()
            })
        };
        self.overlay.set(Slot::Highlight, &format!("{id:?} {}", self.frames), shapes)
    }

    fn place_flashes(&mut self, now: Instant) -> Result<()> {
        if self.shows_damage && !self.picture.redrawn.is_empty() {
            self.flash_until = Some(now + FLASH);
            let flash = |rect: &PixelRect| {
                let rect = Rect::new(
                    rect.left.into(),
                    rect.top.into(),
                    rect.right.into(),
                    rect.bottom.into(),
                )
                .inset(-0.5);
                Shape::new(rect)
                    .fill(Color::from_rgba8(255, 60, 60, 50))
                    .hairline(Color::from_rgb8(255, 60, 60))
            };
            return self.overlay.set(Slot::Flashes, &self.frames.to_string(), |_| {
                Ok(self.picture.redrawn.iter().map(flash).collect())
            });
        }
        if self.flash_until.take_if(|until| *until <= now).is_some() {
            self.overlay.set(Slot::Flashes, "", |_| Ok(Vec::new()))?;
        }
        Ok(())
    }

    fn status(&self) -> String {
        let zoom = match 100.0 * self.camera.scale() / self.scale_factor {
            percent @ 10.0..1e6 => format!("{percent:.0}%"),
            percent @ 0.1..10.0 => format!("{percent:.1}%"),
            percent => format!("{percent:.1e}%"),
        };
        let at = self.camera.transform().inverse()
            * self.pointer.unwrap_or(self.area().to_rect().center());
        let digits = (self.camera.scale().log10().ceil() as usize).min(10);
        let time = format!("{:.1} ms", self.picture.frame_time.as_secs_f64() * 1000.0);
        let subject = match self.selected {
            _ if !self.notice.is_empty() => self.notice.clone(),
            Some(id) => self.describe(id),
            None => "h for help".to_owned(),
        };
        format!(
            "{zoom}  {:.digits$}, {:.digits$}  {time}  {}, {}  {subject}",
            at.x,
            at.y,
            self.source.name(),
            MODES[self.mode].1
        )
    }

    /// A shape's id, or else that of the nearest group that has one.
    fn describe(&self, id: NodeId) -> String {
        let lineage = std::iter::successors(self.scene.node(id).ok(), |node| {
            self.scene.node(node.parent()?).ok()
        });
        match lineage.enumerate().find_map(|(level, node)| Some((level, node.name()?))) {
            Some((0, name)) => format!("#{name:.80}"),
            Some((_, name)) => format!("a shape in #{name:.80}"),
            None => "a shape with no id".to_owned(),
        }
    }
}

/// A file's scene, cut off at its page as an export is, and the page's size.
fn load(reader: &Reader, path: &Path) -> Result<(Scene, Size)> {
    let mut document = reader.load(path).with_context(|| display_name(path))?;
    let mut page = Clip::new(document.size.to_rect());
    page.is_aliased = true;
    document.scene.edit(document.scene.root())?.set_clip(Some(page))?;
    Ok((document.scene, document.size))
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn a_dropped_file_replaces_the_built_in_scene_and_a_broken_one_does_not() {
        let args::Command::View(args) = args::Cli::parse_from(["runslice", "view"]).command else {
            panic!()
        };
        let (mut viewer, folder) = (Viewer::new(&args).unwrap(), tempfile::tempdir().unwrap());
        let (good, broken) = (folder.path().join("good.svg"), folder.path().join("broken.svg"));
        std::fs::write(&good, r#"<svg width="10" height="10"><rect id="box" width="10" height="10" fill="lime"/></svg>"#).unwrap();
        std::fs::write(&broken, "<svg").unwrap();
        viewer.frame((200, 224), 1.0).unwrap();
        assert!(viewer.next_frame().is_some());

        assert!(viewer.open(&good) && !viewer.open(&broken));
        assert_eq!((viewer.title().as_str(), viewer.next_frame()), ("good.svg - runslice", None));
        let ([picture, overlay], _) = viewer.frame((200, 224), 1.0).unwrap();
        assert_eq!(picture.pixel(100, 190).unwrap().to_rgba8(), [0, 255, 0, 255]);
        assert_eq!(overlay.pixel(100, 16).unwrap().to_rgba8(), [160, 24, 32, 255]);
        viewer.click(Point::new(100.0, 100.0));
        assert!(viewer.status().ends_with("#box"));
    }
}
