//! The drawing that is open: a file that can be read again, or the built-in scene and its clock.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use runslice::kurbo::{Point, Size};
use runslice::{Clip, NodeId, Scene, View};

use super::demo::{self, Orbits};
use crate::args;
use crate::input::{Reader, built_in_font, display_name, is_standard_stream};
use crate::report::printable;

const FRAME: Duration = Duration::from_micros(16_667);

/// The built-in scene's clock.
struct Animation {
    orbits: Orbits,
    shown: Duration,
    /// When it was last posed, unless it is paused.
    last_frame: Option<Instant>,
}

pub(super) struct Document {
    reader: Reader,
    path: Option<PathBuf>,
    /// Shared with the frame that is being drawn.
    pub(super) scene: Arc<Scene>,
    /// How often the scene has been replaced, and how often edited.
    pub(super) generation: u64,
    pub(super) revision: u64,
    pub(super) page: Size,
    pub(super) selected: Option<NodeId>,
    animation: Option<Animation>,
    /// Why the file as it is now could not be loaded.
    pub(super) load_error: Option<String>,
}

impl Document {
    pub(super) fn new(args: &args::View) -> Result<Self> {
        let reader = Reader::new(&args.reading)?;
        let (scene, page, animation) = match &args.input {
            Some(path) => load(&reader, path).map(|(scene, page)| (scene, page, None))?,
            None => {
                let (scene, orbits) = demo::build(&built_in_font()?)?;
                let (shown, last_frame) = (Duration::ZERO, Some(Instant::now()));
                (scene, demo::PAGE, Some(Animation { orbits, shown, last_frame }))
            }
        };
        Ok(Self {
            reader,
            path: args.input.clone(),
            scene: Arc::new(scene),
            generation: 0,
            revision: 0,
            page,
            selected: None,
            animation,
            load_error: None,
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

    /// Changes to another file. Returns whether it could be loaded.
    pub(super) fn open(&mut self, path: &Path) -> bool {
        let is_loaded = self.show(path);
        if is_loaded {
            (self.path, self.animation) = (Some(path.to_owned()), None);
        }
        is_loaded
    }

    /// Reads the file again and keeps the selection.
    pub(super) fn reload(&mut self) {
        let name = self.selected.and_then(|id| self.scene.node(id).ok()?.name().map(str::to_owned));
        if self.file().map(Path::to_owned).is_some_and(|path| self.show(&path)) {
            self.selected = name.and_then(|name| self.scene.find(&name));
        }
    }

    fn show(&mut self, path: &Path) -> bool {
        self.load_error = match load(&self.reader, path) {
            Ok((scene, page)) => {
                (self.scene, self.page, self.selected) = (Arc::new(scene), page, None);
                self.generation += 1;
                None
            }
            Err(error) => Some(format!("{error:#}")),
        };
        self.load_error.is_none()
    }

    /// Selects the shape at a pixel, or within `tolerance` pixels of it.
    pub(super) fn select(&mut self, view: &View, at: Point, tolerance: f64) {
        let hit = |tolerance| self.scene.hit_point(view, at, tolerance).first().copied();
        // A thin line near the pointer wins over what lies behind it, and a neighbouring fill does not.
        let is_line = |&id: &NodeId| self.scene.node(id).is_ok_and(|node| node.fill().is_none());
        self.selected =
            hit(tolerance).filter(is_line).or_else(|| hit(0.0)).or_else(|| hit(tolerance));
    }

    pub(super) fn toggle_pause(&mut self) {
        if let Some(clock) = &mut self.animation {
            clock.last_frame = clock.last_frame.xor(Some(Instant::now()));
        }
    }

    /// When the scene is next due to move.
    pub(super) fn next_pose(&self) -> Option<Instant> {
        Some(self.animation.as_ref()?.last_frame? + FRAME)
    }

    /// Moves the scene if that is due, and no frame is being drawn from it.
    pub(super) fn animate(&mut self, now: Instant) -> Result<()> {
        if self.next_pose().is_some_and(|due| due <= now)
            && let Some(scene) = Arc::get_mut(&mut self.scene)
            && let Some(Animation { orbits, shown, last_frame: Some(last) }) = &mut self.animation
        {
            *shown += now - std::mem::replace(last, now);
            orbits.pose(scene, shown.as_secs_f64())?;
            self.revision += 1;
        }
        Ok(())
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
