//! The drawing that is open: a file that can be read again, or the built-in scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use runslice::kurbo::{Point, Size};
use runslice::{Clip, NodeId, Scene, View};

use super::demo;
use super::playback::{Motion, Playback};
use crate::args;
use crate::input::{Reader, built_in_font, display_name, is_standard_stream};
use crate::report::printable;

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
    pub(super) playback: Option<Playback>,
    /// Why the file as it is now could not be loaded or played.
    pub(super) load_error: Option<String>,
}

impl Document {
    pub(super) fn new(args: &args::View) -> Result<Self> {
        let (mut reader, time) = (Reader::new(&args.reading)?, args.reading.time.unwrap_or(0.0));
        reader.options.time = Some(time);
        let (scene, page, motion) = match &args.input {
            Some(path) => load(&reader, path)?,
            None => {
                let (mut scene, orbits) = demo::build(&built_in_font()?)?;
                orbits.pose(&mut scene, time)?;
                (scene, demo::PAGE, Some(Motion::BuiltIn(orbits)))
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
            playback: motion.map(|it| Playback::new(it, time, args.reading.time.is_some())),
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
        let is_loaded = self.show(path, None);
        if is_loaded {
            self.path = Some(path.to_owned());
        }
        is_loaded
    }

    /// Reads the file again and keeps the selection. An animation starts over, unless it is paused.
    pub(super) fn reload(&mut self) {
        let name = self.selected.and_then(|id| self.scene.node(id).ok()?.name().map(str::to_owned));
        let paused_at = self.playback.as_ref().filter(|it| it.is_paused).map(|it| it.time);
        if self.file().map(Path::to_owned).is_some_and(|path| self.show(&path, paused_at)) {
            self.selected = name.and_then(|name| self.scene.find(&name));
        }
    }

    fn show(&mut self, path: &Path, paused_at: Option<f64>) -> bool {
        let time = *self.reader.options.time.insert(paused_at.unwrap_or(0.0));
        self.load_error = match load(&self.reader, path) {
            Ok((scene, page, motion)) => {
                self.playback = motion.map(|it| Playback::new(it, time, paused_at.is_some()));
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

    /// When the scene is next due to move.
    pub(super) fn next_pose(&self) -> Option<Instant> {
        self.playback.as_ref()?.next_pose()
    }

    /// Moves the scene if that is due, and no frame is being drawn from it.
    pub(super) fn animate(&mut self, now: Instant) {
        if self.next_pose().is_some_and(|due| due <= now)
            && let Some((scene, playback)) =
                Arc::get_mut(&mut self.scene).zip(self.playback.as_mut())
        {
            if let Err(error) = playback.pose(scene, now) {
                self.load_error = Some(format!("this moment cannot be shown: {error:#}"));
            }
            self.revision += 1;
        }
    }
}

/// A file's scene, cut off at its page as an export is, the page's size, and what moves it.
fn load(reader: &Reader, path: &Path) -> Result<(Scene, Size, Option<Motion>)> {
    let mut document = reader.load(path).with_context(|| display_name(path))?;
    let mut page = Clip::new(document.size.to_rect());
    page.is_aliased = true;
    document.scene.edit(document.scene.root())?.set_clip(Some(page))?;
    Ok((document.scene, document.size, document.animation.map(Motion::File)))
}
